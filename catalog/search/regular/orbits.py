"""Regular fractions whose columns are whole orbits of a linear map: quasi-cyclic codes.

Many of the best fractions with many runs are of this kind, or a few columns away from one, and a
beam that starts from a basis does not come across them.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache

import numpy as np

from catalog.arrays.array import cell_strides
from catalog.arrays.types import Ints
from catalog.constructions.geometry import points_of
from catalog.runtime.work import Allowance
from catalog.search.regular.fractions import vectors_of

# Orbits shorter than this leave too many choices.
_SHORTEST_ORBIT = 5
_SIZE_SLACK = 8
_TRIES, _SECOND_ORBITS = 6, 8
# Measured on 256 to 4,096 runs.
_MAP_SECONDS, _VECTOR_SECONDS, _ENTRY_SECONDS = 3e-4, 3e-7, 4e-9


def symmetric_fractions(
    prime: int, dimension: int, factors: int, random: Callable[[], float], allowance: Allowance
) -> Iterator[tuple[int, list[int]]]:
    """For one random map, unions of its orbits with about so many factors, chosen greedily.

    Each comes as a cost, which ranks nearly as the GWLP does, and a list of points.
    """
    vectors = vectors_of(prime, dimension)
    allowance.spent += _MAP_SECONDS + _VECTOR_SECONDS * len(vectors)
    matrix, order = _map_of_small_order(prime, dimension, factors + _SIZE_SLACK, random)
    if order < _SHORTEST_ORBIT:
        return
    orbits, runs = (_orbits(prime, own, order) for own in (matrix, matrix.T))
    orbits = orbits[(orbits[:, 1:] != orbits[:, :1]).all(axis=1)]
    # Runs in one orbit of the transposed map have equally many zeros, so one stands for all.
    weights = order // (runs == runs[:, :1]).sum(axis=1)
    allowance.spent += _ENTRY_SECONDS * 3 * orbits.size * len(runs)
    if not len(orbits):
        return
    products = vectors[orbits.ravel()].astype(np.float32) @ vectors[runs[:, 0]].T.astype(np.float32)
    zeros = (
        (products.astype(np.int16) % prime == 0)
        .reshape(*orbits.shape, -1)
        .sum(axis=1, dtype=np.int16)
    )
    for _ in range(_TRIES):
        chosen = [int(random() * len(orbits))]
        while (size := len(chosen) * order) < factors + order:
            if abs(size - factors) <= _SIZE_SLACK and size > dimension:
                yield (
                    int(_energies(prime, size)[zeros[chosen].sum(axis=0)] @ weights),
                    orbits[chosen].ravel().tolist(),
                )
            if size >= factors:
                break
            allowance.spent += _MAP_SECONDS / 10 + _ENTRY_SECONDS * zeros.size
            costs = (
                _energies(prime, size + order)[zeros + zeros[chosen].sum(axis=0, dtype=np.int16)]
                @ weights
            )
            # The second orbit is drawn from among the best few. Later ones are the best.
            is_gamble = len(chosen) == 1 and size + order < factors
            choices = costs.argsort(kind="stable")[: _SECOND_ORBITS if is_gamble else 1]
            chosen.append(int(choices[int(random() * len(choices))]))


@cache
def _energies(prime: int, factors: int) -> Ints:
    """For each number of zeros in a run, its pair polynomial at z = 1/16, scaled to 50 bits."""
    ratio = Fraction(15 + prime, 15)
    return np.array([int(ratio ** (zeros - factors) * 2**50) for zeros in range(factors + 1)])


def _map_of_small_order(
    prime: int, dimension: int, longest: int, random: Callable[[], float]
) -> tuple[Ints, int]:
    """A power of a matrix of random companion blocks, with its order on the points."""
    matrix, start = np.zeros((dimension, dimension), dtype=np.int64), 0
    while start < dimension:
        stop = min(start + 1 + int(random() * 2 * dimension), dimension)
        matrix[start:stop, start:stop] = np.eye(stop - start, k=-1)
        matrix[start:stop, stop - 1] = [int(random() * prime) for _ in range(start, stop)]
        matrix[start, stop - 1] = matrix[start, stop - 1] or 1
        start = stop
    powers = np.eye(dimension, dtype=np.int64)[None]
    while True:
        powers = np.concatenate([powers, powers @ (powers[-1] @ matrix % prime) % prime])
        scalar = (powers == powers[:, :1, :1] * powers[0]).all(axis=(1, 2))
        if scalar[1:].any():
            break
    whole = 1 + int(scalar[1:].argmax())
    orders = [order for order in range(1, longest + 1) if whole % order == 0]
    order = orders[-1 - int(random() * min(len(orders), 3))]
    return powers[whole // order], order


def _orbits(prime: int, matrix: Ints, order: int) -> Ints:
    """Each orbit of points as a row of length `order`, from its least point."""
    dimension = len(matrix)
    vectors, strides = vectors_of(prime, dimension), cell_strides((prime,) * dimension)
    points = points_of(prime, dimension)
    normal = np.zeros(len(vectors), dtype=np.int64)
    for multiple in range(1, prime):
        normal[vectors[points] * multiple % prime @ strides] = points
    move, columns = normal[vectors @ matrix.T % prime @ strides], [points]
    for _ in range(order - 1):
        columns.append(move[columns[-1]])
    rows = np.column_stack(columns)
    return np.asarray(rows[rows.argmin(axis=1) == 0])
