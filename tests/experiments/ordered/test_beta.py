"""The beta pattern against its definition, and its proofs against brute force."""

from itertools import combinations, permutations, product

import numpy as np
import pytest

import catalog
from catalog.arrays.array import Array
from catalog.arrays.beta import beta_pattern
from catalog.arrays.models import Model
from catalog.arrays.pattern import gwlp
from catalog.runtime.work import Allowance
from catalog.search.ordered.annealing import Annealer, Tuning
from catalog.search.ordered.mirrors import Mirror


def by_definition(rows, levels, ordered):
    """β1..β8: for each degree, the squared means of all products of contrasts that have it."""
    products, degrees = np.ones((len(rows), 1)), np.zeros(1, dtype=int)
    for f, count in enumerate(levels):
        basis = np.linalg.qr(np.vander(np.linspace(-1, 1, count), increasing=True))[0] * count**0.5
        own = np.arange(count) if f in ordered else np.minimum(np.arange(count), 1)
        values = basis[np.asarray(rows)[:, f]]
        products = (products[:, :, None] * values[:, None]).reshape(len(rows), -1)
        degrees = np.add.outer(degrees, own).ravel()
    sums = np.bincount(degrees, products.mean(axis=0) ** 2, minlength=9)
    return tuple(sums[1:9].round(9).tolist())


def padded(beta):
    return pytest.approx((*map(float, beta), *[0] * 8)[:8], abs=1e-8)


def every_array(levels, runs):
    """All orthogonal arrays of strength 2, up to the order of their runs, column by column."""
    arrays = [
        np.array(sorted(list(product(*map(range, levels[:2]))) * (runs // levels[0] // levels[1])))
    ]
    for count in levels[2:]:
        part = sorted(set(permutations(list(range(count)) * (runs // levels[0] // count))))
        columns = np.array([sum(own, ()) for own in product(part, repeat=levels[0])])
        grown = []
        for rows in arrays:
            fits = np.ones(len(columns), dtype=bool)
            for f, level in [(g, a) for g in range(rows.shape[1]) for a in range(levels[g])]:
                seen = np.sort(columns[:, rows[:, f] == level])
                fits &= (seen == np.arange(seen.shape[1]) * count // seen.shape[1]).all(axis=1)
            grown += [np.column_stack([rows, column]) for column in columns[fits]]
        arrays = list({tuple(sorted(map(tuple, own.tolist()))): own for own in grown}.values())
    return arrays


@pytest.mark.parametrize(
    ("levels", "ordered"),
    [
        ((3, 3, 3, 3), (0, 1, 2, 3)),
        ((2, 4, 3, 5, 3), (1, 2)),
        ((6, 5, 4), (0, 1, 2)),
        ((11, 9), (0,)),
    ],
)
def test_the_pattern_is_that_of_the_definition(levels, ordered):
    rows = np.random.RandomState(1).randint(levels, size=(20, len(levels)))[np.arange(23) % 20]
    assert by_definition(rows, levels, ordered) == padded(
        beta_pattern(Array(levels, rows), ordered)
    )
    plain = gwlp(Array(levels, rows))
    assert beta_pattern(Array(levels, rows), ())[: len(levels)] == plain


@pytest.mark.parametrize(
    ("levels", "runs", "ordered"),
    [
        ((3, 3, 3, 3), 9, "ABCD"),
        ((3, 3, 3, 3), 9, "BD"),
        ((3, 2, 2, 2), 12, "A"),
        ((4, 2, 2, 2), 8, "AB"),
        ((3, 3, 3), 18, "ABC"),
    ],
)
def test_a_proof_holds_against_all_arrays(levels, runs, ordered, with_catalog):
    factors = ["ABCD".index(name) for name in ordered]
    if runs == 18:
        # Each pair of levels of A and B has two runs, so the arrays are unions of pairs.
        pairs = list(combinations_with_repeats(3))
        tables = (np.array(own).reshape(3, 3, 2) for own in latin_pairs(pairs))
        arrays = [
            [(a, b, c) for a in range(3) for b in range(3) for c in own[a, b]] for own in tables
        ]
    else:
        arrays = every_array(levels, runs)
    patterns = sorted({by_definition(rows, levels, factors) for rows in arrays})
    designs = catalog.best(levels, runs=runs, ordered=list(ordered), top=2).designs
    assert designs[0].proven and "every relabelling of every design" in designs[0].reason
    assert patterns[0] == padded(designs[0].beta)
    assert by_definition(designs[0].array, levels, factors) == patterns[0]
    if patterns[1:]:
        assert by_definition(designs[1].array, levels, factors) in patterns[:2]


def combinations_with_repeats(count):
    return [*combinations(range(count), 2), *((level, level) for level in range(count))]


def latin_pairs(pairs):
    """3 × 3 tables of pairs of levels, with each level twice in every row and column."""
    lines = {own for own in product(pairs, repeat=3) if sorted(sum(own, ())) == [0, 0, 1, 1, 2, 2]}
    return (own for own in product(lines, repeat=3) if lines.issuperset(zip(*own, strict=True)))


def test_a_slice_that_is_not_listed_gives_no_proof():
    (design,) = catalog.best("3^5", runs=27, ordered="all", time_limit=0.5).designs
    assert not design.proven and "best known" in design.reason
    # The least that a prototype reached.
    assert by_definition(design.array, design.levels, range(5))[:5] <= (0, 0, 0, 1.6875, 2.25)


@pytest.mark.parametrize(
    ("mirror", "done"), [(None, 0), (None, 5), (Mirror((0, 1, 2, 3)), 0), (Mirror((0, 1, 3)), 0)]
)
def test_the_annealer_knows_the_pattern_of_its_array(mirror, done):
    levels, ordered = (2, 4, 3, 4), (1, 3)
    finished = np.random.RandomState(0).randint(levels, size=(done, 4))
    annealer = Annealer(
        Model(levels, (), (((0, 0), (1, 0), (2, 0), (3, 0)),), ordered), 4, 2, 48, finished
    )
    found = annealer.annealed(None, mirror, Tuning(3, 0.1, 0.1, 1.2, 40), Allowance(1), 0)
    assert gwlp(Array(levels, found.rows))[:2] == (0, 0) and found.rows.any(axis=1).all()
    expected = by_definition(np.vstack([finished, found.rows]), levels, ordered)
    assert found.beta == pytest.approx(expected[:5], abs=1e-7)
