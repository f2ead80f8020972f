"""Strength 3 by juxtaposition: a small array of strength 2 for each level of the largest factor,
chosen so that their words of length 3 cancel.

Two-level columns, as signs, are added one at a time. In each block the few patterns that are
orthogonal to the earlier columns are listed, and blocks are matched by meeting in the middle.
Once that lists every possible column, the rest is a search among them, depth first.
"""

from collections.abc import Iterator
from functools import cache, partial
from itertools import combinations
from math import prod

import numpy as np

from catalog.arrays.array import Array, cell_rows
from catalog.arrays.pattern import gwlp
from catalog.arrays.types import Floats, Ints, Levels
from catalog.bounds.sizes import highest_strength
from catalog.constructions.plans import Attempt
from catalog.runtime.work import Allowance

_MAX_BLOCK = 16
# The most combinations of patterns on either side, and the most columns that are listed.
_MAX_HALF, _MAX_LISTED = 20_000, 2_000
_SAMPLE, _NODES = 300, 60
# The share of attempts that take the most aliased columns. Those leave the most room for others.
_TIGHT = 0.75
# Keys stay whole numbers that floats hold exactly, so every machine chooses alike.
_KEY_RANGE = 1 << 36
_NODE_SECONDS, _ENTRY_SECONDS, _MATCH_SECONDS, _GWLP_SECONDS = 5e-5, 2e-10, 9e-8, 5e-4


def juxtaposition_attempts(levels: Levels, runs: int) -> Iterator[Attempt]:
    """The search for these levels and runs, if strength 3 is possible and the blocks are small."""
    larger = levels[levels.count(2) :]
    is_small = larger and levels.count(2) >= 3 and runs <= _MAX_BLOCK * larger[-1]
    if is_small and runs % prod(larger) == 0 and highest_strength(levels, runs) >= 3:
        run = partial(_best_juxtaposition, levels, runs)
        yield Attempt("juxtaposition of small arrays", 3, run, varies=True)


def _best_juxtaposition(levels: Levels, runs: int, allowance: Allowance, seed: int) -> Array | None:
    search, found = _Search(levels, runs, allowance, seed), list[Array]()
    while allowance.left > 0 and not allowance.deadline.passed:
        if (signs := search.attempt(0 if found else _TIGHT)) is not None:
            allowance.spent += _GWLP_SECONDS
            found.append(Array(levels, np.hstack([signs.T < 0, search.factorial[:, ::-1]])))
    return min(found, key=gwlp, default=None)


