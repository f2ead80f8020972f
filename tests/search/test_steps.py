"""The steps from one array to another, each against trying every way by brute force."""

from fractions import Fraction
from itertools import combinations, permutations, product

import numpy as np
import obvious
import pytest
from hypothesis import given
from strategies import arrays

from catalog.arrays import Array, gwlp, parse_levels
from catalog.constructions.parents import parents_for
from catalog.runtime.work import Allowance
from catalog.search.cosets.columnwise import ColumnSearch
from catalog.search.cosets.unions import CosetUnion, gwlp_and_pairs
from catalog.search.quaternary import QuaternarySearch
from catalog.search.steps.concatenation import concatenate
from catalog.search.steps.derivations import Case, Concatenated, derivations
from catalog.search.steps.replacement import Replacement, Replacer


def constructed(levels, runs):
    levels = parse_levels(levels)
    return next(parents_for(levels, runs)).array.with_levels(levels)


def least_of(candidates):
    """The least GWLP of an orthogonal array among some pairs of levels and rows."""
    return min((p for own in candidates if not any((p := gwlp(Array(*own)))[:2])), default=None)


def every_way(array, step):
    """Each choice of columns, with each one-to-one naming of their combinations."""
    cells = int(np.prod(step.taken))
    for factors in combinations(range(array.factors), len(step.taken)):
        if tuple(array.levels[f] for f in factors) != step.taken:
            continue
        kept = [f for f in range(array.factors) if f not in factors]
        joint = np.ravel_multi_index(array.rows[:, factors].T, step.taken)
        for names in permutations(range(cells)) if len(factors) == 1 else [range(cells)]:
            value, columns = np.array(names)[joint], []
            for count in step.given:
                columns.append(value % count)
                value = value // count
            if step.given == (2, 2, 2):
                columns[2] = columns[0] ^ columns[1]
            levels = [*(array.levels[f] for f in kept), *step.given]
            yield levels, np.column_stack([array.rows[:, kept], *columns])


@pytest.mark.parametrize(
    ("levels", "runs", "taken", "given"),
    [
        ("2^5 3^3", 36, (3,), ()),
        ("2^4 4^2", 16, (4,), (2,)),
        ("2^3 4^3", 32, (4,), (2, 2)),
        ("2^3 3 4", 24, (4,), (2, 2, 2)),
        ("3^3 6", 18, (6,), (2, 3)),
        ("2 3^2 6", 36, (6,), (3,)),
        ("2^6", 16, (2, 2), (4,)),
        ("2 3^5", 18, (2, 3), (6,)),
        ("2^6", 12, (2, 2), (4,)),
    ],
    ids=str,
)
@pytest.mark.parametrize("as_cosets", [CosetUnion.of, CosetUnion.trivial])
def test_a_replacement_is_the_best_of_all_ways(levels, runs, taken, given, as_cosets):
    array, step = constructed(levels, runs), Replacement(taken, given)
    replacer, least = Replacer(as_cosets(array)), least_of(every_way(array, step))
    choice = replacer.best(step, Allowance(0))
    if least is None:
        assert choice is None
        return
    made = replacer.made(choice)
    assert made.levels == step.after(array.levels) and gwlp(made) == least
    assert choice.totals == [value * runs**2 for value in least]


@given(arrays())
def test_the_pattern_from_cosets_is_that_of_the_definition(array):
    shifted = Array(array.levels, (array.rows + 1) % np.array(array.levels))
    both = array.union(shifted)
    assert CosetUnion.of(both).pattern() == obvious.gwlp(both.levels, both.rows.tolist())


def test_a_large_array_is_checked_by_its_cosets():
    array = constructed("2^4 3^5 4 5", 720)
    pattern, pairs = gwlp_and_pairs(array)
    assert pattern == gwlp(array) and pairs < 720**2


def every_union(upper, lower):
    for order in permutations(range(lower.factors)):
        if tuple(lower.levels[f] for f in order) == lower.levels:
            for names in product(*(permutations(range(count)) for count in lower.levels)):
                moved = [
                    np.array(own)[lower.rows[:, f]] for own, f in zip(names, order, strict=True)
                ]
                yield upper.levels, np.vstack([upper.rows, np.transpose(moved)])


@pytest.mark.parametrize(("levels", "sizes"), [("2^4", (8, 12)), ("2^3 3", (12, 12))], ids=str)
def test_a_concatenation_is_the_best_of_all_arrangements(levels, sizes):
    parts = [constructed(levels, runs) for runs in sizes]
    least = least_of(every_union(*parts))
    assert gwlp(concatenate(parts, False, Allowance(0.01), 0)) == least
    sources = tuple(Case(part.levels, part.runs) for part in parts)
    step = Concatenated(Case(parts[0].levels, sum(sizes)), sources)
    just_worse = (*least[:-1], least[-1] + Fraction(1, 1000))
    assert step.may_beat(just_worse, [gwlp(part) for part in parts])


def test_a_label_tells_three_parts_apart():
    array = concatenate([constructed("3^4", 9)] * 3, True, Allowance(0.02), 0)
    assert array.levels == (3,) * 5 and obvious.has_strength(array.levels, array.rows.tolist(), 2)
    assert gwlp(array)[2] == 2  # that of the best regular 3^(5-2)


def test_a_factor_is_added_to_a_tight_array():
    parent = constructed("2^18", 20)
    union = ColumnSearch((2,) * 19, 20, 2, 0).extended(CosetUnion.of(parent), Allowance(0.02))
    rows = union.array().rows.tolist()
    assert obvious.has_strength((2,) * 19, rows, 2)
    assert sorted(row[1:] for row in rows) == sorted(parent.rows.tolist())


def test_every_kind_of_step_is_listed():
    steps = derivations(Case((2, 2, 3, 6), 72), lambda levels: [36, 72])
    assert {(step.method.split()[0], step.sources[0]) for step in steps} >= {
        ("dropping", ((2, 2, 3, 5, 6), 72)),
        ("collapsing", ((2, 3, 4, 6), 72)),
        ("splitting", ((2, 6, 6), 72)),
        ("merging", ((2, 2, 2, 3, 3), 72)),
        ("concatenating", ((2, 2, 3, 6), 36)),
        ("concatenating", ((2, 3, 6), 36)),
        ("adding", ((2, 2, 3), 72)),
    }


# Nordstrom and Robinson's code has strength 5. The best regular 2^(22-15) has A4 = 65.
@pytest.mark.parametrize(
    ("runs", "factors", "figures"), [(256, 16, (0, 0, 0, 0, 0, 112)), (128, 22, (0, 0, 0, 56))]
)
def test_quaternary_codes_beat_regular_fractions(runs, factors, figures):
    search = QuaternarySearch(runs, factors, 0)
    found = [search.run(Allowance(0.03)) for _ in range(3)]
    assert all((array.runs, array.factors) == (runs, factors) for array in found)
    assert min(map(gwlp, found))[: len(figures)] <= figures
