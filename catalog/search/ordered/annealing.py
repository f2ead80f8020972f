"""Annealing for a small beta pattern: of the levels' labels, or of all entries of an array."""

from __future__ import annotations  # or they would load numpy.random at start-up

from functools import lru_cache
from math import comb, sqrt
from typing import NamedTuple

import numpy as np

from catalog.arrays.beta import MOST_DEGREES, orthogonal_polynomials
from catalog.arrays.models import Factors, Model
from catalog.arrays.types import Floats, Ints
from catalog.runtime.work import Allowance
from catalog.search.cooling import falling, slack
from catalog.search.ordered.kernels import Problem, Room, anneal
from catalog.search.ordered.mirrors import Mirror

# The work of a call, of a visit to a column, and of that for each pair of runs and each move.
_CALL_SECONDS, _VISIT_SECONDS, _PAIR_SECONDS, _MOVE_SECONDS = 3e-4, 3e-6, 1.2e-8, 1e-8
_RULE_SECONDS = 2e-9
# In the units of the imbalance: the sum of the squared differences of margins from their means.
_BREACH_COST = 4.0
_FIRST_HEAT, _LAST_HEAT = 1.0, 0.3
# Over one annealing, the weight of the imbalance grows by this factor.
_STIFFENING = 2.0


class Tuning(NamedTuple):
    """The settings of one annealing.

    In the energy, the beta pattern's entry of this `degree` has this `weight`, and each later entry
    has `falloff` times the weight of the one before.
    """

    degree: int
    weight: float
    falloff: float
    heat: float
    sweeps: int


class Annealed(NamedTuple):
    """Runs, and the first entries of their beta pattern in floating point."""

    rows: Ints
    beta: tuple[float, ...]


