"""Frames: the steps from which arrays of strength 2 are put together.

A frame fills n runs with *narrow* columns and one *wide* column, which counts blocks of equal
length. Any column of s levels can be replaced by the columns of an array of s runs.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from catalog.arrays.types import Ints, Levels
from catalog.constructions.cliques import TIGHT_ARRAYS, tight_array
from catalog.constructions.fields import exponent_of, field, group_sums, is_prime_power
from catalog.constructions.geometry import linear_array, projective_points
from catalog.constructions.matrices import (
    Difference,
    difference_matrices,
    divisors,
    kronecker_sum,
    normalised,
)


class Narrow(NamedTuple):
    """Columns of one level count. `take` makes those with the given numbers."""

    level_count: int
    columns: int
    take: Callable[[Ints], Ints]


class Frame(NamedTuple):
    """One way to fill the runs: narrow columns, and a wide one of `wide` levels.

    Some frames build their narrow columns from columns of the array that replaces the wide one.
    `pinned` has the level counts of those columns. That array gives them up, and has its runs
    sorted by them.
    """

    name: str
    narrow: tuple[Narrow, ...]
    wide: int = 1
    pinned: Levels = ()
    work: float = 0.0


@lru_cache(maxsize=4096)
def frames(runs: int, searching: bool) -> list[Frame]:
    """The frames of this run size. Those that need a search are left out unless `searching`."""
    every = [
        *_rao_hamming(runs),
        *_hadamard(runs, searching),
        *_developments(runs, searching),
        *_three_of_four_levels(runs, searching),
        *_tight(runs),
    ]
    return [frame for frame in every if searching or not frame.work]


@lru_cache(maxsize=4096)
def merging_frames(runs: int, merged: int, searching: bool) -> list[Frame]:
    """Kronecker sums with several difference matrices, after Wang and Wu (1991).

    A column of m levels among the rows and the group of order s merge into one of `merged` = m·s
    levels. What remains of the difference matrix is balanced within each of the m levels.
    """
    found = []
    for order in filter(is_prime_power, divisors(merged)[1:-1]):
        rows, pinned = runs // order, merged // order
        name = f"Kronecker sum with {pinned} × {order} levels merged"
        if rest := _balanced_within(rows, pinned, order, searching):
            column = np.arange(runs) // (runs // pinned) * order + np.arange(runs) % order
            narrow = _given(merged, column[:, None]), _developed(rest, order)
            found.append(Frame(name, narrow, rows, (pinned,), rest.work))
        if pinned == 2 and order % 2 and rows % (4 * order) == 0:
            found.append(_twice_merged(rows, order))
    return found


def hadamard_beside(matrix: Difference, first: Ints, second: Ints) -> Difference:
    """The columns of a Hadamard matrix that are orthogonal to two given orthogonal columns.

    The matrix is normalised, and its rows are ordered so that it starts with a zero column, `first`
    and `second`. Those three are left out.
    """
    plain = normalised(matrix, 2)

    def take(columns: Ints) -> Ints:
        entries = plain.take(np.append([1, 2], columns + 3))
        ranks = np.lexsort((second, first)).argsort()
        return np.asarray(entries[np.lexsort((entries[:, 1], entries[:, 0]))[ranks], 2:])

    return matrix._replace(columns=matrix.columns - 3, take=take)


def _given(level_count: int, columns: Ints) -> Narrow:
    return Narrow(level_count, columns.shape[1], lambda at: columns[:, at])


def _developed(matrix: Difference, order: int, shifts: Ints | None = None) -> Narrow:
    """Each row of a difference matrix, shifted by each element of the group, or by `shifts`."""
    steps = np.arange(order) if shifts is None else shifts

    def take(columns: Ints) -> Ints:
        shifted = group_sums(order)[matrix.take(columns)[:, None, :], steps[:, None]]
        return np.asarray(shifted.reshape(-1, len(columns)))

    return Narrow(order, matrix.columns, take)


def _without_first(matrix: Difference, dropped: int) -> Difference:
    return matrix._replace(
        columns=matrix.columns - dropped, take=lambda at: matrix.take(at + dropped)
    )


def _rao_hamming(runs: int) -> Iterator[Frame]:
    """Rao and Hamming's saturated regular arrays: a column for each point of a projective space."""

    def take(order: int, length: int, columns: Ints) -> Ints:
        return linear_array(order, projective_points(order, length)[columns])

    for order in divisors(runs)[1:-1] if is_prime_power(runs) else ():
        if length := exponent_of(order, runs):
            narrow = Narrow(order, (runs - 1) // (order - 1), partial(take, order, length))
            yield Frame(f"Rao–Hamming array over GF({order})", (narrow,))


def _hadamard(runs: int, searching: bool) -> Iterator[Frame]:
    """The two-level arrays of the Hadamard matrices that are not regular."""
    for matrix in difference_matrices(runs, 2, searching) if runs % 4 == 0 else ():
        if matrix.columns == runs and matrix.name != "Sylvester":
            narrow = Narrow(2, runs - 1, _without_first(normalised(matrix, 2), 1).take)
            yield Frame(f"{matrix.name} Hadamard matrix", (narrow,), work=matrix.work)


def _developments(runs: int, searching: bool) -> Iterator[Frame]:
    """Arrays developed from difference matrices (Bose and Bush, 1952). The wide column is the row."""
    for order in (order for order in divisors(runs)[1:] if order * order <= runs):
        rows = runs // order
        for matrix in difference_matrices(rows, order, searching):
            name = f"{matrix.name} difference matrix D({rows}, {matrix.columns}, {order})"
            if matrix.columns == 1:
                name = f"product of {rows} and {order} runs"
            yield Frame(name, (_developed(matrix, order),), rows, work=matrix.work)


def _balanced_within(rows: int, parts: int, order: int, searching: bool) -> Difference | None:
    """The widest difference matrix at hand that is balanced in each of some blocks of rows."""
    if rows % (parts * order):
        return None
    outer = difference_matrices(parts, order, searching)[0]
    inner = normalised(difference_matrices(rows // parts, order, searching)[0], order)
    options = [kronecker_sum(outer, _without_first(inner, 1), order)]
    if order == 2 and parts % 2 == 0:
        # Any two-level matrix falls into two such blocks, by its second column.
        whole = normalised(difference_matrices(2 * rows // parts, 2, searching)[0], 2)

        def take(columns: Ints) -> Ints:
            return whole.take(columns + 2)[np.argsort(whole.take(np.array([1]))[:, 0], stable=True)]

        halved = whole._replace(columns=whole.columns - 2, take=take)
        options.append(kronecker_sum(difference_matrices(parts // 2, 2)[0], halved, 2))
    return max(options, key=lambda matrix: matrix.columns)


def _twice_merged(rows: int, order: int) -> Frame:
    """A frame with two columns of 2q levels, where q is the order.

    The halves U and L of a quadratic difference matrix are stacked U, L, L, U, so that each level
    of either pinned column meets the whole matrix.
    """
    matrix = difference_matrices(2 * order, order)[0]
    quarter, within = np.divmod(np.arange(rows), rows // 4)
    stack = (quarter // 2 ^ quarter % 2) * order + within % order
    stacked = matrix._replace(take=lambda at: matrix.take(at)[stack])
    pins = np.repeat(np.column_stack([quarter // 2, quarter % 2]), order, axis=0)
    merged = Narrow(2 * order, 2, lambda at: pins[:, at] * order + both.take(at))
    both, rest = _developed(stacked, order), _developed(_without_first(stacked, 2), order)
    return Frame(
        f"Kronecker sum with 2 × {order} levels merged twice", (merged, rest), rows, (2, 2)
    )


def _three_of_four_levels(runs: int, searching: bool) -> Iterator[Frame]:
    """A frame with three four-level columns and many two-level ones.

    The two-level ones come from a Hadamard matrix for each of the three characters of GF(4).
    """
    rows = runs // 4
    if runs % 16 or rows < 12:
        return
    matrix, times = difference_matrices(rows, 2, searching)[0], field(4).multiply
    fours = times[np.arange(rows) % 4, :3]
    narrow = [_developed(Difference("field", 3, lambda at: fours[:, at]), 4)]
    for character in times[1:] % 2:
        rest = hadamard_beside(matrix, character[fours[:, 1]], character[fours[:, 2]])
        narrow.append(_developed(rest, 2, character))
    yield Frame("Kronecker sum of three Hadamard matrices", tuple(narrow), rows, work=matrix.work)


def _tight(runs: int) -> Iterator[Frame]:
    """The frames of the arrays that `cliques` finds."""

    def take(levels: Levels, first: int, columns: Ints) -> Ints:
        return tight_array(runs, levels)[:, first + columns]

    for (size, levels), (twos, work) in TIGHT_ARRAYS.items():
        if size == runs:
            narrow = [Narrow(s, 1, partial(take, levels, at)) for at, s in enumerate(levels)]
            narrow.append(Narrow(2, twos, partial(take, levels, len(levels))))
            yield Frame("clique of two-level columns", tuple(narrow), work=work)
