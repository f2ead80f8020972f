"""The search over unions of cosets.

By the paper's union formula, words cancel between the parts of a union. If the parts are cosets of
one regular fraction, every word outside its defining relation is gone before the search starts.
One base run gives the regular fractions, and a trivial group plain annealing; fold-overs and
developed difference schemes lie between. Every group is tried briefly, and the best ones again.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, product
from math import prod
from random import Random
from typing import NamedTuple, TypeVar

from catalog.arrays.levels import Slice, prime_factors
from catalog.arrays.pattern import leading_zeros
from catalog.bounds.sizes import highest_strength
from catalog.runtime.work import Allowance
from catalog.search.cosets.annealing import LEAST_SWEEPS, REHEATING, Annealer, Setting, Totals
from catalog.search.cosets.unions import CosetUnion, level_primes

Option = TypeVar("Option")
Group = tuple[int, ...]  # the order of each generator, ascending

# All tuned on requests of 36 to 3,600 runs with 2 to 6 levels. `Setting` explains the first three.
_PENALTIES = (1.5, 3, 5, 10)
_DISCOUNTS = (0.01, 0.03, 0.1)
_COOLINGS = ((0.08, 0.01), (0.03, 0.005), (0.25, 0.02))
# With more base runs than this, another φ costs too much to try often.
_FEW_BASE_RUNS = 12
# A try's work: this much, and this share of all the work so far.
_FIRST_TRY, _TRY_GROWTH = 0.002, 0.02
# The shares of the tries that take any group; a neighbour of a good group; a good try's setting,
# with each part changed by the chance _MUTATION; and the rest go on from a good union.
_ANY_GROUP, _NEIGHBOUR, _VARIANT = 0.15, 0.2, 0.45
_MUTATION = 0.3
_HIGHER_STRENGTH = 0.3
# How often a group is chosen, against the next better one.
_FAVOUR = 0.6
_KEPT_FOR_A_GROUP = 4
# Pairs × elements: 50 MB of tables.
_MAX_PAIRS = 4_000_000


class _Result(NamedTuple):
    totals: Totals
    setting: Setting
    union: CosetUnion


class CosetSearch:
    """The search over unions of cosets for one slice. It makes tries of growing length, whose
    settings follow the best results so far.
    """

    def __init__(self, target: Slice, seed: int) -> None:
        self.levels, self.strength, self.runs = target
        self.highest = min(highest_strength(self.levels, self.runs), len(self.levels) - 1)
        self.random = Random(seed).random  # the one method that is promised to stay the same
        self.annealer = Annealer(self.levels, self.runs, self.random)
        self.groups = sorted(self._groups(), key=prod)
        self.untried = list(self.groups)
        self.results: dict[Group, list[_Result]] = {}
        self.best: Totals | None = None
        self.spent = 0.0

    def _groups(self) -> Iterator[Group]:
        """Every group whose order divides the runs, that the factors can carry, and whose tables fit."""
        supply = Counter(chain.from_iterable(map(level_primes, self.levels)))
        ranks = prime_factors(self.runs) & supply
        for chosen in product(*(range(rank + 1) for rank in ranks.values())):
            primes = tuple(Counter(dict(zip(ranks, chosen, strict=True))).elements())
            if self.runs**2 // prod(primes) <= 2 * _MAX_PAIRS:
                yield primes

    def _pick(self, options: Sequence[Option]) -> Option:
        return options[int(self.random() * len(options))]

    def run(self, allowance: Allowance, strength: int) -> CosetUnion | None:
        """Go on for the allowance, and return the best union if that has changed.

        `strength` is the highest that any method has reached.
        """
        self.strength, improved = max(strength, self.strength), None
        while self.groups and allowance.left > 0 and not allowance.deadline.passed:
            length, before = _FIRST_TRY + _TRY_GROWTH * self.spent, allowance.spent
            setting, start = self._next(length)
            improved = self._try(setting, start, length, allowance) or improved
            self.spent += allowance.spent - before
        return improved

    def reheated(self, start: CosetUnion, allowance: Allowance) -> CosetUnion | None:
        """Anneal once more from this union, or from the same runs as cosets of a group with one
        generator fewer. Returns the result if it is the best so far.
        """
        smaller = [start.without_generator(place) for place in range(len(start.primes))]
        starts = [
            union
            for union in (start, self._pick(smaller or [start]))
            if union.primes in self.groups and self._is_affordable(union.primes, allowance.left)
        ]
        if not starts:
            return None
        start = self._pick(starts)
        setting = self._fresh(start.primes)._replace(strength=self.strength)
        return self._try(setting, start, allowance.left, allowance)

    def _try(
        self, setting: Setting, start: CosetUnion | None, length: float, allowance: Allowance
    ) -> CosetUnion | None:
        """Make one try, and return its union if that is the best so far."""
        totals, union = self.annealer.run(setting, start, length, allowance)
        kept = self.results.setdefault(setting.primes, [])
        kept.insert(0, _Result(totals, setting, union))
        kept[:] = sorted(kept, key=lambda result: result.totals)[:_KEPT_FOR_A_GROUP]
        if self.best is not None and totals >= self.best:
            return None
        self.best = totals
        self.strength = max(self.strength, min(leading_zeros(totals), self.highest))
        return union

    def _is_affordable(self, primes: Group, length: float) -> bool:
        return LEAST_SWEEPS * self.annealer.sweep_seconds(primes) <= 2 * length

    def _next(self, length: float) -> tuple[Setting, CosetUnion | None]:
        """The next try's setting, and the union to go on from, if any.

        Each group gets a first try, the large ones first, since they leave few base runs. Later
        tries take another group, vary a good try's setting, or go on from a good union.
        """
        if self.untried and (not self.results or self._is_affordable(self.untried[-1], length)):
            return self._fresh(self.untried.pop()), None
        ranked, place = sorted(self.results.values(), key=lambda kept: kept[0].totals), 0
        while place + 1 < len(ranked) and self.random() < _FAVOUR:
            place += 1
        _, setting, union = self._pick(ranked[place])
        chance, own = self.random(), prod(setting.primes)
        if chance < _ANY_GROUP + _NEIGHBOUR:
            groups = list(self.results)
            near = [
                g
                for g in groups
                if abs(len(g) - len(setting.primes)) == 1
                and max(own, prod(g)) % min(own, prod(g)) == 0
            ]
            return self._fresh(self._pick(near if near and chance > _ANY_GROUP else groups)), None
        fresh = self._fresh(setting.primes)
        if chance < _ANY_GROUP + _NEIGHBOUR + _VARIANT:
            changed = {
                name: value for name, value in fresh._asdict().items() if self.random() < _MUTATION
            }
            setting = setting._replace(**changed)
            return setting._replace(strength=max(setting.strength, self.strength)), None
        # With a smaller group, the runs are free to break the symmetry.
        place = int(self.random() * 1.5 * len(union.primes))
        smaller = union.primes[:place] + union.primes[place + 1 :]
        if smaller != union.primes and smaller in self.results:
            union = union.without_generator(place)
        return self._fresh(union.primes)._replace(strength=self.strength, cooling=REHEATING), union

    def _fresh(self, primes: Group) -> Setting:
        """A random setting for this group."""
        runs = self.runs // prod(primes)
        aims_higher = self.strength < self.highest and self.random() < _HIGHER_STRENGTH
        map_tries = (8,) if runs == 1 else (0, 1, 4) if runs <= _FEW_BASE_RUNS else (0, 0, 0.3)
        return Setting(
            primes,
            self.strength + 1 if aims_higher else self.strength,
            self._pick(_PENALTIES),
            self._pick(_DISCOUNTS),
            self._pick(_COOLINGS),
            self._pick(map_tries if primes else (0,)),
            self._pick((20, 20, 20, 1)),
        )
