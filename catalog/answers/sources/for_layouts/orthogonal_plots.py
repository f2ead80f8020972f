"""Orthogonal split plots: cut from known arrays, regular, or grown from a factor for the plots."""

from collections.abc import Iterator
from itertools import cycle, islice

import numpy as np

from catalog.answers.candidate import Candidate
from catalog.answers.evidence import Evidence, Searched
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry
from catalog.answers.sources.for_models.proofs import wants_orthogonal_arrays
from catalog.arrays.array import Array
from catalog.arrays.levels import MAX_LEVEL_COUNT, Slice, prime_factors
from catalog.arrays.strata import hard_model
from catalog.arrays.types import Ints
from catalog.runtime.work import Allowance, Steps, growing
from catalog.search import methods
from catalog.search.assignment import climb
from catalog.search.plots.cutting import hard_assignments, in_plots
from catalog.search.plots.regular import RegularPlots
from catalog.search.regular.fractions import dimension_of
from catalog.search.regular.linear_graphs import fits_regular, regular_rows

_RUNNERS_UP = 300
# The work of choosing an array's hard columns, the choices that are tried, and the work for each.
_CHOOSING, _CHOICES, _DEALING = 0.02, 4, 0.008
_RELABELLING, _MOVES_A_FACTOR, _MOVE_SECONDS = 0.02, 25, 3e-5
_STEP = 0.02
# The work after which other inquiries may search, with a lossless split plot in hand and without,
# and their share of the work from then on.
_PATIENCE_WITH_ONE, _PATIENCE_WITH_NONE, _SHARE_FOR_OTHERS = 6.0, 0.5, 0.15
# A greedy regular fraction's work for each factor, and for each entry.
_FACTOR_SECONDS, _ENTRY_SECONDS = 1e-4, 3e-7


def may_be_balanced(goal: Goal) -> bool:
    """Whether counting allows equal plots, with the hard factors orthogonal over them and the
    easy ones balanced in each."""
    count, hard = goal.demands.whole_plots, goal.demands.hard
    easy = (s for f, s in enumerate(goal.levels) if f not in hard)
    are_hard_balanced = not count % hard_model(goal.model, hard).divisor
    return are_hard_balanced and not any(goal.runs % (count * s) for s in easy)


def _share_for_others(inquiry: Inquiry) -> float:
    """The work for an inquiry without whole plots. At first it gets only its cheap steps: its
    searches take long to compile, and seldom give a better split plot than those made for it."""
    patience = _PATIENCE_WITH_ONE if inquiry.is_lossless else _PATIENCE_WITH_NONE
    return max(inquiry.spent - patience, 0) * _SHARE_FOR_OTHERS


def _wants_balance(inquiry: Inquiry) -> bool:
    return may_be_balanced(inquiry.goal) and wants_orthogonal_arrays(inquiry)


def offer(inquiry: Inquiry, rows: Ints, allowance: Allowance, design: Candidate | Evidence) -> None:
    """Offer a split plot, which is a known `design` or has this origin.

    Where it matters, factors of one kind first exchange their columns, and levels their symbols.
    """
    goal, model = inquiry.goal, inquiry.goal.model
    with inquiry.charging(allowance):
        if model.interactions or model.forbidden or goal.done:
            rows = _relabelled(inquiry, rows, allowance)
        if isinstance(design, Candidate):
            row = None if goal.done else design.row
            inquiry.consider(rows, *design.evidence, pattern=design.gwlp, row=row)
        else:
            inquiry.consider(rows, design)


def _relabelled(inquiry: Inquiry, rows: Ints, allowance: Allowance) -> Ints:
    goal, part = inquiry.goal, Allowance(_RELABELLING, allowance.deadline)

    def cost(trial: Ints) -> tuple[int, float]:
        part.spent += _MOVE_SECONDS * (1 + len(goal.model.forbidden) / 4)
        if breaches := int(goal.model.breaches(trial).sum()):
            return breaches, 0
        with inquiry.charging(part):
            efficiency = inquiry.measures.efficiency(trial)
        if efficiency == 1:
            part.work = 0
        return 0, -efficiency

    draws = np.random.RandomState((inquiry.means.seed + int(inquiry.spent * 1e6)) % (1 << 32))
    moves = _MOVES_A_FACTOR * len(goal.levels)
    rows = climb(goal.model, rows, cost, moves, part, draws, apart=goal.demands.hard)
    allowance.spent += part.spent
    return rows


