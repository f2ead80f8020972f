"""A family's cone: its equations, its dimension, and some of its small arrays."""

from itertools import combinations
from math import prod

import numpy as np

from catalog.arrays.array import cell_rows, cell_strides
from catalog.arrays.levels import Family, effect_counts
from catalog.arrays.types import Ints


def dimension(family: Family) -> int:
    """The cone's dimension: the number of cells, less that of the coefficients of the counting
    function that must vanish.
    """
    return family.cells - sum(effect_counts(family.levels, family.strength)[1:])


def equations(family: Family) -> Ints:
    """Independent equations for the cone: every contrast of up to t factors sums to zero."""
    rows = cell_rows(family.levels, np.arange(family.cells))
    orders = np.count_nonzero(rows, axis=1)
    terms = rows[(orders >= 1) & (orders <= family.strength)][:, None, :]
    contrasts = np.select(
        [terms == 0, rows == terms, rows == 0], [np.int8(1), np.int8(1), np.int8(-1)], np.int8(0)
    )
    return np.asarray(contrasts.prod(axis=2, dtype=np.int64))


def small_arrays(family: Family, runs: int, most: int, room: int) -> Ints | None:
    """The counting vectors of all the family's arrays of `runs` runs with no count above `most`.

    They are grown cell by cell. The result is None if more than `room` partial vectors had to be
    kept at once.
    """
    margins, quotas = _margins(family, runs)
    later = np.bincount(margins.ravel())
    vectors = np.zeros((1, family.cells), dtype=np.int8)
    lacking = quotas[None].astype(np.int8)
    for cell, own in enumerate(margins):
        later[own] -= 1
        needs = lacking[:, own]
        highest, lowest = needs.min(axis=1), (needs - most * later[own]).max(axis=1)
        counts = np.arange(most + 1, dtype=np.int8)
        kept, count = np.nonzero((lowest[:, None] <= counts) & (counts <= highest[:, None]))
        if len(kept) > room:
            return None
        vectors, lacking = vectors[kept], lacking[kept]
        vectors[:, cell] = count
        lacking[:, own] -= counts[count][:, None]
    return vectors


def _margins(family: Family, runs: int) -> tuple[Ints, Ints]:
    """The margins of t factors that each cell lies in, and how many runs each margin has."""
    rows = cell_rows(family.levels, np.arange(family.cells))
    margins = []
    quotas: list[int] = []
    for factors in combinations(range(len(family.levels)), family.strength):
        levels = tuple(family.levels[f] for f in factors)
        margins.append(len(quotas) + rows[:, factors] @ cell_strides(levels))
        quotas += [runs // prod(levels)] * prod(levels)
    return np.array(margins).T, np.array(quotas)
