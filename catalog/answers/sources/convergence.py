"""When to end a search with restarts: once many random starts have reached its best value."""

from dataclasses import dataclass
from math import inf

_ENOUGH_HITS = 30


@dataclass
class Convergence:
    """The `highest` value so far, and the random starts that have ended on it since it was found.

    Values that differ by less than `tie` are equal.
    """

    tie: float
    highest: float = -inf
    hits: int = 0

    @property
    def is_reached(self) -> bool:
        return self.hits >= _ENOUGH_HITS

    def is_among_best(self, value: float) -> bool:
        return value > self.highest - self.tie

    def note(self, value: float, is_random: bool) -> None:
        """Count the value on which one start has ended."""
        if value > self.highest + self.tie:
            self.hits = 0
        elif is_random and self.is_among_best(value):
            self.hits += 1
        self.highest = max(self.highest, value)
