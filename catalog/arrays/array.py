"""An array, as rows, as cell numbers and as a counting vector."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import prod

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from catalog.arrays.levels import format_levels, is_part_of, parse_levels
from catalog.arrays.types import Ints, Levels
from catalog.runtime.errors import BadInput, OutOfReach

MAX_VECTOR_CELLS = 1 << 24


class Array:
    """A multiset of cells of the full factorial: the paper's *fraction* (Definition 1).

    `rows` has a run in each row and a factor in each column, with levels counted from 0.
    Cells are in lexicographic order, first factor slowest.

    >>> half = Array("2^3", [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]])
    >>> half.counting_vector().tolist()
    [1, 0, 0, 1, 0, 1, 1, 0]
    >>> half.project([0, 2]).counting_vector().tolist()
    [1, 1, 1, 1]
    """

    def __init__(self, levels: str | Iterable[int], rows: ArrayLike) -> None:
        self.levels: Levels = parse_levels(levels)
        self.rows: Ints = _whole_numbers(rows, "rows")
        if self.rows.ndim != 2 or self.rows.shape[1] != len(self.levels) or not len(self.rows):
            raise BadInput(f"an array needs one or more rows of {len(self.levels)} entries")
        if (self.rows < 0).any() or (self.rows >= self.levels).any():
            raise BadInput("a factor of s levels must have entries from 0 to s - 1")
        self.rows.flags.writeable = False

    @classmethod
    def from_cells(cls, levels: str | Iterable[int], cells: ArrayLike) -> "Array":
        """The array whose runs are these cell numbers."""
        counts = parse_levels(levels)
        numbers = _whole_numbers(cells, "cell numbers")
        if numbers.size and (numbers.min() < 0 or int(numbers.max()) >= prod(counts)):
            raise BadInput(f"cell numbers must be from 0 to {prod(counts) - 1}")
        _check_cell_numbers(counts[1:])
        return cls(counts, cell_rows(counts, numbers))

    @classmethod
    def from_counting_vector(cls, levels: str | Iterable[int], vector: ArrayLike) -> "Array":
        """The array that holds each cell as often as `vector` says."""
        counts = parse_levels(levels)
        weights = _whole_numbers(vector, "a counting vector")
        if weights.shape != (prod(counts),) or (weights < 0).any():
            raise BadInput(f"the counting vector needs {prod(counts)} entries, none negative")
        return cls.from_cells(counts, np.repeat(np.arange(len(weights)), weights))

    @classmethod
    def full_factorial(cls, levels: str | Iterable[int], replicates: int = 1) -> "Array":
        """Every cell, `replicates` times."""
        counts = parse_levels(levels)
        return cls.from_counting_vector(counts, np.full(_listed_cells(counts), replicates))

    @property
    def runs(self) -> int:
        return len(self.rows)

    @property
    def factors(self) -> int:
        return len(self.levels)

    def cells(self) -> Ints:
        """Each run's cell number."""
        _check_cell_numbers(self.levels)
        return self.rows @ cell_strides(self.levels)

    def counting_vector(self) -> Ints:
        """How often each cell is run."""
        return np.bincount(self.cells(), minlength=_listed_cells(self.levels))

    def multiplicities(self) -> Ints:
        """The counting vector without its zeros, which needs no full factorial."""
        return np.unique(self.rows, axis=0, return_counts=True)[1]

    def project(self, factors: Sequence[int]) -> "Array":
        """The same runs on these factors alone, in this order."""
        if not all(-self.factors <= f < self.factors for f in factors):
            raise BadInput(f"the factors are numbered from 0 to {self.factors - 1}")
        return Array([self.levels[f] for f in factors], self.rows[:, list(factors)])

    def with_levels(self, levels: Levels) -> "Array":
        """The first columns that have these level counts, in their order."""
        if not is_part_of(levels, self.levels):
            raise BadInput(f"an array of {format_levels(self.levels)} has no such columns")
        unused = {s: iter(np.flatnonzero(np.equal(self.levels, s))) for s in set(levels)}
        return self.project([int(next(unused[count])) for count in levels])

    def union(self, *others: ArrayLike) -> "Array":
        """The runs of this array and of others, or of designs, together: counting vectors add."""
        if any(getattr(other, "levels", self.levels) != self.levels for other in others):
            raise BadInput("the parts of a union must have the same levels in the same order")
        added = [Array(self.levels, other).rows for other in others]
        return Array(self.levels, np.vstack([self.rows, *added]))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Ints:
        return np.array(self.rows, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"<Array of {self.runs} runs, levels {self.levels}>"


def cell_strides(levels: Levels) -> Ints:
    """What one level of each factor adds to a cell number."""
    return np.array([prod(levels[f + 1 :]) for f in range(len(levels))], dtype=np.int64)


def cell_rows(levels: Levels, cells: Ints) -> Ints:
    """The factors' levels in each cell, along a new last axis."""
    return np.asarray(cells[..., None] // cell_strides(levels) % np.array(levels))


@lru_cache(maxsize=16)
def digit_sums(bases: Levels) -> Ints:
    """The table of sums of up to 2^15 numbers whose digits, in these bases, add without a carry.

    >>> digit_sums((2, 2)).tolist()[3]
    [3, 2, 1, 0]
    """
    table = np.zeros((1, 1), dtype=np.int16)
    for base in bases:
        digits = np.arange(base, dtype=np.int16)
        last = (digits[:, None] + digits) % base
        table = (table[:, None, :, None] * base + last[:, None, :]).reshape(len(table) * base, -1)
    return table


def counting_vectors(cell_count: int, cells: Ints) -> Ints:
    """The counting vectors of many arrays, from their cell numbers (arrays × runs)."""
    shifted = cells + cell_count * np.arange(len(cells))[:, None]
    return np.bincount(shifted.ravel(), minlength=cell_count * len(cells)).reshape(-1, cell_count)


def vector_cells(vectors: Ints, runs: int) -> Ints:
    """The ascending cell numbers of many arrays of one run size, from their counting vectors."""
    numbers = np.tile(np.arange(vectors.shape[1]), len(vectors))
    return np.repeat(numbers, vectors.ravel()).reshape(-1, runs)


def _check_cell_numbers(levels: Levels) -> None:
    if prod(levels) >= 1 << 63:
        raise OutOfReach("the cell numbers of these levels do not fit 64 bits")


def _listed_cells(levels: Levels) -> int:
    if prod(levels) > MAX_VECTOR_CELLS:
        raise OutOfReach(f"the full factorial has more than {MAX_VECTOR_CELLS:,} cells")
    return prod(levels)


def _whole_numbers(values: ArrayLike, what: str) -> Ints:
    try:
        given = np.asarray(values)
        with np.errstate(invalid="ignore"):
            whole = given.astype(np.int64, order="C")
        if (whole == given).all():
            return whole
    except (ValueError, TypeError, OverflowError):
        pass
    raise BadInput(f"{what} must be whole numbers, in rows of one length")
