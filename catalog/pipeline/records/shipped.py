"""Putting the records that come with the program into a catalog."""

from catalog.arrays.pattern import gwlp
from catalog.pipeline.records.rows import checked
from catalog.pipeline.workers.scheduler import Scheduler, together
from catalog.store.reader import Catalog
from catalog.store.record_text import Record, shipped
from catalog.store.writer import Writer

_RECORDS_A_TASK = 40


def lacking_records(catalog: Catalog) -> list[Record]:
    """Those that beat the record held, or for whose levels and runs there is none."""
    held = {(row.levels, row.runs): row for row in catalog.records()}

    def is_lacking(record: Record) -> bool:
        row = held.get((record.levels, record.runs))
        return row is None or (row.cosets != record.cosets and gwlp(record.array()) < row.pattern())

    return list(filter(is_lacking, shipped()))


async def store_records(records: list[Record], writer: Writer, scheduler: Scheduler) -> None:
    done = 0

    async def store(some: list[Record]) -> None:
        nonlocal done
        results = await scheduler.run(checked, some)
        with writer.database.atomic():
            for result in results:
                writer.put_record(*result)
        done += len(some)

    scheduler.status = lambda: f"checking records: {done:,} of {len(records):,}"
    starts = range(0, len(records), _RECORDS_A_TASK)
    await together(store(records[start : start + _RECORDS_A_TASK]) for start in starts)
