"""A goal: the demands of a request at one run size. Each inquiry pursues one goal."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from catalog.answers.demands import Demands
from catalog.answers.request import Finished
from catalog.arrays.levels import Slice
from catalog.arrays.models import Model
from catalog.arrays.strata import constant_factors, even_plots
from catalog.arrays.types import Ints, Levels


@dataclass(frozen=True)
class Goal:
    """The task of finding the best array of `runs` runs that meets the demands.

    If some runs are `done`, the array is added to them, and their union is what is ranked.
    """

    levels: Levels
    demands: Demands
    runs: int
    done: Finished | None = None

    @classmethod
    def of(cls, target: Slice) -> "Goal":
        """The plain goal: the orthogonal array of this slice that has the best GWLP."""
        return cls(target.levels, Demands(target.strength), target.runs)

    @property
    def is_plain(self) -> bool:
        """Whether the goal asks only for the orthogonal array with the best GWLP."""
        demands = self.demands
        return not (demands.has_model or demands.splits or demands.ordered or self.done)

    @cached_property
    def unordered(self) -> "Goal":
        """The same goal, with the levels of every factor as mere names."""
        return replace(self, demands=replace(self.demands, ordered=()))

    @cached_property
    def target(self) -> Slice:
        """The slice whose orthogonal arrays could meet the demands without a loss."""
        strength = self.demands.strength or min(2, len(self.levels))
        if self.demands.orthogonal:
            strength = max(strength, self.model.implied_strength)
        return Slice(tuple(sorted(self.levels)), strength, self.runs)

    @cached_property
    def model(self) -> Model:
        return self.demands.model(self.levels)

    @cached_property
    def blocked_model(self) -> Model:
        """The model with a last factor for the blocks, if there are several."""
        return self.model.with_blocks(self.demands.blocks)

    @property
    def all_runs(self) -> int:
        """The number of runs of the array and of the finished runs together."""
        return self.runs + self.done.array.runs if self.done else self.runs

    @cached_property
    def plots(self) -> Ints:
        """Each run's whole plot, if there are hard factors. The runs of a plot stand together."""
        return even_plots(self.runs, self.demands.whole_plots)

    @cached_property
    def all_plots(self) -> Ints:
        """The whole plots of the runs that are done, and then of the array's."""
        if self.done is None or self.done.whole_plots is None:
            return self.plots
        return np.append(self.done.whole_plots, self.done.whole_plots.max() + 1 + self.plots)

    def keeps_plots(self, rows: Ints) -> bool:
        """Whether these runs have the hard factors, if any, constant within each whole plot."""
        if not self.demands.hard:
            return True
        return set(self.demands.hard) <= set(constant_factors(rows, self.plots))

    def with_done(self, rows: Ints) -> Ints:
        """The runs that are done, if any, and then these."""
        return np.vstack([self.done.array.rows, rows]) if self.done else rows

    def all_blocks(self, blocks: Ints) -> Ints:
        """The blocks of the runs that are done, if any, and then these as new blocks."""
        if not self.done:
            return blocks
        old = self.done.blocks
        if old is None:
            old = np.zeros(self.done.array.runs, dtype=np.int64)
        return np.append(old, old.max() + 1 + blocks)
