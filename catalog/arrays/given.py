"""What the public functions take in place of an `Array`: a result, or a plain table of runs.

The results of `best`, `check` and `augment` are built on this package. So they are known here by
their fields, and not by their classes.
"""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np

from catalog.arrays.array import Array
from catalog.runtime.errors import BadInput

# An `Array`, or anything else that `as_array` takes.
GivenArray = Any

# The columns of our own data frames that group runs, and so would pass for factors.
_GROUPINGS = ("block", "replicate", "whole_plot")
_USE_CHECK = "catalog.check() reads files and whole sheets, and its report can be passed here"


def as_array(given: GivenArray) -> Array:
    """The runs of a design, an answer, a report, an augmentation, a run sheet or a table.

    An answer stands for its best design, and an augmentation for all its runs together. In a table
    or a data frame, each column is a factor, and its different values are the levels.

    >>> as_array([["low", 10], ["high", 10], ["low", 20], ["high", 20]]).rows.tolist()
    [[1, 0], [0, 0], [1, 1], [0, 1]]
    """
    known = _of_result(given)
    return _coded(_table_of(given)) if known is None else known


def as_parts(parts: Iterable[GivenArray]) -> list[Array]:
    """Arrays that are to be united. A value is the same level in all that come as tables."""
    given = list(parts)
    known = [_of_result(part) for part in given]
    if first := next((array for array in known if array is not None), None):
        return [
            array or Array(first.levels, part) for array, part in zip(known, given, strict=True)
        ]
    tables = [_table_of(part) for part in given]
    if len({table.shape[1] for table in tables}) != 1:
        raise BadInput("a union needs at least one part, and the same factors in each")
    whole = _coded(np.vstack(tables))
    ends = np.cumsum([len(table) for table in tables])
    return [Array(whole.levels, rows) for rows in np.split(whole.rows, ends[:-1])]


def _of_result(given: Any) -> Array | None:
    """The array of a design, report or other result, which knows its levels; None for a table."""
    if isinstance(given, Array):
        return given
    # A data frame has a field for each of its columns, whatever those are called.
    if hasattr(given, "iloc"):
        return None
    # `check` gives a list, which for most files holds one report.
    if isinstance(given, list) and len(given) == 1:
        return _of_result(given[0])
    if hasattr(given, "designs"):
        if not given.designs:
            raise BadInput(f"the answer has no design: {given.reason}")
        return _of_result(given.designs[0])
    if hasattr(given, "done"):
        if given.status != "found":
            raise BadInput(f"the augmentation has added no runs: {given.reason}")
        return Array(map(len, given.values), np.vstack([given.done, given.array]))
    if hasattr(given, "levels") and hasattr(given, "array"):
        return Array(given.levels, given.array)
    if hasattr(given, "header") and (factors := getattr(given, "_values", None)):
        rows = [[own.index(row[place]) for place, own in factors.items()] for row in given.rows]
        return Array(map(len, factors.values()), rows)
    return None


def _table_of(given: Any) -> np.ndarray[Any, np.dtype[np.object_]]:
    """The values of a table, of a data frame, or of a mapping from names to columns."""
    if isinstance(given, str | bytes | PathLike):
        raise BadInput(
            f"give an array, and not its name: catalog.show() finds a label; {_USE_CHECK}"
        )
    is_mapping = isinstance(given, Mapping)
    for name in given if is_mapping else getattr(given, "columns", ()):
        if str(name).lower() in _GROUPINGS:
            raise BadInput(
                f"the column {name!r} is no factor: leave it out, or note that {_USE_CHECK}"
            )
    try:
        table = np.array(list(given.values()) if is_mapping else given, dtype=object)
    except ValueError:
        table = np.empty(0, dtype=object)
    if table.ndim != 2 or not table.size:
        raise BadInput("give one design, or a table of runs with rows of one length")
    return table.T if is_mapping else table


def _coded(table: np.ndarray[Any, np.dtype[np.object_]]) -> Array:
    """The array whose levels number each column's values in ascending order."""
    runs, factors = table.shape
    levels, columns = [], []
    for number, column in enumerate(table.T, 1):
        try:
            # NaN differs from itself.
            has_hole = any(value is None or value != value or value == "" for value in column)
            values, coded = np.unique(column, return_inverse=True)
        except (TypeError, ValueError):
            has_hole = True
        if has_hole:
            fault = "has empty cells, or values of several kinds"
        elif len(values) == 1:
            fault = "has only one value"
        elif len(values) == runs > 2 and factors > 1:
            fault = "has another value in every run, as a run number or a response does"
        else:
            levels.append(len(values))
            columns.append(coded)
            continue
        raise BadInput(
            f"column {number} {fault}. Give only the factors, or Array(levels, rows); {_USE_CHECK}"
        )
    return Array(levels, np.column_stack(columns))
