"""Which columns of a table are factors, and their levels."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import MAX_LEVEL_COUNT
from catalog.errors import BadInput
from catalog.formats.layout import Table
from catalog.formats.limits import check_shape
from catalog.formats.values import MISSING_MARKS, level_key

# The columns of this program's own run sheets.
STANDARD_ORDER, RUN_ORDER, BLOCK, REPLICATE = "std_order", "run_order", "block", "replicate"
RESPONSE = "response"
OWN_COLUMNS = (STANDARD_ORDER, RUN_ORDER, BLOCK, REPLICATE, RESPONSE)

# Names are compared in lower case, letters and digits only.
_BOOKKEEPING = re.compile(
    "(std|standard|run)order|runno(instdorder|stdrp)?|centerpt|pttype|(space|build|point)type"
    "|(block|replicate|replication|rep)s?"
)
_RUN_NAMES = re.compile("|name|run|std|no|nr|id|order|trial|row|index|experiment|exp|unnamed0")
_RESPONSE = re.compile(
    r"(response|resp|result|outcome|yield|output|measurement)s?\d*|r\d+[a-z]{3,}"
)
_SLIPS_SHOWN = 5
_JMP_PATTERN = re.compile(r"'?[-+−0-9aA]{2,}")


class NamedArray(NamedTuple):
    """An array with its factors' names and level values, as its file has them."""

    array: Array
    names: list[str]
    values: list[list[str]]
    ignored: list[str]
    notes: list[str]


class _Column:
    def __init__(self, place: int, name: str, cells: list[str]) -> None:
        self.place, self.cells, self.given_name = place, cells, name
        self.name = name or f"column {place + 1}"
        self.plain_name = re.sub(r"[\W_]", "", name.casefold())
        self.key: Callable[[str], Hashable] = level_key
        typed = Counter(filter(None, cells))
        merged: Counter[Hashable] = Counter()
        for text, count in typed.items():
            merged[level_key(text)] += count
        # AA, Aa and aa are three levels, if it takes their spelling to make a balanced factor.
        if len(merged) == 1 and _is_even(typed):
            self.key = str
        self.counts: Counter[Hashable] = Counter(typed) if self.key is str else merged
        marks = {self.key(text) for text in typed if text.casefold() in MISSING_MARKS}
        rarest = min(self.counts.values(), default=0)
        numeric = all(level_key(text)[0] == 0 for text in typed if self.key(text) not in marks)
        self.missing = {
            mark
            for mark in marks
            if not _is_even(self.counts) and (self.counts[mark] == rarest or numeric)
        }
        for mark in self.missing:
            del self.counts[mark]

    @property
    def is_balanced(self) -> bool:
        return _is_even(self.counts) and self.counts.total() == len(self.cells)

    @property
    def varies_freely(self) -> bool:
        """Whether its values are too many for levels, of which each is run twice or more."""
        return 2 * len(self.counts) > self.counts.total()

    @property
    def is_far_from_balanced(self) -> bool:
        """Whether more than a few slips would be needed to explain it as a factor."""
        share, runs = len(self.cells) / len(self.counts), len(self.cells)
        slips = runs - sum(min(count, share) for count in self.counts.values())
        singles = sum(count == 1 for count in self.counts.values())
        return singles > 2 or slips > max(runs / 4, 2) + singles * share

    def levels(self, numbers: Sequence[int]) -> tuple[list[int], list[str]]:
        """Each run's level from 0, and each level's most usual spelling."""
        for number, cell in zip(numbers, self.cells, strict=True):
            if not cell or self.key(cell) in self.missing:
                found = f" ({cell})" if cell else ""
                raise BadInput(f"row {number}, {self.title}: the value is missing{found}")
        if not 2 <= len(self.counts) <= MAX_LEVEL_COUNT:
            raise BadInput(
                f"{self.title} has {len(self.counts)} different values; a factor needs from 2 to "
                f"{MAX_LEVEL_COUNT}"
            )
        spelling = {self.key(text): text for text, _ in Counter(self.cells).most_common()[::-1]}
        values = sorted(spelling.values(), key=lambda text: (level_key(text), text))
        level = {self.key(text): at for at, text in enumerate(values)}
        return [level[self.key(cell)] for cell in self.cells], values

    def slips(self, numbers: Sequence[int]) -> Iterator[str]:
        """Values that occur once where others come again and again."""
        for number, cell in zip(numbers, self.cells, strict=True):
            if self.counts[self.key(cell)] == 1 and len(self.cells) > 2 * len(self.counts):
                yield f"Row {number}, {self.title}: {cell!r} occurs only once. Is it a slip?"

    @property
    def title(self) -> str:
        return f"column {self.place + 1}" + (f" ({self.name!r})" if self.given_name else "")


def _is_even(counts: Counter[str] | Counter[Hashable]) -> bool:
    return len(counts) > 1 and len(set(counts.values())) == 1


