"""The account of a reading: what became of every cell that is not empty.

A cell ends as a name, as a value, or passed over for a reason. The notes that a user sees are
written from the account. A cell that no stage has claimed gets a note too, so a reader cannot
lose one in silence.
"""

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.formats.grids.grid import Line, Sheet
from catalog.formats.units import DASHES

_ITEMS_SHOWN = 6
_TEXT_SHOWN = 40


class Fate(Enum):
    NAME = "a name"
    VALUE = "a value"
    PASSED = "passed over"
    DOUBTED = "passed over, though it looks like data"


class Entry(NamedTuple):
    """The fate of the cells in some rows and columns. Rows count from 1, and columns from 0."""

    fate: Fate
    rows: Sequence[int]
    columns: Sequence[int] | None = None
    """None stands for all the columns of the table that is read."""
    note: str = ""
    """What the user is told. Titles, comments and the like need no note."""


class Account:
    """The account of one file. Entries count columns from the left of the table that is read."""

    def __init__(self, sheets: Sequence[Sheet], notes: Iterable[str] = ()) -> None:
        self._ledgers = {sheet.title: _Ledger(sheet.lines) for sheet in sheets}
        self._notes = list(notes)
        self._sheet, self._columns = sheets[0].title, range(self._ledgers[sheets[0].title].width)

    def turn_to(self, sheet: str | None, columns: range) -> None:
        """Let the entries that follow be about the table in these columns of this sheet."""
        self._sheet, self._columns = sheet, columns

    def enter(self, *entries: Entry) -> None:
        """Record what became of some cells. A cell keeps the first fate that it is given."""
        for fate, rows, columns, note in entries:
            places = (
                self._columns if columns is None else [self._columns.start + c for c in columns]
            )
            self._ledgers[self._sheet].claim(fate, rows, places)
            self.remark(note)

    def remark(self, *notes: str) -> None:
        """Add notes that change the fate of no cell."""
        self._notes += filter(None, notes)

    def count(self, fate: Fate) -> int:
        return sum(ledger.counts[fate] for ledger in self._ledgers.values())

    def unclaimed(self) -> list[str]:
        """The place and the text of each cell that has no fate. A lone dash is an empty cell."""
        return [cell for ledger in self._ledgers.values() for cell in ledger.unclaimed()]

    def warning(self) -> str | None:
        """What must be said first, if the values that were read are only a remnant of the data."""
        read, doubted = self.count(Fate.VALUE), self.count(Fate.DOUBTED)
        if doubted <= read:
            return None
        return (
            f"Most of what looks like data was passed over: {doubted:,} cells, where {read:,} were "
            "read. No verdict is given on that remnant: choose with --columns or --table."
        )

    def notes(self) -> list[str]:
        warning, unclaimed = self.warning(), self.unclaimed()
        notes = [warning, *self._notes] if warning else list(self._notes)
        if unclaimed:
            notes.append(f"Not read: {some_of(unclaimed)}.")
        return notes


class _Ledger:
    """Which cells of one sheet still wait for a fate."""

    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self.width = max((len(line.cells) for line in lines), default=0)
        self.places = {line.number: at for at, line in enumerate(lines)}
        self.counts = dict.fromkeys(Fate, 0)
        self.waiting: NDArray[np.bool_] = np.zeros((len(lines), self.width), dtype=bool)
        for at, line in enumerate(lines):
            self.waiting[at, : len(line.cells)] = list(map(bool, line.cells))

    def claim(self, fate: Fate, rows: Sequence[int], columns: Sequence[int]) -> None:
        known = [self.places[row] for row in rows if row in self.places]
        area = np.ix_(known, [column for column in columns if column < self.width])
        self.counts[fate] += int(self.waiting[area].sum())
        self.waiting[area] = False

    def unclaimed(self) -> list[str]:
        cells = ((self.lines[at], column) for at, column in np.argwhere(self.waiting).tolist())
        return [
            f"row {line.number}, column {column + 1} ({quoted(line.cells[column])})"
            for line, column in cells
            if line.cells[column] not in DASHES
        ]


def quoted(text: str) -> str:
    return repr(text if len(text) <= _TEXT_SHOWN else text[:_TEXT_SHOWN] + "…")


def some_of(items: Sequence[str]) -> str:
    """The first few items as a list in a sentence.

    >>> some_of("abc"), some_of("abcdefgh")
    ('a, b and c', 'a, b, c, d, e, f and 2 more')
    """
    shown = list(items[:_ITEMS_SHOWN])
    if len(items) > _ITEMS_SHOWN:
        shown.append(f"{len(items) - _ITEMS_SHOWN:,} more")
    *firsts, last = shown
    return f"{', '.join(firsts)} and {last}" if firsts else last
