"""The hunt for records: rounds over a plan's grid, each with twice the work of the last."""

from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from catalog.answers import sources
from catalog.answers.effort import Effort
from catalog.answers.inquiry import Inquiry, Means
from catalog.answers.sources.neighbours import neighbouring_levels
from catalog.answers.sources.records import BY_ENUMERATION
from catalog.arrays.levels import Slice, format_levels, is_part_of
from catalog.arrays.types import Levels
from catalog.bounds.sizes import highest_strength
from catalog.pipeline.locking import locked, waiting_notice
from catalog.pipeline.plans import Plan
from catalog.pipeline.progress import Progress
from catalog.pipeline.records.attempt import Attempt, run_attempt
from catalog.pipeline.records.grid import GridEntry
from catalog.pipeline.records.rows import checked
from catalog.pipeline.records.shipped import lacking_records, store_records
from catalog.pipeline.workers.executors import check_jobs
from catalog.pipeline.workers.scheduler import Scheduler, run_scheduled, together
from catalog.runtime.errors import BadInput
from catalog.store.files import checked_for_writing
from catalog.store.record_text import Record
from catalog.store.rows import HuntRow, RecordRow
from catalog.store.writer import Writer, write_catalog

MAX_ROUNDS = 16
# The work of the first round, at weight 1.
_FIRST_WORK = 0.06
# What is left of a size's work when it is not the smallest, when it has no array yet, and when
# its gap is 0. The last rises to 1 with the gap.
_LATER_SIZE, _NO_ARRAY, _NO_GAP = 0.5, 0.5, 0.3
# Few mixes allow strength 3, and those arrays are both the hardest to find and the most useful.
_MAY_BE_STRONG = 5
# No short enumeration proved anything above this size on the standard grid.
_MAX_PROOF_RUNS = 100
_PROOF_ROUNDS = (1, 3, 7)
_FROM_CATALOG = "enumerating the best designs"


class Hunted(NamedTuple):
    attempts: int
    improved: int


