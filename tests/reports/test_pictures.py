"""The map of correlations and the curve of power, read back from their SVG."""

import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import hadamard, subspace_angles

import catalog

PLACKETT_BURMAN = [np.roll([1, 1, 0, 1, 1, 1, 0, 0, 0, 1, 0], n).tolist() for n in range(11)]
PLACKETT_BURMAN.append([0] * 11)


def pictures(result):
    found = map(ElementTree.fromstring, re.findall("<svg.*?</svg>", result._repr_html_(), re.S))
    return {svg.get("aria-label"): svg for svg in found}


def squares(result):
    """Each pair of terms that has a square, with its correlation and the square's side."""
    found = {}
    for rect in pictures(result)["What is mixed up with what"].iterfind("rect[title]"):
        terms, value = rect.findtext("title").rsplit(": ", 1)
        found[tuple(terms.split(" with "))] = float(value), float(rect.get("width"))
    return found


def checked(rows, **options):
    columns = {f"X{n}": own for n, own in enumerate(np.transpose(rows).tolist(), 1)}
    return catalog.check(columns, columns=list(columns), **options)[0]


def test_two_level_terms_have_their_usual_correlations():
    rows = np.random.default_rng(1).integers(0, 2, (14, 4))
    columns = {f"X{n}": own for n, own in enumerate(2 * rows.T - 1, 1)}
    columns |= {f"{a} × {b}": columns[a] * columns[b] for a, b in combinations(columns, 2)}
    shown = squares(checked(rows))
    for a, b in combinations(columns, 2):
        expected = abs(np.corrcoef(columns[a], columns[b])[0, 1])
        assert shown.get((a, b), [0])[0] == pytest.approx(expected, abs=0.0051)
    # A square's share of its cell is the correlation, so no colour is needed.
    values, sides = np.transpose(list(shown.values()))
    assert len(set(values)) > 3 and sides**2 / 19**2 == pytest.approx(values, abs=0.01)


def test_terms_of_several_levels_have_their_mean_canonical_correlation():
    rows = np.random.default_rng(2).integers(0, [3, 4, 2], (30, 3))
    first, second, third = (
        np.eye(s)[own] - 1 / s for s, own in zip((3, 4, 2), rows.T, strict=True)
    )
    product = np.einsum("ra,rb->rab", second, third).reshape(30, -1)
    angles = subspace_angles(first - first.mean(axis=0), product - product.mean(axis=0))
    expected = np.sqrt(np.mean(np.cos(angles) ** 2))
    assert squares(checked(rows))["X1", "X2 × X3"][0] == pytest.approx(expected, abs=0.0051)


def test_plackett_and_burmans_array_has_a_third_everywhere():
    shown = squares(checked(PLACKETT_BURMAN))
    assert len(shown) == 11 * 45 and {value for value, _ in shown.values()} == {0.33}


def test_blocks_are_on_the_map():
    shown = squares(catalog.best("2^3", runs=8, block_count=4, nearly=True).designs[0])
    assert any(terms[0] == "the blocks" for terms in shown)


def test_thirty_factors_fit_on_a_page():
    report = checked(hadamard(32)[:, 1:31])
    svg = pictures(report)["What is mixed up with what"]
    assert float(svg.get("width")) < 760
    assert min(float(text.get("font-size", 12)) for text in svg.iter("text")) >= 10
    assert {"X30", "X30 × any"} <= {text.text for text in svg.iter("text")}
    # Column n of this matrix is the product of the columns whose numbers give n by exclusive or.
    for (main, pair), (value, _) in squares(report).items():
        first, second = map(int, re.findall("[0-9]+", pair))
        assert (first ^ second, value) == (int(main[1:]), 1)
    assert len({main for main, _ in squares(report)}) == 30


def test_many_main_effects_have_columns_only_if_they_are_correlated():
    rows = hadamard(16)[:, 1:13]
    assert "main effects have no columns" in checked(rows)._repr_html_()
    rows[0, 0] *= -1
    expected = abs(np.corrcoef(rows[:, 0], rows[:, 1])[0, 1])
    assert squares(checked(rows))["X1", "X2"][0] == pytest.approx(expected, abs=0.0051)


def test_too_many_factors_are_said_to_have_no_map():
    page = checked(hadamard(128)[:, 1:70])._repr_html_()
    assert "too large for a map" in page and page.count("<svg") == 1


def test_power_against_runs_is_that_of_the_noncentral_f():
    svg = pictures(catalog.best("2^3", runs=8, signal=1))["Power against runs"]
    points = svg.findall("circle[title]")
    assert len(points) > 3
    heights, powers = [], []
    for point in points:
        runs, shown = map(int, re.search(r"(\d+) runs.* (\d+)%", point.findtext("title")).groups())
        powers.append(stats.ncf.sf(stats.f.isf(0.05, 1, runs - 4), 1, runs - 4, runs / 4))
        heights.append(float(point.get("cy")))
        assert shown == int(100 * powers[-1])
    assert np.corrcoef(heights, powers)[0, 1] < -0.99999


def test_an_array_without_error_has_no_test_until_it_is_repeated():
    svg = pictures(catalog.best("3^4"))["Power against runs"]
    first, second, *_ = (own.findtext("title") for own in svg.iterfind("circle[title]"))
    assert first == "9 runs (1 replicate): no test" and re.fullmatch(r"18 runs.*%", second)


def test_names_stay_text_and_a_terminal_gets_no_picture():
    names = ["</text><b>", 'Temperature "zone 1" top', 'Temperature "zone 2" top']
    answer = catalog.best(dict.fromkeys(names, 2))
    svg = pictures(answer)["What is mixed up with what"]
    labels = [text.text for text in svg.iter("text")]
    assert svg.find(".//b") is None and len(set(labels[:6])) == 6 and names[0] in labels[0]
    assert "svg" not in str(answer)
