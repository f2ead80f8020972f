"""Dividing a chosen array and its replicates into blocks, and measuring the confounding.

One replicate is split into *parts*, and the parts of all replicates are then *dealt* into blocks,
in order.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import gcd, prod
from typing import NamedTuple

import numpy as np

from catalog.answers.efficiency import efficiency_in_blocks
from catalog.answers.evidence import BlockLoss, Split
from catalog.answers.request import Layout, Request
from catalog.arrays.array import Array
from catalog.arrays.confounding import block_pattern, effect_shares
from catalog.arrays.models import Model
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints
from catalog.runtime.work import Allowance
from catalog.search.layouts.blocking import Splitter
from catalog.search.plots.cutting import blocks_of_plots

# The runs of all replicates are split as one array up to this many. Its work grows as their square.
_MAX_RUNS_SPLIT_TOGETHER = 1024
_EFFECTS_NAMED = 10
# Table cells and runs to go through for the effects' names: about a tenth of a second.
_NAMING_WORK = 10_000_000
_WORK_FOR_A_SET, _WORK_FOR_A_BLOCK = 5000, 200


class Blocking(NamedTuple):
    """The blocks of a run sheet."""

    blocks: Ints  # replicates × runs
    split: Split | None  # None where blocks are whole replicates
    loss: BlockLoss
    period: int  # after this many replicates the pattern of blocks repeats

    def efficiency(self, model: Model, rows: Ints) -> float:
        """The D-efficiency that the blocks leave to the replicates of these runs."""
        repeated = np.tile(rows, (self.period, 1))
        return efficiency_in_blocks(model, repeated, self.blocks[: self.period].ravel())


class SplitSearch(NamedTuple):
    """How to search for a split. With a `model`, its efficiency in the blocks comes first."""

    work: Allowance
    seed: int
    model: Model | None = None


def blocking(
    array: Array, parts: Ints | None, layout: Layout, search: SplitSearch
) -> Blocking | None:
    """The layout's blocks, starting from the `parts` of one replicate. None if there are none."""
    replicates, count = layout.replicates, layout.block_count
    if parts is None:
        if count is None or count == 1:
            return None
        blocks = dealt_blocks(np.zeros(array.runs, dtype=np.int64), replicates, count)
        return Blocking(blocks, None, BlockLoss(count, None, (), False), 1)
    # Blocks of whole plots are chosen with the plots, and no run may leave its plot.
    parts, proven = (parts, False) if layout.hard else _best_split(array, parts, search)
    blocks = dealt_blocks(parts, replicates, count)
    if count is None or replicates == 1:
        split = Split(_sizes(parts), proven, of_one_replicate=replicates > 1)
        return Blocking(blocks, split, block_loss(array, parts), 1)
    if replicates * array.runs > _MAX_RUNS_SPLIT_TOGETHER or layout.hard:
        loss, period = _dealt_loss(array, parts, replicates, count), _period(replicates, count)
        return Blocking(blocks, Split(_sizes(blocks), loss.order is None), loss, period)
    # Copies of one run need not follow one pattern, so all the runs may split better than that.
    repeated = Array(array.levels, np.tile(array.rows, (replicates, 1)))
    together, proven = _best_split(repeated, blocks.ravel(), search, renumber=False)
    split, loss = Split(_sizes(together), proven), block_loss(repeated, together)
    return Blocking(together.reshape(replicates, -1), split, loss, replicates)


def equal_parts(
    array: Array, plots: Ints | None, request: Request, search: SplitSearch
) -> Ints | None:
    """A first split of one replicate into the request's equal parts, as each run's part; None if
    there is only one.

    The runs of one whole plot stay in one part.
    """
    parts, hard = request.parts, request.layout.hard
    if parts == 1:
        return None
    if plots is None or not hard:
        return np.arange(array.runs) % parts
    return blocks_of_plots(array, hard, plots, parts, replace(search.work), search.seed)


def _sizes(blocks: Ints) -> tuple[int, ...]:
    return tuple(sorted(np.bincount(blocks.ravel()).tolist()))


