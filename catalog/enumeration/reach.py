"""Slices that are far past what lifting can do while someone waits.

An attempt at one would give up within a moment, but on first use only after its kernels have been
compiled. These limits only spare that: no claim rests on them.
"""

from catalog.arrays.levels import Slice

# 2^5 in 60 runs has 385,000 designs, and each further factor or run size multiplies that.
_LISTED_RUNS, _LISTED_FACTORS, _LISTED_REPLICATES = 48, 5, 2
# At strength 2, the hunt has closed no prefix past 92 runs with six factors, or 48 runs with more.
_BOUNDED_RUNS, _BOUNDED_FACTORS = 100, 6


def is_too_large_to_list(target: Slice) -> bool:
    """Whether a slice of strength 2 has millions of designs, or ancestors that have.

    A tight slice, whose two largest factors make a full factorial only once or twice, may have few.
    """
    levels, strength, runs = target
    if strength != 2 or runs <= _LISTED_RUNS or len(levels) <= _LISTED_FACTORS:
        return False
    return runs > _LISTED_REPLICATES * levels[-1] * levels[-2]


def is_too_large_for_a_bound(target: Slice) -> bool:
    """Whether lifting is hopeless even within the bound that an array of this slice sets."""
    is_large = target.runs > _BOUNDED_RUNS and len(target.levels) > _BOUNDED_FACTORS
    return is_large and is_too_large_to_list(target)
