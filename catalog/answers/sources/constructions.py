"""The sources that choose columns from a *parent*: a constructed orthogonal array with the right
number of runs and at least the factors needed.
"""

from collections.abc import Iterator
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from catalog.answers.evidence import Constructed
from catalog.answers.inquiry import Inquiry
from catalog.arrays.array import Array
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.levels import Family, is_part_of
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp
from catalog.constructions.parents import attempts_for, plans_for
from catalog.constructions.plans import Attempt, Plan
from catalog.runtime.work import Allowance, Steps
from catalog.search import MAX_PATTERNS, MAX_SEARCH_RUNS
from catalog.search.columns import choose_columns
from catalog.store.reader import Catalog
from catalog.store.rows import ConstructionRow, stored_levels

_MAX_PARENTS = 6
# Past this size only one parent is cheap.
_MAX_RUNS_FOR_ALL = 256
_QUICK_CHOICE = 0.003
# The work of planning with searched matrices, and of building and reading a parent, for each run.
_PLANNING = 0.005
_BUILDING, _BUILDING_A_RUN = 0.005, 1e-5
# Steps grow to what a size may ask for at a time limit of one second.
_FIRST_CHOICE, _GROWTH, _LARGEST_STEP = 0.02, 1.2, 0.4
_ATTEMPT, _URGENT_STEP = 0.05, 0.02
# Searches for a parent end after this many steps, unless there is no array without them.
_MAX_ATTEMPTS = 50


class _Built(NamedTuple):
    """A parent, with the GWLP of the first choice from it."""

    gwlp: Gwlp
    name: str
    array: Array


def columns_of_parents(inquiry: Inquiry) -> Steps:
    """Build a few parents, the strongest first, and make a quick choice of columns from each. Then
    search ever longer for better choices.
    """
    levels, strength, runs = inquiry.target
    if runs > MAX_SEARCH_RUNS:
        return
    yield 0
    if strength == 1:
        inquiry.offer(Array(levels, np.arange(runs)[:, None] % levels), Constructed("cyclic"))
    built: dict[str, _Built] = {}
    cheap = _MAX_PARENTS if runs <= _MAX_RUNS_FOR_ALL else 1
    for plan in islice(_promising(inquiry, searching=False), cheap):
        if built:
            yield 0
        built[plan.name] = _first_choice(inquiry, plan.name, plan.make())
    allowance = yield _PLANNING
    allowance.spent += _PLANNING
    for plan in islice(_promising(inquiry, searching=True), _MAX_PARENTS):
        if plan.name not in built:
            work = plan.work + _BUILDING + _BUILDING_A_RUN * runs
            # A sure first array should not queue behind searches. It is still charged in full.
            allowance = yield min(work, _LARGEST_STEP if inquiry.best else _URGENT_STEP)
            if inquiry.is_best_known:
                return
            if plan.strength >= _least_strength(inquiry) and not allowance.deadline.passed:
                allowance.spent += work
                built[plan.name] = _first_choice(inquiry, plan.name, plan.make())
    yield from _longer_choices(inquiry, sorted(built.values(), key=lambda own: own.gwlp))


def columns_of_searched_parents(inquiry: Inquiry) -> Steps:
    """Search for parents that no formula gives, from the lowest strength up, and choose columns
    from them.
    """
    levels, _, runs = inquiry.target
    built: dict[str, _Built] = {}
    for attempt in attempts_for(levels, runs) if runs <= MAX_SEARCH_RUNS else ():
        yield from _attempted(inquiry, attempt, built)
        if attempt.strength >= inquiry.target.strength and not _has_strength(
            inquiry, attempt.strength
        ):
            break
    yield from _longer_choices(inquiry, sorted(built.values(), key=lambda own: own.gwlp))


def _least_strength(inquiry: Inquiry) -> int:
    """The strength that a parent needs to match the best array in hand, at this size or at another
    size of the budget.
    """
    rival = leading_zeros(inquiry.to_beat) if inquiry.to_beat else 0
    return min(max(inquiry.aim.strength, rival), len(inquiry.target.levels))


def _has_strength(inquiry: Inquiry, strength: int) -> bool:
    return bool(inquiry.best) and inquiry.aim.strength >= strength


def _promising(inquiry: Inquiry, searching: bool) -> Iterator[Plan]:
    levels, _, runs = inquiry.target
    return plans_for(levels, runs, searching, lambda: _least_strength(inquiry))


def _has_choice(inquiry: Inquiry, parent: Array) -> bool:
    levels = inquiry.target.levels
    return parent.factors > len(levels) and agreement_patterns(levels) <= MAX_PATTERNS


def _first_choice(inquiry: Inquiry, name: str, parent: Array) -> _Built:
    levels = inquiry.target.levels
    if _has_choice(inquiry, parent):
        array = choose_columns(parent, levels, Allowance(_QUICK_CHOICE), 0)
    else:
        array = parent.with_levels(levels)
    return _Built(inquiry.offer(array, Constructed(name)), name, parent)


def _attempted(inquiry: Inquiry, attempt: Attempt, built: dict[str, _Built]) -> Steps:
    """Search for a parent, for as long as it could add something."""

    def is_wanted() -> bool:
        is_new = not _has_strength(inquiry, attempt.strength)
        return is_new and attempt.strength >= _least_strength(inquiry) and not inquiry.is_best_known

    for tries in count():
        is_needed = attempt.strength == inquiry.target.strength and not inquiry.best
        if not is_wanted() or (tries >= _MAX_ATTEMPTS and not is_needed):
            return
        allowance = yield _ATTEMPT
        if is_wanted() and (parent := attempt.run(allowance, 1000 * inquiry.means.seed + tries)):
            built[attempt.name] = _first_choice(inquiry, attempt.name, parent)


def _longer_choices(inquiry: Inquiry, built: list[_Built]) -> Steps:
    """Search ever longer for the best columns of each parent in turn. A parent is dropped once its
    strength is below that of the best array in hand.
    """
    levels, work = inquiry.target.levels, _FIRST_CHOICE
    for attempt in count():
        least = _least_strength(inquiry)
        built = [
            b for b in built if leading_zeros(b.gwlp) >= least and _has_choice(inquiry, b.array)
        ]
        if not built:
            return
        allowance = yield work
        if inquiry.is_best_known:
            return
        _, name, parent = built[attempt % len(built)]
        seed = 1000 * inquiry.means.seed + attempt + 1
        inquiry.offer(choose_columns(parent, levels, allowance, seed), Constructed(name))
        work = min(work * _GROWTH, _LARGEST_STEP)


def columns_of_a_stored_parent(inquiry: Inquiry) -> None:
    target = inquiry.target
    rows = [
        row
        for row in stored_parents(inquiry.means.catalog, target.family)
        if row.runs == target.runs
    ]
    if rows:
        row = max(rows, key=lambda row: (row.strength, row.factors))
        array = choose_columns(row.array(), target.levels, Allowance(_QUICK_CHOICE), 0)
        inquiry.offer(array, Constructed(row.name))


def stored_parents(catalog: Catalog, family: Family) -> list[ConstructionRow]:
    """The stored constructions that have the family's columns and strength."""
    return [
        row
        for row in catalog.constructions()
        if row.strength >= family.strength and is_part_of(family.levels, stored_levels(row.levels))
    ]
