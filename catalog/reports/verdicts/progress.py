"""How far the runs that a user brought have come, and what follows from that in words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from catalog.answers.findings import Finding
from catalog.arrays.array import Array
from catalog.arrays.pattern import gwlp
from catalog.formats.runs.named_array import GroupColumns, NamedArray
from catalog.formats.scales import scale_of
from catalog.formats.vocabulary import REPLICATE
from catalog.reports.phrases import listed, shortened
from catalog.reports.slips import RunNames, stray_values

_NAMES_SHOWN = 8


class Progress(NamedTuple):
    """The state of a user's sheet. Its runs are counted through the array, then the centre points."""

    runs: int = 0
    in_array: int = 0
    unanswered: Sequence[int] = ()
    has_responses: bool = False  # whether it has a column for them
    earlier_runs: int = 0  # those that its numbering passes over
    has_block_column: bool = False
    dropped: Mapping[str, Sequence[str]] = {}  # the factors that --columns leaves out
    is_own_sheet: bool = False
    has_replicate_column: bool = False
    scores: Sequence[str] = ()  # the last factors, if they may well be results
    strays: str = ""  # the cells that look like typing errors, in words
    responses: Sequence[str] = ()  # the names of its columns of results
    has_rows_of_one_run: bool = False
    group_columns: GroupColumns = GroupColumns()
    to_make_numbers: str = ""  # what to do about results that are text
    is_numbered_through: bool = False  # whether its run numbers have no gap

    @classmethod
    def read(cls, named: NamedArray) -> "Progress":
        rows, empty = RunNames.read(named).rows, set(named.unanswered)
        return cls(
            runs=named.array.runs + len(named.centre_points),
            in_array=named.array.runs,
            unanswered=[run for run, row in enumerate(rows) if row in empty],
            has_responses=bool(named.responses),
            earlier_runs=named.earlier_runs,
            has_block_column=named.last_block > 0,
            dropped=named.dropped,
            is_own_sheet=named.is_own_sheet,
            has_replicate_column=REPLICATE in named.ignored,
            scores=named.scores,
            strays=stray_values(named),
            responses=named.responses,
            has_rows_of_one_run=named.has_rows_of_one_run,
            group_columns=named.group_columns,
            to_make_numbers=named.to_make_numbers,
            is_numbered_through=named.last_run == len(rows),
        )

    @property
    def is_finished(self) -> bool:
        return self.has_responses and not self.unanswered

    @property
    def is_unstarted(self) -> bool:
        return self.has_responses and len(self.unanswered) == self.runs

    @property
    def holes(self) -> Sequence[int]:
        """The runs without a result, if others have one."""
        return self.unanswered if len(self.unanswered) < self.runs else ()


def without_holes(finding: Finding, progress: Progress) -> Finding:
    """The finding less the runs that have no result, for working out what the rest can show."""
    runs = [run for run in progress.holes if run < progress.in_array]
    centres = {run - progress.in_array for run in progress.holes}
    layout = finding.layout
    kept = [at for at in range(len(layout.centre_runs)) if at not in centres]
    layout = replace(
        layout,
        centre_runs=tuple(layout.centre_runs[at] for at in kept),
        centre_blocks=tuple(own for at, own in enumerate(layout.centre_blocks) if at in kept),
        centre_plots=tuple(own for at, own in enumerate(layout.centre_plots) if at in kept),
    )
    array = Array(finding.array.levels, np.delete(finding.array.rows, runs, axis=0))
    blocks, plots = finding.blocks, finding.whole_plots
    return replace(
        finding,
        array=array,
        gwlp=gwlp(array),
        layout=layout,
        blocks=None if blocks is None else np.delete(blocks, runs, axis=1),
        whole_plots=None if plots is None else np.delete(plots, runs),
    )


def with_finished_centres(union: Finding, named: NamedArray) -> Finding:
    """The union of finished and added runs, with the finished centre points before any new ones."""
    points = named.centre_points
    if not points:
        return union
    layout = union.layout
    blocks: tuple[int, ...] = ()
    plots: tuple[int, ...] = ()
    if union.blocks is not None:
        own = [point.block or 0 for point in points]
        last = max(int(union.blocks.max()), *layout.centre_blocks, 0)
        blocks = _apart(own, 0 if named.blocks is None else int(named.blocks.max()), last)
    if union.whole_plots is not None and named.whole_plots is not None:
        own = [point.whole_plot for point in points if point.whole_plot is not None]
        plots = _apart(own, int(named.whole_plots.max()), int(union.whole_plots.max()))
    layout = replace(
        layout,
        centre_runs=(*named.centre_runs, *layout.centre_runs),
        centre_blocks=(*blocks, *layout.centre_blocks),
        centre_plots=plots,
    )
    return replace(union, layout=layout)


def _apart(groups: Sequence[int], last_finished: int, last: int) -> tuple[int, ...]:
    """The centre points' blocks or plots. One that holds no other run is numbered after the new."""
    return tuple(own if own <= last_finished else own - last_finished + last for own in groups)


def on_dropped_factors(progress: Progress) -> Iterator[str]:
    """Where to set the factors that the new sheet lacks."""
    if not progress.dropped:
        return
    middles = [
        f"{name} {scale.middle}"
        for name, values in progress.dropped.items()
        if (scale := scale_of(values))
    ]
    yield (
        f"The new sheet has no column for {shortened(list(progress.dropped), _NAMES_SHOWN)}. Hold "
        "each factor that is left out at one setting in all the new runs, within its tested range"
        + (f": the middle is {listed(middles)}." if middles else ".")
    )
