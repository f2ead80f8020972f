"""The confounding of an array's effects with blocks.

An effect is clear of the blocks if its contrasts have the same mean in each block as over all the
runs. The mean square of the differences, over the effect's degrees of freedom, is the *share* of
the effect that the blocks *take*, or confound.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from math import prod

import numpy as np

from catalog.arrays.array import Array, cell_strides
from catalog.arrays.distances import pair_totals
from catalog.arrays.types import Gwlp, Ints


def block_pattern(array: Array, blocks: Ints) -> Gwlp:
    """For each order from 1, the degrees of freedom of its effects that lie between blocks."""
    totals = [Fraction(-total, array.runs) for total in pair_totals(array, array)]
    for block in np.unique(blocks):
        part = Array(array.levels, array.rows[blocks == block])
        inside = pair_totals(part, part)
        totals = [rest + Fraction(own, part.runs) for rest, own in zip(totals, inside, strict=True)]
    return tuple(total / array.runs for total in totals[1:])


def effect_shares(
    array: Array, blocks: Ints, order: int
) -> Iterator[tuple[tuple[int, ...], Fraction]]:
    """Each set of `order` factors, with the share of its interaction that the blocks take."""
    _, blocks, sizes = np.unique(blocks, return_inverse=True, return_counts=True)
    for factors in combinations(range(array.factors), order):
        shape = tuple(array.levels[f] for f in factors)
        cells = blocks * prod(shape) + array.rows[:, factors] @ cell_strides(shape)
        tables = np.bincount(cells, minlength=len(sizes) * prod(shape)).reshape(-1, *shape)
        tables = np.concatenate([tables, tables.sum(axis=0, keepdims=True)])
        centred = tables
        for axis, count in enumerate(shape, 1):
            centred = count * centred - centred.sum(axis=axis, keepdims=True)
        *inside, whole = (centred * tables).reshape(len(tables), -1).sum(axis=1).tolist()
        taken = sum(map(Fraction, inside, sizes.tolist())) - Fraction(whole, array.runs)
        yield factors, taken / (array.runs * prod(count - 1 for count in shape))
