"""The sources for a quadratic model: point exchange, and the designs that have a name."""

from __future__ import annotations  # or they would load numpy.random at start-up

from collections.abc import Iterator
from itertools import count
from math import inf, prod

import numpy as np

from catalog.answers.evidence import Searched
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry
from catalog.answers.region.inclusion import forced_in
from catalog.arrays.array import Array
from catalog.arrays.types import Ints
from catalog.bounds.avoidance import allowed_near
from catalog.constructions.conference import has_conference_matrix
from catalog.constructions.surfaces import definitive, star
from catalog.runtime.work import Allowance, Steps
from catalog.search import methods
from catalog.search.exchange.points import PointExchange, likely_levels

_STEP = 0.04
# Tuned on 3^5 to 3^10: the share of runs that are drawn again at a local optimum, and how often
# that may fail before a fresh start.
_REDRAWN, _FAILURES = 0.15, 8
# The search ends when this many fresh starts have reached the best log determinant.
_ENOUGH_HITS, _TIE = 10, 1e-6
# The first step goes on for up to this many walks, until its runs estimate the model.
_FIRST_WALKS = 200
# With more factors, composite and definitive designs fall several per cent short of the search.
_MAX_STANDARD_FACTORS = 4
# An orthogonal array's efficiency is about 1 at best, so past this it is not worth looking for.
_BEYOND_ORTHOGONAL = 1.02


def point_exchange(inquiry: Inquiry) -> Steps:
    """Search for a D-optimal design by point exchange. At each local optimum a few runs are drawn
    again at random, and after some failures all of them are.
    """
    goal, origin = inquiry.goal, Searched(methods.POINT_EXCHANGE, inquiry.means.seed)
    allowance = yield 0
    walks, highest = _walks(inquiry), -inf
    for step in count():
        found = None
        for walk in count():
            value, rows, work = next(walks, (-inf, None, 0.0))
            allowance.spent += work
            if value > highest + _TIE or (inquiry.top > 1 and found is None):
                highest, found = max(highest, value), rows
            is_over = rows is None or allowance.left <= 0 or allowance.deadline.passed
            if is_over and found is not None:
                inquiry.consider(found if goal.demands.blocks > 1 else found[:, :-1], origin)
                found = None
            if rows is None:
                return
            if is_over and (step or inquiry.best or walk >= _FIRST_WALKS):
                break
        allowance = yield _STEP


def _walks(inquiry: Inquiry) -> Iterator[tuple[float, Ints, float]]:
    """Run walks of point exchange until enough fresh starts have reached the best determinant.

    Yields each walk's log determinant, its runs with their blocks (from 0) in a last column, and
    its work.
    """
    goal, draws = inquiry.goal, np.random.RandomState(inquiry.means.seed % (1 << 32))
    blocks = np.arange(goal.runs) % goal.demands.blocks
    every = np.column_stack(
        [goal.with_done(_random_runs(goal, goal.runs, draws)), goal.all_blocks(blocks)]
    )
    first_block, included = every[-goal.runs, -1], goal.demands.included[: goal.runs - 1]
    every[-goal.runs :] = forced_in(
        goal.model, every[-goal.runs :], goal.demands.included[: goal.runs]
    )
    free = goal.runs - len(included)
    fixed, held = every[:-free], every[-goal.runs : -free]
    search = PointExchange(goal.model, fixed, first_block + goal.demands.blocks, draws)
    shift = np.append(np.zeros(len(goal.levels), dtype=np.int64), first_block)
    rows, highest, hits = every[-free:], -inf, 0
    while hits < _ENOUGH_HITS:
        own_best, own_highest, failures = rows, -inf, 0
        while failures <= _FAILURES:
            value, idle = -inf, 0
            while idle < search.patience(goal.runs):
                before, allowance = value, Allowance(0)
                value, rows = search.walk(rows, allowance)
                yield value, np.vstack([held, rows]) - shift, allowance.spent
                idle = 0 if before + _TIE < value and search.patience(goal.runs) > 1 else idle + 1
            failures += 1
            if value > own_highest + _TIE:
                own_best, own_highest, failures = rows, value, 0
            rows = _redrawn(goal, own_best, max(2, round(_REDRAWN * goal.runs)), draws)
        if own_highest > highest + _TIE:
            highest, hits = own_highest, 0
        if own_highest > highest - _TIE:
            hits += 1
        rows = _redrawn(goal, rows, goal.runs, draws)


def _redrawn(goal: Goal, rows: Ints, count: int, draws: np.random.RandomState) -> Ints:
    rows, which = rows.copy(), draws.permutation(len(rows))[:count]
    rows[which, :-1] = _random_runs(goal, len(which), draws)
    return rows


def _random_runs(goal: Goal, count: int, draws: np.random.RandomState) -> Ints:
    columns = [draws.choice(levels, count) for levels in likely_levels(goal.model)]
    return allowed_near(goal.model, np.column_stack(columns))


def standard_designs(inquiry: Inquiry) -> Steps:
    """Offer the standard designs that have the goal's size: the full factorial, a face-centred
    composite, a definitive screening design and an orthogonal array.
    """
    goal = inquiry.goal
    if goal.done:
        return
    allowance = yield 0
    for rows in _small_standard_designs(goal):
        inquiry.consider(rows)
    best = inquiry.best
    if best and inquiry.measures.efficiency(best.blocked_rows) > _BEYOND_ORTHOGONAL:
        return
    if len(goal.model.curved) > 2 or inquiry.plain.emptiness:
        return
    inquiry.plain.advance_for(allowance)
    if design := inquiry.plain.best:
        rows = design.array.with_levels(goal.levels).rows
        inquiry.consider(rows, *design.evidence, pattern=design.gwlp, row=design.row)


def _small_standard_designs(goal: Goal) -> Iterator[Ints]:
    levels, runs, factors = goal.levels, goal.runs, len(goal.levels)
    if runs % prod(levels) == 0:
        yield Array.full_factorial(levels, runs // prod(levels)).rows
    is_centred = len(goal.model.curved) == factors and all(count % 2 for count in levels)
    if not is_centred or not 2 <= factors <= _MAX_STANDARD_FACTORS:
        return
    middle = np.array(levels) // 2
    if (centre_runs := runs - 2**factors - 2 * factors) >= 0:
        cube = 2 * Array.full_factorial((2,) * factors).rows - 1
        yield middle * (1 + np.vstack([cube, star(factors, centre_runs)]))
    if runs % 2 and runs // 2 >= factors and has_conference_matrix(runs // 2):
        yield middle * (1 + definitive([False] * factors, runs // 2)[0])
