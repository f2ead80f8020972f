"""The kernel of `regular`: the neighbours of many regular fractions, one factor more or less.

A fraction's *syndrome vector* holds, for each point v of GF(p)^k, the sum of z^length over the
combinations of its columns that give v. A new column v brings the words of entry v. The vector is
kept twice: in floats with a small z, for ranking; and modulo 2^64 with a random z, where its entries
at the columns make a hash that isomorphic fractions share.
"""

from typing import Any, NamedTuple

from catalog.arrays.types import Floats, Ints
from catalog.runtime.compiled import kernel, mix, signed, step, unsigned

_HASH_BASE = 0x2545F4914F6CDD1E


class Space(NamedTuple):
    """GF(p)^k, with a vector as the number that has its entries as digits."""

    prime: int
    split: int  # p^(k // 2): sums are looked up for the digits below it and above it
    low: Ints  # vectors: the number modulo `split`
    high: Ints  # vectors: the rest
    sums: Ints  # of two such halves
    points: Ints  # the vectors whose first nonzero digit is 1
    z: float


class Stack(NamedTuple):
    """The syndrome vectors of the first columns of one fraction."""

    weights: Floats  # (factors + 1) × vectors
    hashes: Ints  # likewise
    costs: Floats  # factors + 1: the sum of z^length over the words, over p − 1
    alarm: Ints  # 1: see `Deadline.alarm`


class Moves(NamedTuple):
    costs: Floats  # room
    hashes: Ints  # room
    fractions: Ints  # room
    choices: Ints  # room: the point to add, or the place of the column to drop
    seen: Ints  # a power of two: some hashes met so far


@step
def _plus(space: Space, first: Any, second: Any) -> Any:
    if space.prime == 2:
        return unsigned(first) ^ unsigned(second)
    low = space.sums[space.low[first], space.low[second]]
    return unsigned(low + space.split * space.sums[space.high[first], space.high[second]])


@step
def _push(space: Space, stack: Stack, depth: int, column: Any) -> None:
    weights, hashes, z = stack.weights[depth], stack.hashes[depth], space.z
    new_weights, new_hashes = stack.weights[depth + 1], stack.hashes[depth + 1]
    stack.costs[depth + 1] = stack.costs[depth] + z * weights[column]
    if space.prime == 2:
        for vector in range(len(weights)):
            other = unsigned(vector) ^ unsigned(column)
            new_weights[vector] = weights[vector] + z * weights[other]
            new_hashes[vector] = hashes[vector] + unsigned(_HASH_BASE) * hashes[other]
        return
    for vector in range(len(weights)):
        other, weight, total = unsigned(vector), 0.0, unsigned(0)
        for _ in range(space.prime - 1):
            other = _plus(space, other, unsigned(column))
            weight += weights[other]
            total += hashes[other]
        new_weights[vector] = weights[vector] + z * weight
        new_hashes[vector] = hashes[vector] + unsigned(_HASH_BASE) * total


@step
def _hash_after(space: Space, hashes: Ints, columns: Ints, moved: Any, adding: bool) -> Any:
    """The hash of the fraction with the column `moved` added or dropped."""
    base, result = unsigned(_HASH_BASE), unsigned(0)
    # Dropping multiplies by the inverse, up to a constant that all fractions share.
    own = unsigned(1) + base * unsigned(0 if adding else space.prime - 2)
    factor = base if adding else unsigned(0) - base
    for at in range(len(columns) + 1):
        column = unsigned(columns[at]) if at < len(columns) else unsigned(moved)
        other, total = column, unsigned(0)
        for _ in range(space.prime - 1):
            other = _plus(space, other, unsigned(moved))
            total += hashes[other]
        value = mix(own * hashes[column] + factor * total)
        result += value if adding or at < len(columns) else unsigned(0) - value
    return result


@kernel
def neighbours(
    space: Space, stack: Stack, fractions: Ints, adding: bool, limit: float, moves: Moves
) -> tuple[int, int, int]:
    """List the moves that cost at most `limit`, for `fractions` (× columns) in ascending order.

    Stops when `moves` may not hold another fraction's. Returns the numbers of fractions done, of
    moves listed, and of operations.
    """
    size, filled, work = fractions.shape[1], 0, 0
    weights, hashes, z, mask = stack.weights[size], stack.hashes[size], space.z, len(moves.seen) - 1
    choices = len(space.points) if adding else size
    for index in range(len(fractions)):
        if filled + choices > len(moves.costs) or stack.alarm[0]:
            return index, filled, work
        columns, shared = fractions[index], 0
        while index and shared < size and columns[shared] == fractions[index - 1, shared]:
            shared += 1
        for depth in range(shared, size):
            _push(space, stack, depth, unsigned(columns[depth]))
        work += (size - shared) * len(weights) * (space.prime - 1) + choices
        for choice in range(choices):
            moved = unsigned(space.points[choice] if adding else columns[choice])
            change = z * weights[moved]
            if not adding:
                change = (z * z * weights[0] - change) / ((1 - z) * (1 + (space.prime - 1) * z))
            if stack.costs[size] + change > limit:
                continue
            work += 2 * size * (space.prime - 1)
            own = _hash_after(space, hashes, columns, moved, adding)
            if moves.seen[own & unsigned(mask)] != own:
                moves.seen[own & unsigned(mask)] = moves.hashes[filled] = own
                moves.costs[filled] = stack.costs[size] + change
                moves.fractions[filled] = index
                moves.choices[filled] = signed(moved) if adding else choice
                filled += 1
    return len(fractions), filled, work
