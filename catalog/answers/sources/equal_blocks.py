"""Orthogonal arrays in a given number of equal blocks."""

import numpy as np

from catalog.answers import sources
from catalog.answers.evidence import Searched
from catalog.answers.inquiry import Inquiry
from catalog.answers.model_inquiry import ModelInquiry
from catalog.arrays.array import Array
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.levels import MAX_FACTORS, MAX_LEVEL_COUNT, Slice
from catalog.arrays.types import Ints
from catalog.enumeration.packed import MAX_RUNS
from catalog.runtime.work import Allowance, Steps, growing
from catalog.search import MAX_PATTERNS
from catalog.search.assignment import Assignments

_JOIN_SECONDS = 0.02


def _consider(
    inquiry: ModelInquiry, array: Array, blocks: Ints, method: str, part: Allowance
) -> None:
    """Assign the factors to the columns of an array whose blocks stay as they are."""
    model = inquiry.model
    rows = array.with_levels(model.levels).rows
    for orthogonal in (True, False):
        ways = Assignments(model, rows, orthogonal, Allowance(_JOIN_SECONDS, part.deadline))
        if (assigned := next(iter(ways), None)) is not None:
            inquiry.consider(
                np.column_stack([assigned, blocks]), Searched(method, inquiry.means.seed)
            )
            return
        part.spent += _JOIN_SECONDS


def joined(inquiry: ModelInquiry) -> Steps:
    """Make each block an array of one smaller design, placed beside those before it."""
    levels, count = inquiry.target.levels, inquiry.demands.blocks
    if count == 1 or inquiry.runs > MAX_RUNS or agreement_patterns(levels) > MAX_PATTERNS:
        return
    if not inquiry.wants_orthogonal_arrays:
        return
    strength = inquiry.demands.block_strength or min(2, len(levels))
    small = Inquiry(Slice(levels, strength, inquiry.runs // count), inquiry.means, sources.ARRAYS)
    allowance, share = (yield 0), 0.0
    for attempt, work in enumerate(growing(0.05, 1.5)):
        small.advance_for(allowance, share)
        if small.emptiness:
            if inquiry.demands.block_strength:
                inquiry.rule_out(small.emptiness)
            return
        if small.best:
            from catalog.search.placement.search import Placer

            union = block = small.best.array
            for _ in range(count - 1):
                placer = Placer(union, block.runs)
                part = Allowance(max(_JOIN_SECONDS, allowance.work / 2) / count, allowance.deadline)
                placer.climb(block, part, inquiry.means.seed + attempt)
                union, allowance.spent = union.union(placer.added), allowance.spent + part.spent
            blocks = np.arange(inquiry.runs) // block.runs
            _consider(inquiry, union, blocks, "joining arrays of one smaller design", allowance)
        allowance = yield work
        share += work / 2


def from_a_column(inquiry: ModelInquiry) -> Steps:
    """Take the blocks from one more factor of an orthogonal array."""
    count, levels = inquiry.demands.blocks, inquiry.target.levels
    if not 1 < count <= MAX_LEVEL_COUNT or len(levels) == MAX_FACTORS:
        return
    strength = max(2, inquiry.demands.strength)
    target = Slice(tuple(sorted((*levels, count))), strength, inquiry.runs)
    wider, last = Inquiry(target, inquiry.means, sources.ARRAYS), None
    if wider.emptiness:
        return
    allowance, share = (yield 0), 0.0
    for work in growing(0.05, 1.5):
        wider.advance_for(allowance, share)
        if wider.best and wider.best is not last:
            last, columns = wider.best, range(len(target.levels))
            for column in [c for c in columns if target.levels[c] == count][:4]:
                array = last.array.project([c for c in columns if c != column])
                method = "taking the blocks from a column of an array"
                _consider(inquiry, array, last.array.rows[:, column], method, allowance)
        if wider.is_exhausted:
            return
        allowance = yield work
        share += work


def longer_splits(inquiry: ModelInquiry) -> Steps:
    """Go on splitting the array with the best GWLP, whose first split may have been poor."""
    model, last, splitter = inquiry.model, None, None
    is_wanted = inquiry.demands.blocks > 1 and inquiry.wants_orthogonal_arrays
    for work in growing(0.02, 1.2) if is_wanted else ():
        allowance = yield work
        design = inquiry.best if model.interactions or model.forbidden else inquiry.plain.best
        if not design or not inquiry.could_keep(design.gwlp):
            continue
        rows = design.array.with_levels(model.levels).rows
        if not splitter or design.array is not last:
            last, splitter = design.array, inquiry.splitter(rows)
        splitter.improve(allowance)
        blocked = np.column_stack([rows, splitter.best])
        inquiry.consider(blocked, *design.evidence, pattern=design.gwlp, row=design.row)
