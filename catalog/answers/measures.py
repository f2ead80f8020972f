"""Measuring arrays for a goal, and counting the work that this takes."""

import numpy as np

from catalog.answers.efficiency import efficiency_in_blocks
from catalog.answers.goal import Goal
from catalog.answers.region.inclusion import relabelled
from catalog.arrays.array import Array
from catalog.arrays.beta import Beta, beta_pattern, without_trailing_zeros
from catalog.arrays.confounding import block_pattern
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.strata import strata_efficiency
from catalog.arrays.types import Gwlp, Ints
from catalog.runtime.clock import Deadline
from catalog.runtime.work import Allowance
from catalog.search.layouts.blocking import Splitter
from catalog.search.plots.cutting import blocks_of_plots

# The work of an efficiency: to set it up, for each term, and for each product in X'X and its
# eigenvalues.
_EFFICIENCY_SECONDS, _TERM_SECONDS, _PRODUCT_SECONDS = 1e-4, 6e-6, 2e-10
# The work of a GWLP: to set it up, and for each pair of runs.
_GWLP_SECONDS, _PAIR_SECONDS = 4e-4, 5e-9
# Likewise of a beta pattern, where each factor takes its part of a pair's work.
_BETA_SECONDS, _BETA_PAIR_SECONDS = 8e-4, 1e-7
# The work of a first split into blocks. The array that is chosen gets a longer search.
_FIRST_SPLIT = 0.005
# The work of relabelling one of many arrays.
_RELABELLING = 0.05


class Measures:
    """Measures arrays for one goal, and adds the work of each measurement to `spent`.

    Rows have the goal's factors in the order typed. Those called *blocked* have one more column,
    with each run's block.
    """

    def __init__(self, goal: Goal, seed: int) -> None:
        self._goal, self._seed = goal, seed
        self.spent = 0.0
        # Whether an array was turned down that some relabelling might have made to hold the runs.
        self.may_have_missed = False

    def efficiency(self, rows: Ints) -> float:
        """The D-efficiency of these runs together with the finished ones, allowing for whole plots,
        and for blocks if the rows are blocked.
        """
        goal, factors = self._goal, len(self._goal.levels)
        if goal.done and goal.model.quadratic and not goal.demands.hard:
            # Runs that are added for curvature are always in new blocks.
            self.spent += _EFFICIENCY_SECONDS + _PRODUCT_SECONDS * 4 * goal.model.parameters**3
            blocks = rows[:, factors] if rows.shape[1] > factors else np.zeros_like(rows[:, 0])
            every = goal.with_done(rows[:, :factors])
            return efficiency_in_blocks(goal.model, every, goal.all_blocks(blocks))
        model = goal.blocked_model if rows.shape[1] > len(goal.levels) else goal.model
        rows = goal.with_done(rows)
        products = model.parameters**2 * (len(rows) + 2 * model.parameters)
        self.spent += _EFFICIENCY_SECONDS + _TERM_SECONDS * len(model.terms)
        self.spent += _PRODUCT_SECONDS * products
        if hard := goal.demands.hard:
            self.spent += 2 * _EFFICIENCY_SECONDS + 2 * _PRODUCT_SECONDS * products
            # Blocks consist of whole plots, so they are one more hard factor.
            efficiency = strata_efficiency(model, rows, goal.all_plots, (*hard, len(goal.levels)))
        else:
            efficiency = model.efficiency(rows)
        # Equal blocks have orthonormal contrasts, so the whole determinant is that of the other
        # terms once the blocks are allowed for.
        return float(efficiency ** (model.rank / goal.model.rank))

    def with_included(self, rows: Ints, deadline: Deadline) -> Ints | None:
        """These runs, relabelled so that they hold the required runs; None if no way is found."""
        goal, allowance = self._goal, Allowance(_RELABELLING, deadline)
        included, hard = goal.demands.included, goal.demands.hard
        found, is_ruled_out = relabelled(goal.model, rows, included, hard, allowance)
        self.spent += allowance.spent
        self.may_have_missed |= found is None and not is_ruled_out
        return found

    def gwlp(self, rows: Ints) -> Gwlp:
        self.spent += _GWLP_SECONDS + _PAIR_SECONDS * len(rows) ** 2
        return gwlp(Array(self._goal.levels, rows))

    def union_gwlp(self, rows: Ints) -> Gwlp:
        """The GWLP of these runs together with the finished ones."""
        return self.gwlp(self._goal.with_done(rows))

    def beta(self, rows: Ints) -> Beta:
        """The beta pattern of these runs together with the finished ones, less trailing zeros."""
        goal = self._goal
        self.spent += _BETA_SECONDS + _BETA_PAIR_SECONDS * goal.all_runs**2 * len(goal.levels)
        union = Array(goal.levels, goal.with_done(rows))
        return without_trailing_zeros(beta_pattern(union, goal.demands.ordered))

    def block_strength(self, array: Array, blocks: Ints) -> int:
        """The highest order up to which no effect is confounded with the blocks."""
        self.spent += _GWLP_SECONDS * (1 + self._goal.demands.blocks)
        self.spent += _PAIR_SECONDS * 2 * array.runs**2
        return leading_zeros(block_pattern(array, blocks))

    def splitter(self, rows: Ints) -> Splitter:
        """A search for the goal's equal blocks among these runs."""
        goal = self._goal
        start = np.arange(goal.runs) % goal.demands.blocks
        return Splitter(Array(goal.levels, rows), start, goal.demands.interactions, self._seed)

    def blocked(self, rows: Ints, deadline: Deadline) -> Ints:
        """These runs as blocked rows, after a short search for their blocks."""
        goal, allowance = self._goal, Allowance(_FIRST_SPLIT, deadline)
        if hard := goal.demands.hard:
            array, count = Array(goal.levels, rows), goal.demands.blocks
            blocks = blocks_of_plots(array, hard, goal.plots, count, allowance, self._seed)
        else:
            splitter = self.splitter(rows)
            splitter.improve(allowance)
            blocks = splitter.best
        self.spent += allowance.spent
        return np.column_stack([rows, blocks])
