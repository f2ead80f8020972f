"""Advice that is followed as it is printed leads to what it promises."""

import re
from pathlib import Path

import numpy as np
import pytest

import catalog
from catalog.runtime.errors import BadInput

QUICK = {"time_limit": 0.05}
NAMED = {"Heat": [150, 180], "Time": [20, 40], "Dose": [1, 3], "Oil": ["olive", "rape"]}


def test_easy_factors_without_a_test_get_longer_plots():
    first = catalog.best("2^5", hard_to_change="B", runs=8, whole_plots=4, **QUICK)
    assert first.power["A"] is None and "LINEST" not in first.verdict
    runs, plots = map(
        int, re.search(r"--runs (\d+) and --whole-plots (\d+)", first.next_step).groups()
    )
    assert catalog.best("2^5", hard_to_change="B", runs=runs, whole_plots=plots, **QUICK).power["A"]


def test_blocks_that_spare_interactions_are_a_stated_condition():
    first = catalog.best("2^7", block_count=3, time_limit=1)
    assert "With blocks that hide no interaction" in first.verdict
    assert "first ask again with --runs 24" in first.next_step
    assert catalog.best("2^7", block_count=3, runs=24, time_limit=1).designs[0].strength == 3


def test_advice_names_the_option_that_must_go():
    assert "--resolution IV and no budget" in catalog.best("2^9", max_runs=12).next_step
    few = catalog.best("3^3", runs=8, nearly=True, replicates=2, **QUICK)
    assert "--power 0.8 in place of --replicates" in few.next_step


def test_an_open_size_sends_nobody_to_a_smaller_one():
    answer = catalog.best("2^7", runs=20, interactions="A*B", forbid="A=2 & B=2 & C=1", **QUICK)
    assert (
        answer.verdict.startswith("Unknown. Ask for --nearly") and "try 24 runs" in answer.verdict
    )


def test_a_budget_for_one_replicate_is_warned_of(with_catalog):
    assert "24 runs in all" in catalog.best("2^5", max_runs=12, replicates=2).warnings[0]
    assert "appears 6 times" in catalog.best("2^2", runs=8, replicates=3).warnings[0]


def test_a_sheet_never_replaces_the_factors(oacat):
    Path("plan.csv").write_text(text := "Heat,150,180\nTime,20,40\n")
    result = oacat("best", "--factors", "plan.csv", "--output", "plan.csv", "--force")
    assert "holds your factors" in result.refusal() and Path("plan.csv").read_text() == text


def test_a_file_for_another_command_is_sent_there(oacat):
    Path("factors.txt").write_text("Heat: 150, 180\nTime: 20, 40\nOil: olive, rape\n")
    assert "give it to `best`" in oacat("check", "factors.txt").refusal()
    oacat("best", "--factors", "factors.txt", "--output", "sheet.csv")
    assert "is for `check` and `augment`" in oacat("best", "--factors", "sheet.csv").refusal()


def test_numbers_may_have_a_decimal_comma_or_come_from_a_table(oacat):
    assert oacat("best", "2^3", "--signal", "1,5", "--json").json["designs"][0]["signal"] == 1.5
    assert catalog.best("2^3", runs=8.0).designs[0].runs == 8
    for runs in ("8", 8.5):
        with pytest.raises(BadInput, match="must be a whole number"):
            catalog.best("2^3", runs=runs)


def test_named_factors_keep_their_columns_in_any_order():
    design = catalog.best(NAMED, forbid="Heat=180 & Time=40", nearly=True, runs=9, **QUICK).designs[
        0
    ]
    shuffled = {name: NAMED[name][::-1] for name in sorted(NAMED)}
    runs = catalog.run_sheet(design, shuffled).to_pandas()
    assert not ((runs.Heat == 180) & (runs.Time == 40)).any()


def test_a_centre_is_named_and_a_time_of_day_has_none():
    factors = {"Grade": ["304L", "316L"], "Start": ["0:30", "1:30"], "Dose": [1, 3]}
    notes = " ".join(catalog.best(factors, centre_points=2).notes)
    assert "The centre is at Grade 310L and Dose 2." in notes


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("Heat (°C)*Time>7", "arithmetic"),
        ("Oil=olive or rape & Time=20", "several values, write IN"),
    ],
)
def test_a_faulty_rule_names_its_cause(rule, cause):
    factors = {"Heat (°C)": [150, 180], "Time": [20, 40], "Oil": ["olive", "rape", "corn"]}
    with pytest.raises(BadInput, match=cause):
        catalog.best(factors, forbid=rule)
    sheet = catalog.best(factors, forbid="Heat (°C)=180°C & Time=40", nearly=True, runs=6, **QUICK)
    assert not (sheet.designs[0].array[:, :2] == 1).all(axis=1).any()


