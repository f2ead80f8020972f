"""Small difference matrices that no formula here gives, found by backtracking."""

from functools import cache

import numpy as np

from catalog.arrays.types import Ints
from catalog.constructions.fields import group_sums

# For rows and group order: the columns, and the work of finding them if that is not cheap.
SEARCHED_MATRICES = {(12, 3): (12, 0.0), (12, 4): (12, 0.0), (12, 6): (6, 0.15)}


@cache
def searched_matrix(rows: int, order: int) -> Ints:
    zeros = np.zeros((rows, 1), dtype=np.int64)
    return completed(zeros, order, SEARCHED_MATRICES[rows, order][0])


def completed(start: Ints, order: int, columns: int) -> Ints:
    """A difference matrix whose first column is zero, widened to `columns` if it can be.

    New columns start with 0 and are balanced, and are chosen so that their differences are too.
    """
    add, rows = group_sums(order), len(start)
    # A value counts in a digit of its own, so one sum shows whether a column is balanced.
    digits = 16 ** np.arange(order, dtype=np.int32)
    differences, balanced = digits[add[add.argmin(axis=1)]], rows // order * digits.sum()

    def fitting(candidates: Ints, column: Ints) -> Ints:
        totals = sum(differences[column[row]].take(candidates[:, row]) for row in range(rows))
        return np.asarray(candidates[totals == balanced])

    def extend(chosen: list[Ints], candidates: Ints) -> list[Ints] | None:
        if len(chosen) == columns:
            return chosen
        for at in range(len(candidates) + len(chosen) + 1 - columns):
            later = fitting(candidates[at + 1 :], candidates[at])
            if found := extend([*chosen, candidates[at]], later):
                return found
        return None

    every = _balanced_columns(rows, order)
    for column in start.T[1:]:
        every = fitting(every, column)
    return np.array(extend(list(start.T), every) or start.T, dtype=np.int64).T


def _balanced_columns(rows: int, order: int) -> Ints:
    """All that start with 0. While they grow, each is one number, with its counts in another."""
    packed, counts = np.zeros(1, dtype=np.int64), np.ones(1, dtype=np.int32)
    for row in range(1, rows):
        is_open = [counts >> 4 * value & 15 < rows // order for value in range(order)]
        packed = np.concatenate([packed[own] + (v << 4 * row) for v, own in enumerate(is_open)])
        counts = np.concatenate([counts[own] + (1 << 4 * v) for v, own in enumerate(is_open)])
    return np.array([(packed >> 4 * row).astype(np.int8) & 15 for row in range(rows)]).T
