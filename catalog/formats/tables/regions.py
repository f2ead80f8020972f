"""The tables of a file, where each stands, and which of them to read."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from catalog.formats.account import Account, Entry, Fate
from catalog.formats.grids.grid import Grid, Line, Sheet, tidy, used_columns
from catalog.formats.tables.contents import Content, content_of, is_preamble
from catalog.formats.tables.sides import side_by_side
from catalog.formats.tables.stacks import stacked_tables
from catalog.formats.values import Key, level_key
from catalog.runtime.errors import BadInput

_TABLES_SHOWN = 8


@dataclass(frozen=True, eq=False)
class Region:
    """One table, with its titles. Rows and columns are those of the file."""

    number: int
    sheet: str | None
    lines: list[Line]

    @cached_property
    def content(self) -> Content:
        return content_of(self.lines)

    @property
    def header(self) -> list[str]:
        return next((line.cells for line in self.lines if line.is_wide), [])

    def __str__(self) -> str:
        lines = [line for line in self.lines if line.is_wide] or self.lines
        columns = used_columns(lines)
        kind = "" if self.content == Content.OTHER else f"{self.content.value}, "
        sheet = "" if self.sheet is None else f"sheet {self.sheet!r}, "
        return (
            f"table {self.number} ({kind}{sheet}rows {lines[0].number}-{lines[-1].number}, "
            f"columns {columns.start + 1}-{columns.stop})"
        )


class Chosen(NamedTuple):
    """The rows to read, and the file's account, in which all other cells are passed over.

    `region` is None for a file's only table.
    """

    lines: list[Line]
    account: Account
    region: Region | None = None

    @contextmanager
    def naming(self) -> Iterator[None]:
        """Say which table a complaint is about."""
        try:
            yield
        except BadInput as error:
            if self.region is None:
                raise
            raise BadInput(f"in {self.region}: {error}") from None


def find_regions(sheets: Sequence[Sheet]) -> list[Region]:
    """In reading order: by sheet, then by first row, then from the left."""
    regions: list[Region] = []
    for sheet in sheets:
        tables = []
        for band in stacked_tables(sheet.lines):
            parts = side_by_side(band)
            tables += [t for part in parts for t in stacked_tables(part)] if parts[1:] else parts
        tables.sort(key=lambda lines: next((r for r in lines if r.is_wide), lines[0]).number)
        regions += [Region(n, sheet.title, t) for n, t in enumerate(tables, len(regions) + 1)]
    return regions


def check_table_number(table: int | None, count: int) -> None:
    if table is not None and not 1 <= table <= count:
        has = "only one" if count == 1 else f"tables 1 to {count:,}"
        raise BadInput(f"there is no table {table}: the file has {has}")


def choose_table(
    grid: Grid, table: int | None, tests: Sequence[Callable[[Region], bool]]
) -> Chosen:
    """Choose the table to read: number `table`, or else the only one on its sheet that passes a
    test.

    The `tests` are tried in order, and the first that any table passes decides. Among sheets, the
    first with such a table is taken.
    """
    regions = find_regions(grid.sheets)
    check_table_number(table, len(regions))
    account = Account(grid.sheets, grid.notes)
    parts = _parts_to_read(regions, tests) if table is None else [regions[table - 1]]
    first, read = parts[0], set(parts)
    lines = first.lines + [line for page in parts[1:] for line in page.lines[1:]]
    others = [region for region in regions if region not in read]
    for region in others:
        is_doubted = table is None and _may_belong(region, first)
        account.turn_to(region.sheet, used_columns(region.lines))
        rows = [line.number for line in region.lines]
        account.enter(Entry(Fate.DOUBTED if is_doubted else Fate.PASSED, rows))
    account.turn_to(first.sheet, used_columns(lines))
    if parts[1:]:
        note = (
            f"The header comes again, and all {len(parts):,} parts are read as one table; "
            "--table N reads one alone."
        )
        account.enter(Entry(Fate.NAME, [page.lines[0].number for page in parts[1:]], note=note))
    if table is None and len(grid.sheets) > 1:
        account.remark(f"The sheet {first.sheet!r} was read.")
    if table is None and (passed := list(filter(_is_grid, others))):
        account.remark(f"Passed over: {_listed(passed)}; --table N chooses another table.")
    return Chosen(tidy(lines), account, first if others and len(parts) == 1 else None)


def _parts_to_read(
    regions: list[Region], tests: Sequence[Callable[[Region], bool]]
) -> list[Region]:
    """The one table that fits, or all the pages of one."""
    if len(regions) == 1:
        return regions
    grids = list(filter(_is_grid, regions)) or regions
    fitting = _first_fitting(grids, [*tests, lambda _: True])
    pages = _pages(regions, fitting[0])
    if pages[1:] and set(fitting) <= set(pages):
        return pages
    if fitting[1:]:
        raise BadInput(f"it holds several tables: {_listed(regions)}; choose with --table N")
    return fitting


def _may_belong(other: Region, chosen: Region) -> bool:
    """Whether another table stands in the same columns, and may be a part of the chosen runs."""
    if other.sheet != chosen.sheet or Content.FACTORS in (other.content, chosen.content):
        return False
    is_aligned = used_columns(other.lines) == used_columns(chosen.lines)
    return is_aligned and _is_grid(other) and chosen.content == Content.RUNS


def _first_fitting(regions: list[Region], tests: list[Callable[[Region], bool]]) -> list[Region]:
    for test in tests:
        for _, on_sheet in groupby(regions, key=lambda region: region.sheet):
            if fitting := list(filter(test, on_sheet)):
                return fitting
    return regions


def _is_grid(region: Region) -> bool:
    is_aside = region.content == Content.OTHER and is_preamble(region.lines)
    return sum(line.is_wide for line in region.lines) > 1 and not is_aside


def _pages(regions: list[Region], one: Region) -> list[Region]:
    """The parts of a table of runs whose header is repeated, with no title and no new levels."""
    pages = [r for r in regions if r.sheet == one.sheet and r.header == one.header]
    if not pages[1:] or any(page.lines[0].cells != one.header for page in pages[1:]):
        return []
    known: dict[int, set[Key]] = {}
    lines = pages[0].lines[:1]
    for page in pages:
        rows = [line for line in page.lines if line.is_wide][1:]
        lines += rows
        for at, column in enumerate(zip(*(row.cells for row in rows), strict=False)):
            counts = Counter(map(level_key, column))
            is_factor = 1 < len(counts) < len(rows) and len({*counts.values()}) == 1
            if is_factor and known.setdefault(at, {*counts}) != {*counts}:
                return []
    return pages if content_of(lines) == Content.RUNS and one.content != Content.FACTORS else []


def _listed(regions: Sequence[Region]) -> str:
    more = len(regions) - _TABLES_SHOWN
    shown = ", ".join(map(str, regions[:_TABLES_SHOWN]))
    return f"{shown} and {more:,} more" if more > 0 else shown
