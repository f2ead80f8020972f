"""The arrays in a user's file, recognised by content and not by name."""

import json
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from catalog.arrays.array import Array
from catalog.arrays.levels import MAX_LEVEL_COUNT
from catalog.arrays.types import Ints
from catalog.errors import BadInput
from catalog.formats import kuhfeld, oapackage
from catalog.formats.layout import Table, find_table
from catalog.formats.limits import check_array_count, check_shape, naming, read_bytes
from catalog.formats.roles import NamedArray, named_array, whole_array
from catalog.formats.tables import Line, read_text, text_lines
from catalog.formats.workbooks import is_workbook, workbook_lines

Columns = Sequence[str] | None


def read_arrays(
    path: Path, columns: Columns = None, encoding: str | None = None
) -> list[NamedArray]:
    with naming(path):
        data = read_bytes(path)
        if oapackage.is_binary(data):
            return [_plain(_from_zero(rows), columns) for rows in oapackage.read_binary(data)]
        if is_workbook(data):
            lines, notes = workbook_lines(data)
            return _tabled(lines, columns, notes)
        text, notes = read_text(data, encoding)
        if text.lstrip().startswith(("{", "[[")):
            return [table_array(rows, columns) for rows in _json_arrays(text)]
        if matrices := oapackage.read_text(text):
            return [_plain(_from_zero(rows), columns) for rows in matrices]
        if arrays := kuhfeld.read_listing(text):
            return [_plain(array, columns) for array in arrays]
        return _tabled(text_lines(text), columns, notes)


def table_array(rows: ArrayLike, columns: Columns) -> NamedArray:
    """An array from rows of any level values, in which every column is a factor."""
    grid = np.asarray(rows, dtype=object)
    if grid.ndim != 2 or not grid.size:
        raise BadInput("an array must be rows of one length")
    check_shape(*grid.shape)
    lines = [
        Line(number, ["" if cell is None or cell != cell else str(cell).strip() for cell in row])
        for number, row in enumerate(grid.tolist(), 1)
    ]
    return whole_array(Table(None, lines), columns or [f"1-{grid.shape[1]}"], [])


def _tabled(lines: list[Line], columns: Columns, notes: list[str]) -> list[NamedArray]:
    table = find_table(lines)
    labelled = table.header and table.header[0] == "label"
    if labelled and all(
        line.cells[0].startswith("L") and "p" in line.cells[0] for line in table.lines
    ):
        # Several designs, as `oacat export` writes them.
        groups = [list(rows) for _, rows in groupby(table.lines, key=lambda line: line.cells[0])]
        check_array_count(len(groups), 1, 1)
        return [whole_array(Table(table.header, rows), columns, notes) for rows in groups]
    return [named_array(table, columns, notes)]


def _json_arrays(text: str) -> list[ArrayLike]:
    try:
        content = json.loads(text)
        if isinstance(content, list):
            return [content]
        arrays = [design["array"] for design in content.get("designs", [content])]
    except (ValueError, KeyError, TypeError, RecursionError):
        arrays = []
    if not arrays:
        raise BadInput("it is not JSON with an 'array' of rows, or with 'designs' that have one")
    check_array_count(len(arrays), 1, 1)
    return arrays


def _from_zero(rows: Ints) -> Array:
    """An array from a format whose levels count from 0, though some files count from 1."""
    if rows.min() < 0 or rows.max() >= MAX_LEVEL_COUNT:
        raise BadInput(f"its levels are not from 0 to {MAX_LEVEL_COUNT - 1}")
    rows = rows - (rows.min() == 1)
    return Array(np.maximum(rows.max(axis=0) + 1, 2).tolist(), rows)


def _plain(array: Array, columns: Columns) -> NamedArray:
    if columns:
        return table_array(array.rows, columns)
    names = [f"column {place + 1}" for place in range(array.factors)]
    return NamedArray(array, names, [list(map(str, range(s))) for s in array.levels], [], [])
