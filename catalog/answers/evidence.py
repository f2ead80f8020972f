"""Why a claim holds, as data. Each kind carries the conditions under which it is true.

`catalog.experiments.claims` turns them into sentences. `kind` and the fields are public in JSON.
"""

from dataclasses import asdict, dataclass, fields
from fractions import Fraction
from typing import Any, ClassVar

from catalog.answers.demands import Demands
from catalog.arrays.levels import format_levels
from catalog.arrays.types import Gwlp, Levels
from catalog.bounds.linear_program import Certificate


@dataclass(frozen=True)
class Evidence:
    kind: ClassVar[str]

    def as_json(self) -> dict[str, Any]:
        own = {field.name: _plain(field.name, getattr(self, field.name)) for field in fields(self)}
        return {"kind": self.kind} | own


def _plain(name: str, value: Any) -> Any:
    if name == "levels":
        return format_levels(value)
    if isinstance(value, Demands):
        return {key: _plain("", own) for key, own in asdict(value).items()}
    if isinstance(value, tuple):
        return [_plain("", item) for item in value]
    # JSON readers round whole numbers past 2^53.
    is_exact = isinstance(value, Fraction) or (isinstance(value, int) and abs(value) >> 53)
    return str(value) if is_exact else value


# Why a size has no array.


@dataclass(frozen=True)
class Divisibility(Evidence):
    """Arrays of this strength have a multiple of `divisor` runs, and `runs` is none."""

    kind = "divisibility"
    strength: int
    runs: int
    divisor: int


@dataclass(frozen=True)
class Multiples(Evidence):
    """Arrays of this strength have a multiple of `divisor` runs, so a budget has few sizes."""

    kind = "multiples"
    strength: int
    divisor: int


@dataclass(frozen=True)
class RaoBound(Evidence):
    """Arrays of this strength have at least `least` runs, which is more than `runs`."""

    kind = "rao"
    strength: int
    runs: int
    least: int


@dataclass(frozen=True)
class EmptySlice(Evidence):
    """A complete enumeration found no array of all the factors, or of a part of them."""

    kind = "empty_slice"
    levels: Levels
    strength: int
    runs: int
    is_part: bool


@dataclass(frozen=True)
class Infeasible(Evidence):
    """A linear program shows A(order) to be above 0, and the order is within the strength."""

    kind = "infeasible"
    strength: int
    runs: int
    order: int
    certificate: Certificate


@dataclass(frozen=True)
class NoBlockSizes(Evidence):
    """No two sizes that can have an array of this strength add up to `runs`."""

    kind = "no_block_sizes"
    strength: int
    runs: int


@dataclass(frozen=True)
class NoSplit(Evidence):
    """Every design of the slice is irreducible at its strength."""

    kind = "no_split"
    levels: Levels
    strength: int
    runs: int


# Where an array comes from.


@dataclass(frozen=True)
class FullFactorial(Evidence):
    kind = "full_factorial"
    replicates: int


@dataclass(frozen=True)
class Ranked(Evidence):
    """Its rank among all `designs` of a complete slice. `tied`: it has the GWLP of rank 1."""

    kind = "slice"
    strength: int
    rank: int
    designs: int
    tied: bool
    stored: bool


@dataclass(frozen=True)
class InPrefix(Ranked):
    """Its rank among all `designs` within these bounds on A(t+1) and perhaps A(t+2)."""

    kind = "prefix"
    bound: Fraction
    next_bound: Fraction | None


@dataclass(frozen=True)
class Constructed(Evidence):
    """It is columns of a constructed parent."""

    kind = "construction"
    name: str


@dataclass(frozen=True)
class Searched(Evidence):
    kind = "search"
    method: str
    seed: int


@dataclass(frozen=True)
class Recorded(Evidence):
    """It is the record: this program found it by `method`, or a user added it from `origin`."""

    kind = "record"
    method: str
    seed: int | None
    origin: str | None


@dataclass(frozen=True)
class BesideFactorials(Evidence):
    """It is a smaller array, together with replicates of the full factorial."""

    kind = "beside_factorials"
    replicates: int


@dataclass(frozen=True)
class Joined(Evidence):
    """It is the union of two smaller arrays, since no split of a better one was found."""

    kind = "joined"


