"""Regular fractions in which chosen interactions are clear, as Taguchi's linear graphs give them.

For each prime p of the run size, the runs are the vectors over GF(p), and a factor takes one
column (a vector) for each p in its level count. The terms of the model are orthogonal when no
two of their contrasts fall on one column. Columns are taken greedily, by least aberration.
"""

from __future__ import annotations  # or they would load numpy.random at start-up

from functools import lru_cache

import numpy as np

from catalog.arrays.array import digit_sums
from catalog.arrays.levels import prime_factors
from catalog.arrays.models import Factors, Model
from catalog.arrays.types import Ints

# Words of up to this many earlier columns guide the choice of the next.
_ORDERS = 5


def fits_regular(model: Model, runs: int) -> bool:
    """Whether a regular fraction of this size could have the model's terms orthogonal.

    The size must be a multiple of the model's divisor, and have no prime factor that the levels
    lack.
    """
    primes = {prime for count in set(model.levels) for prime in prime_factors(count)}
    return not runs % model.divisor and set(prime_factors(runs)) <= primes


def regular_rows(
    model: Model,
    runs: int,
    chance: float,
    generator: np.random.RandomState,
    hard: Factors = (),
    plots: int = 1,
) -> Ints | None:
    """The runs of a regular fraction in which the model's terms are orthogonal; None at a dead end.

    With this `chance`, a factor takes any free column instead of the best. The `hard` factors are
    constant in each of so many whole `plots`, and other terms balanced: run n is in plot n % plots.
    """
    rows = np.zeros((runs, len(model.levels)), dtype=np.int64)
    for prime, power in prime_factors(runs).items():
        subspace = prime ** prime_factors(plots)[prime]
        columns = _columns(model, prime, power, chance, generator, hard, subspace)
        if columns is None:
            return None
        digits = _digits(prime, power)
        # By the Chinese remainder theorem, these residues run through all primes independently.
        vectors = digits[np.arange(runs) % len(digits)]
        for factor, column in columns:
            rows[:, factor] = rows[:, factor] * prime + vectors @ digits[column] % prime
    return rows


def _columns(
    model: Model,
    prime: int,
    power: int,
    chance: float,
    generator: np.random.RandomState,
    hard: Factors,
    subspace: int,
) -> list[tuple[int, int]] | None:
    """The columns over GF(prime), as pairs of a factor and a vector's number; None at a dead end.

    The vectors that are numbered below `subspace` are constant within each whole plot.
    """
    plus, size, partners = digit_sums((prime,) * power), prime**power, model.partners
    spans = [np.zeros(1, dtype=np.int64) for _ in model.levels]
    is_used = np.arange(size) == 0
    words = np.zeros((_ORDERS + 1, size))  # how many words of each length give each column
    words[0, 0] = 1
    chosen = []
    ties = generator.random_sample(len(spans))
    for f in sorted(
        range(len(spans)),
        key=lambda f: (f not in hard, -len(partners[f]), -model.levels[f], ties[f]),
    ):
        if f not in hard:
            is_used[:subspace] = True
        for _ in range(prime_factors(model.levels[f])[prime]):
            beside = np.concatenate([[0], *(spans[g][1:] for g in partners[f])])
            base = plus[spans[f][:, None], beside].ravel()
            free = generator.permutation(np.flatnonzero(~is_used[plus[base]].any(axis=0)))
            if f in hard:
                free = free[free < subspace]
            if not len(free):
                return None
            column = free[0]
            if generator.random_sample() >= chance:
                added = words[:1:-1][:, plus[spans[f][:, None], free]].sum(axis=1)
                column = free[np.lexsort(added)[0]]
            line = _digits(prime, power)[column] * np.arange(prime)[:, None] % prime
            multiples = line @ prime ** np.arange(power)
            is_used[plus[multiples[:, None], base]] = True
            spans[f] = plus[multiples[:, None], spans[f]].ravel()
            chosen.append((f, int(column)))
        words[1:] += words[:-1][:, plus[spans[f][1:]]].sum(axis=1)
    return chosen


@lru_cache(maxsize=8)
def _digits(prime: int, power: int) -> Ints:
    return np.asarray(np.arange(prime**power)[:, None] // prime ** np.arange(power) % prime)
