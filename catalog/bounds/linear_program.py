"""Delsarte's linear program for mixed levels (Sloane and Stufken, 1996), checked exactly.

The unknowns are the numbers of ordered pairs of runs with each pattern of agreements. They are not
negative, and sum to n². Every shape's part of the GWLP is linear in them, and so is its moment.

HiGHS proposes a multiplier for each constraint. Any multipliers of the right signs give a bound, and
`proven_bound` works that out in whole numbers. Nothing else that the solver says is believed.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from math import ceil, lcm
from typing import NamedTuple

import numpy as np

from catalog.arrays.pattern import krawtchouk, leading_zeros
from catalog.arrays.types import Ints, Levels
from catalog.bounds.solver import multipliers
from catalog.bounds.words import Shape, Words, table
from catalog.runtime.clock import NEVER, Deadline

# Raising a total that proves out of reach helps the first few times, if at all.
_MOST_RAISES = 4


class Constraint(NamedTuple):
    """row · pairs is at least `side`, or equals it."""

    name: str
    row: Ints
    side: int
    is_equation: bool


# Each multiplier that is not zero, with the name of its constraint.
Certificate = tuple[tuple[str, Fraction], ...]


class Step(NamedTuple):
    """n²·A(order) is at least `total`, in the arrays that meet all earlier steps."""

    order: int
    total: int
    certificate: Certificate


def proven_bound(
    objective: Ints, constraints: list[Constraint], certificate: Certificate, runs: int
) -> Fraction:
    """What weak duality makes of the multipliers. It is exact, whatever they are."""
    named = {constraint.name: constraint for constraint in constraints}
    scale = lcm(*(multiplier.denominator for _, multiplier in certificate))
    rest, bound = objective * scale, 0
    for name, multiplier in certificate:
        if multiplier < 0 and not named[name].is_equation:
            raise ValueError(f"the multiplier of the inequality {name} is negative")
        rest = rest - int(multiplier * scale) * named[name].row
        bound += int(multiplier * scale) * named[name].side
    return Fraction(bound + runs * runs * min(rest), scale)


class Program:
    """The programs of some ascending levels and a run size."""

    def __init__(self, levels: Levels, runs: int) -> None:
        self.words, self.runs, self.orders = Words(levels, runs), runs, len(levels)
        self.deadline = NEVER  # a solver that it stops gives a weaker bound

    @cached_property
    def _parts(self) -> dict[Shape, Ints]:
        """For each shape, what a pair of each pattern adds to its n²·A."""
        classes = zip(self.words.counts, self.words.factors, strict=True)
        by_class = [
            list(zip(*(krawtchouk(s, k, a) for a in range(k + 1)), strict=True)) for s, k in classes
        ]
        return {
            shape: table([list(own[taken]) for own, taken in zip(by_class, shape, strict=True)])
            for shape in self.words.shapes()
        }

    @cached_property
    def _moments(self) -> dict[Shape, Ints]:
        return {shape: self.words.agreeing_sets(shape) for shape in self.words.shapes()}

    def objective(self, order: int) -> Ints:
        return np.asarray(sum(row for shape, row in self._parts.items() if sum(shape) == order))

    def constraints(self, totals: list[int]) -> list[Constraint]:
        """For the arrays whose n²·GWLP begins with `totals`."""
        words, strength = self.words, leading_zeros(totals)
        found = []
        for shape, row in self._parts.items():
            name, sets = ",".join(map(str, shape)), words.sets(shape)
            if sum(shape) <= strength:
                found.append(
                    Constraint(f"part {name}", row, 0 if any(shape) else self.runs**2, True)
                )
                continue
            found.append(
                Constraint(f"part {name}", row, sets * words.lattice(shape, strength)[0], False)
            )
            moment = sets * words.least_moment(shape)
            found.append(Constraint(f"moment {name}", self._moments[shape], moment, False))
        for order, total in enumerate(totals[strength:], strength + 1):
            found.append(Constraint(f"order {order}", self.objective(order), total, True))
        return found

    def steps(self, most_strength: int) -> Iterator[Step]:
        """Order by order, the least n²·Aj if the earlier ones are least. Divisibility or Rao's
        bound rule out a strength above `most_strength`.

        A step may come again for an order, with a higher total, if the last proves out of reach.
        """
        totals, raises = list[int](), 0
        while len(totals) < self.orders and raises < _MOST_RAISES:
            order = len(totals) + 1
            strength = leading_zeros(totals)
            least, unit = self.words.order_lattice(order, strength)
            if order <= most_strength and order <= 2 and not least:
                totals.append(0)  # what Rao's bound allows at strength 2, the program allows too
                continue
            constraints, objective = self.constraints(totals), self.objective(order)
            certificate = _solve(objective, constraints, self.runs, self.deadline)
            bound = proven_bound(objective, constraints, certificate, self.runs)
            if totals and certificate and _is_contradiction(certificate, constraints, self.runs):
                before = len(totals)
                unit = self.words.order_lattice(before, min(strength, before - 1))[1]
                totals[-1], raises = totals[-1] + unit, raises + 1
                yield Step(before, totals[-1], certificate)
                continue
            bound = max(bound, Fraction(least), Fraction(order == strength + 1 > most_strength))
            totals.append(least + unit * ceil((bound - least) / unit))
            yield Step(order, totals[-1], certificate)


def _is_contradiction(certificate: Certificate, constraints: list[Constraint], runs: int) -> bool:
    """Whether the multipliers prove 0 > 0, so that no array meets the constraints."""
    return proven_bound(constraints[0].row * 0, constraints, certificate, runs) > 0


def _solve(
    objective: Ints, constraints: list[Constraint], runs: int, deadline: Deadline
) -> Certificate:
    found = multipliers(
        objective.astype(float),
        np.array([own.row for own in constraints]).astype(float),
        np.array([float(own.side) for own in constraints]) / runs**2,
        [own.is_equation for own in constraints],
        deadline,
    )
    pairs = zip(constraints, found, strict=True)
    return tuple((own.name, Fraction(value)) for own, value in pairs if value)
