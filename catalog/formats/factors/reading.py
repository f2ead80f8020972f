"""A user's factors: names and level values, with a factor in each column or in each row."""

import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from catalog.formats.contents import Content
from catalog.formats.factor_grids import Factors, factors_in
from catalog.formats.factor_grids import Layout as Layout
from catalog.formats.factor_rules import name_problem, values_problem
from catalog.formats.limits import naming, read_bytes
from catalog.formats.regions import Region, choose_table
from catalog.formats.tables import ASSUMED_ENCODING, Sheet, read_text, text_lines, tidy
from catalog.formats.typed_factors import named_lines
from catalog.formats.values import check_characters
from catalog.formats.workbooks import is_workbook, workbook_sheets
from catalog.runtime.errors import BadInput


def read_factors(
    path: str | Path,
    *,
    layout: Layout | None = None,
    encoding: str | None = None,
    table: int | None = None,
) -> Factors:
    """Each factor's name and level values from a CSV, TSV or xlsx file, exactly as typed.

    `layout` says whether factors are in `columns` or `rows`, where the file does not show it.
    `table` chooses among several tables, counted from 1 in reading order.
    """
    factors, notes = read_factors_noting(Path(path), layout, encoding, table)
    if ASSUMED_ENCODING in notes:
        warnings.warn(ASSUMED_ENCODING.replace("--encoding", "`encoding`"), stacklevel=2)
    return factors


def read_factors_noting(
    path: Path, layout: Layout | None, encoding: str | None, table: int | None = None
) -> tuple[Factors, list[str]]:
    """The factors, and what had to be assumed."""
    if layout not in (None, "columns", "rows"):
        raise BadInput(f"the layout must be 'columns' or 'rows', not {layout!r}")
    with naming(path):
        data = read_bytes(path)
        if is_workbook(data):
            return _factors_of(workbook_sheets(data), layout, table)
        text, notes = read_text(data, encoding)
        if table is None and layout != "columns" and (named := named_lines(text)):
            return check_factors(named[0]), notes + named[1]
        factors, remarks = _factors_of([Sheet(None, text_lines(text))], layout, table)
        return factors, notes + remarks


def typed_factors(text: str) -> tuple[Factors, list[str]]:
    """Factors typed or pasted into a form, which asks for one in each line, and what was assumed."""
    plain = read_text(text.encode(errors="replace"), None)[0]
    if named := named_lines(plain):
        return check_factors(named[0]), named[1]
    if "\n" not in plain.strip() and not re.search("[0-9]", plain):
        raise BadInput("give each factor a line, with its name and its values: Oil: olive, rape")
    sheets = [Sheet(None, text_lines(plain))]
    with suppress(BadInput):
        return _factors_of(sheets, None, None)
    return _factors_of(sheets, "rows", None)


def _factors_of(
    sheets: list[Sheet], layout: Layout | None, table: int | None
) -> tuple[Factors, list[str]]:
    chosen = choose_table(sheets, table, [_has_captions, partial(_reads_as_factors, layout)])
    with chosen.naming():
        factors, remarks = factors_in(chosen.lines, layout)
    return factors, chosen.notes + remarks


def _has_captions(region: Region) -> bool:
    return region.content == Content.FACTORS


def _reads_as_factors(layout: Layout | None, region: Region) -> bool:
    if region.content == Content.RUNS or not any(line.is_wide for line in region.lines):
        return False
    try:
        factors_in(tidy(region.lines), layout)
    except BadInput:
        return False
    return True


def check_factors(factors: Iterable[tuple[str, Sequence[object]]]) -> Factors:
    """Factors from a program or a form, as text."""
    checked: Factors = {}
    for name, values in factors:
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise BadInput(f"the level values of {name!r} must be a list")
        texts = [str(value) for value in values]
        for text in (str(name), *texts):
            check_characters(text)
        problem = name_problem(str(name), checked) or values_problem(str(name), texts)[1]
        if problem:
            raise BadInput(problem)
        checked[str(name)] = texts
    return checked
