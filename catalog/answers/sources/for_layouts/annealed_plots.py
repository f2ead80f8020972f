"""Split plots by annealing: on the GWLP where they can be orthogonal, and on D-efficiency."""

from __future__ import annotations  # or they would load numpy.random at start-up

from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from catalog.answers.evidence import Searched
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry
from catalog.answers.sources.convergence import Convergence
from catalog.answers.sources.for_layouts.orthogonal_plots import may_be_balanced, offer
from catalog.answers.sources.for_models.proofs import wants_orthogonal_arrays
from catalog.arrays.strata import first_runs
from catalog.arrays.types import Floats, Ints
from catalog.bounds.avoidance import Completer
from catalog.runtime.clock import NEVER
from catalog.runtime.work import Allowance, Steps
from catalog.search import methods

if TYPE_CHECKING:
    from catalog.search.plots.moves import Plan

# Swaps keep a table of all pairs of runs, and are hopeless past this many.
_MAX_SWAPPED_RUNS = 256
# An annealing of swaps: its work for each entry and run, its weights z and its temperatures.
_SWAP_SECONDS, _WEIGHTS, _SWAP_HEATS = 2e-6, (0.08, 0.15, 0.25), (0.1, 0.2, 0.4, 0.8)
_LEAST_WEIGHT = 0.02
# Exchange. Temperatures, in the units of `PlotExchange.anneal`: for a random start, for a good
# one, and for a climb. The lengths of annealings, by turns, in sweeps through all runs.
_HOT, _MILD, _COLD = (0.5, 1.0, 0.3, 2.0), (0.15, 0.3, 0.5), 0.01
_SWEEPS, _FEWEST_SWEEPS = (30, 100, 50, 300, 70), 8
# A sweep's work for each run: for a start, for each easy factor, and each squared parameter.
_RUN_SECONDS, _FACTOR_SECONDS, _SQUARE_SECONDS = 1e-6, 6e-8, 7e-9
# Annealings double in length after this many.
_LENGTHENING = 60
_FIRST_STEP = 0.04
# Log determinants that differ by less than this are equal.
_TIE = 1e-5
_REPAIR_SECONDS = 1e-5


def _plan(goal: Goal) -> Plan:
    # Put off, since numba takes long to load.
    from catalog.search.plots.moves import plan_of

    done = goal.all_runs - goal.runs
    plan = plan_of(goal.blocked_model, len(goal.levels), goal.demands.hard, goal.all_plots, done)
    for run, levels in _included_places(goal).items():
        plan.is_pinned[done + run, list(levels)] = 1
    return plan


