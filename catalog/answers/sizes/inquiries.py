"""The inquiries into all run sizes of one request, which every way of choosing a size shares."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from catalog.answers.demands import Demands
from catalog.answers.evidence import Evidence
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry, Means, Source
from catalog.answers.request import MAX_ANSWER_RUNS, Request
from catalog.answers.sizes.plot_counts import PlotCounts
from catalog.answers.sources.for_layouts.orthogonal_plots import may_be_balanced
from catalog.answers.sources.for_models.proofs import proof_at_every_size
from catalog.answers.streams import search_in_streams
from catalog.arrays.beta import MAX_BETA_RUNS
from catalog.arrays.levels import prime_factors
from catalog.search import MAX_SEARCH_RUNS

# Of 36 split plots of 12 to 81 runs, only some past this size gained from more than 2 s of search.
_QUICKLY_SETTLED_PLOTS = 32


class Choice(NamedTuple):
    """The inquiry into the size that was chosen, and the evidence for choosing it.

    If no size has an array, it is the inquiry into the least that is open, or else into the last.
    """

    inquiry: Inquiry
    evidence: tuple[Evidence, ...] = ()


class Sizes:
    """The inquiries of one request, one for each run size, each made when it is first needed.

    Sizes are compared by their best arrays, so only the one that is chosen looks for runners-up.
    Where a method takes `demands`, None stands for the request's own.
    """

    def __init__(self, request: Request, means: Means, sources: Sequence[Source]) -> None:
        self.request, self.means, self.effort = request, means, means.effort
        self.cells = request.family.cells
        self._sources = sources
        self._primes = {
            prime for count in {*request.levels, request.parts} for prime in prime_factors(count)
        }
        self._inquiries: dict[tuple[Demands, int], Inquiry] = {}

    @cached_property
    def plot_counts(self) -> PlotCounts:
        return PlotCounts(self.request)

    def suited(self, sizes: Iterable[int]) -> list[int]:
        """Those of these sizes that suit the request's whole plots; all, if none does."""
        sizes = list(sizes)
        return (self.request.layout.hard and self.plot_counts.suited(sizes)) or sizes

    def at(self, runs: int, demands: Demands | None = None) -> Inquiry:
        demands = demands or self.request.demands
        if demands.hard and not demands.whole_plots:
            demands = replace(demands, whole_plots=self.plot_counts.at(runs))
        if (demands, runs) not in self._inquiries:
            goal = Goal(self.request.levels, demands, runs, self.request.done)
            self._inquiries[demands, runs] = Inquiry(goal, self.means, self._sources)
        return self._inquiries[demands, runs]

    def finish(self, inquiry: Inquiry) -> Inquiry:
        """Give the size that is chosen its full share of the work, and find its runners-up."""
        if self.request.top > 1 and not inquiry.emptiness:
            best = inquiry.best
            inquiry = Inquiry(inquiry.goal, self.means, self._sources, self.request.top)
            if best:
                inquiry.keep(best)
        search_in_streams(inquiry, self.full_share(inquiry))
        if inquiry.is_lossless and _any_orthogonal_array_serves(inquiry.goal):
            self._take_orthogonal_arrays(inquiry)
        return inquiry

    def full_share(self, inquiry: Inquiry) -> float:
        if inquiry.criterion.is_often_proven:
            return self.effort.for_the_size()
        share = self.effort.for_a_model(inquiry.goal.blocked_model.parameters)
        if _is_a_large_orthogonal_split_plot(inquiry.goal):
            return max(share, self.effort.for_a_large_split_plot())
        return share

    def _take_orthogonal_arrays(self, inquiry: Inquiry) -> None:
        """Give the size the search that it would get if an orthogonal array had been asked for."""
        plain = inquiry.plain.best
        if inquiry.goal.demands.hard and plain and plain.gwlp < inquiry.candidates[0].gwlp:
            # Only a proof would be of use to a split plot, and this one cannot be proven so.
            return
        inquiry.plain.advance(self.effort.for_the_size())
        for design in inquiry.plain.candidates:
            rows = design.array.with_levels(self.request.levels).rows
            inquiry.consider(rows, *design.evidence, pattern=design.gwlp, row=design.row)

    def possible(self, max_runs: int, demands: Demands | None = None) -> range:
        """The sizes up to `max_runs` that counting allows; none if a proof covers every size."""
        demands = demands or self.request.demands
        sizes = demands.sizes(self.request.levels, max_runs)
        return sizes[:0] if proof_at_every_size(self.request.levels, demands) else sizes

    def reachable(self, max_runs: int, demands: Demands | None = None) -> list[int]:
        """The sizes that counting allows, and at which this program could give an array.

        Past the limit of the search there are only whole replicates of the full factorial.
        """
        demands = demands or self.request.demands
        limit = MAX_BETA_RUNS if demands.ordered else MAX_SEARCH_RUNS
        sizes = list(demands.sizes(self.request.levels, min(max_runs, limit)))
        if demands.blocks == 1 and not demands.forbidden and not demands.hard:
            factorials = range(self.cells, max_runs + 1, self.cells)[:2]
            sizes += [runs for runs in factorials if runs > limit]
        if demands.hard and demands.orthogonal:
            counts = self.plot_counts
            return [n for n in counts.suited(sizes) if counts.may_be_orthogonal(n, counts.at(n))]
        return self.suited(sizes)

    def odd_part(self, runs: int) -> int:
        """The run size without the primes of the levels and of the number of blocks."""
        for prime in self._primes:
            while runs % prime == 0:
                runs //= prime
        return runs

    def is_round(self, runs: int) -> bool:
        """Whether every prime factor of the size divides a level count or the number of blocks.
        Such sizes usually have the best arrays.
        """
        return self.odd_part(runs) == 1

    def first_open(
        self, below: int, demands: Demands | None = None, share: float = 0
    ) -> int | None:
        """The least size below this one that is not ruled out, after `share` of work on proofs."""
        for runs in self.possible(below - 1, demands):
            inquiry = self.at(runs, demands)
            if share and not self.effort.deadline.passed:
                inquiry.advance(share, until_found=True)
                share = max(share - inquiry.spent, 0)
            if not inquiry.emptiness:
                return runs
        return None

    def nearest(self, runs: int, demands: Demands | None = None) -> list[int]:
        """The nearest sizes below and above `runs` that are not ruled out."""
        demands = demands or self.request.demands
        if done := self.request.done:
            # The added runs need to estimate only what the finished ones leave open.
            alone = self.possible(MAX_ANSWER_RUNS, replace(demands, interactions=()))
            missing = self.request.model.missing_rank(done.array.rows)
            possible = alone[bisect_left(alone, missing) :]
        else:
            possible = self.possible(MAX_ANSWER_RUNS, demands)
        sides: list[Iterable[int]] = [
            (size for size in reversed(possible) if size < runs),
            (size for size in possible if size > runs),
        ]
        found = (
            next((size for size in side if not self.at(size, demands).emptiness), None)
            for side in sides
        )
        return [size for size in found if size]


def _is_a_large_orthogonal_split_plot(goal: Goal) -> bool:
    """Whether the goal is a large split plot that may be orthogonal. The search for its least
    aberration goes on improving for a long time.
    """
    is_large = goal.runs > _QUICKLY_SETTLED_PLOTS and not goal.demands.polynomial
    return bool(goal.demands.hard) and is_large and may_be_balanced(goal)


def _any_orthogonal_array_serves(goal: Goal) -> bool:
    """Whether the goal asks for the most efficient array for main effects, and for nothing else."""
    demands = goal.demands
    is_more = demands.interactions or demands.forbidden or demands.blocks > 1 or goal.done
    return demands.has_model and not is_more
