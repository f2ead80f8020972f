"""Lifting: the arrays that add one factor to the designs of a parent slice.

A new column of s levels is a partition of the parent's runs into s sub-arrays of strength
t − 1. Counting the partitions on the way gives one side of the double count. With a stage of a
prefix, only the partitions within its bound are met.
"""

from math import factorial, prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints
from catalog.enumeration.echelon import System, empty_system, set_up
from catalog.enumeration.lifting.partitions import Partitions, walk_cheapest_first, walk_listed
from catalog.enumeration.lifting.short_vectors import (
    Sphere,
    empty_sphere,
    prepare_decoding,
)
from catalog.enumeration.lifting.sieve import (
    Sieve,
    empty_sieve,
    prepare_scores,
    prepare_symmetries,
)
from catalog.enumeration.prefixes.stages import Stage
from catalog.enumeration.subarrays import (
    GAVE_UP,
    Search,
    empty_search,
    find_subarrays,
)
from catalog.runtime.clock import NEVER, Deadline
from catalog.runtime.compiled import kernel, signed
from catalog.runtime.errors import OutOfReach
from catalog.symmetry.canonical import canonical_forms
from catalog.symmetry.group import group_order
from catalog.symmetry.rows import distinct_rows

# How many generators of a parent's automorphisms the sieve gets.
_GENERATORS = 12
# Cell numbers that one parent's children may fill: 256 MB.
_MAX_CHILD_ENTRIES = 1 << 25
# A call takes no further parent after this many steps, so that a batch ends within seconds.
_BATCH_STEPS = 1 << 29


class Lifted(NamedTuple):
    """What lifting gave for the first `parents` designs of a batch."""

    parents: int
    children: Ints  # candidates × runs, as ascending cells
    arrays: int  # Σ over these parents of orbit size × the counting vectors that extend it
    steps: int
    ends: Ints  # parents: where its children end


def lift(
    target: Slice,
    parents: Ints,
    steps: int,
    enough: int,
    *,
    count_only: bool = False,
    every_child: bool = False,
    deadline: Deadline = NEVER,
    stage: Stage | None = None,
) -> Lifted:
    """Extend designs of `target.parent`, stopping after the parent that brings `enough` children.

    Every design of `target` is a child of some parent. Raises OutOfReach when one parent needs
    more than `steps` steps, and at the deadline. With `every_child`, those that another parent
    would bring are kept. With a `stage`, the parents are those of the stage before it.
    """
    levels, strength, runs = target
    if stage:
        levels = (stage.level_count, *stage.parent_levels)
    count = levels[0]
    forms = canonical_forms(levels[1:], parents, _GENERATORS, deadline)
    search = empty_search(min(runs, prod(levels[1:])), steps, deadline.alarm)
    room = len(search.found)
    partitions = Partitions(
        np.zeros((count, runs), dtype=np.int16),
        np.zeros(count, dtype=np.int64),
        np.zeros(count + 1, dtype=np.int64),
        np.empty(2 * room, dtype=np.uint32),
        np.empty(room, dtype=np.uint64),
        np.zeros(runs, dtype=np.int64),
        np.empty((0 if count_only else _MAX_CHILD_ENTRIES // runs, runs), dtype=np.int64),
        np.zeros(1, dtype=np.int64),
        np.zeros((len(parents), 3), dtype=np.int64),
    )
    sieve = empty_sieve(
        levels, runs, _GENERATORS, 0 if every_child else levels.count(count) - 1, stage
    )
    sphere = None
    if stage:
        table, least, limit = stage.own.table, stage.least_part, stage.own.limit
        sphere = empty_sphere(table, sieve.strides, least, limit, runs, room, max(levels))
    done, used = _lift(
        np.require(parents, np.int64, ["C", "W"]),
        forms.generators,
        forms.generator_counts,
        empty_system(levels[1:], strength - 1, runs),
        search,
        partitions,
        sieve,
        sphere,
        runs // count // prod(levels[len(levels) - strength + 1 :]),
        enough,
    )
    if done == GAVE_UP:
        raise OutOfReach(
            f"{target}: one design has too many ways to gain a factor; no flag raises that limit"
        )
    order, namings = group_order(levels[1:]), factorial(count)
    tallies = zip(forms.automorphism_counts(), partitions.tallies[:done, :2].tolist(), strict=False)
    arrays = sum(order // own * (plain * namings + tied) for own, (plain, tied) in tallies)
    children = partitions.children[: partitions.filled[0]]
    if stage and stage.place:
        # The new factor goes from the front to its place among the ascending levels.
        (new, old), later = np.divmod(children, prod(levels[1:])), prod(levels[1 + stage.place :])
        children = np.sort((old // later * count + new) * later + old % later, axis=1)
    return Lifted(done, children, arrays, used, partitions.tallies[:done, 2])


@kernel
def _lift(
    parents: Ints,
    generators: Ints,
    generator_counts: Ints,
    system: System,
    search: Search,
    state: Partitions,
    sieve: Sieve,
    sphere: Sphere | None,
    most: int,
    enough: int,
) -> tuple[int, int]:
    """Lift `parents` (designs × runs) in turn. Returns how many, or GAVE_UP, and the steps.

    numba compiles it once with a `sphere` and once without, each time with only the steps it needs.
    """
    allowance, used, stride = search.steps_left[0], 0, signed(1)
    for count in system.levels:
        stride *= count
    for index in range(len(parents)):
        if state.filled[0] >= enough or used > min(allowance, _BATCH_STEPS):
            return index, used
        search.steps_left[0] = allowance
        size = distinct_rows(parents[index], system.levels, system.rows, system.weights)
        rank, tally = 0, state.tallies[index]
        if sphere is not None:
            found = prepare_decoding(sphere, system, search, size, len(state.rest))
        else:
            rank = set_up(system, size)
            found = find_subarrays(system, search, size, rank, sieve.members.shape[1], most)
        finished = found != GAVE_UP
        if found > 0:
            at = 0
            for run in range(size):
                state.cells[run], state.rest[0, run] = parents[index, at], system.weights[run]
                at += system.weights[run]
            state.ends[1] = found
            prepare_scores(sieve, system, size)
            own = generators[index, : generator_counts[index]]
            symmetries = prepare_symmetries(sieve, system, size, own)
            if sphere is not None:
                finished = walk_cheapest_first(
                    system, search, state, sieve, sphere, size, symmetries, stride, tally
                )
            else:
                finished = walk_listed(search, state, sieve, size, symmetries, stride, tally)
        if not finished:
            return GAVE_UP, used
        tally[2] = state.filled[0]
        used += allowance - search.steps_left[0] + size * size * rank // 4
    return len(parents), used
