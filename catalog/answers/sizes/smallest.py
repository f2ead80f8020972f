"""The smallest run size that has an array, for a request that names no size."""

from dataclasses import replace
from typing import NamedTuple

from catalog.answers.demands import Demands
from catalog.answers.evidence import OpenBelow, SmallestForModel
from catalog.answers.inquiry import Inquiry
from catalog.answers.request import MAX_ANSWER_RUNS
from catalog.answers.sizes.inquiries import Choice, Sizes

# Where proofs are rare, only this many sizes are searched besides the round ones.
_SIZES_SEARCHED = 12


class NoSizeInReach(Exception):
    """Every size that could meet the demands is past the limits of this program."""


class Size(NamedTuple):
    runs: int
    demands: Demands


def lossless_sizes(sizes: Sizes) -> list[Size]:
    """The sizes at which an array could serve without a loss, each with what is demanded there.

    All terms of the model must be orthogonal. Blocks must also be clear of all two-factor
    interactions if none are named, but no more runs than the full factorial's are spent on that.
    """
    request = sizes.request
    has_terms = bool(request.interactions or request.nearly or request.parts > 1)
    has_terms |= bool(request.layout.hard)
    clear = replace(request.demands, strength=request.strength, orthogonal=has_terms)
    strict = clear
    has_own_demands = request.interactions or request.layout.orthogonal_blocks or request.nearly
    if request.parts > 1 and not has_own_demands and not request.layout.hard:
        strict = replace(clear, block_strength=min(2, request.strength))
    demands = dict.fromkeys(sizes.reachable(MAX_ANSWER_RUNS, strict), strict)
    is_factorial_allowed = strict != clear and not request.forbidden
    if is_factorial_allowed and sizes.cells in sizes.reachable(MAX_ANSWER_RUNS, clear):
        demands.setdefault(sizes.cells, clear)
    return [Size(runs, demands[runs]) for runs in sorted(demands)]


def first_cheap_array(sizes: Sizes, candidates: list[Size]) -> Inquiry | None:
    """The smallest of these sizes at which the cheap steps find an array.

    Round sizes go first, since the time may end before the others have had their turn.
    """
    if not candidates:
        return None
    first = candidates[0]
    rounds = [size for size in candidates if sizes.is_round(size.runs)]
    found = None
    for size in [first, *rounds, *candidates[: _most_searched(sizes, first)]]:
        is_in_time = size is first or size.runs == sizes.cells or not sizes.effort.grace.passed
        if is_in_time and (found is None or size.runs < found.goal.runs):
            inquiry = sizes.at(*size)
            inquiry.advance(0, until_found=True)
            if inquiry.best:
                found = inquiry
    return found


def _most_searched(sizes: Sizes, first: Size) -> int:
    is_often_proven = sizes.at(*first).criterion.is_often_proven
    return MAX_ANSWER_RUNS if is_often_proven else _SIZES_SEARCHED


def smallest(sizes: Sizes) -> Choice:
    """Take cheap steps until a size has an array, and then search the open sizes below it."""
    candidates = lossless_sizes(sizes)
    if not candidates:
        raise NoSizeInReach
    first = candidates[0]
    if not sizes.possible(first.runs, first.demands):
        return Choice(sizes.at(*first))
    # More runs hardly make it easier to avoid a combination, so the far sizes are a last resort.
    near = candidates[:_SIZES_SEARCHED] if sizes.request.forbidden else candidates
    cheap = first_cheap_array(sizes, near)
    found = _search_from_the_least(sizes, candidates) or cheap
    found = found or first_cheap_array(sizes, candidates)
    if found is None:
        return Choice(_least_open(sizes, candidates))
    found = sizes.finish(found)
    runs, demands = found.goal.runs, found.goal.demands
    if demands.has_model:
        return Choice(found, (SmallestForModel(demands, runs, sizes.first_open(runs, demands)),))
    below = sizes.first_open(runs, share=sizes.effort.for_smaller_sizes())
    return Choice(found, (OpenBelow(runs, below),) if below else ())


def _search_from_the_least(sizes: Sizes, candidates: list[Size]) -> Inquiry | None:
    """Search the sizes in ascending order, and return the first inquiry that finds an array.

    Each size that stays open leaves less work for the next.
    """
    open_sizes, most = 0, _most_searched(sizes, candidates[0])
    for size in candidates:
        inquiry = sizes.at(*size)
        if not sizes.effort.deadline.passed:
            inquiry.advance(sizes.effort.for_open_size(open_sizes), until_found=True)
        if inquiry.best:
            return inquiry
        if not inquiry.emptiness:
            open_sizes += 1
        if open_sizes == most:
            break
    return None


def _least_open(sizes: Sizes, candidates: list[Size]) -> Inquiry:
    """The inquiry into the least size that is not ruled out, which may be past the program's limit."""
    for size in candidates:
        if not sizes.at(*size).emptiness:
            return sizes.at(*size)
    last = candidates[-1]
    return sizes.at(sizes.first_open(MAX_ANSWER_RUNS + 1, last.demands) or last.runs, last.demands)
