"""A build from start to end: take the lock, see what is missing, and add it."""

import asyncio
import sqlite3
from pathlib import Path
from typing import NamedTuple

from catalog.enumeration.basis import Basis
from catalog.enumeration.faces import FacePlan, plan_faces
from catalog.enumeration.zsolve import HOW_TO_INSTALL, find_zsolve, require_zsolve
from catalog.errors import CatalogError, OutOfReach
from catalog.pipeline.bases import compute_basis
from catalog.pipeline.executors import check_jobs
from catalog.pipeline.listings import lacks_listings, store_basis, store_listings, stored_basis
from catalog.pipeline.making import Workshop
from catalog.pipeline.needs import Needs
from catalog.pipeline.plans import Plan
from catalog.pipeline.progress import Progress
from catalog.pipeline.scheduling import Scheduler, run_scheduled, together
from catalog.store.files import check_catalog, holds_data, require_sqlite
from catalog.store.journal import Journal, journal_path, open_journal
from catalog.store.reader import Catalog, catalog_if_any
from catalog.store.writer import is_settled, write_catalog


class Added(NamedTuple):
    slices: int = 0
    designs: int = 0
    bases: int = 0


def build(
    plan: Plan,
    path: Path,
    progress: Progress,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Added | None:
    """Add to the catalog what it lacks of the plan. None says that it lacked nothing."""
    check_jobs(jobs)
    require_sqlite()
    if holds_data(path):
        check_catalog(path)
    path, needs = path.resolve(), Needs(plan)
    try:
        with open_journal(path) as journal:
            settled = holds_data(path) and is_settled(path)
            with catalog_if_any(path) as catalog:
                cones = _plan_cones(needs, catalog, progress, local=scheduler is None)
                lacking = needs.lacks_slices(catalog) or lacks_listings(plan, catalog)
            added = None
            if cones or lacking or not settled:
                job = _Build(needs, path, journal, cones)
                added = run_scheduled(job.run, progress, jobs, scheduler)
            with catalog_if_any(path) as catalog:
                journal.forget(row.slice for row in catalog.slices())
            if not journal.is_empty():
                progress.note(
                    f"{journal_path(path)} keeps the batches of another, unfinished build."
                )
    except sqlite3.Error as error:
        raise CatalogError(
            f"cannot write {path}: {error}. Finished slices are kept, and the same command resumes"
        ) from None
    if not is_settled(path):
        progress.note(f"Another program has {path} open; build again before you copy the file.")
    return added


def _plan_cones(needs: Needs, catalog: Catalog, progress: Progress, local: bool) -> list[FacePlan]:
    """The faces of the cones whose basis is wanted, missing, and within reach."""
    cones = []
    for family, method in needs.methods().items():
        row = catalog.family(family)
        if row and (row.basis_complete or (row.solver_gave_up and method == "auto")):
            continue
        try:
            cones.append(plan_faces(family))
        except OutOfReach as error:
            if method == "hilbert":
                raise OutOfReach(f"{error}; --method lifting finds it up to the bound") from None
    if cones and local and find_zsolve() is None:
        if "hilbert" in needs.methods().values():
            require_zsolve()
        progress.note(
            f"4ti2 was not found, so lifting is used. For complete bases, {HOW_TO_INSTALL}."
        )
        return []
    return cones


class _Build(NamedTuple):
    needs: Needs
    path: Path
    journal: Journal
    cones: list[FacePlan]

    async def run(self, scheduler: Scheduler) -> Added:
        # Imported here, since numba is slow to load; and now, so that forked workers have it.
        from catalog.pipeline.builder import Builder

        def on_waiting() -> None:
            scheduler.status = lambda: f"waiting for another program to let go of {self.path}"
            scheduler.progress.note(
                f"Waiting for another program that has a query or a transaction open on "
                f"{self.path}, such as an SQL shell or `oacat verify`. Ctrl-C stops the build."
            )

        # All of 4ti2's work comes first: if it fails, nothing of this run is stored.
        solved = await together(self._basis(cone, scheduler) for cone in self.cones)
        computed = {basis.family: basis for basis in solved if basis}
        task = asyncio.current_task()
        assert task is not None
        async with write_catalog(self.path, on_waiting) as writer:
            stored = {family: stored_basis(writer, family) for family in self.needs.methods()}
            bases = {family: basis for family, basis in stored.items() if basis} | computed
            limit = self.needs.plan.max_designs
            shop = Workshop(writer, self.journal, scheduler, limit, asyncio.Lock(), task.cancelling)
            builder = Builder(self.needs, shop, bases)
            await builder.build()
            # Only now, when the slices made from them have passed their double counts.
            for basis in computed.values():
                await store_basis(basis, writer, scheduler)
            with writer.database.atomic():
                for cone in self.cones:
                    if cone.family not in computed:
                        writer.mark_given_up(cone.family)
            store_listings(self.needs.plan, writer)
        return Added(builder.slices_made, writer.designs_added, len(computed))

    async def _basis(self, cone: FacePlan, scheduler: Scheduler) -> Basis | None:
        try:
            return await compute_basis(cone, scheduler)
        except OutOfReach as error:
            if self.needs.methods()[cone.family] == "hilbert":
                raise
            scheduler.progress.note(f"{cone.family}: {error}, so lifting is used.")
            return None
