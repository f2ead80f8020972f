"""The customary names of arrays, and input that could be read in two ways."""

from pathlib import Path

import pytest

import catalog
from catalog.experiments.typed_levels import typed_levels


@pytest.mark.parametrize(
    ("spellings", "levels", "runs", "strength"),
    [
        (
            ["2^(7-3)", "2**(7-3)", "2^{7-3}", "2p(7-3)", " 2 ^ ( 7 − 3 ) ", "2⁷⁻³"],
            [2] * 7,
            16,
            None,
        ),
        (["2^(7-3) IV", "2^(7-3)_iv"], [2] * 7, 16, 3),
        (["3^(5-2)"], [3] * 5, 27, None),
        (["2^(3-0)"], [2] * 3, 8, None),
        (["L9(3^4)", "l9 (3p4)", "L₉(3⁴)", "L_{9}(3^{4})", "L9（3^4）"], [3] * 4, 9, None),
        (["L18(2^1 3^7)", "L18(2×3^7)", "L18(2¹3⁷)", "OA(18, 2 3^7)"], [2] + [3] * 7, 18, None),
        (["OA(18, 2 3^7, 2)", "oa(18,2^1,3^7,2)", "MA(18; 2 3^7; 2)"], [2] + [3] * 7, 18, 2),
        (["OA(16, 8, 2, 3)", "OA(16, 2^8, 3)"], [2] * 8, 16, 3),
    ],
)
def test_a_name_gives_levels_and_a_size(spellings, levels, runs, strength):
    for text in spellings:
        typed = typed_levels(text)
        assert (list(typed.levels), typed.runs, typed.strength) == (levels, runs, strength), text


def test_a_name_is_answered(oacat):
    (design,) = oacat("best", "2^(7-3)", "--json").json["designs"]
    assert (design["runs"], design["gwlp"][:4]) == (16, ["0", "0", "0", "7"])
    assert catalog.best("OA(12, 2^5, 3)").status == "impossible"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["2^(3-3)"], "leaves no runs"),
        (["2^(40-2)"], "run size must be from 1 to 100,000"),
        (["2^(7-3)", "--runs", 32], "has 16 runs"),
        (["OA(16, 2^5, 3)", "--strength", 2], "names strength 3"),
        (["OA(12, 2, 2, 3, 2)"], "cannot tell the levels from the strength"),
        (["2^7-1"], 'write "2^(7-1)"'),
        (["2^4", "--runs", 100_001], "run size must be from 1 to 100,000"),
        (["2^3", "--forbid", "A=1 & B=+1"], "B=+1 could mean its high level"),
    ],
)
def test_refusals(oacat, arguments, cause):
    assert cause in oacat("best", *arguments).refusal()


def test_a_fraction_without_brackets_keeps_its_reading():
    answer = catalog.best("2^6-2")
    assert answer.designs[0].levels == (2,) * 7 and "2^(6-2)" in answer.notes[0]
    assert catalog.best("2p6-2").notes == []


def test_plus_one_is_taken_where_it_can_mean_only_one_level():
    factors = {"A": [-1, 1], "B": [0, 1], "C": [-2, 1, 2]}
    design = catalog.best(factors, forbid="A=+1 & B=+1 & C=+1", nearly=True, runs=11).designs[0]
    assert [1, 1, 1] not in design.array.tolist()


def test_a_name_beside_factors_gives_them_its_size(oacat):
    Path("f.txt").write_text("Heat: 1, 2, 3\nTime: 4, 5, 6\nLid: on, off\n")
    for name, runs in [("L18", 18), ("L36", 36), ("L18(2 3^7)", 18), ("2 3^2", 18)]:
        (design,) = oacat("best", name, "--factors", "f.txt", "--json").json["designs"]
        assert (design["runs"], design["level_counts"]) == (runs, [3, 3, 2])
    assert "cannot hold" in oacat("best", "L9(3^4)", "--factors", "f.txt").refusal()


def test_errors_in_python_name_arguments():
    with pytest.raises(catalog.BadInput, match="with `nearly`, give `block_count`"):
        catalog.best("2^4", blocks=True, nearly=True)
    with pytest.raises(catalog.BadInput, match="no factor '--runs'"):
        catalog.best("2^4", interactions=[("A", "--runs")])


@pytest.mark.parametrize("file", ["coat.CSV", Path("coat")])
def test_a_file_in_place_of_levels_is_sent_to_its_reader(file):
    with pytest.raises(catalog.BadInput, match=r"give best\(read_factors\('coat"):
        catalog.best(file)
