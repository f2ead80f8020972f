"""Turning an array's cell numbers into its distinct runs, inside a kernel."""

from catalog.arrays.types import Ints
from catalog.runtime.compiled import step, unsigned


@step
def distinct_rows(cells: Ints, levels: Ints, rows: Ints, weights: Ints) -> int:
    """Write the distinct runs of ascending `cells` to `rows` (runs × factors), and how often
    each is run to `weights`. Returns their number."""
    size = 0
    for run in range(len(cells)):
        if run and cells[run] == cells[run - 1]:
            weights[size - 1] += 1
            continue
        rest = unsigned(cells[run])
        for factor in range(len(levels) - 1, -1, -1):
            count = unsigned(levels[factor])
            # Division is the slow part, and most factors have two levels.
            quotient = rest >> unsigned(1) if levels[factor] == 2 else rest // count
            rows[size, factor] = rest - quotient * count
            rest = quotient
        weights[size] = 1
        size += 1
    return size