def named_array(table: Table, wanted: Sequence[str] | None, notes: list[str]) -> NamedArray:
    """The table's factors: the `wanted` columns, or else those that look like factors."""
    if len(table.lines) < 2:
        raise BadInput("it has fewer than two runs")
    check_shape(len(table.lines), 1)
    table, centre_points = _without_centre_points(table)
    if centre_points:
        notes = [*notes, f"Centre points are left out: {centre_points} of the rows."]
    cells = zip(*(line.cells for line in table.lines), strict=True)
    every = [
        _Column(place, table.header[place] if table.header else "", list(column))
        for place, column in enumerate(cells)
    ]
    factors = _chosen(every, wanted) if wanted else _likely_factors(every, bool(table.header))
    if not factors:
        raise BadInput("no column looks like a factor: name the factors with --columns")
    check_shape(len(table.lines), len(factors))
    numbers = [line.number for line in table.lines]
    levels, values = zip(*(column.levels(numbers) for column in factors), strict=True)
    ignored = [c for c in every if c not in factors and (c.given_name or any(c.cells))]
    *firsts, last = factors
    if table.header and firsts and all(c.is_balanced for c in firsts) and not last.is_balanced:
        notes = [*notes, f"If {last.name!r} is a response, leave it out with --columns."]
    notes = notes + [note for column in factors for note in column.slips(numbers)][:_SLIPS_SHOWN]
    array = Array(map(len, values), np.array(levels).T)
    return NamedArray(
        array, [c.name for c in factors], list(values), [c.name for c in ignored], notes
    )


def _without_centre_points(table: Table) -> tuple[Table, int]:
    """Minitab marks them with a 0. They are no part of the orthogonal array."""
    places = [at for at, name in enumerate(table.header or ()) if name in ("CenterPt", "PtType")]
    kept = [line for line in table.lines if all(line.cells[at] != "0" for at in places)]
    return (Table(table.header, kept), len(table.lines) - len(kept)) if kept[1:] else (table, 0)


def _chosen(every: list[_Column], wanted: Sequence[str]) -> list[_Column]:
    chosen = []
    for text in map(str, wanted):
        named = [c for c in every if c.name == text.strip()]
        named = named or [c for c in every if level_key(c.name) == level_key(text.strip())]
        span = re.fullmatch(r"\s*([0-9]{1,4})(?:-([0-9]{1,4}))?\s*", text)
        if len(named) > 1:
            raise BadInput(f"{len(named)} columns are named {text!r}: give a number instead")
        if not named and span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= len(every):
            named = every[int(span[1]) - 1 : int(span[2] or span[1])]
        if not named:
            names = ", ".join(column.name for column in every[:30])
            raise BadInput(f"there is no column {text!r}; the columns are {names}")
        chosen += named
    if len(set(chosen)) < len(chosen):
        raise BadInput("a column is chosen twice")
    return chosen


def _likely_factors(every: list[_Column], has_header: bool) -> list[_Column]:
    names = [column.given_name for column in every]
    is_own = names[:2] == [STANDARD_ORDER, RUN_ORDER]
    while is_own and RESPONSE not in names and len(every) > 3 and not every[-1].is_balanced:
        every = every[:-1]  # our response column, renamed
    if is_own and RESPONSE in names:
        # Our own sheet: all between our columns is a factor, unless the user wrote notes there.
        between = [c for c in every[: names.index(RESPONSE)] if c.name not in OWN_COLUMNS]
        return [column for column in between if _can_be_factor(column, small=len(between) == 1)]
    factors: list[_Column] = []
    for column in every:
        if _is_bookkeeping(column) or not _can_be_factor(column, small=len(column.cells) < 4):
            continue
        if not (has_header and factors and _is_response(column, factors)):
            factors.append(column)
    return factors


def _can_be_factor(column: _Column, small: bool) -> bool:
    return len(column.counts) > 1 and (not column.varies_freely or (small and column.is_balanced))


def _is_bookkeeping(column: _Column) -> bool:
    if column.plain_name == "pattern":
        return all(_JMP_PATTERN.fullmatch(cell) for cell in column.cells)
    if _RUN_NAMES.fullmatch(column.plain_name) and column.varies_freely:
        return len(column.cells) >= 4 or bool(column.given_name)
    return bool(_BOOKKEEPING.fullmatch(column.plain_name))


def _is_response(column: _Column, factors: list[_Column]) -> bool:
    """For a named column after some factors. In doubt it is a factor, whose flaws get reported."""
    if _RESPONSE.fullmatch(column.plain_name):
        return True
    if re.fullmatch(r"y\d*", column.plain_name):
        # Y is also the factor between X and Z.
        return not (column.is_balanced and factors[-1].plain_name == "x" + column.plain_name[1:])
    mostly_empty = 2 * column.counts.total() <= len(column.cells)
    return mostly_empty or (column.is_far_from_balanced and all(f.is_balanced for f in factors))
