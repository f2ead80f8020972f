"""The arrays in a user's file, recognised by content and not by name."""

import json
import re
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from catalog.arrays.array import Array
from catalog.arrays.levels import MAX_LEVEL_COUNT
from catalog.arrays.types import Ints
from catalog.formats.contents import Content
from catalog.formats.layout import Table, find_table
from catalog.formats.limits import check_array_count, check_shape, naming, read_bytes
from catalog.formats.peers import kuhfeld, oapackage
from catalog.formats.regions import check_table_number, choose_table
from catalog.formats.runs.named_array import NamedArray, named_array, whole_array
from catalog.formats.tables import Line, Sheet, read_text, text_lines, tidy
from catalog.formats.workbooks import is_workbook, workbook_sheets
from catalog.runtime.errors import BadInput

Columns = Sequence[str] | None
Item = TypeVar("Item")

_MAX_TITLE_ROWS = 50
# JSON, perhaps after comments or in a Markdown fence.
_JSON_START = re.compile(r"\s*((```|//).*\n\s*){0,50}(?=\{|\[\s*\[)")


def read_arrays(
    path: Path, columns: Columns = None, encoding: str | None = None, table: int | None = None
) -> list[NamedArray]:
    """The file's arrays. `table` chooses among its tables, or its arrays, counted from 1."""
    with naming(path):
        data = read_bytes(path)
        if oapackage.is_binary(data):
            binary = _picked(oapackage.read_binary(data), table)
            return [_plain(_from_zero(rows), columns) for rows in binary]
        if is_workbook(data):
            return _tabled(workbook_sheets(data), columns, table, [])
        text, notes = read_text(data, encoding)
        if opening := _JSON_START.match(text):
            found = _json_arrays(text[opening.end() :].rstrip().removesuffix("```"))
            return [table_array(rows, columns) for rows in _picked(found, table)]
        if matrices := oapackage.read_text(text):
            return [_plain(_from_zero(rows), columns) for rows in _picked(matrices, table)]
        if arrays := kuhfeld.read_listing(text):
            return [_plain(array, columns) for array in _picked(arrays, table)]
        return _tabled([Sheet(None, text_lines(text))], columns, table, notes)


def _picked(arrays: list[Item], table: int | None) -> list[Item]:
    check_table_number(table, len(arrays))
    return arrays if table is None else [arrays[table - 1]]


def table_array(rows: object, columns: Columns, header: list[str] | None = None) -> NamedArray:
    """An array from rows of any level values, in which every column is a factor."""
    lines = _lines(rows)
    return whole_array(Table(header, lines), columns or [f"1-{len(lines[0].cells)}"], [])


def sheet_array(header: list[str], rows: object, columns: Columns) -> NamedArray:
    """The factors among named columns, told from the others as in a file."""
    return named_array(Table(header, _lines(rows)), columns, [])


def _lines(rows: object) -> list[Line]:
    grid = np.asarray(rows, dtype=object)
    if grid.ndim != 2 or not grid.size:
        raise BadInput("an array must be rows of one length")
    check_shape(*grid.shape)
    return [
        Line(number, ["" if cell is None or cell != cell else str(cell).strip() for cell in row])
        for number, row in enumerate(grid.tolist(), 1)
    ]


def _tabled(
    sheets: list[Sheet], columns: Columns, table: int | None, notes: list[str]
) -> list[NamedArray]:
    if len(sheets) == 1 and (exported := _exported(sheets[0].lines)):
        return [whole_array(design, columns, notes) for design in _picked(exported, table)]
    chosen = choose_table(sheets, table, [lambda region: region.content == Content.RUNS])
    with chosen.naming():
        if chosen.region and chosen.region.content == Content.FACTORS and not columns:
            raise BadInput("it lists factors and their levels, not runs")
        if exported := _exported(chosen.lines):
            return [whole_array(design, columns, notes + chosen.notes) for design in exported]
        return [named_array(find_table(chosen.lines), columns, notes + chosen.notes)]


def _exported(lines: list[Line]) -> list[Table]:
    """The designs of a file that `oacat export` wrote; none for any other file."""
    if not any(line.first == "label" for line in lines[:_MAX_TITLE_ROWS]):
        return []
    if not _is_label(next((line.first for line in reversed(lines) if line.is_wide), "")):
        return []
    header, body = find_table(tidy(lines))
    if not (header and header[0] == "label" and all(_is_label(line.cells[0]) for line in body)):
        return []
    designs = [Table(header, list(rows)) for _, rows in groupby(body, key=lambda r: r.cells[0])]
    check_array_count(len(designs), 1, 1)
    return designs


def _is_label(text: str) -> bool:
    return text.startswith("L") and "p" in text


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
    names = [_column_name(place) for place in range(array.factors)]
    return NamedArray(array, names, [_counted(count) for count in array.levels], [], [])


# These two are shared by all the arrays of a file, which may be thousands.
@cache
def _column_name(place: int) -> str:
    return f"column {place + 1}"


@cache
def _counted(count: int) -> list[str]:
    return list(map(str, range(count)))