def _period(replicates: int, block_count: int) -> int:
    return replicates // gcd(replicates, block_count)


def _best_split(
    array: Array, start: Ints, search: SplitSearch, renumber: bool = True
) -> tuple[Ints, bool]:
    """Blocks of the same sizes with the least confounding found, and whether none has less."""
    model = search.model
    interactions = model.interactions if model else ()
    splitter = Splitter(array, start, interactions, search.seed)
    splitter.improve(Allowance(search.work.work, search.work.deadline), until_stale=True)
    before = block_pattern(array, start)
    after = before if splitter.best is start else block_pattern(array, splitter.best)
    is_better = after <= before
    if model:
        old, new = (efficiency_in_blocks(model, array.rows, own) for own in (start, splitter.best))
        keeps_strength = leading_zeros(after) >= leading_zeros(before)
        is_better = keeps_strength and (new > old or (new == old and is_better))
    blocks, pattern = (splitter.best, after) if is_better else (start, before)
    # Without repeated runs, blocks take the same from all orders together in every split. So
    # nothing beats a split that takes it all from the interaction of all the factors.
    is_last_order = leading_zeros(pattern) >= array.factors - 1
    tried_all = splitter.is_least and is_better and not interactions
    proven = not any(pattern) or (is_last_order and array.multiplicities().max() == 1) or tried_all
    return _numbered_by_first_run(array, blocks) if renumber else blocks, bool(proven)


def _numbered_by_first_run(array: Array, blocks: Ints) -> Ints:
    """The same blocks, numbered in the standard order of their first runs."""
    firsts = np.unique(blocks[np.lexsort(array.rows.T[::-1])], return_index=True)[1]
    return np.asarray(np.argsort(np.argsort(firsts))[blocks])


def dealt_blocks(parts: Ints, replicates: int, block_count: int | None) -> Ints:
    """Each run's block (replicates × runs), when the replicates' parts fill one block after another.

    Without a `block_count`, each part of each replicate is a block.

    >>> dealt_blocks(np.array([0, 1]), 3, 2).tolist()
    [[0, 0], [0, 1], [1, 1]]
    """
    count = int(parts.max()) + 1
    parts_a_block = count * replicates // block_count if block_count else 1
    return np.asarray((count * np.arange(replicates)[:, None] + parts) // parts_a_block)


def _dealt_loss(array: Array, parts: Ints, replicates: int, block_count: int) -> BlockLoss:
    """The confounding of the blocks that `dealt_blocks` makes, without going through all the
    replicates.

    A block holds some whole replicates, which confound nothing, and a few more parts. Only those
    parts are measured, and their confounding is scaled down to the block's size.
    """
    count, parts_a_block = int(parts.max()) + 1, _period(replicates, block_count)
    rest = parts_a_block % count
    repeated = Array(array.levels, np.tile(array.rows, (rest, 1)))
    loss = block_loss(repeated, dealt_blocks(parts, rest, count).ravel())
    dilution = Fraction(rest, parts_a_block) ** 2
    effects = tuple((factors, share * dilution) for factors, share in loss.effects)
    return BlockLoss(block_count, loss.order, effects, loss.more)


def block_loss(array: Array, blocks: Ints) -> BlockLoss:
    """The lowest order of effects that the blocks confound, and the first effects of that order."""
    count, pattern = len(np.unique(blocks)), block_pattern(array, blocks)
    order = leading_zeros(pattern) + 1
    if order > array.factors:
        return BlockLoss(count, None, (), False)
    most_cells = prod(sorted(array.levels)[-order:])
    work = _WORK_FOR_A_SET + array.runs + count * (_WORK_FOR_A_BLOCK + most_cells)
    shares = islice(effect_shares(array, blocks, order), _NAMING_WORK // work)
    named = tuple(islice(((factors, share) for factors, share in shares if share), _EFFECTS_NAMED))
    freedom = sum(share * prod(array.levels[f] - 1 for f in factors) for factors, share in named)
    return BlockLoss(count, order, named, freedom < pattern[order - 1])
