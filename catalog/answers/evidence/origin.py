"""Where an array comes from."""

from fractions import Fraction

from catalog.answers.evidence.base import Evidence, fact


@fact
class FullFactorial(Evidence):
    """The array is the full factorial, run `replicates` times."""

    kind = "full_factorial"
    replicates: int


@fact
class Ranked(Evidence):
    """The array's `rank` among all `designs` of a complete slice.

    `tied` says that it has the GWLP of rank 1, and `stored` that the slice is in the catalog.
    """

    kind = "slice"
    strength: int
    rank: int
    designs: int
    tied: bool
    stored: bool


@fact
class InPrefix(Ranked):
    """The array's rank among all `designs` within these bounds on A(t+1) and perhaps A(t+2)."""

    kind = "prefix"
    bound: Fraction
    next_bound: Fraction | None


@fact
class Constructed(Evidence):
    """The array consists of columns of a constructed parent."""

    kind = "construction"
    name: str


@fact
class Searched(Evidence):
    """A search found the array. The same `method` and `seed` find it again."""

    kind = "search"
    method: str
    seed: int


@fact
class Recorded(Evidence):
    """The array is the record: this program found it by `method`, or a user added it from `origin`."""

    kind = "record"
    method: str
    seed: int | None
    origin: str | None


@fact
class BesideFactorials(Evidence):
    """The array is a smaller array, together with replicates of the full factorial."""

    kind = "beside_factorials"
    replicates: int


@fact
class Joined(Evidence):
    """The array is the union of two smaller arrays, since no split of a better one was found."""

    kind = "joined"
