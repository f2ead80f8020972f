"""Regular fractions with a prime number of levels, as lists of points of a projective space.

A vector of GF(p)^k is the number that has its entries as digits. The runs are all vectors, and a
factor's level is the run's inner product with the factor's point.
"""

from functools import lru_cache
from math import prod

import numpy as np

from catalog.arrays.array import Array, cell_rows, cell_strides
from catalog.arrays.levels import Slice, prime_factors
from catalog.arrays.types import Ints
from catalog.constructions.geometry import points_of
from catalog.search import MAX_SEARCH_RUNS

# The weight of a word against one that is a factor shorter: so small that it ranks as the GWLP does.
_Z = 1 / 1024


def dimension_of(target: Slice) -> int | None:
    """k, if the target has a prime number of levels p, p^k runs, and more than k factors."""
    prime, dimension = target.levels[0], prime_factors(target.runs)[target.levels[0]]
    is_regular = (
        set(target.levels) == {prime} and prime**dimension == target.runs <= MAX_SEARCH_RUNS
    )
    return dimension if is_regular and 2 <= dimension < len(target.levels) else None


def has_subspaces(target: Slice) -> bool:
    """Whether the target is a fraction in 2^k runs, of two-level factors and of 4, 8 or 16 levels."""
    levels, _, runs = target
    is_mix = levels.count(2) >= 2 and levels[-1] > 2 and set(levels) <= {2, 4, 8, 16}
    return is_mix and runs.bit_count() == 1 and runs < prod(levels) and runs <= MAX_SEARCH_RUNS


@lru_cache(maxsize=16)
def vectors_of(prime: int, dimension: int) -> Ints:
    return cell_rows((prime,) * dimension, np.arange(prime**dimension))


def shifted(prime: int, dimension: int, column: int) -> Ints:
    """For each vector of GF(p)^k, the number of its sum with the vector `column`."""
    if prime == 2:
        return np.arange(1 << dimension) ^ column
    vectors = vectors_of(prime, dimension)
    return np.asarray((vectors + vectors[column]) % prime @ cell_strides((prime,) * dimension))


def fraction(prime: int, dimension: int, columns: Ints) -> Array:
    """The regular fraction whose factors have these points."""
    vectors = vectors_of(prime, dimension).astype(np.float32)
    return Array([prime] * len(columns), (vectors @ vectors[columns].T).astype(np.int64) % prime)


def greedy_columns(prime: int, dimension: int, factors: int) -> Ints:
    """Points chosen one at a time, each bringing the fewest short words. It needs no kernel."""
    points, columns = points_of(prime, dimension), []
    weights = np.eye(1, prime**dimension)[0]
    for _ in range(factors):
        columns.append(int(points[weights[points].argmin()]))
        shift, moved = shifted(prime, dimension, columns[-1]), weights
        for _ in range(prime - 1):
            moved = moved[shift]
            weights = weights + _Z * moved
    return np.array(columns)
