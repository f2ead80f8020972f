"""Lifting: the arrays that add one factor to the designs of a parent slice.

A new column of s levels is a partition of the parent's runs into s sub-arrays of strength
t − 1. Parts are chosen in lexicographically descending order, so each partition is met once.
Counting them on the way gives one side of the double count.
"""

from math import factorial, prod
from typing import Any, NamedTuple

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints
from catalog.clock import NEVER, Deadline
from catalog.compiled import kernel, signed, step, unsigned
from catalog.enumeration.equations import System, empty_system, set_up
from catalog.enumeration.sieve import (
    Sieve,
    empty_sieve,
    leads_its_orbit,
    prepare_scores,
    prepare_symmetries,
    scores_highest,
)
from catalog.enumeration.subarrays import (
    GAVE_UP,
    Search,
    compare_counts,
    empty_search,
    find_subarrays,
)
from catalog.errors import OutOfReach
from catalog.symmetry.canonical import canonical_forms
from catalog.symmetry.group import group_order
from catalog.symmetry.rows import distinct_rows

_GENERATORS = 12
# Cell numbers that one parent's children may fill: 256 MB.
_MAX_CHILD_ENTRIES = 1 << 25
# A call takes no further parent after this many steps, so that a batch ends within seconds.
_BATCH_STEPS = 1 << 29


class Lifted(NamedTuple):
    """The outcome for the first `parents` designs of a batch."""

    parents: int
    children: Ints  # candidates × runs, as ascending cells
    arrays: int  # Σ over these parents of orbit size × the counting vectors that extend it
    steps: int


class Partitions(NamedTuple):
    """The state of the walk over one parent's partitions, and what it has produced."""

    rest: Ints  # level count × runs: the runs not yet given a level, at each depth
    chosen: Ints  # level count: places in `lists`
    ends: Ints  # level count + 1: where each depth's list of fitting sub-arrays ends
    lists: Ints  # sub-array numbers
    supports: Ints  # room: a sub-array's distinct runs as bits, folded to 64
    cells: Ints  # runs: the parent's distinct cells
    children: Ints  # room × runs; no room when only counting
    filled: Ints  # 1
    tallies: Ints  # parents × 2: partitions into different parts; vectors from the others


