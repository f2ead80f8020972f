"""Finite fields, by logarithms, so that a large one needs no tables."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from catalog.arrays.levels import prime_factors
from catalog.arrays.types import Ints


class Field:
    """The finite field of this order, whose elements are the numbers from 0.

    An element's digits in base p are its coefficients as a polynomial, so 0 and 1 are the field's
    zero and one.
    """

    def __init__(self, order: int) -> None:
        self.order = order
        ((self.prime, self.degree),) = prime_factors(order).items()
        self.powers = self._primitive_powers()
        self.logarithm = np.zeros(order, dtype=np.int64)
        self.logarithm[self.powers] = np.arange(order - 1)

    def plus(self, first: ArrayLike, second: ArrayLike) -> Ints:
        a, b = np.asarray(first), np.asarray(second)
        if self.prime == 2:
            return np.asarray(a ^ b)
        places = (self.prime**digit for digit in range(self.degree))
        return np.asarray(sum((a // p + b // p) % self.prime * p for p in places))

    def times(self, first: ArrayLike, second: ArrayLike) -> Ints:
        a, b = np.asarray(first), np.asarray(second)
        product = np.tile(self.powers, 2)[self.logarithm[a] + self.logarithm[b]]
        return np.asarray(product * ((a > 0) & (b > 0)))

    def power(self, base: ArrayLike, exponent: int) -> Ints:
        """The elements of `base` to this power. Zero stays zero, even for a negative exponent."""
        a = np.asarray(base)
        return np.where(a > 0, self.powers[self.logarithm[a] * exponent % (self.order - 1)], 0)

    @cached_property
    def add(self) -> Ints:
        return self.plus(*np.ogrid[: self.order, : self.order])

    @cached_property
    def multiply(self) -> Ints:
        return self.times(*np.ogrid[: self.order, : self.order])

    @property
    def negative(self) -> Ints:
        return self.times(np.arange(self.order), self.prime - 1)

    @property
    def character(self) -> Ints:
        """The quadratic character of each element of a field of odd order: 1 for a square, −1 for a
        non-square, and 0 for zero.
        """
        return np.append(0, 1 - 2 * (self.logarithm[1:] % 2))

    def _primitive_powers(self) -> Ints:
        """The powers of a primitive element x.

        A primitive polynomial is found by trying each value for x^degree, until the powers of x run
        through all nonzero elements.
        """
        top, rest = np.divmod(np.arange(self.order), self.order // self.prime)
        places = self.prime ** np.arange(self.degree)
        for overflow in (value for value in range(self.order) if value % self.prime):
            multiples = np.outer(np.arange(self.prime), overflow // places) % self.prime @ places
            times_x = self.plus(rest * self.prime, multiples[top]).tolist()
            powers = [1]
            while (following := times_x[powers[-1]]) != 1:
                powers.append(following)
            if len(powers) == self.order - 1:
                break
        return np.array(powers)


@lru_cache(maxsize=8192)
def is_prime_power(number: int) -> bool:
    return len(prime_factors(number)) == 1


def exponent_of(base: int, number: int) -> int:
    """The k with base^k = number, or 0 if there is none.

    >>> exponent_of(4, 64), exponent_of(4, 32)
    (3, 0)
    """
    return next((k for k in range(number.bit_length()) if base**k == number), 0)


@lru_cache(maxsize=64)
def field(order: int) -> Field:
    """The field with `order` elements.

    >>> field(4).multiply.tolist()
    [[0, 0, 0, 0], [0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2]]
    """
    return Field(order)


def group_sums(order: int) -> Ints:
    """The additive group of the field of this order, or the cyclic group if there is no field."""
    if is_prime_power(order):
        return field(order).add
    return np.add.outer(np.arange(order), np.arange(order)) % order
