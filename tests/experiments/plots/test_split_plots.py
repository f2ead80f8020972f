"""Split plots from `best`: their arrays, their sheets, and what is said of them."""

from pathlib import Path

import numpy as np
import pytest
from by_numpy import coded, pattern, read_sheet
from by_strata import (
    determinant,
    evidence,
    freedom,
    is_balanced,
    is_constant,
    model_matrix,
    stand_together,
)

import catalog

OVEN = "Name,Changes,Low,High\nOven,Hard,150,180\nTime,Easy,30,60\nDose,Easy,1,2\n"
FIGURES = Path(__file__).parents[3] / "benchmarks" / "figures" / "plots.txt"


def split_plot(levels, hard, plots, runs, time_limit=1, **asked):
    """The first `hard` factors are hard to change."""
    names = list("ABCDEFGHIJ"[:hard])
    answer = catalog.best(
        levels, runs=runs, hard_to_change=names, whole_plots=plots, time_limit=time_limit, **asked
    )
    return answer.designs[0]


def is_orthogonal_split_plot(design, hard):
    columns, plots = design.array.T, design.whole_plots
    return (
        design.strength >= 2
        and all(is_constant(column, plots) for column in columns[:hard])
        and all(is_balanced(column, plots) for column in columns[hard:])
    )


def regular_figures():
    lines = [line.split(" | ") for line in FIGURES.read_text().splitlines() if line[0] != "#"]
    return [
        pytest.param(*map(int, own[:4]), own[4], marks=[pytest.mark.slow] if own[3] != "16" else [])
        for own in lines
    ]


@pytest.mark.parametrize(("hard", "easy", "plots", "runs", "figure"), regular_figures())
def test_the_best_regular_split_plot_is_met(hard, easy, plots, runs, figure):
    design = split_plot([2] * (hard + easy), hard, plots, runs, 0.2 if runs == 16 else 20)
    least = list(map(int, figure.split()))[: hard + easy]
    assert is_orthogonal_split_plot(design, hard)
    assert list(design.gwlp[: len(least)]) <= least


@pytest.mark.parametrize(
    ("levels", "hard", "plots", "runs"),
    [
        ([2] + [3] * 7, 2, 6, 18),
        ([3, 3, 3, 3], 1, 9, 27),
        ([4, 2, 2, 2, 2], 1, 8, 16),
        ([3, 2, 2, 2, 2], 1, 6, 24),
    ],
)
def test_mixed_levels_get_an_orthogonal_split_plot(levels, hard, plots, runs):
    design = split_plot(levels, hard, plots, runs, 0.3)
    assert is_orthogonal_split_plot(design, hard)
    assert tuple(round(float(own), 7) for own in design.gwlp) == pattern(levels, design.array)


def test_the_proof_of_the_best_array_carries_over(with_catalog):
    design = split_plot([2] + [3] * 7, 2, 6, 18)
    assert design.proven and design.gwlp == catalog.best("2 3^7").designs[0].gwlp


@pytest.mark.parametrize(
    ("levels", "hard", "plots", "runs", "pairs"),
    [
        ([2, 2, 3, 4], 1, 4, 14, ()),
        ([3, 2, 2, 2], 2, 5, 15, ()),
        ([2, 2, 2, 2], 2, 6, 18, ((0, 1), (0, 2), (2, 3))),
    ],
)
def test_the_strata_are_those_of_the_definitions(levels, hard, plots, runs, pairs):
    named = ",".join("*".join("ABCD"[f] for f in pair) for pair in pairs)
    design = split_plot(levels, hard, plots, runs, 0.2, interactions=named or None)
    matrix, own = model_matrix(levels, design.array, pairs), design.whole_plots
    said = evidence(design, "strata")
    assert (said["between"], said["within"]) == freedom(matrix, own)
    easy = range(hard, len(levels))
    assert said["unbalanced"] == [f for f in easy if not is_balanced(design.array[:, f], own)]
    # An orthogonal split plot has n for each column of X, and n/(1 + k) for those of hard factors.
    hard_columns = 1 + sum(s - 1 for s in levels[:hard]) + sum(b < hard for _, b in pairs)
    ideal = runs / (1 + runs / plots) ** (hard_columns / matrix.shape[1])
    assert said["d_efficiency"] == pytest.approx(determinant(matrix, own) / ideal)


