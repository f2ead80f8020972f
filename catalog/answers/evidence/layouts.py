"""How an array splits into parts, and what blocks take from its effects."""

from dataclasses import dataclass
from fractions import Fraction

from catalog.answers.evidence.base import Evidence


@dataclass(frozen=True)
class Union(Evidence):
    """The array splits into parts of these sizes, each of this strength."""

    kind = "union"
    strength: int
    sizes: tuple[int, ...]


@dataclass(frozen=True)
class Irreducible(Evidence):
    """The array holds no smaller array of this strength."""

    kind = "irreducible"
    strength: int


@dataclass(frozen=True)
class BestThatSplits(Evidence):
    """Every design with a better GWLP is irreducible at this strength."""

    kind = "best_that_splits"
    strength: int


@dataclass(frozen=True)
class Split(Evidence):
    """Whether every split of the array into blocks of these `sizes` is known to be no better.

    With `of_one_replicate`, each replicate is split alike, and only such splits were compared.
    """

    kind = "split"
    sizes: tuple[int, ...]
    proven: bool
    of_one_replicate: bool = False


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
