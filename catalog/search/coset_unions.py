"""An array as a union of cosets of one regular fraction."""

from functools import cache
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array, cell_rows, cell_strides
from catalog.arrays.levels import prime_factors
from catalog.arrays.types import Ints, Levels


class CosetUnion(NamedTuple):
    """The runs xᵢ + φ(γ), for the base runs xᵢ and all γ in a product of cyclic groups.

    A factor's levels form such a group too: 4 is Z2 × Z2, and 6 is Z2 × Z3.

    >>> CosetUnion((2, 3), (3,), np.array([[0], [1]]), np.array([[0, 1], [0, 2]])).array().cells()
    array([0, 5, 1, 3, 2, 4])
    """

    levels: Levels
    primes: tuple[int, ...]  # the order of each generator
    images: Ints  # factors × generators: φ of each
    base: Ints  # factors × base runs

    def array(self) -> Array:
        union = self
        while union.primes:
            union = union.without_generator(0)
        return Array(self.levels, union.base.T)

    def without_generator(self, place: int) -> "CosetUnion":
        """The same runs, as more cosets of a smaller fraction."""
        parts = [self.base]
        for _ in range(self.primes[place] - 1):
            moved = zip(self.levels, parts[-1], self.images[:, place], strict=True)
            parts.append(np.array([level_sums(count)[own, by] for count, own, by in moved]))
        primes = self.primes[:place] + self.primes[place + 1 :]
        return CosetUnion(self.levels, primes, np.delete(self.images, place, 1), np.hstack(parts))


def level_primes(count: int) -> tuple[int, ...]:
    return tuple(sorted(prime_factors(count).elements()))


@cache
def level_sums(count: int) -> Ints:
    """The table of sums of a factor's levels, which are added digit by digit."""
    primes = level_primes(count)
    digits = cell_rows(primes, np.arange(count))
    return np.asarray((digits[:, None] + digits) % primes @ cell_strides(primes))


@cache
def level_parts(count: int, prime: int) -> Ints:
    """Each level with only its digits in base `prime`."""
    primes = level_primes(count)
    digits = cell_rows(primes, np.arange(count)) * np.equal(primes, prime)
    return np.asarray(digits @ cell_strides(primes))
