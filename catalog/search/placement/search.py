"""Placing a design beside runs that are done: which of its arrays gives the best union?

A *placement* maps each symbol (a level of a factor) of the finished runs to one of the design.
Hill climbing finds a good one. Branch and bound then goes through all, factor by factor: adding
a factor never lowers an Aj, so a start that is no better than the best union can be dropped.
"""

from functools import cached_property

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.distances import pair_totals
from catalog.arrays.pattern import exact_orders, gwlp, gwlp_from_totals, pair_polynomials
from catalog.arrays.types import Gwlp, Ints
from catalog.enumeration.packed import MAX_CELLS
from catalog.runtime.clock import Deadline
from catalog.runtime.errors import OutOfReach
from catalog.runtime.work import Allowance
from catalog.search.placement.kernels import Problem, Walk, branch, climb
from catalog.symmetry.canonical import canonical_forms

_MAX_SYMMETRIES = 256
_PAIRS_AT_ONCE = 20_000_000
# Measured on two-level arrays of 8 to 128 runs: one pair of runs in one factor, and one design.
_PAIR_SECONDS = 1.5e-9
_SET_UP_SECONDS = 5e-4
# More exchanges than this, for each pair of symbols, found nothing better.
_ENOUGH_TRIES = 300


class Placer:
    """The best union so far of `done` with an array of `runs` runs. Levels ascend.

    `floor` is a GWLP that no union can beat, and `pattern` is that of `done`, if it is known.
    """

    def __init__(
        self, done: Array, runs: int, floor: Gwlp | None = None, pattern: Gwlp | None = None
    ) -> None:
        self.done, self.floor, self.runs = done, floor, done.runs + runs
        self.first_symbol = np.cumsum((0, *done.levels))
        self.orders = exact_orders(done.levels, self.runs, 62)
        self.strides, self.polynomials = pair_polynomials(done.levels, self.orders)
        self.best = np.full(self.orders, np.iinfo(np.int64).max)
        self.own_totals = [int(value * done.runs**2) for value in pattern or gwlp(done)]
        self._added: Array | None = None
        self._gwlp: Gwlp | None = None
        self._prefix_totals: list[list[int]] = []

    @property
    def added(self) -> Array:
        """The runs to add. There are some after the first climb."""
        assert self._added is not None
        return self._added

    def gwlp(self) -> Gwlp:
        """The exact GWLP of the finished runs together with the best added ones."""
        if self._gwlp is None:
            inside, across = (pair_totals(self.added, a)[1:] for a in (self.added, self.done))
            parts = zip(self.own_totals, inside, across, strict=True)
            self._gwlp = gwlp_from_totals((a + b + 2 * c for a, b, c in parts), self.runs)
        return self._gwlp

    @property
    def is_at_floor(self) -> bool:
        scaled = self.floor and [value * self.runs**2 for value in self.floor]
        return bool(scaled == self.best.tolist())

    def _problem(self, design: Array, deadline: Deadline) -> Problem:
        done, own = ((a.rows + self.first_symbol[:-1]).T.copy() for a in (self.done, design))
        factor_of = np.repeat(np.arange(design.factors), design.levels)
        unset = np.full(len(factor_of), -1)
        tables = (self.strides, self.polynomials, self.best)
        return Problem(done, own, factor_of, self.first_symbol, *tables, unset, deadline.alarm)

    def _keep(self, problem: Problem) -> None:
        placement = problem.best_placement
        if placement[0] >= 0:
            columns = problem.design[problem.factor_of[placement[self.first_symbol[:-1]]]]
            rows = np.argsort(placement)[columns].T - self.first_symbol[:-1]
            self._added, self._gwlp = Array(self.done.levels, rows), None

    def climb(self, design: Array, allowance: Allowance, seed: int) -> None:
        """Search for a good placement of the design by hill climbing.

        If the allowance is too small for one try, the design is added as it is.
        """
        self._added = self._added or design
        each = _PAIR_SECONDS * (design.rows.size * self.done.runs + self.polynomials.size)
        symbols = sum(design.levels)
        tries = min(int(allowance.left / each), _ENOUGH_TRIES * symbols**2)
        allowance.spent += _SET_UP_SECONDS + tries * each
        if not tries or allowance.deadline.passed:
            return
        problem = self._problem(design, allowance.deadline)
        base = np.add(
            self.own_totals[: self.orders], pair_totals(design, design)[1 : self.orders + 1]
        )
        scratch = np.zeros((3, max(symbols, len(self.polynomials), self.done.runs)), np.int64)
        climb(problem, base, tries, seed, scratch, np.zeros((2, self.orders), np.int64))
        self._keep(problem)

    @cached_property
    def _prefix_tables(self) -> Ints:
        """For each factor, the table of pair polynomials of the factors up to it.

        Since levels ascend, their patterns of agreement have the same numbers as in the whole
        table.
        """
        tables = np.zeros((self.done.factors, *self.polynomials.shape), dtype=np.int64)
        for factor in range(self.done.factors):
            table = pair_polynomials(self.done.levels[: factor + 1], self.orders)[1]
            tables[factor, : len(table)] = table
        return tables

    def exhaust(self, design: Array, allowance: Allowance) -> bool:
        """Try every placement of the design, by branch and bound. False if the allowance ends
        first.
        """
        if self.is_at_floor:
            return True
        deadline, factors = allowance.deadline, design.factors
        while self.orders == factors > len(self._prefix_totals) and not deadline.passed:
            start = self.done.project(range(len(self._prefix_totals) + 1))
            self._prefix_totals.append([*pair_totals(start, start)[1:], *[0] * factors][:factors])
        if len(self._prefix_totals) < factors or allowance.left <= 0 or deadline.passed:
            return False
        problem, symmetries = self._problem(design, deadline), _symmetries(design, deadline)
        symbols = len(problem.factor_of)
        walk = Walk(
            np.zeros(1, dtype=np.int64),
            np.full(symbols, -1),
            np.zeros(symbols, dtype=np.bool_),
            symmetries,
            np.zeros(len(symmetries), dtype=np.int64),
            self._prefix_tables,
            np.array(self._prefix_totals),
            np.zeros((factors + 1, design.runs, self.runs), dtype=np.int32),
            np.zeros(len(self.polynomials), dtype=np.int64),
        )
        allowance.spent += _SET_UP_SECONDS
        while (
            walk.depth[0] >= 0 and allowance.left > 0 and not (deadline.passed or self.is_at_floor)
        ):
            allowance.spent += (
                _PAIRS_AT_ONCE - branch(problem, walk, _PAIRS_AT_ONCE)
            ) * _PAIR_SECONDS
            self._keep(problem)
        return bool(walk.depth[0] < 0) or self.is_at_floor


def _symmetries(design: Array, deadline: Deadline) -> Ints:
    """Some automorphisms of the design, as permutations of its symbols."""
    identity = tuple(range(sum(design.levels)))
    if np.prod(design.levels, dtype=float) > MAX_CELLS:
        return np.array([identity])
    try:
        forms = canonical_forms(
            design.levels, np.sort(design.cells())[None], len(identity), deadline
        )
    except OutOfReach:
        return np.array([identity])
    generators = forms.generators[0, : forms.generator_counts[0]]
    found, known = [identity], {identity}
    for element in found:
        if len(found) >= _MAX_SYMMETRIES:
            break
        new = [p for p in map(tuple, generators[:, element].tolist()) if p not in known]
        found += new
        known.update(new)
    return np.array(found)
