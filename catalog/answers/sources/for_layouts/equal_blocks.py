"""Orthogonal arrays in a given number of equal blocks."""

import numpy as np

from catalog.answers.evidence import Searched
from catalog.answers.inquiry import Inquiry
from catalog.answers.sources.for_models.proofs import wants_orthogonal_arrays
from catalog.arrays.array import Array
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.levels import MAX_FACTORS, MAX_LEVEL_COUNT, Slice
from catalog.arrays.types import Ints
from catalog.enumeration.packed import MAX_RUNS
from catalog.runtime.work import Allowance, Steps, growing
from catalog.search import MAX_PATTERNS, methods
from catalog.search.assignment import Assignments

_JOIN_SECONDS = 0.02
_COLUMNS_TRIED = 4


def _consider(inquiry: Inquiry, array: Array, blocks: Ints, method: str, part: Allowance) -> None:
    """Assign the factors to the columns of an array whose blocks stay as they are."""
    model = inquiry.goal.model
    rows = array.with_levels(model.levels).rows
    for orthogonal in (True, False):
        ways = Assignments(model, rows, orthogonal, Allowance(_JOIN_SECONDS, part.deadline))
        if (assigned := next(iter(ways), None)) is not None:
            inquiry.consider(
                np.column_stack([assigned, blocks]), Searched(method, inquiry.means.seed)
            )
            return
        part.spent += _JOIN_SECONDS


def joined(inquiry: Inquiry) -> Steps:
    """Make each block an array of one smaller design, placed beside those before it."""
    levels, count = inquiry.target.levels, inquiry.goal.demands.blocks
    if inquiry.goal.runs > MAX_RUNS or agreement_patterns(levels) > MAX_PATTERNS:
        return
    if not wants_orthogonal_arrays(inquiry):
        return
    strength = inquiry.goal.demands.block_strength or min(2, len(levels))
    small = inquiry.related(Slice(levels, strength, inquiry.goal.runs // count))
    allowance = yield 0
    share = 0.0
    for attempt, work in enumerate(growing(0.05, 1.5)):
        small.advance_for(allowance, share)
        if small.emptiness:
            if inquiry.goal.demands.block_strength:
                inquiry.rule_out(small.emptiness)
            return
        if small.best:
            # Put off, since numba takes long to load.
            from catalog.search.placement.search import Placer

            union = block = small.best.array
            for _ in range(count - 1):
                placer = Placer(union, block.runs)
                part = Allowance(max(_JOIN_SECONDS, allowance.work / 2) / count, allowance.deadline)
                placer.climb(block, part, inquiry.means.seed + attempt)
                union = union.union(placer.added)
                allowance.spent += part.spent
            blocks = np.arange(inquiry.goal.runs) // block.runs
            _consider(inquiry, union, blocks, methods.JOINED_BLOCKS, allowance)
        allowance = yield work
        share += work / 2


def from_a_column(inquiry: Inquiry) -> Steps:
    """Take the blocks from one more factor of an orthogonal array."""
    count, levels = inquiry.goal.demands.blocks, inquiry.target.levels
    if count > MAX_LEVEL_COUNT or len(levels) == MAX_FACTORS:
        return
    strength = max(2, inquiry.goal.demands.strength)
    target = Slice(tuple(sorted((*levels, count))), strength, inquiry.goal.runs)
    wider, last = inquiry.related(target), None
    if wider.emptiness:
        return
    allowance = yield 0
    share = 0.0
    for work in growing(0.05, 1.5):
        wider.advance_for(allowance, share)
        if wider.best and wider.best is not last:
            last, columns = wider.best, range(len(target.levels))
            for column in [c for c in columns if target.levels[c] == count][:_COLUMNS_TRIED]:
                array = last.array.project([c for c in columns if c != column])
                blocks = last.array.rows[:, column]
                _consider(inquiry, array, blocks, methods.BLOCKS_FROM_A_COLUMN, allowance)
        if wider.is_exhausted:
            return
        allowance = yield work
        share += work


def longer_splits(inquiry: Inquiry) -> Steps:
    """Go on splitting the array with the best GWLP, whose first split may have been poor."""
    model, last, splitter = inquiry.goal.model, None, None
    if not wants_orthogonal_arrays(inquiry):
        return
    for work in growing(0.02, 1.2):
        allowance = yield work
        design = inquiry.best if model.interactions or model.forbidden else inquiry.plain.best
        if not design or not inquiry.could_keep(design.gwlp):
            continue
        rows = design.array.with_levels(model.levels).rows
        if not splitter or design.array is not last:
            last, splitter = design.array, inquiry.measures.splitter(rows)
        splitter.improve(allowance)
        blocked = np.column_stack([rows, splitter.best])
        inquiry.consider(blocked, *design.evidence, pattern=design.gwlp, row=design.row)
