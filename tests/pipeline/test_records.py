"""Records: their text, the shipped file, the hunt, users' arrays, and answers from them."""

import json
import sqlite3
import subprocess
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import obvious
import pytest
from hypothesis import given
from reference import SLICES
from strategies import arrays

import catalog
from catalog.answers.sources import searches
from catalog.arrays import Array, gwlp
from catalog.arrays.pattern import leading_zeros
from catalog.pipeline.plans import load_plan
from catalog.runtime.resources import RECORDS
from catalog.store.descriptions import canned_queries
from catalog.store.record_text import Record, records_in
from catalog.store.writer import Writer

SHIPPED = {(r.levels, r.runs): r for r in records_in(RECORDS.read_text(encoding="utf-8"))}
GRID = "[[grid]]\nlevel_counts = [2, 3, 4]\nmax_factors = 5\nmax_runs = 24\nsizes = 2"
HUNT = ("records", "search", "--plan", "grid.toml", "--jobs", 1, "--json", "--rounds")
# A regular 2^(7-2) of resolution IV with three short words, where one is possible.
POOR = [[*x, sum(x[:3]) % 2, sum(x[1:4]) % 2] for x in product(range(2), repeat=5)]


def figures(row):
    text = (
        Path(__file__).parents[2].joinpath("benchmarks", "figures", f"{row}.txt").read_text("utf-8")
    )
    for levels, runs, weight, pattern in (
        line.split(" | ") for line in text.splitlines() if line[0] != "#"
    ):
        yield levels, int(runs), int(weight), list(map(Fraction, pattern.split()))


@pytest.fixture
def few_records(monkeypatch):
    """A file with the shipped records of some levels."""
    wanted = ("2^2 3^3", "2^3 3^5 4^1", "2^12", "2^20", "2^5 3^1")
    lines = [record.line() for record in SHIPPED.values() if record.levels in wanted]
    Path("few.txt").write_text("\n".join(lines))
    Path("plan.toml").write_text("records = true")
    monkeypatch.setenv("OACAT_RECORDS", str(Path("few.txt").absolute()))
    return len(lines)


def save(rows, name="mine.csv"):
    np.savetxt(name, rows, "%d", ",")
    return name


@given(arrays())
def test_text_keeps_every_run(array):
    array = array.with_levels(tuple(sorted(array.levels)))
    record = Record.parse(Record.of(array.union(array), "a method", 7, 'a | "b"\n').line())
    assert record.array().rows.tolist() == sorted(array.rows.tolist() * 2)
    assert (record.method, record.seed, record.origin) == ("a method", 7, 'a | "b"\n')


def test_a_regular_fraction_is_its_generators():
    assert len(Record.of(Array("2^7", POOR), "", 0).cosets.split()) == len(
        ["g", "g", "g", "g", "g", "|", "b"]
    )


def test_the_shipped_file():
    assert RECORDS.stat().st_size <= 5_000_000
    assert all(r.origin is None and r.method and r.seed is not None for r in SHIPPED.values())
    for record in list(SHIPPED.values())[::97]:
        array = record.array()
        assert array.runs > 200 or obvious.has_strength(array.levels, array.rows.tolist(), 2), (
            record
        )


def is_as_good(record, pattern):
    pairs = zip(record.pattern(), pattern, strict=False)
    return next((ours - theirs for ours, theirs in pairs if abs(ours - theirs) > 1e-6), 0) <= 0


@pytest.mark.parametrize(("row", "least"), [("published", 150), ("everyday", 108)])
def test_no_record_is_worse_than_a_known_array(row, least):
    held = [(SHIPPED[own[:2]], own[3]) for own in figures(row) if own[:2] in SHIPPED]
    assert [str(record) for record, pattern in held if not is_as_good(record, pattern)] == []
    assert len(held) >= least


def test_records_match_the_published_constructions():
    met = [is_as_good(SHIPPED[own[:2]], own[3]) for own in figures("constructed")]
    assert sum(met) >= 0.97 * len(met)


def test_records_reach_the_known_best_and_most_everyday_requests():
    for known in SLICES:
        if known.strength == 2 and (record := SHIPPED.get((known.levels, known.runs))):
            assert list(map(str, gwlp(record.array()))) == known.best_gwlp, known
    assert sum(weight for *key, weight, _ in figures("everyday") if tuple(key) in SHIPPED) >= 170


def test_best_takes_a_record_and_searches_only_when_asked(oacat, few_records, monkeypatch):
    searched, dimension_of = [], searches.dimension_of
    monkeypatch.setattr(
        searches, "dimension_of", lambda at: searched.append(at) or dimension_of(at)
    )
    for _ in ("without a catalog", "with one"):
        searched.clear()
        (design,) = oacat("best", "4 3^5 2^3", "--json").json["designs"]
        assert design["evidence"][0]["kind"] == "record" and not searched
        assert obvious.has_strength(design["level_counts"], design["array"], 2)
        assert design["level_counts"][0] == 4 and design["runs"] == 72
        for flag in (["--time-limit", 0], ["--search-seed", 0, "--time-limit", 0.1]):
            (other,) = oacat("best", "4 3^5 2^3", *flag, "--json").json["designs"]
            assert searched and other["gwlp"] == design["gwlp"]
        assert oacat("build", "--plan", "plan.toml").status == 0


