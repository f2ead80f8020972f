"""The decomposition of a small array by trying all its subsets, which needs no compiled code.

It follows the rule of `decomposition`, and gives the same parts.
"""

from itertools import combinations
from math import comb

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.types import Ints
from catalog.bounds.sizes import possible_runs

MAX_SMALL_RUNS = 16


def split_small(array: Array, strength: int) -> Ints:
    """The number of each run's irreducible part, from 0, for up to MAX_SMALL_RUNS runs."""
    levels = tuple(sorted(array.levels))
    rows = array.with_levels(levels).rows
    # For two runs: the cells of the sets of `strength` factors on which they agree. Over the pairs
    # of n runs that sums to n² for each set if they are balanced, and else to more.
    agreeing = np.zeros((strength + 1, array.runs, array.runs), dtype=np.int64)
    agreeing[0] = 1
    for count, column in zip(levels, rows.T, strict=True):
        agreeing[1:] += np.where(column[:, None] == column, count * agreeing[:-1], 0)
    parts, left = np.zeros(array.runs, dtype=np.int16), np.lexsort(rows.T[::-1])
    for size in possible_runs(levels, strength, array.runs // 2):
        while 2 * size <= len(left):
            subsets = np.array(list(combinations(left, size)))
            sums = agreeing[strength][subsets[:, :, None], subsets[:, None]].sum(axis=(1, 2))
            balanced = subsets[sums == size**2 * comb(array.factors, strength)]
            if not len(balanced):
                break
            left = left[~np.isin(left, balanced[0])]
            parts[left] += 1
    return parts
