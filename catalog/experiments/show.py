"""Finding catalogued designs and slices, or saying why they are not there."""

from catalog.answers import sources
from catalog.answers.effort import Effort
from catalog.answers.findings import plain_finding
from catalog.answers.floor import Floor
from catalog.answers.inquiry import Inquiry, Means
from catalog.answers.sources.stored import best_row, candidate, ranking_slice
from catalog.arrays.levels import Family, Label, Slice
from catalog.experiments.options import check_runs
from catalog.reports.claims import sentences
from catalog.reports.design import Design, design_of
from catalog.reports.phrases import build_command, counted
from catalog.runtime.arguments import public
from catalog.runtime.errors import CatalogError
from catalog.store.files import PathLike, catalog_path
from catalog.store.reader import Catalog, read_catalog
from catalog.store.rows import DesignRow, SliceRow


@public
def show(label: str, *, db: PathLike | None = None) -> Design:
    """The catalogued design with this label."""
    parsed = Label.parse(label)
    with read_catalog(catalog_path(db)) as catalog:
        return described(catalog, find_design(catalog, parsed))


def find_design(catalog: Catalog, label: Label) -> DesignRow:
    """The stored design, or an error that says why there is none."""
    row = catalog.design(label)
    if row is not None:
        return row
    target = Family.parse(label.levels).at(label.runs)
    ranking = ranking_slice(catalog, target)
    prefix = catalog.prefix(label.levels, label.runs)
    if prefix and label.rank > 0 and not (ranking and ranking.strength <= prefix.strength):
        more = f"{build_command(target)} --best {label.rank}"
        why = f"Only the best {prefix.n_stored:,} of its size are stored: {more}"
    elif ranking is None:
        why = ruled_out(catalog, target) or f"Its slice is not built: {build_command(target)}"
    elif 1 <= label.rank <= ranking.n_designs:
        stored = catalog.stored_designs(label.levels, label.runs, ranking.n_designs)
        why = f"Only the best {stored:,} of its {ranking.n_designs:,} designs are stored."
    else:
        why = f"{ranking.slice} has {counted(ranking.n_designs, 'design')}, ranked from 1."
    raise CatalogError(f"{label} is not in the catalog. {why}")


def described(catalog: Catalog, row: DesignRow) -> Design:
    """A stored design, with its rank and all else that the catalog knows of it."""
    levels = Label.parse(row.label).levels
    target = Slice(levels, min(row.strength, 2), row.runs)
    ranking, best = ranking_slice(catalog, target), best_row(catalog, target)
    stored = candidate(row, best, ranking, catalog.prefix(levels, row.runs))
    strength = ranking.strength if ranking and row.strength >= ranking.strength else target.strength
    return design_of(plain_finding(stored, Floor(row.runs, best.pattern()), strength))


def ruled_out(catalog: Catalog, target: Slice) -> str | None:
    """The proof in words that the slice is empty, if one is at hand."""
    proof = Inquiry(target, Means(catalog, Effort(0)), sources.PROOFS_AT_HAND).emptiness
    return sentences([proof]) if proof else None


def find_slice(catalog: Catalog, target: Slice) -> SliceRow:
    """The stored slice, or an error that says why there is none."""
    check_runs(target.runs)
    if row := catalog.slice(target):
        return row
    if proof := ruled_out(catalog, target):
        raise CatalogError(f"there is no array of {target}. {proof}")
    raise CatalogError(f"{target} is not in the catalog; add it with: {build_command(target)}")
