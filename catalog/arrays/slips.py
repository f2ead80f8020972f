"""Finding the slip that keeps an array from being orthogonal: one or two wrong entries, or one run
too many or too few.

The *surplus* of a pair of levels is how much more often it is run than in an orthogonal array. One
changed entry moves 2(m − 1) surpluses by 1, for m factors. So a first change is kept only if it
leaves a total that one more could mend, and only changes that lower one chosen surplus are tried.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.types import Floats, Ints, Levels

MAX_CHANGES, MAX_REPAIRS = 2, 20
# Levels of all factors together, and runs × levels², up to which a slip is looked for.
_MAX_SYMBOLS, _MAX_PRODUCTS = 2000, 4_000_000_000
# Entries of the tables that the search may go through: some tenths of a second.
_MAX_WORK, _STEP_WORK = 200_000_000, 20_000
_STRAYS_TRIED = 8


@dataclass(frozen=True, order=True)
class Change:
    """One cell, with the level that it has and the level that it should have."""

    run: int
    factor: int
    old: int
    new: int


@dataclass(frozen=True)
class Repair:
    """What makes an array an orthogonal one of these `levels`: some `changes`, or taking out the
    `extra` run, or adding the `missing` one."""

    levels: Levels
    changes: tuple[Change, ...] = ()
    extra: int | None = None
    missing: tuple[int, ...] | None = None

    def runs_after(self, rows: Ints) -> Ints:
        if self.missing is not None:
            return np.vstack([rows, self.missing])
        if self.extra is not None:
            return np.delete(rows, self.extra, axis=0)
        rows = rows.copy()
        for change in self.changes:
            rows[change.run, change.factor] = change.new
        return rows


def least_repairs(array: Array) -> tuple[list[Repair], bool]:
    """The smallest repairs of an array that is not orthogonal, and whether those are all.

    Changing one entry is tried first, then adding or removing one run, and then changing two
    entries. A level that is run only once or twice may be a slip itself, such as 1755 for 175.
    """
    symbols = sum(array.levels)
    if array.factors < 2 or symbols > _MAX_SYMBOLS or array.runs * symbols**2 > _MAX_PRODUCTS:
        return [], False
    search = _Search(array)
    for repairs in (search.changes(1), search.runs(), search.changes(MAX_CHANGES)):
        if found := list(islice(repairs, MAX_REPAIRS + 1)):
            return found[:MAX_REPAIRS], len(found) <= MAX_REPAIRS and search.work_left > 0
    return [], search.work_left > 0


def lone_levels(array: Array) -> list[tuple[int, int]]:
    """Each factor and level that is run once, where at least two other levels of the factor recur."""
    found = []
    for factor, column in enumerate(array.rows.T):
        counts = np.bincount(column)
        if np.count_nonzero(counts > 1) >= 2:
            found += [(factor, level) for level in np.flatnonzero(counts == 1).tolist()]
    return found


class _Search:
    """The search for the repairs of one array.

    A *symbol* is one level of one factor. *Strays* are symbols that should not be there at all.
    """

    def __init__(self, array: Array) -> None:
        self._runs, self._factors = array.runs, array.factors
        self._starts = np.cumsum([0, *array.levels])
        self._factor_of = np.repeat(range(array.factors), array.levels)
        self._symbols = array.rows + self._starts[:-1]
        self._counts = np.bincount(self._symbols.ravel(), minlength=self._starts[-1])
        self._pairs: Floats | None = None
        self.work_left = _MAX_WORK

    def changes(self, count: int) -> Iterator[Repair]:
        """The repairs of exactly so many cells."""
        rare = np.flatnonzero(self._counts <= count)
        rare = rare[np.argsort(self._counts[rare], kind="stable")][:_STRAYS_TRIED].tolist()
        for strays in (own for size in range(count + 1) for own in combinations(rare, size)):
            shares = self._shares(strays, self._runs)
            if shares is None or np.abs(self._counts - self._runs * shares).sum() > 2 * count + 0.5:
                continue
            seen, surplus = set(), self._surplus(shares, self._runs)
            for changes in self._mendings(self._symbols, surplus, shares, count):
                cells = {(change.run, change.factor) for change in changes}
                if len(cells) == count and (key := tuple(sorted(changes))) not in seen:
                    seen.add(key)
                    yield Repair(self._levels(shares), key)

    def runs(self) -> Iterator[Repair]:
        """The repairs that take out one run, or add one."""
        lone = np.flatnonzero(self._counts == 1).tolist()
        # A step of -1 takes a run out, perhaps with the symbols that only it has, and 1 adds one.
        ways = [([], -1), (lone, -1), ([], 1)] if lone else [([], -1), ([], 1)]
        for strays, step in ways:
            if (shares := self._shares(strays, self._runs + step)) is None:
                continue
            # The one run must make up the whole difference, in levels and in pairs of levels.
            run = np.rint(step * ((self._runs + step) * shares - self._counts))
            symbols = np.flatnonzero(run)
            if run.min() < 0 or run.max() > 1 or len(symbols) != self._factors:
                continue
            is_pair = self._factor_of[:, None] != self._factor_of
            if (
                self._surplus(shares, self._runs + step)
                + np.where(is_pair, step * np.outer(run, run), 0)
            ).any():
                continue
            if step > 0:
                yield Repair(
                    self._levels(shares), missing=tuple((symbols - self._starts[:-1]).tolist())
                )
            else:
                # The last copy comes first, since an extra run is mostly added at the end.
                for extra in np.flatnonzero((self._symbols == symbols).all(axis=1))[::-1].tolist():
                    yield Repair(self._levels(shares), extra=extra)

    def _shares(self, strays: tuple[int, ...] | list[int], runs: int) -> Floats | None:
        """Each symbol's share of the runs. None if no orthogonal array has these levels and runs."""
        is_kept = np.ones(len(self._counts))
        is_kept[list(strays)] = 0
        levels = np.add.reduceat(is_kept, self._starts[:-1]).astype(np.int64)
        if levels.min() < 2 or np.triu(runs % np.outer(levels, levels), 1).any():
            return None
        return np.asarray(is_kept / levels[self._factor_of])

    def _levels(self, shares: Floats) -> Levels:
        return tuple(np.bincount(self._factor_of[shares > 0]).tolist())

    def _surplus(self, shares: Floats, runs: int) -> Floats:
        """Symbols × symbols. It is 0 for two symbols of one factor."""
        if self._pairs is None:
            has_symbol = np.zeros((self._runs, len(shares)), dtype=np.float32)
            np.put_along_axis(has_symbol, self._symbols, 1, axis=1)
            self._pairs = has_symbol.T @ has_symbol
        surplus = self._pairs - np.rint(runs * np.outer(shares, shares))
        return np.where(self._factor_of[:, None] != self._factor_of, surplus, 0)

    def _mendings(
        self, symbols: Ints, surplus: Floats, shares: Floats, count: int
    ) -> Iterator[tuple[Change, ...]]:
        """The ways to bring every surplus to 0 by so many changes."""
        self.work_left -= _STEP_WORK + 3 * surplus.size + len(symbols)
        total, of_one = np.abs(surplus).sum() / 2, 2 * (self._factors - 1)
        if not 0 < total <= count * of_one:
            return
        pair = np.unravel_index(surplus.argmax(), surplus.shape)
        runs = np.flatnonzero((symbols[:, self._factor_of[list(pair)]] == pair).all(axis=1))
        for old in map(int, pair):
            factor = int(self._factor_of[old])
            others = np.delete(symbols[runs], factor, axis=1)
            fewer = np.abs(surplus[old] - 1) - np.abs(surplus[old])
            for new in np.flatnonzero((self._factor_of == factor) & (shares > 0)).tolist():
                self.work_left -= _STEP_WORK + others.size
                more = np.abs(surplus[new] + 1) - np.abs(surplus[new])
                left = total + (fewer + more)[others].sum(axis=1)
                for run in runs[(left == (count - 1) * of_one) & (new != old)].tolist():
                    if self.work_left < 0:
                        return
                    start = int(self._starts[factor])
                    change = Change(run, factor, old - start, new - start)
                    if count == 1:
                        yield (change,)
                        continue
                    changed = self._changed(symbols, surplus, change)
                    for rest in self._mendings(*changed, shares, count - 1):
                        yield (change, *rest)

    def _changed(self, symbols: Ints, surplus: Floats, change: Change) -> tuple[Ints, Floats]:
        self.work_left -= symbols.size
        symbols, surplus, start = symbols.copy(), surplus.copy(), self._starts[change.factor]
        others = np.delete(symbols[change.run], change.factor)
        for level, step in ((change.old, -1), (change.new, 1)):
            surplus[start + level, others] += step
            surplus[others, start + level] += step
        symbols[change.run, change.factor] = start + change.new
        return symbols, surplus