def _cut(inquiry: Inquiry, design: Candidate, allowance: Allowance) -> bool:
    """Try to divide an array's runs into the goal's whole plots, and offer the results.

    Returns True only if it is proven that the array has no division into balanced plots.
    """
    goal, seed = inquiry.goal, inquiry.means.seed
    hard, size = goal.demands.hard, goal.runs // goal.demands.whole_plots
    array, is_refuted = design.array.with_levels(goal.levels), True
    # Where an orthogonal array is demanded, plots that are not balanced are better than none.
    takes_any = goal.demands.strength and not (goal.demands.orthogonal or inquiry.is_lossless)
    for is_balanced in (True, False) if takes_any else (True,):
        choosing = Allowance(_CHOOSING, allowance.deadline)
        for rows in islice(hard_assignments(array, hard, size, is_balanced, choosing), _CHOICES):
            is_refuted, dealing = False, Allowance(_DEALING, allowance.deadline)
            assigned = Array(goal.levels, rows)
            rows = in_plots(assigned, hard, goal.plots, goal.model.interactions, dealing, seed)
            allowance.spent += dealing.spent
            offer(inquiry, rows, allowance, design)
            if not inquiry.could_keep(design.gwlp):
                break
        allowance.spent += choosing.spent
        is_refuted &= choosing.left > 0 and not choosing.deadline.passed
    return is_refuted


def _wants_cuts(inquiry: Inquiry) -> bool:
    goal = inquiry.goal
    is_wanted = goal.demands.strength or may_be_balanced(goal)
    has_equal_plots = not goal.runs % goal.demands.whole_plots
    return bool(is_wanted) and has_equal_plots and wants_orthogonal_arrays(inquiry)


def of_best_found(inquiry: Inquiry) -> Steps:
    """Let the inquiry without whole plots go on, and cut each best array that it finds."""
    if not _wants_cuts(inquiry):
        return
    plain, last = inquiry.plain, None
    allowance = yield 0
    for work in growing(_STEP, 1.2):
        plain.advance_for(allowance, _share_for_others(inquiry))
        if plain.emptiness and inquiry.goal.demands.strength:
            inquiry.rule_out(plain.emptiness)
        if plain.best and plain.best is not last:
            last = plain.best
            _cut(inquiry, last, allowance)
        if not plain.wants_work:
            return
        allowance = yield work


def of_runners_up(inquiry: Inquiry) -> Steps:
    """Try to divide the next best designs into whole plots.

    If no design with a better GWLP than the best split plot has balanced plots, that split plot is
    proven best.
    """
    if not _wants_cuts(inquiry):
        return
    allowance = yield _STEP
    others = inquiry.related(inquiry.target, _RUNNERS_UP)
    is_refuted: dict[bytes, bool] = {}
    for work in growing(_STEP, 1.2):
        others.advance_for(allowance, _share_for_others(inquiry))
        for design in others.candidates:
            key = design.array.rows.tobytes()
            if key not in is_refuted and inquiry.could_keep(design.gwlp):
                is_refuted[key] = _cut(inquiry, design, allowance)
                if allowance.left <= 0:
                    allowance = yield _STEP
        best = inquiry.best
        if best and inquiry.is_lossless and inquiry.top == 1 and not inquiry.goal.done:
            better = [design for design in others.ranked if design.gwlp < best.gwlp]
            lists_all = len(better) < len(others.ranked)
            if lists_all and all(is_refuted.get(own.array.rows.tobytes()) for own in better):
                inquiry.tried_all = True
        if not others.wants_work and (inquiry.is_lossless or not others.ranked):
            return
        allowance = yield work