def test_a_tables_column_makes_a_split_plot(oacat):
    Path("oven.csv").write_text(OVEN)
    told = oacat("best", "--factors", "oven.csv", "--runs", 8, "--output", "sheet.csv")
    sheet, text = read_sheet(), " ".join(told.out.split())
    plots = coded(sheet["whole_plot"])
    assert plots.tolist() == [0, 0, 1, 1, 2, 2, 3, 3]
    assert is_constant(sheet["Oven"], plots) and is_balanced(sheet["Time"], plots)
    assert "3 changes" in text and "2 degrees of freedom between whole plots" in text
    design = catalog.best(catalog.read_factors("oven.csv"), runs=8).designs[0]
    assert is_orthogonal_split_plot(design, 1)


def test_the_flag_takes_the_place_of_the_tables_column(oacat):
    Path("oven.csv").write_text(OVEN)
    told = oacat(
        "best", "--factors", "oven.csv", "--hard-to-change", "Dose", "--output", "sheet.csv"
    )
    sheet = read_sheet()
    assert is_constant(sheet["Dose"], sheet["whole_plot"])
    assert "takes its place" in " ".join(told.out.split())


def test_plots_are_shuffled_and_the_runs_within_each():
    design = split_plot([2] * 4, 1, 4, 16)
    first_plots, first_places = set(), set()
    for seed in range(30):
        sheet = catalog.run_sheet(design, seed=seed)
        columns = dict(zip(sheet.header, np.array(sheet.rows).T, strict=True))
        standard = columns["std_order"].astype(int) - 1
        assert stand_together(columns["whole_plot"]) and stand_together(standard // 4)
        first_plots.add(standard[0] // 4)
        first_places.add(standard[0] % 4)
    assert first_plots == first_places == {0, 1, 2, 3}


@pytest.mark.parametrize(
    ("levels", "hard", "runs", "fewest"),
    [([2] * 4, 1, 16, 4), ([2] * 5, 3, 16, 8), ([3] * 3, 1, 27, 9), ([2] * 4, 2, 16, 4)],
)
def test_the_fewest_plots_with_an_error_estimate_are_chosen(levels, hard, runs, fewest):
    design = split_plot(levels, hard, None, runs, 0.1)
    assert len(set(design.whole_plots)) == fewest
    assert freedom(model_matrix(levels, design.array), design.whole_plots)[0] > 0
    assert "Other numbers of whole plots" in " ".join(str(design).split())


def test_a_hard_factor_that_cannot_be_tested_is_named():
    design = split_plot([2] * 3, 1, 2, 8)
    assert evidence(design, "strata")["untested"] == [0]
    assert "A cannot be tested" in " ".join(str(design).split())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--whole-plots", 4], "--hard-to-change"),
        (["--hard-to-change", "A,B,C,D"], "every factor"),
        (["--hard-to-change", "Z"], "'Z'"),
        (["--hard-to-change", "A,B", "--whole-plots", 2], "at least 3"),
        (["--hard-to-change", "A", "--whole-plots", 8, "--runs", 8], "fewer --whole-plots"),
        (["--hard-to-change", "A", "--whole-plots", 5, "--block-count", 2], "multiple of 2"),
        (["--hard-to-change", "A", "--whole-plots", 100_000], "limit"),
        (["--hard-to-change", "A", "--blocks"], "--block-count"),
    ],
)
def test_whole_plots_without_a_meaning_get_one_line(oacat, arguments, cause):
    assert cause in oacat("best", "2^4", *arguments).refusal()
