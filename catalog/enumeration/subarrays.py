"""Every sub-array of a given size and strength: the search behind lifting and decomposition.

The free counts of the echelon form, and some pivot counts, are the *unknowns*. A random
combination of those pivots' equations is one equation in the unknowns, solved by meeting in
the middle: one half's sums are hashed, and the other half's looked up. Each match is then
put through all the equations, so chance agreements cost time but never an error.
"""

from typing import NamedTuple

import numpy as np

from catalog.arrays.types import Ints
from catalog.enumeration.echelon import PRIME, System, inverse, residue
from catalog.runtime.compiled import mix, signed, step, unsigned

HALF_LIMIT = 1 << 18
MAX_ENTRIES = 1 << 27
# Rows of `Search.unknowns`.
RUN, TOP, FACTOR, SHIFT = 0, 1, 2, 3
# What `find_subarrays` returns when the steps, the time or the room for results are used up.
GAVE_UP = -1


class Search(NamedTuple):
    """Room for one search. Pages of memory that a search does not reach are never touched."""

    unknowns: Ints  # 4 × runs
    sums: Ints  # 2 × HALF_LIMIT: each half's values of the combined equation
    codes: Ints  # 2 × HALF_LIMIT: the counts that give them, in bit fields
    heads: Ints  # 4·HALF_LIMIT: hash buckets of the first half
    links: Ints  # HALF_LIMIT
    values: Ints  # runs: the unknowns' counts
    targets: Ints  # runs: the right side of each equation
    found: Ints  # room × runs: a count for each distinct run
    steps_left: Ints  # 1
    alarm: Ints  # 1: see `Deadline.alarm`
    breadth: float  # free counts past this many combinations stay 0, and the search is partial


