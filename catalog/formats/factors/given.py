"""Factors that a program gives: a mapping of names to levels, a data frame, or records."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from catalog.arrays.levels import parse_levels
from catalog.formats.factors.checks import check_factors
from catalog.formats.factors.documents import document_factors
from catalog.formats.factors.factor_file import FactorFile, hard_among, rules_with, with_marks
from catalog.formats.factors.parsers import MAX_DEPTH
from catalog.formats.factors.tabled import grid_factors
from catalog.formats.grids import objects
from catalog.formats.grids.grid import Grid, Line, Sheet, gathered
from catalog.formats.tables.captions import CORNER, VALUE_ROLES, Role, caption_roles, role_of
from catalog.formats.values import is_number
from catalog.runtime.errors import BadInput

_Columns = list[tuple[str, list[object]]]


def given_factors(source: Any) -> FactorFile:
    """The factors of a mapping or a frame: one for each key or column, unless they are captions.

    >>> given_factors({"Factor": ["Heat", "Time"], "Low": [150, 1], "High": [180, 2]}).factors
    {'Heat': ['150', '180'], 'Time': ['1', '2']}
    """
    if isinstance(source, Mapping):
        read = captioned_mapping(source) or _from_mapping(source)
        hard = read.hard_to_change or hard_among(source)
        return with_marks(read._replace(rules=rules_with(source), hard_to_change=hard))
    if objects.is_records(source):
        return _from_table(objects.record_columns(source))
    if not source.columns.is_unique:
        raise BadInput("two columns of the data frame have the same name")
    columns = objects.frame_columns(source)
    index, own = columns[: len(columns) - source.shape[1]], columns[-source.shape[1] :]
    is_unnamed = bool(index) and not any(name for name, _ in own)
    if is_unnamed or _has_captions(columns) or _numbers_levels(columns):
        return _from_table(columns)
    if [name for name, _ in own].count("") > len(own) / 2 and source.columns.dtype.kind != "i":
        return _from_table(columns)  # pandas has taken a title for the header
    # A frame of runs gives its factors too, so values may come again.
    distinct = (dict.fromkeys(filter(None, _texts(_flat(values)))) for _, values in own)
    return FactorFile(check_factors(zip(map(str, source.columns), distinct, strict=True)))


def captioned_mapping(source: Mapping[Any, Any]) -> FactorFile | None:
    """The factors, if the keys are a table's captions and the values its columns."""
    columns = [
        (str(name), objects.listed_values(own))
        for name, own in source.items()
        if objects.is_list(own) and hasattr(own, "__len__")
    ]
    is_table = len(columns) == len(source) and len({len(values) for _, values in columns}) == 1
    # In a program, Level is more likely a factor than a caption.
    is_numbered = _numbers_levels(columns) and columns[0][0].casefold() != "level"
    return _from_table(columns) if is_table and (is_numbered or _has_captions(columns)) else None


def _from_mapping(source: Mapping[Any, Any]) -> FactorFile:
    kinds = {type(own) for own in source.values()}
    # A sweep's configuration has settings beside its parameters.
    if {str, dict} <= kinds and (read := document_factors(_tree(source, 0))):
        return read
    factors: list[tuple[str, Any]] = []
    notes: list[str] = []
    hard: list[str] = []
    for name, own in source.items():
        if isinstance(own, Mapping) and (read := document_factors({str(name): _tree(own, 0)})):
            factors += read.factors.items()
            notes += read.notes
            hard += read.hard_to_change
        else:
            factors.append((name, _levels(own)))
    return FactorFile(check_factors(factors), notes, hard_to_change=hard)


