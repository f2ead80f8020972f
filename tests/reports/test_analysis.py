"""A sheet is ready for the lab and for analysis: its responses, its numbers and its formula."""

import warnings
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from statsmodels.formula.api import mixedlm, ols

import catalog

ODD = {
    "Heat (°C)": [150, 165, 180],
    'say "x"': ["a", "b"],
    "class": [1, 2],
    "Q": [0.5, 2],
    "C": [7, 9],
}
TEXT = {"Heat": ["150 °C", "180 °C"], "I": [1, 2], "Oil": [-3, -1]}


def filled(design):
    catalog.run_sheet(design, seed=1).write("sheet.csv", force=True)
    runs = pd.read_csv("sheet.csv")
    for name in runs.columns[runs.isna().all()]:
        runs[name] = np.random.default_rng(0).normal(size=len(runs))
    return runs


@pytest.mark.parametrize(
    ("factors", "options", "parameters"),
    [
        ("3^4", {"replicates": 2}, 9),
        ("2,3,2", {"interactions": "A*B,A*C", "runs": 12, "replicates": 2, "block_count": 2}, 9),
        ({"Heat": [1, 2, 3], "Oil": list("xyz")}, {"replicates": 3, "block_count": 3}, 7),
        (ODD, {"runs": 12, "responses": "yield,Purity %"}, 7),
        ({"a b": [1, 2, 3], "2x": [1, 2]}, {"responses": ["Mass (g)"]}, 4),
        (TEXT, {"centre_points": 2, "interactions": "all"}, 7),
        (TEXT, {"composite": True}, 10),
        (
            {"A": [1, 2, 5], "B": ["low", "medium", "high"]},
            {"quadratic": True, "ordered": "all"},
            6,
        ),
    ],
)
def test_the_formula_fits_the_filled_sheet(factors, options, parameters):
    design = catalog.best(factors, time_limit=0.05, **options).designs[0]
    runs = filled(design)
    fit = ols(design.formula, runs).fit()
    assert (len(fit.params), fit.df_model + 1, fit.nobs) == (parameters, parameters, len(runs))
    call = design.as_json()["analysis"]["statsmodels"]
    assert list(eval(call, {"ols": ols, "runs": runs}).params) == list(fit.params)


def test_an_interaction_does_not_shift_the_main_effects():
    design = catalog.best({"Heat": [150, 180], "Time": [30, 60]}, interactions="all").designs[0]
    runs = filled(design).eval("response = (Heat - 165) * (Time - 45) + 2 * Heat")
    assert list(ols(design.formula, runs).fit().params[1:]) == pytest.approx([2, 0, 1], abs=1e-9)


def test_whole_plots_are_a_random_term():
    answer = catalog.best("2^3", hard_to_change="A", runs=16, whole_plots=4, time_limit=0.05)
    runs, analysis = filled(answer.designs[0]), answer.designs[0].as_json()["analysis"]
    assert answer.formula == "response ~ A + B + C + (1 | whole_plot)"
    with warnings.catch_warnings(action="ignore"):  # pure noise has no variance between plots
        fit = eval(analysis["statsmodels"], {"mixedlm": mixedlm, "runs": runs})
    assert (len(fit.fe_params), fit.model.n_groups) == (4, 4)
    # Four plots, less the mean and A.
    assert "a t value, with 2 degrees of freedom" in analysis["notes"]


def test_odd_names_in_r():
    factors = {"Heat `C`": [1, 2, 3], "if": ["a", "b"]}
    design = catalog.best(factors, responses="Yield", replicates=2, block_count=2).designs[0]
    expected = r"lm(Yield ~ factor(block) + factor(`Heat \`C\``) + `if`, runs)"
    assert design.as_json()["analysis"]["r"] == expected


def test_numbers_are_numbers_in_a_workbook():
    factors = {
        "Dose": ["0.20", "-3"],
        "Lot": ["007", "120"],
        "Id": ["1" * 16, "2"],
        "F": ["=1", "2"],
    }
    catalog.run_sheet(catalog.best(factors).designs[0]).write("sheet.xlsx")
    cells = {
        own[0]: set(own[1:])
        for own in zip(*openpyxl.load_workbook("sheet.xlsx").active.values, strict=True)
    }
    assert cells["Dose"] == {0.2, -3} and cells["Lot"] == {"007", "120"}
    assert cells["Id"] == set(factors["Id"]) and cells["F"] == {"=1", "2"}
    assert catalog.augment("sheet.xlsx", 8, time_limit=0.05).values[:2] == [
        ["-3", "0.20"],
        ["007", "120"],
    ]


