"""From a program's rows, mappings and data frames to cells of text."""

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from catalog.formats.grids.grid import Line
from catalog.formats.limits import MAX_COLUMNS, check_shape, too_many_columns
from catalog.runtime.errors import BadInput

# What pandas calls a column that has no name in its file.
_UNNAMED = re.compile(r"Unnamed: [0-9]+")


def is_frame(source: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame)


def is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def is_hole(value: object) -> bool:
    """Whether a value is None, NaN or one of pandas' marks for a missing value."""
    is_nan = isinstance(value, float | np.floating) and bool(np.isnan(value))
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def text_of(value: object) -> str:
    """A value as its user would type it; a hole is empty.

    >>> [text_of(value) for value in (0.1 + 0.2, np.float32(0.1), float("nan"), 7)]
    ['0.3', '0.1', '', '7']
    """
    if is_hole(value):
        return ""
    return str(float(f"{value:.15g}")) if isinstance(value, float) else str(value)


def row_lines(rows: object) -> list[Line]:
    """Rows of one length, numbered from 1."""
    # As objects, numpy's short floats would get the digits of long ones.
    is_short = isinstance(rows, np.ndarray) and rows.dtype in (np.float16, np.float32)
    grid = np.asarray(rows).astype(str) if is_short else np.asarray(rows, dtype=object)
    if grid.ndim != 2 or not grid.size:
        raise BadInput("an array must be rows of one length")
    check_shape(len(grid), 1)
    if grid.shape[1] > MAX_COLUMNS:
        raise BadInput(too_many_columns("it"))
    if is_short:
        grid[np.isnan(np.asarray(rows))] = ""
    return [
        Line(number, [text_of(cell).strip() for cell in row])
        for number, row in enumerate(grid.tolist(), 1)
    ]


def frame_columns(frame: Any) -> list[tuple[str, list[object]]]:
    """Each column's name and values. Columns that are merely numbered have no names.

    An index of text comes first, as the column that it was before `set_index`.
    """
    is_named = list(frame.columns) != list(range(frame.shape[1]))
    columns = [
        (str(name) if is_named and not _UNNAMED.fullmatch(str(name)) else "", column_values(column))
        for name, column in frame.items()
    ]
    index = frame.index
    if index.nlevels > 1 or any(isinstance(label, str) for label in index[:1]):
        levels = [index.get_level_values(level) for level in range(index.nlevels)]
        columns[:0] = [(str(level.name or ""), list(level)) for level in levels]
    return columns


def column_values(column: Any) -> list[object]:
    """The values of a pandas column. Whole numbers that pandas has turned into floats, because some
    are missing, become whole numbers again.
    """
    floats = column.to_numpy() if column.dtype.kind == "f" else None
    if floats is None:
        return list(column)
    if column.dtype.itemsize < 8:
        floats = column.to_numpy(f"f{column.dtype.itemsize}", na_value=np.nan)
    if column.hasnans and (column.dropna() % 1 == 0).all():
        return [None if is_hole(value) else int(value) for value in floats]
    return list(floats)


def record_columns(records: Sequence[Mapping[Any, object]]) -> list[tuple[str, list[object]]]:
    """The columns of a table that is given as one mapping for each row."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    if len(keys) > MAX_COLUMNS:
        raise BadInput(too_many_columns("it"))
    return [(str(key), [record.get(key) for record in records]) for key in keys]


def is_records(source: object) -> bool:
    return isinstance(source, list | tuple) and {isinstance(r, Mapping) for r in source} == {True}


def listed_values(values: Any) -> list[object]:
    """A list, or the values of a mapping from row labels, as `DataFrame.to_dict` gives."""
    return list(values.values() if isinstance(values, Mapping) else values)
