"""What arithmetic alone says of a family: possible run sizes, and the least aberration."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import comb

from catalog.arrays.array import Array
from catalog.arrays.levels import level_classes
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Levels


def prime_factors(number: int) -> Counter[int]:
    """Each prime of `number` with its exponent."""
    primes: Counter[int] = Counter()
    prime = 2
    while number > 1:
        while number % prime == 0:
            primes[prime] += 1
            number //= prime
        prime += 1
    return primes


@lru_cache(maxsize=4096)
def run_divisor(levels: Levels, strength: int) -> int:
    """The least common multiple of the products of `strength` level counts.

    Every orthogonal array's run size is a multiple of it (Fontana and Rapallo, Definition 4).

    >>> run_divisor((2, 2, 3, 3), 2)
    36
    """
    factored = [prime_factors(count) for count in levels]
    divisor = 1
    for prime in set().union(*factored):
        exponents = sorted((primes[prime] for primes in factored), reverse=True)
        divisor *= prime ** sum(exponents[:strength])
    return divisor


@lru_cache(maxsize=4096)
def rao_bound(levels: Levels, strength: int) -> int:
    """The fewest runs that Rao's (1947) inequalities allow.

    The effects of up to t/2 factors are orthogonal, and each needs a run. At odd strength,
    each level of one factor holds an array of strength t − 1 of the others.

    >>> rao_bound((2,) * 7, 2), rao_bound((2,) * 8, 3)
    (8, 16)
    """
    if strength % 2 == 0:
        return sum(effect_counts(levels, strength // 2))
    firsts = {levels.index(count) for count in levels}
    return max(levels[f] * rao_bound(levels[:f] + levels[f + 1 :], strength - 1) for f in firsts)


def effect_counts(levels: Levels, order: int) -> list[int]:
    """The degrees of freedom of the mean, the main effects, and so on up to `order` factors."""
    counts = [1] + [0] * order
    for count in levels:
        for j in range(order, 0, -1):
            counts[j] += counts[j - 1] * (count - 1)
    return counts


def possible_runs(levels: Levels, strength: int, max_runs: int) -> range:
    """The run sizes up to `max_runs` that neither divisibility nor Rao's bound rules out."""
    divisor = run_divisor(levels, strength)
    return range(-(-rao_bound(levels, strength) // divisor) * divisor, max_runs + 1, divisor)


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
    """For the sets of `size` factors with at most `most` cells: each #D, and the sets with it."""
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


def is_unbeatable(array: Array, pattern: Gwlp) -> bool:
    """Whether bounds alone prove that no array of these levels and runs has a better GWLP."""
    levels, runs, known = array.levels, array.runs, leading_zeros(pattern)
    if known == len(levels):
        return True
    # In a saturated array of one level count, all runs are equally far apart.
    if known >= 2 and len(set(levels)) == 1 and rao_bound(levels, 2) == runs:
        return True
    if pattern[known] != lower_bound(levels, known, runs):
        return False
    # The one entry that is left is least when the total aberration is (Proposition 4).
    least_total = lower_bound(levels, len(levels) - 1, runs)
    if known + 2 == len(levels) and sum(pattern) == least_total:
        return True
    return not any(pattern[known + 1 :])


def highest_strength(levels: Levels, runs: int) -> int:
    """The highest strength that neither divisibility nor Rao's bound rules out."""
    strength = 0
    while strength < len(levels) and runs in possible_runs(levels, strength + 1, runs):
        strength += 1
    return strength
