"""Columns as partitions of the runs: which are equal, and which refine others.

Equal partitions are found by hashing, so that wide tables need no comparison of all pairs.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from catalog.arrays.types import Ints
from catalog.formats.runs.columns import Column

# Unrelated columns nearly always disagree within this many runs; each later batch is twice as long.
_FIRST_BATCH = 32


def leaders(levels: Ints) -> Ints:
    """For each run, the first run with the same level. Equal partitions give equal results.

    >>> leaders(np.array([1, 0, 1, 2, 0])).tolist()
    [0, 1, 0, 3, 1]
    """
    _, first, inverse = np.unique(levels, return_index=True, return_inverse=True)
    return first[inverse]


def twin_groups(columns: Iterable[Column]) -> list[list[Column]]:
    """The columns, gathered with those that are the same but for the names of their levels."""
    groups: dict[bytes, list[Column]] = {}
    for column in columns:
        groups.setdefault(leaders(column.levels).tobytes(), []).append(column)
    return list(groups.values())


def combinations(columns: Sequence[Column]) -> int:
    """How many different runs these columns have."""
    return len({row.tobytes() for row in np.column_stack([column.levels for column in columns])})


class Dependencies:
    """Which of some columns are functions of which."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        # 16 bits hold any level, since a column has no more of them than the limit on runs.
        self.levels = np.column_stack([column.levels.astype(np.int16) for column in columns])
        self.sizes = np.array([len(column.counts) for column in columns])

    def fixed_by(self, column: Column) -> list[Column]:
        """The columns of fewer levels that are constant wherever this one is."""
        first = leaders(column.levels)
        later = np.flatnonzero(first != np.arange(len(first)))
        alive = np.flatnonzero(self.sizes < len(column.counts))
        start, length = 0, _FIRST_BATCH
        while len(alive) and start < len(later):
            runs = later[start : start + length]
            same = self.levels[np.ix_(runs, alive)] == self.levels[np.ix_(first[runs], alive)]
            alive, start, length = alive[same.all(axis=0)], start + length, 2 * length
        return [self.columns[at] for at in alive.tolist()]
