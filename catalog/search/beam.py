"""Lifting that keeps only some designs of each slice. It reaches tight arrays, with nearly as
many factors as the runs allow, which annealing seldom finds."""

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints
from catalog.clock import Deadline
from catalog.enumeration.on_the_spot import extend
from catalog.enumeration.records import check_enumerable, factorial_record, ranked
from catalog.errors import OutOfReach


def beam_search(target: Slice, effort: float, deadline: Deadline, seed: int) -> Array | None:
    """The best array at the end of the beam, if it gets there. `effort` is as for lifting."""
    generator = np.random.RandomState(seed % (1 << 32))
    cells = factorial_record(target._replace(levels=target.levels[-target.strength :]))["cells"]
    try:
        check_enumerable(target)
        for first in reversed(range(len(target.levels) - target.strength)):
            step = target._replace(levels=target.levels[first:])
            share = 2 * effort / (first + 2)
            cells, spent = _advance(step, _promising(cells, generator), share, deadline)
            effort -= spent
            if not len(cells):
                return None
    except OutOfReach:
        return None
    return Array.from_cells(target.levels, cells[0])


def _promising(cells: Ints, generator: np.random.RandomState) -> Ints:
    """The best in turn with the worst and the random: regular designs tend to extend furthest."""
    places = np.arange(len(cells))
    turns = np.column_stack([places, places[::-1], places, generator.permutation(places)]).ravel()
    return np.asarray(cells[turns[np.sort(np.unique(turns, return_index=True)[1])]])


def _advance(step: Slice, parents: Ints, effort: float, deadline: Deadline) -> tuple[Ints, float]:
    found, done, spent = list[Ints](), 0, 0.0
    while done < len(parents) and (not found or (spent < effort / 2 and not deadline.passed)):
        try:
            more = extend(
                step, parents[done : 2 * done + 2][:500], effort / 2, deadline, every_child=True
            )
        except OutOfReach:
            if not found:
                raise
            break
        found.append(more.records)
        done, spent = done + more.parents, spent + more.seconds
    return ranked(found)["cells"], spent
