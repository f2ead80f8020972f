"""The beta pattern of Cheng and Ye (2004), which counts a word by its polynomial degree.

With orthonormal polynomials p on each factor's equally spaced levels, βj is the coefficient of z^j
in the mean, over all pairs of runs (a, b), of the product over factors of Σd p_d(a)·p_d(b)·z^d.
All contrasts of a factor that is not ordered have degree 1. So without an ordered factor of three
or more levels, the beta pattern is the GWLP.
"""

from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm, prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.models import helmert
from catalog.arrays.types import Ints, Levels
from catalog.runtime.errors import OutOfReach

Beta = tuple[Fraction, ...]

# A pattern has at least the first of these many entries, and is cut off after the second.
LEAST_DEGREES, MOST_DEGREES = 5, 8
MAX_BETA_RUNS = 1024
# Kinds of pairs × factors: some seconds of products of long numbers.
_MAX_PRODUCTS = 10_000_000


class Contrast(NamedTuple):
    """Whole numbers, one for each level. Times the root of `weight`, their mean square is 1."""

    degree: int
    values: tuple[int, ...]
    weight: Fraction


@lru_cache(maxsize=64)
def contrasts_of(count: int, is_ordered: bool) -> list[Contrast]:
    """A factor's orthogonal contrasts, up to the highest degree that a pattern has.

    >>> [(own.degree, own.values) for own in contrasts_of(4, True)]
    [(1, (-3, -1, 1, 3)), (2, (1, -1, -1, 1)), (3, (-1, 3, -3, 1))]
    """
    if not is_ordered:
        return [_contrast(1, own) for own in helmert(count).T.astype(np.int64).tolist()]
    polynomials = orthogonal_polynomials(count, min(count - 1, MOST_DEGREES))
    return [_contrast(degree, own) for degree, own in enumerate(polynomials, 1)]


def _contrast(degree: int, values: list[int]) -> Contrast:
    return Contrast(degree, tuple(values), Fraction(len(values), sum(own**2 for own in values)))


def orthogonal_polynomials(count: int, degrees: int) -> Iterator[list[int]]:
    """The discrete Chebyshev polynomials of degree 1 and up on so many levels, in whole numbers."""
    centred = np.arange(1 - count, count, 2).astype(object)
    before, values = np.ones(count, dtype=object), centred
    for degree in range(1, degrees + 1):
        yield (values // gcd(*values)).tolist()
        following = (2 * degree + 1) * centred * values - degree * (count**2 - degree**2) * before
        before, values = values, following // (degree + 1)


def highest_degree(levels: Levels, ordered: Collection[int]) -> int:
    """The degree of the longest word that these factors have."""
    return sum(count - 1 if f in ordered else 1 for f, count in enumerate(levels))


def pattern_length(levels: Levels, ordered: Collection[int]) -> int:
    return max(LEAST_DEGREES, min(highest_degree(levels, ordered), MOST_DEGREES))


def beta_pattern(array: Array, ordered: Collection[int]) -> Beta:
    """β1, β2, ... in exact fractions. The levels of the `ordered` factors count from low to high.

    >>> square = Array("3^3", [[a, b, (1 - a - b) % 3] for a in range(3) for b in range(3)])
    >>> [str(value) for value in beta_pattern(square, {0, 1, 2})]
    ['0', '0', '3/8', '3/8', '9/8', '1/8']
    """
    length = pattern_length(array.levels, ordered)
    runs, repeats = np.unique(array.rows, axis=0, return_counts=True)
    if len(runs) == prod(array.levels) and repeats.min() == repeats.max():
        return (Fraction(0),) * length
    if len(runs) > MAX_BETA_RUNS:
        raise OutOfReach(
            f"the beta pattern is limited to {MAX_BETA_RUNS:,} different runs: leave out "
            "--ordered, or give --nearly for fewer runs"
        )
    kinds = [(count, f in ordered and count > 2) for f, count in enumerate(array.levels)]
    first, second, pairs = _unlike_pairs(runs, repeats, kinds)
    if len(pairs) * array.factors > _MAX_PRODUCTS:
        raise OutOfReach(f"{array.factors} factors in so many runs are too many for a beta pattern")
    # With scale·z for z, all coefficients are whole. A polynomial is then held as one number, its
    # value at a large power of two (Kronecker substitution), and a mask cuts off the high degrees.
    scale = lcm(
        *(own.weight.denominator for kind in set(kinds) if kind[1] for own in contrasts_of(*kind))
    )
    width = (array.runs**2 * scale**length * prod(array.levels)).bit_length()
    mask = (1 << width * (length + 1)) - 1
    tables = {kind: _pair_polynomials(*kind, scale << width) for kind in set(kinds)}
    products = pairs.astype(object)
    for column, kind in zip(runs.T, kinds, strict=True):
        products = products * tables[kind][column[first], column[second]] & mask
    total = int(products.sum())
    return tuple(
        Fraction(total >> width * degree & (1 << width) - 1, array.runs**2 * scale**degree)
        for degree in range(1, length + 1)
    )


def _pair_polynomials(count: int, is_ordered: bool, z: int) -> Ints:
    """Levels × levels: the value of Σd p_d(a)·p_d(b)·z^d."""
    if not is_ordered:
        return np.asarray(1 + (count * np.eye(count, dtype=np.int64) - 1).astype(object) * z)
    table = np.ones((count, count), dtype=object)
    for degree, values, weight in contrasts_of(count, True):
        column = np.array(values, dtype=object)
        table += np.outer(column, column) * (weight.numerator * z**degree // weight.denominator)
    return table


def _unlike_pairs(runs: Ints, repeats: Ints, kinds: list[tuple[int, bool]]) -> tuple[Ints, ...]:
    """One pair of runs for each set of pairs that have the same polynomial, and that set's size.

    Pairs are alike if, for each kind of factor, they have each class of pairs of levels equally
    often. Those counts are the digits of a key.
    """
    first, second = np.triu_indices(len(runs))
    pairs = repeats[first] * repeats[second] * np.where(first == second, 1, 2)
    keys, place = np.zeros(len(pairs), dtype=np.int64), 1
    for kind in set(kinds):
        classes, base = _classes(*kind), kinds.count(kind) + 1
        if place * base ** int(classes.max()) >= 1 << 63:
            return first, second, pairs
        # The count of class 0 follows from the others.
        digits = np.append(0, place * base ** np.arange(classes.max()))[classes]
        for column in runs.T[[own == kind for own in kinds]]:
            keys += digits[column[first], column[second]]
        place *= base ** int(classes.max())
    _, chosen, key_of = np.unique(keys, return_index=True, return_inverse=True)
    sizes = np.zeros(len(chosen), dtype=np.int64)
    np.add.at(sizes, key_of, pairs)
    return first[chosen], second[chosen], sizes


@lru_cache(maxsize=64)
def _classes(count: int, is_ordered: bool) -> Ints:
    """Levels × levels: a number that a pair of levels shares with its mirror image."""
    if not is_ordered:
        return np.eye(count, dtype=np.int64)
    a, b = np.indices((count, count))
    keys = np.abs(a - b) * count + np.abs(a + b - (count - 1))
    return np.unique(keys, return_inverse=True)[1].reshape(count, count)


def without_trailing_zeros(beta: Beta) -> Beta:
    """The pattern without its trailing zeros. Such patterns compare as the whole ones do, and the
    empty one is the least of all.
    """
    return beta[: max((j + 1 for j, value in enumerate(beta) if value), default=0)]
