"""Bounded lifting on the spot: all designs that are as good as the best one found."""

from catalog.answers.evidence import InPrefix
from catalog.answers.inquiry import Inquiry
from catalog.answers.sources.enumeration import ranked_candidates
from catalog.enumeration.packed import is_enumerable
from catalog.enumeration.prefixes import Prefix
from catalog.errors import CatalogError, OutOfReach
from catalog.work import Steps, growing


def rank(inquiry: Inquiry) -> Steps:
    target, wider = inquiry.target, None
    for work in growing(0.07, 3) if is_enumerable(target) else ():
        allowance = yield work
        if not inquiry.best:
            continue
        from catalog.enumeration.on_the_spot import enumerate_prefix

        prefix = wider or Prefix.reaching(target.levels, target.runs, inquiry.best.gwlp)
        while not inquiry.is_settled:
            try:
                cells = enumerate_prefix(prefix, allowance)
            except OutOfReach:
                break
            if not len(cells):
                raise CatalogError(f"{prefix} lacks an array that was found")
            first = ranked_candidates(
                prefix.slice, cells, list(range(min(inquiry.top, len(cells))))
            )
            for at, design in enumerate(first):
                place = (prefix.slice.strength, at + 1, len(cells), design.gwlp == first[0].gwlp)
                first[at] = design._replace(evidence=(InPrefix(*place, False, *prefix[1:]),))
            wider = prefix.widened(target.strength)
            inquiry.raise_floor(first[0].gwlp)
            inquiry.rank(first, are_all=wider is None)
            prefix = wider or prefix
