"""A finding: an array as the user gets it, with all that is known about it."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from catalog.answers.candidate import Candidate
from catalog.answers.criteria import Criterion, Knowledge, Standing, is_rank
from catalog.answers.efficiency import efficiency_evidence, efficiency_in_blocks
from catalog.answers.evidence import Efficiency, Evidence, ReplicatedAddition, among
from catalog.answers.floor import Floor
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry
from catalog.answers.layouts import (
    Blocking,
    SplitSearch,
    block_loss,
    blocking,
    dealt_blocks,
    equal_parts,
)
from catalog.answers.measures import Measures
from catalog.answers.request import MAX_PARAMETERS, Finished, Layout, Request
from catalog.answers.whole_plots import arranged
from catalog.arrays.array import Array
from catalog.arrays.beta import Beta, beta_pattern
from catalog.arrays.criteria import d_efficiency, resolution_from, worst_words
from catalog.arrays.levels import Slice
from catalog.arrays.models import Model
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.types import Gwlp, Ints
from catalog.bounds.aberration import lower_bound
from catalog.runtime.clock import NEVER, Deadline
from catalog.runtime.errors import OutOfReach

# Generalized resolution is left out where it would take more than a second or so.
RESOLUTION_WORK = 100_000_000


@dataclass(frozen=True, eq=False)
class Finding:
    """`best`, `check` and `augment` all end in findings. For `augment`, the array is the union."""

    array: Array  # one replicate, with its columns in the order typed
    gwlp: Gwlp
    model: Model
    evidence: tuple[Evidence, ...]
    proven: bool
    proven_orders: int
    layout: Layout = field(default_factory=Layout)
    blocks: Ints | None = None  # each run's block (replicates × runs)
    whole_plots: Ints | None = None  # each run's, from 0; every replicate has plots of its own
    label: str | None = None
    lower_bound: Fraction = Fraction(0)
    generalized_resolution: float | None = None
    d_efficiency: float | None = None

    @property
    def strength(self) -> int:
        return leading_zeros(self.gwlp)

    @property
    def is_orthogonal(self) -> bool:
        return self.strength >= min(2, self.array.factors)

    @cached_property
    def beta(self) -> Beta | None:
        """The beta pattern; None if no factor is ordered, or the array is past its limits."""
        if self.model.ordered:
            with suppress(OutOfReach):
                return beta_pattern(self.array, self.model.ordered)
        return None

    @property
    def parts(self) -> Ints | None:
        """The blocks of the first replicate."""
        return None if self.blocks is None else np.asarray(self.blocks[0])

    def blocks_of(self, replicates: int) -> Ints | None:
        """The blocks of so many replicates. Past the layout's own, each has blocks of its own."""
        if self.blocks is None or replicates == self.layout.replicates:
            return self.blocks
        return dealt_blocks(self.blocks[0], replicates, None)

    def whole_plots_of(self, replicates: int) -> Ints | None:
        """Each run's whole plot in so many replicates (replicates × runs)."""
        if self.whole_plots is None:
            return None
        return dealt_blocks(self.whole_plots, replicates, None)


def findings(request: Request, inquiry: Inquiry) -> list[Finding]:
    """The inquiry's candidates, each with its best blocks and its standing."""
    candidates, means = inquiry.candidates, inquiry.means
    found = []
    for candidate in candidates:
        work = means.effort.for_splitting(len(candidates))
        search = SplitSearch(work, means.seed, inquiry.criterion.protected_model)
        known, plots = inquiry.knowledge_of(candidate), None
        if request.layout.hard:
            candidate, plots = arranged(inquiry, candidate, replace(work))
        if request.done:
            standing = inquiry.criterion.standing(candidate, known, None)
            union = _union(request, request.done, candidate, plots, standing, known.floor, search)
            found.append(union)
            continue
        # A plain source gives the columns in ascending order of their levels.
        candidate = candidate._replace(array=candidate.array.with_levels(request.levels))
        blocks = blocking(candidate.array, candidate.blocks, request.layout, search)
        if blocks and blocks.split:
            candidate = candidate._replace(evidence=(*candidate.evidence, blocks.split))
        standing = inquiry.criterion.standing(candidate, known, blocks)
        finding = _finding(candidate, standing, known.floor, request.strength, means.effort.grace)
        finding = replace(finding, model=request.model, layout=request.layout, whole_plots=plots)
        if blocks:
            evidence = (*finding.evidence, blocks.loss)
            finding = replace(finding, blocks=blocks.blocks, evidence=evidence)
        found.append(finding)
    return found


