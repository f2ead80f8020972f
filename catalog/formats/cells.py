"""The cells of a table of factors, which know their places for the sake of messages."""

from typing import NamedTuple

from catalog.formats.values import is_number


class Cell(NamedTuple):
    row: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"row {self.row}, column {self.column}"


# A row or a column, whichever holds one factor.
Strip = list[Cell]


def listed(cell: Cell) -> Strip:
    """The values of a cell that may hold a list. One comma between digits is a decimal comma.

    >>> [value.text for value in listed(Cell(1, 2, "[150, 200]"))]
    ['150', '200']
    """
    text = cell.text
    if text[:1] + text[-1:] in ("[]", "{}") and "," in text:
        texts = [part.strip().strip("'\"") for part in text[1:-1].split(",")]
    elif is_number(text) and text.count(",") < 2:
        texts = [text]
    else:
        texts = text.split(next((mark for mark in ";|" if mark in text), ","))
    return [cell._replace(text=part.strip()) for part in texts]