FILLINGS = {
    "empty": lambda random, runs: [""] * runs,
    "measured": lambda random, runs: random.normal(50, 5, runs).round(1),
    "begun": lambda random, runs: [3, 3, 4, *[""] * (runs - 3)],
    "counts": lambda random, runs: random.permutation([0] * (runs - 3) + [1, 1, 2]),
    "words": lambda random, runs: random.permutation(["pass"] * (runs - 2) + ["fail"] * 2),
}


@pytest.mark.parametrize("filling", FILLINGS)
@pytest.mark.parametrize(
    ("levels", "options"),
    [
        ("2^5", {}),
        ("2^3", {"runs": 8, "centre_points": 3}),
        ("2,3,4,5", {"nearly": True, "runs": 13}),
        ("2,6", {"nearly": True, "runs": 9}),
        ("2^3", {"composite": True, "axial": "rotatable"}),
    ],
)
def test_check_reads_a_sheet_with_responses(with_catalog, levels, options, filling):
    design = catalog.best(levels, responses="Finish,Gloss", time_limit=0.02, **options).designs[0]
    frame, random = catalog.run_sheet(design, seed=1).to_pandas(), np.random.default_rng(0)
    frame["Finish"] = FILLINGS[filling](random, len(frame))
    frame["Gloss"] = FILLINGS["empty" if filling == "begun" else filling](random, len(frame))
    frame.to_csv("sheet.csv", index=False)
    assert catalog.check("sheet.csv")[0].factors == design.factors


@pytest.mark.parametrize("filling", ["empty", "measured"])
@pytest.mark.parametrize(
    ("counts", "options"),
    [
        ((2, 7), {"nearly": True, "runs": 9}),
        ((2, 2, 3), {"nearly": True, "runs": 8, "replicates": 3}),
        ((2, 3, 3), {"nearly": True, "runs": 12, "forbid": "Dwell<22 & Oil=10"}),
        ((3, 3, 5), {"quadratic": True, "runs": 12}),
    ],
)
def test_an_unbalanced_factor_is_not_taken_for_a_response(counts, options, filling):
    values = [10, 15, 22, 40, 47, 80, 95]
    factors = {name: values[:n] for name, n in zip(["Heat", "Dwell", "Oil"], counts, strict=False)}
    design = catalog.best(factors, responses="Finish", time_limit=0.02, **options).designs[0]
    frame = catalog.run_sheet(design, seed=1).to_pandas()
    frame["Finish"] = FILLINGS[filling](np.random.default_rng(0), len(frame))
    assert catalog.check(frame)[0].factors == list(factors)


def test_a_slip_in_the_last_factor_does_not_make_it_a_response(with_catalog):
    design = catalog.best("3^4", runs=18, responses="Finish").designs[0]
    frame = catalog.run_sheet(design, seed=1).to_pandas()
    frame["Finish"] = FILLINGS["measured"](np.random.default_rng(0), 18)
    frame.loc[4, "D"] = 22
    assert "has D 22" in catalog.check(frame)[0].verdict


def test_a_column_that_may_be_either_gets_a_note(with_catalog):
    sheet = catalog.run_sheet(catalog.best("2^3", runs=8).designs[0], responses="Pits,Gloss")
    frame = sheet.to_pandas().sort_values("std_order")
    frame["Pits"], frame["Gloss"] = [0, 1, 1, 0, 0, 1, 0, 0], np.arange(8) ** 1.5
    assert "If 'Pits' is a response" in " ".join(catalog.check(frame)[0].notes)


def test_the_sheets_of_best_and_augment_have_the_responses(oacat):
    oacat("best", "2^3", "--responses", 'Yield,"Mass, dry"', "--output", "a.xlsx")
    oacat("augment", "a.xlsx", "--add", 4, "--responses", "Yield", "--output", "b.csv")
    assert list(pd.read_excel("a.xlsx"))[2:] == ["A", "B", "C", "Yield", "Mass, dry"]
    assert list(pd.read_csv("b.csv"))[2:] == ["A", "B", "C", "Yield"]


@pytest.mark.parametrize("names", ["A", "Yield,Yield", "block", "run_order"])
def test_a_response_needs_a_name_of_its_own(oacat, names):
    assert "already" in oacat("best", "2^3", "--responses", names).refusal()


def test_responses_are_parted_by_commas(oacat):
    assert "with commas" in oacat("best", "2^3", "--responses", "Yield; Colour").refusal()


@pytest.mark.parametrize("ends", [["150 °C", "190 °C"], ["$150", "$190"], ["150,0 g", "190,0 g"]])
def test_a_unit_is_dropped_once_and_the_effects_are_per_unit(ends):
    design = catalog.best({"Heat x": ends, "Time": ["1 h", "3 h"]}, composite=True).designs[0]
    runs, call = filled(design), design.as_json()["analysis"]["statsmodels"]
    runs["response"] = 2 * runs["Heat x"].str.extract(r"(\d+)")[0].astype(float)
    fit = eval(call, {"ols": ols, "runs": runs})
    assert fit.params['I(Q("Heat x") - 170)'] == pytest.approx(2)
    assert list(ols(design.formula, runs).fit().params) == pytest.approx(list(fit.params))
    assert call.count(".astype") == 2


