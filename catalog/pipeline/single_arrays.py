"""The table `arrays`: every single array of the slices for which a plan asks."""

import asyncio
from collections.abc import Iterator

from catalog.arrays.levels import Slice
from catalog.pipeline.plans import Plan
from catalog.runtime.errors import OutOfReach
from catalog.store.reader import Catalog
from catalog.store.writer import Writer
from catalog.symmetry.group import orbit

# For one slice: about a gigabyte of text at 256 cells.
MAX_LISTED_ARRAYS = 2_000_000
MAX_LISTED_CELLS = 256


def unlisted_slices(plan: Plan, catalog: Catalog) -> Iterator[Slice]:
    """The stored slices whose single arrays the plan wants, and the catalog does not have yet."""
    for entry in plan.families:
        for target in entry.slices():
            row = catalog.slice(target) if target.runs <= entry.arrays_max_runs else None
            if row and not row.has_arrays:
                yield target


async def list_arrays(target: Slice, writer: Writer) -> None:
    """Add every single array of a stored slice."""
    row, cells = writer.slice(target), target.family.cells
    assert row is not None
    if row.n_designs and (int(row.n_arrays) > MAX_LISTED_ARRAYS or cells > MAX_LISTED_CELLS):
        raise OutOfReach(
            f"{target} has {int(row.n_arrays):,} arrays of {cells:,} cells; 'arrays_max_runs' "
            f"lists up to {MAX_LISTED_ARRAYS:,} arrays of {MAX_LISTED_CELLS} cells"
        )
    with writer.database.atomic():
        for design in writer.designs(target.levels, target.runs, 0, row.n_designs):
            writer.add_arrays(design, orbit(target.levels, design.array().counting_vector()))
            await asyncio.sleep(0)
        writer.mark_arrays(target)
