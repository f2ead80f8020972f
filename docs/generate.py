"""Writes the three reference pages and the README's picture from the code.

`make docs` runs it, and a test finds stale ones.
"""

import ast
import inspect
import os
import re
import textwrap
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any
from unittest.mock import patch

import typer

import catalog
import catalog.arrays
from catalog.cli.commands import app
from catalog.reports.pictures import svg
from catalog.reports.pictures.correlation_map import correlation_map
from catalog.reports.pictures.power_curve import power_curve
from catalog.store.descriptions import descriptions

_NOTICE = "<!-- Made by `make docs` from the code. Edit that, not this. -->"
_BAR = r"\|"
_COMMANDS = """\
Results go to standard output, and progress to standard error. The exit status is 0 when the work
is done, 1 for a negative answer or a failure, 2 for bad input, and 130 after Ctrl-C.

These levels all mean the same, in any order: `"2^4 3"`, `2^4*3^1`, `2,2,2,2,3`, `2x2x2x2x3`,
`2 2 2 2 3`, `"2**4 3"`, `"2⁴ 3"`, `2p4-3p1`. Arrays have their columns in the order typed.
[Files and JSON](files.md) describes what the commands read and print.
"""
_BREAD = {
    "Heat": [200, 230],
    "Time": [30, 45],
    "Flour": ["wheat", "rye"],
    "Yeast": [5, 10],
    "Salt": [8, 12],
}
# The picture's width, the left edges of its two columns, and the height of a line, in pixels.
_WIDTH, _LEFT, _RIGHT, _LINE = 900, 24, 470, 19
_RUNS_SHOWN = 7


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(c.replace('|', _BAR) for c in row)} |\n" for row in lines)


def commands() -> Iterator[str]:
    yield "# Commands\n"
    yield _COMMANDS
    group: Any = typer.main.get_command(app)
    every = [
        (f"{name} {inner}".strip(), command)
        for name, outer in group.commands.items()
        for inner, command in getattr(outer, "commands", {"": outer}).items()
    ]
    for name, command in every:
        text, _, example = inspect.cleandoc(command.help).partition("\n\nExample: ")
        yield f"## oacat {name}\n\n{text}\n\n```sh\n{example}\n```\n"
        rows = []
        for parameter in command.params:
            flags = [
                flag
                for flag in (*parameter.opts, *parameter.secondary_opts)
                if flag.startswith("-")
            ]
            value = parameter.metavar or ", ".join(getattr(parameter.type, "choices", ()))
            usage = f"{', '.join(flags)} {value}".strip()
            default = f" Default: {parameter.default}." * (parameter.default not in (None, False))
            rows.append([f"`{usage}`", f"{parameter.help}{default}"])
        yield _table(["argument", "meaning"], rows)


def _documentation(thing: Any) -> str:
    text, prompt, example = (inspect.getdoc(thing) or "").partition(">>>")
    return text.strip() + (f"\n\n```python\n{prompt}{example}\n```" if prompt else "") + "\n"


def _call(name: str, function: Any) -> str:
    signature = inspect.signature(function)
    bare = [
        p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"
    ]
    return f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"


def _members(kind: type) -> list[list[str]]:
    own = [base for base in kind.__mro__ if base.__module__.startswith("catalog.")]
    body = [node for base in own for node in ast.parse(inspect.getsource(base)).body[0].body]
    rows = []
    for node, following in pairwise([*body, None]):
        if isinstance(node, ast.AnnAssign) and not ast.unparse(node.target).startswith("_"):
            noted = isinstance(following, ast.Expr)
            rows.append([f"`{ast.unparse(node.target)}`", following.value.value if noted else ""])
        elif isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            member = getattr(kind, node.name)
            name = node.name if isinstance(member, property) else _call(node.name, member)
            rows.append([f"`{name}`", (ast.get_docstring(node) or "").split("\n\n")[0]])
    return [[name, re.sub(r"\s+", " ", text)] for name, text in rows]


def python() -> Iterator[str]:
    yield "# Python\n"
    yield "These names are public. Every other module of the package is internal.\n"
    for module in (catalog, catalog.arrays):
        yield f"## {module.__name__}\n"
        things = {name: getattr(module, name) for name in module.__all__ if name[0] != "_"}
        for name, thing in sorted(things.items(), key=lambda item: inspect.isclass(item[1])):
            yield f"### {name}\n"
            if not inspect.isclass(thing):
                yield f"`{_call(name, thing)}`\n"
            yield _documentation(thing)
            if inspect.isclass(thing) and (members := _members(thing)):
                yield _table(["member", "meaning"], members)


