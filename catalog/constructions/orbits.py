"""Regular arrays of strength 3 to 5 with many factors, whose columns are unions of orbits.

The columns are points of a projective space of which any t are independent: for t = 3, a *cap*. The
largest known sets have symmetries. So a collineation is drawn at random, a power of it with short
cycles is taken, and whole cycles are joined greedily. Vectors are held as their numbers.
"""

from __future__ import annotations  # or they would load numpy.random at start-up

from collections.abc import Callable, Iterator
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from catalog.arrays.array import Array, cell_rows, cell_strides, digit_sums
from catalog.arrays.types import Ints, Levels
from catalog.bounds.sizes import rao_bound
from catalog.constructions.codes import folded_over
from catalog.constructions.fields import exponent_of, field, is_prime_power
from catalog.constructions.geometry import linear_array
from catalog.constructions.matrices import divisors
from catalog.constructions.plans import Attempt
from catalog.runtime.work import Allowance

Bools = NDArray[np.bool_]

# Smaller spaces are served by formulas, and a table of sums has runs² entries.
_RUNS = range(243, 2188)
_MAX_CYCLE = 24
# A symmetry gets more tries while it comes within this share of the points that are wanted.
_TRIES, _MORE_TRIES, _NEAR = 3, 40, 0.8
_SYMMETRY_SECONDS, _POINT_SECONDS, _ENTRY_SECONDS = 6e-4, 8e-6, 2e-9


def orbit_attempts(levels: Levels, runs: int) -> Iterator[Attempt]:
    """A search for each strength that Rao's bound allows, if the factors are many."""
    order, name = levels[0], f"union of orbits of points over GF({levels[0]})"
    if order != levels[-1] or not is_prime_power(order):
        return
    for strength in (4, 5) if order == 2 else (3, 4):
        # Strength 5 comes from folding over.
        folded = 1 if strength == 5 else 0
        dimension, wanted = exponent_of(order, runs) - folded, len(levels) - folded
        is_large = order**dimension in _RUNS and 4 < dimension < wanted / 2
        if is_large and rao_bound(levels, strength) <= runs:
            run = partial(_union_of_orbits, order, dimension, wanted, strength - folded)
            yield Attempt(name, strength, partial(_folded, run) if folded else run)


def _folded(
    run: Callable[[Allowance, int], Array | None], allowance: Allowance, seed: int
) -> Array | None:
    half = run(allowance, seed)
    return half and Array([*half.levels, 2], folded_over(half.rows))


class _Space:
    def __init__(self, order: int, dimension: int) -> None:
        self.order, self.dimension, self.size = order, dimension, order**dimension
        self.strides = cell_strides((order,) * dimension)
        self.vectors = cell_rows((order,) * dimension, np.arange(self.size))
        self.multiples = field(order).multiply[1:, self.vectors] @ self.strides
        self.point_of = self.multiples.min(axis=0)
        self.points = np.unique(self.point_of)[1:]
        self.sums = digit_sums((field(order).prime,) * (field(order).degree * dimension))

    def random_cycles(self, generator: np.random.RandomState) -> list[list[int]]:
        """The short cycles of a power of a random semilinear map; none if that is singular."""
        numbers = field(self.order)
        matrix = generator.randint(self.order, size=(self.dimension, self.dimension))
        twist = numbers.power(range(self.order), numbers.prime ** generator.randint(numbers.degree))
        images = self.point_of[twist[linear_array(self.order, matrix)] @ self.strides]
        if not images[1:].all():
            return []
        following, seen, cycles = images.tolist(), set[int](), []
        for point in self.points.tolist():
            cycle = []
            while point not in seen:
                seen.add(point)
                cycle.append(point)
                point = following[point]
            if cycle:
                cycles.append(cycle)
        longest = max(map(len, cycles))
        lengths = [d for d in divisors(longest)[1:] if d <= _MAX_CYCLE]
        if not lengths:
            return []
        power = longest // lengths[generator.randint(len(lengths))]
        steps = (int(np.gcd(power, len(cycle))) for cycle in cycles)
        parts = (c[at::step] for c, step in zip(cycles, steps, strict=True) for at in range(step))
        return [part for part in parts if len(part) <= _MAX_CYCLE]

    def joined(self, reached: Bools, cycle: list[int], allowance: Allowance) -> Bools | None:
        """`reached` with the points of a cycle added, or None if that would lower the strength.

        Row j of `reached` marks the vectors that are combinations of at most j of the points so
        far.
        """
        for point in cycle:
            if reached[-1, point]:
                return None
            allowance.spent += _POINT_SECONDS + _ENTRY_SECONDS * reached.size * (self.order - 1)
            moved = reached[:-1].take(self.sums[self.multiples[:, point]], axis=1).any(axis=1)
            reached = reached.copy()
            reached[1:] |= moved
        return reached


_space = lru_cache(maxsize=2)(_Space)


def _union_of_orbits(
    order: int, dimension: int, wanted: int, strength: int, allowance: Allowance, seed: int
) -> Array | None:
    space, generator = _space(order, dimension), np.random.RandomState(seed % (1 << 32))
    while allowance.left > 0 and not allowance.deadline.passed:
        allowance.spent += _SYMMETRY_SECONDS
        cycles, tries, most = space.random_cycles(generator), 0, 0
        while tries < (_MORE_TRIES if most >= _NEAR * wanted else _TRIES) and allowance.left > 0:
            chosen = _greedy(space, cycles, strength, generator, allowance)
            if len(chosen) >= wanted:
                return Array([order] * len(chosen), linear_array(order, space.vectors[chosen]))
            tries, most = tries + 1, max(most, len(chosen))
    return None


def _greedy(
    space: _Space,
    cycles: list[list[int]],
    strength: int,
    generator: np.random.RandomState,
    allowance: Allowance,
) -> list[int]:
    """The points of as many cycles as keep the strength. Long cycles go first, in a random order."""
    reached, chosen = np.zeros((strength, space.size), dtype=bool), []
    reached[:, 0] = True
    shuffled: Ints = generator.permutation(len(cycles))
    for cycle in sorted((cycles[at] for at in shuffled.tolist()), key=len, reverse=True):
        if (more := space.joined(reached, cycle, allowance)) is not None:
            reached = more
            chosen += cycle
    return chosen
