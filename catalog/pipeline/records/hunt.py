"""The hunt for records: rounds of attempts over a plan's grid, each followed by the closure."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from catalog.answers import sources
from catalog.answers.effort import Effort
from catalog.answers.inquiry import Inquiry, Means
from catalog.answers.sources.records import BY_ENUMERATION, BY_LONG_ENUMERATION
from catalog.arrays.levels import Slice, format_levels
from catalog.arrays.types import Levels
from catalog.pipeline.locking import locked, waiting_notice
from catalog.pipeline.plans import Plan
from catalog.pipeline.progress import Progress
from catalog.pipeline.records.attempt import Attempt, run_attempt
from catalog.pipeline.records.closure import Closure, Known
from catalog.pipeline.records.effort import (
    full_work,
    shipped_effort,
    store_shipped_effort,
    work_for,
)
from catalog.pipeline.records.grid import GridEntry
from catalog.pipeline.records.rows import checked
from catalog.pipeline.records.shipped import lacking_records, store_records
from catalog.pipeline.workers.executors import check_jobs
from catalog.pipeline.workers.scheduler import Scheduler, run_scheduled, together
from catalog.runtime.errors import BadInput
from catalog.search.steps.derivations import Case, derivations, without_a_factor
from catalog.store.files import checked_for_writing
from catalog.store.record_text import Record
from catalog.store.rows import HuntRow, RecordRow, stored_levels
from catalog.store.writer import Writer, write_catalog

MAX_ROUNDS = 16
_DEFAULT_ROUNDS = 3
# What is left of the work at a size that is not the smallest with an array.
_LATER_SIZE = 0.5
# A round's seed is its number plus this, so that the hunt does not repeat what users try first.
_SEEDS = 100
# No short enumeration proved anything above this size on the standard grid.
_MAX_PROOF_RUNS = 100
_PROOF_ROUNDS = (1, 3, 7)
# The work of those tries. `best` and each build repeat an enumeration that ended within it.
_SHORT_PROOF, _LONG_PROOF = 0.3, 2.5


class Hunted(NamedTuple):
    attempts: int
    improved: int
    rounds: int


def hunt(
    plan: Plan,
    rounds: int | None,
    path: Path,
    progress: Progress,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Hunted:
    """Take every open case of the grid through the rounds that it has not had yet."""
    check_jobs(jobs)
    if not plan.grid:
        raise BadInput("the plan names no grid of records: it needs a [[grid]] table")
    check_rounds(rounds)
    path = checked_for_writing(path)

    async def run(scheduler: Scheduler) -> Hunted:
        async with write_catalog(path, waiting_notice(path, progress, scheduler)) as writer:
            await store_records(lacking_records(writer), writer, scheduler)
            store_shipped_effort(writer)
            grid = _Hunt(plan.grid, writer, scheduler)
            last = rounds or grid.round_after_shipped()
            # Steps are the cheapest gains, and a hunt that was stopped may have left some untaken.
            await grid.close(into=grid.cases)
            for number in range(1, last + 1):
                await grid.run_round(number)
        return Hunted(grid.attempts, grid.improved, last)

    with locked(path, "What was found is kept, and the same command resumes"):
        return run_scheduled(run, progress, jobs, scheduler)


def check_rounds(rounds: int | None) -> None:
    if rounds is not None and not 1 <= rounds <= MAX_ROUNDS:
        raise BadInput(f"the number of rounds must be from 1 to {MAX_ROUNDS}")


def _case(row: RecordRow | HuntRow) -> Case:
    return Case(stored_levels(row.levels), row.runs)


class _Hunt:
    def __init__(self, grid: list[GridEntry], writer: Writer, scheduler: Scheduler) -> None:
        self.writer, self.scheduler = writer, scheduler
        self.attempts = self.improved = 0
        self._entries: dict[Levels, list[GridEntry]] = defaultdict(list)
        self.cases: set[Case] = set()
        for entry in grid:
            for levels in entry.all_levels():
                if sizes := entry.sizes_of(levels):
                    self._entries[levels].append(entry)
                    self.cases.update(Case(levels, runs) for runs in sizes)
        # The records of this program by levels and runs. Nothing is made from a user's array,
        # which could then pass for this program's own.
        self._own: dict[Levels, dict[int, Record]] = defaultdict(dict)
        for row in writer.records():
            if row.origin is None:
                self._own[stored_levels(row.levels)][row.runs] = row.record
        self._changed: set[Case] = set()

    def round_after_shipped(self) -> int:
        had = [row.rounds for row in shipped_effort() if _case(row) in self.cases]
        return min(max(had) + 1, MAX_ROUNDS) if had else _DEFAULT_ROUNDS

    async def run_round(self, number: int) -> None:
        """Attempt every open case once, and close the table.

        Odd rounds go up through the numbers of factors and even ones down, so that a good array can
        pass from neighbour to neighbour.
        """
        for factors in sorted({len(levels) for levels in self._entries}, reverse=number % 2 == 0):
            self.scheduler.status = lambda factors=factors: (  # type: ignore[misc]
                f"round {number}, {factors} factors: {self.attempts:,} attempts, "
                f"{self.improved:,} new records"
            )
            await together(
                self._sizes(levels, number) for levels in self._entries if len(levels) == factors
            )
        if self._changed:
            await self.close(into=self._changed)

    async def close(self, into: set[Case]) -> None:
        """Take every step into these cases or from a changed record, and all that follow."""
        rows = {_case(row): row for row in self.writer.records()}
        tried = {_case(row): row.settled for row in self.writer.hunts()}
        wanted = [
            case
            for case in rows.keys() | tried.keys()
            if not tried.get(case) and not (case in rows and _is_proven(rows[case]))
        ]
        closure = Closure({c: Known(row.record, row.pattern()) for c, row in rows.items()}, wanted)
        closure.list_steps_into(into)
        closure.list_steps_from(self._changed)
        while closure.work_list:
            self.scheduler.status = lambda: (
                f"closure: {len(closure.work_list):,} steps listed, {self.improved:,} new records"
            )
            better = await closure.advance(self.scheduler)
            await store_records(better, self.writer, self.scheduler)
            for record in better:
                self._own[stored_levels(record.levels)][record.runs] = record
            self.improved += len(better)
        self._changed = set()

    async def _sizes(self, levels: Levels, number: int) -> None:
        """Attempt the run sizes of these levels.

        Sizes that an entry names go together. The others go in turn, since each is wanted only
        while too few smaller ones have an array.
        """
        entries = {entry: entry.sizes_of(levels) for entry in self._entries[levels]}
        found, named = 0, []
        for runs in sorted({runs for sizes in entries.values() for runs in sizes}):
            wanting = [entry for entry, sizes in entries.items() if runs in sizes]
            weights = [
                entry.weight * (_LATER_SIZE if found and not entry.runs else 1)
                for entry in wanting
                if entry.runs or found < entry.sizes
            ]
            case = Case(levels, runs)
            if weights and all(entry.runs for entry in wanting):
                named.append((case, max(weights)))
            elif weights:
                await self._attempt(case, number, max(weights))
                if self.writer.record(levels, runs) is not None:
                    found += 1
        await together(self._attempt(case, number, weight) for case, weight in named)

    async def _attempt(self, case: Case, number: int, weight: float) -> None:
        levels, runs = case
        self._take_design(case)
        done = self.writer.hunt(*case) or HuntRow(format_levels(levels), runs, 0, False)
        if done.rounds >= number or self._is_settled(case):
            return
        async with self.scheduler.turn((runs,)) as executor:
            attempt = self._planned(case, number, weight, done.won)
            better, is_settled, work = await executor.run(run_attempt, attempt)
        has_won = bool(better and (not attempt.held or better.row.gwlp != attempt.held.gwlp))
        won = number if has_won else done.won
        with self.writer.database.atomic():
            if better:
                self.writer.put_record(*better)
            self.writer.put_hunt(
                done._replace(rounds=number, settled=is_settled, work=done.work + work, won=won)
            )
        self.attempts += 1
        if better:
            self._note(case, better.row.record, has_won)

    def _planned(self, case: Case, number: int, weight: float, won: int) -> Attempt:
        held = self.writer.record(*case)
        parts = [part for part in without_a_factor(case) if len(part.levels) > 2]
        proof_work = self._proof_work(case, parts) if number in _PROOF_ROUNDS else 0
        work = weight * work_for(case, number, held, won)
        # A race ends by itself where it cannot win. It also wins where the gap is 0, on a later Aj.
        race_work = weight * full_work(case, number) if held else 0
        # Arrays get harder to find with each factor. So past a case that has none, only the
        # cheap steps are taken.
        if not held and any(self.writer.hunt(*p) and not self.writer.record(*p) for p in parts):
            work, proof_work = 0, 0
        steps = derivations(case, lambda levels: self._own.get(levels, ()))
        # An exact step gives the same array every time, and the closure takes those into a record.
        wanted = (step for step in steps if step.least_work or not held)
        near = sorted({source for step in wanted for source in step.sources})
        records = [self._own[levels][runs] for levels, runs in near]
        target = Slice(case.levels, 2, case.runs)
        return Attempt(target, _SEEDS + number, work, held, records, race_work, proof_work)

    def _proof_work(self, case: Case, parts: list[Case]) -> float:
        """The work for trying to prove a case's record best, or to prove that it has no array.

        Every small record gets a short try. Proofs get harder with each factor, so a long try is
        kept for a case that has no open `parts`, which are the cases with one factor less.
        """
        if case.runs > _MAX_PROOF_RUNS:
            return 0
        if self.writer.record(*case):
            recorded = (part for part in parts if self.writer.record(*part))
            return _LONG_PROOF if all(map(self._is_settled, recorded)) else _SHORT_PROOF
        return _LONG_PROOF if all(map(self._is_settled, parts)) else 0

    def _note(self, case: Case, record: Record, is_better: bool) -> None:
        """Make a new record a start for later steps."""
        self._own[case.levels][case.runs] = record
        self._changed.add(case)
        self.improved += 1 if is_better else 0

    def _take_design(self, case: Case) -> None:
        """Make the catalog's best design the record if it beats it, so that an export has it too."""
        for best in self.writer.designs(*case, 0, 1):
            held = self.writer.record(*case)
            if held and best.pattern() < held.pattern():
                (result,) = checked([Record.of(best.array(), BY_LONG_ENUMERATION, 0)])
                with self.writer.database.atomic():
                    self.writer.put_record(*result)
                self._note(case, result.row.record, is_better=True)

    def _is_settled(self, case: Case) -> bool:
        """Whether the case's best array is known, or it is known to have none."""
        done, held = self.writer.hunt(*case), self.writer.record(*case)
        if (done and done.settled) or (held and _is_proven(held)):
            return True
        if held:
            return any(row.gwlp == held.gwlp for row in self.writer.designs(*case, 0, 1))
        means = Means(self.writer, Effort(0))
        return Inquiry(Slice(case.levels, 2, case.runs), means, sources.PROOFS_AT_HAND).is_settled


def _is_proven(row: RecordRow) -> bool:
    is_enumerated = row.origin is None and row.method in (BY_ENUMERATION, BY_LONG_ENUMERATION)
    return row.next_bound is None or is_enumerated
