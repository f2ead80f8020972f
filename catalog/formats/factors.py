"""A user's factors: names and level values, with a factor in each column or in each row."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Literal, NamedTuple

from catalog.arrays.levels import MAX_FACTORS, MAX_LEVEL_COUNT
from catalog.errors import BadInput
from catalog.formats.captions import captioned_places
from catalog.formats.limits import naming, read_bytes
from catalog.formats.roles import OWN_COLUMNS
from catalog.formats.tables import Line, read_text, text_lines
from catalog.formats.values import check_characters, level_key
from catalog.formats.workbooks import is_workbook, workbook_lines

Factors = dict[str, list[str]]
Layout = Literal["columns", "rows"]

MAX_TEXT_LENGTH = 1000
_LAYOUT_HINT = "; a factor is a name and then its values, as in Temp,150,180"


class _Cell(NamedTuple):
    row: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"row {self.row}, column {self.column}"


class _Misfit(BadInput):
    """Why a reading of the grid fails, and how many of its cells are out of place."""

    def __init__(self, problems: list[str]) -> None:
        super().__init__(problems[0])
        self.count = len(problems)


def read_factors(
    path: str | Path, *, layout: Layout | None = None, encoding: str | None = None
) -> Factors:
    """Each factor's name and level values from a CSV, TSV or xlsx file, exactly as typed.

    `layout` says whether factors are in `columns` or `rows`, where the file does not show it.
    """
    return read_factors_noting(Path(path), layout, encoding)[0]


def read_factors_noting(
    path: Path, layout: Layout | None, encoding: str | None
) -> tuple[Factors, list[str]]:
    """The factors, and what had to be assumed."""
    if layout not in (None, "columns", "rows"):
        raise BadInput(f"the layout must be 'columns' or 'rows', not {layout!r}")
    with naming(path):
        data = read_bytes(path)
        if is_workbook(data):
            lines, notes = workbook_lines(data)
        else:
            text, notes = read_text(data, encoding)
            lines = text_lines(text)
        if len(lines) > 10 * MAX_FACTORS:
            raise BadInput(f"it has more than {10 * MAX_FACTORS:,} rows, the limit for factors")
        return _choose_reading(_grid(lines), layout), notes


def check_factors(factors: Iterable[tuple[str, Sequence[object]]]) -> Factors:
    """Factors from a program or a form, as text."""
    checked: Factors = {}
    for name, values in factors:
        if isinstance(values, str):
            raise BadInput(f"the level values of {name!r} must be a list")
        texts = [str(value) for value in values]
        for text in (str(name), *texts):
            check_characters(text)
        problem = _name_problem(str(name), checked) or _values_problem(str(name), texts)[1]
        if problem:
            raise BadInput(problem)
        checked[str(name)] = texts
    return checked


def _name_problem(name: str, earlier: Iterable[str]) -> str | None:
    if not name.strip():
        return "a factor has no name"
    if len(name) > MAX_TEXT_LENGTH:
        return f"a name is longer than {MAX_TEXT_LENGTH:,} characters, the limit"
    if name in earlier:
        return f"two factors are named {name!r}"
    if name in OWN_COLUMNS:
        return f"a run sheet has a column {name!r} of its own; write {name.capitalize()!r}"
    return None


def _values_problem(name: str, values: list[str]) -> tuple[int, str | None]:
    """The place of the first value at fault, and the fault."""
    keys = [level_key(value) for value in values]
    # AA, Aa and aa are three levels; High and high beside Low are a slip.
    by_case = len(set(keys)) == 1 and keys[0][0] == 1 and len(set(values)) == len(values)
    for at, value in enumerate(values[: MAX_LEVEL_COUNT + 1]):
        if not value.strip():
            return at, f"a level of {name!r} is missing"
        if len(value) > MAX_TEXT_LENGTH:
            return at, f"a level is longer than {MAX_TEXT_LENGTH:,} characters, the limit"
        if keys[at] in keys[:at] and not by_case:
            return at, f"{name!r} has the level {value!r} twice"
    if not 2 <= len(values) <= MAX_LEVEL_COUNT:
        return (
            -1,
            f"{name!r} needs from 2 to {MAX_LEVEL_COUNT} levels, and has {len(values)}{_LAYOUT_HINT}",
        )
    return -1, None


def _grid(lines: list[Line]) -> list[list[_Cell]]:
    """The cells, without comments, titles and empty columns."""
    wide = any(line.filled > 1 for line in lines)
    lines = [r for r in lines if not re.match(r"#\s|#$", r.cells[0]) or r.filled > 2] or lines
    while wide and len(lines) > 1 and lines[0].filled == 1:
        lines = lines[1:]
    if all(": " in line.cells[0] for line in lines):
        lines = [
            Line(n, [*map(str.strip, first.split(": ", 1)), *rest]) for n, (first, *rest) in lines
        ]
    used = sorted({column for line in lines for column, cell in enumerate(line.cells) if cell})
    return [
        [_Cell(line.number, c + 1, line.cells[c] if c < len(line.cells) else "") for c in used]
        for line in lines
    ]


def _choose_reading(grid: list[list[_Cell]], layout: Layout | None) -> Factors:
    """The reading in which names look like names, and each factor's values look alike."""
    across = [list(column) for column in zip_longest(*grid)]
    strips: dict[Layout, list[list[_Cell]]] = {"columns": across, "rows": grid}
    for name, lines in reversed(strips.items()):
        places = captioned_places([cell.text for cell in lines[0]])
        if layout in (None, name) and places and len(lines) > 1:
            return _factors(_gathered([[strip[at] for at in places] for strip in lines[1:]]))
    if layout is not None:
        return _factors(_gathered(strips[layout]))
    readings, misfits = [], []
    for lines in strips.values():
        try:
            readings.append((_oddness(lines), _factors(_gathered(lines))))
        except _Misfit as error:
            misfits.append((_oddness(lines), error.count, error))
    readings.sort(key=lambda reading: reading[0])
    odd, _, misfit = min(misfits, key=lambda m: m[:2], default=(1 << 30, 0, None))
    if misfit and (not readings or odd + 1 < readings[0][0]):
        raise BadInput(str(misfit))
    if len(readings) == 2 and readings[0][0] == readings[1][0]:
        raise BadInput(
            f"{grid[0][1]}: it is ambiguous whether {grid[0][1].text!r} is a factor or a level of "
            f"{grid[0][0].text!r}; say --factors-in columns or --factors-in rows"
        )
    return readings[0][1]


