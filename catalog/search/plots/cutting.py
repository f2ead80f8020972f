"""Cutting a given array into whole plots: which columns are hard, and which runs go together."""

from collections.abc import Iterator, Sequence

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.models import Factors, Pair
from catalog.arrays.strata import first_runs
from catalog.arrays.types import Ints
from catalog.runtime.work import Allowance
from catalog.search.layouts.blocking import Splitter

_NODE_SECONDS, _ENTRY_SECONDS = 3e-5, 1e-8


def hard_assignments(
    array: Array, hard: Factors, plot_size: int, is_balanced: bool, allowance: Allowance
) -> Iterator[Ints]:
    """The array's runs with their columns exchanged, in each way that could make whole plots.

    Each setting of the hard factors must be run a multiple of `plot_size` times. If the plots are
    to be balanced, so must every easy factor be at each setting. It backtracks over the hard
    factors' columns until the allowance is spent.
    """
    levels, rows = np.array(array.levels), array.rows
    wanted = sorted(hard, key=lambda f: -levels[f])
    places = rows + np.cumsum(levels) - levels

    def unbalanced_columns(settings: Ints) -> int:
        width = int(levels.sum())
        sizes = np.bincount(settings)
        cells = (settings[:, None] * width + places).ravel()
        counts = np.bincount(cells, minlength=len(sizes) * width).reshape(-1, width)
        return int(
            (counts[settings[:, None], places] * levels != sizes[settings, None]).any(0).sum()
        )

    def extend(chosen: list[int], settings: Ints) -> Iterator[list[int]]:
        if len(chosen) == len(wanted):
            yield chosen
            return
        count = levels[wanted[len(chosen)]]
        first = max((column + 1 for column in chosen if levels[column] == count), default=0)
        for column in first + np.flatnonzero(levels[first:] == count):
            if allowance.left <= 0 or allowance.deadline.passed:
                return
            allowance.spent += _NODE_SECONDS
            cells = settings * count + rows[:, column]
            if (np.bincount(cells) % plot_size).any():
                continue
            finer = np.unique(cells, return_inverse=True)[1]
            allowance.spent += 2 * _NODE_SECONDS + _ENTRY_SECONDS * rows.size
            # A column that is unbalanced now stays so, and must become a hard factor.
            if not is_balanced or unbalanced_columns(finer) <= len(wanted):
                yield from extend([*chosen, int(column)], finer)

    for chosen in extend([], np.zeros(array.runs, dtype=np.int64)):
        order = np.empty(array.factors, dtype=np.int64)
        order[wanted] = chosen
        easy, spare = (np.setdiff1d(range(array.factors), own) for own in (wanted, chosen))
        order[easy[np.argsort(levels[easy], kind="stable")]] = spare[
            np.argsort(levels[spare], kind="stable")
        ]
        yield rows[:, order]


def in_plots(
    array: Array,
    hard: Factors,
    plots: Ints,
    interactions: Sequence[Pair],
    allowance: Allowance,
    seed: int,
) -> Ints:
    """Reorder the runs so that these equal `plots` confound as little as can be found: main effects
    first, then interactions.

    The runs of each setting of the hard factors must fill whole plots. Plots that the runs are in
    already are kept unless better ones are found.
    """
    settings = np.unique(array.rows[:, hard], axis=0, return_inverse=True)[1].ravel()
    order = np.argsort(settings, kind="stable")
    if settings.max() == plots.max():
        return array.rows[order]
    ordered = Array(array.levels, array.rows[order])
    splitter = Splitter(ordered, plots, interactions, seed, within=settings[order])
    splitter.improve(allowance, until_stale=True)
    return ordered.rows[np.argsort(splitter.best, kind="stable")]


def blocks_of_plots(
    array: Array, hard: Factors, plots: Ints, count: int, allowance: Allowance, seed: int
) -> Ints:
    """Group the whole plots into `count` equal blocks that confound the hard factors as little as
    can be found. Returns each run's block.
    """
    settings = Array([array.levels[f] for f in hard], array.rows[first_runs(plots)][:, hard])
    splitter = Splitter(settings, np.arange(settings.runs) % count, (), seed)
    splitter.improve(allowance, until_stale=True)
    return splitter.best[plots]
