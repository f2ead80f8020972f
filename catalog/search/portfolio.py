"""The search for a good array: constructions, annealing and a beam, in fixed shares.

Effort is counted in operations and stated in an ordinary core's seconds, so a request and a seed
give the same array on any machine. The deadline only guards against a far slower one.
"""

from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.bounds import is_unbeatable, lower_bound, rao_bound
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.types import Gwlp
from catalog.clock import Deadline
from catalog.search import MAX_SEARCH_RUNS
from catalog.search.columns import choose_columns
from catalog.search.parents import parents_for

MAX_PATTERNS = 100_000
_MAX_PARENTS = 6
_LEAST_EFFORT = 0.05
_MULTIPLICATIONS_A_SECOND = 1e10
# Penalty, and first and last rate of moves taken. Loose requests want a low penalty.
_SCHEDULES = [
    (16, 10_000, 500),
    (32, 10_000, 500),
    (8, 4000, 300),
    (64, 20_000, 1000),
    (4, 4000, 300),
    (16, 2000, 200),
    (256, 10_000, 300),
]


class Found(NamedTuple):
    """An array whose strength is checked, since its exact GWLP shows it."""

    gwlp: Gwlp
    array: Array
    how: str


def search(
    target: Slice, effort: float, deadline: Deadline, seed: int = 0, beam: bool = True
) -> list[Found]:
    """The arrays found, best first, one for each GWLP. With no effort, only constructions."""
    if target.runs > MAX_SEARCH_RUNS:
        return _beside_factorials(target, effort, deadline, seed)
    hunt = _Hunt(target, deadline, seed)
    tabulated = agreement_patterns(target.levels) <= MAX_PATTERNS
    hunt.construct(effort / 4 if tabulated else None)
    if tabulated and effort >= _LEAST_EFFORT:
        hunt.anneal(effort / 2)
        if beam and not hunt.is_over():
            hunt.follow_beam(effort / 4 if hunt.found else effort / 2)
    return [hunt.found[pattern] for pattern in sorted(hunt.found)]


def _beside_factorials(target: Slice, effort: float, deadline: Deadline, seed: int) -> list[Found]:
    """A size too large to search: replicates of the full factorial, and a small array."""
    cells, found = target.family.cells, []
    sizes = range(target.runs % cells or cells, MAX_SEARCH_RUNS + 1, cells)
    for small in [target._replace(runs=n) for n in sizes if n >= rao_bound(*target.family)][:2]:
        bulk = Array.full_factorial(target.levels, (target.runs - small.runs) // cells)
        for _, array, how in search(small, effort / 2, deadline, seed)[:1]:
            # The factorial's counting function is constant, so it only dilutes the other's.
            scale = Fraction(small.runs, target.runs) ** 2
            pattern = tuple(value * scale for value in gwlp(array))
            found.append(Found(pattern, bulk.union(array), f"{how}, beside full factorials"))
    return sorted(found, key=lambda entry: entry.gwlp)[:1]


class _Hunt:
    def __init__(self, target: Slice, deadline: Deadline, seed: int) -> None:
        self.target, self.deadline, self.seed = target, deadline, seed
        self.found: dict[Gwlp, Found] = {}

    def offer(self, array: Array | None, how: str) -> Gwlp | None:
        if array is None or leading_zeros(pattern := gwlp(array)) < self.target.strength:
            return None
        self.found.setdefault(pattern, Found(pattern, array, how))
        return pattern

    def is_over(self) -> bool:
        best = self.found[min(self.found)] if self.found else None
        return self.deadline.passed or bool(best and is_unbeatable(best.array, best.gwlp))

    def aim(self) -> Slice:
        """The slice of the highest strength found so far: only there can a better array be."""
        strength = leading_zeros(min(self.found)) if self.found else self.target.strength
        return self.target._replace(strength=strength)

    def at_bound(self) -> bool:
        aim = self.aim()
        return bool(self.found) and min(self.found)[aim.strength] == lower_bound(*aim)

    def construct(self, effort: float | None) -> None:
        levels, _, runs = self.target
        if self.target.strength == 1:
            self.offer(
                Array(levels, np.arange(runs)[:, None] % levels), "cycling through the levels"
            )
        parents = list(islice(parents_for(levels, runs), _MAX_PARENTS))
        for name, parent in parents:
            if effort is None:
                array = parent.with_levels(levels)
            else:
                work = _MULTIPLICATIONS_A_SECOND * max(effort / max(len(parents), 3), 0.002)
                array = choose_columns(parent, levels, work, self.seed)
            self.offer(array, f"columns of a constructed array ({name})")
            if self.found and self.is_over():
                return

    def anneal(self, effort: float) -> None:
        """Try every schedule once, then again and again, at greater length, the best three."""
        if self.is_over():
            return
        from catalog.search.annealing import Schedule, anneal

        runs, factors = self.target.runs, len(self.target.levels)
        moves, tries, spent = max(60 * runs * runs * factors, 200_000), 0, 0.0
        outcomes: dict[tuple[int, int, int], Gwlp] = {}
        while True:
            promising = sorted(outcomes, key=outcomes.__getitem__)[:3]
            fruitless = [kind for kind in _SCHEDULES if kind not in outcomes]
            for kind in promising + fruitless[: len(_SCHEDULES) - 2 * len(promising)]:
                move_seconds = 15e-9 + 16e-15 * (kind[1] * kind[2]) ** 0.5 * runs * factors
                setup_seconds = 1e-3 + 2e-8 * runs * runs * factors
                length = min(moves, int(effort / 8 / move_seconds))
                spent += setup_seconds + length * move_seconds
                if spent > effort or self.is_over():
                    return
                tries += 1
                array = anneal(self.aim(), Schedule(*kind, length), 1000 * self.seed + tries)
                was_at_bound = self.at_bound()
                if (pattern := self.offer(array, "annealing")) is not None:
                    outcomes[kind] = min(pattern, outcomes.get(kind, pattern))
                if self.is_over():
                    return
                if was_at_bound:
                    # The first nonzero Aj cannot fall further, so the rest get less time.
                    spent += 2 * length * move_seconds
            moves += moves // 2

    def follow_beam(self, effort: float) -> None:
        from catalog.search.beam import beam_search

        self.offer(beam_search(self.aim(), effort, self.deadline, self.seed), "partial lifting")
