"""Certificates: from the solver, through the catalog, to the checker that the docs print."""

import json
import re
import shlex
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import obvious
import pytest

import catalog
from catalog.arrays import parse_levels
from catalog.arrays.levels import level_classes
from catalog.bounds.certificates import Constraints, Duality, Step, proven_totals
from catalog.bounds.linear_program import Program
from catalog.bounds.words import Words
from catalog.pipeline.records.rows import checked_record
from catalog.runtime.resources import RECORDS
from catalog.store.reader import read_catalog
from catalog.store.record_text import records_in

DOCS = (Path(__file__).parents[2] / "docs" / "proofs.md").read_text(encoding="utf-8")
CHECKER, ROUNDING = re.findall(r"^```python\n(.*?)^```", DOCS, re.M | re.S)
SHIPPED = {(r.levels, r.runs): r for r in records_in(RECORDS.read_text(encoding="utf-8"))}
CASES = [("2^12", 32), ("2^20", 32), ("2^4 3^5", 36), ("2^1 3^3 4^1 5^1", 360), ("3^7", 54)]
CASES += [("2^11 4^1", 24)]
EMPTY_SLICE = '[[family]]\nlevels = "3^6"\nstrength = 3\nruns = 54\nmethod = "lifting"'


def checker(levels, runs, steps):
    names = {}
    exec(CHECKER + ROUNDING, names)
    counts, factors = zip(*level_classes(parse_levels(levels)), strict=True)
    return names["proven_floor"](counts, factors, runs, steps)


@pytest.fixture
def built(oacat, monkeypatch):
    lines = [SHIPPED[case]._replace(method="a search").line() for case in CASES]
    Path("few.txt").write_text("\n".join(lines))
    Path("plan.toml").write_text("records = true")
    monkeypatch.setenv("OACAT_RECORDS", str(Path("few.txt").absolute()))
    assert oacat("build", "--plan", "plan.toml", "--jobs", 1).status == 0


def test_the_checker_in_the_docs_confirms_sql_and_json(built, oacat, sql):
    query = "SELECT levels, runs, gwlp, proven_orders, next_bound, certificate FROM records"
    rows = sql("catalog.db", f"{query} WHERE certificate != '[]'")
    assert len(rows) >= 3 and any(row[4] is None for row in rows)
    assert any('"excluded"' in row[5] for row in rows)
    for levels, runs, pattern, orders, bound, certificate in rows:
        claimed = list(map(Fraction, json.loads(pattern)[:orders] + ([bound] if bound else [])))
        (design,) = oacat("best", levels, "--runs", runs, "--json").json["designs"]
        printed = [item for item in design["evidence"] if item["kind"] == "linear_program"]
        for steps in (json.loads(certificate), printed):
            floor = checker(levels, runs, steps)
            assert floor + [0] * (len(claimed) - len(floor)) == claimed, levels


def test_the_checker_runs_alone_in_the_standard_library(oacat):
    """The regular fraction of 2^16 in 32 runs has 140 words of length 4 (Chen, Sun and Wu)."""
    (design,) = oacat("best", "2^16", "--runs", 32, "--json").json["designs"]
    (step, *_) = (item for item in design["evidence"] if item["kind"] == "linear_program")
    call = f"certified_bound([2], [16], 32, 3, [1024, 0, 0, 0], {step['certificate']})"
    command = [sys.executable, "-I", "-S", "-c", f"{CHECKER}print({call} / 1024)"]
    assert 139.9 < Fraction(subprocess.check_output(command, text=True)) <= 140


def test_the_checker_confirms_an_impossible_size_and_refuses_a_false_proof(oacat):
    answer = oacat("best", "2^9", "--runs", 64, "--strength", 4, "--json").json
    (step,) = (item for item in answer["evidence"] if item["kind"] == "infeasible")
    assert any(checker("2^9", 64, [step]))
    # Eight of the factors do have strength 4.
    fitting = [pair for pair in step["certificate"] if "9" not in pair[0]]
    assert not any(checker("2^8", 64, [step | {"certificate": fitting}]))
    with pytest.raises(AssertionError):
        checker("2^9", 64, [{"order": 4, "certificate": [["moment 9", "-1"]]}])