def empty_search(runs: int, steps: int, alarm: Ints, breadth: float = np.inf) -> Search:
    """Room for arrays of up to `runs` distinct runs."""
    return Search(
        np.zeros((4, runs), dtype=np.int64),
        np.empty((2, HALF_LIMIT), dtype=np.uint32),
        np.empty((2, HALF_LIMIT), dtype=np.int64),
        np.empty(4 * HALF_LIMIT, dtype=np.int32),
        np.empty(HALF_LIMIT, dtype=np.int32),
        np.zeros(runs, dtype=np.int64),
        np.zeros(runs, dtype=np.int64),
        np.empty((MAX_ENTRIES // max(runs, 16), runs), dtype=np.int16),
        np.array([steps], dtype=np.int64),
        alarm,
        float(breadth),
    )


@step
def _choose_unknowns(
    system: System, search: Search, size: int, rank: int, most: int
) -> tuple[int, int, float]:
    """Fill `unknowns`. Returns their number, the combined right side, and their combinations."""
    unknowns, free = search.unknowns, size - rank
    combinations = 1.0
    for at in range(free):
        unknowns[RUN, at] = system.order[rank + at]
        unknowns[TOP, at] = min(system.weights[unknowns[RUN, at]], most)
        if combinations > search.breadth:
            unknowns[TOP, at] = 0
        unknowns[FACTOR, at] = 0
        combinations *= unknowns[TOP, at] + 1
    # A pivot lengthens the halves but thins the matches; this balances the two.
    enough, count, target = combinations**1.5 / 4, free, 0
    while count < size and combinations < enough:
        row = count - free
        factor = signed(mix(row) >> unsigned(34))
        unknowns[RUN, count] = system.order[row]
        unknowns[TOP, count] = min(system.weights[system.order[row]], most)
        unknowns[FACTOR, count] = factor
        for at in range(free):
            unknowns[FACTOR, at] = residue(unknowns[FACTOR, at] + factor * system.matrix[row, at])
        target = residue(target + factor * search.targets[row])
        combinations *= unknowns[TOP, count] + 1
        count += 1
    return count, target, combinations


@step
def _list_half(search: Search, half: int, start: int, stop: int, goal: float) -> tuple[int, int]:
    """List the sums of unknowns from `start` on, until there are `goal` of them.

    Returns the first unknown left out, and the length of the list.
    """
    sums, codes, unknowns = search.sums[half], search.codes[half], search.unknowns
    sums[0] = codes[0] = 0
    length, shift = 1, 0
    while start < stop and length < goal and length * (unknowns[TOP, start] + 1) <= HALF_LIMIT:
        factor, top = unknowns[FACTOR, start], unknowns[TOP, start]
        unknowns[SHIFT, start] = shift
        for value in range(top):
            old, new = value * length, (value + 1) * length
            old_sums, new_sums = sums[old:new], sums[new:]
            old_codes, new_codes = codes[old:new], codes[new:]
            for at in range(length):
                total = old_sums[at] + factor
                new_sums[at] = total - PRIME if total >= PRIME else total
                new_codes[at] = old_codes[at] + (1 << shift)
        length *= top + 1
        while top:
            top >>= 1
            shift += 1
        start += 1
    return start, length


@step
def _unpack(search: Search, code: int, start: int, stop: int) -> None:
    for at in range(stop - 1, start - 1, -1):
        shift = search.unknowns[SHIFT, unsigned(at)]
        search.values[unsigned(at)] = code >> shift
        code &= (1 << shift) - 1


@step
def _complete(system: System, search: Search, size: int, rank: int, count: int, out: Ints) -> bool:
    """Whether the free counts in `values` give every pivot a count that the array allows."""
    values, free = search.values, size - rank
    # Equations that took no part in the match go first, since they fail soonest.
    for turn in range(rank):
        row = count - free + turn
        row = unsigned(row - rank if row >= rank else row)
        total = 0
        for at in range(free):
            total += system.matrix[row, at] * values[at]
        value = search.targets[row] - residue(total)
        if value < 0:
            value += PRIME
        if value > system.weights[system.order[row]]:
            return False
        if free + signed(row) < count and value != values[free + signed(row)]:
            return False
        out[unsigned(system.order[row])] = value
    for at in range(free):
        out[unsigned(search.unknowns[RUN, at])] = values[at]
    return True


@step
def find_subarrays(
    system: System, search: Search, size: int, rank: int, runs: int, most: int
) -> int:
    """Write to `found` the sub-arrays of `runs` runs, and return their number or GAVE_UP.

    `system` is set up for `size` distinct runs. No count of such a sub-array passes `most`.
    """
    whole = 0
    for run in range(size):
        whole += system.weights[run]
    share = residue(runs * inverse(signed(whole)))
    for row in range(rank):
        search.targets[row] = residue(share * system.sides[row])
    count, target, combinations = _choose_unknowns(system, search, size, rank, most)
    zero = signed(0)
    middle, hashed = _list_half(search, zero, zero, count, combinations**0.5 / 1.5)
    outer, probing = _list_half(search, zero + 1, middle, count, combinations)
    if combinations / hashed > search.steps_left[0]:
        return GAVE_UP
    search.steps_left[0] -= signed(combinations / hashed) + hashed

    buckets = 4
    while buckets < 4 * hashed:
        buckets *= 2
    heads, links, sums, mask = search.heads, search.links, search.sums, unsigned(buckets - 1)
    for bucket in range(buckets):
        heads[bucket] = -1
    for at in range(hashed):
        links[at] = heads[sums[0, at] & mask]
        heads[sums[0, at] & mask] = at

    found = 0
    for at in range(outer, count):
        search.values[at] = 0
    while True:
        for probe in range(probing):
            if search.alarm[0]:
                return GAVE_UP
            wanted = target - sums[1, probe]
            if wanted < 0:
                wanted += PRIME
            match = heads[unsigned(wanted) & mask]
            while match >= 0:
                if sums[0, match] == wanted:
                    search.steps_left[0] -= 16
                    if found == len(search.found) or search.steps_left[0] < 0:
                        return GAVE_UP
                    _unpack(search, search.codes[0, match], zero, middle)
                    _unpack(search, search.codes[1, probe], middle, outer)
                    found += _complete(system, search, size, rank, count, search.found[found])
                match = links[match]
        # Unknowns that fit neither list turn like an odometer.
        at = outer
        while at < count and search.values[at] == search.unknowns[TOP, at]:
            target = residue(target + search.values[at] * search.unknowns[FACTOR, at])
            search.values[at] = 0
            at += 1
        if at == count:
            return found
        search.values[at] += 1
        target = residue(target + PRIME - search.unknowns[FACTOR, at])


@step
def compare_counts(first: Ints, second: Ints, size: int) -> int:
    """The lexicographic order of two sub-arrays: negative, zero or positive."""
    for run in range(size):
        if first[run] != second[run]:
            return signed(first[run]) - signed(second[run])
    return 0
