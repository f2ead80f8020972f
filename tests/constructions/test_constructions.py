"""Constructed parents. Strength is checked by counting, and GWLPs against published figures."""

import hashlib
import json
from itertools import combinations, combinations_with_replacement
from math import prod

import numpy as np
import obvious
import pytest

import catalog
from catalog.answers.effort import Effort
from catalog.answers.inquiry import Inquiry, Means, Source
from catalog.answers.sources.constructions import columns_of_parents, columns_of_searched_parents
from catalog.arrays import gwlp, parse_levels
from catalog.arrays.levels import Family, is_part_of
from catalog.bounds.sizes import possible_runs
from catalog.constructions.cliques import TIGHT_ARRAYS, tight_array
from catalog.constructions.codes import codes
from catalog.constructions.fields import field, group_sums
from catalog.constructions.matrices import difference_matrices
from catalog.constructions.parents import parents_for, plans_for, standard_parents
from catalog.store.reader import catalog_if_any

TAGUCHI = {
    "3^13": 27,
    "2^31": 32,
    "2 4^9": 32,
    "2^11 3^12": 36,
    "2^3 3^13": 36,
    "2 5^11": 50,
    "2 3^25": 54,
    "2^63": 64,
    "4^21": 64,
    "3^40": 81,
}


@pytest.mark.parametrize("order", [2, 3, 4, 7, 8, 9, 16, 25, 27])
def test_fields(order):
    add, times = field(order).add, field(order).multiply
    a, b, c = np.indices((order,) * 3)
    assert (times[a, add[b, c]] == add[times[a, b], times[a, c]]).all()
    assert (times[a, times[b, c]] == times[times[a, b], c]).all()
    assert all(sorted(row) == list(range(order)) for row in times[1:].tolist())


