"""Tables of factors in the shapes that people type them."""

import csv
from pathlib import Path

import openpyxl
import pytest

from catalog import read_factors

FACTORS = {
    "Größe": ["0.20", "007", "-5"],
    "=cmd": ["=1+1", "@SUM(A1)"],
    "Note": ["NA", 'say "a, b"; then'],
    "Block": ["-", "+"],
}
PLAIN = {"Temp": ["150", "200", "250"], "Time": ["1.5", "2.0"], "Gas": ["air", "argon"]}


def write_csv(name, rows, encoding="utf-8", **dialect):
    with Path(name).open("w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows(rows)
    return name


def in_rows(factors):
    return [[name, *values] for name, values in factors.items()]


def in_columns(factors):
    return [[[*row, ""][at] for row in in_rows(factors)] for at in range(4)]


@pytest.mark.parametrize("layout", [in_rows, in_columns])
@pytest.mark.parametrize("factors", [FACTORS, PLAIN])
@pytest.mark.parametrize(
    ("encoding", "separator"),
    [("utf-8", ","), ("utf-8-sig", ";"), ("utf-16", "\t"), ("cp1252", ";")],
)
def test_factor_files(layout, factors, encoding, separator):
    rows = [["My experiment"], [], *layout(factors), []]
    assert read_factors(write_csv("f.txt", rows, encoding, delimiter=separator)) == factors


@pytest.mark.parametrize(
    "text",
    [
        "Factor,Low,High\nTemp,150,200\nGas,air,argon",
        "Factor,Level 1,Level 2\nTemp,150,200\nGas,air,argon",
        "Factor,Unit,Low,High,Notes\nTemp,°C,150,200,oven 2\nGas,,air,argon,",
        "```csv\nTemp,Gas\n150,air\n200,argon\n```",
        "No,Process parameter,Level 1,Level 2,Level 3\n1,Temp,150,200,-\n2,Gas,air,argon,-",
        "Factor,Name,Low,High\nA,Temp,150,200\nB,Gas,air,argon",
        "Faktor;Stufe 1;Stufe 2\nTemp;150;200\nGas;air;argon",
        "Parameter,-1,+1\nTemp,150,200\nGas,air,argon",
        'Factor,Levels,Values\nTemp,2,"150, 200"\nGas,2,"air,argon"',
        "Name,Role,Values,\nTemp,Continuous,150,200\nGas,Categorical,air,argon",
        "Factor,Level\nTemp,150\n,200\nGas,air\n,argon",
        "Temp: 150, 200\nGas: air, argon",
        ",Temp,Gas\n0,150,air\n1,200,argon",
        "Level,Temp,Gas\n1,150,air\n2,200,argon",
        "Factor,Level\nTemp,150\nTemp,200\nGas,air\nGas,argon",
        'Factor,Levels\nTemp,"150, 200"\nGas,"air, argon"',
        " Temp , Gas \n 150 , air \n 200 , argon ",
    ],
)
def test_other_layouts(text):
    Path("f.csv").write_text(text)
    assert read_factors("f.csv") == {"Temp": ["150", "200"], "Gas": ["air", "argon"]}


def test_a_workbook_gives_values_as_they_are_shown():
    book = openpyxl.Workbook()
    for row in (["Dose", "Lot"], [0.2, 7], [0.35, 12]):
        book.active.append(row)
    for row in (2, 3):
        book.active.cell(row, 1).number_format, book.active.cell(row, 2).number_format = (
            "0.00",
            "000",
        )
    book.save("f.xlsx")
    assert read_factors("f.xlsx") == {"Dose": ["0.20", "0.35"], "Lot": ["007", "012"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A,B\n1,5\n,6\n3,7", "row 3, column 1: a level of 'A' is missing"),
        ("A,B\n1,5\n2,", "row 1, column 2: 'B' needs from 2"),
        ("A,B\n1,5\n1.0,6", "row 3, column 1: 'A' has the level '1.0' twice"),
        ("A,A\n1,5\n2,6", "row 1, column 2: two factors"),
        ("A,B\n1,5\n2,6,7", "column 3: a factor has no name"),
        ("1,2\n3,4\n5,6", "no names"),
        ("a,b,c\nd,e,f\ng,h,i", "row 1, column 2: it is ambiguous"),
        ("\n\n", "empty"),
    ],
)
def test_faulty_factor_files(oacat, text, message):
    Path("f.csv").write_text(text)
    assert message in oacat("best", "--factors", "f.csv").refusal()


def test_an_ambiguous_file_can_be_settled():
    Path("f.csv").write_text("a,b,c\nd,e,f\ng,h,i")
    assert list(read_factors("f.csv", layout="rows")) == ["a", "d", "g"]
    assert list(read_factors("f.csv", layout="columns")) == ["a", "b", "c"]
