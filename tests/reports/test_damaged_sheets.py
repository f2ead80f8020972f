"""Sheets of this program after the lab: a run lost, repeated, mistyped or added."""

import re
from pathlib import Path

import pandas as pd
import pytest
from lab_sheets import FOUR, SIX, THREE, check, notes_of, sheet

import catalog
from catalog.runtime.errors import BadInput


@pytest.mark.parametrize("plan", ["composite", "blocked composite", "screening"])
def test_a_standard_design_less_any_run_keeps_its_model(plan):
    runs = sheet(plan, responses="Gloss,Mass")
    whole = check(runs).power
    for lost in runs.index:
        power = check(runs.drop(lost)).power
        assert power.keys() == whole.keys(), lost
        assert all(whole[term] / 2 < power[term] < whole[term] + 0.01 for term in whole), lost


def test_a_split_plot_less_a_run_or_with_one_twice():
    runs = sheet("split plot")
    lost = "&".join(f" {name}={runs[name][5]} " for name in FOUR)
    assert f"One run seems to be missing: adding{lost}" in check(runs.drop(5)).verdict
    assert "and one more run" in check(pd.concat([runs, runs[5:6]], ignore_index=True)).verdict


def test_a_slip_beside_centre_points_is_a_slip():
    runs = sheet("centre points")
    corner, centre = (runs.index[runs.Heat == value][0] for value in (180, 165))
    runs.loc[corner, "Heat"] = 175
    assert f"run {corner + 1} has Heat 175; with 180" in check(runs).verdict
    with pytest.raises(BadInput, match="looks like a slip"):
        catalog.augment(runs, 6, nearly=True)
    runs.loc[[corner, centre], "Heat"] = 180, 167
    assert "this centre point has '167', unlike the others" in notes_of(check(runs))


def test_a_stray_value_comes_first_where_no_repair_is_known():
    runs = sheet("screening")
    runs.loc[runs.index[runs.B == 30][0], "B"] = 300
    assert re.match(r"This looks like a slip: run \d+ has B 300, unlike", check(runs).verdict)


def test_axial_runs_beside_factors_held_at_their_middles_are_no_centre_points():
    first = sheet(({**SIX, "A": ["10%", "30%"]}, {"runs": 16, "centre_points": 3}))
    added = catalog.augment(first, columns=list("ABC"), composite=True, axial=1.5)
    second = added.run_sheet(seed=1).to_pandas().assign(D=20, E=20, F=20, response=50.5)
    report = check(pd.concat([first.assign(block=1), second], ignore_index=True))
    assert "straight-line effects of all 6 factors" in report.verdict
    assert "centre points" not in report.verdict and "slip" not in notes_of(report)


def test_confirmation_runs_are_not_called_midway():
    runs = sheet((THREE, {"replicates": 2})).drop(columns="replicate")
    again = pd.DataFrame({"std_order": [17, 18], "run_order": [17, 18], "response": [51, 52]})
    both = pd.concat([runs, again.assign(Heat=174, Time=35, Dose=2)], ignore_index=True)
    assert "not midway" in notes_of(check(both))
    assert "Heat 174 and Time 35 are counted" in notes_of(check(both.drop(columns="std_order")))


def test_one_run_in_a_block_of_its_own_adds_nothing():
    runs = sheet("centre points").drop(2)
    added = catalog.augment(runs, 1, nearly=True, time_limit=0.05)
    assert added.power == pytest.approx(check(runs).power)
    assert added.verdict.startswith("Add this run only if it can join")


def test_augment_says_how_many_runs_interactions_take():
    """Four factors and their pairs have 11 parameters, and the half fraction gives 8."""
    with pytest.raises(BadInput, match="at least 3 more runs"):
        catalog.augment(sheet((FOUR, {"runs": 8})), interactions="all")


@pytest.mark.parametrize("options", [{}, {"centre_points": 3}])
def test_a_small_screening_design_is_judged_as_it_was_made(options):
    answer = catalog.best(FOUR if options else THREE, definitive=True, **options)
    runs = catalog.run_sheet(answer.designs[0], seed=1)
    assert check(runs, definitive=True).power == pytest.approx(answer.power)
    with pytest.raises(BadInput, match="no definitive screening design"):
        check(sheet((FOUR, {"runs": 8})), definitive=True)


