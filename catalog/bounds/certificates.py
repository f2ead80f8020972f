"""The constraints of Delsarte's linear program, and the exact check of a proof made from them.

The unknowns are the numbers of ordered pairs of runs with each pattern of agreements (Delsarte,
1973; for mixed levels, Sloane and Stufken, 1996). They are not negative, and they sum to n². The
GWLP is linear in them.

A *certificate* gives some constraints a multiplier each. By weak duality, any multipliers of the
right signs prove a bound, and this module works it out in whole numbers. It needs no solver.
docs/proofs.md lists the constraints, and has a second checker that shares no code with this one.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from math import comb, lcm, prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import is_part_of
from catalog.arrays.pattern import krawtchouk, leading_zeros
from catalog.arrays.types import Ints, Levels
from catalog.bounds.words import Shape, Words

# The name of each constraint that is used, with its multiplier.
Certificate = tuple[tuple[str, Fraction], ...]


class Step(NamedTuple):
    """n²·A(order) is at least `total`, in the arrays that meet the steps of all lower orders."""

    order: int
    total: int
    certificate: Certificate


class Premise(NamedTuple):
    """What an enumeration has shown for some levels and the run size in question.

    In their arrays of strength `order` − 1, n²·A(order) is at least `total`.
    """

    levels: Levels
    order: int
    total: int


class Constraint(NamedTuple):
    """`row` · pairs equals `side`, or is at least that. `row` has an entry for each pattern."""

    row: Ints
    side: int
    is_equation: bool = False


class Constraints:
    """All that is known of the pairs of runs, for some ascending levels and a run size.

    `premises` may be about any levels. Those about a part of these levels are used.
    """

    def __init__(self, levels: Levels, runs: int, premises: Iterable[Premise] = ()) -> None:
        self.words, self.levels, self.runs = Words(levels, runs), levels, runs
        self._premises = premises
        self._by_strength: dict[int, dict[str, Constraint]] = {}
        # No entry of a row is larger than the number of cells.
        self._entry_type = np.int64 if prod(levels) < 1 << 62 else object

    def total(self, order: int) -> Ints:
        """What a pair of each pattern adds to n²·A(order)."""
        return np.asarray(sum(self._parts[shape] for shape in self.words.shapes(order)))

    def given(self, totals: Sequence[int]) -> dict[str, Constraint]:
        """The constraints by name, for the arrays whose n²·GWLP begins with `totals`."""
        strength = leading_zeros(totals)
        if strength not in self._by_strength:
            self._by_strength[strength] = dict(self._of_shapes(strength)) | dict(
                self._of_premises(strength + 1)
            )
        return self._by_strength[strength] | {
            f"order {order}": Constraint(self.total(order), total, is_equation=True)
            for order, total in enumerate(totals[strength:], strength + 1)
        }

    def _of_shapes(self, strength: int) -> Iterator[tuple[str, Constraint]]:
        words = self.words
        for shape, row in self._parts.items():
            name, sets = _text(shape), words.sets(shape)
            if sum(shape) <= strength:
                yield f"part {name}", Constraint(row, 0 if any(shape) else self.runs**2, True)
                continue
            yield f"part {name}", Constraint(row, sets * words.lattice(shape, strength).least)
            # For any other shape, the bound on its moment follows from the other constraints.
            cells = words.cells(shape)
            is_uneven = sum(shape) > strength + 1 and cells < self.runs and self.runs % cells
            if is_uneven or shape == words.factors:
                least = sets * words.least_moment(shape)
                yield f"moment {name}", Constraint(self._moments[shape], least)

    def _of_premises(self, order: int) -> Iterator[tuple[str, Constraint]]:
        """A premise holds for each choice of its factors among ours, so it holds for their sum."""
        words = self.words
        for premise in self._premises:
            if premise.order != order or not is_part_of(premise.levels, self.levels):
                continue
            kept = tuple(premise.levels.count(count) for count in words.counts)
            row = np.zeros(len(self._parts), dtype=object)
            for shape in words.shapes(order):
                if within := words.sets(shape, kept):
                    choices = words.sets(kept) * within // words.sets(shape)
                    row += choices * self._parts[shape].astype(object)
            name = f"premise {_text(kept)} {premise.total}"
            yield name, Constraint(row, words.sets(kept) * premise.total)

    @cached_property
    def _parts(self) -> dict[Shape, Ints]:
        """For each shape, what a pair of each pattern adds to n²·A over the sets of that shape."""
        classes = zip(self.words.counts, self.words.factors, strict=True)
        tables = [[krawtchouk(s, k, agreeing) for agreeing in range(k + 1)] for s, k in classes]
        return self._by_shape(tables)

    @cached_property
    def _moments(self) -> dict[Shape, Ints]:
        """For each shape, what a pair of each pattern adds to the moments of its sets."""
        sizes = [range(k + 1) for k in self.words.factors]
        return self._by_shape([[[comb(a, j) for j in own] for a in own] for own in sizes])

    def _by_shape(self, tables: Sequence[Sequence[Sequence[int]]]) -> dict[Shape, Ints]:
        """Multiply out one table for each level count, of agreements × factors taken."""
        matrix = reduce(np.kron, [np.array(table, dtype=self._entry_type).T for table in tables])
        return dict(zip(self.words.shapes(), matrix, strict=True))


def _text(shape: Shape) -> str:
    return ",".join(map(str, shape))


class Duality(NamedTuple):
    """An objective, less some constraints times their multipliers, in units of 1/`scale`.

    For any pairs that meet the constraints, objective · pairs is at least `side` + `rest` · pairs.
    """

    side: int
    rest: Ints
    scale: int

    @classmethod
    def of(
        cls, objective: Ints, constraints: dict[str, Constraint], certificate: Certificate
    ) -> "Duality":
        """Raises ValueError if the certificate names no such constraint, or reverses one."""
        scale = lcm(*(multiplier.denominator for _, multiplier in certificate))
        side, weights, rows = 0, [scale], [objective]
        for name, multiplier in certificate:
            if name not in constraints:
                raise ValueError(f"nothing shows that the constraint {name!r} holds")
            if multiplier.numerator < 0 and not constraints[name].is_equation:
                raise ValueError(f"the multiplier of the inequality {name!r} is negative")
            weight = multiplier.numerator * (scale // multiplier.denominator)
            side += weight * constraints[name].side
            weights.append(-weight)
            rows.append(constraints[name].row)
        return cls(side, np.array(weights, dtype=object) @ np.array(rows, dtype=object), scale)

    def bound(self, runs: int) -> Fraction:
        """The lower bound on the objective. At worst, all n² pairs have the cheapest pattern."""
        return Fraction(self.side + runs * runs * min(self.rest), self.scale)


def proven_totals(constraints: Constraints, steps: Iterable[Step]) -> list[int]:
    """The floor that the steps prove, as totals. An order without a step gets 0.

    Raises ValueError if a step does not follow from its certificate.
    """
    totals, runs = list[int](), constraints.runs
    for order, total, certificate in steps:
        if not len(totals) < order <= len(constraints.levels):
            raise ValueError(f"the step for A{order} is out of order")
        totals += [0] * (order - 1 - len(totals))
        duality = Duality.of(constraints.total(order), constraints.given(totals), certificate)
        if total > constraints.words.round_up(totals, duality.bound(runs)):
            raise ValueError(f"it does not prove A{order} to be {Fraction(total, runs**2)} or more")
        totals.append(total)
    return totals
