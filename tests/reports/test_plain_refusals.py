"""What cannot be done, or is not used, is said in plain words with what the user can do."""

import re
from pathlib import Path

import pytest

import catalog


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        (["2^4", "--forbid", "A=2 & B=2"], "Ask for --nearly"),
        (["2^4", "--forbid", "A=2 & B=2", "--max-runs", 20], "Ask for --nearly"),
        (["2^3", "--runs", 17], "Try 16 or 20 runs, or ask for --nearly"),
        (["2^7", "--max-runs", 6], "Try a budget of 8 runs. "),
        (["2^6", "--runs", 16, "--resolution", "V"], "Try 32 runs"),
    ],
)
def test_an_impossible_answer_starts_with_what_to_do(oacat, arguments, start):
    answer = oacat("best", *arguments, "--json").json
    plain, proof = answer["verdict"].split(" In technical terms: ")
    assert answer["status"] == "impossible" and plain.startswith(f"Impossible. {start}")
    assert not re.search(r"orthogonal|strength|\^", plain)
    assert answer["reason"].lower().startswith(proof.lower())


def test_so_does_an_impossible_addition():
    done = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
    assert catalog.augment(done, 3).verdict.startswith("Impossible. Try adding 4 runs, or ask")


def test_a_setting_between_the_levels_gets_advice(oacat):
    Path("f.csv").write_text("Factor,Low,High,Current\nHeat,170,200,185\nTime,10,20,15\n")
    assert re.search("'Current' .* --centre-points", oacat("best", "--factors", "f.csv").err)
    refused = oacat("best", "--factors", "f.csv", "--include", "Heat=185 & Time=15").err
    assert re.search("no level '185'.* one more level .* --centre-points", refused)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("f.csv", "Factor,Unit,Low,High\nHeat,°C,170,200\nTime,min,10,20"),
        ("f.csv", "Faktor;Min;Max;Einheit\nHeat;170;200;°C\nTime;10;20;min"),
        ("f.csv", "Factor,Heat,Time\nUnit,°C,min\nLow,170,10\nHigh,200,20"),
        ("f.csv", "Factor,Low,High\n,°C,°C\nHeat,170,200\nWall,10,20"),
        ("f.csv", "Heat,°C,170,200\nTime,min,10,20"),
        ("f.yaml", "Heat: {unit: °C, values: [170, 200]}\nTime: {values: [10, 20]}"),
    ],
)
def test_units_are_not_lost_in_silence(oacat, name, text):
    Path(name).write_text(text, encoding="utf-8")
    assert "The units are passed over: °C" in oacat("best", "--factors", name).err


def test_a_missing_catalog_may_be_elsewhere(oacat):
    for command in (["best", "2^3"], ["verify"]):
        assert re.search("no catalog .* --db .* OACAT_DB", oacat(*command, "--db", "none.db").err)


def test_a_larger_size_within_the_budget_is_called_so(oacat, with_catalog):
    out = oacat("best", "2^3", "--max-runs", 12).out
    assert re.findall(r"within your budget: ask for --runs (\d+)", out) == ["12"]


def test_a_test_that_is_next_to_useless_is_named():
    answer = catalog.best("2^3", hard_to_change="A", runs=16, whole_plots=4, signal=1.5)
    assert answer.power["A"] < 0.2 < answer.power["B"]
    assert answer.verdict.startswith(
        "Run this only if you can afford to learn next to nothing about A: "
    )
