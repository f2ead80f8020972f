"""The next steps that lead from a filled sheet to its analysis."""

from catalog.formats.vocabulary import RESPONSE
from catalog.reports.slips import repeated_runs
from catalog.reports.verdicts.prospects import Prospects


def on_results(case: Prospects) -> list[str | None]:
    """What to do with runs that all have a result."""
    first = [case.progress.to_make_numbers, _to_average(case)]
    return [*first, _to_analyse(case), _to_see_curvature(case)]


def on_joining(case: Prospects) -> list[str | None]:
    """How to make one table of the finished runs and the added ones."""
    return [_to_stack(case), _to_match_responses(case)]


def _to_analyse(case: Prospects) -> str:
    if case.is_plain and case.finding.is_orthogonal and not case.untested:
        return (
            "Every run has a result, so compare the average result at each setting of each factor. "
            "To see whether a difference is more than noise, fit the formula that is given, in a "
            "statistics program."
        )
    return "Every run has a result, so fit the formula that is given, in a statistics program."


def _to_average(case: Prospects) -> str | None:
    """A repeated run unbalances an orthogonal array, which lets interactions bias the effects."""
    if not (case.slip and (runs := repeated_runs(case.slip)) and case.is_biased):
        return None
    return (
        f"Put the average result of {case.run_names.of(*runs)} in one row, and delete the other. "
        "The plan is then fully balanced, and as safe from interactions as it was planned to be."
    )


def _to_see_curvature(case: Prospects) -> str | None:
    if not case.finding.layout.centre_runs or case.finding.model.squared:
        return None
    return (
        "To see whether the response is curved, which the formula does not test, compare the average "
        "result of the centre points with that of the other runs. If they differ by clearly more "
        "than the noise, `oacat augment --quadratic` adds the runs that fit the curve."
    )


def _to_stack(case: Prospects) -> str | None:
    """How to join the two sheets, where they have different columns."""
    lacks_block = case.finding.blocks is not None and not case.progress.has_block_column
    has_more = case.progress.dropped or case.progress.has_replicate_column
    if not case.added or not (lacks_block or has_more):
        return None
    words = "To analyse, put the new rows below the finished ones, matching the columns by name"
    if lacks_block:
        words += ", with block 1 for the finished"
    if case.progress.dropped:
        words += "; to check them all together, give the same --columns"
    return f"{words}."


def _to_match_responses(case: Prospects) -> str | None:
    """Only a sheet of this program hands its columns of results on to the added runs."""
    results = case.progress.responses
    if not (case.added and results) or case.responses or RESPONSE in results:
        return None
    return (
        f"The new sheet and the formula have a column {RESPONSE}, which your table lacks. To have "
        f'yours in its place, ask again with --responses "{results[0]}".'
    )