def test_one_factor_at_a_time_is_not_endorsed():
    report = check([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]])
    assert "a better one may well exist" in report.verdict and "slip" not in notes_of(report)


def test_a_sheet_with_a_nested_factor_is_asked_for_its_rules():
    factors = {"Zip": ["no", "fast", "best"], "Level": ["N/A", 1, 9], "Pool": [1, 2]}
    rule = 'IF Zip = no THEN Level = "N/A" ELSE Level <> "N/A"'
    runs = sheet((factors, {"runs": 10, "nearly": True, "forbid": rule}))
    assert check(runs).next_step.startswith("If the plan had rules")


def test_replicates_that_are_only_asked_about_are_not_finished():
    assert "complete" not in check(sheet((FOUR, {"runs": 8})), replicates=2).verdict


def test_more_runs_for_a_composite_design_are_sent_to_the_quadratic_model():
    added = catalog.augment(sheet("composite"), 4, nearly=True, time_limit=0.05)
    assert added.next_step.startswith("The finished runs are a design for amounts")


def test_one_whole_plot_in_a_block_of_its_own_is_warned_of():
    added = catalog.augment(sheet("split plot"), 4, whole_plots=1, blocks=True, time_limit=0.05)
    assert "shows nothing about Heat" in " ".join(added.warnings)


@pytest.mark.parametrize("dose", [[1, 3], [1, 2, 3, 4]])
def test_centre_points_beside_a_nearly_orthogonal_array(dose):
    factors = {"Dose": dose, "Heat": [1, 2, 3], "Oil": list("xyz"), "Lid": ["on", "off"]}
    answer = catalog.best(factors, nearly=True, runs=14, centre_points=2, time_limit=0.05)
    report = check(catalog.run_sheet(answer.designs[0], seed=1))
    assert report.power == pytest.approx(answer.power)


def test_runs_without_numbers_stay_in_the_table():
    runs = sheet((FOUR, {"runs": 16}), responses="Gloss,Mass")
    Path("more.csv").write_text(runs.to_csv(index=False) + ",,165,30,2,olive,50,51\n" * 2)
    assert "table 1" not in notes_of(check("more.csv"))


@pytest.mark.parametrize("centre_points", [1, 2, 3, 4])
def test_centre_points_of_a_single_amount_are_no_slip(centre_points):
    factors = {"Oil": ["olive", "rape"], "Heat": [150, 180], "Lid": ["on", "off"]}
    answer = catalog.best(factors, centre_points=centre_points)
    report = check(catalog.run_sheet(answer.designs[0], seed=1))
    assert report.power == pytest.approx(answer.power) and "slip" not in report.verdict


def test_centre_points_stay_so_below_added_runs():
    factors = {"Oil": list("xyz"), "Heat": [150, 180], "Time": [1, 2, 3]}
    first = sheet((factors, {"nearly": True, "runs": 14, "centre_points": 2}))
    first = first[first.std_order != 3]
    added = catalog.augment(first, 4, nearly=True, time_limit=0.05)
    both = pd.concat([first, added.run_sheet(seed=1).to_pandas()], ignore_index=True)
    assert check(both).power == pytest.approx(added.power)


def test_a_run_that_missed_its_setting_keeps_the_factor_a_number():
    runs = sheet((FOUR, {"runs": 16}))
    runs.loc[runs.Heat.idxmax(), "Heat"] = 175
    report = check(runs)
    assert report.formula == "response ~ Heat + Time + Dose + Oil"
    # The 16 runs as planned have 95%.
    assert re.search("Heat as a number.* at least 9[45]%", report.next_step)


def test_a_repeated_run_can_be_averaged():
    runs = sheet((FOUR, {"runs": 8}))
    report = check(pd.concat([runs, runs.iloc[[2]].assign(std_order=9, run_order=9)]))
    assert re.search(r"runs 3 and 9 .*have the same settings", report.verdict)
    assert "average result of runs 3 and 9" in report.next_step


def test_finished_centre_points_come_with_their_use():
    assert "compare the average result of the centre" in check(sheet("centre points")).next_step
    assert "centre points" not in check(sheet("composite")).next_step