def test_a_suggested_budget_holds_the_centre_points():
    factors = {"A": [1, 2, 3], "B": [1, 2, 3], "C": [1, 2]}
    assert "a budget of 20 runs" in catalog.best(factors, max_runs=18, centre_points=2).verdict
    assert catalog.best(factors, max_runs=20, centre_points=2).status == "found"


def test_the_nearest_runs_to_add_count_what_is_finished():
    """Eight runs of seven factors and their fold-over estimate any one interaction."""
    done = catalog.best("2^7").designs[0]
    assert "Try adding 8 runs" in catalog.augment(done, 4, interactions="A*B").verdict
    assert catalog.augment(done, 8, interactions="A*B", **QUICK).status == "found"


def test_a_rule_that_is_not_allowed_is_obeyed():
    Path("f.txt").write_text("A: 1, 2, 3\nB: 1, 2\nC: 1, 2\nNot allowed: A=3 & B=2\n")
    answer = catalog.best(catalog.read_factors("f.txt"), nearly=True, runs=8, **QUICK)
    pairs = {tuple(row[:2]) for row in answer.designs[0].array.tolist()}
    assert pairs == {(0, 0), (0, 1), (1, 0), (1, 1), (2, 0)}


def test_the_fewest_runs_for_nearly_keep_the_resolution():
    """Four factors and their six pairs have 11 parameters."""
    assert "at least 11 runs" in catalog.best("2^4", resolution="V", max_runs=12).verdict
    assert catalog.best("2^4", resolution="V", runs=11, nearly=True, **QUICK).status == "found"


def test_more_plots_keep_the_number_of_runs():
    asked = {"hard_to_change": "A", "replicates": 3, "block_count": 3, **QUICK}
    first = catalog.best("2,4,4,2", **asked)
    runs, plots = map(
        int, re.search(r"--runs (\d+) and --whole-plots (\d+)", first.next_step).groups()
    )
    second = catalog.best("2,4,4,2", runs=runs, whole_plots=plots, **asked)
    assert second.designs[0].runs == first.designs[0].runs and second.power["A"] > first.power["A"]


def test_a_size_for_the_blocks_alone_is_named_and_works():
    assert "try --runs 36" in catalog.best("2^5 3^2", block_count=3, time_limit=1).next_step
    assert catalog.best("2^5 3^2", block_count=3, runs=36, **QUICK).status == "found"


def test_an_interaction_that_a_rule_cuts_off_is_to_be_left_out():
    asked = {"forbid": "A=2 & B=2", "nearly": True, "runs": 9, **QUICK}
    assert (
        "leave it out of --interactions"
        in catalog.best("2^3", interactions="A*B", **asked).next_step
    )
    assert (
        "allowed combinations of A and B"
        in catalog.best("2^3", interactions="A*B", **asked).verdict
    )
    assert all(catalog.best("2^3", **asked).power.values())


def test_the_formula_lacks_an_interaction_that_a_rule_cuts_off():
    asked = {"forbid": "A=2 & B=2", "nearly": True, "runs": 9, **QUICK}
    assert catalog.best("2^3", interactions="A*B,A*C", **asked).formula.count(":") == 1


def test_a_nested_factor_is_a_condition_of_the_verdict():
    factors = {"Coat": ["none", "TiN", "DLC"], "Depth": ["N/A", 1, 3], "Oil": ["dry", "wet"]}
    rule = "IF Coat = none THEN Depth = N/A ELSE Depth <> N/A"
    verdict = catalog.best(factors, forbid=rule, runs=20, **QUICK).verdict
    assert "if it is enough to compare the allowed combinations of Coat and Depth" in verdict
    assert "% (for Oil)" in verdict


def test_added_whole_plots_leave_an_error_for_the_easy_factors():
    """Five plots of eight runs, and eight more runs, leave 5 degrees of freedom less the new plots."""
    rows = catalog.best("2^7").designs[0].array[[0, 1, 4, 2, 5, 6, 7, 3]]
    asked = {"hard_to_change": "column 1", **QUICK}
    usual, small = (catalog.augment(rows, 8, whole_plots=n, **asked) for n in (None, 4))
    assert all(usual.power.values())
    assert min(usual.power.values()) > min(own or 0 for own in small.power.values())


