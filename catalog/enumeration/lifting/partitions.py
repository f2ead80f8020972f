"""Walks over the partitions of a parent's runs into the levels of a new factor.

Each partition is met once, since its parts are taken in a fixed order: lexicographically
descending from one list of sub-arrays, or else cheapest first, each by a search of its own.
"""

from typing import Any, NamedTuple

from catalog.arrays.types import Ints
from catalog.enumeration.echelon import System
from catalog.enumeration.lifting.short_vectors import Sphere, cost_of, find_next_parts
from catalog.enumeration.lifting.sieve import Sieve, leads_its_orbit, scores_highest
from catalog.enumeration.subarrays import GAVE_UP, Search, compare_counts
from catalog.runtime.compiled import signed, step, unsigned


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
    tallies: Ints  # parents × 3: partitions into different parts; vectors from the others; `filled`


@step
def _support(counts: Ints, size: int) -> Any:
    """The runs with a positive count, as bits folded to 64."""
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
def _tally(search: Search, state: Partitions, size: int, last_tied: bool, tally: Ints) -> bool:
    """Count the distinct ways to name the partition's parts; False if that overflows."""
    count, namings, equal, tied = len(state.rest), 1.0, 1, False
    for depth in range(1, count):
        same = last_tied
        if depth < count - 1:
            part, before = state.lists[state.chosen[depth]], state.lists[state.chosen[depth - 1]]
            same = compare_counts(search.found[part], search.found[before], size) == 0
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
def walk_listed(
    search: Search,
    state: Partitions,
    sieve: Sieve,
    size: int,
    symmetries: int,
    stride: int,
    tally: Ints,
) -> bool:
    """Go through the partitions of `rest[0]` into the sub-arrays of `search.found`.

    It backtracks as in an exact cover: the next part must hold the first run that is left. Each
    partition is counted in `tally` and offered to the sieve. Returns False on giving up.
    """
    final, depth = len(state.rest) - 2, signed(0)
    state.chosen[0] = -1
    for number in range(state.ends[1]):
        state.lists[number] = number
        if final:
            state.supports[number] = _support(search.found[number], size)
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
        if not _tally(search, state, size, order == 0, tally):
            return False
        if len(state.children) and not _offer(search, state, sieve, size, symmetries, stride):
            return False
    return True


@step
def _compare_parts(cost: int, counts: Ints, other_cost: int, other: Ints, size: int) -> int:
    """Negative if the first part comes first: it is cheaper, or else lexicographically greater."""
    return signed(cost - other_cost) if cost != other_cost else compare_counts(other, counts, size)


@step
def walk_cheapest_first(
    system: System,
    search: Search,
    state: Partitions,
    sieve: Sieve,
    sphere: Sphere,
    size: int,
    symmetries: int,
    stride: int,
    tally: Ints,
) -> bool:
    """Go through the partitions of `rest[0]` within the bound; False on giving up.

    The cheapest of s parts has at most 1/s of the cost. In many dimensions, that leaves far fewer
    sub-arrays than one list for all parts would hold.
    """
    count, depth, found, costs = len(state.rest), signed(0), search.found, sphere.costs
    is_new = True
    while depth >= 0:
        if is_new:
            end = find_next_parts(
                sphere, system, search, size, count, depth, state.rest[depth], state.ends[depth]
            )
            if end == GAVE_UP:
                return False
            state.ends[depth + 1], state.chosen[depth], is_new = end, state.ends[depth] - 1, False
        state.chosen[depth] += 1
        place = state.chosen[depth]
        if place == state.ends[depth + 1]:
            depth -= 1
            continue
        state.lists[place] = place
        part, left = found[place], state.rest[depth + 1]
        for run in range(size):
            left[run] = state.rest[depth, run] - part[run]
        search.steps_left[0] -= 8 + size // 2
        order = signed(-1)
        if depth == count - 2:
            # The search gave only one of the last two parts, and not always the earlier one.
            left_cost = costs[place]
            if depth:
                search.steps_left[0] -= size * size // 8
                costs[place] = cost_of(sphere, size, count, part, system.weights)
                left_cost = cost_of(sphere, size, count, left, system.weights)
            order = _compare_parts(costs[place], part, left_cost, left, size)
            if order > 0:
                costs[place] = left_cost
                for run in range(size):
                    part[run], left[run] = left[run], part[run]
        before = state.chosen[max(depth - 1, 0)]
        if _compare_parts(costs[before], found[before], costs[place], part, size) > 0:
            continue
        if depth < count - 2:
            sphere.spent[depth + 1] = sphere.spent[depth] + costs[place]
            depth, is_new = depth + 1, True
        elif not _tally(search, state, size, order == 0, tally) or (
            len(state.children) and not _offer(search, state, sieve, size, symmetries, stride)
        ):
            return False
    return True
