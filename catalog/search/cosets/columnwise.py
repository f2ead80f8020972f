"""Searching for one column at a time, while the other columns of a good array stand still.

With the others fixed, a column's energy is a sum over pairs of its entries, so its annealing is
cheap and thorough. That finds the rare columns that are orthogonal to a tight array, which
annealing all factors together destroys the array to reach. It serves to add a factor to an array,
and to exchange an array's columns for better ones.
"""

from collections import Counter
from collections.abc import Sequence
from random import Random
from typing import TypeVar

from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Levels
from catalog.runtime.work import Allowance
from catalog.search.cosets.annealing import Annealer, Setting, Totals
from catalog.search.cosets.unions import CosetUnion

Option = TypeVar("Option")

# All tuned on the records of mixes in 36 to 360 runs. `Setting` explains the first three.
_PENALTIES, _DISCOUNT, _COOLING = (5, 10, 10, 20), 0.01, (0.08, 0.01)
_SWEEPS = (20, 60, 200)
# How many φ's a new column tries. With few base runs, φ is most of the column.
_MAP_TRIES, _MANY_MAP_TRIES, _FEW_BASE_RUNS = (1, 2, 8), 30, 4
# The chance that a try gives up one generator, so that the column may break the symmetry.
_SMALLER_GROUP = 0.25
_TOLERANCES = (0.3, 1, 3)
# A try takes this share of the allowance, within these limits.
_TRY_SHARE, _SHORTEST_TRY, _LONGEST_TRY = 0.2, 0.002, 0.03
# Base runs × runs: 50 MB of tables.
_MAX_PAIRS = 8_000_000


class ColumnSearch:
    """The column-by-column search for arrays of some levels and runs and of at least a strength.
    Each try has random settings.
    """

    def __init__(self, levels: Levels, runs: int, strength: int, seed: int) -> None:
        self.levels, self.runs, self.strength = levels, runs, strength
        self.random = Random(seed).random  # the one method that is promised to stay the same
        self.annealer = Annealer(levels, runs, self.random)

    def extended(self, parent: CosetUnion, allowance: Allowance) -> CosetUnion | None:
        """Search for the one factor that the parent lacks. Returns the best orthogonal array found."""
        (count,) = Counter(self.levels) - Counter(parent.levels)
        place, found = self.levels.index(count), list[tuple[Totals, CosetUnion]]()
        while self._goes_on(parent, allowance):
            union = self._loosened(parent) if found else parent
            start = self.annealer.with_random_column(union, place)
            found.append(self._try(start, [place], 0, allowance))
        return _best_orthogonal(found)

    def exchanged(self, union: CosetUnion, allowance: Allowance) -> CosetUnion | None:
        """The best orthogonal array found by drawing the union's columns again and again."""
        found: list[tuple[Totals, CosetUnion]] = []
        while self._goes_on(union, allowance):
            start = self._loosened(_best_orthogonal(found) or union)
            factors = range(len(self.levels))
            found.append(self._try(start, factors, self._pick(_TOLERANCES), allowance))
        return _best_orthogonal(found)

    def _goes_on(self, union: CosetUnion, allowance: Allowance) -> bool:
        fits = self.runs * union.base.shape[1] <= _MAX_PAIRS
        return fits and allowance.left > 0 and not allowance.deadline.passed

    def _pick(self, options: Sequence[Option]) -> Option:
        return options[int(self.random() * len(options))]

    def _loosened(self, union: CosetUnion) -> CosetUnion:
        """The same runs, now and then regrouped as cosets of a smaller group, which leaves a new
        column more freedom.
        """
        while union.primes and self.random() < _SMALLER_GROUP:
            smaller = union.without_generator(self._pick(range(len(union.primes))))
            if self.runs * smaller.base.shape[1] <= _MAX_PAIRS:
                union = smaller
        return union

    def _try(
        self, start: CosetUnion, factors: Sequence[int], tolerance: float, allowance: Allowance
    ) -> tuple[Totals, CosetUnion]:
        runs = start.base.shape[1]
        map_tries = _MANY_MAP_TRIES if runs <= _FEW_BASE_RUNS else self._pick(_MAP_TRIES)
        setting = Setting(
            start.primes,
            self.strength,
            self._pick(_PENALTIES),
            _DISCOUNT,
            _COOLING,
            map_tries if start.primes else 0,
            0,
        )
        sweeps = min(self._pick(_SWEEPS), runs * runs)
        length = min(max(_TRY_SHARE * allowance.work, _SHORTEST_TRY), _LONGEST_TRY)
        columns = int(length / self.annealer.column_seconds(setting, factors[0], sweeps)) + 1
        chosen = [self._pick(factors) for _ in range(columns)]
        return self.annealer.redraw(setting, start, chosen, sweeps, tolerance, allowance)


def _best_orthogonal(found: Sequence[tuple[Totals, CosetUnion]]) -> CosetUnion | None:
    totals, union = min(found, key=lambda own: own[0], default=((), None))
    return union if leading_zeros(totals) >= 2 else None
