"""Searches that are led by the model itself."""

from collections.abc import Iterator
from itertools import combinations, count, cycle, islice, product
from math import comb, inf

import numpy as np

from catalog.answers.evidence import Searched
from catalog.answers.model_inquiry import ModelInquiry
from catalog.answers.nearby_arrays import nearby_arrays
from catalog.arrays.models import Factors
from catalog.arrays.types import Ints
from catalog.bounds.avoidance import Completer
from catalog.runtime.clock import NEVER
from catalog.runtime.work import Allowance, Steps
from catalog.search import MAX_SEARCH_RUNS
from catalog.search.assignment import Assignments
from catalog.search.regular.linear_graphs import fits_regular, regular_rows

_QUICK_TRIES, _GRAPH_FACTOR_SECONDS, _GRAPH_RUN_SECONDS = 20, 1e-4, 3e-7
_MAX_SETS = 6000
# Balancing margins: the least work of a try, that for each entry, and the tries until it doubles.
_FIRST_BALANCING, _ENTRY_SECONDS, _BALANCINGS_TO_DOUBLE = 0.01, 3e-5, 12
# Temperatures, in the units of `Exchange.anneal`: for a random start, for a good one, and for a
# climb. These and the lengths were tuned on nine models of 15 to 46 parameters.
_HOT, _MILD, _COLD = (0.35, 0.6, 0.25, 0.45), (0.1, 0.2, 0.3), 0.01
# The lengths of annealings, by turns, in sweeps through all entries. They double after so many.
_SWEEPS, _LENGTHENING, _FEWEST_SWEEPS = (30, 100, 50, 300, 70), 60, 8
# A sweep's work for each run and level or parameter, and the squared parameters that cost as much.
_SWEEP_SECONDS, _UPDATE_SHARE = 2.5e-8, 30
_FIRST_STEP, _FIRST_STARTS = 0.04, 4
# The search ends when this many random starts have ended on the best log determinant.
_ENOUGH_HITS, _TIE = 30, 1e-7


def _generator(inquiry: ModelInquiry) -> np.random.RandomState:
    return np.random.RandomState(inquiry.means.seed % (1 << 32))


def linear_graphs(inquiry: ModelInquiry) -> Steps:
    whole, runs, draws = inquiry.whole, inquiry.runs, _generator(inquiry)
    is_wanted = whole.interactions or whole.forbidden or inquiry.demands.blocks > 1
    is_wanted = is_wanted and inquiry.may_be_orthogonal
    if (
        not is_wanted
        or len(inquiry.done)
        or runs > MAX_SEARCH_RUNS
        or not fits_regular(whole, runs)
    ):
        return
    origin = Searched("a search of the regular fractions", inquiry.means.seed)
    factors = len(inquiry.model.levels)
    each = len(whole.levels) * (_GRAPH_FACTOR_SECONDS + _GRAPH_RUN_SECONDS * runs)
    # It takes short words to avoid a combination, and the best columns have none.
    chances = (0, 0.5, 1) if whole.forbidden else (0, 0.1, 0.5)
    allowance = yield 0
    part = Allowance(min(_QUICK_TRIES * each, 0.05), allowance.deadline)
    for attempt in count():
        part.spent += each
        rows = regular_rows(whole, runs, chances[attempt % 3], draws)
        if rows is not None and whole.forbidden:
            ways = Assignments(
                inquiry.model, rows[:, :factors], True, Allowance(each, part.deadline)
            )
            own, part.spent = next(iter(ways), None), part.spent + each
            rows = None if own is None else np.column_stack([own, rows[:, factors:]])
        if rows is not None:
            inquiry.consider(rows, origin)
        if (
            part.left <= 0
            or part.deadline.passed
            or (inquiry.is_lossless and attempt < _QUICK_TRIES)
        ):
            part = yield 0.01


def _balanced_start(levels: tuple[int, ...], runs: int, draws: np.random.RandomState) -> Ints:
    columns = [draws.permutation(count)[draws.permutation(runs) % count] for count in levels]
    return np.column_stack(columns)


def balanced_margins(inquiry: ModelInquiry) -> Steps:
    """Anneal until the sets of factors that the demands name are balanced."""
    demands, whole, draws = inquiry.demands, inquiry.whole, _generator(inquiry)
    factors, strength = len(inquiry.model.levels), inquiry.target.strength
    is_wanted = whole.interactions or whole.forbidden or demands.blocks > 1
    sets = comb(factors + 1, strength) + comb(len(whole.largest_terms), 2)
    if not is_wanted or not inquiry.wants_orthogonal_arrays or sets > _MAX_SETS:
        return
    hard: list[Factors] = list(combinations(range(factors), strength))
    if demands.block_strength:
        hard += [(*own, factors) for own in combinations(range(factors), demands.block_strength)]
    of_model = [own for own in whole.margins() if own not in set(hard)] * (not len(inquiry.done))
    of_next_order = list(islice(combinations(range(factors), strength + 1), _MAX_SETS))
    aims = [(hard, of_model)] * bool(of_model and not demands.orthogonal)
    if inquiry.may_be_orthogonal or not of_model:
        aims += [(hard + of_model, []), (hard + of_model, of_next_order)]
    balancers, origin = {}, Searched("annealing", inquiry.means.seed)
    spent, wanted = 0.0, max(_FIRST_BALANCING, _ENTRY_SECONDS * inquiry.runs * factors)
    for attempt in count():
        work = min(wanted * (1 + attempt / _BALANCINGS_TO_DOUBLE), _FIRST_BALANCING + spent)
        allowance = yield work
        spent += work
        if inquiry.is_best_known or inquiry.plain.emptiness:
            return
        from catalog.search.exchange.margins import Balancer

        # Without a loss, what is left is the GWLP.
        at = len(aims) - 1 if inquiry.is_lossless else attempt % len(aims)
        if at not in balancers:
            balancers[at] = Balancer(whole, *aims[at])
        start = _balanced_start(whole.levels, inquiry.runs, draws)
        heat, softness = draws.choice([0.7, 1.0, 1.5, 2.5]), draws.choice([0.1, 0.25, 0.5])
        rows = balancers[at].anneal(start, heat, softness, allowance, draws.randint(1 << 30))
        if rows is not None:
            inquiry.consider(rows, origin)


