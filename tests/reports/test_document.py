"""The file that `--report` writes, and the command in it."""

import csv
import shlex
import subprocess
from base64 import b64decode
from collections import defaultdict
from html.parser import HTMLParser
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import catalog
from catalog.experiments.reporting.copies import factors_copy
from catalog.formats.factors.factor_file import FactorFile

pytestmark = pytest.mark.usefixtures("with_catalog")

ODD_NAME = "<script>'$(touch x)'"
FACTORS = {
    "Oven (hard to change)": ["150", "180"],
    ODD_NAME: ["007", "=1+1"],
    "Oil, cold": ["olive", "rape", "<b>"],
}
RUNS = "Nr;Block;Heat;Time;Dose;Yield\n" + "".join(
    f"{run + 10};3;{settings};{run * 1.7 % 3:.2f}\n".replace(".", ",")
    for run, settings in enumerate(["1.5;10;1", "2;15;2", "2.5;10;3", "1.5;20;3", "2.5;20;1"])
)


class Document(HTMLParser):
    """A report's tags, addresses, texts by section, table of runs, command and attached file."""

    def __init__(self, text):
        super().__init__()
        self.tags, self.addresses, self.runs, self.files = set(), [], [], {}
        self.texts, self._place, self._is_cell = defaultdict(str), None, False
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.add(tag)
        self.addresses += [own for name, own in attributes.items() if name in ("href", "src")]
        self._place = attributes.get("id", self._place)
        if "download" in attributes:
            self.files[attributes["download"]] = b64decode(attributes["href"].partition(",")[2])
        if self._place == "runs" and tag == "tr":
            self.runs.append([])
        self._is_cell = self._place == "runs" and tag in ("th", "td")
        if self._is_cell:
            self.runs[-1].append("")

    def handle_endtag(self, tag):
        self._is_cell = False

    def handle_data(self, data):
        self.texts[self._place] += data
        if self._is_cell:
            self.runs[-1][-1] += data

    def repeat(self, oacat, *more):
        """Run its command in an empty folder, where only its own attachment is."""
        program, *arguments = shlex.split(self.texts["command"].strip().split("\n")[0])
        for path in Path().iterdir():
            path.unlink()
        for name, content in self.files.items():
            Path(name).write_bytes(content)
        result = oacat(*arguments, *more)
        assert program == "oacat" and result.status < 2, result
        return result


def report():
    return Document(Path("report.html").read_text(encoding="utf-8"))


def written(name, separator=","):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        rows = csv.reader(file, delimiter=separator)
        return [[cell.removeprefix("'") for cell in row] for row in rows]


def assert_repeats(oacat, sheet, separator=","):
    page = report()
    assert page.runs == sheet and len(sheet) > 1
    page.repeat(oacat, "--output", "again.csv")
    assert written("again.csv", separator) == sheet


@pytest.mark.parametrize(
    "arguments",
    [
        ["2^4 3"],
        ["L8", "--no-randomise", "--responses", "Yield,-Loss"],
        ["2,3,2", "--power", 0.9, "--signal", 1.5],
        ["2^3", "--composite", "--axial", "rotatable", "--centre-points", 3],
        ["3 2^3", "--nearly", "--runs", 9, "--forbid", "IF A > 2 THEN B = 1", "--time-limit", 0.2],
    ],
    ids=lambda arguments: arguments[0],
)
def test_the_command_gives_the_same_sheet(oacat, arguments):
    assert oacat("best", *arguments, "--output", "sheet.csv", "--report", "report.html").status == 0
    assert_repeats(oacat, written("sheet.csv"))


def test_a_factor_file_with_rules_may_be_gone(oacat):
    Path("f.txt").write_text('A: 1, 2\nB: x, y, z\nC: 5, 6\n[A] = 1 OR [B] <> "z";\n')
    arguments = ["--nearly", "--runs", 8, "--time-limit", 0.2, "--output", "sheet.csv"]
    assert oacat("best", "--factors", "f.txt", *arguments, "--report", "report.html").status == 0
    assert "reads otherwise" not in report().texts["command"]
    assert_repeats(oacat, written("sheet.csv"))


