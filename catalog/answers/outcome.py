"""The one path from a request to its outcome: choose a size, inquire into it, and sum up."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from catalog.answers import sources
from catalog.answers.effort import Effort
from catalog.answers.evidence import Evidence, Included, Multiples, Smallest
from catalog.answers.findings import Finding, findings
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry, Means, Status
from catalog.answers.region.coverage import pair_coverage
from catalog.answers.region.inclusion import relabelled
from catalog.answers.request import Request
from catalog.answers.sizes.budget import within_budget
from catalog.answers.sizes.for_curvature import for_curvature
from catalog.answers.sizes.inquiries import Choice, Sizes
from catalog.answers.sizes.smallest import NoSizeInReach, smallest
from catalog.answers.sizes.table import from_a_table
from catalog.answers.strata import with_strata
from catalog.answers.surfaces.findings import as_surface
from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.runtime.clock import NEVER
from catalog.runtime.cores import usable_cores
from catalog.runtime.work import Allowance
from catalog.store.reader import Catalog
from catalog.store.rows import DesignRow

_LARGER_SIZES = 4
# The work of relabelling an array that is chosen. It is done even when the time is up.
_RELABELLING = 0.5


class Outcome(NamedTuple):
    """All that is known in answer to a request."""

    status: Status
    goal: Goal  # at the size that was chosen, or that failed
    findings: list[Finding]  # best first
    evidence: tuple[Evidence, ...]  # for the size, or for the proof that there is no array
    is_smallest: bool  # whether every smaller size is ruled out
    has_all: bool  # whether no other design meets the goal
    nearest: list[int]  # when nothing is found: sizes that could work
    larger: list[DesignRow]  # the best catalogued designs of the next sizes


def resolve(
    request: Request, catalog: Catalog, effort: Effort | None = None, cores: int | None = None
) -> Outcome:
    """Answer a request: choose the run size, find the best arrays there, and gather the evidence.

    The outcome does not depend on the number of `cores`, which is by default all there are.
    """
    effort = effort or Effort(request.time_limit)
    means = Means(catalog, effort, request.seed, request.rests_on_records, cores or usable_cores())
    # Runs to include are no demand as long as relabelling the answer without them brings them in.
    sizes = Sizes(replace(request, included=()), means, sources.ALL)
    inquiry, evidence = _choose(sizes)
    if request.included and not _relabel_to_include(request, inquiry):
        sizes = Sizes(request, means, sources.ALL)
        inquiry, evidence = _choose(sizes)
    if not inquiry.best:
        return _failure(sizes, inquiry)
    goal = inquiry.goal
    is_smallest = not request.done and _is_smallest(sizes, inquiry)
    if is_smallest and not goal.demands.has_model:
        evidence += (Smallest(*request.family, goal.demands.splits, goal.runs),)
    larger = [] if goal.demands.has_model or request.done else _larger(catalog, goal.target)
    found = [with_strata(as_surface(own)) for own in findings(request, inquiry)]
    if request.layout.hard and not request.layout.whole_plots:
        choice = sizes.plot_counts.choice(goal.runs)
        found[0] = replace(found[0], evidence=(*found[0].evidence, choice))
    found = [_with_region(request, goal, finding) for finding in found]
    return Outcome("found", goal, found, evidence, is_smallest, inquiry.has_all, [], larger)


def _with_region(request: Request, goal: Goal, finding: Finding) -> Finding:
    """The finding with the evidence on its included runs and its pairs of levels."""
    evidence: list[Evidence] = [*pair_coverage(finding.model, finding.array.rows, finding.gwlp)]
    if request.included:
        evidence.insert(0, Included(request.included, is_free=not goal.demands.included))
    return replace(finding, evidence=(*finding.evidence, *evidence))


def _choose(sizes: Sizes) -> Choice:
    request = sizes.request
    if request.runs is not None:
        return Choice(sizes.finish(sizes.at(request.runs)))
    if request.quadratic:
        return for_curvature(sizes)
    if request.nearly:
        return from_a_table(sizes)
    if request.layout.hard and not request.demands.strength:
        return _orthogonal_or_from_a_table(sizes)
    if request.max_runs is not None:
        return within_budget(sizes, request.max_runs)
    return smallest(sizes)


def _orthogonal_or_from_a_table(sizes: Sizes) -> Choice:
    """Choose the size of a split plot. Without a budget it is the smallest orthogonal one, if one
    is found. Otherwise a few sizes are compared.
    """
    if sizes.request.max_runs is None:
        with suppress(NoSizeInReach):
            choice = smallest(sizes)
            if choice.inquiry.best:
                return choice
    return from_a_table(sizes)


def _relabel_to_include(request: Request, inquiry: Inquiry) -> bool:
    """Bring the runs to include into all the inquiry's arrays. False if that fails for one."""
    arrays = []
    for candidate in inquiry.candidates:
        rows = candidate.array.with_levels(request.levels).rows
        work = Allowance(_RELABELLING, NEVER)
        found, _ = relabelled(request.model, rows, request.included, request.layout.hard, work)
        if found is None:
            return False
        arrays.append(Array(request.levels, found))
    inquiry.relabel(arrays)
    return True


def _is_smallest(sizes: Sizes, inquiry: Inquiry) -> bool:
    # Without a size, more is demanded of blocks than the user asked. That rules no size out.
    demands = inquiry.goal.demands if sizes.request.interactions else None
    share = sizes.effort.for_smaller_sizes() if inquiry.criterion.is_often_proven else 0
    return sizes.first_open(inquiry.goal.runs, demands, share) is None


def _failure(sizes: Sizes, inquiry: Inquiry) -> Outcome:
    goal, budget = inquiry.goal, sizes.request.max_runs
    runs, proofs = goal.runs, tuple[Evidence, ...]()
    if inquiry.emptiness:
        runs, proofs = budget or runs, (inquiry.emptiness,)
        if budget and not goal.demands.has_model:
            proofs = _proofs_up_to(sizes, budget)
    # An array that need not be orthogonal could have any size.
    nearest = sizes.nearest(runs, goal.demands) if goal.demands.strength else []
    is_smallest = sizes.first_open(goal.runs, goal.demands) is None
    return Outcome(inquiry.status, goal, [], proofs, is_smallest, False, nearest, [])


def _proofs_up_to(sizes: Sizes, max_runs: int) -> tuple[Evidence, ...]:
    """Why a budget has no array: divisibility, Rao's bound, and the proof for each size left."""
    possible = sizes.possible(max_runs)
    last_too_small = range(possible.step, min(possible.start, max_runs + 1), possible.step)[-1:]
    proofs = (sizes.at(runs).emptiness for runs in (*last_too_small, *possible))
    return (Multiples(sizes.request.strength, possible.step), *filter(None, proofs))


def _larger(catalog: Catalog, target: Slice) -> list[DesignRow]:
    rows = (
        row
        for runs in catalog.sizes_of(target.levels)
        if runs > target.runs
        for row in catalog.designs(target.levels, runs, 0, 1)
    )
    return [row for row in rows if row.strength >= target.strength][:_LARGER_SIZES]
