"""Recognising central composite, Box-Behnken and definitive screening designs, whatever the order
of their runs.

Only the ranks of the levels count here. A run's *steps* say how far each factor is from its middle
level: -2 to 2 for five levels, and ±1 for two. A *curved* factor is an ordered one with three or
more levels.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.models import Factors, Model, is_balanced, margin_counts
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.types import Floats, Ints


class Cube(NamedTuple):
    """The two-level part of a central composite design."""

    runs: int
    strength: int
    corner: Ints  # each factor's steps in the cube
    axial: Ints  # and in its axial runs


def steps_of(model: Model, rows: Ints, factors: Factors) -> Ints:
    counts = np.take(model.levels, factors)
    own = rows[:, list(factors)]
    return np.asarray(np.where(counts == 2, 2 * own - 1, own - counts // 2))


def at_centre(model: Model, rows: Ints | Floats) -> np.ndarray:
    """Which runs have every factor that has three or more ordered levels at its middle one."""
    counts = np.take(model.levels, model.curved)
    return np.asarray((2 * rows[:, list(model.curved)] == counts - 1).all(axis=1))


def composite_cube(model: Model, rows: Ints) -> Cube | None:
    """The cube, if the runs are an orthogonal cube, all the axial runs, and any centre runs."""
    if len(model.curved) < 2 or not {model.levels[f] for f in model.curved} <= {3, 5}:
        return None
    cubes = [_cube(steps) for steps in _at_each_setting(model, rows)]
    return cubes[0] if all(cubes) else None


def _at_each_setting(model: Model, rows: Ints) -> list[Ints]:
    """The curved factors' steps, as one array for each setting of the other factors.

    A composite or Box-Behnken design has no columns for those others, so it is repeated in full at
    each of their settings.
    """
    others = np.delete(rows, model.curved, axis=1)
    settings = (
        np.unique(others, axis=0, return_inverse=True)[1].ravel() if others.size else 0 * rows[:, 0]
    )
    steps = steps_of(model, rows, model.curved)
    return [steps[settings == own] for own in range(settings.max() + 1)]


def _cube(steps: Ints) -> Cube | None:
    moved = np.count_nonzero(steps, axis=1)
    cube, axial = steps[moved == steps.shape[1]], steps[moved == 1]
    if not len(cube) or not len(axial) or len(cube) + len(axial) < np.count_nonzero(moved):
        return None
    corner, reach = abs(cube[0]), abs(axial).max(axis=0)
    has_both_ends = (axial.max(axis=0) == -axial.min(axis=0)).all() and reach.all()
    if (abs(cube) != corner).any() or not has_both_ends or ((abs(axial) % reach) > 0).any():
        return None
    # Any runs that cover a grid of 3 × 3 have a cube and axial runs, so these must be repeated alike.
    is_a_grid = steps.shape[1] == 2 and (corner == reach).all()
    if is_a_grid and np.ptp(np.unique(axial, axis=0, return_counts=True)[1]):
        return None
    strength = _strength(cube)
    return Cube(len(cube), strength, corner, reach) if strength >= 2 else None


def is_box_behnken(model: Model, rows: Ints) -> bool:
    """Whether the runs are two-level factorials in equally large sets of the factors, with the
    others at their middle, such that every two factors share a set (Box and Behnken, 1960)."""
    if len(model.curved) < 3 or any(model.levels[f] != 3 for f in model.curved):
        return False
    return all(map(_is_box_behnken, _at_each_setting(model, rows)))


def _is_box_behnken(steps: Ints) -> bool:
    steps = steps[steps.any(axis=1)]
    if not len(steps):
        return False
    sets, which = np.unique(steps != 0, axis=0, return_inverse=True)
    size = int(sets[0].sum())
    if not 2 <= size < steps.shape[1] or (sets.sum(axis=1) != size).any():
        return False
    parts = (steps[which.ravel() == at][:, own] for at, own in enumerate(sets))
    return bool((sets.T @ sets).all()) and all(_strength(part) >= min(size, 4) for part in parts)


def is_definitive(model: Model, rows: Ints) -> bool:
    """Whether the runs are mirror images in pairs, where each three-level factor is at its middle
    in one pair alone and in the centre runs (Jones and Nachtsheim, 2011)."""
    factors = tuple(range(len(model.levels)))
    is_fit = [s == 2 or (s == 3 and f in model.curved) for f, s in enumerate(model.levels)]
    if len(factors) < 3 or not model.curved or not all(is_fit):
        return False
    steps = steps_of(model, rows, factors)
    # Further centre runs need not come in pairs.
    paired = steps[~at_centre(model, rows)] if model.curved[1:] else steps
    if sorted(paired.tolist()) != sorted((-paired).tolist()):
        return False
    zeros = np.unique(steps, axis=0)[:, list(model.curved)] == 0
    is_centre = zeros.all(axis=1)
    others = zeros[~is_centre]
    if len(model.curved) == 1:
        return _is_from_a_conference_matrix(steps, model.curved[0])
    is_one_pair_each = (others.sum(axis=1) <= 1).all() and (others.sum(axis=0) == 2).all()
    if not (is_one_pair_each and is_centre.any() and len(others) >= 2 * len(factors)):
        return False
    # The first such designs came from a search, and are not all orthogonal. They have no spare runs.
    products = steps[:, list(model.curved)].T @ steps[:, list(model.curved)]
    return len(others) == 2 * len(factors) or np.count_nonzero(products) == len(products)


def _is_from_a_conference_matrix(steps: Ints, curved: int) -> bool:
    """Whether mirrored runs with one three-level factor have the size and the near orthogonality of
    a definitive screening design. Mirror images alone are no sign of one: few runs have them by chance.
    """
    is_middle = steps[:, curved] == 0
    if is_middle.all():
        return False
    copies = np.gcd.reduce(np.unique(steps[~is_middle], axis=0, return_counts=True)[1])
    # The factor is at its middle in its own pair of runs, and in a pair of centre runs.
    order = int((~is_middle).sum()) // (2 * copies) + 1
    if order % 2 or order < steps.shape[1] or is_middle.sum() < 4 * copies:
        return False
    # Outside its own row, each column is orthogonal to this factor's; the sign in that row gives ±1.
    with_curved = np.delete(steps[:, curved] @ steps, curved)
    return bool((abs(with_curved) == 2 * copies).all())


def has_a_name(model: Model, rows: Ints) -> bool:
    """Whether the runs are an orthogonal array, a composite or a definitive screening design."""
    if composite_cube(model, rows) or is_definitive(model, rows):
        return True
    return is_orthogonal(Array(model.levels, rows))


def is_orthogonal(array: Array) -> bool:
    return is_each_balanced(array) and not any(gwlp(array)[:2])


def is_each_balanced(array: Array) -> bool:
    return all(is_balanced(array.levels, array.rows, [f]) for f in range(array.factors))


def has_proportional_frequencies(array: Array) -> bool:
    """Whether each two factors' levels meet as often as their own frequencies imply, which is when
    the main effects are orthogonal (Addelman, 1962)."""
    for pair in combinations(range(array.factors), 2):
        table = margin_counts(array.levels, array.rows, pair)
        if (table * array.runs != np.outer(table.sum(axis=1), table.sum(axis=0))).any():
            return False
    return array.factors > 1


def _strength(steps: Ints) -> int:
    """The strength of runs in which no factor is at its middle."""
    return leading_zeros(gwlp(Array((2,) * steps.shape[1], steps > 0)))
