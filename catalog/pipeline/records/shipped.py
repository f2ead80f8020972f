"""Putting the records that come with the program into a catalog."""

from dataclasses import replace

from catalog.answers.sources.records import BY_ENUMERATION
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import gwlp
from catalog.pipeline.plans import BestEntry, Plan
from catalog.pipeline.records.rows import checked
from catalog.pipeline.workers.scheduler import Scheduler, together
from catalog.store.reader import Catalog
from catalog.store.record_text import Record, shipped
from catalog.store.rows import stored_levels
from catalog.store.writer import Writer

_RECORDS_A_TASK = 40


def lacking_records(catalog: Catalog) -> list[Record]:
    """Those that beat the record held, or for whose levels and runs there is none."""
    held = {(row.levels, row.runs): row for row in catalog.records()}

    def is_lacking(record: Record) -> bool:
        row = held.get((record.levels, record.runs))
        return row is None or (row.cosets != record.cosets and gwlp(record.array()) < row.pattern())

    return list(filter(is_lacking, shipped()))


def with_easy_proofs(plan: Plan) -> Plan:
    """The plan, with a prefix for each record that a short enumeration gave."""
    easy = (record for record in shipped() if record.method == BY_ENUMERATION)
    slices = (Slice(stored_levels(record.levels), 2, record.runs) for record in easy)
    return replace(plan, best=[*(BestEntry(own, 1, search_work=0) for own in slices), *plan.best])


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
