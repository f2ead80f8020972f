"""The bounds that `catalog.arrays` offers, for arguments of any kind.

The caches behind them must get Python's own numbers: numpy's compare equal, and overflow.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import wraps
from operator import index

from catalog.arrays.levels import parse_levels
from catalog.arrays.types import Levels
from catalog.bounds import aberration, sizes
from catalog.runtime.errors import BadInput


@wraps(sizes.run_divisor)
def run_divisor(levels: str | Iterable[int], strength: int) -> int:
    return sizes.run_divisor(_levels(levels), _whole(strength, 0, "the strength"))


@wraps(sizes.rao_bound)
def rao_bound(levels: str | Iterable[int], strength: int) -> int:
    return sizes.rao_bound(_levels(levels), _whole(strength, 0, "the strength"))


@wraps(aberration.lower_bound)
def lower_bound(levels: str | Iterable[int], strength: int, runs: int) -> Fraction:
    numbers = _whole(strength, 0, "the strength"), _whole(runs, 1, "the run size")
    return aberration.lower_bound(_levels(levels), *numbers)


def _levels(levels: str | Iterable[int]) -> Levels:
    """Levels as text or as numbers, or those of an array or a design."""
    levels = getattr(levels, "levels", levels)
    if not isinstance(levels, Iterable):
        raise BadInput("levels must be text such as '2^4 3', or whole numbers")
    if isinstance(levels, str):
        return parse_levels(levels)
    return tuple(_whole(count, 1, "a level count") for count in levels)


def _whole(number: int, least: int, what: str) -> int:
    try:
        if index(number) >= least:
            return index(number)
    except TypeError:
        pass
    raise BadInput(f"{what} must be a whole number from {least} up, not {number!r}")
