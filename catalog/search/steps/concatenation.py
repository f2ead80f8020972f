"""Concatenation: stacking orthogonal arrays so that their words cancel.

By the paper's union formula, the GWLP of a union depends on how its parts lie against each other.
Permuting the columns of a part, or renaming its levels, leaves the part's own GWLP as it is and
changes only the pairs of runs across parts. Those permutations are annealed. Vazquez, Goos and
Schoen (2019) do this for two two-level arrays; here the parts may be any number, of any levels.

Parts of equal size may also be *labelled*: a further factor then tells them apart. That factor
is in no word as short as the parts' own shortest.
"""

from collections.abc import Sequence
from itertools import cycle
from random import Random

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.pattern import exact_orders, gwlp, pair_polynomials, strength
from catalog.arrays.types import Floats, Ints, Levels
from catalog.runtime.work import Allowance
from catalog.search.cooling import falling, slack
from catalog.search.steps.kernels import Energy, Parts, Room, anneal

# Tuned on two-level arrays of 80 and 112 runs, and on mixes of 72 to 720 runs.
# Tries take these coolings in turn. Many parts do best with the last, and small mixes with the second.
_COOLINGS = ((0.2, 0.06), (0.6, 0.15), (0.08, 0.02))
_DISCOUNT, _WEIGHED_ORDERS = 0.003, 4
# A try visits each column of a part at most this often for each factor; then restarts serve better.
_MOST_SWEEPS = 30
# With more than two parts, they take turns, at least this many each.
_LEAST_TURNS, _SWEEPS_A_TURN = 3, 2
# The table of a visit to two columns has the fourth power of their level count as its size.
_MOST_SWAPPED = 8
# The work of a visit: a fixed part, one for each pair of runs, and one for each entry of its table.
_VISIT_SECONDS, _PAIR_SECONDS, _ENTRY_SECONDS = 2e-7, 1.2e-9, 1e-8
_CALL_SECONDS, _TRY_SECONDS, _CHECK_PAIR_SECONDS = 4e-5, 4e-4, 3e-9


def concatenate(
    parts: Sequence[Array], is_labelled: bool, allowance: Allowance, seed: int
) -> Array:
    """The best union found of two or more arrays with the same ascending levels.

    It makes one try even if that takes more than the allowance.

    >>> half = Array("2^3", [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]])
    >>> [str(a) for a in gwlp(concatenate([half, half], True, Allowance(0), 0))]
    ['0', '0', '0', '1']
    """
    stack = _Stack(parts, is_labelled, allowance, seed)
    coolings = cycle(_COOLINGS if len(parts) == 2 else reversed(_COOLINGS))
    tries = [stack.annealed(next(coolings))]
    while allowance.left > stack.least_work and not allowance.deadline.passed:
        tries.append(stack.annealed(next(coolings)))
    return min(tries, key=gwlp) if tries[1:] else tries[0]