def test_a_record_keeps_easy_proofs(few_records):
    design = catalog.best("2^12", runs=48).designs[0]
    assert design.proven and design.gwlp[3:5] == (15, Fraction(224, 9))
    assert catalog.best("2^5 3").smallest


def test_a_stored_record_loads_no_kernel_and_no_solver(oacat, few_records):
    oacat("build", "--plan", "plan.toml")
    code = (
        "import sys, catalog; d = catalog.best('2^20', runs=32).designs[0];"
        "print(d.lower_bound > 18, 'numba' in sys.modules, 'highspy' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == [
        "True",
        "False",
        "False",
    ]


def test_a_build_checks_each_record(oacat, sql, few_records):
    assert oacat("build", "--plan", "plan.toml", "--json").json["records"] == few_records
    assert "Nothing to do" in oacat("build", "--plan", "plan.toml").out
    query = "SELECT gwlp, rows, proven_orders FROM records WHERE levels = '2^2 3^3' AND runs = 36"
    ((pattern, rows, orders),) = sql("catalog.db", query)
    assert tuple(map(Fraction, json.loads(pattern))) == obvious.gwlp(
        (2, 2, 3, 3, 3), json.loads(rows)
    )
    assert orders == 5 and oacat("verify", "--json").json["records"] == few_records
    assert (
        oacat("records", "export").out.splitlines()[2:] == Path("few.txt").read_text().splitlines()
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("2^3 | 4 | m | 0 | 1 2 | 0", "not an orthogonal array"),
        ("2^3 | 8 | m | 0 | 3 5 | 0", "damaged"),
        ("2^3 | 4 | m | 0 | 3 z | 0", "damaged"),
        ("2^3 | 4 | m", "not a record"),
    ],
)
def test_a_false_record_is_refused(oacat, sql, monkeypatch, line, words):
    Path("bad.txt").write_text(line)
    Path("plan.toml").write_text("records = true")
    monkeypatch.setenv("OACAT_RECORDS", str(Path("bad.txt").absolute()))
    result = oacat("build", "--plan", "plan.toml")
    assert result.status == 2 and words in result.err


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ("proven_orders = 20, next_bound = NULL", "proven_orders"),
        ("next_bound = '31'", "next_bound"),
        ("a3 = 0", "a3"),
        ("rows = '[]'", "its rows"),
        ("cosets = 'x'", "cannot be read"),
    ],
)
def test_verify_names_a_fault(oacat, sql, few_records, change, named):
    Path("few.txt").write_text(SHIPPED["2^20", 32].line())
    oacat("build", "--plan", "plan.toml")
    sql("catalog.db", f"UPDATE records SET {change}")
    result = oacat("verify")
    assert result.status == 1 and named in result.out


def test_best_known_and_its_queries(oacat, sql, few_records, own_copy):
    oacat("build", "--plan", "plan.toml")
    assert not sql(own_copy, "SELECT 1 FROM best_known GROUP BY levels, runs HAVING count(*) > 1")
    query = "SELECT label, proven, proven_orders, lower_bound FROM best_known WHERE levels = ? AND runs = ?"
    assert sql(own_copy, query, "2^12", 16) == [("L16-2p12-1", 1, 12, "16")]
    assert sql(own_copy, query, "2^2 3^3", 36) == [(None, 1, 5, "1/8")]
    ((label, proven, orders, bound),) = sql(own_copy, query, "2^20", 32)
    assert (label, proven, orders) == (None, 0, 2) and 18 < Fraction(bound) < 32

    def ask(name, *values):
        return sql(own_copy, canned_queries()[name].sql, *values)

    assert [row[1:3] for row in ask("smallest_known", "2^12")][:3] == [(16, 2), (24, 3), (128, 4)]
    within = ask("best_in_budget", "2^12", "60")
    patterns = [list(map(Fraction, json.loads(row[3])))[:5] for row in within]
    assert patterns == sorted(patterns) and max(row[1] for row in within) == 60
    gaps = [row[5] for row in ask("open_cases")]
    assert gaps == sorted(gaps, reverse=True) and gaps[0] > gaps[-1]


