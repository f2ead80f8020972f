"""The sources that use bounded lifting: an enumeration of only those designs whose GWLP is within a
bound, here that of the best array found. These designs are a *prefix* of their slice.
"""

from contextlib import suppress
from fractions import Fraction

from catalog.answers.evidence import EmptyPrefix, InPrefix, LeastInPrefix, Recorded
from catalog.answers.inquiry import Inquiry
from catalog.answers.sources.enumeration import ranked_candidates
from catalog.answers.sources.records import BY_ENUMERATION
from catalog.arrays.types import Ints
from catalog.enumeration.packed import is_enumerable
from catalog.enumeration.prefixes.small import MAX_SMALL_RUNS, least_gwlp
from catalog.enumeration.prefixes.stages import Prefix
from catalog.enumeration.reach import is_too_large_for_a_bound
from catalog.runtime.contradictions import FaultyEnumeration
from catalog.runtime.errors import OutOfReach
from catalog.runtime.work import Steps, growing

_BEFORE_OTHER_STEPS = 1e-4


def prove_small_record(inquiry: Inquiry) -> Steps:
    """Prove a small record best by repeating the short enumeration that found it.

    This needs no numba kernel, so a small request does not wait for compiling.
    """
    (levels, _, runs), best = inquiry.target, inquiry.best
    if runs > MAX_SMALL_RUNS or inquiry.top > 1 or not best:
        return
    if isinstance(best.evidence[0], Recorded) and best.evidence[0].method == BY_ENUMERATION:
        yield _BEFORE_OTHER_STEPS
        with suppress(OutOfReach):
            least = least_gwlp(Prefix.reaching(levels, runs, best.gwlp))
            if least is None:
                raise FaultyEnumeration(inquiry.target)
            inquiry.raise_floor(least, LeastInPrefix(least))


def rank(inquiry: Inquiry) -> Steps:
    """Enumerate ever wider prefixes. An empty one raises the floor, and any other ranks its
    designs.
    """
    target, wider = inquiry.target, None
    for work in growing(0.07, 3) if is_enumerable(target) else ():
        allowance = yield work
        while inquiry.best and not (inquiry.is_settled or is_too_large_for_a_bound(inquiry.aim)):
            # Put off, since numba takes long to load.
            from catalog.enumeration.on_the_spot import enumerate_prefix

            own = Prefix.reaching(target.levels, target.runs, inquiry.best.gwlp)
            prefix = wider or own.ladder(inquiry.floor.gwlp)[0]
            try:
                cells = enumerate_prefix(prefix, allowance)
            except OutOfReach:
                break
            if len(cells):
                wider = prefix.widened(target.strength)
                _rank(inquiry, prefix, cells, are_all=wider is None)
            elif prefix.holds(inquiry.best.gwlp):
                raise FaultyEnumeration(prefix)
            else:
                _raise_floor(inquiry, prefix)


def _rank(inquiry: Inquiry, prefix: Prefix, cells: Ints, are_all: bool) -> None:
    first = ranked_candidates(prefix.slice, cells, list(range(min(inquiry.top, len(cells)))))
    for at, design in enumerate(first):
        place = (prefix.slice.strength, at + 1, len(cells), design.gwlp == first[0].gwlp)
        first[at] = design._replace(evidence=(InPrefix(*place, False, *prefix[1:]),))
    inquiry.raise_floor(first[0].gwlp)
    inquiry.rank(first, are_all)


def _raise_floor(inquiry: Inquiry, empty: Prefix) -> None:
    least = empty.limits[-1] + empty.lattice[1]
    zeros = (Fraction(0),) * (len(empty.slice.levels) - empty.order)
    inquiry.raise_floor((*empty.limits[:-1], least, *zeros), EmptyPrefix(empty.order, least))
