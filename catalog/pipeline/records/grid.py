"""The levels and run sizes at which a plan wants records."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

from catalog.arrays.types import Levels
from catalog.bounds.sizes import possible_runs


@dataclass(frozen=True)
class GridEntry:
    """These `levels`, and every mix of `level_counts` with two to `max_factors` factors.

    Their sizes are `runs`; or else all up to `max_runs`, until `sizes` of them have an array.
    """

    levels: tuple[Levels, ...]
    level_counts: tuple[int, ...]
    max_factors: int
    runs: tuple[int, ...]
    max_runs: int
    sizes: int
    weight: float

    def all_levels(self) -> Iterator[Levels]:
        yield from self.levels
        for factors in range(2, self.max_factors + 1):
            yield from combinations_with_replacement(self.level_counts, factors)

    def sizes_of(self, levels: Levels) -> list[int]:
        possible = possible_runs(levels, 2, max(self.runs, default=self.max_runs))
        return [runs for runs in possible if runs in self.runs or not self.runs]
