"""Tables of runs with more than runs in them: controls, summaries, labels, products and errors."""

from itertools import product
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from catalog import BadInput
from catalog.formats.runs.reading import given_array, read_arrays

NAMES = ["Heat", "Time", "Dose"]
CUBE = [list(run) for run in product((150, 180), (30, 60), (1, 2))]
SIGNS = [list(run) for run in product((-1, 1), repeat=3)]
WORDS = [list(run) for run in product(("oak", "ash"), ("wax", "oil"), ("brush", "spray"))]
YATES = ["(1)", "a", "b", "ab", "c", "ac", "bc", "abc"]


def read(*rows, separator=",", encoding="utf-8"):
    lines = (row if isinstance(row, str) else separator.join(map(str, row)) for row in rows)
    Path("runs").write_text("\n".join(lines) + "\n", encoding)
    return read_arrays(Path("runs"))[0]


def measured(rows):
    return [[*row, round(10 + 7.3 * (at * 5 % 23), 1)] for at, row in enumerate(rows)]


def numbered(rows):
    return [[number, *row] for number, row in enumerate(rows, 1)]


def settings(named):
    return [[named.values[f][level] for f, level in enumerate(run)] for run in named.array.rows]


def texts(rows):
    return [list(map(str, row)) for row in rows]


@pytest.mark.parametrize("place", [0, 3, 8])
@pytest.mark.parametrize("label", ["control", "Untreated", "Témoin"])
def test_a_control_run_is_named_and_left_out(label, place):
    rows = [*WORDS[:place], [label, "none", "cloth"], *WORDS[place:]]
    named = read("Wood,Finish,Tool,Gloss", *measured(rows))
    assert (named.names, settings(named)) == (["Wood", "Finish", "Tool"], WORDS)
    assert named.notes[0].startswith(f"Row {place + 2} ({label!r}) is passed over")


@pytest.mark.parametrize("header", ["Wood,Finish,Tool", "wood,finish,tool", "Wood,Finish,Tool\n"])
def test_a_first_run_with_rare_values_is_a_run(header):
    rows = [["pine", "paint", "cloth"], *WORDS]
    named = read(header, *rows)
    assert (named.names, settings(named)) == (header.strip().split(","), rows)


def test_tests_that_cover_all_pairs_keep_every_column():
    rows = ["linux,lynx,db2", "mac,edge,mysql", "win,edge,pg", "mac,opera,pg", "win,opera,mysql"]
    assert settings(read("os,browser,db", *rows)) == [row.split(",") for row in rows]


@pytest.mark.parametrize(
    "labels, factors",
    [
        (YATES, "ABC"),
        (["1", *YATES[1:]], "ABC"),
        (YATES[1:], "ABC"),
        (["(1)", "n", "p", "np", "k", "nk", "pk", "npk"], "NPK"),
        (["de", "a", "be", "abd", "cd", "ace", "bc", "abcde"], "ABCDE"),
    ],
)
def test_treatment_labels_give_the_high_levels(labels, factors):
    named = read("Treatment,Mass", *measured([[label] for label in labels]), "Total,512.5")
    high = [[int(letter in label.upper()) for letter in factors] for label in labels]
    assert (named.names, named.array.rows.tolist()) == (list(factors), high)


@pytest.mark.parametrize("form", ["a{}b{}", "{}{}"])
def test_treatment_labels_may_number_the_levels(form):
    runs = [list(run) for run in product(range(3), repeat=2)]
    named = read("Treatment,Mass", *measured([[form.format(*run)] for run in runs]))
    assert named.array.rows.tolist() == runs


def test_a_small_design_keeps_factors_with_many_levels():
    rows = [
        [1, 20, 5, 0],
        [2, 40, 7, 1],
        [3, 10, 9, 0],
        [4, 30, 6, 1],
        [5, 50, 8, 0],
        [3, 10, 5, 1],
    ]
    assert settings(read("Heat,Time,Dose,Lid,Result", *measured(rows))) == texts(rows)


