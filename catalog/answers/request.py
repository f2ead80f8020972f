"""A request: all that a user asks of `best`, checked once."""

from collections.abc import Iterable
from dataclasses import dataclass

from catalog.arrays.levels import Family, parse_levels
from catalog.arrays.types import Levels
from catalog.errors import BadInput

DEFAULT_TIME_LIMIT = 20.0
MAX_TIME_LIMIT = 86_400
MAX_ANSWER_RUNS = 100_000
MAX_TOP = 10_000
MAX_SEED = (1 << 53) - 1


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

    @property
    def family(self) -> Family:
        return Family(tuple(sorted(self.levels)), self.strength)


def levels_and_strength(levels: str | Iterable[int], strength: int | None) -> tuple[Levels, int]:
    """The first two fields of a request, from what a user gives."""
    counts = parse_levels(levels)
    return counts, Family.parse(counts, strength).strength


def check_runs(runs: int | None, what: str) -> None:
    if runs is not None and not 1 <= runs <= MAX_ANSWER_RUNS:
        raise BadInput(f"{what} must be from 1 to {MAX_ANSWER_RUNS:,}")


def check_time_limit(seconds: float) -> None:
    if not 0 <= seconds <= MAX_TIME_LIMIT:
        raise BadInput(f"the time limit must be from 0 to {MAX_TIME_LIMIT:,} seconds")


def check_seed(seed: int | None) -> None:
    if seed is not None and not 0 <= seed <= MAX_SEED:
        raise BadInput(f"the seed must be from 0 to {MAX_SEED}")
