"""What is shown of each result, on the command line and in Python."""

from collections.abc import Iterator, Sequence, Sized
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from catalog.answers.evidence import Recorded
from catalog.answers.model_evidence import Efficiency
from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import format_gwlp, leading_zeros
from catalog.arrays.types import Gwlp, Ints
from catalog.experiments.best import Answer
from catalog.experiments.design import Design, among
from catalog.experiments.estimability import estimable, residual_words, resolution_words
from catalog.experiments.passages import Paragraph, Passage, Table
from catalog.experiments.phrases import counted, percent
from catalog.experiments.run_sheets import RunSheet
from catalog.experiments.summaries import facts, report_lines, what_it_estimates

# They load the readers of files, which `best` does without.
if TYPE_CHECKING:
    from catalog.experiments.augment import Augmentation
    from catalog.experiments.check import Report

_GWLP_SHOWN = 12
_EQUATIONS_SHOWN = 32
_EQUATION_WIDTH = 90


def passages_of(result: object) -> Iterator[Passage]:
    """Where no sheet is written."""
    from catalog.experiments.augment import Augmentation
    from catalog.experiments.check import Report

    match result:
        case Answer():
            yield from of_answer(result, None, None)
        case Design():
            yield from (*of_design(result), *of_array(result))
        case Report():
            yield from of_report(result)
        case list():
            for number, report in enumerate(result, 1):
                heading = "\n" * (number > 1) + f"Array {number} of {len(result)}"
                yield from (*[heading] * (len(result) > 1), *of_report(report))
        case RunSheet():
            yield from (*_sheet_table(result), f"{_sheet_words(result)}.")
        case Augmentation():
            yield from of_augmentation(result)
            yield from [Table([result.factors, *result.added])] * bool(result.added)


def _gwlp_line(pattern: Gwlp) -> str:
    shown = pattern[:_GWLP_SHOWN]
    more = ", ... (--json gives all)" if len(pattern) > len(shown) else ""
    return f"GWLP (A1..A{len(shown)}): {format_gwlp(shown)}{more}"


def of_design(design: Design) -> Iterator[Passage]:
    unlabelled = (
        ("Proven best" if design.proven else "Record")
        if among(design._evidence, Recorded)
        else "Not catalogued"
    )
    if among(design._evidence, Efficiency):
        unlabelled = "For this request"
    yield f"{design.label or unlabelled}: {format_levels(design.levels)} in {design.runs:,} runs"
    yield facts(design)
    yield _gwlp_line(design.gwlp)
    for text in filter(None, (what_it_estimates(design), design.reason)):
        yield Paragraph(text)
    yield from _aliases(design.generators, design.alias_chains)


def _aliases(generators: list[str] | None, chains: list[str] | None) -> Iterator[Passage]:
    if not generators:
        return
    yield "Generators, with a factor's first level as -1 and its second as +1:"
    yield from _some(generators)
    if chains == []:
        yield "No main effect or two-factor interaction is aliased with another."
    elif chains:
        yield "Alias chains of main effects and two-factor interactions:"
        yield from _some(chains)


def _some(equations: list[str]) -> Iterator[Passage]:
    for equation in equations[:_EQUATIONS_SHOWN]:
        yield "\n    = ".join(map(" = ".join, _in_lines(f"  {equation}".split(" = "))))
    if len(equations) > _EQUATIONS_SHOWN:
        yield f"  and {len(equations) - _EQUATIONS_SHOWN:,} more (--json gives all)"


def _in_lines(effects: list[str]) -> list[list[str]]:
    lines: list[list[str]] = [[]]
    for effect in effects:
        if lines[-1] and len(" = ".join([*lines[-1], effect])) > _EQUATION_WIDTH:
            lines.append([])
        lines[-1].append(effect)
    return lines


def of_array(design: Design) -> Iterator[Passage]:
    header, rows = design.factors, design._settings()
    if design.blocks is not None:
        header = ["block", *header]
        order = np.argsort(design.blocks, kind="stable").tolist()
        rows = [[str(design.blocks[run] + 1), *rows[run]] for run in order]
    yield from ("", Table([header, *rows]))


def _sizes(answer: Answer) -> Iterator[Passage]:
    if len(answer.sizes) > 1:
        chosen = answer.designs[0].runs
        rows = [(runs, percent(own), "<- chosen" * (runs == chosen)) for runs, own in answer.sizes]
        yield Table([("runs", "D-efficiency", ""), *rows])


