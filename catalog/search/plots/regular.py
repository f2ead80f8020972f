"""Regular split plots of least aberration, for a prime number of levels.

The whole plots are a subspace of the columns: the hard factors have points inside it, and the easy
ones outside, which balances them in every plot (Huang, Chen and Voelkel, 1998; Bingham and Sitter,
1999). The search replaces one point at a time by the best that is allowed, and is kicked out of
each local optimum by redrawing a few.
"""

from math import inf

import numpy as np

from catalog.arrays.models import Factors
from catalog.arrays.types import Floats, Ints
from catalog.constructions.geometry import points_of
from catalog.runtime.work import Allowance
from catalog.search.regular.fractions import fraction, shifted

# The weight of a word against one that is a factor shorter: so small that it ranks as the GWLP does.
_Z = 1 / 1024
# Costs that differ by less than this share are equal.
_TIE = 1e-13
# After so many kicks without a gain, the search starts afresh.
_PATIENCE = 25
_CALL_SECONDS, _ENTRY_SECONDS = 2.5e-6, 3e-9


class RegularPlots:
    """A search among the fractions of prime^dimension runs in `plots` whole plots."""

    def __init__(
        self, prime: int, dimension: int, factors: int, hard: Factors, plots: int, seed: int
    ) -> None:
        self._prime, self._dimension, self._plots = prime, dimension, plots
        points = points_of(prime, dimension)
        # The vectors that are numbered below `plots` are the subspace.
        inside, outside = points[points < plots], points[points >= plots]
        self._allowed = [inside if f in hard else outside for f in range(factors)]
        self._draws = np.random.RandomState(seed % (1 << 32))
        self._shifts: dict[int, Ints] = {}
        self._points = np.zeros(factors, dtype=np.int64)
        self._cost, self._least, self._failures = inf, inf, _PATIENCE

    def improve(self, allowance: Allowance) -> Ints | None:
        """One step of iterated local search: redraw a few points, and descend to a local optimum.
        Returns the runs if they are the best so far.
        """
        factors, points = len(self._points), self._points.copy()
        redrawn = self._draws.randint(2, 5)
        if self._failures >= _PATIENCE:
            redrawn, self._cost, self._failures = factors, inf, 0
        for factor in self._draws.permutation(factors)[:redrawn]:
            points[factor] = self._draws.choice(self._allowed[factor])
        cost = self._descend(points, allowance)
        self._failures = 0 if cost < self._cost * (1 - _TIE) else self._failures + 1
        if cost <= self._cost * (1 + _TIE):
            self._points, self._cost = points, cost
        if cost >= self._least * (1 - _TIE):
            return None
        self._least = cost
        rows = fraction(self._prime, self._dimension, points).rows
        return np.asarray(rows[np.argsort(np.arange(len(rows)) % self._plots, kind="stable")])

    def _descend(self, points: Ints, allowance: Allowance) -> float:
        """Replace points until none can be bettered. Returns the weight of all words."""
        is_improving = True
        while is_improving and not allowance.deadline.passed:
            is_improving = False
            for factor in self._draws.permutation(len(points)):
                allowed = self._allowed[factor]
                weights = self._weights(np.delete(points, factor), allowance)
                least = weights[allowed].min()
                is_improving |= bool(least < weights[points[factor]] * (1 - _TIE))
                ties = allowed[weights[allowed] <= least * (1 + _TIE)]
                points[factor] = ties[self._draws.randint(len(ties))]
        others = self._weights(points[:-1], allowance)
        return float(others[0] + (self._prime - 1) * _Z * others[points[-1]])

    def _weights(self, points: Ints, allowance: Allowance) -> Floats:
        """For each vector, the weight of the words in these points that add up to it.

        The empty word is left out, as beside its weight of 1 the others would be rounded away.
        """
        weights = np.zeros(self._prime**self._dimension)
        for point in points.tolist():
            if point not in self._shifts:
                self._shifts[point] = shifted(self._prime, self._dimension, point)
            moved = _Z * weights
            moved[0] += _Z
            for _ in range(self._prime - 1):
                moved = moved[self._shifts[point]]
                weights += moved
        each = _CALL_SECONDS + _ENTRY_SECONDS * len(weights)
        allowance.spent += each * (len(points) * (self._prime - 1) + 10)
        return weights
