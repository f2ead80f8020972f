"""Why a run size has no array that meets the demands."""

from catalog.answers.demands import Demands
from catalog.answers.evidence.base import Evidence, fact
from catalog.arrays.models import Combination, Factors
from catalog.arrays.types import Levels
from catalog.bounds.certificates import Certificate


@fact
class Divisibility(Evidence):
    """Arrays of this strength have a multiple of `divisor` runs, and `runs` is not a multiple."""

    kind = "divisibility"
    strength: int
    runs: int
    divisor: int


@fact
class Multiples(Evidence):
    """Arrays of this strength have a multiple of `divisor` runs, so a budget has few sizes."""

    kind = "multiples"
    strength: int
    divisor: int


@fact
class RaoBound(Evidence):
    """Arrays of this strength have at least `least` runs, which is more than `runs`."""

    kind = "rao"
    strength: int
    runs: int
    least: int


@fact
class EmptySlice(Evidence):
    """A complete enumeration found no array of all the factors, or of a part of them."""

    kind = "empty_slice"
    levels: Levels
    strength: int
    runs: int
    is_part: bool


@fact
class Infeasible(Evidence):
    """A linear program shows A(order) to be above 0, and the order is within the strength."""

    kind = "infeasible"
    strength: int
    runs: int
    order: int
    certificate: Certificate


@fact
class NoBlockSizes(Evidence):
    """No two sizes that can have an array of this strength add up to `runs`."""

    kind = "no_block_sizes"
    strength: int
    runs: int


@fact
class NoSplit(Evidence):
    """Every design of the slice is irreducible at its strength."""

    kind = "no_split"
    levels: Levels
    strength: int
    runs: int


@fact
class Unmet(Evidence):
    """Counting rules out `runs` runs: an array that meets the demands has a multiple of `divisor`
    runs, and at least `least`.
    """

    kind = "unmet"
    demands: Demands
    runs: int
    divisor: int
    least: int


@fact
class LostCell(Evidence):
    """The demands need this combination of levels to be run, and no allowed run holds it."""

    kind = "lost_cell"
    demands: Demands
    cell: Combination


@fact
class EmptyFace(Evidence):
    """No weights on the allowed runs of these factors give the balance that is demanded."""

    kind = "empty_face"
    demands: Demands
    factors: Factors


@fact
class NoAssignment(Evidence):
    """None of all the `designs` of this size meets the demands, however factors are assigned."""

    kind = "no_assignment"
    demands: Demands
    runs: int
    designs: int