def lift(
    target: Slice,
    parents: Ints,
    steps: int,
    enough: int,
    count_only: bool = False,
    every_child: bool = False,
    deadline: Deadline = NEVER,
) -> Lifted:
    """Extend designs of `target.parent`, stopping after the parent that brings `enough` children.

    Every design of `target` is a child of some parent. Raises OutOfReach when one parent needs
    more than `steps` steps, and at the deadline. With `every_child`, those that another parent
    would bring are kept.
    """
    levels, strength, runs = target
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
        np.zeros((len(parents), 2), dtype=np.int64),
    )
    done, used = _lift(
        np.require(parents, np.int64, ["C", "W"]),
        forms.generators,
        forms.generator_counts,
        empty_system(levels[1:], strength - 1, runs),
        search,
        partitions,
        empty_sieve(levels, runs, _GENERATORS, 0 if every_child else levels.count(count) - 1),
        runs // count // prod(levels[len(levels) - strength + 1 :]),
        enough,
    )
    if done == GAVE_UP:
        raise OutOfReach(
            f"{target}: one design has too many ways to gain a factor; no flag raises that limit"
        )
    order, namings = group_order(levels[1:]), factorial(count)
    tallies = zip(forms.automorphism_counts(), partitions.tallies[:done].tolist(), strict=False)
    arrays = sum(order // own * (plain * namings + tied) for own, (plain, tied) in tallies)
    return Lifted(done, partitions.children[: partitions.filled[0]], arrays, used)


@step
def _support(counts: Ints, size: int) -> Any:
    bits = unsigned(0)
    for run in range(size):
        bits |= unsigned(counts[run] > 0) << unsigned(run & 63)
    return bits


@step
def _list_fitting(search: Search, state: Partitions, size: int, depth: int, last: Ints) -> bool:
    """List for `depth` the sub-arrays that fit its rest and follow `last`; False if no room."""
    start, end = state.ends[depth - 1], state.ends[depth]
    if 2 * end - start > len(state.lists):
        return False
    search.steps_left[0] -= (end - start) // 4
    rest, filled = state.rest[depth], end
    outside = ~_support(rest, size)
    for number in state.lists[start:end]:
        if state.supports[number] & outside:
            continue
        search.steps_left[0] -= 4
        counts, fits = search.found[number], True
        for run in range(size):
            fits &= counts[run] <= rest[run]
        if fits and compare_counts(counts, last, size) <= 0:
            state.lists[filled] = number
            filled += 1
    state.ends[depth + 1] = filled
    return True


@step
def _tally(state: Partitions, last_tied: bool, tally: Ints) -> bool:
    """Count the distinct ways to name the partition's parts; False if that overflows."""
    count, namings, equal, tied = len(state.rest), 1.0, 1, False
    for depth in range(1, count):
        same = last_tied
        if depth < count - 1:
            same = state.lists[state.chosen[depth]] == state.lists[state.chosen[depth - 1]]
        equal = equal + 1 if same else 1
        tied |= same
        namings = namings * (depth + 1) / equal
    if tied:
        tally[1] += signed(namings)
    else:
        tally[0] += 1
    return not tied or tally[1] + namings * count < 2.0**53


@step
def _offer(
    search: Search, state: Partitions, sieve: Sieve, size: int, symmetries: int, stride: int
) -> bool:
    """Add the partition's child if it passes the sieve; False if there is no room."""
    count, per_level = sieve.members.shape
    for level in range(count):
        counts = state.rest[level]
        if level < count - 1:
            counts = search.found[state.lists[state.chosen[level]]]
        members, filled = sieve.members[level], 0
        for run in range(size):
            # Counts of 0 and 1, nearly all of them, take no branch.
            if filled < per_level:
                members[filled] = run
            for copy in range(1, counts[run]):
                members[filled + copy] = run
            filled += counts[run]
    search.steps_left[0] -= count * per_level // 2
    if (symmetries > 1 and not leads_its_orbit(sieve, symmetries)) or not scores_highest(sieve):
        return True
    if state.filled[0] == len(state.children):
        return False
    child = state.children[state.filled[0]]
    for level in range(count):
        for run in range(per_level):
            child[level * per_level + run] = level * stride + state.cells[sieve.members[level, run]]
    state.filled[0] += 1
    return True


@step
def _walk(
    search: Search,
    state: Partitions,
    sieve: Sieve,
    size: int,
    symmetries: int,
    stride: int,
    tally: Ints,
) -> bool:
    """Go through the partitions of `rest[0]` into listed sub-arrays; False on giving up."""
    final, depth = len(state.rest) - 2, signed(0)
    state.chosen[0] = -1
    while depth >= 0:
        rest, first = state.rest[depth], 0
        while rest[first] == 0:
            first += 1
        place = state.chosen[depth] + 1
        while place < state.ends[depth + 1] and not search.found[state.lists[place], first]:
            place += 1
        if place >= state.ends[depth + 1]:
            depth -= 1
            continue
        state.chosen[depth] = place
        part, left = search.found[state.lists[place]], state.rest[depth + 1]
        for run in range(size):
            left[run] = rest[run] - part[run]
        search.steps_left[0] -= 8 + size // 2
        if search.steps_left[0] < 0 or search.alarm[0]:
            return False
        if depth < final:
            depth += 1
            state.chosen[depth] = state.ends[depth] - 1
            if not _list_fitting(search, state, size, depth, part):
                return False
            continue
        # What is left is a sub-array of the same size and strength, so it is the last part.
        order = compare_counts(left, part, size)
        if order > 0:
            continue
        if not _tally(state, order == 0, tally):
            return False
        if len(state.children) and not _offer(search, state, sieve, size, symmetries, stride):
            return False
    return True


@kernel
def _lift(
    parents: Ints,
    generators: Ints,
    generator_counts: Ints,
    system: System,
    search: Search,
    state: Partitions,
    sieve: Sieve,
    most: int,
    enough: int,
) -> tuple[int, int]:
    """Lift `parents` (designs × runs) in turn. Returns how many, or GAVE_UP, and the steps."""
    allowance, used, stride = search.steps_left[0], 0, signed(1)
    for count in system.levels:
        stride *= count
    for index in range(len(parents)):
        if state.filled[0] >= enough or used > min(allowance, _BATCH_STEPS):
            return index, used
        search.steps_left[0] = allowance
        size = distinct_rows(parents[index], system.levels, system.rows, system.weights)
        rank = set_up(system, size)
        found = find_subarrays(system, search, size, rank, sieve.members.shape[1], most)
        finished = found != GAVE_UP
        if found > 0:
            at = 0
            for run in range(size):
                state.cells[run], state.rest[0, run] = parents[index, at], system.weights[run]
                at += system.weights[run]
            state.ends[1] = found
            for number in range(found):
                state.lists[number] = number
                if len(state.rest) > 2:
                    state.supports[number] = _support(search.found[number], size)
            prepare_scores(sieve, system, size)
            own = generators[index, : generator_counts[index]]
            symmetries = prepare_symmetries(sieve, system, size, own)
            finished = _walk(search, state, sieve, size, symmetries, stride, state.tallies[index])
        if not finished:
            return GAVE_UP, used
        used += allowance - search.steps_left[0] + size * size * rank // 4
    return len(parents), used
