"""What is known of a parent before it is built."""

from collections.abc import Callable
from typing import NamedTuple

from catalog.arrays.array import Array
from catalog.runtime.work import Allowance


class Plan(NamedTuple):
    """A parent that is sure to be made, and to have at least this strength."""

    name: str
    strength: int
    make: Callable[[], Array]
    work: float = 0.0  # of the searches behind it, the same whether or not they are cached


class Attempt(NamedTuple):
    """A search for a parent, from an allowance and a seed. It may well fail."""

    name: str
    strength: int
    run: Callable[[Allowance, int], Array | None]
