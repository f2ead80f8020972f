"""Finding a floor with Delsarte's linear program, one order of the GWLP after another.

HiGHS proposes a multiplier for each constraint, and `certificates` works out what they prove.
Nothing else that the solver says is believed.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import compress
from math import prod

import numpy as np

from catalog.arrays.distances import agreement_patterns
from catalog.arrays.types import Floats, Gwlp, Levels
from catalog.bounds.certificates import (
    Certificate,
    Constraints,
    Duality,
    Premise,
    Step,
    System,
)
from catalog.bounds.sizes import highest_strength
from catalog.bounds.solver import Solver
from catalog.runtime.clock import NEVER

# With more patterns of agreement, the solver takes seconds and its multipliers are poor.
_MAX_PATTERNS = 256
# The coefficients must fit a float.
_MAX_CELLS = 10**200
# A first solve is right to about one part in so many.
_PRECISION = 10**9


def is_solvable(levels: Levels) -> bool:
    """Whether the programs of these levels are small enough to be worth solving."""
    return agreement_patterns(levels) <= _MAX_PATTERNS and prod(levels) <= _MAX_CELLS


class Program:
    """The linear programs of some ascending levels and a run size."""

    def __init__(self, levels: Levels, runs: int, premises: Iterable[Premise] = ()) -> None:
        self.levels, self.runs = levels, runs
        self.constraints = Constraints(levels, runs, premises)
        self.deadline = NEVER  # a solver that it stops gives a weaker bound

    def steps(self, reached: Gwlp = ()) -> Iterator[Step]:
        """Order by order, a lower bound on n²·Aj for the arrays that meet the earlier bounds.

        `reached` may be the GWLP of some array. No bound can pass that, so no program is solved
        for an order at which counting already gets there.
        """
        known = [own * self.runs**2 for own in reached]
        # The strength up to 2 that Rao's bound allows, the program allows too.
        totals = [0] * min(highest_strength(self.levels, self.runs), 2)
        while len(totals) < len(self.levels):
            order, least = len(totals) + 1, self.constraints.words.round_up(totals, 0)
            is_reached = [*totals, least] == known[:order]
            step = Step(order, least, ()) if is_reached else self._next_step(totals)
            totals.append(step.total)
            yield step

    def _next_step(self, totals: list[int]) -> Step:
        order, words, runs = len(totals) + 1, self.constraints.words, self.runs
        given, objective = self.constraints.given(totals), self.constraints.total(order)
        solver = Solver(
            objective.astype(float),
            given.rows.astype(float),
            np.array(given.sides, dtype=float) / runs**2,
            given.are_equations,
        )
        multipliers = solver.multipliers(self.deadline)
        certificate = _added((), multipliers, given)
        duality = Duality.of(objective, given, certificate)
        # Of equal bounds, the one with the shortest proof is kept.
        bounds = [((), Fraction(0)), (certificate, duality.bound(runs))]
        if _is_imprecise(duality, runs):
            rest = (duality.rest / duality.scale).astype(float)
            refined = _added(
                certificate, solver.corrections(multipliers, rest, self.deadline), given
            )
            bounds.append((refined, Duality.of(objective, given, refined).bound(runs)))
        steps = (Step(order, words.round_up(totals, bound), own) for own, bound in bounds)
        return max(steps, key=lambda step: step.total)


def _is_imprecise(duality: Duality, runs: int) -> bool:
    """Whether the solver's rounding may have cost the bound a whole number."""
    bound, hoped_for = duality.bound(runs), Fraction(duality.side, duality.scale)
    return abs(hoped_for - bound) + abs(bound) / _PRECISION >= 1


def _added(certificate: Certificate, changes: Floats, system: System) -> Certificate:
    """The certificate with `changes` added to its multipliers. A multiplier is dropped if it ends
    as 0, or negative for an inequality.
    """
    multipliers, equations = dict(certificate), set(compress(system.names, system.are_equations))
    for at in np.flatnonzero(changes).tolist():
        name, exact = system.names[at], Fraction(*changes[at].as_integer_ratio())
        multipliers[name] = multipliers[name] + exact if name in multipliers else exact
    return tuple(
        (name, own)
        for name, own in multipliers.items()
        if own.numerator > 0 or (own and name in equations)
    )
