"""The columns of a sheet after the lab: factors, results, and what was noted beside them."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from lab_sheets import FOUR, SIX, THREE, check, notes_of, sheet

import catalog
from catalog.runtime.errors import BadInput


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


def test_added_runs_that_are_pasted_one_column_off_are_refused():
    first = sheet((FOUR, {"runs": 8}))
    second = catalog.augment(first, 8, blocks=True, time_limit=0.05).run_sheet(seed=1).to_pandas()
    Path("both.csv").write_text(
        first.to_csv(index=False) + second.to_csv(index=False, header=False)
    )
    with pytest.raises(BadInput, match="from row 10 on, the values stand one column off"):
        check("both.csv")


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


def test_words_behind_a_measured_result_are_doubted():
    runs = sheet((FOUR, {"runs": 12})).iloc[:, 2:].rename(columns={"response": "Shear"})
    runs["Failure"] = np.where(runs.Shear > runs.Shear.median(), "glue", "part")
    assert check(runs).verdict.startswith("If Failure is a result")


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


def test_a_planned_day_stays_a_factor_though_its_runs_fall_together():
    runs = sheet(({"Day": [1, 2, 3], "Heat": [10, 20]}, {})).sort_values("std_order")
    for order in ([4, 5, 1, 0, 2], [0, 1, 2, 3, 5]):
        made = runs.iloc[order].assign(run_order=[1, 2, 3, 4, 6])
        assert check(made).factors == ["Day", "Heat"]