def test_decimal_commas_are_mentioned_with_the_analysis(oacat):
    Path("f.csv").write_text("Factor;Low;High\nAir;1,5;2,5\nTime;10;20\n")
    assert 'decimal=","' in oacat("best", "--factors", "f.csv", "--output", "a.csv").out
    assert "decimal" not in oacat("best", "2^2", "--output", "b.csv").out


@pytest.mark.parametrize(
    ("factors", "options"),
    [
        ({"Feed": ["0,5", "2,0"], "Heat": [30, 37]}, {"composite": True, "axial": 1.6818}),
        ({"Heat": ["-20 °C", "4 °C"], "Aid": ["None", "PEG"]}, {"quadratic": True}),
        ({"Dose": [1, 10, 100], "Heat": ["high", "low", "medium"]}, {"quadratic": True}),
    ],
)
def test_the_printed_call_and_hints_fit_every_run(oacat, factors, options):
    if "Dose" in factors:
        options |= {"ordered": "all"}
    design = catalog.best(factors, time_limit=0.05, **options).designs[0]
    catalog.run_sheet(design, seed=1).write("sheet.csv")
    hints = " ".join(map(str, design._assessment.analysis_passages()))
    reading = {"decimal": ","} if 'decimal=","' in hints else {}
    reading |= {"keep_default_na": False} if "keep_default_na=False" in hints else {}
    runs = pd.read_csv("sheet.csv", **reading)
    runs["response"] = np.random.default_rng(0).normal(size=len(runs))
    fit = eval(design.as_json()["analysis"]["statsmodels"], {"ols": ols, "runs": runs})
    assert (fit.nobs, fit.df_model) == (len(runs), len(design.power))
    if "Dose" in factors:
        # The verdict spaces the ranks equally, so the formula must too.
        coded = pd.DataFrame(fit.model.exog, columns=fit.model.exog_names)
        assert dict(zip(runs.Dose, coded.Dose, strict=True)) == {1: -1, 10: 0, 100: 1}
        assert dict(zip(runs.Heat, coded.Heat, strict=True)) == {"low": -1, "medium": 0, "high": 1}


@pytest.mark.parametrize("absent", [0, "N/A"])
def test_a_nested_factor_is_fitted_at_full_rank(absent):
    factors = {"Drug": ["none", "A", "B"], "Dose": [absent, 1, 10], "Air": ["still", "fan"]}
    rule = f"IF Drug = none THEN Dose = {absent} ELSE Dose <> {absent}"
    design = catalog.best(factors, forbid=rule, runs=12, time_limit=0.05).designs[0]
    runs = filled(design)
    runs["response"] = 3.0 * (runs.Dose == 10) + (runs.Drug == "B")
    fit = ols(design.formula, runs).fit()
    assert (len(fit.params), fit.df_model + 1, fit.nobs) == (5, 5, 12)
    assert sorted(fit.params) == pytest.approx([0, 0, 0, 1, 3], abs=1e-9)
    assert "tie Drug and Dose together" in design.as_json()["analysis"]["notes"]


def test_a_name_that_a_spreadsheet_would_run_comes_with_its_remedy():
    design = catalog.best({"-Xmx": ["2g", "4g"], "Threads": [4, 8]}).designs[0]
    runs = filled(design)
    remedy = design.as_json()["analysis"]["notes"].split("off with ")[1].split(" in pandas")[0]
    exec(remedy, {"runs": runs})
    assert len(ols(design.formula, runs).fit().params) == 3


def test_the_calls_use_a_tables_own_names_for_its_groups():
    plots = [(block, plot) for block in ("I", "II", "III") for plot in (1, 2)]
    rows = [(*own, ("plough", "none")[own[1] - 1], variety) for own in plots for variety in "ABC"]
    runs = pd.DataFrame(rows, columns=["Block no", "Whole plot", "Tillage", "Variety"])
    runs["Yield"] = np.random.default_rng(0).normal(size=len(runs))
    anew = catalog.check(runs)[0].analysis
    assert "need a column whole_plot that numbers the 6 whole plots" in anew["notes"]
    runs["Whole plot"] = np.arange(len(runs)) // 3 + 1
    through = catalog.check(runs)[0].analysis
    with warnings.catch_warnings(action="ignore"):
        fit = eval(through["statsmodels"], {"mixedlm": mixedlm, "runs": runs})
    assert len(fit.random_effects) == 6 and "need a column" not in through["notes"]
