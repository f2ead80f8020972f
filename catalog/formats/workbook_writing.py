"""Writing xlsx workbooks. openpyxl loads only when one is written."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from catalog.runtime.errors import BadInput

# All that the production Char of XML 1.0 leaves out.
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_INSIDE_ESCAPE = re.compile("(?<=_)(?=x[0-9A-Fa-f]{4}_)")
# A leading zero makes a code, such as 007. With three decimals, a comma may mark thousands.
_NUMBER = re.compile(
    r"[+-]?(?P<whole>0|[1-9][0-9]*)(?:(?:\.|,(?![0-9]{3}$))(?P<decimals>[0-9]+))?"
    r"(?P<exponent>e[+-][0-9]{1,2})?"
)
# A spreadsheet rounds longer numbers.
_MAX_DIGITS = 15


def workbook_bytes(rows: Iterable[Sequence[str | int]]) -> bytes:
    """A workbook in which a column of plain numbers holds numbers, with the decimals as typed.

    All other text is stored as text, so nothing runs or is reformatted.
    """
    # Put off for start-up time.
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    header, *runs = rows
    # First, since openpyxl cannot tidy up after a refusal in the middle of its stream.
    stored = {
        text: _stored(text) for row in (header, *runs) for text in row if isinstance(text, str)
    }
    numbers = [_numbers_in({row[column] for row in runs}) for column in range(len(header))]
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

    def run_cell(value: str | int, column: int) -> Any:
        if value not in numbers[column]:
            return cell_of(value)
        number, style = numbers[column][value]
        cell = WriteOnlyCell(sheet, number)
        cell.number_format = style
        return cell

    sheet.append([cell_of(name, is_bold=True) for name in header])
    for row in runs:
        sheet.append([run_cell(value, column) for column, value in enumerate(row)])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _numbers_in(column: set[str | int]) -> dict[str | int, tuple[float, str]]:
    """Each text of a column as a number and its format; none unless all are plain numbers.

    >>> _numbers_in({"0.20"}), _numbers_in({"007", "100"})
    ({'0.20': (0.2, '0.00')}, {})
    """
    numbers: dict[str | int, tuple[float, str]] = {}
    for text in column:
        if not isinstance(text, str) or not text:
            continue
        parts = _NUMBER.fullmatch(text)
        if not parts or len(parts["whole"]) + len(parts["decimals"] or "") > _MAX_DIGITS:
            return {}
        style = "General"
        if parts["decimals"] and not parts["exponent"]:
            style = "0." + "0" * len(parts["decimals"])
        numbers[text] = float(text.replace(",", ".")), style
    return numbers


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
    # Put off for start-up time.
    from openpyxl.cell.rich_text import CellRichText

    return CellRichText(runs)
