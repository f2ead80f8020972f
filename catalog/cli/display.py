"""Results as text for a person."""

import textwrap
from collections.abc import Sequence

import numpy as np

from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import format_gwlp, leading_zeros
from catalog.arrays.types import Gwlp, Ints
from catalog.cli.options import say
from catalog.enumeration.records import decomposition_type
from catalog.experiments.augmenting import Augmentation
from catalog.experiments.checking import Report
from catalog.experiments.choosing import Answer
from catalog.experiments.design import Design
from catalog.experiments.sheets import RunSheet, default_names
from catalog.experiments.wording import estimable, residual_words, resolution_words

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


def show_design(design: Design) -> None:
    factors, resolution = len(design.levels), design.generalized_resolution
    name = design.label or "Not catalogued"
    say(f"{name}: {format_levels(design.levels)} in {design.runs:,} runs")
    say(
        f"Strength {design.strength}, {resolution_words(design.strength, factors, resolution)}, "
        f"{residual_words(design.levels, design.runs)}"
    )
    say(gwlp_line(design.gwlp))
    paragraph(estimable(design.strength, factors, resolution))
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


def show_report(report: Report) -> None:
    strength, factors = report.strength, len(report.levels)
    verdict = "an orthogonal array" if strength >= min(2, factors) else "not an orthogonal array"
    say(f"{format_levels(report.levels)} in {report.runs:,} runs: {verdict}, strength {strength}")
    named = (f"{name} ({count})" for name, count in zip(report.factors, report.levels, strict=True))
    paragraph(f"Factors (levels): {', '.join(named)}")
    if report.ignored:
        paragraph(f"Set aside: {', '.join(report.ignored)}. --columns changes the choice.")
    say(gwlp_line(report.gwlp))
    resolution = resolution_words(strength, factors, report.generalized_resolution)
    paragraph(
        f"{resolution[0].upper()}{resolution[1:]}. "
        + estimable(strength, factors, report.generalized_resolution)
    )
    if report.aliased:
        headings = ("Columns that are unbalanced", "Columns that are not orthogonal")
        heading = headings[strength] if strength < 2 else "Most aliased"
        say(f"{heading}, by share of A{strength + 1}:")
    for names, aberration in report.aliased:
        say(f"  {' × '.join(names)}: {aberration}")
    say(
        f"D-efficiency: {_efficiency(report.d_efficiency)} for main effects; "
        f"{_efficiency(report.d_efficiency_interactions)} with two-factor interactions"
    )
    paragraph(_standing(report))
    if report.parts is not None:
        _show_parts(report.parts)
    elif report.irreducible:
        say("It is irreducible: it holds no smaller orthogonal array.")
    for note in report.notes:
        paragraph(note)


def show_augmentation(result: Augmentation) -> None:
    strength = leading_zeros(result.gwlp)
    say(f"Add {len(result.array):,} runs to the {len(result.done):,} that are done.")
    if result.ignored:
        paragraph(f"Set aside: {', '.join(result.ignored)}. --columns changes the choice.")
    say(f"All {result.runs:,} runs together have strength {strength}.")
    say(gwlp_line(result.gwlp))
    for text in (estimable(strength, len(result.factors), None), result.reason, *result.notes):
        paragraph(text)


def _efficiency(value: float | None) -> str:
    if value is None:
        return "not computed"
    return f"{value:.3f}" if value else "0 (not estimable)"


def _standing(report: Report) -> str:
    place = f"It is {report.label}, rank {report.rank}." if report.label else "It has no label."
    if report.proven:
        return f"{place} No array of its size has a better GWLP."
    if report.best_gwlp is None:
        return f"{place} The catalog has no design of its size to compare it with."
    pairs = enumerate(zip(report.gwlp, report.best_gwlp, strict=True), 1)
    order, (own, best) = next((order, pair) for order, pair in pairs if pair[0] != pair[1])
    return (
        f"{place} The best of its size, {report.best_label}, would lower A{order} from {own} to "
        f"{best}; its GWLP is {format_gwlp(report.best_gwlp)}."
    )


def _show_parts(parts: Ints) -> None:
    say(f"It is a union of orthogonal arrays of {decomposition_type(parts)} runs:")
    for part in range(parts.max() + 1):
        paragraph(f"  runs {', '.join(map(str, np.flatnonzero(parts == part) + 1))}")
