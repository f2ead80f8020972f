from itertools import combinations
from pathlib import Path

import by_definition
import numpy as np
import pytest

import catalog
from catalog.arrays.approximate import approximate_optimum
from catalog.arrays.models import Model

THREE = "Heat: 150, 180\nTime: 30, 10, 20\nDose: 1, 2, 3\n"
NAMES = ["Heat", "Time", "Dose"]


def design_for(levels, **options):
    return catalog.best(levels, quadratic=True, **{"time_limit": 0.15} | options).designs[0]


def kinds(design):
    return {item["kind"]: item for item in design.as_json()["evidence"]}


@pytest.mark.parametrize(
    ("levels", "runs", "reached"),
    [
        ((3, 3, 3), 12, 1.0172),
        ((3, 3, 3, 3), 18, 1.047),
        ((2, 3, 3), 12, 1.0132),
        ((3, 4, 5), 14, 1.2288),
    ],
)
def test_the_efficiency_is_as_defined_and_reaches_another_search(levels, runs, reached):
    design = design_for(levels, runs=runs)
    assert design.d_efficiency == pytest.approx(by_definition.efficiency(levels, design.array))
    assert design.d_efficiency >= 0.995 * reached and not design.proven


def test_unordered_factors_exclusions_and_blocks_go_together():
    levels = (3, 3, 3, 4)
    design = design_for(levels, runs=18, ordered="A,B,C", forbid="A=3 & B=3", block_count=3)
    assert not ((design.array[:, :2] == 2).all(axis=1)).any()
    assert np.bincount(design.blocks).tolist() == [6, 6, 6]
    measured = kinds(design)["polynomial_efficiency"]
    in_blocks = by_definition.efficiency(levels, design.array, [3], design.blocks)
    optimum = by_definition.approximate_optimum(levels, [3], lambda cell: cell[:2] != (2, 2))
    assert measured["with_blocks"] == pytest.approx(in_blocks) and in_blocks > 0.85 * optimum
    assert measured["optimum"] == pytest.approx(optimum, rel=0.005)


@pytest.mark.parametrize("levels", [(3,), (3, 3, 3), (2, 3, 4), (4, 5, 5)])
def test_the_best_approximate_design_agrees_with_another_algorithm(levels):
    factors = tuple(range(len(levels)))
    model = Model(levels, tuple(combinations(factors, 2)), ordered=factors, quadratic=True)
    reached = by_definition.approximate_optimum(levels)
    assert reached - 1e-9 <= approximate_optimum(model) <= 1.004 * reached


def test_people_see_a_share_of_the_best_approximate_design(oacat):
    # The 3 × 3 factorial is known to have 97.4% (Atkinson, Donev and Tobias, 2007, chapter 11).
    text = " ".join(oacat("best", "3^2", "--quadratic", "--runs", 9, "--time-limit", 0).out.split())
    assert "97.4% of that of the best approximate design" in text


def test_a_standard_design_is_preferred_where_it_is_as_efficient():
    assert design_for("3^2", max_runs=10).strength == 2
    assert "central_composite" in kinds(design_for("3^3", runs=14, time_limit=0))
    assert design_for("3^7", ordered="A", runs=18, time_limit=0).strength == 2


def test_many_factors_are_searched_without_their_full_factorial():
    design = design_for("3^9", runs=55)
    assert by_definition.efficiency((3,) * 9, design.array) > 0.8


def test_six_factors_fit_a_budget_of_thirty():
    assert 28 <= design_for("3^6", max_runs=30).runs <= 30


@pytest.mark.parametrize(
    "options",
    [
        ["--quadratic", "--runs", 10],
        ["--quadratic", "--block-count", 2, "--centre-points", 2, "--runs", 12],
        ["--composite", "--axial", "rotatable", "--blocks"],
        ["--composite", "--axial", 0.5, "--replicates", 2],
    ],
)
def test_a_known_quadratic_is_recovered_from_the_written_sheet(oacat, options):
    Path("f.txt").write_text(THREE)
    result = oacat("best", "--factors", "f.txt", *options, "--time-limit", 0.1, "--output", "s.csv")
    assert "gets its midpoint: Heat 165" in " ".join(result.out.split())
    by_definition.assert_recovers_a_quadratic(by_definition.read_columns("s.csv"), NAMES)


