"""Each compiled search against its obvious twin."""

from itertools import pairwise

import numpy as np
import obvious
import pytest

from catalog.arrays import Array, generalized_resolution, gwlp, strength
from catalog.arrays.criteria import resolution_from
from catalog.arrays.levels import Family
from catalog.enumeration.hilbert.cone import dimension, equations, small_arrays
from catalog.enumeration.hilbert.decomposition import decompose_by_search, split_array
from catalog.enumeration.lifting.extensions import lift
from catalog.enumeration.on_the_spot import enumerate_slice
from catalog.enumeration.packed import aliasing_unit
from catalog.enumeration.scores import score_designs
from catalog.runtime.clock import Deadline
from catalog.runtime.errors import OutOfReach
from catalog.runtime.number_text import number_lines
from catalog.runtime.work import Allowance
from catalog.symmetry.canonical import canonical_cells, canonical_forms

SMALL = [
    ("2^4", 1, 6),
    ("2^2 3", 1, 6),
    ("3^2", 1, 9),
    ("4^2", 1, 8),
    ("2^4", 2, 12),
    ("3^3", 2, 9),
    ("2^2 4", 2, 16),
]


def designs(target):
    return enumerate_slice(target, Allowance(100)).cells


@pytest.mark.parametrize(("levels", "t", "runs"), SMALL)
def test_lifting_finds_every_array(levels, t, runs):
    target = Family.parse(levels, t).at(runs)
    every = [Array(levels, rows) for rows in obvious.arrays(target.levels, t, runs)]
    assert {tuple(canonical_cells(array)) for array in every} == set(map(tuple, designs(target)))
    assert lift(target, designs(target.parent), 1 << 30, 10**6, count_only=True).arrays == len(
        every
    )
    low = {tuple(v) for array in every if (v := array.counting_vector()).max() <= 2}
    assert set(map(tuple, small_arrays(target.family, runs, 2, 10**6))) == low


@pytest.mark.parametrize(("levels", "t", "runs"), SMALL)
def test_the_cones_equations(levels, t, runs):
    family = Family.parse(levels, t)
    matrix = equations(family)
    assert np.linalg.matrix_rank(matrix) == len(matrix) == family.cells - dimension(family)
    for rows in obvious.arrays(family.levels, t, runs):
        assert not (matrix @ Array(levels, rows).counting_vector()).any()


@pytest.mark.parametrize(("levels", "t", "runs"), [*SMALL, ("2^3", 2, 16), ("2^3", 1, 10)])
def test_decomposition_takes_the_least_subarray_each_time(levels, t, runs):
    family = Family.parse(levels, t)
    cells = designs(family.at(runs))
    for own, parts in zip(cells, decompose_by_search(family, cells, 1 << 30), strict=True):
        rows = Array.from_cells(levels, own).rows
        for part in range(parts.max() + 1):
            rest = rows[parts >= part].tolist()
            sizes = range(2, len(rest) + 1)
            fitting = (n for n in sizes if n % np.prod(family.levels[-t:]) == 0)
            least = next(
                filter(None, (obvious.subarrays(family.levels, rest, n, t) for n in fitting))
            )
            assert tuple(map(tuple, rows[parts == part].tolist())) == min(least)


@pytest.mark.parametrize(
    ("levels", "t", "runs"),
    [("2^3 4^2", 2, 16), ("2 3^3", 2, 18), ("2 3 4", 1, 12), ("2^6", 3, 32)],
)
def test_scores_and_rank_order(levels, t, runs):
    target = Family.parse(levels, t).at(runs)
    cells, keys = designs(target)[:150], []
    for own, totals, aliasing in zip(cells, *score_designs(target.levels, cells), strict=True):
        array = Array.from_cells(levels, own)
        assert [a * runs**2 for a in gwlp(array)] == totals.tolist()
        unit, resolution = aliasing_unit(target.levels, runs), generalized_resolution(array)
        assert resolution_from(strength(array) + 1, int(aliasing) * unit) == resolution
        keys.append((gwlp(array), -resolution, own.tolist()))
    assert all(better < worse for better, worse in pairwise(keys))


def test_a_large_array_is_split_by_partial_searches():
    array = Array.full_factorial("2^7")
    parts, _ = split_array(array, 2, 1 << 24, Deadline(60))
    assert parts.max() >= 2
    for part in set(parts.tolist()):
        assert obvious.has_strength(array.levels, array.rows[parts == part].tolist(), 2)


def test_a_search_that_is_too_long_gives_up():
    target = Family.parse("2^7").at(64)
    with pytest.raises(OutOfReach):
        lift(target, np.arange(64)[None], 1 << 20, 10)


@pytest.mark.clock
def test_kernels_stop_at_the_deadline():
    """Neither would end for hours."""
    with pytest.raises(OutOfReach):
        canonical_forms((256, 256), np.tile(np.arange(256) * 257, (10**4, 1)), 0, Deadline(0.2))
    with pytest.raises(OutOfReach):
        lift(
            Family.parse("2^7").at(64),
            np.arange(64)[None],
            1 << 62,
            10,
            count_only=True,
            deadline=Deadline(0.2),
        )


@pytest.mark.parametrize(
    ("levels", "runs"),
    [((2,) * 9, 64), ((2,) * 9, 66), ((2,) * 36, 8), ((2, 3, 4, 5), 20), ((3, 70, 70), 30)],
)
def test_scores_of_arrays_that_fill_several_words(levels, runs):
    cells = np.sort(np.random.RandomState(runs).randint(np.prod(levels), size=(3, runs)))
    for own, totals, aliasing in zip(cells, *score_designs(levels, cells), strict=True):
        array = Array.from_cells(levels, own)
        assert [a * runs**2 for a in gwlp(array)] == totals.tolist()
        worst = int(aliasing) * aliasing_unit(levels, runs)
        assert resolution_from(strength(array) + 1, worst) == generalized_resolution(array)


@pytest.mark.parametrize("most", [1, 9, 10, 999, 1000, 5000, 1 << 52])
@pytest.mark.parametrize("shape", [(0, 3), (2, 0), (1, 1), (3, 4), (700, 9)])
def test_numbers_as_text(shape, most):
    for least in (0, -most):
        matrix = np.random.RandomState(0).randint(least, most + 1, size=shape, dtype=np.int64)
        rows = [list(map(str, row)) for row in matrix.tolist()]
        assert number_lines(matrix, " ") == "".join(" ".join(row) + "\n" for row in rows)
        assert number_lines(matrix, ",", "[]") == "".join(f"[{','.join(row)}]\n" for row in rows)