class _Stack:
    def __init__(
        self, parts: Sequence[Array], is_labelled: bool, allowance: Allowance, seed: int
    ) -> None:
        self.levels, self.is_labelled, self.allowance = parts[0].levels, is_labelled, allowance
        self.random = Random(seed).random  # the one method that is promised to stay the same
        self.columns = [np.ascontiguousarray(part.rows.T, dtype=np.uint8) for part in parts]
        self.runs = sum(part.runs for part in parts)
        self.energy = _energy(self.levels, self.runs, min(map(strength, set(parts))))
        # Of two parts, moving one gives every arrangement.
        self.movers = range(len(parts)) if len(parts) > 2 else range(1, 2)
        self.sweep_work = sum(self._sweep_work(parts[place].runs) for place in self.movers)
        self.check_work = _TRY_SECONDS + _CHECK_PAIR_SECONDS * self.runs**2
        self.least_work = self.check_work + _LEAST_TURNS * _SWEEPS_A_TURN * self.sweep_work

    def _sweep_work(self, runs: int) -> float:
        visits = len(self.levels) * (_VISIT_SECONDS + _PAIR_SECONDS * runs * (self.runs - runs))
        tables = sum(self._cells(count) ** 2 for count in self.levels)
        return visits + _ENTRY_SECONDS * tables

    def _cells(self, count: int) -> int:
        return count**2 if count <= _MOST_SWAPPED and self.levels.count(count) > 1 else count

    def annealed(self, cooling: tuple[float, float]) -> Array:
        """One try, which is as long as the allowance leaves room for."""
        factors = len(self.levels)
        affordable = int((self.allowance.left - self.check_work) / self.sweep_work)
        sweeps = max(min(affordable, _MOST_SWEEPS * factors), _LEAST_TURNS * _SWEEPS_A_TURN)
        turns = 1 if len(self.movers) == 1 else min(sweeps // _SWEEPS_A_TURN, 4 * factors)
        rates = falling(*cooling)[np.arange(sweeps * factors) * 256 // (sweeps * factors)]
        rates[-2 * factors :] = 0
        rises = np.zeros(2)
        for turn, own_rates in enumerate(np.array_split(rates, turns), 1):
            for place in self.movers:
                moved = self._move(place, own_rates, rises)
                self.columns[place] = moved.best if turn == turns else moved.moving
        self.allowance.spent += self.check_work + sweeps * self.sweep_work
        self.allowance.spent += _CALL_SECONDS * turns * len(self.movers)
        return self._array()

    def _move(self, place: int, rates: Floats, rises: Floats) -> Parts:
        moving = self.columns[place]
        fixed = np.hstack(self.columns[:place] + self.columns[place + 1 :])
        parts = Parts(
            moving,
            fixed,
            np.empty_like(moving),
            np.zeros((moving.shape[1], fixed.shape[1]), dtype=np.int32),
            np.array([int(self.random() * 2**53)], dtype=np.uint64),
            rises,
            self.allowance.deadline.alarm,
        )
        cells = max(map(self._cells, set(self.levels)))
        room = Room(
            np.empty(fixed.shape[1], dtype=np.int32),
            np.empty((cells, cells), dtype=np.int32),
            np.empty((cells, cells, 2)),
            np.empty((cells, cells)),
            np.empty((2, 2, self.levels[-1]), dtype=np.int64),
            np.empty((2, moving.shape[1]), dtype=np.uint8),
        )
        anneal(self.energy, parts, room, rates, _MOST_SWAPPED)
        return parts

    def _array(self) -> Array:
        rows: Ints = np.hstack(self.columns).T
        if not self.is_labelled:
            return Array(self.levels, rows)
        count = len(self.columns)
        label = np.arange(self.runs) * count // self.runs
        levels = (*self.levels, count)
        return Array(levels, np.column_stack([rows, label])).with_levels(tuple(sorted(levels)))


def _energy(levels: Levels, runs: int, parts_strength: int) -> Energy:
    """The energy to anneal: a weighted sum of the first entries of the GWLP that a move can change.

    A factor that labels the parts is left out of it. That changes no ranking, since it only takes
    from each entry a multiple of the one before.
    """
    orders = min(exact_orders(levels, runs, 62), parts_strength + _WEIGHED_ORDERS)
    strides, polynomials = pair_polynomials(levels, orders)
    values, weight = np.zeros(len(polynomials)), 1.0
    for order in range(parts_strength, orders):
        values += weight * polynomials[:, order]
        weight *= _DISCOUNT
    counts, starts, kinds = np.unique(levels, return_index=True, return_inverse=True)
    gains = [
        np.column_stack([np.roll(values, -times * stride) - values for times in (1, 2)])
        for stride in strides[starts]
    ]
    ends = np.append(starts, len(levels))
    return Energy(kinds, ends, counts, strides[starts], np.array(gains), slack())
