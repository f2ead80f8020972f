import subprocess
import sys
from fractions import Fraction

import numpy as np
import obvious
import pytest

import catalog
import catalog.arrays


@pytest.fixture(params=["catalog", "no catalog"])
def catalogued(request):
    if request.param == "catalog":
        request.getfixturevalue("with_catalog")
    return request.param == "catalog"


@pytest.mark.parametrize(
    ("levels", "runs", "pattern"),
    [("2^7", 8, "0 0 7 7 0 0 1"), ("2^4 3", 12, "0 0 16/9 1 2/9"), ("3^4 2", 18, "0 0 7/2 9/2 0")],
)
def test_the_smallest_array(oacat, catalogued, levels, runs, pattern):
    answer = oacat("best", levels, "--json").json
    (design,) = answer["designs"]
    assert (answer["status"], answer["smallest"], design["proven"]) == ("found", True, True)
    assert (design["runs"], design["gwlp"]) == (runs, pattern.split())
    assert (design["label"] is not None) == catalogued
    typed = catalog.arrays.parse_levels(levels)
    assert [str(a) for a in obvious.gwlp(typed, design["array"])] == design["gwlp"]


def test_columns_are_in_the_order_typed(catalogued):
    design = catalog.best([2, 4, 2, 2], runs=16).designs[0]
    assert (design.array.max(axis=0) + 1).tolist() == [2, 4, 2, 2]


def test_the_words(oacat, with_catalog):
    text = " ".join(oacat("best", 2, 2, 2, 2, 2).out.split())
    assert "8 runs is the smallest" in text and "might really be" in text and "only design" in text
    assert "16 runs: power 94%, interactions of two factors can be estimated (resolution V" in text


@pytest.mark.parametrize(
    ("arguments", "proof", "nearest"),
    [
        (["2^3", "--runs", 17], "multiple of 4", [16, 20]),
        (["2^8", "--runs", 8], "Rao", [12]),
        (["2^5 3", "--runs", 12], "complete enumeration", [24]),
        (["2^6 3", "--runs", 12], "even 2^5 3^1", [24]),
        (["2^9", "--max-runs", 11], "Rao", [12]),
        (["2^3 3", "--max-runs", 11], "divisibility", [12]),
        (["2^5 3", "--max-runs", 23], "complete enumeration", [24]),
        (["2^5 3", "--runs", 24, "--strength", 3], "complete enumeration", [48]),
        (["2^5", "--runs", 12, "--blocks"], "add up to 12", [16]),
    ],
)
def test_impossible_comes_with_a_proof(oacat, catalogued, arguments, proof, nearest):
    result = oacat("best", *arguments, "--json")
    assert (result.status, result.json["status"], result.json["designs"]) == (1, "impossible", [])
    assert proof in result.json["reason"] and result.json["nearest_runs"] == nearest


def test_a_budget_takes_the_best_gwlp_and_then_fewer_runs(catalogued):
    assert catalog.best("2^5", max_runs=23).designs[0].runs == 16
    assert catalog.best("2^3", max_runs=100).designs[0].runs == 8
    assert catalog.best("2^5", max_runs=15).designs[0].runs == 12
    assert not catalog.best("2^5", max_runs=23).smallest


def test_top(catalogued):
    designs = catalog.best("2^5", runs=16, top=20).designs
    assert len(designs) == 11 and [d.gwlp for d in designs] == sorted(d.gwlp for d in designs)
    assert [design.proven for design in designs] == [True] + [False] * 10
    assert len(catalog.best("2^5", runs=16, strength=3, top=20).designs) == 2


def test_the_full_factorial_as_the_smallest_array(catalogued):
    answer = catalog.best("7 5 3")
    assert "105 runs is the smallest" in answer.reason and answer.smallest
    assert sorted(map(tuple, answer.designs[0].array.tolist())) == obvious.cells((7, 5, 3))
    assert catalog.best("5").designs[0].runs == 5
    assert catalog.best("2 3 5 7 11 13").designs[0].runs == 30030


