"""Williamson's Hadamard matrices, from four symmetric circulants (Williamson, 1944)."""

from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from catalog.arrays.types import Ints

# The orders up to 152 that Paley's matrices and their products miss, and the work of each search.
WILLIAMSON_WORK = {92: 0.02, 116: 0.1}
# Spectra only prune, and the test that follows is exact, so rounding cannot change the result.
_ROUNDING = 1e-2


@cache
def williamson(rows: int) -> Ints:
    """Williamson's Hadamard matrix of this order, with 0 for + and 1 for −."""
    length = rows // 4
    shifts = (np.arange(length) - np.arange(length)[:, None]) % length
    a, b, c, d = (sequence[shifts] for sequence in _complementary(length))
    signs = np.block([[a, b, c, d], [-b, a, -d, c], [-c, d, a, -b], [-d, -c, b, a]])
    return (signs < 0).astype(np.int64)


def _complementary(length: int) -> list[Ints]:
    """Four symmetric sequences whose periodic autocorrelations cancel, by meeting in the middle.

    Their power spectra add up to 4·length at every frequency, which few pairs leave room for.
    """
    half = length // 2
    free = 1 - 2 * (np.arange(1 << half)[:, None] >> np.arange(half) & 1)
    every = np.hstack([np.ones((len(free), 1), dtype=np.int64), free, free[:, ::-1]])
    spectra = (np.fft.rfft(every).real[:, 1:] ** 2).astype(np.float32)
    room = 4 * length + _ROUNDING
    possible = spectra.max(axis=1) <= room
    every, spectra = every[possible], spectra[possible]
    correlations = np.array([(every * np.roll(every, 1 + k, 1)).sum(axis=1) for k in range(half)])
    keys = np.random.RandomState(0).randint(1 << 50, size=half, dtype=np.int64) @ correlations
    sums = np.abs(every.sum(axis=1))

    def pairs(first_sum: int, second_sum: int) -> tuple[Ints, Ints]:
        first, second = np.flatnonzero(sums == first_sum), np.flatnonzero(sums == second_sum)
        fits = np.ones((len(first), len(second)), dtype=bool)
        for power in spectra.T:
            fits &= power[first, None] <= room - power[second]
        left, right = np.nonzero(fits)
        return first[left], second[right]

    for own in combinations_with_replacement(range(1, length, 2), 4):
        if sum(total * total for total in own) == 4 * length:
            (a, b), (c, d) = pairs(own[0], own[3]), pairs(own[1], own[2])
            upper, lower = keys[a] + keys[b], -keys[c] - keys[d]
            for key in np.intersect1d(upper, lower, assume_unique=True).tolist():
                for i, j in zip(*(np.flatnonzero(s == key) for s in (upper, lower)), strict=False):
                    if not correlations[:, [a[i], b[i], c[j], d[j]]].sum(axis=1).any():
                        return list(every[[a[i], b[i], c[j], d[j]]])
    raise LookupError(f"there are no Williamson matrices of order {length}")
