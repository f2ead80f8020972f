"""Arrays that are their own mirror image, with the levels of their factors reversed.

If all factors are ordered and reversed, such an array has no word of odd degree (Tang and Xu, 2014).
"""

from math import prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.models import Factors, Model
from catalog.arrays.types import Ints


class Mirror(NamedTuple):
    """A symmetry that reverses the levels of these `factors`, and leaves `centres` runs in place."""

    factors: Factors
    centres: int = 0


def mirrors_for(model: Model, runs: int) -> list[Mirror]:
    """Symmetries that an orthogonal array of so many runs may have."""
    levels, every = model.levels, tuple(range(len(model.levels)))
    centres = [] if runs % 2 else [0]
    centre = np.array([levels]) // 2
    if all(count % 2 for count in levels) and not model.breaches(centre).any():
        most = runs // prod(sorted(levels)[-2:])
        centres = [count for count in (runs % 2, runs % 2 + 2) if count <= most]
    # Three factors of two levels that are all reversed must be balanced together.
    halves = [f for f in every if levels[f] == 2]
    can_reverse_all = len(halves) < 3 or runs % 8 == 0
    found = [Mirror(every, count) for count in centres if can_reverse_all]
    # Reversing levels that are only names helps little, so those may stay as they are.
    staying = [f for f in every if levels[f] > 2 and f not in model.ordered]
    staying += [] if can_reverse_all else halves[2:]
    if staying and runs % (2 * prod(sorted(levels[f] for f in staying)[-2:])) == 0:
        found.append(Mirror(tuple(f for f in every if f not in staying)))
    return found


def as_mirrored(array: Array) -> tuple[Mirror, Ints] | None:
    """If the array is its own mirror image in all factors: that symmetry, and one run of each pair."""
    rows = array.rows[np.lexsort(array.rows.T[::-1])]
    images = np.array(array.levels) - 1 - rows
    if (images != rows[::-1]).any():
        return None
    centres = int((images == rows).all(axis=1).sum())
    return Mirror(tuple(range(array.factors)), centres), rows[: (array.runs - centres) // 2]
