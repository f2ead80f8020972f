"""The paper's propositions, on random arrays of mixed levels."""

import cmath
import re
from fractions import Fraction
from itertools import combinations, product
from math import prod

import numpy as np
import oapackage
import obvious
import pytest
import strategies
from hypothesis import given
from hypothesis import strategies as st

from catalog import BadInput, OutOfReach
from catalog.arrays import (
    Array,
    CountingFunction,
    d_efficiency,
    format_levels,
    generalized_resolution,
    gma_order,
    gwlp,
    lower_bound,
    parse_levels,
    rao_bound,
    run_divisor,
    strength,
    total_aberration,
    union_terms,
)
from catalog.arrays.criteria import alias_table
from catalog.arrays.distances import pair_totals

any_arrays = st.one_of(strategies.arrays(), strategies.orthogonal_arrays())
SPELLINGS = ["2^4 3", "2^4*3^1", "2,2,2,2,3", "2x2x2x2x3", "2 2 2 2 3", "2**4 3", "2⁴ 3", "2p4-3p1"]
L12 = Array("2^11", [[0] * 11] + [np.roll([1, 1, 0, 1, 1, 1, 0, 0, 0, 1, 0], n) for n in range(11)])


@pytest.mark.parametrize("text", [*SPELLINGS, " 2 ^ 4 × 3 ", "2⁴3¹", "2X2X2X2X3"])
def test_spellings_of_levels(text):
    assert parse_levels(text) == (2, 2, 2, 2, 3)


@pytest.mark.parametrize(
    "text",
    ["", "two", "2^", "2^0", "1 2", "0", "-2", "2^-1", "2.5", "2,,3", "2^999999", "9" * 4500],
)
def test_unreadable_levels(text):
    with pytest.raises(BadInput):
        parse_levels(text)


@pytest.mark.parametrize("rows", [[[0, 2]], [[0, -1]], [[0]], [[0, 0.5]], [], [[0, 1], [0]]])
def test_rows_must_fit_the_levels(rows):
    with pytest.raises(BadInput):
        Array("2^2", rows)


@given(any_arrays)
def test_counting_vector_is_in_lexicographic_order(array):
    rows = list(map(tuple, array.rows.tolist()))
    vector = [rows.count(cell) for cell in obvious.cells(array.levels)]
    assert array.counting_vector().tolist() == vector
    assert Array.from_counting_vector(array.levels, vector).rows.tolist() == sorted(map(list, rows))


@given(any_arrays, st.data())
def test_proposition_1_coefficients_centring_and_orthogonality(array, data):
    levels, function = np.array(array.levels), CountingFunction(array)
    alpha, beta = (data.draw(st.sampled_from(obvious.cells(array.levels))) for _ in "ab")
    expected = obvious.coefficient(array.levels, array.rows.tolist(), alpha)
    assert function.coefficients[alpha] == pytest.approx(expected, abs=1e-9)
    first, second = (np.exp(2j * np.pi * array.rows @ (e / levels)) for e in (alpha, beta))
    assert (abs(first.sum()) < 1e-9) == (abs(function.coefficients[alpha]) < 1e-9)
    between = function.coefficients[tuple(np.subtract(alpha, beta) % levels)]
    assert (abs(first @ second.conj()) < 1e-9) == (abs(between) < 1e-9)
    assert function.aberration(alpha) == pytest.approx(abs(first.mean()) ** 2, abs=1e-9)


@given(strategies.level_lists(cells=40).flatmap(strategies.arrays))
def test_the_printed_polynomial_counts_each_cell(array):
    code = compile(str(CountingFunction(array)).replace("^", "**"), "polynomial", "eval")
    roots = {n: cmath.exp(2j * cmath.pi / int(n[1:])) for n in code.co_names if re.match("w", n)}
    for cell, count in zip(obvious.cells(array.levels), array.counting_vector(), strict=True):
        points = np.exp(2j * np.pi * np.divide(cell, array.levels))
        values = {f"X{f + 1}": point for f, point in enumerate(points)}
        assert eval(code, roots | values) == pytest.approx(count, abs=1e-9)


