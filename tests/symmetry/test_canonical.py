from math import factorial

import numpy as np
import obvious
import pytest
import strategies
from hypothesis import given
from hypothesis import strategies as st

from catalog.arrays import Array, parse_levels
from catalog.constructions.parents import parents_for
from catalog.symmetry.canonical import canonical_cells, canonical_forms
from catalog.symmetry.group import cell_permutations, orbit

small_levels = strategies.level_lists((2, 3, 4), cells=24).map(lambda s: tuple(sorted(s)))


def relabelled(array, generator):
    names = [generator.permutation(count) for count in array.levels]
    rows = np.column_stack([own[column] for own, column in zip(names, array.rows.T, strict=True)])
    return Array(array.levels, generator.permutation(rows)).project(
        generator.permutation(array.factors)
    )


def automorphisms(array):
    return canonical_forms(array.levels, np.sort(array.cells())[None]).automorphism_counts()[0]


@given(st.one_of(strategies.arrays(), strategies.orthogonal_arrays()), st.integers(0, 999))
def test_relabelling_keeps_the_form(array, seed):
    moved = relabelled(array, np.random.default_rng(seed))
    assert canonical_cells(moved).tolist() == canonical_cells(array).tolist()


@given(small_levels.flatmap(strategies.arrays))
def test_form_automorphisms_and_orbit_against_the_whole_group(array):
    images = list(obvious.relabellings(array.levels, array.rows.tolist()))
    form = Array.from_cells(array.levels, canonical_cells(array))
    # The form is an array of the same design, so different designs have different forms.
    assert tuple(map(tuple, form.rows.tolist())) in images
    assert automorphisms(array) == images.count(images[0])
    vector = array.counting_vector()
    expected = {tuple(Array(array.levels, rows).counting_vector()) for rows in set(images)}
    assert list(map(tuple, orbit(array.levels, vector))) == sorted(expected, reverse=True)
    assert set(map(tuple, vector[cell_permutations(array.levels)])) == expected


def test_designs_with_one_gwlp_have_different_forms():
    cyclic, klein = (
        [[a, b, c(a, b)] for a in range(4) for b in range(4)]
        for c in (lambda a, b: (a + b) % 4, int.__xor__)
    )
    assert (
        canonical_cells(Array("4^3", cyclic)).tolist()
        != canonical_cells(Array("4^3", klein)).tolist()
    )


@pytest.mark.parametrize(
    ("levels", "runs", "order"),
    [
        ("2^7", 8, 1344),  # AGL(3, 2)
        ("2^11", 12, 7920),  # the Mathieu group M11
        ("2^12", 24, 190_080),  # 2.M12
        ("2^31", 32, 32 * 9_999_360),  # AGL(5, 2)
        ("3^13", 27, 27 * 11_232),  # AGL(3, 3)
    ],
)
def test_highly_symmetric_designs(levels, runs, order):
    array = next(parents_for(parse_levels(levels), runs)).array
    assert automorphisms(array) == order
    forms = {tuple(canonical_cells(relabelled(array, np.random.default_rng(n)))) for n in range(3)}
    assert len(forms) == 1


def test_a_group_beyond_64_bits():
    assert automorphisms(Array("2^45", [[0] * 45, [1] * 45])) == 2 * factorial(45)
