"""The run size with the best array within a budget of runs."""

from collections.abc import Iterable
from itertools import islice

from catalog.answers.candidate import Score
from catalog.answers.evidence import BestInBudget, ChosenSize
from catalog.answers.floor import counting_floor
from catalog.answers.inquiry import Inquiry
from catalog.answers.sizes.inquiries import Choice, Sizes

# Where no floor tells the sizes apart, only this many are tried.
_SIZES_TRIED = 6


def within_budget(sizes: Sizes, max_runs: int) -> Choice:
    """The size with the best score, and the smallest among equals."""
    possible = sizes.possible(max_runs)
    reachable = sizes.reachable(max_runs) if possible else []
    contest = Contest(sizes)
    if reachable and sizes.at(reachable[0]).criterion.is_often_proven:
        contest.hold_among_all(reachable)
    else:
        contest.hold_among_few(most_promising(sizes, reachable))
    leader = contest.leader or _last_resort(sizes, max_runs)
    if not leader.best:
        return Choice(leader)
    demands = sizes.request.demands
    if demands.has_model:
        return chosen_from(contest.entered or [leader], sizes.finish(leader), max_runs)
    # Among the sizes out of reach, none can beat a GWLP of zeros.
    covers_all = len(reachable) == len(possible) or not any(leader.best.gwlp)
    proven = covers_all and not contest.contenders(reachable)
    evidence = BestInBudget(demands.strength, demands.splits, max_runs, leader.goal.runs, proven)
    return Choice(sizes.finish(leader, share=0), (evidence,))


def _last_resort(sizes: Sizes, max_runs: int) -> Inquiry:
    """When no size has given an array: the least one that is open, after a full search of it.

    If all are ruled out, it is the largest, whose proof is then shown.
    """
    while runs := sizes.first_open(max_runs + 1):
        inquiry = sizes.at(runs)
        if inquiry.goal.demands.has_model:
            inquiry.advance(sizes.effort.for_a_model())
        if not inquiry.emptiness:
            return inquiry
    step = sizes.request.demands.sizes(sizes.request.levels, 0).step
    return sizes.at(max_runs // step * step or max_runs)


def most_promising(sizes: Sizes, candidates: Iterable[int]) -> list[int]:
    """A few of these sizes. Those that allow orthogonal terms come first; among them the smallest
    factorials, then round sizes, and then the largest."""
    request = sizes.request
    divisor = request.model.with_blocks(request.parts).divisor

    def promise(runs: int) -> tuple[bool, bool, bool, int]:
        is_factorial = runs % sizes.cells == 0 and not request.forbidden
        by_size = runs if is_factorial else -runs
        return runs % divisor != 0, not is_factorial, not sizes.is_round(runs), by_size

    still_open = (runs for runs in sorted(candidates, key=promise) if not sizes.at(runs).emptiness)
    return list(islice(still_open, _SIZES_TRIED))


def chosen_from(
    compared: list[Inquiry],
    chosen: Inquiry,
    max_runs: int | None,
    share: float = 1.0,
    reach: int | None = None,
) -> Choice:
    """The choice of one size, with the efficiency of each that it was compared with."""
    if not chosen.best:
        return Choice(chosen)
    by_runs = {inquiry.goal.runs: inquiry for inquiry in [*compared, chosen] if inquiry.best}
    table = tuple((runs, efficiency_of(by_runs[runs])) for runs in sorted(by_runs))
    evidence = ChosenSize(chosen.goal.runs, max_runs, share, reach or max(by_runs), table)
    return Choice(chosen, (evidence,))


def efficiency_of(inquiry: Inquiry) -> float:
    """The D-efficiency of an inquiry's best array, allowing for its blocks."""
    best = inquiry.candidates[0]
    return inquiry.measures.efficiency(best.blocked_rows) if best.loss else 1.0


class Contest:
    """Sizes compete by their best arrays. One that can no longer win gets no more work."""

    def __init__(self, sizes: Sizes) -> None:
        self._sizes, self._effort = sizes, sizes.effort
        self.entered: list[Inquiry] = []
        self.leader: Inquiry | None = None
        self._floors: dict[int, Score] = {}

    def hold_among_all(self, reachable: list[int]) -> None:
        """Every size gets the cheap steps. Those that may then still win share the work."""
        sizes = self._sizes
        levels = sizes.request.family.levels
        self._floors = {runs: (0, counting_floor(levels, runs).gwlp) for runs in reachable}
        for place, runs in enumerate(sorted(reachable, key=self._promise)):
            if self._may_win(runs):
                self._visit(runs, None if place and self._effort.grace.passed else 0)
        contenders = self.contenders(reachable)
        shares: dict[int, float] = {}
        for is_round in (True, False):
            alike = (runs for runs in contenders if sizes.is_round(runs) == is_round)
            for place, runs in enumerate(alike):
                shares[runs] = self._effort.for_contender(place, is_round)
        for runs in sorted(contenders, key=self._promise):
            if self._may_win(runs) and not self._effort.deadline.passed:
                self._visit(runs, shares[runs])

    def hold_among_few(self, tried: list[int]) -> None:
        """These sizes get equal shares of the work, in this order."""
        for runs in tried:
            if self._may_win(runs) and not (self.leader and self._effort.grace.passed):
                self._visit(runs, self._effort.for_a_size_tried(len(tried)))

    def contenders(self, candidates: list[int]) -> list[int]:
        """Those sizes that more work could still make the winner, or a better one."""
        return [
            runs
            for runs in candidates
            if self._may_win(runs) and not self._sizes.at(runs).is_settled
        ]

    def enter(self, inquiry: Inquiry) -> None:
        if inquiry not in self.entered:
            self.entered.append(inquiry)
        if inquiry.best and (self.leader is None or _rank(inquiry) < _rank(self.leader)):
            self.leader = inquiry

    def _visit(self, runs: int, share: float | None) -> None:
        """With no `share`, the size gets only what its inquiry knows from the start."""
        inquiry = self._sizes.at(runs)
        if self.leader and self.leader is not inquiry:
            inquiry.to_beat = self.leader.candidates[0].gwlp
        if share is not None:
            inquiry.advance(share)
        self._floors[runs] = inquiry.criterion.least_loss, inquiry.floor.gwlp
        self.enter(inquiry)

    def _may_win(self, runs: int) -> bool:
        perfect = (0, (0,) * len(self._sizes.request.levels))
        return self.leader is None or (self._floors.get(runs, perfect), runs) < _rank(self.leader)

    def _promise(self, runs: int) -> tuple[bool, int, bool, int]:
        """The smallest factorials first. Then the roundest sizes, and among those the largest."""
        is_factorial = runs % self._sizes.cells == 0
        by_size = runs if is_factorial else -runs
        return not is_factorial, self._sizes.odd_part(runs), any(self._floors[runs][1]), by_size


def _rank(inquiry: Inquiry) -> tuple[Score, int]:
    return inquiry.candidates[0].score, inquiry.goal.runs
