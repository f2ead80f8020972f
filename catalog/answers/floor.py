"""The floor of some levels and runs: a GWLP that no array of theirs can beat."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from catalog.answers.evidence import (
    Bound,
    DistanceBound,
    Evidence,
    Gap,
    LinearProgram,
    PaperBound,
    Unbeatable,
)
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Levels
from catalog.bounds.aberration import lower_bound
from catalog.bounds.certificates import Step
from catalog.bounds.distances import distance_floor
from catalog.bounds.sizes import highest_strength


class Floor(NamedTuple):
    """A lexicographic lower bound on the GWLP, with its evidence.

    Each entry is a lower bound for the arrays that attain all the entries before it.
    """

    runs: int
    gwlp: Gwlp
    evidence: tuple[Evidence, ...] = ()

    def proven_orders(self, pattern: Gwlp) -> int:
        """How many leading entries of an array's GWLP are proven least."""
        return leading_zeros(own != least for own, least in zip(pattern, self.gwlp, strict=True))

    def standing(self, pattern: Gwlp) -> tuple[Evidence, ...]:
        """What the floor proves of an array with this GWLP."""
        at = self.proven_orders(pattern)
        used = (
            item for item in self.evidence if not isinstance(item, Bound) or item.order <= at + 1
        )
        if at == len(pattern):
            return (*used, Unbeatable(self.runs))
        return (*used, Gap(leading_zeros(pattern), at + 1, pattern[at], self.gwlp[at]))


def counting_floor(levels: Levels, runs: int) -> Floor:
    """The floor that needs no linear program: the bound of Fontana and Rapallo, or the bound from
    Hamming distances if that is higher. The levels must ascend.
    """
    pattern, strength = [Fraction(0)] * len(levels), highest_strength(levels, runs)
    evidence: list[Evidence] = []
    if strength < len(levels):
        pattern[strength] = lower_bound(levels, strength, runs)
        evidence.append(PaperBound(strength + 1, pattern[strength]))
    by_distances = distance_floor(levels, runs) if strength == 2 else None
    if by_distances and by_distances > tuple(pattern):
        return Floor(runs, by_distances, (DistanceBound(by_distances),))
    return Floor(runs, tuple(pattern), tuple(evidence))


def certified_floor(levels: Levels, runs: int, steps: Iterable[Step]) -> Floor:
    """The floor that some steps of the linear programs claim, with them as its evidence."""
    pattern, evidence = [Fraction(0)] * len(levels), []
    for order, total, certificate in steps:
        pattern[order - 1] = Fraction(total, runs * runs)
        evidence.append(LinearProgram(order, pattern[order - 1], certificate))
    return Floor(runs, tuple(pattern), tuple(evidence))
