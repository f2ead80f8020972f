"""Searches that the model itself leads: linear graphs, balancing margins, coordinate exchange."""

from __future__ import annotations  # or they would load numpy.random at start-up

from collections.abc import Iterator
from itertools import combinations, count, cycle, islice, product
from math import comb, inf

import numpy as np

from catalog.answers.evidence import Searched
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry
from catalog.answers.region.inclusion import forced_in
from catalog.answers.sources.convergence import Convergence
from catalog.answers.sources.for_models.nearby_arrays import nearby_arrays
from catalog.answers.sources.for_models.proofs import may_be_orthogonal, wants_orthogonal_arrays
from catalog.arrays.models import Factors
from catalog.arrays.types import Ints, Levels
from catalog.bounds.avoidance import allowed_near
from catalog.bounds.estimable import allowed_runs, filling_runs
from catalog.runtime.clock import NEVER
from catalog.runtime.work import Allowance, Steps
from catalog.search import MAX_SEARCH_RUNS, methods
from catalog.search.assignment import Assignments
from catalog.search.exchange.jumps import jumped
from catalog.search.regular.linear_graphs import fits_regular, regular_rows

# Linear graphs: the tries of the first step, and a try's work for each factor and each entry.
_QUICK_TRIES, _GRAPH_FACTOR_SECONDS, _GRAPH_RUN_SECONDS = 20, 1e-4, 3e-7
# Balancing margins: the most sets of factors, the least work of a try, that for each entry, and
# the tries until it doubles.
_MAX_SETS, _FIRST_BALANCING, _ENTRY_SECONDS, _BALANCINGS_TO_DOUBLE = 6000, 0.01, 3e-5, 12
# Exchange. Temperatures, in the units of `Exchange.anneal`: for a random start, for a good one,
# and for a climb. These and the lengths were tuned on nine models of 15 to 46 parameters.
_HOT, _MILD, _COLD = (0.35, 0.6, 0.25, 0.45), (0.1, 0.2, 0.3), 0.01
# The lengths of annealings, by turns, in sweeps through all entries. They double after so many.
_SWEEPS, _LENGTHENING, _FEWEST_SWEEPS = (30, 100, 50, 300, 70), 60, 8
# A sweep's work for each run and level or parameter, and the squared parameters that cost as much.
_SWEEP_SECONDS, _UPDATE_SHARE = 2.5e-8, 30
_FIRST_STEP, _FIRST_STARTS = 0.04, 4
# Log determinants that differ by less than this are equal.
_TIE = 1e-7
# The work of making one run allowed, for each forbidden combination.
_REPAIR_SECONDS = 1e-5
# Exchanging a whole run: its work, and that for each product. A good start gets fewer than so many.
_JUMP_SECONDS, _JUMP_PRODUCT_SECONDS, _FEW_JUMPS = 6e-5, 2e-10, 3


def _draws(inquiry: Inquiry) -> np.random.RandomState:
    return np.random.RandomState(inquiry.means.seed % (1 << 32))


def _asks_more_than_main_effects(goal: Goal) -> bool:
    return bool(goal.model.interactions or goal.model.forbidden or goal.demands.blocks > 1)


def linear_graphs(inquiry: Inquiry) -> Steps:
    """Regular fractions in which no two terms share a column, from a greedy random search."""
    goal, draws = inquiry.goal, _draws(inquiry)
    model, runs, factors = goal.blocked_model, goal.runs, len(goal.levels)
    if goal.done or not (_asks_more_than_main_effects(goal) and may_be_orthogonal(goal)):
        return
    if runs > MAX_SEARCH_RUNS or not fits_regular(model, runs):
        return
    origin = Searched(methods.REGULAR_FRACTIONS, inquiry.means.seed)
    work = len(model.levels) * (_GRAPH_FACTOR_SECONDS + _GRAPH_RUN_SECONDS * runs)
    # How often a column is taken by chance. It takes short words to avoid a combination, and the
    # best columns have none.
    chances = cycle((0, 0.5, 1) if model.forbidden else (0, 0.1, 0.5))
    first = yield 0
    allowance = Allowance(min(_QUICK_TRIES * work, 0.05), first.deadline)
    for attempt, chance in enumerate(chances):
        allowance.spent += work
        rows = regular_rows(model, runs, chance, draws)
        if rows is not None and model.forbidden:
            part = Allowance(work, allowance.deadline)
            allowed = next(iter(Assignments(goal.model, rows[:, :factors], True, part)), None)
            allowance.spent += work
            rows = None if allowed is None else np.column_stack([allowed, rows[:, factors:]])
        if rows is not None:
            inquiry.consider(rows, origin)
        is_quick_success = inquiry.is_lossless and attempt < _QUICK_TRIES
        if allowance.left <= 0 or allowance.deadline.passed or is_quick_success:
            allowance = yield 0.01


