"""Slices against other programs' counts, against each other, and against their past selves."""

import hashlib
import json
from pathlib import Path

import pytest
from reference import BASES, SLICES

EVERYDAY = Path(__file__).parents[2] / "benchmarks" / "figures" / "everyday.txt"
LABEL_DIGEST = "0fa374d11fbe134e775fed2044a12623ffe7bbc7b1e1399a0a9479fd05d197f5"


def is_quick(known):
    return known.designs <= 3000 and (known.strength, known.runs) not in [(3, 72), (3, 48), (2, 52)]


def build_and_compare(oacat, sql, known_slices, method):
    entry = '[[family]]\nlevels = "{0.levels}"\nstrength = {0.strength}\nruns = {0.runs}\n'
    Path("plan.toml").write_text("".join(map(entry.format, known_slices)))
    assert oacat("build", "--plan", "plan.toml", "--method", method).status == 0
    for known in known_slices:
        compare(sql, known)


def compare(sql, known):
    query = "SELECT n_designs, n_arrays, n_extensions FROM slices WHERE (levels, strength, runs) = (?, ?, ?)"
    assert sql("catalog.db", query, *known[:3]) == [(known.designs, known.arrays, known.arrays)], (
        known
    )
    query = "SELECT gwlp, orbit_size FROM designs WHERE levels = ? AND strength >= ? AND runs = ? ORDER BY rank"
    rows = sql("catalog.db", query, *known[:3])
    patterns = [pattern for pattern, _ in rows]
    assert (len(rows), str(sum(int(size) for _, size in rows))) == (known.designs, known.arrays)
    assert len(set(patterns)) == known.different_gwlps, known
    if rows:
        assert json.loads(patterns[0]) == known.best_gwlp, known
        assert patterns.count(patterns[0]) == known.best_designs, known


def test_quick_reference_slices_by_lifting(oacat, sql):
    build_and_compare(oacat, sql, list(filter(is_quick, SLICES)), "lifting")


def test_quick_reference_slices_by_unions(oacat, sql):
    chosen = [k for k in SLICES if (k.levels, k.strength) in BASES and is_quick(k)]
    build_and_compare(oacat, sql, chosen, "hilbert")


@pytest.mark.slow
def test_the_other_reference_slices(oacat, sql):
    build_and_compare(oacat, sql, [known for known in SLICES if not is_quick(known)], "auto")


@pytest.mark.slow
def test_the_standard_plan(oacat, sql, monkeypatch):
    monkeypatch.delenv("OACAT_RECORDS")
    assert oacat("build").status == 0
    query = "SELECT runs, count(*) FROM designs WHERE factors > 2 AND (runs < 24 OR runs = 25) GROUP BY 1"
    expected = {4: 1, 8: 10, 9: 2, 12: 19, 16: 1219, 18: 145, 20: 11593, 25: 5}
    assert dict(sql("catalog.db", query)) == expected
    query = "SELECT count(*) FROM designs WHERE factors > 3 AND strength >= 3 AND runs <= 32"
    assert sql("catalog.db", query) == [(281,)]
    stored = set(sql("catalog.db", "SELECT levels, strength, runs FROM slices"))
    for known in SLICES:
        if known[:3] in stored:
            compare(sql, known)
    complete = set(sql("catalog.db", "SELECT levels, strength FROM families WHERE basis_complete"))
    assert {family for family in BASES if family[1] > 1} <= complete
    proven = set(sql("catalog.db", "SELECT levels, runs FROM best_known WHERE proven"))
    everyday = [line.split(" | ") for line in EVERYDAY.read_text("utf-8").splitlines()]
    cases = (own[:3] for own in everyday if not own[0].startswith("#"))
    assert (
        sum(int(weight) for levels, runs, weight in cases if (levels, int(runs)) in proven) >= 155
    )
    assert sql("catalog.db", "SELECT count(*) FROM records WHERE certificate IS NULL") == [(0,)]
    assert oacat("verify", "--deep").status == 0


def test_every_mix_of_levels(catalog_file, sql):
    query = "SELECT runs, count(*) FROM designs WHERE factors > 2 AND runs <= 18 GROUP BY 1"
    assert dict(sql(catalog_file, query)) == {4: 1, 8: 10, 9: 2, 12: 19, 16: 1219, 18: 145}
    assert sql(catalog_file, "SELECT n_designs FROM slices WHERE levels = '3^8'") == [(0,)]
    assert sql(catalog_file, "SELECT cells FROM designs WHERE label = 'L8-2p2-1'") == [
        ("[0,0,1,1,2,2,3,3]",)
    ]


@pytest.mark.parametrize(
    ("levels", "strength", "max_runs"),
    [
        ("2^5", 2, 36),
        ("3^3", 2, 36),
        ("2^3 4", 2, 32),
        ("2^4", 1, 10),
        ("2^7", 6, 192),
        pytest.param("2^4 3", 3, 144, marks=pytest.mark.slow),
        pytest.param("2 3 6", 2, 72, marks=pytest.mark.slow),
    ],
)
def test_both_methods_store_the_same(oacat, sql, content, levels, strength, max_runs):
    for method, jobs in (("hilbert", 2), ("lifting", 1)):
        arguments = ("--strength", strength, "--max-runs", max_runs, "--method", method)
        assert oacat("build", levels, *arguments, "--jobs", jobs, "--db", method).status == 0
        assert (method,) in sql(method, "SELECT method FROM slices")
    unions, lifted = content("hilbert"), content("lifting")
    for table in ("designs", "decompositions", "distributions"):
        assert unions[table] == lifted[table]
    assert [row for row in unions["basis"] if row[-1]] == lifted["basis"]


def test_labels_never_change(catalog_file, sql):
    """A failure here means that published labels would name other arrays. Do not renew it."""
    query = "SELECT label, cells FROM designs WHERE runs <= 24 OR levels = '2^5' ORDER BY label"
    rows = sql(catalog_file, query)
    assert {"L16-2p15-5", "L12-2p11-1", "L16-4p5-1", "L24-2p12-1"} <= dict(rows).keys()
    assert hashlib.sha256(json.dumps(rows).encode()).hexdigest() == LABEL_DIGEST