@pytest.mark.parametrize(
    ("screening", "more"),
    [
        (["--runs", 4], ["--quadratic", "--add", 7]),
        (["--runs", 8, "--centre-points", 2], ["--quadratic", "--add", 6, "--block-count", 2]),
        (["--runs", 8, "--centre-points", 2], ["--composite", "--axial", "rotatable"]),
        (["--runs", 8, "--block-count", 2], ["--composite", "--centre-points", 1]),
        (["--definitive"], ["--quadratic", "--add", 4, "--centre-points", 1]),
    ],
)
def test_screening_goes_on_to_a_response_surface_in_a_new_block(oacat, screening, more):
    Path("f.txt").write_text("Heat: 150, 180\nTime: 10, 30\nDose: 1, 3\n")
    oacat("best", "--factors", "f.txt", *screening, "--time-limit", 0.1, "--output", "first.csv")
    assert (
        oacat("augment", "first.csv", *more, "--time-limit", 0.1, "--output", "more.csv").status
        == 0
    )
    first, added = map(by_definition.read_columns, ("first.csv", "more.csv"))
    assert min(added["block"]) > max(first["block"])
    assert min(map(int, added["run_order"])) == len(first["block"]) + 1
    both = by_definition.read_columns("first.csv", "more.csv")
    by_definition.assert_recovers_a_quadratic(both, NAMES)


def test_axial_runs_beside_a_small_cube_claim_no_quadratic_model():
    result = catalog.augment(catalog.best("2^4", runs=8).designs[0].array + 1, composite=True)
    fits = next(own for own in result.as_json()["evidence"] if own["kind"] == "estimability")
    # Three pairs of interactions are aliased in the half fraction.
    assert (len(result.added), fits["squares"], fits["quadratic"], fits["missing"]) == (
        11,
        True,
        False,
        3,
    )


def test_centre_points_are_added_alone_or_beside_other_runs():
    done = {"Heat": [150, 150, 180, 180], "Time": [10, 30, 10, 30]}
    alone = catalog.augment(done, centre_points=2)
    assert alone.added == [["165", "20"]] * 2 and alone.blocks.tolist() == [1, 1]
    sheet = catalog.augment(done, 4, centre_points=2, time_limit=0).run_sheet(seed=1)
    assert [row[2:4] for row in sheet.rows[::5]] == [[2, "165"]] * 2 and len(sheet.rows) == 6


def test_augment_sets_centre_points_apart_from_a_three_level_array():
    factors = {"Heat": [150, 180], "Time": [10, 20, 30], "Dose": [1, 2, 3]}
    design = catalog.best(factors, runs=18, centre_points=2, time_limit=0).designs[0]
    catalog.run_sheet(design, seed=1).write("sheet.csv")
    result = catalog.augment("sheet.csv", 18, time_limit=0)
    assert {run[0] for run in result.added} == {"150", "180"} and not any(result.gwlp)


def test_runs_outside_the_region_are_held_against_the_best_design_of_all_cells():
    cube = catalog.best("2^3", runs=8).designs[0].array * 2 + 1
    rule = "column 1 = 3 & column 2 = 3"
    result = catalog.augment(cube, 6, quadratic=True, forbid=rule, time_limit=0)
    optimum = by_definition.approximate_optimum((3, 3, 3))
    assert kinds(result)["polynomial_efficiency"]["optimum"] == pytest.approx(optimum, rel=0.005)


@pytest.mark.parametrize("options", [{"quadratic": True, "runs": 12}, {"definitive": True}])
def test_a_note_says_where_ranks_stand_for_the_values(options):
    factors = {"Heat": [1, 2, 3], "Dose": [100, 1, 10], "Air": ["low", "medium", "high"]}
    notes = " ".join(catalog.best(factors, ordered="all", time_limit=0, **options).notes)
    assert "Dose (1, 10, 100) are not equally spaced, so their ranks were used" in notes
    assert "low < medium < high" in notes and "Heat" not in notes


WORDS = {"Heat": [150, 180], "Time": [10, 30], "Tool": ["old", "new", "worn"]}


