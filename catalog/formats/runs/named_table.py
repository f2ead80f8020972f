"""From a rectangle of runs to a named array: the last stage of reading runs."""

from collections.abc import Sequence
from itertools import chain, compress, islice

import numpy as np
from numpy.typing import NDArray

from catalog.arrays.array import Array
from catalog.formats.account import Account, Entry, Fate
from catalog.formats.grids.grid import Sheet
from catalog.formats.limits import check_shape
from catalog.formats.runs import bookkeeping, outcomes
from catalog.formats.runs.centres import off_centre, possible_centres, slips_at_the_centre
from catalog.formats.runs.column_roles import Roles, after_a_result, column_roles, possible_scores
from catalog.formats.runs.columns import Column, columns_of
from catalog.formats.runs.header import Table
from catalog.formats.runs.named_array import CentrePoint, GroupColumns, NamedArray
from catalog.formats.runs.own_sheets import is_own_sheet
from catalog.formats.runs.stacked_sheets import refuse_shifted_rows
from catalog.runtime.errors import BadInput

_SLIPS_SHOWN = 5


def named_array(
    table: Table, wanted: Sequence[str] | None, account: Account, controls: int = 0
) -> NamedArray:
    """The factors of a user's table: the `wanted` columns, or else those that look like factors.

    `controls` is the number of control runs that are already left out of the table.
    """
    every = _columns(table)
    numbers = [line.number for line in table.lines]
    if is_own_sheet(every):
        refuse_shifted_rows(every, numbers)
    is_run, roles = _without_centre_points(table, every, wanted, account)
    rows = list(compress(numbers, is_run))
    named = _array(roles, rows)
    places = [factor.place for factor in roles.factors]
    account.enter(Entry(Fate.VALUE, rows, places))
    for column in roles.aside:
        fate = Fate.DOUBTED if column in roles.doubted else Fate.PASSED
        account.enter(Entry(fate, rows, [column.place], roles.reasons.get(column, "")))
    dropped = _dropped_factors(table, every, places) if wanted else {}
    responses = [own for own in outcomes.responses(roles) if own.name not in dropped]
    account.remark(*roles.notes, *_slips(roles.factors, rows))
    spellings = chain.from_iterable(factor.other_spellings() for factor in roles.factors)
    account.remark(*islice(spellings, _SLIPS_SHOWN))
    account.remark(*outcomes.mishaps(roles, responses, rows))
    results = [every[own.place] for own in responses]
    account.remark(*outcomes.notes_on_gaps(results, numbers))
    account.remark(*outcomes.notes_on_odd_results(results), *outcomes.notes_on_repeats(results))
    aside = [every[column.place] for column in roles.aside]
    blocks = bookkeeping.blocks(aside, is_run)
    account.remark(*bookkeeping.notes_on_blocks(aside))
    if not is_own_sheet(every):
        account.remark(*bookkeeping.notes_on_replicates(aside))
    plots = bookkeeping.whole_plots(roles, every, blocks.of_row, is_run)
    centre_points = [
        CentrePoint(
            numbers[at],
            [table.lines[at].cells[place] for place in places],
            None if blocks.of_row is None else int(blocks.of_row[at]),
            None if plots.of_row is None else int(plots.of_row[at]),
        )
        for at in np.flatnonzero(~is_run).tolist()
    ]
    return named._replace(
        notes=account.notes(),
        warning=account.warning(),
        blocks=None if blocks.of_row is None else blocks.of_row[is_run],
        last_block=blocks.last,
        last_run=max(bookkeeping.last_run(every, roles.factors), len(numbers) + controls),
        unanswered=outcomes.unanswered(results, numbers),
        whole_plots=None if plots.of_row is None else plots.of_row[is_run],
        last_plot=plots.last,
        centre_points=centre_points,
        run_numbers=dict(zip(numbers, bookkeeping.run_numbers(aside, len(numbers)), strict=True)),
        responses=[column.name for column in responses],
        is_own_sheet=is_own_sheet(every),
        earlier_runs=bookkeeping.earlier_runs(every) if is_own_sheet(every) else 0,
        dropped=dropped,
        group_columns=GroupColumns(blocks.name, plots.name),
        to_make_numbers=outcomes.to_make_numbers(results),
        has_rows_of_one_run=bookkeeping.has_rows_of_one_run(aside, [every[at] for at in places]),
        scores=[] if wanted else [column.name for column in _scores(roles)],
    )