def test_a_hunt_resumes_and_finds_the_known_best(oacat, sql, monkeypatch):
    Path("grid.toml").write_text(GRID)
    done, put_hunt, room = [], Writer.put_hunt, [9]

    def until_the_disk_is_full(writer, row):
        if len(done) == room[0]:
            raise sqlite3.OperationalError("database or disk is full")
        put_hunt(writer, row)
        done.append(row[:3])

    monkeypatch.setattr(Writer, "put_hunt", until_the_disk_is_full)
    assert "resumes" in oacat(*HUNT, 1).err
    room[0] = None
    assert oacat(*HUNT, 1).json["attempts"] == len(done) - 9 == len(set(done)) - 9
    assert oacat(*HUNT, 1).json["attempts"] == 0
    held = {
        row[:2]: json.loads(row[2])
        for row in sql("catalog.db", "SELECT levels, runs, gwlp FROM records")
    }
    assert [runs for levels, runs in sorted(held) if levels == "2^4 3^1"] == [12, 24]
    known = [k for k in SLICES if k.strength == 2 and (k.levels, k.runs) in held]
    assert len(known) > 5 and all(held[k.levels, k.runs] == k.best_gwlp for k in known)
    assert oacat("verify").status == 0


def test_a_hunt_beats_a_poor_record_and_keeps_a_better_one(oacat, sql):
    Path("grid.toml").write_text('[[grid]]\nlevels = ["2^7", "2^20"]\nruns = 32')
    oacat("records", "add", save(POOR))
    oacat("records", "add", save(SHIPPED["2^20", 32].array().rows))
    assert oacat(*HUNT, 2).json["improved"] == 1
    query = "SELECT a4, origin FROM records ORDER BY factors"
    assert sql("catalog.db", query) == [(1, None), (188, "mine.csv")]
    assert [r.levels for r in records_in(oacat("records", "export", "--found-only").out)] == ["2^7"]


def test_a_users_array(oacat, sql):
    origin = "Smith's | <b>table</b>"
    assert oacat("records", "add", save(POOR), "--origin", origin, "--json").json["kept"] == 1
    assert "same GWLP" in oacat("records", "add", "mine.csv").out
    assert "not an orthogonal array" in oacat("records", "add", save(POOR[1:], "cut.csv")).out
    # It stands for no search, so `best` still finds the better one.
    assert catalog.best("2^7", runs=32).designs[0].gwlp[3] == 1
    oacat("records", "export", "--output", "out.txt")
    Path("saved.txt").write_text(
        Path("out.txt").read_text().replace("\n", "\r\n"), "utf-16", newline=""
    )
    assert oacat("records", "add", "saved.txt", "--db", "other.db", "--json").json["kept"] == 1
    assert sql("other.db", "SELECT origin, rows FROM records") == [
        (origin, json.dumps(sorted(POOR)).replace(" ", ""))
    ]
    better = save(catalog.best("2^7", runs=32).designs[0].array)
    assert "A4 is 1, against 3" in oacat("records", "add", better).out
    assert oacat("verify").status == 0


def test_a_users_array_serves_as_a_parent(oacat):
    """In Kuhfeld's layout, and of a size at which cheap constructions fail."""
    rows = SHIPPED["2^4 6^3", 36].array().rows
    Path("list.txt").write_text(
        "2^4 6^3     n=36\n" + "\n".join("".join(map(str, row)) for row in rows)
    )
    assert catalog.best("2^3 6^3", runs=36, time_limit=0).status == "unknown"
    assert oacat("records", "add", "list.txt", "--json").json["kept"] == 1
    (design,) = catalog.best("2^3 6^3", runs=36, time_limit=0).designs
    assert "list.txt" in design.reason and leading_zeros(design.gwlp) == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("level_counts = [2]\nmax_runs = 8", "max_factors"),
        ("levels = '2^3'", "'runs'"),
        ("parts_of = '2^3'\nlevel_counts = [2]\nruns = 4", "'parts_of'"),
        ("levels = '2^3'\nruns = 5000", "4,096"),
        ("levels = '2'\nruns = 4", "'levels'"),
        ("level_counts = [2, 3, 4, 5, 6]\nmax_factors = 99\nruns = 4", "mixes"),
    ],
)
def test_mistakes_in_a_grid(text, words):
    Path("grid.toml").write_text(f"[[grid]]\n{text}")
    with pytest.raises(catalog.BadInput, match=words):
        load_plan("grid.toml")


def test_a_catalogued_design_replaces_a_worse_record(oacat, sql):
    Path("grid.toml").write_text('[[grid]]\nlevels = "2^7"\nruns = 32')
    oacat("records", "add", save(POOR))
    oacat("build", "2^7", "--runs", 32, "--best", 1)
    assert oacat(*HUNT, 1).json == {"attempts": 0, "improved": 1}
    assert sql("catalog.db", "SELECT a4, origin FROM records") == [(1, None)]


def test_exported_records_are_never_read_as_a_table_of_runs(oacat):
    lines = "".join(SHIPPED["2^9 3^2", runs].line() + "\n" for runs in (36, 72))
    for text in (f"Our arrays\n\n{lines}", f"```\n{lines}```\n"):
        Path("mine.txt").write_text(text)
        verdicts = oacat("records", "add", "mine.txt", "--json").json["arrays"]
        assert [verdict["runs"] for verdict in verdicts] == [36, 72]
    Path("mine.txt").write_text(lines.replace("|", ";"))
    assert "not a record" in oacat("records", "add", "mine.txt").refusal()
