"""Two-level columns of strength 3 beside a few larger factors, by folding over."""

from collections.abc import Iterator
from functools import partial
from math import prod

import numpy as np

from catalog.arrays.array import Array, cell_rows
from catalog.arrays.types import Ints, Levels
from catalog.constructions.fields import field, group_sums
from catalog.constructions.frames import hadamard_beside
from catalog.constructions.matrices import Difference, difference_matrices
from catalog.constructions.plans import Plan
from catalog.constructions.recipes import Need, Recipe, columns_of, first_recipe, need_of, some_of

_FOLD_OVERS = 2


def folded_plans(levels: Levels, runs: int, room: int, searching: bool) -> Iterator[Plan]:
    """Plans of strength 3 for these ascending levels. `room` limits the spare columns."""
    twos = levels.count(2)
    larger = levels[twos:]
    if not twos or runs % 8:
        return
    if not larger:
        wide = [m for m in difference_matrices(runs // 2, 2, searching) if m.columns >= twos]
        yield from (fold_over(matrix, runs, room) for matrix in wide[:_FOLD_OVERS])
        return
    if larger == (4, 4, 4) and runs % 64 == 0:
        matrix = difference_matrices(runs // 16, 2, searching)[0]
        if 4 * (matrix.columns - 3) >= twos:
            make = partial(_beside_three_fours, matrix, runs, room)
            yield Plan("fold-over of four Hadamard matrices over GF(4)", 3, make, matrix.work)
    # All larger factors but at most one tell the copies apart; so may a two-level one.
    for shifted in (*sorted(set(larger), reverse=True), None):
        outer = list(larger)
        if shifted:
            outer.remove(shifted)
        if prod(outer) % 2:
            outer.append(2)
        inner = (2,) * (twos - outer.count(2)) + ((shifted,) if shifted else ())
        if inner and runs % prod(outer) == 0 and prod(outer) % (shifted or 1) == 0:
            need = need_of(inner)
            if recipe := first_recipe(runs // prod(outer), need, searching):
                make = partial(_copies, recipe, need, tuple(outer), room)
                name = (
                    f"{prod(outer)} copies of a {recipe.runs}-run array, half of them folded over"
                )
                yield Plan(name, 3, make, recipe.work)


def fold_over(matrix: Difference, runs: int, room: int) -> Plan:
    """The plan of a two-level difference matrix above its complement, which has strength 3."""

    def make() -> Array:
        half = matrix.take(some_of(matrix.columns, room))
        return Array([2] * half.shape[1], np.vstack([half, 1 - half]))

    return Plan(f"fold-over of a {runs // 2}-run {matrix.name} matrix", 3, make, matrix.work)


def _copies(recipe: Recipe, need: Need, outer: Levels, room: int) -> Array:
    """An array of strength 3, as a copy of one of strength 2 for each cell of the outer factors.

    The two-level columns are reversed in half of the copies, and the one larger column is shifted
    by the copy's number.
    """
    columns, copy = columns_of(recipe, need, room), np.arange(prod(outer))[:, None]
    made = list(np.repeat(cell_rows(outer, copy[:, 0]), recipe.runs, axis=0).T)
    made += [(own ^ 2 * copy // len(copy)).ravel() for own in columns if own.max() == 1]
    if (count := need[0][0]) > 2:
        column = next(own for own in columns if own.max() == count - 1)
        made.append(group_sums(count)[column, copy % count].ravel())
    return Array([int(own.max()) + 1 for own in made], np.column_stack(made))


def _beside_three_fours(matrix: Difference, runs: int, room: int) -> Array:
    """Two-level columns of strength 3 beside three four-level factors.

    A run is a row of the matrix and two elements g and u of GF(4). The four-level factors are u, g
    + u and g + d + ωu, where d is a four-level function of the row. Each character of g gets a
    Hadamard matrix, shifted by one character of u, less the three columns that could be confounded
    with two of the factors.
    """
    times, omega, rows = field(4).multiply, 2, runs // 16
    row, g, u = (axis.ravel() for axis in np.indices((rows, 4, 4)))
    d, trace = np.arange(rows) % 4, times // 2
    columns: list[Ints] = []
    for character in range(4):
        rest = hadamard_beside(matrix, trace[1, d], trace[max(character, omega), d])
        signs = rest.take(some_of(rest.columns, -(-room // 4)))
        columns.append(signs[row] ^ (trace[character, g] ^ trace[1, u])[:, None])
    made = np.column_stack([*columns, u, g ^ u, g ^ d[row] ^ times[omega, u]])
    return Array([2] * (made.shape[1] - 3) + [4] * 3, made)
