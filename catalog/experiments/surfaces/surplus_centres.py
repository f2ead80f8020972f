"""Setting apart the centre points that a user has added to an orthogonal array of amounts."""

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.models import Model
from catalog.arrays.standard_designs import (
    at_centre,
    has_proportional_frequencies,
    is_orthogonal,
)
from catalog.arrays.types import Ints
from catalog.formats.runs.bookkeeping import with_runs_first
from catalog.formats.runs.named_array import CentrePoint, NamedArray
from catalog.reports.phrases import Naming, listed

# A middle value may be typed rounded, by this share of the range.
_MIDWAY = 0.05


def centres_apart(whole: NamedArray, model: Model) -> NamedArray | None:
    """The runs split into an orthogonal array and centre points; None if they are no such thing.

    The file's reader does this for two-level designs. Here the array may have a run at the centre
    itself, so only the surplus centre runs are set apart.
    """
    rows = whole.array.rows
    centres = np.flatnonzero(at_centre(model, rows))
    if not len(centres) or whole.array.factors < 2:
        return None
    counts = np.bincount(rows[:, model.curved[0]])
    if len(model.curved) == 1 and (len(model.ordered) > 1 or np.ptp(counts) == 0):
        return None  # the middle level of one factor among others is no centre
    surplus = int(counts[len(counts) // 2] - counts[0])
    if surplus > 0 and surplus % counts[0] == 0 and has_proportional_frequencies(whole.array):
        return None  # a level that stands for two columns' levels
    for count in (surplus, len(centres)):
        if 0 < count <= len(centres) and len(rows) - count > 2:
            apart = _without(whole, _most_crowded(whole, centres, count))
            if apart and (is_orthogonal(apart.array) or _midpoints(whole, apart) > 1):
                return apart
    return None


def notes_on_middles(whole: NamedArray, apart: NamedArray, model: Model) -> list[str]:
    """A note if the runs that are set apart do not lie midway, as confirmation runs do not."""
    uneven = [
        f"{whole.names[f]} {whole.values[f][1]}"
        for f in model.curved
        if (whole.array.levels[f], apart.array.levels[f]) == (3, 2)
        and abs(model.positions[f][1] - 0.5) > _MIDWAY
    ]
    if not uneven:
        return []
    return [
        f"The runs with {listed(uneven)} are counted as centre points, though that is not midway. "
        "The other runs' estimates are not affected."
    ]


def _midpoints(whole: NamedArray, apart: NamedArray) -> int:
    """How many factors have their middle value in the centre points alone."""
    return int(np.count_nonzero(np.subtract(whole.array.levels, apart.array.levels)))


def _most_crowded(whole: NamedArray, centres: Ints, count: int) -> list[int]:
    """Choose `count` of the centre runs to set apart. Each choice is the run that shares the most
    pairs of levels with the remaining runs.
    """
    rows = whole.array.rows
    if whole.blocks is not None:
        rows = np.column_stack([rows, whole.blocks])
    agreements = (rows[centres, None] == rows).sum(axis=2)
    pairs = agreements * (agreements + 1) // 2
    crowding, taken = pairs.sum(axis=1), []
    for _ in range(count):
        place = int(crowding.argmax())
        taken.append(int(centres[place]))
        crowding -= pairs[:, centres[place]]
        crowding[place] = -1
    return sorted(taken)


def _without(whole: NamedArray, centres: list[int]) -> NamedArray | None:
    """The runs with these as centre points, and without the levels that only those have."""
    rows = np.delete(whole.array.rows, centres, axis=0)
    kept = [np.unique(column, return_inverse=True) for column in rows.T]
    if any(len(levels) < 2 for levels, _ in kept):
        return None
    settings = Naming(whole.names, whole.values).settings(whole.array.rows[centres])
    numbers = list(whole.rows) or list(range(1, whole.array.runs + 1))
    blocks, plots = whole.blocks, whole.whole_plots
    if plots is not None:
        plots = with_runs_first(plots, ~np.isin(np.arange(len(plots)), centres))
    return whole._replace(
        array=Array([len(levels) for levels, _ in kept], np.column_stack([own for _, own in kept])),
        values=[
            [own[level] for level in levels]
            for own, (levels, _) in zip(whole.values, kept, strict=True)
        ],
        blocks=None if blocks is None else np.delete(blocks, centres),
        whole_plots=None if plots is None else np.delete(plots, centres),
        rows=np.delete(numbers, centres).tolist(),
        centre_points=[
            CentrePoint(
                numbers[run],
                values,
                None if blocks is None else int(blocks[run]),
                None if plots is None else int(plots[run]),
            )
            for run, values in zip(centres, settings, strict=True)
        ],
    )