def test_a_remnant_is_refused_or_said_to_be_one():
    spread = np.random.default_rng(0).random((8, 3)).round(3).tolist()
    with pytest.raises(BadInput, match="only 'Lid' looks like a factor"):
        read("Heat,Time,Dose,Lid,Y", *measured([[*r, n % 2] for n, r in enumerate(spread)]))
    named = read("Lid,Heat,Time,Dose,Y", *measured([[n % 2, *r] for n, r in enumerate(spread)]))
    assert named.notes[0] == named.warning and "24 cells, where 8 were read" in named.warning


@pytest.mark.parametrize(
    "header, encoding",
    [
        ("StdOrder;RunOrder;CenterPt;Blocks", "utf-8"),
        ("OrdenEst;OrdenCorrida;PtCentral;Bloques", "utf-8"),
        ("OrdreStd;OrdEssai;PtCentr;Blocs", "utf-8"),
        ("StdRfolge;DlaufRfolg;ZtrlPunkt;Blöcke", "cp1252"),
        ("OrdemPad;OrdemEns;PtCentral;Blocos", "utf-8"),
        ("Ordine standard;Ordine di esecuzione;Punto centrale;Blocchi", "utf-8"),
        ("标准序;运行序;中心点;区组", "gbk"),
        ("標準順序;実行順序;中心点;ブロック", "cp932"),
        ("표준 순서;런 순서;중앙점;블럭", "cp949"),
    ],
)
def test_bookkeeping_in_nine_languages(header, encoding):
    blocks = [int(np.prod(signs) > 0) for signs in SIGNS]
    rows = [[1, block + 1, *run] for block, run in zip(blocks, CUBE, strict=True)]
    rows += [[0, block, 165, 45, "1,5"] for block in (1, 2)]
    rows = measured(numbered(numbered(rows)))
    named = read(f"{header};Heat;Time;Dose;Gloss", *rows, separator=";", encoding=encoding)
    assert (named.names, settings(named), named.blocks.tolist()) == (NAMES, texts(CUBE), blocks)
    middle = ["165", "45", "1,5"]
    assert named.centre_points == [(10, middle, 0, None), (11, middle, 1, None)]
    assert (named.rows, named.responses, named.separator) == (list(range(2, 10)), ["Gloss"], ";")


@pytest.mark.parametrize("runs", [CUBE, WORDS])
@pytest.mark.parametrize("labels", [["K1", "K2", "R"], ["Mittelwert"], ["均值1", "均值2", "极差"]])
def test_summary_rows_are_named_and_left_out(runs, labels):
    figures = measured(measured([[label] for label in labels]))
    for named in (
        read("Run,Heat,Time,Dose,Y", *measured(numbered(runs)), *measured(figures)),
        read("Heat,Time,Dose", *runs, *figures),
    ):
        assert (named.names, settings(named)) == (NAMES, texts(runs))
        assert repr(labels[-1]) in named.notes[0] and "up the runs" in named.notes[0]


@pytest.mark.parametrize(
    "factors, products",
    [
        ("A,B,C", "A*B,ABC"),
        ("A,B,C", "a:b,A x B x C"),
        ("X1,X2,X3", "X12,x1x2x3"),
        ("1,2,3", "12,123"),
        ("Heat (K),Time (s),Dose", "Heat×Time,HeatTimeDose"),
        ("Heat,Time,Dose", "AB,HTD"),
        ("Factor A,Factor B,Factor C", "Interaction AB,ABC"),
    ],
)
def test_products_in_a_table_of_signs_are_set_aside(factors, products):
    rows = numbered([[a, b, c, a * b, a * b * c] for a, b, c in SIGNS])
    named = read(f"Run,{factors},{products}", *rows)
    assert (named.names, named.ignored) == (factors.split(","), ["Run", *products.split(",")])


