"""The children's side of the double count.

The parents' side counts the arrays within a stage's bound whose new factor can be removed to leave
a parent within its own. Factors of one level count are alike, so a design's share of those is the
share of such factors among its own.
"""

from collections import Counter
from fractions import Fraction

import numpy as np

from catalog.arrays.types import Ints, Levels
from catalog.enumeration.packed import Packed, automorphism_counts
from catalog.enumeration.prefixes.stages import Stage
from catalog.runtime.compiled import kernel, unsigned
from catalog.symmetry.group import group_order
from catalog.symmetry.rows import distinct_rows


def arrays_from_children(levels: Levels, packed: Packed, stage: Stage | None = None) -> Fraction:
    """Without a stage, that is all the arrays of these designs."""
    order, alike = group_order(levels), levels.count(stage.level_count) if stage else 1
    removable = np.ones(len(packed), dtype=np.int64)
    if stage:
        rows = np.zeros((stage.target.runs, len(levels)), dtype=np.uint16)
        scratch = np.zeros((2, max(stage.target.runs, alike)), dtype=np.int64)
        cells, first = packed["cells"].astype(np.int64), stage.place
        _count_removable(
            cells,
            np.array(levels),
            stage.strides,
            *stage.parent,
            first,
            alike,
            rows,
            scratch,
            removable,
        )
    counts = Counter(zip(automorphism_counts(packed), removable.tolist(), strict=True)).items()
    return Fraction(sum(order // own * factors * n for (own, factors), n in counts), alike)


@kernel
def _count_removable(
    cells: Ints,
    levels: Ints,
    strides: Ints,
    table: Ints,
    limit: int,
    first: int,
    alike: int,
    rows: Ints,
    scratch: Ints,
    out: Ints,
) -> None:
    """For each array (× runs): of `alike` factors from `first`, those whose removal leaves the
    measure of `table` within `limit`."""
    weights, measures = scratch[0], scratch[1]
    for index in range(len(cells)):
        size = distinct_rows(cells[index], levels, rows, weights)
        for at in range(alike):
            measures[at] = 0
        for run in range(size):
            for other in range(run + 1):
                pattern, pairs = 0, (1 + (other < run)) * weights[run] * weights[other]
                for factor in range(len(levels)):
                    pattern += strides[factor] * (rows[run, factor] == rows[other, factor])
                for at in range(alike):
                    agree = rows[run, first + at] == rows[other, first + at]
                    measures[at] += pairs * table[unsigned(pattern - strides[first] * agree)]
        out[index] = 0
        for at in range(alike):
            out[index] += measures[at] <= limit
