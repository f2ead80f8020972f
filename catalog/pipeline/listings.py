"""What a plan stores beside its slices: bases, single arrays and constructed parents."""

import asyncio
import json
from collections.abc import Iterator

import numpy as np

from catalog.arrays.array import vector_cells
from catalog.arrays.levels import Family, Slice, format_levels
from catalog.arrays.pattern import strength
from catalog.enumeration.basis import Basis
from catalog.errors import OutOfReach
from catalog.pipeline.plans import Plan
from catalog.pipeline.scheduling import Scheduler
from catalog.search.parents import standard_parents
from catalog.store.reader import Catalog
from catalog.store.rows import BasisRow, ConstructionRow
from catalog.store.text import json_rows
from catalog.store.writer import Writer
from catalog.symmetry.group import orbit

# For one slice: about a gigabyte of text at 256 cells.
MAX_LISTED_ARRAYS = 2_000_000
MAX_LISTED_CELLS = 256


def stored_basis(catalog: Catalog, family: Family) -> Basis | None:
    """The family's complete basis, if the catalog has it."""
    row = catalog.family(family)
    if row is None or not row.basis_complete:
        return None
    designs = [np.array(json.loads(design.cells)) for design in catalog.basis(family)]
    return Basis.from_designs(family, designs, row.solver_version)


async def store_basis(basis: Basis, writer: Writer, scheduler: Scheduler) -> None:
    from catalog.symmetry.canonical import canonical_forms

    levels, rows = basis.family.levels, []
    for runs in basis.by_runs():
        orbits = [vectors for vectors in basis.orbits if vectors[0].sum() == runs]
        cells = vector_cells(np.array([vectors[0] for vectors in orbits]), runs)
        forms = await scheduler.run(canonical_forms, levels, cells)
        key = (format_levels(levels), basis.family.strength, runs)
        for vectors, text in zip(orbits, json_rows(forms.cells), strict=True):
            rows.append(BasisRow(*key, str(len(vectors)), text, None))
    with writer.database.atomic():
        writer.complete_basis(basis.family, sorted(rows), basis.solver_version)


def lacks_listings(plan: Plan, catalog: Catalog) -> bool:
    return bool(
        any(_unlisted_slices(plan, catalog))
        or any(_unlisted_bases(plan, catalog))
        or (plan.constructions and not catalog.constructions())
    )


def store_listings(plan: Plan, writer: Writer) -> None:
    """Add the single basis elements and the constructed parents."""
    for family in _unlisted_bases(plan, writer):
        basis = stored_basis(writer, family)
        assert basis is not None
        with writer.database.atomic():
            writer.add_basis_elements(family, basis.elements())
    if plan.constructions and not writer.constructions():
        with writer.database.atomic():
            writer.add_constructions(construction_rows())


def construction_rows() -> list[ConstructionRow]:
    return [
        ConstructionRow(
            name,
            format_levels(array.levels),
            array.factors,
            array.runs,
            strength(array),
            f"[{','.join(json_rows(array.rows))}]",
        )
        for name, array in standard_parents()
    ]


def _unlisted_slices(plan: Plan, catalog: Catalog) -> Iterator[Slice]:
    for entry in plan.families:
        for target in entry.slices():
            row = catalog.slice(target) if target.runs <= entry.arrays_max_runs else None
            if row and not row.has_arrays:
                yield target


def _unlisted_bases(plan: Plan, catalog: Catalog) -> Iterator[Family]:
    for entry in plan.families:
        row = catalog.family(entry.family) if entry.basis_elements else None
        if row and row.basis_complete and not catalog.basis_elements(entry.family, limit=1):
            yield entry.family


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