def test_a_split_plot_has_the_freedom_of_both_errors():
    """Of 16 runs in 4 plots, Heat leaves 2 between the plots, and three factors 9 within them."""
    notes = check(sheet("split plot")).as_json()["analysis"]["notes"]
    assert "2 degrees of freedom for the hard factors, and with 9 degrees" in notes


def test_values_in_several_units_are_ordered_by_size():
    factors = {"Cache": ["2GB", "512MB", "8GB"], "Wait": ["2 min", "1 h", "30 s"], "Dose": [1, 3]}
    asked = {"quadratic": True, "ordered": "all"}
    report = check(sheet((factors, {"runs": 14, **asked})), **asked)
    notes = " ".join(report.notes)
    assert "512MB < 2GB < 8GB" in notes and "30 s < 2 min < 1 h" in notes


def test_runs_added_to_a_wide_composite_are_judged_on_its_cube():
    runs = sheet("composite")
    more = catalog.augment(runs, 4, quadratic=True, time_limit=0)
    assert min(more.power.values()) > min(check(runs).power.values())
    (warning,) = (own for own in more.warnings if "far outside the cube" in own)
    rules = re.findall(r'--forbid "([^"]+)"', warning)
    inside = catalog.augment(runs, 4, quadratic=True, forbid=rules, time_limit=0)
    assert inside.to_pandas().Heat.astype(float).between(150, 180).all()


def test_centre_points_are_told_beside_numbers_that_are_no_amounts():
    factors = {"Machine": [1, 2, 3], "Passes": [1, 2], "Speed": [100, 200], "Feed": [1, 3]}
    report = check(sheet((factors, {"centre_points": 6, "ordered": "Speed,Feed"})))
    assert report.strength == 2 and "including 6 centre points" in report.verdict


def test_a_sheet_that_was_planned_a_run_short_needs_no_repair():
    report = check(sheet((FOUR, {"runs": 11, "nearly": True})))
    assert "unbalanced plan, unless one run is missing" in report.verdict
    assert "fit the formula" in report.next_step
    lost = sheet((FOUR, {"runs": 12})).drop(index=4)
    assert check(lost).verdict.startswith("One run seems to be missing")


def test_a_labelled_confirmation_run_counts_and_its_empty_block_is_named():
    runs = sheet((FOUR, {"runs": 8, "replicates": 2, "block_count": 2})).astype(object)
    runs.loc[16] = ["confirm", None, None, None, 150, 20, 1, "olive", 51.5]
    report = check(runs)
    assert report.runs == 17 and "read as the block above them" in notes_of(report)


def test_the_runs_that_check_counts_for_a_curve_are_enough_for_augment():
    runs = sheet((SIX, {"runs": 12}))
    count = int(re.search(r"--add (\d+)", check(runs, quadratic=True).next_step)[1])
    assert "Do not run" not in catalog.augment(runs, count, quadratic=True, time_limit=0).verdict
    with pytest.raises(BadInput, match=f"at least {count} more"):
        catalog.augment(runs, count - 1, quadratic=True)
    full = check(sheet((THREE, {"runs": 16})), quadratic=True)
    assert "Heat, Time and Dose can show no curvature" in full.next_step


def test_runs_that_a_model_needs_are_not_called_optional():
    runs, pairs = sheet((SIX, {"runs": 16})), "A*B,A*C,A*D,A*E,A*F,B*C,B*D,B*E,B*F"
    assert "not enough" in check(runs, interactions=pairs).verdict
    added = catalog.augment(runs, 6, interactions=pairs, nearly=True, time_limit=0.05)
    assert "only if you need more precision" not in added.verdict


@pytest.mark.parametrize("reached", [185, 155])
def test_a_missed_setting_stays_a_number_beside_centre_points_and_blocks(reached):
    runs = sheet("centre points")
    runs.loc[runs.Heat.idxmax(), "Heat"] = reached
    report = check(runs)
    assert "C(Heat)" not in report.formula and "chance of 9" in report.verdict


def test_a_missed_setting_of_a_hard_factor_gains_it_no_power():
    runs = sheet("split plot")
    planned = int(100 * check(runs).power["Heat"])
    runs.loc[runs.Heat.idxmax(), "Heat"] = 178
    report = check(runs)
    assert f"{planned}% (for Heat)" in report.verdict and "~ Heat + " in report.formula
