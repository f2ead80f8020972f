"""The manual's examples run, and its reference pages are current."""

import doctest
import re
import runpy
import shlex
from pathlib import Path

import pytest

from catalog.pipeline.plans import load_plan

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_session(text, oacat):
    """In a console block, `cat` shows a file that later commands use, and ... skips output."""
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        program, *arguments = shlex.split(command)
        if program == "cat" and not Path(arguments[0]).exists():
            Path(arguments[0]).write_text(shown, encoding="utf-8")
            continue
        output = (
            Path(arguments[0]).read_text("utf-8-sig") if program == "cat" else oacat(*arguments).out
        )
        assert doctest.OutputChecker().check_output(shown, output, LOOSELY), f"{command}\n{output}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, oacat, own_copy, sql):
    text = page.read_text(encoding="utf-8")
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S):
        if language == "console":
            run_session(block, oacat)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(block, {}, page.name, None, 0)
            assert doctest.DocTestRunner(optionflags=LOOSELY).run(example).failed == 0
        elif language == "sql":
            shown = re.findall(r"^-- (.*)", block, re.M)
            found = ["|".join(map(str, row)) for row in sql(own_copy, block)]
            assert shown and found[: len(shown)] == shown, block
        elif language == "toml":
            Path("example.toml").write_text(block, encoding="utf-8")
            plan = load_plan("example.toml")
            assert plan.families or plan.grid
    for link in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / link).exists(), link


def test_reference_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "run `make docs`"
