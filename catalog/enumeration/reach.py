"""Slices that are far past what lifting can do while someone waits.

An attempt at one would give up within a moment, but on first use only after its kernels have been
compiled. These limits only spare that: no claim rests on them.
"""

from math import prod

from catalog.arrays.levels import Slice

# 2^5 in 60 runs has 385,000 designs, and each further factor or run size multiplies that.
_LISTED_RUNS, _LISTED_FACTORS, _LISTED_REPLICATES = 48, 5, 2
# The like for a higher strength: runs, factors beyond the strength, and replicates.
# The hunt has closed no prefix that comes near all three.
_STRONG_RUNS, _STRONG_FACTORS, _STRONG_REPLICATES = 100, 5, 8
# At strength 2, the hunt has closed no prefix past 92 runs with six factors, or 48 runs with more.
_BOUNDED_RUNS, _BOUNDED_FACTORS = 100, 6


def is_too_large_to_list(target: Slice) -> bool:
    """Whether a slice has millions of designs, or ancestors that have.

    A tight slice, whose largest factors make a full factorial only a few times, may have few.
    """
    levels, strength, runs = target
    replicates = runs // prod(levels[-strength:])
    if strength > 2:
        has_many = runs > _STRONG_RUNS and len(levels) > strength + _STRONG_FACTORS
        return has_many and replicates > _STRONG_REPLICATES
    has_many = runs > _LISTED_RUNS and len(levels) > _LISTED_FACTORS
    return strength == 2 and has_many and replicates > _LISTED_REPLICATES


def is_too_large_for_a_bound(target: Slice) -> bool:
    """Whether lifting is hopeless even within the bound that an array of this slice sets."""
    # Up to those runs, one factor more is tried than the hunt could close.
    factors = _BOUNDED_FACTORS + 1 if target.runs <= _BOUNDED_RUNS else _BOUNDED_FACTORS
    return len(target.levels) > factors and is_too_large_to_list(target)
