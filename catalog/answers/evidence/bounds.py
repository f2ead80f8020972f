"""Evidence for a floor: lower bounds on the GWLP of all arrays of some levels and runs."""

from fractions import Fraction

from catalog.answers.evidence.base import Evidence, fact
from catalog.arrays.types import Gwlp
from catalog.bounds.certificates import Certificate


@fact
class Bound(Evidence):
    """A(order) is at least `bound` in every array whose earlier entries are all least."""

    order: int
    bound: Fraction


@fact
class PaperBound(Bound):
    """The bound of Fontana and Rapallo: every `order` factors are spread as evenly as can be."""

    kind = "paper_bound"


@fact
class LinearProgram(Bound):
    """Delsarte's bound. `certificate` has the multipliers that `bounds.certificates` checks."""

    kind = "linear_program"
    certificate: Certificate


@fact
class DistanceBound(Evidence):
    """No array has a better GWLP than this, since the Hamming distances between runs are whole
    numbers.
    """

    kind = "distance_bound"
    gwlp: Gwlp


@fact
class LeastInPrefix(Evidence):
    """No array has a better GWLP than this: bounded lifting enumerated every design that could have
    one.
    """

    kind = "least_in_prefix"
    gwlp: Gwlp


@fact
class EmptyPrefix(Bound):
    """Bounded lifting found no design below the bound."""

    kind = "empty_prefix"


@fact
class StoredBound(Bound):
    """A bound from a catalog of format 2, which kept no certificates. `verify` proves it again."""

    kind = "stored_bound"
