"""`check` and `augment` take the model, the region and the layout that `best` takes."""

from itertools import product

import by_numpy
import numpy as np
import pytest

import catalog

FULL = np.array(list(product((1, 2), repeat=4)))
HALF = FULL[FULL.sum(axis=1) % 2 == 0]


def test_check_judges_the_interactions_that_are_named():
    (report,) = catalog.check(FULL[:13], interactions="column 1*column 2, column 1*column 3")
    (measured,) = (item for item in report.as_json()["evidence"] if item["kind"] == "efficiency")
    expected = by_numpy.efficiency((2,) * 4, FULL[:13] - 1, [(0, 1), (0, 2)])
    assert measured["d_efficiency"] == pytest.approx(expected)
    assert "cannot be fitted" in " ".join(repr(catalog.check(HALF, interactions="all")).split())


def test_check_names_the_runs_that_are_forbidden():
    runs = dict(zip("ABCD", HALF.T.tolist(), strict=True))
    text = " ".join(repr(catalog.check(runs, forbid="A=2 & B=2")).split())
    assert "Runs 7 and 8 hold forbidden combinations" in text


def test_check_finds_blocks():
    (report,) = catalog.check(FULL, block_count=2)
    assert by_numpy.confounding((2,) * 4, report.array, report.blocks) == (0, 0, 0, 1)
    with pytest.raises(catalog.BadInput, match="16 runs do not make 3 equal blocks"):
        catalog.check(FULL, block_count=3)


def test_augment_replicates_the_added_runs_in_new_blocks():
    result = catalog.augment(HALF, 8, replicates=2, block_count=2)
    added = sorted(map(tuple, result.array + 1))
    assert added == sorted(2 * [tuple(run) for run in FULL if run.sum() % 2])
    sheet = result.run_sheet(seed=1)
    assert [row[sheet.header.index("block")] for row in sheet.rows] == [2] * 8 + [3] * 8
    assert not result.proven


def test_runs_without_a_header_take_the_letters_of_best():
    design = catalog.best("2^4", runs=8, interactions="A*B").designs[0]
    by_letter, by_number = (
        catalog.check(design.array, interactions=pair)[0] for pair in ("A*B", "column 1*column 2")
    )
    assert by_letter.as_json() == by_number.as_json()
    assert "column 1 × column 2" in str(by_letter)