def _levels(given: Any) -> Any:
    """A factor's levels as text. A count gives 1, 2, 3 and so on. NaN only pads a short column and
    is dropped, but None in a list is a level.
    """
    if isinstance(given, Integral):
        return range(1, parse_levels([int(given)])[0] + 1)
    if not objects.is_list(given):
        return given
    is_column = hasattr(given, "hasnans") and hasattr(given, "iloc")
    if isinstance(given, Mapping) and not all(isinstance(key, Integral) for key in given):
        given = list(given)
    values = objects.column_values(given) if is_column else objects.listed_values(given)
    kept = [own for own in values if (own is None and not is_column) or not objects.is_hole(own)]
    return ["None" if own is None else objects.text_of(own) for own in kept]


def _tree(value: Any, depth: int) -> Any:
    """Nested values as the text that a parser would give."""
    if depth > MAX_DEPTH or not objects.is_list(value):
        return objects.text_of(value)
    if isinstance(value, Mapping):
        return {str(key): _tree(own, depth + 1) for key, own in value.items()}
    return [_tree(own, depth + 1) for own in value]


def _has_captions(columns: _Columns) -> bool:
    """Whether the names are captions, or the first column is. Name and Level may be two factors."""
    if not columns or not columns[0][1]:
        return False
    across = [name for name, _ in columns]
    down = [across[0], *_texts(columns[0][1])]
    if not across[0] or role_of(across[0]) == Role.NAME:
        roles = caption_roles(down) or []
        if Role.UNKNOWN not in roles and sum(role in VALUE_ROLES for role in roles) > 1:
            return not across[0] or all(map(is_number, _texts(columns[-1][1])))
    roles = caption_roles(across) or []
    if not roles:
        return False
    names = _texts(columns[roles.index(Role.NAME)][1])
    given = [own for (_, own), role in zip(columns, roles, strict=True) if role in VALUE_ROLES]
    cells = [cell for values in given for cell in values]
    has_lists = any(objects.is_list(cell) or "," in str(cell) for cell in cells)
    is_long = len(columns) <= 3 and len(set(names)) < len(names) and _is_nested(names, cells)
    return not any(map(is_number, names)) and (len(given) > 1 or has_lists or is_long)


def _is_nested(names: list[str], levels: list[object]) -> bool:
    """Whether each name has levels of its own. In a table of runs, all names share theirs."""
    pairs = set(zip(names, _texts(levels), strict=False))
    return len(pairs) == len(names) and len(pairs) < len(set(names)) * len({b for _, b in pairs})


def _numbers_levels(columns: _Columns) -> bool:
    """Whether the first column is headed Level and counts the rows."""
    name, values = columns[0] if columns[2:] else ("?", [])
    counts = _texts(values) == [str(n + 1) for n in range(len(values))]
    return counts and name in CORNER and role_of(name) != Role.UNKNOWN


def _from_table(columns: _Columns) -> FactorFile:
    header = Line(0, [name for name, _ in columns])
    rows = zip(*(values for _, values in columns), strict=True)
    lines = gathered([header, *(Line(n, list(map(_cell, row))) for n, row in enumerate(rows, 1))])
    if not lines:
        raise BadInput("it is empty")
    is_in_rows = not any(header.cells[1:]) and not header.cells[0]
    return grid_factors(Grid([Sheet(None, lines)]), "rows" if is_in_rows else None, None)


def _cell(value: Any) -> str:
    """A table's cell as text. A column has one type for all factors, so 150.0 stands for 150."""
    if objects.is_list(value):
        quoted = (text.replace('"', '""') for text in _texts(list(value)))
        return "[" + ", ".join(f'"{text}"' for text in quoted) + "]"
    text = objects.text_of(value).strip()
    return text.removesuffix(".0") if isinstance(value, float | np.floating) else text


def _flat(values: list[Any]) -> list[object]:
    """A column's values without its holes. If its only cell is a list, the items of that list."""
    filled = [value for value in values if not objects.is_hole(value)]
    return list(filled[0]) if len(filled) == 1 and objects.is_list(filled[0]) else filled


def _texts(values: list[object]) -> list[str]:
    return list(map(objects.text_of, values))