def regular_fractions(inquiry: Inquiry) -> Steps:
    """Search the regular fractions with a prime number of levels for the least aberration."""
    goal, seed = inquiry.goal, inquiry.means.seed
    if not (dimension := dimension_of(inquiry.target)) or not _wants_balance(inquiry):
        return
    allowance = yield 0
    hard, count = goal.demands.hard, goal.demands.whole_plots
    search = RegularPlots(goal.levels[0], dimension, len(goal.levels), hard, count, seed)
    while True:
        if (rows := search.improve(allowance)) is not None:
            offer(inquiry, rows, allowance, Searched(methods.REGULAR_FRACTIONS, seed))
        if allowance.left <= 0 or allowance.deadline.passed:
            allowance = yield _STEP


def linear_graphs(inquiry: Inquiry) -> Steps:
    """Greedy regular fractions, which also serve mixed levels, interactions and blocks."""
    goal, seed = inquiry.goal, inquiry.means.seed
    model, count = goal.blocked_model, goal.demands.whole_plots
    is_searched_better = dimension_of(inquiry.target) and model.terms == [
        (f,) for f in range(len(goal.levels))
    ]
    if is_searched_better or not fits_regular(model, goal.runs) or not _wants_balance(inquiry):
        return
    # Blocks consist of whole plots, so they are one more hard factor.
    hard = (*goal.demands.hard, *range(len(goal.levels), len(model.levels)))
    draws = np.random.RandomState(seed % (1 << 32))
    work = len(model.levels) * (_FACTOR_SECONDS + _ENTRY_SECONDS * goal.runs)
    first = yield 0
    allowance = Allowance(_STEP, first.deadline)
    for chance in cycle((0, 0.1, 0.5)):
        allowance.spent += work * len(prime_factors(goal.runs))
        if (rows := regular_rows(model, goal.runs, chance, draws, hard, count)) is not None:
            rows = rows[np.argsort(np.arange(goal.runs) % count, kind="stable")]
            origin = Searched(methods.REGULAR_FRACTIONS, seed)
            if model.forbidden:
                offer(inquiry, rows[:, : len(goal.levels)], allowance, origin)
            else:
                inquiry.consider(rows, origin)
        if allowance.left <= 0 or allowance.deadline.passed:
            allowance = yield _STEP


def from_a_column(inquiry: Inquiry) -> Steps:
    """Take an array of the easy factors and one factor for the plots, and replace that factor's
    levels by the runs of an array of the hard ones."""
    goal = inquiry.goal
    hard, count = goal.demands.hard, goal.demands.whole_plots
    if count > MAX_LEVEL_COUNT or not _wants_balance(inquiry):
        return
    allowance = yield 0
    easy = [f for f in range(len(goal.levels)) if f not in hard]
    wide_levels = (count, *(goal.levels[f] for f in easy))
    hard_levels = tuple(goal.levels[f] for f in hard)
    wider = inquiry.related(Slice(tuple(sorted(wide_levels)), 2, goal.runs))
    outer = inquiry.related(Slice(tuple(sorted(hard_levels)), min(2, len(hard)), count))
    origin = Searched(methods.PLOTS_FROM_A_COLUMN, inquiry.means.seed)
    last: tuple[Candidate | None, ...] = (None, None)
    for work in growing(_STEP, 1.3):
        for own in (outer, wider):
            own.advance_for(allowance, _share_for_others(inquiry))
        if outer.emptiness or wider.emptiness:
            return
        if outer.best and wider.best and (outer.best is not last[0] or wider.best is not last[1]):
            last = outer.best, wider.best
            settings = outer.best.array.with_levels(hard_levels).rows
            for wide in _with_plots_first(wider.best.array.with_levels(wide_levels)):
                rows = np.zeros((goal.runs, len(goal.levels)), dtype=np.int64)
                rows[:, hard], rows[:, easy] = settings[wide[:, 0]], wide[:, 1:]
                offer(inquiry, rows, allowance, origin)
        if not (outer.wants_work or wider.wants_work):
            return
        allowance = yield work


def _with_plots_first(array: Array) -> Iterator[Ints]:
    """The runs sorted by a first column, for a few choices of that among the columns like it."""
    alike = [column for column, count in enumerate(array.levels) if count == array.levels[0]]
    for column in alike[:_CHOICES]:
        rows = array.rows.copy()
        rows[:, [0, column]] = rows[:, [column, 0]]
        yield rows[np.argsort(rows[:, 0], kind="stable")]
