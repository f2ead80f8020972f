"""Exchanging whole runs (after Mitchell, 1974), for regions that fall into islands.

Where a factor exists in one mode only, no change of one entry leads from one mode to the other. So
coordinate exchange alone would keep the number of runs that each mode has at its start.
"""

import numpy as np

from catalog.arrays.models import Model
from catalog.arrays.types import Floats, Ints

# It keeps X'X regular while the runs cannot estimate the model.
_RIDGE = 1e-3


def jumped(model: Model, fixed: Ints, rows: Ints, candidates: Ints, steps: int) -> Ints:
    """The rows after `steps` exchanges of a whole run.

    Each adds the candidate whose response is predicted with the highest variance, and drops the run
    with the lowest. Further columns of `rows`, which hold blocks, do not change.
    """
    factors, rows = len(model.levels), rows.copy()
    offered, own = model.contrasts(candidates), model.contrasts(rows[:, :factors])
    whole = np.vstack([model.contrasts(fixed[:, :factors]), own])
    inverse = np.linalg.inv(whole.T @ whole + _RIDGE * np.eye(model.parameters))
    for _ in range(steps):
        added = int(_variances(offered, inverse).argmax())
        inverse = _updated(inverse, offered[added], 1)
        dropped = int(_variances(own, inverse).argmin())
        inverse = _updated(inverse, own[dropped], -1)
        own[dropped], rows[dropped, :factors] = offered[added], candidates[added]
    return rows


def _variances(matrix: Floats, inverse: Floats) -> Floats:
    return np.asarray((matrix @ inverse * matrix).sum(axis=1))


def _updated(inverse: Floats, row: Floats, times: int) -> Floats:
    """The inverse of X'X after a row is added to X (`times` = 1) or removed (−1), by Sherman and
    Morrison's formula.
    """
    image = inverse @ row
    return np.asarray(inverse - times * np.outer(image, image) / (1 + times * row @ image))
