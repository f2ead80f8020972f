"""The arrays in a user's file, recognised by content and not by name."""

import json
import re
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import MAX_LEVEL_COUNT
from catalog.arrays.types import Ints
from catalog.formats.account import Account, Entry, Fate
from catalog.formats.grids import objects
from catalog.formats.grids.delimited import read_text, text_grid
from catalog.formats.grids.grid import Grid, Line, Sheet, gathered, tidy
from catalog.formats.grids.workbooks import is_workbook, workbook_grid
from catalog.formats.limits import (
    MAX_FILE_ROWS,
    MAX_ROWS,
    check_array_count,
    naming,
    read_bytes,
)
from catalog.formats.peers import kuhfeld, oapackage
from catalog.formats.runs.header import Table, headed_table, squared
from catalog.formats.runs.named_array import NamedArray
from catalog.formats.runs.named_table import named_array, whole_array
from catalog.formats.runs.row_roles import only_runs
from catalog.formats.tables.captions import VALUE_ROLES, role_of
from catalog.formats.tables.contents import Content, content_of
from catalog.formats.tables.regions import Chosen, check_table_number, choose_table
from catalog.formats.values import is_number
from catalog.formats.vocabulary import TRIAL
from catalog.runtime.errors import BadInput

Columns = Sequence[str] | None
Item = TypeVar("Item")

_MAX_TITLE_ROWS = 50
# JSON, perhaps after comments or in a Markdown fence.
_JSON_START = re.compile(r"\s*((```|//).*\n\s*){0,50}(?=\{|\[\s*[\[{])")
_TYPED_FACTOR = re.compile(r"([^0-9:,;\t]{1,60})[^:,;\t]{0,60}: +[^\s,;][^,;]{0,60}[,;]")
_FACTORS_NOT_RUNS = "it lists factors and their levels, not runs: give it to `best`, in --factors"
_LABEL = re.compile(r"L[0-9]+-[0-9]+p.*")
# The top of a file that `oacat export` wrote, and the first design's label.
_EXPORT = re.compile(rf"(.*\n){{0,{_MAX_TITLE_ROWS}}}?\W*label\W.*\n(\W*L[0-9]+-[0-9]+p[\w-]*\W)")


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
            return grid_arrays(workbook_grid(data), columns, table)
        text, notes = read_text(data, encoding)
        if opening := _JSON_START.match(text):
            found = _json_arrays(text[opening.end() :].rstrip().removesuffix("```"))
            return [given_array(rows, columns) for rows in _picked(found, table)]
        if matrices := oapackage.read_text(text):
            return [_plain(_from_zero(rows), columns) for rows in _picked(matrices, table)]
        if arrays := kuhfeld.read_listing(text):
            return [_plain(array, columns) for array in _picked(arrays, table)]
        if not columns and _lists_factors(text):
            raise BadInput(_FACTORS_NOT_RUNS)
        return grid_arrays(text_grid(text, notes, _row_limit(text)), columns, table)


def _lists_factors(text: str) -> bool:
    """Whether most lines are like `Heat: 150, 180`. Runs may be too, but have numbered names."""
    lines = [line for line in text.split("\n", _MAX_TITLE_ROWS)[:_MAX_TITLE_ROWS] if line.strip()]
    names = {found[1] for line in lines if (found := _TYPED_FACTOR.match(line))}
    return len(names) > max(1, 3 * len(lines) / 4)


def _row_limit(text: str) -> int:
    """How many rows a text may have. An export of many designs has more than one array has."""
    export = _EXPORT.match(text[:20_000])
    is_export = export is not None and text.count(export[2]) <= MAX_ROWS
    return MAX_FILE_ROWS if is_export else MAX_ROWS


def _picked(arrays: list[Item], table: int | None) -> list[Item]:
    check_table_number(table, len(arrays))
    return arrays if table is None else [arrays[table - 1]]


def grid_arrays(grid: Grid, columns: Columns, table: int | None) -> list[NamedArray]:
    """The runs among a grid's cells, by way of its tables and the roles of rows and columns."""
    if len(grid.sheets) == 1 and (exported := _exported(grid.sheets[0].lines)):
        return _designs(_picked(exported, table), columns, list(grid.notes))
    chosen = choose_table(grid, table, [lambda region: region.content == Content.RUNS])
    lines, account = chosen.lines, chosen.account
    with chosen.naming():
        if not columns:
            _refuse_other_tables(chosen)
        if exported := _exported(lines):
            account.enter(Entry(Fate.VALUE, [line.number for line in lines]))
            return _designs(exported, columns, account.notes())
        runs, controls = only_runs(headed_table(lines, account), account)
        return [named_array(runs, columns, account, controls)._replace(separator=grid.separator)]


