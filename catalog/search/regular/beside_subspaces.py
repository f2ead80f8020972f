"""Regular fractions of two-level factors beside factors of 4, 8 or 16 levels.

A factor of 2^d levels takes a subspace of dimension d, as in the method of grouping (Wu, 1989). A
walk draws those subspaces first. The beam of `regular.search` then chooses the two-level columns,
and counts the words that they form with the subspaces too.
"""

from collections.abc import Iterator
from random import Random

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints
from catalog.constructions.geometry import span
from catalog.runtime.work import Allowance
from catalog.search.cosets.unions import CosetUnion
from catalog.search.regular.search import DISCOUNTS, FractionBeam, affordable_width

# A subspace is the best of this many random ones. The best fractions with many two-level factors
# often have subspaces that are poor by themselves, so every other walk takes the first that fits.
_DRAWS = 40
_MAX_REACH, _COMPARED = 6, 4
# The work of drawing one subspace, and of one exact GWLP.
_DRAW_SECONDS, _CHECK_SECONDS = 1e-5, 4e-4


class SubspaceSearch:
    """Walks of the beam, each with its own subspaces and as wide as its allowance pays for."""

    def __init__(self, target: Slice, seed: int) -> None:
        self.levels, _, self.runs = target
        self.twos, self.dimension = self.levels.count(2), self.runs.bit_length() - 1
        self.random = Random(seed).random  # the one method that is promised to stay the same
        self.walks = 0

    def run(self, allowance: Allowance) -> Array | None:
        """One walk: up to the wanted columns, past them, and down and up again."""
        z = DISCOUNTS[self.walks // 2 % len(DISCOUNTS)]
        bases = self._subspaces(z, self.walks % 2 == 0, allowance)
        self.walks += 1
        if bases is None:
            return None
        reach = 1 + int(self.random() * min(self.twos // 2, _MAX_REACH))
        width = affordable_width(
            2, self.dimension, self.twos, allowance.left / (self.twos + 4 * reach)
        )
        beam = FractionBeam(2, self.dimension, z, width, allowance, bases)
        first = np.array([[1 + beam.first_weights[1:].argmin()]])
        found = [
            self._fraction(columns, bases)
            for fractions in beam.swing(first, self.twos, reach, 1)
            for columns in fractions[:_COMPARED]
        ]
        allowance.spent += _CHECK_SECONDS * len(found)
        return min(found, key=CosetUnion.pattern).array() if found else None

    def _subspaces(self, z: float, is_choosy: bool, allowance: Allowance) -> list[list[int]] | None:
        """A basis for each larger factor, in the order of the levels. None at a dead end."""
        bases: list[list[int]] = []
        used, weights = {0}, np.eye(1, self.runs)[0]
        for count in reversed(self.levels[self.twos :]):
            allowance.spent += _DRAWS * _DRAW_SECONDS
            fitting = list(self._fitting(count, used))
            if not fitting:
                return None
            basis = fitting[0]
            if is_choosy:
                basis = min(fitting, key=lambda own: sum(weights[span(own)].tolist()))
            used.update(span(basis))
            weights = weights + z * sum(weights[np.arange(self.runs) ^ v] for v in span(basis)[1:])
            bases.insert(0, basis)
        return bases

    def _fitting(self, count: int, used: set[int]) -> Iterator[list[int]]:
        """Random bases whose subspaces have `count` vectors, and none that is used but 0."""
        free = sorted(set(range(self.runs)) - used)
        for _ in range(_DRAWS if free else 0):
            basis = [free[int(self.random() * len(free))] for _ in range(count.bit_length() - 1)]
            if len(set(span(basis)) - used) == count - 1:
                yield basis

    def _fraction(self, columns: Ints, bases: list[list[int]]) -> CosetUnion:
        """The regular fraction with these two-level columns and these subspaces, as one coset.

        Each unit vector is a generator, which shifts a factor by its bit of each of the factor's
        basis vectors.
        """
        images = [
            sum((vector >> np.arange(self.dimension) & 1) << at for at, vector in enumerate(basis))
            for basis in [*columns[:, None].tolist(), *bases]
        ]
        base = np.zeros((len(self.levels), 1), dtype=np.int64)
        return CosetUnion(self.levels, (2,) * self.dimension, np.array(images), base)
