"""Every relabelling of a design that could have a small beta pattern, by branch and bound.

Each βj is a sum of squares, one for each word of degree j, so a further factor can only raise it.
Factors are labelled one after another, and a branch ends when its first two entries past the
strength are already too large. Those are whole numbers, which floats hold exactly below 2^53.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, permutations, product
from math import inf, lcm
from typing import NamedTuple

import numpy as np

from catalog.arrays.beta import MOST_DEGREES, Beta, contrasts_of
from catalog.arrays.models import Factors
from catalog.arrays.types import Floats, Ints, Levels
from catalog.runtime.work import Allowance

# An ordered factor of 7 levels has 2,520 labellings.
_MAX_ORDERED_LEVELS = 7
_EXACT = 1 << 52
# The numbers that the words of one lot of branches may have.
_ENTRIES_AT_ONCE = 500_000
# The work of labelling one more factor in a lot of branches, and for each number that this reads.
_LOT_SECONDS, _ENTRY_SECONDS = 1.5e-4, 4e-9


class _Branches(NamedTuple):
    """Labellings of the first factors. `words` and `weights` have an entry for each degree."""

    choices: Ints  # branches × factors
    totals: Floats  # branches × 2
    words: list[Floats]  # branches × words × runs: products of contrasts
    weights: list[Floats]  # words: what makes each one's square a part of its total


def can_relabel(levels: Levels, ordered: Factors, strength: int) -> bool:
    return strength + 2 <= MOST_DEGREES and all(levels[f] <= _MAX_ORDERED_LEVELS for f in ordered)


class Relabellings:
    """The arrays of one design, of at least this `strength`, that may be within the `bound`.

    The bound is asked anew as the search goes on. All arrays within it are given, up to the order
    of like factors and to reversing a factor's levels, which change nothing. `is_complete` says
    afterwards whether the allowance was enough.
    """

    def __init__(
        self,
        levels: Levels,
        ordered: Factors,
        strength: int,
        bound: Callable[[], Beta | None],
        allowance: Allowance,
    ) -> None:
        self._levels, self._ordered, self._bound = levels, ordered, bound
        self._allowance, self._degrees = allowance, (strength + 1, strength + 2)
        self._order = sorted(range(len(levels)), key=lambda f: f in ordered)
        self._contrasts = [
            [own for own in contrasts_of(count, f in ordered) if own.degree <= strength + 2]
            for f, count in enumerate(levels)
        ]
        self._scale = lcm(*(own.weight.denominator for each in self._contrasts for own in each))
        self.is_complete = True

    def of(self, design: Ints) -> Iterator[Ints]:
        """Yield the relabellings of `design` that may be within the bound. Its columns must have
        the factors' level counts, in their order.
        """
        lower = range(self._degrees[1] - 1)
        words = [np.ones((1, 1, len(design))), *(np.ones((1, 0, len(design))) for _ in lower)]
        weights = [np.ones(own.shape[1]) for own in words]
        root = _Branches(np.zeros((1, 0), dtype=np.int64), np.zeros((1, 2)), words, weights)
        for columns in self._assignments():
            if not self.is_complete:
                return
            yield from self._extend(design[:, columns], root)

    def _assignments(self) -> Iterator[list[int]]:
        """A column for each factor, for every choice of the columns that are to be ordered."""
        factors = sorted(self._order, key=self._levels.__getitem__)
        ways = []
        for count in sorted(set(self._levels)):
            alike = [f for f in factors if self._levels[f] == count]
            chosen = combinations(alike, sum(f in self._ordered for f in alike))
            ways.append([[*(f for f in alike if f not in own), *own] for own in chosen])
        for way in product(*ways):
            column_of = dict(zip(factors, (c for part in way for c in part), strict=True))
            yield [column_of[f] for f in range(len(factors))]

    def _labellings(self, factor: int) -> Ints:
        count = self._levels[factor]
        return _unreversed(count) if factor in self._ordered else np.arange(count)[None]

    def _is_within(self, totals: Floats, runs: int) -> Ints:
        bound, limits = self._bound(), [inf, inf]
        if bound is not None:
            padded = bound + (0,) * MOST_DEGREES
            whole = (int(padded[j - 1] * runs**2 * self._scale**j) for j in self._degrees)
            limits = [own if own < _EXACT else inf for own in whole]
        first, second = totals[..., 0], totals[..., 1]
        return np.asarray((first < limits[0]) | ((first == limits[0]) & (second <= limits[1])))

    def _extend(self, design: Ints, branches: _Branches) -> Iterator[Ints]:
        depth, runs = branches.choices.shape[1], len(design)
        factor, allowance = self._order[depth], self._allowance
        labels = self._labellings(factor)[:, design[:, factor]]
        size = sum(own.shape[1] for own in branches.words) * len(self._contrasts[factor])
        allowance.spent += _LOT_SECONDS
        allowance.spent += _ENTRY_SECONDS * len(branches.totals) * size * (runs + len(labels))
        if allowance.left < 0 or allowance.deadline.passed:
            self.is_complete = False
            return
        columns = [
            (degree, np.array(values, dtype=float)[labels], float(weight * self._scale**degree))
            for degree, values, weight in self._contrasts[factor]
        ]
        totals = np.repeat(branches.totals[:, None], len(labels), axis=1)
        for (degree, column, weight), (at, whole) in product(columns, enumerate(self._degrees)):
            if degree <= whole:
                sums = column @ branches.words[whole - degree].transpose(0, 2, 1)
                totals[:, :, at] += np.square(sums) @ (weight * branches.weights[whole - degree])
        kept = np.argwhere(self._is_within(totals, runs))
        kept = kept[np.lexsort(totals[kept[:, 0], kept[:, 1]].T[::-1])]
        is_last = depth + 1 == len(self._order)
        lot = 1 if is_last else max(1, _ENTRIES_AT_ONCE // (2 * size * max(runs, len(labels))))
        for start in range(0, len(kept), lot):
            some = kept[start : start + lot]
            parents, choices = some[self._is_within(totals[some[:, 0], some[:, 1]], runs)].T
            self.is_complete &= not len(parents) or allowance.left >= 0
            if not len(parents) or not self.is_complete:
                return
            chosen = np.column_stack([branches.choices[parents], choices])
            if is_last:
                yield self._labelled(design, chosen[0])
                continue
            added = [(degree, column[choices], weight) for degree, column, weight in columns]
            words, weights = _longer_words(branches, parents, added)
            yield from self._extend(
                design, _Branches(chosen, totals[parents, choices], words, weights)
            )

    def _labelled(self, design: Ints, choices: Ints) -> Ints:
        rows = design.copy()
        for factor, choice in zip(self._order, choices, strict=True):
            rows[:, factor] = self._labellings(factor)[choice, design[:, factor]]
        return rows


def _longer_words(
    branches: _Branches, parents: Ints, added: list[tuple[int, Floats, float]]
) -> tuple[list[Floats], list[Floats]]:
    """The parents' words and weights, with those that one more factor's contrasts make.

    Each contrast is given by its degree, its values (parents × runs) and its weight.
    """
    old = [own[parents] for own in branches.words]
    words, weights = [[own] for own in old], [[own] for own in branches.weights]
    for degree, values, weight in added:
        for whole in range(degree, len(old)):
            words[whole].append(old[whole - degree] * values[:, None])
            weights[whole].append(branches.weights[whole - degree] * weight)
    return [np.concatenate(own, axis=1) for own in words], list(map(np.concatenate, weights))


@cache
def _unreversed(count: int) -> Ints:
    """The permutations of so many levels, without the reverse of any."""
    every = permutations(range(count))
    return np.array([own for own in every if own < tuple(count - 1 - level for level in own)])
