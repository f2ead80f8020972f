"""What an array holds of the region: the runs that must be in, and the pairs of levels."""

from catalog.answers.evidence.base import Evidence, fact
from catalog.arrays.models import Combination


@fact
class Included(Evidence):
    """The array holds these `runs`. If that `is_free`, it is the answer without them, relabelled."""

    kind = "included"
    runs: tuple[Combination, ...]
    is_free: bool


@fact
class PairCoverage(Evidence):
    """The runs hold `covered` of the pairs of levels that some allowed run has.

    Unless it `is_exact`, the `allowed` ones may be fewer. `missing` are the first few others.
    """

    kind = "pair_coverage"
    covered: int
    allowed: int
    is_exact: bool
    missing: tuple[Combination, ...]
