"""Run sheets: what they hold, and that they read back."""

import csv
from collections import Counter
from pathlib import Path

import obvious
import openpyxl
import pytest

import catalog
from catalog import BadInput

FACTORS = {
    "Größe": ["0.20", "007", "-5"],
    "=cmd": ["=1+1", "@SUM(A1)"],
    "Note": ["NA", 'say "a, b"; then'],
    "Block": ["-", "+"],
}


def write_csv(name, rows, encoding="utf-8", **dialect):
    with Path(name).open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(rows)
    return name


def in_rows(factors):
    return [[name, *values] for name, values in factors.items()]


def in_columns(factors):
    return [[[*row, ""][at] for row in in_rows(factors)] for at in range(4)]


def read_csv(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_a_csv_sheet_keeps_values_and_disarms_formulas(oacat):
    write_csv("f.csv", in_columns(FACTORS))
    assert "seed 7" in oacat("best", "--factors", "f.csv", "--output", "s.csv", "--seed", 7).out
    header, *rows = read_csv("s.csv")
    assert header == ["std_order", "run_order", "Größe", "'=cmd", "Note", "Block", "response"]
    standard, order, *columns, response = zip(*rows, strict=True)
    assert order == tuple(map(str, range(1, 13))) != standard and set(standard) == set(order)
    assert set(response) == {""}
    expected = [FACTORS["Größe"], ["'=1+1", "'@SUM(A1)"], FACTORS["Note"], ["-", "+"]]
    assert [set(column) for column in columns] == list(map(set, expected))
    assert obvious.has_strength((3, 2, 2, 2), list(zip(*columns, strict=True)), 2)


def test_an_xlsx_sheet_holds_only_text(oacat):
    oacat("best", "--factors", write_csv("f.csv", in_rows(FACTORS)), "--output", "s.xlsx")
    columns = list(openpyxl.load_workbook("s.xlsx").active.columns)[2:-1]
    assert {cell.data_type for column in columns for cell in column} == {"s"}
    found = {name.value: {cell.value for cell in cells} for name, *cells in columns}
    assert found == {name: set(values) for name, values in FACTORS.items()}


@pytest.mark.parametrize("name", ["s.csv", "s.tsv", "s.xlsx"])
def test_a_sheet_reads_back(oacat, name):
    oacat("best", "--factors", write_csv("f.csv", in_rows(FACTORS)), "--output", name, "--blocks")
    found = oacat("check", name, "--json").json
    assert found["factors"] == list(FACTORS) and found["runs"] == 24 and found["strength"] >= 2
    assert found["ignored"] == ["std_order", "run_order", "block", "response"]
    added = oacat("augment", name, "--add", 12, "--json").json["added"]
    assert list(map(set, zip(*added, strict=True))) == list(map(set, FACTORS.values()))


def test_the_reported_seed_brings_the_sheet_back(oacat):
    seed = oacat("best", "2^5 4", "--output", "a.csv", "--json").json["seed"]
    oacat("best", "2^5 4", "--output", "b.csv", "--seed", seed)
    oacat("best", "2^5 4", "--output", "c.csv", "--seed", seed + 1)
    assert read_csv("a.csv") == read_csv("b.csv") != read_csv("c.csv")


def test_replicates_blocks_and_standard_order():
    design = catalog.best("2^5", runs=20, blocks=True).designs[0]
    sheet = catalog.run_sheet(design, replicates=2, seed=1)
    assert sheet.header[:5] == ["std_order", "run_order", "block", "replicate", "A"]
    assert [row[2] for row in sheet.rows] == [1] * 8 + [2] * 12 + [3] * 8 + [4] * 12
    assert set(Counter(tuple(row[4:]) for row in sheet.rows).values()) == {2}
    plain = catalog.run_sheet(design, randomise=False)
    assert plain.seed is None and all(row[0] == row[1] for row in plain.rows)
    with pytest.raises(BadInput, match="2, 2, 2, 2, 2 levels"):
        catalog.run_sheet(design, {"only": [1, 2]})


def test_no_file_is_lost(oacat, own_copy):
    Path("s.csv").write_text("results")
    assert "--force" in oacat("best", "2^3", "--output", "s.csv").refusal()
    assert oacat("best", "2^3", "--runs", 5, "--output", "s.csv", "--force").status == 1
    assert Path("s.csv").read_text() == "results"
    assert oacat("best", "2^3", "--output", "s.csv", "--force").status == 0
    assert len(read_csv("s.csv")) == 5
    assert "database" in oacat("best", "2^3", "--output", own_copy, "--force").refusal()
    assert "does not exist" in oacat("best", "2^3", "--output", "no/s.csv").refusal()
    assert (
        "finished runs"
        in oacat("augment", "s.csv", "--add", 4, "--output", "s.csv", "--force").refusal()
    )
