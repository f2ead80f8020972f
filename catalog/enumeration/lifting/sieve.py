"""Two cheap tests that spare most of lifting's candidates a canonical form.

A child is kept only if no old column of the same level count scores above the new one. Some
column of every design scores highest, and its parent is in the parent slice. A child is also
dropped when an automorphism of the parent maps it to one with a greater hash: the greatest of
each orbit stays. Neither test has any say in labels.

Under a bound, the column whose removal leaves the least estimate scores highest, since that parent
is sure to be within the bound.
"""

from typing import NamedTuple

import numpy as np

from catalog.arrays.types import Ints, Levels
from catalog.enumeration.echelon import System
from catalog.enumeration.prefixes.stages import Stage
from catalog.runtime.compiled import mix, signed, step, unsigned

MAX_SYMMETRIES = 128
# Three signed sums share a 64-bit word, unless they have to hold a bound's measure too.
_HASH_BITS, _WORD_BITS = 21, 63


class Sieve(NamedTuple):
    """Tables for one parent. A column's score sums a hash of the agreement count over the
    pairs of runs that agree in it; *rivals* are the old columns that compete with the new."""

    rivals: int
    first_rival: int
    lane_bits: int
    strides: Ints  # the parent's factors, and then the new one: what an agreement adds
    hashes: Ints  # for each sum of those
    base: Ints  # words: rivals' lead over a new column in which no two runs agree
    gains: Ints  # words × runs × runs: what a pair that does agree adds to that lead
    members: Ints  # level count × runs a level: the parent's distinct run for each new run
    moves: Ints  # generators × runs: automorphisms, on distinct runs
    tags: Ints  # MAX_SYMMETRIES × runs: random tags of distinct runs, moved by automorphisms
    tag_keys: Ints  # MAX_SYMMETRIES
    names: Ints  # symbols: scratch


