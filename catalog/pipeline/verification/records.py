"""Checking the stored records, by working each one's row out again from its array."""

from collections.abc import Iterator

from catalog.pipeline.progress import Progress
from catalog.pipeline.records.rows import checked
from catalog.pipeline.verification.designs import UNREADABLE, differences
from catalog.store.reader import Catalog
from catalog.store.rows import RecordRow, stored_levels


def record_faults(catalog: Catalog, progress: Progress) -> Iterator[str]:
    rows = catalog.records()
    for number, row in enumerate(rows, 1):
        progress.status(f"checking record {number:,} of {len(rows):,}")
        try:
            yield from _faults(catalog, row)
        except UNREADABLE as error:
            yield f"the record of {row.record} cannot be read: {error}"


def _faults(catalog: Catalog, row: RecordRow) -> Iterator[str]:
    name, ((expected, rows),) = f"the record of {row.record}", checked([row.record])
    # Another version may prove more than the one that stored it.
    if row.gwlp == expected.gwlp and row.floor() < expected.floor():
        expected = expected._replace(
            proven_orders=row.proven_orders, next_bound=row.next_bound, gap=row.gap
        )
    yield from differences(name, row, expected)
    if catalog.record_rows(row) != rows:
        yield f"{name}: its rows are not those of its cosets"
    for best in catalog.designs(stored_levels(row.levels), row.runs, 0, 1):
        if not expected.floor() <= best.pattern() <= expected.pattern():
            yield f"{name}: it or its bound contradicts {best.label}"
