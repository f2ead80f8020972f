"""A request: all that a user asks of `best`, `check` or `augment`, in numbers.

`catalog.experiments.posing` makes it from the user's options, and checks it.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from math import gcd

from catalog.answers.demands import Demands, round_up
from catalog.arrays.array import Array
from catalog.arrays.levels import Family
from catalog.arrays.models import Combination, Factors, LeftOut, Model, Pair
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.bounds.sizes import rao_bound

DEFAULT_TIME_LIMIT = 20.0
DEFAULT_SIGNAL = 2.0
MAX_TIME_LIMIT = 86_400
MAX_ANSWER_RUNS = 100_000
MAX_PARAMETERS = 600
MAX_FORBIDDEN = 1000


@dataclass(frozen=True)
class Layout:
    """How the runs are grouped."""

    replicates: int = 1
    block_count: int | None = None  # equal blocks, of all the replicates together
    orthogonal_blocks: bool = False  # whether each block must be an orthogonal array
    # Centre points that the sheet has beside the array, in the levels of `SheetRuns`.
    centre_runs: tuple[tuple[float, ...], ...] = ()
    centre_blocks: tuple[int, ...] = ()  # each one's block; left empty, they are shared evenly
    centre_plots: tuple[int, ...] = ()  # each one's whole plot, where a user's sheet has that
    hard: tuple[int, ...] = ()  # the factors that stay constant within each whole plot
    whole_plots: int | None = None  # of one replicate; None leaves their number to the program

    @property
    def centres_per_replicate(self) -> int:
        """The centre runs that a budget, which is for one replicate, must hold beside the array."""
        return -(-len(self.centre_runs) // self.replicates)


def pairs_kept_nearly(factors: int, strength: int) -> tuple[Pair, ...]:
    """The interactions that a strength makes estimable. An array that is not orthogonal cannot have
    the strength, but can still estimate those.
    """
    return tuple(combinations(range(factors), 2)) if strength >= 4 else ()


@dataclass(frozen=True, eq=False)
class Finished:
    """Runs that are done, with their GWLP, and each run's block and whole plot if they have any."""

    array: Array
    gwlp: Gwlp
    blocks: Ints | None = None
    whole_plots: Ints | None = None


@dataclass(frozen=True)
class Request:
    """All that a user asks. With neither `runs` nor `max_runs`, it asks for the smallest size.

    Sizes count the runs of one replicate, without those that are `done`.
    """

    levels: Levels  # in the order typed
    strength: int
    # The size.
    runs: int | None = None
    max_runs: int | None = None
    power: float | None = None  # that every term must have
    signal: float = DEFAULT_SIGNAL  # the size of an effect, in standard deviations of a run
    # The model.
    nearly: bool = False
    names_strength: bool = False  # whether the user gave the strength
    interactions: tuple[Pair, ...] = ()
    ordered: Factors = ()  # the factors whose levels are amounts, from low to high
    # These three are as in `Model`.
    quadratic: bool = False
    has_squares: bool = True
    positions: tuple[tuple[float, ...], ...] = ()
    left_out: tuple[LeftOut, ...] = ()  # what the region makes impossible to estimate
    # The region.
    forbidden: tuple[Combination, ...] = ()
    included: tuple[Combination, ...] = ()  # runs that must be in; they may leave factors open
    done: Finished | None = None
    layout: Layout = field(default_factory=Layout)
    # The effort.
    top: int = 1
    time_limit: float = DEFAULT_TIME_LIMIT
    seed: int = 0
    searches_past_records: bool = True
    # For the report alone.
    responses: tuple[str, ...] = ()
    verbose: bool = False
    is_named_after_taguchi: bool = False

    @property
    def family(self) -> Family:
        return Family(tuple(sorted(self.levels)), self.strength)

    @cached_property
    def model(self) -> Model:
        return Model(
            self.levels,
            self.interactions,
            self.forbidden,
            self.ordered,
            quadratic=self.quadratic,
            has_squares=self.has_squares,
            positions=self.positions,
            left_out=self.left_out,
        )

    @property
    def parts(self) -> int:
        """The number of equal parts of one replicate, from which blocks are put together."""
        layout = self.layout
        if layout.block_count is not None:
            return layout.block_count // gcd(layout.block_count, layout.replicates)
        if layout.orthogonal_blocks and (self.interactions or self.forbidden or self.included):
            return 2
        return 1

    @cached_property
    def demands(self) -> Demands:
        """What an array must satisfy when the user gives its size.

        Without a size, `sizes.smallest` asks for more.
        """
        # Whole plots often leave no orthogonal array, so one is demanded only if the user says so.
        is_free = self.nearly or (self.layout.hard and not self.names_strength)
        strength = 0 if is_free else self.strength
        # Added runs are chosen for their union with the finished ones, and split afterwards. Those
        # for a quadratic model are chosen in their blocks.
        is_split_later = self.done and (self.layout.hard or not self.quadratic)
        blocks = 1 if is_split_later else self.parts
        wants_arrays = self.layout.orthogonal_blocks
        return Demands(
            strength,
            self.interactions,
            forbidden=self.forbidden,
            left_out=self.left_out,
            included=self.included,
            ordered=() if self.quadratic else tuple(f for f in self.ordered if self.levels[f] > 2),
            blocks=blocks,
            block_strength=strength if wants_arrays and blocks > 1 else 0,
            # Blocks that are whole replicates are orthogonal arrays already.
            splits=wants_arrays and blocks == 1 and self.layout.block_count is None,
            hard=self.layout.hard,
            whole_plots=self.layout.whole_plots or 0,
            polynomial=self.model.polynomial,
            positions=self.positions,
        )

    @property
    def rests_on_records(self) -> bool:
        """Whether a record ends the search of its size. A record has the best GWLP known, which
        says little about interactions, forbidden combinations or blocks."""
        demands = self.demands
        if demands.interactions or demands.forbidden or demands.splits or demands.blocks > 1:
            return False
        return not self.searches_past_records

    @property
    def least_runs(self) -> int:
        """The fewest runs that could estimate the model and the blocks."""
        least = max(self.model.with_blocks(self.parts).rank, self.model.least_runs(self.included))
        return round_up(max(least, (self.layout.whole_plots or 0) + 1), self.parts)

    @property
    def needed_runs(self) -> int:
        """The fewest runs that both the model's parameters and Rao's bound for the strength allow."""
        return max(self.least_runs, rao_bound(*self.family))