def _gathered(strips: list[list[_Cell]]) -> list[list[_Cell]]:
    """Strips of two cells hold a list in the second, or one level of a name that comes again."""
    if any(cell.text for strip in strips for cell in strip[2:]) or len(strips[0]) < 2:
        return strips
    gathered: dict[str, list[_Cell]] = {}
    # A name that stands for several rows may be written only once.
    names = [strips[0][0].text]
    for strip in strips[1:]:
        names.append(strip[0].text or names[-1])
    for text, (cell, values, *_) in zip(names, strips, strict=True):
        name = cell._replace(text=text)
        separator = ";" if ";" in values.text else ","
        listed = names.count(name.text) == 1 and (
            level_key(values.text)[0] == 1 or values.text.count(",") > 1
        )
        texts = values.text.split(separator) if listed else [values.text]
        gathered.setdefault(name.text, [name]).extend(
            values._replace(text=t.strip()) for t in texts
        )
    return list(gathered.values())


def _factors(strips: list[list[_Cell]]) -> Factors:
    if len(strips) > MAX_FACTORS:
        raise _Misfit([f"it has {len(strips):,} factors; the limit is {MAX_FACTORS}"])
    factors: Factors = {}
    problems = []
    for name, *cells in strips:
        # A dash fills the place of a level that a factor lacks, unless levels are signs.
        blank = {""} if any(cell.text == "+" for cell in cells) else {"", "-", "–", "—"}
        while cells and cells[-1].text in (blank if len(cells) > 2 else {""}):
            cells.pop()
        values = [cell.text for cell in cells]
        at, problem = _values_problem(name.text, values)
        if naming_problem := _name_problem(name.text, factors):
            problems.append(f"{name}: {naming_problem}")
        elif problem:
            problems.append(f"{cells[at] if at >= 0 else name}: {problem}")
        factors[name.text] = values
    if all(level_key(name)[0] == 0 for name in factors):
        problems.insert(0, f"{strips[0][0]}: the factors have no names")
    if problems:
        raise _Misfit(problems)
    return factors


def _oddness(strips: list[list[_Cell]]) -> int:
    """Points against a reading: numbers as names, and names or values of mixed kinds."""
    names = [_kind(strip[0].text) for strip in strips if strip[0].text]
    kinds = [{_kind(cell.text) for cell in strip[1:] if cell.text} for strip in strips]
    return 3 * names.count("number") + len(set(names)) + sum(len(own) > 1 for own in kinds)


def _kind(text: str) -> str:
    if re.match(r"[-+−.,]?[0-9]|[-+]$", text):
        return "number"
    return "capital" if text[0].isupper() else "other"
