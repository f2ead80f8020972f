"""The sources that look up the catalog's complete slices and prefixes, for ranks and for empty
sizes.
"""

from catalog.answers.candidate import Candidate
from catalog.answers.evidence import EmptySlice, Evidence, InPrefix, Irreducible, Ranked, Union
from catalog.answers.inquiry import Inquiry
from catalog.arrays.levels import Slice, is_part_of
from catalog.runtime.contradictions import DamagedCatalog
from catalog.store.reader import Catalog
from catalog.store.rows import DecompositionRow, DesignRow, PrefixRow, SliceRow


def rule_out(inquiry: Inquiry) -> None:
    catalog, (levels, strength, runs) = inquiry.means.catalog, inquiry.target
    for row in catalog.empty_slices(runs, strength):
        if is_part_of(row.slice.levels, levels):
            inquiry.rule_out(EmptySlice(*row.slice, is_part=row.slice.levels != levels))
            return
    # The design of rank 1 has the highest strength that there is.
    if any(best.strength < strength for best in catalog.designs(levels, runs, 0, 1)):
        inquiry.rule_out(EmptySlice(levels, strength, runs, is_part=False))


def rank(inquiry: Inquiry) -> None:
    catalog, target = inquiry.means.catalog, inquiry.target
    ranking, prefix = ranking_slice(catalog, target), catalog.prefix(target.levels, target.runs)
    if not ranking and not prefix:
        return
    best = best_row(catalog, target)
    rows = catalog.designs(target.levels, target.runs, 0, inquiry.top)
    fitting = [
        candidate(row, best, ranking, prefix) for row in rows if row.strength >= target.strength
    ]
    is_whole = bool(ranking and ranking.is_whole and ranking.strength <= target.strength)
    inquiry.raise_floor(best.pattern())
    inquiry.rank(fitting, are_all=is_whole or len(fitting) < len(rows))


def best_row(catalog: Catalog, target: Slice) -> DesignRow:
    """The stored design of rank 1 for these levels and runs, if a slice or a prefix holds them."""
    for row in catalog.designs(target.levels, target.runs, 0, 1):
        return row
    raise DamagedCatalog(target)


def candidate(
    row: DesignRow, best: DesignRow, ranking: SliceRow | None, prefix: PrefixRow | None = None
) -> Candidate:
    """A stored design, with its rank in the slice if that holds it, and else in the prefix."""
    tied = row.gwlp == best.gwlp
    if ranking and row.rank <= ranking.n_designs:
        place = Ranked(ranking.strength, row.rank, ranking.n_designs, tied, True)
    elif prefix and row.rank <= prefix.n_designs:
        place = InPrefix(
            prefix.strength, row.rank, prefix.n_designs, tied, True, *prefix.prefix[1:]
        )
    else:
        raise DamagedCatalog(row.label)
    return Candidate(row.array(), row.pattern(), (place,), row)


def decomposition_evidence(row: DecompositionRow) -> Evidence:
    sizes = tuple(map(int, row.type.split("+")))
    return Union(row.strength, sizes) if sizes[1:] else Irreducible(row.strength)


def ranking_slice(catalog: Catalog, target: Slice) -> SliceRow | None:
    """The stored slice that ranks the most of the target's designs.

    Ranks do not depend on the strength. So a slice of lower strength ranks them all, and one of
    higher strength ranks the first of them.
    """
    rows = [r for r in catalog.slices_of(target.levels) if r.runs == target.runs and r.n_designs]
    return min(
        rows,
        key=lambda row: (row.strength > target.strength, abs(row.strength - target.strength)),
        default=None,
    )
