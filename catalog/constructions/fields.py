"""Finite fields, as tables of sums and products."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import prime_factors
from catalog.arrays.types import Ints


class Field(NamedTuple):
    """An element's digits in base p are its coefficients, so 0 and 1 are themselves."""

    add: Ints
    multiply: Ints
    powers: Ints  # of a primitive element

    @property
    def negative(self) -> Ints:
        return np.asarray(self.add.argmin(axis=1))

    @property
    def character(self) -> Ints:
        """1 for a square, −1 for a non-square, and 0 for zero."""
        signs = np.full(len(self.add), -1)
        signs[self.multiply.diagonal()] = 1
        signs[0] = 0
        return signs


def is_prime_power(number: int) -> bool:
    return len(prime_factors(number)) == 1


@lru_cache(maxsize=32)
def field(order: int) -> Field:
    """The field with `order` elements.

    >>> field(4).multiply.tolist()
    [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]]
    """
    ((prime, degree),) = prime_factors(order).items()
    elements = np.arange(order)
    places = (prime ** np.arange(degree)).tolist()
    add = np.asarray(sum((elements[:, None] // p + elements // p) % prime * p for p in places))
    # Try each value for x^degree until the powers of x run through all that is not zero.
    for overflow in range(1, order):
        multiples = [0]
        for _ in range(prime - 1):
            multiples.append(add[multiples[-1], overflow])
        powers = [1]
        for _ in range(order - 1):
            top, rest = divmod(powers[-1], places[-1])
            powers.append(int(add[rest * prime, multiples[top]]))
        if powers.pop() == 1 and len(set(powers)) == order - 1:
            break
    logarithm = np.zeros(order, dtype=np.int64)
    logarithm[powers] = np.arange(order - 1)
    multiply = np.array(powers)[(logarithm[:, None] + logarithm) % (order - 1)]
    multiply[0] = multiply[:, 0] = 0
    return Field(add, multiply, np.array(powers))
