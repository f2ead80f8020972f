"""The run size for an array that need not be orthogonal, chosen from a table of a few sizes."""

from collections import defaultdict
from itertools import combinations
from math import inf, prod

import numpy as np

from catalog.answers.inquiry import Inquiry
from catalog.answers.request import Request
from catalog.answers.sizes.budget import chosen_from, efficiency_of, most_promising
from catalog.answers.sizes.contest import Contest
from catalog.answers.sizes.inquiries import Choice, Sizes
from catalog.answers.sizes.smallest import first_cheap_array, lossless_sizes
from catalog.arrays.pattern import leading_zeros
from catalog.search import MAX_SEARCH_RUNS

# An orthogonal array of up to this many times the runs that are needed is worth its runs.
WORTHWHILE = 2.5
# Otherwise the smallest size is taken that has this share of the highest efficiency in the table.
_GOOD_ENOUGH = 0.97
_ROWS = 6
# The table reaches to this many times the least size, and has one row within `_SMALL` times it.
_REACH, _SMALL = 4, 1.5
# Rows differ by more than one run in this many.
_APART = 12
# About this many of the model's terms lie in one margin of three or four factors.
_TERMS_A_MARGIN = 4


def from_a_table(sizes: Sizes) -> Choice:
    """Compare a few sizes that allow good balance, and an orthogonal array if one is at hand."""
    request, budget = sizes.request, sizes.request.max_runs
    lossless = [
        size
        for size in lossless_sizes(sizes)
        if size.runs <= (budget or MAX_SEARCH_RUNS) and sizes.possible(size.runs, size.demands)
    ]
    orthogonal = first_cheap_array(sizes, lossless)
    reach = min(budget or _REACH * request.least_runs, MAX_SEARCH_RUNS)
    if orthogonal:
        reach = min(reach, orthogonal.goal.runs - 1)
    rows = _rows(sizes, [size.runs for size in lossless], orthogonal, reach)
    contest = Contest(sizes)
    contest.hold_among_few(sorted(rows, reverse=bool(budget)))
    if orthogonal:
        known, inquiry = orthogonal.candidates[0], sizes.at(orthogonal.goal.runs)
        runs = known.blocked_rows
        inquiry.consider(runs, *known.evidence, pattern=known.gwlp, row=known.row)
        contest.enter(inquiry)
    tried = contest.entered
    if budget or not contest.leader:
        return chosen_from(tried, sizes.finish(contest.leader or tried[0]), budget)
    found = sorted((inquiry for inquiry in tried if inquiry.best), key=lambda own: own.goal.runs)
    for inquiry in found:
        if _is_worthwhile(inquiry, request):
            return chosen_from(tried, sizes.finish(inquiry), None)
    found = [inquiry for inquiry in found if inquiry.goal.runs <= reach] or found
    enough = _GOOD_ENOUGH * max(map(efficiency_of, found))
    chosen = next(inquiry for inquiry in found if efficiency_of(inquiry) >= enough)
    return chosen_from(tried, sizes.finish(chosen), None, _GOOD_ENOUGH, found[-1].goal.runs)


def _is_worthwhile(inquiry: Inquiry, request: Request) -> bool:
    """Whether its array has no loss, has the strength asked for, and is not too large."""
    is_strong = leading_zeros(inquiry.candidates[0].gwlp) >= request.strength
    is_small = inquiry.goal.runs <= WORTHWHILE * request.needed_runs
    return inquiry.is_lossless and is_strong and is_small


def _rows(sizes: Sizes, lossless: list[int], orthogonal: Inquiry | None, reach: int) -> set[int]:
    """The run sizes to search and compare: the rows of the table. `lossless` are the sizes at which
    an orthogonal array could exist.
    """
    request, budget = sizes.request, sizes.request.max_runs
    small = [runs for runs in lossless if runs <= (budget or WORTHWHILE * request.needed_runs)]
    if orthogonal is None:
        rows = {*_well_balanced(sizes, reach), *small[:2]}
        if budget:
            rows.add(reach - reach % request.parts)
        return rows
    known = orthogonal.goal.runs
    # Nobody gives up an orthogonal array to save a run or two.
    far_below = max(request.least_runs, known - 1 - known // _APART)
    rows = set(_well_balanced(sizes, min(reach, far_below)))
    rows.update([runs for runs in small if runs < known][:2])
    if budget:
        rows.update(most_promising(sizes, lossless)[:3])
    return set(sizes.suited([*rows, known])) - {known}


def _well_balanced(sizes: Sizes, most: int) -> list[int]:
    """Sizes up to `most` that can be better balanced than every smaller one.

    The least size, the best small one and the best of all are always among them. The other places
    go to those whose balance is the most remarkable for their size.
    """
    request = sizes.request
    least = request.least_runs
    candidates = sizes.suited(range(least, most + 1, request.parts))
    improving: dict[int, float] = {}
    lowest = inf
    for runs, imbalance in zip(candidates, _imbalances(request, candidates), strict=True):
        if imbalance < lowest:
            improving[runs] = lowest = imbalance
    ascending = list(improving)
    small = [runs for runs in ascending if runs <= _SMALL * least]
    chosen = {*ascending[:1], *small[-1:], *ascending[-1:]}
    for runs in sorted(improving, key=lambda runs: improving[runs] * runs**2):
        if len(chosen) < _ROWS and all(abs(runs - other) > runs / _APART for other in chosen):
            chosen.add(runs)
    return sorted(chosen)


def _imbalances(request: Request, candidates: list[int]) -> list[float]:
    """For each size, the least sum of squared correlations between terms that counting allows.

    The sum is up to doubled where single factors cannot be balanced, since users mind that more.
    """
    model, runs = request.model.with_blocks(request.parts), np.array(candidates)
    weights = defaultdict[int, float](float)  # of the margins, by their numbers of cells
    for cells in (*model.levels, *map(prod, combinations(model.levels, 2))):
        weights[cells] += 1
    for margin in model.margins() if model.interactions else ():
        if len(margin) > 2:
            # Only a part of a larger margin's imbalance falls on the model's terms.
            cells = prod(model.levels[f] for f in margin)
            weights[cells] += _TERMS_A_MARGIN / cells
    squares = sum(
        weight * (runs % cells) * (cells - runs % cells) for cells, weight in weights.items()
    )
    unbalanced = (runs[:, None] % model.levels > 0).mean(axis=1)
    return list(squares / runs**2 * (1 + unbalanced))