def test_a_weak_plan_below_the_budget_names_the_larger_size():
    first = catalog.best("2^3 3^3", nearly=True, max_runs=19, signal=1, **QUICK)
    assert first.designs[0].runs == 18 and "with --runs 19 in its place" in first.next_step
    second = catalog.best("2^3 3^3", nearly=True, runs=19, signal=1, **QUICK)
    assert min(second.power.values()) > min(first.power.values())


def test_a_value_that_no_run_has_is_named_and_can_be_included():
    asked = {"quadratic": True, "runs": 9, **QUICK}
    factors = {"Heat": [1, 2, 3, 4, 5], "Time": [1, 2, 3]}
    assert "No run has Heat=2 or Heat=4" in catalog.best(factors, **asked).warnings[0]
    assert "Heat=2" not in " ".join(catalog.best(factors, include="Heat=2", **asked).warnings)


def test_a_better_array_may_not_suit_the_blocks_or_the_model():
    weak = catalog.best("2^5", runs=16, top=2).designs[1]
    assert "A better choice" in catalog.check(weak)[0].verdict
    assert "may not suit these blocks" in catalog.check(weak, block_count=2)[0].verdict


def test_a_weak_full_factorial_is_sent_to_the_rest_of_its_budget(with_catalog):
    first = catalog.best("2^3", max_runs=21, signal=0.5)
    assert first.designs[0].runs == 8 and "with --runs 20 in its place" in first.next_step


def test_more_plots_leave_the_easy_factors_their_tests():
    asked = {"quadratic": True, "hard_to_change": "A", **QUICK}
    first = catalog.best("3^4", runs=24, **asked)
    plots = int(re.search(r"reset more often.* --whole-plots (\d+)", first.next_step)[1])
    assert all(catalog.best("3^4", runs=24, whole_plots=plots, **asked).power.values())
    assert (
        "more runs in each whole plot"
        in catalog.best("3^4", runs=24, whole_plots=12, **asked).next_step
    )


def test_added_runs_can_have_the_results_column_of_a_users_table():
    Path("runs.csv").write_text("Heat,Oil,Crunch\n1,a,5.2\n1,b,6.1\n2,a,4.4\n2,b,7.9\n")
    assert '--responses "Crunch"' in catalog.augment("runs.csv", 4).next_step
    named = catalog.augment("runs.csv", 4, responses="Crunch")
    assert named.formula.startswith("Crunch ~") and "--responses" not in named.next_step


def test_added_centre_points_are_counted_with_those_of_a_composite_design():
    design = catalog.best("3^3", composite=True, centre_points=3).designs[0]
    assert "include 5 centre points" in catalog.augment(design, centre_points=2).verdict


def test_tasters_who_cannot_try_all_recipes_compare_each_pair_equally_often():
    design = catalog.best("7", runs=21, block_count=7, time_limit=1).designs[0]
    served = np.zeros((7, 7), dtype=int)
    np.add.at(served, (np.array(design.blocks), design.array[:, 0]), 1)
    assert (served.T @ served == 1 + 2 * np.eye(7)).all()


def test_a_number_of_blocks_is_not_taken_for_true():
    with pytest.raises(BadInput, match="block_count=3"):
        catalog.best("2^3", blocks=3)


def test_python_has_the_call_for_a_split_plot():
    answer = catalog.best(NAMED, hard_to_change="Heat", runs=16, whole_plots=4)
    assert answer.analysis["statsmodels"].startswith("mixedlm(")
    assert catalog.best("2^3", runs=5).analysis is None


def test_a_large_plan_for_a_power_is_sent_to_nearly():
    assert "add --nearly" in catalog.best("2,3,4,5", power=0.8, **QUICK).next_step
    with pytest.raises(BadInput, match="add `nearly`"):
        catalog.best("2,3,4,5", power=0.8, max_runs=60, **QUICK)
    assert catalog.best("2,3,4,5", power=0.8, max_runs=60, nearly=True, **QUICK).designs


def test_a_power_in_blocks_is_reached_below_the_size_for_clear_interactions():
    """Three blocks of strength 2 need 36 runs, and 24 have the power many times over."""
    answer = catalog.best("2^9", power=0.8, block_count=3, time_limit=1)
    assert answer.designs[0].runs <= 24 and min(answer.power.values()) >= 0.8


def test_a_long_sheet_ends_by_pointing_to_the_verdict(oacat):
    assert "stand above the runs" in oacat("best", "2^3", "--replicates", "60").out
    assert "stand above the runs" not in oacat("best", "2^3", "--replicates", "2").out
