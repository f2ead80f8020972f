"""The paper's lower bound on the first nonzero entry of the GWLP."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import comb

from catalog.arrays.levels import effect_counts, level_classes
from catalog.arrays.types import Levels


@lru_cache(maxsize=4096)
def lower_bound(levels: Levels, strength: int, runs: int) -> Fraction:
    """A lower bound on A(t+1) for arrays of strength t (Fontana and Rapallo, Proposition 6).

    Each set of t + 1 factors, with #D cells and r = n mod #D, adds r(#D − r)/n².

    >>> lower_bound((2,) * 5, 2, 20)
    Fraction(2, 5)
    """
    size = strength + 1
    # A set with more cells than runs has r = n. That is linear in #D, so such sets need no list.
    all_cells = effect_counts(tuple(count + 1 for count in levels), size)[size]
    total = runs * (all_cells - runs * comb(len(levels), size))
    for cells, sets in _small_subsets(levels, size, runs):
        total += sets * ((runs % cells) * (cells - runs % cells) - runs * (cells - runs))
    return Fraction(total, runs * runs)


def _small_subsets(levels: Levels, size: int, most: int) -> Iterator[tuple[int, int]]:
    """Count the sets of `size` factors with at most `most` cells, as pairs (cells, sets)."""
    found = Counter({(0, 1): 1})
    for count, factors in level_classes(levels):
        grown: Counter[tuple[int, int]] = Counter()
        for (chosen, cells), sets in found.items():
            # Level counts ascend, so each factor still to come has at least this many.
            if cells * count ** (size - chosen) <= most:
                for more in range(min(factors, size - chosen) + 1):
                    grown[chosen + more, cells * count**more] += sets * comb(factors, more)
        found = grown
    return ((cells, sets) for (chosen, cells), sets in found.items() if chosen == size)