def test_an_empty_slice_raises_a_stored_floor(built, oacat, sql, capsys):
    """No six three-level factors have strength 3 in 54 runs (Hedayat, Seiden and Stufken)."""
    query = "SELECT lower_bound, certificate FROM best_known WHERE levels = '3^7'"
    ((before, _),) = sql("catalog.db", query)
    Path("plan.toml").write_text(f"records = true\n{EMPTY_SLICE}")
    assert oacat("build", "--plan", "plan.toml", "--jobs", 1).status == 0
    ((after, certificate),) = sql("catalog.db", query)
    assert Fraction(before) < Fraction(after) == checker("3^7", 54, json.loads(certificate))[2]
    assert "A3 rests on premise 6 " in capsys.readouterr().out
    assert oacat("verify").status == 0
    sql("catalog.db", "DELETE FROM slices WHERE levels = '3^6'")
    assert "nothing shows that the constraint 'premise 6" in oacat("verify").out


@pytest.mark.parametrize(
    ("certificate", "named"),
    [
        ("'[]'", "next_bound"),
        ("json_set(certificate, '$[0].bound', '38')", "does not prove A4"),
        ("json_set(certificate, '$[0].certificate', json('[]'))", "does not prove A4"),
        ("json_set(certificate, '$[0].order', 21)", "cannot be read"),
        ("json_set(certificate, '$[0].certificate[0][0]', 'part 99')", "nothing shows"),
        ("json_set(certificate, '$[0].certificate[0][1]', '1/0')", "cannot be read"),
        ("'[1]'", "cannot be read"),
    ],
)
def test_verify_refuses_a_false_certificate(built, oacat, sql, certificate, named):
    sql("catalog.db", f"UPDATE records SET certificate = {certificate} WHERE levels = '2^12'")
    result = oacat("verify")
    assert result.status == 1 and named in result.out and "2^12" in result.out


def test_verify_needs_no_solver(built, oacat, monkeypatch):
    monkeypatch.delattr("catalog.bounds.solver._dual")
    assert oacat("verify").status == 0


def test_a_build_supplies_the_certificates_that_an_older_catalog_lacks(built, oacat, sql):
    stored = sql("catalog.db", "SELECT * FROM records ORDER BY levels")
    sql("catalog.db", "UPDATE records SET certificate = NULL")
    assert oacat("verify").status == 0
    assert catalog.best("2^20", runs=32).designs[0].lower_bound > 18
    assert oacat("build", "--plan", "plan.toml", "--json").json["records"] == len(CASES)
    assert sql("catalog.db", "SELECT * FROM records ORDER BY levels") == stored


@pytest.mark.parametrize(
    ("request_", "kind", "query", "expected"),
    [
        ("2^5 --runs 12", "slice", "SELECT n_designs FROM slices WHERE factors = 5", 2),
        ("2p5-3p1 --runs 12", "empty_slice", "SELECT n_designs FROM slices WHERE factors = 6", 0),
        ("2^9 --runs 20", "prefix", "SELECT label FROM designs", "L20-2p9-1"),
    ],
)
def test_an_enumeration_says_how_to_run_it_again(
    oacat, sql, with_catalog, request_, kind, query, expected
):
    answer = oacat("best", *request_.split(), "--json").json
    evidence = (answer["designs"] or [answer])[0]["evidence"]
    (command,) = (item["command"] for item in evidence if item["kind"] == kind)
    assert oacat(*shlex.split(command)[1:]).status == 0
    assert sql("again.db", query) == [(expected,)]


