"""Split plots beside the other options, and in `check` and `augment`."""

from pathlib import Path

import numpy as np
import pytest
from by_numpy import coded, read_sheet
from by_strata import evidence, freedom, is_balanced, is_constant, model_matrix, stand_together

import catalog

FACTORS = "Oven: 150, 165, 180\nTime: 30, 45, 60\nDose: 1, 2\nPan: tin, glass\n"
ASK = ["best", "--factors", "factors.txt", "--hard-to-change", "Oven", "--time-limit", 0.2]


@pytest.fixture
def sheet_of(oacat):
    """The sheet for some more options, once it is seen to be a split plot."""
    Path("factors.txt").write_text(FACTORS)

    def ask(*options):
        assert oacat(*ASK, *options, "--output", "sheet.csv").status == 0
        sheet = read_sheet()
        assert stand_together(sheet["whole_plot"])
        assert is_constant(sheet["Oven"], sheet["whole_plot"])
        return sheet

    return ask


def test_blocks_consist_of_whole_plots(sheet_of):
    sheet = sheet_of("--runs", 36, "--block-count", 2)
    assert is_constant(sheet["block"], sheet["whole_plot"])
    assert is_balanced(sheet["Oven"], sheet["block"])


def test_each_replicate_has_plots_of_its_own(sheet_of):
    sheet = sheet_of("--runs", 18, "--whole-plots", 3, "--replicates", 2)
    assert is_constant(sheet["replicate"], sheet["whole_plot"])
    assert len(set(sheet["whole_plot"])) == 6


def test_rules_and_included_runs_hold_in_whole_plots(sheet_of):
    rule, run = "IF Oven > 170 THEN Time < 60", "Oven=165 & Time=60 & Dose=2 & Pan=tin"
    sheet = sheet_of("--runs", 18, "--forbid", rule, "--include", run)
    runs = list(zip(*(sheet[name] for name in ("Oven", "Time", "Dose", "Pan")), strict=True))
    assert ("165", "60", "2", "tin") in runs
    assert ("180", "60") not in {own[:2] for own in runs}


def test_a_quadratic_model_can_be_estimated(sheet_of):
    sheet = sheet_of("--quadratic", "--runs", 20)
    oven, time, dose = (sheet[name].astype(float) for name in ("Oven", "Time", "Dose"))
    oven, time = (oven - 165) / 15, (time - 45) / 15
    linear = [np.ones(20), oven, time, dose, coded(sheet["Pan"])]
    matrix = np.column_stack([*linear, oven**2, time**2, oven * time, oven * dose, time * dose])
    assert np.linalg.matrix_rank(matrix) == 10
    assert min(freedom(matrix, sheet["whole_plot"])) > 0


def test_ordered_factors_keep_their_balance(sheet_of):
    sheet = sheet_of("--ordered", "Oven,Time", "--runs", 36)
    assert all(is_balanced(sheet[name], sheet["whole_plot"]) for name in ("Time", "Dose", "Pan"))


def test_check_says_of_a_sheet_what_best_did(sheet_of, oacat):
    sheet = sheet_of("--runs", 15, "--whole-plots", 5)
    (report,) = catalog.check("sheet.csv")
    said, plots = evidence(report, "strata"), sheet["whole_plot"]
    assert report.factors == ["Oven", "Time", "Dose", "Pan"] and said["hard"] == [0]
    assert (said["between"], said["within"]) == freedom(
        model_matrix(report.levels, report.array), plots
    )
    (design,) = oacat(*ASK, "--runs", 15, "--whole-plots", 5, "--json").json["designs"]
    assert said in design["evidence"]


def test_a_sheet_that_was_sorted_by_hand_is_a_split_plot():
    rows = [[a, b, c] for a in (0, 1) for b in (0, 1) for c in (0, 1)]
    (report,) = catalog.check(rows, hard_to_change="column 1")
    assert report.whole_plots.tolist() == [0, 0, 0, 0, 1, 1, 1, 1]
    assert evidence(report, "strata")["untested"] == [0]


def test_a_hard_factor_must_not_vary_in_a_plot(sheet_of, oacat):
    sheet_of("--runs", 12)
    assert "varies" in oacat("check", "sheet.csv", "--hard-to-change", "Time").refusal()


