"""The file that `--report` writes: one HTML page that needs nothing else, and prints well."""

import shlex
from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from html import escape
from typing import Any, NamedTuple

from catalog.reports.answer import Answer, size_reason
from catalog.reports.augmentation import Augmentation, augmentation_details
from catalog.reports.design import description
from catalog.reports.inspection import Report
from catalog.reports.passages import Paragraph, Passage, Table, html, printable
from catalog.reports.phrases import Naming
from catalog.reports.run_sheet import RunSheet, sheet_summary
from catalog.version import __version__

Result = Answer | Report | Augmentation

_TITLES = {
    Answer: "Plan of an experiment",
    Report: "Check of an experiment",
    Augmentation: "Runs to add to an experiment",
}
# A table with more letters across than the first is printed on a page that lies on its side. Past the
# second its headings stand upright, and then its type shrinks. Measured on A4 in Chromium.
_LETTERS_ACROSS, _LETTERS_ACROSS_ON_ITS_SIDE = 85, 125
_LETTERS_TO_WRITE = 10
# The tables of factors stand side by side, so that the verdict stays on the first page.
_FACTORS_IN_A_TABLE = 10
# A longer file is folded away, and so is not printed.
_LINES_SHOWN = 70
# Nothing may be fetched or run, whatever a later change lets into the page.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body { max-width: 52rem; margin: 0 auto; padding: 1rem; color: #1c2530; background: #fff;
       font: 15px/1.45 system-ui, sans-serif; overflow-wrap: break-word; }
