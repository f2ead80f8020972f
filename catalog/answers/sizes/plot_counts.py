"""Choosing the number of whole plots at each run size, for a request with hard-to-change factors.

No array is looked at. Degrees of freedom are counted as if the hard factors' terms lay wholly
between the plots, and the other terms wholly within them.
"""

from collections.abc import Iterable
from math import isqrt, lcm

from catalog.answers.evidence import PlotChoice, PlotOption
from catalog.answers.request import Request
from catalog.arrays.strata import hard_model, hard_parameters
from catalog.bounds.sizes import rao_bound

# Balance is worth up to this many times the fewest whole plots that give an error estimate.
_WORTH_OF_BALANCE = 2
_OPTIONS_SHOWN = 5


class PlotCounts:
    """Chooses the number of whole plots for one request.

    Numbers of plots and runs are for one replicate, and degrees of freedom for all replicates.
    """

    def __init__(self, request: Request) -> None:
        self._request, model, layout = request, request.model, request.layout
        self._hard_parameters = hard_parameters(model, layout.hard)
        self._easy_parameters = model.rank - self._hard_parameters
        self._hard = hard_model(model, layout.hard).with_blocks(request.parts)
        self._easy = [s for f, s in enumerate(request.levels) if f not in layout.hard]

    @property
    def least(self) -> int:
        """The fewest whole plots that can estimate the hard factors' terms and the blocks."""
        parts = self._request.parts
        return -(-(self._hard_parameters + parts - 1) // parts) * parts

    def at(self, runs: int) -> int:
        """The number of whole plots for this run size: the one that the user gave, or else a small
        one that leaves degrees of freedom for the whole-plot error.

        Plots of equal size are preferred. If no equal plots leave an error estimate, an orthogonal
        split plot without one is preferred to unequal plots.
        """
        if self._request.layout.whole_plots:
            return self._request.layout.whole_plots
        equal = self._equal(runs)
        if testing := [count for count in equal if self._gives_an_error(runs, count)]:
            return self._best_balanced(runs, testing)
        if orthogonal := [count for count in equal if self.may_be_orthogonal(runs, count)]:
            return orthogonal[0]
        if testing := self._unequal(runs):
            return self._best_balanced(runs, testing)
        return equal[0] if equal else self.least

    def may_be_orthogonal(self, runs: int, count: int) -> bool:
        """Whether counting allows orthogonal terms, with easy factors balanced in each plot."""
        if self._request.model.quadratic or runs % (count * lcm(*self._easy)):
            return False
        # Plots of two runs are mirror images, so their first runs alone must be orthogonal.
        if runs == 2 * count and count % 2 ** min(len(self._easy) - 1, 2):
            return False
        has_room = runs - count >= self._easy_parameters and not runs % self._request.model.divisor
        return has_room and self._balances_hard_factors(count)

    def suited(self, sizes: Iterable[int]) -> list[int]:
        """Those run sizes whose whole plots are equal. Unless the user gave the number of plots,
        they must also leave an estimate of the whole-plot error.
        """
        is_given = bool(self._request.layout.whole_plots)
        return [
            runs
            for runs in sizes
            if runs > (count := self.at(runs))
            and not runs % count
            and (is_given or self._gives_an_error(runs, count))
        ]

    def alternatives(self, runs: int) -> list[int]:
        """The numbers of equal whole plots that leave an error estimate, from few to many. Those
        that allow an orthogonal split plot come first.
        """
        testing = [count for count in self._equal(runs) if self._gives_an_error(runs, count)]
        return sorted(testing, key=lambda count: not self.may_be_orthogonal(runs, count))

    def choice(self, runs: int) -> PlotChoice:
        """The evidence for the number of whole plots that was chosen, with its alternatives."""
        chosen, equal = self.at(runs), self._equal(runs)
        counts = {chosen, *sorted(equal, key=lambda n: abs(n - chosen))[:_OPTIONS_SHOWN]}
        if not any(self._gives_an_error(runs, count) for count in equal):
            counts.update(self._unequal(runs)[:1])
        options = tuple(self._option(runs, count) for count in sorted(counts))
        return PlotChoice(runs, chosen, options, self._request.layout.replicates)

    def _option(self, runs: int, count: int) -> PlotOption:
        layout = self._request.layout
        blocks = layout.block_count or 1
        between = layout.replicates * count - self._hard_parameters - (blocks - 1)
        within = layout.replicates * (runs - count) - self._easy_parameters
        # Easy terms for which the plots have no room are estimated between them.
        between -= max(0, self._easy_parameters - (runs - count))
        within += max(0, self._easy_parameters - (runs - count))
        return PlotOption(count, max(between, 0), within)

    def _gives_an_error(self, runs: int, count: int) -> bool:
        return runs - count >= self._easy_parameters and self._option(runs, count).between > 0

    def _equal(self, runs: int) -> list[int]:
        small = [count for count in range(2, isqrt(runs) + 1) if not runs % count]
        counts = sorted({*small, *(runs // count for count in small)})
        return [n for n in counts if n >= self.least and not n % self._request.parts]

    def _unequal(self, runs: int) -> list[int]:
        most = min(runs, 2 * _WORTH_OF_BALANCE * self.least)
        counts = range(self.least, most, self._request.parts)
        return [count for count in counts if self._gives_an_error(runs, count)]

    def _best_balanced(self, runs: int, counts: list[int]) -> int:
        if self._request.model.quadratic:
            # Balance is no aim for a quadratic model.
            return counts[0]
        near = [count for count in counts if count <= _WORTH_OF_BALANCE * counts[0]]
        orthogonal = [count for count in near if self.may_be_orthogonal(runs, count)]
        balanced = [count for count in near if self._balances_hard_factors(count)]
        return (orthogonal or balanced or counts)[0]

    def _balances_hard_factors(self, count: int) -> bool:
        levels = tuple(sorted(self._hard.levels))
        return not count % self._hard.divisor and count >= rao_bound(levels, min(2, len(levels)))
