"""The exact GWLP, from the distances between runs and Krawtchouk polynomials.

A pair of runs contributes the polynomial Π (1 + (s−1)z) over the factors where they agree,
times Π (1 − z) over those where they differ. The coefficient of z^j, summed over all ordered
pairs, is the integer n²·Aj (Xu and Wu, 2001).
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import prod

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.distances import pair_totals
from catalog.arrays.given import GivenArray, as_array
from catalog.arrays.levels import level_classes
from catalog.arrays.types import Gwlp, Ints, Levels


def gwlp(array: Array | GivenArray) -> Gwlp:
    """The generalized word-length pattern A1..Am (Fontana and Rapallo, Definition 5).

    Tuples compare as the GMA criterion does, so the smaller GWLP is the better one.

    Here and in the other functions, `array` is an `Array`, a design, an answer (its best design), a
    report, an augmentation (all its runs), a run sheet, or a table or data frame of factors alone.

    >>> [str(a) for a in gwlp(Array.from_cells("2^3", [0, 3, 5, 6]))]
    ['0', '0', '1']
    """
    array = as_array(array)
    return gwlp_from_totals(pair_totals(array, array)[1:], array.runs)


def gma_order(arrays: Iterable[Array | GivenArray]) -> list[GivenArray]:
    """The arrays from best to worst by generalized minimum aberration (Xu and Wu, 2001).

    >>> half, full = Array.from_cells("2^3", [0, 3, 5, 6] * 2), Array.full_factorial("2^3")
    >>> gma_order([half, full])[0] is full
    True
    """
    return sorted(getattr(arrays, "designs", arrays), key=gwlp)


def strength(array: Array | GivenArray) -> int:
    """The largest t for which every t factors show each combination equally often.

    That is the number of zeros that the GWLP starts with (Fontana and Rapallo, Proposition 3).

    >>> strength(Array.from_cells("2^3", [0, 3, 5, 6]))
    2
    """
    return leading_zeros(gwlp(array))


def total_aberration(array: Array | GivenArray) -> Fraction:
    """A0 + A1 + ... + Am, as #D·ΣY²/n² (Fontana and Rapallo, Proposition 4).

    >>> total_aberration(Array.from_cells("2^3", [0, 3, 5, 6]))
    Fraction(2, 1)
    """
    array = as_array(array)
    squares = int((array.multiplicities() ** 2).sum())
    return Fraction(prod(array.levels) * squares, array.runs**2)


def leading_zeros(pattern: Iterable[Fraction | int]) -> int:
    """The strength of an array with this GWLP."""
    values = list(pattern)
    return next((j for j, value in enumerate(values) if value), len(values))


def gwlp_from_totals(totals: Iterable[int], runs: int) -> Gwlp:
    """A GWLP from the integers n²·A1, ..., n²·Am."""
    return tuple(Fraction(int(total), runs * runs) for total in totals)


def format_gwlp(pattern: Gwlp) -> str:
    return ", ".join(map(str, pattern))


@lru_cache(maxsize=4096)
def krawtchouk(level_count: int, factors: int, agreeing: int) -> tuple[int, ...]:
    """The coefficients of (1 + (s−1)z)^agreeing · (1 − z)^(factors − agreeing)."""
    s, differing = level_count, factors - agreeing
    values = [0, 1]
    for j in range(factors):
        leading = ((factors - j) * (s - 1) + j - s * differing) * values[-1]
        values.append((leading - (s - 1) * (factors - j + 1) * values[-2]) // (j + 1))
    return tuple(values[1:])


@lru_cache(maxsize=32)
def pair_polynomials(levels: Levels, orders: int) -> tuple[Ints, Ints]:
    """A table for hot loops: what each factor adds to the index of a pair that agrees on it,
    and for each index the pair's coefficients of z^1..z^orders. They must fit 64 bits."""
    table = np.eye(1, orders + 1, dtype=np.int64)
    stride = {}
    for count, factors in level_classes(levels):
        stride[count] = len(table)
        grown = np.zeros((factors + 1, *table.shape), dtype=np.int64)
        for agreeing in range(factors + 1):
            for power, value in enumerate(krawtchouk(count, factors, agreeing)[: orders + 1]):
                grown[agreeing, :, power:] += value * table[:, : orders + 1 - power]
        table = grown.reshape(-1, orders + 1)
    return np.array([stride[s] for s in levels]), np.ascontiguousarray(table[:, 1:])


def exact_orders(levels: Levels, runs: int, bits: int) -> int:
    """How many of n²·A1, n²·A2, ... are sure to stay below 2^bits, whatever the array."""
    # A pair that agrees everywhere has the largest coefficients.
    largest = np.ones(1, dtype=object)
    for count, factors in level_classes(levels):
        largest = np.convolve(largest, np.array(krawtchouk(count, factors, factors), dtype=object))
    return next((j for j, most in enumerate(largest[1:]) if most * runs**2 >> bits), len(levels))
