"""What forbidden combinations rule out at every run size.

They may leave no run at all, or none with some cell of a term, which `propagation` decides. The
arrays that avoid them are a face of the cone: those whose counting vector is 0 on the forbidden
cells. Whether that face holds any array is a linear program, solved in whole numbers.

Each of these tests has a limit on its work. One that reaches it claims nothing.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import combinations, product
from math import prod
from random import Random

import numpy as np

from catalog.arrays.models import (
    Combination,
    Factors,
    Model,
)
from catalog.arrays.types import Ints
from catalog.bounds.propagation import GaveUp, RunSearch, exclusions_of, members

# The work of all searches of one `Completer`, which is about half a second, and the work that each
# further search still gets once that is spent.
_MAX_WORK, _LAST_WORK = 2_000_000, 10_000
# Looking a cell up among the runs that have been found.
_CELL_WORK = 10
# The exact tests list a group's cells, and take about a tenth of a second at these limits.
_MAX_CELLS, _MAX_TABLEAU, _MAX_PIVOT_WORK = 2000, 30_000, 2_000_000


def groups(model: Model) -> list[Factors]:
    """The sets of factors that forbidden combinations tie together."""
    return list(exclusions_of(model).groups)


class Completer:
    """Finds a model's allowed runs, for each group of tied factors apart from the others."""

    def __init__(self, model: Model, work: int = _MAX_WORK) -> None:
        self._exclusions = exclusions_of(model)
        self._search = RunSearch(self._exclusions)
        self._most_work = work

    @property
    def is_spent(self) -> bool:
        """Whether its work is used up, so that a further search is a short one."""
        return self._search.work > self._most_work

    def complete(self, given: Combination, wish: Sequence[int] = ()) -> dict[int, int] | None:
        """Levels of an allowed run that holds `given` and is near the run `wish`, by factor.

        None is a proof that there is no such run. Factors that no combination names are left
        out, and so is a group on which the search gave up.
        """
        symbol, setting = self._exclusions.symbol, self._exclusions.setting
        self._search.work += _CELL_WORK * len(wish)
        # A wish may end with its block, which is no factor of the model.
        wished = {symbol[f][level]: level for f, level in enumerate(wish[: len(symbol)])}
        run = {}
        for group in self._exclusions.groups:
            with suppress(GaveUp):
                found = self._find(group, given, sum(wished))
                if found is None:
                    return None
                for own in members(found):
                    factor, level = setting[own]
                    run[factor] = wished.get(own, level)
        return run | dict(given)

    def lost_cell(self, sets: Iterable[Factors]) -> Combination | None:
        """A combination of levels of one of these sets of factors that no allowed run holds.

        The work is limited, so None proves nothing.
        """
        kinds, symbol = self._exclusions.kinds, self._exclusions.symbol
        group_of = {factor: group for group in self._exclusions.groups for factor in group}
        # A run that has been found clears every cell in it, and random runs clear the most.
        # Each has a bit, which is set here for each of its symbols.
        runs_holding: dict[int, int] = defaultdict(int)
        next_run, draws = 1, Random(0)
        cells = (
            tuple(zip(factors, levels, strict=True))
            for factors in sets
            for levels in product(*(kinds[f] for f in factors))
        )
        for cell in cells:
            self._search.work += _CELL_WORK
            if self.is_spent:
                break
            for group in dict.fromkeys(group_of[f] for f, _ in cell if f in group_of):
                known = next_run - 1
                for factor, level in cell:
                    if group_of.get(factor) is group:
                        known &= runs_holding[symbol[factor][level]]
                if known:
                    continue
                with suppress(GaveUp):
                    found = self._find(group, cell, sum(draws.choice(symbol[f]) for f in group))
                    if found is None:
                        return cell
                    for own in members(found):
                        runs_holding[own] |= next_run
                    next_run <<= 1
        return None

    def _find(self, group: Factors, given: Combination, preferred: int) -> int | None:
        """Search for an allowed run of one group that holds `given`.

        The search gets half of the work that is left, so that a hard one stops no others.
        """
        required = sum(self._exclusions.symbol[f][level] for f, level in given if f in group)
        work = max((self._most_work - self._search.work) // 2, _LAST_WORK)
        return self._search.find(group, required, preferred, work)


def allowed_near(model: Model, start: Ints) -> Ints:
    """The same runs, with each forbidden one changed into an allowed one that is near."""
    rows, forbidden = np.array(start), np.flatnonzero(model.breaches(start))
    if len(forbidden):
        completer = Completer(model)
    for run in forbidden:
        for factor, level in (completer.complete((), rows[run].tolist()) or {}).items():
            rows[run, factor] = level
    return rows


def _allowed_rows(model: Model, group: Factors) -> tuple[dict[int, list[int]], Ints] | None:
    """List all allowed runs of a group of factors; None if they are too many.

    A factor's levels that no forbidden combination names are alike, so one stands for them. The
    levels that are kept for each factor are returned first.
    """
    every_kind = exclusions_of(model).kinds
    kinds = {f: every_kind[f] for f in group}
    if (cells := prod(map(len, kinds.values()))) > _MAX_CELLS:
        return None
    rows = np.zeros((cells, len(model.levels)), dtype=np.int64)
    rows[:, group] = list(product(*kinds.values()))
    is_allowed = np.ones([len(own) for own in kinds.values()], dtype=bool)
    for combination in model.forbidden:
        if combination[0][0] in kinds:
            places = {f: kinds[f].index(level) for f, level in combination}
            is_allowed[tuple(places.get(f, slice(None)) for f in group)] = False
    return kinds, rows[is_allowed.ravel()]


def is_face_empty(model: Model, group: Factors, margins: Iterable[Factors]) -> bool:
    """Whether it is proven that no array balances the `margins` and avoids the combinations.

    Only the `group` is looked at, with each factor's unnamed levels merged into one.
    """
    if (allowed := _allowed_rows(model, group)) is None:
        return False
    kinds, rows = allowed
    inside = {tuple(f for f in margin if f in group) for margin in margins}
    sets = {part for own in inside for n in range(len(own) + 1) for part in combinations(own, n)}
    # The share of each cell without a last level is fixed, and these shares fix all the others.
    equations = [
        (rows[:, factors] == levels).all(axis=1) * prod(model.levels[f] for f in factors)
        for factors in map(list, sorted(sets))
        for levels in product(*(kinds[f][:-1] for f in factors))
    ]
    return len(equations) * len(rows) <= _MAX_TABLEAU and _is_infeasible(np.array(equations))


def _is_infeasible(equations: Ints) -> bool:
    """Whether it is proven that no y ≥ 0 makes every equation 1.

    This is the first phase of the simplex method, with Bland's rule and pivoting in whole numbers.
    """
    body = np.column_stack([equations, np.ones(len(equations), dtype=np.int64)])
    table, previous = np.vstack([body, body.sum(axis=0)]).astype(object), 1
    basis = list(range(table.shape[1], table.shape[1] + len(body)))
    for _ in range(_MAX_PIVOT_WORK // table.size):
        entering = np.flatnonzero(table[-1, :-1] > 0)
        if not table[-1, -1] or not len(entering):
            return bool(table[-1, -1])
        column, row = table[:, entering[0]].copy(), -1
        for other in sorted(np.flatnonzero(column[:-1] > 0).tolist(), key=basis.__getitem__):
            if row < 0 or table[other, -1] * column[row] < table[row, -1] * column[other]:
                row = other
        kept = table[row].copy()
        table = (table * column[row] - np.outer(column, kept)) // previous
        table[row], previous, basis[row] = kept, column[row], int(entering[0])
    return False
