"""Basis elements laid out for kernels that ask "does this array contain that one?"."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import Family
from catalog.arrays.types import Ints
from catalog.enumeration.hilbert.basis import Basis
from catalog.runtime.compiled import step, unsigned
from catalog.symmetry.group import orbit


class Elements(NamedTuple):
    """The elements of a basis, in the order of `Basis.elements`, each with two bit masks.

    A mask folds the cells to 64 bits. So it can show that an array does not contain the element,
    and the counts have the last word.
    """

    vectors: Ints  # elements × cells
    runs: Ints  # elements
    used: Ints  # elements: a mask of the cells that are run
    repeated: Ints  # elements: a mask of those run more than once

    @classmethod
    def of(cls, vectors: Ints) -> "Elements":
        bits = np.uint64(1) << np.arange(vectors.shape[1], dtype=np.uint64) % np.uint64(64)
        used, repeated = (np.bitwise_or.reduce((vectors > n) * bits, axis=1) for n in (0, 1))
        return cls(np.array(vectors, np.int16), vectors.sum(axis=1, dtype=np.int64), used, repeated)

    def up_to(self, runs: int) -> "Elements":
        end = np.searchsorted(self.runs, runs, side="right")
        return Elements(*(column[:end] for column in self))


class BasisDesigns(NamedTuple):
    """A basis given by one counting vector of each orbit, which is small enough to send to workers."""

    family: Family
    vectors: tuple[tuple[int, ...], ...]

    @classmethod
    def of(cls, basis: Basis) -> "BasisDesigns":
        return cls(basis.family, tuple(tuple(vectors[0].tolist()) for vectors in basis.orbits))


@lru_cache(maxsize=32)
def elements_of(designs: BasisDesigns) -> Elements:
    """Every element of a basis, from one of each orbit."""
    orbits = [orbit(designs.family.levels, np.array(vector)) for vector in designs.vectors]
    return Elements.of(Basis(designs.family, orbits, None).elements())


@step
def masks_of(counts: Ints) -> tuple[np.uint64, np.uint64]:
    """The masks `used` and `repeated` of a counting vector."""
    used = repeated = unsigned(0)
    for cell in range(len(counts)):
        used |= unsigned(counts[cell] > 0) << unsigned(cell & 63)
        repeated |= unsigned(counts[cell] > 1) << unsigned(cell & 63)
    return used, repeated


@step
def next_contained(
    elements: Elements, counts: Ints, used: np.uint64, repeated: np.uint64, start: int, stop: int
) -> int:
    """The first element from `start` that the counting vector contains, or `stop`."""
    for index in range(max(start, 0), stop):
        if (elements.used[index] & ~used) | (elements.repeated[index] & ~repeated):
            continue
        fits = True
        if elements.repeated[index] or len(counts) > 64:
            for cell in range(len(counts)):
                fits &= elements.vectors[index, cell] <= counts[cell]
        if fits:
            return index
    return stop


@step
def count_cells(cells: Ints, counts: Ints) -> None:
    """Write the counting vector of `cells` to `counts`."""
    for cell in range(len(counts)):
        counts[cell] = 0
    for cell in cells:
        counts[cell] += 1