def test_any_multipliers_give_a_true_bound():
    """So nothing rests on the solver."""
    levels, runs, generator = (2, 2, 2, 2, 3), 12, np.random.default_rng(0)
    least = catalog.best(levels, runs=runs, top=2).designs[0].gwlp[2] * runs**2
    constraints = Constraints(levels, runs)
    good = (("part 3,0", Fraction(1)), ("part 2,1", Fraction(1)), ("moment 4,1", Fraction(1, 9)))
    for _ in range(200):
        spoilt = tuple((name, own * Fraction(generator.uniform(0, 2))) for name, own in good)
        assert (
            Duality.of(constraints.total(3), constraints.given([0, 0]), spoilt).bound(runs) <= least
        )
    with pytest.raises(ValueError, match="negative"):
        proven_totals(constraints, [Step(3, 0, (("moment 4,1", Fraction(-1)),))])


def test_a_second_solve_completes_the_proof_of_the_golay_code():
    """Its words have 8, 12, 16 or 24 letters."""
    steps = Program((2,) * 24, 4096).steps()
    words = {step.order: step.total // 4096**2 for step in steps if step.total}
    assert words == {8: 759, 12: 2576, 16: 759, 24: 1}


def test_real_arrays_meet_every_constraint():
    excluding = 0
    for record in [own for own in SHIPPED.values() if own.runs <= 64][::15]:
        array, runs = record.array(), record.runs
        classes = level_classes(array.levels)
        agree = array.rows[:, None] == array.rows
        agreements = [agree[:, :, np.equal(array.levels, s)].sum(axis=2) for s, _ in classes]
        shape = [factors + 1 for _, factors in classes]
        patterns = np.ravel_multi_index(agreements, shape).ravel()
        pairs = np.bincount(patterns, minlength=np.prod(shape)).astype(object)
        totals = [int(own * runs**2) for own in record.pattern()[:5]]
        system = Constraints(array.levels, runs).given(totals)
        slack = system.rows @ pairs - np.array(system.sides, dtype=object)
        assert min(slack) >= 0 and not any(slack[system.are_equations]), str(record)
        excluding += "excluded" in system.names
    assert excluding > 30


def test_excluded_patterns_prove_a_nearly_saturated_array_best():
    """The figures are those of the regular fractions of minimum aberration (Chen, Sun and Wu)."""
    for levels, runs, words in [((3,) * 10, 27, [0, 0, 42, 144]), ((2,) * 25, 32, [0, 0, 76, 442])]:
        steps = Program(levels, runs).steps()
        assert [0, 0] + [next(steps).total / runs**2 for _ in range(2)] == words


def test_a_record_with_many_spare_runs_gets_its_program():
    row, _ = checked_record(SHIPPED["2^3 6^2", 72])
    assert row.next_bound is None
    assert checker(row.levels, 72, json.loads(row.certificate)) == list(row.pattern()[:4])


def test_rounding_passes_over_no_value_that_an_array_has(catalog_file):
    patterns = []
    with read_catalog(catalog_file) as stored:
        for row in stored.slices():
            designs = stored.designs(row.slice.levels, row.runs, 0, 40)
            patterns += [(row.slice.levels, row.runs, own.pattern()) for own in designs]
    patterns += [
        (parse_levels(text), runs, own.pattern())
        for (text, runs), own in list(SHIPPED.items())[::40]
    ]
    generator = np.random.default_rng(0)
    for levels in [(2, 2, 3, 4), (3, 3, 6), (2, 4, 4, 5)] * 10:
        rows = generator.integers(levels, size=(generator.integers(2, 30), len(levels)))
        patterns.append((levels, len(rows), obvious.gwlp(levels, rows.tolist())))
    for levels, runs, pattern in set(patterns):
        words, totals = Words(levels, runs), [int(own * runs**2) for own in pattern]
        for at, total in enumerate(totals[:8]):
            assert words.round_up(totals[:at], total) == total, (levels, runs, at)
