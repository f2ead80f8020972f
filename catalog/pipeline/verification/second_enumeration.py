"""`verify --deep`: enumerating a catalog's slices and prefixes again, and comparing."""

import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from catalog.arrays.levels import Family, Slice
from catalog.pipeline.build import build
from catalog.pipeline.plans import BestEntry, FamilyEntry, Plan
from catalog.pipeline.progress import Progress
from catalog.pipeline.verification.designs import CHUNK
from catalog.store.reader import Catalog, read_catalog
from catalog.store.rows import PrefixRow, SliceRow


def deep_faults(
    catalog: Catalog,
    rows: Sequence[SliceRow],
    prefixes: Sequence[PrefixRow],
    progress: Progress,
    jobs: int | None,
) -> Iterator[str]:
    """Build the slices and prefixes again in a scratch catalog, and name each difference.

    A slice that was made by unions is lifted, and one that was lifted is made by unions if 4ti2
    can find its basis. So the second result does not share the first one's method.
    """
    entries: dict[str, list[FamilyEntry]] = defaultdict(list)
    for row in rows:
        method = "lifting" if row.method == "hilbert" else "auto"
        keep_best = None if row.is_whole else row.n_stored
        entries[method].append(FamilyEntry(row.slice.family, (row.runs,), method, keep_best))
    # A complete basis may reach past every slice; only 4ti2 can confirm that part.
    solved = [row.family for row in catalog.families() if row.solver_version]
    entries["auto"] += [FamilyEntry(family, ()) for family in solved]
    limit = max([Plan.max_designs, *(row.n_designs for row in rows)])
    with tempfile.TemporaryDirectory(prefix="oacat-verify-") as folder:
        for method, group in entries.items():
            path = Path(folder) / f"{method}.db"
            build(Plan(group, max_designs=limit), path, progress, jobs)
            with read_catalog(path) as again:
                for target in (target for entry in group for target in entry.slices()):
                    yield from _disagreements(catalog, again, target)
                for family in {entry.family for entry in group}:
                    yield from _basis_disagreements(catalog, again, family)
        if prefixes:
            best = [BestEntry(row.prefix.slice, row.n_stored, start=row.prefix) for row in prefixes]
            path = Path(folder) / "prefixes.db"
            # Its stages may be far larger than the prefix itself, and they were once within reach.
            build(Plan(best=best, max_designs=sys.maxsize), path, progress, jobs)
            with read_catalog(path) as again:
                for prefix in prefixes:
                    yield from _prefix_disagreements(catalog, again, prefix)


def _prefix_disagreements(catalog: Catalog, again: Catalog, old: PrefixRow) -> Iterator[str]:
    """How a prefix's counts and designs differ between the two catalogs."""
    target = old.prefix.slice
    new = again.prefix(target.levels, target.runs)
    if new is None or new._replace(program_version=old.program_version) != old:
        yield f"{old.prefix}: enumerated again, it has other designs or counts"
    yield from _design_disagreements(catalog, again, target, old.n_stored)


def _disagreements(catalog: Catalog, again: Catalog, target: Slice) -> Iterator[str]:
    """How a slice's counts, distribution and designs differ between the two catalogs."""
    old, new = catalog.slice(target), again.slice(target)
    assert old is not None and new is not None
    if (old.n_designs, old.n_arrays) != (new.n_designs, new.n_arrays):
        yield f"{target}: enumerated again, it has {new.n_designs} designs, {new.n_arrays} arrays"
    elif catalog.distribution(target) != again.distribution(target):
        yield f"{target}: enumerated again, it has another distribution"
    yield from _design_disagreements(catalog, again, target, min(old.n_stored, new.n_stored))


def _design_disagreements(
    catalog: Catalog, again: Catalog, target: Slice, count: int
) -> Iterator[str]:
    """The first of the best `count` designs that differs between the two catalogs, if one does."""
    for start in range(0, count, CHUNK):
        ranks = (target.levels, target.runs, start, min(start + CHUNK, count))
        for found, right in zip_longest(catalog.designs(*ranks), again.designs(*ranks)):
            if right and found != right:
                yield f"{right.label}: enumerated again, this design differs"
                return


def _basis_disagreements(catalog: Catalog, again: Catalog, family: Family) -> Iterator[str]:
    """A fault if both catalogs have the family's complete Hilbert basis, and the two differ."""
    old, new = catalog.family(family), again.family(family)
    if old and new and old.basis_complete and new.basis_complete:
        found, right = ({row.cells for row in source.basis(family)} for source in (catalog, again))
        if found != right:
            yield f"{family}: computed again, its basis differs"
