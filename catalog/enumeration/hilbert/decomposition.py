"""One decomposition of each array into irreducible ones.

The rule is the same with a Hilbert basis and without: take out the smallest sub-array of the
family's strength, the lexicographically greatest if there are several, and repeat. So what is
stored does not depend on the method. A result gives each run the number of its part, from 0.
"""

from math import prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array, cell_rows
from catalog.arrays.levels import Family
from catalog.arrays.types import Ints
from catalog.bounds.sizes import possible_runs
from catalog.enumeration.echelon import System, empty_system, set_up
from catalog.enumeration.hilbert.elements import Elements, count_cells, masks_of, next_contained
from catalog.enumeration.subarrays import (
    GAVE_UP,
    Search,
    compare_counts,
    empty_search,
    find_subarrays,
)
from catalog.runtime.clock import NEVER, Deadline
from catalog.runtime.compiled import kernel, signed, step
from catalog.runtime.errors import OutOfReach

# Where a full search is too long: how many partial ones follow, and the most vectors each may span.
_PARTIAL_TRIES = 12
_PARTIAL_BREADTH = 2.0**22


class Split(NamedTuple):
    """Each run's part, and whether every part is proven irreducible."""

    parts: Ints
    finished: bool


def decompose_by_basis(cells: Ints, elements: Elements) -> Ints:
    """Decompose arrays (ascending cells), given all basis elements of up to half their runs."""
    parts = np.full(cells.shape, -1, dtype=np.int16)
    ends = np.searchsorted(2 * elements.runs, np.arange(cells.shape[1] + 1), side="right")
    _peel_elements(cells, elements, ends, np.zeros((2, elements.vectors.shape[1]), np.int16), parts)
    return parts


