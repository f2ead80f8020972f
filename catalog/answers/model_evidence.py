"""The evidence about models: interactions, forbidden combinations and a number of blocks."""

from dataclasses import dataclass

from catalog.answers.demands import Demands
from catalog.answers.evidence import Evidence
from catalog.arrays.models import Combination, Factors, Pair


@dataclass(frozen=True)
class Unmet(Evidence):
    """No array that meets the demands has `runs` runs: it has a multiple of `divisor`, and at
    least `least`."""

    kind = "unmet"
    demands: Demands
    runs: int
    divisor: int
    least: int


@dataclass(frozen=True)
class LostCell(Evidence):
    """The demands need this combination of levels to be run, and no allowed run holds it."""

    kind = "lost_cell"
    demands: Demands
    cell: Combination


@dataclass(frozen=True)
class EmptyFace(Evidence):
    """No weights on the allowed runs of these factors give the balance that is demanded."""

    kind = "empty_face"
    demands: Demands
    factors: Factors


@dataclass(frozen=True)
class NoAssignment(Evidence):
    """None of all the `designs` of this size meets the demands, however factors are assigned."""

    kind = "no_assignment"
    demands: Demands
    runs: int
    designs: int


@dataclass(frozen=True)
class Efficiency(Evidence):
    """The D-efficiency for the main effects and `interactions`, and that left by blocks.

    `correlated` is the two terms with the highest canonical `correlation`, if any have one.
    """

    kind = "efficiency"
    interactions: tuple[Pair, ...]
    d_efficiency: float
    with_blocks: float | None
    unbalanced: Factors
    correlated: tuple[Factors, ...]
    correlation: float


@dataclass(frozen=True)
class BestForModel(Evidence):
    """Whether it is proven that no array of `runs` runs that meets the demands is better: more
    efficient, or as efficient with a better GWLP. With `added`, that many runs were free."""

    kind = "best_for_model"
    demands: Demands
    runs: int
    added: int | None
    proven: bool


@dataclass(frozen=True)
class SmallestForModel(Evidence):
    """`runs` is the smallest size found to meet the demands. `below` is the least that is open."""

    kind = "smallest_for_model"
    demands: Demands
    runs: int
    below: int | None


@dataclass(frozen=True)
class ChosenSize(Evidence):
    """Of the `tried` sizes, each with its D-efficiency, `runs` is the best within `max_runs`; or
    with no budget, the smallest that has `share` of the highest efficiency up to `reach` runs."""

    kind = "chosen_size"
    runs: int
    max_runs: int | None
    share: float
    reach: int
    tried: tuple[tuple[int, float], ...]
