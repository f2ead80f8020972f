"""Results as text for a person."""

import textwrap
from collections.abc import Sequence

import numpy as np

from catalog.answers.evidence import Recorded
from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import format_gwlp
from catalog.arrays.types import Gwlp
from catalog.cli.console import say
from catalog.experiments.best import Answer
from catalog.experiments.claims import residual_words, resolution_words
from catalog.experiments.design import Design, among
from catalog.experiments.phrases import percent
from catalog.experiments.run_sheets import RunSheet
from catalog.experiments.summaries import facts, what_it_estimates

_GWLP_SHOWN = 12
_EQUATIONS_SHOWN = 32
_WIDTH = 96


def paragraph(text: str) -> None:
    # A command to copy stays on a line of its own, unbroken.
    words, colon, command = text.partition(": oacat ")
    say(textwrap.fill(words + colon[:1], _WIDTH, break_on_hyphens=False, break_long_words=False))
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


def show_design(design: Design) -> None:
    unlabelled = "Record" if among(design._evidence, Recorded) else "Not catalogued"
    say(f"{design.label or unlabelled}: {format_levels(design.levels)} in {design.runs:,} runs")
    say(facts(design))
    say(gwlp_line(design.gwlp))
    for text in filter(None, (what_it_estimates(design), design.reason)):
        paragraph(text)
    show_aliases(design.generators, design.alias_chains)


def show_aliases(generators: list[str] | None, chains: list[str] | None) -> None:
    if not generators:
        return
    say("Generators, with a factor's first level as -1 and its second as +1:")
    _show_some(generators)
    if chains == []:
        say("No main effect or two-factor interaction is aliased with another.")
    elif chains:
        say("Alias chains of main effects and two-factor interactions:")
        _show_some(chains)


def _show_some(equations: list[str]) -> None:
    for equation in equations[:_EQUATIONS_SHOWN]:
        say("\n    = ".join(map(" = ".join, _in_lines(f"  {equation}".split(" = ")))))
    if len(equations) > _EQUATIONS_SHOWN:
        say(f"  and {len(equations) - _EQUATIONS_SHOWN:,} more (--json gives all)")


def _in_lines(effects: list[str]) -> list[list[str]]:
    lines: list[list[str]] = [[]]
    for effect in effects:
        if lines[-1] and len(" = ".join([*lines[-1], effect])) > _WIDTH - 6:
            lines.append([])
        lines[-1].append(effect)
    return lines


def show_array(design: Design) -> None:
    header, rows = design.factors, design.array + 1
    if design.blocks is not None:
        header = ["block", *header]
        rows = np.column_stack([design.blocks + 1, rows])[np.argsort(design.blocks, kind="stable")]
    say()
    table([header, *rows.tolist()])


def show_sizes(answer: Answer) -> None:
    if len(answer.sizes) > 1:
        chosen = answer.designs[0].runs
        say("runs  D-efficiency")
        for runs, efficiency in answer.sizes:
            say(f"{runs:4}  {percent(efficiency):>12}{'  <- chosen' * (runs == chosen)}")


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
