"""Which columns of a table are factors, and their levels."""

import re
from collections.abc import Sequence
from itertools import chain, compress, islice
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.types import Ints
from catalog.formats import bookkeeping
from catalog.formats import vocabulary as names
from catalog.formats.centres import possible_centres
from catalog.formats.columns import Column, columns_of
from catalog.formats.layout import Table
from catalog.formats.limits import check_shape
from catalog.formats.structure import without_derived
from catalog.formats.values import is_number, level_key
from catalog.formats.vocabulary import (
    OWN_COLUMNS,
    RESPONSE,
    RUN_ORDER,
    STANDARD_ORDER,
)
from catalog.runtime.errors import BadInput

_SLIPS_SHOWN = 5
_JMP_PATTERN = re.compile(r"'?[-+−0-9aA]{2,}")


class NamedArray(NamedTuple):
    """An array with its factors' names and level values, as its file has them."""

    array: Array
    names: list[str]
    values: list[list[str]]
    ignored: list[str]
    notes: list[str]
    blocks: Ints | None = None
    """Each run's block from 0, if a block column with two or more values was set aside."""
    last_run: int = 0
    """The highest run number or the number of rows, with centre points; 0 if not from a table."""
    unanswered: int = 0
    """How many runs have no response, if there is a column for one."""


class _Choice(NamedTuple):
    """A table, its columns, those that are factors, and what there is to say about them."""

    table: Table
    every: list[Column]
    factors: list[Column]
    notes: list[str]


def named_array(table: Table, wanted: Sequence[str] | None, notes: list[str]) -> NamedArray:
    """The factors of a user's table: the `wanted` columns, or else those that look like factors."""
    every = _columns(table)
    choice = _without_centre_points(table, every, wanted)
    named = _array(choice, notes)
    factors = set(choice.factors)
    aside = [column for column in choice.every if column not in factors]
    return named._replace(
        blocks=bookkeeping.blocks(aside),
        last_run=bookkeeping.last_run(every, choice.factors),
        unanswered=bookkeeping.unanswered(aside, choice.factors),
    )


def whole_array(table: Table, wanted: Sequence[str] | None, notes: list[str]) -> NamedArray:
    """The same for rows that a program gave: nothing is left out for the way they are arranged."""
    every = _columns(table)
    factors = _chosen(every, wanted) if wanted else _likely_factors(every, bool(table.header))
    return _array(_Choice(table, every, factors, []), notes)


def _columns(table: Table) -> list[Column]:
    if len(table.lines) < 2:
        raise BadInput("it has fewer than two runs")
    check_shape(len(table.lines), 1)
    return columns_of(table)


def _array(choice: _Choice, notes: list[str]) -> NamedArray:
    table, every, factors, _ = choice
    if not factors:
        raise BadInput("no column looks like a factor: name the factors with --columns")
    check_shape(len(table.lines), len(factors))
    numbers = [line.number for line in table.lines]
    for column in factors:
        column.check_as_factor(numbers)
    kept = set(factors)
    ignored = [c.name for c in every if c not in kept and (c.given_name or c.typed)]
    notes = notes + choice.notes
    *firsts, last = factors
    is_odd = firsts and all(map(_is_regular, firsts)) and not _is_regular(last)
    if table.header and is_odd and _own_response(every) is None:
        notes.append(f"If {last.name!r} is a response, leave it out with --columns.")
    notes += islice(chain.from_iterable(c.slips(numbers) for c in factors), _SLIPS_SHOWN)
    values = [column.values for column in factors]
    array = Array(map(len, values), np.column_stack([column.levels for column in factors]))
    return NamedArray(array, [column.name for column in factors], values, ignored, notes)


