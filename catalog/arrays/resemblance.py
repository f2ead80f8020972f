"""Telling runs that were a standard design for curvature, until one was lost or mistyped.

A lost or wrong run may take a level away or add one, so a factor's *middle* here is its median in
the runs. A run has *moved* in the curved factors in which it is off the middle.
"""

import numpy as np

from catalog.arrays.models import Model
from catalog.arrays.types import Ints

# Fewer runs than this fall into a pattern by chance.
_FEWEST_MIRRORED, _FEWEST_AXIAL = 8, 3


def sides(model: Model, rows: Ints) -> Ints:
    """Runs × curved factors: −1 below the middle, 0 at it, and 1 above."""
    curved = rows[:, list(model.curved)]
    return np.asarray(np.sign(curved - np.sort(curved, axis=0)[len(rows) // 2]))


def resembles_composite(model: Model, rows: Ints) -> bool:
    """Whether all runs but one are corners, axial runs or centre runs, and at most one axial run
    lacks its opposite. Some factors may have been held at their middles in the axial runs.
    """
    signs, factors = sides(model, rows), len(model.curved)
    # Any runs on a grid of 3 × 3 would pass.
    if factors < 2 or (factors == 2 and min(model.levels[f] for f in model.curved) < 4):
        return False
    moved = np.count_nonzero(signs, axis=1)
    axial, corners = signs[moved == 1], signs[moved == factors]
    others = int(np.count_nonzero(moved)) - len(axial) - len(corners)
    has_parts = len(axial) >= _FEWEST_AXIAL and len(corners) >= factors and 0 in moved
    values = [len(np.unique(rows[moved == factors, f])) for f in model.curved]
    is_cube = sum(values) <= 2 * factors + 1
    return has_parts and is_cube and others <= 1 and unpaired(axial) <= 1


def holds_a_wide_composite(model: Model, rows: Ints) -> bool:
    """Whether some of the runs are a cube, and axial runs outside it for every curved factor.

    The factors then have five levels, of which the cube has the second and the fourth.
    """
    factors = len(model.curved)
    if factors < 2 or any(model.levels[f] != 5 for f in model.curved):
        return False
    steps = rows[:, list(model.curved)] - 2
    axial = steps[np.count_nonzero(steps, axis=1) == 1]
    has_star = all((axial == end).any(axis=0).all() for end in (-2, 2))
    return has_star and int((np.abs(steps) == 1).all(axis=1).sum()) > factors


def axial_factors(model: Model, rows: Ints) -> list[int]:
    """The factors in which some run has moved alone."""
    signs = sides(model, rows)
    has_moved = signs[np.count_nonzero(signs, axis=1) == 1].any(axis=0)
    return [factor for factor, own in zip(model.curved, has_moved, strict=True) if own]


def resembles_mirrored(model: Model, rows: Ints) -> bool:
    """Whether all runs but one are mirror images in pairs, and move in as many factors as those of
    a Box-Behnken or a definitive screening design do.
    """
    signs, factors = sides(model, rows), len(model.curved)
    signs = signs[signs.any(axis=1)]
    if factors < 3 or len(signs) < _FEWEST_MIRRORED or unpaired(signs) > 1:
        return False
    moved = set(np.count_nonzero(signs, axis=1).tolist())
    has_three_levels = sum(model.levels[f] for f in model.curved) <= 3 * factors + 1
    is_screening = moved == {factors - 1, factors}
    is_box_behnken = len(moved) == 1 and 1 < min(moved) < factors
    return has_three_levels and (is_screening or is_box_behnken)


def unpaired(signs: Ints) -> int:
    """How many different runs lack their mirror image."""
    runs = set(map(tuple, signs.tolist()))
    return len(runs - set(map(tuple, (-signs).tolist())))
