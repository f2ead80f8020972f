"""A factor whose values were written down as they were measured, and not as they were planned."""

from collections.abc import Sequence

import numpy as np

from catalog.formats.account import some_of
from catalog.formats.runs.columns import Column
from catalog.formats.values import amounts
from catalog.runtime.errors import BadInput

_LEVEL_COUNTS = (2, 3, 4)
# The least gap between two levels must be this many times the scatter within any one.
_GAP_TO_SCATTER = 2


def refuse_measured_settings(column: Column, factors: Sequence[Column]) -> None:
    """Refuse a column whose numbers gather at a few levels that are orthogonal to all the factors.

    Setting it aside would give a verdict on a design with one factor too few. A response gathers
    only by the levels of other factors, so it is not orthogonal to them.
    """
    values = amounts(column.values) if column.given_name else None
    if not values or not all(factor.is_complete for factor in factors):
        return
    numbers = np.array(values, dtype=float)[column.levels]
    order = np.argsort(numbers, kind="stable")
    for count in _LEVEL_COUNTS:
        if len(numbers) % count or len(numbers) < 3 * count:
            continue
        groups = numbers[order].reshape(count, -1)
        gap, scatter = (groups[1:, 0] - groups[:-1, -1]).min(), np.ptp(groups, axis=1).max()
        cells = [str(level) for level in np.argsort(order) // groups.shape[1]]
        planned = Column(column.place, column.name, cells)
        if gap > _GAP_TO_SCATTER * scatter and all(map(planned.is_proportional_to, factors)):
            middles = some_of([f"{middle:.3g}" for middle in np.median(groups, axis=1)])
            raise BadInput(
                f"{column.title} looks like a factor whose values were measured, near {middles}: "
                "write the planned values there, or name the factors with --columns"
            )
