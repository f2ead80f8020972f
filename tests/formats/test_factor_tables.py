"""Tables of factors in the shapes that people type them."""

import csv
from pathlib import Path

import openpyxl
import pytest

from catalog import BadInput, read_factors
from catalog.formats.factors.reading import read_factors_noting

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
@pytest.mark.filterwarnings("ignore:The file is not Unicode")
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


def read(text, layout=None):
    Path("f.csv").write_text(text, encoding="utf-8")
    return read_factors_noting(Path("f.csv"), layout, None)


def turned(text):
    rows = [line.split(",") for line in text.split("\n")]
    return "\n".join(map(",".join, zip(*rows, strict=True)))


@pytest.mark.parametrize("turn", [str, turned])
@pytest.mark.parametrize(
    "text",
    [
        "Parameter Name,Parameter Type,Level Number,Minimum,Maximum\nHeat,Continuous,3,100,200\nLoad,Discrete,4,2,8",
        "Factor,Min,Max,Levels\nHeat,100,200,3\nLoad,2,8,4",
        "name,n_levels,lower_bound,upper_bound\nHeat,3,100,200\nLoad,4.0,2,8",
        "Variable,Low (-1),High (+1),# of levels,Unit\nHeat,100,200,3,°C\nLoad,2,8,4,kg",
        "FactorName,MinValue,MaxValue,NumLevels,Default\nHeat,100,200,3,120\nLoad,2,8,4,5",
        "Knob,From,To,Steps\nHeat,100,200,3\nLoad,2,8,4",
        ",min,max,count\nHeat,100,200,3\nLoad,2,8,4",
        "Faktor,Anzahl Stufen,Untergrenze,Obergrenze\nHeat,3,100,200\nLoad,4,2,8",
        "Factor,Start,Stop,Step\nHeat,100,200,50\nLoad,2,8,2",
        "Factor,Min,Increment,Max,No. of levels\nHeat,100,50,200,3\nLoad,2,2,8,",
        "Max,Number of factor levels,Min,Factor\n200,3,100,Heat\n8,4,2,Load",
        "Factor,Start,Step,Levels\nHeat,100,50,3\nLoad,2,2,4",
        "Factor,Range,Levels\nHeat,100-200,3\nLoad,2 to 8,4",
        "Factor,Levels,Low,High,Values\nHeat,3,100,200,\nLoad,4,,,2|4|6|8",
        "Factor,Levels,L1,L2,L3,L4\nHeat,3,100,150,200,\nLoad,4,2,4,6,8",
        "Factor,Levels,,,,\nHeat,3,100,150,200,\nLoad,4,2,4,6,8",
        "Factor,Count,Min,Max,Include (Y/N)\nHeat,3,100,200,Yes\nAir,2,0,1,No\nLoad,4,2,8,\nFan,1,5,5,Y",
    ],
)
def test_levels_from_a_count_or_a_step(text, turn):
    assert read(turn(text))[0] == {"Heat": ["100", "150", "200"], "Load": ["2", "4", "6", "8"]}


@pytest.mark.parametrize(
    ("row", "values", "note"),
    [
        ("float;4;0;1", "0 0.3333 0.6667 1", "rounded"),
        ("float;3;0.10;0.30", "0.10 0.20 0.30", "from 0.10 to 0.30."),
        ("float;3;0,5;1", "0,5 0,75 1", "evenly"),
        ("float;5;1;-1", "1 0.5 0 -0.5 -1", "evenly"),
        ("float;3;1e-5;3e-5", "1e-5 0.00002 3e-5", "evenly"),
        ("float;3;5%;15%", "5% 10% 15%", "from 5 to 15%."),
        ("float;;1;3", "1 3", "only its ends"),
        ("integer;4;1;9", "1 4 6 9", "rounded"),
        ("log;4;0.001;1", "0.001 0.01 0.1 1", "logarithmic scale."),
        ("categorical;3;;", "1 2 3", "numbered"),
        ("categorical;2;old;new", "old new", ""),
    ],
)
def test_spacing(row, values, note):
    factors, notes = read(f"Name;Type;Levels;Min;Max\nX;{row}")
    assert factors == {"X": values.split()} and note in "".join(notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Factor,Levels,Low,High\nGas,3,air,argon", "row 2, column 3: for 'Gas', 'air' is not a"),
        ("Factor,Levels,Low,High\nHeat,3,100,", "both a minimum and a maximum"),
        ("Factor,Levels,Low,High\nHeat,3,5,5", "both 5"),
        ("Factor,Count,Low,High\nHeat,2.5,1,5", "must be from 2 to 256, not '2.5'"),
        ("Factor,Levels,Low,High\nHeat,1000000,1,5", "must be from 2 to 256"),
        ("Factor,Levels,Low,High\nHeat,3,1,1e9999", "cannot be worked out"),
        ("Factor,Type,Levels,Low,High\nFans,int,4,1,3", "no 4 whole numbers"),
        ("Factor,Min,Max,Step\nHeat,0,10,3", "steps of 3 do not lead from 0 to 10"),
        ("Factor,Min,Max,Step\nHeat,0,10,0.001", "more than 256 levels"),
        ("Factor,Min,Max,Step,Levels\nHeat,0,10,5,4", "is 4, but the step gives 3"),
        ('Factor,Levels,Values\nGas,3,"air, argon"', "is 3, but 2 are listed"),
        ("Factor,Levels,Level 1,Level 2,Level 3\nHeat,2,1,2,3", "is 2, but 3 are listed"),
        ("Heat,Load,Speed,Flour", "no levels were given"),
        ("heat\nload\nspeed", "no levels were given"),
        ("A,B,C", "no levels were given"),
        ("Heat,pH,Load\n,,", "no levels were given"),
        ("Heat,Load,Speed\n°C,kg,rpm", "no levels were given"),
        ("Factor,Low,High", "no levels were given"),
        ("Factor,Low,High\nHeat,,\nLoad,,", "no levels were given"),
        ("Factor,Unit\nHeat,°C\nLoad,kg", "no levels were given"),
        ("Factor\nheat\nload", "no levels were given"),
    ],
)
def test_levels_that_cannot_be_had(text, message):
    with pytest.raises(BadInput, match=message):
        read(text)


