"""Kerdock's codes as Gray images of codes over Z4 (Hammons, Kumar, Calderbank, Sloane and Solé,
1994). The one of length 16 is Nordstrom and Robinson's."""

from functools import cache

import numpy as np

from catalog.arrays.array import cell_rows
from catalog.arrays.types import Ints
from catalog.constructions.fields import field


@cache
def kerdock(length: int) -> Ints:
    """The runs of Kerdock's code: strength 5 in length² runs, for a length of 16, 64, 256, ...

    Each block of 2·length runs is a coset of the first-order Reed–Muller code, of strength 3.
    """
    period = length // 2 - 1
    degree = period.bit_length()
    feedback, sequence = _lifted_feedback(degree), [0] * (degree - 1) + [1]
    while len(sequence) < period + degree:
        sequence.append(int(feedback @ sequence[-degree:]) % 4)
    shifts = np.array([[0, *sequence[start : start + period]] for start in range(degree)])
    bits = cell_rows((2,) * degree, np.arange(period + 1)) @ shifts
    words = (bits[:, None, None] + 2 * bits[:, None] + np.arange(4)[:, None]) % 4
    return np.stack([words // 2, words // 2 ^ words % 2], axis=-1).reshape(-1, length)


def _lifted_feedback(degree: int) -> Ints:
    """The recurrence of a primitive polynomial, lifted to Z4 by Graeffe's method."""
    binary = np.append(field(1 << degree).powers[degree] >> np.arange(degree) & 1, 1)
    squared = np.convolve(binary, binary * (-1) ** np.arange(degree + 1))[::2]
    return np.asarray(-squared[:-1] * squared[-1] % 4)
