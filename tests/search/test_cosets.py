"""The searches over unions of cosets and over regular fractions."""

import hashlib
from fractions import Fraction
from itertools import combinations
from random import Random

import numpy as np
import obvious
import pytest

import catalog
from catalog.arrays import Array, gwlp, parse_levels
from catalog.arrays.levels import Family
from catalog.constructions.geometry import points_of
from catalog.runtime.work import Allowance
from catalog.search.cosets.annealing import Annealer, Setting
from catalog.search.cosets.search import CosetSearch
from catalog.search.regular.beside_subspaces import SubspaceSearch
from catalog.search.regular.fractions import fraction
from catalog.search.regular.search import FractionBeam, RegularSearch


@pytest.mark.parametrize(
    ("levels", "runs", "primes"),
    [
        ("2^2 3^2", 36, ()),
        ("2^2 3 6", 36, (2, 3)),
        ("2^3 4^2", 16, (2, 2, 2, 2)),
        ("2 3^2 9", 54, (3,)),
        ("2^2 4 5", 40, (2, 5)),
        ("2^2 8", 16, (2,)),
    ],
    ids=str,
)
def test_the_kernels_totals_are_those_of_the_array(levels, runs, primes):
    annealer = Annealer(parse_levels(levels), runs, Random(1).random)
    setting = Setting(primes, 2, 3, 0.03, (0.2, 0.02), bool(primes), 5)
    totals, union = annealer.run(setting, None, 0.002, Allowance(1))
    for _ in range(2):
        rows = union.array().rows.tolist()
        assert len(rows) == runs and obvious.has_strength(union.levels, rows, 1)
        assert [a * runs**2 for a in obvious.gwlp(union.levels, rows)] == list(totals)
        if union.primes:
            start = union.without_generator(0)
            before = totals
            totals, union = annealer.run(
                setting._replace(primes=start.primes), start, 0.002, Allowance(1)
            )
            assert totals <= before


# From a prototype of this search, and from DoE.base.
@pytest.mark.parametrize(
    ("levels", "runs", "figures"),
    [
        ("2^6 5", 40, [0, 0, 0, 4.61]),
        ("2^9 3", 48, [0, 0, 0, 8.23]),
        ("2^3 3^5 4", 72, [0, 0, 1.97]),
        ("2^7 3^3 4^2", 144, [0, 0, 1]),
        ("2^3 3^2 4^2 5", 720, [0, 0, 0.05]),
        ("2^12 3^2", 72, [0, 0, 0, 67.01]),
        ("2^20 4^3", 128, [0, 0, 0, 367]),
        ("2^3 3^2 4^3 5^2", 3600, [0, 0, 1]),
    ],
    ids=str,
)
def test_known_figures_are_reached(levels, runs, figures):
    search, best = CosetSearch(Family.parse(levels).at(runs), 0), None
    while not best or list(best) > figures:
        assert search.spent < 6
        if union := search.run(Allowance(0.05), 2):
            best = gwlp(union.array())


@pytest.mark.parametrize(
    ("prime", "dimension", "factors"), [(2, 4, 7), (2, 4, 11), (3, 3, 7), (5, 2, 4)]
)
def test_a_wide_beam_holds_every_pattern(prime, dimension, factors):
    basis = (prime ** np.arange(dimension)).tolist()
    others = [point for point in points_of(prime, dimension).tolist() if point not in basis]
    every = {
        gwlp(fraction(prime, dimension, np.array([*basis, *more])))
        for more in combinations(others, factors - dimension)
    }
    beam = FractionBeam(prime, dimension, 0.003, 5000, Allowance(1))
    up = beam.to(np.array([basis]), factors)
    down = beam.to(np.array([basis + others]), factors)
    for fractions in (up, down):
        patterns = [gwlp(fraction(prime, dimension, columns)) for columns in fractions]
        assert patterns[0] == min(every) and every <= set(patterns)


# From FrF2 and DoE.base.
@pytest.mark.parametrize(
    ("prime", "dimension", "factors", "pattern"),
    [
        (2, 7, 40, "0 0 0 1190 4096 31360"),
        (2, 8, 22, "0 0 0 14"),
        (2, 9, 13, "0 0 0 0 0 4"),
        (2, 11, 26, "0 0 0 0 0 166"),
        (2, 12, 24, "0 0 0 0 0 0 0 759"),
        (3, 4, 10, "0 0 0 60 144 60"),
        (3, 5, 11, "0 0 0 0 132 132"),
    ],
)
def test_minimum_aberration(prime, dimension, factors, pattern):
    search, wanted = (
        RegularSearch(prime, dimension, factors, 0),
        tuple(map(Fraction, pattern.split())),
    )
    for work in [0.02] * 4 + [0.1] * 8:
        if gwlp(fraction(prime, dimension, search.best))[: len(wanted)] == wanted:
            return
        search.run(Allowance(work))
    pytest.fail("it was not reached")


@pytest.mark.parametrize(("larger", "twos"), [((4,), 5), ((4, 4), 4), ((8,), 3)], ids=str)
def test_the_beam_beside_subspaces_finds_the_best_fraction(larger, twos):
    """In 16 runs, all choices of disjoint subspaces are alike."""
    levels, bits = (2,) * twos + larger, np.arange(16)[:, None]
    fixed = bits >> 2 * np.arange(len(larger)) & np.array(larger) - 1
    every = (
        gwlp(Array(levels, np.hstack([np.bitwise_count(bits & columns) % 2, fixed])))
        for columns in map(np.array, combinations(range(1, 16), twos))
    )
    array = SubspaceSearch(Family(levels, 2).at(16), 0).run(Allowance(0.01))
    assert array.levels == levels and gwlp(array) == min(every)


def test_the_beam_beside_subspaces_reaches_a_published_array():
    """DoE.base has 2^7 8 in 64 runs with A4 = 7."""
    array = SubspaceSearch(Family.parse("2^7 8").at(64), 0).run(Allowance(0.01))
    assert gwlp(array)[:4] <= (0, 0, 0, 7)


def test_a_seed_gives_the_same_array_on_every_machine():
    target = Family.parse("2^3 3^3 4").at(72)
    first, second = (
        CosetSearch(target, seed).run(Allowance(0.1), 2).array().rows for seed in (1, 2)
    )
    assert first.tolist() != second.tolist()
    assert hashlib.sha256(str(first.tolist()).encode()).hexdigest()[:16] == "07647f7b431fc0df"
    once, again = (catalog.best("2^3 3^5", time_limit=1, seed=5).designs[0] for _ in "ab")
    assert once.array.tolist() == again.array.tolist()
