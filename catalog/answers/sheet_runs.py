"""All the runs that a finding puts on its sheet: every replicate, and the centre points."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.answers.evidence import StandardDesign, among
from catalog.answers.findings import Finding
from catalog.answers.request import Layout
from catalog.arrays.standard_designs import at_centre
from catalog.arrays.types import Floats, Ints


class SheetRuns(NamedTuple):
    """Runs in standard order. `Model.contrasts(levels)` is their model matrix."""

    levels: Floats  # runs × factors, from 0; 0.5 lies midway between the levels 0 and 1
    blocks: Ints | None
    replicates: Ints  # each run's replicate
    is_centre: NDArray[np.bool_]
    whole_plots: Ints | None = None

    def take(self, which: Ints) -> "SheetRuns":
        """The runs at these places."""
        columns: list[Any] = [None if column is None else column[which] for column in self]
        return SheetRuns(*columns)


def sheet_runs(finding: Finding, replicates: int | None = None) -> SheetRuns:
    """The whole sheet of a finding, in so many `replicates` or else in its layout's own."""
    replicates = replicates or finding.layout.replicates
    runs = replicated(finding.array.rows, finding.blocks_of(replicates), replicates)
    if among(finding.evidence, StandardDesign):
        runs = runs._replace(is_centre=at_centre(finding.model, runs.levels))
    runs = with_centre_runs(runs, finding.layout)
    if (plots := finding.whole_plots_of(replicates)) is not None:
        layout = finding.layout
        if replicates == 1 and layout.centre_runs and layout.centre_plots:
            plots = np.append(plots, layout.centre_plots)
        runs = in_whole_plots(runs, plots.ravel(), layout.hard)
    return in_standard_order(runs)


def replicated(rows: Ints, blocks: Ints | None, replicates: int = 1) -> SheetRuns:
    """These rows so many times. `blocks` is replicates × runs."""
    return SheetRuns(
        levels=np.tile(rows, (replicates, 1)).astype(float),
        blocks=None if blocks is None else blocks.ravel(),
        replicates=np.repeat(np.arange(replicates), len(rows)),
        is_centre=np.zeros(replicates * len(rows), dtype=bool),
    )


def with_centre_runs(runs: SheetRuns, layout: Layout) -> SheetRuns:
    """The same runs and then the centre runs, shared evenly among the blocks and the replicates.

    Each block or replicate gets consecutive centre runs of the layout, since consecutive ones
    differ in their unordered factors.
    """
    count = len(layout.centre_runs)
    if not count:
        return runs
    blocks = np.zeros_like(runs.replicates) if runs.blocks is None else runs.blocks
    numbers = np.unique(blocks)
    if layout.centre_blocks:
        new_blocks = np.array(layout.centre_blocks)
    else:
        new_blocks = numbers[np.arange(count) * len(numbers) // count]
    new_replicates = np.zeros(count, dtype=np.int64)
    for block in np.intersect1d(new_blocks, numbers):
        own, places = np.unique(runs.replicates[blocks == block]), new_blocks == block
        new_replicates[places] = own[np.arange(places.sum()) * len(own) // places.sum()]
    return SheetRuns(
        levels=np.vstack([runs.levels, layout.centre_runs]),
        blocks=None if runs.blocks is None else np.append(blocks, new_blocks),
        replicates=np.append(runs.replicates, new_replicates),
        is_centre=np.append(runs.is_centre, np.ones(count, dtype=bool)),
    )


def in_whole_plots(runs: SheetRuns, plots: Ints, hard: tuple[int, ...]) -> SheetRuns:
    """The same runs, of which the first have these `plots`.

    Each centre run after them joins the smallest plot of its block and replicate that has its
    settings of the hard factors, or opens a new one.
    """
    blocks = np.zeros_like(runs.replicates) if runs.blocks is None else runs.blocks
    keys = np.column_stack([blocks, runs.replicates, runs.levels[:, hard]])
    for key in keys[len(plots) :]:
        fitting = plots[(keys[: len(plots)] == key).all(axis=1)]
        own = fitting[np.bincount(plots)[fitting].argmin()] if len(fitting) else plots.max() + 1
        plots = np.append(plots, own)
    return runs._replace(whole_plots=plots)


def in_standard_order(runs: SheetRuns) -> SheetRuns:
    """The runs sorted by block, replicate and whole plot, and within those by their levels, with
    centre runs last.
    """
    groups = (runs.blocks, runs.replicates, runs.whole_plots, runs.is_centre)
    keys = [*(column for column in groups if column is not None), *runs.levels.T]
    return runs.take(np.lexsort(keys[::-1]))
