"""The run sizes that divisibility and Rao's bound allow."""

from functools import lru_cache

from catalog.arrays.levels import effect_counts, prime_factors
from catalog.arrays.types import Levels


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


def possible_runs(levels: Levels, strength: int, max_runs: int) -> range:
    """The run sizes up to `max_runs` that neither divisibility nor Rao's bound rules out."""
    divisor = run_divisor(levels, strength)
    return range(-(-rao_bound(levels, strength) // divisor) * divisor, max_runs + 1, divisor)


def highest_strength(levels: Levels, runs: int) -> int:
    """The highest strength that neither divisibility nor Rao's bound rules out."""
    strength = 0
    while strength < len(levels) and runs in possible_runs(levels, strength + 1, runs):
        strength += 1
    return strength
