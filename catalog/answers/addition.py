"""The best runs to add to those that are done."""

from typing import NamedTuple

from catalog.answers import sources
from catalog.answers.demands import Demands
from catalog.answers.evidence import Addition, EmptySlice, Evidence, Unbeatable
from catalog.answers.inquiry import Inquiry, Means, Status
from catalog.answers.model_inquiry import ModelInquiry
from catalog.answers.sizes import Sizes
from catalog.answers.sources.enumeration import FIRST_ATTEMPT, all_designs
from catalog.answers.sources.model_proofs import at_every_size
from catalog.answers.sources.models import FOR_A_MODEL
from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.models import MAX_EXACT_PARAMETERS, Model, exact_rank
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints
from catalog.runtime.work import Allowance

_DESIGNS_A_ROUND = 5
_CLIMBED_DESIGNS = 40
_FIRST_CLIMB = 0.05


class Added(NamedTuple):
    """`gwlp` is that of all the runs together."""

    status: Status
    array: Array | None
    gwlp: Gwlp
    proven: bool
    evidence: tuple[Evidence, ...]
    nearest: list[int]


def best_addition(done: Array, pattern: Gwlp, target: Slice, means: Means) -> Added:
    """The array of `target` whose union with `done` is best. `pattern` is the GWLP of `done`."""
    inquiry = Inquiry(target, means, sources.ARRAYS, _DESIGNS_A_ROUND)
    search = None if inquiry.emptiness else _Search(done, pattern, inquiry)
    exhaustive = bool(search and search.run())
    if inquiry.emptiness:
        nearest = Sizes(target.family, means, sources.PROOFS_AT_HAND).nearest(target.runs)
        return Added("impossible", None, pattern, False, (inquiry.emptiness,), nearest)
    if not search or not search.climbs:
        return Added("unknown", None, pattern, False, (), [])
    placer = search.placer
    evidence: Evidence = Addition(target.strength, target.runs, exhaustive)
    if is_unbeatable := placer.gwlp() == search.floor:
        evidence = Unbeatable(done.runs + target.runs)
    return Added("found", placer.added, placer.gwlp(), exhaustive or is_unbeatable, (evidence,), [])


def best_for_model(done: Array, pattern: Gwlp, demands: Demands, runs: int, means: Means) -> Added:
    """The `runs` runs that meet the demands and make the union with `done` the most efficient."""
    inquiry = ModelInquiry(done.levels, demands, runs, means, FOR_A_MODEL, done=done.rows)
    inquiry.advance(means.effort.for_a_model(inquiry.whole.parameters))
    if inquiry.best:
        best = inquiry.verdict(inquiry.best)
        return Added("found", best.array, best.gwlp, inquiry.is_best_known, best.evidence, [])
    if not inquiry.emptiness:
        return Added("unknown", None, pattern, False, (), [])
    nearest = []
    if not at_every_size(done.levels, demands):
        nearest = Sizes(inquiry.target.family, means, sources.PROOFS_AT_HAND).nearest(runs)
    return Added("impossible", None, pattern, False, (inquiry.emptiness,), nearest)


def least_addition(done: Array, model: Model) -> int:
    """The fewest runs that could make the model estimable, since each adds one to the rank at most."""
    rank = min(len(done.multiplicities()), model.parameters)
    if model.parameters <= MAX_EXACT_PARAMETERS:
        rank = exact_rank(model.information(done.rows))
    return model.parameters - rank


class _Search:
    """Rounds of growing length. Each tries to list the slice, or else places the best found."""

    def __init__(self, done: Array, pattern: Gwlp, inquiry: Inquiry) -> None:
        from catalog.search.placement.search import Placer

        self.inquiry, self.target, self.means = inquiry, inquiry.target, inquiry.means
        union = Slice(done.levels, 1, done.runs + self.target.runs)
        self.floor = Inquiry(union, self.means, sources.AT_HAND).floor.gwlp
        self.placer = Placer(done, self.target.runs, self.floor, pattern)
        self.climbs = 0
        # Its fold-overs are among its placements.
        is_own = done.runs == self.target.runs and leading_zeros(pattern) >= self.target.strength
        self.own = [done] * is_own

    def run(self) -> bool:
        """Whether every array of the slice was tried."""
        effort, work = self.means.effort, 0.0
        while True:
            allowance = effort.grant(work, effort.for_the_size())
            if allowance is None or self.placer.is_at_floor:
                break
            if listed := all_designs(self.target, self.means, allowance):
                reached, cells = listed
                if len(cells):
                    return self._exhaust(cells)
                self.inquiry.rule_out(EmptySlice(*reached, is_part=reached != self.target))
                break
            self.inquiry.advance(work / 4)
            designs = self.own + [candidate.array for candidate in self.inquiry.candidates]
            for design in designs:
                self._climb(design, max(work / 4, _FIRST_CLIMB) / len(designs))
            work = 4 * work or FIRST_ATTEMPT
        return False

    def _climb(self, design: Array, work: float) -> None:
        deadline = self.means.effort.grace
        if not self.climbs or not (deadline.passed or self.placer.is_at_floor):
            self.placer.climb(design, Allowance(work, deadline), self.means.seed + self.climbs)
            self.climbs += 1

    def _exhaust(self, cells: Ints) -> bool:
        levels = self.target.levels
        # A good union first lets branch and bound drop more.
        for place, own in enumerate(cells[:_CLIMBED_DESIGNS]):
            self._climb(Array.from_cells(levels, own), _FIRST_CLIMB / (1 + place) ** 2)
        allowance = self.means.effort.for_placing()
        return all(self.placer.exhaust(Array.from_cells(levels, own), allowance) for own in cells)
