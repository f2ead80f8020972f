"""The next step for an experiment that is far larger than its model needs."""

from dataclasses import replace

from catalog.answers.sizes.table import WORTHWHILE
from catalog.reports.claims.rivals import blocks_spare_interactions
from catalog.reports.verdicts.prospects import Prospects

# Few can afford an orthogonal array of more runs than this, so the alternative comes first.
_AFFORDABLE_RUNS = 100
# Blocks that multiply the runs by this much are worth a word, unless the runs are few anyway.
_MUCH_LARGER, _FEW_RUNS = 2, 24


def in_fewer_runs(case: Prospects) -> str | None:
    return _to_save_runs(case) or _in_fewer_blocked_runs(case)


def _to_save_runs(case: Prospects) -> str | None:
    """The nearly orthogonal alternative, where orthogonality alone has made the array large."""
    request, runs = case.request, case.finding.array.runs
    if request is None or request.done or request.nearly or runs <= _AFFORDABLE_RUNS:
        return None
    if request.runs or request.max_runs or request.parts > 1:
        return None
    if runs <= WORTHWHILE * request.needed_runs:
        return None
    if request.names_strength:
        return (
            f"If {runs:,} runs are too many, ask for --nearly in place of --resolution or "
            "--strength, and name the pairs that you suspect with --interactions."
        )
    if request.power:
        return (
            f"If {runs:,} runs are too many, add --nearly: a less balanced plan may have the same "
            "power in far fewer."
        )
    return (
        f"If {runs:,} runs are too many, ask for --nearly: the model needs only "
        f"{request.needed_runs:,}, in a plan that is less balanced and less precise."
    )


def _in_fewer_blocked_runs(case: Prospects) -> str | None:
    """The size for the main effects alone, where the blocks have made the array much larger."""
    request, runs = case.request, case.finding.array.runs
    if request is None or not blocks_spare_interactions(case.size_evidence):
        return None
    least = replace(request.demands, orthogonal=True).sizes(request.levels, 0).start
    if runs < _MUCH_LARGER * least or runs <= _FEW_RUNS:
        return None
    return (
        f"These blocks hide no interaction of two factors, which takes {runs:,} runs. If that is "
        f"too many, try --runs {least}, in blocks that may hide some."
    )
