"""Finding the best run size within a budget, by a contest in which the sizes share the work.

The *leader* is the size with the best array so far. A *contender* is a size whose lower bound still
allows it to beat the leader.
"""

from dataclasses import replace

from catalog.answers.candidate import Score
from catalog.answers.floor import counting_floor
from catalog.answers.inquiry import Inquiry
from catalog.answers.sizes.inquiries import Sizes
from catalog.arrays.pattern import leading_zeros

_FINALISTS = 2


class Contest:
    """Sizes compete by their best arrays. One that can no longer win gets no more work."""

    def __init__(self, sizes: Sizes) -> None:
        self._sizes, self._effort = sizes, sizes.effort
        self.entered: list[Inquiry] = []
        self.leader: Inquiry | None = None
        self._floors: dict[int, Score] = {}

    def hold_among_all(self, reachable: list[int]) -> None:
        """Hold the contest among all these sizes, in rounds.

        Every size gets the cheap steps. Those that may then still win get a short search, and the
        best of them a longer one.
        """
        sizes = self._sizes
        levels = sizes.request.family.levels
        self._floors = {runs: (0, (), counting_floor(levels, runs).gwlp) for runs in reachable}
        for place, runs in enumerate(sorted(reachable, key=self._promise)):
            if self._may_win(runs):
                self._visit(runs, None if place and self._effort.grace.passed else 0)
        for place, runs in enumerate(self._open(reachable)):
            self._give(runs, self._effort.for_a_heat(place))
        while self._finds_a_higher_strength(reachable):
            pass
        finalists = [sizes.at(runs) for runs in self._open(reachable) if sizes.at(runs).best]
        for inquiry in sorted(finalists, key=_rank)[:_FINALISTS]:
            self._give(inquiry.goal.runs, self._effort.for_a_finalist())
        # The leader gets a long search in the end. If it needs none, the others have that work.
        if not (self.leader and self.leader.wants_work):
            self._settle_the_smallest(reachable)

    def _finds_a_higher_strength(self, reachable: list[int]) -> bool:
        """Search for the next strength above the leader's, which would beat all that is in hand.

        A search that must reach a strength finds it sooner than one that lowers the GWLP.
        """
        sizes, leader = self._sizes, self.leader
        if leader is None or not any(leader.candidates[0].gwlp) or not leader.goal.is_plain:
            return False
        strength = leading_zeros(leader.candidates[0].gwlp) + 1
        higher = replace(sizes.request.demands, strength=strength)
        possible = sizes.possible(reachable[-1], higher)
        candidates = [
            runs
            for runs in self._open(reachable)
            if runs in possible and not sizes.at(runs, higher).emptiness
        ]
        # The most promising size has the most room, and the least is the quickest to search.
        for runs in dict.fromkeys([*candidates[:1], *sorted(candidates)[:1]]):
            inquiry = sizes.at(runs, higher)
            inquiry.advance(self._effort.for_a_higher_strength(), until_found=True)
            if inquiry.best:
                sizes.at(runs).keep(inquiry.best)
                self.enter(sizes.at(runs))
                return sizes.at(runs).candidates[0].gwlp <= inquiry.best.gwlp
        return False

    def _settle_the_smallest(self, reachable: list[int]) -> None:
        """Share the remaining work among the contenders. The smallest get the most, since they are
        the likeliest to be proven.
        """
        contenders, shares = self.contenders(reachable), {}
        for is_round in (True, False):
            alike = (runs for runs in contenders if self._sizes.is_round(runs) == is_round)
            for place, runs in enumerate(alike):
                shares[runs] = self._effort.for_contender(place, is_round)
        for runs in sorted(contenders, key=self._promise):
            self._give(runs, shares[runs])

    def _open(self, reachable: list[int]) -> list[int]:
        """The contenders that would use more work, the most promising first."""
        wanting = (runs for runs in self.contenders(reachable) if self._sizes.at(runs).wants_work)
        return sorted(wanting, key=self._promise)

    def _give(self, runs: int, share: float) -> None:
        if self._may_win(runs) and not self._effort.deadline.passed:
            self._visit(runs, share)

    def hold_among_few(self, tried: list[int]) -> None:
        """Hold the contest among a few sizes, which get equal shares of the work in this order."""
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
        """Advance a size's inquiry until it has spent `share`, and update its floor and the leader.

        With no `share`, not even its cheap steps are taken.
        """
        inquiry = self._sizes.at(runs)
        if self.leader and self.leader is not inquiry:
            inquiry.to_beat = self.leader.candidates[0].gwlp
        if share is not None:
            inquiry.advance(share)
        self._floors[runs] = inquiry.criterion.least_loss, (), inquiry.floor.gwlp
        self.enter(inquiry)

    def _may_win(self, runs: int) -> bool:
        perfect = (0, (), (0,) * len(self._sizes.request.levels))
        return self.leader is None or (self._floors.get(runs, perfect), runs) < _rank(self.leader)

    def _promise(self, runs: int) -> tuple[bool, int, bool, int]:
        """The key that sorts sizes by their promise: the smallest full factorials first, then the
        roundest sizes, then those whose floor is all zeros, and then the largest.
        """
        is_factorial = runs % self._sizes.cells == 0
        by_size = runs if is_factorial else -runs
        return not is_factorial, self._sizes.odd_part(runs), any(self._floors[runs][2]), by_size


def _rank(inquiry: Inquiry) -> tuple[Score, int]:
    return inquiry.candidates[0].score, inquiry.goal.runs
