"""Power, against published values, against simulated experiments, and as a way to choose a size."""

import subprocess
import sys
from itertools import combinations
from pathlib import Path

import by_numpy
import numpy as np
import pytest
from scipy import stats

import catalog
from catalog.answers.power.f_test import f_test_power, noncentrality_for

EXPERIMENTS = 20_000
# Four standard errors of a simulated power.
SLACK = 4 * 0.5 / EXPERIMENTS**0.5


@pytest.mark.parametrize(
    ("levels", "runs", "power"), [("2^3", 8, 0.5716), ("3^7", 18, 0.4378), ("2^5", 12, 0.8213)]
)
def test_known_values(oacat, levels, runs, power):
    design = oacat("best", levels, "--runs", runs, "--json").json["designs"][0]
    assert list(design["power"]) == list("ABCDEFG"[: len(design["level_counts"])])
    assert list(design["power"].values()) == pytest.approx([power] * len(design["power"]), abs=5e-5)


def test_the_distribution_has_no_holes_and_is_inverted():
    freedom, error, shift = np.meshgrid([1, 3, 255], [1, 20, 1e5], np.geomspace(1e-6, 1e12, 150))
    power = f_test_power(freedom, error, shift)
    assert power[..., 0] == pytest.approx(0.05, abs=1e-5) and (power[..., -1] > 0.999).all()
    assert (np.diff(power) > -1e-9).all()
    needed = noncentrality_for(freedom[..., 0], error[..., 0], 0.9)
    critical = stats.f.isf(0.05, freedom[..., 0], error[..., 0])
    assert stats.ncf.sf(critical, freedom[..., 0], error[..., 0], needed) == pytest.approx(
        0.9, 1e-4
    )


def test_the_command_loads_only_the_compiled_part_of_scipy():
    script = (
        "import sys; sys.modules['scipy'] = None\n"
        "from catalog.answers.power.f_test import f_test_power\n"
        "print(round(float(f_test_power(1, 4, 8)), 4), sys.modules['scipy'],"
        " 'scipy.special._basic' in sys.modules)"
    )
    root = Path(catalog.__file__).parents[1]
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=root)
    assert done.stdout.split() == ["0.5716", "None", "False"], done.stderr


def residual_squares(matrix, responses):
    return np.square(responses - matrix @ np.linalg.lstsq(matrix, responses)[0]).sum(axis=0)


def simulated(columns, term, means):
    """How often the F test finds a term, in experiments with these true means."""
    full = np.column_stack(list(columns.values()))
    without = np.column_stack([own for name, own in columns.items() if name != term])
    responses = means[:, None] + np.random.default_rng(1).normal(size=(len(means), EXPERIMENTS))
    rank = np.linalg.matrix_rank(full)
    freedom, error = rank - np.linalg.matrix_rank(without), len(means) - rank
    left = residual_squares(full, responses)
    ratios = (residual_squares(without, responses) - left) / freedom / (left / error)
    return np.mean(ratios > stats.f.isf(0.05, freedom, error))


def sheet_of(oacat, *arguments):
    result = oacat("best", *arguments, "--time-limit", 0.05, "--output", "sheet.csv", "--json")
    return result.json["designs"][0], by_numpy.read_sheet()


def indicators(column):
    return (column[:, None] == np.unique(column)).astype(float)


def steps(column):
    """Each effect of −1 and +1 at two levels."""
    return [high - low for low, high in combinations(indicators(column).T, 2)]


