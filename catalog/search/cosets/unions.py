"""An array as a union of cosets of one regular fraction."""

from collections import Counter
from functools import cache, lru_cache
from math import prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array, cell_rows, cell_strides, digit_sums
from catalog.arrays.distances import agreement_patterns, pair_totals
from catalog.arrays.levels import Slice, prime_factors
from catalog.arrays.pattern import gwlp, gwlp_from_totals
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.search import MAX_PATTERNS, MAX_SEARCH_RUNS

# So many runs are tried on every shift, before the shifts that are left are tried on all runs.
_PROBES = 12
# From here on, finding an array's shifts takes less time than they save in working out its GWLP.
_LEAST_RUNS_FOR_SHIFTS = 700


class CosetUnion(NamedTuple):
    """The runs xᵢ + φ(γ), for the base runs xᵢ and all γ in a product of cyclic groups.

    A factor's levels form such a group too: 4 is Z2 × Z2, and 6 is Z2 × Z3.

    >>> CosetUnion((2, 3), (3,), np.array([[0], [1]]), np.array([[0, 1], [0, 2]])).array().cells()
    array([0, 5, 1, 3, 2, 4])
    """

    levels: Levels
    primes: tuple[int, ...]  # the order of each generator
    images: Ints  # factors × generators: φ of each
    base: Ints  # factors × base runs

    @classmethod
    def trivial(cls, array: Array) -> "CosetUnion":
        """The array as a union of cosets of the trivial group: each run is a coset of its own."""
        return cls(array.levels, (), np.zeros((array.factors, 0), dtype=np.int64), array.rows.T)

    @classmethod
    def of(cls, array: Array) -> "CosetUnion":
        """The array as cosets of the group of all shifts that leave it as it is.

        >>> CosetUnion.of(Array("2^3", [[0, 0, 1], [0, 1, 0], [1, 0, 0], [1, 1, 1]])).primes
        (2, 2)
        """
        levels, rows = array.levels, array.rows
        negative = [
            level_sums(count).argmin(axis=1)[own]
            for count, own in zip(levels, rows[0], strict=True)
        ]
        shifts, whole = _shifted(levels, rows, np.array(negative)), np.sort(_keys(rows))
        # A few runs rule out most shifts at once.
        for run in rows[:: -(-len(rows) // _PROBES)]:
            shifts = shifts[np.isin(_keys(_shifted(levels, shifts, run)), whole)]
        primes = {prime for count in set(levels) for prime in level_primes(count)}
        shifts = np.vstack([shifts[_has_order(levels, shifts, prime)] for prime in sorted(primes)])
        group, generators = np.zeros_like(rows[:1]), list[tuple[int, Ints]]()
        while len(shifts := shifts[~np.isin(_keys(shifts), _keys(group))]):
            shift, shifts = shifts[0], shifts[1:]
            if np.array_equal(np.sort(_keys(_shifted(levels, rows, shift))), whole):
                cycle = multiples(levels, shift)
                generators.append((len(cycle), shift))
                group = np.vstack([_shifted(levels, group, own) for own in cycle])
            else:
                # A shift that differs from this one by a symmetry is no symmetry either.
                shifts = shifts[~np.isin(_keys(shifts), _keys(_shifted(levels, group, shift)))]
        base, left = [], Counter(_keys(rows).tolist())
        for key, run in sorted(zip(_keys(rows).tolist(), rows.tolist(), strict=True)):
            if left[key]:
                base.append(run)
                left.subtract(_keys(_shifted(levels, group, np.array(run))).tolist())
        images = np.array([shift for _, shift in generators], dtype=np.int64).reshape(
            -1, len(levels)
        )
        return cls(levels, tuple(prime for prime, _ in generators), images.T, np.transpose(base))

    def array(self) -> Array:
        rows = self.base.T
        for prime, shift in zip(self.primes, self.images.T, strict=True):
            cosets = [rows]
            for _ in range(prime - 1):
                cosets.append(_shifted(self.levels, cosets[-1], shift))
            rows = np.vstack(cosets)
        return Array(self.levels, rows)

    def pattern(self, array: Array | None = None) -> Gwlp:
        """The exact GWLP. Every pair of runs is a shift of one that starts at a base run, so
        only those pairs are looked at. A caller that has the `array` may pass it."""
        array = array or self.array()
        firsts = Array(self.levels, self.base.T) if self.primes else array
        totals = pair_totals(firsts, array)[1:]
        return gwlp_from_totals((total * prod(self.primes) for total in totals), array.runs)

    def without_generator(self, place: int) -> "CosetUnion":
        """The same runs, as more cosets of a smaller fraction."""
        parts = [self.base]
        for _ in range(self.primes[place] - 1):
            moved = zip(self.levels, parts[-1], self.images[:, place], strict=True)
            parts.append(np.array([level_sums(count)[own, by] for count, own, by in moved]))
        primes = self.primes[:place] + self.primes[place + 1 :]
        return CosetUnion(self.levels, primes, np.delete(self.images, place, 1), np.hstack(parts))


def can_be_annealed(target: Slice) -> bool:
    """Whether the tables of the search over unions of cosets fit in memory for this slice."""
    return target.runs <= MAX_SEARCH_RUNS and agreement_patterns(target.levels) <= MAX_PATTERNS


def gwlp_and_pairs(array: Array) -> tuple[Gwlp, int]:
    """An array's exact GWLP, by its cosets if it is large, and the pairs of runs that this took."""
    if not _LEAST_RUNS_FOR_SHIFTS <= array.runs <= MAX_SEARCH_RUNS:
        return gwlp(array), array.runs**2
    union = CosetUnion.of(array)
    return union.pattern(), union.base.shape[1] * array.runs


def multiples(levels: Levels, shift: Ints) -> Ints:
    """0, the shift, twice the shift, and so on, until 0 would come again."""
    found = [np.zeros_like(shift)]
    while (following := _shifted(levels, found[-1][None], shift)[0]).any():
        found.append(following)
    return np.array(found)


def _has_order(levels: Levels, shifts: Ints, prime: int) -> Ints:
    own = (
        level_parts(count, prime)[column] == column
        for count, column in zip(levels, shifts.T, strict=True)
    )
    return np.asarray(np.all(list(own), axis=0))


def _shifted(levels: Levels, rows: Ints, shift: Ints) -> Ints:
    """Each run plus the shift."""
    table, starts, counts = _sum_tables(levels)
    return np.asarray(table[starts + shift * counts + rows])


@lru_cache(maxsize=64)
def _sum_tables(levels: Levels) -> tuple[Ints, Ints, Ints]:
    """The addition tables of all level counts, joined in one flat array. Also returns where each
    factor's table starts, and each factor's level count.
    """
    counts, kinds = np.unique(levels, return_inverse=True)
    table = np.concatenate([level_sums(count).ravel() for count in counts.tolist()])
    starts = np.cumsum(counts**2) - counts**2
    return table, starts[kinds], counts[kinds]


def _keys(rows: Ints) -> Ints:
    """One sortable item for each run."""
    return np.ascontiguousarray(rows, dtype=np.uint8).view(f"S{rows.shape[1]}")[:, 0]


def level_primes(count: int) -> tuple[int, ...]:
    return tuple(sorted(prime_factors(count).elements()))


@cache
def level_sums(count: int) -> Ints:
    """The table of sums of a factor's levels, which are added digit by digit."""
    return digit_sums(level_primes(count)).astype(np.int64)


@cache
def level_parts(count: int, prime: int) -> Ints:
    """Each level with only its digits in base `prime`."""
    primes = level_primes(count)
    digits = cell_rows(primes, np.arange(count)) * np.equal(primes, prime)
    return np.asarray(digits @ cell_strides(primes))
