"""Putting the records that come with the program into a catalog."""

from collections import defaultdict
from dataclasses import replace

from catalog.answers.sources.records import BY_ENUMERATION
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import gwlp
from catalog.bounds.certificates import Premise
from catalog.pipeline.plans import BestEntry, Plan
from catalog.pipeline.records.rows import checked
from catalog.pipeline.workers.scheduler import Scheduler, together
from catalog.store.proofs import stored_premises
from catalog.store.reader import Catalog
from catalog.store.record_text import Record, shipped
from catalog.store.rows import stored_levels
from catalog.store.writer import Writer

_RECORDS_A_TASK = 40


def lacking_records(catalog: Catalog) -> list[Record]:
    """The records that a build has to check and store.

    Those are the shipped ones that beat the record held, or for whose levels and runs there is
    none, and any that an earlier release stored without a certificate.
    """
    held = {(row.levels, row.runs): row for row in catalog.records()}

    def is_lacking(record: Record) -> bool:
        row = held.get((record.levels, record.runs))
        return row is None or (row.cosets != record.cosets and gwlp(record.array()) < row.pattern())

    lacking = {key: row.record for key, row in held.items() if row.certificate is None}
    lacking |= {(own.levels, own.runs): own for own in filter(is_lacking, shipped())}
    return list(lacking.values())


def with_easy_proofs(plan: Plan) -> Plan:
    """The plan, with a prefix for each record that a short enumeration gave."""
    easy = (record for record in shipped() if record.method == BY_ENUMERATION)
    slices = (Slice(stored_levels(record.levels), 2, record.runs) for record in easy)
    return replace(plan, best=[*(BestEntry(own, 1) for own in slices), *plan.best])


def stale_records(catalog: Catalog, before: dict[int, list[Premise]]) -> list[Record]:
    """The open records whose floors may rise, since their premises are no longer as `before`."""
    now = premises_by_size(catalog)
    return [
        row.record
        for row in catalog.records()
        if row.next_bound is not None and now[row.runs] != before.get(row.runs, now[row.runs])
    ]


def premises_by_size(catalog: Catalog) -> dict[int, list[Premise]]:
    """The premises at each run size that has a record."""
    sizes = {row.runs for row in catalog.records()}
    return {runs: stored_premises(catalog, runs) for runs in sizes}


async def store_records(records: list[Record], writer: Writer, scheduler: Scheduler) -> None:
    """Have the workers work out the row of each record, and store it in place of any other."""
    done = 0

    async def store(some: list[Record], premises: list[Premise]) -> None:
        nonlocal done
        results = await scheduler.run(checked, some, premises)
        with writer.database.atomic():
            for result in results:
                writer.put_record(*result)
        done += len(some)

    scheduler.status = lambda: f"checking records: {done:,} of {len(records):,}"
    by_size = defaultdict(list)
    for record in records:
        by_size[record.runs].append(record)
    premises = {runs: stored_premises(writer, runs) for runs in by_size}
    await together(
        store(own[start : start + _RECORDS_A_TASK], premises[runs])
        for runs, own in by_size.items()
        for start in range(0, len(own), _RECORDS_A_TASK)
    )
