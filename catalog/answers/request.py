"""A request: all that a user asks of `best`, checked once."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import gcd

from catalog.answers.demands import Demands
from catalog.arrays.levels import Family, parse_levels
from catalog.arrays.models import Combination, Model, Pair
from catalog.arrays.types import Levels
from catalog.runtime.errors import BadInput
from catalog.search import MAX_SEARCH_RUNS

DEFAULT_TIME_LIMIT = 20.0
MAX_TIME_LIMIT = 86_400
MAX_ANSWER_RUNS = 100_000
MAX_TOP = 10_000
MAX_SEED = (1 << 53) - 1
MAX_PARAMETERS = 600
MAX_FORBIDDEN = 1000


@dataclass(frozen=True)
class Request:
    """With neither `runs` nor `max_runs`, it asks for the smallest size."""

    levels: Levels  # in the order typed
    strength: int
    runs: int | None = None
    max_runs: int | None = None
    top: int = 1
    blocks: bool = False
    time_limit: float = DEFAULT_TIME_LIMIT
    seed: int = 0
    nearly: bool = False
    interactions: tuple[Pair, ...] = ()
    forbidden: tuple[Combination, ...] = ()
    block_count: int | None = None  # of all the replicates together
    replicates: int = 1
    searches_on: bool = True  # past a record

    def __post_init__(self) -> None:
        Family.parse(self.levels, self.strength)
        if self.runs is not None and self.max_runs is not None:
            raise BadInput("give a run size or a budget of runs, not both")
        check_runs(self.runs, "the run size")
        check_runs(self.max_runs, "the budget of runs")
        check_time_limit(self.time_limit)
        check_seed(self.seed)
        if not 1 <= self.top <= MAX_TOP:
            raise BadInput(f"the number of designs asked for must be from 1 to {MAX_TOP:,}")
        if self.block_count is not None and self.block_count < 1:
            raise BadInput("there must be at least 1 block")
        if self.has_model:
            self._check_model()

    def _check_model(self) -> None:
        if self.blocks and self.nearly:
            raise BadInput(
                "--blocks makes each block an orthogonal array; with --nearly, give --block-count"
            )
        check_model(self.model.with_blocks(self.parts))
        runs, parts = self.runs, self.parts
        if runs and runs > MAX_SEARCH_RUNS:
            raise BadInput(
                f"with --nearly, --interactions, --forbid or --block-count, the limit is "
                f"{MAX_SEARCH_RUNS:,} runs; --replicates repeats a smaller design"
            )
        if (size := runs or self.max_runs) and size < self.least_runs:
            parameters = self.model.with_blocks(parts).parameters
            blocks = (
                f" with the {parts} parts that blocks make of each replicate"
                if self.replicates > 1
                else " with the blocks"
            )
            counted = f"{parameters} parameters" + blocks * (parts > 1)
            least = f"{self.least_runs} runs"
            if not self.nearly:
                orthogonal = self.demands.sizes(self.levels, 0).start
                others = f" with --nearly, or {orthogonal:,} for an orthogonal array"
                least += others * (orthogonal > self.least_runs)
            raise BadInput(
                f"the model has {counted}, too many for {size} runs: the least size that could "
                f"work is {least}"
            )
        if runs and runs % parts:
            every = self.demands.sizes(self.levels, MAX_ANSWER_RUNS)
            near = [*[n for n in every if n < runs][-1:], *[n for n in every if n > runs][:1]]
            sizes = f"{' or '.join(map(str, near))} runs could"
            if not self.nearly:
                sizes = f"{sizes}, and " * bool(near) + f"with --nearly any multiple of {parts}"
            times = f"{self.replicates} replicates of " * (self.replicates > 1)
            raise BadInput(
                f"{times}{runs} runs do not make {self.block_count or parts} equal blocks: {sizes}"
            )

    @property
    def parts(self) -> int:
        """The equal parts of one replicate, from which the blocks are put together."""
        if self.block_count is None:
            return 2 if self.blocks and (self.interactions or self.forbidden) else 1
        return self.block_count // gcd(self.block_count, self.replicates)

    @property
    def has_model(self) -> bool:
        """Whether it asks for more than the orthogonal array with the best GWLP."""
        return bool(self.nearly or self.interactions or self.forbidden or self.parts > 1)

    @property
    def rests_on_records(self) -> bool:
        """A record is the best GWLP known, which says little about a model or about blocks."""
        is_plain = not (self.interactions or self.forbidden or self.blocks or self.parts > 1)
        return is_plain and not self.searches_on

    @property
    def model(self) -> Model:
        return Model(self.levels, self.interactions, self.forbidden)

    @property
    def least_runs(self) -> int:
        """The fewest that could estimate the model and the blocks."""
        return -(-self.model.with_blocks(self.parts).parameters // self.parts) * self.parts

    @property
    def demands(self) -> Demands:
        """Those at a size that is given."""
        strength = 0 if self.nearly else self.strength
        in_blocks = strength * (self.blocks and self.parts > 1)
        return Demands(strength, self.interactions, False, self.forbidden, self.parts, in_blocks)

    @property
    def family(self) -> Family:
        return Family(tuple(sorted(self.levels)), self.strength)


def levels_and_strength(levels: str | Iterable[int], strength: int | None) -> tuple[Levels, int]:
    """The first two fields of a request, from what a user gives."""
    counts = parse_levels(levels)
    return counts, Family.parse(counts, strength).strength


def check_model(model: Model) -> None:
    if model.parameters > MAX_PARAMETERS:
        raise BadInput(
            f"the model has {model.parameters:,} parameters; the limit is {MAX_PARAMETERS}"
        )


def check_runs(runs: int | None, what: str) -> None:
    if runs is not None and not 1 <= runs <= MAX_ANSWER_RUNS:
        raise BadInput(f"{what} must be from 1 to {MAX_ANSWER_RUNS:,}")


def check_time_limit(seconds: float) -> None:
    if not 0 <= seconds <= MAX_TIME_LIMIT:
        raise BadInput(f"the time limit must be from 0 to {MAX_TIME_LIMIT:,} seconds")


def check_seed(seed: int | None) -> None:
    if seed is not None and not 0 <= seed <= MAX_SEED:
        raise BadInput(f"the seed must be from 0 to {MAX_SEED}")
