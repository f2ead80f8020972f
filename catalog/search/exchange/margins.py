"""Arrays in which chosen sets of factors are balanced, by annealing swaps within columns.

The cost of a set is the sum of squares of its cell counts, which is least when they are equal.
*Hard* sets must end balanced, and no run may be forbidden. *Soft* ones are balanced if possible.
"""

from collections.abc import Sequence
from math import exp, inf, prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import cell_strides
from catalog.arrays.models import Factors, Model
from catalog.arrays.types import Floats, Ints
from catalog.runtime.compiled import kernel, mix, signed, step, unsigned
from catalog.runtime.work import Allowance
from catalog.search.exchange.forbidden_steps import breaches
from catalog.search.exchange.padding import forbidden_tables, padded

# For a move, and for each set that it touches. Fitted on 12 to 144 runs.
_MOVE_SECONDS, _SET_SECONDS = 3e-8, 3.5e-9
_SET_UP_SECONDS = 2e-8
_COOLING = 0.4
_BREACH_COST = 4


class _Tables(NamedTuple):
    sets_of: Ints  # factors × the sets that hold each, ended by -1
    strides_of: Ints  # likewise: what a level of the factor adds to the set's cell
    weights: Floats  # of the soft sets; 0 for a hard one
    forbidden: Ints
    forbidden_of: Ints


class Balancer:
    """Anneals arrays for the model's factors until the `hard` sets of them are balanced."""

    def __init__(self, model: Model, hard: Sequence[Factors], soft: Sequence[Factors]) -> None:
        self._model, self._sets, self._hard = model, [*hard, *soft], len(hard)
        shapes = [tuple(model.levels[f] for f in own) for own in self._sets]
        self._sizes = np.array([prod(shape) for shape in shapes])
        self._strides = np.zeros((len(model.levels), len(shapes)), dtype=np.int64)
        for place, (own, shape) in enumerate(zip(self._sets, shapes, strict=True)):
            self._strides[list(own), place] = cell_strides(shape)
        holding = [np.flatnonzero(row).tolist() for row in self._strides]
        # A set's share of the GWLP grows with its number of cells.
        weights = np.where(np.arange(len(shapes)) >= len(hard), self._sizes, 0)
        self._tables = _Tables(
            padded(holding),
            padded([row[row > 0].tolist() for row in self._strides]),
            weights / max(weights.max(), 1),
            *forbidden_tables(model),
        )
        self._move_seconds = _MOVE_SECONDS + _SET_SECONDS * sum(map(len, holding)) / len(holding)

    def anneal(
        self, start: Ints, heat: float, softness: float, allowance: Allowance, seed: int
    ) -> Ints | None:
        """Anneal from `start`. Returns the best rows met in which all hard sets are balanced and no
        run is forbidden, or None.

        Each column keeps the frequencies of its levels. `softness` is the greatest weight of a soft
        set, where a hard one has 1.
        """
        rows, hard = np.array(start, dtype=np.int64, order="C"), self._sizes[: self._hard]
        cells = rows @ self._strides + (np.cumsum(self._sizes) - self._sizes)
        counts = np.bincount(cells.ravel(), minlength=self._sizes.sum())
        excess = int((counts[: hard.sum()] ** 2).sum() - (len(rows) ** 2 // hard).sum())
        excess += _BREACH_COST * int(self._model.breaches(rows).sum())
        best, moves = rows.copy(), int(max(allowance.left, 0) / self._move_seconds)
        state, schedule = (rows, cells, counts, best), (heat, softness)
        is_found, made = _anneal(
            self._tables, state, excess, schedule, moves, seed, allowance.deadline.alarm
        )
        allowance.spent += made * self._move_seconds + _SET_UP_SECONDS * cells.size
        return best if is_found else None


@step
def _breaches(tables: _Tables, rows: Ints, run: int, factor: int) -> int:
    return breaches(tables.forbidden, tables.forbidden_of, rows, run, factor)


@step
def _swap(tables: _Tables, rows: Ints, one: int, two: int, factor: int) -> int:
    """Swap two entries of a column, and return the change in the number of breaches."""
    before = _breaches(tables, rows, one, factor) + _breaches(tables, rows, two, factor)
    rows[one, factor], rows[two, factor] = rows[two, factor], rows[one, factor]
    return _breaches(tables, rows, one, factor) + _breaches(tables, rows, two, factor) - before


@kernel
def _anneal(
    tables: _Tables,
    state: tuple[Ints, Ints, Ints, Ints],
    excess: int,
    schedule: tuple[float, float],
    moves: int,
    seed: int,
    alarm: Ints,
) -> tuple[bool, int]:
    """Make up to `moves` swaps within columns, by Metropolis's rule.

    `state` is the rows, each run's cell in each set, the cells' counts, and room for the best rows.
    `excess` is how far the cost of the hard sets is above its least. Returns whether that reached
    0, and the number of moves made.
    """
    rows, cells, counts, best = state
    (runs, factors), (heat, softness) = rows.shape, schedule
    draws, soft, least = signed(mix(seed) >> unsigned(2)), 0.0, inf
    has_soft = tables.weights[-1] > 0
    for move in range(moves + 1):
        if excess == 0 and soft < least - 1e-9:
            least = soft
            for run in range(runs):
                for factor in range(factors):
                    best[run, factor] = rows[run, factor]
        if move % 1024 == 0:
            heat = schedule[0] * _COOLING ** (move / (moves + 1))
        if alarm[0] or (excess == 0 and not has_soft):
            return least < inf, move
        bits, mask = mix(draws + 2 * move), unsigned(0xFFFFF)
        one, two = (
            signed(bits & mask) * runs >> 20,
            signed(bits >> unsigned(20) & mask) * runs >> 20,
        )
        factor = signed(bits >> unsigned(40) & mask) * factors >> 20
        shift = rows[two, factor] - rows[one, factor]
        if shift == 0:
            continue
        hard_change, soft_change = _BREACH_COST * _swap(tables, rows, one, two, factor), 0.0
        for at, own in enumerate(tables.sets_of[factor]):
            if own < 0:
                break
            a, b, by = cells[one, own], cells[two, own], shift * tables.strides_of[factor, at]
            change = 2 * (counts[a + by] + counts[b - by] - counts[a] - counts[b] + 2)
            if a + by == b:  # the two runs only trade cells
                change = 0
            if tables.weights[own] == 0:
                hard_change += change
            soft_change += change * tables.weights[own]
        cost = hard_change + softness * soft_change
        chance = (mix(draws + 2 * move + 1) >> unsigned(11)) * 2.0**-53
        if cost > 0 and (cost > 20 * heat or chance > exp(-cost / heat)):
            rows[one, factor], rows[two, factor] = rows[two, factor], rows[one, factor]
            continue
        excess, soft = excess + hard_change, soft + soft_change
        for at, own in enumerate(tables.sets_of[factor]):
            if own < 0:
                break
            by = shift * tables.strides_of[factor, at]
            for run, signed_by in ((one, by), (two, -by)):
                counts[cells[run, own]] -= 1
                cells[run, own] += signed_by
                counts[cells[run, own]] += 1
    return least < inf, moves