def _balanced_start(levels: Levels, runs: int, draws: np.random.RandomState) -> Ints:
    """Random runs in which each factor has its levels as evenly as can be."""
    columns = [draws.permutation(count)[draws.permutation(runs) % count] for count in levels]
    return np.column_stack(columns)


def balanced_margins(inquiry: Inquiry) -> Steps:
    """Anneal swaps within columns until the sets of factors that the demands name are balanced."""
    goal, draws = inquiry.goal, _draws(inquiry)
    model, factors = goal.blocked_model, len(goal.levels)
    if not (_asks_more_than_main_effects(goal) and wants_orthogonal_arrays(inquiry)):
        return
    if comb(factors + 1, goal.target.strength) + comb(len(model.largest_terms), 2) > _MAX_SETS:
        return
    aims, balancers = _balancing_aims(goal), {}
    origin = Searched(methods.ANNEALING, inquiry.means.seed)
    spent, wanted = 0.0, max(_FIRST_BALANCING, _ENTRY_SECONDS * goal.runs * factors)
    for attempt in count():
        work = min(wanted * (1 + attempt / _BALANCINGS_TO_DOUBLE), _FIRST_BALANCING + spent)
        allowance = yield work
        spent += work
        if inquiry.is_best_known or inquiry.plain.emptiness:
            return
        # Put off, since numba takes long to load.
        from catalog.search.exchange.margins import Balancer

        # Without a loss only the GWLP is left to improve, which is the last aim.
        aim = len(aims) - 1 if inquiry.is_lossless else attempt % len(aims)
        if aim not in balancers:
            balancers[aim] = Balancer(model, *aims[aim])
        start = _balanced_start(model.levels, goal.runs, draws)
        heat, softness = draws.choice([0.7, 1.0, 1.5, 2.5]), draws.choice([0.1, 0.25, 0.5])
        rows = balancers[aim].anneal(start, heat, softness, allowance, draws.randint(1 << 30))
        if rows is not None:
            inquiry.consider(rows, origin)


def _balancing_aims(goal: Goal) -> list[tuple[list[Factors], list[Factors]]]:
    """What to try to balance, in order. Each aim is a pair of lists: the sets of factors that must
    be balanced, and those that should be as nearly as possible.
    """
    demands, strength = goal.demands, goal.target.strength
    factors, block_column = range(len(goal.levels)), len(goal.levels)
    demanded: list[Factors] = list(combinations(factors, strength))
    if demands.block_strength:
        demanded += [(*own, block_column) for own in combinations(factors, demands.block_strength)]
    margins = [] if goal.done else goal.blocked_model.margins()
    of_model = sorted(set(margins) - set(demanded))
    aims = []
    if of_model and not demands.orthogonal:
        aims.append((demanded, of_model))
    if may_be_orthogonal(goal) or not of_model:
        of_next_order = list(islice(combinations(factors, strength + 1), _MAX_SETS))
        aims += [(demanded + of_model, []), (demanded + of_model, of_next_order)]
    return aims


