"""Choosing the run size for a quadratic model, where any size from the number of parameters upwards
is possible.
"""

from math import prod

import numpy as np

from catalog.answers.demands import round_up
from catalog.answers.sizes.budget import chosen_from, efficiency_of
from catalog.answers.sizes.contest import Contest
from catalog.answers.sizes.inquiries import Choice, Sizes
from catalog.search import MAX_SEARCH_RUNS

_SIZES_IN_A_BUDGET, _SIZES_IN_A_TABLE = 3, 4
# Without a budget, the table starts this many runs above the parameters, to estimate the error.
_ERROR_RUNS = 3
# It reaches to this many times the least size. The smallest with this share of the best is taken.
_REACH, _GOOD_ENOUGH = 2, 0.95


def for_curvature(sizes: Sizes) -> Choice:
    """With a budget, choose the most efficient of its few largest sizes. Without one, choose the
    smallest of a few sizes that is nearly as efficient as the best of them.
    """
    request, contest = sizes.request, Contest(sizes)
    least, parts, budget = request.least_runs, request.parts, request.max_runs
    if budget:
        most = min(budget, MAX_SEARCH_RUNS)
        tried = list(range(least, most + 1, parts)[::-1][:_SIZES_IN_A_BUDGET])
    else:
        least, most = least + _ERROR_RUNS, max(_REACH * least, least + _ERROR_RUNS)
        spread = np.linspace(least, min(most, MAX_SEARCH_RUNS - parts), _SIZES_IN_A_TABLE)
        tried = sorted({round_up(round(runs), parts) for runs in spread})
        cells = prod(request.levels)
        if least <= cells <= most and cells % parts == 0:
            tried = sorted({*tried, cells})
    if request.layout.hard:
        suited = (
            sizes.suited(range(round_up(least, parts), min(most, MAX_SEARCH_RUNS) + 1, parts))
            or tried
        )
        step = -(-len(suited) // _SIZES_IN_A_TABLE)
        tried = suited[::-1][:_SIZES_IN_A_BUDGET] if budget else suited[::step]
    contest.hold_among_few(tried)
    if budget or not contest.leader:
        leader = contest.leader or contest.entered[0]
        return chosen_from(contest.entered, sizes.finish(leader), budget)
    found = [inquiry for inquiry in contest.entered if inquiry.best]
    enough = _GOOD_ENOUGH * max(map(efficiency_of, found))
    chosen = next(inquiry for inquiry in found if efficiency_of(inquiry) >= enough)
    return chosen_from(found, sizes.finish(chosen), None, _GOOD_ENOUGH, found[-1].goal.runs)