def test_unknown_is_not_impossible(oacat):
    """Euler's officers: no array exists, but nothing here can prove it in no time."""
    result = oacat("best", "6^4", "--runs", 36, "--time-limit", 0, "--json")
    assert (result.status, result.json["status"]) == (1, "unknown")
    assert "oacat build 6p4 --strength 2 --runs 36" in result.json["reason"]


def test_smallest_needs_every_smaller_size_ruled_out():
    answer = catalog.best("2^5 3", time_limit=0)
    assert answer.designs[0].runs == 24 and not answer.smallest and "12" in answer.reason
    assert catalog.best("2^5 3", time_limit=3).smallest


@pytest.mark.parametrize(
    ("levels", "runs", "sizes", "is_best"),
    [
        ("2^5", None, [8, 8], False),
        ("2^5", 20, [8, 12], True),
        ("2^9", 32, [16, 16], True),
        ("2^10", 32, [16, 16], False),
        ("2^13", 36, [16, 20], False),
    ],
)
def test_blocks_are_orthogonal_arrays(catalogued, levels, runs, sizes, is_best):
    design = catalog.best(levels, runs=runs, blocks=True, time_limit=4).designs[0]
    assert sorted(np.bincount(design.blocks)) == sizes and design.proven == is_best
    for block in (0, 1):
        assert obvious.has_strength(design.levels, design.array[design.blocks == block].tolist(), 2)
    if runs is None:
        assert "irreducible" in design.reason and design.gwlp == (0, 0, 0, 1, 0)


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["2^3", "--factors", "f.csv"],
        ["2^3", "--runs", 8, "--max-runs", 8],
        ["2^3", "--runs", 0],
        ["2^3", "--runs", 10**12],
        ["2^3", "--top", 0],
        ["2^3", "--time-limit", "nan"],
        ["2^3", "--seed", -1],
        ["2^3", "--replicates", 10**6],
        ["2^3", "--strength", 4],
        ["2^999999"],
        ["251 241 239"],
        ["2^3", "--nonsense"],
        ["3^4", "--blocks", 3],
        ["2^3", "--output", "sheet.json"],
    ],
)
def test_bad_requests(oacat, arguments):
    assert oacat("best", *arguments).refusal().startswith("oacat: ")


def test_a_look_up_loads_nothing_heavy(with_catalog):
    code = "import sys; from catalog.cli.commands import run; run(['best', '2^4 3']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "L12-2p4-3p1-1" in loaded
    assert not {"numba", "datasette", "distributed", "openpyxl", "rich", "highspy"} & set(
        loaded.split()
    )


def test_a_look_up_loads_nothing_that_only_a_search_or_a_file_needs(with_catalog):
    code = (
        "import atexit, sys, numpy; from catalog.cli.main import main; before = set(sys.modules);"
        "atexit.register(lambda: print(*set(sys.modules) - before)); main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, "best", "2^5"], capture_output=True, text=True
    )
    assert "L8-2p5-1" in done.stdout and "catalog.reports.answer" in done.stdout
    assert not {"numpy.ma", "numpy.random", "catalog.formats.factors.reading"} & set(
        done.stdout.split()
    )


def test_the_lower_bound_is_reported(catalogued):
    assert catalog.best("2^5", runs=20).designs[0].lower_bound == Fraction(2, 5)


def test_an_impossible_budget_has_a_proof_for_each_size():
    evidence = catalog.best("2^12 3", max_runs=23).as_json()["evidence"]
    assert [(item["kind"], item.get("runs")) for item in evidence] == [
        ("multiples", None),
        ("rao", 12),
    ]


def test_fewer_designs_than_asked_for_are_explained(catalogued):
    assert "No other design" in catalog.best("2^2 3", top=5).notes[0]
    assert "may be more" in catalog.best("2^9 3^9", runs=72, top=50, time_limit=0).notes[0]
