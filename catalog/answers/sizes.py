"""Choosing the run size: the one asked for, the smallest, or the best within a budget."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from catalog.answers import sources
from catalog.answers.evidence import BestInBudget, Evidence, Multiples, OpenBelow, Smallest
from catalog.answers.floor import counting_floor
from catalog.answers.inquiry import Inquiry, Means, Source
from catalog.answers.request import MAX_ANSWER_RUNS, Request
from catalog.arrays.levels import Family, prime_factors
from catalog.arrays.types import Gwlp
from catalog.bounds.sizes import possible_runs
from catalog.runtime.errors import BadInput
from catalog.search import MAX_SEARCH_RUNS


class Outcome(NamedTuple):
    """The inquiry that answers a request. If a budget is impossible, that of its last size."""

    inquiry: Inquiry
    evidence: tuple[Evidence, ...]
    smallest: bool
    nearest: list[int]


def resolve(request: Request, means: Means) -> Outcome:
    chosen = sources.ARRAYS_IN_BLOCKS if request.blocks else sources.ARRAYS
    sizes = Sizes(request.family, means, chosen, request.top)
    evidence: list[Evidence] = []
    if request.runs is not None:
        inquiry = sizes.at(request.runs)
    elif request.max_runs is not None:
        inquiry, proven = sizes.within(request.max_runs)
        if inquiry.best:
            conditions = (request.strength, request.blocks, request.max_runs)
            evidence.append(BestInBudget(*conditions, inquiry.target.runs, proven))
    else:
        inquiry = sizes.smallest()
    runs = inquiry.target.runs
    below = sizes.first_open(runs, means.effort.for_smaller_sizes() if inquiry.best else None)
    if not inquiry.best:
        nearest = sizes.nearest(
            request.max_runs if inquiry.emptiness and request.max_runs else runs
        )
        proofs: tuple[Evidence, ...] = (inquiry.emptiness,) if inquiry.emptiness else ()
        if proofs and request.max_runs:
            proofs = sizes.proofs_up_to(request.max_runs)
        return Outcome(inquiry, proofs, not below, nearest)
    if below is None:
        evidence.append(Smallest(*request.family, request.blocks, runs))
    elif request.runs is None and request.max_runs is None:
        evidence.append(OpenBelow(runs, below))
    return Outcome(inquiry, tuple(evidence), below is None, [])


class Sizes:
    """The inquiries into a family's run sizes, each made when it is first needed."""

    def __init__(
        self, family: Family, means: Means, sources: Sequence[Source], top: int = 1
    ) -> None:
        self.family, self.means, self.sources, self.top = family, means, sources, top
        self.effort = means.effort
        self._inquiries: dict[int, Inquiry] = {}

    def __getitem__(self, runs: int) -> Inquiry:
        if runs not in self._inquiries:
            self._inquiries[runs] = Inquiry(self.family.at(runs), self.means, self.sources)
        return self._inquiries[runs]

    def at(self, runs: int) -> Inquiry:
        return self._with_runners_up(self[runs], self.effort.for_the_size())

    def _with_runners_up(self, inquiry: Inquiry, share: float) -> Inquiry:
        """Sizes are compared by their best designs; only the one chosen needs the next ones."""
        if self.top > 1 and not inquiry.emptiness:
            best, inquiry = (
                inquiry.best,
                Inquiry(inquiry.target, self.means, self.sources, self.top),
            )
            if best:
                inquiry.keep(best)
            share = self.effort.for_the_size()
        inquiry.advance(share)
        return inquiry

    def smallest(self) -> Inquiry:
        """Cheap steps until a size has an array; then the open sizes below it, from the least."""
        sizes = self._reachable(MAX_ANSWER_RUNS)
        if not sizes:
            raise BadInput(
                f"no array of {self.family} can be given: it would be past the limits of "
                f"{MAX_SEARCH_RUNS:,} runs for a fraction and {MAX_ANSWER_RUNS:,} for a factorial"
                "; --nearly gives smaller arrays that are not orthogonal"
            )
        self._first_cheap_array(sizes)
        open_sizes: list[Inquiry] = []
        for runs in sizes:
            inquiry = self[runs]
            if not self.effort.deadline.passed:
                inquiry.advance(self.effort.for_open_size(len(open_sizes)), until_found=True)
            if inquiry.best:
                return self.at(runs)
            open_sizes += [inquiry] * (not inquiry.emptiness)
        if open_sizes:
            return open_sizes[0]
        return self[self.first_open(MAX_ANSWER_RUNS + 1) or sizes[-1]]

    def _first_cheap_array(self, sizes: list[int]) -> None:
        """Round sizes go first, since the time may end before the others have had their turn."""
        found = sizes[-1] + 1
        for runs in [sizes[0], *filter(self._is_round, sizes), *sizes]:
            if runs < found and (runs == sizes[0] or not self.effort.grace.passed):
                self[runs].advance(0, until_found=True)
                found = runs if self[runs].best else found

    def within(self, max_runs: int) -> tuple[Inquiry, bool]:
        """The size with the best GWLP, the smallest among equals; and whether that is proven."""
        sizes = self._reachable(max_runs)
        floors = {runs: counting_floor(self.family.levels, runs).gwlp for runs in sizes}
        leader: tuple[Gwlp, int] | None = None

        def may_win(runs: int) -> bool:
            return leader is None or (floors[runs], runs) < leader

        def visit(runs: int, share: float | None) -> None:
            nonlocal leader
            inquiry = self[runs]
            inquiry.to_beat = leader[0] if leader and leader[1] != runs else inquiry.to_beat
            if share is not None:
                inquiry.advance(share)
            floors[runs] = inquiry.floor.gwlp
            if inquiry.best and (leader is None or (inquiry.best.gwlp, runs) < leader):
                leader = inquiry.best.gwlp, runs

        def promise(runs: int) -> tuple[bool, int, bool, int]:
            factorial = runs % self.family.cells == 0
            return (
                not factorial,
                self._odd_part(runs),
                any(floors[runs]),
                runs if factorial else -runs,
            )

        for place, runs in enumerate(sorted(sizes, key=promise)):
            if may_win(runs):
                visit(runs, None if place and self.effort.grace.passed else 0)
        contenders = [n for n in sizes if may_win(n) and not self[n].is_settled]
        shares: dict[int, float] = {}
        for is_round in (True, False):
            alike = [runs for runs in contenders if self._is_round(runs) == is_round]
            shares |= {n: self.effort.for_contender(at, is_round) for at, n in enumerate(alike)}
        for runs in sorted(contenders, key=promise):
            if may_win(runs) and not self.effort.deadline.passed:
                visit(runs, shares[runs])

        every = possible_runs(*self.family, max_runs)
        if leader is None:
            last = every[-1] if every else max(every.start - every.step, 0) or max_runs
            return self[self.first_open(max_runs + 1) or last], False
        beyond = len(sizes) < len(every) and any(leader[0])
        proven = not beyond and not any(may_win(n) and not self[n].is_settled for n in sizes)
        return self._with_runners_up(self[leader[1]], 0), proven

    def _reachable(self, max_runs: int) -> list[int]:
        """Past the search's limit, only the full factorial can be had."""
        every = possible_runs(*self.family, max_runs=max_runs)
        factorials = range(self.family.cells, max_runs + 1, self.family.cells)
        beyond = [runs for runs in factorials[:2] if runs > MAX_SEARCH_RUNS]
        return [runs for runs in every if runs <= MAX_SEARCH_RUNS] + beyond

    def _odd_part(self, runs: int) -> int:
        """The run size without the primes of the levels."""
        for prime in {prime for count in set(self.family.levels) for prime in prime_factors(count)}:
            while runs % prime == 0:
                runs //= prime
        return runs

    def _is_round(self, runs: int) -> bool:
        return self._odd_part(runs) == 1

    def first_open(self, below: int, share: float | None = None) -> int | None:
        """The smallest size below this one that is not ruled out, with `share` to try."""
        for runs in possible_runs(*self.family, max_runs=below - 1):
            inquiry = self[runs]
            if share and not self.effort.deadline.passed:
                inquiry.advance(share, until_found=True)
                share = max(share - inquiry.spent, 0)
            if not inquiry.emptiness:
                return runs
        return None

    def proofs_up_to(self, max_runs: int) -> tuple[Evidence, ...]:
        """Why a budget in which every size is ruled out has no array."""
        every = possible_runs(*self.family, max_runs=max_runs)
        below_rao = range(every.step, min(every.start, max_runs + 1), every.step)[-1:]
        proofs = (self[runs].emptiness for runs in (*below_rao, *every))
        return (Multiples(self.family.strength, every.step), *filter(None, proofs))

    def nearest(self, runs: int) -> list[int]:
        """The nearest sizes below and above that are not ruled out."""
        every = possible_runs(*self.family, max_runs=MAX_ANSWER_RUNS)
        sides: list[Iterable[int]] = [
            (n for n in reversed(every) if n < runs),
            (n for n in every if n > runs),
        ]
        nearest = (next((n for n in side if not self[n].emptiness), 0) for side in sides)
        return list(filter(None, nearest))
