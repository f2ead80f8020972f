"""What an array holds of the region: the runs that must be in, and the pairs of levels."""

from catalog.answers.evidence.base import Evidence, fact
from catalog.arrays.models import Combination


@fact
class Included(Evidence):
    """The array holds these required `runs`. `is_free` says that they cost nothing: the array is
    the one found without that demand, relabelled.
    """

    kind = "included"
    runs: tuple[Combination, ...]
    is_free: bool


@fact
class PairCoverage(Evidence):
    """The runs hold `covered` of the `allowed` pairs of levels, which are those that some allowed
    run has.

    Unless `is_exact`, `allowed` is only an upper bound. `missing` lists the first few pairs that
    are not covered.
    """

    kind = "pair_coverage"
    covered: int
    allowed: int
    is_exact: bool
    missing: tuple[Combination, ...]
