"""Searches, for the slices that are too large to list."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import cycle

from catalog.answers.evidence import BesideFactorials, Searched
from catalog.answers.inquiry import Candidate, Inquiry, Source
from catalog.arrays.array import Array
from catalog.arrays.distances import agreement_patterns
from catalog.bounds.sizes import rao_bound
from catalog.enumeration.packed import is_enumerable
from catalog.search import MAX_PATTERNS, MAX_SEARCH_RUNS
from catalog.work import Steps, growing


def annealing(inquiry: Inquiry) -> Steps:
    levels, _, runs = inquiry.target
    if runs > 1024 or agreement_patterns(levels) > MAX_PATTERNS:
        return
    kinds = cycle([(16, 10_000, 500), (32, 10_000, 500), (8, 4000, 300), (64, 20_000, 1000)])
    for tries, (work, kind) in enumerate(zip(growing(0.05, 1.1), kinds, strict=False)):
        allowance = yield work
        if inquiry.is_best_known:
            return
        from catalog.search.annealing import Schedule, anneal

        move = 15e-9 + 16e-15 * (kind[1] * kind[2]) ** 0.5 * runs * len(levels)
        allowance.spent = work + 2e-8 * runs * runs * len(levels)
        seed = inquiry.means.seed
        if array := anneal(inquiry.aim, Schedule(*kind, int(work / move)), 1000 * seed + tries):
            inquiry.offer(array, Searched("annealing", seed))


def partial_lifting(inquiry: Inquiry) -> Steps:
    seed = inquiry.means.seed
    for work in growing(0.2, 3) if is_enumerable(inquiry.target) else ():
        allowance = yield work
        if inquiry.is_best_known:
            return
        from catalog.search.beam import beam_search

        if array := beam_search(inquiry.aim, allowance, seed):
            inquiry.offer(array, Searched("partial lifting", seed))


def beside_factorials(inquiry: Inquiry, sources: Sequence[Source]) -> Steps:
    """For a size too large to search: replicates of the full factorial, and a small array."""
    target, cells = inquiry.target, inquiry.target.family.cells
    if target.runs <= MAX_SEARCH_RUNS or not target.runs % cells:
        return
    sizes = range(target.runs % cells, MAX_SEARCH_RUNS + 1, cells)
    smallest = [runs for runs in sizes if runs >= rao_bound(*target.family)][:2]
    allowance = yield 0
    smaller = [Inquiry(target._replace(runs=runs), inquiry.means, sources) for runs in smallest]
    for work in growing(0.05, 1.5):
        for small in smaller:
            small.advance_for(allowance)
            if small.best:
                inquiry.keep(_diluted(small.best, (target.runs - small.target.runs) // cells))
        if all(small.is_exhausted for small in smaller):
            return
        allowance = yield work


def _diluted(small: Candidate, replicates: int) -> Candidate:
    """The factorial's counting function is constant, so it only scales the other's GWLP."""
    array = Array.full_factorial(small.array.levels, replicates).union(small.array)
    scale = Fraction(small.array.runs, array.runs) ** 2
    pattern = tuple(value * scale for value in small.gwlp)
    return Candidate(array, pattern, (BesideFactorials(replicates),))