class Annealer:
    """For arrays of `runs` runs and this `strength`, judged together with the runs that are `done`.

    Columns past the first `judged` are blocks: they must be orthogonal too, but make no words.
    """

    def __init__(self, model: Model, judged: int, strength: int, runs: int, done: Ints) -> None:
        self._model, self._judged, self._strength = model, judged, strength
        self._runs, self._done = runs, done.reshape(-1, len(model.levels))
        levels, most = model.levels, max(model.levels)
        self._contrasts = np.zeros((len(levels), most - 1, most))
        self._degrees = np.ones((2, len(levels), most - 1), dtype=np.int64)
        self._scales = np.array([np.arange(len(levels)) < judged, 1 / np.array(levels)])
        for f, count in enumerate(levels):
            self._contrasts[f, : count - 1, :count] = _polynomials(count)
            if f in model.ordered:
                self._degrees[0, f] = np.arange(1, most)
        self._forbidden = np.full((len(model.forbidden), len(levels)), -1)
        for row, cell in zip(self._forbidden, model.forbidden, strict=True):
            row[[f for f, _ in cell]] = [level for _, level in cell]

    def sweep_work(self, mirror: Mirror | None = None, relabels: bool = False) -> float:
        """The work of one sweep through all the columns."""
        levels, runs = self._model.levels, self._runs + len(self._done)
        free = self._runs // 2 if mirror else self._runs
        pairs = (free + len(self._done)) * runs
        rules = _RULE_SECONDS * len(self._forbidden) * runs * len(levels)
        sweep = 0.0
        for count in levels:
            moves = count**2 if relabels else free**2
            sweep += _VISIT_SECONDS + rules + _PAIR_SECONDS * pairs * (1 + count) / 4
            sweep += _MOVE_SECONDS * moves * count
        return sweep

    def relabelled(
        self, rows: Ints, mirror: Mirror | None, tuning: Tuning, allowance: Allowance, seed: int
    ) -> Annealed | None:
        """The best relabelling found. Every margin keeps its balance.

        With a `mirror`, the `rows` are half of the runs, and their images are the others.
        """
        model = self._model
        matter = {f for f in model.ordered if model.levels[f] > 2}
        matter.update(f for cell in model.forbidden for f, _ in cell)
        visited = tuple(range(self._judged)) if len(self._done) else tuple(sorted(matter))
        return self._run(rows, self._done, mirror, visited, tuning, allowance, seed)

    def annealed(
        self,
        start: Ints | None,
        mirror: Mirror | None,
        tuning: Tuning,
        allowance: Allowance,
        seed: int,
    ) -> Annealed | None:
        """The best array met; None if none had the strength. Without a `start`, one is drawn.

        With a `mirror`, a start has one run of each pair of images.
        """
        fixed, free = self._done, self._runs
        if mirror:
            fixed = np.tile(np.array(self._model.levels) // 2, (mirror.centres, 1))
            free = (self._runs - mirror.centres) // 2
        if start is None:
            start = self._drawn(free, mirror, np.random.RandomState(seed))
        return self._run(start, fixed, mirror, None, tuning, allowance, seed)

    def _drawn(self, free: int, mirror: Mirror | None, draws: np.random.RandomState) -> Ints:
        """Random runs that are balanced in each factor, together with their mirror images."""
        columns = []
        for f, count in enumerate(self._model.levels):
            size = self._runs if mirror and f in mirror.factors else free
            columns.append(draws.permutation((np.arange(size) * count // size)[:free]))
        return np.column_stack(columns)

    def _run(
        self,
        free: Ints,
        fixed: Ints,
        mirror: Mirror | None,
        relabelled: Factors | None,
        tuning: Tuning,
        allowance: Allowance,
        seed: int,
    ) -> Annealed | None:
        sweep = self.sweep_work(mirror, relabels=relabelled is not None)
        allowance.spent += _CALL_SECONDS + sweep * (tuning.sweeps + 0.5)
        problem = self._problem(len(free), len(fixed), mirror, relabelled, tuning)
        images = problem.mirrors[np.arange(free.shape[1]), free] if mirror else free[:0]
        columns = np.ascontiguousarray(np.vstack([free, fixed, images]).T, dtype=np.int64)
        steps = np.arange(1, tuning.sweeps + 1) * 255 // tuning.sweeps
        heats = tuning.heat * falling(_FIRST_HEAT, _LAST_HEAT)[steps]
        best, least = columns.copy(), np.full(problem.tops[0] + 1, np.inf)
        room, limits = _room(problem, columns.shape[1]), np.empty_like(slack())
        anneal(
            problem,
            room,
            columns,
            heats,
            slack(),
            limits,
            seed,
            best,
            least,
            allowance.deadline.alarm,
        )
        if np.isinf(least[0]):
            return None
        return Annealed(best.T[: self._runs], tuple((least[1:] / least[0]).tolist()))

    def _problem(
        self,
        free: int,
        fixed: int,
        mirror: Mirror | None,
        relabelled: Factors | None,
        tuning: Tuning,
    ) -> Problem:
        levels = self._model.levels
        unmoved = np.tile(np.arange(max(levels), dtype=np.int64), (len(levels), 1))
        mirrors = unmoved.copy()
        for f in mirror.factors if mirror else ():
            mirrors[f, : levels[f]] = np.arange(levels[f])[::-1]
        top = min(tuning.degree + 2, MOST_DEGREES)
        strength = self._strength if relabelled is None else 0
        weights = np.zeros((2, max(top, strength) + 1))
        # A move changes a word's total by about the root of the runs, and a column is in so many.
        words = comb(max(self._judged + tuning.degree - 3, 0), tuning.degree - 1)
        weight = tuning.weight / sqrt(max(words, 1) * (self._runs + len(self._done)))
        degrees = np.arange(strength + 1, top + 1)
        weights[0, degrees] = weight * tuning.falloff ** np.maximum(degrees - tuning.degree, -1)
        weights[1, 2 : strength + 1] = 1
        if mirror:
            weights /= 2  # each margin is off twice, so the same heat then serves
        return Problem(
            np.array(levels, dtype=np.int64),
            mirrors,
            mirrors if relabelled is None else unmoved,
            self._contrasts,
            self._degrees,
            self._scales,
            np.array([top, strength], dtype=np.int64),
            weights,
            _STIFFENING ** (1 / tuning.sweeps),
            self._forbidden.astype(np.int64),
            _BREACH_COST * (1 if relabelled is None else self._runs),
            np.array(relabelled or range(len(levels)), dtype=np.int64),
            free,
            fixed,
            relabelled is not None,
        )


def _room(problem: Problem, runs: int) -> Room:
    free, own = problem.free, problem.free + problem.fixed
    is_mirrored, most = runs > own, int(problem.levels.max())
    # How often each pair stands among all pairs of runs.
    counts = np.zeros((2, own, runs))
    counts[:, :free] = 2 if is_mirrored else 1
    counts[:, :free, free:own] *= 2
    counts[:, free:, free:own] = 1
    if not is_mirrored:
        counts[1, :, free:own] = 0  # finished runs have no part in the strength
    degrees, items = problem.weights.shape[1], most if problem.relabels else free
    series = np.zeros((2, degrees, own * runs))
    series[:, 0] = counts.reshape(2, -1)
    return Room(
        series=series,
        terms=np.empty((degrees, own * runs)),
        line=np.empty(own * runs),
        along=np.empty(runs),
        item_of=np.empty(free, dtype=np.int64),
        state=np.empty(items, dtype=np.int64),
        form=np.empty((most - 1, items, items)),
        fields=np.empty((most - 1, items)),
        costs=np.empty((items, most)),
        totals=np.empty(degrees),
    )


@lru_cache(maxsize=32)
def _polynomials(count: int) -> Floats:
    """Degrees × levels: all orthonormal polynomials from degree 1 on."""
    values = np.array(list(orthogonal_polynomials(count, count - 1)), dtype=np.float64)
    return np.asarray(values / np.sqrt(np.square(values).mean(axis=1, keepdims=True)))
