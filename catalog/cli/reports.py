"""What `check` and `augment` found, as text for a person."""

from collections.abc import Sequence, Sized

import numpy as np

from catalog.answers.evidence import Efficiency
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints
from catalog.cli.console import say
from catalog.cli.display import gwlp_line, paragraph, show_aliases
from catalog.experiments.augment import Augmentation
from catalog.experiments.check import Report
from catalog.experiments.claims import estimable
from catalog.experiments.design import among
from catalog.experiments.phrases import counted
from catalog.experiments.summaries import report_lines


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
    lines = report_lines(report)
    say(lines.verdict)
    show_reading(report.factors, [range(count) for count in report.levels], report.ignored, [])
    say(gwlp_line(report.gwlp))
    paragraph(lines.estimable)
    if report.aliased:
        say(f"{lines.aliased}:")
    for names, aberration in report.aliased:
        say(f"  {' × '.join(names)}: {aberration}")
    show_aliases(report.generators, report.alias_chains)
    say(lines.efficiency)
    paragraph(lines.standing)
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


def _show_parts(parts: Ints) -> None:
    for part in range(parts.max() + 1):
        paragraph(f"  runs {', '.join(map(str, np.flatnonzero(parts == part) + 1))}")
