"""A grid: the cells of a file as text, in rows that know their numbers."""

from collections.abc import Iterable, Sequence
from itertools import compress, count
from typing import NamedTuple

from catalog.formats.limits import (
    MAX_COLUMNS,
    MAX_ROWS,
    check_grid,
    too_many_columns,
    too_many_rows,
)
from catalog.runtime.errors import BadInput


class Line(NamedTuple):
    """A row that is not empty, and its number in the file, from 1."""

    number: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def is_wide(self) -> bool:
        """Whether the row has more than the one cell of a title."""
        return self.filled > 1

    @property
    def first(self) -> str:
        """The first cell that is not empty."""
        return next(filter(None, self.cells), "")


class Sheet(NamedTuple):
    """The rows of a text file, which has no title, or of one sheet of a workbook."""

    title: str | None
    lines: list[Line]


class Grid(NamedTuple):
    """All the cells of a file, and what had to be assumed to get them."""

    sheets: list[Sheet]
    separator: str | None = None
    notes: Sequence[str] = ()


def gathered(rows: Iterable[Line], max_rows: int = MAX_ROWS) -> list[Line]:
    """The rows that are not empty, without the empty columns to their right.

    Limits are checked row by row, so that a huge file is refused before it is all read.
    """
    lines, first, stop = [], MAX_COLUMNS**2, 0
    for line in rows:
        if not any(line.cells):
            continue
        used = used_columns([line])
        first, stop = min(first, used.start), max(stop, used.stop)
        # Spreadsheets can write thousands of empty cells after the last value of every row.
        lines.append(Line(line.number, line.cells[: max(stop, MAX_COLUMNS)]))
        if stop - first > MAX_COLUMNS:
            raise BadInput(too_many_columns("it"))
        check_grid(len(lines), stop)
        if len(lines) > max_rows:
            raise BadInput(too_many_rows("it", max_rows))
    return [Line(line.number, line.cells[:stop]) for line in lines]


def used_columns(lines: list[Line]) -> range:
    """From the first column with a value to the last."""
    first = min(next(compress(count(), cells)) for _, cells in lines)
    stop = max(len(cells) - next(compress(count(), reversed(cells))) for _, cells in lines)
    return range(first, stop)


def tidy(lines: list[Line]) -> list[Line]:
    """The rows without the empty columns on either side of them."""
    used = used_columns(lines)
    return [Line(line.number, line.cells[used.start : used.stop]) for line in lines]
