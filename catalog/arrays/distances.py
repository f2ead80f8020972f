"""How pairs of runs agree, and the sum of their polynomials, in exact integers.

With y = z/(1 − z), a pair's polynomial is (1 − z)^m times Π (1 + sy) over the factors on which
it agrees. That product has no negative coefficient, so it is held as one whole number, its
value at a large power of two (Kronecker substitution).
"""

from collections.abc import Iterator
from math import prod

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import level_classes
from catalog.arrays.types import Ints, Levels
from catalog.runtime.errors import OutOfReach

# A block's working arrays then stay in the processor's cache.
_PAIRS_AT_ONCE = 1 << 15
_PAIRS_SORTED_AT_ONCE = 1 << 18
_MAX_TALLIED_PATTERNS = 1 << 23
# Patterns × factors², with 100 factors at least: some twenty seconds with long numbers.
MAX_PATTERN_WORK = 20_000_000_000

Classes = list[tuple[int, int]]


def agreement_patterns(levels: Levels) -> int:
    """The ways in which two runs can agree: on how many factors of each level count."""
    return prod(factors + 1 for _, factors in level_classes(levels))


def pair_totals(first: Array, second: Array) -> list[int]:
    """The pair polynomial's coefficients, summed over a run of `first` and a run of `second`."""
    classes, factors = level_classes(first.levels), first.factors
    width = (first.runs * second.runs * prod(s + 1 for s in first.levels)).bit_length() // 8 + 1
    powers = [
        np.multiply.accumulate(np.array([1] + [1 + (s << 8 * width)] * k, dtype=object))
        for s, k in classes
    ]
    lots, work = [], 0
    for patterns, pairs in _patterns(first, second, classes):
        lots.append((patterns, pairs))
        work += len(pairs) * max(factors, 100) ** 2
        if work > MAX_PATTERN_WORK and len(lots) > 1:
            raise OutOfReach(
                f"with {len(classes)} different level counts among {factors} factors, "
                f"{first.runs:,} runs are past the limit for an exact GWLP"
            )
    packed = sum(_packed_sum(*lot, powers) for lot in lots)
    digits = packed.to_bytes(width * (factors + 1), "little")
    # Horner's rule on Σ B_j·z^j·(1 − z)^(m − j).
    totals = np.zeros(factors + 1, dtype=object)
    for order in range(factors + 1):
        totals[1:] = totals[1:] - totals[:-1]
        totals[order] += int.from_bytes(digits[order * width : (order + 1) * width], "little")
    return list(totals)


def _packed_sum(patterns: Ints, pairs: Ints, powers: list[Ints]) -> int:
    """Σ pairs × Π (1 + sy)^agreements, for different patterns (× classes) in ascending order.

    The last class is multiplied out first, and patterns that are then alike are merged.
    """
    values = pairs.astype(object)
    first_change = np.append(-1, (patterns[1:] != patterns[:-1]).argmax(axis=1))
    kept = np.arange(len(patterns))
    for place in reversed(range(len(powers))):
        agreeing = patterns[kept, place]
        some = np.flatnonzero(agreeing)
        values[some] *= powers[place][agreeing[some]]
        starts = np.flatnonzero(first_change[kept] < place)
        if len(starts) < len(kept):
            values, kept = np.add.reduceat(values, starts), kept[starts]
    return int(values[0])


def _patterns(first: Array, second: Array, classes: Classes) -> Iterator[tuple[Ints, Ints]]:
    """Patterns of agreement, ascending, with their numbers of pairs; in lots if they are many."""
    shape = [factors + 1 for _, factors in classes]
    if prod(shape) <= min(_MAX_TALLIED_PATTERNS, 4096 + first.runs * second.runs):
        tally = np.zeros(prod(shape), dtype=np.int64)
        for weight, (index, *others) in _agreements(first, second, classes, _PAIRS_AT_ONCE):
            for base, agreeing in zip(shape[1:], others, strict=True):
                index = index * np.int32(base) + agreeing
            np.add.at(tally, index, weight)
        seen = np.flatnonzero(tally)
        yield np.column_stack(np.unravel_index(seen, shape)), tally[seen]
        return
    for weight, agreements in _agreements(first, second, classes, _PAIRS_SORTED_AT_ONCE):
        words, room = [], 0
        for base, agreeing in zip(shape, agreements, strict=True):
            if room < base:
                words.append(np.zeros(len(agreeing), dtype=np.int64))
                room = 1 << 62
            words[-1], room = words[-1] * base + agreeing, room // base
        order = np.lexsort(words[::-1]) if words[1:] else words[0].argsort()
        changes = np.any([np.diff(word[order], prepend=-1) for word in words], axis=0)
        starts = np.flatnonzero(changes)
        patterns = np.column_stack([agreeing[order[starts]] for agreeing in agreements])
        yield patterns, weight * np.diff(starts, append=len(order))


def _agreements(
    first: Array, second: Array, classes: Classes, at_once: int
) -> Iterator[tuple[int, list[Ints]]]:
    """Blocks of pairs: how often each counts, and its agreements for each level count."""
    left = [_bit_planes(first, count) for count, _ in classes]
    right = left if first is second else [_bit_planes(second, count) for count, _ in classes]
    for weight, rows, columns in _blocks(first.runs, second.runs, first is second, at_once):
        agreements = []
        for (_, factors), ours, theirs in zip(classes, left, right, strict=True):
            shape = (len(ours[0, 0, rows]), len(theirs[0, 0, columns]))
            agreeing = np.full(shape, factors, dtype=np.uint16)
            for own, other in zip(ours, theirs, strict=True):
                differing = own[0, rows, None] ^ other[0, columns]
                for plane in range(1, len(own)):
                    differing |= own[plane, rows, None] ^ other[plane, columns]
                agreeing -= np.bitwise_count(differing)
            agreements.append(agreeing.ravel())
        yield weight, agreements


def _blocks(
    rows: int, columns: int, symmetric: bool, at_once: int
) -> Iterator[tuple[int, slice, slice]]:
    """Rectangles of the table of pairs that together cover it, each with how often it counts.

    If the table is `symmetric`, a rectangle above the diagonal counts twice, for its mirror image.
    """
    side = int(at_once**0.5)
    weight = 2 if symmetric else 1
    if symmetric:
        for start in range(0, rows, side):
            yield 1, slice(start, start + side), slice(start, start + side)
    for band in range(0, rows, side):
        first = band + side if symmetric else 0
        # numpy is fastest on long rows.
        height = max(1, at_once // max(columns - first, 1))
        for start in range(band, min(band + side, rows) if first < columns else 0, height):
            yield weight, slice(start, min(start + height, band + side)), slice(first, None)


def _bit_planes(array: Array, count: int) -> Ints:
    """Words × planes × runs: plane b holds bit b of each factor with `count` levels."""
    entries = array.rows[:, np.equal(array.levels, count)].astype(np.uint8)
    shifts = np.arange((count - 1).bit_length(), dtype=np.uint8)
    bits = np.packbits(entries >> shifts[:, None, None] & 1, axis=2)
    size = min(8, 1 << (bits.shape[2] - 1).bit_length())
    words = np.zeros((*bits.shape[:2], -(-bits.shape[2] // size) * size), dtype=np.uint8)
    words[:, :, : bits.shape[2]] = bits
    return np.ascontiguousarray(words.view(f"u{size}").transpose(2, 0, 1))
