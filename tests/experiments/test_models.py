"""--nearly, --interactions and --forbid, against written sheets and brute force."""

from functools import cache
from itertools import combinations, combinations_with_replacement, permutations
from pathlib import Path

import by_numpy
import numpy as np
import obvious
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import catalog
from catalog.arrays import parse_levels

FIGURES = Path(__file__).parents[2] / "benchmarks" / "figures" / "efficient.txt"
LINES = [line for line in FIGURES.read_text().splitlines() if line[0] != "#"]


def words(result):
    return " ".join(result.out.split())


def pairs_of(text, factors):
    if text == "all":
        return list(combinations(range(factors), 2))
    return [tuple("ABCDEFGHIJ".index(name) for name in p.split("*")) for p in text.split(",") if p]


def has_run(sheet, combination):
    cell = [own.split("=") for own in combination.split(" & ")]
    return np.all([sheet[name] == value for name, value in cell], axis=0).any()


@pytest.mark.parametrize("limit", [0.5, pytest.param(5, marks=pytest.mark.slow)])
@pytest.mark.parametrize("line", LINES)
def test_known_efficiencies_are_reached(oacat, line, limit):
    levels, runs, figure, interactions, forbidden = map(str.strip, line.split("|"))
    forbidden = list(filter(None, forbidden.split("; ")))
    options = ["--interactions", interactions] * bool(interactions)
    options += [word for own in forbidden for word in ("--forbid", own)]
    options += ["--time-limit", limit, "--output", "sheet.csv", "--json"]
    (design,) = oacat("best", levels, "--runs", runs, "--nearly", *options).json["designs"]
    sheet, counts = by_numpy.read_sheet(), parse_levels(levels)
    rows = by_numpy.settings(sheet)
    found = by_numpy.efficiency(counts, rows, pairs_of(interactions, len(counts)))
    assert len(rows) == int(runs) and round(found, 3) >= round(float(figure), 3)
    assert design["d_efficiency"] == pytest.approx(found)
    assert not any(has_run(sheet, own) for own in forbidden)
    assert not design["proven"] or found == pytest.approx(1)


def score(levels, rows, pairs):
    return -round(by_numpy.efficiency(levels, rows, pairs), 7), by_numpy.pattern(levels, rows)


@pytest.mark.parametrize(
    ("levels", "runs", "pairs"),
    [
        ((2, 2, 2), 5, ""),
        ((2, 2, 2), 6, ""),
        ((2, 2, 2), 7, "A*B"),
        ((2, 3, 2), 5, ""),
        ((3, 2), 8, ""),
    ],
)
def test_nearly_is_the_most_efficient_and_then_the_least_aberrant(levels, runs, pairs):
    design = catalog.best(levels, runs=runs, nearly=True, interactions=pairs, time_limit=1).designs[
        0
    ]
    pairs = pairs_of(pairs, len(levels))
    every = list(combinations_with_replacement(obvious.cells(levels), runs))
    values = np.round([by_numpy.efficiency(levels, rows, pairs) for rows in every], 7)
    best = min(score(levels, every[at], pairs) for at in np.flatnonzero(values == values.max()))
    assert score(levels, design.array, pairs) == best


def test_an_orthogonal_array_that_serves_is_the_answer(with_catalog):
    for levels, size in [("2^5", {"runs": 12}), ("3^4 2", {}), ("2^5", {"max_runs": 18})]:
        plain, nearly = (
            catalog.best(levels, nearly=n, time_limit=1, **size) for n in (False, True)
        )
        assert nearly.designs[0].label == plain.designs[0].label is not None
        assert nearly.designs[0].proven and nearly.designs[0].d_efficiency == 1


def test_what_is_lost_is_said(oacat):
    result = oacat(
        "best", "2,3,4,5", "--runs", 20, "--nearly", "--time-limit", 0.3, "--output", "sheet.csv"
    )
    rows, levels = by_numpy.settings(by_numpy.read_sheet()), (2, 3, 4, 5)
    bases = [by_numpy.effect(levels, rows, [f]) for f in range(4)]
    bases = [np.linalg.qr(own - own.mean(axis=0))[0] for own in bases]
    worst, a, b = max(
        (np.linalg.norm(bases[a].T @ bases[b], 2), a, b) for a, b in combinations(range(4), 2)
    )
    assert [len(set(np.bincount(column))) > 1 for column in rows.T] == [False, True, False, False]
    text = words(result)
    assert f"D-efficiency is {by_numpy.efficiency(levels, rows):.1%}" in text
    assert "B is unbalanced" in text and f"{'ABCD'[a]} with {'ABCD'[b]}, at {worst:.2f}" in text