@given(any_arrays, st.data())
def test_proposition_2_projection(array, data):
    factors = sorted(data.draw(st.sets(st.integers(0, array.factors - 1), min_size=1)))
    own = tuple(slice(None) if f in factors else 0 for f in range(array.factors))
    vanish = np.allclose(CountingFunction(array).coefficients[own].ravel()[1:], 0)
    assert vanish == (len(set(array.project(factors).counting_vector())) == 1)


@given(any_arrays)
def test_proposition_3_strength(array):
    rows, strengths = array.rows.tolist(), range(array.factors + 1)
    assert strength(array) == max(
        t for t in strengths if obvious.has_strength(array.levels, rows, t)
    )


@given(any_arrays)
def test_gwlp_and_proposition_4_total_aberration(array):
    pattern = obvious.gwlp(array.levels, array.rows.tolist())
    assert gwlp(array) == pattern
    assert total_aberration(array) == 1 + sum(pattern)
    single = Array(array.levels, np.unique(array.rows, axis=0))
    assert 1 + sum(gwlp(single)) == Fraction(prod(array.levels), single.runs)
    assert gwlp(array.union(array, array)) == pattern


@given(strategies.orthogonal_arrays())
def test_propositions_5_and_6_the_last_entry_and_its_bound(array):
    cells, runs, last = prod(array.levels), array.runs, gwlp(array)[-1]
    assert last == Fraction(cells * int((array.counting_vector() ** 2).sum()) - runs**2, runs**2)
    assert last >= lower_bound(array.levels, array.factors - 1, runs)


@given(strategies.level_lists(factors=6, cells=10**6), st.integers(0, 3), st.integers(1, 100))
def test_bounds_sum_over_subsets(levels, t, runs):
    sizes = [prod(subset) for subset in combinations(levels, t + 1)]
    expected = sum(Fraction((runs % size) * (size - runs % size), runs**2) for size in sizes)
    assert lower_bound(levels, t, runs) == expected
    if sizes:
        assert run_divisor(levels, t + 1) == np.lcm.reduce(sizes)


@pytest.mark.parametrize(
    ("levels", "t", "runs"),
    [("2^11", 2, 12), ("3^13", 2, 27), ("2^12", 3, 24), ("2^5", 4, 16), ("2^23", 6, 2048)],
)
def test_rao_bound_meets_the_known_tight_arrays(levels, t, runs):
    assert rao_bound(parse_levels(levels), t) == runs


@given(
    strategies.level_lists().flatmap(
        lambda s: st.lists(strategies.arrays(s), min_size=1, max_size=3)
    )
)
def test_proposition_7_union_formula(parts):
    terms, whole = union_terms(parts), parts[0].union(*parts[1:])
    assert terms.gwlp == obvious.gwlp(whole.levels, whole.rows.tolist())
    for part, share in zip(parts, terms.shares, strict=True):
        assert share == tuple(Fraction(part.runs, whole.runs) ** 2 * a for a in gwlp(part))
    assert len(terms.cross_terms) == len(parts) * (len(parts) - 1) // 2
    functions, scale = (
        list(map(CountingFunction, parts)),
        2 * (prod(whole.levels) / whole.runs) ** 2,
    )
    for (i, k), cross in terms.cross_terms.items():
        products = (functions[i].coefficients * functions[k].coefficients.conj()).real.ravel()
        by_order = np.bincount(functions[0].orders().ravel(), products)[1:] * scale
        assert list(map(float, cross)) == pytest.approx(by_order.tolist(), abs=1e-9)
    assert [gwlp(part) for part in gma_order(parts)] == sorted(map(gwlp, parts))


def test_union_formula_without_a_full_factorial():
    wide = Array("2^22", np.hstack([L12.rows, L12.rows[::-1]]))
    terms = union_terms([wide, Array("2^22", 1 - wide.rows)])
    assert terms.gwlp == tuple(a * (j % 2) for j, a in enumerate(gwlp(wide)))


def test_gwlp_stays_exact_beyond_64_bits():
    rows = np.random.default_rng(1).integers(0, 3, (10, 60))
    assert 1 + sum(gwlp(Array("3^60", rows))) == Fraction(3**60, 10)


