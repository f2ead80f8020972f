"""A run sheet: an array in the user's names and values, in the order to run it."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from catalog.answers.sheet_runs import SheetRuns
from catalog.arrays.strata import stretches
from catalog.arrays.types import Ints
from catalog.formats.vocabulary import (
    BLOCK,
    REPLICATE,
    RESPONSE,
    RUN_ORDER,
    STANDARD_ORDER,
    WHOLE_PLOT,
)
from catalog.formats.writing import Cell, write_table
from catalog.reports.frames import frame_of
from catalog.reports.passages import Passage, Presented, Table
from catalog.reports.phrases import Naming, counted
from catalog.runtime.arguments import check_seed, public
from catalog.store.files import PathLike


@dataclass(frozen=True, repr=False)
class RunSheet(Presented):
    """A table to take to the bench."""

    header: list[str]
    rows: list[list[Cell]]
    """In run order. Names and values are text, exactly as they were given."""
    seed: int | None
    """What reproduces the order; None when it is not randomised."""
    # The level values of the columns that are factors, by their place.
    _values: dict[int, Sequence[str]] = field(default_factory=dict, compare=False)
    _separator: str = field(default=",", compare=False)

    def to_pandas(self) -> Any:
        """A data frame, with empty responses. A factor whose values are not plain numbers is
        categorical, so that 007, 0.20 and 1,5 stay as typed. The `formula` takes the last two for
        numbers, so fit it to the written sheet. Such values are text, also `False` and `None`.
        """
        return frame_of(self.header, self.rows, self._values)

    @public
    def write(self, path: PathLike, *, force: bool = False) -> None:
        """Save as CSV, TSV or xlsx, by the name's ending. Only `force` replaces a file."""
        write_sheet(self, Path(path), force)

    def _like(self, separator: str | None) -> "RunSheet":
        """The same sheet, written with semicolons if the user's own file has them."""
        return replace(self, _separator=";") if separator == ";" else self

    def _passages(self) -> Iterator[Passage]:
        yield from _table(self)
        yield f"{sheet_summary(self)}."


def write_sheet(sheet: RunSheet, path: Path, force: bool) -> None:
    write_table(path, sheet.header, sheet.rows, force, sheet._separator)


def sheet_passages(sheet: RunSheet, output: Path | None) -> Iterator[Passage]:
    """What the command shows of a sheet: where it was written, or else its runs."""
    if output:
        yield f"\nWrote {output}: {sheet_summary(sheet)}."
    else:
        yield from _table(sheet)
        yield f"{sheet_summary(sheet)}. --output FILE saves them."


def _table(sheet: RunSheet) -> Iterator[Passage]:
    """The runs, without the empty columns for the responses."""
    end = max(sheet._values, default=len(sheet.header) - 2) + 1
    yield ""
    yield Table([sheet.header[:end], *(row[:end] for row in sheet.rows)])


def sheet_summary(sheet: RunSheet) -> str:
    order = "standard order" if sheet.seed is None else f"random order, seed {sheet.seed}"
    runs = counted(len(sheet.rows), "run")
    if WHOLE_PLOT in sheet.header[: min(sheet._values, default=0)]:
        plots = {row[sheet.header.index(WHOLE_PLOT)] for row in sheet.rows}
        runs += f" in {counted(len(plots), 'whole plot')},"
    return f"{runs} in {order}"


def draw_seed() -> int:
    """A new seed for a random order, short enough to copy by hand."""
    return random.SystemRandom().randrange(1_000_000)


def lay_out(
    runs: SheetRuns,
    naming: Naming,
    seed: int | None,
    randomise: bool,
    first: int = 1,
    first_plot: int = 1,
    responses: Sequence[str] = (),
) -> RunSheet:
    """The sheet of these runs, shuffled within each block, and numbered from `first`.

    Whole plots are shuffled, and the runs within each. They are numbered in the order of the sheet.
    """
    check_seed(seed)
    order = np.arange(len(runs.levels))
    if randomise:
        seed = draw_seed() if seed is None else seed
        order = _random_order(runs, seed)
    runs = runs.take(order)

    columns: dict[str, Ints] = {
        STANDARD_ORDER: first + order,
        RUN_ORDER: first + np.arange(len(order)),
    }
    if runs.blocks is not None:
        columns[BLOCK] = runs.blocks + 1
    if runs.replicates.any():
        columns[REPLICATE] = runs.replicates + 1
    if runs.whole_plots is not None:
        columns[WHOLE_PLOT] = first_plot + stretches(runs.whole_plots[:, None], (0,))
    responses = responses or [RESPONSE]
    numbers = np.column_stack(list(columns.values())).tolist()
    rows: list[list[Cell]] = [
        [*own, *values, *[""] * len(responses)]
        for own, values in zip(numbers, naming.settings(runs.levels), strict=True)
    ]
    header = [*columns, *naming.names, *responses]
    values_by_place = dict(enumerate(naming.values_at(runs.levels), len(columns)))
    return RunSheet(header, rows, seed if randomise else None, values_by_place)


def _random_order(runs: SheetRuns, seed: int) -> Ints:
    """The places of the runs, shuffled within each block, with its centre points spread out."""
    # Of the generator's methods, only random() is promised to stay the same.
    draw = random.Random(seed).random
    draws = np.array([draw() for _ in runs.levels])
    blocks = np.zeros_like(runs.replicates) if runs.blocks is None else runs.blocks
    if runs.whole_plots is not None:
        plot_draws = np.array([draw() for _ in range(runs.whole_plots.max() + 1)])
        return np.lexsort((draws, plot_draws[runs.whole_plots], blocks))
    order = np.lexsort((draws, blocks))
    in_blocks = np.split(order, np.flatnonzero(np.diff(blocks[order])) + 1)
    return np.concatenate([_centres_spread(own, runs.is_centre[own]) for own in in_blocks])


def _centres_spread(order: Ints, is_centre: NDArray[np.bool_]) -> Ints:
    """The same order with centre points first, last and at equal steps between, where they show
    a drift. A single one goes in the middle."""
    count, last = int(is_centre.sum()), len(order) - 1
    places = [last // 2] if count == 1 else np.linspace(0, last, count).round().astype(int).tolist()
    is_taken = np.isin(np.arange(len(order)), places)
    spread = order.copy()
    spread[is_taken], spread[~is_taken] = order[is_centre], order[~is_centre]
    return spread
