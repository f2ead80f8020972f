"""Writes the three reference pages from the code. `make docs` runs it; a test finds stale ones."""

import ast
import inspect
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import typer

import catalog
import catalog.arrays
from catalog.cli.commands import app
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


def pages() -> dict[Path, str]:
    folder = Path(__file__).parent
    return {
        folder / f"{page.__name__}.md": "\n".join([f"{_NOTICE}\n", *page()])
        for page in (commands, python, schema)
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
