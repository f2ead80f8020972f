"""What forbidden combinations rule out at every run size.

The arrays that avoid them are a face of the cone: those whose counting vector is 0 on the
forbidden cells. Whether that face holds any array is a linear program, solved in whole numbers.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations, islice, product
from math import prod

import numpy as np

from catalog.arrays.models import (
    MAX_EXACT_PARAMETERS,
    Combination,
    Factors,
    Model,
    exact_determinant,
    linked_groups,
)
from catalog.arrays.types import Ints
from catalog.runtime.errors import BadInput

_MAX_NODES = 50_000
# A cell costs a look at each forbidden level, and at least this many.
_MAX_LOOKS, _LOOK = 400_000, 20
_MAX_CELLS, _MAX_TABLEAU, _MAX_PIVOT_WORK = 2000, 30_000, 2_000_000


def groups(model: Model) -> list[Factors]:
    """The sets of factors that forbidden combinations tie together."""
    return linked_groups([f for f, _ in combination] for combination in model.forbidden)


class Completer:
    """Finds allowed runs, by backtracking over the factors that combinations name."""

    def __init__(self, model: Model) -> None:
        self._levels, self._groups, self._nodes = model.levels, groups(model), 0
        self._holding: dict[tuple[int, int], list[Combination]] = {}
        for combination in model.forbidden:
            for pair in combination:
                self._holding.setdefault(pair, []).append(combination)

    def kinds(self, factor: int) -> list[int]:
        """Its levels that are named, and then one that stands for all the others."""
        named = [s for s in range(self._levels[factor]) if (factor, s) in self._holding]
        return named + [s for s in range(self._levels[factor]) if s not in named][:1]

    def complete(self, given: Combination, wish: Sequence[int] = ()) -> dict[int, int] | None:
        """Allowed levels for the named factors, with those `given`, and near the run `wish`."""
        run: dict[int, int] = dict(given)
        if not all(self._is_allowed(run, pair) for pair in given):
            return None
        self._nodes = 0
        rests = ([f for f in group if f not in run] for group in self._groups)
        return run if all(self._extend(run, rest, wish) for rest in rests) else None

    def _is_allowed(self, run: dict[int, int], pair: tuple[int, int]) -> bool:
        return not any(all(run.get(f) == s for f, s in own) for own in self._holding.get(pair, ()))

    def _extend(self, run: dict[int, int], rest: list[int], wish: Sequence[int]) -> bool:
        if not rest:
            return True
        self._nodes += 1
        if self._nodes > _MAX_NODES:
            raise BadInput("the forbidden combinations are too entangled to find the allowed runs")
        factor = rest[0]
        for level in dict.fromkeys([*wish[factor : factor + 1], *self.kinds(factor)[::-1]]):
            run[factor] = level
            if self._is_allowed(run, (factor, level)) and self._extend(run, rest[1:], wish):
                return True
        del run[factor]
        return False

    def lost_cell(self, sets: Iterable[Factors]) -> Combination | None:
        """A combination of levels of one of these sets of factors that no allowed run holds.

        Only the first few thousand are looked at, so None proves nothing.
        """
        cells = (
            tuple(zip(factors, levels, strict=True))
            for factors in sets
            for levels in product(*map(self.kinds, factors))
        )
        most = _MAX_LOOKS // (_LOOK + sum(map(len, self._holding.values())))
        return next((cell for cell in islice(cells, most) if self.complete(cell) is None), None)


def is_inestimable(model: Model, group: Factors) -> bool:
    """Whether it is proven that all the allowed runs together cannot estimate the group's terms."""
    if (allowed := _allowed_rows(model, group)) is None:
        return False
    kinds, rows = allowed
    pairs = [(a, b) for a, b in model.interactions if a in group and b in group]
    inside = Model(
        tuple(len(kinds[f]) for f in group),
        tuple((group.index(a), group.index(b)) for a, b in pairs),
    )
    if inside.parameters > MAX_EXACT_PARAMETERS:
        return False
    places = [(rows[:, f, None] == kinds[f]).argmax(axis=1) for f in group]
    return not exact_determinant(inside.information(np.column_stack(places)))


def _allowed_rows(model: Model, group: Factors) -> tuple[dict[int, list[int]], Ints] | None:
    """The group's kinds of levels and its allowed runs of them; None if they are too many."""
    completer = Completer(model)
    kinds = {f: completer.kinds(f) for f in group}
    if (cells := prod(map(len, kinds.values()))) > _MAX_CELLS:
        return None
    rows = np.zeros((cells, len(model.levels)), dtype=np.int64)
    rows[:, group] = list(product(*kinds.values()))
    own = tuple(combination for combination in model.forbidden if combination[0][0] in group)
    return kinds, rows[Model(model.levels, (), own).breaches(rows) == 0]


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
    """Whether no y ≥ 0 makes every equation 1: the simplex method's first phase, with Bland's
    rule and integer pivoting. False also when it takes too long."""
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
