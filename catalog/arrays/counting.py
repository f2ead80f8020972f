"""The counting function in the complex coding, where level k of s is exp(2πik/s)."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import gcd, lcm, prod

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.given import GivenArray, as_array
from catalog.arrays.types import Floats, Ints


class CountingFunction:
    """The polynomial R = Σ c_α X^α that counts each cell's runs (Fontana and Rapallo, Def. 2).

    `coefficients[α]` is c_α, as a complex float. The printed polynomial is exact: `w3` in it
    is the root of unity exp(2πi/3).

    >>> print(CountingFunction(Array.from_cells("2^3", [1, 2, 4, 7])))
    1/2 - 1/2*X1*X2*X3
    >>> print(CountingFunction(Array("3", [[1]])))
    1/3 + (-1/3 - 1/3*w3)*X1 + 1/3*w3*X1^2
    """

    def __init__(self, array: Array | GivenArray) -> None:
        self.array = array = as_array(array)
        counts = array.counting_vector().reshape(array.levels)
        self.coefficients: Floats = np.fft.fftn(counts) / counts.size

    def aberration(self, exponents: Sequence[int]) -> float:
        """The aberration |c_α|²/c_0² of one term. With five levels it can be irrational."""
        return float(abs(self.coefficients[tuple(exponents)] / self.coefficients.flat[0]) ** 2)

    def orders(self) -> Ints:
        """For each α, the number of factors in its term."""
        return np.asarray(sum(axis > 0 for axis in np.indices(self.array.levels, sparse=True)))

    def terms(self) -> Iterator[tuple[tuple[int, ...], str]]:
        """Each α with c_α ≠ 0, lowest order first, and c_α written exactly."""
        every = np.ndindex(*self.array.levels)
        for alpha in sorted(every, key=lambda a: (np.count_nonzero(a), [not e for e in a], a)):
            summands = self._exact(alpha)
            if summands:
                yield alpha, _signed_sum(summands)

    def _exact(self, alpha: tuple[int, ...]) -> list[str]:
        """c_α as rational multiples of the independent powers of a root of unity."""
        pairs = list(zip(alpha, self.array.levels, strict=True))
        period = lcm(*(s // gcd(a, s) for a, s in pairs))
        powers = -(self.array.rows @ [a * period // s for a, s in pairs]) % period
        _, reduced = _divide(np.bincount(powers, minlength=period).tolist(), _cyclotomic(period))
        cells = prod(self.array.levels)
        return [
            "*".join(filter(None, [str(Fraction(count, cells)), _power(f"w{period}", power)]))
            for power, count in enumerate(reduced)
            if count
        ]

    def __str__(self) -> str:
        written = []
        for alpha, coefficient in self.terms():
            factors = [_power(f"X{f + 1}", a) for f, a in enumerate(alpha) if a]
            written.append(
                "*".join([f"({coefficient})" if " " in coefficient else coefficient, *factors])
            )
        return _signed_sum(written)


def _power(base: str, exponent: int) -> str:
    return {0: "", 1: base}.get(exponent, f"{base}^{exponent}")


def _signed_sum(summands: list[str]) -> str:
    return " + ".join(summands).replace("+ -", "- ")


@cache
def _cyclotomic(period: int) -> list[int]:
    """The minimal polynomial of exp(2πi/period), constant term first."""
    polynomial = [-1] + [0] * (period - 1) + [1]
    for divisor in range(1, period):
        if period % divisor == 0:
            polynomial, _ = _divide(polynomial, _cyclotomic(divisor))
    return polynomial


def _divide(dividend: list[int], monic: list[int]) -> tuple[list[int], list[int]]:
    """Quotient and remainder in whole numbers; numpy's division works in floats."""
    rest, degree = list(dividend), len(monic) - 1
    for top in range(len(rest) - 1, degree - 1, -1):
        for power in range(degree):
            rest[top - degree + power] -= rest[top] * monic[power]
    return rest[degree:], rest[:degree]