@pytest.mark.parametrize(
    "arguments",
    [
        ["2,3,4", "--nearly", "--runs", 17],
        ["2,3,2", "--runs", 12, "--block-count", 3],
        ["2,3,2", "--runs", 12, "--replicates", 2, "--block-count", 2],
    ],
)
def test_simulated_experiments_with_categories(oacat, arguments):
    design, sheet = sheet_of(oacat, *arguments, "--interactions", "A*B", "--signal", 1.5)
    rows, terms = by_numpy.settings(sheet), {"A": [0], "B": [1], "C": [2], "A × B": [0, 1]}
    columns = {
        name: by_numpy.effect(design["level_counts"], rows, own) for name, own in terms.items()
    }
    columns["blocks"] = indicators(sheet.get("block", np.zeros(len(rows))))
    effects = {name: steps(sheet[name]) for name in "ABC"}
    effects["A × B"] = [a * b for a in effects["A"] for b in effects["B"]]
    assert list(design["power"]) == list(terms)
    for term, own in effects.items():
        least = min(simulated(columns, term, 0.75 * effect) for effect in own)
        assert design["power"][term] == pytest.approx(least, abs=SLACK), term


def test_simulated_experiments_with_centre_points(oacat):
    design, sheet = sheet_of(oacat, "2^3", "--runs", 8, "--centre-points", 4, "--block-count", 2)
    columns = {name: 2 * sheet[name].astype(float) - 3 for name in "ABC"}
    found = simulated(columns | {"blocks": indicators(sheet["block"])}, "A", columns["A"])
    assert design["power"]["A"] == pytest.approx(found, abs=SLACK) and found > 0.65


@pytest.mark.parametrize(
    ("arguments", "middle", "half"),
    [
        (["3^2", "--quadratic", "--runs", 11], 2, 1),
        (["2^2", "--composite", "--axial", "rotatable"], 1.5, 0.5),
    ],
)
def test_simulated_experiments_with_a_quadratic_model(oacat, arguments, middle, half):
    design, sheet = sheet_of(oacat, *arguments)
    a, b = ((sheet[name].astype(float) - middle) / half for name in "AB")
    columns = {"mean": a**0, "A": a, "B": b, "A^2": a * a, "B^2": b * b, "A × B": a * b}
    for term, means in {"A": a, "B^2": 2 * b * b, "A × B": a * b}.items():
        assert design["power"][term] == pytest.approx(simulated(columns, term, means), abs=SLACK)


def test_simulated_split_plots(oacat):
    """The classical analysis: plot means for the hard factor, and the rest within the plots."""
    design, sheet = sheet_of(
        oacat, "2^3", "--hard-to-change", "A", "--runs", 24, "--whole-plots", 6
    )
    plots, signs = indicators(sheet["whole_plot"]), {f: 2.0 * (sheet[f] == "2") - 1 for f in "ABC"}
    within = simulated({"plots": plots, "B": signs["B"], "C": signs["C"]}, "B", signs["B"])
    hard = signs["A"] @ plots / 4
    between = simulated({"mean": hard**0, "A": hard}, "A", hard / np.sqrt(1 + 1 / 4))
    assert [design["power"][f] for f in "AB"] == pytest.approx([between, within], abs=SLACK)
    assert "as much scatter as the noise (equal variances)" in design["verdict"]


def test_a_term_without_a_test_has_no_power():
    assert catalog.best("3^4").power == dict.fromkeys("ABCD")
    twins = [[a, a, b] for a in (1, 2) for b in (1, 2)] * 3
    power = catalog.check(twins)[0].power
    assert [value is None for value in power.values()] == [True, True, False]


def test_added_runs_count_with_the_finished_ones():
    half = [[1, 1, 1], [1, 2, 2], [2, 1, 2], [2, 2, 1]]
    assert list(catalog.augment(half, 4).power.values()) == pytest.approx([0.5716] * 3, abs=5e-5)


def orthogonal_power(factors, levels, runs, signal):
    error = runs - 1 - factors * (levels - 1)
    critical = stats.f.isf(0.05, levels - 1, error)
    return stats.ncf.sf(critical, levels - 1, error, runs / levels * signal**2 / 2)


