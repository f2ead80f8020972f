"""Complete Hilbert bases in the catalog: their designs, and their single elements."""

import json
from collections.abc import Iterator

import numpy as np

from catalog.arrays.array import vector_cells
from catalog.arrays.levels import Family, format_levels
from catalog.enumeration.hilbert.basis import Basis
from catalog.pipeline.plans import Plan
from catalog.pipeline.workers.scheduler import Scheduler
from catalog.store.reader import Catalog
from catalog.store.rows import BasisRow
from catalog.store.text import json_rows
from catalog.store.writer import Writer


def stored_basis(catalog: Catalog, family: Family) -> Basis | None:
    """The family's complete basis, if the catalog has it."""
    row = catalog.family(family)
    if row is None or not row.basis_complete:
        return None
    designs = [np.array(json.loads(design.cells)) for design in catalog.basis(family)]
    return Basis.from_designs(family, designs, row.solver_version)


async def store_basis(basis: Basis, writer: Writer, scheduler: Scheduler) -> None:
    """Store a complete basis as the canonical form of one array from each orbit."""
    # Put off for start-up time: a build with nothing to do loads no numba.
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


def unlisted_bases(plan: Plan, catalog: Catalog) -> Iterator[Family]:
    """The complete bases whose single elements the plan wants, and the catalog lacks."""
    for entry in plan.families:
        row = catalog.family(entry.family) if entry.basis_elements else None
        if row and row.basis_complete and not catalog.basis_elements(entry.family, limit=1):
            yield entry.family


def store_basis_elements(plan: Plan, writer: Writer) -> None:
    """Fill the table `basis_elements`, as far as the plan asks."""
    for family in unlisted_bases(plan, writer):
        basis = stored_basis(writer, family)
        assert basis is not None
        with writer.database.atomic():
            writer.add_basis_elements(family, basis.elements())
