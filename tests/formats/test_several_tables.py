"""Files that hold more than one table, and files that only seem to."""

from itertools import product, zip_longest
from pathlib import Path

import openpyxl
import pytest

from catalog import BadInput, read_factors
from catalog.formats.factors.reading import read_factors_noting
from catalog.formats.runs.reading import read_arrays

FIRST = {"Heat": ["150", "180"], "Load": ["2", "4"]}
SECOND = {"Heat": ["160", "170"], "Load": ["2", "3"]}
LARGER = {"Speed": ["10", "20", "30"], "Gas": ["air", "argon", "neon"]}
WORDS = {"Flour": ["rye", "wheat"], "Oven": ["cool", "hot"], "Tin": ["flat", "tall"]}


def runs(factors, numbered=True):
    rows = [list(factors), *map(list, product(*factors.values()))]
    return [[n or "Run", *row] for n, row in enumerate(rows)] if numbered else rows


def captioned(factors):
    captions = [f"Level {n + 1}" for n in range(max(map(len, factors.values())))]
    return [["Factor", *captions], *([name, *values] for name, values in factors.items())]


def in_columns(factors):
    return [list(factors), *map(list, zip(*factors.values(), strict=True))]


def beside(left, right, gap):
    pairs = zip_longest(left, right)
    return [(a or [""] * len(left[0])) + [""] * gap + (b or [""] * len(right[0])) for a, b in pairs]


def save(*sheets, kind="csv"):
    path = Path(f"tables.{kind}")
    if kind == "csv":
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in sheets[0]))
        return path
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)
    return path


def design(path, table=None):
    (found,) = read_arrays(path, table=table)
    return dict(zip(found.names, found.values, strict=True))


JOINS = {
    "beside": lambda a, b: beside(a, b, 0),
    "beside with a gap": lambda a, b: beside(a, b, 1),
    "stacked": lambda a, b: a + b,
    "stacked with a gap": lambda a, b: [*a, [], *b],
    "stacked with titles": lambda a, b: [["One"], *a, [], ["Two"], *b],
}


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("join", JOINS)
@pytest.mark.parametrize("factors", [FIRST, LARGER, WORDS], ids=lambda factors: min(factors))
@pytest.mark.parametrize("order", [1, -1])
def test_each_reader_finds_its_own_table(kind, join, factors, order):
    path = save(JOINS[join](*[captioned(factors), runs(factors)][::order]), kind=kind)
    found, (note,) = read_factors_noting(path, None, None)
    assert found == design(path) == factors and "Passed over" in note and "--table N" in note
    assert "Passed over" in read_arrays(path)[0].notes[0]


@pytest.mark.parametrize("join", JOINS)
def test_factors_without_captions_and_their_runs(join):
    path = save(JOINS[join](in_columns(FIRST), runs(FIRST)))
    assert read_factors(path) == design(path) == FIRST


@pytest.mark.parametrize("join", JOINS)
@pytest.mark.parametrize("other", [SECOND, LARGER, WORDS], ids=lambda factors: min(factors))
@pytest.mark.parametrize(("shape", "read"), [(runs, design), (captioned, read_factors)])
def test_two_of_a_kind_need_a_choice(join, other, shape, read):
    path = save(JOINS[join](shape(FIRST), shape(other)))
    with pytest.raises(BadInput, match=r"several tables: table 1 .* table 2 .*table[ =]N"):
        read(path)
    assert [read(path, table=1), read(path, table=2)] == [FIRST, other]


@pytest.mark.parametrize("join", [name for name in JOINS if "stacked" in name])
@pytest.mark.parametrize("pair", [(FIRST, WORDS), (WORDS, FIRST), (WORDS, LARGER)])
def test_stacked_runs_without_numbers(join, pair):
    path = save(JOINS[join](*(runs(factors, numbered=False) for factors in pair)))
    assert (design(path, 1), design(path, 2)) == pair