def test_no_size_is_offered_just_below_an_orthogonal_array():
    sizes = [runs for runs, _ in catalog.best("2,3,2,4", nearly=True, time_limit=1).sizes]
    assert (sizes[0], sizes[-1]) == (8, 24) and 12 in sizes and sizes[-2] < 22


def test_a_table_of_sizes(oacat):
    answer = catalog.best("2,3,4,5", nearly=True, time_limit=1)
    sizes = dict(answer.sizes)
    assert 4 <= len(sizes) <= 8 and (min(sizes), sizes[120], answer.designs[0].runs) == (11, 1, 20)
    assert sizes[20] == pytest.approx(by_numpy.efficiency((2, 3, 4, 5), answer.designs[0].array))
    result = oacat("best", "2,3,4,5", "--nearly", "--max-runs", 20, "--time-limit", 1)
    assert "20 gave the best array. runs D-efficiency 11 " in words(result)
    assert "20 97.8% <- chosen" in words(result)


@pytest.mark.parametrize(
    "arguments",
    [
        ["2,3,4,5"],
        ["2,3,4,5", "--runs", 20],
        ["2,3,4,5", "--max-runs", 50],
        ["6^4", "--runs", 36, "--time-limit", 0],
        ["2^5", "--runs", 10, "--interactions", "A*B"],
        ["2^5", "--runs", 10, "--blocks"],
        ["2^4", "--runs", 16, "--block-count", 3],
        ["2^3", "--forbid", "A=1 & B=2"],
        ["251 241 3"],
    ],
    ids=str,
)
def test_the_way_out_is_named(oacat, arguments):
    result = oacat("best", *arguments)
    assert "--nearly" in result.out + result.err


@pytest.mark.parametrize(
    ("levels", "interactions", "runs"),
    [
        ("2^4", "A*B,A*C,B*C", 8),
        ("3^5", "A*B,A*C", 27),
        ("2^5", "A*B,C*D", 16),
        ("2^10", "A*B,C*D,E*F,G*H,I*J", 16),
        ("2 4 2^5", "A*B,B*C", 16),
        ("3^7 2", "A*H", 18),
        ("2^6", "all", 32),
    ],
)
def test_interactions_get_the_smallest_orthogonal_array(oacat, levels, interactions, runs):
    options = ["--interactions", interactions, "--time-limit", 1, "--output", "sheet.csv", "--json"]
    answer, counts = oacat("best", levels, *options).json, parse_levels(levels)
    rows = by_numpy.settings(by_numpy.read_sheet())
    assert (len(rows), answer["smallest"], answer["designs"][0]["d_efficiency"]) == (runs, True, 1)
    assert by_numpy.efficiency(counts, rows, pairs_of(interactions, len(counts))) == pytest.approx(
        1
    )


@cache
def every_array(levels, strength, runs):
    return [np.array(rows) for rows in obvious.arrays(levels, strength, runs)]


SMALL = [
    ((2, 2, 2), 2, 8),
    ((2, 2, 2, 2), 2, 8),
    ((2, 2, 2, 2), 2, 12),
    ((2, 3, 2), 2, 12),
    ((2, 2, 2, 2, 2), 2, 8),
    ((3, 3, 3), 2, 9),
    ((2, 2, 2), 1, 6),
]


