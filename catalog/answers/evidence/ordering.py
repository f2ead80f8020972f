"""How good an array is for ordered factors, by its beta pattern."""

from catalog.answers.demands import Demands
from catalog.answers.evidence.base import Evidence, fact
from catalog.arrays.beta import Beta


@fact
class LeastBeta(Evidence):
    """The array has the least beta pattern found among those of `runs` runs that meet the demands.
    `proven` says that none has a smaller one.

    `degree` is the last degree compared, if the pattern is cut off. `added` is the number of new
    runs, if the others were finished already. The proof is that the pattern `is_zero`, or else that
    every relabelling of every design was tried or bounded.
    """

    kind = "least_beta"
    demands: Demands
    runs: int
    added: int | None
    degree: int | None
    is_zero: bool
    proven: bool


@fact
class SmallerBeta(Evidence):
    """Another orthogonal array of the same size has the pattern `beta`, which is smaller than the
    array's `own`. `proven` says that `beta` is the least possible.
    """

    kind = "smaller_beta"
    own: Beta
    beta: Beta
    proven: bool
