"""Ordered records: the hunt, the shipped file, the build, `verify` and the site."""

import asyncio
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from test_beta import by_definition, padded

import catalog
from catalog.pipeline.plans import load_plan
from catalog.pipeline.progress import Progress
from catalog.pipeline.records.ordered import Attempt, attempted
from catalog.pipeline.verification.ordered import ordered_faults
from catalog.runtime.resources import RECORDS
from catalog.search.steps.derivations import Case
from catalog.store.ordered_text import shipped_ordered, shipped_ordered_at
from catalog.store.reader import read_catalog
from catalog.web.site import create_site

FIGURES = Path(__file__).parents[3] / "benchmarks" / "figures" / "ordered.txt"
PLAN = 'records = true\n[[ordered]]\nlevels = ["3^3", "3^4", "2^3"]\nruns = [9, 12, 18]'


@pytest.fixture
def few(monkeypatch):
    """A catalog is built from the shipped records of 3^3 and 3^4 up to 27 runs."""
    starts = tuple(f"3^{factors} | {runs} |" for factors in (3, 4) for runs in (9, 18, 27))
    for name in ("records.txt", "ordered.txt"):
        lines = RECORDS.with_name(name).read_text(encoding="utf-8").splitlines(keepends=True)
        Path(name).write_text("".join(line for line in lines if line.startswith(starts)))
    Path("plan.toml").write_text(PLAN)
    monkeypatch.setenv("OACAT_RECORDS", str(Path("records.txt").resolve()))


def test_the_shipped_records_meet_the_figures_with_no_time(monkeypatch):
    monkeypatch.delenv("OACAT_RECORDS")
    for line in FIGURES.read_text(encoding="utf-8").splitlines()[2:]:
        levels, runs, _, figures = line.split(" | ")
        (design,) = catalog.best(levels, runs=int(runs), ordered="all", time_limit=0).designs
        ours = [round(value, 6) for value in design.beta[:5]]
        assert design.strength >= 2 and ours <= list(map(Fraction, figures.split())), line
    assert load_plan("standard").ordered and len(shipped_ordered()) > 300


def test_the_hunt_finds_proves_resumes_and_exports(few, oacat, sql):
    Path("ordered.txt").unlink()
    hunt = ("records", "search", "--ordered", "--plan", "plan.toml", "--jobs", 1, "--json")
    assert oacat(*hunt).json == {"attempts": 4, "improved": 4}
    assert oacat(*hunt).json["attempts"] == 0
    found = sql(
        "catalog.db", "SELECT levels, runs, beta4, proven FROM ordered_records ORDER BY 1, 2"
    )
    assert found[:2] == [("3^3", 9, 1.5, 1), ("3^3", 18, 0.125, 1)]
    assert oacat("records", "export", "--ordered", "--output", "ordered.txt").status == 0
    design = catalog.best("3^4", runs=18, ordered="all", time_limit=0).designs[0]
    assert design.proven and design.beta[3] == 1.875
    # The file holds the array, and no claim.
    design = catalog.best("3^4", runs=18, ordered="all", db="none.db", time_limit=0).designs[0]
    assert not design.proven and design.beta[3] == 1.875
    # With a factor that is not ordered, the record proves nothing.
    assert not catalog.best("3^4", ordered="A", time_limit=0).designs[0].proven


def test_an_attempt_starts_from_the_columns_of_a_wider_record(monkeypatch):
    with monkeypatch.context() as patch:
        patch.delenv("OACAT_RECORDS")
        wider = shipped_ordered_at((3,) * 9, 27)
    row = attempted(Attempt(Case((3,) * 8, 27), 0.001, None, [wider], None))
    parts = (np.delete(wider.array().rows, column, axis=1) for column in range(9))
    least = min(by_definition(rows, (3,) * 8, range(8)) for rows in parts)
    assert least == padded(row.pattern()) and "3^9" in row.method and not row.proven


def test_the_columns_of_other_records_are_starts_too(monkeypatch):
    lines = RECORDS.read_text(encoding="utf-8").splitlines(keepends=True)
    Path("some.txt").write_text("#\n" + "".join(line for line in lines if " | 32 | " in line))
    monkeypatch.setenv("OACAT_RECORDS", str(Path("some.txt").resolve()))
    found = attempted(Attempt(Case((4,) * 5, 32), 0.5, None, [], None))
    # Without them, the search stays at about 1.8 for some seconds.
    assert found.beta3 == 0 and found.beta4 < 1.5


def test_a_build_stores_them_and_verify_finds_each_fault(few, oacat, own_copy, sql):
    def faults():
        with read_catalog(Path(own_copy)) as stored:
            return " ".join(ordered_faults(stored, Progress(), deep=False))

    assert oacat("build", "--plan", "plan.toml", "--jobs", 1).status == 0
    stored = sql(own_copy, "SELECT factors, beta, rows FROM ordered_records")
    assert len(stored) >= 5 and not faults()
    query = "SELECT proven FROM ordered_records WHERE levels = '3^3' AND runs = 9"
    assert sql(own_copy, query) == [(1,)]
    for factors, beta, rows in stored:
        assert by_definition(json.loads(rows), (3,) * factors, range(factors)) == padded(
            json.loads(beta)
        )
    page = asyncio.run(create_site(Path(own_copy)).client.get("/records/ordered")).text
    assert "/best/3p4/18?ordered=all" in page and "proven best" in page
    page = asyncio.run(create_site(Path(own_copy)).client.get("/best/3p4/18?ordered=all")).text
    assert "Beta pattern" in page and "1.875" in page

    sql(own_copy, "UPDATE ordered_records SET beta4 = 1 WHERE levels = '3^3' AND runs = 9")
    assert "3^3 in 9 runs: beta4 is 1.0, and should be 1.5" in faults()
    # The square a + b + c = 0 has β3 = 0, and with 1 for 0 it has not.
    sql(own_copy, "DELETE FROM ordered_records")
    method = "trying every relabelling of every design"
    Path("ordered.txt").write_text(f"3^3 | 9 | {method} | 500 | 5 b | 1\n")
    assert oacat("build", "--plan", "plan.toml", "--jobs", 1).status == 0
    assert sql(own_copy, query) == [(0,)] and not faults()
    sql(own_copy, "UPDATE ordered_records SET proven = 1")
    assert "called proven, but another array has a smaller beta pattern" in faults()


def test_a_build_refuses_a_record_that_is_no_orthogonal_array(few, oacat):
    Path("ordered.txt").write_text("3^3 | 9 | annealing | 500 | 1 3 | 0\n")
    assert "not an orthogonal array" in oacat("build", "--plan", "plan.toml", "--jobs", 1).err