def _refuse_other_tables(chosen: Chosen) -> None:
    """Refuse a table of factors, and one that has a column for each run."""
    wide = [line for line in chosen.lines if line.is_wide]
    if not wide:
        return
    (corner, *captions), names = wide[0].cells, [line.cells[0] for line in wide[1:]]
    has_levels = sum(role_of(caption) in VALUE_ROLES for caption in captions) > 1
    if (chosen.region or has_levels) and content_of(chosen.lines) == Content.FACTORS:
        raise BadInput(_FACTORS_NOT_RUNS)
    counts_runs = corner in TRIAL and captions == [str(n + 1) for n in range(len(captions))]
    if counts_runs and len(captions) > len(names) and not any(map(is_number, names)):
        raise BadInput("each of its runs is a column: transpose it, so that each run is a row")


def given_array(source: Any, columns: Columns) -> NamedArray:
    """The runs of a data frame, a mapping of columns, a list of records, or plain rows."""
    if objects.is_frame(source):
        named = objects.frame_columns(source)
    elif objects.is_records(source):
        named = objects.record_columns(source)
    elif isinstance(source, Mapping) and all(map(objects.is_list, source.values())):
        named = [(str(name), objects.listed_values(own)) for name, own in source.items()]
    else:
        return table_array(source, columns)
    if not any(values for _, values in named):
        raise BadInput("it has no runs")
    if len({len(values) for _, values in named}) != 1:
        raise BadInput("the columns of a table of runs must have one length")
    header = [name for name, _ in named]
    rows = [list(map(objects.text_of, row)) for row in zip(*(own for _, own in named), strict=True)]
    if 2 * header.count("") <= len(header):
        return sheet_array(header, rows, columns)
    if not any(header) and objects.is_frame(source) and source.columns.dtype.kind == "i":
        return table_array(rows, columns)
    # pandas has taken a title for the header, so the rows are read as their file would be.
    lines = gathered([Line(0, header), *objects.row_lines(rows)])
    if not lines:
        raise BadInput("it is empty")
    return grid_arrays(Grid([Sheet(None, lines)]), columns, None)[0]


def table_array(rows: object, columns: Columns, header: list[str] | None = None) -> NamedArray:
    """An array from rows of any level values, in which every column is a factor."""
    lines = objects.row_lines(rows)
    return whole_array(Table(header, lines), columns or [f"1-{len(lines[0].cells)}"])


def sheet_array(header: list[str], rows: object, columns: Columns) -> NamedArray:
    """The factors among named columns. Rows and columns get their roles as in a file."""
    lines = [line for line in objects.row_lines(rows) if line.filled]
    account = Account([Sheet(None, lines)])
    runs, controls = only_runs(Table(header, lines), account)
    return named_array(runs, columns, account, controls)


def _exported(lines: list[Line]) -> list[Table]:
    """The designs of a file that `oacat export` wrote; none for any other file."""
    top = next((at for at, r in enumerate(lines[:_MAX_TITLE_ROWS]) if r.first == "label"), None)
    if top is None:
        return []
    wide = [line for line in lines[top:] if line.is_wide and not line.first.startswith("#")]
    if not wide[1:] or not all(_LABEL.fullmatch(r.first) or r.first == "label" for r in wide):
        return []
    header, *rows = tidy(wide)
    table = squared(Table(header.cells, [row for row in rows if row.first != "label"]))
    designs = [list(own) for _, own in groupby(table.lines, key=lambda line: line.cells[0])]
    check_array_count(len(designs), 1, 1)
    return [Table(table.header, own) for own in designs]


def _designs(designs: list[Table], columns: Columns, notes: list[str]) -> list[NamedArray]:
    arrays = (whole_array(design, columns) for design in designs)
    return [named._replace(notes=notes + named.notes) for named in arrays]


def _json_arrays(text: str) -> list[object]:
    try:
        content = json.loads(text)
        if isinstance(content, list) or content.keys().isdisjoint(("designs", "array")):
            is_table = isinstance(content, list) or all(map(objects.is_list, content.values()))
            arrays = [content] if is_table and content else []
        else:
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
    if rows.min() == 1:
        rows = rows - 1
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
