"""A file past a limit is refused for that reason, before its cells are all read."""

import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet._reader import WorkSheetParser

from catalog import BadInput
from catalog.formats.grids import delimited
from catalog.formats.runs.reading import read_arrays

VALUE = b"<c><v>1</v></c>"


@pytest.mark.parametrize("header, row", [("A,B", "0,1"), ("label,A", "L4-2p3-1,0")])
def test_a_long_text_file(header, row, monkeypatch):
    made, line = [], delimited.Line
    monkeypatch.setattr(delimited, "Line", lambda *parts: made.append(1) or line(*parts))
    Path("runs").write_text(f"{header}\n" + f"{row}\n" * 998_000)
    with pytest.raises(BadInput, match="more than 20,000 rows"):
        read_arrays(Path("runs"))
    assert len(made) < 25_000


@pytest.mark.parametrize(
    "cell, cells, rows, cause",
    [
        (VALUE, 2, 600_000, "more than 20,000 rows"),
        (VALUE, 1_000_000, 1, "more than 1,000 columns"),
        (b'<c s="0"></c>', 1_000_000, 1, "a row of more than 4 MB"),
    ],
)
def test_a_large_workbook(cell, cells, rows, cause, monkeypatch):
    blank = io.BytesIO()
    openpyxl.Workbook().save(blank)
    sheet = b"<sheetData>" + (b"<row>" + cell * cells + b"</row>") * rows + b"</sheetData>"
    with zipfile.ZipFile(blank) as parts, zipfile.ZipFile("runs", "w", 8, compresslevel=1) as book:
        for name in parts.namelist():
            around = re.split(rb"<sheetData ?/>|<sheetData></sheetData>", parts.read(name))
            book.writestr(name, sheet.join(around))
    monkeypatch.delattr(WorkSheetParser, "parse")
    with pytest.raises(BadInput, match=cause):
        read_arrays(Path("runs"))