@settings(max_examples=120)
@given(st.data())
def test_claims_hold_against_every_array(catalog_file, data):
    levels, strength, runs = data.draw(st.sampled_from(SMALL))
    names, factors = "ABCDE", range(len(levels))
    pairs = data.draw(
        st.lists(st.sampled_from(list(combinations(factors, 2))), max_size=2, unique=True)
    )
    sets = st.sampled_from([own for n in (3, 3, 4, 2) for own in combinations(factors, n)])
    cells = [
        {f: data.draw(st.integers(0, levels[f] - 1)) for f in own}
        for own in data.draw(st.lists(sets, min_size=not pairs, max_size=2))
    ]

    def is_allowed(rows):
        return not any(
            (rows[:, list(own)] == list(own.values())).all(axis=1).any() for own in cells
        )

    allowed = filter(is_allowed, every_array(levels, strength, runs))
    serving = [rows for rows in allowed if by_numpy.efficiency(levels, rows, pairs)]
    try:
        answer = catalog.best(
            levels,
            runs=runs,
            strength=strength,
            interactions=[(names[a], names[b]) for a, b in pairs],
            forbid=[{names[f]: level + 1 for f, level in own.items()} for own in cells],
            time_limit=2,
            db=data.draw(st.sampled_from([catalog_file, "none.db"])),
        )
    except catalog.BadInput:
        assert not serving
        return
    region = [cell for cell in obvious.cells(levels) if is_allowed(np.array([cell]))]
    if not by_numpy.efficiency(levels, region, pairs):
        # No runs can estimate this model, so the answer is for a smaller one.
        assert "left out" in " ".join(answer.notes)
        assert all(is_allowed(design.array) for design in answer.designs)
        return
    assert answer.status == ("found" if serving else "impossible")
    for design in answer.designs:
        assert is_allowed(design.array) and obvious.has_strength(
            levels, design.array.tolist(), strength
        )
        best = min(score(levels, rows, pairs) for rows in serving)
        assert design.proven and score(levels, design.array, pairs) == best


def test_a_size_gets_its_most_efficient_assignment():
    pairs = [(0, 1), (2, 3), (0, 4)]
    design = catalog.best("2^5", runs=12, interactions="A*B,C*D,A*E").designs[0]
    rivals = [own.array for own in catalog.best("2^5", runs=12, top=9).designs]
    values = [
        by_numpy.efficiency((2,) * 5, rows[:, order], pairs)
        for rows in rivals
        for order in permutations(range(5))
    ]
    assert design.strength == 2 and design.d_efficiency == pytest.approx(max(values))


def test_forbidden_combinations_are_avoided_by_an_orthogonal_array(oacat):
    forbidden = ["A=1 & D=1 & E=1", "B=2 & C=2 & F=3", "A=2 & D=1 & E=1 & F=2"]
    options = [word for own in forbidden for word in ("--forbid", own)]
    oacat("best", "2^3 3^3", *options, "--time-limit", 1, "--output", "sheet.csv")
    sheet = by_numpy.read_sheet()
    rows = by_numpy.settings(sheet).tolist()
    assert len(rows) == 36 and obvious.has_strength((2, 2, 2, 3, 3, 3), rows, 2)
    assert not any(has_run(sheet, own) for own in forbidden)


def test_what_is_forbidden_can_rule_out_every_size(oacat):
    result = oacat("best", "3,3,4,2", "--forbid", "A=1 & B=3")
    assert result.status == 1 and "Strength 2 needs runs with A=1 & B=3" in words(result)
    # Arrays of strength 2 on three factors are made of the two half fractions, and each has one.
    answer = catalog.best("2^3", forbid=["A=1 & B=1 & C=1", "A=2 & B=2 & C=2"])
    assert answer.status == "impossible" and answer.as_json()["evidence"][0]["kind"] == "empty_face"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--interactions", "A*Z"], "no factor 'Z'"),
        (["--interactions", "A*A"], "names A twice"),
        (["--interactions", "A*B*C"], "no two-factor interaction"),
        (["--forbid", "Q=1 & B=1"], "no factor 'Q'"),
        (["--forbid", "A=0 & B=1"], "its levels are 1 and 2"),
        (["--forbid", "A=1"], "two or more factors"),
        (["--forbid", "A=1 & A=2"], "no run can have"),
        (["--forbid", "A=1 & B=1", "--forbid", "A=1 & B=2"], "no run with A=1,"),
        (
            ["--runs", 5, "--nearly"],
            "6 parameters, too many for 5 runs: the least size that could work is 6",
        ),
        (["--max-runs", 12, "--interactions", "all"], "15 runs with --nearly, or 24 for an"),
        (["--runs", 6, "--nearly", "--block-count", 2], "could work is 8 runs"),
        (["--runs", 5000, "--nearly"], "limit is 4,096"),
        (["--blocks", "--nearly"], "--block-count"),
        (["--block-count", 0], "at least 1 block"),
    ],
    ids=str,
)
def test_a_bad_model_gets_one_line(oacat, arguments, cause):
    assert cause in oacat("best", "2^3 3", *arguments).refusal()


def test_too_large_a_model_is_refused(oacat):
    assert "the limit is 600" in oacat("best", "2^200", "--interactions", "all").refusal()


