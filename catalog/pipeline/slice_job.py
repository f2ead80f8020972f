"""Making one slice: ranking its batches' designs, the double count, and storing it."""

import asyncio
from collections.abc import AsyncIterator

from catalog.arrays.levels import Slice, format_levels
from catalog.bounds.aberration import lower_bound
from catalog.enumeration.double_count import arrays_from_children
from catalog.enumeration.packed import Packed
from catalog.pipeline.batch_job import PAUSE_SECONDS, BatchJob, BuildContext
from catalog.pipeline.design_rows import RowMaker
from catalog.store.rows import SliceRow
from catalog.version import __version__

# A slice of no more designs is *small*: it is ranked in memory.
_SMALL = 200_000
_DESIGNS_AT_ONCE = 2000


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
        """A small slice's designs, checked so that its children can start before it is stored."""
        if self._packed > _SMALL:
            return None
        packed = self.ranked_in_memory()
        self.require_double_count(arrays_from_children(self.target.levels, packed), self._suspect)
        return packed

    async def store(
        self, small: Packed | None, keep_best: int | None, known: SliceRow | None
    ) -> None:
        """Write the slice in one transaction, which a failed double count rolls back.

        `known` is its row, if the catalog has its best designs already.
        """
        chunks = self.sorted_on_disk() if small is None else _in_chunks(small)
        writer, journal, target = self.context.writer, self.context.journal, self.target
        table, limit = RowMaker(target), keep_best or self.context.max_designs
        async with self.context.writing:
            journal.drop_pages(target)
            with writer.database.atomic():
                unlabelled = writer.clear_slice(target)
                async for packed in chunks:
                    if keep_best:
                        journal.add_page(target, table.designs, packed["cells"])
                    rows = table.take(packed, limit - table.designs)
                    if rows.designs:
                        writer.add_designs(target, rows)
                    self.ranked = table.designs
                    self.require_within_limit(table.designs)
                self.require_double_count(table.arrays, self._suspect)
                row = (known or self._row(table))._replace(n_stored=min(table.designs, limit))
                writer.add_slice(row, table.distribution())
                writer.add_to_basis(target.family, unlabelled)
            journal.keep_only(target, [])
            if table.designs <= limit:
                journal.drop_pages(target)

    def _row(self, table: RowMaker) -> SliceRow:
        levels, strength, runs = self.target
        return SliceRow(
            levels=format_levels(levels),
            strength=strength,
            runs=runs,
            factors=len(levels),
            n_designs=table.designs,
            n_stored=table.designs,
            n_arrays=str(table.arrays),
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
        await asyncio.sleep(PAUSE_SECONDS)