def empty_sieve(
    levels: Levels, runs: int, generators: int, rivals: int, stage: Stage | None
) -> Sieve:
    """Room to lift to `levels`, whose first factor is the new one."""
    strides = np.array([*levels[1:], levels[0]])
    if stage:
        strides = np.append(np.delete(stage.strides, stage.place), stage.strides[stage.place])
    spread, lane_bits = max(2, (1 << _HASH_BITS) // (runs * runs)), _HASH_BITS
    # Any scrambled numbers would do. These are from Park and Miller's generator.
    hashes = np.array([pow(48271, a + 7, (1 << 31) - 1) % spread for a in range(strides.sum() + 1)])
    if stage:
        removed = np.maximum(stage.parent.table - np.roll(stage.parent.table, strides[-1]), 0)
        # Hashes break the ties, if there is room for them below the measure.
        has_room = int(removed.max()) * runs * runs < 1 << (_WORD_BITS - 3 - _HASH_BITS)
        hashes = (removed << _HASH_BITS + 1) + hashes if has_room else removed
        lane_bits = _WORD_BITS
    words = -(-rivals // (_WORD_BITS // lane_bits))
    return Sieve(
        rivals,
        stage.place if stage else 0,
        lane_bits,
        strides,
        hashes,
        np.zeros(words, dtype=np.int64),
        np.zeros((words, runs, runs), dtype=np.int64),
        np.zeros((levels[0], runs // levels[0]), dtype=np.uint16),
        np.zeros((generators, runs), dtype=np.uint16),
        np.zeros((MAX_SYMMETRIES, runs), dtype=np.uint64),
        np.zeros(MAX_SYMMETRIES, dtype=np.uint64),
        np.zeros(sum(levels), dtype=np.int64),
    )


@step
def prepare_scores(sieve: Sieve, system: System, size: int) -> None:
    """Fill `base` and `gains` for the parent in `system`."""
    rows, weights, per_word = system.rows, system.weights, _WORD_BITS // sieve.lane_bits
    for word in range(len(sieve.base)):
        sieve.base[word] = 0
    for run in range(size):
        for other in range(run + 1):
            agreement = 0
            for factor in range(len(system.levels)):
                stride = sieve.strides[factor]
                if rows[run, factor] == rows[other, factor]:
                    agreement += stride
            apart, together = sieve.hashes[agreement], sieve.hashes[agreement + sieve.strides[-1]]
            pairs = weights[run] * weights[other]
            if run == other:
                pairs = (pairs - weights[run]) // 2
            for word in range(len(sieve.base)):
                agreeing = lanes = 0
                for lane in range(min(per_word, sieve.rivals - per_word * word)):
                    rival = sieve.first_rival + per_word * word + lane
                    unit = 1 << (_HASH_BITS * lane)
                    if rows[run, rival] == rows[other, rival]:
                        agreeing += unit
                    lanes += unit
                sieve.base[word] += pairs * apart * agreeing
                sieve.gains[word, run, other] = (together - apart) * agreeing - together * lanes


@step
def scores_highest(sieve: Sieve) -> bool:
    """Whether the new column, given by `members`, scores at least as high as every rival."""
    members, half = sieve.members, 1 << (_HASH_BITS - 1)
    for word in range(len(sieve.base)):
        lead = sieve.base[word]
        for level in range(len(members)):
            for run in range(1, members.shape[1]):
                gains = sieve.gains[word, members[level, run]]
                for other in range(run):
                    lead += gains[members[level, other]]
        if sieve.lane_bits == _WORD_BITS:
            if lead > 0:
                return False
            continue
        for _ in range(_WORD_BITS // _HASH_BITS):
            lane = ((lead + half) & (2 * half - 1)) - half
            if lane > 0:
                return False
            lead = (lead - lane) >> _HASH_BITS
    return True


@step
def _move_runs(sieve: Sieve, system: System, size: int, generator: Ints, move: Ints) -> None:
    """Turn a permutation of symbols into one of distinct runs, by way of cell numbers."""
    symbol, stride = len(generator), 1
    for factor in range(len(system.levels) - 1, -1, -1):
        symbol -= system.levels[factor]
        for level in range(system.levels[factor]):
            sieve.names[symbol + level] = level * stride
        stride *= system.levels[factor]
    for turn in range(2):
        for run in range(size):
            cell, first = 0, 0
            for factor in range(len(system.levels)):
                symbol = first + system.rows[run, factor]
                cell += sieve.names[signed(generator[symbol]) if turn else symbol]
                first += system.levels[factor]
            if turn == 0:
                system.scratch[run] = cell
            else:
                image = 0
                for other in range(size):
                    if system.scratch[other] < cell:
                        image += 1
                move[run] = image


@step
def prepare_symmetries(sieve: Sieve, system: System, size: int, generators: Ints) -> int:
    """Fill `tags` with some products of the parent's `generators`, and return their number."""
    tags, keys = sieve.tags, sieve.tag_keys
    for index in range(len(generators)):
        _move_runs(sieve, system, size, generators[index], sieve.moves[index])
    keys[0] = 0
    for run in range(size):
        tags[0, run] = mix(run)
        keys[0] = mix(keys[0] + tags[0, run])
    count, done = 1, 0
    while done < count:
        for index in range(len(generators)):
            if count == MAX_SYMMETRIES:
                return count
            key = unsigned(0)
            for run in range(size):
                tags[count, run] = tags[done, sieve.moves[index, run]]
                key = mix(key + tags[count, run])
            known = False
            for earlier in range(count):
                known |= keys[earlier] == key
            keys[count] = key
            if not known:
                count += 1
        done += 1
    return count


@step
def leads_its_orbit(sieve: Sieve, symmetries: int) -> bool:
    """Whether none of the listed symmetries maps the column in `members` to a greater hash."""
    members, own = sieve.members, unsigned(0)
    for index in range(symmetries):
        key = unsigned(0)
        for level in range(len(members)):
            total = unsigned(0)
            for run in range(members.shape[1]):
                total += sieve.tags[index, members[level, run]]
            key += mix(total)
        if index == 0:
            own = key
        elif key > own:
            return False
    return True
