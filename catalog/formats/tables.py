"""From delimited text to a grid of text, whatever way it was saved."""

import csv
import io
import re
from functools import lru_cache
from itertools import compress, count
from typing import NamedTuple

from catalog.formats.limits import MAX_FILE_BYTES
from catalog.formats.values import trimmed, unguarded
from catalog.runtime.encoding import decode, unicode_encoding
from catalog.runtime.errors import BadInput

MAX_ROWS = 1_000_000
MAX_COLUMNS = 1000
# As many as the largest file can have in a full rectangle.
_MAX_GRID_CELLS = MAX_FILE_BYTES
ASSUMED_ENCODING = "The file is not Unicode and was read as Windows-1252; --encoding names another."
_SEPARATORS = ("\t", ";", ",", "|", " ")
_SAMPLE_LINES = 300


class Line(NamedTuple):
    """A row that is not empty, and its number in the file, from 1."""

    number: int
    cells: list[str]

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def is_wide(self) -> bool:
        """Whether it has more than the one cell of a title."""
        return self.filled > 1

    @property
    def first(self) -> str:
        """The first cell that is not empty."""
        return next(filter(None, self.cells), "")


class Sheet(NamedTuple):
    """The rows of a text file, which has no title, or of one sheet of a workbook."""

    title: str | None
    lines: list[Line]


def read_text(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The file's text, and a note if its encoding had to be assumed."""
    try:
        text = decode(data, encoding or "cp1252")
    except LookupError:
        raise BadInput(f"unknown encoding {encoding!r}: try utf-8, cp1252 or cp1251") from None
    if "\0" in text:
        raise BadInput("it is not text, an xlsx workbook or an OApackage file")
    assumed = encoding is None and unicode_encoding(data) is None
    if assumed:
        _refuse_mixed_encodings(data)
    return text.rstrip("\x1a"), [ASSUMED_ENCODING] * assumed


def _refuse_mixed_encodings(data: bytes) -> None:
    """UTF-8 with a stray byte, read as a code page, would have all its accents garbled."""
    text = data.decode("utf-8", errors="replace")
    if len(re.findall("[^\0-\x7f\ufffd]", text)) > text.count("\ufffd"):
        row = text.count("\n", 0, text.index("\ufffd")) + 1
        raise BadInput(f"row {row} is not UTF-8 as the rest is: save it again, or give --encoding")


def text_lines(text: str) -> list[Line]:
    """Split delimited text. Rows keep their empty cells, so that a short row can be told."""
    if text.count("\n") > MAX_ROWS:
        raise BadInput(f"it has more than {MAX_ROWS:,} rows, the limit")
    declared = re.match(r'\s*"?sep=(.)"?[^\S\n]*\n', text, re.IGNORECASE)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    separator = declared[1] if declared else _separator(text)
    try:
        lines = _split(text, separator)
    except csv.Error as error:
        raise BadInput(f"it cannot be read as a table: {error}") from None
    return checked_lines(lines)


def _split(text: str, separator: str) -> list[Line]:
    if separator == " ":
        text = re.sub(r"(?m)^ | $", "", re.sub(r"[^\S\n]+", " ", text))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    lines, start = [], 1
    for cells in reader:
        if separator == "|" and all(re.fullmatch(r"[\s:=-]{3,}|", cell) for cell in cells):
            cells = []  # the rule under a Markdown header
        lines.append(Line(start, list(map(_cleaned, cells))))
        start = reader.line_num + 1
    return lines


@lru_cache(maxsize=1 << 12)
def _cleaned(cell: str) -> str:
    """Remembered, so that the many cells with one level share one string."""
    return unguarded(trimmed(cell))


def _separator(text: str) -> str:
    """The one that splits the most rows. Decimal commas split rows too, so commas lose ties."""
    sample = "\n".join(
        [line for line in text[:1_000_000].split("\n") if line.strip()][:_SAMPLE_LINES]
    )
    split = {}
    for separator in _SEPARATORS:
        try:
            lines = [line for line in _split(sample, separator) if line.filled]
        except csv.Error:
            lines = []
        split[separator] = sum(len(line.cells) > 1 for line in lines)
    # Numbers with decimal commas, parted by spaces.
    if re.search(r"(?m)^ *[-+]?[0-9]+(,[0-9]+)?( +[-+]?[0-9]+(,[0-9]+)?)+ *$", sample):
        split[","] = 0
    most = max(split.values())
    return next(s for s in _SEPARATORS if split[s] >= max(0.6 * most, min(most, 1)))


def checked_lines(lines: list[Line]) -> list[Line]:
    """Without empty rows and the empty columns to the right, and within the limits."""
    lines = [line for line in lines if line.filled and not line.cells[0].startswith("```")]
    if not lines:
        raise BadInput("it is empty")
    used = used_columns(lines)
    if len(used) > MAX_COLUMNS:
        raise BadInput(f"it has more than {MAX_COLUMNS:,} columns, the limit")
    check_grid(len(lines), used.stop)
    return [Line(line.number, line.cells[: used.stop]) for line in lines]


def check_grid(rows: int, columns: int) -> None:
    """Short rows get filled up, so one long row among very many must not be let through."""
    if rows * columns > _MAX_GRID_CELLS:
        raise BadInput(
            f"it has {rows:,} rows and {columns:,} columns; the limit is {_MAX_GRID_CELLS:,} cells"
        )


def used_columns(lines: list[Line]) -> range:
    """From the first column with a value to the last."""
    first = min(next(compress(count(), cells)) for _, cells in lines)
    stop = max(len(cells) - next(compress(count(), reversed(cells))) for _, cells in lines)
    return range(first, stop)


def tidy(lines: list[Line]) -> list[Line]:
    """Without the empty columns that surround a table."""
    used = used_columns(lines)
    return [Line(line.number, line.cells[used.start : used.stop]) for line in lines]
