"""Results as text for a person."""

import textwrap
from collections.abc import Sequence

import numpy as np

from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import format_gwlp
from catalog.arrays.types import Gwlp
from catalog.cli.console import say
from catalog.experiments.best import Answer
from catalog.experiments.claims import estimable, residual_words, resolution_words
from catalog.experiments.design import Design, loss_among
from catalog.experiments.phrases import default_names
from catalog.experiments.run_sheets import RunSheet

_GWLP_SHOWN = 12


def paragraph(text: str) -> None:
    # A command to copy stays on a line of its own, unbroken.
    words, colon, command = text.partition(": oacat ")
    say(textwrap.fill(words + colon[:1], 96, break_on_hyphens=False, break_long_words=False))
    if command:
        say(f"  oacat {command}")


def table(rows: Sequence[Sequence[object]]) -> None:
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    for row in rows:
        say("  ".join(str(cell).rjust(width) for cell, width in zip(row, widths, strict=True)))


def gwlp_line(pattern: Gwlp) -> str:
    shown = pattern[:_GWLP_SHOWN]
    more = ", ... (--json gives all)" if len(pattern) > len(shown) else ""
    return f"GWLP (A1..A{len(shown)}): {format_gwlp(shown)}{more}"


def show_design(design: Design, names: list[str] | None = None) -> None:
    factors, resolution = len(design.levels), design.generalized_resolution
    loss = loss_among(design._evidence)
    name = design.label or "Not catalogued"
    say(f"{name}: {format_levels(design.levels)} in {design.runs:,} runs")
    say(
        f"Strength {design.strength}, {resolution_words(design.strength, factors, resolution)}, "
        f"{residual_words(design.levels, design.runs, loss.blocks if loss else 1)}"
    )
    say(gwlp_line(design.gwlp))
    paragraph(estimable(design.strength, names or default_names(factors), resolution, loss))
    paragraph(design.reason)


def show_array(design: Design, names: list[str] | None = None) -> None:
    header, rows = names or default_names(len(design.levels)), design.array
    if design.blocks is not None:
        header = ["block", *header]
        rows = np.column_stack([design.blocks + 1, rows])[np.argsort(design.blocks, kind="stable")]
    say()
    table([header, *rows.tolist()])


def show_sheet(sheet: RunSheet) -> None:
    say()
    table([sheet.header[:-1], *(row[:-1] for row in sheet.rows)])


def sheet_words(sheet: RunSheet) -> str:
    if sheet.seed is None:
        return f"{len(sheet.rows):,} runs in standard order"
    return f"{len(sheet.rows):,} runs in random order, seed {sheet.seed}"


def show_larger(answer: Answer) -> None:
    if answer.larger:
        say("\nWhat more runs would buy:")
    levels = answer.designs[0].levels
    for size in answer.larger:
        resolution = resolution_words(size.strength, len(levels), size.generalized_resolution)
        say(
            f"  {size.runs} runs: strength {size.strength}, {resolution}, "
            f"{residual_words(levels, size.runs)} ({size.label})"
        )
