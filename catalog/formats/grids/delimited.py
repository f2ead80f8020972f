"""From delimited text to a grid of text, whatever way it was saved."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache

from catalog.formats.grids.grid import Grid, Line, Sheet, gathered
from catalog.formats.limits import MAX_FILE_ROWS, MAX_ROWS, too_many_columns, too_many_rows
from catalog.formats.values import trimmed, unguarded
from catalog.formats.vocabulary import has_asian_word
from catalog.runtime.encoding import decode, unicode_encoding
from catalog.runtime.errors import BadInput

ASSUMED_ENCODING = "The file is not Unicode and was read as Windows-1252; --encoding names another."
_SEPARATORS = ("\t", ";", ",", "|", " ")
# What Excel writes as CSV in China, Japan, Korea and Taiwan.
_ASIAN_CODE_PAGES = ("GBK", "cp932", "cp949", "Big5")
_ASIAN_SAMPLE_LENGTH = 2000
_MARKDOWN_RULE = re.compile(r"(?m)^\|? ?:?-{3,}:? ?\|[-|: ]*$")
_SAMPLE_LINES = 300
_SAMPLE_LENGTH = 300_000
# A spreadsheet has 16,384 columns. A line with far more separators is refused before it is split.
_MAX_SEPARATORS = 100_000


def read_text(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The file's text, and a note if its encoding had to be assumed."""
    try:
        text = decode(data, encoding or "cp1252")
    except LookupError:
        raise BadInput(f"unknown encoding {encoding!r}: try utf-8, cp1252 or cp1251") from None
    if "\0" in text:
        raise BadInput("it is not text, an xlsx workbook or an OApackage file")
    text = text.rstrip("\x1a")
    if encoding is not None or unicode_encoding(data) is not None:
        return text, []
    _refuse_mixed_encodings(data)
    if name := _asian_code_page(data):
        note = f"The file is not Unicode and was read as {name}; --encoding names another."
        return decode(data, name).rstrip("\x1a"), [note]
    return text, [ASSUMED_ENCODING]


def _asian_code_page(data: bytes) -> str | None:
    """The code page in which the bytes are valid and spell a word that the readers know."""
    for name in _ASIAN_CODE_PAGES:
        with suppress(UnicodeDecodeError):
            if has_asian_word(data.decode(name)[:_ASIAN_SAMPLE_LENGTH]):
                return name
    return None


def _refuse_mixed_encodings(data: bytes) -> None:
    """Refuse UTF-8 with a stray byte. Read as a code page, all its accents would be garbled."""
    text = data.decode("utf-8", errors="replace")
    strays = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", errors="ignore")) - strays > strays:
        row = text.count("\n", 0, text.index("\ufffd")) + 1
        raise BadInput(f"row {row} is not UTF-8 as the rest is: save it again, or give --encoding")


def text_grid(text: str, notes: Iterable[str] = (), max_rows: int = MAX_ROWS) -> Grid:
    """Split delimited text. Rows keep their empty cells, so that a short row can be told."""
    declared = re.match(r'\s*"?sep=(.)"?[^\S\n]*\n', text, re.IGNORECASE)
    if declared:
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    separator = declared[1] if declared else _separator(text)
    try:
        lines = gathered(_split(text, separator), max_rows)
    except csv.Error as error:
        raise BadInput(f"it cannot be read as a table: {error}") from None
    if not lines:
        raise BadInput("it is empty")
    return Grid([Sheet(None, lines)], separator, list(notes))


def _split(text: str, separator: str) -> Iterator[Line]:
    reader = csv.reader(_text_lines(text, separator), delimiter=separator, skipinitialspace=True)
    start = 1
    for cells in reader:
        if any(cells) and not _is_markup(cells, separator):
            yield Line(start, list(map(_cleaned, cells)))
        start = reader.line_num + 1


def _text_lines(text: str, separator: str) -> Iterator[str]:
    if text.count("\n") > MAX_FILE_ROWS:
        raise BadInput(too_many_rows("it", MAX_FILE_ROWS))
    for line in io.StringIO(text):
        if len(line) > _MAX_SEPARATORS and line.count(separator) > _MAX_SEPARATORS:
            raise BadInput(too_many_columns("it"))
        yield " ".join(line.split()) + "\n" if separator == " " else line


def _is_markup(cells: list[str], separator: str) -> bool:
    """Whether a row is Markdown's fence, or its rule under a header."""
    if cells[0].startswith("```"):
        return True
    return separator == "|" and all(re.fullmatch(r"[\s:=-]{3,}|", cell) for cell in cells)


@lru_cache(maxsize=1 << 12)
def _cleaned(cell: str) -> str:
    """A cell's text. It is cached, so that the many cells with one level share one string."""
    return unguarded(trimmed(cell))


def _separator(text: str) -> str:
    """The separator that splits the most rows. Commas lose ties, as they may be decimal."""
    sample = "\n".join(
        [line for line in text[:_SAMPLE_LENGTH].split("\n") if line.strip()][:_SAMPLE_LINES]
    )
    if _MARKDOWN_RULE.search(sample):
        return "|"
    split, widths = {}, {}
    for separator in _SEPARATORS:
        try:
            lines = [line for line in _split(sample, separator) if line.filled]
        except csv.Error:
            lines = []
        widths[separator] = [len(line.cells) for line in lines]
        split[separator] = sum(width > 1 for width in widths[separator])
    # A note may have a semicolon in every run, but then the header has none.
    is_rectangle = len(set(widths[","])) == 1 and widths[","][0] > 2
    if is_rectangle and widths[";"][:1] == [1] and widths[","][0] > max(widths[";"]):
        split[";"] = 0
    # Numbers with decimal commas, parted by spaces.
    if re.search(r"(?m)^ *[-+]?[0-9]+(,[0-9]+)?( +[-+]?[0-9]+(,[0-9]+)?)+ *$", sample):
        split[","] = 0
    most = max(split.values())
    return next(s for s in _SEPARATORS if split[s] >= max(0.6 * most, min(most, 1)))
