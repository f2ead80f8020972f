"""The test for forbidden combinations that the annealing kernels share."""

from catalog.arrays.types import Ints
from catalog.runtime.compiled import step


@step
def breaches(forbidden: Ints, forbidden_of: Ints, rows: Ints, run: int, factor: int) -> int:
    """How many of the factor's forbidden combinations the run holds.

    `forbidden` is combinations × entries × (factor, level), and `forbidden_of` factors × their
    combinations. Each list ends at a −1.
    """
    total = 0
    for combination in forbidden_of[factor]:
        if combination < 0:
            break
        own, at = forbidden[combination], 0
        while own[at, 0] >= 0 and rows[run, own[at, 0]] == own[at, 1]:
            at += 1
        if own[at, 0] < 0:
            total += 1
    return total