def decompose_by_search(
    family: Family, cells: Ints, steps: int, deadline: Deadline = NEVER
) -> Ints:
    """Decompose arrays (ascending cells) by searching each one's sub-arrays."""
    if not possible_runs(*family, max_runs=cells.shape[1] // 2):
        return np.zeros(cells.shape, dtype=np.int16)
    if family.cells < cells.size:  # a table is several times faster than dividing
        rows = (
            cell_rows(family.levels, np.arange(family.cells)).astype(np.uint8).take(cells, axis=0)
        )
    else:
        rows = cell_rows(family.levels, cells)
    parts, finished = _peel(family, rows, deadline, steps)
    if not finished:
        raise OutOfReach(f"{family.at(cells.shape[1])}: a design has too many sub-arrays")
    return parts


def split_array(array: Array, strength: int, steps: int, deadline: Deadline) -> Split:
    """Decompose one array of any size as far as `steps` allow.

    Where a full search is too long, searches of random subsets of the runs take over.
    """
    family = Family(tuple(sorted(array.levels)), strength)
    if not possible_runs(*family, max_runs=array.runs // 2):
        return Split(np.zeros(array.runs, dtype=np.int16), True)
    rows = array.with_levels(family.levels).rows
    _, kinds = np.unique(rows, axis=0, return_inverse=True)
    names, generator = np.arange(array.runs), np.random.RandomState(0)
    for attempt in range(_PARTIAL_TRIES + 1):
        order = np.argsort(names[kinds.ravel()], kind="stable")
        limits = (steps // _PARTIAL_TRIES, _PARTIAL_BREADTH) if attempt else (steps, np.inf)
        peeled, finished = _peel(family, rows[order][None], deadline, *limits)
        parts = peeled[0][np.argsort(order)]
        if finished and not attempt:
            return Split(parts, True)
        if parts.any():
            return _split_further(array, strength, parts, 3 * steps // 4, deadline)
        if deadline.passed:
            break
        generator.shuffle(names)
    return Split(parts, False)


def _split_further(
    array: Array, strength: int, parts: Ints, steps: int, deadline: Deadline
) -> Split:
    """Decompose each of the `parts` in turn, and number all their parts anew."""
    finer, count, finished = parts.copy(), 0, True
    for part in range(parts.max() + 1):
        inner = split_array(
            Array(array.levels, array.rows[parts == part]), strength, steps, deadline
        )
        finer[parts == part] = count + inner.parts
        count += inner.parts.max() + 1
        finished &= inner.finished
    return Split(finer, finished)


def _peel(
    family: Family, rows: Ints, deadline: Deadline, steps: int, breadth: float = np.inf
) -> tuple[Ints, bool]:
    """The parts of arrays (arrays × runs × factors), and whether the search went to its end."""
    count, runs, _ = rows.shape
    parts = np.zeros((count, runs), dtype=np.int16)
    finished = _peel_subarrays(
        np.ascontiguousarray(rows, dtype=np.uint8),
        empty_system(family.levels, family.strength, runs),
        empty_search(runs, steps, deadline.alarm, breadth),
        np.array(possible_runs(*family, max_runs=runs // 2), dtype=np.int64),
        prod(family.levels[-family.strength :]),
        np.zeros(runs, dtype=np.int64),
        parts,
    )
    return parts, finished


@kernel
def _peel_elements(cells: Ints, elements: Elements, ends: Ints, scratch: Ints, parts: Ints) -> None:
    """Fill `parts` (arrays × runs, all −1). `ends[n]` counts the elements of up to n/2 runs."""
    rest, owed = scratch[0], scratch[1]
    for index in range(len(cells)):
        count_cells(cells[index], rest)
        left, part, element = cells.shape[1], 0, signed(0)
        while left:
            used, repeated = masks_of(rest)
            element = next_contained(elements, rest, used, repeated, element, signed(ends[left]))
            last = element == ends[left]
            for cell in range(len(rest)):
                owed[cell] = rest[cell] if last else elements.vectors[element, cell]
                rest[cell] -= owed[cell]
            for run in range(cells.shape[1]):
                # A flag in place of a branch, which the processor could not predict.
                taken = (parts[index, run] < 0) & (owed[cells[index, run]] > 0)
                owed[cells[index, run]] -= taken
                parts[index, run] += taken * (part + 1)
                left -= taken
            part += 1


@step
def _gather(rows: Ints, parts: Ints, part: int, system: System, kinds: Ints) -> int:
    """Put the distinct runs of `part` in `system`, and each run's place among them in `kinds`."""
    size = 0
    for run in range(len(rows)):
        if parts[run] == part:
            new = size == 0
            for factor in range(rows.shape[1]):
                system.rows[size, factor] = rows[run, factor]
                new |= system.rows[size - 1, factor] != rows[run, factor]
            system.weights[size] = 0
            if new:
                size += 1
            system.weights[size - 1] += 1
            kinds[run] = size - 1
    return size


@kernel
def _peel_subarrays(
    rows: Ints, system: System, search: Search, sizes: Ints, widest: int, kinds: Ints, parts: Ints
) -> bool:
    """Fill `parts` (arrays × runs, all 0) for `rows` (arrays × runs × factors, equal runs
    adjacent). `widest` is the most margins of one set of factors. False on giving up."""
    allowance = search.steps_left[0]
    for index in range(len(rows)):
        search.steps_left[0] = allowance
        left, part, at = rows.shape[1], signed(0), 0
        size = rank = signed(-1)
        while at < len(sizes) and 2 * sizes[at] <= left:
            if search.alarm[0]:
                return False
            if rank < 0:
                size = _gather(rows[index], parts[index], part, system, kinds)
                rank = set_up(system, size)
            found = find_subarrays(system, search, size, rank, sizes[at], sizes[at] // widest)
            if found == GAVE_UP:
                return False
            if found == 0:
                at += 1
                continue
            owed = search.found[0]
            for other in range(1, found):
                if compare_counts(search.found[other], owed, size) > 0:
                    owed = search.found[other]
            for run in range(rows.shape[1]):
                if parts[index, run] == part:
                    if owed[kinds[run]] <= 0:
                        parts[index, run] += 1
                    owed[kinds[run]] -= 1
            left, part, rank = left - sizes[at], part + 1, -1
    return True