@cache
def _balanced_patterns(size: int) -> Floats:
    ones = np.array(list(combinations(range(size), size // 2)))
    patterns = np.ones((len(ones), size))
    np.put_along_axis(patterns, ones, -1, axis=1)
    return patterns


class _Search:
    """The search for the two-level columns, as signs, beside the factorial of the larger factors.

    A *block* is the runs at one level of the largest factor. The *features* are the vectors to
    which a new column must be orthogonal in each block, as rows: the indicators of the other large
    factors' levels, and then the columns so far.
    """

    def __init__(self, levels: Levels, runs: int, allowance: Allowance, seed: int) -> None:
        self.wanted, self.runs, self.allowance = levels.count(2), runs, allowance
        larger = levels[self.wanted :][::-1]
        self.factorial = cell_rows(larger, np.arange(runs) * prod(larger) // runs)
        self.blocks = np.arange(runs).reshape(larger[0], -1)
        self.generator = np.random.RandomState(seed % (1 << 32))
        marks = [self.factorial[:, f] == v for f, s in enumerate(larger) if f for v in range(1, s)]
        self.indicators = np.array(marks, dtype=float).reshape(-1, runs)
        every = _balanced_patterns(self.blocks.shape[1])
        self.patterns = self._orthogonal(every, self.indicators[:, self.blocks[0]])
        # For each set of up to three large factors: its size, and the indicators of its cells.
        self.margins = [(0, np.ones((1, runs)))]
        for own in (own for k in (1, 2, 3) for own in combinations(range(len(larger)), k)):
            shape = [larger[f] for f in own]
            cells = np.ravel_multi_index(tuple(self.factorial[:, own].T), shape)
            self.margins.append((len(own), np.eye(prod(shape))[:, cells]))
        self.nodes, self.is_tight = 0, False

    def attempt(self, tight: float) -> Floats | None:
        """The wanted columns as rows, or None at a dead end. `tight` is the chance of a tight
        attempt.
        """
        features, patterns = self.indicators, [self.patterns] * len(self.blocks)
        self.nodes, self.is_tight = 0, self.generator.random_sample() < tight
        while len(features) < len(self.indicators) + self.wanted:
            columns, are_all = self._matches(features, patterns)
            if are_all or not len(columns):
                return self._completed(features, columns[columns[:, 0] > 0])
            column = columns[self._promising(features, columns)[0]]
            features = np.vstack([features, column])
            patterns = [
                self._orthogonal(own, column[None, block])
                for own, block in zip(patterns, self.blocks, strict=True)
            ]
        return features[len(self.indicators) :]

    def _orthogonal(self, columns: Floats, others: Floats) -> Floats:
        self.allowance.spent += _NODE_SECONDS / 3 + _ENTRY_SECONDS * columns.size * (
            10 + len(others)
        )
        return np.asarray(columns[~(others @ columns.T).any(axis=0)])

    def _matches(self, features: Floats, patterns: list[Floats]) -> tuple[Floats, bool]:
        """Columns that are orthogonal to all products of two features, and whether they are all
        such.

        A random weighted sum of those products gives each block's pattern a key. The keys of a
        column's patterns must add up to 0, so the sums of two halves of the blocks are matched.
        """
        weights = np.triu(self.generator.randint(_KEY_RANGE, size=(len(features),) * 2, dtype="i8"))
        products = (features * (weights @ features)).sum(axis=0)
        keys = [own @ products[block] for own, block in zip(patterns, self.blocks, strict=True)]
        middle = len(keys) // 2
        (left, lefts, is_whole), (right, rights, are_all) = map(
            self._sums, (keys[:middle], keys[middle:])
        )
        order = left.argsort(stable=True)
        starts, ends = (left[order].searchsorted(-right, side) for side in ("left", "right"))
        self.allowance.spent += 4 * _NODE_SECONDS + _MATCH_SECONDS * (len(left) + len(right))
        totals = np.cumsum(np.append(0, ends - starts))
        are_all &= is_whole and totals[-1] <= _MAX_LISTED
        count = min(totals[-1], _MAX_LISTED if are_all else _SAMPLE)
        picks = np.arange(count) * totals[-1] // max(count, 1)
        at = totals.searchsorted(picks, "right") - 1
        places = [*lefts[:, order[starts[at] + picks - totals[at]]], *rights[:, at]]
        return np.hstack([own[p] for own, p in zip(patterns, places, strict=True)]), are_all

    def _sums(self, keys: list[Floats]) -> tuple[Floats, Ints, bool]:
        """The sums of keys over choices of one pattern from each of some blocks.

        Also returns the choices, and whether they are all of them or only a sample.
        """
        shape = [len(own) for own in keys]
        if is_whole := prod(shape) <= _MAX_HALF:
            places = np.indices(shape).reshape(len(shape), prod(shape))
        else:
            places = np.array([self.generator.randint(n, size=_MAX_HALF // 8) for n in shape])
        return np.sum([own[p] for own, p in zip(keys, places, strict=True)], 0), places, is_whole

    def _promising(self, features: Floats, columns: Floats) -> Ints:
        """The order in which to try some columns.

        By chance it is random, or by the least that they add to A4, counting the words of two-level
        columns alone or all words. A tight attempt takes first those that add the most among the
        two-level columns.
        """
        order, signs = self.generator.permutation(len(columns)), features[len(self.indicators) :]
        added = np.zeros(len(columns))
        weighed = 1 if self.is_tight else (0, 1, len(self.margins))[self.generator.randint(3)]
        for factors, cells in self.margins[:weighed]:
            if sets := list(combinations(range(len(signs)), 3 - factors)):
                products = signs[np.array(sets, dtype=int)].prod(axis=1)
                effects = (cells[:, None] * products).reshape(-1, self.runs)
                added += len(cells) * ((effects @ columns.T) ** 2).sum(axis=0)
                self.allowance.spent += _NODE_SECONDS + _ENTRY_SECONDS * columns.size * len(effects)
        added *= -1 if self.is_tight else 1
        return np.asarray(order[added[order].argsort(stable=True)])

    def _completed(self, features: Floats, columns: Floats) -> Floats | None:
        """The wanted columns, found depth first among a list of all that can still be added."""
        missing = len(self.indicators) + self.wanted - len(features)
        if not missing:
            return features[len(self.indicators) :]
        if len(columns) < missing:
            return None
        columns = columns[self._promising(features, columns)]
        in_block = np.repeat(np.eye(len(self.blocks)), self.blocks.shape[1], axis=1)
        for at, column in enumerate(columns[: len(columns) + 1 - missing]):
            if (nodes := self.nodes + 1) > _NODES:
                break
            self.nodes = nodes
            later = self._orthogonal(columns[at + 1 :], np.vstack([features, in_block]) * column)
            if (found := self._completed(np.vstack([features, column]), later)) is not None:
                return found
        return None
