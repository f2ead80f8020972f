"""What the commands do with all that a file says beside its runs or factors."""

import csv
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import catalog

HALF = [f"{a};{b};{'1,5' if a == b else '2,5'}" for a, b in product((10, 20), repeat=2)]


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text().splitlines(), delimiter=";"))


def test_a_sheet_has_the_semicolons_of_its_factors(oacat):
    Path("factors.csv").write_text("Heat;Gap\n150;0,5\n180;1,5\n")
    oacat("best", "--factors", "factors.csv", "--output", "sheet.csv")
    runs = sorted((row["Heat"], row["Gap"]) for row in rows_of("sheet.csv"))
    assert runs == list(product(("150", "180"), ("0,5", "1,5")))


@pytest.mark.parametrize("blocks, new", [("1111", "2"), ("1122", "3"), ("3377", "8")])
def test_added_runs_start_a_new_block(oacat, blocks, new):
    rows = (f"{block};{run}\n" for block, run in zip(blocks, HALF, strict=True))
    Path("done.csv").write_text("Bloque;Heat;Time;Gap\n" + "".join(rows))
    oacat("augment", "done.csv", "--add", 4, "--output", "more.csv")
    assert [row["block"] for row in rows_of("more.csv")] == [new] * 4


def test_no_verdict_on_a_remnant():
    frame = pd.DataFrame(np.random.default_rng(0).random((8, 4)), columns=list("PQRY"))
    frame.insert(0, "Lid", ["on", "off"] * 4)
    (report,) = catalog.check(frame)
    assert str(report).startswith("Most of what looks like data was passed over")
    assert not report.proven and "proven" not in str(report).lower()
    with pytest.raises(catalog.BadInput, match="Most of what looks like data"):
        catalog.augment(frame, 2)
    assert catalog.check(frame, columns=["Lid"])[0].proven


def test_best_takes_a_captioned_data_frame():
    frame = pd.DataFrame({"Factor": ["Heat", "Gap"], "Low": [150, 0.1], "High": [180, 0.3]})
    sheet = catalog.run_sheet(catalog.best(frame).designs[0], randomise=False)
    assert [row[2:4] for row in sheet.rows] == list(
        map(list, product(("150", "180"), ("0.1", "0.3")))
    )
