"""Which columns and rows of a run sheet belong to the design."""

from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest

from catalog import BadInput
from catalog.formats.runs.reading import read_arrays, table_array

SIGNS = (-1, 1)
CUBE = [list(row) for row in product(SIGNS, repeat=3)]
NAMES = ["Oven", "Glaze", "Clay"]
SPELLINGS = {
    "signs": [SIGNS] * 3,
    "from 1": [(1, 2)] * 3,
    "real": [(900, 1100), ("matt", "gloss"), (0.5, 1.5)],
}


def read(header, rows, **options):
    lines = [header, *rows] if header else rows
    Path("runs.csv").write_text("".join(",".join(map(str, line)) + "\n" for line in lines))
    (found,) = read_arrays(Path("runs.csv"), **options)
    return found


def spelled(way):
    return [[values[x > 0] for values, x in zip(SPELLINGS[way], row, strict=True)] for row in CUBE]


def before(column, rows):
    return [[value, *row] for value, row in zip(column, rows, strict=True)]


def is_explained(found, name):
    return any(n.startswith(f"{name!r} is set aside: ") and "--columns" in n for n in found.notes)


@pytest.mark.parametrize("way", SPELLINGS)
@pytest.mark.parametrize("name", ["Trial", "Std", "Prova", "T"])
@pytest.mark.parametrize(
    "labels",
    [
        range(1, 9),
        range(8),
        [f"T{n}" for n in range(1, 9)],
        ["(1)", "c", "b", "bc", "a", "ac", "ab", "abc"],
    ],
)
def test_trial_numbers_of_a_replicated_design(way, name, labels):
    rows = before(labels, spelled(way)) * 2
    found = read([name, *NAMES], [rows[5 * n % 16] for n in range(16)])
    assert (found.names, found.ignored, found.last_run) == (NAMES, [name], 16)
    assert is_explained(found, name)


