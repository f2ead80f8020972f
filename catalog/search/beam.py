"""Lifting that keeps only some designs of each slice. It reaches tight arrays, with nearly as
many factors as the runs allow, which annealing seldom finds."""

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints
from catalog.enumeration.on_the_spot import extend
from catalog.enumeration.packed import check_enumerable, packed_factorial, ranked
from catalog.errors import OutOfReach
from catalog.work import Allowance


def beam_search(target: Slice, allowance: Allowance, seed: int) -> Array | None:
    """The best array at the end of the beam, if it gets there."""
    generator = np.random.RandomState(seed % (1 << 32))
    cells = packed_factorial(target._replace(levels=target.levels[-target.strength :]))["cells"]
    try:
        check_enumerable(target)
        for first in reversed(range(len(target.levels) - target.strength)):
            step = target._replace(levels=target.levels[first:])
            share = allowance.left / (first + 2)
            cells = _advance(step, _promising(cells, generator), share, allowance)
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


def _advance(step: Slice, parents: Ints, share: float, allowance: Allowance) -> Ints:
    found, done, end = list[Ints](), 0, allowance.spent + share
    while done < len(parents) and (not found or allowance.spent < end):
        try:
            more = extend(step, parents[done : 2 * done + 2][:500], share, allowance, True)
        except OutOfReach:
            if not found:
                raise
            break
        found.append(more.packed)
        done += more.parents
    return ranked(found)["cells"]
