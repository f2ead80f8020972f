from itertools import product
from pathlib import Path

import numpy as np
import obvious
import pytest

import catalog
from catalog.arrays import Array, gwlp

EIGHT = [[a, b, c, a ^ b, a ^ c] for a in (0, 1) for b in (0, 1) for c in (0, 1)]


@pytest.mark.parametrize("catalogued", [True, False])
@pytest.mark.parametrize(
    ("add", "pattern"), [(8, "0 0 0 1 0"), (12, "0 0 2/5 1/5 0"), (16, "0 0 1/9 1/3 1/9")]
)
def test_adding_to_a_quarter_fraction(request, catalogued, add, pattern):
    if catalogued:
        request.getfixturevalue("with_catalog")
    result = catalog.augment(EIGHT, add)
    added = result.array.tolist()
    assert result.proven and result.runs == 8 + add and obvious.has_strength([2] * 5, added, 2)
    assert [str(a) for a in obvious.gwlp([2] * 5, EIGHT + added)] == pattern.split()
    assert [str(a) for a in result.gwlp] == pattern.split()


@pytest.mark.parametrize("climbing", [True, False])
@pytest.mark.parametrize(
    ("levels", "strength", "add"),
    [((2, 2, 2, 2), 2, 12), ((3, 3, 3), 2, 9), ((2, 4, 2), 2, 16), ((3, 2, 2), 1, 6)],
)
def test_against_every_array_of_that_size(levels, strength, add, climbing, monkeypatch):
    if not climbing:
        monkeypatch.setattr("catalog.search.placement.search._ENOUGH_TRIES", 0)
    every, generator = obvious.arrays(levels, strength, add), np.random.default_rng(add)
    for _ in range(4):
        done = np.vstack(
            [generator.integers(0, levels, (5, len(levels))), np.arange(4)[:, None] % levels]
        )
        best = min(gwlp(Array(levels, np.vstack([done, rows]))) for rows in every)
        result = catalog.augment(done, add, strength=strength)
        assert result.proven and result.gwlp == best


@pytest.mark.parametrize(("levels", "runs"), [("2^7", 8), ("2^6", 12)])
def test_doubling_is_proven_and_no_worse_than_a_fold_over(levels, runs):
    design = catalog.best(levels, runs=runs).designs[0]
    result = catalog.augment(design.array, runs)
    folded = np.vstack([design.array, 1 - design.array]).tolist()
    assert result.proven and result.gwlp <= obvious.gwlp(design.levels, folded)


def test_an_unfinished_search_gives_its_best():
    done = catalog.best("2^13", runs=16).designs[0].array
    result = catalog.augment(done, 28, time_limit=0.5)
    assert (result.status, result.proven) == ("found", False)
    assert obvious.has_strength([2] * 13, result.array.tolist(), 2)


def test_the_users_own_names_and_values(oacat):
    rows = [
        f"{n},{','.join(('cold', '0.20')[x] for x in row)},{n / 7}" for n, row in enumerate(EIGHT)
    ]
    Path("done.csv").write_text("\n".join(["Run,P,Q,R,S,T,Yield", *rows]))
    found = oacat("augment", "done.csv", "--add", 8, "--json", "--output", "more.csv").json
    assert found["runs"] == 16 and {cell for row in found["added"] for cell in row} == {
        "cold",
        "0.20",
    }
    header, *lines = (line.split(",") for line in Path("more.csv").read_text().splitlines())
    assert header[2:-1] == list("PQRST") and lines[0][1] == "9"
    assert sorted(line[2:-1] for line in lines) == sorted(found["added"])
    result = oacat("augment", "done.csv", "--add", 10)
    assert result.status == 1 and "8 or 12 runs" in " ".join(result.out.split())
    assert "from 1" in oacat("augment", "done.csv", "--add", 0).refusal()


def test_a_combination_that_the_finished_runs_avoid_is_pointed_out(oacat):
    runs = [row for row in product("123", "12", "12") if row[:2] != ("3", "2")]
    Path("done.csv").write_text("\n".join(["A,B,C", *map(",".join, runs)]))
    asked = ("augment", "done.csv", "--add", 6, "--nearly", "--time-limit", 0.5, "--json")
    assert "No finished run has A=3 & B=2" in oacat(*asked).json["notes"][-1]
    assert not any("No finished" in n for n in oacat(*asked, "--forbid", "A=3 & B=2").json["notes"])


def test_columns_after_a_renamed_response_are_no_factors(oacat):
    oacat("best", "2^3", "--runs", 8, "--output", "sheet.csv")
    header, *rows = Path("sheet.csv").read_text("utf-8-sig").splitlines()
    filled = [f"{row}{10 + at * at / 7:.2f},{'AB'[at % 2]}" for at, row in enumerate(rows)]
    Path("sheet.csv").write_text("\n".join([header.replace("response", "Gloss,Shift"), *filled]))
    assert oacat("augment", "sheet.csv", "--add", 4, "--json").json["factors"] == ["A", "B", "C"]
