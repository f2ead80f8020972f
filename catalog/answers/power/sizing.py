"""The smallest experiment in which every term has the power asked for, by more runs, replicates or
whole plots."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from heapq import merge
from typing import NamedTuple

from catalog.answers.effort import Effort
from catalog.answers.evidence import Powered, StandardDesign, among
from catalog.answers.findings import Finding
from catalog.answers.outcome import Outcome
from catalog.answers.power.sensitivity import (
    Sensitivity,
    ideal_sensitivity,
    ideal_split_plot,
    sensitivity,
)
from catalog.answers.request import MAX_ANSWER_RUNS, Request
from catalog.answers.sizes.plot_counts import PlotCounts
from catalog.search import MAX_SEARCH_RUNS

# Sizes that are searched in the hope of beating replicates of the smallest array.
_MOST_TRIALS = 8

# It answers a request for its size, whatever power that has.
Resolver = Callable[[Request, Effort], Outcome]


class Experiment(NamedTuple):
    """An outcome, with its request and the runs of its whole sheet."""

    request: Request
    outcome: Outcome
    sheet_runs: int
    power: float  # that of the weakest term


class PowerOutOfReach(Exception):
    """No experiment that the request allows was found to have the power."""

    def __init__(self, nearest: Experiment) -> None:
        self.nearest = (
            nearest  # the one that has it past the budget, or else the best that was tried
        )


def with_power(request: Request, resolve: Resolver, effort: Effort) -> Outcome:
    """Replicate the smallest array until it has the power, and then try the sizes below that.

    A run size, or a number of replicates or whole plots, that the request gives is kept. A budget
    includes the replicates that are chosen here.
    """
    assert request.power
    search = _Search(request, request.power, resolve, effort)
    first = search.trial(replace(request, max_runs=None), is_final=True)
    if not first.outcome.findings:
        return first.outcome
    replicated = search.replicated(first)
    best = search.smaller_than(replicated, first) or replicated
    runs, replicates = best.outcome.goal.runs, best.request.layout.replicates
    spent = runs * replicates // request.layout.replicates
    if best.power < request.power or spent > (request.max_runs or MAX_ANSWER_RUNS):
        raise PowerOutOfReach(best)
    plots = best.outcome.goal.demands.whole_plots if search.chooses_plots else None
    evidence = Powered(request.power, request.signal, runs, replicates, plots)
    return best.outcome._replace(evidence=(evidence,))


def depends_on_replicates(finding: Finding) -> bool:
    """Whether other replicates would change more than their number: the blocks that are counted
    over all of them, the number of whole plots, or a standard design's centre points."""
    layout = finding.layout
    return bool(layout.block_count or layout.hard or among(finding.evidence, StandardDesign))


