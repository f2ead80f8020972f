"""What `check` and `augment` found, as text for a person."""

from collections.abc import Sequence, Sized

import numpy as np

from catalog.answers.evidence import BlockLoss, Efficiency
from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints
from catalog.cli.console import say
from catalog.cli.display import gwlp_line, paragraph, show_aliases
from catalog.experiments.augment import Augmentation
from catalog.experiments.check import Report
from catalog.experiments.claims import estimable, resolution_words, sentences, verdict
from catalog.experiments.design import among
from catalog.experiments.phrases import counted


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
    say(f"{format_levels(report.levels)} in {report.runs:,} runs: {verdict(strength, factors)}")
    show_reading(report.factors, [range(count) for count in report.levels], report.ignored, [])
    say(gwlp_line(report.gwlp))
    resolution = resolution_words(strength, factors, report.generalized_resolution)
    paragraph(
        f"{resolution[0].upper()}{resolution[1:]}. "
        + estimable(
            strength,
            report.factors,
            report.generalized_resolution,
            among(report._evidence, BlockLoss),
        )
    )
    if report.aliased:
        headings = ("Columns that are unbalanced", "Columns that are not orthogonal")
        heading = headings[strength] if strength < 2 else "Most aliased"
        say(f"{heading}, by share of A{strength + 1}:")
    for names, aberration in report.aliased:
        say(f"  {' × '.join(names)}: {aberration}")
    show_aliases(report.generators, report.alias_chains)
    say(
        f"D-efficiency: {_efficiency(report.d_efficiency)} for main effects; "
        f"{_efficiency(report.d_efficiency_interactions)} with two-factor interactions"
    )
    place = f"It is {report.label}, rank {report.rank}." if report.label else "It has no label."
    paragraph(f"{place} {sentences(report._evidence)}")
    if report.parts is not None:
        _show_parts(report.parts)
    for note in report.notes:
        paragraph(note)
    if report.aliasing:
        size = len(report.aliasing[0].factors)
        say(f"\nEach set of {size} factors, by share of A{size} (0 is no aliasing):")
        for names, aberration in report.aliasing:
            say(f"  {' × '.join(names)}: {aberration}")


def show_augmentation(result: Augmentation) -> None:
    strength = leading_zeros(result.gwlp)
    say(f"Add {counted(len(result.array), 'run')} to the {len(result.done):,} that are done.")
    show_reading(result.factors, result.values, result.ignored, result.notes)
    say(f"All {result.runs:,} runs together have strength {strength}.")
    say(gwlp_line(result.gwlp))
    if strength > 1 or not among(result._evidence, Efficiency):
        paragraph(estimable(strength, result.factors, None))
    paragraph(result.reason)


def _efficiency(value: float | None) -> str:
    if value is None:
        return "not computed"
    return f"{value:.3f}" if value else "0 (not estimable)"


def _show_parts(parts: Ints) -> None:
    for part in range(parts.max() + 1):
        paragraph(f"  runs {', '.join(map(str, np.flatnonzero(parts == part) + 1))}")
