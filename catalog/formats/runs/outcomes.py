"""The responses in a table of runs: which columns they are, and which runs have no result."""

import re
from collections import Counter
from collections.abc import Sequence

from catalog.formats import vocabulary as names
from catalog.formats.account import quoted, some_of
from catalog.formats.runs.column_roles import Roles
from catalog.formats.runs.columns import Column
from catalog.formats.runs.own_sheets import is_own_sheet
from catalog.formats.scales import scale_of
from catalog.formats.units import DASHES
from catalog.formats.values import MISSING_MARKS, error_problem, is_error, is_number

_NO_RESPONSE = MISSING_MARKS | DASHES | {"•"}
_NUMBERED = re.compile(r"(?i)((?:trial|rep\w*|run|test|sample|y)[ ._]?)[0-9]")


def responses(roles: Roles) -> list[Column]:
    """The columns that are named as responses, and those after the factors that could be."""
    last = max(factor.place for factor in roles.factors)
    found: list[Column] = []
    for column in roles.aside:
        is_free = column.place > last and column not in roles.reasons and not _is_kept_note(column)
        # On a sheet of this program, no factor stands after a response.
        varies = len(column.counts) > 1 and not column.is_partly_planned
        is_result = bool(found) or (varies and _has_figures(column))
        follows = is_result and bool(column.given_name) and is_own_sheet(roles.every)
        if _is_named_response(column) or (is_free and (follows or _could_be_response(column))):
            found.append(column)
    return found


def _is_named_response(column: Column) -> bool:
    return column.is_named(names.RESPONSES) or column.is_named(names.Y)


def _is_kept_note(column: Column) -> bool:
    return any(map(column.is_named, (names.BOOKKEEPING, names.LOGBOOK, names.TRIAL)))


def _could_be_response(column: Column) -> bool:
    if column.is_partly_planned:
        return False
    is_setting = column.is_complete and (len(column.counts) == 1 or column.is_balanced)
    is_measured = (column.is_mostly_numeric or _has_a_unit(column)) and column.varies_freely
    return is_measured or (bool(column.given_name) and not is_setting)


def _has_a_unit(column: Column) -> bool:
    scale = scale_of(column.values) if column.typed else None
    return scale is not None and bool(scale.before or scale.after)


def _has_figures(column: Column) -> bool:
    """Whether all its values begin with a digit, as 1:23 and 53.1 ± 0.4 do."""
    return bool(column.typed) and all(text[0].isdigit() for text in column.typed)


def to_make_numbers(responses: Sequence[Column]) -> str:
    """What the first response needs before a formula can be fitted to it, if it is text."""
    if not responses or (first := responses[0]).is_mostly_numeric or not first.typed:
        return ""
    if _has_a_unit(first):
        return f"Write the results in {first.name!r} as plain numbers, without their unit."
    if _has_figures(first):
        return f"Write each result in {first.name!r} as one plain number."
    return (
        f"Write the results in {first.name!r} as numbers, such as 1 for pass and 0 for fail. The "
        "chances above are for a measured result: a pass or a fail tells far less."
    )


def unanswered(responses: Sequence[Column], rows: Sequence[int]) -> list[int]:
    """The rows that have no result for the first response, which is the one that is analysed. A
    response that has no result at all does not count.
    """
    # In a user's table, any column after the factors may pass for a response. Numbers are surer.
    sure = [own for own in responses if _is_named_response(own) or own.is_mostly_numeric]
    gaps = [_gaps(column, rows) for column in sure or responses]
    return next((own for own in gaps if len(own) < len(rows)), gaps[0] if gaps else [])


def notes_on_gaps(responses: Sequence[Column], rows: Sequence[int]) -> list[str]:
    """A note on each further response of numbers that has a few gaps of its own."""
    notes, known = [], set(unanswered(responses, rows))
    for column in responses:
        gaps = [str(row) for row in _gaps(column, rows) if row not in known]
        if column.is_mostly_numeric and 0 < 2 * len(gaps) < len(rows) - len(known):
            where = f"row {gaps[0]}" if len(gaps) == 1 else f"rows {some_of(gaps)}"
            notes.append(
                f"{column.name!r} has no result in {where}, so its analysis has fewer runs than "
                "the verdict counts."
            )
    return notes