@pytest.mark.parametrize("way", SPELLINGS)
@pytest.mark.parametrize("name", ["WP", "Whole Plots", "main_plot", "Batch", "Firing"])
@pytest.mark.parametrize("plots", [2, 4, 6])
def test_whole_plots(way, name, plots):
    rows = spelled(way) * (plots // 2)
    found = read([name, *NAMES], before([1 + n // 4 for n in range(len(rows))], rows))
    if way == "from 1" and ((name == "Firing" and plots < 6) or (name == "Batch" and plots == 2)):
        # Nothing tells it from a factor of a faulty array.
        assert name in found.names and name in found.notes[0] and "--columns" in found.notes[0]
    else:
        assert found.names == NAMES and is_explained(found, name)


@pytest.mark.parametrize("names", [("WP", "Subplot"), ("Firing", "Shelf")])
def test_subplots_in_random_order(names):
    order = [0, 1, 2, 3, 6, 4, 7, 5, 3, 2, 0, 1, 5, 7, 6, 4]
    rows = [[1 + n // 4, 1 + n % 4, *CUBE[run]] for n, run in enumerate(order)]
    found = read([*names, *NAMES], rows)
    assert found.names == NAMES and all(is_explained(found, name) for name in names)
    assert read([*names, *NAMES], rows, columns=["1", "3-5"]).names == [names[0], *NAMES]


def test_factors_that_are_named_like_plots():
    assert read(["WP", "SP", "Clay"], spelled("real")).names == ["WP", "SP", "Clay"]
    rows = list(product((1, 2, 3), (1, 2)))
    assert read(["mainplot", "subplot"], rows * 2).names == ["mainplot", "subplot"]


@pytest.mark.parametrize(
    ("names", "codes"),
    [
        (["A", "B", "C"], SIGNS),
        (["x1", "x2", "x3"], (0, 1)),
        (["Heat", "Coat", "Body"], (1, 2)),
        (["Heat", "Coat", "Body"], "-+"),
        (["Oven level", "Glaze level", "Clay level"], ("low", "high")),
    ],
)
@pytest.mark.parametrize("codes_first", [True, False])
def test_coded_twins(names, codes, codes_first):
    coded = [[codes[x > 0] for x in row] for row in CUBE]
    parts = [[names, *coded], [NAMES, *spelled("real")]][:: 1 if codes_first else -1]
    header, *rows = (left + right for left, right in zip(*parts, strict=True))
    found = read(header, rows)
    assert (found.names, found.ignored, found.values[0]) == (NAMES, names, ["900", "1100"])
    for code, name, note in zip(names, NAMES, found.notes, strict=True):
        assert is_explained(found, code) and repr(name) in note


def test_a_factor_in_two_units():
    rows = [[*row, row[0] * 9 // 5 + 32] for row in spelled("real")]
    assert read(["Oven_C", "Glaze", "Clay", "Oven_F"], rows).ignored == ["Oven_F"]
    assert read(["Oven_heat", "Glaze", "Clay", "Oven_time"], rows).ignored == []


def test_generated_columns_stay():
    rows = [[a, b, c, a * b, a * c, b * c, a * b * c] for a, b, c in CUBE]
    found = read(["A", "B", "C", "D", "E=AC", "F", "G = ABC"], rows * 2)
    assert (found.array.factors, found.notes) == (7, [])
    rows = [
        [a + 1, b + 1, (a + b) % 3 + 1, (a + 2 * b) % 3 + 1] for a in range(3) for b in range(3)
    ]
    assert read([*NAMES, "Batch"], rows).ignored == []


@pytest.mark.parametrize("values", [SIGNS, SIGNS[::-1]])
def test_equal_factors_are_a_flaw_to_report(values):
    found = read([*NAMES, "Fuel"], [[*row, values[row[0] > 0]] for row in CUBE])
    assert found.ignored == [] and "'Oven' and 'Fuel' change together" in found.notes[0]


@pytest.mark.parametrize("values", [(10, 20, 30, 40), ("oak", "ash", "elm", "fir")])
def test_a_four_level_factor_that_is_aliased_stays(values):
    found = read(["Fuel", *NAMES], before([values[n // 2] for n in range(8)], CUBE))
    assert found.ignored == [] and "'Fuel' fixes 'Oven' and 'Glaze'" in found.notes[0]


def test_arrays_without_names_keep_every_column():
    rows = [[n, a > 0, b > 0, 5 + a] for n, (a, b) in enumerate(product(SIGNS, SIGNS))] * 2
    rows = np.array(rows).tolist()
    assert read(None, rows).array.factors == table_array(rows, None).array.factors == 4
    assert table_array(rows, None).last_run == 0


def test_a_sheet_of_design_expert():
    codes = ["", "", "", "", "Factor 1", "Factor 2", "Factor 3", "Response 1"]
    header = ["Std", "Block", "Group", "Run", "a:Oven", "B:Glaze", "C:Clay", "Gloss"]
    rows = [
        [
            16 - n,
            f"Day {1 + n // 8}" * (n % 8 == 0),
            1 + n // 4,
            n + 1,
            *row,
            n / 7 if n < 10 else "",
        ]
        for n, row in enumerate(spelled("real") * 2)
    ]
    found = read(codes, [header, ["", "", "", "", "deg C", "", "kg", "GU"], *rows])
    assert (found.names, found.last_run, len(found.unanswered)) == (header[4:7], 16, 6)
    assert found.blocks.tolist() == [0] * 8 + [1] * 8


def box_behnken(factors):
    rows = []
    for (first, second), (a, b) in product(combinations(range(factors), 2), product(SIGNS, SIGNS)):
        rows.append([{first: a, second: b}.get(at, 0) for at in range(factors)])
    return rows


def composite(factors, reach):
    axial = [
        [s * reach * (at == f) or 0 for at in range(factors)] for f in range(factors) for s in SIGNS
    ]
    return [*map(list, product(SIGNS, repeat=factors)), *axial]


@pytest.mark.parametrize("marked", [True, False])
@pytest.mark.parametrize("centres", [1, 3])
@pytest.mark.parametrize(
    ("rows", "levels"),
    [(box_behnken(3), 3), (box_behnken(5), 3), (composite(2, 1.414), 5), (composite(3, 1), 3)],
)
def test_response_surfaces_keep_their_centres(rows, levels, centres, marked):
    names = list("ABCDE"[: len(rows[0])])
    every = rows + [[0] * len(names)] * centres
    marks = [int(any(row)) for row in every]
    found = read(["PtType", *names], before(marks, every)) if marked else read(names, every)
    assert (found.array.runs, found.array.levels) == (len(every), (levels,) * len(names))
    assert not any("slip" in note for note in found.notes)


@pytest.mark.parametrize("centres", [1, 2, 4])
@pytest.mark.parametrize("header", [["Oven", "Clay"], None])
def test_centre_points_without_a_mark(centres, header):
    rows = [*product((900, 1100), (2, 3))] * (1 if header else 3) + [(1000, 2.5)] * centres
    found = read(header, rows)
    assert (found.values, found.last_run) == ([["900", "1100"], ["2", "3"]], len(rows))
    assert found.notes == [
        f"Centre points, which do not count for the balance: {centres} of the rows."
    ]


def test_centre_points_for_each_level_in_words():
    found = read(NAMES, [*spelled("real"), [1000, "matt", 1], [1000, "gloss", 1]])
    assert (found.array.runs, found.array.levels) == (8, (2, 2, 2))


def test_three_level_factors_have_no_centre_points():
    assert read(["A", "B"], product((1, 2, 3), repeat=2)).array.runs == 9
    assert read(["A", "B", "C"], [(a, a, b) for a in (1, 2, 3) for b in (1, 2)]).array.runs == 6


def test_blocks_run_numbers_and_responses():
    header = ["RunOrder", "CenterPt", "Blocks", *NAMES, "Result", "Notes"]
    results = [4.5, "", "*", 5, 6, "NA", 7, 8]
    rows = [[21 + n, 1, 10 - n % 2, *row, results[n], ""] for n, row in enumerate(CUBE)]
    found = read(header, [[29, 0, 9, 0, 0, 0, "", "late"], *rows])
    assert (found.blocks.tolist(), found.last_run, len(found.unanswered)) == ([1, 0] * 4, 29, 4)
    assert read(["Blocks", *NAMES], before([1] * 8, CUBE)).blocks is None
    assert read(["Blocks", *NAMES], before([1, 2] * 4, CUBE), columns=["1-3"]).blocks is None


@pytest.mark.parametrize(("name", "count"), [("response", 8), ("Weight", 8), ("Notes", 0)])
def test_an_empty_last_column(name, count):
    assert len(read([*NAMES, name], [[*row, ""] for row in CUBE]).unanswered) == count


def test_a_hole_beside_a_trial_number_is_still_refused():
    rows = before(range(1, 9), CUBE) * 2
    with pytest.raises(BadInput, match="row 17, column 2"):
        read(["Prova", *NAMES], [*rows[:-1], [8, "", 1, 1]])


def test_a_wide_sheet():
    levels = np.random.default_rng(0).integers(1, 4, (300, 500))
    rows = np.column_stack([np.arange(600) % 100 + 1, np.tile(levels[:100], (6, 1))])
    assert read(["Prova", *(f"F{n}" for n in range(500))], rows.tolist()).ignored == ["Prova"]


HALF_FRACTION = [(a, b, c, a ^ b ^ c) for a in (0, 1) for b in (0, 1) for c in (0, 1)]


def written(header, rows):
    Path("runs.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return "runs.csv"


def test_a_factor_that_was_written_as_measured_is_refused(oacat):
    scatter = [0, 1, -1, 0.5, -2, 0, 1.5, -1]
    rows = [
        (60 + 20 * a + e, b, c, d) for (a, b, c, d), e in zip(HALF_FRACTION, scatter, strict=True)
    ]
    message = oacat("check", written("Heat,P,Q,R", rows)).refusal()
    assert "'Heat'" in message and "near 60.2 and 79.5" in message
    assert oacat("check", "runs.csv", "--columns", "P,Q,R", "--json").json["levels"] == "2^3"


def test_a_reading_beside_its_planned_factor_is_set_aside_with_a_note(oacat):
    rows = [(60 + 20 * a + n / 10, a, b, c, d) for n, (a, b, c, d) in enumerate(HALF_FRACTION)]
    report = oacat("check", written("Reached,Heat,P,Q,R", rows), "--json").json
    assert report["factors"] == ["Heat", "P", "Q", "R"] and "'Reached'" in str(report["notes"])


def test_a_date_that_is_read_as_a_factor_gets_a_note(oacat):
    rows = [(f"2031-03-0{1 + a}", b, c, d) for a, b, c, d in HALF_FRACTION]
    notes = oacat("check", written("Date,P,Q,R", rows), "--json").json["notes"]
    assert any("'Date' is read as a factor" in note and "Block" in note for note in notes)


def test_a_centre_point_that_is_off_centre_gets_a_note(oacat):
    rows = [[10 + 20 * level for level in row] for row in HALF_FRACTION]
    for last, count in ((20, 0), (14, 1)):
        file = written("P,Q,R,S", [*rows, (20, 20, 20, last)])
        assert str(oacat("check", file, "--json").json["notes"]).count("not midway") == count
