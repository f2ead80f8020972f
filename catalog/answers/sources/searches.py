"""The sources that run the searches of `catalog.search`, for slices too large to enumerate.

Each runs its search in ever longer steps, and offers the arrays that it finds.
"""

from fractions import Fraction

from catalog.answers.candidate import Candidate
from catalog.answers.evidence import BesideFactorials, Searched
from catalog.answers.inquiry import Inquiry
from catalog.arrays.array import Array
from catalog.bounds.sizes import rao_bound
from catalog.enumeration.packed import is_enumerable
from catalog.enumeration.reach import is_too_large_for_a_bound
from catalog.runtime.work import Steps, growing
from catalog.search import MAX_SEARCH_RUNS, methods
from catalog.search.cosets.unions import can_be_annealed
from catalog.search.quaternary import QuaternarySearch, is_quaternary
from catalog.search.regular.fractions import dimension_of, fraction, greedy_columns, has_subspaces


def regular_fractions(inquiry: Inquiry) -> Steps:
    levels, seed = inquiry.target.levels, inquiry.means.seed
    if not (dimension := dimension_of(inquiry.target)):
        return
    origin = Searched(methods.REGULAR_FRACTIONS, seed)
    yield 0
    inquiry.offer(
        fraction(levels[0], dimension, greedy_columns(levels[0], dimension, len(levels))), origin
    )
    search = None
    for work in growing(0.01, 1.25):
        allowance = yield work
        if inquiry.is_best_known:
            return
        # Put off, since numba takes long to load.
        from catalog.search.regular.search import RegularSearch

        search = search or RegularSearch(levels[0], dimension, len(levels), seed)
        if (columns := search.run(allowance)) is not None:
            inquiry.offer(fraction(levels[0], dimension, columns), origin)


def fractions_beside_subspaces(inquiry: Inquiry) -> Steps:
    target, seed, search = inquiry.target, inquiry.means.seed, None
    if not has_subspaces(target):
        return
    for work in growing(0.01, 1.15):
        allowance = yield work
        if inquiry.is_best_known:
            return
        # Put off, since numba takes long to load.
        from catalog.search.regular.beside_subspaces import SubspaceSearch

        search = search or SubspaceSearch(target, seed)
        if array := search.run(allowance):
            inquiry.offer(array, Searched(methods.REGULAR_FRACTIONS, seed))


def quaternary_codes(inquiry: Inquiry) -> Steps:
    target, seed = inquiry.target, inquiry.means.seed
    if not is_quaternary(target):
        return
    search = QuaternarySearch(target.runs, len(target.levels), seed)
    for work in growing(0.03, 1.25):
        allowance = yield work
        if inquiry.is_best_known:
            return
        if array := search.run(allowance):
            inquiry.offer(array, Searched(methods.QUATERNARY_CODES, seed))


def unions_of_cosets(inquiry: Inquiry) -> Steps:
    target, seed, search = inquiry.target, inquiry.means.seed, None
    if not can_be_annealed(target):
        return
    for work in growing(0.02, 1.02):
        allowance = yield work
        if inquiry.is_best_known:
            return
        # Put off, since numba takes long to load.
        from catalog.search.cosets.search import CosetSearch

        search = search or CosetSearch(target, seed)
        if union := search.run(allowance, inquiry.aim.strength):
            inquiry.offer(union.array(), Searched(methods.COSETS, seed))


def partial_lifting(inquiry: Inquiry) -> Steps:
    seed = inquiry.means.seed
    for work in growing(0.05, 2.5) if is_enumerable(inquiry.target) else ():
        allowance = yield work
        if inquiry.is_best_known:
            return
        if is_too_large_for_a_bound(inquiry.aim):
            continue
        # Put off, since numba takes long to load.
        from catalog.search.beam import beam_search

        rival = inquiry.best.gwlp if inquiry.best else None
        if array := beam_search(inquiry.aim, allowance, seed, rival):
            inquiry.offer(array, Searched(methods.PARTIAL_LIFTING, seed))


def beside_factorials(inquiry: Inquiry) -> Steps:
    """Build an array of a size too large to search, from replicates of the full factorial and a
    small orthogonal array.
    """
    target, cells = inquiry.target, inquiry.target.family.cells
    if target.runs <= MAX_SEARCH_RUNS or not target.runs % cells:
        return
    sizes = range(target.runs % cells, MAX_SEARCH_RUNS + 1, cells)
    smallest = [runs for runs in sizes if runs >= rao_bound(*target.family)][:2]
    allowance = yield 0
    smaller = [inquiry.related(target._replace(runs=runs)) for runs in smallest]
    for work in growing(0.05, 1.5):
        for small in smaller:
            small.advance_for(allowance)
            if small.best:
                inquiry.keep(_diluted(small.best, (target.runs - small.target.runs) // cells))
        if all(small.is_exhausted for small in smaller):
            return
        allowance = yield work


def _diluted(small: Candidate, replicates: int) -> Candidate:
    """The union of a small array and replicates of the full factorial.

    The factorial's counting function is constant, so the union has the small array's GWLP times the
    square of its share of the runs.
    """
    array = Array.full_factorial(small.array.levels, replicates).union(small.array)
    scale = Fraction(small.array.runs, array.runs) ** 2
    pattern = tuple(value * scale for value in small.gwlp)
    return Candidate(array, pattern, (BesideFactorials(replicates),))