def _without_centre_points(
    table: Table, every: list[Column], wanted: Sequence[str] | None
) -> _Choice:
    notes = []
    for centres in possible_centres(every, is_bare=not table.header or _is_own(every)):
        rest = Table(table.header, list(compress(table.lines, ~centres.rows)))
        choice = _choose(rest, columns_of(rest), wanted)
        if centres.stand_apart(every, choice.factors):
            note = f"Centre points are left out: {centres.rows.sum()} of the rows."
            return choice._replace(notes=[note, *choice.notes])
        if centres.is_marked and choice.factors:
            notes.append("Centre points count as runs, since their values occur in other runs.")
    choice = _choose(table, every, wanted)
    return choice._replace(notes=notes + choice.notes)


def _choose(table: Table, every: list[Column], wanted: Sequence[str] | None) -> _Choice:
    if wanted:
        return _Choice(table, every, _chosen(every, wanted), [])
    likely = _likely_factors(every, bool(table.header))
    if not table.header or _is_own(every):
        return _Choice(table, every, likely, [])
    return _Choice(table, every, *without_derived(likely))


def _chosen(every: list[Column], wanted: Sequence[str]) -> list[Column]:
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
            known = ", ".join(column.name for column in every[:30])
            raise BadInput(f"there is no column {text!r}; the columns are {known}")
        chosen += named
    if len(set(chosen)) < len(chosen):
        raise BadInput("a column is chosen twice")
    return chosen


def _is_own(every: list[Column]) -> bool:
    return [column.given_name for column in every[:2]] == [STANDARD_ORDER, RUN_ORDER]


def _own_response(every: list[Column]) -> int | None:
    """In a sheet of this program's: the place of the response, also under another name."""
    given = [column.given_name for column in every]
    if not _is_own(every):
        return None
    if RESPONSE in given:
        return given.index(RESPONSE)
    later = [at for at, column in enumerate(every) if column.name not in OWN_COLUMNS][1:]
    varying = (at for at in later if every[at].varies_freely)
    return next((at for at in varying if all(map(is_number, filter(None, every[at].cells)))), None)


def _likely_factors(every: list[Column], has_header: bool) -> list[Column]:
    if (end := _own_response(every)) is not None:
        # Our own sheet: all between our columns is a factor, unless the user wrote notes there.
        between = [c for c in every[:end] if c.name not in OWN_COLUMNS]
        return [column for column in between if _can_be_factor(column, small=len(between) == 1)]
    while _is_own(every) and len(every) > 3 and not _is_regular(every[-1]):
        every = every[:-1]  # our response column, renamed
    factors: list[Column] = []
    # One column can be symmetric by chance; several are a response-surface design.
    is_surface = sum(c.is_symmetric and not c.is_balanced for c in every) > 1
    for column in every:
        if _is_bookkeeping(column) or not _can_be_factor(column, small=len(column.cells) < 4):
            continue
        if not (has_header and factors and _is_response(column, factors, is_surface)):
            factors.append(column)
    return factors


def _is_regular(column: Column) -> bool:
    return column.is_balanced or column.is_symmetric


def _can_be_factor(column: Column, small: bool) -> bool:
    return len(column.counts) > 1 and (not column.varies_freely or (small and column.is_balanced))


def _is_bookkeeping(column: Column) -> bool:
    if column.plain_name == "pattern":
        return all(_JMP_PATTERN.fullmatch(cell) for cell in column.cells)
    if column.is_named(names.SERIAL) and column.varies_freely:
        return len(column.cells) >= 4 or bool(column.given_name)
    if column.is_named(names.REMARKS):
        return not column.is_balanced
    return column.is_named(names.BOOKKEEPING)


def _is_response(column: Column, factors: list[Column], is_surface: bool) -> bool:
    """For a named column after some factors. In doubt it is a factor, whose flaws get reported."""
    if column.is_named(names.RESPONSES):
        return True
    if column.is_named(bookkeeping.Y):
        # Y is also the factor between X and Z.
        return not (_is_regular(column) and factors[-1].plain_name == "x" + column.plain_name[1:])
    if 2 * column.counts.total() <= len(column.cells):
        return True
    if is_surface and column.is_symmetric:
        return False
    return column.is_far_from_balanced and all(map(_is_regular, factors))
