"""A run sheet: an array in the user's names and values, in the order to run it."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from catalog.arrays.types import Ints
from catalog.formats.vocabulary import BLOCK, REPLICATE, RESPONSE, RUN_ORDER, STANDARD_ORDER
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
        """A data frame, with an empty `response`. A factor whose values are not plain numbers is
        categorical."""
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
        yield f"{_summary(self)}."


def write_sheet(sheet: RunSheet, path: Path, force: bool) -> None:
    write_table(path, sheet.header, sheet.rows, force, sheet._separator)


def sheet_passages(sheet: RunSheet, output: Path | None) -> Iterator[Passage]:
    """What the command shows of a sheet: where it was written, or else its runs."""
    if output:
        yield f"\nWrote {output}: {_summary(sheet)}."
    else:
        yield from _table(sheet)
        yield f"{_summary(sheet)}. --output FILE saves them."


def _table(sheet: RunSheet) -> Iterator[Passage]:
    """The runs, without the empty column for the response."""
    yield ""
    yield Table([sheet.header[:-1], *(row[:-1] for row in sheet.rows)])


def _summary(sheet: RunSheet) -> str:
    order = "standard order" if sheet.seed is None else f"random order, seed {sheet.seed}"
    return f"{counted(len(sheet.rows), 'run')} in {order}"


class _Run(NamedTuple):
    """Sorting these gives the standard order."""

    block: int
    replicate: int
    levels: list[int]


def lay_out(
    array: Ints,
    blocks: Ints | None,
    naming: Naming,
    seed: int | None,
    randomise: bool,
    replicates: int = 1,
    first: int = 1,
) -> RunSheet:
    """The sheet of an array with these blocks (replicates × runs), shuffled within each block.

    The runs are numbered from `first`.
    """
    check_seed(seed)
    blocks_by_replicate = [[0] * len(array)] * replicates if blocks is None else blocks.tolist()
    runs = sorted(
        _Run(block, replicate, levels)
        for replicate, own in enumerate(blocks_by_replicate)
        for block, levels in zip(own, array.tolist(), strict=True)
    )
    order = list(range(len(runs)))
    if randomise:
        seed = random.SystemRandom().randrange(1_000_000) if seed is None else seed
        # Of the generator's methods, only random() is promised to stay the same.
        draw = random.Random(seed).random
        order.sort(key=lambda run: (runs[run].block, draw()))

    columns: dict[str, Sequence[Cell]] = {
        STANDARD_ORDER: [first + run for run in order],
        RUN_ORDER: range(first, first + len(order)),
    }
    if blocks is not None:
        columns[BLOCK] = [runs[run].block + 1 for run in order]
    if replicates > 1:
        columns[REPLICATE] = [runs[run].replicate + 1 for run in order]
    rows: list[list[Cell]] = []
    for run, numbers in zip(order, zip(*columns.values(), strict=True), strict=True):
        values = [own[level] for own, level in zip(naming.values, runs[run].levels, strict=True)]
        rows.append([*numbers, *values, ""])
    header = [*columns, *naming.names, RESPONSE]
    values_by_place = dict(enumerate(naming.values, len(columns)))
    return RunSheet(header, rows, seed if randomise else None, values_by_place)
