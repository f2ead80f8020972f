"""Ragged lists as the rectangular tables that kernels take."""

from collections.abc import Sequence

import numpy as np

from catalog.arrays.models import Model
from catalog.arrays.types import Ints


def padded(lists: Sequence[Sequence[int]]) -> Ints:
    """A row for each list, ended by at least one -1.

    >>> padded([[4, 5], []]).tolist()
    [[4, 5, -1], [-1, -1, -1]]
    """
    table = np.full((len(lists), 1 + max(map(len, lists), default=0)), -1, dtype=np.int64)
    for row, own in zip(table, lists, strict=True):
        row[: len(own)] = own
    return table


def forbidden_tables(model: Model) -> tuple[Ints, Ints]:
    """The (factor, level) pairs of each combination, and the combinations of each factor."""
    sides = [padded([[pair[side] for pair in own] for own in model.forbidden]) for side in (0, 1)]
    holding: list[list[int]] = [[] for _ in model.levels]
    for place, combination in enumerate(model.forbidden):
        for factor, _ in combination:
            holding[factor].append(place)
    return np.ascontiguousarray(np.stack(sides, axis=2)), padded(holding)