def hunt(
    plan: Plan,
    rounds: int,
    path: Path,
    progress: Progress,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Hunted:
    """Take every open case of the grid through the rounds that it has not had yet."""
    check_jobs(jobs)
    if not plan.grid:
        raise BadInput("the plan names no grid of records: it needs a [[grid]] table")
    if not 1 <= rounds <= MAX_ROUNDS:
        raise BadInput(f"the number of rounds must be from 1 to {MAX_ROUNDS}")
    path = checked_for_writing(path)

    async def run(scheduler: Scheduler) -> Hunted:
        async with write_catalog(path, waiting_notice(path, progress, scheduler)) as writer:
            await store_records(lacking_records(writer), writer, scheduler)
            rounds_over_grid = _Rounds(plan.grid, writer, scheduler)
            for number in range(1, rounds + 1):
                await rounds_over_grid.run(number)
        return Hunted(rounds_over_grid.attempts, rounds_over_grid.improved)

    with locked(path, "What was found is kept, and the same command resumes"):
        return run_scheduled(run, progress, jobs, scheduler)


class _Rounds:
    def __init__(self, grid: list[GridEntry], writer: Writer, scheduler: Scheduler) -> None:
        self.writer, self.scheduler = writer, scheduler
        self.attempts = self.improved = 0
        self._entries: dict[Levels, list[GridEntry]] = defaultdict(list)
        for entry in grid:
            for levels in entry.all_levels():
                if entry.sizes_of(levels):
                    self._entries[levels].append(entry)
        self._counts = sorted({count for levels in self._entries for count in levels})

    async def run(self, number: int) -> None:
        """Odd rounds go up through the numbers of factors and even ones down, so that a good
        array can pass from neighbour to neighbour."""
        for factors in sorted({len(levels) for levels in self._entries}, reverse=number % 2 == 0):
            self.scheduler.status = lambda factors=factors: (  # type: ignore[misc]
                f"round {number}, {factors} factors: {self.attempts:,} attempts, "
                f"{self.improved:,} new records"
            )
            await together(
                self._sizes(levels, number) for levels in self._entries if len(levels) == factors
            )

    async def _sizes(self, levels: Levels, number: int) -> None:
        entries = {entry: entry.sizes_of(levels) for entry in self._entries[levels]}
        found, named = 0, []
        for runs in sorted({runs for sizes in entries.values() for runs in sizes}):
            wanting = [entry for entry, sizes in entries.items() if runs in sizes]
            weights = [
                entry.weight * (_LATER_SIZE if found and not entry.runs else 1)
                for entry in wanting
                if entry.runs or found < entry.sizes
            ]
            target = Slice(levels, 2, runs)
            if weights and all(entry.runs for entry in wanting):
                named.append((target, max(weights)))
            elif weights:
                await self._attempt(target, number, max(weights))
                found += self.writer.record(levels, runs) is not None
        await together(self._attempt(target, number, weight) for target, weight in named)

    async def _attempt(self, target: Slice, number: int, weight: float) -> None:
        levels, _, runs = target
        self._take_design(target)
        done = self.writer.hunt(levels, runs)
        if (done and done.rounds >= number) or self._is_settled(target):
            return
        others = sorted(neighbouring_levels(levels, self._counts))
        parts = [other for other in others if is_part_of(other, levels) and len(other) > 2]
        async with self.scheduler.turn((runs,)) as executor:
            held = self.writer.record(levels, runs)
            near = {other: self.writer.record(other, runs) for other in others}
            # Nothing is made from a user's array, which could then pass for this program's own.
            neighbours = [row.record for row in near.values() if row and row.origin is None]
            # Arrays and proofs get harder with each factor, so only the edge of each is tried.
            is_beyond = any(not near[own] and self.writer.hunt(own, runs) for own in parts)
            tries_proof = (
                number in _PROOF_ROUNDS
                and runs <= _MAX_PROOF_RUNS
                and all(self._is_settled(target._replace(levels=own)) for own in parts)
            )
            work = _FIRST_WORK * 2 ** (number - 1) * weight * _share(held, number)
            if len(set(levels)) > 1 and highest_strength(levels, runs) > 2:
                work *= _MAY_BE_STRONG
            if is_beyond and not held:  # only the cheap steps
                work, tries_proof = 0, False
            attempt = Attempt(target, number, work, held, neighbours, tries_proof)
            better, is_settled = await executor.run(run_attempt, attempt)
        with self.writer.database.atomic():
            if better:
                self.writer.put_record(*better)
            self.writer.put_hunt(HuntRow(format_levels(levels), runs, number, is_settled))
        self.attempts += 1
        self.improved += bool(better and (not held or better.row.gwlp != held.gwlp))

    def _take_design(self, target: Slice) -> None:
        """The catalog's best design becomes the record, for those who have no such catalog."""
        held = self.writer.record(target.levels, target.runs)
        for best in self.writer.designs(target.levels, target.runs, 0, 1):
            if held and best.pattern() < held.pattern():
                (result,) = checked([Record.of(best.array(), _FROM_CATALOG, 0)])
                with self.writer.database.atomic():
                    self.writer.put_record(*result)
                self.improved += 1

    def _is_settled(self, target: Slice) -> bool:
        levels, _, runs = target
        done, held = self.writer.hunt(levels, runs), self.writer.record(levels, runs)
        if (done and done.settled) or (held and held.next_bound is None):
            return True
        if held and held.origin is None and held.method in (BY_ENUMERATION, _FROM_CATALOG):
            return True
        if held:
            return any(row.gwlp == held.gwlp for row in self.writer.designs(levels, runs, 0, 1))
        means = Means(self.writer, Effort(0))
        return Inquiry(target, means, sources.PROOFS_AT_HAND).is_settled


def _share(held: RecordRow | None, number: int) -> float:
    if held is None:
        return _NO_ARRAY if number > 1 else 1
    return _NO_GAP + (1 - _NO_GAP) * held.gap
