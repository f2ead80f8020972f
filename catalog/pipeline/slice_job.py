"""Making one slice: ranking its batches' designs, the double count, and storing it."""

import asyncio
from collections import deque
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing

from catalog.arrays.levels import Slice, format_levels
from catalog.bounds.aberration import lower_bound
from catalog.enumeration.double_count import arrays_from_children
from catalog.enumeration.packed import Packed
from catalog.pipeline.batch_job import BatchJob, BuildContext
from catalog.pipeline.design_rows import design_rows
from catalog.pipeline.slice_counts import SliceCounts
from catalog.pipeline.workers.scheduler import stop_all
from catalog.store.rows import DesignRows, SliceRow
from catalog.version import __version__

# A slice of no more designs is *small*: it is ranked in memory.
_SMALL = 200_000
_DESIGNS_AT_ONCE = 2000
# Enough to keep the writer busy while its next tasks wait behind batches.
_CHUNKS_AHEAD = 16
# The rows of so few designs take less time than a trip to a worker.
_NOT_WORTH_SENDING = 200


class SliceJob(BatchJob):
    """One slice on its way into the catalog."""

    def __init__(self, target: Slice, context: BuildContext, method: str) -> None:
        super().__init__(target, context, target)
        self.method = method
        self.solver_version: str | None = None
        self.origins: list[Slice] = []
        self.ranked = 0
        self._suspect = "4ti2's basis" if method == "hilbert" else "the parent slice"

    def ranked_if_small(self) -> Packed | None:
        """The slice's designs, best first, or None if they are too many to rank in memory.

        They have passed the double count, so the slice's children can start before it is stored.
        """
        if self._packed > _SMALL:
            return None
        packed = self.ranked_in_memory()
        self.require_double_count(arrays_from_children(self.target.levels, packed), self._suspect)
        return packed

    async def store(
        self, small: Packed | None, keep_best: int | None, known: SliceRow | None
    ) -> None:
        """Write the slice in one transaction, which a failed double count rolls back.

        `small` holds its designs if they were ranked in memory. With `keep_best`, only so many are
        stored. `known` is the slice's row, if the catalog has its best designs already.
        """
        writer, journal, target = self.context.writer, self.context.journal, self.target
        counted, limit = SliceCounts(target), keep_best or self.context.max_designs
        journal.drop_pages(target)
        async with aclosing(self._chunks(small, limit, paged=bool(keep_best))) as chunks:
            # Workers may be busy for long, and meanwhile other slices can be written.
            chunk = await anext(chunks, None)
            async with self.context.writing:
                with writer.database.atomic():
                    unlabelled = writer.clear_slice(target)
                    while chunk:
                        rows, counts = chunk
                        writer.add_designs(target, counted.designs, rows)
                        counted.include(counts)
                        self.ranked = counted.designs
                        self.require_within_limit(counted.designs)
                        await asyncio.sleep(0)  # so that finished batches are taken in
                        chunk = await anext(chunks, None)
                    self.require_double_count(counted.arrays, self._suspect)
                    row = (known or self._row(counted))._replace(
                        n_stored=min(counted.designs, limit)
                    )
                    writer.add_slice(row, counted.distribution())
                    writer.add_to_basis(target.family, unlabelled)
        journal.keep_only(target, [])
        if counted.designs <= limit:
            journal.drop_pages(target)

    async def _chunks(
        self, small: Packed | None, limit: int, paged: bool
    ) -> AsyncGenerator[tuple[DesignRows, SliceCounts], None]:
        """The rows and counts of all designs in rank order, which workers make ahead of the writer.

        With `paged`, all cells also go to the journal: the slice's children need even the designs
        that are not stored.
        """
        start, ahead = 0, deque[asyncio.Task[tuple[DesignRows, SliceCounts]]]()
        try:
            async for packed in self.sorted_on_disk() if small is None else _in_chunks(small):
                if paged:
                    self.context.journal.add_page(self.target, start, packed["cells"])
                arguments = (self.target, packed, start, limit)
                if not start and len(packed) <= _NOT_WORTH_SENDING:
                    yield design_rows(*arguments)
                else:
                    task = self.context.scheduler.run(design_rows, *arguments)
                    ahead.append(asyncio.create_task(task))
                start += len(packed)
                if len(ahead) > _CHUNKS_AHEAD:
                    yield await ahead.popleft()
            while ahead:
                yield await ahead.popleft()
        finally:
            await stop_all(ahead)

    def _row(self, counted: SliceCounts) -> SliceRow:
        levels, strength, runs = self.target
        return SliceRow(
            levels=format_levels(levels),
            strength=strength,
            runs=runs,
            factors=len(levels),
            n_designs=counted.designs,
            n_stored=counted.designs,
            n_arrays=str(counted.arrays),
            n_extensions=str(self.extensions),
            method=self.method,
            lower_bound=str(lower_bound(*self.target)),
            has_arrays=0,
            program_version=__version__,
            solver_version=self.solver_version,
        )


async def _in_chunks(packed: Packed) -> AsyncIterator[Packed]:
    for start in range(0, len(packed), _DESIGNS_AT_ONCE):
        yield packed[start : start + _DESIGNS_AT_ONCE]
