"""Hadamard matrices and difference matrices.

In a difference matrix over a group of s elements, any two columns differ by each element
equally often. The group is the additive one of the field of order s, or the integers modulo s
where there is no such field. A Hadamard matrix, with 0 for + and 1 for −, is the case s = 2.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from catalog.arrays.types import Ints
from catalog.constructions.fields import field, is_prime_power

# Too small for any formula here: rows, group order and columns, found by backtracking.
_SEARCHED = {(12, 3): 12, (12, 4): 12, (12, 6): 6}


class Difference(NamedTuple):
    """A difference matrix that can be made when it is needed."""

    name: str
    columns: int
    make: Callable[[], Ints]


def group_sums(order: int) -> Ints:
    if is_prime_power(order):
        return field(order).add
    return np.add.outer(np.arange(order), np.arange(order)) % order


@cache
def difference_matrices(rows: int, order: int) -> list[Difference]:
    """The widest difference matrices known here, one of each kind. One column always exists."""
    known = [Difference("product", 1, lambda: np.zeros((rows, 1), dtype=np.int64))]
    if rows % order == 0:
        known.append(Difference("cyclic", 2, lambda: np.outer(np.arange(rows) % order, [0, 1])))
        if (rows, order) in _SEARCHED:
            make = partial(_searched, rows, order)
            known.append(Difference("searched", _SEARCHED[rows, order], make))
        direct = _direct(rows, order) if is_prime_power(order) else ()
        known = [*direct, *_kronecker_sums(rows, order), *known]
    widest = max(matrix.columns for matrix in known)
    return list({m.name: m for m in reversed(known) if m.columns == widest}.values())[::-1]


def _direct(rows: int, order: int) -> Iterator[Difference]:
    if is_prime_power(rows):
        # Dropping the high digits is a homomorphism onto the smaller additive group.
        name = "Sylvester" if order == 2 else "field"
        yield Difference(name, rows, lambda: field(rows).multiply % order)
    if order == 2 and rows % 4 == 0 and is_prime_power(rows - 1):
        yield Difference("Paley I", rows, partial(_paley_first, rows - 1))
    if order == 2 and rows % 8 == 4 and is_prime_power(rows // 2 - 1):
        yield Difference("Paley II", rows, partial(_paley_second, rows // 2 - 1))
    if order % 2 and rows % 4 == 2 and is_prime_power(rows // 2):
        yield Difference("quadratic", rows, lambda: _quadratic(rows // 2) % order)


def _kronecker_sums(rows: int, order: int) -> Iterator[Difference]:
    for outer in range(order, rows, order):
        inner = rows // outer
        if rows % outer == 0 and inner % order == 0 and outer <= inner:
            first, second = (difference_matrices(size, order)[0] for size in (outer, inner))
            if not (is_prime_power(rows) and first.name == second.name):
                make = partial(_kronecker_sum, first, second, order)
                yield Difference("Kronecker", first.columns * second.columns, make)
        elif rows % outer == 0:
            repeated = difference_matrices(outer, order)[0]
            ones = Difference("product", 1, partial(np.zeros, (inner, 1), np.int64))
            make = partial(_kronecker_sum, ones, repeated, order)
            yield Difference("repeated", repeated.columns, make)


def _kronecker_sum(first: Difference, second: Difference, order: int) -> Ints:
    blocks = group_sums(order)[first.make()[:, None, :, None], second.make()[None, :, None, :]]
    return np.asarray(blocks.reshape(-1, first.columns * second.columns))


def _conference(order: int, corner: int) -> Ints:
    """The characters of all differences, bordered by a row of ones and a column of `corner`."""
    numbers = field(order)
    matrix = np.pad(numbers.character[numbers.add[:, numbers.negative]], ((1, 0), (1, 0)))
    matrix[0, 1:], matrix[1:, 0] = 1, corner
    return matrix


def _paley_first(order: int) -> Ints:
    return (_conference(order, -1) + np.eye(order + 1) < 0).astype(np.int64)


def _paley_second(order: int) -> Ints:
    signs = np.kron(_conference(order, 1), [[1, 1], [1, -1]])
    return (signs + np.kron(np.eye(order + 1), [[1, -1], [-1, -1]]) < 0).astype(np.int64)


def _quadratic(order: int) -> Ints:
    """2q rows and columns over an odd field, from four blocks of quadratic forms.

    Between a left and a right column, the upper rows differ by a constant plus squares, and the
    lower rows by the same constant plus non-squares; together they hit each element twice.
    """
    numbers = field(order)
    add, times, minus = numbers.add, numbers.multiply, numbers.negative
    x, y = np.arange(order)[:, None], np.arange(order)[None, :]
    k = int(np.flatnonzero(numbers.character < 0)[0])
    two = add[1, 1]
    quarter, k_inverse = (int(np.flatnonzero(times[a] == 1)[0]) for a in (add[two, two], k))
    xy, xx, yy = times[x, y], times[x, x], times[y, y]
    left_shift = times[times[add[k, minus[1]], times[quarter, k_inverse]], yy]
    right_shift = times[times[add[k, minus[1]], quarter], yy]
    lower_right = add[times[k, add[xx, xy]], right_shift]
    return np.block([[xy, add[xx, xy]], [add[xy, left_shift], lower_right]])


@lru_cache(maxsize=4)
def _searched(rows: int, order: int) -> Ints:
    """Columns that start with 0 and are balanced, chosen so that their differences are too."""
    add, often = group_sums(order), rows // order
    # A value counts in a digit of its own, so one sum shows whether a column is balanced.
    digits = 16 ** np.arange(order, dtype=np.int32)
    differences, balanced = digits[add[:, add.argmin(axis=1)]], often * digits.sum()

    def extend(chosen: list[Ints], candidates: Ints) -> list[Ints] | None:
        if len(chosen) == _SEARCHED[rows, order]:
            return chosen
        for at in range(len(candidates) + len(chosen) + 1 - _SEARCHED[rows, order]):
            later = candidates[at + 1 :]
            fitting = later[differences[later, candidates[at]].sum(axis=1) == balanced]
            if found := extend([*chosen, candidates[at]], fitting):
                return found
        return None

    every = np.zeros((1, rows), dtype=np.int8)
    for row in range(1, rows):
        open_to = [every[(every[:, :row] == value).sum(axis=1) < often] for value in range(order)]
        for value, columns in enumerate(open_to):
            columns[:, row] = value
        every = np.vstack(open_to)
    return np.array(extend([np.zeros(rows, dtype=np.int8)], every), dtype=np.int64).T
