"""The best split of an array that is chosen, and the blocks that its replicates make."""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd

import numpy as np

from catalog.answers.block_loss import block_loss
from catalog.answers.evidence import BlockLoss, Split
from catalog.answers.inquiry import Candidate, Inquiry, Means
from catalog.answers.model_inquiry import ModelInquiry
from catalog.arrays.array import Array
from catalog.arrays.confounding import block_pattern
from catalog.arrays.models import Model, Pair
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints
from catalog.search.layouts.blocking import Splitter


def finished(inquiry: Inquiry) -> list[Candidate]:
    """Its candidates, each with its best split, and with its standing for a model."""
    found, means = inquiry.candidates, inquiry.means
    if not isinstance(inquiry, ModelInquiry):
        return [_with_best_split(own, means, len(found), None) for own in found]
    demands = inquiry.demands
    interactions = demands.interactions if demands.interactions or not demands.strength else None
    return [
        inquiry.verdict(_with_best_split(own, means, len(found), interactions)) for own in found
    ]


def _with_best_split(
    design: Candidate, means: Means, designs: int, interactions: Sequence[Pair] | None
) -> Candidate:
    """The same array in blocks of the same sizes, with the least confounding found.

    With `interactions`, even none, the efficiency of that model in blocks comes first.
    """
    array, blocks = design.array, design.blocks
    if blocks is None:
        return design
    splitter = Splitter(array, blocks, interactions or (), means.seed)
    splitter.improve(means.effort.for_splitting(designs), until_stale=True)
    before = block_pattern(array, blocks)
    after = before if splitter.best is blocks else block_pattern(array, splitter.best)
    is_better = after <= before
    if interactions is not None:
        whole = Model(array.levels, tuple(interactions)).with_blocks(int(blocks.max()) + 1)
        old, new = (
            whole.efficiency(np.column_stack([array.rows, own])) for own in (blocks, splitter.best)
        )
        keeps_strength = leading_zeros(after) >= leading_zeros(before)
        is_better = keeps_strength and (new > old or (new == old and is_better))
    blocks, pattern = (splitter.best, after) if is_better else (blocks, before)
    # Without repeated runs, what blocks take from all orders together is the same in every split.
    is_last = leading_zeros(pattern) >= array.factors - 1 and array.multiplicities().max() == 1
    proven = not any(pattern) or is_last or (splitter.is_least and is_better and not interactions)
    split = Split(tuple(sorted(np.bincount(blocks).tolist())), bool(proven))
    return design._replace(blocks=_by_first_run(array, blocks), evidence=(*design.evidence, split))


def _by_first_run(array: Array, blocks: Ints) -> Ints:
    """Number the blocks in the standard order of their first runs."""
    firsts = np.unique(blocks[np.lexsort(array.rows.T[::-1])], return_index=True)[1]
    return np.asarray(np.argsort(np.argsort(firsts))[blocks])


def replicated_blocks(parts: Ints, replicates: int, block_count: int | None) -> Ints:
    """Each run's block in all the replicates (replicates × runs), which are dealt out part by part.

    >>> replicated_blocks(np.array([0, 1]), 3, 2).tolist()
    [[0, 0], [0, 1], [1, 1]]
    """
    count = int(parts.max()) + 1
    parts_a_block = count * replicates // (block_count or count * replicates)
    return np.asarray((count * np.arange(replicates)[:, None] + parts) // parts_a_block)


def replicated_loss(
    array: Array, parts: Ints, replicates: int, block_count: int | None
) -> BlockLoss:
    """What the blocks of all the replicates take."""
    if block_count is None:
        return block_loss(array, parts)
    if not parts.any():
        return BlockLoss(block_count, None, (), False)
    # A block is whole replicates and some more parts. Only those parts take anything.
    count, parts_a_block = int(parts.max()) + 1, replicates // gcd(replicates, block_count)
    rest = parts_a_block % count
    repeated = Array(array.levels, np.tile(array.rows, (rest, 1)))
    loss = block_loss(repeated, replicated_blocks(parts, rest, count).ravel())
    effects = tuple(
        (own, share * Fraction(rest, parts_a_block) ** 2) for own, share in loss.effects
    )
    return BlockLoss(block_count, loss.order, effects, loss.more)
