"""One try of the search over unions of cosets.

The runs are xᵢ + φ(γ), for base runs xᵢ and the elements γ of a group. Each factor has its own
homomorphism φ from the group into its levels. A try chooses the φ's, and then anneals the base runs
on a weighted sum of the GWLP.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from math import prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import level_classes, prime_factors
from catalog.arrays.pattern import exact_orders, pair_polynomials
from catalog.arrays.types import Floats, Ints, Levels
from catalog.runtime.work import Allowance
from catalog.search.cooling import falling, slack
from catalog.search.cosets.kernels import anneal, redraw
from catalog.search.cosets.moves import MOST_SWAPS, Algebra, Column, State
from catalog.search.cosets.unions import CosetUnion, level_parts, level_primes, level_sums

# Tuned on requests of 36 to 3,600 runs with 2 to 6 levels.
LEAST_SWEEPS = 12
REHEATING = (0.03, 0.003)
_MAP_SWEEPS = 3
# Few base runs have few states, so restarts serve them better than more sweeps than this for each
# factor and pair of base runs.
_MOST_SWEEPS = 30
# A low penalty lets a try move freely, but may leave it just short of the strength. It then goes
# on, this many times at most, with a higher penalty and a third of the sweeps.
_REPAIRS, _REPAIR_PENALTY = 2, 2.5
_WEIGHED_ORDERS, _COMPARED_ORDERS = 5, 12
# The work of a visit: a fixed part, and one for each pair and element, element, and proposal.
_VISIT_SECONDS, _PAIR_SECONDS, _ELEMENT_SECONDS, _PROPOSAL_SECONDS = 5e-7, 2.6e-9, 10e-9, 15e-9
_SET_UP_SECONDS, _PATTERN_SECONDS, _SWEEP_SECONDS = 5e-4, 2e-8, 1e-7

Totals = tuple[int, ...]


class Setting(NamedTuple):
    """The group and the tuning of one try."""

    primes: tuple[int, ...]
    strength: int  # the one aimed at
    penalty: float  # the weight of that Aj, against 1 for the next; it doubles for each earlier one
    discount: float  # the weight of each later Aj, against the one before
    cooling: tuple[float, float]  # uphill moves for each entry and visit, at the start and the end
    map_tries: float  # other φ's for each visit
    first_map_tries: int  # likewise beforehand, with one base run


class Annealer:
    """The tables for some levels and runs, and the calls of the kernels."""

    def __init__(self, levels: Levels, runs: int, random: Callable[[], float]) -> None:
        self.levels, self.runs, self.random = levels, runs, random
        self.orders = min(exact_orders(levels, runs, 62), _COMPARED_ORDERS)
        self.strides, self.polynomials = pair_polynomials(levels, self.orders)

    def sweep_seconds(self, primes: tuple[int, ...], runs: int | None = None) -> float:
        """The work of visiting every factor once, with all base runs or with `runs` of them."""
        runs = runs or self.runs // prod(primes)
        classes = level_classes(self.levels)
        return sum(factors * sum(_visit_seconds(count, primes, runs)) for count, factors in classes)

    def column_seconds(self, setting: Setting, factor: int, sweeps: int) -> float:
        """The work of annealing one new column."""
        runs = self.runs // prod(setting.primes)
        tables, moves = _visit_seconds(self.levels[factor], setting.primes, runs)
        return (2 + setting.map_tries) * (tables + moves) + sweeps * (_SWEEP_SECONDS + moves)

    def run(
        self, setting: Setting, start: CosetUnion | None, length: float, allowance: Allowance
    ) -> tuple[Totals, CosetUnion]:
        """Anneal for about `length` work, from `start` or afresh.

        Returns the n²·GWLP of the best union on the way, and that union.
        """
        primes, factors = setting.primes, len(self.levels)
        runs = self.runs // prod(primes)
        union = start or self._with_good_maps(setting, allowance)
        sweeps = int(length / self.sweep_seconds(primes) / (1 + setting.map_tries))
        sweeps = max(min(sweeps, _MOST_SWEEPS * runs * runs * factors), LEAST_SWEEPS)
        state = best = self._anneal(setting, union, sweeps, start is None, allowance)
        for _ in range(_REPAIRS):
            if not best.best_totals[: setting.strength].any():
                break
            setting = setting._replace(penalty=_REPAIR_PENALTY * setting.penalty, cooling=REHEATING)
            union = union._replace(images=state.images, base=state.base)
            sweeps = max(sweeps // 3, 4)
            state = self._anneal(setting, union, sweeps, False, allowance)
            best = min(best, state, key=lambda own: own.best_totals.tolist())
        return self._best(best, primes)

    def _with_good_maps(self, setting: Setting, allowance: Allowance) -> CosetUnion:
        """A union whose φ's make a good regular fraction, and whose base runs are yet to be drawn."""
        primes, factors = setting.primes, len(self.levels)
        union = CosetUnion(self.levels, primes, self._onto(primes), np.zeros((factors, 1)))
        if primes:
            first = setting._replace(map_tries=setting.first_map_tries)
            state = self._anneal(first, union, _MAP_SWEEPS, False, allowance)
            union = union._replace(images=state.images)
        return union._replace(base=np.zeros((factors, self.runs // prod(primes))))

    def redraw(
        self,
        setting: Setting,
        union: CosetUnion,
        factors: Sequence[int],
        sweeps: int,
        tolerance: float,
        allowance: Allowance,
    ) -> tuple[Totals, CosetUnion]:
        """Anneal a new column for each of these factors in turn, while the others stand still.

        Returns the best union on the way, with its n²·GWLP.
        """
        state, column = self._room(union, allowance)
        rates, map_tries = _rates(setting, sweeps), int(setting.map_tries)
        algebra = self._algebra(setting)
        redraw(algebra, state, column, np.array(factors), rates, map_tries, float(tolerance))
        allowance.spent += self.sweep_seconds(union.primes) / 2
        for factor, times in Counter(factors).items():
            allowance.spent += times * self.column_seconds(setting, factor, sweeps)
        return self._best(state, union.primes)

    def _best(self, state: State, primes: tuple[int, ...]) -> tuple[Totals, CosetUnion]:
        totals = tuple(total * prod(primes) for total in state.best_totals.tolist())
        return totals, CosetUnion(self.levels, primes, state.best_images, state.best_base)

    def with_random_column(self, union: CosetUnion, place: int) -> CosetUnion:
        """Add a random balanced column for the factor at this place, which the union lacks."""
        count, runs = self.levels[place], union.base.shape[1]
        images = self._onto(union.primes)[place]
        subgroup = CosetUnion(
            (count,), union.primes, images[None], np.zeros((1, 1), dtype=np.int64)
        )
        leaders = np.unique(level_sums(count)[:, np.unique(subgroup.array().rows)].min(axis=1))
        order = np.argsort([self.random() for _ in range(runs)])
        return CosetUnion(
            self.levels,
            union.primes,
            np.insert(union.images, place, images, axis=0),
            np.insert(union.base, place, leaders[order % len(leaders)], axis=0),
        )

    def _onto(self, primes: tuple[int, ...]) -> Ints:
        """Random homomorphisms φ with the largest possible images, so that every factor can be
        balanced.
        """
        images = np.zeros((len(self.levels), len(primes)), dtype=np.uint8)
        for factor, count in enumerate(self.levels):
            places = sorted(range(len(primes)), key=lambda _: self.random())
            unit = count
            for prime in level_primes(count):
                unit //= prime
                for place in [place for place in places if primes[place] == prime][:1]:
                    images[factor, place] = unit
                    places.remove(place)
        return images

    def _algebra(self, setting: Setting) -> Algebra:
        counts = sorted(set(self.levels))
        strides = [int(self.strides[self.levels.index(count)]) for count in counts]
        energy, weight = np.zeros(len(self.polynomials)), 1.0
        for order in range(2, min(setting.strength + _WEIGHED_ORDERS, self.orders) + 1):
            if order <= setting.strength:
                penalty = setting.penalty * 2 ** (setting.strength - order)
                energy += penalty * self.polynomials[:, order - 1]
            else:
                energy += weight * self.polynomials[:, order - 1]
                weight *= setting.discount
        add = np.zeros((2, len(counts), counts[-1], counts[-1]), dtype=np.uint8)
        torsion = np.zeros((len(counts), len(setting.primes), counts[-1]), dtype=np.uint8)
        for kind, count in enumerate(counts):
            sums = level_sums(count)
            add[:, kind, :count, :count] = sums, sums[:, sums.argmin(axis=1)]
            for place, prime in enumerate(setting.primes):
                torsion[kind, place, :count] = level_parts(count, prime)
        return Algebra(
            np.array(setting.primes, dtype=np.int64),
            np.searchsorted(counts, self.levels),
            np.array(counts),
            np.array(strides),
            add[0],
            add[1],
            torsion,
            np.array([np.roll(energy, -stride) - energy for stride in strides]),
            np.ascontiguousarray(self.polynomials.T),
            slack(),
        )

    def _anneal(
        self,
        setting: Setting,
        union: CosetUnion,
        sweeps: int,
        is_random: bool,
        allowance: Allowance,
    ) -> State:
        """Anneal all factors, from the union's base runs or from random ones."""
        state, column = self._room(union, allowance)
        rates, map_tries = _rates(setting, sweeps), float(setting.map_tries)
        runs, own_runs = self.runs // prod(union.primes), union.base.shape[1]
        anneal(self._algebra(setting), state, column, rates, map_tries, runs, is_random)
        visits = 1 + map_tries * (1 if own_runs > 1 else 0.5)
        allowance.spent += sweeps * self.sweep_seconds(union.primes, own_runs) * visits
        return state

    def _room(self, union: CosetUnion, allowance: Allowance) -> tuple[State, Column]:
        """The arrays that a kernel works in, starting from this union."""
        allowance.spent += _SET_UP_SECONDS + _PATTERN_SECONDS * len(self.polynomials)
        base = np.array(union.base, dtype=np.uint8, order="C")
        images = np.array(union.images, dtype=np.uint8, order="C")
        (factors, runs), elements, most = base.shape, prod(union.primes), self.levels[-1]
        pairs = 1 + runs * (runs - 1) // 2
        state = State(
            base,
            images,
            np.zeros((factors, elements), dtype=np.uint8),
            np.zeros((elements, pairs), dtype=np.int32),
            np.full(self.orders, np.iinfo(np.int64).max),
            base.copy(),
            images.copy(),
            np.array([int(self.random() * 2**53)], dtype=np.uint64),
            np.zeros(4),
            allowance.deadline.alarm,
        )
        sizes = (runs, len(union.primes), elements, pairs)
        entries, trials, maps, differences = (np.zeros((3, size), np.uint8) for size in sizes)
        image, leaders, seen = np.zeros((3, most), dtype=np.uint8)
        sums, fields = np.zeros((most, pairs)), np.zeros((runs, most))
        return state, Column(entries, trials, maps, differences, sums, fields, image, leaders, seen)


def _rates(setting: Setting, sweeps: int) -> Floats:
    return falling(*setting.cooling)[np.arange(sweeps) * 256 // sweeps]


@lru_cache(maxsize=1024)
def _visit_seconds(count: int, primes: tuple[int, ...], runs: int) -> tuple[float, float]:
    """The work of a visit to a factor of `count` levels: to fill its tables, and for its moves."""
    elements, pairs = prod(primes), 1 + runs * (runs - 1) // 2
    size = prod((prime_factors(count) & Counter(primes)).elements())
    swaps = min(runs // 2 + 1, MOST_SWAPS) if size < count else 0
    proposals = runs * (size - 1 + swaps) if runs > 1 else 0
    tables = _PAIR_SECONDS * pairs * (elements + size + 1) + _ELEMENT_SECONDS * elements
    return _VISIT_SECONDS + tables, _PROPOSAL_SECONDS * proposals