def notes_on_odd_results(responses: Sequence[Column]) -> list[str]:
    """A note on results such as <0.05, or 3,1 beside 2.5, which a fit will not take as numbers."""
    notes = []
    for column in (own for own in responses if own.is_mostly_numeric):
        with_digits = [text for text in column.typed if any(map(str.isdigit, text))]
        odd = [text for text in with_digits if not is_number(text)]
        commas = [text for text in with_digits if "," in text and is_number(text)]
        points = [text for text in with_digits if "." in text and is_number(text)]
        if commas and points:
            odd += commas if len(commas) <= len(points) else points
        elif commas and column is responses[0]:
            notes.append(
                f"The results in {column.name!r} have commas. For the analysis, read the sheet with "
                'decimal="," in pandas or dec="," in R; if they mark thousands, take them out.'
            )
        if odd:
            notes.append(
                f"{column.name!r} has {some_of(list(map(quoted, odd)))}: write each as a plain "
                "number, like the others, before the analysis."
            )
    return notes


def notes_on_repeats(responses: Sequence[Column]) -> list[str]:
    """A note on results that stand side by side, as in Trial 1, Trial 2, Trial 3."""
    stems = Counter(
        found[1] for own in responses if (found := _NUMBERED.fullmatch(own.name)) and own.typed
    )
    return [
        f"The {count} columns from {f'{stem}1'!r} on may be repeats, but each row counts as one run. "
        f"If each repeat was set up anew, --replicates {count} counts them."
        for stem, count in stems.items()
        if count > 1 and f"{stem}1" in (own.name for own in responses)
    ]


def _gaps(column: Column, rows: Sequence[int]) -> list[int]:
    return [
        row for row, cell in zip(rows, column.cells, strict=True) if _is_no_result(cell, column)
    ]


def _is_no_result(cell: str, column: Column) -> bool:
    has_failed = column.is_mostly_numeric and not any(map(str.isdigit, cell))
    return cell.casefold() in _NO_RESPONSE or is_error(cell) or has_failed


def mishaps(roles: Roles, responses: Sequence[Column], rows: Sequence[int]) -> list[str]:
    """Notes on spreadsheet errors beside the factors, and on runs that are said to have failed."""
    notes = []
    failed: dict[int, str] = {}
    for column in roles.aside:
        if column.errors:
            at = [str(row) for row, cell in zip(rows, column.cells, strict=True) if is_error(cell)]
            where = f"Row {at[0]}" if len(at) == 1 else f"Rows {some_of(at)}"
            notes.append(f"{where}, {column.title}: {error_problem(column.errors[0])} is not read.")
        if words := _failures(column, column in responses):
            failed |= {r: cell for r, cell in zip(rows, column.cells, strict=True) if cell in words}
    if failed:
        which = some_of([f"row {row} ({quoted(failed[row])})" for row in sorted(failed)])
        runs = "1 run" if len(failed) == 1 else f"{len(failed):,} runs"
        is_said = all(word in names.FAILED for word in failed.values())
        what = "failed, by what the sheet says" if is_said else "gave words in place of a number"
        notes.append(
            f"{runs} {what}: {which}. Every row counts as a run; delete those that gave no result."
        )
    return notes


def _failures(column: Column, is_response: bool) -> set[str]:
    """Words that say a run has no result. Where all results are words, "fail" is a result."""
    words = {text for text in column.typed if not any(map(str.isdigit, text))}
    words = {text for text in words if text.casefold() not in _NO_RESPONSE and not is_error(text)}
    known = {text for text in words if text in names.FAILED}
    if is_response and column.is_mostly_numeric:
        return words
    is_verdict = is_response and words != known and len(words) == len(column.typed)
    return known if (is_response or column.is_named(names.LOGBOOK)) and not is_verdict else set()
