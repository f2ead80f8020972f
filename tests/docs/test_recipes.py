"""The guide's recipes for analysis run on its sheet, and give what least squares gives."""

import re
import shutil
import subprocess
from pathlib import Path

import by_numpy
import numpy as np
import pytest

import catalog

GUIDE = (Path(__file__).parents[2] / "docs" / "guide.md").read_text(encoding="utf-8")


def block(language):
    return re.search(rf"^```{language}\n(.*?)^```", GUIDE, re.M | re.S)[1]


@pytest.fixture
def interaction_squares():
    """Fill in the guide's sheet, and give the sum of squares of its interaction."""
    Path("factors.csv").write_text("\n".join(block("console").splitlines()[1:4]))
    options = {"interactions": "Temperature*Time", "runs": 12, "block_count": 2, "time_limit": 0.3}
    sheet = catalog.run_sheet(
        catalog.best(catalog.read_factors("factors.csv"), **options).designs[0], seed=1
    )
    responses = np.random.default_rng(0).integers(100, size=12)
    for row, response in zip(sheet.rows, responses.tolist(), strict=True):
        row[-1] = response
    sheet.write("trial.csv")
    written = by_numpy.read_sheet("trial.csv")
    signs = 2 * np.column_stack([by_numpy.settings(written), by_numpy.coded(written["block"])]) - 1
    matrix = np.column_stack([np.ones(12), signs, signs[:, 0] * signs[:, 1]])
    without, full = (np.linalg.lstsq(own, responses)[1][0] for own in (matrix[:, :-1], matrix))
    return pytest.approx(without - full, rel=1e-3)


def test_statsmodels(interaction_squares, capsys):
    pytest.importorskip("statsmodels")
    names = {}
    exec(block("python"), names)
    table = names["anova_lm"](names["fit"], typ=3)
    assert table["sum_sq"]["C(Temperature, Sum):C(Time, Sum)"] == interaction_squares
    assert "Residual" in capsys.readouterr().out


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_r(interaction_squares):
    Path("recipe.R").write_text(block("r"))
    printed = subprocess.run(
        ["Rscript", "recipe.R"], capture_output=True, text=True, check=True
    ).stdout
    assert float(re.search(r"^Temperature:Time +1 +(\S+)", printed, re.M)[1]) == interaction_squares
