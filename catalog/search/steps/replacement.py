"""Dropping, collapsing, splitting or merging factors of an array, in the best way that there is.

Each of these steps replaces one or two columns by new columns that are functions of them. The
GWLP is a sum over pairs of runs of a product over factors (see `catalog.arrays.pattern`). So the
pairs are tallied once by their levels in the old columns, and every way to take the step is then
scored from that small table, exactly and without building its array.
"""

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import combinations, permutations, product
from math import prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array, cell_rows, cell_strides, digit_sums
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.pattern import exact_orders, pair_polynomials
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.runtime.work import Allowance
from catalog.search import MAX_PATTERNS
from catalog.search.cosets.unions import CosetUnion, level_primes

# The most levels of a factor that is replaced, or that a merger makes.
MAX_COUNT = 16
# Up to this many levels every way to group them is tried; past it, a fixed sample of the ways.
_EVERY_GROUPING, _SAMPLED_GROUPINGS = 6, 200
# Ways that agree on so many entries of the GWLP count as equal.
_MAX_ORDERS = 16
# Base runs × runs: 32 MB of tables.
_MAX_PAIRS = 4_000_000
# The work of tallying: a fixed part, and one for each pair of runs.
_TALLY_SECONDS, _PAIR_SECONDS = 1e-4, 3e-9


class Replacement(NamedTuple):
    """A step that takes factors with the levels `taken`, and gives ones with the levels `given`.

    >>> step = Replacement((6,), (2, 3))
    >>> step.after((2, 6)), step.before((2, 2, 3)), step.method
    ((2, 2, 3), (2, 6), 'splitting a factor of a record')
    """

    taken: Levels
    given: Levels

    @property
    def method(self) -> str:
        if len(self.taken) == 2:
            return "merging two factors of a record"
        verb = {0: "dropping", 1: "collapsing"}.get(len(self.given), "splitting")
        return f"{verb} a factor of a record"

    def after(self, levels: Levels) -> Levels:
        return _exchanged(levels, self.taken, self.given)

    def before(self, levels: Levels) -> Levels:
        return _exchanged(levels, self.given, self.taken)


def _exchanged(levels: Levels, old: Levels, new: Levels) -> Levels:
    kept = list(levels)
    for count in old:
        kept.remove(count)
    return tuple(sorted([*kept, *new]))


