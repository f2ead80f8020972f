"""Unions: the reducible designs of a slice, from smaller designs and the Hilbert basis.

A reducible array contains a basis element of at most half its runs. Among the smallest that it
contains, take one of the highest score. Without it, the array is some smaller design. So it is
enough to add every element to one array of each smaller design, and to drop a sum whenever the
element just added is not such a one.
"""

from typing import Any

import numpy as np

from catalog.arrays.types import Ints
from catalog.enumeration.hilbert.elements import Elements, count_cells, masks_of, next_contained
from catalog.runtime.compiled import kernel, signed, step


def unite(parents: Ints, elements: Elements, added: int, enough: int) -> tuple[int, Ints]:
    """Add the elements of `added` runs to designs, until there are `enough` sums.

    Returns how many of `parents` were used, and the sums as ascending cells.
    """
    first, stop = np.searchsorted(elements.runs, [added, added + 1]).tolist()
    runs = parents.shape[1] + added
    sums = np.empty((enough + stop - first, runs), dtype=np.int64)
    scratch = np.zeros((3, elements.vectors.shape[1]), dtype=np.int16)
    # A scrambled number for each count, from Park and Miller's generator.
    values = np.array([pow(48271, count + 2, (1 << 31) - 1) % 32749 for count in range(runs + 1)])
    given = np.require(parents, np.int64, ["C", "W"])
    done, filled = _unite(given, elements, first, stop, values, scratch, sums)
    return done, sums[:filled]


@step
def _score(vector: Ints, cell_values: Ints) -> int:
    """A hash of a basis element within a union, which no renaming of factors or levels changes."""
    total: Any = np.int32(0)
    for cell in range(len(vector)):
        total = np.int32(total + vector[cell] * cell_values[cell])
    return signed(total)


@step
def _leads(
    elements: Elements, index: int, first: int, stop: int, values: Ints, scratch: Ints
) -> bool:
    """Whether basis element `index` is the one that may be added last to this sum: of the elements
    in the sum (`scratch[1]`), none is smaller, and none of its size has a higher score.
    """
    union, cell_values = scratch[1], scratch[2]
    used, repeated = masks_of(union)
    rival = next_contained(elements, union, used, repeated, signed(0), stop)
    if rival < first:
        return False
    for cell in range(len(union)):
        cell_values[cell] = values[np.uint16(union[cell])]
    own = _score(elements.vectors[index], cell_values)
    while rival < stop:
        if _score(elements.vectors[rival], cell_values) > own:
            return False
        rival = next_contained(elements, union, used, repeated, rival + 1, stop)
    return True


@kernel
def _unite(
    parents: Ints,
    elements: Elements,
    first: int,
    stop: int,
    values: Ints,
    scratch: Ints,
    sums: Ints,
) -> tuple[int, int]:
    """Write to `sums` (room × runs) the kept sums of `parents` and elements `first`..`stop`."""
    parent, union, filled = scratch[0], scratch[1], 0
    for done in range(len(parents)):
        if filled + stop - first > len(sums):
            return done, filled
        count_cells(parents[done], parent)
        used, repeated = masks_of(parent)
        if next_contained(elements, parent, used, repeated, signed(0), first) < first:
            continue
        for index in range(first, stop):
            for cell in range(len(union)):
                union[cell] = parent[cell] + elements.vectors[index, cell]
            if _leads(elements, index, first, stop, values, scratch):
                run = 0
                for cell in range(len(union)):
                    for _ in range(union[cell]):
                        sums[filled, run] = cell
                        run += 1
                filled += 1
    return len(parents), filled
