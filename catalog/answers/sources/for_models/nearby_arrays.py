"""Starts for coordinate exchange: orthogonal arrays of nearly the size and levels asked for.

The most efficient array is often one of them with a few runs added or dropped, or with levels
merged, and annealing from random runs seldom finds that structure.
"""

from __future__ import annotations  # or they would load numpy.random at start-up

from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from catalog.answers.inquiry import Inquiry
from catalog.arrays.levels import MAX_FACTORS, MAX_LEVEL_COUNT, Slice
from catalog.arrays.types import Ints, Levels
from catalog.bounds.sizes import possible_runs

_SLICES_TRIED, _ARRAYS_KEPT = 16, 6
_MAX_RUNS = 512
_FACTORS_LEFT_OUT = 3
_LOOK_UP_SECONDS = 0.004
# The share of runs and the mean share of levels that may be changed, together.
_MAX_DISTANCE = 0.4
# Merging levels harms an array this many times less than making up new ones.
_MERGING_IS_MILDER = 4


def nearby_arrays(inquiry: Inquiry, draws: np.random.RandomState) -> Iterator[Ints]:
    """Starts made from the nearest orthogonal arrays that are cheap to get.

    They take turns, and each is fitted to the goal's runs and levels at random every time.
    """
    levels, runs = inquiry.goal.blocked_model.levels, inquiry.goal.runs
    if runs > _MAX_RUNS or max(levels) > MAX_LEVEL_COUNT or len(levels) > MAX_FACTORS:
        return
    arrays: list[Ints] = []
    for own, size in islice(_nearest(levels, runs), _SLICES_TRIED):
        if inquiry.means.effort.deadline.passed:
            break
        kept = tuple(filter(None, own))
        near = inquiry.related(Slice(tuple(sorted(kept)), 2, size))
        near.advance(0)
        inquiry.charge(_LOOK_UP_SECONDS + near.spent)
        if near.best:
            rows = np.full((size, len(levels)), -1)
            rows[:, np.flatnonzero(own)] = near.best.array.with_levels(kept).rows
            arrays.append(rows)
            yield _fitted(inquiry, rows, draws)
        if len(arrays) == _ARRAYS_KEPT:
            break
    for turn in count() if arrays else ():
        yield _fitted(inquiry, arrays[turn % len(arrays)], draws)


def _nearest(levels: Levels, runs: int) -> list[tuple[Levels, int]]:
    """Slices near these levels and runs, the nearest first. A level count of 0 leaves a factor out."""
    variants = {levels}
    for common in range(2, max(levels) + 3):
        variants.add(tuple(max(count, common) for count in levels))
        variants.add(tuple(min(count, common) for count in levels))
        variants.add(tuple(common if count == common - 1 else count for count in levels))
    for own in set(variants):
        for kind in set(own):
            places = [f for f, count in enumerate(own) if count == kind]
            for left_out in range(1, min(len(places), _FACTORS_LEFT_OUT) + 1):
                variants.add(tuple(0 if f in places[-left_out:] else s for f, s in enumerate(own)))
    found = []
    for own in variants:
        if len(kept := tuple(sorted(filter(None, own)))) < 3:
            continue
        changed = sum(map(_change, own, levels))
        for size in possible_runs(kept, 2, runs + runs // 3):
            if (distance := abs(size - runs) / runs + changed / len(levels)) < _MAX_DISTANCE:
                found.append((distance, own, size))
    return [(own, size) for _, own, size in sorted(found)]


def _change(count: int, wanted: int) -> float:
    """How far a column with `count` levels is from one with the `wanted` number, from 0 to 1."""
    share = abs(count - wanted) / wanted
    return min(1, share / _MERGING_IS_MILDER if count > wanted else share)


def _fitted(inquiry: Inquiry, array: Ints, draws: np.random.RandomState) -> Ints:
    """The array with the goal's runs and levels. What it lacks, marked by -1, is drawn by chance."""
    levels, runs = inquiry.goal.blocked_model.levels, inquiry.goal.runs
    rows = np.full((runs, len(levels)), -1)
    rows[: len(array)] = array[draws.permutation(len(array))[:runs]]
    for column, level_count in zip(rows.T, levels, strict=True):
        missing = column < 0
        column[:] = draws.permutation(max(column.max() + 1, level_count))[column] % level_count
        column[missing] = draws.randint(level_count, size=missing.sum())
    if (blocks := inquiry.goal.demands.blocks) > 1:
        rows[np.argsort(rows[:, -1], kind="stable"), -1] = np.arange(runs) * blocks // runs
    return rows
