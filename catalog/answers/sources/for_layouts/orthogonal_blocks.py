"""Designs that split into blocks, each an orthogonal array of the strength asked for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from catalog.answers.candidate import Candidate
from catalog.answers.evidence import BestThatSplits, Joined, NoBlockSizes, NoSplit, Union
from catalog.answers.inquiry import Inquiry, Source
from catalog.answers.sources import enumeration, stored
from catalog.arrays.levels import Label, Slice
from catalog.arrays.types import Gwlp, Ints
from catalog.bounds.sizes import possible_runs
from catalog.enumeration.packed import MAX_RUNS, is_enumerable
from catalog.runtime.errors import OutOfReach
from catalog.runtime.work import Allowance, Steps, growing

_SPLIT_STEPS = 1 << 27
_DESIGNS_AT_ONCE = 200
# Measured on two-level arrays of 32 to 128 runs.
_SPLIT_SECONDS = 0.1
_JOIN_SECONDS = 0.03
_PAIRS_TRIED = 4


def rule_out(inquiry: Inquiry, proofs: Sequence[Source]) -> None:
    """A size is ruled out if these `proofs` leave no two sizes that add up to it."""
    if not any(_block_sizes(inquiry.target, lambda part: Inquiry(part, inquiry.means, proofs))):
        inquiry.rule_out(NoBlockSizes(inquiry.target.strength, inquiry.target.runs))


def _block_sizes(target: Slice, inquire: Callable[[Slice], Inquiry]) -> Iterator[list[Inquiry]]:
    """The pairs of run sizes that add up to the goal's and are not ruled out, the most even first."""
    family, runs = target.family, target.runs
    for first in reversed(possible_runs(*family, max_runs=runs // 2)):
        pair = {n: inquire(family.at(n)) for n in {first, runs - first}}
        if not any(own.emptiness for own in pair.values()):
            yield [pair[first], pair[runs - first]]


def rank_stored(inquiry: Inquiry) -> None:
    """The first designs of a stored slice that have a stored decomposition."""
    catalog, target = inquiry.means.catalog, inquiry.target
    ranking = catalog.slice(target)
    if ranking is None:
        return
    best, splitting = stored.best_row(catalog, target), []
    for split in catalog.reducible(target, inquiry.top):
        row = catalog.design(Label.parse(split.design))
        assert row is not None
        splitting.append((stored.candidate(row, best, ranking), split.run_parts()))
    _rank(inquiry, best.pattern(), splitting, are_all=ranking.is_whole)


def rank_enumerated(inquiry: Inquiry) -> Steps:
    """List the slice on the spot, and search its designs in rank order for a decomposition."""
    for work in growing(enumeration.FIRST_ATTEMPT, 4) if is_enumerable(inquiry.target) else ():
        allowance = yield work
        for listed, cells in enumeration.complete_slices(inquiry, allowance):
            parts, finished = _first_splits(inquiry, cells, allowance)
            best, *designs = enumeration.ranked_candidates(listed, cells, [0, *parts])
            splitting = list(zip(designs, parts.values(), strict=True))
            _rank(inquiry, best.gwlp, splitting, are_all=finished and listed == inquiry.target)


def _first_splits(
    inquiry: Inquiry, cells: Ints, allowance: Allowance
) -> tuple[dict[int, Ints], bool]:
    """The parts of the first designs that split, by place; and whether all were looked at."""
    # Put off, since numba takes long to load.
    from catalog.enumeration.hilbert.decomposition import decompose_by_search

    found: dict[int, Ints] = {}
    with suppress(OutOfReach):
        for start in range(0, len(cells), _DESIGNS_AT_ONCE):
            if len(found) >= inquiry.top:
                return found, False
            some = cells[start : start + _DESIGNS_AT_ONCE]
            parts = decompose_by_search(
                inquiry.target.family, some, _SPLIT_STEPS, allowance.deadline
            )
            found |= {start + at: parts[at] for at in np.flatnonzero(parts.any(axis=1)).tolist()}
        return found, True
    return found, False


def _rank(
    inquiry: Inquiry, best: Gwlp, splitting: list[tuple[Candidate, Ints]], are_all: bool
) -> None:
    target = inquiry.target
    inquiry.raise_floor(best)
    first = [_in_blocks(design, parts, target) for design, parts in splitting]
    if first and first[0].gwlp != best:
        first[0] = first[0]._replace(evidence=(*first[0].evidence, BestThatSplits(target.strength)))
    if are_all and not first:
        inquiry.rule_out(NoSplit(*target))
    inquiry.rank(first, are_all)


def _in_blocks(design: Candidate, parts: Ints, target: Slice) -> Candidate:
    union = Union(target.strength, tuple(sorted(np.bincount(parts).tolist())))
    return design._replace(evidence=(*design.evidence, union), blocks=parts.astype(np.int64))


def split_or_join(inquiry: Inquiry) -> Steps:
    """Search each best array of this size for a split. While none splits, join two smaller ones."""
    target = inquiry.target
    if target.runs > MAX_RUNS:
        return
    allowance = yield 0
    whole, seen = inquiry.related(target), set[object]()
    pairs = list(islice(_block_sizes(target, inquiry.related), _PAIRS_TRIED))
    for work in growing(0.1, 1.5):
        whole.advance_for(allowance)
        if whole.emptiness:
            inquiry.rule_out(whole.emptiness)
            return
        inquiry.raise_floor(whole.floor.gwlp, *whole.floor.evidence)
        if whole.best and whole.best.gwlp not in seen:
            seen.add(whole.best.gwlp)
            _split(inquiry, whole.best, allowance)
        has_split = whole.best and inquiry.best and inquiry.best.gwlp <= whole.best.gwlp
        pairs_now = [] if has_split else pairs
        for one, two in pairs_now:
            for own in dict.fromkeys([one, two]):
                own.advance_for(Allowance(allowance.work / 4))
            if one.best and two.best:
                if (one.best.gwlp, two.best.gwlp) not in seen:
                    seen.add((one.best.gwlp, two.best.gwlp))
                    _join(inquiry, one.best, two.best, allowance)
                break
        if inquiry.ranked or all(own.is_exhausted for own in [whole, *chain(*pairs_now[:1])]):
            return
        allowance.spent = max(allowance.spent, allowance.work)
        allowance = yield work


def _split(inquiry: Inquiry, design: Candidate, allowance: Allowance) -> None:
    # Put off, since numba takes long to load.
    from catalog.enumeration.hilbert.decomposition import split_array

    allowance.spent += _SPLIT_SECONDS
    strength = inquiry.target.strength
    with suppress(OutOfReach):
        parts = split_array(design.array, strength, _SPLIT_STEPS, allowance.deadline).parts
        if parts.any():
            inquiry.keep(_in_blocks(design, parts, inquiry.target))


def _join(inquiry: Inquiry, one: Candidate, two: Candidate, allowance: Allowance) -> None:
    # Put off, since numba takes long to load.
    from catalog.search.placement.search import Placer

    placer, climb = Placer(one.array, two.array.runs), Allowance(_JOIN_SECONDS, allowance.deadline)
    placer.climb(two.array, climb, inquiry.means.seed)
    allowance.spent += climb.spent
    union = Candidate(one.array.union(placer.added), placer.gwlp(), (Joined(),))
    inquiry.keep(
        _in_blocks(union, np.repeat([0, 1], [one.array.runs, two.array.runs]), inquiry.target)
    )
