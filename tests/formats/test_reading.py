"""Arrays in the formats and shapes that people have them."""

import gzip
from pathlib import Path

import numpy as np
import oapackage
import openpyxl
import pytest

from catalog import BadInput
from catalog.arrays import gwlp
from catalog.formats.runs.reading import read_arrays

# D = AB and E = AC.
ROWS = [[a, b, c, a ^ b, a ^ c] for a in (0, 1) for b in (0, 1) for c in (0, 1)]
GWLP = (0, 0, 2, 1, 0)
NAMES = list("ABCDE")


def table(separator=",", spell=("0", "1"), header=NAMES, before=lambda n: [], after=lambda n: []):
    body = ([*before(n), *(spell[x] for x in row), *after(n)] for n, row in enumerate(ROWS, 1))
    return "".join(separator.join(map(str, row)) + "\n" for row in [*filter(None, [header]), *body])


def read(content, **options):
    Path("array").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_arrays(Path("array"), **options)


SAVED = {
    "plain": table(),
    "byte-order mark": table().encode("utf-8-sig"),
    "utf-16": table("\t").encode("utf-16"),
    "utf-16 with no mark": table("\t").encode("utf-16-le"),
    "code page": table(";", ("groß", "süß")).encode("cp1252"),
    "decimal commas": table(";", ("0,5", "1,5")),
    "declared separator": "sep=;\n" + table(";"),
    "title": "Trial 4, spring\n\n" + table(),
    "padded title": "Trial 4;;;;\n;;;;\n" + table(";"),
    "long title above spaces": "The first trial we ran in spring\n" + table(" "),
    "comments": "# made on Monday\n" + table() + "# end\n",
    "footnote": table() + "\nSource: lab book\n",
    "empty rows": table().replace("\n", "\n\n,,,,\n"),
    "stray spaces": table(" , ", (" low", "high ")),
    "old Mac line ends": table().replace("\n", "\r"),
    "High beside high": table(spell=("Low", "High")).replace("High", "high", 3),
    "1 beside 1.0": table().replace("1,", "1.0,", 4),
    "signs": table(spell="-+"),
    "minus one": table(spell=("-1", "+1")).replace("+1", "1", 2),
    "from 1": table(" ", "12"),
    "trailing separators": table().replace("\n", ",\n"),
    "markdown": "|A|B|C|D|E|\n|---|---|---|---|---|\n"
    + table("|", header=None, before=lambda n: [""], after=lambda n: [""]),
    "units": table().replace("\n", "\n°C,min,min,,kg\n", 1),
    "NA as a level": table(spell=("NA", "EU")),
    "gzip": gzip.compress(table().encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_files_as_people_save_them(way):
    (found,) = read(SAVED[way])
    assert (found.names, found.ignored, gwlp(found.array)) == (NAMES, [], GWLP)


@pytest.mark.parametrize(
    "text",
    [
        table(header=None),
        table(";", ("0,5", "1,5"), header=None),
        table(" ", ("0,5", "1,5"), header=None),
        table("  ", "12", header=None),
        table(spell=("low", "high"), header=None),
        table(spell="AB", header=None),
        table("", header=None),
        "A small array\n" + table("", "+-", header=None),
        table(header="12345", spell="12"),
        table(header=None, before=lambda n: [n], after=lambda n: [n * 1.5]),
        "2^5     n=8\n" + table("", header=None),
        str(ROWS),
    ],
)
def test_files_without_names(text):
    (found,) = read(text)
    assert (found.array.runs, gwlp(found.array)) == (8, GWLP)


@pytest.mark.parametrize(
    ("first", "before", "last", "after"),
    [
        (
            ["StdOrder", "RunOrder", "CenterPt", "Blocks"],
            lambda n: [n, 9 - n, 1, 1 + n % 2],
            ["Strength"],
            lambda n: [n * 1.1],
        ),
        (
            ["name", "run.no.in.std.order", "run.no", "run.no.std.rp"],
            lambda n: [n] * 4,
            ["Blocks", "y"],
            lambda n: [f".{n % 2}", "NA"],
        ),
        (["Pattern"], lambda n: ["+-" * (1 + n % 2)], ["Y"], lambda n: [n % 2]),
        (
            ["Run"],
            lambda n: [n],
            ["Weight", "Notes"],
            lambda n: [n / 3 if n < 3 else "", "late" * (n == 2)],
        ),
        (
            ["std_order", "run_order"],
            lambda n: [n, n],
            ["response", "passed"],
            lambda n: [n % 2, n % 2],
        ),
    ],
)
def test_bookkeeping_and_responses_are_set_aside(first, before, last, after):
    (found,) = read(table(header=[*first, *NAMES, *last], before=before, after=after))
    assert (found.names, found.ignored, gwlp(found.array)) == (NAMES, first + last, GWLP)


def test_row_names_as_r_writes_them():
    (found,) = read(table(" ", before=lambda n: [f'"{n}"']))
    assert (found.names, gwlp(found.array)) == (NAMES, GWLP)


def test_a_slip_in_the_last_factor_is_not_taken_for_a_response():
    (found,) = read(table()[:-2] + "1\n")
    assert found.names == NAMES and gwlp(found.array)[0] > 0


def test_a_value_that_occurs_once_is_pointed_out():
    (found,) = read(table(spell=("low", "high")).replace("high", "hihg", 1))
    assert found.notes == ["Row 3, column 3 ('C'): 'hihg' occurs only once. Is it a slip?"]


def test_columns_override_the_choice():
    text = table(header=["Blocks", *NAMES[1:]])
    assert read(text)[0].ignored == ["Blocks"]
    (found,) = read(text, columns=["e", "Blocks", "2-3"])
    assert (found.names, found.ignored) == (["E", "Blocks", "B", "C"], ["D"])
    with pytest.raises(BadInput, match="no column 'Z'"):
        read(text, columns=["Z"])


def test_a_workbook():
    book = openpyxl.Workbook()
    for row in (["Trial"], [], [None, *NAMES], *([None, *(x + 0.5 for x in row)] for row in ROWS)):
        book.active.append(row)
    book.save("array.dat")
    (found,) = read_arrays(Path("array.dat"))
    assert (found.names, found.values[0], gwlp(found.array)) == (NAMES, ["0.5", "1.5"], GWLP)


def with_line(number, text):
    lines = table().splitlines()
    lines[number - 1] = text
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (with_line(4, "0,1,,1,0"), r"row 4, column 3 \('C'\): the value is missing"),
        (with_line(4, "0,1,NA,1,0"), r"row 4, column 3 \('C'\): the value is missing \(NA\)"),
        (with_line(2, ",0,0,0,0"), "row 2, column 1"),
        (with_line(2, "0"), "row 2, column 2"),
        (with_line(5, "0,1,1,1"), "row 5, column 5"),
        (with_line(9, "1,1"), "row 9, column 3"),
        (with_line(5, "0,1,1,1,1,1"), "row 5, column 6: the row has 6 values"),
        ("2 2 1\n1\n0 0\n1\n-1", "row 4, column 2"),
        ("2 2 2\n1\n0 0\n1 1\n", "cut off"),
        ("2^2 n=4\n00\n01\n1\n11", "row 4, column 2"),
        (table(spell=("süß", "groß")).encode() + b"\xe9", "row 10 is not UTF-8"),
        ("", "empty"),
        ("A,B\n", "fewer than two runs"),
        (bytes(range(256)), "not text"),
        (b"PK\x03\x04 and no more", "not an xlsx"),
        pytest.param(gzip.compress(b"0 1\n" * 99)[:-9], "damaged gzip", id="cut gzip"),
        pytest.param(gzip.compress(b"0" * 20_000_001), "larger than 20 MB", id="large gzip"),
        ("0,1\n1,0\n" * 5001, "limit is 10,000"),
        (np.array([65, 8, 10**9, 10**9, 1, 1001, 0, 0], "<i4").tobytes(), "limit"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_fault_is_named(content, message):
    with pytest.raises(BadInput, match=message):
        read(content)


@pytest.mark.parametrize(
    ("mode", "bits"),
    [
        ("ATEXT", 8),
        ("ABINARY", 1),
        ("ABINARY", 8),
        ("ABINARY", 32),
        ("ABINARY_DIFF", 1),
        ("ABINARY_DIFF", 8),
        ("ABINARY_DIFFZERO", 1),
    ],
)
def test_files_written_by_oapackage(mode, bits):
    shape = oapackage.arraydata_t(2, 20, 2, 5)
    arrays = [shape.create_root()]
    for _ in range(3):
        arrays = oapackage.extend_arraylist(arrays, shape)
    file = oapackage.arrayfile_t("theirs", 20, 5, len(arrays), getattr(oapackage, mode), bits)
    file.append_arrays(arrays)
    file.closefile()
    found = [named.array.rows.tolist() for named in read_arrays(Path("theirs"))]
    assert found == [np.array(array).tolist() for array in arrays] and len(found) == 11


def test_a_listing_with_a_wide_column():
    rows = [[a, level] for a in (0, 1) for level in range(12)]
    wide = "".join(f"{a}{level:2}\n" for a, level in rows)
    first, second = read(f"2^5     n=8\n{table('', header=None)}\n2^1 12^1     n=24\n{wide}")
    assert (first.array.rows.tolist(), second.array.rows.tolist()) == (ROWS, rows)


@pytest.mark.parametrize("header", ["0,1,2", "1,2,3", "Exp,1,2,3"])
def test_numbers_above_the_columns_are_no_run(header):
    first = int(header.endswith("3"))
    rows = [[a + first, b + first, (a + b) % 3 + first] for a in range(3) for b in range(3)]
    lines = (",".join(map(str, [n] * ("Exp" in header) + row)) for n, row in enumerate(rows, 1))
    (found,) = read("\n".join([header, *lines]))
    assert (found.array.runs, gwlp(found.array)) == (9, (0, 0, 2))


def test_centre_points_and_a_renamed_response():
    text = table(spell=("-1", "1"), header=["CenterPt", *NAMES], before=lambda n: [1])
    (found,) = read(text + "0,0,0,0,0,0\n" * 3)
    assert gwlp(found.array) == GWLP and "3 of the rows" in found.notes[0]
    header = ["std_order", "run_order", *NAMES, "Cracked"]
    (found,) = read(table(header=header, before=lambda n: [n, n], after=lambda n: [n > 5]))
    assert found.names == NAMES


@pytest.mark.parametrize("around", ["```json\n{}\n```\n", "// my array\n{}"])
def test_json_in_a_fence_or_after_a_comment(oacat, around):
    Path("array.json").write_text(around.format("[\n [0,0,0],\n [0,1,1],\n [1,0,1],\n [1,1,0]\n]"))
    assert oacat("check", "array.json", "--json").json["gwlp"] == ["0", "0", "1"]
