"""Constructed parents: large arrays of strength 2 or more, of which any columns will do."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import takewhile
from math import prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array, cell_rows
from catalog.arrays.levels import parse_levels
from catalog.arrays.types import Ints, Levels
from catalog.constructions.codes import Code, codes
from catalog.constructions.fields import is_prime_power
from catalog.constructions.matrices import Difference, difference_matrices, divisors
from catalog.constructions.orbits import orbit_attempts
from catalog.constructions.plans import Attempt, Plan
from catalog.constructions.recipes import Recipe, columns_of, need_of, recipes
from catalog.constructions.spreads import spread_attempts
from catalog.constructions.strength_three import fold_over, folded_plans

# More spare columns than this add time, and little choice.
_MAX_COLUMNS = 500
_MAX_ENTRIES = 250_000
_MAX_HALF_COLUMNS = 64
# Of one size and field, only the strongest few codes are worth a choice of columns.
_CODES = 3
# Taguchi's larger arrays, and their neighbours that the same constructions give.
_STANDARD = {
    27: ["3^13"],
    32: ["2 4^9", "4^8 8"],
    36: ["2^11 3^12", "2^3 3^13", "3^12 12"],
    49: ["7^8"],
    50: ["2 5^11"],
    54: ["2 3^25", "3^24 6"],
    64: ["4^21", "8^9"],
    81: ["3^40", "9^10"],
}
_STANDARD_HADAMARD = range(4, 89, 4)


class Parent(NamedTuple):
    name: str
    array: Array


def plans_for(
    levels: Levels, runs: int, searching: bool = False, least: Callable[[], int] = lambda: 0
) -> Iterator[Plan]:
    """Plans of parents with enough columns for these ascending levels, the strongest first.

    Plans weaker than `least()` are not made. The caller may raise that strength while it iterates.
    Plans that need a search are left out unless `searching`.
    """
    room = max(len(levels), min(_MAX_COLUMNS, _MAX_ENTRIES // runs))
    kinds: list[tuple[int, Callable[[], Iterable[Plan]]]] = [
        (len(levels), lambda: sorted(_coded(levels, runs), key=lambda plan: -plan.strength)),
        (3, partial(folded_plans, levels, runs, room, searching)),
        (2, partial(_half_of_paley, levels, runs)),
        (2, partial(_orthogonal, levels, runs, room, searching)),
    ]
    for strongest, kind in kinds:
        if strongest >= least():
            yield from takewhile(lambda plan: plan.strength >= least(), kind())


def attempts_for(levels: Levels, runs: int) -> list[Attempt]:
    """The searches that may give a parent where no plan does, the weakest first."""
    kinds = spread_attempts, orbit_attempts
    return [attempt for kind in kinds for attempt in kind(levels, runs)]


def parents_for(levels: Levels, runs: int) -> Iterator[Parent]:
    """Every planned parent, built."""
    return (Parent(plan.name, plan.make()) for plan in plans_for(levels, runs, searching=True))


def standard_parents() -> Iterator[Parent]:
    """The parents that the standard plan stores."""
    for runs in _STANDARD_HADAMARD:
        yield next(parents_for((2,) * (runs - 1), runs))
        if runs % 8 == 0:
            folded = fold_over(difference_matrices(runs // 2, 2)[0], runs, _MAX_COLUMNS)
            yield Parent(folded.name, folded.make())
    for runs, requests in _STANDARD.items():
        for levels in map(parse_levels, requests):
            name, array = next(parents_for(levels, runs))
            yield Parent(name, array.with_levels(levels))


def _half_of_paley(levels: Levels, runs: int) -> Iterator[Plan]:
    """Half the columns of Paley's second Hadamard matrix, which have a small A3.

    The matrix has its columns in pairs. The first ones of the pairs, normalised by a second one,
    are nearly a fold-over: any three are as little aliased as the run size allows.
    """
    if levels[-1] == 2 and runs % 8 == 4 and 2 * len(levels) <= runs:
        for matrix in difference_matrices(runs, 2):
            if matrix.name == "Paley II":
                columns = np.arange(0, min(runs, 2 * max(len(levels), _MAX_HALF_COLUMNS)), 2)
                yield Plan(
                    "half of Paley's second matrix", 2, partial(_by_column_1, matrix, columns)
                )


def _by_column_1(matrix: Difference, columns: Ints) -> Array:
    """The array of these columns of a Hadamard matrix, each multiplied by its column 1."""
    return Array([2] * len(columns), matrix.take(columns) ^ matrix.take(np.array([1])))


def _orthogonal(levels: Levels, runs: int, room: int, searching: bool) -> Iterator[Plan]:
    """Plans of strength 2: one for each kind of frame, those with the most columns first."""
    kinds: dict[str, Recipe] = {}
    for recipe in sorted(recipes(runs, need_of(levels), searching), key=lambda r: -r.width):
        kinds.setdefault(recipe.frame.name if recipe.frame else "single column", recipe)
    for name, recipe in kinds.items():
        yield Plan(name, 2, partial(_from_recipe, recipe, levels, room), recipe.work)


def _from_recipe(recipe: Recipe, levels: Levels, room: int) -> Array:
    """The array of a recipe, by ascending level count, with spare columns up to `room` in all."""
    columns, need = columns_of(recipe, need_of(levels), room), Counter(levels)
    spare, seen, kept = room - len(levels), Counter[int](), []
    counted = [(int(column.max()) + 1, column) for column in columns]
    if len(counted) > room:
        counted = [counted[at] for at in np.random.RandomState(0).permutation(len(counted))]
    for count, column in counted:
        seen[count] += 1
        if seen[count] <= need[count]:
            kept.append((count, column))
        elif count in need and spare > 0:
            kept.append((count, column))
            spare -= 1
    kept.sort(key=lambda own: own[0])
    return Array([count for count, _ in kept], np.array([column for _, column in kept]).T)


def _coded(levels: Levels, runs: int) -> Iterator[Plan]:
    """Plans from error-correcting codes. A code's columns may be split into smaller factors, and
    its blocks may become one more factor.
    """
    if not is_prime_power(runs) or any(runs % count for count in levels):
        return
    orders = [q for q in divisors(runs) if q >= levels[-1] and q**3 <= runs]
    for order in orders[: 1 if levels[-1] == 2 else None]:
        shares = _shares(levels, order)
        long = [code for code in codes(order, runs) if code.length >= len(shares)]
        for code in long[: _CODES if order == levels[0] else 1]:
            make = partial(_split, code, order, shares)
            yield Plan(code.name, min(code.strength, len(levels)), make)
    if levels[-1] > 2 and set(levels[:-1]) == {2}:
        for code in codes(2, runs):
            if code.length >= len(levels) - 1 and code.blocks >= levels[-1]:
                strength = min(code.strength, code.block_strength + 1)
                if strength >= 3:
                    make = partial(_with_blocks, code, levels[-1])
                    yield Plan(f"{code.name}, with its cosets as a factor", strength, make)


def _shares(levels: Levels, order: int) -> list[Levels]:
    """The factors in groups, each of whose full factorial fits one column of `order` levels."""
    shares: list[Levels] = []
    for count in reversed(levels):
        at = next((at for at, own in enumerate(shares) if prod(own) * count <= order), len(shares))
        shares[at : at + 1] = [(*(shares[at] if at < len(shares) else ()), count)]
    return shares


def _split(code: Code, order: int, shares: list[Levels]) -> Array:
    """A code's array with each column replaced by the full factorial of one group of factors from
    `_shares`. That keeps the strength.
    """
    rows, counts, parts = code.make(), list[int](), list[Ints]()
    for at, column in enumerate(rows.T):
        share = shares[at % len(shares)]
        counts += share
        parts.append(column[:, None] if share == (order,) else cell_rows(share, column))
    return Array(counts, np.hstack(parts))


def _with_blocks(code: Code, count: int) -> Array:
    rows = code.make()
    blocks = np.arange(len(rows)) * count // len(rows)
    return Array([2] * code.length + [count], np.column_stack([rows, blocks]))
