"""A prefix, and the stages by which bounded lifting reaches it.

A *prefix* is all the designs of a slice whose aberration is within a bound. Bounded lifting finds
them by adding one factor at a time, and drops every partial array that cannot lead to one. Each
added factor is a *stage*. Shapes, moments and patterns are explained in `bounds.words`.

Each set of t + 1 factors has an *excess*: its aberration, less the paper's bound. For a part of
the factors, scale each shape's excess by (such sets among all factors) / (such sets in the part).
That is an *estimate* of the whole excess. Removing a factor of one level count at random leaves it the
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
# The most prefixes that are tried below the one that holds the best array found.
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
        """The shortest prefix that holds an array with this GWLP. Its strength must be 1 or more."""
        strength = min(leading_zeros(pattern), len(levels) - 1)
        target = Slice(levels, strength, runs)
        at_bound = pattern[strength] == lower_bound(*target) and strength + 2 <= len(levels)
        return cls(target, pattern[strength], pattern[strength + 1] if at_bound else None)

    @property
    def order(self) -> int:
        """The j of the last Aj that the prefix bounds."""
        return self.slice.strength + (1 if self.next_bound is None else 2)

    @property
    def limits(self) -> Gwlp:
        """The greatest A1 to A(order) of its designs."""
        bounds = (self.bound,) if self.next_bound is None else (self.bound, self.next_bound)
        return (Fraction(0),) * self.slice.strength + bounds

    @property
    def lattice(self) -> tuple[Fraction, Fraction]:
        """The least value that counting allows for A(order), and the step between its values."""
        levels, strength, runs = self.slice
        least, unit = Words(levels, runs).order_lattice(self.order, strength)
        return Fraction(least, runs**2), Fraction(unit, runs**2)

    def _ending_at(self, value: Fraction) -> "Prefix":
        """The same prefix, with `value` as its bound on A(order)."""
        if self.next_bound is None:
            return self._replace(bound=value)
        return self._replace(next_bound=value)

    def of_fewer(self, factors: int) -> "Prefix":
        """The prefix that the stage with so many factors holds, if all have one level count."""
        levels, strength, runs = self.slice
        first, second = (
            Fraction(comb(factors, j), comb(len(levels), j) or 1)
            for j in (strength + 1, strength + 2)
        )
        further = None if self.next_bound is None or not second else self.next_bound * second
        return Prefix(Slice(levels[:factors], strength, runs), self.bound * first, further)

    def ladder(self, floor: Gwlp) -> list["Prefix"]:
        """The prefixes to enumerate in turn: some shorter ones that `floor` does not show to be
        empty, ascending, and then this one.

        If a search has missed the best design, a shorter one may hold it, at far less cost.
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
        """A somewhat longer prefix, which may have a lower strength.

        None says that this one already holds every design of `lowest_strength`.
        """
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
        """Whether a design with this GWLP is within the bounds."""
        return pattern[: self.order] <= self.limits

    def __str__(self) -> str:
        order = self.slice.strength + 1
        further = "" if self.next_bound is None else f" and A{order + 1} up to {self.next_bound}"
        return f"{self.slice} with A{order} up to {self.bound}{further}"


class Measure(NamedTuple):
    """A bound on the estimate, in whole numbers that a kernel can sum.

    `table` has an entry for each pattern of agreements. An array is within the bound when the
    entries of all its ordered pairs of runs sum to at most `limit`.
    """

    table: Ints
    limit: int


class Stage(NamedTuple):
    """One lift, which adds a factor of `level_count` levels and arrives at `target`."""

    target: Slice
    level_count: int
    strides: Ints  # for each factor: what agreeing on it adds to the number of a pair's pattern
    own: Measure  # the bound on the arrays of this stage
    parent: Measure  # the bound of the stage before, with its table on this stage's patterns
    least_part: int  # the least that one level's runs can cost in `short_vectors`

    @property
    def place(self) -> int:
        """The new factor's column among the target's ascending levels."""
        return self.target.levels.index(self.level_count)

    @property
    def parent_levels(self) -> Levels:
        return self.target.levels[: self.place] + self.target.levels[self.place + 1 :]


def stages(prefix: Prefix) -> list[Stage]:
    """The stages of a prefix in order, from the first lift of a full factorial of t factors."""
    levels, strength, runs = prefix.slice
    words = Words(levels, runs)
    found, factors = [], words.factors
    while sum(factors) > strength:
        place = _next_to_remove(words, factors)
        fewer = (*factors[:place], factors[place] - 1, *factors[place + 1 :])
        part = tuple(s for s, k in zip(words.counts, factors, strict=True) for _ in range(k))
        own, weights = _measure(prefix, words, factors, factors)
        parent, _ = _measure(prefix, words, fewer, factors)
        count = words.counts[place]
        # The sets that hold the new factor cost at least this, if their runs are evenly spread.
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
    two factors of each level count come first, and after that the mix is kept in proportion. Of
    two-level factors only one comes first, since a second multiplies the designs and adds little
    excess. That was tuned on mixes in 24 to 36 runs: `2^2 3^5` takes a tenth of the time.
    """
    firsts = [1 if count == 2 else 2 for count in words.counts]
    present = [at for at, own in enumerate(factors) if own > firsts[at]]
    present = present or [at for at, own in enumerate(factors) if own]
    return max(present, key=lambda at: (Fraction(2 * factors[at] - 1, words.factors[at]), -at))


def _measure(
    prefix: Prefix, words: Words, factors: Shape, grid: Shape
) -> tuple[Measure, dict[Shape, int]]:
    """The bound on a part with `factors` of each level count, and each shape's weight in it.

    The estimate is a weighted sum of the shapes' moments. The measure's table is laid out for the
    patterns of an array with `grid` factors of each level count.
    """
    _, strength, runs = prefix.slice
    first = {shape: words.least_moment(shape) for shape in words.shapes(strength + 1)}
    # `least` is the least moment of a set of each shape, and `room` is n² × the excess allowed.
    least, room = first, (prefix.bound - lower_bound(*prefix.slice)) * runs**2
    if prefix.next_bound is not None:
        least, room = {}, prefix.next_bound * runs**2
        for shape in words.shapes(strength + 2):
            # With its smaller sets at their bounds, a set's moment is n² + those + its own n²·A.
            inside = sum(
                prod(map(comb, shape, part)) * (words.cells(part) * moment - runs**2)
                for part, moment in first.items()
            )
            own = inside + runs**2 + words.lattice(shape, strength).least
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
    weights = {shape: int(scale / unit) for shape, scale in scales.items()}
    excess = floor(room / unit)
    if prefix.next_bound is not None:
        # Sets of t + 1 factors must have no excess, so the least that one can have passes the limit.
        excess = excess if weights else min(excess, 0)
        for shape in first:
            step = words.lattice(shape, strength).step // words.cells(shape)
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
