"""The scores that rank designs, for many at once: n²·GWLP first, and then the worst aliasing."""

from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import Slice, level_classes
from catalog.arrays.pattern import pair_polynomials
from catalog.arrays.types import Ints, Levels
from catalog.enumeration.packed import Packed, common_freedom, packed_type
from catalog.runtime.compiled import count_bits, kernel, step, unsigned
from catalog.symmetry.canonical import Forms
from catalog.symmetry.rows import distinct_rows


class Pairs(NamedTuple):
    """Runs as bit sets, with a bit for each level of each factor. The bits that two runs share
    count the factors on which they agree.
    """

    first_bits: Ints  # factors
    strides: Ints  # words: what a common bit adds to the index of `polynomials`
    polynomials: Ints  # see `pair_polynomials`
    masks: Ints  # words × runs


def scored(target: Slice, forms: Forms) -> Packed:
    """Designs packed with all that decides rank, and no decomposition yet."""
    packed = np.zeros(len(forms.cells), packed_type(target))
    packed["totals"], packed["aliasing"] = score_designs(target.levels, forms.cells)
    packed["cells"], packed["order_factors"] = forms.cells, forms.order_factors
    return packed


def score_designs(levels: Levels, cells: Ints) -> tuple[Ints, Ints]:
    """For arrays as ascending cells: n²·A1..n²·Am, and the aliasing in `aliasing_unit`s."""
    count, runs = cells.shape
    strides, polynomials = pair_polynomials(levels, len(levels))
    first_bits, word_strides = _symbol_bits(levels, strides)
    totals, aliasing = np.zeros((count, len(levels)), dtype=np.int64), np.zeros(count, np.int64)
    _score(
        cells,
        np.array(levels),
        Pairs(
            first_bits, word_strides, polynomials, np.zeros((len(word_strides), runs), np.uint64)
        ),
        np.array([common_freedom(levels) // (s - 1) for s in levels]),
        np.zeros((runs, len(levels)), dtype=np.uint16),
        np.zeros((len(levels) + 2, runs), dtype=np.uint32),
        np.zeros(max(len(polynomials), runs * max(levels)), dtype=np.int64),
        np.zeros((3, len(levels) + 1), dtype=np.int64),
        totals,
        aliasing,
    )
    return totals, aliasing


def _symbol_bits(levels: Levels, strides: Ints) -> tuple[Ints, Ints]:
    """Each factor's first bit, and each word's stride. No word holds two level counts."""
    first_bits: list[int] = []
    word_strides: list[int] = []
    for count, factors in level_classes(levels):
        first_bits += [64 * len(word_strides) + count * place for place in range(factors)]
        word_strides += [strides[levels.index(count)]] * -(-count * factors // 64)
    return np.array(first_bits), np.array(word_strides)


@step
def _add_pairs(rows: Ints, weights: Ints, size: int, pairs: Pairs, tally: Ints, out: Ints) -> None:
    """Add the pair polynomials of `size` distinct runs to `out`. `tally` is left zero."""
    masks, strides, polynomials = pairs.masks, pairs.strides, pairs.polynomials
    for run in range(size):
        for word in range(len(masks)):
            masks[word, run] = 0
        for factor in range(rows.shape[1]):
            bit = unsigned(pairs.first_bits[factor] + rows[run, factor])
            masks[bit >> unsigned(6), run] |= unsigned(1) << (bit & unsigned(63))
    for run in range(size):
        tally[len(polynomials) - 1] += weights[run] * weights[run]
        own, stride, twice = masks[0, run], strides[0], 2 * weights[run]
        for other in range(run):
            pattern = stride * count_bits(own & masks[0, other])
            # One or two words are the rule, and the tests keep a loop's set-up out of their way.
            if len(masks) > 1:
                pattern += strides[1] * count_bits(masks[1, run] & masks[1, other])
            if len(masks) > 2:
                for word in range(2, len(masks)):
                    pattern += strides[word] * count_bits(masks[word, run] & masks[word, other])
            tally[unsigned(pattern)] += twice * weights[other]
    for pattern in range(len(polynomials)):
        for order in range(len(out)):
            out[order] += tally[pattern] * polynomials[pattern, order]
        tally[pattern] = 0


@step
def _worst_of_two_levels(cells: Ints, factors: int, length: int, walk: Ints) -> int:
    """`_worst_aliasing` for up to 64 runs of two levels: the greatest squared sum of a word's signs."""
    chosen, products, columns = walk[0], walk[1], walk[2]
    for factor in range(factors):
        column = 0
        for run in range(len(cells)):
            column |= (cells[run] >> factor & 1) << run
        columns[factor] = column
    chosen[0], products[0] = -1, 0
    depth = worst = 0
    while depth >= 0:
        chosen[depth] += 1
        if depth + 1 == length:
            for factor in range(chosen[depth], factors):
                odd = count_bits(unsigned(products[depth] ^ columns[unsigned(factor)]))
                worst = max(worst, abs(len(cells) - 2 * odd))
            depth -= 1
        elif chosen[depth] > factors - length + depth:
            depth -= 1
        else:
            chosen[depth + 1] = chosen[depth]
            products[depth + 1] = products[depth] ^ columns[chosen[depth]]
            depth += 1
    return worst * worst


@step
def _worst_aliasing(
    rows: Ints,
    margins: Ints,
    size: int,
    runs: int,
    levels: Ints,
    scales: Ints,
    length: int,
    tally: Ints,
    walk: Ints,
) -> int:
    """The greatest scaled #D·ΣY² − n² over sets of `length` factors, walked as an odometer.

    `margins[d]` is each run's cell in the first d chosen factors; the last row has the weights.
    """
    chosen, cells, weights = walk[0], walk[1], margins[len(margins) - 1]
    chosen[0], cells[0] = -1, 1
    depth = worst = 0
    while depth >= 0:
        chosen[depth] += 1
        factor = chosen[depth]
        if factor > len(levels) - length + depth:
            depth -= 1
            continue
        known, count = margins[depth], unsigned(levels[factor])
        if depth + 1 < length:
            for run in range(size):
                margins[depth + 1, run] = known[run] * count + rows[run, factor]
            chosen[depth + 1], cells[depth + 1] = factor, cells[depth] * levels[factor]
            depth += 1
            continue
        for run in range(size):
            tally[known[run] * count + rows[run, factor]] += weights[run]
        squares = 0
        for cell in range(cells[depth] * levels[factor]):
            squares += tally[cell] * tally[cell]
            tally[cell] = 0
        # Levels ascend, so the first chosen factor has the fewest.
        excess = cells[depth] * levels[factor] * squares - runs * runs
        worst = max(worst, excess * scales[chosen[0]])
    return worst


@kernel
def _score(
    cells: Ints,
    levels: Ints,
    pairs: Pairs,
    scales: Ints,
    rows: Ints,
    margins: Ints,
    tally: Ints,
    walk: Ints,
    totals: Ints,
    aliasing: Ints,
) -> None:
    """Fill `totals` (arrays × factors) and `aliasing` (arrays); the rest is tables and scratch."""
    weights = margins[len(margins) - 1]
    for index in range(len(cells)):
        size = distinct_rows(cells[index], levels, rows, weights)
        _add_pairs(rows, weights, size, pairs, tally, totals[index])
        for order in range(len(levels)):
            if not totals[index, order]:
                continue
            if levels[-1] == 2 and cells.shape[1] <= 64:
                aliasing[index] = _worst_of_two_levels(cells[index], len(levels), order + 1, walk)
            else:
                aliasing[index] = _worst_aliasing(
                    rows, margins, size, cells.shape[1], levels, scales, order + 1, tally, walk
                )
            break