def _scores(roles: Roles) -> list[Column]:
    """The last factors, if they may well be results."""
    return possible_scores(roles.factors) or after_a_result(roles.every, roles.factors)


def _dropped_factors(table: Table, every: list[Column], chosen: list[int]) -> dict[str, list[str]]:
    """The values of the columns that would be factors, had the user not chosen others."""
    try:
        _, roles = _without_centre_points(table, every, None, Account([Sheet(None, table.lines)]))
    except BadInput:
        return {}
    places = {own.place for own in roles.factors} - {own.place for own in _scores(roles)}
    factors = (own for own in roles.every if own.place in places or own.is_partly_planned)
    return {own.name: own.values for own in factors if own.place not in chosen}


def whole_array(table: Table, wanted: Sequence[str] | None) -> NamedArray:
    """The factors of rows that a program wrote. No row and no dependent column is left out."""
    roles = column_roles(_columns(table), wanted, is_bare=True)
    rows = [line.number for line in table.lines]
    return _array(roles, rows)._replace(notes=_slips(roles.factors, rows))


def _slips(factors: list[Column], rows: list[int]) -> list[str]:
    """The notes on values that occur once. If every factor has one, as when they are changed one at
    a time, those are meant.
    """
    if len(factors) > 2 and all(1 in factor.counts.values() for factor in factors):
        return []
    return list(islice(chain.from_iterable(own.slips(rows) for own in factors), _SLIPS_SHOWN))


def _columns(table: Table) -> list[Column]:
    if len(table.lines) < 2:
        raise BadInput("it has fewer than two runs")
    check_shape(len(table.lines), 1)
    return columns_of(table)


def _array(roles: Roles, rows: list[int]) -> NamedArray:
    factors = roles.factors
    if not factors:
        raise BadInput("no column looks like a factor: name the factors with --columns")
    check_shape(len(rows), len(factors))
    for column in factors:
        column.check_as_factor(rows)
    ignored = [column.name for column in roles.aside if column.given_name or column.typed]
    values = [column.values for column in factors]
    array = Array(map(len, values), np.column_stack([column.levels for column in factors]))
    return NamedArray(array, [column.name for column in factors], values, ignored, [], rows=rows)


def _without_centre_points(
    table: Table, every: list[Column], wanted: Sequence[str] | None, account: Account
) -> tuple[NDArray[np.bool_], Roles]:
    """Which rows are runs of the array, and the roles of the columns in those rows."""
    is_bare = not table.header
    for centres in possible_centres(every, is_bare):
        rest = Table(table.header, list(compress(table.lines, ~centres.rows)))
        roles = column_roles(columns_of(rest), wanted, is_bare)
        if centres.stand_apart(every, roles.factors):
            rows = [line.number for line in compress(table.lines, centres.rows)]
            note = f"Centre points, which do not count for the balance: {len(rows)} of the rows."
            account.enter(Entry(Fate.PASSED, rows, note=note))
            numbers = [line.number for line in table.lines]
            account.remark(*slips_at_the_centre(every, roles.factors, centres, numbers))
            account.remark(*off_centre(every, roles.factors))
            return ~centres.rows, roles
        if centres.is_marked and roles.factors:
            account.remark("Centre points count as runs, since their values occur in other runs.")
    return np.ones(len(table.lines), dtype=bool), column_roles(every, wanted, is_bare)
