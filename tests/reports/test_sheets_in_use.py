"""What `check` and `augment` say of a sheet that has been typed, filled in or followed up."""

import re
from itertools import product

import by_numpy
import numpy as np
import pytest

import catalog
from catalog.runtime.errors import BadInput

QUICK = {"time_limit": 0.05}
AMOUNTS = {name: [10, 30] for name in "ABCDEF"}
CUBE = list(product((0, 1), repeat=3))


def quarter():
    """Eight runs of five factors, with their yields."""
    a, b, c = np.array(CUBE).T
    levels = {
        "Heat": (60, 80),
        "Time": (30, 60),
        "pH": (5, 7),
        "Stir": ("slow", "fast"),
        "Salt": (1, 2),
    }
    columns = zip(levels.items(), (a, b, c, a ^ b, a ^ c), strict=True)
    runs = {name: [values[level] for level in own] for (name, values), own in columns}
    return runs | {"Yield": [71.2, 78.0, 74.1, 83.3, 69.9, 75.5, 72.0, 81.9]}


def columns_of(sheet):
    return dict(zip(sheet.header, map(list, zip(*sheet.rows, strict=True)), strict=True))


def filled(sheet):
    columns = columns_of(sheet)
    return columns | {sheet.header[-1]: [10 + run * run / 7 for run in range(len(sheet.rows))]}


@pytest.fixture
def screening(with_catalog):
    """Resolution IV in 16 runs, with 4 centre points and a response named Warp."""
    answer = catalog.best(AMOUNTS, runs=16, centre_points=4, responses="Warp")
    return catalog.run_sheet(answer.designs[0], seed=1)


@pytest.mark.parametrize("runs", [8, 7])
@pytest.mark.parametrize(("factor", "typed"), [("Heat", "8O"), ("Heat", 800), ("Stir", "fsat")])
def test_no_run_is_planned_at_a_typing_error(factor, typed, runs):
    sheet = {name: own[:runs] for name, own in quarter().items()}
    sheet[factor][4] = typed
    columns = list(sheet)[:-1]
    for options in ({"add": 8}, {"add": 4, "nearly": True}, {"composite": True}):
        with pytest.raises(BadInput, match=f"run 5 has {factor} {typed}.*as_typed"):
            catalog.augment(sheet, columns=columns, **options)
    asked = {"columns": columns, "nearly": True, "as_typed": True, **QUICK}
    assert (
        f"Only one finished run has {factor}={typed}"
        in catalog.augment(sheet, 6, **asked).next_step
    )
    kept_away = catalog.augment(sheet, 6, forbid=f"{factor}={typed}", **asked)
    assert str(typed) not in np.ravel(kept_away.added)


def test_values_that_are_rare_by_design_are_no_typing_errors():
    star = {"A": [2, 1, 3, 2, 2], "B": [20, 20, 20, 10, 300]}
    composite = catalog.run_sheet(catalog.best("3^2", composite=True, axial=1.4).designs[0], seed=1)
    assert catalog.augment(star, 4, nearly=True, columns=["A", "B"], **QUICK).status == "found"
    assert catalog.augment(composite, centre_points=2).status == "found"


def test_axial_runs_on_a_weak_cube_are_no_full_response_surface(screening):
    weak = catalog.augment(screening, composite=True)
    assert weak.verdict.startswith("Good for slopes and curvature, but not for finding the best")
    assert "--quadratic" in weak.next_step and "^2" not in weak.verdict
    assert "the blocks costs some precision on the curvature of A" in weak.verdict
    full = catalog.augment(screening, composite=True, columns=["A", "B", "C"])
    assert full.verdict.startswith("Good to run: ")
    assert "no column for D, E and F" in full.warnings[-1] and "D 20, E 20" in full.warnings[-1]


def test_added_runs_that_mix_up_what_was_clear_are_said_to(screening):
    result, words = catalog.augment(screening, 8, **QUICK), "the finished runs alone do not have"
    levels, union = (2,) * 6, np.vstack([result.done, result.array])
    mains = np.column_stack([by_numpy.effect(levels, union, [f]) for f in range(6)])
    pairs = np.column_stack([by_numpy.effect(levels, union, [0, f]) for f in range(1, 6)])
    assert abs(mains.T @ pairs).max() > 1 and words in result.verdict
    safe = catalog.augment(screening, 16, resolution="IV", **QUICK)
    assert "--resolution IV" in result.next_step and safe.verdict.startswith("Good to run: ")
    assert result.verdict.startswith("Add these runs only if")
    assert words not in catalog.augment(quarter(), 4, nearly=True, **QUICK).verdict