def _balanced_start(goal: Goal, draws: np.random.RandomState) -> Ints:
    """Random runs with each hard factor spread evenly over the plots, and each easy one within
    them. Any blocks are in a last column."""
    plots, count, columns = goal.plots, goal.demands.whole_plots, []
    for factor, level_count in enumerate(goal.levels):
        if factor in goal.demands.hard:
            turns = draws.permutation(count)[plots]
        else:
            turns = np.lexsort((draws.random_sample(goal.runs), plots))
        columns.append(draws.permutation(level_count)[turns % level_count])
    if goal.demands.blocks > 1:
        columns.append(plots * goal.demands.blocks // count)
    return np.column_stack(columns)


def swaps(inquiry: Inquiry) -> Steps:
    """Anneal swaps towards an orthogonal split plot of little aberration, from random runs and
    from the best so far by turns."""
    goal, draws = inquiry.goal, np.random.RandomState(inquiry.means.seed % (1 << 32))
    is_wanted = goal.done or goal.demands.strength or may_be_balanced(goal)
    if not is_wanted or goal.all_runs > _MAX_SWAPPED_RUNS:
        return
    origin, plan, spent = Searched(methods.ANNEALING, inquiry.means.seed), None, 0.0
    wanted = _SWAP_SECONDS * goal.runs * goal.all_runs * len(goal.levels)
    for attempt in count():
        work = min(wanted * (1 + attempt / _LENGTHENING), _FIRST_STEP + spent / 3)
        allowance = yield work
        if not goal.done and not wants_orthogonal_arrays(inquiry):
            return
        # Put off, since numba takes long to load.
        from catalog.search.plots.swaps import anneal_swaps

        plan, spent = plan or _plan(goal), spent + work
        z, heat = draws.choice(_WEIGHTS), draws.choice(_SWAP_HEATS)
        start = _balanced_start(goal, draws)
        if attempt % 2 and inquiry.is_lossless:
            start, heat = inquiry.candidates[0].blocked_rows, heat / 2
        weights, seed = _pair_weights(goal, z), draws.randint(1 << 30)
        rows = anneal_swaps(plan, goal.with_done(start), weights, z, heat, allowance, seed)
        rows = rows[goal.all_runs - goal.runs :]
        if goal.model.interactions and goal.demands.blocks == 1:
            offer(inquiry, rows, allowance, origin)
        else:
            inquiry.consider(rows, origin)


def _pair_weights(goal: Goal, z: float) -> list[Floats]:
    """For each factor, the table of weights for a pair of its levels.

    The product of these weights over the factors, summed over all pairs of runs, is proportional to
    the sum of Aj z^j. The blocks weigh 1 throughout, so they are part of no word.
    """
    tables = [1 + z * (count * np.eye(count) - 1) for count in goal.levels]
    for factor in goal.demands.ordered:
        # The weights of the beta pattern. The search divides by them, so none may be near 0.
        count = goal.levels[factor]
        basis = np.linalg.qr(np.vander(np.linspace(-1, 1, count), increasing=True))[0]
        tables[factor] = np.maximum(count * basis * z ** np.arange(count) @ basis.T, _LEAST_WEIGHT)
    blocks = goal.demands.blocks
    return [*tables, np.ones((blocks, blocks))] if blocks > 1 else tables


def exchange(inquiry: Inquiry) -> Steps:
    """Annealed coordinate exchange with two strata, from random runs and from the best so far."""
    goal, draws = inquiry.goal, np.random.RandomState(inquiry.means.seed % (1 << 32))
    if goal.demands.strength > 2:
        return
    model, done = goal.blocked_model, goal.all_runs - goal.runs
    each = _RUN_SECONDS + _FACTOR_SECONDS * len(goal.levels) + _SQUARE_SECONDS * model.parameters**2
    sweep, origin = each * goal.runs, Searched(methods.COORDINATE_EXCHANGE, inquiry.means.seed)
    search, convergence, spent = None, Convergence(_TIE), 0.0
    for attempt in count():
        wanted = sweep * _SWEEPS[attempt // 3 % len(_SWEEPS)] * (1 + attempt / _LENGTHENING)
        work = min(wanted, _FIRST_STEP + spent / 3)
        # Where any array will do, the first try is short, and is made whatever the time.
        is_first_aid = not inquiry.best and not goal.demands.strength and attempt < len(_HOT)
        allowance = yield 0 if is_first_aid else work
        if inquiry.is_lossless:
            return
        # Put off, since numba takes long to load.
        from catalog.search.plots.exchange import PlotExchange

        search = search or PlotExchange(model, _plan(goal))
        can_anneal = work >= _FEWEST_SWEEPS * sweep
        is_random = not inquiry.best or (can_anneal and attempt % 3 < 2)
        if is_random:
            start, heat = _allowed(inquiry, _balanced_start(goal, draws)), draws.choice(_HOT)
        else:
            start, heat = _allowed(inquiry, inquiry.candidates[0].blocked_rows), draws.choice(_MILD)
        part = Allowance(work, NEVER if is_first_aid else allowance.deadline)
        heat, seed = heat if can_anneal else _COLD, draws.randint(1 << 30)
        value, rows = search.anneal(goal.with_done(start), heat, part, seed)
        allowance.spent += part.spent
        spent += work
        if convergence.is_among_best(value) or inquiry.top > 1 or not inquiry.best:
            inquiry.consider(rows[done:], origin)
        convergence.note(value, is_random)
        if convergence.is_reached:
            return


def _allowed(inquiry: Inquiry, start: Ints) -> Ints:
    """The same runs, with each forbidden one changed into an allowed one that is near, and with
    the runs to include in their places.

    A plot's first run decides its hard factors, so the others can always follow it.
    """
    goal = inquiry.goal
    if not (goal.model.forbidden or goal.demands.included):
        return start
    rows, completer, hard = start.copy(), Completer(goal.model), list(goal.demands.hard)
    places = _included_places(goal)
    for run, first in enumerate(first_runs(goal.plots)[goal.plots].tolist()):
        given = {} if run == first else {f: int(rows[first, f]) for f in hard}
        given |= places.get(run, {})
        rows[run, list(given)] = list(given.values())
        if goal.model.breaches(rows[run : run + 1])[0]:
            allowed = completer.complete(tuple(sorted(given.items())), rows[run].tolist()) or {}
            rows[run, list(allowed)] = list(allowed.values())
        inquiry.charge(_REPAIR_SECONDS * len(goal.model.forbidden))
    return rows


def _included_places(goal: Goal) -> dict[int, dict[int, int]]:
    """The levels that runs must have, by their places, for the array to hold those to include.

    Each goes into the first plot that has room and whose hard factors can agree with it. One that
    fits nowhere is left out, and `Inquiry.consider` then turns the array down.
    """
    places: dict[int, dict[int, int]] = {}
    starts, sizes = first_runs(goal.plots).tolist(), np.bincount(goal.plots).tolist()
    for cell in goal.demands.included:
        settings = {f: level for f, level in cell if f in goal.demands.hard}
        for start, size in zip(starts, sizes, strict=True):
            first = places.get(start, {})
            run = next((own for own in range(start, start + size) if own not in places), None)
            if run is not None and all(first.get(f, own) == own for f, own in settings.items()):
                places[run] = dict(cell)
                places[start] |= settings
                break
    return places
