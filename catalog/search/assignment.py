"""Assigning a model's factors to the columns of an array, and their levels to its symbols."""

from __future__ import annotations  # or they would load numpy.random at start-up

from collections.abc import Callable, Iterator
from itertools import permutations
from typing import Any

import numpy as np

from catalog.arrays.models import Factors, Model, is_balanced
from catalog.arrays.types import Ints
from catalog.runtime.work import Allowance

_NODE_SECONDS = 4e-6
_MARGIN_SECONDS, _MARGIN_RUN_SECONDS = 2e-5, 2e-8


class Assignments:
    """Every way to use `rows` without a forbidden run, by backtracking.

    With `orthogonal`, only those in which the interactions are clear of all other terms. Ways
    that put the interactions on the same pairs of columns are equally good, and are given once.
    `is_complete` says afterwards whether the allowance was enough.
    """

    def __init__(self, model: Model, rows: Ints, orthogonal: bool, allowance: Allowance) -> None:
        self._model, self._rows = model, rows
        self._orthogonal, self._allowance = orthogonal, allowance
        self.is_complete = True
        self._partners = list(map(set, model.partners))
        self._named: dict[int, set[int]] = {}
        for combination in model.forbidden:
            for factor, level in combination:
                self._named.setdefault(factor, set()).add(level)
        involved = [f for f, own in enumerate(self._partners) if own or f in self._named]
        self._order = sorted(involved, key=lambda f: -len(self._partners[f]))
        self._columns: dict[int, int] = {}
        self._symbols: dict[tuple[int, int], int] = {}
        self._balanced: dict[Factors, bool] = {}
        self._runs: dict[tuple[int, int], int] = {}
        self._seen: set[frozenset[frozenset[int]]] = set()

    def __iter__(self) -> Iterator[Ints]:
        return self._extend(0)

    def _extend(self, depth: int) -> Iterator[Ints]:
        if depth == len(self._order):
            at = self._columns
            pairs = frozenset(frozenset((at[a], at[b])) for a, b in self._model.interactions)
            if pairs not in self._seen:
                self._seen.add(pairs)
                yield self._assigned()
            return
        factor, levels = self._order[depth], self._model.levels
        named = sorted(self._named.get(factor, ()))
        twins = [column for f, column in self._columns.items() if self._are_alike(f, factor)]
        taken = set(self._columns.values())
        free = [c for c in range(max(twins, default=-1) + 1, len(levels)) if c not in taken]
        # Its own column goes first, so that an array that serves as it is stays as it is.
        for column in sorted(free, key=lambda c: c != factor):
            self._columns[factor] = column
            if levels[column] == levels[factor] and self._is_clear(factor):
                for symbols in permutations(range(levels[factor]), len(named)):
                    if not self._may_go_on():
                        break
                    self._symbols |= {(factor, a): b for a, b in zip(named, symbols, strict=True)}
                    if self._avoids(factor):
                        yield from self._extend(depth + 1)
            del self._columns[factor]
            if not self._may_go_on():
                return

    def _may_go_on(self) -> bool:
        self._allowance.spent += _NODE_SECONDS * (1 + len(self._model.forbidden) / 4)
        self.is_complete &= self._allowance.left > 0 and not self._allowance.deadline.passed
        return self.is_complete

    def _are_alike(self, a: int, b: int) -> bool:
        """Whether two factors can change places without changing the model."""
        is_free = a not in self._named and b not in self._named
        same = self._partners[a] - {b} == self._partners[b] - {a}
        return is_free and same and self._model.levels[a] == self._model.levels[b]

    def _is_clear(self, factor: int) -> bool:
        """Whether this factor's interactions are orthogonal to all terms placed so far, if they
        must be.
        """
        at = self._columns
        if not self._orthogonal:
            return True
        placed = [(at[a], at[b]) for a, b in self._model.interactions if a in at and b in at]
        others = [*((c,) for c in range(len(self._model.levels))), *placed]
        own = [pair for pair in placed if at[factor] in pair]
        return all(self._is_balanced({*pair, *other}) for pair in own for other in others)

    def _is_balanced(self, columns: set[int]) -> bool:
        key = tuple(sorted(columns))
        self._allowance.spent += _NODE_SECONDS / 3
        if key not in self._balanced:
            self._allowance.spent += _MARGIN_SECONDS + _MARGIN_RUN_SECONDS * len(self._rows)
            self._balanced[key] = is_balanced(self._model.levels, self._rows, key)
        return self._balanced[key]

    def _avoids(self, factor: int) -> bool:
        """Whether no run has a forbidden combination that placing this factor completes."""
        for combination in self._model.forbidden:
            factors = [f for f, _ in combination]
            if factor in factors and all(f in self._columns for f in factors):
                runs = -1
                for pair in combination:
                    runs &= self._runs_with(self._columns[pair[0]], self._symbols[pair])
                if runs:
                    return False
        return True

    def _runs_with(self, column: int, symbol: int) -> int:
        """The runs that have this symbol in this column, as a bit for each run."""
        if (column, symbol) not in self._runs:
            bits = np.packbits(self._rows[:, column] == symbol)
            self._runs[column, symbol] = int.from_bytes(bits.tobytes())
        return self._runs[column, symbol]

    def _assigned(self) -> Ints:
        """The runs under the present assignment. Other factors and levels take what is left."""
        levels, taken = self._model.levels, set(self._columns.values())
        spare = {
            count: iter([c for c, own in enumerate(levels) if own == count and c not in taken])
            for count in set(levels)
        }
        order = [
            self._columns[f] if f in self._columns else next(spare[count])
            for f, count in enumerate(levels)
        ]
        rows = self._rows[:, order]
        for factor, named in self._named.items():
            level_of = {self._symbols[factor, level]: level for level in named}
            rest = (level for level in range(levels[factor]) if level not in named)
            renamed = [level_of[s] if s in level_of else next(rest) for s in range(levels[factor])]
            rows[:, factor] = np.array(renamed)[rows[:, factor]]
        return rows


def climb(
    model: Model,
    rows: Ints,
    cost: Callable[[Ints], Any],
    moves: int,
    allowance: Allowance,
    generator: np.random.RandomState,
    apart: Factors = (),
) -> Ints:
    """Improve an assignment by random exchanges of two columns or of two levels of a column.

    An exchange is kept unless it raises `cost`, which must itself charge its work to the allowance.
    The factors that are `apart` exchange columns only with each other.
    """
    levels, least = np.array(model.levels), cost(rows)
    kinds = np.where(np.isin(range(len(levels)), apart), -levels, levels)
    for _ in range(moves):
        if allowance.left <= 0 or allowance.deadline.passed:
            break
        one, trial = generator.randint(len(levels)), rows.copy()
        two = generator.choice(np.flatnonzero(kinds == kinds[one]))
        if one != two and generator.randint(2):
            trial[:, [one, two]] = rows[:, [two, one]]
        else:
            a, b = generator.permutation(levels[one])[:2]
            trial[rows[:, one] == a, one], trial[rows[:, one] == b, one] = b, a
        if (value := cost(trial)) <= least:
            rows, least = trial, value
    return rows
