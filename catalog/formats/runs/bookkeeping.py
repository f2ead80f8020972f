"""What the columns beside the factors tell: blocks, whole plots and run numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.arrays.types import Ints
from catalog.formats import vocabulary as names
from catalog.formats.runs.column_roles import Roles
from catalog.formats.runs.columns import Column
from catalog.formats.values import whole_number


class Groups(NamedTuple):
    """Each row's block or whole plot from 0, if there are two or more; and the last one's number."""

    of_row: Ints | None
    last: int
    name: str = ""  # of the column, if that alone tells the groups apart


def blocks(aside: Sequence[Column], is_run: NDArray[np.bool_]) -> Groups:
    """The blocks that a column gives. Those with only centre points are counted last."""
    found = Groups(None, 0)
    named = [_with_first_block(column) for column in aside if column.is_named(names.BLOCKS)]
    for column in _filled_down(named):
        numbers = [whole_number(value) or 0 for value in column.values]
        found = Groups(None, max(len(numbers), *numbers))
        if len(np.unique(column.levels[is_run])) > 1:
            return found._replace(
                of_row=with_runs_first(column.levels, is_run), name=column.given_name
            )
    return found


def _lacks_first_block(column: Column) -> bool:
    """Whether a column is empty down to block 2, as when the sheet of added runs has been put below
    one that had no blocks."""
    return not column.cells[0] and whole_number(next(iter(column.typed), "")) == 2


def _with_first_block(column: Column) -> Column:
    if not _lacks_first_block(column):
        return column
    return Column(column.place, column.name, ["1", *column.cells[1:]])


def notes_on_blocks(aside: Sequence[Column]) -> list[str]:
    notes = []
    for column in (own for own in aside if own.is_named(names.BLOCKS)):
        if _lacks_first_block(column):
            reading = ", above block 2, are read as block 1"
        elif column.cells[0] and len(column.counts) > 1 and not all(column.cells):
            reading = " are read as the block above them"
        else:
            continue
        notes.append(
            f"The rows in which {column.name!r} is empty{reading}. Write that in before the "
            "analysis, which would leave them out."
        )
    return notes


def notes_on_replicates(aside: Sequence[Column]) -> list[str]:
    """In a field trial each replicate is a block, which the analysis should allow for."""
    if any(column.is_named(names.BLOCKS) for column in aside):
        return []
    return [
        f"If each {column.name!r} was a block, such as a day or a strip of land, name that column "
        "block: the formula then allows for differences between them."
        for column in aside
        if column.is_named(names.REPLICATES) and len(column.counts) > 1
    ]


def has_rows_of_one_run(aside: Sequence[Column], factors: Sequence[Column]) -> bool:
    """Whether most rows have the run number and the settings of a row next to them."""
    orders = [own for own in aside if own.is_named(names.ORDER) or own.is_named(names.SERIAL)]
    if not orders or not all(own.is_complete for own in orders):
        return False
    rows = np.column_stack([own.levels for own in (*orders, *factors)])
    return 2 * int((rows[1:] == rows[:-1]).all(axis=1).sum()) >= len(rows)


def whole_plots(
    roles: Roles, every: Sequence[Column], row_blocks: Ints | None, is_run: NDArray[np.bool_]
) -> Groups:
    """The whole plots that a column gives. Those with only centre points are counted last.

    Plots may be numbered anew in each block or replicate.
    """
    aside = [every[column.place] for column in roles.aside]
    named = [column for column in aside if column.is_named(names.WHOLE_PLOTS)]
    plots = _filled_down([every[roles.plots.place]] if roles.plots else named)
    if not plots or len(np.unique(plots[0].levels[is_run])) < 2:
        return Groups(None, 0)
    replicates = _filled_down([column for column in aside if column.is_named(names.REPLICATES)])
    groups = [column.levels for column in replicates]
    if row_blocks is not None:
        groups.append(row_blocks)
    # A plot whose runs stand together is one plot, even if it holds several replicates.
    is_numbered_anew = np.count_nonzero(np.diff(plots[0].levels)) >= len(plots[0].counts)
    keys = np.column_stack([*(groups if is_numbered_anew else []), plots[0].levels])
    of_row = with_runs_first(np.unique(keys, axis=0, return_inverse=True)[1].reshape(-1), is_run)
    numbers = [whole_number(value) or 0 for value in plots[0].values]
    count = int(of_row.max()) + 1
    name = plots[0].given_name if count == len(plots[0].counts) else ""
    return Groups(of_row, max(count, *numbers), name)


def with_runs_first(groups: Ints, is_run: NDArray[np.bool_]) -> Ints:
    """The same groups, numbered so that those with only centre points come last."""
    with_runs = np.isin(np.arange(groups.max() + 1), groups[is_run])
    return np.asarray(np.argsort(np.argsort(~with_runs, kind="stable"))[groups])


def _filled_down(columns: Sequence[Column]) -> list[Column]:
    """The columns that give every row a group, once each gap has the value above it."""
    filled = []
    for column in columns:
        cells = list(column.cells)
        for at in range(1, len(cells)):
            cells[at] = cells[at] or cells[at - 1]
        filled.append(Column(column.place, column.name, cells))
    return [column for column in filled if column.is_complete]


def last_run(every: Sequence[Column], factors: Sequence[Column]) -> int:
    """The highest run number; 0 if no column has such numbers."""
    places, highest = {factor.place for factor in factors}, 0
    first = min(places)
    for column in every:
        named = column.is_named(names.ORDER) or column.is_named(names.TRIAL)
        if column.place in places or not (named or column.place < first):
            continue
        numbers = [n for n in map(whole_number, column.typed) if n is not None]
        is_serial = len(numbers) == len(column.cells) and (
            column.is_named(names.SERIAL) or max(numbers) - min(numbers) < len(numbers)
        )
        if named or is_serial:
            highest = max([highest, *numbers])
    return highest


def run_numbers(aside: Sequence[Column], rows: int) -> Sequence[str]:
    """Each row's number, from a column that is named for that; else from 1.

    Of several such columns, one that counts down the rows is the one that people go by.
    """
    named = [own for own in aside if own.is_named(names.ORDER) or own.is_named(names.SERIAL)]
    distinct = [own.cells for own in named if len(own.typed) == len(own.cells) == rows]
    counting = [str(row + 1) for row in range(rows)]
    return distinct[0] if distinct and counting not in map(list, distinct) else counting


def earlier_runs(own_sheet: Sequence[Column]) -> int:
    """How many runs come before a sheet of this program, by both of its columns of numbers.

    A single one is more likely a row that was deleted.
    """
    firsts = {min((whole_number(cell) or 1) for cell in own.cells) for own in own_sheet[:2]}
    return min(firsts) - 1 if len(firsts) == 1 and min(firsts) > 2 else 0
