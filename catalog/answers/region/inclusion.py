"""Getting the runs that must be included into an array: by relabelling it, or else by force."""

from collections.abc import Hashable, Sequence

import numpy as np

from catalog.arrays.models import Combination, Factors, Model
from catalog.arrays.types import Ints
from catalog.bounds.avoidance import Completer
from catalog.runtime.work import Allowance
from catalog.search.inclusion import Freedom, Relabellings

# The work of testing an array against one forbidden combination.
_BREACH_SECONDS = 1e-5


def relabelled(
    model: Model, rows: Ints, included: Sequence[Combination], hard: Factors, allowance: Allowance
) -> tuple[Ints | None, bool]:
    """The same design for the model, with these runs in it and no forbidden one; or None.

    The second value says whether every relabelling of the design was ruled out. Columns past the
    model's, for blocks or whole plots, stay as they are.
    """
    factors = len(model.levels)
    if all(holds(rows, cell) for cell in included):
        return rows, False
    ways = Relabellings(model.levels, rows[:, :factors], included, _freedom(model, hard), allowance)
    for way in ways:
        allowance.spent += _BREACH_SECONDS * len(model.forbidden)
        if not model.breaches(way).any():
            return np.column_stack([way, rows[:, factors:]]), False
    is_unrestricted = not (model.forbidden or model.interactions or model.ordered or hard)
    return None, ways.is_complete and is_unrestricted


def holds(rows: Ints, cell: Combination) -> bool:
    factors, levels = zip(*cell, strict=True)
    return bool((rows[:, factors] == levels).all(axis=1).any())


def _freedom(model: Model, hard: Factors) -> Freedom:
    """The exchanges of columns and of levels that leave an array as good as it is, by every
    criterion.
    """
    factors, tied = len(model.levels), {f for cell in model.forbidden for f, _ in cell}
    has_all_pairs = all(len(own) == factors - 1 for own in model.partners)
    kinds: list[Hashable] = []
    lopsided = []
    for f, positions in enumerate(model.positions or [()] * factors):
        partners = None if has_all_pairs else frozenset(model.partners[f])
        kind = (model.levels[f], f in hard, f in model.ordered, positions, partners)
        kinds.append(f if f in tied else kind)
        if not np.allclose(np.diff(positions), np.diff(positions)[::-1]):
            lopsided.append(f)
    return Freedom(kinds, model.ordered, tuple(lopsided))


def forced_in(model: Model, rows: Ints, included: Sequence[Combination]) -> Ints:
    """Put each included run into the rows, by changing the row that agrees with it most.

    The included runs come first, in order. A factor that an included run leaves open keeps its
    level, if the rules allow.
    """
    if not included:
        return rows
    rows, completer = rows.copy(), Completer(model)
    for place, cell in enumerate(included):
        factors, levels = zip(*cell, strict=True)
        nearest = place + int((rows[place:, factors] == levels).sum(axis=1).argmax())
        rows[[place, nearest]] = rows[[nearest, place]]
        for factor, level in (completer.complete(cell, rows[place].tolist()) or {}).items():
            rows[place, factor] = level
    return rows
