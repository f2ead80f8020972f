"""The evidence of what blocks take."""

from itertools import islice
from math import prod

import numpy as np

from catalog.answers.evidence import BlockLoss
from catalog.arrays.array import Array
from catalog.arrays.confounding import block_pattern, effect_shares
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints

_EFFECTS_NAMED = 10
# Table cells and runs to go through for their names: about a tenth of a second.
_NAMING_WORK = 10_000_000
_WORK_FOR_A_SET = 5000


def block_loss(array: Array, blocks: Ints) -> BlockLoss:
    count, pattern = len(np.unique(blocks)), block_pattern(array, blocks)
    order = leading_zeros(pattern) + 1
    if order > array.factors:
        return BlockLoss(count, None, (), False)
    each = _WORK_FOR_A_SET + array.runs + count * (200 + prod(sorted(array.levels)[-order:]))
    shares = islice(effect_shares(array, blocks, order), _NAMING_WORK // each)
    named = tuple(islice((entry for entry in shares if entry[1]), _EFFECTS_NAMED))
    freedom = sum(share * prod(array.levels[f] - 1 for f in factors) for factors, share in named)
    return BlockLoss(count, order, named, freedom < pattern[order - 1])
