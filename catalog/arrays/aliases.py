"""Which effects are aliased: the algebra of a regular two-level fraction, and each set's share."""

from fractions import Fraction
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.criteria import projection_totals
from catalog.arrays.models import Factors
from catalog.runtime.errors import OutOfReach

MAX_SETS = 100_000
_MAX_SET_WORK = 200_000_000


class Effect(NamedTuple):
    """A product of columns, with level 0 as −1 and level 1 as +1, and a sign."""

    factors: Factors
    sign: int = 1


class Regular(NamedTuple):
    """The structure of a regular two-level fraction: each column is a sign times a product of the
    `basic` columns, which make a full factorial.
    """

    basic: Factors
    words: tuple[int, ...]  # a bit for each basic factor in the product
    signs: tuple[int, ...]

    def generators(self) -> list[tuple[int, Effect]]:
        """Each factor that is not basic, with the effect that it equals."""
        return [
            (
                f,
                Effect(
                    tuple(b for at, b in enumerate(self.basic) if word >> at & 1), self.signs[f]
                ),
            )
            for f, word in enumerate(self.words)
            if f not in self.basic
        ]

    def chains(self) -> list[list[Effect]]:
        """The sets of main effects and two-factor interactions that are one column, up to signs."""
        factors, columns = range(len(self.words)), dict[int, list[Effect]]()
        for f in factors:
            columns.setdefault(self.words[f], []).append(Effect((f,), self.signs[f]))
        for a, b in combinations(factors, 2):
            own = Effect((a, b), self.signs[a] * self.signs[b])
            columns.setdefault(self.words[a] ^ self.words[b], []).append(own)
        return [
            [Effect(own.factors, own.sign * chain[0].sign) for own in chain]
            for chain in columns.values()
            if chain[1:]
        ]


def regular_structure(array: Array) -> Regular | None:
    """The generators of a regular two-level fraction, which may be replicated; None for any other
    array.

    >>> regular_structure(Array.from_cells("2^3", [0, 3, 5, 6])).generators()
    [(2, Effect(factors=(0, 1), sign=-1))]
    """
    if set(array.levels) != {2}:
        return None
    first = array.rows[0].tolist()
    # Gaussian elimination over GF(2), on the columns as changes from the first run.
    reduced: list[tuple[int, int]] = []
    basic, words, signs = list[int](), list[int](), list[int]()
    for f, column in enumerate((array.rows ^ array.rows[0]).T):
        bits, word = int.from_bytes(np.packbits(column).tobytes()), 0
        for other, other_word in reduced:
            if bits ^ other < bits:
                bits, word = bits ^ other, word ^ other_word
        if bits:
            reduced.append((bits, word ^ (1 << len(basic))))
            word = 1 << len(basic)
            basic.append(f)
        if not word or array.runs % (1 << len(basic)):
            return None
        own = [f, *(b for at, b in enumerate(basic) if word >> at & 1)]
        words.append(word)
        signs.append(-1 if sum(not first[g] for g in own) % 2 else 1)
    counts = np.bincount(array.project(basic).cells())
    if counts.max() << len(basic) != array.runs:
        return None
    return Regular(tuple(basic), tuple(words), tuple(signs))


def set_aberrations(array: Array, size: int) -> list[tuple[Factors, Fraction]]:
    """Every set of `size` factors with its share of A(size), whatever the array's strength.

    A projection's total aberration is the sum of its subsets' shares, so Möbius inversion gives
    each share.

    >>> set_aberrations(Array.from_cells("2^3", [0, 3, 5, 6]), 3)
    [((0, 1, 2), Fraction(1, 1))]
    """
    sets = comb(array.factors, size)
    if sets > MAX_SETS or sets * array.runs > _MAX_SET_WORK:
        raise OutOfReach(f"{sets:,} sets of {size} factors are too many to list")
    shares: dict[Factors, int] = {}
    for order in range(1, size + 1):
        for block, totals in projection_totals(array, order):
            for own, total in zip(map(tuple, block.tolist()), totals.tolist(), strict=True):
                parts = (part for n in range(1, order) for part in combinations(own, n))
                shares[own] = total - sum(map(shares.__getitem__, parts))
    return [(own, Fraction(n, array.runs**2)) for own, n in shares.items() if len(own) == size]
