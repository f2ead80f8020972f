"""Small difference matrices that no formula here gives, found by backtracking."""

from functools import cache

import numpy as np

from catalog.arrays.types import Ints
from catalog.constructions.fields import group_sums

# For rows and group order: the columns, and the work of finding them if that is not cheap.
SEARCHED_MATRICES = {(12, 3): (12, 0.0), (12, 4): (12, 0.0), (12, 6): (6, 0.15), (15, 3): (8, 0.02)}


@cache
def searched_matrix(rows: int, order: int) -> Ints:
    """A difference matrix with so many rows, over a group of this order.

    Up to the order of its rows, any such matrix starts with the same two columns, so the search
    starts from those.
    """
    second = np.roll(np.arange(rows)[::-1] * order // rows, 1)
    return _completed(np.outer(second, [0, 1]), order, SEARCHED_MATRICES[rows, order][0])


def _completed(start: Ints, order: int, columns: int) -> Ints:
    """Widen a difference matrix, whose first row and column are zero, to `columns` columns by
    backtracking. It is returned as it is if that fails.

    New columns start with 0 and are balanced, and are chosen so that their differences are too.
    """
    add, rows = group_sums(order), len(start)
    # A value counts in a digit of its own, so one sum shows whether a column is balanced.
    digits = 16 ** np.arange(order, dtype=float)
    differences, balanced = digits[add[add.argmin(axis=1)]], rows // order * digits.sum()
    offsets, ones = order * np.arange(rows), np.ones(rows)

    def fitting(candidates: Ints, column: Ints) -> Ints:
        totals = differences[column].take(candidates + offsets) @ ones
        return np.asarray(candidates.compress(totals == balanced, axis=0))

    def extend(chosen: list[Ints], candidates: Ints) -> list[Ints] | None:
        if len(chosen) == columns:
            return chosen
        for at in range(len(candidates) + len(chosen) + 1 - columns):
            later = fitting(candidates[at + 1 :], candidates[at])
            if found := extend([*chosen, candidates[at]], later):
                return found
        return None

    every = _fitting_columns(start, order)
    return np.array(extend(list(start.T), every) or start.T, dtype=np.int64).T


def _fitting_columns(start: Ints, order: int) -> Ints:
    """All columns that start with 0 and whose differences from each given column are balanced.

    They are grown a row at a time. Each is packed into one number, four bits to an entry, and so
    are its counts of each difference from a given column.
    """
    add, rows = group_sums(order), len(start)
    shifts = (4 * add[add.argmin(axis=1)]).astype(np.int32)
    packed, counts = np.zeros(1, dtype=np.int64), np.ones((start.shape[1], 1), dtype=np.int32)
    for row in range(1, rows):
        places = shifts[start[row]].T[:, :, None]
        is_open = [(counts >> place & 15 < rows // order).all(axis=0) for place in places]
        packed = np.concatenate([packed[own] + (v << 4 * row) for v, own in enumerate(is_open)])
        counts = np.hstack(
            [counts.compress(own, 1) + (1 << places[v]) for v, own in enumerate(is_open)]
        )
    return np.array([(packed >> 4 * row).astype(np.int8) & 15 for row in range(rows)]).T
