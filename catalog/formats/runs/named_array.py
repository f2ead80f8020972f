"""What reading a table of runs gives: an array, with all that the file says about its runs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from catalog.arrays.array import Array
from catalog.arrays.types import Ints
from catalog.formats.values import level_key


class CentrePoint(NamedTuple):
    """A run at the centre of a two-level design, which is no part of the array."""

    row: int
    """Its row in the file, from 1."""
    values: list[str]
    """Its setting of each factor, as typed."""
    block: int | None
    """Its block, counted as `NamedArray.blocks` counts; None if that is None."""
    whole_plot: int | None = None
    """Likewise its whole plot, if a column gives that."""


class GroupColumns(NamedTuple):
    """The names of the columns that give each run's block and whole plot; empty where none does."""

    block: str = ""
    whole_plot: str = ""


class NamedArray(NamedTuple):
    """An array with its factors' names and level values, as its file has them."""

    array: Array
    names: list[str]
    values: list[list[str]]
    """Each factor's level values as text. Amounts go from low to high."""
    ignored: list[str]
    """The names of the columns that are set aside."""
    notes: list[str]
    blocks: Ints | None = None
    """Each run's block from 0, if a block column with two or more values was set aside."""
    last_run: int = 0
    """The highest run number or the number of rows, with centre points; 0 if not from a table."""
    unanswered: Sequence[int] = ()
    """The rows that have no response, with centre points, if there is a column for one."""
    rows: Sequence[int] = ()
    """Each run's row in the file or the data frame, from 1; empty for other programs' formats."""
    whole_plots: Ints | None = None
    """Each run's whole plot from 0, if a column that numbers them was set aside."""
    centre_points: Sequence[CentrePoint] = ()
    responses: Sequence[str] = ()
    """The names of the columns that hold responses, or are left empty for them."""
    separator: str | None = None
    """What parts the cells, if they come from a text file."""
    last_block: int = 0
    """The highest block number or the number of blocks, also 1; 0 without a block column."""
    last_plot: int = 0
    """Likewise of the whole plots, with those that hold only centre points."""
    warning: str | None = None
    """Set when the array is only a remnant of what looks like data. It is also the first note."""
    listed_values: Mapping[str, Sequence[str]] = {}
    """For a design or a sheet of this program: each factor's values in the order typed."""
    run_numbers: Mapping[int, str] | None = None
    """For each of the `rows`, its run's number as a column has it, or else counted from 1."""
    is_own_sheet: bool = False
    """Whether this program wrote the sheet."""
    earlier_runs: int = 0
    """How many runs the numbers of such a sheet pass over, as when `augment` wrote it."""
    dropped: Mapping[str, Sequence[str]] = {}
    """The values of each column that looks like a factor, and that the user did not choose."""
    scores: Sequence[str] = ()
    """The names of the last factors, if they may well be results with few values."""
    has_rows_of_one_run: bool = False
    """Whether rows share their run's number, as when several parts of one run are measured."""
    to_make_numbers: str = ""
    """What to do about the first response, if it is text."""
    group_columns: GroupColumns = GroupColumns()

    @property
    def centre_runs(self) -> tuple[tuple[float, ...], ...]:
        """The centre points in levels, where 0.5 lies midway between the levels 0 and 1."""
        return tuple(tuple(map(_level, self.values, own.values)) for own in self.centre_points)


def _level(values: list[str], text: str) -> float:
    keys = list(map(level_key, values))
    if level_key(text) in keys:
        return keys.index(level_key(text))
    # Beside a slip a factor has three levels, and the centre point has none of them.
    below = sum(key < level_key(text) for key in keys)
    return min(max(below, 1), len(values) - 1) - 0.5
