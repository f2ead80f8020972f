"""Constructions and annealing, where enumeration is hopeless."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np
import obvious
import pytest
from reference import SLICES

import catalog
from catalog.answers import sources
from catalog.answers.effort import Effort
from catalog.answers.inquiry import Inquiry, Means
from catalog.arrays import Array, gwlp, parse_levels
from catalog.arrays.levels import Family
from catalog.runtime.work import Allowance
from catalog.search.beam import beam_search
from catalog.store.reader import catalog_if_any


def search(target, work):
    """The best array without the catalog, and without enumeration."""
    with catalog_if_any("none.db") as empty:
        inquiry = Inquiry(target, Means(empty, Effort(600)), sources.SEARCHES)
        inquiry.advance(work)
    return inquiry.best


@pytest.mark.parametrize(
    ("levels", "runs", "a3"),
    [
        ("2^2 3^3", 36, "1/8"),
        ("2^3 3^2", 36, "1/81"),
        ("2^5 3^1 4^1", 24, "7/3"),
        ("2^12", 24, "0"),
        ("2^10", 32, "0"),
        ("2^4 3^2 4^1", 72, "11/81"),
        pytest.param("2^1 3^8", 36, "1000", marks=pytest.mark.slow),
    ],
)
def test_everyday_requests(levels, runs, a3):
    (design,) = catalog.best(levels, runs=runs).designs
    assert obvious.has_strength(design.levels, design.array.tolist(), 2)
    assert design.lower_bound <= design.gwlp[2] <= Fraction(a3)
    if design.gwlp[2] == design.lower_bound and not design.proven:
        assert "A3 is the least possible; A4 may not be" in design.reason


def test_no_worse_than_the_best_columns_of_the_regular_l27():
    points = [p for p in product(range(3), repeat=3) if next(filter(None, p), 0) == 1]
    regular = Array("3^13", np.array(list(product(range(3), repeat=3))) @ np.array(points).T % 3)
    best = min(gwlp(regular.project(columns)) for columns in combinations(range(13), 8))
    design = catalog.best("3^8", runs=27, time_limit=5).designs[0]
    assert design.gwlp <= best


@pytest.mark.parametrize(
    "known", [k for k in SLICES if k.runs in (18, 20) and k.designs > 10][::3], ids=str
)
def test_the_search_finds_known_best_designs(known):
    found = search(Family.parse(known.levels).at(known.runs), 1.5)
    assert [str(a) for a in found.gwlp] == known.best_gwlp


def test_sizes_too_large_to_search():
    design = catalog.best("2^5", runs=4100, time_limit=2).designs[0]
    assert design.runs == 4100 and design.gwlp == obvious.gwlp(design.levels, design.array.tolist())
    assert design.gwlp[2] == design.lower_bound
    assert "up to 1,024 runs" in catalog.best("2^20", runs=4100).reason


@pytest.mark.parametrize(
    ("levels", "t", "runs"),
    [("2^17", 4, 256), ("2^12", 4, 256), ("2^20", 4, 1024), ("3^10", 3, 81), ("3^11", 4, 243)],
)
def test_tight_arrays_of_high_strength(levels, t, runs):
    found = search(Family.parse(levels, t).at(runs), 0)
    assert obvious.has_strength(parse_levels(levels), found.array.rows.tolist(), t)


def test_the_beam_reaches_a_tight_array():
    array = beam_search(Family.parse("2^8 5").at(20), Allowance(2), 0)
    assert obvious.has_strength(array.levels, array.rows.tolist(), 2)


@pytest.mark.parametrize(
    ("levels", "runs", "strength", "time_limit"),
    [
        ("12^4", 144, 2, 0.3),  # MacNeish's product
        ("2^19", 256, 4, 0.75),  # known from construction X4
        pytest.param("2^14 6^4", 72, 2, 3, marks=pytest.mark.slow),  # cut from Kuhfeld's list
    ],
)
def test_the_search_finds_published_arrays_that_no_formula_here_gives(
    levels, runs, strength, time_limit
):
    (design,) = catalog.best(levels, runs=runs, time_limit=time_limit).designs
    assert obvious.has_strength(parse_levels(levels), design.array.tolist(), strength)
