"""Allowed runs and lost cells, against a list of all runs and on rules of thousands of combinations."""

import random
from itertools import combinations, product

import pytest

import catalog
from catalog.arrays.models import Model
from catalog.bounds import avoidance
from catalog.bounds.avoidance import Completer


def is_allowed(run, forbidden):
    return not any(all(run[f] == level for f, level in own) for own in forbidden)


def random_combinations(draws, levels, count, sizes):
    sets = (sorted(draws.sample(range(len(levels)), draws.choice(sizes))) for _ in range(count))
    return tuple(sorted({tuple((f, draws.randrange(levels[f])) for f in own) for own in sets}))


def all_different(factors, count):
    pairs = combinations(range(factors), 2)
    return tuple(((a, level), (b, level)) for a, b in pairs for level in range(count))


@pytest.mark.parametrize("seed", range(150))
def test_against_all_runs(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr("catalog.bounds.propagation._FIRST_RESTART", 1)
    draws = random.Random(seed)
    levels = tuple(draws.choice([2, 2, 3, 4]) for _ in range(draws.randint(4, 6)))
    sizes = draws.choice([[2], [3], [2, 3, 4], [1, 2, 2, 2, 3, 3, 3]])
    forbidden = random_combinations(draws, levels, draws.choice([2, 6, 15, 30, 60]), sizes)
    model = Model(levels, (), forbidden)
    allowed = [run for run in product(*map(range, levels)) if is_allowed(run, forbidden)]
    for given in [(), *random_combinations(draws, levels, 8, [1, 2, 3])]:
        wish = [draws.randrange(count) for count in levels]
        found = Completer(model).complete(given, wish)
        fitting = [run for run in allowed if all(run[f] == level for f, level in given)]
        if found is None:
            assert not fitting
        else:
            run = tuple(found.get(f, level) for f, level in enumerate(wish))
            assert run in fitting and (tuple(wish) not in fitting or run == tuple(wish))
    pairs = list(combinations(range(len(levels)), 2))
    held = {((a, run[a]), (b, run[b])) for run in allowed for a, b in pairs}
    lost = Completer(model).lost_cell(pairs)
    assert lost not in held
    assert (lost is None) == (len(held) == sum(levels[a] * levels[b] for a, b in pairs))


@pytest.mark.parametrize(
    ("levels", "count", "sizes"),
    [((3,) * 36, 48, [2]), ((4,) * 60, 700, [2]), ((5,) * 40, 5000, [3]), ((2,) * 500, 900, [3])],
)
@pytest.mark.parametrize("seed", range(3))
def test_a_run_that_is_there_is_found(levels, count, sizes, seed):
    draws = random.Random(seed)
    hidden = [draws.randrange(own) for own in levels]
    drawn = random_combinations(draws, levels, count, sizes)
    forbidden = tuple(own for own in drawn if is_allowed(hidden, [own]))
    assert is_allowed(Completer(Model(levels, (), forbidden)).complete(()), forbidden)


@pytest.mark.parametrize("count", [19, 20])
def test_a_chain_of_comparisons(count):
    """A < B < C ... with twenty factors, which need twenty levels."""
    falling = [(a, b) for a in range(count) for b in range(a + 1)]
    forbidden = tuple(((f, a), (f + 1, b)) for f in range(19) for a, b in falling)
    found = Completer(Model((count,) * 20, (), forbidden)).complete(())
    assert found == ({f: f for f in range(20)} if count == 20 else None)


def test_giving_up_claims_nothing(monkeypatch):
    """Twelve factors cannot all differ with eleven levels, and backtracking cannot show it."""
    monkeypatch.setattr(avoidance, "_MAX_WORK", 50_000)
    completer = Completer(Model((11,) * 12, (), all_different(12, 11)))
    assert completer.complete(()) == {}
    assert Completer(Model((11,) * 12, (), all_different(12, 11))).lost_cell([(0,)]) is None
    names = "ABCDEFGHIJKL"
    forbid = [{names[f]: level for f, level in own} for own in all_different(12, 11)]
    factors = dict.fromkeys(names, tuple(range(11)))
    answer = catalog.best(factors, runs=132, nearly=True, forbid=forbid, time_limit=0.5)
    assert (answer.status, answer.designs) == ("unknown", [])


@pytest.mark.parametrize("seed", [9, 11, 16])
def test_random_pairs_of_many_factors(seed):
    """With these seeds, backtracking in the order of the factors takes over 50,000 steps."""
    forbidden = random_combinations(random.Random(seed), (3,) * 36, 48, [2])
    factors = {f"x{f}": [0, 1, 2] for f in range(36)}
    forbid = [{f"x{f}": level for f, level in own} for own in forbidden]
    (design,) = catalog.best(factors, runs=90, nearly=True, forbid=forbid, time_limit=0.5).designs
    assert design.d_efficiency > 0 and all(is_allowed(run, forbidden) for run in design.array)
