"""What counting says about the sets of factors of an array, and about their word lengths.

Factors with the same number of levels are alike here, so a set of factors is described by its
*shape*: how many factors it takes of each level count, in ascending order of the counts. Among
`2^4 3^2`, a set of one two-level and two three-level factors has the shape (1, 2). The factors on
which two runs agree are a set too, and its shape is their *pattern of agreements*.

The *moment* of a set is the sum, over the cells of its factors, of the squared number of runs in
the cell. That is also the number of ordered pairs of runs that agree on the whole set.

A *total* is n²·Aj for n runs. It is a whole number, and can take only some values.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import product
from math import ceil, comb, gcd, prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import level_classes
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints, Levels

Shape = tuple[int, ...]


class Lattice(NamedTuple):
    """The values `least`, `least + step`, `least + 2·step` and so on."""

    least: int
    step: int

    def round_up(self, value: Fraction | int) -> int:
        """The first of the values that is not below `value`."""
        return self.least + self.step * max(0, -((self.least - value) // self.step))


class Words:
    """The shapes of some ascending levels, for arrays of one run size."""

    def __init__(self, levels: Levels, runs: int) -> None:
        self.counts, self.factors = zip(*level_classes(levels), strict=True)
        self.runs = runs
        self._lattices: dict[tuple[int, ...], tuple[Lattice, Lattice]] = {}

    def shapes(self, order: int | None = None) -> Sequence[Shape]:
        """All shapes in lexicographic order, or only those with `order` factors."""
        return _shapes(self.factors, order)

    def sets(self, shape: Shape, factors: Shape | None = None) -> int:
        """The number of sets of this shape, among all factors or within a set of shape `factors`."""
        return prod(map(comb, factors or self.factors, shape))

    def cells(self, shape: Shape) -> int:
        """The number of cells of one set of this shape."""
        return prod(map(pow, self.counts, shape))

    def least_moment(self, shape: Shape) -> int:
        """The moment of one set whose cells share the runs as evenly as they can."""
        cells = self.cells(shape)
        each, rest = divmod(self.runs, cells)
        return cells * each * each + rest * (2 * each + 1)

    def agreeing_sets(self, shape: Shape, factors: Shape | None = None) -> Ints:
        """For each pattern of agreements, the number of sets of this shape that lie within it."""
        pairs = zip(factors or self.factors, shape, strict=True)
        rows = [[comb(agreeing, taken) for agreeing in range(k + 1)] for k, taken in pairs]
        return np.ravel(reduce(np.multiply.outer, [np.array(row, dtype=object) for row in rows]))

    def lattice(self, shape: Shape, strength: int) -> Lattice:
        """The values that one set can add to its total, in an array of this strength.

        Two-level factors add the squared sum of the product of their columns of signs. For k of
        them, that sum is n·C(k − 1, t) modulo 2^(t+1), as in Deng and Tang (2002).

        Any other set of t + 1 factors adds cells × moment − n². Its table of counts has even
        margins, so each two-level factor only mirrors it. What is left without those factors has a
        fixed sum, and so a sum of squares with a fixed parity.
        """
        order, cells = sum(shape), self.cells(shape)
        if cells == 2**order:
            if (self.runs >> strength) * comb(order - 1, strength) % 2:
                return Lattice(4**strength, 8 * 4**strength)
            return Lattice(0, 4 * 4**strength)
        if order == strength + 1:
            mirrors = shape[0] if self.counts[0] == 2 else 0
            return Lattice(cells * self.least_moment(shape) - self.runs**2, 2 * cells * 2**mirrors)
        return Lattice(0, 1)

    def order_lattice(self, order: int, strength: int) -> Lattice:
        """The values that the total of an order can take, in an array of this strength."""
        each = [(self.sets(shape), self.lattice(shape, strength)) for shape in self.shapes(order)]
        least = sum(sets * own.least for sets, own in each)
        return Lattice(least, gcd(*(own.step for _, own in each)))

    def lattice_after(self, totals: Sequence[int]) -> Lattice:
        """The values that the next total can take, in an array whose totals begin with these.

        Over the sets of j of the m factors, cells × moment sums to Σi C(m − i, j − i)·n²·Ai, from
        i = 0 to j. Every moment has the parity of n, which fixes n²·Aj modulo twice the greatest
        common divisor of the numbers of cells.
        """
        order, factors = len(totals) + 1, sum(self.factors)
        each = [(self.sets(shape), self.cells(shape)) for shape in self.shapes(order)]
        step = 2 * gcd(*(cells for _, cells in each))
        known = enumerate([self.runs**2, *totals])
        earlier = sum(comb(factors - i, order - i) * total for i, total in known)
        moments = self.runs * sum(sets * cells for sets, cells in each)
        return Lattice((moments - earlier) % step, step)

    def round_up(self, totals: Sequence[int], bound: Fraction | int) -> int:
        """Raise a lower bound on the total that follows `totals`, past values that it cannot take."""
        key = tuple(totals)
        if key not in self._lattices:
            by_sets = self.order_lattice(len(totals) + 1, leading_zeros(totals))
            self._lattices[key] = by_sets, self.lattice_after(totals)
        by_sets, by_parity = self._lattices[key]
        return by_parity.round_up(by_sets.round_up(ceil(bound)))


@lru_cache(maxsize=1024)
def _shapes(factors: Shape, order: int | None) -> Sequence[Shape]:
    if order is None:
        return tuple(product(*(range(own + 1) for own in factors)))
    every = product(*(range(min(own, order) + 1) for own in factors))
    return tuple(shape for shape in every if sum(shape) == order)
