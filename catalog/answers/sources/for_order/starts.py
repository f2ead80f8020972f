"""The arrays that a goal with ordered factors starts from: records, and those without the order.

Relabelling an array's levels keeps its GWLP, its blocks and its D-efficiency. So whatever else is
demanded is left to the inquiry without the order, whose arrays the other sources then relabel.
"""

import numpy as np

from catalog.answers.candidate import Candidate
from catalog.answers.evidence import Evidence, FullFactorial, Recorded, Searched, Union, among
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry
from catalog.arrays.array import Array
from catalog.arrays.beta import Beta, beta_pattern, without_trailing_zeros
from catalog.arrays.levels import is_part_of
from catalog.arrays.types import Ints
from catalog.runtime.work import Steps, growing
from catalog.store.ordered_text import OrderedRecord, shipped_ordered_at
from catalog.store.record_text import Record, shipped_with
from catalog.store.rows import stored_levels

# The work of a search unless a time limit is given. More gained under 1% on most mixes of up to
# 72 runs. What the hunt has spent on a record counts towards it.
USUAL_WORK = 4.0


def is_only_ordered(goal: Goal) -> bool:
    """Whether every orthogonal array of the size meets the goal."""
    return goal.unordered.is_plain


def origin_of(inquiry: Inquiry) -> Inquiry:
    """The inquiry whose arrays are relabelled. Beside finished runs, any orthogonal array serves."""
    demands = inquiry.goal.demands
    return inquiry.unordered if demands.has_model or demands.splits else inquiry.plain


def wider_records(goal: Goal) -> list[Record]:
    """The shipped records of the size that have these factors and more, if any columns serve."""
    levels, strength, runs = goal.target
    if strength != 2 or not is_only_ordered(goal):
        return []
    sizes = ((own, stored_levels(own.levels)) for own in shipped_with(runs))
    return [own for own, more in sizes if more != levels and is_part_of(levels, more)]


def bound_of(inquiry: Inquiry) -> Beta | None:
    """The largest pattern that could still be kept; None if any could."""
    kept = inquiry.candidates
    if len(kept) < inquiry.top or kept[-1].loss > inquiry.criterion.least_loss:
        return None
    return kept[-1].beta


def offer(inquiry: Inquiry, rows: Ints, blocks: Ints | None, *origin: Evidence) -> None:
    """Hold some runs against the goal. If it must split, the `blocks` are orthogonal arrays."""
    goal = inquiry.goal
    if not goal.demands.splits:
        inquiry.consider(rows if blocks is None else np.column_stack([rows, blocks]), *origin)
    elif blocks is not None:
        union = Union(goal.demands.strength, tuple(sorted(np.bincount(blocks).tolist())))
        pattern = inquiry.measures.gwlp(rows)
        inquiry.keep(Candidate(Array(goal.levels, rows), pattern, (*origin, union), blocks=blocks))


def take_record(inquiry: Inquiry) -> None:
    """The ordered record of the size. If some factors are not ordered, it is only a start."""
    goal, (levels, _, runs) = inquiry.goal, inquiry.target
    row = inquiry.means.catalog.ordered_record(levels, runs)
    records = [own for own in (row and row.record, shipped_ordered_at(levels, runs)) if own]
    is_exact = all(count == 2 or f in goal.demands.ordered for f, count in enumerate(goal.levels))
    is_exact &= inquiry.top == 1 and goal.demands.strength >= 2 and not goal.done
    hunted = 0.0
    for record in {own.line(): own for own in records}.values():
        rows = record.array().with_levels(goal.levels).rows
        offer(inquiry, rows, None, Recorded(record.method, None, None))
        is_proven = row and row.proven and row.record == record
        if is_exact and is_proven and _has_its_pattern(inquiry, record):
            inquiry.tried_all = True
        if is_exact and is_only_ordered(goal) and goal.demands.strength == 2:
            hunted = max(hunted, record.work)
    if inquiry.means.rests_on_records:
        inquiry.spare(most_work=max(USUAL_WORK - hunted, 0))


def _has_its_pattern(inquiry: Inquiry, record: OrderedRecord) -> bool:
    """Whether the best array in hand is as good as this record, which may not meet the demands."""
    array = record.array()
    pattern = without_trailing_zeros(beta_pattern(array, range(array.factors)))
    return inquiry.is_lossless and inquiry.candidates[0].beta == pattern


def without_order(inquiry: Inquiry) -> Steps | None:
    """Let the inquiry without the order go on, and take each best array that it finds as it is."""
    origin = origin_of(inquiry)
    if origin.emptiness:
        inquiry.rule_out(origin.emptiness)
        return None
    return _following(inquiry, origin)


def _following(inquiry: Inquiry, origin: Inquiry) -> Steps:
    allowance, seen, share = (yield 0), set[object](), 0.0
    for work in growing(0.02, 1.15):
        origin.advance_for(allowance, share)
        if origin.emptiness:
            inquiry.rule_out(origin.emptiness)
            return
        for design in origin.candidates:
            if design.score not in seen:
                seen.add(design.score)
                rows = design.array.with_levels(inquiry.goal.levels).rows
                # What was said of its GWLP, or of its being a record, does not hold here.
                kept = (own for own in design.evidence if isinstance(own, Searched | FullFactorial))
                offer(inquiry, rows, design.blocks, *kept)
        # A record is start enough: that it has the least GWLP needs no proof here.
        has_record = origin.best and among(origin.best.evidence, Recorded)
        if not origin.wants_work or (has_record and origin.goal.is_plain):
            return
        allowance = yield work
        share += work