@pytest.mark.parametrize(
    ("factors", "options", "message"),
    [
        ("3^6", {"quadratic": True, "max_runs": 20}, "28 parameters.* 28 runs; .*definitive"),
        (WORDS, {"composite": True}, "Tool is not: .quadratic"),
        (WORDS, {"composite": True, "ordered": "all", "axial": 2}, "Tool has words.* axial"),
        (WORDS, {"definitive": True}, "Tool has more: name it in"),
        ({"A": ["x", "y"], "B": ["u", "v"]}, {"quadratic": True}, "none has numbers"),
        ({"A": [1, 10, 100], "B": [1, 2]}, {"composite": True, "axial": 2}, "A is not midway"),
        ("3^3", {"quadratic": True, "strength": 2}, "need be no orthogonal array"),
        ("3^3", {"axial": 2}, "composite"),
        ("3^3", {"composite": True, "axial": "far"}, "or rotatable; not 'far'"),
        ("3^3", {"composite": True, "max_runs": 12}, "takes 14 runs.* needs only 10"),
        ("3^3", {"composite": True, "forbid": "A=1 & B=1"}, "cannot avoid.*quadratic"),
        ("3^2", {"composite": True, "axial": "rotatable", "centre_points": 0}, "needs 9 runs"),
        ("5^3", {"composite": True}, "give the two ends"),
        ("3^6", {"definitive": True, "runs": 15}, "the nearest have 13 or 17"),
        ("3^6", {"definitive": True, "max_runs": 12}, "takes 13 runs"),
        ("3^51", {"definitive": True}, "3 to 50 factors"),
        ("3^4", {"definitive": True, "hard_to_change": "A"}, "no whole plots"),
    ],
)
def test_a_request_that_cannot_be_met_names_the_cause_and_a_way(factors, options, message):
    with pytest.raises(catalog.BadInput, match=message):
        catalog.best(factors, **options)


def test_too_few_added_runs_are_refused_with_the_least_that_do():
    cube = catalog.best("2^3", runs=8).designs[0].array + 1
    with pytest.raises(catalog.BadInput, match="at least 4 more runs"):
        catalog.augment(cube, 3, quadratic=True)
    assert catalog.augment(cube, 4, quadratic=True, time_limit=0).d_efficiency > 0


@pytest.mark.parametrize("doses", [[0.1, 1, 10], [0, 1, 5]])
@pytest.mark.parametrize("options", [{"quadratic": True, "runs": 16}, {"composite": True}])
def test_values_that_multiply_are_checked_on_the_scale_of_their_plan(doses, options):
    factors = {"Time": [10, 20, 30], "Dose": doses, "Speed": [1, 2, 3]}
    plan = catalog.best(factors, time_limit=0, **options)
    (report,) = catalog.check(catalog.run_sheet(plan.designs[0], seed=1), quadratic=True)
    even = catalog.best(factors | {"Dose": [1, 2, 3]}, time_limit=0, **options)
    assert report.power == pytest.approx(even.power) and report.formula == plan.formula
    assert all("so their ranks were used" in " ".join(own.notes) for own in (plan, report))


def test_a_screening_sheet_of_values_that_multiply_keeps_its_formula():
    factors = {"A": [1, 5, 25], "B": [0.5, 1, 2]} | {name: [1, 2, 3] for name in "CDEF"}
    plan = catalog.best(factors, definitive=True)
    assert catalog.check(catalog.run_sheet(plan.designs[0], seed=1))[0].formula == plan.formula


def test_what_only_the_values_can_estimate_is_judged_by_them():
    """By ranks the two columns are equal, and by values they are not."""
    runs = [[a, b] for a, b in zip((1, 2, 3), (1, 10, 100), strict=True)] * 3
    (report,) = catalog.check(runs, quadratic=True)
    assert kinds(report)["estimability"]["linear"]
    assert "used as they are" in " ".join(report.notes)


def test_centre_points_count_in_what_the_blocks_cost():
    factors = {"Heat": [1, 3], "Time": [1, 3], "Tin": ["glass", "steel", "clay"]}
    asked = {"quadratic": True, "runs": 12, "block_count": 2, "centre_points": 2}
    design = catalog.best(factors, time_limit=0, **asked).designs[0]
    (report,) = catalog.check(catalog.run_sheet(design, seed=1), quadratic=True)
    assert kinds(design)["block_loss"] == kinds(report)["block_loss"]