@cache
def _all_replacements() -> list[Replacement]:
    # Three orthogonal two-level columns are functions of a four-level one.
    steps = [Replacement((4,), (2, 2, 2))]
    for count in range(2, MAX_COUNT + 1):
        steps.append(Replacement((count,), ()))
        for part in range(2, count):
            if count % part == 0:
                steps.append(Replacement((count,), (part,)))
            if count % part == 0 and part * part <= count:
                parts = (part, count // part)
                steps += [Replacement((count,), parts), Replacement(parts, (count,))]
    return steps


def _holds(levels: Levels, part: Levels) -> bool:
    return all(levels.count(count) >= part.count(count) for count in part)


def replacements_into(levels: Levels) -> list[Replacement]:
    """The steps that can give an array of these levels."""
    return [step for step in _all_replacements() if _holds(levels, step.given)]


class Choice(NamedTuple):
    """One way to take a step."""

    totals: list[int]  # n²·A1, n²·A2, ... of its array, as far as 64 bits hold them
    step: Replacement
    factors: tuple[int, ...]
    variant: int

    def beats(self, rival: Gwlp, runs: int) -> bool:
        """Whether its totals are less than the rival's."""
        return self.totals < [int(value * runs**2) for value in rival[: len(self.totals)]]


class Replacer:
    """The steps from one orthogonal array."""

    def __init__(self, union: CosetUnion) -> None:
        self.union, self.array = union, union.array()
        self._tallies: dict[tuple[int, ...], Ints] = {}

    @cached_property
    def _orders(self) -> int:
        """How many entries of the GWLP are compared: those whose totals are sure to fit 64 bits.

        No step makes larger totals than the array could have with two more factors.
        """
        return min(exact_orders((2, 2, *self.union.levels), self.array.runs, 62), _MAX_ORDERS)

    def best(self, step: Replacement, allowance: Allowance) -> Choice | None:
        """The way to take this step that gives the least aberration. None if no way gives an
        orthogonal array, or if the array is too large to tally.
        """
        levels = self.union.levels
        pairs = self.union.base.shape[1] * self.array.runs
        if pairs > _MAX_PAIRS or agreement_patterns(levels) > MAX_PATTERNS:
            return None
        places = list(self._places(step))
        allowance.spent += (1 + len(places)) * (_TALLY_SECONDS + _PAIR_SECONDS * pairs)
        if not places:
            return None
        tallies = np.array([self._tally(factors) for factors in places])
        totals = np.zeros((len(places), len(_variants(step)), self._orders + 1), dtype=np.int64)
        for power, coefficients in enumerate(_given_polynomials(step)):
            totals[:, :, power:] += coefficients @ tallies[:, :, : self._orders + 1 - power]
        totals = totals[:, :, 1 : len(step.after(levels)) + 1]
        flat = totals.reshape(-1, totals.shape[2])
        least = int(np.lexsort(flat.T[::-1])[0])
        place, variant = divmod(least, totals.shape[1])
        return Choice(flat[least].tolist(), step, places[place], variant)

    def made(self, choice: Choice) -> Array:
        """The array of a choice, with ascending levels."""
        step, rows = choice.step, self.array.rows
        kept = [factor for factor in range(self.array.factors) if factor not in choice.factors]
        given = _variants(step)[choice.variant][self._joint(rows, choice.factors)]
        levels = [*(self.array.levels[factor] for factor in kept), *step.given]
        return Array(levels, np.hstack([rows[:, kept], given])).with_levels(tuple(sorted(levels)))

    def _places(self, step: Replacement) -> Iterator[tuple[int, ...]]:
        levels = self.union.levels
        for factors in combinations(range(len(levels)), len(step.taken)):
            fits = tuple(levels[factor] for factor in factors) == step.taken
            if fits and (len(factors) == 1 or self._can_merge(factors)):
                yield factors

    def _can_merge(self, factors: tuple[int, ...]) -> bool:
        """Whether each combination of these factors meets all levels of any other equally often."""
        levels = np.array(self.union.levels)
        cells, most = prod(levels[list(factors)].tolist()), int(levels.max())
        joint = self._joint(self.array.rows, factors)
        keys = (np.arange(len(levels)) * most + self.array.rows) * cells + joint[:, None]
        counts = np.bincount(keys.ravel(), minlength=len(levels) * most * cells)
        is_even = counts.reshape(len(levels), -1).max(axis=1) * cells * levels == self.array.runs
        return bool(is_even.sum() == len(levels) - len(factors))

    def _joint(self, rows: Ints, factors: tuple[int, ...]) -> Ints:
        """The number of each run's combination of these factors."""
        counts = tuple(self.union.levels[factor] for factor in factors)
        return np.asarray(rows[:, list(factors)] @ cell_strides(counts))

    @cached_property
    def _pairs(self) -> tuple[Ints, Ints]:
        """For each base run and run, the number of their pattern of agreement; and for each
        pattern that occurs, its polynomial."""
        strides, table = pair_polynomials(self.union.levels, self._orders)
        patterns = np.zeros((self.union.base.shape[1], self.array.runs), dtype=np.int32)
        for stride, base, column in zip(strides, self.union.base, self.array.rows.T, strict=True):
            patterns += np.int32(stride) * (base[:, None] == column)
        occurs = np.bincount(patterns.ravel(), minlength=len(table)) > 0
        polynomials = np.insert(table[occurs], 0, 1, axis=1)
        return (np.cumsum(occurs) - 1)[patterns], polynomials

    @cached_property
    def _group(self) -> Ints:
        """The shifts that leave the array as it is, as rows."""
        return self.union._replace(base=np.zeros_like(self.union.base[:, :1])).array().rows

    def _tally(self, factors: tuple[int, ...]) -> Ints:
        """For each two combinations of these factors (as rows), the sum of the polynomials in
        the other factors of the pairs of runs that have them."""
        if factors in self._tallies:
            return self._tallies[factors]
        counts = tuple(self.union.levels[factor] for factor in factors)
        (patterns, polynomials), cells = self._pairs, prod(counts)
        firsts = self._joint(self.union.base.T, factors) * cells * len(polynomials)
        seconds = self._joint(self.array.rows, factors) * len(polynomials)
        keys = (patterns + firsts[:, None] + seconds).ravel()
        pairs = np.bincount(keys, minlength=cells * cells * len(polynomials))
        sums = (pairs.reshape(cells * cells, -1) @ polynomials).reshape(cells, cells, -1)
        # Every pair of runs is a shift of one that starts at a base run.
        shifts = np.unique(self._joint(self._group, factors))
        moved = digit_sums(sum(map(level_primes, counts), ()))[shifts]
        sums = sums[moved[:, :, None], moved[:, None, :]].sum(axis=0)
        sums = sums.reshape(cells * cells, 1, -1) * (len(self._group) // len(shifts))
        self._tallies[factors] = (sums @ _divisions(counts, self._orders))[:, 0]
        return self._tallies[factors]


def _leading_coefficients(counts: Levels, columns: Ints) -> Ints:
    """For columns (... × cells × factors), each factor's coefficient of z in the polynomial of
    each two cells (... × cells² × factors): s − 1 where they agree, and else −1."""
    agree = columns[..., :, None, :] == columns[..., None, :, :]
    coefficients = np.where(agree, np.array(counts, dtype=np.int64) - 1, -1)
    return coefficients.reshape(*columns.shape[:-2], columns.shape[-2] ** 2, len(counts))


@cache
def _divisions(counts: Levels, orders: int) -> Ints:
    """For each two combinations of some factors, the matrix that divides a power series by those
    factors' polynomial. An entry may pass 64 bits and wrap, which leaves a result that fits right.
    """
    columns = cell_rows(counts, np.arange(prod(counts)))
    matrices = np.tile(np.eye(orders + 1, dtype=np.int64), (len(columns) ** 2, 1, 1))
    for coefficient in _leading_coefficients(counts, columns).T:
        for power in range(1, orders + 1):
            matrices[:, :, power] -= coefficient[:, None] * matrices[:, :, power - 1]
    return matrices


@cache
def _variants(step: Replacement) -> Ints:
    """The ways to take a step: variants × old combinations × the levels of the new factors."""
    cells = prod(step.taken)
    if len(step.taken) == 2:
        return np.arange(cells).reshape(1, cells, 1)
    if not step.given:
        return np.zeros((1, cells, 0), dtype=np.int64)
    if step.given == (2, 2, 2):
        return np.array([[[a, b, a ^ b] for a, b in product(range(2), repeat=2)]])
    if cells <= _EVERY_GROUPING:
        orders = np.array(list(permutations(range(cells))))
    else:
        draws = np.random.RandomState(0)
        orders = np.array([np.arange(cells), *map(draws.permutation, [cells] * _SAMPLED_GROUPINGS)])
    every = cell_rows(step.given, orders % prod(step.given))
    # Variants that only rename the new levels give the same GWLP.
    kinds = _leading_coefficients(step.given, every).reshape(len(every), -1)
    return np.asarray(every[np.sort(np.unique(kinds, axis=0, return_index=True)[1])])


@cache
def _given_polynomials(step: Replacement) -> Ints:
    """The new factors' polynomial: powers of z × variants × pairs of old combinations."""
    coefficients = _leading_coefficients(step.given, _variants(step))
    polynomials = np.zeros((len(step.given) + 1, *coefficients.shape[:2]), dtype=np.int64)
    polynomials[0] = 1
    for factor in range(len(step.given)):
        polynomials[1:] += coefficients[:, :, factor] * polynomials[:-1]
    return polynomials
