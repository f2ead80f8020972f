"""Tables for simulated annealing. They use `decimal`, whose results are the same on any machine."""

from decimal import Context
from functools import cache

import numpy as np

from catalog.arrays.types import Floats


@cache
def slack() -> Floats:
    """−ln u at 1,024 evenly spread u. Metropolis's rule takes a rise of up to T·(−ln u)."""
    exact = Context(prec=17)
    return np.array([float(exact.ln(exact.divide(2048, 2 * n + 1))) for n in range(1024)])


@cache
def falling(first: float, last: float) -> Floats:
    """256 numbers that fall from `first` to `last` by a constant ratio."""
    exact = Context(prec=17)
    ratio = exact.power(exact.create_decimal_from_float(last / first), exact.divide(1, 255))
    return np.cumprod([first, *[float(ratio)] * 255])
