"""The cells of a table of factors, which know their places for the sake of the account."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from catalog.formats.account import Entry, Fate
from catalog.formats.factors.lists import split_values, unwrapped
from catalog.formats.values import is_number


class Cell(NamedTuple):
    """A text and its place, from 1. What does not come from a table has the place 0."""

    row: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"row {self.row}, column {self.column}" if self.row else f"column {self.column}"

    def fault(self, problem: str) -> str:
        return f"{self}: {problem}" if self.column else problem


# A row or a column, whichever holds one factor.
Strip = list[Cell]


class Draft(NamedTuple):
    """One way to read a table: a name and values in each strip, and the fate of other cells."""

    strips: list[Strip]
    entries: list[Entry]
    hard_to_change: Sequence[str] = ()


def entry(fate: Fate, cells: Sequence[Cell], note: str = "") -> Entry:
    """The account's entry for some cells, which stand in one row or in one column."""
    rows, columns = {cell.row for cell in cells}, {cell.column - 1 for cell in cells}
    return Entry(fate, sorted(rows), sorted(columns), note)


def listed(cell: Cell) -> Strip:
    """The values of a cell that may hold a list. One comma between digits is a decimal comma.

    >>> [value.text for value in listed(Cell(1, 2, "[150, 200]"))]
    ['150', '200']
    """
    text = cell.text
    if is_number(text) and text.count(",") < 2:
        texts = [text]
    elif "|" in text and ";" not in text:
        texts = text.split("|")
    elif re.search("[,;，、；]", unwrapped(text) or text):
        texts = split_values(text)
    else:
        texts = [text]
    return [cell._replace(text=part.strip()) for part in texts]
