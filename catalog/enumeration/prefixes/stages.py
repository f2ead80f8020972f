"""A prefix, and the stages by which bounded lifting reaches it.

Each set of t + 1 factors has an *excess*: its aberration, less the paper's bound. For a part of
the factors, scale each shape's excess by (such sets among all factors) / (such sets in the part).
That is an estimate of the whole excess. Removing a factor of one level count at random leaves it the
same on average, or lowers it, so some such factor can be removed without raising it. Hence every
array within the bound comes from a chain of parts whose estimates are all within it.

When A(t+1) has no excess at all, the same holds for A(t+2).
"""

from fractions import Fraction
from math import comb, floor, gcd, lcm, prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.bounds.aberration import lower_bound
from catalog.bounds.words import Shape, Words
from catalog.runtime.errors import OutOfReach

# The kernels sum a measure over pairs of runs, times the square of a level count, in 64 bits.
_MAX_MEASURE = 1 << 56
# The number of designs rises steeply with the excess, so a bound moves by this share of it.
_WIDENING = Fraction(1, 10)
_RUNGS = 8


class Prefix(NamedTuple):
    """All designs of a slice whose A(t+1) is at most `bound`.

    With `next_bound`, A(t+1) is at the paper's bound, and A(t+2) is at most that.
    """

    slice: Slice
    bound: Fraction
    next_bound: Fraction | None = None

    @classmethod
    def reaching(cls, levels: Levels, runs: int, pattern: Gwlp) -> "Prefix":
        """The shortest that holds an array with this GWLP, of strength 1 or more."""
        strength = min(leading_zeros(pattern), len(levels) - 1)
        target = Slice(levels, strength, runs)
        at_bound = pattern[strength] == lower_bound(*target) and strength + 2 <= len(levels)
        return cls(target, pattern[strength], pattern[strength + 1] if at_bound else None)

    @property
    def order(self) -> int:
        """The j of the last Aj that it bounds."""
        return self.slice.strength + 1 + (self.next_bound is not None)

    @property
    def limits(self) -> Gwlp:
        """The greatest A1 to A(order) of its designs."""
        bounds = (self.bound,) if self.next_bound is None else (self.bound, self.next_bound)
        return (Fraction(0),) * self.slice.strength + bounds

    @property
    def lattice(self) -> tuple[Fraction, Fraction]:
        """A(order) is the first of these plus a multiple of the second."""
        levels, strength, runs = self.slice
        least, unit = Words(levels, runs).order_lattice(self.order, strength)
        return Fraction(least, runs**2), Fraction(unit, runs**2)

    def _ending_at(self, value: Fraction) -> "Prefix":
        return (
            Prefix(self.slice, value)
            if self.next_bound is None
            else self._replace(next_bound=value)
        )

    def of_fewer(self, factors: int) -> "Prefix":
        """With one level count, the stage of so many factors is this prefix of theirs."""
        levels, strength, runs = self.slice
        first, second = (
            Fraction(comb(factors, j), comb(len(levels), j) or 1)
            for j in (strength + 1, strength + 2)
        )
        further = None if self.next_bound is None or not second else self.next_bound * second
        return Prefix(Slice(levels[:factors], strength, runs), self.bound * first, further)

    def ladder(self, floor: Gwlp) -> list["Prefix"]:
        """Shorter prefixes that `floor` leaves open, ascending, and then itself.

        If a search has missed the best design, one of them holds it, at far less cost.
        """
        (least, unit), rungs = self.lattice, [self]
        while len(rungs) <= _RUNGS:
            own = rungs[-1].limits[-1]
            lower = own - unit * (1 + (own - least) * _WIDENING // unit)
            if lower < least or not self._ending_at(lower).holds(floor):
                break
            rungs.append(self._ending_at(lower))
        return rungs[::-1]

    def widened(self, lowest_strength: int) -> "Prefix | None":
        """A somewhat longer prefix; None if this is all designs of `lowest_strength`."""
        (levels, strength, runs), (least, unit), own = self.slice, self.lattice, self.limits[-1]
        words = Words(levels, runs)
        # A set's aberration is at most its number of cells, over that of any t of its factors.
        cells = sum(words.sets(shape) * words.cells(shape) for shape in words.shapes(self.order))
        if own < Fraction(cells, prod(levels[:strength])):
            return self._ending_at(own + unit * (1 + (own - least) * _WIDENING // unit))
        if self.next_bound is not None:
            return self._replace(next_bound=None).widened(lowest_strength)
        if strength > lowest_strength:
            return Prefix(Slice(levels, strength - 1, runs), Fraction(0)).widened(lowest_strength)
        return None

    def holds(self, pattern: Gwlp) -> bool:
        return pattern[: self.order] <= self.limits

    def __str__(self) -> str:
        order = self.slice.strength + 1
        further = "" if self.next_bound is None else f" and A{order + 1} up to {self.next_bound}"
        return f"{self.slice} with A{order} up to {self.bound}{further}"


class Measure(NamedTuple):
    """An array is within the bound when `table`, summed over its ordered pairs of runs by their
    patterns of agreement, is at most `limit`."""

    table: Ints
    limit: int


class Stage(NamedTuple):
    """One lift, to `target` by a factor of `level_count` levels."""

    target: Slice
    level_count: int
    strides: Ints  # factors: what an agreement adds to a pattern
    own: Measure
    parent: Measure  # on the target's patterns too
    least_part: int  # the least that one level's runs can cost in `short_vectors`

    @property
    def place(self) -> int:
        return self.target.levels.index(self.level_count)

    @property
    def parent_levels(self) -> Levels:
        return self.target.levels[: self.place] + self.target.levels[self.place + 1 :]


def stages(prefix: Prefix) -> list[Stage]:
    """From the first lift of a full factorial to the prefix itself."""
    levels, strength, runs = prefix.slice
    words = Words(levels, runs)
    found, factors = [], words.factors
    while sum(factors) > strength:
        place = _next_to_remove(words, factors)
        fewer = tuple(k - (at == place) for at, k in enumerate(factors))
        part = tuple(s for s, k in zip(words.counts, factors, strict=True) for _ in range(k))
        (own, weights), (parent, _) = (
            _measure(prefix, words, k, factors) for k in (factors, fewer)
        )
        count = words.counts[place]
        least = sum(
            weight
            * (words.sets(shape, factors) - words.sets(shape, fewer))
            * (words.least_moment(shape) - Fraction(runs * runs, words.cells(shape)))
            for shape, weight in weights.items()
            if sum(shape) == strength + 1
        )
        strides = np.repeat(
            [prod(k + 1 for k in factors[at + 1 :]) for at in range(len(factors))], factors
        )
        found.append(
            Stage(Slice(part, strength, runs), count, strides, own, parent, floor(count * least))
        )
        factors = fewer
    return found[::-1]


def _next_to_remove(words: Words, factors: Shape) -> int:
    """The place, among the level counts, of the factor that the stage before this one lacks.

    Any choice is right, but a shape's excess counts only once a part has a set of that shape. So
    two factors of each level count come first, and after that the mix is kept in proportion.
    """
    present = [at for at, own in enumerate(factors) if own > 2]
    present = present or [at for at, own in enumerate(factors) if own]
    return max(present, key=lambda at: (Fraction(factors[at] - 1, words.factors[at]), -at))


def _measure(
    prefix: Prefix, words: Words, factors: Shape, grid: Shape
) -> tuple[Measure, dict[Shape, int]]:
    """The estimate for a part with so many factors of each level count, on the patterns of `grid`
    factors; and the weight of each shape's moment in it."""
    _, strength, runs = prefix.slice
    first = {shape: words.least_moment(shape) for shape in words.shapes(strength + 1)}
    least, room = first, (prefix.bound - lower_bound(*prefix.slice)) * runs**2
    if prefix.next_bound is not None:
        least, room = {}, prefix.next_bound * runs**2
        for shape in words.shapes(strength + 2):
            # With its smaller sets at their bounds, a set's moment is n² + those + its own n²·A.
            inside = sum(
                prod(map(comb, shape, part)) * (words.cells(part) * moment - runs**2)
                for part, moment in first.items()
            )
            own = inside + runs**2 + words.lattice(shape, strength)[0]
            least[shape] = max(words.least_moment(shape), -(-own // words.cells(shape)))
            room -= words.sets(shape) * (words.cells(shape) * least[shape] - runs**2 - inside)
    scales = {
        shape: Fraction(words.cells(shape) * words.sets(shape), words.sets(shape, factors))
        for shape in least
        if words.sets(shape, factors)
    }
    unit = Fraction(
        gcd(*(s.numerator for s in scales.values())) or 1,
        lcm(*(s.denominator for s in scales.values())),
    )
    weights, excess = (
        {shape: int(scale / unit) for shape, scale in scales.items()},
        floor(room / unit),
    )
    if prefix.next_bound is not None:
        # So heavy that the least step of a moment of t + 1 factors uses up all the room.
        excess = excess if weights else min(excess, 0)
        for shape in first:
            step = words.lattice(shape, strength)[1] // words.cells(shape)
            weights[shape] = max(excess, 0) // step + 1
    moments = least | first
    limit = excess + sum(
        w * words.sets(shape, factors) * moments[shape] for shape, w in weights.items()
    )
    table = sum(
        (w * words.agreeing_sets(shape, grid) for shape, w in weights.items()),
        np.zeros(prod(k + 1 for k in grid), dtype=object),
    )
    if max(table[-1] * runs**2, abs(limit)) * words.counts[-1] ** 2 > _MAX_MEASURE:
        raise OutOfReach(f"{prefix}: its bound does not fit 64 bits")
    return Measure(table.astype(np.int64), limit), weights
