"""Checking the stored records, each of which is the best array known for its levels and runs.

A record's row is computed again from its array. Its *floor*, the lower bound on the GWLP that is
stored with it, is checked against its certificate from Delsarte's linear programs. The *premises*
of those programs are facts taken from the catalog's complete enumerations.
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial

from catalog.bounds.certificates import Constraints, Premise, proven_totals
from catalog.pipeline.progress import Progress
from catalog.pipeline.records.rows import checked_record
from catalog.pipeline.verification.designs import UNREADABLE, differences
from catalog.runtime.errors import CatalogError
from catalog.store.proofs import stored_premises, stored_steps
from catalog.store.reader import Catalog
from catalog.store.rows import RecordRow, stored_levels


def record_faults(catalog: Catalog, progress: Progress) -> Iterator[str]:
    """A sentence for each thing that is wrong with a record."""
    rows = catalog.records()
    premises_at = cache(partial(stored_premises, catalog))
    for number, row in enumerate(rows, 1):
        progress.status(f"checking record {number:,} of {len(rows):,}")
        try:
            yield from _faults(catalog, row, premises_at(row.runs))
        except (*UNREADABLE, CatalogError) as error:
            yield f"the record of {row.record} cannot be read: {error}"


def _faults(catalog: Catalog, row: RecordRow, premises: Sequence[Premise]) -> Iterator[str]:
    """Check a record's certificate, and then its row against its array and that certificate."""
    name, levels = f"the record of {row.record}", stored_levels(row.levels)
    if row.certificate is None:
        # A catalog of format 2 kept no certificates, so the programs are solved again. They may
        # prove more than they did when it was built.
        expected, rows = checked_record(row.record, premises)
        expected = expected._replace(certificate=None)
        if row.gwlp == expected.gwlp and row.floor() < expected.floor():
            expected = expected._replace(
                proven_orders=row.proven_orders, next_bound=row.next_bound, gap=row.gap
            )
    else:
        steps = stored_steps(row)
        try:
            proven_totals(Constraints(levels, row.runs, premises), steps)
        except ValueError as error:
            yield f"{name}: its certificate fails, since {error}"
            return
        expected, rows = checked_record(row.record, steps=steps)
    yield from differences(name, row, expected)
    if catalog.record_rows(row) != rows:
        yield f"{name}: its rows are not those of its cosets"
    # If the best design of this size is catalogued, it must lie between the floor and the record.
    for best in catalog.designs(levels, row.runs, 0, 1):
        if not expected.floor() <= best.pattern() <= expected.pattern():
            yield f"{name}: it or its bound contradicts {best.label}"
