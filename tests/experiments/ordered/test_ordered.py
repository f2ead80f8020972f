"""`--ordered` as a user meets it: the order of levels, the notes, and the other options."""

from pathlib import Path

import numpy as np
import pytest
from test_beta import by_definition, padded

import catalog

OVEN = {
    "Heat": [200, 100, 150],
    "Dose": ["10 mg", "1 mg", "100 mg"],
    "Air": ["still", "draught", "fan"],
}
LOW_TO_HIGH = [["100", "150", "200"], ["1 mg", "10 mg", "100 mg"], OVEN["Air"]]
QUICK = {"time_limit": 0.3}


def ranks(sheet):
    places = [sheet.header.index(name) for name in OVEN]
    return [
        [own.index(row[at]) for own, at in zip(LOW_TO_HIGH, places, strict=True)]
        for row in sheet.rows
    ]


def test_numbers_are_sorted_and_words_keep_their_order(with_catalog):
    answer = catalog.best(OVEN, ordered="all")
    design = answer.designs[0]
    assert design.beta[:5] == (0, 0, 0, 1.5, 0) and design.as_json()["beta"][3] == 1.5
    for factors in (None, OVEN):
        sheet = catalog.run_sheet(design, factors, seed=3)
        assert sorted(ranks(sheet)) == sorted(design.array.tolist())
    notes = " ".join(answer.notes)
    assert "Dose (1 mg, 10 mg, 100 mg) are not equally spaced, so their ranks" in notes
    assert "Air is ordered as still < draught < fan" in notes and "Heat" not in notes
    for given in (design, sheet):
        (report,) = catalog.check(given, ordered="all")
        assert report.beta == design.beta and report.proven


def test_check_takes_an_order_of_words_that_is_spelt_out(oacat, with_catalog):
    words = ["cold", "warm", "hot"]
    runs = [f"{a + 1},{b + 1},{words[(a + b + 2) % 3]}" for a in range(3) for b in range(3)]
    Path("runs.csv").write_text("\n".join(["A,B,Heat", *runs]))
    spelt = oacat("check", "runs.csv", "--ordered", "A,B,Heat=cold<warm<hot", "--json").json
    assert spelt["beta"][2] == 0 and spelt["proven"]
    typed = oacat("check", "runs.csv", "--ordered", "all", "--json").json
    assert typed["beta"][2] == 0.375 and not typed["proven"]
    out = " ".join(oacat("check", "runs.csv", "--ordered", "all").out.split())
    assert "hot < cold < warm" in out and "would lower β3 from 0.375 to 0." in out
    assert "once" in oacat("check", "runs.csv", "--ordered", "Heat=cold<hot").refusal()
    assert "did you mean 'Heat'" in oacat("check", "runs.csv", "--ordered", "Haet").refusal()


def test_the_default_stays_unordered_and_says_what_the_flag_would_do(with_catalog):
    answer = catalog.best(OVEN)
    assert [note.count("--ordered") for note in answer.notes] == [1]
    assert "Heat and Dose" in answer.notes[0] and answer.designs[0].as_json()["beta"] is None
    assert catalog.run_sheet(answer.designs[0], randomise=False).rows[0][2] == "200"
    for factors in ("3^3", {"Heat": [1, 2], "Air": OVEN["Air"]}):
        assert catalog.best(factors).notes == []


def test_two_levels_have_no_order_to_choose(with_catalog):
    design = catalog.best("2^4", runs=8, ordered="all").designs[0]
    assert design.beta == (0, 0, 0, 1, 0) and design.label == "L8-2p4-1"


@pytest.mark.parametrize(
    ("options", "holds"),
    [
        ({"max_runs": 20}, lambda design: design.runs == 18),
        ({"runs": 18, "blocks": True}, lambda design: _strengths_of_blocks(design) == [2, 2]),
        ({"runs": 18, "block_count": 2}, lambda design: min(_strengths_of_blocks(design)) >= 1),
        (
            {"runs": 18, "forbid": "A=2 & B=2 & C=2"},
            lambda design: [1] * 3 not in design.array[:, :3].tolist(),
        ),
        (
            {"runs": 18, "include": "A=1 & B=1 & C=1 & D=1"},
            lambda design: [0] * 4 in design.array.tolist(),
        ),
        ({"runs": 18, "nearly": True}, lambda design: design.d_efficiency == 1),
        ({"runs": 27, "interactions": "A*B"}, lambda design: design.d_efficiency == 1),
    ],
)
def test_other_demands_hold_with_no_second_order_bias(options, holds, with_catalog):
    design = catalog.best("3^4", ordered="all", time_limit=0.6, **options).designs[0]
    assert holds(design) and design.strength >= 2 and design.beta[2] == 0
    assert by_definition(design.array, design.levels, range(4)) == padded(design.beta)


def _strengths_of_blocks(design):
    return [catalog.check(design.array[design.blocks == own])[0].strength for own in (0, 1)]


def test_augment_ranks_the_union(with_catalog):
    done = np.array([[a, b, (a + b) % 3, (a + 2 * b) % 3] for a in range(3) for b in range(3)])
    assert by_definition(done, (3,) * 4, range(4))[2] > 0
    result = catalog.augment(done, 9, ordered="all", **QUICK)
    union = by_definition(np.vstack([done, result.array]), (3,) * 4, range(4))
    # The mirror image of the finished runs would leave no word of degree 3.
    assert union == padded(result.beta) and union[2] == 0


def test_sizes_that_cannot_be_had(oacat):
    assert catalog.best("3^5", runs=9, ordered="all").status == "impossible"
    assert "1,024" in oacat("best", "3^8", "--runs", 2187, "--ordered", "all").refusal()
    refusal = oacat("best", "5^3 7^2", "--ordered", "all").refusal(1)
    assert "1,024" in refusal and "--nearly" in refusal
    assert not any(catalog.best("3^7", runs=2187, ordered="all").designs[0].beta)
