"""The constraints of Delsarte's linear program, and the exact check of a proof made from them.

The unknowns are the numbers of ordered pairs of runs with each pattern of agreements (Delsarte,
1973; for mixed levels, Sloane and Stufken, 1996). They are not negative, and they sum to n². The
GWLP is linear in them.

A *certificate* gives some constraints a multiplier each. By weak duality, any multipliers of the
right signs prove a bound, and this module works it out in whole numbers. It needs no solver.
docs/proofs.md lists the constraints, and has a second checker that shares no code with this one.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import chain, compress, product
from math import comb, lcm, prod
from typing import NamedTuple

import numpy as np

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


class System(NamedTuple):
    """Named constraints: each of the `rows` · pairs equals its side, or is at least that.

    A row has an entry for each pattern of agreements.
    """

    names: list[str]
    rows: Ints
    sides: list[int]
    are_equations: list[bool]

    @classmethod
    def joined(cls, *systems: "System") -> "System":
        names, rows, sides, are_equations = zip(*(own for own in systems if own.names), strict=True)
        return cls([*chain(*names)], np.vstack(rows), [*chain(*sides)], [*chain(*are_equations)])


class Constraints:
    """All that is known of the pairs of runs, for some ascending levels and a run size.

    `premises` may be about any levels. Those about a part of these levels are used.
    """

    def __init__(self, levels: Levels, runs: int, premises: Iterable[Premise] = ()) -> None:
        self.words, self.levels, self.runs = Words(levels, runs), levels, runs
        self._premises = premises
        self._by_strength: dict[int, System] = {}
        # No entry of a row is larger than the number of cells.
        self._entry_type = np.int64 if prod(levels) < 1 << 62 else object

    def total(self, order: int) -> Ints:
        """What a pair of each pattern adds to n²·A(order)."""
        return np.asarray(self._parts[self._orders == order].sum(axis=0))

    def given(self, totals: Sequence[int]) -> System:
        """The constraints on the arrays whose n²·GWLP begins with `totals`."""
        strength = leading_zeros(totals)
        if strength not in self._by_strength:
            kinds = (self._of_parts, self._of_moments, self._of_exclusions, self._of_premises)
            self._by_strength[strength] = System.joined(*(kind(strength) for kind in kinds))
        fixed = (
            System([f"order {order}"], self.total(order), [total], [True])
            for order, total in enumerate(totals[strength:], strength + 1)
        )
        return System.joined(self._by_strength[strength], *fixed)

    def _of_parts(self, strength: int) -> System:
        """The constraints on each shape's part of the GWLP. Sets of up to `strength` factors add 0,
        and others at least what counting requires.
        """
        words, shapes = self.words, self.words.shapes()
        sides = [self.runs**2] + [0] * (len(shapes) - 1)
        # A larger set may add 0, unless all its factors have two levels.
        is_two_level = self._cells == 2 ** self._orders.astype(self._entry_type)
        is_bounded = (self._orders == strength + 1) | (self._orders > strength) & is_two_level
        for at in np.flatnonzero(is_bounded).tolist():
            sides[at] = words.sets(shapes[at]) * words.lattice(shapes[at], strength).least
        names = _part_names(words.factors)
        return System(names, self._parts, sides, (self._orders <= strength).tolist())

    def _of_moments(self, strength: int) -> System:
        """The moments of all factors, and of the sets whose cells cannot share the runs evenly.

        For any other shape, the bound on its moment follows from the other constraints.
        """
        words, cells = self.words, self._cells
        is_used = (self._orders > strength + 1) & (cells < self.runs) & (self.runs % cells != 0)
        is_used[-1] = len(self.levels) > strength
        shapes = list(compress(words.shapes(), is_used.tolist()))
        rows = self._multiplied_out(_binomial_table(k) for k in words.factors)[is_used]
        sides = [words.sets(shape) * words.least_moment(shape) for shape in shapes]
        names = [f"moment {_text(shape)}" for shape in shapes]
        return System(names, rows, sides, [False] * len(names))

    def _of_exclusions(self, strength: int) -> System:
        """Near saturation, two runs cannot have every pattern (Mukerjee and Wu, 1995).

        The contrasts of up to t/2 factors are orthogonal columns, and further columns complete
        them to a square matrix with orthogonal rows. Over the contrasts, let two runs have the
        product p, and a run with itself the product k. Over the further columns those are −p and
        n − k, so |p| ≤ n − k by Cauchy's inequality. Only the n pairs of a run with itself may
        break that.
        """
        products = self._parts[self._orders <= strength // 2].sum(axis=0)
        row = np.where(abs(products) > self.runs - products[-1], -1, 0)
        if not row.any():
            return System([], row[:0], [], [])
        return System(["excluded"], row, [self.runs * int(row[-1])], [False])

    def _of_premises(self, strength: int) -> System:
        """The constraints from premises. A premise holds for each choice of its factors among ours,
        so it holds for their sum.
        """
        words, order = self.words, strength + 1
        shapes, names, weights, sides = words.shapes(order), [], [], []
        for premise in self._premises:
            kept = tuple(map(premise.levels.count, words.counts))
            choices = words.sets(kept) if sum(kept) == len(premise.levels) else 0
            if choices and premise.order == order:
                names.append(f"premise {_text(kept)} {premise.total}")
                weights += [choices * words.sets(s, kept) // words.sets(s) for s in shapes]
                sides.append(choices * premise.total)
        matrix = np.array(weights, dtype=object).reshape(len(names), len(shapes))
        if self._entry_type is np.int64 and max(weights, default=0) * prod(self.levels) < 1 << 62:
            matrix = matrix.astype(np.int64)
        rows = matrix @ self._parts[self._orders == order]
        return System(names, rows, sides, [False] * len(names))

    @cached_property
    def _orders(self) -> Ints:
        """The number of factors in each shape."""
        return np.ravel(reduce(np.add.outer, [np.arange(k + 1) for k in self.words.factors]))

    @cached_property
    def _cells(self) -> Ints:
        """The number of cells of a set of each shape."""
        classes = zip(self.words.counts, self.words.factors, strict=True)
        powers = [s ** np.arange(k + 1, dtype=self._entry_type) for s, k in classes]
        return np.ravel(reduce(np.multiply.outer, powers))

    @cached_property
    def _parts(self) -> Ints:
        """Shapes × patterns: what a pair adds to n²·A over the sets of a shape."""
        return self._multiplied_out(map(_krawtchouk_table, self.words.counts, self.words.factors))

    def _multiplied_out(self, tables: Iterable[Ints]) -> Ints:
        """The Kronecker product of one table for each level count. np.kron takes far longer."""
        matrix: Ints = np.ones((1, 1), dtype=self._entry_type)
        for table in tables:
            blocks = matrix[:, None, :, None] * table.astype(self._entry_type)[:, None, :]
            matrix = blocks.reshape(len(matrix) * len(table), -1)
        return matrix


@lru_cache(maxsize=128)
def _krawtchouk_table(count: int, factors: int) -> Ints:
    """The Krawtchouk polynomials for `factors` factors of `count` levels, with a row for each
    degree and a column for each number of agreements.
    """
    return np.array([krawtchouk(count, factors, a) for a in range(factors + 1)], dtype=object).T


@lru_cache(maxsize=128)
def _binomial_table(factors: int) -> Ints:
    """The table of C(a, k), with a row for each k and a column for each a. That is the number of
    sets of k factors on which a pair of runs with a agreements agrees.
    """
    sizes = range(factors + 1)
    return np.array([[comb(agreeing, taken) for agreeing in sizes] for taken in sizes], object)


@lru_cache(maxsize=512)
def _part_names(factors: Shape) -> list[str]:
    digits = ([str(taken) for taken in range(own + 1)] for own in factors)
    return [f"part {','.join(shape)}" for shape in product(*digits)]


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
    def of(cls, objective: Ints, system: System, certificate: Certificate) -> "Duality":
        """Subtract the certificate's constraints, times their multipliers, from the objective.

        Raises ValueError if it names an unknown constraint, or gives an inequality a negative
        multiplier.
        """
        scale = lcm(*(multiplier.denominator for _, multiplier in certificate))
        places = {name: at for at, name in enumerate(system.names)}
        side, used, weights = 0, [], []
        for name, multiplier in certificate:
            if name not in places:
                raise ValueError(f"nothing shows that the constraint {name!r} holds")
            if multiplier.numerator < 0 and not system.are_equations[places[name]]:
                raise ValueError(f"the multiplier of the inequality {name!r} is negative")
            weight = multiplier.numerator * (scale // multiplier.denominator)
            side += weight * system.sides[places[name]]
            used.append(places[name])
            weights.append(weight)
        taken = np.array(weights, dtype=object) @ system.rows[used].astype(object)
        return cls(side, objective.astype(object) * scale - taken, scale)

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
