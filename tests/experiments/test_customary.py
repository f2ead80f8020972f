"""People's own words: resolutions, Taguchi's names, generators, alias chains and levels from 1."""

from fractions import Fraction
from itertools import combinations

import by_numpy
import numpy as np
import obvious
import pytest

import catalog
from catalog.arrays import parse_levels


@pytest.mark.parametrize(
    ("levels", "resolution", "runs"),
    [("2^5", "V", 16), ("2^5", "5", 16), ("2^7", "iii", 8), ("2^7", "IV", 16), ("2^3", "V", 8)],
)
def test_a_resolution(oacat, levels, resolution, runs):
    assert (
        oacat("best", levels, "--resolution", resolution, "--json").json["designs"][0]["runs"]
        == runs
    )


def test_resolution_five_keeps_its_model_when_nearly():
    design = catalog.best("2^5", resolution=5, runs=18, nearly=True, time_limit=0.3).designs[0]
    value = by_numpy.efficiency((2,) * 5, design.array, list(combinations(range(5), 2)))
    assert design.d_efficiency == pytest.approx(value) and value > 0.9


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["2^5", "--resolution", "W"], "cannot read the resolution"),
        (["2^5", "--resolution", "V", "--strength", 2], "is strength 4"),
        (["L20"], "none of Taguchi's"),
        (["L18", "--runs", 36], "has 18 runs"),
    ],
)
def test_bad_names(oacat, arguments, cause):
    assert cause in oacat("best", *arguments).refusal()


TAGUCHI = """4:2^3 8:2^7 9:3^4 12:2^11 16:2^15 18:2,3^7 25:5^6
27:3^13 32:2^31 36:2^11,3^12 50:2,5^11 54:2,3^25 64:2^63 81:3^40"""


@pytest.mark.parametrize("entry", TAGUCHI.split())
def test_taguchis_names(entry):
    runs, levels = entry.split(":")
    (design,) = catalog.best(f"L{runs}", time_limit=0.2).designs
    assert (design.runs, design.levels) == (int(runs), parse_levels(levels))
    assert obvious.has_strength(design.levels, design.array.tolist(), 2)


def test_other_shapes_are_named(oacat):
    assert (
        "4^5" in oacat("best", "L16").out
        and "3^6 6^1" in oacat("best", "l18", "--json").json["notes"][0]
    )


def column(rows, effect):
    signs = 2 * rows[:, ["ABCDEFG".index(name) for name in effect.lstrip("-")]] - 1
    return tuple(signs.prod(axis=1) * (-1 if effect[0] == "-" else 1))


@pytest.mark.parametrize("seed", range(6))
def test_generators_and_chains_are_true_and_complete(seed):
    draws = np.random.default_rng(seed)
    words = draws.permutation(obvious.cells((2,) * 4)[1:])[:7]
    rows = (obvious.cells((2,) * 4) @ words.T + draws.integers(2, size=7)) % 2
    rows = draws.permutation(np.tile(rows, (1 + seed % 2, 1)))
    np.savetxt("a.csv", rows, "%d", ",", header="A,B,C,D,E,F,G", comments="")
    (report,) = catalog.check("a.csv", columns=["1-7"])
    assert 2 ** (7 - len(report.generators)) == len(np.unique(rows, axis=0))
    for equation in report.generators + report.alias_chains:
        assert len({column(rows, effect) for effect in equation.split(" = ")}) == 1
    effects = [*"ABCDEFG", *map("".join, combinations("ABCDEFG", 2))]
    aliased = {
        (a, b) for a, b in combinations(effects, 2) if np.dot(column(rows, a), column(rows, b))
    }
    chains = [chain.replace("-", "").split(" = ") for chain in report.alias_chains]
    assert aliased == {pair for chain in chains for pair in combinations(chain, 2)}


def test_each_command_prints_them(oacat, with_catalog):
    for command in (
        ["best", "2^4", "--output", "sheet.csv"],
        ["show", "L8-2p4-1"],
        ["check", "sheet.csv"],
    ):
        text = oacat(*command).out.replace("-", "")
        assert "D = ABC" in text and "AB = CD" in text
    assert "Generators" not in oacat("best", "2^11").out
    assert catalog.best("2^5", runs=12).designs[0].generators is None
    lopsided = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]] + [[0, 0, 0], [0, 1, 1]] * 2
    assert catalog.check(lopsided)[0].generators is None


@pytest.mark.parametrize("size", [3, 4])
def test_the_aliasing_of_each_set(oacat, size):
    levels = (2, 3, 2, 4, 2)
    rows = np.column_stack(
        [np.random.default_rng(f).permutation(22) % s for f, s in enumerate(levels)]
    )
    np.savetxt("a.csv", rows, "%d", ",", header="A,B,C,D,E", comments="")
    options = ["check", "a.csv", "--columns", "1-5", "--aliasing", size]
    listed = {
        "".join(own["factors"]): own["aberration"]
        for own in oacat(*options, "--json").json["aliasing"]
    }
    expected = {
        "".join("ABCDE"[f] for f in own): by_numpy.aberration(levels, rows, own)
        for own in combinations(range(5), size)
    }
    assert {name: float(Fraction(value)) for name, value in listed.items()} == pytest.approx(
        expected
    )
    assert all(
        f"{' × '.join(name)}: {value}\n" in oacat(*options, "--verbose").out
        for name, value in [*listed.items()][:1]
    )


def test_people_read_levels_from_one(oacat, with_catalog):
    for command in (["best", "3^4"], ["show", "L9-3p4-1"]):
        shown = [line.split() for line in oacat(*command).out.splitlines()]
        rows = [list(map(int, own)) for own in shown if len(own) == 4 and own[0].isdigit()]
        content = oacat(*command, "--json").json
        array = np.array(content.get("designs", [content])[0]["array"])
        assert array.min() == 0 and rows == (array + 1).tolist()
