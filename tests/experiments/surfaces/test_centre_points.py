from collections import Counter

import pytest

import catalog

FACTORS = {"Heat": [150, 180], "Time": ["10 min", "15 min"], "Dose": ["1,5", "2,5"]}
CENTRE = ["165", "12,5 min", "2,0"]


def sheet_of(factors, **options):
    design = catalog.best(factors, time_limit=0.2, **options).designs[0]
    sheet = catalog.run_sheet(design, seed=5)
    return design, [dict(zip(sheet.header, row, strict=True)) for row in sheet.rows]


def test_centre_points_come_first_last_and_between_and_leave_the_array_alone():
    design, rows = sheet_of(FACTORS, runs=8, centre_points=3)
    places = [row["run_order"] for row in rows if [row[name] for name in FACTORS] == CENTRE]
    assert (len(rows), places) == (11, [1, 6, 11])
    assert (design.runs, design.strength, design.proven) == (8, 3, True)


def test_centre_points_are_shared_among_blocks_and_unordered_levels():
    factors = FACTORS | {"Tool": ["old", "new"]}
    _, rows = sheet_of(factors, runs=8, replicates=2, block_count=2, centre_points=4)
    centres = Counter((row["block"], row["Tool"]) for row in rows if row["Heat"] == "165")
    assert centres == {(block, tool): 1 for block in (1, 2) for tool in ("old", "new")}


def test_centre_points_do_not_spoil_the_verdict_on_a_three_level_array():
    factors = {"Heat": [150, 180], "Time": [10, 20, 30], "Dose": [1, 2, 3]}
    text = " ".join(repr(catalog.best(factors, runs=18, centre_points=2, time_limit=0)).split())
    assert "each independently of the others (if the centre points are left out" in text
    assert "Nothing is mixed up" in text and "can mislead" not in text
    assert "points aside" not in repr(catalog.best(FACTORS, runs=8, centre_points=2, time_limit=0))


def test_a_budget_holds_the_centre_points_too():
    assert len(sheet_of(FACTORS, max_runs=8, centre_points=2)[1]) == 4 + 2


def test_no_centre_point_is_forbidden():
    factors = {"Heat": [1, 2, 3], "Time": [1, 2, 3], "Tool": ["old", "new"]}
    _, rows = sheet_of(factors, runs=8, nearly=True, forbid="Heat=2 & Tool=old", centre_points=4)
    assert len(rows) == 12 and not any((row["Heat"], row["Tool"]) == ("2", "old") for row in rows)
    with pytest.raises(catalog.BadInput, match="centre point is a forbidden combination"):
        sheet_of(factors, runs=8, nearly=True, forbid="Heat=2 & Time=2", centre_points=1)


def test_words_have_no_centre():
    with pytest.raises(catalog.BadInput, match=r"no factor has a centre.*replicates"):
        sheet_of({"Tool": ["old", "new"], "Shift": ["day", "night"]}, centre_points=2)


def test_the_flag_has_both_spellings(oacat):
    for flag in ("--centre-points", "--center-points"):
        assert oacat("best", "2^2", flag, 2, "--seed", 1).out.count("1.5  1.5") == 2
