"""Hadamard matrices and difference matrices.

In a difference matrix over a group of s elements, any two columns differ by each element
equally often. The group is the additive one of the field of order s, or the integers modulo s
where there is no such field. A Hadamard matrix, with 0 for + and 1 for −, is the case s = 2.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from math import isqrt
from typing import NamedTuple

import numpy as np

from catalog.arrays.types import Ints
from catalog.constructions.backtracking import SEARCHED_MATRICES, searched_matrix
from catalog.constructions.fields import field, group_sums, is_prime_power
from catalog.constructions.williamson import WILLIAMSON_WORK, williamson


class Difference(NamedTuple):
    """A difference matrix of which any columns can be made when they are needed."""

    name: str
    columns: int
    take: Callable[[Ints], Ints]
    work: float = 0.0  # of the search behind it, if that is not cheap


@cache
def divisors(number: int) -> list[int]:
    small = [d for d in range(1, isqrt(number) + 1) if number % d == 0]
    return sorted({*small, *(number // d for d in small)})


@cache
def difference_matrices(rows: int, order: int, searching: bool = False) -> list[Difference]:
    """The widest difference matrices known here, one of each kind. One column always exists.

    Those that take work are left out unless `searching`.
    """
    known = [_zeros(rows)]
    if rows % order == 0:
        known.insert(0, Difference("cyclic", 2, lambda at: np.outer(np.arange(rows) % order, at)))
        direct = _direct(rows, order) if is_prime_power(order) else ()
        known = [*direct, *_kronecker_sums(rows, order, searching), *_found(rows, order), *known]
    known = sorted((m for m in known if searching or not m.work), key=lambda m: m.work)
    widest = max(matrix.columns for matrix in known)
    kinds: dict[str, Difference] = {}
    for matrix in known:
        if matrix.columns == widest:
            kinds.setdefault(matrix.name, matrix)
    return list(kinds.values())


def kronecker_sum(first: Difference, second: Difference, order: int) -> Difference:
    def take(columns: Ints) -> Ints:
        outer, inner = np.divmod(columns, second.columns)
        blocks = group_sums(order)[first.take(outer)[:, None], second.take(inner)]
        return np.asarray(blocks.reshape(-1, len(columns)))

    return Difference("Kronecker", first.columns * second.columns, take, first.work + second.work)


def normalised(matrix: Difference, order: int) -> Difference:
    """The matrix with its first column subtracted from all: that is zero, and the others balanced."""

    def take(columns: Ints) -> Ints:
        add, entries = group_sums(order), matrix.take(np.append(0, columns))
        return np.asarray(add[entries[:, 1:], add.argmin(axis=1)[entries[:, :1]]])

    return matrix._replace(take=take)


def _zeros(rows: int) -> Difference:
    return Difference("product", 1, lambda at: np.zeros((rows, len(at)), dtype=np.int64))


def _direct(rows: int, order: int) -> Iterator[Difference]:
    """The square difference matrices that a formula gives."""
    if is_prime_power(rows):
        # Dropping the high digits is a homomorphism onto the smaller additive group.
        name, every = "Sylvester" if order == 2 else "field", np.arange(rows)[:, None]
        yield Difference(name, rows, lambda at: field(rows).times(every, at) % order)
    if order == 2 and rows % 4 == 0 and is_prime_power(rows - 1):
        yield Difference("Paley I", rows, partial(_paley_first, rows - 1))
    if order == 2 and rows % 8 == 4 and is_prime_power(rows // 2 - 1):
        yield Difference("Paley II", rows, partial(_paley_second, rows // 2 - 1))
    if order % 2 and rows % 4 == 2 and is_prime_power(rows // 2):
        yield Difference("quadratic", rows, partial(_quadratic, rows // 2, order))


def _found(rows: int, order: int) -> Iterator[Difference]:
    """The difference matrices that a search gives."""
    if order == 2 and rows in WILLIAMSON_WORK:
        work = WILLIAMSON_WORK[rows]
        yield Difference("Williamson", rows, lambda at: williamson(rows)[:, at], work)
    if (rows, order) in SEARCHED_MATRICES:
        columns, work = SEARCHED_MATRICES[rows, order]
        yield Difference("searched", columns, lambda at: searched_matrix(rows, order)[:, at], work)


def _kronecker_sums(rows: int, order: int, searching: bool) -> Iterator[Difference]:
    for outer in (size for size in divisors(rows)[:-1] if size % order == 0):
        inner, first = rows // outer, difference_matrices(outer, order, searching)[0]
        if inner % order == 0 and outer <= inner:
            second = difference_matrices(inner, order, searching)[0]
            if not (is_prime_power(rows) and first.name == second.name):
                yield kronecker_sum(first, second, order)
        else:
            yield kronecker_sum(_zeros(inner), first, order)._replace(name="repeated")


def paley_conference(order: int, corner: int, columns: Ints) -> Ints:
    """Columns of Paley's conference matrix over GF(order).

    Its entries are the quadratic characters of all differences, bordered by a row of ones and a
    column of `corner`.
    """
    numbers = field(order)
    differences = numbers.plus(np.arange(order)[:, None], numbers.negative[columns - 1])
    return np.vstack([columns > 0, np.where(columns, numbers.character[differences], corner)])


def _paley_first(order: int, columns: Ints) -> Ints:
    return (paley_conference(order, -1, columns) < 0).astype(np.int64)


def _paley_second(order: int, columns: Ints) -> Ints:
    outer, inner = np.divmod(columns, 2)
    signs = paley_conference(order, 1, outer)[:, None]
    off_diagonal, diagonal = np.array([[1, 1], [1, -1]]), np.array([[1, -1], [-1, -1]])
    blocks = np.where(signs, signs * off_diagonal[:, inner], diagonal[:, inner])
    return (blocks.reshape(-1, len(columns)) < 0).astype(np.int64)


def _quadratic(order: int, group: int, columns: Ints) -> Ints:
    """Columns of a difference matrix with 2q rows and columns, over a field of odd order q.

    It has four blocks of quadratic forms (Addelman and Kempthorne, 1961). Between a left and a
    right column, the upper rows differ by a constant plus squares, and the lower rows by the same
    constant plus non-squares. Together they give each element twice.
    """
    numbers = field(order)
    plus, times = numbers.plus, numbers.times
    x, (is_right, y) = np.arange(order)[:, None], np.divmod(columns, order)
    k = int(np.flatnonzero(numbers.character < 0)[0])
    quarter = numbers.power(4 % numbers.prime, -1)
    xy, square = times(x, y), plus(times(x, x), times(x, y))
    right_shift = times(times(plus(k, numbers.prime - 1), quarter), times(y, y))
    left_shift = times(right_shift, numbers.power(k, -1))
    lower = np.where(is_right, plus(times(k, square), right_shift), plus(xy, left_shift))
    return np.asarray(np.vstack([np.where(is_right, square, xy), lower]) % group)