# What bounds say of all arrays of some levels and runs.


@dataclass(frozen=True)
class Bound(Evidence):
    """A(order) is at least `bound` in every array whose earlier entries are all least."""

    order: int
    bound: Fraction


@dataclass(frozen=True)
class PaperBound(Bound):
    kind = "paper_bound"


@dataclass(frozen=True)
class TotalBound(Bound):
    """The last entry, from the least total aberration."""

    kind = "total_bound"


@dataclass(frozen=True)
class LinearProgram(Bound):
    """`certificate` has the multipliers for `catalog.bounds.linear_program.proven_bound`."""

    kind = "linear_program"
    certificate: Certificate


@dataclass(frozen=True)
class DistanceBound(Evidence):
    """No array has a better GWLP than this, since runs agree in whole numbers of factors."""

    kind = "distance_bound"
    gwlp: Gwlp


@dataclass(frozen=True)
class LeastInPrefix(Evidence):
    """No array has a better GWLP than this: bounded lifting went through all that could."""

    kind = "least_in_prefix"
    gwlp: Gwlp


@dataclass(frozen=True)
class EmptyPrefix(Bound):
    """Bounded lifting found no design below the bound."""

    kind = "empty_prefix"


@dataclass(frozen=True)
class StoredBound(Bound):
    """The build proved it by the bounds above, and `verify` proves it again."""

    kind = "stored_bound"


@dataclass(frozen=True)
class Unbeatable(Evidence):
    """No array of these levels and `runs` has a better GWLP."""

    kind = "unbeatable"
    runs: int


@dataclass(frozen=True)
class Gap(Evidence):
    """The entries before A(order) are least. That one is `value`, and no less than `bound`."""

    kind = "gap"
    strength: int
    order: int
    value: Fraction
    bound: Fraction


@dataclass(frozen=True)
class Beaten(Evidence):
    """Another array of its size has the better `gwlp`, first at A(order), where its own is `value`."""

    kind = "beaten"
    order: int
    value: Fraction
    gwlp: Gwlp
    label: str | None
    proven: bool


# Unions.


@dataclass(frozen=True)
class Union(Evidence):
    """It splits into parts of these sizes, each of this strength."""

    kind = "union"
    strength: int
    sizes: tuple[int, ...]


@dataclass(frozen=True)
class Irreducible(Evidence):
    """It holds no smaller array of this strength."""

    kind = "irreducible"
    strength: int


@dataclass(frozen=True)
class BestThatSplits(Evidence):
    """Every design with a better GWLP is irreducible at this strength."""

    kind = "best_that_splits"
    strength: int


@dataclass(frozen=True)
class BlockLoss(Evidence):
    """What `blocks` blocks take. `order` is the fewest factors of an effect that they confound.

    `effects` lists the first of those: the factors, and the share of the effect that is taken.
    `more` says that there may be others of that order.
    """

    kind = "block_loss"
    blocks: int
    order: int | None
    effects: tuple[tuple[tuple[int, ...], Fraction], ...]
    more: bool


@dataclass(frozen=True)
class Addition(Evidence):
    """Whether every array of `runs` runs and this strength was tried beside the finished runs."""

    kind = "addition"
    strength: int
    runs: int
    exhaustive: bool


@dataclass(frozen=True)
class Split(Evidence):
    """Whether every split of the array into blocks of these `sizes` is known to be no better."""

    kind = "split"
    sizes: tuple[int, ...]
    proven: bool


# Sizes.


@dataclass(frozen=True)
class Smallest(Evidence):
    """Every size below `runs` is ruled out, for this strength and with or without blocks."""

    kind = "smallest"
    levels: Levels
    strength: int
    blocks: bool
    runs: int


@dataclass(frozen=True)
class OpenBelow(Evidence):
    """At `below` runs, fewer than `runs`, no array was found and none is ruled out."""

    kind = "open_below"
    runs: int
    below: int


@dataclass(frozen=True)
class BestInBudget(Evidence):
    """Up to `max_runs`, the best GWLP has `runs` runs: among all, or among those found."""

    kind = "best_in_budget"
    strength: int
    blocks: bool
    max_runs: int
    runs: int
    proven: bool
