"""The linear equations of an array's sub-arrays, in echelon form modulo a prime.

Let M hold a row for each margin of t factors and a column for each distinct run. Counts x form
a sub-array of strength t and k runs exactly when M(x − (k/n)·weights) = 0. G = MᵀM has the same
kernel, is only as large as the distinct runs, and has the entries C(agreements, t).

Working modulo the prime loses nothing: for counts within the weights, each side of an equation
is a whole number below n·C(m, t), and callers keep that below the prime.
"""

from math import comb
from typing import Any, NamedTuple

import numpy as np

from catalog.arrays.types import Ints, Levels
from catalog.runtime.compiled import signed, step, unsigned
from catalog.runtime.errors import OutOfReach

PRIME = (1 << 31) - 1
# With no more free counts, the search is too short to gain from a better order of equations.
_FEW_FREE = 8


class System(NamedTuple):
    """An array's distinct runs, and equations that give each pivot count from the free ones."""

    levels: Ints  # factors
    shared_margins: Ints  # factors + 1: C(agreements, strength)
    rows: Ints  # runs × factors
    weights: Ints  # runs
    matrix: Ints  # runs × runs; in the end pivots × free counts
    order: Ints  # runs: the pivot runs, then the free ones
    sides: Ints  # runs: each equation's value at the weights
    heaviest: Ints  # runs: by descending weight
    scratch: Ints  # runs


def empty_system(levels: Levels, strength: int, runs: int) -> System:
    if runs * comb(len(levels), strength) >= PRIME:
        raise OutOfReach("the array has too many margins to search its sub-arrays")
    return System(
        np.array(levels, dtype=np.int64),
        np.array([comb(a, strength) for a in range(len(levels) + 1)], dtype=np.int64),
        np.zeros((runs, len(levels)), dtype=np.uint8),
        np.zeros(runs, dtype=np.int64),
        np.zeros((runs, runs), dtype=np.uint32),
        np.zeros(runs, dtype=np.int64),
        np.zeros(runs, dtype=np.int64),
        np.zeros(runs, dtype=np.int64),
        np.zeros(runs, dtype=np.int64),
    )


@step
def residue(value: Any) -> Any:
    """A number from 0 to 2^62 + 2^31 modulo the prime, without a division."""
    folded = (signed(value) & PRIME) + (signed(value) >> 31)
    folded = (folded & PRIME) + (folded >> 31)
    return folded - PRIME if folded >= PRIME else folded


@step
def inverse(value: int) -> int:
    """The inverse modulo the prime, by Euclid's algorithm."""
    remainder, next_remainder, factor, next_factor = PRIME, value, 0, 1
    while next_remainder:
        quotient = signed(np.uint32(remainder) // np.uint32(next_remainder))
        remainder, next_remainder = next_remainder, remainder - quotient * next_remainder
        factor, next_factor = next_factor, factor - quotient * next_factor
    return factor + PRIME if factor < 0 else factor


@step
def _subtract(row: Ints, pivot_row: Ints, multiple: int) -> None:
    negated = unsigned(np.uint32(PRIME - multiple))
    for column in range(len(row)):
        row[column] = residue(unsigned(row[column]) + negated * unsigned(pivot_row[column]))


@step
def _eliminate(system: System, size: int) -> int:
    """Bring the matrix to echelon form with pivots 1, fill `order`, and return the rank."""
    matrix, rank, free = system.matrix, 0, 0
    for column in range(size):
        found = rank
        while found < size and matrix[found, column] == 0:
            found += 1
        if found == size:
            system.scratch[free] = column
            free += 1
            continue
        scale = inverse(signed(matrix[found, column]))
        for at in range(column, size):
            entry = matrix[found, at]
            matrix[found, at] = matrix[rank, at]
            matrix[rank, at] = residue(entry * scale)
        pivot_row = matrix[rank, column:size]
        for row in range(found + 1, size):
            if matrix[row, column]:
                _subtract(matrix[row, column:size], pivot_row, matrix[row, column])
        system.order[rank] = column
        rank += 1
    for at in range(free):
        system.order[rank + at] = system.scratch[at]
    return rank


@step
def _put_strictest_first(system: System, rank: int, free: int) -> None:
    """An equation with many terms, or with coefficients other than ±1, is seldom met by chance."""
    matrix, order, sides, strictness = system.matrix, system.order, system.sides, system.scratch
    for row in range(rank):
        strictness[row] = 0
        for at in range(free):
            if matrix[row, at] > 0:
                strictness[row] += 4 if 1 < matrix[row, at] < PRIME - 1 else 1
    for row in range(rank):
        best = row
        for other in range(row + 1, rank):
            if strictness[other] > strictness[best]:
                best = other
        strictness[best] = strictness[row]
        order[row], order[best] = order[best], order[row]
        sides[row], sides[best] = sides[best], sides[row]
        for at in range(free):
            matrix[row, at], matrix[best, at] = matrix[best, at], matrix[row, at]


@step
def set_up(system: System, size: int) -> int:
    """Solve for the pivots of `size` distinct runs, and return the rank.

    Equation r then reads: x[order[r]] + Σ matrix[r, f]·x[order[rank + f]] = (k/n)·sides[r].
    """
    matrix, rows, order, sides = system.matrix, system.rows, system.order, system.sides
    weights, heaviest = system.weights, system.heaviest
    # Repeated runs go first and become the pivots, which leaves the free counts few values.
    for run in range(size):
        place = 0
        for other in range(size):
            if weights[other] > weights[run] or (weights[other] == weights[run] and other < run):
                place += 1
        heaviest[place] = run
    for row in range(size):
        run = unsigned(heaviest[row])
        for column in range(row + 1):
            agreeing, other = 0, unsigned(heaviest[column])
            for factor in range(len(system.levels)):
                agreeing += 1 if rows[run, factor] == rows[other, factor] else 0
            matrix[row, column] = matrix[column, row] = system.shared_margins[unsigned(agreeing)]
    rank = _eliminate(system, size)
    free = size - rank
    for row in range(rank - 1, -1, -1):
        # Move the free columns to the front, and clear the later pivots.
        for at in range(size):
            system.scratch[at] = matrix[row, order[at]]
        for at in range(free):
            matrix[row, at] = system.scratch[rank + at]
        for later in range(row + 1, rank):
            if system.scratch[later]:
                _subtract(matrix[row, :free], matrix[later, :free], system.scratch[later])
        total = weights[heaviest[order[row]]]
        for at in range(free):
            total += matrix[row, at] * weights[heaviest[order[rank + at]]]
        sides[row] = residue(total)
    for at in range(size):
        order[at] = heaviest[order[at]]
    if free > _FEW_FREE:
        _put_strictest_first(system, rank, free)
    return rank
