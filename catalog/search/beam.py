"""Partial lifting: a beam search that adds a factor at a time, and keeps only some designs.

With no array in hand, it reaches tight ones, with nearly as many factors as the runs allow, which
annealing seldom finds. With an array in hand, it follows the best designs within that array's
bound.
"""

from __future__ import annotations  # or they would load numpy.random at start-up

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.types import Gwlp, Ints
from catalog.enumeration.on_the_spot import extend
from catalog.enumeration.packed import packed_factorial, ranked
from catalog.enumeration.prefixes.stages import Prefix, Stage, stages
from catalog.runtime.errors import OutOfReach
from catalog.runtime.work import Allowance


def beam_search(
    target: Slice, allowance: Allowance, seed: int, rival: Gwlp | None = None
) -> Array | None:
    """The best array that the beam reaches, or None. `rival` is the GWLP of the array in hand."""
    generator, (levels, strength, runs) = np.random.RandomState(seed % (1 << 32)), target
    lifts: list[tuple[Slice, Stage | None]]
    try:
        if rival:
            every = stages(Prefix.reaching(levels, runs, rival))
            root, lifts = every[0].parent_levels, [(stage.target, stage) for stage in every]
        else:
            firsts = reversed(range(len(levels) - strength))
            root, lifts = (
                levels[-strength:],
                [(target._replace(levels=levels[at:]), None) for at in firsts],
            )
        cells = packed_factorial(target._replace(levels=root))["cells"]
        for done, (step, stage) in enumerate(lifts):
            parents = cells if rival else _promising(cells, generator)
            cells = _advance(step, stage, parents, allowance.left / (len(lifts) - done), allowance)
            if not len(cells):
                return None
    except OutOfReach:
        return None
    return Array.from_cells(levels, cells[0])


def _promising(cells: Ints, generator: np.random.RandomState) -> Ints:
    """Ranked designs in the order in which to lift them: best, worst and random ones in turn.

    The worst are taken too because regular designs, which rank low, tend to extend furthest.
    """
    places = np.arange(len(cells))
    turns = np.column_stack([places, places[::-1], places, generator.permutation(places)]).ravel()
    return np.asarray(cells[turns[np.sort(np.unique(turns, return_index=True)[1])]])


def _advance(
    step: Slice, stage: Stage | None, parents: Ints, share: float, allowance: Allowance
) -> Ints:
    """The ranked children of as many parents as `share` pays for, or as it takes to find a child."""
    found, done, end = list[Ints](), 0, allowance.spent + share
    while done < len(parents) and (allowance.spent < end or not any(map(len, found))):
        try:
            most = min(share, allowance.left)
            more = extend(
                step,
                parents[done : 2 * done + 2][:500],
                most,
                allowance,
                every_child=True,
                stage=stage,
            )
        except OutOfReach:
            if not found:
                raise
            break
        found.append(more.packed)
        done += more.parents
    return ranked(found)["cells"]
