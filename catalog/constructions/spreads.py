"""Mixes of 2, 4, 8 and 16 levels, from disjoint subspaces of a binary space: partial spreads.

A factor of 2^d levels takes a subspace of dimension d. The planes and the one larger subspace
come from a spread, and the lines are packed into what is left by hill-climbing, in the manner of
Stinson's method for triple systems.
"""

import random
from collections.abc import Iterator
from functools import partial

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.types import Levels
from catalog.constructions.fields import field
from catalog.constructions.geometry import span
from catalog.constructions.plans import Attempt
from catalog.runtime.work import Allowance

_SPREAD_RUNS = (64, 128, 256)
_MOVES_FOR_A_LINE = 150
_MOVE_SECONDS = 8e-7
_START_SECONDS = 1e-4
# How often a move may displace two lines, which gets out of a dead end.
_SETBACKS = 0.02


def spread_attempts(levels: Levels, runs: int) -> Iterator[Attempt]:
    """The search for these levels and runs, if they have factors of 4 and of 8 or more levels."""
    if runs in _SPREAD_RUNS and 4 in levels and all(runs // 8 % count == 0 for count in levels):
        large = [count for count in levels if count >= 8]
        fits = sum(levels) - len(levels) < runs and len(large) <= runs // 8 + 1
        if fits and large and max(large[:-1], default=8) == 8:
            yield Attempt("partial spread", 2, partial(_spread, levels, runs))


def _spread(levels: Levels, runs: int, allowance: Allowance, seed: int) -> Array | None:
    generator, rows = random.Random(seed), runs // 8
    planes = (field(rows).multiply[:, [1, 2, 4]] * 8 + [1, 2, 4]).tolist()
    axis = [8 << bit for bit in range(levels[-1].bit_length() - 1)]
    while allowance.left > 0 and not allowance.deadline.passed:
        allowance.spent += _START_SECONDS
        options = [*planes, axis] if len(axis) == 3 else planes
        bases = sorted(options, key=lambda _: generator.random())[: levels.count(8)]
        if len(axis) > 3:
            bases.append(axis)
        region = set(range(1, runs)).difference(*map(span, bases))
        lines = _packed_lines(sorted(region), levels.count(4), generator, allowance)
        if lines is not None:
            points = sorted(region.difference(*map(span, lines)))
            bases = [[point] for point in points] + lines + bases
            bits = np.bitwise_count(np.arange(runs)[:, None] & np.arange(runs)) % 2
            columns = [bits[:, basis] @ (1 << np.arange(len(basis))) for basis in bases]
            return Array([1 << len(basis) for basis in bases], np.column_stack(columns))
    return None


def _packed_lines(
    region: list[int], wanted: int, generator: random.Random, allowance: Allowance
) -> list[list[int]] | None:
    """`wanted` disjoint lines within some points, each as two of its points; None if not found.

    A move draws a line through a free point, which displaces the lines that it meets.
    """
    free, inside, draw = list(region), set(region), generator.random
    line_of: dict[int, tuple[int, ...]] = {}
    for _ in range(_MOVES_FOR_A_LINE * wanted):
        allowance.spent += _MOVE_SECONDS
        first, others = free[int(draw() * len(free))], region if draw() < _SETBACKS else free
        second = others[int(draw() * len(others))]
        if first ^ second not in inside:
            continue
        allowance.spent += 3 * _MOVE_SECONDS
        line = (first, second, first ^ second)
        for point in line:
            for released in line_of.get(point, ()):
                del line_of[released]
                free.append(released)
            free.remove(point)
        line_of.update(dict.fromkeys(line, line))
        if len(line_of) == 3 * wanted:
            return [list(line[:2]) for line in sorted(set(line_of.values()))]
    return None
