"""From an xlsx workbook to a grid of text. openpyxl loads only when a workbook is met."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from catalog.formats.grids.grid import Grid, Line, Sheet, gathered
from catalog.formats.limits import (
    MAX_COLUMNS,
    MAX_ENTRIES,
    MAX_FILE_ROWS,
    MAX_ROWS,
    too_many_columns,
    too_many_rows,
)
from catalog.formats.values import UNCOMPUTED, trimmed
from catalog.runtime.errors import BadInput

MAX_UNPACKED_BYTES = 200_000_000
# openpyxl reads all of a workbook's texts first, at about 2 MB a second.
_MAX_TEXT_BYTES = 20_000_000
_CHUNK_BYTES = 1 << 20
# Four times what a spreadsheet's 16,384 cells take, if they hold numbers.
_MAX_ROW_BYTES = 4 << 20
# Empty rows have no closing tag, so rows are told apart by their beginnings.
_ROW_START = re.compile(rb"<(?:\w+:)?row[ />]")
_VALUE_END = re.compile(rb"</(?:\w+:)?(?:v|is)>")
_CELL = re.compile(rb"<(?:\w+:)?c[ />]")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInput("it is an old .xls or a locked workbook: save it as .xlsx or CSV")
    return data.startswith(b"PK\x03\x04")


def workbook_grid(data: bytes) -> Grid:
    """The visible sheets that are not empty. One that is too large is passed over, with a note."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _grid(data)
    except BadInput:
        raise
    except Exception:  # openpyxl raises whatever its zip and XML readers do
        raise BadInput("it is not an xlsx workbook that can be read: save it as CSV") from None


def _grid(data: bytes) -> Grid:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = {item.filename: item.file_size for item in archive.infolist()}
        paths = _visible_sheets(data)
        faults = {
            path: fault
            for title, path in paths.items()
            if (fault := _excess(archive.open(path), f"the sheet {title!r}"))
        }
        excess = list(faults.values())
        if sum(sizes.values()) > MAX_UNPACKED_BYTES:
            excess.append(f"it unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB, the limit")
        if any("sharedStrings" in path and size > _MAX_TEXT_BYTES for path, size in sizes.items()):
            excess.append(f"its texts take more than {_MAX_TEXT_BYTES // 10**6} MB, the limit")
        wanted = set(paths.values()) - set(faults)
        if excess and (len(excess) > len(faults) or not wanted):
            raise BadInput(excess[0])
        computing = {path for path in wanted if _FORMULA.search(archive.read(path))}
    formulas = _sheets(data, computing, stored_values=False) if computing else {}
    sheets = []
    for title, sheet in _sheets(data, wanted, stored_values=True).items():
        if lines := gathered(_rows(sheet, formulas.get(title))):
            # A workbook leaves out the empty cells at the end of a row.
            width = max(len(line.cells) for line in lines)
            padded = [Line(number, row + [""] * (width - len(row))) for number, row in lines]
            sheets.append(Sheet(title, padded))
    if not sheets:
        raise BadInput(excess[0] if excess else "it is empty")
    return Grid(sheets, None, [f"Passed over: {fault}." for fault in excess])


def _reader(data: bytes, stored_values: bool = True) -> Any:
    # Put off for start-up time.
    from openpyxl.reader.excel import ExcelReader

    return ExcelReader(io.BytesIO(data), read_only=True, data_only=stored_values, keep_links=False)


def _visible_sheets(data: bytes) -> dict[str, str]:
    """The path inside the workbook of each visible sheet, by its title."""
    reader = _reader(data)
    reader.read_manifest()
    reader.read_workbook()
    return {
        sheet.name: part.target
        for sheet, part in reader.parser.find_sheets()
        if sheet.state == "visible" and part.target in reader.valid_files
    }


def _sheets(data: bytes, paths: set[str], stored_values: bool) -> dict[str, Any]:
    """The sheets at these paths. openpyxl must not see the others, or it would parse them."""
    reader = _reader(data, stored_values)
    reader.valid_files = [p for p in reader.valid_files if p in paths or "worksheets/" not in p]
    reader.read()
    for sheet in reader.wb.worksheets:
        sheet.reset_dimensions()  # some writers record a wrong size
    return {sheet.title: sheet for sheet in reader.wb.worksheets if sheet.sheet_state == "visible"}


def _excess(xml: IO[bytes], subject: str) -> str | None:
    """The limit that a sheet passes, if any. Counting tags is far quicker than parsing them."""
    rows = cells = in_row = row_bytes = 0
    with xml:
        while (chunk := xml.read(_CHUNK_BYTES)) and xml.tell() <= MAX_UNPACKED_BYTES:
            cells += len(_CELL.findall(chunk))
            for at, piece in enumerate(_ROW_START.split(chunk)):
                if at:
                    rows += min(in_row, 1)
                    in_row = row_bytes = 0
                row_bytes += len(piece)
                in_row += len(_VALUE_END.findall(piece))
                if in_row > MAX_COLUMNS:
                    return too_many_columns(subject)
                if row_bytes > _MAX_ROW_BYTES:
                    return f"{subject} has a row of more than {_MAX_ROW_BYTES >> 20} MB, the limit"
            if rows > MAX_ROWS:
                return too_many_rows(subject)
            if cells > MAX_ENTRIES:
                return f"{subject} has more than {MAX_ENTRIES:,} cells, the limit"
    return None


def _rows(sheet: Any, formulas: Any) -> Iterator[Line]:
    """A sheet's rows as text. `formulas` is the same sheet with formulas in place of values."""
    written = formulas.iter_rows() if formulas else None
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        if number > MAX_FILE_ROWS:
            raise BadInput(too_many_rows("a sheet", MAX_FILE_ROWS))
        if cells > MAX_ENTRIES:
            raise BadInput(f"a sheet has more than {MAX_ENTRIES:,} cells, the limit")
        texts = list(map(_shown, row))
        for at, cell in enumerate(next(written) if written else ()):
            # A formula whose stored value is empty text has the type "str".
            if cell.data_type == "f" and row[at].value is None and row[at].data_type != "str":
                texts[at] = UNCOMPUTED
        yield Line(number, texts)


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
    sign, point = "-" if value < 0 else "", "." if decimals else ""
    width = len(sign + digits + point + decimals)
    padded = f"{float(plain):0{width}.{len(decimals)}f}"
    # A format that would round two levels into one is not followed.
    return (padded if style and float(padded) == float(plain) else plain) + percent
