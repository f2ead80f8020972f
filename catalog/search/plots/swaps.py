"""Orthogonal split plots of little aberration, by annealing swaps.

An easy factor's levels are swapped within a plot and a hard one's between plots, so the balance of
the start is kept. Both measures are sums over pairs of runs (Xu and Wu, 2001; Xu, 2002). With
q = s − 1 where two runs agree in a factor of s levels and −1 where they differ, the mean of the
product of 1 + zq over the factors is 1 + A1 z + A2 z² + …; and the mean square of the sum of q is
2 A2 and a constant, in a balanced array.
"""

from collections.abc import Sequence
from math import inf, log
from typing import NamedTuple

import numpy as np

from catalog.arrays.types import Floats, Ints
from catalog.runtime.compiled import kernel, signed, step
from catalog.runtime.work import Allowance
from catalog.search.exchange.forbidden_steps import breaches
from catalog.search.plots.moves import (
    Plan,
    below,
    copy_rows,
    free_run,
    plot_mate,
    swap_plots,
    swap_runs,
    toggle,
    uniform,
)

# The last temperature, as a part of the first.
_COOLING = 0.08
# Nanoseconds on an ordinary core: for a move, and for each pair of runs that it changes.
_MOVE, _PAIR = 90.0, 4.0
_CALL_SECONDS = 2e-4


class Pairs(NamedTuple):
    """What each pair of runs adds to the two measures."""

    weights: Floats  # factors × level × level: 1 + zq
    products: Floats  # runs × runs: the product of the weights
    sums: Ints  # runs × runs: the sum of q
    totals: Floats  # changes since the start: in the products, the squared sums and the breaches


class Cooling(NamedTuple):
    """The energy is the sum of `Pairs.totals`, each times its price."""

    prices: tuple[float, float, float]
    first_heat: float
    last_heat: float


@step
def _change(plan: Plan, pairs: Pairs, rows: Ints, at: int) -> None:
    """Make one change of the move, or undo it if it is made."""
    run, factor, new = plan.move[at, 0], plan.move[at, 1], plan.move[at, 2]
    old, count, weights = rows[run, factor], plan.levels[factor], pairs.weights[factor]
    products, squares = 0.0, 0
    for other in range(len(rows)):
        level = rows[other, factor]
        if other != run:
            product = pairs.products[run, other] * weights[new, level] / weights[old, level]
            total = pairs.sums[run, other] + count * ((level == new) - (level == old))
            products += product - pairs.products[run, other]
            squares += total * total - pairs.sums[run, other] * pairs.sums[run, other]
            pairs.products[run, other] = pairs.products[other, run] = product
            pairs.sums[run, other] = pairs.sums[other, run] = total
    own = pairs.products[run, run] * weights[new, new] / weights[old, old]
    pairs.totals[0] += 2 * products + own - pairs.products[run, run]
    pairs.totals[1] += 2 * squares
    pairs.products[run, run] = own
    pairs.totals[2] -= breaches(plan.forbidden, plan.forbidden_of, rows, run, factor)
    toggle(plan, rows, at)
    pairs.totals[2] += breaches(plan.forbidden, plan.forbidden_of, rows, run, factor)


@step
def _draw_swap(plan: Plan, rows: Ints) -> int:
    """Draw a swap, and return its number of changes. Those of whole plots are drawn less often."""
    run, changes = free_run(plan), signed(0)
    if below(plan, 2 * plan.sizes[plan.plots[run]]):
        factor = plan.easy[below(plan, len(plan.easy))]
        return swap_runs(plan, changes, rows, run, plot_mate(plan, run), factor)
    # Swapping all the hard factors at once keeps an orthogonal split plot orthogonal.
    other, chosen = free_run(plan), below(plan, len(plan.hard) + 2)
    for at in range(len(plan.hard)):
        if at == chosen or chosen >= len(plan.hard):
            changes = swap_plots(plan, changes, rows, run, other, plan.hard[at])
    return changes


@kernel
def _anneal(
    plan: Plan, pairs: Pairs, rows: Ints, best: Ints, cooling: Cooling, budget: float, alarm: Ints
) -> float:
    """Anneal `rows` for a `budget` of nanoseconds, and return those that were spent.

    `best` gets the state with the fewest breaches, then the least A2, then the least products.
    """
    totals, prices = pairs.totals, cooling.prices
    least, energy, work, moves, heat = (inf, inf, inf), 0.0, 0.0, 0, 0.0
    while work < budget and not alarm[0]:
        if moves % 64 == 0:
            heat = cooling.first_heat * (cooling.last_heat / cooling.first_heat) ** (work / budget)
        if (totals[2], totals[1], totals[0]) < least:
            least = (totals[2], totals[1], totals[0] - 1e-9)
            copy_rows(rows, best)
        changes = _draw_swap(plan, rows)
        for at in range(changes):
            _change(plan, pairs, rows, at)
        trial = prices[0] * totals[0] + prices[1] * totals[1] + prices[2] * totals[2]
        if trial - energy <= -heat * log(uniform(plan)):
            energy = trial
        else:
            for at in range(changes):
                _change(plan, pairs, rows, at)
        work, moves = work + _MOVE + 2 * _PAIR * changes * len(rows), moves + 1
    return work


def anneal_swaps(
    plan: Plan,
    start: Ints,
    weights: Sequence[Floats],
    z: float,
    heat: float,
    allowance: Allowance,
    seed: int,
) -> Ints:
    """The best rows met. `weights` has each factor's table of 1 + zq, by two runs' levels.

    The energy is A3 + z A4 + …, with A2 and each forbidden run as penalties. `heat` is the first
    temperature, in units of what one swap does to an orthogonal array.
    """
    rows = np.array(start, dtype=np.int64, order="C")
    runs, most = len(rows), int(plan.levels.max())
    pairs = Pairs(
        np.ones((len(weights), most, most)),
        np.ones((runs, runs)),
        np.zeros((runs, runs), dtype=np.int64),
        np.zeros(3),
    )
    for factor, (table, column) in enumerate(zip(weights, rows.T, strict=True)):
        pairs.weights[factor, : len(table), : len(table)] = table
        pairs.products[:] *= table[column[:, None], column]
        pairs.sums[:] += len(table) * (column[:, None] == column) - 1
    # The energy is counted in units of 1/runs².
    unit = float(plan.levels.mean() * (plan.levels - 1).sum()) / z
    cooling = Cooling((z**-3, 0.5, 4 * unit), heat * unit, heat * unit * _COOLING)
    plan.draws[0], best = seed << 32, rows.copy()
    work = _anneal(plan, pairs, rows, best, cooling, allowance.left * 1e9, allowance.deadline.alarm)
    allowance.spent += work * 1e-9 + _CALL_SECONDS + 1e-8 * rows.size * runs
    return best
