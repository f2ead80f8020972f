"""A build from start to end: take the lock, see what is missing, and add it."""

import asyncio
from pathlib import Path
from typing import NamedTuple

from catalog.bounds.sizes import rao_bound
from catalog.enumeration.hilbert.basis import Basis
from catalog.enumeration.hilbert.faces import FacePlan, plan_faces
from catalog.enumeration.hilbert.zsolve import HOW_TO_INSTALL, find_zsolve, require_zsolve
from catalog.enumeration.packed import check_enumerable
from catalog.pipeline.basis_on_workers import compute_basis
from catalog.pipeline.batch_job import BuildContext
from catalog.pipeline.locking import locked, waiting_notice
from catalog.pipeline.missing_slices import MissingSlices
from catalog.pipeline.plans import Plan
from catalog.pipeline.progress import Progress
from catalog.pipeline.records.ordered_rows import lacking_ordered
from catalog.pipeline.single_arrays import unlisted_slices
from catalog.pipeline.stored_bases import (
    store_basis,
    store_basis_elements,
    stored_basis,
    unlisted_bases,
)
from catalog.pipeline.stored_constructions import lacks_constructions, store_constructions
from catalog.pipeline.workers.executors import check_jobs
from catalog.pipeline.workers.scheduler import Scheduler, run_scheduled, together
from catalog.runtime.errors import OutOfReach
from catalog.store.files import (
    FORMAT_VERSION,
    checked_for_writing,
    holds_data,
    is_outdated,
)
from catalog.store.journal import Journal, journal_path
from catalog.store.ordered_text import OrderedRecord
from catalog.store.reader import Catalog, catalog_if_any
from catalog.store.record_text import Record
from catalog.store.writer import is_settled, write_catalog


class Added(NamedTuple):
    """How much a build has added to the catalog."""

    slices: int = 0
    designs: int = 0
    bases: int = 0
    prefixes: int = 0
    records: int = 0


def build(
    plan: Plan,
    path: Path,
    progress: Progress,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Added | None:
    """Add to the catalog what it lacks of the plan. Returns None if it lacked nothing."""
    check_jobs(jobs)
    path = checked_for_writing(path)
    for entry in plan.families:
        possible = (own for own in entry.slices() if own.runs >= rao_bound(*entry.family))
        if not entry.family.is_factorial and (smallest := next(possible, None)):
            check_enumerable(smallest)
    if plan.records:
        # Put off for start-up time: it loads all that `best` needs.
        from catalog.pipeline.records import shipped

        plan = shipped.with_easy_proofs(plan)
    missing = MissingSlices(plan)
    with locked(path, "Finished slices are kept, and the same command resumes") as journal:
        if outdated := holds_data(path) and is_outdated(path):
            progress.note(f"Bringing {path} up to catalog format {FORMAT_VERSION}.")
        settled = holds_data(path) and is_settled(path) and not outdated
        with catalog_if_any(path) as catalog:
            cones = _plan_cones(missing, catalog, progress, local=scheduler is None)
            records = shipped.lacking_records(catalog) if plan.records else []
            ordered = lacking_ordered(catalog) if plan.records else []
            lacking = (
                missing.lacks_slices(catalog)
                or any(unlisted_slices(plan, catalog))
                or any(unlisted_bases(plan, catalog))
                or lacks_constructions(plan, catalog)
            )
        added = None
        if cones or records or ordered or lacking or not settled:
            job = _Build(missing, path, journal, cones, records, ordered)
            added = run_scheduled(job.run, progress, jobs, scheduler)
        with catalog_if_any(path) as catalog:
            journal.forget(row.slice for row in catalog.slices())
        if not journal.is_empty():
            progress.note(f"{journal_path(path)} keeps the batches of another, unfinished build.")
    if not is_settled(path):
        progress.note(f"Another program has {path} open; build again before you copy the file.")
    return added


def _plan_cones(
    missing: MissingSlices, catalog: Catalog, progress: Progress, local: bool
) -> list[FacePlan]:
    """The faces for 4ti2 of each cone whose basis is wanted, missing and within reach.

    A `local` build needs 4ti2 on this machine, and lifts where it may if there is none.
    """
    cones = []
    for family, method in missing.methods().items():
        row = catalog.family(family)
        if row and (row.basis_complete or (row.solver_gave_up and method == "auto")):
            continue
        try:
            cones.append(plan_faces(family))
        except OutOfReach as error:
            if method == "hilbert":
                raise OutOfReach(f"{error}; --method lifting finds it up to the bound") from None
    if cones and local and find_zsolve() is None:
        if "hilbert" in missing.methods().values():
            require_zsolve()
        progress.note(
            f"4ti2 was not found, so lifting is used. For complete bases, {HOW_TO_INSTALL}."
        )
        return []
    return cones


class _Build(NamedTuple):
    """The part of a build that needs workers and writes to the catalog."""

    missing: MissingSlices
    path: Path
    journal: Journal
    cones: list[FacePlan]
    records: list[Record]
    ordered: list[OrderedRecord]

    async def run(self, scheduler: Scheduler) -> Added:
        # Put off for start-up time: numba is slow to load. They come before the first task, so
        # that forked workers inherit them.
        import numpy.ma  # noqa: F401

        from catalog.pipeline.records import shipped
        from catalog.pipeline.records.ordered import store_ordered
        from catalog.pipeline.slice_order import SliceOrder

        # All of 4ti2's work comes first: if it fails, nothing of this run is stored.
        solved = await together(self._basis(cone, scheduler) for cone in self.cones)
        computed = {basis.family: basis for basis in solved if basis}
        task = asyncio.current_task()
        assert task is not None
        async with write_catalog(
            self.path, waiting_notice(self.path, scheduler.progress, scheduler)
        ) as writer:
            stored = {family: stored_basis(writer, family) for family in self.missing.methods()}
            bases = {family: basis for family, basis in stored.items() if basis} | computed
            limit = self.missing.plan.max_designs
            context = BuildContext(
                writer, self.journal, scheduler, limit, asyncio.Lock(), task.cancelling
            )
            premises = shipped.premises_by_size(writer) if self.missing.plan.records else {}
            order = SliceOrder(self.missing, context, bases)
            await order.build()
            # Only now, when the slices made from them have passed their double counts.
            for basis in computed.values():
                await store_basis(basis, writer, scheduler)
            with writer.database.atomic():
                for cone in self.cones:
                    if cone.family not in computed:
                        writer.mark_given_up(cone.family)
            store_basis_elements(self.missing.plan, writer)
            store_constructions(self.missing.plan, writer)
            if premises:
                stale = shipped.stale_records(writer, premises)
                await shipped.store_records(stale, writer, scheduler)
            await shipped.store_records(self.records, writer, scheduler)
            await store_ordered(self.ordered, writer, scheduler)
        enumerated = (order.slices_made, writer.designs_added, len(computed), order.prefixes_made)
        return Added(*enumerated, len(self.records) + len(self.ordered))

    async def _basis(self, cone: FacePlan, scheduler: Scheduler) -> Basis | None:
        """The cone's complete basis; None if 4ti2 is too slow and the plan allows lifting."""
        try:
            return await compute_basis(cone, scheduler)
        except OutOfReach as error:
            if self.missing.methods()[cone.family] == "hilbert":
                raise
            scheduler.progress.note(f"{cone.family}: {error}, so lifting is used.")
            return None