def test_the_refusal_says_where_the_tables_are():
    first, second = (beside(captioned(each), runs(each), 0) for each in (FIRST, SECOND))
    path = save([["", *row] for row in [*first, [], ["Again"], *second]])
    with pytest.raises(BadInput) as refusal:
        read_arrays(path)
    assert "table 2 (runs, rows 1-5, columns 5-7)" in str(refusal.value)
    assert "table 3 (factors, rows 8-10, columns 2-4)" in str(refusal.value)
    assert design(path, 4) == read_factors(path, table=3) == SECOND
    for table, message in ((1, "lists factors"), (0, "no table 0"), (5, "tables 1 to 4")):
        with pytest.raises(BadInput, match=message):
            read_arrays(path, table=table)


def test_tables_are_counted_through_the_sheets():
    path = save([["Read me"]], captioned(FIRST), runs(FIRST), runs(SECOND), kind="xlsx")
    assert read_factors(path) == design(path) == FIRST and design(path, 4) == SECOND
    assert read_arrays(path)[0].notes[0] == "The sheet 'S3' was read."


def test_a_fault_does_not_make_another_table_the_choice():
    faulty = runs(LARGER)
    faulty[4][1] = ""
    with pytest.raises(BadInput, match=r"in table 2 .* row 9, column 2 \('Speed'\)"):
        read_arrays(save([*captioned(LARGER), [], *faulty]))


def test_a_header_on_each_page_is_one_table():
    rows = runs(WORDS)
    (found,) = read_arrays(save([*rows[:5], [], rows[0], *rows[5:]]))
    assert found.array.runs == 8 and "header comes again" in found.notes[0]


@pytest.mark.parametrize("done", [8, 4])
def test_a_gap_before_responses_parts_nothing(done):
    responses = [["Height", "Mass"], *([n + 0.5, 9 - n] for n in range(done))]
    (found,) = read_arrays(save(beside(runs(WORDS), responses, 1)))
    assert (found.ignored, found.notes) == (["Run", "Height", "Mass"], [])
    assert len(found.unanswered) == 8 - done


def test_gaps_among_factors_part_nothing():
    assert read_factors(save(beside(in_columns(FIRST), in_columns(LARGER), 1))) == FIRST | LARGER
    rows = [*captioned(FIRST), [], *captioned(WORDS)[1:], [], ["Time", 1, 2]]
    assert read_factors(save(rows)) == FIRST | WORDS | {"Time": ["1", "2"]}


def test_one_array_of_several():
    Path("two.oa").write_text("2 2 2\n1\n0 0\n1 1\n2\n0 1\n1 0\n-1\n")
    (found,) = read_arrays(Path("two.oa"), table=2)
    assert found.array.rows.tolist() == [[0, 1], [1, 0]]


def test_one_long_row_among_very_many_is_refused_before_it_is_squared():
    Path("ragged.csv").write_text("a," * 999 + "a\n" + "0,1\n" * 30_000)
    with pytest.raises(BadInput, match="the limit is 20,000,000 cells"):
        read_arrays(Path("ragged.csv"))


def test_facts_above_a_table_are_no_second_table():
    facts = [["Operator", "Jo"], ["Runs", 4], []]
    assert read_arrays(save(facts + runs(FIRST)))[0].notes == []
    assert read_factors_noting(save(facts + in_columns(FIRST)), None, None) == (FIRST, [])


def test_factors_may_be_named_like_captions():
    factors = {"Heat": ["1", "2"], "Name": ["low", "high"], "Count": ["5", "9"], "Level": [*"ab"]}
    assert design(save(runs(factors))) == factors
    assert read_factors(save(captioned(factors))) == factors
    assert read_factors(save(list(zip(*captioned(factors), strict=True)))) == factors


def test_arrays_without_headers_are_parted_by_their_widths():
    path = save([*runs(FIRST)[1:], [], *product((0, 1), (0, 1))])
    assert [len(design(path, table)) for table in (1, 2)] == [2, 2]