h1 { margin: 0.5em 0 0; font-size: 1.7em; }
h1 + p { margin-top: 0.2em; color: #56626f; }
h2 { margin: 1.4em 0 0.5em; border-bottom: 1px solid #85909c; font-size: 1.2em; break-after: avoid; }
p { margin: 0.5em 0; }
section { overflow-x: auto; }
table { margin: 0.6em 0; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15em 0.6em; border: 1px solid #85909c; text-align: left; }
th { background: #f0f3f6; }
tr, figure { break-inside: avoid; }
figcaption { font-size: 0.9em; }
pre { margin: 0.5em 0; padding: 0.5em 0.7em; background: #f0f3f6; font-size: 0.85em;
      white-space: pre-wrap; overflow-wrap: anywhere; }
#request table { display: inline-table; margin-right: 0.5em; vertical-align: top; }
#runs table { width: 100%; }
@media screen {
  /* A wide sheet may use the window's right margin, so that fewer columns are out of sight. */
  #runs { width: max-content; min-width: 100%; max-width: calc(50vw + 50% - 1.5rem); }
  #runs p { max-width: 52rem; }
  #runs th { min-width: 3em; overflow-wrap: anywhere; }
}
#runs th, #runs td { padding: 0.35em 0.4em; text-align: center; }
#runs td:empty { min-width: 6em; }
@page { margin: 16mm; }
@page sideways { size: landscape; }
@media print {
  body { max-width: none; padding: 0; font-size: 10pt; }
  section, figure div { overflow: visible !important; }
  svg { min-width: 0 !important; max-height: 170mm; }
  #runs { break-before: page; }
  #runs.wide { page: sideways; }
  #runs.wide table { font-size: var(--type); }
  #runs.wide :is(th, td) { padding-inline: 0.15em; }
  /* Chromium repeats a header only if it takes less than a quarter of the page. */
  #runs.upright th { writing-mode: vertical-rl; text-align: right; height: 36mm;
                     overflow-wrap: anywhere; }
  details:not([open]) { display: none; }
}
"""


class Attachment(NamedTuple):
    """A file that a command reads. The report holds it, as the user's own may change or go."""

    name: str
    text: str


class Recipe(NamedTuple):
    """What was asked, and how to ask it again."""

    naming: Naming
    options: Sequence[tuple[str, str]]  # each one's name for people, and its value
    command: Sequence[str]  # its words
    attachment: Attachment | None = None
    caveat: str | None = None


def document(result: Result, recipe: Recipe, runs: RunSheet | Table | None) -> bytes:
    """The report on a result. `runs` is its sheet, or for `check` the runs that were judged."""
    title = _TITLES[type(result)]
    assessment = result._assessment
    sections = [
        _section("request", "The request", html(_request(recipe))),
        _section(
            "verdict",
            "The verdict",
            html(assessment.passages() if assessment else [Paragraph(result.verdict)]),
        ),
    ]
    if runs:
        sections.append(_runs(runs))
    if assessment:
        analysis = "\n".join(map(str, assessment.analysis_passages()))
        sections.append(_section("analysis", "The analysis", [_code(analysis)]))
    if proof := [*html(_details(result)), *_checks(result)]:
        sections.append(_section("proof", "The mathematics and the proof", proof))
    sections.append(_section("again", "To get the same again", _again(recipe)))
    head = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{title}</title>",
        f"<style>{_STYLE}</style>",
    ]
    body = [f"<h1>{title}</h1>", f"<p>Made by oa-catalog {__version__} on {date.today()}.</p>"]
    page = ["<!DOCTYPE html>", '<html lang="en">', "<head>", *head, "</head>", "<body>"]
    return "\n".join([*page, *body, *sections, "</body>", "</html>\n"]).encode(errors="replace")


def _section(name: str, heading: str, pieces: Iterable[str], attributes: str = "") -> str:
    return "\n".join(
        [f'<section id="{name}"{attributes}>', f"<h2>{heading}</h2>", *pieces, "</section>"]
    )


def _code(text: str) -> str:
    return f"<pre>{escape(text)}</pre>"


def _request(recipe: Recipe) -> Iterator[Passage]:
    factors = [(name, " | ".join(values)) for name, values in zip(*recipe.naming, strict=True)]
    for start in range(0, len(factors), _FACTORS_IN_A_TABLE):
        yield Table([("Factor", "Levels"), *factors[start : start + _FACTORS_IN_A_TABLE]])
    if recipe.options:
        yield Table([("Option", "Value"), *recipe.options])


def _runs(runs: RunSheet | Table) -> str:
    if isinstance(runs, RunSheet):
        heading, table = "The run sheet", Table([runs.header, *runs.rows])
        passages: list[Passage] = [Paragraph(f"{sheet_summary(runs)}."), table]
    else:
        heading, table, passages = "The runs", runs, [runs]
    return _section("runs", heading, html(passages), _print_attributes(table))


def _print_attributes(table: Table) -> str:
    """The attributes of the table's section, by which the style sheet fits it on the paper."""
    letters = _letters_across(table.rows)
    if letters <= _LETTERS_ACROSS:
        return ""
    if letters <= _LETTERS_ACROSS_ON_ITS_SIDE:
        return ' class="wide" style="--type: 1em"'
    size = min(1, _LETTERS_ACROSS_ON_ITS_SIDE / _letters_across(table.rows[1:]))
    return f' class="wide upright" style="--type: {size:.2f}em"'


def _letters_across(rows: Sequence[Sequence[object]]) -> int:
    """The width of a table, with a letter between columns and room to write in the empty ones."""
    widths = (max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True))
    return sum(1 + (width or _LETTERS_TO_WRITE) for width in widths)


def _details(result: Result) -> Iterator[Passage]:
    """The mathematics, with the method and exact fractions."""
    if isinstance(result, Report):
        yield from result._details(is_verbose=True)
    elif isinstance(result, Augmentation):
        yield from augmentation_details(result, is_verbose=True)
    else:
        if result.designs:
            yield from description(result.designs[0], is_verbose=True)
            yield Paragraph(size_reason(result))
        yield from map(Paragraph, result.notes)


def _checks(result: Result) -> Iterator[str]:
    """The commands that repeat the proof's enumerations, and its linear programs' certificates."""
    content = result.as_json()
    evidence: list[dict[str, Any]] = content["evidence"]
    for design in content.get("designs", [])[:1]:
        evidence = design["evidence"] + evidence
    if commands := dict.fromkeys(item["command"] for item in evidence if "command" in item):
        yield "<p>To repeat the enumeration that the proof rests on:</p>"
        yield _code("\n".join(commands))
    for item in evidence:
        if certificate := item.get("certificate"):
            table = "".join(html([Table([("Constraint", "Multiplier"), *certificate])]))
            claim = f"The certificate that A{item['order']} is at least {item['bound']}"
            yield f"<details><summary>{escape(claim)}</summary>{table}</details>"


def _again(recipe: Recipe) -> Iterator[str]:
    if recipe.attachment:
        name, text = recipe.attachment
        address = f"data:text/plain;charset=utf-8;base64,{b64encode(text.encode()).decode()}"
        yield f'<p>Save <a download="{name}" href="{address}">{name}</a>, which is part of this page.</p>'
        is_short = text.count("\n") <= _LINES_SHOWN
        opening = "<details open>" if is_short else "<details>"
        yield f"{opening}<summary>What it holds</summary>{_code(text)}</details>"
    yield (
        "<p>With the same release and catalog, this command gives the same runs in the same order. "
        "Only a machine too slow to end a search within its time limit could give others.</p>"
    )
    yield f'<pre id="command">{escape(shlex.join(recipe.command))}</pre>'
    if recipe.caveat:
        yield f"<p>{escape(printable(recipe.caveat))}</p>"
