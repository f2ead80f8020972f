"""What ranks a design, for many at once: n²·GWLP, then the worst aliasing."""

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.pattern import pair_polynomials
from catalog.arrays.types import Ints, Levels
from catalog.compiled import kernel, step, unsigned
from catalog.enumeration.packed import Packed, common_freedom, packed_type
from catalog.symmetry.canonical import Forms
from catalog.symmetry.rows import distinct_rows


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
    totals, aliasing = np.zeros((count, len(levels)), dtype=np.int64), np.zeros(count, np.int64)
    _score(
        cells,
        np.array(levels),
        strides,
        polynomials,
        np.array([common_freedom(levels) // (s - 1) for s in levels]),
        np.zeros((runs, len(levels)), dtype=np.uint16),
        np.zeros((len(levels) + 2, runs), dtype=np.uint32),
        np.zeros(max(len(polynomials), runs * max(levels)), dtype=np.int64),
        np.zeros((2, len(levels) + 1), dtype=np.int64),
        totals,
        aliasing,
    )
    return totals, aliasing


@step
def _add_pairs(
    rows: Ints, weights: Ints, size: int, strides: Ints, polynomials: Ints, tally: Ints, out: Ints
) -> None:
    """Add the pair polynomials of `size` distinct runs to `out`. `tally` is left zero."""
    for run in range(size):
        tally[len(polynomials) - 1] += weights[run] * weights[run]
        for other in range(run):
            pattern = 0
            for factor in range(len(strides)):
                pattern += strides[factor] * (rows[run, factor] == rows[other, factor])
            tally[unsigned(pattern)] += 2 * weights[run] * weights[other]
    for pattern in range(len(polynomials)):
        for order in range(len(out)):
            out[order] += tally[pattern] * polynomials[pattern, order]
        tally[pattern] = 0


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
    strides: Ints,
    polynomials: Ints,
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
        _add_pairs(rows, weights, size, strides, polynomials, tally, totals[index])
        for order in range(len(levels)):
            if totals[index, order]:
                aliasing[index] = _worst_aliasing(
                    rows, margins, size, cells.shape[1], levels, scales, order + 1, tally, walk
                )
                break