@pytest.mark.parametrize(
    ("factors", "levels", "power", "signal"), [(5, 2, 0.8, 2), (3, 2, 0.9, 1.5), (4, 3, 0.8, 2)]
)
def test_the_least_size_with_a_power(oacat, with_catalog, factors, levels, power, signal):
    design, sheet = sheet_of(oacat, f"{levels}^{factors}", "--power", power, "--signal", signal)
    sizes = range(2 * levels**2, 200, levels**2)
    least = next(n for n in sizes if orthogonal_power(factors, levels, n, signal) >= power)
    assert len(sheet["A"]) == least == design["runs"] * design["replicates"]
    assert min(design["power"].values()) >= power


def test_a_power_keeps_the_size_or_the_replicates_that_are_given(with_catalog):
    def size(**options):
        design = catalog.best("2^3", power=0.95, signal=1.5, **options).designs[0]
        return design.runs, len(catalog.run_sheet(design).rows)

    assert size(runs=8) == (8, 32) and size(replicates=2) == (16, 32) and size() == (28, 28)


@pytest.mark.parametrize(
    "arguments",
    [
        ["2,3,4", "--nearly"],
        ["2^3", "--block-count", 2],
        ["2^3", "--hard-to-change", "A"],
        ["2^3", "--centre-points", 3],
        ["3^2", "--quadratic"],
        ["3^4", "--definitive"],
        ["2^2", "--composite"],
    ],
)
def test_a_power_holds_for_the_sheet_when_it_is_checked(oacat, with_catalog, arguments):
    design, _ = sheet_of(oacat, *arguments, "--power", 0.85)
    assert min(design["power"].values()) >= 0.85
    checked = oacat("check", "sheet.csv", "--json").json["power"]
    if "--definitive" not in arguments:  # `check` fits the squares too
        assert checked == pytest.approx(design["power"], abs=1e-3)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--power", 80], "for 80%, give 0.8"),
        (["--power", "nan"], "for 80%, give 0.8"),
        (["--signal", 0], "the signal must be"),
        (["--power", 0.9, "--max-runs", 12], "has 16 runs, more than the budget"),
        (["--power", 0.9, "--runs", 4, "--replicates", 2], "leave out --runs or --replicates"),
        (["--power", 0.9, "--signal", 0.001], "raise --signal"),
    ],
)
def test_refusals(oacat, with_catalog, arguments, words):
    assert words in oacat("best", "2^3", *arguments).refusal()


def test_a_power_may_be_a_percentage(oacat, with_catalog):
    as_share, as_percent = (
        oacat("best", "2^3", "--power", own, "--seed", 1).out for own in ("0.9", "90%")
    )
    assert as_share == as_percent and "the 90% that you ask for" in " ".join(as_share.split())
    assert "such as 0.8 or 80%" in oacat("best", "2^3", "--power", "high").refusal()


@pytest.mark.parametrize(
    ("options", "runs", "plots"),
    [({}, 28, 14), ({"max_runs": 30}, 28, 14), ({"runs": 32}, 32, 16), ({"replicates": 2}, 32, 16)],
)
def test_a_power_takes_more_whole_plots_before_more_runs(options, runs, plots):
    # In p plots of two, A's F test has 1 and p − 2 degrees of freedom, and noncentrality 2p/3.
    in_pairs = {p: stats.ncf.sf(stats.f.isf(0.05, 1, p - 2), 1, p - 2, 2 * p / 3) for p in (13, 14)}
    assert in_pairs[13] < 0.8 < in_pairs[14]
    answer = catalog.best("2^3", hard_to_change="A", power=0.8, time_limit=1, **options)
    sheet = catalog.run_sheet(answer.designs[0])
    column = sheet.header.index("whole_plot")
    assert (len(sheet.rows), len({row[column] for row in sheet.rows})) == (runs, plots)
    assert min(answer.power.values()) >= 0.8 and "are the fewest" not in str(answer)


def test_the_choice_of_whole_plots_is_said_to_be_for_each_replicate():
    answer = catalog.best("2^3", hard_to_change="A", runs=8, replicates=3, time_limit=0.05)
    text = " ".join(str(answer).split())
    assert "In each of 3 replicates of 8 runs, 2 are the fewest" in text
    assert "Other numbers of whole plots in each replicate" in text
