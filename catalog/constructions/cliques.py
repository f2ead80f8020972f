"""Two-level columns beside a factorial, as a clique of orbits under an assumed symmetry.

A column is a bit mask. All those that are orthogonal to the factorial are listed. The levels of
each factor are then permuted in short cycles, and whole orbits of columns are joined at a time,
which makes the clique that is sought several times smaller.
"""

from __future__ import annotations  # or they would load numpy.random at start-up

from collections.abc import Iterator
from functools import cache
from itertools import combinations
from math import prod

import numpy as np

from catalog.arrays.array import cell_rows
from catalog.arrays.types import Ints, Levels

# For runs and the factorial's levels: the two-level columns that are reached, and the work.
TIGHT_ARRAYS: dict[tuple[int, Levels], tuple[int, float]] = {
    (12, (3,)): (4, 0.0),
    (20, (5,)): (8, 0.015),
    (28, (7,)): (12, 0.015),
    (36, (6, 6)): (13, 0.08),
}
# Cycles of three levels served best; the smallest arrays need no symmetry.
_SYMMETRY_ORDERS = (3, 1)
_STEPS_FOR_A_SYMMETRY = 300
_BRANCHES = 8
_MAX_SYMMETRIES = 1000


@cache
def tight_array(runs: int, levels: Levels) -> Ints:
    """The runs of an array in `TIGHT_ARRAYS`: the factorial's columns, then the two-level ones."""
    wanted = TIGHT_ARRAYS[runs, levels][0]
    shape = (*levels, runs // prod(levels))
    cells = cell_rows(shape, np.arange(runs))
    candidates, generator = _orthogonal_masks(cells[:, :-1]), np.random.RandomState(0)
    for attempt in range(_MAX_SYMMETRIES):
        order = _SYMMETRY_ORDERS[attempt % len(_SYMMETRY_ORDERS)]
        moved = [_cycles(count, order)[cells[:, at]] for at, count in enumerate(levels)]
        orbits = _orbits(candidates, np.ravel_multi_index([*moved, cells[:, -1]], shape), order)
        steps = iter(range(_STEPS_FOR_A_SYMMETRY))
        if masks := _clique(orbits, runs, wanted, generator, steps):
            twos = np.array(masks[:wanted]) >> np.arange(runs)[:, None] & 1
            return np.hstack([cells[:, :-1], twos])
    raise LookupError(f"no {wanted} two-level columns were found in {runs} runs")


def _orthogonal_masks(factors: Ints) -> Ints:
    """All two-level columns that start with 0 and are orthogonal to these factors, as bit masks.

    The runs must be sorted by the first factor.
    """
    runs, blocks = len(factors), int(factors[-1, 0]) + 1
    size, bits = runs // blocks, 1 << np.arange(runs)
    halves = np.array([bits[list(ones)].sum() for ones in combinations(range(size), size // 2)])
    others = [int(bits[own == value].sum()) for own in factors.T[1:] for value in np.unique(own)]
    masks = halves[halves % 2 == 0]
    for block in range(1, blocks):
        masks, filled = (masks[:, None] | halves << block * size).ravel(), (block + 1) * size
        for level in others:
            ones, half = np.bitwise_count(masks & level), level.bit_count() // 2
            masks = masks[(ones <= half) & (ones + (level >> filled).bit_count() >= half)]
    return np.asarray(masks)


def _cycles(size: int, order: int) -> Ints:
    """The permutation with as many cycles of this length as fit; it fixes the rest."""
    every = np.arange(size)
    return np.where(every < size - size % order, every - every % order + (every + 1) % order, every)


def _orbits(masks: Ints, permutation: Ints, order: int) -> Ints:
    """The orbits of columns under a permutation of the runs, as order × orbits.

    An orbit is kept if any two of its columns are equal or orthogonal. It starts at its least mask.
    """
    runs = len(permutation)
    octets = np.arange(256)[:, None] >> np.arange(8) & 1
    tables = np.pad(1 << permutation, (0, -runs % 8)).reshape(-1, 8) @ octets.T
    orbits = masks[None]
    for _ in range(order - 1):
        image = np.zeros(orbits.shape[1], dtype=np.int64)
        for at, table in enumerate(tables):
            image |= table[orbits[-1] >> 8 * at & 255]
        image ^= (image & 1) * ((1 << runs) - 1)
        orthogonal = np.bitwise_count(image ^ orbits[0]) == runs // 2
        kept = (image == orbits[0]) | (orthogonal & (image > orbits[0]))
        orbits = np.vstack([orbits[:, kept], image[kept]])
    return orbits


def _clique(
    orbits: Ints, runs: int, wanted: int, generator: np.random.RandomState, steps: Iterator[int]
) -> list[int] | None:
    """At least `wanted` mutually orthogonal columns that are whole orbits, or None.

    The search is depth first, with a few random branches at each depth, until the steps run out.
    """
    if wanted <= 0:
        return []
    for _ in range(_BRANCHES):
        if orbits.size < wanted or next(steps, None) is None:
            return None
        at = generator.randint(orbits.shape[1])
        own, firsts, fitting = sorted({*orbits[:, at].tolist()}), orbits[0], orbits
        for mask in own:
            fitting = fitting[:, np.bitwise_count(firsts ^ mask) == runs // 2]
            firsts = fitting[0]
        if (rest := _clique(fitting, runs, wanted - len(own), generator, steps)) is not None:
            return own + rest
        orbits = np.delete(orbits, at, axis=1)
    return None
