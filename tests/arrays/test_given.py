"""The public functions take results and plain tables as they take an `Array`."""

from fractions import Fraction

import numpy as np
import pandas
import pytest

import catalog
from catalog import arrays
from catalog.arrays import Array

HALF = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
OTHER_HALF = [[1 - level for level in row] for row in HALF]
FORMS = {
    "answer": lambda: catalog.best("2^3"),
    "design": lambda: catalog.best("2^3").designs[0],
    "its matrix": lambda: catalog.best("2^3").designs[0].array,
    "its frame": lambda: catalog.best("2^3").designs[0].to_pandas(),
    "run sheet": lambda: catalog.run_sheet(catalog.best("2^3").designs[0]),
    "report": lambda: catalog.check(HALF),
    "augmentation": lambda: catalog.augment(HALF[:3], 1, nearly=True),
    "rows": lambda: HALF,
    "signs": lambda: 2.0 * np.array(HALF) - 1,
    "words": lambda: [[("off", "on")[level] for level in row] for row in HALF],
    "columns": lambda: dict(zip("ABC", zip(*HALF, strict=True), strict=True)),
    "awkward frame": lambda: pandas.DataFrame(HALF, columns=["designs", "levels", "array"]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_the_half_fraction(form):
    given = FORMS[form]()
    assert arrays.gwlp(given) == (0, 0, 1)
    assert arrays.strength(given) == arrays.total_aberration(given) == 2
    assert (arrays.generalized_resolution(given), arrays.repeated_runs(given)) == (3, 0)
    assert (arrays.d_efficiency(given), arrays.d_efficiency(given, True)) == (1, 0)
    assert arrays.CountingFunction(given).aberration([1, 1, 1]) == 1
    assert arrays.union_terms([given, given]).shares[0] == (0, 0, Fraction(1, 4))
    full = Array.full_factorial("2^3")
    first, second = arrays.gma_order([given, full])
    assert first is full and second is given


def test_a_design_in_a_union_and_in_a_bound():
    design = catalog.best("2^3").designs[0]
    other = Array("2^3", 1 - design.array)
    assert other.union(design).counting_vector().tolist() == [1] * 8
    assert other.union(other).runs == 8
    assert arrays.rao_bound(design, 2) == arrays.run_divisor(other, 2) == 4
    with pytest.raises(catalog.BadInput, match="same levels"):
        Array.full_factorial("2 2 3").union(design)


def test_the_parts_of_a_union_share_their_levels():
    assert arrays.union_terms([HALF, OTHER_HALF]).gwlp == (0, 0, 0)
    assert arrays.union_terms([Array("2^3", HALF), OTHER_HALF]).gwlp == (0, 0, 0)
    assert arrays.union_terms([HALF[:2], HALF[2:]]).gwlp == (0, 0, 1)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("runs.csv", "catalog.check"),
        (None, "table of runs"),
        ([0, 1, 1], "table of runs"),
        ([[0, 1], [1]], "one length"),
        ([[0, 1], [1, None]], "column 2 has empty cells"),
        ([[0, 1], [float("nan"), 0]], "column 1 has empty cells"),
        ([[0, 1], [1, 1]], "column 2 has only one value"),
        ([[run, *row] for run, row in enumerate(HALF)], "column 1 .* run number"),
        (pandas.DataFrame(HALF, columns=["A", "B", "block"]), "'block' is no factor"),
    ],
)
def test_what_is_no_array_is_refused(given, cause):
    with pytest.raises(catalog.BadInput, match=cause):
        arrays.gwlp(given)


def test_an_answer_without_a_design_gives_its_reason():
    with pytest.raises(catalog.BadInput, match="no design"):
        arrays.gwlp(catalog.best("2^4", runs=4))