@pytest.mark.parametrize("options", [{}, {"blocks": True}, {"centre_points": 2}])
def test_finished_centre_points_count_as_they_do_on_the_stacked_sheet(screening, options):
    result = catalog.augment(screening, 8, signal=0.8, **options, **QUICK)
    assert "the 20 earlier runs" in result.verdict and "to the 20 that are done" in str(result)
    assert any(note.startswith("20 rows have no response") for note in result.notes)
    first, second = columns_of(screening), columns_of(result.run_sheet(seed=1))
    assert list(second)[-1] == "Warp" and result.formula.startswith("Warp ~")
    assert ("block 1 for the finished" in result.next_step) == ("block" in second)
    stacked = {name: first.get(name, [""] * 20) + own for name, own in second.items()}
    report = catalog.check(stacked, signal=0.8)[0]
    assert report.power == pytest.approx(result.power)
    assert any("read as block 1" in note for note in report.notes) == ("block" in second)


def test_a_sheet_of_added_runs_is_not_judged_as_an_experiment(screening):
    sheet = catalog.augment(screening, composite=True, columns=["A", "B", "C"]).run_sheet(seed=1)
    report = catalog.check(sheet)[0]
    assert "follow 20 runs" in report.verdict and "better choice" not in report.verdict
    assert report.next_step.startswith("Put this sheet's rows below the earlier ones")
    assert len(re.findall(r"\.( |$)", report.verdict)) <= 4
    assert "follow" not in catalog.check(screening)[0].verdict


@pytest.mark.parametrize("mark", ["", "n/a", "lost", "#DIV/0!"])
def test_a_run_without_a_result_is_named_with_what_the_rest_can_show(mark):
    sheet = quarter()
    sheet["Yield"][5] = mark
    rest = {name: own[:5] + own[6:] for name, own in sheet.items()}
    report, power = catalog.check(sheet)[0], min(catalog.check(rest)[0].power.values())
    assert f"without the missing result, the least chance is {int(100 * power)}%" in report.verdict
    assert report.next_step.startswith("Run 6 has no result")
    sheet["Yield"][:2] = "", ""
    assert "cannot be estimated" in catalog.check(sheet)[0].verdict


def test_a_filled_sheet_is_to_be_analysed_and_its_runs_keep_their_numbers(screening):
    sheet = filled(screening)
    report = catalog.check(sheet)[0]
    assert report.next_step.startswith("Every run has a result") and "ols('Warp ~" in str(report)
    corners = [run for run in range(20) if sheet["A"][run] != "20"]
    parts = [list(map(int, own.split(","))) for own in re.findall(r"\n  runs (.*)", str(report))]
    assert sorted(parts[0] + parts[1]) == [run + 1 for run in corners]
    assert [sheet["A"][run - 1] for run in parts[0]].count("10") == 4
    broken = [run + 1 for run in corners if sheet["A"][run] == sheet["B"][run] == "30"]
    text = " ".join(str(catalog.check(sheet, forbid="A=30 & B=30")[0]).split())
    assert "Runs {}, {}, {} and {} hold".format(*broken) in text


def test_the_runs_that_check_names_for_the_quadratic_model_are_enough(screening):
    text = " ".join(str(catalog.check(screening)[0]).split())
    count = int(re.search(r"or (\d+) in a new block", text)[1])
    assert catalog.augment(screening, count, quadratic=True, **QUICK).status == "found"
    with pytest.raises(BadInput, match=f"at least {count} more"):
        catalog.augment(screening, count - 1, quadratic=True)


def test_a_design_for_curvature_under_a_rule_is_judged_as_it_was_made():
    factors, rule = dict.fromkeys("ABC", (10, 30)), "A>25 & B>25"
    answer = catalog.best(factors, quadratic=True, forbid=rule, runs=18, time_limit=0.1)
    sheet = catalog.run_sheet(answer.designs[0], seed=1)
    for forbid in (None, rule):
        assert catalog.check(sheet, forbid=forbid)[0].power == pytest.approx(answer.power)
    more = catalog.augment(sheet, 8, quadratic=True, **QUICK)
    count = sum(run[:2] == ["30", "30"] for run in more.added)
    assert more.next_step.startswith(f"No finished run has A=30 & B=30, and {count} added run")


def test_an_array_that_may_break_the_rules_is_not_called_better(with_catalog):
    runs = [row for row in product("xyz", "xy", "xy") if row[:2] != ("z", "y")]
    columns = dict(zip("ABC", map(list, zip(*runs, *runs[:2], strict=True)), strict=True))
    report = catalog.check(columns, columns=list(columns), forbid="A=z & B=y")[0]
    assert "may break your rules" in report.verdict and "--runs 12 and --nearly" in report.next_step
