"""How good an array is for ordered factors, by its beta pattern."""

from catalog.answers.demands import Demands
from catalog.answers.evidence.base import Evidence, fact
from catalog.arrays.beta import Beta


@fact
class LeastBeta(Evidence):
    """Whether it is proven that no array of `runs` runs that meets the demands has a smaller beta
    pattern, up to the `degree` at which it is cut off, if it is. With `added`, that many runs were
    free. The proof is that the pattern `is_zero`, or else that every relabelling of every design
    was tried or bounded."""

    kind = "least_beta"
    demands: Demands
    runs: int
    added: int | None
    degree: int | None
    is_zero: bool
    proven: bool


@fact
class SmallerBeta(Evidence):
    """Another orthogonal array of its size has the smaller pattern `beta`, where it has `own`."""

    kind = "smaller_beta"
    own: Beta
    beta: Beta
    proven: bool
