"""Choosing the columns of a parent that have the least aberration, by iterated local search."""

import random

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.pattern import exact_orders, pair_polynomials
from catalog.arrays.types import Ints, Levels
from catalog.runtime.work import Allowance

# Sums stay whole numbers that floats hold exactly, so every machine chooses alike.
_EXACT_BITS = 50
_MAX_PAIRS = 8192
# Work is counted in multiplications, with this many for the Python around each exchange.
_STEP_OVERHEAD = 400_000
# Sorting the pairs of runs costs this many for each column and class.
_SET_UP = 50
_MULTIPLICATIONS_A_SECOND = 1e10


def choose_columns(parent: Array, levels: Levels, allowance: Allowance, seed: int) -> Array:
    """The best choice found of the parent's columns, with these ascending level counts."""
    if parent.factors == len(levels):
        return parent.with_levels(levels)
    chooser = _Chooser(parent, levels, random.Random(seed))
    chosen, work = chooser.at_random(), allowance.left * _MULTIPLICATIONS_A_SECOND
    best = current = chooser.descend(chosen, work)
    stale = 0
    while chooser.work < work and not allowance.deadline.passed:
        # Mostly a small push from the last local optimum; a fresh start when that goes stale.
        fresh = stale > 4 * len(levels)
        found = chooser.descend(chooser.at_random() if fresh else chooser.pushed(current[1]), work)
        stale = 0 if fresh or found[0] < current[0] else stale + 1
        if fresh or found[0] <= current[0]:
            current = found
        best = min(best, found)
    allowance.spent += (
        chooser.work + _SET_UP * chooser.agreements.size
    ) / _MULTIPLICATIONS_A_SECOND
    return parent.project(sorted(best[1])).with_levels(levels)


class _Chooser:
    def __init__(self, parent: Array, levels: Levels, generator: random.Random) -> None:
        self.levels, self.generator, self.work = levels, generator, 0
        orders = exact_orders(levels, parent.runs, _EXACT_BITS)
        self.strides, polynomials = pair_polynomials(levels, orders)
        self.polynomials = polynomials.astype(float)
        self.agreements, self.pairs = _pair_classes(parent)
        self.columns = {s: np.flatnonzero(np.equal(parent.levels, s)) for s in set(levels)}
        self.blocks = {s: self.agreements[own].astype(float) for s, own in self.columns.items()}

    def _pick(self, count: int) -> int:
        # Of the generator's methods, only random() is promised to stay the same.
        return int(self.generator.random() * count)

    def at_random(self) -> list[int]:
        unused = {count: own.tolist() for count, own in self.columns.items()}
        return [unused[count].pop(self._pick(len(unused[count]))) for count in self.levels]

    def pushed(self, chosen: list[int]) -> list[int]:
        """The chosen columns with two or three exchanged for random ones, to leave a local optimum."""
        moved = list(chosen)
        for _ in range(2 + self._pick(2)):
            place = self._pick(len(moved))
            spare = [c for c in self.columns[self.levels[place]].tolist() if c not in moved]
            if spare:
                moved[place] = spare[self._pick(len(spare))]
        return moved

    def descend(self, chosen: list[int], work: float) -> tuple[list[float], list[int]]:
        """Exchange one column at a time for the best, until none helps or `work` is used up.

        Returns numbers that rank as the GWLP does, and the chosen columns.
        """
        patterns = self.strides @ self.agreements[chosen]
        totals = (self.pairs @ self.polynomials[patterns]).tolist()
        place, unchanged = self._pick(len(chosen)), 0
        while unchanged < len(chosen) and self.work < work:
            place = (place + 1) % len(chosen)
            count, stride = self.levels[place], self.strides[place]
            without = patterns - stride * self.agreements[chosen[place]]
            apart = self.polynomials[without]
            gains = (self.polynomials[without + stride] - apart) * self.pairs[:, None]
            options = self.blocks[count] @ gains + self.pairs @ apart
            self.work += (len(options) + 60) * gains.size + _STEP_OVERHEAD
            others = {*chosen} - {chosen[place]}
            order = np.lexsort(options.T[::-1])
            at = next(at for at in order if self.columns[count][at] not in others)
            unchanged += 1
            if options[at].tolist() < totals:
                totals, chosen[place] = options[at].tolist(), int(self.columns[count][at])
                patterns, unchanged = without + stride * self.agreements[chosen[place]], 1
        return totals, chosen


def _pair_classes(parent: Array) -> tuple[Ints, Ints]:
    """The different ways in which two runs agree (columns × classes), and the pairs of each.

    A regular parent has no more classes than runs. In a large parent only the pairs with the
    first runs are looked at: all runs of a regular one look alike, and otherwise it is a sample.
    """
    rows = parent.rows.astype(np.uint8)
    firsts = range(len(rows) if len(rows) ** 2 <= 2 * _MAX_PAIRS else _MAX_PAIRS // len(rows))
    packed = np.vstack([np.packbits(rows[run + 1 :] == rows[run], axis=1) for run in firsts])
    kinds, pairs = np.unique(packed.view(f"V{packed.shape[1]}"), return_counts=True)
    bits = np.unpackbits(kinds.view(np.uint8).reshape(len(kinds), -1), axis=1)
    return np.ascontiguousarray(bits[:, : parent.factors].T), pairs.astype(float)
