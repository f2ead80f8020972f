"""Centre points: runs that are added to a two-level design, and are no part of its array.

In a Box-Behnken or a central composite design the middle value is a level like the others, and
the runs at the centre count.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.arrays.resemblance import unpaired
from catalog.formats import vocabulary as names
from catalog.formats.runs.columns import Column
from catalog.formats.runs.own_sheets import is_own_sheet
from catalog.formats.runs.partitions import leaders
from catalog.formats.values import whole_number

_MIN_OTHER_RUNS = 2
_GROUPS = (names.BLOCK, names.REPLICATE, names.WHOLE_PLOT)
# So many wrong cells leave a two-level design with centre points what it is.
_MOST_SLIPS = 2


class Centres(NamedTuple):
    """Rows that may be centre points, and whether the file says so."""

    rows: NDArray[np.bool_]
    is_marked: bool
    are_last: bool = False  # whether they end the standard order of a sheet of this program

    def stand_apart(self, every: Sequence[Column], factors: Sequence[Column]) -> bool:
        """Whether these rows are centre points outside the array. They are if the other rows, which
        have these `factors`, are a two-level design.
        """
        if self.are_last:
            whole = [every[factor.place] for factor in factors]
            amounts = [column for column in whole if column.middle is not None]
            central = [own for own in amounts if (own.levels[self.rows] == own.middle).all()]
            # Numbers such as machines 1, 2 and 3 may have been planned as names, and are then
            # balanced in the array. The first factor can end the standard order with any level.
            balanced = {own.place for own in factors if own.is_balanced and len(own.counts) > 2}
            are_names = all(own in central or own.place in balanced for own in amounts)
            is_central = central == amounts or (are_names and central != whole[:1])
            return is_central and bool(central) and not _is_mirrored(whole)
        if not self.is_marked:
            centred = sum(len(every[factor.place].counts) == 3 for factor in factors)
            strays = [stray for factor in factors for stray in _beyond_two_levels(factor)]
            is_two_level = set(strays) <= {1} and len(strays) <= _MOST_SLIPS
            return centred > 1 and is_two_level and not self._has_axial_runs(every, factors)
        for factor in factors:
            levels = every[factor.place].levels
            middle = np.unique(levels[self.rows])
            if len(factor.counts) > 2 and len(middle) == 1 and middle[0] in levels[~self.rows]:
                return False
        return bool(factors)

    def _has_axial_runs(self, every: Sequence[Column], factors: Sequence[Column]) -> bool:
        """Whether these rows leave the middle too often for slips. They share it only in factors
        that were held there.
        """
        departures = [len(_departures(every[own.place], own, self.rows)) for own in factors]
        return max(departures) > 1 or sum(departures) > _MOST_SLIPS


def _is_mirrored(factors: Sequence[Column]) -> bool:
    """Whether every run has its mirror image, as in a definitive screening design. There the runs
    with a middle value are a part of the design.
    """
    sides = []
    for factor in factors:
        ends = [level for level in range(len(factor.counts)) if level != factor.middle]
        if len(ends) != 2:
            return False
        sides.append(np.select([factor.levels == end for end in ends], [-1, 1]))
    return not unpaired(np.column_stack(sides))


def _beyond_two_levels(factor: Column) -> list[int]:
    """How often each value occurs, besides the two commonest. All of them, if those are rare too."""
    counts = sorted(factor.counts.values(), reverse=True)
    return counts[2:] if counts[1] > _MOST_SLIPS or not counts[2:] else counts


def _departures(column: Column, factor: Column, is_centre: NDArray[np.bool_]) -> list[int]:
    """The centre points, by their places in the table, that lack the others' middle value.

    `factor` is the column without the centre points. A factor of names has no middle value.
    """
    keys = {at: column.key(column.cells[at]) for at in np.flatnonzero(is_centre).tolist()}
    middles = Counter(key for key in keys.values() if key not in factor.counts)
    if not middles:
        return []
    ((middle, _),) = middles.most_common(1)
    return [at for at, key in keys.items() if key != middle]


def possible_centres(every: Sequence[Column], is_bare: bool) -> list[Centres]:
    """The sets of rows that may be centre points: first those that Minitab's column marks with a 0,
    and then those in which several columns have their middle value.

    In a bare array, a balanced column with three values is taken as a three-level factor.
    """
    found = [
        Centres(np.array([whole_number(cell) == 0 for cell in column.cells]), True)
        for column in every
        if column.is_named(names.CENTRE_MARK)
    ][:1]
    sharing: dict[bytes, list[Column]] = {}
    for column in every:
        is_candidate = len(column.counts) == 3 and column.is_complete and column.is_centred
        if is_candidate and not (is_bare and column.is_balanced):
            sharing.setdefault((column.levels == 1).tobytes(), []).append(column)
    columns = max(sharing.values(), key=len, default=[])
    # Equal three-level columns share their middle too, and are a flaw.
    if len({leaders(column.levels).tobytes() for column in columns}) > 1:
        found.append(Centres(columns[0].levels == 1, False))
    if is_own_sheet(every):
        found += _last_in_standard_order(every)[:1]
    return [c for c in found if c.rows.any() and (~c.rows).sum() >= _MIN_OTHER_RUNS]


def _last_in_standard_order(every: Sequence[Column]) -> list[Centres]:
    """The rows with some factor's middle value, if they all come after the others of their block,
    replicate and whole plot. That is where this program numbers centre points, beside any array.
    """
    order = np.array([whole_number(cell) or 0 for cell in every[0].cells])
    groups = [own.levels for own in every[2:] if own.name in _GROUPS]
    keys = np.column_stack([np.zeros_like(order), *groups])
    group = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    found = []
    for column in every[2:]:
        if column.middle is None or column.name in _GROUPS or not column.is_complete:
            continue
        rows = column.levels == column.middle
        last_other = np.zeros(group.max() + 1, dtype=np.int64)
        np.maximum.at(last_other, group[~rows], order[~rows])
        others = np.delete(np.bincount(column.levels), column.middle)
        # An ordinary level may be last too: in the first factor, or in whole plots of its own.
        is_telling = not others.min() <= rows.sum() <= others.max() + 1
        is_telling = is_telling or (not groups and column is not every[2])
        # Added runs are numbered on after the centre points, which then only stand together.
        is_a_stretch = 1 < rows.sum() == np.ptp(order[rows]) + 1 and 2 * rows.sum() < others.min()
        is_last = (order[rows] > last_other[group[rows]]).all()
        if is_telling and (is_last or (is_a_stretch and column is not every[2])):
            found.append(Centres(rows, False, are_last=True))
    return found


def slips_at_the_centre(
    every: Sequence[Column], factors: Sequence[Column], centres: Centres, rows: Sequence[int]
) -> list[str]:
    """A note on each centre point that differs from the others. `rows` are the file's numbers."""
    notes = []
    for factor in factors:
        column = every[factor.place]
        for at in _departures(column, factor, centres.rows)[:_MOST_SLIPS]:
            notes.append(
                f"Row {rows[at]}, {column.title}: this centre point has {column.cells[at]!r}, "
                "unlike the others. Is it a slip?"
            )
    return notes


def off_centre(every: Sequence[Column], factors: Sequence[Column]) -> list[str]:
    """A note on each two-level factor whose value in the centre points is not its middle."""
    notes = []
    for factor in factors:
        column = every[factor.place]
        has_a_third_number = column.is_numeric and (len(factor.counts), len(column.counts)) == (
            2,
            3,
        )
        if has_a_third_number and not column.is_centred:
            (value,) = (own for own in column.values if column.key(own) not in factor.counts)
            notes.append(
                f"The centre points have {factor.name} {value}, which is not midway between "
                f"{' and '.join(factor.values)}: some of its effect will look like curvature there. "
                "The other runs' estimates are not affected."
            )
    return notes
