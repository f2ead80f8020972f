"""The levels and run sizes at which a plan wants records."""

from collections.abc import Iterator
from dataclasses import dataclass

from catalog.arrays.levels import level_classes
from catalog.arrays.types import Levels
from catalog.bounds.sizes import possible_runs


@dataclass(frozen=True)
class GridEntry:
    """One `[[grid]]` table of a plan.

    Its levels are `levels`, and every choice of two to `max_factors` of the `factors`. Their run
    sizes are `runs`; or else all up to `max_runs`, until `sizes` of them have an array.
    """

    levels: tuple[Levels, ...]
    factors: Levels
    max_factors: int
    runs: tuple[int, ...]
    max_runs: int
    sizes: int
    weight: float

    def all_levels(self) -> Iterator[Levels]:
        yield from self.levels
        mixes: list[Levels] = [()]
        for count, most in level_classes(self.factors):
            mixes = [
                mix + (count,) * taken
                for mix in mixes
                for taken in range(min(most, self.max_factors - len(mix)) + 1)
            ]
        yield from (mix for mix in mixes if len(mix) >= 2)

    def mix_count(self) -> int:
        """How many choices of up to `max_factors` factors there are, without listing them."""
        by_size = [1] + [0] * self.max_factors
        for _, most in level_classes(self.factors):
            by_size = [sum(by_size[max(size - most, 0) : size + 1]) for size in range(len(by_size))]
        return sum(by_size)

    def sizes_of(self, levels: Levels) -> list[int]:
        possible = possible_runs(levels, 2, max(self.runs, default=self.max_runs))
        return [runs for runs in possible if runs in self.runs or not self.runs]
