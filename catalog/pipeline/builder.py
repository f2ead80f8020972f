"""The order of a build: every slice waits for those it is made from, and no longer."""

import asyncio
from collections.abc import AsyncIterator
from functools import partial

import numpy as np

from catalog.arrays.array import vector_cells
from catalog.arrays.bounds import rao_bound
from catalog.arrays.levels import Family, Slice
from catalog.enumeration import batches
from catalog.enumeration.basis import Basis
from catalog.enumeration.elements import Elements
from catalog.enumeration.records import Records, check_enumerable, factorial_record, record_type
from catalog.errors import CatalogError
from catalog.pipeline.making import Designs, SliceWork, Source, Workshop
from catalog.pipeline.needs import Needs
from catalog.pipeline.plans import MixEntry
from catalog.pipeline.scheduling import stop_all, together
from catalog.store.rows import SliceRow


class Builder:
    """Makes slices on demand, each once: by unions for families in `bases`, else by lifting."""

    def __init__(self, needs: Needs, shop: Workshop, bases: dict[Family, Basis]) -> None:
        self.needs, self.shop, self.bases = needs, shop, bases
        self._elements = {family: Elements.of(basis.elements()) for family, basis in bases.items()}
        self._tasks: dict[Slice, asyncio.Task[None]] = {}
        self._active: list[SliceWork] = []
        self.slices_made = 0

    async def build(self) -> None:
        self.shop.scheduler.status = self._status
        plan = self.needs.plan
        wanted = [self._ensure(target) for entry in plan.families for target in entry.slices()]
        mixes = [self._grow(mix, root) for mix in plan.mixes for root in mix.roots()]
        try:
            await together([*wanted, *mixes])
        finally:
            await stop_all(self._tasks.values())

    async def _grow(self, mix: MixEntry, target: Slice) -> None:
        if (await self._ensure(target)).n_designs:
            await together(self._grow(mix, child) for child in mix.children(target))

    async def _ensure(self, target: Slice) -> SliceRow:
        """The slice's row, once it holds as many designs as the plan asks for."""
        if self.needs.lacks(target, self.shop.writer) or target in self._tasks:
            await self._made(target)
        row = self.shop.writer.slice(target)
        assert row is not None
        return row

    async def _made(self, target: Slice) -> None:
        if target not in self._tasks:
            self._tasks[target] = asyncio.create_task(self._make(target))
        await asyncio.shield(self._tasks[target])

    async def _all_designs(self, target: Slice) -> Designs:
        """Every design of a slice, enumerated again if the catalog has only the best."""
        writer, journal = self.shop.writer, self.shop.journal
        row = await self._ensure(target)
        if row.is_whole:
            if writer.stored_designs(target.levels, target.runs, row.n_designs) != row.n_designs:
                raise CatalogError(f"designs of {target} are missing: run `oacat verify`")
            return Designs(row.n_designs, partial(writer.design_cells, target.levels, target.runs))
        if journal.paged_designs(target) != row.n_designs:
            await self._made(target)
        kind = record_type(target)["cells"].base
        return Designs(row.n_designs, partial(journal.paged_cells, target, kind=kind))

    async def _make(self, target: Slice) -> None:
        work = SliceWork(target, self.shop, self._method(target))
        known = self.shop.writer.slice(target)
        keep_best = self.needs.keep_best(target)
        if known and keep_best:
            keep_best = max(keep_best, known.n_stored)
        self._active.append(work)
        await work.store(await self._records(work), keep_best, known)
        self._active.remove(work)
        self.slices_made += self.shop.writer.slice(target) != known

    def _method(self, target: Slice) -> str:
        if target.family.is_factorial:
            return "factorial"
        if target.runs < rao_bound(*target.family):
            return "rao"
        return "hilbert" if target.family in self.bases else "lifting"

    async def _records(self, work: SliceWork) -> AsyncIterator[Records]:
        target = work.target
        if work.method == "factorial":
            work.extensions = 1
            return _given(factorial_record(target))
        if work.method == "rao":
            return _given()
        parents = await self._all_designs(target.parent)
        if not parents.size:
            return _given()
        check_enumerable(target)
        if work.method == "lifting":
            await work.enumerate([Source("lift", parents, batches.lifting_batch)])
        else:
            work.solver_version = self.bases[target.family].solver_version
            counting = Source("count", parents, batches.counting_batch)
            await work.enumerate([*await self._union_sources(target), counting])
        return work.ranked()

    async def _union_sources(self, target: Slice) -> list[Source]:
        family, runs = target.family, target.runs
        elements = self._elements[family].up_to(runs // 2)
        sizes = [runs - added for added in np.unique(elements.runs).tolist()]
        smaller = await together(self._all_designs(family.at(size)) for size in sizes)
        # Sorted, so that a resumed build numbers them alike.
        vectors = sorted(o[0].tolist() for o in self.bases[family].orbits if o[0].sum() == runs)
        cells = vector_cells(np.array(vectors, dtype=np.int64).reshape(-1, family.cells), runs)
        irreducible = Designs(len(cells), lambda start, stop: cells[start:stop])
        return [
            Source("irreducible", irreducible, batches.irreducible_batch, (elements,)),
            *(
                Source(f"unite {size}", designs, batches.union_batch, (elements,))
                for size, designs in zip(sizes, smaller, strict=True)
            ),
        ]

    def _status(self) -> str:
        begun = (work.status() for work in sorted(self._active, key=lambda work: work.priority))
        done = f"{self.slices_made:,} slices done"
        return "; ".join(filter(None, [done, next(filter(None, begun), None)]))


async def _given(*chunks: Records) -> AsyncIterator[Records]:
    for chunk in chunks:
        yield chunk
