"""Compiling every kernel ahead of its first use, by giving each a little work."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import Family
from catalog.experiments.augment import augment
from catalog.experiments.best import best
from catalog.pipeline.progress import Progress
from catalog.pipeline.workers.scheduler import Scheduler, run_scheduled, together

_NO_CATALOG = Path(__file__) / "no catalog"


def _lifting() -> None:
    # Put off for start-up time.
    from catalog.enumeration import batches
    from catalog.enumeration.on_the_spot import enumerate_prefix
    from catalog.enumeration.prefixes.stages import Prefix
    from catalog.runtime.work import Allowance

    target = Family.parse("2^3").at(8)
    batches.lifting_batch(target, np.repeat(np.arange(4), 2)[None])
    enumerate_prefix(Prefix(target, Fraction(0)), Allowance(60))


def _unions() -> None:
    # Put off for start-up time.
    from catalog.enumeration import batches
    from catalog.enumeration.hilbert.elements import BasisDesigns

    half = Array("2^3", [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]])
    basis = BasisDesigns(Family.parse("2^3"), (tuple(half.counting_vector().tolist()),))
    batches.union_batch(basis.family.at(8), half.cells()[None], basis)


def _searches() -> None:
    # Put off for start-up time.
    from catalog.runtime.work import Allowance
    from catalog.search.cosets.search import CosetSearch
    from catalog.search.regular.search import RegularSearch

    CosetSearch(Family.parse("2^3 3").at(12), 0).run(Allowance(0.01), 2)
    RegularSearch(2, 4, 6, 0).run(Allowance(0.01))


def _steps() -> None:
    # Put off for start-up time.
    from catalog.runtime.work import Allowance
    from catalog.search.cosets.columnwise import ColumnSearch
    from catalog.search.cosets.unions import CosetUnion
    from catalog.search.steps.concatenation import concatenate

    square = Array.full_factorial((2, 2))
    concatenate([square, square], True, Allowance(0), 0)
    ColumnSearch((2, 2, 2), 4, 2, 0).extended(CosetUnion.of(square), Allowance(0.001))


def _models() -> None:
    ask = partial(best, time_limit=1, db=_NO_CATALOG)
    ask("2 3 4", runs=10, nearly=True)
    ask("2^4 3", runs=24, interactions="A*B,C*D", forbid="A=1 & C=1 & E=1")


def _whole_plots() -> None:
    # Put off for start-up time.
    from catalog.arrays.models import Model
    from catalog.runtime.work import Allowance
    from catalog.search.plots.exchange import PlotExchange
    from catalog.search.plots.moves import plan_of
    from catalog.search.plots.swaps import anneal_swaps

    model, rows = Model((2, 2)), Array.full_factorial((2, 2)).rows
    plan = plan_of(model, 2, (0,), rows[:, 0], 0)
    PlotExchange(model, plan).anneal(rows, 1.0, Allowance(0.001), 0)
    anneal_swaps(plan, rows, [np.ones((2, 2))] * 2, 0.1, 0.1, Allowance(0.001), 0)


def _ordered() -> None:
    # Put off for start-up time.
    from catalog.arrays.models import Model
    from catalog.runtime.work import Allowance
    from catalog.search.ordered.annealing import Annealer, Tuning

    annealer = Annealer(Model((3, 3, 3), ordered=(0, 1)), 3, 2, 9, np.zeros((0, 3), np.int64))
    annealer.annealed(None, None, Tuning(3, 1.0, 0.1, 1.0, 2), Allowance(0.01), 0)


def _additions() -> None:
    done = [[0, 0, 0, 0, 0], [0, 1, 1, 0, 1], [1, 0, 1, 1, 1], [1, 1, 0, 1, 0], [1, 1, 1, 1, 1]]
    augment(done, 12, time_limit=2, db=_NO_CATALOG)


def compile_kernels(progress: Progress, jobs: int | None) -> None:
    """Compile all kernels in worker processes, in two waves. The second wave uses kernels of the
    first, which it can then load from the cache. Long tasks go first, so that two cores end together.
    """
    waves: list[list[Callable[[], None]]] = [
        [_lifting, _searches, _steps, _whole_plots, _ordered, _models],
        [_additions, _unions],
    ]

    async def run(scheduler: Scheduler) -> None:
        scheduler.status = lambda: "loading kernels"
        for wave in waves:
            await together(map(scheduler.run, wave))

    run_scheduled(run, progress, jobs)
