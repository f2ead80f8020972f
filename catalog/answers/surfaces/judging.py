"""Judging runs as a response-surface design: which standard design they are, and which polynomial
models they can fit.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from catalog.answers.evidence import (
    BoxBehnken,
    Composite,
    Definitive,
    Estimability,
    StandardDesign,
)
from catalog.answers.request import MAX_PARAMETERS
from catalog.arrays import standard_designs
from catalog.arrays.models import Model
from catalog.arrays.types import Ints

# Values that are typed to three digits or so agree to within this share.
_ROUNDING = 0.02
# With an eigenvalue of X'X/n below this, some estimate is a hundred times less precise than it could be.
_BARELY = 1e-4


def full_quadratic(model: Model) -> Model:
    """The model with the squares, and the products of all ordered and all two-level factors."""
    linear = [f for f, count in enumerate(model.levels) if count == 2 or f in model.ordered]
    pairs = tuple(sorted({*model.interactions, *combinations(linear, 2)}))
    return replace(model, interactions=pairs, quadratic=True, has_squares=True)


def missing_runs(model: Model, rows: Ints, blocks: Ints | None) -> int:
    """The fewest further runs, in these blocks, that could make the model estimable."""
    model, rows = _beside_blocks(model, rows, blocks)
    return model.missing_rank(rows)


def estimability(model: Model, rows: Ints, blocks: Ints | None) -> Estimability:
    """Which models the runs can fit beside their blocks: the linear one, that with squares, and the
    full quadratic. The ordered factors and their positions are those of `model`.
    """
    full = full_quadratic(model)
    with_squares = replace(full, interactions=())
    missing, barely = None, False
    if full.parameters <= MAX_PARAMETERS:
        missing = missing_runs(full, rows, blocks)
        blocked, blocked_rows = _beside_blocks(full, rows, blocks)
        barely = not missing and np.linalg.eigvalsh(blocked.moments(blocked_rows))[0] < _BARELY
    elif full.parameters > len(rows):
        missing = full.parameters - len(rows)
    return Estimability(
        ordered=model.ordered,
        straight=tuple(f for f in model.ordered if model.levels[f] == 2),
        linear=not missing_runs(replace(with_squares, has_squares=False), rows, blocks),
        squares=not missing_runs(with_squares, rows, blocks),
        quadratic=missing == 0,
        parameters=full.parameters,
        missing=missing,
        barely=bool(barely),
    )


def _beside_blocks(model: Model, rows: Ints, blocks: Ints | None) -> tuple[Model, Ints]:
    if blocks is None:
        return model, rows
    numbers, blocks = np.unique(blocks, return_inverse=True)
    return model.with_blocks(len(numbers)), np.column_stack([rows, blocks])


def standard_design(model: Model, rows: Ints) -> StandardDesign | None:
    """The standard design that these runs are in the curved factors of a quadratic model, if any."""
    if not model.curved:
        return None
    centre_runs = int(standard_designs.at_centre(model, rows).sum())
    if standard_designs.is_definitive(model, rows):
        return _definitive(model, rows, centre_runs)
    if cube := standard_designs.composite_cube(model, rows):
        axial = _axial_distance(model, cube)
        return Composite(centre_runs, cube.runs, cube.strength, len(model.curved), axial)
    return BoxBehnken(centre_runs) if standard_designs.is_box_behnken(model, rows) else None


def _definitive(model: Model, rows: Ints, centre_runs: int) -> Definitive | None:
    linear = replace(model, interactions=(), has_squares=False)
    if linear.missing_rank(rows):
        return None
    correlations = np.corrcoef(linear.contrasts(rows)[:, 1:].T) - np.eye(len(model.levels))
    is_clear = all(abs(model.linear_contrast(f)[1]) < _ROUNDING for f in model.curved)
    return Definitive(centre_runs, round(float(abs(correlations).max()), 3), is_clear)


def _axial_distance(model: Model, cube: standard_designs.Cube) -> float | None:
    distances = []
    for factor, corner, axial in zip(model.curved, cube.corner, cube.axial, strict=True):
        own, middle = model.linear_contrast(factor), model.levels[factor] // 2
        width = own[middle + corner] - own[middle - corner]
        distances.append(float((own[middle + axial] - own[middle - axial]) / width))
    is_shared = max(distances) - min(distances) <= _ROUNDING * max(distances)
    return round(float(np.mean(distances)), 3) if is_shared else None
