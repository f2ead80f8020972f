"""One try of the search over unions of cosets: choose the φ's, then anneal the base runs."""

from collections import Counter
from collections.abc import Callable
from decimal import Context
from functools import cache
from math import prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import level_classes, prime_factors
from catalog.arrays.pattern import exact_orders, pair_polynomials
from catalog.arrays.types import Floats, Ints, Levels
from catalog.runtime.work import Allowance
from catalog.search.cosets.kernels import MOST_SWAPS, Algebra, Column, State, anneal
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
_SET_UP_SECONDS, _PATTERN_SECONDS = 5e-4, 2e-8

Totals = tuple[int, ...]


class Setting(NamedTuple):
    primes: tuple[int, ...]
    strength: int  # the one aimed at
    penalty: float  # the weight of that Aj, against 1 for the next; it doubles for each earlier one
    discount: float  # the weight of each later Aj, against the one before
    cooling: tuple[float, float]  # uphill moves for each entry and visit, at the start and the end
    map_tries: float  # other φ's for each visit
    first_map_tries: int  # likewise beforehand, with one base run


class Annealer:
    def __init__(self, levels: Levels, runs: int, random: Callable[[], float]) -> None:
        self.levels, self.runs, self.random = levels, runs, random
        self.orders = min(exact_orders(levels, runs, 62), _COMPARED_ORDERS)
        self.strides, self.polynomials = pair_polynomials(levels, self.orders)

    def sweep_seconds(self, primes: tuple[int, ...], runs: int | None = None) -> float:
        """The work of visiting every factor once, with all base runs or with `runs` of them."""
        elements = prod(primes)
        runs = runs or self.runs // elements
        pairs, seconds = 1 + runs * (runs - 1) // 2, 0.0
        for count, factors in level_classes(self.levels):
            size = prod((prime_factors(count) & Counter(primes)).elements())
            proposals = (
                runs * (size - 1 + min(runs // 2 + 1, MOST_SWAPS) * (size < count)) * (runs > 1)
            )
            visit = (
                _VISIT_SECONDS
                + _PAIR_SECONDS * pairs * (elements + size + 1)
                + _ELEMENT_SECONDS * elements
            )
            seconds += factors * (visit + _PROPOSAL_SECONDS * proposals)
        return seconds

    def run(
        self, setting: Setting, start: CosetUnion | None, length: float, allowance: Allowance
    ) -> tuple[Totals, CosetUnion]:
        """The best union on the way, with its n²·GWLP. The try is about `length` work."""
        primes, factors = setting.primes, len(self.levels)
        runs = self.runs // prod(primes)
        union = start or CosetUnion(self.levels, primes, self._onto(primes), np.zeros((factors, 1)))
        if start is None:
            first = setting._replace(map_tries=setting.first_map_tries)
            images = (
                self._anneal(first, union, _MAP_SWEEPS, False, allowance).images
                if primes
                else union.images
            )
            union = union._replace(images=images, base=np.zeros((factors, runs)))
        sweeps = int(length / self.sweep_seconds(primes) / (1 + setting.map_tries))
        sweeps = max(min(sweeps, _MOST_SWEEPS * runs * runs * factors), LEAST_SWEEPS)
        state = best = self._anneal(setting, union, sweeps, start is None, allowance)
        for _ in range(_REPAIRS):
            if not best.best_totals[: setting.strength].any():
                break
            setting = setting._replace(penalty=_REPAIR_PENALTY * setting.penalty, cooling=REHEATING)
            union, sweeps = (
                union._replace(images=state.images, base=state.base),
                max(sweeps // 3, 4),
            )
            state = self._anneal(setting, union, sweeps, False, allowance)
            best = min(best, state, key=lambda own: own.best_totals.tolist())
        totals = tuple(total * prod(primes) for total in best.best_totals.tolist())
        return totals, CosetUnion(self.levels, primes, best.best_images, best.best_base)

    def completed(self, union: CosetUnion) -> CosetUnion:
        """With a random balanced column for the one factor that it lacks."""
        (count,) = Counter(self.levels) - Counter(union.levels)
        place, runs = self.levels.index(count), union.base.shape[1]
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
        """φ's with the largest images, so that every factor can be balanced."""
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
                energy += (
                    setting.penalty
                    * (1 << setting.strength - order)
                    * self.polynomials[:, order - 1]
                )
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
            _slack(),
        )

    def _anneal(
        self, setting: Setting, union: CosetUnion, sweeps: int, deal: bool, allowance: Allowance
    ) -> State:
        base, images = (
            np.array(part, dtype=np.uint8, order="C") for part in (union.base, union.images)
        )
        (factors, own_runs), elements, most = base.shape, prod(union.primes), self.levels[-1]
        pairs = 1 + own_runs * (own_runs - 1) // 2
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
        sizes = (own_runs, len(union.primes), elements, pairs)
        entries, trials, maps, differences = (np.zeros((3, size), np.uint8) for size in sizes)
        image, leaders, seen = np.zeros((3, most), dtype=np.uint8)
        sums, fields = np.zeros((most, pairs)), np.zeros((own_runs, most))
        column = Column(entries, trials, maps, differences, sums, fields, image, leaders, seen)
        rates = _falling(*setting.cooling)[np.arange(sweeps) * 256 // sweeps]
        anneal(
            self._algebra(setting),
            state,
            column,
            rates,
            float(setting.map_tries),
            self.runs // elements,
            deal,
        )
        allowance.spent += _SET_UP_SECONDS + _PATTERN_SECONDS * len(self.polynomials)
        allowance.spent += (
            sweeps
            * self.sweep_seconds(union.primes, own_runs)
            * (1 + setting.map_tries * (1 if own_runs > 1 else 0.5))
        )
        return state


@cache
def _slack() -> Floats:
    """−ln u at evenly spread u. Decimal's logarithm is the same on every machine."""
    exact = Context(prec=17)
    return np.array([float(exact.ln(exact.divide(2048, 2 * n + 1))) for n in range(1024)])


@cache
def _falling(first: float, last: float) -> Floats:
    exact = Context(prec=17)
    ratio = exact.power(exact.create_decimal_from_float(last / first), exact.divide(1, 255))
    return np.cumprod([first, *[float(ratio)] * 255])
