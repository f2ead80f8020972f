"""The shape of the source: no circles of imports, small folders, and no English in `answers`."""

import ast
import inspect
import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import catalog
from catalog.experiments.options import ALL_COMMANDS, DECLARED, DEFAULTS, options_of

ROOT = Path(catalog.__file__).parent
FILES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
}
TREES = {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in FILES.items()}


def imported_by(tree):
    """Every module of ours that is named in an import, wherever that stands."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in FILES)
        elif isinstance(node, ast.ImportFrom) and node.module in FILES:
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                yield inner if inner in FILES else node.module


def test_no_modules_import_each_other_in_a_circle():
    graph = {name: set(imported_by(tree)) for name, tree in TREES.items()}
    assert "catalog.experiments.best" in graph["catalog.cli.asking"]  # one that is put off
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)


def test_an_import_that_is_put_off_says_why():
    silent = []
    for name, tree in TREES.items():
        lines = FILES[name].read_text(encoding="utf-8").splitlines()
        for function in ast.walk(tree):
            if not isinstance(function, ast.FunctionDef | ast.AsyncFunctionDef):
                continue
            starts = [
                node.lineno
                for node in ast.walk(function)
                if isinstance(node, ast.Import | ast.ImportFrom)
            ]
            before = "\n".join(lines[function.lineno : min(starts, default=0)])
            if starts and not re.search(r"# .*([Pp]ut off|start-up)", before):
                silent.append(f"{name}:{min(starts)}")
    assert silent == []


def test_no_folder_has_more_than_twenty_files():
    tests = Path(__file__).parent
    folders = {path.parent for path in (*FILES.values(), *tests.rglob("*.py"))}
    counts = {folder: sum(own.is_file() for own in folder.iterdir()) for folder in folders}
    assert {folder: count for folder, count in counts.items() if count > 20} == {}


def test_answers_hold_no_english():
    phrases = []
    for name, tree in TREES.items():
        docstrings = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree) if name.startswith("catalog.answers") else ():
            is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
            if is_text and id(node) not in docstrings and re.search(r"[a-z] [a-z]", node.value):
                phrases.append((name, node.value))
    assert phrases == []


@pytest.mark.parametrize("command", ALL_COMMANDS)
def test_python_takes_each_option_of_its_command(command):
    parameters = inspect.signature(getattr(catalog, command)).parameters
    declared = set(dict(options_of(command)))
    if command == "best":
        declared -= {"encoding", "table"}  # `read_factors` takes these
    assert declared == parameters.keys() & DECLARED.keys()
    # These two show the values that they stand for, and `add` is required.
    for name in declared - {"time_limit", "seed", "add"}:
        assert parameters[name].default == getattr(DEFAULTS, name), name