def exchange(inquiry: Inquiry) -> Steps:
    """Annealed coordinate exchange (after Meyer and Nachtsheim, 1995).

    It starts by turns from random runs, from orthogonal arrays nearby, and from the best so far.
    """
    goal, draws = inquiry.goal, _draws(inquiry)
    model, fixed = goal.blocked_model, _fixed_runs(goal)
    included = goal.demands.included[: goal.runs]
    entries = sum(model.levels) + 2 * model.parameters + model.parameters**2 / _UPDATE_SHARE
    sweep = _SWEEP_SECONDS * goal.runs * entries
    origin, search = Searched(methods.COORDINATE_EXCHANGE, inquiry.means.seed), None
    starts, convergence, spent = _starts(inquiry, draws), Convergence(_TIE), 0.0
    for attempt in count():
        wanted = sweep * _SWEEPS[attempt // 3 % len(_SWEEPS)] * (1 + attempt / _LENGTHENING)
        work = min(wanted, _FIRST_STEP + spent / 3)
        allowance = yield work if attempt else 0
        if inquiry.is_best_known or (inquiry.is_lossless and not goal.done):
            return
        # Put off, since numba takes long to load.
        from catalog.search.exchange.search import Exchange

        search = search or Exchange(
            model, len(fixed) + goal.runs, len(fixed) + len(included), goal.demands.blocks > 1
        )
        can_anneal = work >= _FEWEST_SWEEPS * sweep
        if not can_anneal and inquiry.best and attempt > _FIRST_STARTS:
            # There is no time to anneal so large an array, so the best one climbs on.
            start, heat, is_random = inquiry.best.blocked_rows, _COLD, False
        else:
            start, heat, is_random = next(starts)
        rows = _allowed(inquiry, start[draws.permutation(len(start))])
        if model.left_out:
            rows = _jumped(inquiry, fixed, rows, is_random, draws)
        rows = forced_in(goal.model, rows, included)
        if len(included) == goal.runs:
            inquiry.consider(rows, origin)
            return
        rows = np.vstack([fixed, rows])
        # The first try is short, and is made even if loading the kernel has used up the time.
        part = Allowance(work, allowance.deadline if attempt else NEVER)
        heat = heat if can_anneal else _COLD
        value, rows = search.anneal(rows, heat, part, draws.randint(1 << 30))
        allowance.spent += part.spent
        spent += work
        if value == -inf:
            continue
        if convergence.is_among_best(value) or inquiry.top > 1:
            inquiry.consider(rows[len(fixed) :], origin)
        convergence.note(value, is_random)
        if convergence.is_reached:
            return


def _fixed_runs(goal: Goal) -> Ints:
    """The runs that the exchange may not change: the finished ones, and the `filling_runs` that
    stand in for parameters which are left out of the model.
    """
    runs = goal.with_done(filling_runs(goal.model, goal.done.array if goal.done else None))
    if goal.demands.blocks == 1:
        return runs
    return np.column_stack([runs, np.zeros(len(runs), dtype=np.int64)])


def _jumped(
    inquiry: Inquiry, fixed: Ints, rows: Ints, is_random: bool, draws: np.random.RandomState
) -> Ints:
    """A start in which some whole runs are exchanged for other allowed runs: many if the start is
    random, and few if it is already good.
    """
    model = inquiry.goal.model
    candidates = allowed_runs(model, draws)
    step = _JUMP_SECONDS + _JUMP_PRODUCT_SECONDS * model.parameters**2 * len(candidates)
    steps = draws.randint(min(len(rows), int(_FIRST_STEP / step) + 1) if is_random else _FEW_JUMPS)
    inquiry.charge(
        step * (steps + 1) + _REPAIR_SECONDS * 4 * (len(model.forbidden) + rows.shape[1])
    )
    return jumped(model, fixed, rows, candidates, steps)


def _starts(inquiry: Inquiry, draws: np.random.RandomState) -> Iterator[tuple[Ints, float, bool]]:
    """Runs to start from, with their first temperature, and whether they are random."""
    goal, hot, mild = inquiry.goal, cycle(_HOT), cycle(_MILD)
    nearby = iter(()) if goal.done else nearby_arrays(inquiry, draws)
    while True:
        yield _balanced_start(goal.blocked_model.levels, goal.runs, draws), next(hot), True
        if not inquiry.best and not goal.done:
            yield _one_at_a_time(goal, draws), _COLD, False
        if (rows := next(nearby, None)) is not None:
            yield rows, next(mild) / 2, False
        if inquiry.best:
            yield inquiry.best.blocked_rows, next(mild), False


def _one_at_a_time(goal: Goal, draws: np.random.RandomState) -> Ints:
    """A run for each parameter, in which only the factors of its term are off level 0.

    These estimate the model, which random runs seldom do with many levels and no runs to spare.
    """
    model = goal.model
    rows = _balanced_start(goal.blocked_model.levels, goal.runs, draws)
    rows[: model.parameters, : len(model.levels)] = 0
    cells = (
        (term, levels)
        for term in model.terms
        for levels in product(*(range(1, model.levels[f]) for f in term))
    )
    for row, (term, levels) in zip(rows[1:], cells, strict=False):
        row[list(term)] = levels
    return rows


def _allowed(inquiry: Inquiry, start: Ints) -> Ints:
    """The same runs with each forbidden one changed to an allowed one. The inquiry is charged for
    the work.
    """
    model = inquiry.goal.model
    repairs = np.count_nonzero(model.breaches(start))
    inquiry.charge(_REPAIR_SECONDS * len(model.forbidden) * int(repairs))
    return allowed_near(model, start)
