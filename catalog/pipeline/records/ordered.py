"""The hunt for ordered records: the least beta patterns, with every factor ordered."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from catalog.answers import sources
from catalog.answers.demands import Demands
from catalog.answers.evidence import Evidence, Recorded, Searched
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry, Means
from catalog.answers.sources import for_order
from catalog.answers.sources.for_order.proofs import stored_designs
from catalog.arrays.array import Array
from catalog.arrays.beta import MAX_BETA_RUNS, without_trailing_zeros
from catalog.arrays.types import Ints, Levels
from catalog.pipeline.locking import locked, waiting_notice
from catalog.pipeline.plans import Plan
from catalog.pipeline.progress import Progress
from catalog.pipeline.records.attempt import CountedEffort
from catalog.pipeline.records.grid import GridEntry
from catalog.pipeline.records.hunt import MAX_ROUNDS, Hunted, check_rounds
from catalog.pipeline.records.ordered_rows import lacking_ordered, ordered_row
from catalog.pipeline.workers.executors import check_jobs
from catalog.pipeline.workers.scheduler import Scheduler, run_scheduled, together
from catalog.runtime.errors import BadInput
from catalog.search import methods
from catalog.search.steps.derivations import Case
from catalog.store.files import checked_for_writing
from catalog.store.ordered_text import OrderedRecord
from catalog.store.reader import Catalog, empty_catalog
from catalog.store.record_text import shipped_of
from catalog.store.rows import OrderedRecordRow, stored_levels
from catalog.store.writer import Writer, write_catalog

# By the end of round 1, a case of weight 1 has had this much work. Each later round doubles it.
_FIRST_ROUND = 0.5
# Where the catalog has the whole slice, a proof gets this many times the work of the search.
_WORK_FOR_A_PROOF = 5
# A build repeats a proof as if the search had had this much. Nine in ten shipped proofs end by then.
_WORK_IN_A_BUILD = 0.1


class Attempt(NamedTuple):
    """A case, the work that it is to have had, and what the catalog knows of it."""

    case: Case
    work: float
    held: OrderedRecordRow | None
    wider: list[OrderedRecord]  # the records of the size that have one more factor
    designs: Ints | None  # the whole slice, as cell numbers


def hunt_ordered(
    plan: Plan,
    rounds: int | None,
    path: Path,
    progress: Progress,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Hunted:
    """Give every open case of the plan's ordered grid the work that it lacks after these rounds.

    By default that is the first round which some case has not had.
    """
    check_jobs(jobs)
    check_rounds(rounds)
    if not plan.ordered:
        raise BadInput("the plan names no grid of ordered records: it needs an [[ordered]] table")
    path = checked_for_writing(path)

    async def run(scheduler: Scheduler) -> Hunted:
        async with write_catalog(path, waiting_notice(path, progress, scheduler)) as writer:
            await store_ordered(lacking_ordered(writer), writer, scheduler)
            weights, last = _weights(plan.ordered, writer), rounds or 1
            while not rounds and last < MAX_ROUNDS and not _lacking_work(weights, last, writer):
                last += 1
            wanted, improved = _lacking_work(weights, last, writer), list[bool]()

            async def make(attempt: Attempt) -> None:
                held = attempt.held
                async with scheduler.turn((attempt.case.runs,)) as executor:
                    row = await executor.run(attempted, attempt)
                if row:
                    with writer.database.atomic():
                        writer.put_ordered_record(row)
                improved.append(bool(row and (not held or row.pattern() < held.pattern())))

            scheduler.status = lambda: f"ordered records: {len(improved):,} of {len(wanted):,}"
            await together([make(_attempt_on(case, work, writer)) for case, work in wanted.items()])
        return Hunted(len(improved), sum(improved), last)

    with locked(path, "What was found is kept, and the same command resumes"):
        return run_scheduled(run, progress, jobs, scheduler)


async def store_ordered(records: list[OrderedRecord], writer: Writer, scheduler: Scheduler) -> None:
    """Store shipped records. One is called proven only if its proof can be repeated here."""

    async def checked(record: OrderedRecord) -> OrderedRecordRow:
        if record.may_be_provable:
            goal = ordered_goal(stored_levels(record.levels), record.runs)
            cells, is_complete = stored_designs(writer, goal.target)
            if is_complete:
                return await scheduler.run(_proved_again, record, cells)
        return ordered_row(record)

    scheduler.status = lambda: "checking ordered records"
    rows = await together(map(checked, records))
    with writer.database.atomic():
        for row in rows:
            writer.put_ordered_record(row)


def _proved_again(record: OrderedRecord, designs: Ints) -> OrderedRecordRow:
    """The record's row, after every relabelling of the whole slice has been held against it."""
    array, row = record.array(), ordered_row(record)
    with empty_catalog() as catalog:
        means = Means(catalog, CountedEffort())
        means.enumerated[ordered_goal(array.levels, array.runs).target] = designs
        inquiry = proof_of(array, (), means, _WORK_IN_A_BUILD)
    is_unbeaten = inquiry.candidates[0].beta == without_trailing_zeros(row.pattern())
    return row._replace(proven=1) if is_unbeaten and inquiry.is_best_known else row