def exchange(inquiry: ModelInquiry) -> Steps:
    """Anneal from random runs, from orthogonal arrays nearby, and from the best so far."""
    if inquiry.demands.strength:
        return
    whole, done, draws = inquiry.whole, inquiry.done, _generator(inquiry)
    entries = sum(whole.levels) + 2 * whole.parameters + whole.parameters**2 / _UPDATE_SHARE
    sweep = _SWEEP_SECONDS * inquiry.runs * entries
    origin, search = Searched("coordinate exchange", inquiry.means.seed), None
    starts, highest, hits, spent = _starts(inquiry, draws), -inf, 0, 0.0
    for attempt in count():
        wanted = sweep * _SWEEPS[attempt // 3 % len(_SWEEPS)] * (1 + attempt / _LENGTHENING)
        work = min(wanted, _FIRST_STEP + spent / 3)
        allowance = yield work if attempt else 0
        if inquiry.is_best_known or (inquiry.is_lossless and not len(done)):
            return
        from catalog.search.exchange.search import Exchange

        search = search or Exchange(
            whole, len(done) + inquiry.runs, len(done), inquiry.demands.blocks > 1
        )
        if work < _FEWEST_SWEEPS * sweep and inquiry.best and attempt > _FIRST_STARTS:
            # There is no time to anneal so large an array, so the best one climbs on.
            start, heat, is_random = inquiry.best_rows(), _COLD, False
        else:
            start, heat, is_random = next(starts)
            heat = heat if work >= _FEWEST_SWEEPS * sweep else _COLD
        rows = _allowed(inquiry, start[draws.permutation(len(start))])
        rows = np.vstack([done, rows]) if len(done) else rows
        # The first try is short, and is made even if loading the kernel has used up the time.
        part = Allowance(work, allowance.deadline if attempt else NEVER)
        value, rows = search.anneal(rows, heat, part, draws.randint(1 << 30))
        allowance.spent += part.spent
        spent += work
        if value > -inf and (value > highest - _TIE or inquiry.top > 1):
            inquiry.consider(rows[len(done) :], origin)
            hits = 0 if value > highest + _TIE else hits + (is_random and value > highest - _TIE)
            highest = max(highest, value)
        if hits >= _ENOUGH_HITS:
            return


def _starts(
    inquiry: ModelInquiry, draws: np.random.RandomState
) -> Iterator[tuple[Ints, float, bool]]:
    """Rows with their first temperature, and whether they are random."""
    levels, hot, mild = inquiry.whole.levels, cycle(_HOT), cycle(_MILD)
    nearby = iter(()) if len(inquiry.done) else nearby_arrays(inquiry, draws)
    while True:
        yield _balanced_start(levels, inquiry.runs, draws), next(hot), True
        if not inquiry.best and not len(inquiry.done):
            yield _one_at_a_time(inquiry, draws), _COLD, False
        if (rows := next(nearby, None)) is not None:
            yield rows, next(mild) / 2, False
        if inquiry.best:
            yield inquiry.best_rows(), next(mild), False


def _one_at_a_time(inquiry: ModelInquiry, draws: np.random.RandomState) -> Ints:
    """A run for each parameter, with its term's factors off level 0. These estimate the model,
    which random runs seldom do where there are many levels and no runs to spare."""
    model = inquiry.model
    rows = _balanced_start(inquiry.whole.levels, inquiry.runs, draws)
    rows[: model.parameters, : len(model.levels)] = 0
    cells = (
        (term, own)
        for term in model.terms
        for own in product(*(range(1, model.levels[f]) for f in term))
    )
    for row, (term, own) in zip(rows[1:], cells, strict=False):
        row[list(term)] = own
    return rows


def _allowed(inquiry: ModelInquiry, start: Ints) -> Ints:
    """The same runs, with each forbidden one changed into one that is near."""
    rows, completer = np.array(start), Completer(inquiry.model)
    for run in np.flatnonzero(inquiry.model.breaches(rows)):
        for factor, level in (completer.complete((), rows[run].tolist()) or {}).items():
            rows[run, factor] = level
        inquiry.spent += 1e-5 * len(inquiry.model.forbidden)
    return rows