def schema() -> Iterator[str]:
    yield "# Schema\n"
    yield "[schema.sql](../schema.sql) defines the catalog. Tables are STRICT, and hold no BLOBs.\n"
    for name, (is_view, text, columns) in descriptions().items():
        yield f"## {name}{' (view)' * is_view}\n\n{text}\n"
        rows = [[f"`{column}`", text.replace("<", "&lt;")] for column, text in columns.items()]
        yield _table(["column", "meaning"], rows)


def _heading(words: str, x: float, y: float) -> str:
    return svg.text(words, x, y, font_size=15, font_weight=700, fill=svg.BLUE)


def _placed(drawing: svg.Drawing, x: float, y: float, scale: float) -> list[str]:
    move = f"translate({x} {y + 8}) scale({scale})"
    shapes = svg.element("g", "\n".join(drawing.shapes), transform=move, font_size=svg.FONT_SIZE)
    return [_heading(drawing.title, x, y), shapes]


def _sheet_shapes(sheet: catalog.RunSheet, top: float) -> Iterator[str]:
    yield _heading("The run sheet", _RIGHT, top)
    rows = [row[1:] for row in [sheet.header, *sheet.rows[:_RUNS_SHOWN]]]  # less the std_order
    for number, row in enumerate(rows):
        y = top + 5 + _LINE * (number + 1)
        yield svg.line([(_RIGHT, y + 5), (_WIDTH - _LEFT, y + 5)])
        for column, cell in enumerate(row):
            x = _RIGHT + 70 + 55 * column
            yield svg.text(str(cell), x, y, "end", font_weight=None if number else 700)
    more = f"and {len(sheet.rows) - _RUNS_SHOWN} more runs"
    yield svg.text(more, _RIGHT, y + _LINE + 2, fill=svg.QUIET)


def overview() -> str:
    """One real answer as a picture. Its white ground keeps it legible on a dark page too."""
    # With no catalog and no records, the picture is the same in every checkout.
    with patch.dict(os.environ, OACAT_RECORDS=""):
        no_catalog = Path(__file__).with_name("none.db")
        answer = catalog.best(_BREAD, runs=12, responses="Rise", db=no_catalog)
    design = answer.designs[0]
    assessment = design._assessment
    asked = "; ".join(f"{name}: {low}, {high}" for name, (low, high) in _BREAD.items())
    shapes = [_heading("Your factors", _LEFT, 34), svg.text(f"{asked}. In 12 runs.", 140, 34)]
    shapes.append(svg.line([(_LEFT, 48), (_WIDTH - _LEFT, 48)]))
    shapes += [
        _heading("The verdict", _LEFT, 76),
        *_sheet_shapes(catalog.run_sheet(design, seed=1), 76),
    ]
    y = 81
    for sentence in assessment.sentences:
        for line in textwrap.wrap(sentence.replace(" × ", "×"), 68):
            y += _LINE - 1
            shapes.append(svg.text(line.replace("×", " × "), _LEFT, y))
        y += 6
    top, scale = max(y, 255) + 34, 0.85
    mixing = correlation_map(assessment.finding, assessment.naming)
    shapes += _placed(mixing, _LEFT, top, scale) + _placed(power_curve(assessment), _RIGHT, top, 1)
    height = round(top + scale * mixing.height + 16)
    size = {"width": _WIDTH - 1, "height": height - 1}
    ground = svg.element("rect", x=0.5, y=0.5, **size, rx=10, fill="#fff", stroke=svg.RULE)
    title = svg.hint("The verdict, run sheet and pictures for five factors in 12 runs")
    picture = svg.element(
        "svg",
        "\n".join(["", title, ground, *shapes, ""]),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {_WIDTH} {height}",
        width=_WIDTH,
        font_family="Helvetica, Arial, sans-serif",
        font_size=13,
        fill=svg.INK,
    )
    return f"{_NOTICE}\n{picture}\n"


def pages() -> dict[Path, str]:
    folder = Path(__file__).parent
    return {
        folder / f"{page.__name__}.md": "\n".join([f"{_NOTICE}\n", *page()])
        for page in (commands, python, schema)
    } | {folder / "overview.svg": overview()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
