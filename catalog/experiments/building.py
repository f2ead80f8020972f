"""`build` and `hilbert_basis`: the long computations, for Python."""

import asyncio
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import TypeVar

from catalog.arrays.levels import Family
from catalog.arrays.types import Ints
from catalog.pipeline import basis_without_catalog
from catalog.pipeline import build as pipeline
from catalog.pipeline.plans import METHODS, FamilyEntry, Plan, best_entries, family_sizes, load_plan
from catalog.pipeline.progress import Progress
from catalog.runtime.arguments import public
from catalog.runtime.errors import BadInput
from catalog.store.files import PathLike, catalog_path

Result = TypeVar("Result")


@public
def build(
    levels: str | Iterable[int] | None = None,
    *,
    strength: int | None = None,
    runs: int | None = None,
    max_runs: int | None = None,
    best: int | None = None,
    plan: PathLike | None = None,
    method: str | None = None,
    max_designs: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    db: PathLike | None = None,
) -> dict[str, int]:
    """Add to the catalog what it lacks, as `oacat build` does, and say how much that was.

    With no levels and no plan, it builds the standard plan. It prints nothing.
    """
    chosen = chosen_plan(levels, strength, runs, max_runs, best, plan, method, max_designs)
    added = _anywhere(lambda own: pipeline.build(chosen, catalog_path(db), own, jobs, scheduler))
    return (added or pipeline.Added())._asdict()


@public
def hilbert_basis(
    levels: str | Iterable[int],
    *,
    strength: int | None = None,
    max_runs: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Ints:
    """The counting vectors of all irreducible arrays, or of those with up to `max_runs` runs.

    Each is a row, and they go by run size. The factors are in ascending order of their levels.
    It needs no catalog, and starts workers as `build` does.
    """
    family = Family.parse(levels, strength)
    result = _anywhere(
        lambda own: basis_without_catalog.hilbert_basis(
            family, max_runs, own, jobs, scheduler, True
        )
    )
    assert result.basis is not None
    return result.basis.elements().astype(int)


def chosen_plan(
    levels: str | Iterable[int] | None,
    strength: int | None,
    runs: int | None,
    max_runs: int | None,
    best: int | None,
    plan: PathLike | None,
    method: str | None,
    max_designs: int | None,
) -> Plan:
    if levels is not None and plan is not None:
        raise BadInput("give levels or a plan, not both")
    if levels is not None:
        family = Family.parse(levels, strength)
        sizes = family_sizes(family, runs, max_runs)
        chosen = Plan([FamilyEntry(family, sizes)])
        if best is not None:
            chosen = Plan(best=best_entries(family, sizes, best))
    elif (strength, runs, max_runs, best) != (None, None, None, None):
        raise BadInput("--strength, --runs, --max-runs and --best need levels; a plan has its own")
    else:
        chosen = load_plan("standard" if plan is None else str(plan))
    if method is not None:
        if method not in METHODS:
            raise BadInput(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
        chosen = chosen.with_method(method)
    if max_designs is not None:
        if max_designs < 1:
            raise BadInput("--max-designs must be at least 1")
        chosen = replace(chosen, max_designs=max_designs)
    return chosen


def _anywhere(work: Callable[[Progress], Result]) -> Result:
    """Run a build. If an event loop is running already, as in a notebook, the build gets a thread
    of its own.
    """
    progress = Progress()
    if not _is_loop_running():
        return work(progress)
    with ThreadPoolExecutor(1) as thread:
        try:
            return thread.submit(work, progress).result()
        finally:
            progress.is_stopped = True


def _is_loop_running() -> bool:
    try:
        return asyncio.get_running_loop().is_running()
    except RuntimeError:
        return False