def test_augment_adds_whole_plots(sheet_of, oacat):
    sheet_of("--runs", 18, "--whole-plots", 3)
    told = oacat("augment", "sheet.csv", "--add", 18, "--time-limit", 0.2, "--output", "more.csv")
    more = read_sheet("more.csv")
    assert more["whole_plot"].tolist() == ["4"] * 6 + ["5"] * 6 + ["6"] * 6
    assert is_constant(more["Oven"], more["whole_plot"])
    assert is_balanced(more["Time"], more["whole_plot"])
    assert "3 degrees of freedom between whole plots" in " ".join(told.out.split())


def test_added_plots_need_not_have_every_level_of_an_ordered_factor():
    done = {"Heat": [1, 1, 2, 2, 3, 3, 4, 4], "Time": [1, 2] * 4, "Dose": [1, 2, 2, 1] * 2}
    result = catalog.augment(
        done, 4, hard_to_change="Heat", whole_plots=2, ordered="Heat", time_limit=0.2
    )
    assert len(set(result.array[:, 0])) <= 2
    assert is_constant(result.array[:, 0], result.whole_plots)


def test_centre_points_are_judged_in_the_plots_that_the_sheet_gives_them(oacat):
    corners = [(1, 1, 1), (1, 1, 3), (2, 3, 1), (2, 3, 3)]
    runs = [*corners, (3, 2, 2), (3, 2, 2), (4, 2, 2), (4, 2, 2)]
    lines = ["whole_plot,Heat,Time", *(",".join(map(str, run)) for run in runs)]
    Path("sheet.csv").write_text("\n".join(lines))
    (report,) = catalog.check("sheet.csv")
    said, table = evidence(report, "strata"), np.array(runs)
    matrix = np.column_stack([np.ones(len(runs)), table[:, 1:]])
    assert (said["plots"], said["between"], said["within"]) == (4, *freedom(matrix, table[:, 0]))
    oacat("augment", "sheet.csv", "--add", 4, "--time-limit", 0.2, "--output", "more.csv")
    assert read_sheet("more.csv")["whole_plot"].tolist() == ["5", "5", "6", "6"]


@pytest.mark.parametrize(
    ("levels", "options", "centres"),
    [("2,3,2", ["--runs", 18], 0), ("2,3,2", ["--runs", 16, "--centre-points", 3], 3)],
)
def test_check_tells_a_middle_level_from_centre_points(oacat, levels, options, centres):
    asked = ["--hard-to-change", "C", "--time-limit", 0.1, "--output", "sheet.csv"]
    oacat("best", levels, *options, *asked)
    (report,) = catalog.check("sheet.csv")
    assert report.levels == (2, 3, 2) and report.runs == options[1]
    assert (evidence(report, "centre_points") or {"count": 0})["count"] == centres


def test_check_does_not_hold_an_array_without_plots_against_a_split_plot(oacat, with_catalog):
    # In plots of two runs the easy factors are mirrored, which the best array does not allow.
    asked = ["--hard-to-change", "A", "--runs", 16, "--whole-plots", 8, "--time-limit", 0.1]
    oacat("best", "4,2,2,2,2", *asked, "--output", "sheet.csv")
    text = " ".join(oacat("check", "sheet.csv").out.split())
    assert "may not fit into such whole plots" in text and "better choice" not in text


def test_a_design_keeps_its_plots_in_python():
    factors = {"Oven": [150, 180], "Time": [30, 60], "Dose": [1, 2]}
    (design,) = catalog.best(factors, runs=8, hard_to_change="Oven").designs
    assert is_constant(design.to_pandas()["Oven"].to_numpy(), design.whole_plots)
    for source in (design, catalog.run_sheet(design, seed=1)):
        (report,) = catalog.check(source)
        assert evidence(report, "strata") == evidence(design, "strata")
        assert catalog.augment(source, 4).whole_plots.tolist() == [4, 4, 5, 5]


def test_repeats_within_a_plot_leave_the_factors_few_degrees_of_freedom():
    runs = {"whole_plot": [1, 2, 3, 4], "Heat": [150, 150, 180, 180], "Time": [30, 60, 30, 60]}
    (report,) = catalog.check({name: np.repeat(own, 3).tolist() for name, own in runs.items()})
    said = evidence(report, "strata")
    assert (said["hard"], said["between"], said["within"]) == ([0, 1], 1, 8)
