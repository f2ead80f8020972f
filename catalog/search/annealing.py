"""Simulated annealing toward generalized minimum aberration.

Columns stay balanced, and a move swaps two entries of one column. The energy is a weighted sum
of n²·Aj, and so a sum over pairs of runs of a function of their agreements. Each array of the
wanted strength on the way is compared with the best so far by its exact GWLP.

All arithmetic is in whole numbers, so a seed gives the same array on every machine.
"""

from decimal import Context
from functools import cache
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import exact_orders, pair_polynomials
from catalog.arrays.types import Ints
from catalog.compiled import kernel, mix, signed, step, unsigned

_STAGES = 200
_ORDER_RATIO = 32


class Schedule(NamedTuple):
    """One try. Rates are of uphill moves taken, per million proposed; they set the temperature."""

    penalty: int  # the weight of each Aj up to the strength, against 4 for the next
    first_rate: int
    last_rate: int
    moves: int


class _State(NamedTuple):
    columns: Ints  # factors × runs
    levels: Ints  # factors
    strides: Ints  # factors
    first_symbol: Ints  # factors
    energy: Ints  # for each pattern of agreements
    polynomials: Ints  # patterns × orders
    patterns: Ints  # runs × runs
    tally: Ints  # patterns: ordered pairs of runs
    # Runs × symbols: how the energy changes if the run leaves its own symbol, or joins another.
    shifts: Ints
    best_totals: Ints  # orders
    best_columns: Ints  # factors × runs


def anneal(target: Slice, schedule: Schedule, seed: int) -> Array | None:
    """The best array of the slice's strength that one try comes across, if any."""
    levels, strength, runs = target
    orders = exact_orders(levels, runs, 62)
    if exact_orders(levels, runs, 40) < min(strength + 2, len(levels)):
        return None
    strides, polynomials = pair_polynomials(levels, orders)
    weights = [schedule.penalty * _ORDER_RATIO] * strength + [4 * _ORDER_RATIO, 4] + [0] * orders
    columns = np.arange(runs) % np.array(levels)[:, None]
    np.apply_along_axis(np.random.RandomState(seed % (1 << 32)).shuffle, 1, columns)
    patterns = np.tensordot(strides, columns[:, :, None] == columns[:, None, :], axes=1)
    state = _State(
        columns,
        np.array(levels),
        strides,
        np.cumsum((0, *levels[:-1])),
        polynomials @ np.array(weights[:orders]),
        polynomials,
        patterns,
        np.bincount(patterns.ravel(), minlength=len(polynomials)),
        np.zeros((runs, sum(levels)), dtype=np.int64),
        np.full(orders, np.iinfo(np.int64).max),
        np.zeros_like(columns),
    )
    rates = np.array(_falling(schedule.first_rate, schedule.last_rate))
    _anneal(state, strength, rates, schedule.moves // _STAGES, _slack(), seed % (1 << 62))
    return Array(levels, state.best_columns.T) if state.best_totals[0] == 0 else None


@cache
def _slack() -> Ints:
    """256·(−ln u) at evenly spread u. Decimal's logarithm is the same everywhere."""
    exact = Context(prec=20)
    return np.array([int(256 * exact.ln(exact.divide(2048, 2 * n + 1))) for n in range(1024)])


@cache
def _falling(first: int, last: int) -> list[int]:
    exact = Context(prec=20)
    ratio = exact.power(exact.divide(last, first), exact.divide(1, _STAGES - 1))
    return [int(first * exact.power(ratio, stage)) for stage in range(_STAGES)]


@step
def _account(state: _State, run: int, other: int, sign: int) -> None:
    """Add one pair's part to `shifts`, or take it out."""
    pattern = state.patterns[run, other]
    now = state.energy[unsigned(pattern)]
    for factor in range(len(state.levels)):
        own, theirs = state.columns[factor, run], state.columns[factor, other]
        stride = -state.strides[factor] if own == theirs else state.strides[factor]
        change = sign * (state.energy[unsigned(pattern + stride)] - now)
        state.shifts[run, unsigned(state.first_symbol[factor] + theirs)] += change
        state.shifts[other, unsigned(state.first_symbol[factor] + own)] += change


@step
def _relabel(state: _State, factor: int, run: int, level: int) -> None:
    column, stride = state.columns[factor], state.strides[factor]
    old = column[run]
    for other in range(len(column)):
        if other != run:
            _account(state, unsigned(run), unsigned(other), signed(-1))
    column[run] = level
    for other in range(len(column)):
        if other != run:
            before = state.patterns[run, other]
            after = before + stride * ((column[other] == level) - (column[other] == old))
            state.patterns[run, other] = state.patterns[other, run] = after
            state.tally[before] -= 2
            state.tally[after] += 2
            _account(state, unsigned(run), unsigned(other), signed(1))


@step
def _keep_if_best(state: _State, strength: int) -> None:
    better = False
    # A1 is always 0, since the columns are balanced.
    for order in range(1, len(state.best_totals)):
        total = 0
        for pattern in range(len(state.tally)):
            total += state.tally[pattern] * state.polynomials[pattern, order]
        if (order < strength and total) or (not better and total > state.best_totals[order]):
            return
        better |= order >= strength and total < state.best_totals[order]
        if better:
            state.best_totals[order] = total
    if better:
        state.best_totals[0] = 0
        for factor in range(len(state.columns)):
            for run in range(state.columns.shape[1]):
                state.best_columns[factor, run] = state.columns[factor, run]


@kernel
def _anneal(state: _State, strength: int, rates: Ints, moves: int, slack: Ints, seed: int) -> None:
    """Propose `moves` swaps at each of the `rates`, adjusting the temperature to meet them."""
    factors, runs = state.columns.shape
    for run in range(runs):
        for other in range(run):
            _account(state, unsigned(run), unsigned(other), signed(1))
    counter, temperature, field = mix(seed), 1 << 12, unsigned(0xFFFF)
    for rate in rates:
        wanted, taken, proposed = max(rate * moves // 1_000_000, 4), 0, 0
        # A stage that is far too hot ends early, since taking a move is the dear part.
        while proposed < moves and taken < 3 * wanted:
            proposed += 1
            counter += unsigned(1)
            bits = mix(counter)
            factor = ((bits & field) * unsigned(factors)) >> unsigned(16)
            one = (((bits >> unsigned(16)) & field) * unsigned(runs)) >> unsigned(16)
            two = (((bits >> unsigned(32)) & field) * unsigned(runs)) >> unsigned(16)
            first, second = state.columns[factor, one], state.columns[factor, two]
            a = unsigned(state.first_symbol[factor] + first)
            b = unsigned(state.first_symbol[factor] + second)
            # The two runs still differ after the swap, though each joins the other's level.
            pattern, differ = state.patterns[one, two], first != second
            joined = state.energy[unsigned(pattern + differ * state.strides[factor])]
            change = state.shifts[one, a] + state.shifts[one, b] + state.shifts[two, a]
            change += state.shifts[two, b] - 2 * (joined - state.energy[unsigned(pattern)])
            # Swapping runs that differ nowhere else changes nothing.
            real = differ & (pattern + state.strides[factor] != len(state.energy) - 1)
            if real & (change <= (temperature * slack[bits >> unsigned(54)]) >> 8):
                _relabel(state, signed(factor), signed(one), second)
                _relabel(state, signed(factor), signed(two), first)
                _keep_if_best(state, strength)
                taken += 1
        if taken >= 3 * wanted:
            temperature -= temperature // 6
        elif taken > wanted:
            temperature -= temperature // 40
        else:
            temperature += temperature // (40 if taken else 10) + 1