def plain_finding(
    candidate: Candidate, floor: Floor, strength: int, work: int = RESOLUTION_WORK
) -> Finding:
    """The finding for an array that was looked up, and that answers no request of its own."""
    goal = Goal.of(Slice(candidate.array.levels, strength, candidate.array.runs))
    standing = Criterion(goal, Measures(goal, 0)).standing(candidate, Knowledge(floor), None)
    return _finding(candidate, standing, floor, strength, NEVER, work)


def _finding(
    candidate: Candidate,
    standing: Standing,
    floor: Floor,
    strength: int,
    deadline: Deadline,
    work: int = RESOLUTION_WORK,
) -> Finding:
    array, pattern, row = candidate.array, candidate.gwlp, candidate.row
    strength = min(strength, leading_zeros(pattern))
    bound = lower_bound(tuple(sorted(array.levels)), strength, array.runs)
    if not any(map(is_rank, standing.evidence)):
        bound = max((bound, *floor.gwlp[strength : strength + 1]))
    measured = among(standing.evidence, Efficiency)
    return Finding(
        array=array,
        gwlp=pattern,
        model=Model(array.levels),
        evidence=standing.evidence,
        proven=standing.proven,
        proven_orders=floor.proven_orders(pattern),
        label=row.label if row else None,
        lower_bound=bound,
        generalized_resolution=(
            row.generalized_resolution if row else _resolution(array, pattern, work, deadline)
        ),
        d_efficiency=measured.d_efficiency if measured else _main_efficiency(array, pattern),
    )


def _resolution(array: Array, pattern: Gwlp, work: int, deadline: Deadline) -> float | None:
    if any(pattern):
        with suppress(OutOfReach):
            (word,) = worst_words(array, leading_zeros(pattern) + 1, 1, work, deadline)
            return resolution_from(len(word.factors), word.aliasing)
    return None


def _main_efficiency(array: Array, pattern: Gwlp) -> float | None:
    with suppress(OutOfReach):
        return d_efficiency(array) if any(pattern[:2]) else 1.0
    return None


def _union(
    request: Request,
    done: Finished,
    candidate: Candidate,
    plots: Ints | None,
    standing: Standing,
    floor: Floor,
    search: SplitSearch,
) -> Finding:
    """The finished runs, and then every replicate of the added ones, in new blocks if asked."""
    model, layout = request.model, request.layout
    added = candidate.array.with_levels(request.levels)
    all_plots, order = None, np.arange(added.runs)
    if plots is None or done.whole_plots is None:
        order = np.lexsort(added.rows.T[::-1])
        added = Array(added.levels, added.rows[order])
    else:
        new_plots = done.whole_plots.max() + 1 + dealt_blocks(plots, layout.replicates, None)
        all_plots = np.append(done.whole_plots, new_plots)
    union, pattern = done.array.union(*[added] * layout.replicates), candidate.gwlp
    evidence, proven = standing
    orders = floor.proven_orders(pattern)
    if layout.replicates > 1:
        # What was proven is about another union.
        pattern, proven, orders = gwlp(union), False, 0
        evidence = (ReplicatedAddition(layout.replicates),)
        if request.demands.has_model:
            evidence = (efficiency_evidence(model, union.rows, pattern), *evidence)
    blocks = None
    if candidate.blocks is None:
        new = blocking(added, equal_parts(added, plots, request, search), layout, search)
    else:
        # These blocks were chosen beside the finished runs, which a search for a split cannot see.
        dealt = dealt_blocks(candidate.blocks[order], layout.replicates, layout.block_count)
        new = Blocking(dealt, None, block_loss(added, candidate.blocks[order]), 1)
    if new or done.blocks is not None or layout.block_count:
        old_blocks = np.zeros(done.array.runs, np.int64) if done.blocks is None else done.blocks
        new_blocks = new.blocks.ravel() if new else np.zeros(union.runs - done.array.runs, np.int64)
        blocks = np.concatenate([old_blocks, old_blocks.max() + 1 + new_blocks])
        evidence = (*_allowing_for(blocks, union, model, evidence), block_loss(union, blocks))
    is_small = model.parameters <= MAX_PARAMETERS
    return Finding(
        array=union,
        gwlp=pattern,
        model=model,
        evidence=evidence,
        proven=proven,
        proven_orders=orders,
        blocks=None if blocks is None else blocks[None],
        layout=replace(layout, replicates=1, block_count=None, whole_plots=None),
        whole_plots=all_plots,
        d_efficiency=model.efficiency(union.rows) if is_small else None,
    )


def _allowing_for(
    blocks: Ints, array: Array, model: Model, evidence: tuple[Evidence, ...]
) -> tuple[Evidence, ...]:
    """The same evidence, in which each `Efficiency` also has the D-efficiency within these blocks."""
    return tuple(
        replace(item, with_blocks=efficiency_in_blocks(model, array.rows, blocks))
        if isinstance(item, Efficiency)
        else item
        for item in evidence
    )