def _sheet_table(sheet: RunSheet) -> Iterator[Passage]:
    yield ""
    yield Table([sheet.header[:-1], *(row[:-1] for row in sheet.rows)])


def _sheet_words(sheet: RunSheet) -> str:
    if sheet.seed is None:
        return f"{counted(len(sheet.rows), 'run')} in standard order"
    return f"{counted(len(sheet.rows), 'run')} in random order, seed {sheet.seed}"


def _larger(answer: Answer) -> Iterator[Passage]:
    if answer.larger:
        yield "\nWhat more runs would buy:"
    levels = answer.designs[0].levels
    for size in answer.larger:
        resolution = resolution_words(size.strength, len(levels), size.generalized_resolution)
        yield (
            f"  {size.runs} runs: strength {size.strength}, {resolution}, "
            f"{residual_words(levels, size.runs)} ({size.label})"
        )


def of_reading(
    factors: list[str], values: Sequence[Sized], ignored: list[str], notes: list[str]
) -> Iterator[Passage]:
    named = (f"{name} ({len(own)})" for name, own in zip(factors, values, strict=True))
    yield Paragraph(f"Factors (levels): {', '.join(named)}")
    if ignored:
        yield Paragraph(f"Set aside: {', '.join(ignored)}. --columns changes the choice.")
    for note in notes:
        yield Paragraph(note)


def of_report(report: "Report") -> Iterator[Passage]:
    lines = report_lines(report)
    yield lines.verdict
    yield from of_reading(
        report.factors, [range(count) for count in report.levels], report.ignored, []
    )
    yield _gwlp_line(report.gwlp)
    yield Paragraph(lines.estimable)
    if report.aliased:
        yield f"{lines.aliased}:"
        yield _shares(report.aliased)
    yield from _aliases(report.generators, report.alias_chains)
    yield lines.efficiency
    yield Paragraph(lines.standing)
    if report.parts is not None:
        yield from _parts(report.parts)
    for note in report.notes:
        yield Paragraph(note)
    if report.aliasing:
        size = len(report.aliasing[0].factors)
        yield f"\nEach set of {size} factors, by share of A{size} (0 is no aliasing):"
        yield _shares(report.aliasing)


def _shares(words: Sequence[tuple[Sequence[str], object]]) -> Table:
    return Table(
        [("factors", "share"), *((" × ".join(names), share) for names, share in words)],
        is_list=True,
    )


def of_augmentation(result: "Augmentation") -> Iterator[Passage]:
    if result.status != "found":
        yield from of_reading(result.factors, result.values, result.ignored, result.notes)
        yield Paragraph(f"{result.status.capitalize()}. {result.reason}")
        return
    strength = leading_zeros(result.gwlp)
    yield f"Add {counted(len(result.array), 'run')} to the {len(result.done):,} that are done."
    yield from of_reading(result.factors, result.values, result.ignored, result.notes)
    yield f"All {result.runs:,} runs together have strength {strength}."
    yield _gwlp_line(result.gwlp)
    if strength > 1 or not among(result._evidence, Efficiency):
        yield Paragraph(estimable(strength, result.factors, None))
    yield Paragraph(result.reason)


def _parts(parts: Ints) -> Iterator[Passage]:
    for part in range(parts.max() + 1):
        yield Paragraph(f"  runs {', '.join(map(str, np.flatnonzero(parts == part) + 1))}")


def of_answer(answer: Answer, sheet: RunSheet | None, output: Path | None) -> Iterator[Passage]:
    for note in answer.notes:
        yield Paragraph(note)
    if not answer.designs:
        yield Paragraph(f"{answer.status.capitalize()}. {answer.reason}")
        return
    yield from _sizes(answer)
    if about_size := answer.reason.removeprefix(answer.designs[0].reason).strip():
        yield Paragraph(about_size)
    if about_size or answer.notes:
        yield ""
    for place, design in enumerate(answer.designs):
        if place:
            yield ""
        yield from of_design(design)
        if place or sheet is None:
            yield from of_array(design)
        else:
            yield from of_sheet(sheet, output)
    yield from _larger(answer)


def of_sheet(sheet: RunSheet, output: Path | None) -> Iterator[Passage]:
    if output:
        yield f"\nWrote {output}: {_sheet_words(sheet)}."
    else:
        yield from _sheet_table(sheet)
        yield f"{_sheet_words(sheet)}. --output FILE saves them."