def test_one_factor_alone():
    assert read("Heat,150,180")[0] == {"Heat": ["150", "180"]}
    assert read("Gas,air,argon")[0] == {"Gas": ["air", "argon"]}
    assert read("Gas,Air,Argon", "rows")[0] == {"Gas": ["Air", "Argon"]}


def test_numbers_under_an_unknown_caption_are_pointed_out():
    factors, (note,) = read("Factor,Min,Max,Grid\nHeat,100,200,3")
    assert factors == {"Heat": ["100", "200"]} and "'Grid' is passed over" in note


@pytest.mark.parametrize("turn", [str, turned])
@pytest.mark.parametrize(
    "text",
    [
        "Temp,Time,Gas\n°C,min,\n150,1,air\n200,2,argon",
        "Temp,Time,Gas\n[K],[shakes],[-]\n150,1,air\n200,2,argon",
        "Temp,Time,Gas\n150,1,air\n200,2,argon\ndeg C,h,-",
        "Temp,Time,Gas,Remarks\n150,1,air,as before\n200,2,argon,new oven",
        "Temp,Time,Gas,Note\n°C,s,,\n150,1,air,\n200,2,argon,ask Jo",
        "Temp,Time,Gas\n150,1,air\n200,2,argon\nonly in oven two,,",
        "Level,Temp,Time,Gas,Comments\n,°C,min,,\n1,150,1,air,as before\n2,200,2,argon,",
        "Factor,Low,High\n,(-1),(+1)\nTemp,150,200\nTime,1,2\nGas,air,argon",
        "Factor,Low,High,\nTemp,150,200,oven 2\nTime,1,2,\nGas,air,argon,ask Jo first",
        "Factor,Values,,Remarks\nTemp,150,200,oven 2\nTime,1,2,\nGas,air,argon,dry",
        "Knob,Low,High,Remarks\nTemp,150,200,oven 2\nTime,1,2,\nGas,air,argon,dry",
        "Remarks,Temp,Time,Gas\nas before,150,1,air\n,200,2,argon",
        "Temp,Time,Gas\n°C,min,kind\n150,1,air\n200,2,argon",
        "Knob,Level 1,Level 2\nTemp,150,200\nTime,1,2\nGas,air,argon",
    ],
)
def test_units_and_remarks(text, turn):
    expected = {"Temp": ["150", "200"], "Time": ["1", "2"], "Gas": ["air", "argon"]}
    assert read(turn(text))[0] == expected


def test_words_that_are_levels_and_no_units_or_captions():
    assert read("Dose,Size\nnone,S\n10,M\n20,L")[0] == {
        "Dose": ["none", "10", "20"],
        "Size": [*"SML"],
    }
    assert read("Speed,low,high\nTemp,150,200")[0] == {
        "Speed": ["low", "high"],
        "Temp": ["150", "200"],
    }
    assert read("Factor,Low,High\nGas,air,argon,neon")[0] == {"Gas": ["air", "argon", "neon"]}


def test_levels_about_a_centre():
    assert read("Factor,Centre,Step,Levels\nHeat,150,12.5,3")[0] == {
        "Heat": ["137.5", "150.0", "162.5"]
    }


def test_headings_and_footnotes():
    text = "Details,Settings,\nFactor,Low,High\nHeat,1,2\nLoad,3,4\n\nAll in the old oven"
    assert read(text)[0] == {"Heat": ["1", "2"], "Load": ["3", "4"]}


@pytest.mark.parametrize(
    "text",
    [
        "# Exported: 2024-01-13\nTemp,Time\n150,30\n180,60\n",
        "# Exported: 2024-01-13\nTemp: 150, 180\nTime: 30, 60\n",
        "```\nTemp: 150, 180\nTime: 30, 60\n```\n",
        "Factor,Min,Max,Levels\nTemp,150,180,2\nTime,30,60,2\nTotal,180,240,4\n",
    ],
)
def test_what_stands_around_the_factors(text):
    Path("factors.csv").write_text(text)
    assert read_factors("factors.csv") == {"Temp": ["150", "180"], "Time": ["30", "60"]}


def test_python_is_told_of_an_assumed_encoding():
    Path("factors.csv").write_bytes("Öl: Raps, Olive\nTime: 30, 60\n".encode("cp1252"))
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert list(read_factors("factors.csv")) == ["Öl", "Time"]


@pytest.mark.parametrize(
    "captions", ["Factor,Current,Proposed", "Name,A,B", "Parameter,Setting A,Setting B"]
)
def test_unknown_captions_are_no_factor(captions):
    Path("factors.csv").write_text(f"{captions}\nTemp,150,180\nTime,30,60\nGlue,x,y\n")
    assert list(read_factors("factors.csv")) == ["Temp", "Time", "Glue"]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("Factor,Low,Nominal,High\nTemp,150,165,180\nTime,1,2,3", ["150", "165", "180"]),
        ("Factor,Low,High,Default\nTemp,150,180,165\nTime,1,3,2", ["150", "180"]),
        ("Temp,150,180,n/a\nTime,1,2,3", ["150", "180"]),
    ],
)
def test_a_third_cell(text, values):
    Path("factors.csv").write_text(text)
    assert read_factors("factors.csv")["Temp"] == values