@pytest.mark.parametrize("name", ["D", "D=ABC", "AB"])
def test_a_column_that_is_not_the_product_of_its_name_is_a_factor(name):
    assert read(f"A,B,C,{name}", *([a, b, c, a * b * c] for a, b, c in SIGNS)).names[3] == name


@pytest.mark.parametrize("axial", [1, 1.414])
@pytest.mark.parametrize("lost", [0, 1])
def test_every_run_of_a_composite_design_counts(axial, lost):
    star = [[-axial, 0], [axial, 0], [0, -axial], [0, axial], [0, 0]]
    rows = [*map(list, product((-1, 1), repeat=2)), *star][lost:]
    assert settings(read("Heat,Time,Y", *measured(rows))) == texts(rows)


def test_a_sheet_of_ours_with_whole_plots_and_centre_points():
    rows = [[1 + at // 2, *run] for at, run in enumerate([*CUBE, *[[165, 45, 1.5]] * 4])]
    named = read(
        "std_order,run_order,whole_plot,Heat,Time,Dose,response", *numbered(numbered(rows))
    )
    assert (settings(named), len(named.centre_points)) == (texts(CUBE), 4)
    assert named.whole_plots.tolist() == [0, 0, 1, 1, 2, 2, 3, 3]


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#N/A", "#¡VALOR!", "#BEZUG!", "Err:502"])
def test_an_error_is_no_level(error):
    rows = measured(CUBE)
    rows[2][3] = error
    assert error in read("Heat,Time,Dose,Y", *rows).notes[0]
    for row in rows[1::2]:
        row[2] = error
    with pytest.raises(BadInput, match=rf"row 3, column 3 \('Dose'\).*{error}"):
        read("Heat,Time,Dose,Y", *rows)


def test_a_formula_with_no_stored_value_is_no_level():
    book = openpyxl.Workbook()
    for row in [NAMES, *CUBE]:
        book.active.append(row)
    book.active["B4"] = "=B2*2"
    book.save("runs.xlsx")
    with pytest.raises(BadInput, match=r"row 4, column 2 .* a formula with no stored value"):
        read_arrays(Path("runs.xlsx"))


@pytest.mark.parametrize("response", ["response", "Hardness"])
@pytest.mark.parametrize("word", ["failed", "Aborted"])
def test_a_failed_run_gets_a_note(response, word):
    rows = measured(CUBE)
    rows[4][3] = word
    (note,) = read([*NAMES, response], *rows).notes
    assert note.startswith("1 run failed") and f"row 6 ({word!r})" in note


@pytest.mark.parametrize(
    "rows, cause",
    [
        (["Run,1,2,3,4", "A,0,0,1,1", "B,0,1,0,1", "C,0,1,1,0"], "transpose it"),
        (["Name,Low,High", "Heat,1,2", "Time,3,4", "Dose,5,6"], "it lists factors"),
    ],
)
def test_another_kind_of_table_is_refused(rows, cause):
    with pytest.raises(BadInput, match=cause):
        read(*rows)


def test_a_data_frame_is_read_as_its_file():
    rows = [["control", "none", "cloth"], *WORDS, ["Mean", 1.5, 2.5]]
    frame = pd.DataFrame(measured(rows), columns=[*NAMES, "Y"])
    for source in (frame, frame.to_dict("list"), frame.to_dict("records")):
        named = given_array(source, None)
        assert (named.names, settings(named), len(named.notes)) == (NAMES, WORDS, 2)


def test_short_floats_and_holes_in_a_data_frame():
    frame = pd.DataFrame(product((0.1, 0.2), repeat=3), columns=NAMES, dtype=np.float32)
    assert given_array(frame, None).values == [["0.1", "0.2"]] * 3
    frame.loc[3, "Time"] = np.nan
    with pytest.raises(BadInput, match=r"row 4, column 2 .* missing"):
        given_array(frame, None)
