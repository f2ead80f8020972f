"""The double count, which checks that lifting has lost no design: this is its children's side.

The arrays of a slice are counted twice. Lifting counts the ways to extend each parent. Here the
orbit sizes of the designs found are added up, and the two must agree.

In a stage of a prefix, the parents' side counts only arrays whose new factor can be removed to
leave a parent within the bound of the stage before. Factors of one level count are alike, so a
design's share of such arrays is the share of such factors among its own.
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
    """The number of arrays that the parents' side should have counted for these designs.

    Without a stage, it is the sum of their orbit sizes.
    """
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
    """For each array (arrays × runs), count the factors whose removal leaves it within the parents'
    bound.

    The `alike` factors from `first` on are tried. `table` gives what a pair of runs adds to the
    bounded measure, and `limit` is the bound.
    """
    weights, measures = scratch[0], scratch[1]
    for index in range(len(cells)):
        size = distinct_rows(cells[index], levels, rows, weights)
        for at in range(alike):
            measures[at] = 0
        for run in range(size):
            for other in range(run + 1):
                pattern, pairs = 0, (2 if other < run else 1) * weights[run] * weights[other]
                for factor in range(len(levels)):
                    if rows[run, factor] == rows[other, factor]:
                        pattern += strides[factor]
                for at in range(alike):
                    agree = rows[run, first + at] == rows[other, first + at]
                    without = pattern - strides[first] if agree else pattern
                    measures[at] += pairs * table[unsigned(without)]
        out[index] = 0
        for at in range(alike):
            if measures[at] <= limit:
                out[index] += 1
