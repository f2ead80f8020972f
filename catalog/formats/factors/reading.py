"""A user's factors from a file or a form, recognised by content and not by name."""

import re
import warnings
from contextlib import suppress
from itertools import dropwhile
from pathlib import Path

from catalog.formats.account import quoted
from catalog.formats.factors.checks import MAX_FACTOR_ROWS, too_many_rows
from catalog.formats.factors.checks import check_factors as check_factors
from catalog.formats.factors.documents import document_factors
from catalog.formats.factors.factor_file import FactorFile, Factors, factors_and_notes, with_marks
from catalog.formats.factors.given import captioned_mapping
from catalog.formats.factors.parsers import NotParsed, parsed
from catalog.formats.factors.rules import rules_among
from catalog.formats.factors.tabled import Layout as Layout
from catalog.formats.factors.tabled import grid_factors
from catalog.formats.factors.typed import line_at_fault, typed_lines
from catalog.formats.grids.delimited import ASSUMED_ENCODING, read_text, text_grid
from catalog.formats.grids.grid import Grid, Sheet
from catalog.formats.grids.workbooks import is_workbook, workbook_grid
from catalog.formats.limits import MAX_ROWS, naming, read_bytes
from catalog.runtime.arguments import public
from catalog.runtime.errors import BadInput

# YAML would cut [21,000, 24,000] into four.
_THOUSANDS_IN_LIST = re.compile(
    r"(?m)^\w[^:\n]{0,200}: *\[[^\n'\"]{0,200}([0-9],[0-9]{3}, |, [^\w\s]?[0-9]+,[0-9]{3}\b)"
)
# A table may have a title that ends in a colon, or cells in brackets; not such lines.
_SURELY_DOCUMENT = re.compile(
    r"(?m)^[ \t]*(\{|- |[\w.]+\(\w+ *=|[^,;\t\n]{1,200}(: *\[|(=|<-) *[\w.]*[({\[]))"
)


@public
def read_factors(
    path: str | Path,
    *,
    layout: Layout | None = None,
    encoding: str | None = None,
    table: int | None = None,
) -> Factors:
    """Each factor's name and level values, exactly as typed, from a CSV, TSV, xlsx, JSON, YAML or
    text file.

    `layout` says whether factors are in `columns` or `rows`, where the file does not show it.
    `table` chooses among several tables, counted from 1 in reading order.

    The file's rules stay with the lists of values, and `best` applies them.
    """
    factors, notes = read_factors_noting(Path(path), layout, encoding, table)
    if ASSUMED_ENCODING in notes:
        warnings.warn(ASSUMED_ENCODING.replace("--encoding", "`encoding`"), stacklevel=3)
    return factors


def read_factors_noting(
    path: Path, layout: Layout | None, encoding: str | None, table: int | None = None
) -> tuple[Factors, list[str]]:
    """The factors of a file, and the notes on them."""
    read = read_factor_file(path, layout, encoding, table)
    with naming(path):
        return factors_and_notes(read)


def read_factor_file(
    path: Path, layout: Layout | None = None, encoding: str | None = None, table: int | None = None
) -> FactorFile:
    """All that a file says of its factors."""
    if layout not in (None, "columns", "rows"):
        raise BadInput(f"the layout must be 'columns' or 'rows', not {layout!r}")
    with naming(path):
        data = read_bytes(path)
        if is_workbook(data):
            return with_marks(_workbook_factors(workbook_grid(data), layout, table))
        text, notes = read_text(data, encoding)
        read = _text_factors(text, layout, table)
        return read._replace(notes=[*notes, *read.notes])


def typed_factor_file(text: str) -> FactorFile:
    """All that a form's text says of its factors. The form asks for one factor in each line."""
    plain = read_text(text.encode(errors="replace"), None)[0]
    if "\n" not in plain.strip() and not re.search(r"[0-9:=：(]", plain):
        raise BadInput("give each factor a line, with its name and its values: Oil: olive, rape")
    with suppress(BadInput):
        return _text_factors(plain, None, None)
    return _text_factors(plain, "rows", None)


