"""Sheets of this program after the lab: a run lost, repeated or mistyped, and columns added."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import catalog
from catalog.runtime.errors import BadInput

FOUR = {"Heat": [150, 180], "Time": [20, 40], "Dose": [1, 3], "Oil": ["olive", "rape"]}
THREE = {name: FOUR[name] for name in ("Heat", "Time", "Dose")}
SIX = {name: [10, 30] for name in "ABCDEF"}
PLANS = {
    "centre points": (FOUR, {"runs": 16, "centre_points": 4, "block_count": 2}),
    "split plot": (FOUR, {"runs": 16, "hard_to_change": "Heat", "whole_plots": 4}),
    "composite": (THREE, {"composite": True, "axial": "rotatable"}),
    "blocked composite": (THREE, {"composite": True, "axial": "rotatable", "block_count": 2}),
    "screening": (SIX, {"definitive": True}),
}


def sheet(plan, **more):
    """The filled sheet, in the order of the runs."""
    factors, options = PLANS[plan] if isinstance(plan, str) else plan
    design = catalog.best(factors, time_limit=0.05, **options, **more).designs[0]
    runs = catalog.run_sheet(design, seed=1).to_pandas()
    runs = runs.astype({name: object for name in runs if runs[name].dtype == "category"})
    for name in runs.columns[runs.isna().all()]:
        runs[name] = np.random.default_rng(len(name)).normal(50, 3, len(runs)).round(2)
    return runs


def check(runs, **options):
    (report,) = catalog.check(runs, **options)
    return report


def notes_of(report):
    return " ".join(report.notes)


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


def test_a_date_and_an_operator_from_the_lab_are_no_factors():
    runs = sheet("centre points")
    runs.insert(3, "Date", np.repeat(["2 May", "3 May"], 10))
    runs.insert(4, "Operator", np.repeat(["A", "B"], [7, 13]))
    assert check(runs).factors == list(FOUR)
    planned = sheet(({**FOUR, "Operator": ["A", "B"]}, {"runs": 16}))
    assert check(planned).factors == [*FOUR, "Operator"]


def test_settings_as_measured_are_refused():
    runs = sheet((FOUR, {"runs": 8}))
    with pytest.raises(BadInput, match="write the planned values"):
        check(runs.assign(Heat=runs.Heat + np.arange(8) / 10))


def test_gaps_in_one_of_several_responses():
    runs = sheet("centre points", responses="Shrinkage,Warp").astype({"Shrinkage": object})
    runs.loc[4, "Shrinkage"], runs.loc[[7, 8], "Warp"] = "short shot", np.nan
    report = check(runs)
    assert "Run 5 has no result" in report.next_step
    assert "'Warp' has no result in rows 8 and 9" in notes_of(report)
    assert "is a response" not in notes_of(check(runs.drop(2)))


def test_scores_after_a_full_factorial_are_doubted_at_once():
    runs = sheet((THREE, {"runs": 8})).sort_values("std_order")[list(THREE)]
    runs = runs.assign(Taste=[3, 4, 2, 3, 4, 5, 2, 3], Crisp=[2, 2, 3, 3, 2, 3, 2, 3])
    assert check(runs).verdict.startswith("If Taste and Crisp are results")
    assert "Taste" not in check(runs, columns=list(THREE)).verdict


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


def test_added_runs_that_are_pasted_one_column_off_are_refused():
    first = sheet((FOUR, {"runs": 8}))
    second = catalog.augment(first, 8, blocks=True, time_limit=0.05).run_sheet(seed=1).to_pandas()
    Path("both.csv").write_text(
        first.to_csv(index=False) + second.to_csv(index=False, header=False)
    )
    with pytest.raises(BadInput, match="from row 10 on, the values stand one column off"):
        check("both.csv")


def test_replicates_that_are_only_asked_about_are_not_finished():
    assert "complete" not in check(sheet((FOUR, {"runs": 8})), replicates=2).verdict


def test_more_runs_for_a_composite_design_are_sent_to_the_quadratic_model():
    added = catalog.augment(sheet("composite"), 4, nearly=True, time_limit=0.05)
    assert added.next_step.startswith("The finished runs are a design for amounts")


def test_factors_that_later_runs_left_out_are_no_responses():
    first = sheet((SIX, {"runs": 16, "centre_points": 3}), responses="Tensile,Pores")
    added = catalog.augment(first, columns=list("ABC"), composite=True).run_sheet(seed=1)
    second = added.to_pandas().assign(Tensile=50.5, Pores=2.5)
    report = check(
        pd.concat([first.assign(block=1), second], ignore_index=True), columns=list("ABC")
    )
    assert report.verdict.startswith("Your runs are complete") and "Tensile ~" in report.formula


@pytest.mark.parametrize(
    ("responses", "first"),
    [
        ("Defects,Minutes", [0, 1, 1, 3, 0, 2, 1, 0]),
        ("Seal,Weight", ["pass"] * 5 + ["fail"] * 3),
        ("Ct,Yield", [24.1, 25.3, 24.8, 26.0, 23.9, 25.5, 24.4, 26.7]),
    ],
)
def test_the_first_response_is_filled_in_before_the_second(responses, first):
    names = responses.split(",")
    runs = sheet((FOUR, {"runs": 8}), responses=responses)
    report = check(runs.assign(**{names[0]: first, names[1]: np.nan}))
    assert report.factors == list(FOUR) and report.verdict.startswith("Your runs are complete")


def test_a_second_response_of_words_reaches_the_new_sheet():
    runs = sheet((FOUR, {"runs": 8}), responses="Shrinkage,Warp").assign(Warp=["ok", "bad"] * 4)
    added = catalog.augment(runs, 8, time_limit=0.05)
    assert list(added.run_sheet().header[-2:]) == ["Shrinkage", "Warp"]


def test_the_middle_of_a_dropped_factor_goes_by_its_numbers():
    runs = sheet(({**THREE, "Mixing": ["5 min", "7.5 min", "10 min"]}, {"runs": 12}))
    added = catalog.augment(runs, 4, columns=list(THREE), time_limit=0.05)
    assert "the middle is Mixing 7.5 min" in " ".join(added.warnings)


def test_replicates_are_no_repeats_and_repeats_side_by_side_are_named():
    assert not check(catalog.run_sheet(catalog.best(THREE, replicates=2).designs[0])).warnings
    runs = sheet((FOUR, {"runs": 8}), responses="Trial 1,Trial 2,Trial 3")
    assert "--replicates 3 counts them" in notes_of(check(runs))


def test_one_whole_plot_in_a_block_of_its_own_is_warned_of():
    added = catalog.augment(sheet("split plot"), 4, whole_plots=1, blocks=True, time_limit=0.05)
    assert "shows nothing about Heat" in " ".join(added.warnings)


@pytest.mark.parametrize("dose", [[1, 3], [1, 2, 3, 4]])
def test_centre_points_beside_a_nearly_orthogonal_array(dose):
    factors = {"Dose": dose, "Heat": [1, 2, 3], "Oil": list("xyz"), "Lid": ["on", "off"]}
    answer = catalog.best(factors, nearly=True, runs=14, centre_points=2, time_limit=0.05)
    report = check(catalog.run_sheet(answer.designs[0], seed=1))
    assert report.power == pytest.approx(answer.power)


@pytest.mark.parametrize("name", ["Actual heat", "Probe"])
def test_a_reading_beside_its_factor_hides_no_later_factor(name):
    runs = sheet((FOUR, {"runs": 16}), responses="Gloss,Mass")
    runs.insert(3, name, runs.Heat + np.random.default_rng(1).normal(size=16).round(1))
    report = check(runs)
    assert report.factors == list(FOUR) and report.formula.startswith("Gloss ~")


def test_cells_that_would_spoil_the_fit_are_named():
    runs = sheet((FOUR, {"runs": 16})).astype({"response": object})
    runs.loc[[0, 1], "response"] = "<0.05", "3,1"
    runs.loc[2, "Oil"] = runs.Oil[2].upper()
    notes = notes_of(check(runs))
    assert "has '<0.05' and '3,1'" in notes and f"{runs.Oil[2]!r} is read as" in notes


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


def test_numbered_operators_stay_a_factor_of_a_small_plan_with_a_lost_run():
    runs = sheet(({"Heat": [10, 20], "Operator": [1, 2, 3]}, {})).sort_values("std_order")
    runs = runs.iloc[[4, 5, 3, 2, 0]].assign(run_order=[1, 2, 3, 5, 6])
    assert check(runs).factors == ["Heat", "Operator"]


def test_a_factor_of_words_that_later_runs_hold_stays_a_factor():
    first = sheet(({**THREE, "Lot": ["A", "B"]}, {"definitive": True}), responses="Depth,Width")
    added = catalog.augment(first, 8, columns=list(THREE), quadratic=True, time_limit=0)
    later = added.run_sheet(seed=1).to_pandas().assign(Lot="A")
    both = pd.concat([first.assign(block=1), later], ignore_index=True)
    both[["Depth", "Width"]] = np.random.default_rng(0).normal(size=(len(both), 2))
    assert check(both).factors == [*THREE, "Lot"]
    report = check(both, columns=list(THREE))
    assert report.formula.startswith("Depth ~")
    assert "That is for Depth. For Width" in report.as_json()["analysis"]["notes"]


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


def test_parts_of_one_run_are_no_replicates():
    runs = sheet((FOUR, {"runs": 8}))
    parts = runs.loc[runs.index.repeat(2)].assign(response=np.arange(16) / 7)
    assert "average them into one row" in check(parts).warnings[0]
    assert not check(parts.assign(run_order=np.arange(1, 17))).warnings


def test_replicates_of_a_field_trial_may_be_blocks():
    runs = sheet((THREE, {"runs": 8, "replicates": 2}))
    assert "was a block" not in notes_of(check(runs))
    trial = runs.iloc[:, 2:].rename(columns={"replicate": "Rep"})
    assert "If each 'Rep' was a block" in notes_of(check(trial))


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


def test_words_behind_a_measured_result_are_doubted():
    runs = sheet((FOUR, {"runs": 12})).iloc[:, 2:].rename(columns={"response": "Shear"})
    runs["Failure"] = np.where(runs.Shear > runs.Shear.median(), "glue", "part")
    assert check(runs).verdict.startswith("If Failure is a result")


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


def test_readings_that_recur_are_no_factor():
    runs = sheet((SIX, {"runs": 12}))
    runs.insert(4, "B actual", runs.B + runs.groupby("B").cumcount() % 4 / 10)
    assert check(runs).factors == list(SIX)


@pytest.mark.parametrize(
    ("spelt", "step"),
    [
        (lambda result: f"{result} g/L", "without their unit"),
        (lambda result: f"{result}%", "without their unit"),
        (lambda result: f"{result} ± 0.4", "as plain numbers|one plain number"),
        (lambda result: f"1:{int(result) % 4}5", "plain number"),
        (lambda result: "pass" if result > 52 else "fail", "1 for pass"),
    ],
)
def test_results_that_are_text_are_to_be_made_numbers(spelt, step):
    runs = sheet((FOUR, {"runs": 12}), responses="Titre")
    report = check(runs.assign(Titre=runs.Titre.map(spelt)))
    assert report.verdict.startswith("Your runs are complete") and re.search(step, report.next_step)


def test_numbered_lines_that_pass_for_amounts_are_named():
    asked = {"quadratic": True, "ordered": "Heat,Time"}
    runs = sheet(({"Heat": [150, 180], "Time": [20, 40], "Line": [1, 2, 3]}, {"runs": 18, **asked}))
    assert "1, 2, 3 of Line are taken as amounts" in check(runs, quadratic=True).next_step
    assert "only labels" not in check(runs, **asked).next_step


def test_only_the_score_of_a_tasting_is_doubted_and_then_analysed():
    generator = np.random.default_rng(0)
    rows = [
        (taster, turn + 1, 5 + 5 * (recipe // 2), 1 + 2 * (recipe % 2), generator.integers(4, 9))
        for taster in "ABCDEFGH"
        for turn, recipe in enumerate(generator.permutation(4))
    ]
    runs = pd.DataFrame(rows, columns=["Panelist", "Turn", "Sugar", "Fat", "Liking"])
    assert check(runs).verdict.startswith("If Liking is a result")
    chosen = check(runs, columns=["Panelist", "Sugar", "Fat"])
    assert chosen.verdict.startswith("Your runs are complete") and "Liking ~" in chosen.formula


def test_a_semicolon_in_every_note_parts_no_cells():
    sheet((FOUR, {"runs": 8})).assign(Notes="ok; no foam").to_csv("runs.csv", index=False)
    assert check("runs.csv").factors == list(FOUR)


def test_results_with_commas_come_with_the_way_to_read_them():
    runs = sheet((FOUR, {"runs": 8}))
    assert "have commas" not in notes_of(check(runs))
    runs["response"] = [f"2,{177 + 13 * run}" for run in range(8)]
    assert "have commas" in notes_of(check(runs))


def test_a_logged_column_that_spoils_an_array_is_pointed_out():
    runs = sheet((SIX, {"runs": 8}))
    runs.insert(5, "Flask", ["F1", "F2", "F3", "F4"] * 2)
    assert check(runs).next_step.startswith("Without Flask, the runs are a fully balanced plan")


def test_a_missed_setting_of_a_hard_factor_gains_it_no_power():
    runs = sheet("split plot")
    planned = int(100 * check(runs).power["Heat"])
    runs.loc[runs.Heat.idxmax(), "Heat"] = 178
    report = check(runs)
    assert f"{planned}% (for Heat)" in report.verdict and "~ Heat + " in report.formula


def test_a_planned_day_stays_a_factor_though_its_runs_fall_together():
    runs = sheet(({"Day": [1, 2, 3], "Heat": [10, 20]}, {})).sort_values("std_order")
    for order in ([4, 5, 1, 0, 2], [0, 1, 2, 3, 5]):
        made = runs.iloc[order].assign(run_order=[1, 2, 3, 4, 6])
        assert check(made).factors == ["Day", "Heat"]
