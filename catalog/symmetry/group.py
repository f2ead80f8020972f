"""The group that permutes factors of equal level count and relabels levels."""

from functools import lru_cache
from itertools import permutations, product
from math import factorial, prod

import numpy as np

from catalog.arrays.array import cell_strides
from catalog.arrays.levels import level_classes
from catalog.arrays.types import Ints, Levels

FACTOR_BITS = 48


def group_order(levels: Levels) -> int:
    """The number of ways to permute factors of equal level count and to relabel all levels.

    >>> group_order((2,) * 5)
    3840
    """
    return prod(factorial(k) * factorial(s) ** k for s, k in level_classes(levels))


def order_width(levels: Levels) -> int:
    """How many 64-bit factors hold any subgroup's order, if each is filled to FACTOR_BITS."""
    return group_order(levels).bit_length() // FACTOR_BITS + 1


def cell_permutations(levels: Levels) -> Ints:
    """Every element of the group as a permutation of the cells: group order × cells."""
    relabelled = np.zeros((1, 1), dtype=np.int32)
    for count, stride in zip(levels, cell_strides(levels).tolist(), strict=True):
        moves = np.array(list(permutations(range(count))), dtype=np.int32) * stride
        relabelled = relabelled[:, None, :, None] + moves[None, :, None, :]
        relabelled = relabelled.reshape(-1, relabelled.shape[2] * count)
    classes = [[f for f, own in enumerate(levels) if own == s] for s, _ in level_classes(levels)]
    grid = np.arange(prod(levels)).reshape(levels)
    orders = product(*(permutations(factors) for factors in classes))
    return np.vstack([relabelled[:, grid.transpose(sum(order, ())).ravel()] for order in orders])


@lru_cache(maxsize=16)
def _generators(levels: Levels) -> Ints:
    """Permutations of the cells that generate the group: a swap and a cycle of each kind."""
    grid = np.arange(prod(levels)).reshape(levels)
    moved = []
    for count, factors in level_classes(levels):
        first = levels.index(count)
        moved += [np.roll(grid, 1, axis=first), grid.take([1, 0, *range(2, count)], axis=first)]
        if factors > 1:
            moved += [
                grid.swapaxes(first, first + 1),
                np.moveaxis(grid, first, first + factors - 1),
            ]
    return np.unique([cells.ravel() for cells in moved], axis=0)


def orbit(levels: Levels, vector: Ints) -> Ints:
    """The counting vectors of every array of this one's design, lexicographically descending."""
    # Big-endian bytes sort as the numbers do.
    frontier = vector.astype(">i2")[None]
    seen = {frontier.tobytes()}
    while len(frontier):
        images = frontier.take(_generators(levels).ravel(), axis=1)
        new = set(images.view(f"V{2 * len(vector)}").ravel().tolist()) - seen
        seen |= new
        frontier = np.frombuffer(b"".join(new), dtype=">i2").reshape(-1, len(vector))
    ordered = np.frombuffer(b"".join(sorted(seen, reverse=True)), dtype=">i2")
    return ordered.reshape(-1, len(vector)).astype(np.int16)
