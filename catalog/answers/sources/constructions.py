"""Columns of constructed parents."""

from itertools import cycle, islice

import numpy as np

from catalog.answers.evidence import Constructed
from catalog.answers.inquiry import Inquiry
from catalog.arrays.array import Array
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.levels import Family, is_part_of
from catalog.constructions.parents import parents_for
from catalog.search import MAX_PATTERNS, MAX_SEARCH_RUNS
from catalog.search.columns import choose_columns
from catalog.store.reader import Catalog
from catalog.store.rows import ConstructionRow, stored_levels
from catalog.work import Allowance, Steps, growing

_MAX_PARENTS = 6
_QUICK_CHOICE = 0.003


def columns_of_parents(inquiry: Inquiry) -> Steps:
    """A quick choice of columns from each parent, and then ever longer ones."""
    levels, strength, runs = inquiry.target
    if runs > MAX_SEARCH_RUNS:
        return
    yield 0
    if strength == 1:
        inquiry.offer(Array(levels, np.arange(runs)[:, None] % levels), Constructed("cyclic"))
    with_choice = []
    for name, parent in islice(parents_for(levels, runs), _MAX_PARENTS):
        array = parent.with_levels(levels)
        if parent.factors > len(levels) and agreement_patterns(levels) <= MAX_PATTERNS:
            with_choice.append((name, parent))
            array = choose_columns(parent, levels, Allowance(_QUICK_CHOICE), 0)
        inquiry.offer(array, Constructed(name))
        yield 0
    for attempt, (work, (name, parent)) in enumerate(zip(growing(0.02, 1.2), cycle(with_choice))):
        allowance = yield work
        if inquiry.is_best_known:
            return
        seed = 1000 * inquiry.means.seed + attempt + 1
        inquiry.offer(choose_columns(parent, levels, allowance, seed), Constructed(name))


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
