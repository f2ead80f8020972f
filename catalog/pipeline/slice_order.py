"""The order of a build: every slice waits for those it is made from, and no longer."""

import asyncio
from collections import defaultdict
from functools import partial
from typing import Any

import numpy as np

from catalog.arrays.array import vector_cells
from catalog.arrays.levels import Family, Slice
from catalog.bounds.sizes import rao_bound
from catalog.enumeration import batches
from catalog.enumeration.hilbert.basis import Basis
from catalog.enumeration.hilbert.elements import BasisDesigns
from catalog.enumeration.packed import Packed, check_enumerable, packed_factorial, packed_type
from catalog.pipeline.batch_job import BuildContext, Designs, ParentGroup, priority
from catalog.pipeline.missing_slices import MissingSlices
from catalog.pipeline.plans import BestEntry, FamilyEntry, MixEntry
from catalog.pipeline.single_arrays import list_arrays
from catalog.pipeline.slice_job import SliceJob
from catalog.pipeline.workers.scheduler import stop_all, together
from catalog.runtime.errors import CatalogError, OutOfReach
from catalog.store.rows import SliceRow


class SliceOrder:
    """Makes slices on demand, each once: by unions for families in `bases`, else by lifting."""

    def __init__(
        self, missing: MissingSlices, context: BuildContext, bases: dict[Family, Basis]
    ) -> None:
        self.missing, self.context, self.bases = missing, context, bases
        self._tasks: dict[Slice, asyncio.Task[None]] = {}
        self._unstored: dict[Slice, asyncio.Future[Packed | None]] = {}
        self._active: list[SliceJob] = []
        self.slices_made = self.prefixes_made = 0

    async def build(self) -> None:
        """Make all that the plan lacks: its families' slices, its mixes and its prefixes."""
        self.context.scheduler.status = self._status
        plan = self.missing.plan
        wanted = [self._provide(entry, at) for entry in plan.families for at in entry.slices()]
        mixes = [self._grow(mix, root) for mix in plan.mixes for root in mix.roots()]
        # Entries that differ only in their number of equal factors are a series, and share stages.
        series = defaultdict(list)
        for entry in self.missing.best(self.context.writer):
            levels, _, runs = entry.slice
            stands_alone = len(set(levels)) > 1 or entry.start
            series[levels if stands_alone else levels[0], runs].append(entry)
        best = map(self._provide_best, series.values())
        try:
            await together([*wanted, *mixes, *best])
        finally:
            await stop_all(self._tasks.values())

    async def _provide(self, entry: FamilyEntry, target: Slice) -> None:
        """Make one slice of a family, and list its single arrays if the entry asks for that."""
        row = await self._ensure(target)
        if target.runs <= entry.arrays_max_runs and not row.has_arrays:
            async with self.context.writing:
                await list_arrays(target, self.context.writer)

    async def _provide_best(self, entries: list[BestEntry]) -> None:
        """Make the prefixes of one series of entries.

        That with the most factors goes first, since its stages may hold all the others.
        """
        # Put off for start-up time: it loads all that `best` needs.
        from catalog.pipeline.prefix_job import PrefixJob

        entries.sort(key=lambda entry: len(entry.slice.levels))
        while entries:
            job = PrefixJob(entries.pop(), entries, self.context)
            is_stored = not job.target.family.is_factorial and await job.run()
            self.prefixes_made += job.prefixes_made
            if not is_stored:
                await self._ensure(job.target)

    async def _grow(self, mix: MixEntry, target: Slice) -> None:
        """Make a slice of a mix and, unless it is empty, those with one more factor."""
        small = await self._before_storing(target)
        size = (await self._ensure(target)).n_designs if small is None else len(small)
        del small  # or it would be held until all descendants are made
        children = mix.children(target) if size else []
        await together([self._ensure(target), *(self._grow(mix, child) for child in children)])

    async def _ensure(self, target: Slice) -> SliceRow:
        """The slice's row, once it holds as many designs as the plan asks for."""
        if self.missing.lacks(target, self.context.writer) or target in self._tasks:
            await self._made(target)
        row = self.context.writer.slice(target)
        assert row is not None
        return row

    def _start(self, target: Slice) -> "asyncio.Task[None]":
        """The task that makes the slice, which is begun at the first call."""
        if target not in self._tasks:
            self._unstored[target] = asyncio.get_running_loop().create_future()
            self._tasks[target] = asyncio.create_task(self._make(target))
        return self._tasks[target]

    async def _made(self, target: Slice) -> None:
        """Wait for a slice. Cancelling one who waits does not stop it, since others may need it."""
        await asyncio.shield(self._start(target))

    async def _before_storing(self, target: Slice) -> Packed | None:
        """The designs of a small slice that is being made, as soon as they are ranked; else None.

        Its turn to be stored may come after a large slice's, and the workers would stand idle
        meanwhile.
        """
        if self.missing.lacks(target, self.context.writer):
            self._start(target)
        if (ready := self._unstored.get(target)) is None:
            return None
        either: list[asyncio.Future[Any]] = [ready, self._tasks[target]]
        await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
        return ready.result() if ready.done() else None

    async def _all_designs(self, target: Slice) -> Designs:
        """Every design of a slice, enumerated again if the catalog has only the best."""
        if (small := await self._before_storing(target)) is not None:
            return Designs.of(small["cells"])
        writer, journal = self.context.writer, self.context.journal
        row = await self._ensure(target)
        if row.is_whole:
            if writer.stored_designs(target.levels, target.runs, row.n_designs) != row.n_designs:
                raise CatalogError(f"designs of {target} are missing: run `oacat verify`")
            return Designs(row.n_designs, partial(writer.design_cells, target.levels, target.runs))
        if journal.paged_designs(target) != row.n_designs:
            await self._made(target)
        kind = packed_type(target)["cells"].base
        return Designs(row.n_designs, partial(journal.paged_cells, target, kind=kind))

    async def _make(self, target: Slice) -> None:
        """Enumerate a slice, and store it after the slices that it is made from."""
        work = SliceJob(target, self.context, self._method(target))
        known = self.context.writer.slice(target)
        keep_best = self.missing.keep_best(target)
        if known and keep_best:
            keep_best = max(keep_best, known.n_stored)
        self._active.append(work)
        try:
            small = await self._enumerate(work)
            self._unstored[target].set_result(small)
            await together(map(self._ensure, work.origins))
            await work.store(small, keep_best, known)
        except CatalogError as error:
            self._active.remove(work)
            await together(map(self._ensure, work.origins))
            if isinstance(error, OutOfReach):
                await self._finish_before(target)
            raise
        del self._unstored[target]
        self._active.remove(work)
        if self.context.writer.slice(target) != known:
            self.slices_made += 1

    async def _finish_before(self, last: Slice) -> None:
        """Finish the slices before `last`, which is out of reach, and start no later ones.

        So a build stops at the first slice out of reach, and not at a larger one that an idle
        worker happened to take.
        """
        self.context.scheduler.admit_none_after(priority(last))
        await together([self._made(at) for at in self._tasks if priority(at) < priority(last)])

    def _method(self, target: Slice) -> str:
        """How the slice is made, as the column `method` names it."""
        if target.family.is_factorial:
            return "factorial"
        if target.runs < rao_bound(*target.family):
            return "rao"
        return "hilbert" if target.family in self.bases else "lifting"

    async def _origin(self, work: SliceJob, origin: Slice) -> Designs:
        """The designs of a slice that `work` is made from, and that must be stored before it."""
        work.origins.append(origin)
        return await self._all_designs(origin)

    async def _enumerate(self, work: SliceJob) -> Packed | None:
        """The ranked designs of a small slice. Those of a large one stay in the journal."""
        target = work.target
        if work.method == "factorial":
            work.extensions = 1
            return packed_factorial(target)
        if work.method == "rao" or not (parents := await self._origin(work, target.parent)).size:
            return np.empty(0, packed_type(target))
        check_enumerable(target)
        if work.method == "lifting":
            await work.enumerate([ParentGroup("lift", parents, batches.lifting_batch)])
        else:
            work.solver_version = self.bases[target.family].solver_version
            counting = ParentGroup("count", parents, batches.counting_batch)
            await work.enumerate([*await self._union_sources(work), counting])
        return work.ranked_if_small()

    async def _union_sources(self, work: SliceJob) -> list[ParentGroup]:
        """What a slice is made from with a Hilbert basis.

        Those are the basis's own designs of this size, and the designs of each smaller size to
        which an element of at most half the runs can be added.
        """
        family, runs = work.target.family, work.target.runs
        basis = BasisDesigns.of(self.bases[family])
        sizes = [
            runs - added for added in sorted(set(map(sum, basis.vectors))) if 2 * added <= runs
        ]
        smaller = await together(self._origin(work, family.at(size)) for size in sizes)
        # Sorted, so that a resumed build numbers them alike.
        vectors = sorted(vector for vector in basis.vectors if sum(vector) == runs)
        cells = vector_cells(np.array(vectors, dtype=np.int64).reshape(-1, family.cells), runs)
        return [
            ParentGroup("irreducible", Designs.of(cells), batches.irreducible_batch, (basis,)),
            *(
                ParentGroup(f"unite {size}", designs, batches.union_batch, (basis,))
                for size, designs in zip(sizes, smaller, strict=True)
            ),
        ]

    def _status(self) -> str:
        done = f"{self.slices_made + self.prefixes_made:,} slices done"
        if running := self.context.scheduler.oldest_status():
            return f"{done}; {running}"
        for job in self._active:
            if job.ranked:
                return f"{done}; {job.name}: ranked {job.ranked:,} designs"
        return done
