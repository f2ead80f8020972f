"""Annealing for a small beta pattern. Several methods take turns, and the best gets the most."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from math import inf, sqrt

import numpy as np

from catalog.answers.evidence import Searched
from catalog.answers.inquiry import Inquiry
from catalog.answers.sources.for_order.starts import bound_of, offer, origin_of, wider_records
from catalog.arrays.array import Array
from catalog.arrays.beta import MOST_DEGREES
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints
from catalog.runtime.work import Allowance, Steps
from catalog.search import methods
from catalog.search.ordered.annealing import Annealed, Annealer, Tuning
from catalog.search.ordered.mirrors import Mirror, as_mirrored, mirrors_for
from catalog.store.record_text import Record

# All of these were tuned on mixes of 16 to 72 runs.
# Past these runs or levels, annealing from random entries finds no orthogonal array.
_MAX_ANNEALED_RUNS, _MAX_ANNEALED_LEVELS = 200, 12
_SWEEPS, _RELABELLING_SWEEPS = (60, 200, 100, 600), (10, 40, 20)
_HEATS, _REHEATS = (1.2, 1.6, 2.1), (0.6, 0.9, 1.2)
_FALLOFFS = (0.03, 0.1, 0.3)
_RELABELLING_WEIGHTS = (0.25, 0.5, 1, 2, 4, 8)
# The weight of the beta pattern is raised after a success, and lowered after a failure.
_FIRST_WEIGHT, _RAISED, _LOWERED, _LEAST_WEIGHT, _MOST_WEIGHT = 0.5, 1.2, 0.75, 0.05, 8.0
# The share of the work for the method that has done best, and for one that has found nothing.
_LEADING, _FAILING = 5.0, 0.4
_FIRST_STEP = 0.02
# The search ends when each method has had so many tries, and so many have ended on the best.
_ENOUGH = 40
_TIE = 1e-7


@dataclass
class _Method:
    """One way to make an array, and how it has fared."""

    name: str
    attempt: Callable[["_Method", Allowance], Annealed | None]
    sweep: float  # the work of one
    lengths: tuple[int, ...]
    is_fresh: bool  # whether it starts without the best array
    weight: float = _FIRST_WEIGHT
    spent: float = 0.0
    tries: int = 0
    sweeps: int = 0
    best: tuple[float, ...] = (inf,)


class Search:
    """The state of the search for one goal."""

    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry, goal = inquiry, inquiry.goal
        self._draws = np.random.RandomState(inquiry.means.seed % (1 << 32))
        done = goal.done.array.rows if goal.done else np.zeros((0, len(goal.levels)), np.int64)
        sizes = len(goal.levels), goal.target.strength, goal.runs, done
        self._relabeller = Annealer(goal.model, *sizes)
        self._annealer = self._relabeller if goal.done else Annealer(goal.blocked_model, *sizes)
        self._blocks: Ints | None = None  # of the array that was made last
        self._annealed: list[tuple[Ints, Ints | None]] = []  # not yet relabelled, with blocks
        self._methods = list(self._methods_that_apply())
        self._hits = 0

    def steps(self) -> Steps:
        while self._hits < _ENOUGH or any(own.tries < _ENOUGH for own in self._methods):
            least = min(own.best for own in self._methods if own.is_fresh)
            method = min(self._methods, key=lambda own: own.spent / _share(own, least))
            most = _FIRST_STEP + sum(own.spent for own in self._methods) / 8
            wanted = method.lengths[method.tries % len(method.lengths)]
            method.sweeps = max(2, min(wanted, int(most / method.sweep)))
            allowance = yield method.sweep * method.sweeps
            found = method.attempt(method, allowance)
            if found:
                with self._inquiry.charging(allowance):
                    self._take(method, found)
            method.tries += 1
            method.spent += max(allowance.spent, allowance.work)

    def _methods_that_apply(self) -> Iterator[_Method]:
        inquiry, goal = self._inquiry, self._inquiry.goal
        demands, sweep = goal.demands, self._relabeller.sweep_work(relabels=True)
        yield _Method(methods.RELABELLING, self._relabel, sweep, _RELABELLING_SWEEPS, True)
        if wider := wider_records(goal):
            cut = partial(self._relabel_columns, wider)
            yield _Method(methods.RELABELLING, cut, sweep, _RELABELLING_SWEEPS, True)
        if demands.interactions or demands.hard or not (demands.strength or inquiry.is_lossless):
            return
        if not goal.done and goal.runs % 2 == 0 and demands.blocks <= 2:
            half = inquiry.related(goal.target._replace(runs=goal.runs // 2))
            # To find a half that is not at hand can take kernels that are slow to compile.
            half.advance(0)
            if half.best or not (half.emptiness or inquiry.means.rests_on_records):
                fold = partial(self._fold_over, half)
                yield _Method(methods.FOLD_OVER, fold, sweep / 2, _RELABELLING_SWEEPS, True)
        is_small = goal.runs <= _MAX_ANNEALED_RUNS and max(goal.levels) <= _MAX_ANNEALED_LEVELS
        if demands.splits or demands.block_strength or not is_small:
            return
        mirrors = [] if goal.done else mirrors_for(goal.blocked_model, goal.runs)
        for mirror in (*mirrors, None):
            name = methods.MIRRORED if mirror else methods.ANNEALING
            sweep = self._annealer.sweep_work(mirror)
            yield _Method(name, partial(self._anneal, mirror), sweep, _SWEEPS, True)
        yield _Method(methods.ANNEALING_AGAIN, self._reheat, sweep, _SWEEPS[:1], False)

    # The methods.

    def _relabel(self, method: _Method, allowance: Allowance) -> Annealed | None:
        """By turns those found without the order, the best array, and any annealed just now."""
        inquiry, levels = self._inquiry, self._inquiry.goal.levels
        starts = [*origin_of(inquiry).candidates, *inquiry.candidates[:1]]
        start = starts[method.tries % len(starts)]
        rows, self._blocks = start.array.with_levels(levels).rows, start.blocks
        if self._annealed and method.tries % 3 == 2:
            rows, self._blocks = self._annealed.pop()
        rows = self._reassigned(rows)
        tuning = self._relabelling(method, None)
        return self._relabeller.relabelled(rows, None, tuning, allowance, self._seed())

    def _relabel_columns(
        self, wider: list[Record], method: _Method, allowance: Allowance
    ) -> Annealed | None:
        """Random columns of a record with more factors: another design at each try."""
        levels = self._inquiry.goal.levels
        array = wider[self._draws.randint(len(wider))].array()
        order = self._draws.permutation(array.factors).tolist()
        free = {count: [f for f in order if array.levels[f] == count] for count in set(levels)}
        rows, self._blocks = array.rows[:, [free[count].pop() for count in levels]], None
        tuning = self._relabelling(method, None)
        return self._relabeller.relabelled(rows, None, tuning, allowance, self._seed())

    def _fold_over(self, half: Inquiry, method: _Method, allowance: Allowance) -> Annealed | None:
        """An orthogonal array of half the runs, and its mirror image. Each can be a block."""
        goal = self._inquiry.goal
        if not half.best:
            half.advance_for(allowance, method.spent)
        if not half.best:
            return None
        has_blocks = goal.demands.splits or goal.demands.blocks == 2
        self._blocks = np.arange(goal.runs) // half.goal.runs if has_blocks else None
        rows = self._reassigned(half.best.array.with_levels(goal.levels).rows)
        mirror = Mirror(tuple(range(len(goal.levels))))
        tuning = self._relabelling(method, mirror)
        return self._relabeller.relabelled(rows, mirror, tuning, allowance, self._seed())

    def _anneal(
        self,
        mirror: Mirror | None,
        method: _Method,
        allowance: Allowance,
        start: Ints | None = None,
    ) -> Annealed | None:
        heat = self._draws.choice(_HEATS if start is None else _REHEATS)
        tuning = self._tuning(method, mirror, method.weight, heat)
        found = self._annealer.annealed(start, mirror, tuning, allowance, self._seed())
        method.weight *= _RAISED if found else _LOWERED
        method.weight = min(max(method.weight, _LEAST_WEIGHT), _MOST_WEIGHT)
        factors = len(self._inquiry.goal.levels)
        if found is None:
            return None
        self._blocks = found.rows[:, factors] if found.rows.shape[1] > factors else None
        self._annealed.append((found.rows[:, :factors], self._blocks))
        return found._replace(rows=found.rows[:, :factors])

    def _reheat(self, method: _Method, allowance: Allowance) -> Annealed | None:
        """Anneal the best array again, by turns as its own mirror image if it is one."""
        goal, rows = self._inquiry.goal, self._inquiry.candidates[0].blocked_rows
        mirrored = None
        if not goal.done and method.tries % 4:
            mirrored = as_mirrored(Array(goal.blocked_model.levels, rows))
        mirror, rows = mirrored or (None, rows)
        return self._anneal(mirror, method, allowance, rows)

    # What they share.

    def _seed(self) -> int:
        return int(self._draws.randint(1 << 30))

    def _reassigned(self, rows: Ints) -> Ints:
        """As often as not, two factors of one level count exchange their columns."""
        levels, order = np.array(self._inquiry.goal.levels), np.arange(rows.shape[1])
        # A factor that is hard to change can only take the column of another.
        levels[list(self._inquiry.goal.demands.hard)] *= -1
        while self._draws.randint(2):
            one = self._draws.randint(len(levels))
            two = self._draws.choice(np.flatnonzero(levels == levels[one]))
            order[[one, two]] = order[[two, one]]
        return rows[:, order]

    def _relabelling(self, method: _Method, mirror: Mirror | None) -> Tuning:
        weight = self._draws.choice(_RELABELLING_WEIGHTS) / sqrt(self._inquiry.goal.runs)
        return self._tuning(method, mirror, weight, 1.0)

    def _tuning(self, method: _Method, mirror: Mirror | None, weight: float, heat: float) -> Tuning:
        """The energy aims at the first degree that is not 0 in the best array, or at a lower one."""
        inquiry = self._inquiry
        first = min(leading_zeros(inquiry.candidates[0].beta) + 1, MOST_DEGREES)
        least = inquiry.goal.demands.strength + 1
        degree = max(first, least)
        if mirror and len(mirror.factors) >= len(inquiry.goal.levels):
            degree += degree % 2
        elif degree > least:
            degree -= self._draws.randint(2)
        falloff = self._draws.choice(_FALLOFFS)
        return Tuning(min(degree, MOST_DEGREES), weight, falloff, heat, method.sweeps)

    def _take(self, method: _Method, found: Annealed) -> None:
        """Floating point only says which arrays are worth measuring exactly."""
        inquiry = self._inquiry
        method.best = min(method.best, tuple(round(value, 7) for value in found.beta))
        bound, before = bound_of(inquiry), inquiry.candidates[0].score
        if bound is None or _compared(found.beta, tuple(map(float, bound))) <= 0:
            offer(inquiry, found.rows, self._blocks, Searched(method.name, inquiry.means.seed))
        best = inquiry.candidates[0]
        if best.score < before:
            self._hits = 0
        elif method.is_fresh and _compared(found.beta, tuple(map(float, best.beta))) <= 0:
            # Relabelling the best array gives it back, which shows little if more can be done.
            is_only_method = all(own.name == methods.RELABELLING for own in self._methods)
            self._hits += 1 if method.name != methods.RELABELLING or is_only_method else 0


def _share(method: _Method, least: tuple[float, ...]) -> float:
    if method.best == (inf,):
        return _FAILING
    return _LEADING if method.is_fresh and _compared(method.best, least) <= 0 else 1.0


def _compared(own: tuple[float, ...], other: tuple[float, ...]) -> int:
    """-1, 0 or 1, as the first pattern is less than the other, equal as far as both go, or greater."""
    for ours, theirs in zip(own, other, strict=False):
        if abs(ours - theirs) > _TIE * (1 + theirs):
            return 1 if ours > theirs else -1
    return 0