def _weights(grid: list[GridEntry], catalog: Catalog) -> dict[Case, float]:
    weights: dict[Case, float] = {}
    for entry in grid:
        for case in _cases(entry, catalog):
            weights[case] = max(entry.weight, weights.get(case, 0))
    return weights


def _cases(entry: GridEntry, catalog: Catalog) -> Iterator[Case]:
    """The entry's cases that can have an ordered record: those with three or more factors, one of
    three or more levels, and a plain record to show that an array exists.
    """
    for levels in entry.all_levels():
        if len(levels) < 3 or max(levels) < 3:
            continue
        known = {own.runs for own in shipped_of(levels)} | {
            own.runs for own in catalog.records_of(levels)
        }
        sizes = [runs for runs in entry.sizes_of(levels) if runs in known and runs <= MAX_BETA_RUNS]
        yield from (Case(levels, runs) for runs in (sizes if entry.runs else sizes[: entry.sizes]))


def _lacking_work(weights: dict[Case, float], rounds: int, catalog: Catalog) -> dict[Case, float]:
    """The open cases that have not had these rounds, with the work that they should have had."""
    wanted = {}
    for case in sorted(weights, key=lambda own: (own.runs, len(own.levels), own.levels)):
        held, work = catalog.ordered_record(*case), _FIRST_ROUND * weights[case] * 2 ** (rounds - 1)
        if not held or (not held.proven and held.work < work):
            wanted[case] = work
    return wanted


def ordered_goal(levels: Levels, runs: int) -> Goal:
    """The goal of an ordered record: strength 2, with every factor ordered."""
    ordered = tuple(f for f, count in enumerate(levels) if count > 2)
    return Goal(levels, Demands(2, ordered=ordered), runs)


def _attempt_on(case: Case, work: float, catalog: Catalog) -> Attempt:
    levels, runs = case
    more = (tuple(sorted((*levels, count))) for count in range(2, max(levels) + 2))
    wider = [row.record for own in more if (row := catalog.ordered_record(own, runs))]
    cells, is_complete = stored_designs(catalog, ordered_goal(*case).target)
    return Attempt(case, work, catalog.ordered_record(*case), wider, cells if is_complete else None)


def attempted(attempt: Attempt) -> OrderedRecordRow | None:
    """Search until the case has had the attempt's work in all, and return its best record.

    Any worker can run this.
    """
    goal, work, held = ordered_goal(*attempt.case), attempt.work, attempt.held
    with empty_catalog() as catalog:
        # The seed tells the rounds apart.
        means = Means(catalog, CountedEffort(), seed=round(1000 * work))
        inquiry = Inquiry(goal, means, sources.ALL)
        if held:
            inquiry.consider(held.record.array().rows, Recorded(held.method, None, None))
        for record in attempt.wider:
            origin = Recorded(methods.columns_of_a_record(record.levels, None), None, None)
            for rows in _less_one_column(record.array(), goal.levels):
                inquiry.consider(rows, origin)
        inquiry.advance(inquiry.spent + work - (held.work if held else 0))
        if inquiry.best and attempt.designs is not None and not inquiry.is_best_known:
            means.enumerated[goal.target] = attempt.designs
            inquiry = proof_of(inquiry.best.array, inquiry.best.evidence, means, work)
    if inquiry.best is None:
        return None
    if not any(inquiry.best.gwlp):
        method = methods.FULL_FACTORIAL
    elif inquiry.is_best_known:
        method = methods.EVERY_RELABELLING
    else:
        origins = (own for own in inquiry.best.evidence if isinstance(own, Searched | Recorded))
        method = next((own.method for own in origins), methods.LEAST_GWLP)
    return ordered_row(OrderedRecord.of(inquiry.best.array, method, work), inquiry.is_best_known)


def _less_one_column(array: Array, levels: Levels) -> Iterator[Ints]:
    for factor in range(array.factors):
        if array.levels[:factor] + array.levels[factor + 1 :] == levels:
            yield np.delete(array.rows, factor, axis=1)


def proof_of(array: Array, origin: Sequence[Evidence], means: Means, work: float) -> Inquiry:
    """Try to prove an array's beta pattern least, by going through every relabelling of every
    design. The inquiry that is returned says whether that succeeded.
    """
    inquiry = Inquiry(ordered_goal(array.levels, array.runs), means, [for_order.PROOF])
    inquiry.consider(array.rows, *origin)
    inquiry.advance(_WORK_FOR_A_PROOF * work)
    return inquiry
