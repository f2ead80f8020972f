"""Sets of factors, by how many they take of each level count, and what counting says of them.

Such a *shape* has a digit for each level count, ascending. So has a pair of runs' pattern of
agreements. A shape's *moment* is the sum, over its sets and their cells, of the squared number of
runs; it is also the sum, over pairs of runs, of the sets on which they agree.
"""

from collections.abc import Iterator
from functools import reduce
from math import comb, gcd, prod

import numpy as np

from catalog.arrays.levels import level_classes
from catalog.arrays.types import Ints, Levels

Shape = tuple[int, ...]


class Words:
    """The shapes of these ascending levels, for arrays of this run size."""

    def __init__(self, levels: Levels, runs: int) -> None:
        self.counts, self.factors = zip(*level_classes(levels), strict=True)
        self.runs = runs

    def shapes(self, order: int | None = None) -> Iterator[Shape]:
        """All of them in the order of `table`'s entries, or those of `order` factors."""
        if order is None:
            return np.ndindex(*(factors + 1 for factors in self.factors))
        every = np.ndindex(*(min(factors, order) + 1 for factors in self.factors))
        return (shape for shape in every if sum(shape) == order)

    def sets(self, shape: Shape, factors: Shape | None = None) -> int:
        """How many there are, among all factors or among so many of each level count."""
        return prod(map(comb, factors or self.factors, shape))

    def cells(self, shape: Shape) -> int:
        return prod(count**taken for count, taken in zip(self.counts, shape, strict=True))

    def least_moment(self, shape: Shape) -> int:
        """That of one set, with its runs spread evenly."""
        each, rest = divmod(self.runs, self.cells(shape))
        return self.cells(shape) * each * each + rest * (2 * each + 1)

    def agreeing_sets(self, shape: Shape, factors: Shape | None = None) -> Ints:
        """For each pattern of agreements, the sets of this shape on which the pair agrees."""
        pairs = zip(factors or self.factors, shape, strict=True)
        return table([[comb(agreeing, taken) for agreeing in range(k + 1)] for k, taken in pairs])

    def lattice(self, shape: Shape, strength: int) -> tuple[int, int]:
        """For one set in an array of this strength, n²·A is `least` plus a multiple of `step`.

        Among two-level factors, the sum of a product of k columns of signs is n·C(k − 1, t) modulo
        2^(t+1) (as in Deng and Tang, 2002). Otherwise ΣY² at least has the parity of n.
        """
        order = sum(shape)
        if self.cells(shape) == 1 << order:
            is_odd = (self.runs >> strength) * comb(order - 1, strength) % 2
            return (4**strength, 8 * 4**strength) if is_odd else (0, 4 * 4**strength)
        if order == strength + 1:
            cells = self.cells(shape)
            return cells * self.least_moment(shape) - self.runs**2, 2 * cells
        return 0, 1

    def order_lattice(self, order: int, strength: int) -> tuple[int, int]:
        """Likewise for n²·A(order)."""
        each = [(self.sets(shape), *self.lattice(shape, strength)) for shape in self.shapes(order)]
        return sum(sets * least for sets, least, _ in each), gcd(*(step for _, _, step in each))


def table(rows: list[list[int]]) -> Ints:
    """The products of one entry of each row, in exact integers, with the first row slowest."""
    return np.ravel(reduce(np.multiply.outer, [np.array(row, dtype=object) for row in rows]))
