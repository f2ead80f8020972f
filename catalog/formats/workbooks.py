"""xlsx workbooks. openpyxl loads only when one is met."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any

from catalog.formats.tables import Line, Sheet, checked_lines
from catalog.formats.values import trimmed
from catalog.runtime.errors import BadInput

MAX_UNPACKED_BYTES = 200_000_000
_MAX_CELLS = 5_000_000
_MAX_SHEET_ROWS = 1 << 20
# All that the production Char of XML 1.0 leaves out.
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_INSIDE_ESCAPE = re.compile("(?<=_)(?=x[0-9A-Fa-f]{4}_)")


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInput("it is an old .xls or a locked workbook: save it as .xlsx or CSV")
    return data.startswith(b"PK\x03\x04")


def workbook_sheets(data: bytes) -> list[Sheet]:
    """The visible sheets that are not empty."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise BadInput(
                    f"it unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB, the limit"
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            sheets = [(sheet.title, lines) for sheet in visible if (lines := _sheet_lines(sheet))]
    except BadInput:
        raise
    except Exception:  # openpyxl raises whatever its zip and XML readers do
        raise BadInput("it is not an xlsx workbook that can be read: save it as CSV") from None
    if not sheets:
        raise BadInput("it is empty")
    return [Sheet(title, lines) for title, lines in sheets]


def _sheet_lines(sheet: Any) -> list[Line]:
    sheet.reset_dimensions()  # some writers record a wrong size
    lines, cells = [], 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        if cells > _MAX_CELLS or number > _MAX_SHEET_ROWS:
            raise BadInput(f"a sheet has more than {_MAX_CELLS:,} cells, the limit")
        line = Line(number, [_shown(cell) for cell in row])
        if line.filled:
            lines.append(line)
    if not lines:
        return []
    # A workbook leaves out the empty cells at the end of a row.
    lines = checked_lines(lines)
    width = max(len(line.cells) for line in lines)
    return [Line(number, row + [""] * (width - len(row))) for number, row in lines]


def _shown(cell: Any) -> str:
    """The cell as it was typed: 0.2 in the format 0.00 is 0.20, and 7 in 000 is 007."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if not isinstance(value, int | float):
        return trimmed(str(value))
    style = re.fullmatch(r"(0+)(?:\.(0+))?(%?)", cell.number_format or "")
    digits, decimals, percent = style.groups("") if style else ("", "", "")
    plain = f"{value * (100 if percent else 1):.15g}"
    width = len(digits) + len(decimals) + bool(decimals) + (value < 0)
    padded = f"{float(plain):0{width}.{len(decimals)}f}"
    # A format that would round two levels into one is not followed.
    return (padded if style and float(padded) == float(plain) else plain) + percent


def workbook_bytes(rows: Iterable[Sequence[str | int]]) -> bytes:
    """A workbook in which all text is stored as text, so nothing runs or is reformatted."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    header, *runs = rows
    # First, since openpyxl cannot tidy up after a refusal in the middle of its stream.
    stored = {
        text: _stored(text) for row in (header, *runs) for text in row if isinstance(text, str)
    }
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Runs")
    sheet.freeze_panes = "A2"
    for column, name in enumerate(header, 1):
        sheet.column_dimensions[get_column_letter(column)].width = max(12, len(str(name)) + 3)

    def cell_of(value: str | int, is_bold: bool = False) -> Any:
        cell = WriteOnlyCell(sheet, stored[value] if isinstance(value, str) else value)
        if isinstance(value, str) and value:
            cell.data_type, cell.number_format = "s", "@"
        if is_bold:
            cell.font = Font(bold=True)
        return cell

    sheet.append([cell_of(name, is_bold=True) for name in header])
    for row in runs:
        sheet.append(list(map(cell_of, row)))
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _stored(text: str) -> Any:
    """What to put in a cell so that every program reads this text from it.

    Excel reads _x0041_ as an escape for A, and openpyxl does not undo the escape of that escape.
    Text that is cut into runs after the underscore reads the same in both.
    """
    if found := _NOT_XML.search(text):
        raise BadInput(f"xlsx cannot hold the character U+{ord(found[0]):04X} in {text!r}")
    runs = _INSIDE_ESCAPE.split(text)
    if len(runs) == 1:
        return text or None
    from openpyxl.cell.rich_text import CellRichText

    return CellRichText(runs)
