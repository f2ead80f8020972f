"""The run size with the best array within a budget of runs."""

from collections.abc import Iterable
from itertools import islice

from catalog.answers.evidence import BestInBudget, ChosenSize
from catalog.answers.inquiry import Inquiry
from catalog.answers.sizes.contest import Contest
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
    evidence = BestInBudget(
        demands.strength, demands.splits, max_runs, leader.goal.runs, proven, bool(demands.ordered)
    )
    return Choice(sizes.finish(leader), (evidence,))


def _last_resort(sizes: Sizes, max_runs: int) -> Inquiry:
    """The inquiry to report when no size within the budget has given an array.

    It is that of the least open size, which is first searched in full if there is a model. If all
    sizes are ruled out, it is that of the largest, whose proof is then shown.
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
    """The few of these sizes that are most worth a search, in order.

    Sizes that allow orthogonal terms come first. Among them come the smallest full factorials, then
    round sizes, and then the largest.
    """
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
