"""What `check` and `augment` found, as text for a person."""

from collections.abc import Sequence, Sized

import numpy as np

from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import format_gwlp, leading_zeros
from catalog.arrays.types import Ints
from catalog.cli.console import say
from catalog.cli.display import gwlp_line, paragraph
from catalog.enumeration.records import decomposition_type
from catalog.experiments.augmenting import Augmentation
from catalog.experiments.checking import Report
from catalog.experiments.wording import estimable, resolution_words


def show_reading(
    factors: list[str], values: Sequence[Sized], ignored: list[str], notes: list[str]
) -> None:
    named = (f"{name} ({len(own)})" for name, own in zip(factors, values, strict=True))
    paragraph(f"Factors (levels): {', '.join(named)}")
    if ignored:
        paragraph(f"Set aside: {', '.join(ignored)}. --columns changes the choice.")
    for note in notes:
        paragraph(note)


def show_report(report: Report) -> None:
    strength, factors = report.strength, len(report.levels)
    verdict = "an orthogonal array" if strength >= min(2, factors) else "not an orthogonal array"
    say(f"{format_levels(report.levels)} in {report.runs:,} runs: {verdict}, strength {strength}")
    show_reading(report.factors, [range(count) for count in report.levels], report.ignored, [])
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
    show_reading(result.factors, result.values, result.ignored, result.notes)
    say(f"All {result.runs:,} runs together have strength {strength}.")
    say(gwlp_line(result.gwlp))
    for text in (estimable(strength, len(result.factors), None), result.reason):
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
