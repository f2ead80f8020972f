"""How good an array is, and whether a better one can exist."""

from fractions import Fraction

from catalog.answers.demands import Demands
from catalog.answers.evidence.base import Evidence, fact
from catalog.arrays.models import Factors, LeftOut, Pair
from catalog.arrays.slips import Repair
from catalog.arrays.types import Gwlp


@fact
class Unbeatable(Evidence):
    """No array of these levels and `runs` has a better GWLP."""

    kind = "unbeatable"
    runs: int


@fact
class Gap(Evidence):
    """The GWLP is proven least before A(order). That entry is `value`, and its lower bound is
    `bound`.
    """

    kind = "gap"
    strength: int
    order: int
    value: Fraction
    bound: Fraction


@fact
class Beaten(Evidence):
    """Another array of the same size has the better `gwlp`. The two first differ at A(order), where
    this array has `value`.
    """

    kind = "beaten"
    order: int
    value: Fraction
    gwlp: Gwlp
    label: str | None
    proven: bool


@fact
class Addition(Evidence):
    """The array was chosen as an addition to finished runs. `exhaustive` says that every array of
    `runs` runs and this strength was tried.
    """

    kind = "addition"
    strength: int
    runs: int
    exhaustive: bool


@fact
class ReplicatedAddition(Evidence):
    """The runs to add were chosen for one replicate, and are then run `replicates` times."""

    kind = "replicated_addition"
    replicates: int


@fact
class Efficiency(Evidence):
    """The D-efficiency for the main effects and `interactions`, both alone and `with_blocks`.

    `correlated` is the two terms with the highest canonical `correlation`, if any are correlated.
    The parameters that are `left_out` of the model do not count.
    """

    kind = "efficiency"
    interactions: tuple[Pair, ...]
    d_efficiency: float
    with_blocks: float | None
    unbalanced: Factors
    correlated: tuple[Factors, ...]
    correlation: float
    left_out: tuple[LeftOut, ...] = ()


@fact
class Breaches(Evidence):
    """The `runs`, counted from 0, that hold a forbidden combination. There may be none."""

    kind = "breaches"
    runs: tuple[int, ...]


@fact
class Slip(Evidence):
    """Each of these smallest `repairs` makes the array orthogonal. Runs and levels count from 0."""

    kind = "slip"
    repairs: tuple[Repair, ...]
    has_all: bool


@fact
class BestForModel(Evidence):
    """The array is the best found among those of `runs` runs that meet the demands.

    `proven` says that none is more efficient, or as efficient with a better GWLP. `added` is the
    number of new runs, if the others were finished already.
    """

    kind = "best_for_model"
    demands: Demands
    runs: int
    added: int | None
    proven: bool
