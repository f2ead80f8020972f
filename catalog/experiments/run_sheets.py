"""Run sheets: a design in the user's names and values, in the order to run it."""

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from pathlib import Path
from typing import Any

from catalog.answers.request import check_seed
from catalog.answers.splits import replicated_blocks
from catalog.arrays.types import Ints
from catalog.experiments.arguments import plain_numbers
from catalog.experiments.design import Design
from catalog.experiments.frames import frame_of
from catalog.experiments.passages import Presented
from catalog.experiments.phrases import Naming
from catalog.formats.factors.checks import check_factors
from catalog.formats.vocabulary import BLOCK, REPLICATE, RESPONSE, RUN_ORDER, STANDARD_ORDER
from catalog.formats.writing import Cell, write_table
from catalog.runtime.errors import BadInput
from catalog.store.files import PathLike

MAX_SHEET_RUNS = 100_000
MAX_SHEET_CELLS = 2_000_000


@dataclass(frozen=True, repr=False)
class RunSheet(Presented):
    """A table to take to the bench."""

    header: list[str]
    rows: list[list[Cell]]
    """In run order. Names and values are text, exactly as they were given."""
    seed: int | None
    """What reproduces the order; None when it is not randomised."""
    _values: dict[int, Sequence[str]] = field(default_factory=dict, compare=False)
    _separator: str = field(default=",", compare=False)

    def to_pandas(self) -> Any:
        """A data frame, with an empty `response`. A factor whose values are not plain numbers is
        categorical."""
        return frame_of(self.header, self.rows, self._values)

    def write(self, path: PathLike, *, force: bool = False) -> None:
        """Save as CSV, TSV or xlsx, by the name's ending. Only `force` replaces a file."""
        write_table(Path(path), self.header, self.rows, force, self._separator)

    def _like(self, separator: str | None) -> "RunSheet":
        """The same sheet, written with semicolons if the user's own file has them."""
        return replace(self, _separator=";") if separator == ";" else self


def check_replicates(replicates: int, runs: int = 1, factors: int = 1) -> None:
    total = replicates * runs
    if replicates < 1:
        raise BadInput("there must be at least 1 replicate")
    if total > MAX_SHEET_RUNS or total * factors > MAX_SHEET_CELLS:
        raise BadInput(
            f"too many replicates: a run sheet holds up to {MAX_SHEET_RUNS:,} runs and "
            f"{MAX_SHEET_CELLS:,} values"
        )


@plain_numbers
def run_sheet(
    design: Design,
    factors: Mapping[str, Sequence[object]] | None = None,
    *,
    seed: int | None = None,
    randomise: bool = True,
    replicates: int = 1,
) -> RunSheet:
    """The design's runs, ready to be carried out.

    `factors` maps each name to its level values, in the order of the design's columns; without
    it they are those given to `best`, or A, B, C with levels 1, 2, 3. With no `seed`, one is drawn
    and reported. A design with blocks is randomised within each block, and each replicate has
    blocks of its own. If `best` was given `replicates`, the sheet has those, in its `block_count`.
    """
    if not isinstance(design, Design):
        raise BadInput(
            "run_sheet takes one design, such as answer.designs[0]; an augmentation has a run_sheet method"
        )
    naming, own_replicates, block_count = design._setting
    if own_replicates == 1:
        block_count = None
    elif replicates == 1:
        replicates = own_replicates
    elif block_count and replicates != own_replicates:
        raise BadInput(f"the design's {block_count} blocks are for {own_replicates} replicates")
    check_replicates(replicates, design.runs, len(design.levels))
    if factors is None:
        factors = dict(zip(*(naming or Naming.default(design.levels)), strict=True))
    named = check_factors(factors.items())
    if tuple(map(len, named.values())) != design.levels:
        counts = ", ".join(map(str, design.levels))
        raise BadInput(f"the factors must have {counts} levels, in that order")
    blocks = (
        None if design.blocks is None else replicated_blocks(design.blocks, replicates, block_count)
    )
    return lay_out(design.array, blocks, list(named.items()), seed, randomise, replicates)


def lay_out(
    array: Ints,
    blocks: Ints | None,
    named: Sequence[tuple[str, list[str]]],
    seed: int | None,
    randomise: bool,
    replicates: int = 1,
    first: int = 1,
) -> RunSheet:
    """The sheet of an array with these blocks (replicates × runs), names and values.

    Runs count from `first`.
    """
    check_seed(seed)
    numbered = [[0] * len(array)] * replicates if blocks is None else blocks.tolist()
    settings = array.tolist()
    runs = sorted(
        (block, replicate, row)
        for replicate, own in enumerate(numbered)
        for block, row in zip(own, settings, strict=True)
    )
    order = list(range(len(runs)))
    if randomise:
        seed = random.SystemRandom().randrange(1_000_000) if seed is None else seed
        # Of the generator's methods, only random() is promised to stay the same.
        draw = random.Random(seed).random
        order.sort(key=lambda run: (runs[run][0], draw()))

    shown = [True, True, blocks is not None, replicates > 1]
    rows: list[list[Cell]] = []
    for place, run in enumerate(order):
        block, replicate, row = runs[run]
        numbers = compress((first + run, first + place, block + 1, replicate + 1), shown)
        values = [levels[level] for (_, levels), level in zip(named, row, strict=True)]
        rows.append([*numbers, *values, ""])
    own = compress((STANDARD_ORDER, RUN_ORDER, BLOCK, REPLICATE), shown)
    header = [*own, *(name for name, _ in named), RESPONSE]
    by_place: dict[int, Sequence[str]] = {sum(shown) + at: own for at, (_, own) in enumerate(named)}
    return RunSheet(header, rows, seed if randomise else None, by_place)