def test_criteria_of_the_twelve_run_plackett_burman_design():
    assert generalized_resolution(L12) == pytest.approx(11 / 3)
    table = alias_table(L12.project(range(3)))
    assert table == pytest.approx(np.eye(3)[::-1] / 9)
    for factors in (3, 4):
        part = L12.project(range(factors))
        theirs = oapackage.array_link(np.array(part.rows)).Defficiency()
        assert d_efficiency(part, interactions=True) == pytest.approx(theirs)
    assert d_efficiency(L12, interactions=True) == 0


def test_generalized_resolution_goes_by_the_factor_with_fewest_levels():
    # The two-level factor is a function of the two four-level ones: complete confounding.
    rows = [[(a + b) % 2, a, b] for a in range(4) for b in range(4)]
    assert generalized_resolution(Array("2 4 4", rows)) == 3
    assert generalized_resolution(Array.full_factorial("2 3")) is None


@pytest.mark.parametrize(
    "levels", ["2^70 3^3", "2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17", "256^3 2"]
)
def test_pairs_against_their_polynomials(levels, monkeypatch):
    monkeypatch.setattr("catalog.arrays.distances._PAIRS_AT_ONCE", 30)
    monkeypatch.setattr("catalog.arrays.distances._PAIRS_SORTED_AT_ONCE", 30)
    counts = parse_levels(levels)
    first, second = (
        Array(
            counts, np.random.default_rng(n).integers(0, np.minimum(counts, 200), (n, len(counts)))
        )
        for n in (17, 9)
    )
    for other in (first, second):
        expected = 0
        for one, two in product(first.rows, other.rows):
            polynomial = np.ones(1, dtype=object)
            for count, agree in zip(counts, (one == two).tolist(), strict=True):
                polynomial = np.convolve(polynomial, np.array([1, count * agree - 1], dtype=object))
            expected += polynomial
        assert pair_totals(first, other) == expected.tolist()


def test_too_many_patterns_are_refused(monkeypatch):
    monkeypatch.setattr("catalog.arrays.distances.MAX_PATTERN_WORK", 10**6)
    levels = range(2, 80)
    with pytest.raises(OutOfReach, match="78 different level counts"):
        gwlp(Array(levels, np.random.default_rng(0).integers(0, levels, (600, 78))))


@pytest.mark.parametrize("t", [1, 2, 3, 6])
def test_the_lower_bound_against_every_subset(t):
    levels = (2, 2, 2, 3, 3, 4, 5, 7, 11)
    for runs in (6, 24, 60, 1000):
        sizes = [prod(chosen) for chosen in combinations(levels, t + 1)]
        total = sum((runs % cells) * (cells - runs % cells) for cells in sizes)
        assert lower_bound(levels, t, runs) * runs**2 == total
    # Listing the 20 million subsets would not end.
    assert lower_bound(tuple(range(2, 29)), 13, 60) > 0


def test_a_nearly_singular_model_is_still_estimable():
    """Below a run of zeros is a triangle with ones on its diagonal, so det X is 2^24 in ±1."""
    lag = np.subtract.outer(np.arange(24), np.arange(24))
    triangle = (lag == 0) | ((lag > 0) & (lag % 2 == 1))
    rows = np.vstack([np.zeros(24), triangle])
    assert d_efficiency(Array("2^24", rows)) == pytest.approx(4 ** (24 / 25) / 25)
    rows[:, -1] = rows[:, -2]
    assert d_efficiency(Array("2^24", rows)) == 0


def test_public_functions_take_levels_of_any_kind():
    whole = rao_bound(tuple(np.full(41, 5)), 80)
    assert whole == rao_bound("5^41", 80) == 5**41 - 4**41
    assert run_divisor([2, 2, 3], np.int8(2)) == 12 and lower_bound("2^5", 2, 20) == Fraction(2, 5)
    assert format_levels("3 2^3") == "2^3 3^1"


@pytest.mark.parametrize(
    "call",
    [
        lambda: lower_bound((2,) * 5, 2, 0),
        lambda: run_divisor((2, 3), -1),
        lambda: rao_bound((2, 2.5), 2),
        lambda: L12.project([11]),
        lambda: L12.with_levels((3,)),
    ],
)
def test_bad_arguments_are_named(call):
    with pytest.raises(BadInput):
        call()