def test_names_and_values_may_hold_any_sign(oacat):
    Path("f.csv").write_text(
        '"Heat, °C",R&D,a*b,x=y\n"1,5",new & old,0.20,p=1\n2,none,0.35,p=2\n', "utf-8"
    )
    interactions, forbidden = "Heat, °C*a*b, r&d * x=y", "R&D=new & old & x=y=p=2 & a*b=.2"
    options = [
        "--interactions",
        interactions,
        "--forbid",
        forbidden,
        "--block-count",
        2,
        "--nearly",
    ]
    options += [
        "--runs",
        12,
        "--replicates",
        3,
        "--time-limit",
        0.3,
        "--output",
        "sheet.csv",
        "--json",
    ]
    (design,) = oacat("best", "--factors", "f.csv", *options).json["designs"]
    sheet = by_numpy.read_sheet()
    rows = by_numpy.settings(sheet)
    assert design["d_efficiency"] == pytest.approx(
        by_numpy.efficiency((2,) * 4, rows, [(0, 2), (1, 3)])
    )
    assert not (
        (sheet["R&D"] == "new & old") & (sheet["x=y"] == "p=2") & (sheet["a*b"] == "0.20")
    ).any()
    assert np.bincount(by_numpy.coded(sheet["block"])).tolist() == [18, 18]
    assert "R&D × x=y" in design["reason"]


def test_the_same_in_python():
    factors = {"Heat": [150, 180], "Load": [1, 2, 3], "Flour": ["rye", "wheat"]}
    options = {"interactions": [("Heat", "Load")], "forbid": {"Heat": 180.0, "Flour": "Rye"}}
    one, two = (
        catalog.best(factors, runs=10, nearly=True, time_limit=0.3, **options) for _ in "12"
    )
    sheet = catalog.run_sheet(one.designs[0], seed=1)
    assert sheet.header[2:5] == list(factors) and one.as_json() == two.as_json()
    assert {(row[2], row[4]) for row in sheet.rows} == {
        ("150", "rye"),
        ("150", "wheat"),
        ("180", "wheat"),
    }


def test_many_levels_without_a_run_to_spare():
    design = catalog.best("30 30 20", runs=78, nearly=True, time_limit=0.3).designs[0]
    assert design.d_efficiency == pytest.approx(by_numpy.efficiency((30, 30, 20), design.array))
    assert design.d_efficiency > 0


def test_a_neighbouring_orthogonal_array_is_a_start():
    """A Hadamard matrix and any one run is D-optimal (Payne, 1974): det = n^(n−1)·2n."""
    design = catalog.best("2^23", runs=25, nearly=True, time_limit=0.5).designs[0]
    assert design.d_efficiency == pytest.approx((24**23 * 48) ** (1 / 24) / 25)


def test_lost_runs_are_restored():
    rows = catalog.best("2^4 3").designs[0].array + 1
    result = catalog.augment(rows[2:], 2, nearly=True, time_limit=1)
    assert sorted(result.added) == sorted(rows[:2].astype(str).tolist())
    assert result.d_efficiency == 1 and result.proven


def test_added_runs_make_interactions_estimable(oacat):
    half = [row for row in obvious.cells((2,) * 4) if sum(row) % 2 == 0]
    np.savetxt("done.csv", half, "%d", ",", header="P,Q,R,S", comments="")
    pairs, options = pairs_of("all", 4), ["--interactions", "all", "--time-limit", 0.5, "--json"]

    def union(*more):
        result = oacat("augment", "done.csv", *options, *more).json
        added = [tuple(map(int, row)) for row in result["added"]]
        assert result["d_efficiency"] == pytest.approx(
            by_numpy.efficiency((2,) * 4, half + added, pairs)
        )
        return added, result["d_efficiency"]

    others = [row for row in obvious.cells((2,) * 4) if row not in half]
    best = max(
        by_numpy.efficiency((2,) * 4, [*half, *own], pairs) for own in combinations(others, 4)
    )
    assert union("--add", 4, "--nearly")[1] == pytest.approx(best)
    added, value = union("--add", 5, "--nearly", "--forbid", "P=1 & Q=1")
    assert value > 0 and len(added) == 5 and (1, 1) not in {row[:2] for row in added}
    added, value = union("--add", 8, "--forbid", "P=1 & Q=1 & R=1 & S=0")
    assert value > 0 and obvious.has_strength((2,) * 4, added, 2) and (1, 1, 1, 0) not in added
    assert "to add 3" in oacat("augment", "done.csv", *options, "--add", 2, "--nearly").refusal()
    assert "--nearly" in oacat("augment", "done.csv", "--add", 5).out