class _Search:
    def __init__(self, request: Request, power: float, resolve: Resolver, effort: Effort) -> None:
        self._request, self._power = request, power
        self._resolve, self._effort = resolve, effort
        self._has_any_size = request.nearly or request.quadratic
        self._may_replicate = request.layout.replicates == 1
        self.chooses_plots = bool(request.layout.hard) and not request.layout.whole_plots
        # Blocks that take nothing from any interaction can need several times the runs.
        self._has_blocks = request.parts > 1 and not request.layout.orthogonal_blocks
        # Whether a size below that of the answer without a power is worth a trial.
        self._may_be_smaller = self._has_any_size or self.chooses_plots or self._has_blocks
        # The share of the ideal noncentrality that an array is expected to have.
        self._share = 1.0

    def trial(self, request: Request, is_final: bool = False) -> Experiment:
        """Answer a request, and work out the power of its weakest test. A trial that `is_final` may
        be given to the user, and gets more work.
        """
        effort = self._effort.for_power(1 if is_final else _MOST_TRIALS)
        outcome = self._resolve(request, effort)
        tests = sensitivity(outcome.findings[0]) if outcome.findings else None
        if tests is None:
            return Experiment(request, outcome, 0, 0.0)
        return Experiment(request, outcome, tests.runs, tests.least_power(request.signal))

    def replicated(self, first: Experiment) -> Experiment:
        """The `first` experiment in the fewest replicates that have the power; unchanged if none
        do.
        """
        if first.power >= self._power or not self._may_replicate:
            return first
        finding = first.outcome.findings[0]

        def is_enough(replicates: int) -> bool:
            tests = sensitivity(finding, replicates)
            return tests is not None and tests.least_power(first.request.signal) >= self._power

        most = MAX_ANSWER_RUNS // finding.array.runs
        least = _least(is_enough, most)
        if least is None:
            return first
        if not depends_on_replicates(finding):
            return self._in_replicates(first, least)
        for replicates in range(max(2, least - 1), min(least + _MOST_TRIALS, most + 1)):
            found = self.trial(self._sized(finding.array.runs, replicates))
            if found.power >= self._power:
                return found
        return first

    def _in_replicates(self, first: Experiment, replicates: int) -> Experiment:
        request = self._sized(first.outcome.goal.runs, replicates)
        findings = [
            replace(own, layout=request.layout, blocks=own.blocks_of(replicates))
            for own in first.outcome.findings
        ]
        tests = sensitivity(findings[0])
        assert tests
        outcome = first.outcome._replace(findings=findings)
        return Experiment(request, outcome, tests.runs, tests.least_power(request.signal))

    def smaller_than(self, known: Experiment, first: Experiment) -> Experiment | None:
        """The first experiment found that has the power in no more runs than the `known` one.

        Among equal totals, one large array is preferred to replicates of a small one, since it has
        less aliasing.
        """
        is_least = known is first and first.power >= self._power and not self._may_be_smaller
        if is_least or (self._request.runs and not self.chooses_plots):
            return None
        most = MAX_ANSWER_RUNS
        if known.power >= self._power:
            most = known.outcome.goal.runs * known.request.layout.replicates
        trials, least = 0, self._least_total(most)
        # At a size that is given, blocks may hide interactions for the sake of a better array.
        is_tried = not self._has_blocks or bool(known.request.runs)
        for total, replicates in self._sizes(first, least, most):
            if (total, replicates) == (most, known.request.layout.replicates) and is_tried:
                break
            if total < least:
                continue
            for request in self._in_plots(self._sized(total // replicates, replicates)):
                found = self.trial(request)
                if found.power >= self._power:
                    finished = self.trial(found.request, is_final=True)
                    return finished if finished.power >= self._power else found
                if found.outcome.status != "impossible":
                    trials += 1
                if trials == _MOST_TRIALS or self._effort.grace.passed:
                    return None
                if found.power and trials > _MOST_TRIALS // 2:
                    # The trials left go to sizes at which an array as good as this one would do.
                    self._share = self._share_of_ideal(found)
                    least = self._least_total(most)
        return None

    def _sizes(self, first: Experiment, least: int, most: int) -> Iterator[tuple[int, int]]:
        """The totals of runs from `least` to `most` that counting allows, each with its replicates."""
        request, goal = self._request, first.outcome.goal
        smallest = request.runs or (request.least_runs if self._may_be_smaller else goal.runs)
        counts = range(1, most // smallest + 1)

        def totals(replicates: int) -> Iterator[tuple[int, int]]:
            demands = self._sized(smallest, replicates).demands
            if not self._has_any_size and not request.runs:
                is_orthogonal = goal.demands.orthogonal and not self._has_blocks
                demands = replace(demands, orthogonal=is_orthogonal)
                if self.chooses_plots:
                    # Sizes at which the interactions are orthogonal too lie far apart.
                    demands = replace(demands, interactions=())
            largest = min(most // replicates, request.runs or MAX_SEARCH_RUNS)
            sizes = demands.sizes(request.levels, largest)
            start = bisect_left(sizes, max(smallest, least / replicates))
            return ((runs * replicates, replicates) for runs in sizes[start:])

        return merge(*map(totals, counts if self._may_replicate else [request.layout.replicates]))

    def _in_plots(self, sized: Request) -> Iterator[Request]:
        """The request with each number of whole plots that could have the power at its size."""
        layout = sized.layout
        if not layout.hard:
            yield sized
            return
        assert sized.runs
        counts = PlotCounts(sized).alternatives(sized.runs)
        for plots in [layout.whole_plots] if layout.whole_plots else counts:
            request = replace(sized, layout=replace(layout, whole_plots=plots))
            if self._would_do(self._ideal(request, sized.runs, plots)):
                yield request

    def _least_total(self, most: int) -> int:
        """The fewest runs that could do. In a split plot, the hard factors are best off in plots of
        two runs."""
        request, layout = self._request, self._request.layout

        def is_enough(runs: int) -> bool:
            centres, blocks = len(layout.centre_runs), layout.block_count or 1
            ideal = ideal_sensitivity(request.model, runs + centres, blocks)
            if self.chooses_plots:
                plots = (runs + 1) // 2 + centres
                split = ideal_split_plot(request.model, layout.hard, ideal.runs, plots, blocks)
                between = (test for test in split.tests if set(test.term) <= set(layout.hard))
                ideal = replace(ideal, tests=(*ideal.tests, *between))
            return self._would_do(ideal)

        return _least(is_enough, most) or most + 1

    def _would_do(self, ideal: Sensitivity) -> bool:
        return ideal.least_power(self._request.signal * self._share**0.5) >= self._power

    def _ideal(self, request: Request, runs: int, plots: int) -> Sensitivity:
        """The ideal tests with so many runs and whole `plots` in each replicate; 0 for no plots."""
        model, layout = request.model, request.layout
        centres, blocks = len(layout.centre_runs), layout.block_count or 1
        total = runs * layout.replicates + centres
        if not plots:
            return ideal_sensitivity(model, total)
        # At best, each centre point is a whole plot of its own.
        every_plot = plots * layout.replicates + centres
        return ideal_split_plot(model, layout.hard, total, every_plot, blocks)

    def _share_of_ideal(self, found: Experiment) -> float:
        tests, goal = sensitivity(found.outcome.findings[0]), found.outcome.goal
        assert tests
        ideal = self._ideal(found.request, goal.runs, found.request.layout.whole_plots or 0)
        return (ideal.signal_for(self._power) / tests.signal_for(self._power)) ** 2

    def _sized(self, runs: int, replicates: int) -> Request:
        layout = replace(self._request.layout, replicates=replicates)
        return replace(self._request, runs=runs, max_runs=None, layout=layout)


def _least(is_enough: Callable[[int], bool], most: int) -> int | None:
    """The least number from 1 to `most` that is enough, found by doubling and then bisection."""
    high = 1
    while not is_enough(high):
        if high >= most:
            return None
        high = min(2 * high, most)
    return bisect_left(range(high), True, lo=high // 2 + 1, key=is_enough) if high > 1 else 1
