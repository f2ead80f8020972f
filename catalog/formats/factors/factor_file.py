"""What reading factors gives, whatever form they came in."""

from collections.abc import Sequence
from typing import NamedTuple

Factors = dict[str, list[str]]


class Rule(NamedTuple):
    """A rule on which combinations may be run, as typed, and the line on which it begins."""

    text: str
    line: int


class FactorFile(NamedTuple):
    """Each factor's name and level values as text, and all else that their source says."""

    factors: Factors
    notes: Sequence[str] = ()
    """What was assumed, worked out or passed over."""
    separator: str | None = None
    """What parts the cells or the values, if they come from a text file."""
    rules: Sequence[Rule] = ()
    hard_to_change: Sequence[str] = ()
    """The names of the factors that a column or a mark calls hard to change."""