@pytest.mark.parametrize("order", [2, 3, 4, 5, 6, 7, 9])
def test_difference_matrices(order):
    add = group_sums(order)
    subtract = add[:, add.argmin(axis=1)]
    for rows in range(order, 57, order):
        for matrix in difference_matrices(rows, order, True):
            made = matrix.take(np.arange(matrix.columns))
            assert made.shape == (rows, matrix.columns)
            for first, second in combinations(made.T, 2):
                assert np.bincount(subtract[first, second]).tolist() == [rows // order] * order


def test_the_stored_constructions(catalog_file, sql):
    stored = sql(catalog_file, "SELECT levels, runs, rows FROM constructions")
    wanted = [*TAGUCHI.items(), *((f"2^{n - 1}", n) for n in range(4, 89, 4))]
    for levels, runs in wanted:
        counts = parse_levels(levels)
        rows = next(
            json.loads(r) for own, n, r in stored if (parse_levels(own), n) == (counts, runs)
        )
        assert obvious.has_strength(counts, rows, 2), levels


@pytest.mark.parametrize(("levels", "runs"), TAGUCHI.items())
def test_taguchis_arrays_are_found(levels, runs):
    design = catalog.best(levels, runs=runs, time_limit=0.5).designs[0]
    assert design.label is None and obvious.has_strength(design.levels, design.array.tolist(), 2)


@pytest.mark.parametrize(
    ("levels", "runs"),
    [
        ("2^3 4^2 8", 64),
        ("2^4 3^2 6", 72),
        ("2^2 3^2 5", 180),
        ("4^12 12", 48),
        ("6^7", 72),
        ("2 6^4", 108 * 2),
    ],
)
def test_every_parent_with_replaced_columns_is_orthogonal(levels, runs):
    parents = list(parents_for(parse_levels(levels), runs))
    assert parents
    for _, array in parents:
        assert is_part_of(parse_levels(levels), array.levels)
        assert counts_show_strength(array.levels, array.rows, 2, most=500)


def counts_show_strength(levels, rows, strength, most=150):
    """Count the combinations in every set of columns, or in a seeded sample of many sets."""
    strength, generator = min(strength, len(levels)), np.random.RandomState(0)
    if len(levels) ** strength <= 8 * most:
        sets = map(list, combinations(range(len(levels)), strength))
    else:
        sets = (generator.permutation(len(levels))[:strength] for _ in range(most))
    for own in sets:
        shape = [levels[f] for f in own]
        counts = np.bincount(np.ravel_multi_index(rows[:, own].T, shape), minlength=prod(shape))
        if counts.min() != counts.max():
            return False
    return True


def constructed(levels, runs, work=0.4, to_beat=None, until_found=True, strength=2):
    """An inquiry that has asked the constructions alone."""
    with catalog_if_any("none.db") as empty:
        target = Family.parse(levels, strength).at(runs)
        parents = [Source(columns_of_parents), Source(columns_of_searched_parents, 2)]
        inquiry = Inquiry(target, Means(empty, Effort(600)), parents)
        inquiry.to_beat = to_beat
        inquiry.advance(work, until_found)
    return inquiry


@pytest.mark.parametrize("rows", [92, 116])
def test_williamsons_matrices(rows):
    (matrix,) = difference_matrices(rows, 2, True)
    signs = 1 - 2 * matrix.take(np.arange(matrix.columns))
    assert (signs.T @ signs == rows * np.eye(rows)).all()


def test_the_stored_constructions_never_change():
    rows = [(name, array.levels, array.rows.tolist()) for name, array in standard_parents()]
    assert hashlib.sha256(json.dumps(rows).encode()).hexdigest()[:16] == "6c1c188c51c1791b"


@pytest.mark.parametrize(("runs", "levels"), TIGHT_ARRAYS)
def test_tight_arrays(runs, levels):
    counts = levels + (2,) * TIGHT_ARRAYS[runs, levels][0]
    assert obvious.has_strength(counts, tight_array(runs, levels).tolist(), 2)


@pytest.mark.parametrize(
    ("order", "runs"),
    [(q, q**k) for q in (2, 3, 4, 5, 7, 8, 9, 16) for k in range(3, 13) if q**k <= 4096],
)
def test_codes_have_the_strength_that_they_state(order, runs):
    for code in codes(order, runs):
        rows = code.make()
        assert rows.shape == (runs, code.length), code.name
        assert counts_show_strength([order] * code.length, rows, code.strength, 40), code.name


def test_plans_have_the_strength_that_they_state():
    planned = 0
    for larger in combinations_with_replacement([2, 3, 4, 5, 6, 8], 3):
        levels = (2, 2, 2, *larger)
        for runs in possible_runs(levels, 2, 400)[:4]:
            plans = list(plans_for(levels, runs))
            assert [p.strength for p in plans] == sorted((p.strength for p in plans), reverse=True)
            for plan in plans:
                array, planned = plan.make(), planned + 1
                assert array.runs == runs and is_part_of(levels, array.levels), plan.name
                assert counts_show_strength(array.levels, array.rows, plan.strength, 12), plan.name
    assert planned > 300


# From Kuhfeld's list of parents (SAS TS-723): one or two for each method.
@pytest.mark.parametrize(
    ("levels", "runs"),
    [
        ("2^20 4", 24),
        ("2^13 3 4", 24),
        ("2^9 3^4 6^2", 36),
        ("2^25 4 5", 40),
        ("2^31 6 8", 48),
        ("3^20 6 9", 54),
        ("2^5 4^10 8^4", 64),
        ("2^51 4^3 20", 80),
        ("2^80 16", 96),
        ("2^18 5^9 10", 100),
        ("2^11 5^3 10^2", 100),
        ("2^6 4^12 8^10 16", 128),
    ],
)
def test_kuhfelds_parents(levels, runs):
    array = constructed(levels, runs).best.array
    assert counts_show_strength(parse_levels(levels), array.rows, 2, most=10_000)


# The first entry that is not zero, in the arrays of Grömping's DoE.base.
@pytest.mark.parametrize(
    ("levels", "runs", "strength", "entry"),
    [
        ("4^6", 64, 3, 45),
        ("2^12 4^2", 64, 3, 89),
        ("3^10", 81, 3, 60),
        ("5^6", 125, 3, 60),
        ("2^15 8", 128, 3, 35),
        ("2^36 4^3", 192, 3, 1939),
        ("3^20", 243, 3, 450),
        ("4^17", 256, 3, 1020),
        ("2^40 8^2", 384, 3, 2610),
        ("8^9", 512, 3, 882),
        ("3^12", 729, 5, 264),
        ("3^14", 729, 4, 140),
        ("3^56", 729, 3, 9240),
        ("4^41", 1024, 3, 9930),
    ],
)
def test_published_arrays_of_high_strength(levels, runs, strength, entry):
    found = constructed(levels, runs, 1, strength=strength, until_found=runs > 64).best
    assert counts_show_strength(parse_levels(levels), found.array.rows, strength)
    assert found.gwlp[strength] <= entry


@pytest.mark.parametrize(
    ("factors", "runs", "strength"),
    [(15, 128, 4), (16, 256, 5), (18, 512, 5), (32, 2048, 5), (23, 2048, 6), (24, 4096, 7)],
)
def test_the_first_cheap_parent_is_the_strongest(factors, runs, strength):
    array = constructed(f"2^{factors}", runs, 0).best.array
    assert counts_show_strength(array.levels, array.rows, strength)


@pytest.mark.parametrize(("factors", "runs", "strength"), [(23, 512, 4), (24, 1024, 5)])
def test_unions_of_orbits_reach_wagners_code(factors, runs, strength):
    array = constructed(f"2^{factors}", runs, 1, strength=strength).best.array
    assert counts_show_strength(array.levels, array.rows, strength)


def test_parents_that_cannot_come_near_another_size_are_skipped():
    rival = gwlp(constructed("2^16", 256, 0).best.array)
    assert constructed("2^16", 264, 0).best
    assert not constructed("2^16", 264, to_beat=rival).best


@pytest.mark.parametrize(("levels", "runs"), [("2^8 5", 20), ("2^3 4^25 8^7", 128)])
def test_searches_take_work_and_count_it_alike_every_time(levels, runs):
    assert not constructed(levels, runs, 0).best
    once, again = (constructed(levels, runs) for _ in "ab")
    assert once.spent == again.spent > 0
    assert (once.best.array.rows == again.best.array.rows).all()


@pytest.mark.parametrize("runs", [28, 36, 52, 60])
def test_half_of_paleys_matrix_has_the_least_a3(runs):
    signs = 1 - 2 * constructed(f"2^{runs // 2}", runs, 0).best.array.rows
    sums = np.einsum("ri,rj,rk->ijk", signs, signs, signs)
    assert {abs(sums[three]) for three in combinations(range(runs // 2), 3)} == {4}
