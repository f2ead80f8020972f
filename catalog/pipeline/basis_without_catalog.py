"""A Hilbert basis without a catalog: complete from 4ti2, or up to a bound by lifting."""

import json
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import Family
from catalog.bounds.sizes import possible_runs
from catalog.enumeration.hilbert.basis import Basis
from catalog.enumeration.hilbert.faces import plan_faces
from catalog.enumeration.hilbert.zsolve import HOW_TO_INSTALL, find_zsolve, matrix_text
from catalog.pipeline.basis_on_workers import compute_basis
from catalog.pipeline.plans import FamilyEntry, Plan, family_sizes
from catalog.pipeline.progress import Progress
from catalog.pipeline.workers.executors import check_jobs
from catalog.pipeline.workers.scheduler import run_scheduled
from catalog.runtime.errors import OutOfReach

# Elements × cells that a file may hold: about 100 MB.
_MAX_LISTED_ENTRIES = 50_000_000


class BasisResult(NamedTuple):
    """The counts of a basis or of its smaller elements, and the elements if they were kept."""

    sizes: dict[int, tuple[int, int]]  # run size: designs and elements
    complete: bool
    basis: Basis | None

    def hil_text(self) -> str:
        """Every element, as in the `.hil` file that 4ti2 writes."""
        assert self.basis is not None
        return matrix_text(self.basis.elements())


def hilbert_basis(
    family: Family,
    max_runs: int | None,
    progress: Progress,
    jobs: int | None,
    scheduler: str | None,
    listed: bool,
) -> BasisResult:
    """The family's basis, or its elements of up to `max_runs` runs.

    Without `listed`, the result may hold only their counts.
    """
    check_jobs(jobs)
    sizes = () if max_runs is None else family_sizes(family, None, max_runs)
    if sizes and scheduler is None and find_zsolve() is None:
        progress.note("4ti2 was not found, so lifting is used.")
        return _lifted(family, sizes, progress, jobs, scheduler, listed)
    try:
        plan = plan_faces(family)
        if scheduler is None and find_zsolve() is None:
            raise OutOfReach(f"4ti2 was not found, and a complete basis needs it: {HOW_TO_INSTALL}")
        whole = run_scheduled(lambda own: compute_basis(plan, own), progress, jobs, scheduler)
    except OutOfReach as error:
        if max_runs is not None:
            return _lifted(family, sizes, progress, jobs, scheduler, listed)
        least = possible_runs(*family, max_runs=0).start
        raise OutOfReach(
            f"{error}; --max-runs N gives its elements up to N runs (try --max-runs {least})"
        ) from None
    orbits = [vectors for vectors in whole.orbits if vectors[0].sum() <= (max_runs or np.inf)]
    basis = Basis(family, orbits, whole.solver_version)
    designs = Counter(int(vectors[0].sum()) for vectors in orbits)
    counts = {runs: (designs[runs], elements) for runs, elements in basis.by_runs().items()}
    return BasisResult(counts, len(orbits) == len(whole.orbits), basis)


def _lifted(
    family: Family,
    sizes: tuple[int, ...],
    progress: Progress,
    jobs: int | None,
    scheduler: str | None,
    listed: bool,
) -> BasisResult:
    """The irreducible arrays of these run sizes, from a build by lifting in a temporary catalog."""
    # Put off for start-up time: a basis from 4ti2 needs no catalog.
    from catalog.pipeline.build import build
    from catalog.store.reader import read_catalog

    with tempfile.TemporaryDirectory(prefix="oacat-basis-") as folder:
        path = Path(folder) / "basis.db"
        entry = FamilyEntry(family, sizes, "lifting", keep_best=None if listed else 1)
        try:
            build(Plan([entry]), path, progress, jobs, scheduler)
        except OutOfReach as error:
            raise OutOfReach(f"{str(error).partition(';')[0]}; lower --max-runs") from None
        with read_catalog(path) as catalog:
            counts = catalog.basis_sizes(family)
            if not listed:
                return BasisResult(counts, False, None)
            elements = sum(elements for _, elements in counts.values())
            if max(elements, 1) * family.cells > _MAX_LISTED_ENTRIES:
                raise OutOfReach(
                    f"{elements:,} elements of {family.cells:,} cells pass the limit for a file, "
                    f"{_MAX_LISTED_ENTRIES:,} numbers"
                )
            designs = [np.array(json.loads(row.cells)) for row in catalog.basis(family)]
    return BasisResult(counts, False, Basis.from_designs(family, designs, None))