def _text_factors(text: str, layout: Layout | None, table: int | None) -> FactorFile:
    """Read factors from text: as a document such as JSON or YAML if it is one, else as typed lines,
    and else as a table.
    """
    may_be_typed = table in (None, 1) and layout != "columns"
    if text.count("\n") > MAX_ROWS:
        text = text.rstrip(",;\t \n")  # a spreadsheet's empty rows
    if text.count("\n") > MAX_ROWS:
        raise BadInput(too_many_rows())
    syntax_error = None
    try:
        tree = parsed(text) if may_be_typed and not _THOUSANDS_IN_LIST.search(text) else None
        if isinstance(tree, dict) and (read := captioned_mapping(tree)):
            return with_marks(read)
        if tree and (read := document_factors(tree, text)):
            return with_marks(read)
        if tree and text.lstrip().startswith(("{", "[")):
            raise BadInput('it lists no levels: write each factor as in {"Temp": [150, 180]}')
    except NotParsed as error:
        syntax_error = error
    lines = text.split("\n")
    rules, taken = rules_among(enumerate(lines, 1))
    lines = ["" if number in taken else line for number, line in enumerate(lines, 1)]
    read = typed_lines(lines) if may_be_typed and len(lines) <= MAX_FACTOR_ROWS else None
    if read is None and syntax_error and _SURELY_DOCUMENT.search(text):
        raise syntax_error
    if read is None and rules and not any(map(str.strip, lines)):
        raise BadInput(f"line {rules[0].line} is a rule, and no line is a factor")
    read = read or _table_factors(lines, layout, table)
    return with_marks(read._replace(rules=rules))


def _table_factors(lines: list[str], layout: Layout | None, table: int | None) -> FactorFile:
    """The factors in a table. If it is none, and most lines are typed factors, one line is at fault."""
    try:
        rows = _with_words_joined(list(map(_without_comment, lines)))
        return grid_factors(text_grid("\n".join(rows)), layout, table)
    except BadInput:
        if line := line_at_fault(lines[:MAX_FACTOR_ROWS]):
            raise BadInput(
                f"cannot read the line {quoted(line)}: write a factor as in Temp: 150, 180, and "
                "put # before any line that is none"
            ) from None
        raise


def _with_words_joined(lines: list[str]) -> list[str]:
    """Quote the cells of factors that are lined up with wide gaps, where one space parts the words
    of a name: `Fly ash   0%   15%`. Any other lines stay as they are.
    """
    rows = [re.split(r"\s{2,}", line.strip()) for line in lines]
    wide = [row for row in rows if row[1:]]
    is_lined_up = len(wide) > 1 and all(row[2:] and not row[0][0].isdigit() for row in wide)
    has_narrow_row = any(len(row) == 1 and row[0] for row in dropwhile(lambda r: not r[1:], rows))
    if (
        not is_lined_up
        or has_narrow_row
        or any(re.search(r'[;\t"|#]|,(?!\d)', own) for own in lines)
    ):
        return lines
    if not any(re.search(r"\s[^\d\s+-]", row[0]) for row in wide):
        return lines
    return [" ".join(f'"{cell}"' for cell in row if cell) for row in rows]


def _without_comment(line: str) -> str:
    """A row of a table, without a comment after its last cell."""
    row, *comments = line.split("#")
    is_comment = len(comments) == 1 and re.fullmatch(r" [^\W\d][^,;\t|\"]*", comments[0])
    return row if is_comment and row.endswith(" ") and re.search("[,;\t]", row) else line


def _workbook_factors(grid: Grid, layout: Layout | None, table: int | None) -> FactorFile:
    """The factors of a workbook, and its rules, each of which has a row to itself."""
    sheets, rules = [], []
    for title, lines in grid.sheets:
        own, taken = rules_among((r.number, r.first if r.filled == 1 else "-") for r in lines)
        rules += own
        if kept := [line for line in lines if line.number not in taken]:
            sheets.append(Sheet(title, kept))
    if not sheets:
        raise BadInput(f"row {rules[0].line} is a rule, and no row is a factor")
    return grid_factors(grid._replace(sheets=sheets), layout, table)._replace(rules=rules)