def test_from_python_with_odd_names(oacat):
    answer = catalog.best(
        FACTORS,
        runs=12,
        interactions=iter([(ODD_NAME, "Oil, cold")]),
        include={"Oil, cold": "<b>", ODD_NAME: "007"},
        hard_to_change="Oven (hard to change)",
        time_limit=0.2,
        report="report.html",
    )
    page, sheet = report(), catalog.run_sheet(answer.designs[0])
    assert not page.tags & {"script", "b", "link", "img"}
    assert all(address.startswith("data:text/plain") for address in page.addresses)
    assert ODD_NAME in page.texts["request"]
    assert "".join(answer._assessment.steps) in page.texts["verdict"]
    assert answer.designs[0].reason in page.texts["proof"] and "svg" in page.tags

    # A real shell passes every word on unchanged, and runs nothing that is in it.
    command = page.texts["command"].strip()
    printed = subprocess.check_output(["sh", "-c", f"printf '%s\\n' {command}"], text=True)
    assert printed.splitlines() == shlex.split(command) and not Path("x").exists()
    assert_repeats(oacat, [list(map(str, row)) for row in [sheet.header, *sheet.rows]])


NAMES = st.sampled_from(["rules", "name", "low", "values", "factors", "include", "1", "a: b", "é"])
VALUES = st.sampled_from(["1", "1.50", "007", "a, b", "[x]", 'say "no"', "A=1", "21,000", "null"])


@given(st.dictionaries(NAMES, st.lists(VALUES, min_size=2, max_size=3, unique=True), min_size=1))
def test_the_copy_of_the_factors_reads_the_same(factors):
    attachment, reads_the_same = factors_copy(FactorFile(factors))
    Path("copy.json").write_text(attachment.text, encoding="utf-8")
    assert reads_the_same and catalog.read_factors("copy.json") == factors


def test_augmenting_again_keeps_the_numbers_of_runs_and_blocks(oacat):
    Path("done.csv").write_text(RUNS)
    flags = ["--add", 4, "--time-limit", 0.2, "--output", "more.csv", "--report", "report.html"]
    assert oacat("augment", "done.csv", *flags).status == 0
    sheet = written("more.csv", ";")
    assert [row[1:3] for row in sheet[1:3]] == [["15", "4"], ["16", "4"]]
    assert b"Yield" not in report().files["report-runs.csv"]
    assert_repeats(oacat, sheet, ";")


def test_augmenting_a_design_from_python(oacat):
    design = catalog.best({"Heat": ["warm", "cold", "hot"], "Oil": ["b", "c", "a"]}).designs[0]
    options = {"nearly": True, "ordered": "all", "time_limit": 0.2, "report": "report.html"}
    sheet = catalog.augment(design, 3, **options).run_sheet()
    assert_repeats(oacat, [list(map(str, row)) for row in [sheet.header, *sheet.rows]])


def test_checking_again(oacat):
    Path("done.csv").write_text(RUNS)
    first = oacat("check", "done.csv", "--signal", 3, "--json", "--report", "report.html").json
    page = report()
    assert [row[2] for row in page.runs] == ["Heat", "1,5", "2", "2,5", "1,5", "2,5"]
    again = page.repeat(oacat, "--json").json
    assert all(first[key] == again[key] for key in ("gwlp", "factors", "power"))
    # The report's copy of the runs has no results, so they seem yet to be run.
    assert first["verdict"].startswith("Your runs are complete")
    assert again["verdict"].startswith("Run this only")
    assert first["verdict"].partition(": ")[2] == again["verdict"].partition(": ")[2]


def test_a_proof_that_there_is_no_array_is_reported_too(oacat):
    assert oacat("best", "2^3", "--runs", 6, "--report", "report.html").status == 1
    assert "Impossible" in report().texts["verdict"] and not report().runs
    assert report().repeat(oacat).out.startswith("Impossible")


@pytest.mark.parametrize("command", ["best", "check", "augment"])
def test_a_bad_path_is_refused_before_anything_is_read(oacat, command):
    Path("old.html").write_text("mine")
    Path("folder").mkdir()
    causes = {"old.html": "--force", "r.csv": ".html", "no/r.html": "folder", "folder": "folder"}
    for path, cause in causes.items():
        assert cause in oacat(command, "missing", "--report", path).refusal()
    with pytest.raises(catalog.BadInput, match="`force` replaces"):
        getattr(catalog, command)("missing", report="old.html")
    assert Path("old.html").read_text() == "mine"


def test_only_force_replaces_a_report_and_never_an_input(oacat):
    Path("report.html").write_text(RUNS)
    assert "twice" in oacat("check", "report.html", "--report", "report.html", "--force").refusal()
    assert "twice" in oacat("best", "2^3", "--report", "a.html", "--output", "a.html").refusal()
    result = oacat("best", "2^3", "--report", "report.html", "--force")
    assert "Wrote the report" in result.out and not result.err and len(report().runs) == 5


def test_a_report_is_about_one_array(oacat):
    Path("two.json").write_text(oacat("best", "2^5", "--runs", 12, "--top", 2, "--json").out)
    assert "--table" in oacat("check", "two.json", "--report", "report.html").refusal()
    assert oacat("check", "two.json", "--table", 2, "--report", "report.html").status == 0
