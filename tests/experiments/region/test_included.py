"""Runs that must be in, and the pairs of levels that an array covers."""

import random
from itertools import combinations, permutations, product
from pathlib import Path

import numpy as np
import pytest

import catalog
from catalog.runtime.clock import NEVER
from catalog.runtime.work import Allowance
from catalog.search.inclusion import Freedom, Relabellings


def typed(run):
    return {chr(65 + f): level + 1 for f, level in enumerate(run) if level is not None}


def has(rows, run):
    return any(all(own in (None, it) for own, it in zip(run, row, strict=True)) for row in rows)


def evidence(result, kind):
    return next((item for item in result.as_json()["evidence"] if item["kind"] == kind), None)


def test_a_relabelling_is_found_exactly_when_there_is_one():
    draws, levels, outcomes = random.Random(0), (2, 2, 3, 3), set()
    orders = [(*a, *b) for a in permutations((0, 1)) for b in permutations((2, 3))]
    for _ in range(60):
        rows = np.array([[draws.randrange(count) for count in levels] for _ in range(4)])
        runs = [[draws.choice([None, *range(s), *range(s)]) for s in levels] for _ in range(3)]
        cells = [tuple((f, own) for f, own in enumerate(run) if own is not None) for run in runs]
        is_ordered = draws.random() < 0.5
        names = [list(permutations(range(count))) for count in levels]
        if is_ordered:
            names[2:] = [[(0, 1, 2), (2, 1, 0)]] * 2
        every = {
            tuple(tuple(own[level] for own, level in zip(named, row, strict=True)) for row in moved)
            for moved in (rows[:, order].tolist() for order in orders)
            for named in product(*names)
        }
        serving = {array for array in every if all(has(array, run) for run in runs)}
        freedom = Freedom(levels, (2, 3) if is_ordered else ())
        ways = Relabellings(levels, rows, cells, freedom, Allowance(10, NEVER))
        found = {tuple(map(tuple, way.tolist())) for way in ways}
        assert ways.is_complete and found <= serving and bool(found) == bool(serving)
        outcomes.add(bool(found))
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "asked",
    [
        {},
        {"runs": 24, "top": 2},
        {"blocks": True},
        {"interactions": "A*B"},
        {"nearly": True, "runs": 8},
    ],
    ids=str,
)
def test_one_run_costs_nothing(asked):
    run, asked = [2, 1, 0, 1, 1], asked | {"time_limit": 0.05}
    without = catalog.best("3,2,2,2,2", **asked)
    answer = catalog.best("3,2,2,2,2", include=typed(run), **asked)
    assert answer.smallest == without.smallest and answer.designs
    for design, plain in zip(answer.designs, without.designs, strict=True):
        assert has(design.array, run) and evidence(design, "included")["is_free"]
        assert catalog.check(design)[0].gwlp == design.gwlp == plain.gwlp
        assert (design.proven, design.d_efficiency) == (plain.proven, plain.d_efficiency)


def test_two_runs_get_the_best_array_that_can_hold_both():
    # Any two runs of the L8 differ in four factors, and those of the L9 in three.
    far, near = [[0] * 7, [0, 1, 0, 1, 1, 0, 1]], [[0, 0, 0, 0], [0, 0, 1, 1]]
    (design,) = catalog.best("2^7", include=list(map(typed, far))).designs
    assert design.runs == 8 and design.proven and all(has(design.array, run) for run in far)
    asked = {"include": list(map(typed, near)), "time_limit": 1}
    assert catalog.best("3^4", runs=9, **asked).status == "impossible"
    (design,) = catalog.best("3^4", **asked).designs
    assert (design.runs, design.strength) == (18, 2) and all(has(design.array, run) for run in near)
    assert not evidence(design, "included")["is_free"] and "holds the runs to" in design.reason


@pytest.mark.parametrize("asked", [{"runs": 10}, {"runs": 12, "block_count": 2}], ids=str)
def test_runs_are_forced_into_an_array_that_need_not_be_orthogonal(asked):
    runs = [[0, 0, 0, 0], [0, 0, 0, 1], [0, 0, 0, 2], [1, None, 2, None]]
    asked |= {"include": list(map(typed, runs)), "forbid": "A=2 & B<3", "time_limit": 0.1}
    (design,) = catalog.best("3^4", nearly=True, **asked).designs
    assert all(has(design.array, run) for run in runs) and design.d_efficiency > 0
    assert not has(design.array, [1, 0, None, None]) and not has(design.array, [1, 1, None, None])


def test_designs_for_curvature_hold_the_runs():
    runs = [[1, 1, 0], [1, 1, 2], [1, 0, 1], [0, 1, 1]]
    asked = {"include": list(map(typed, runs)), "time_limit": 0.05}
    (design,) = catalog.best("3^3", quadratic=True, runs=12, **asked).designs
    assert all(has(design.array, run) for run in runs) and design.d_efficiency > 0
    run = [2, 0, 0, 1, 0, 2]
    assert has(catalog.best("3^6", definitive=True, include=typed(run)).designs[0].array, run)
    with pytest.raises(catalog.BadInput, match="fixed pattern"):
        catalog.best("3^3", composite=True, include=typed([1, 0, 0]))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["A=1 & B=4"], "B has no level '4'"),
        (["A=1 & B>1"], "write a run to include like A=1 & B=1 & C=1"),
        (["A=1 & A=2"], "an --include of its own"),
        (["A=1 & B=2", "--forbid", "IF A=1 THEN B=1"], "ruled out by the rule 'IF A=1 THEN B=1'"),
    ],
)
def test_a_bad_run_gets_one_line(oacat, arguments, cause):
    assert cause in oacat("best", "3^3", "--include", *arguments).refusal()


def test_a_size_too_small_for_the_runs_is_refused():
    runs = [typed([0, 0, *own]) for own in product((0, 1), repeat=2)]
    with pytest.raises(catalog.BadInput, match="could work is 6"):
        catalog.best("2^4", include=runs, nearly=True, runs=5)


def test_a_document_may_list_runs_to_include(oacat):
    Path("f.yaml").write_text("a: [x, y]\nb: [x, y]\nc: [x, y]\ninclude:\n- {a: y, b: y, c: y}")
    assert [1, 1, 1] in oacat("best", "--factors", "f.yaml", "--json").json["designs"][0]["array"]


def pairs_in(runs):
    return {pair for run in runs for pair in combinations(enumerate(run), 2)}


def test_pairs_are_counted_among_those_that_the_rules_allow():
    # The rules also leave no run with A=1 and C=3, though neither names that pair.
    rules = ["IF A=1 THEN B=1", "IF B=1 THEN C<3"]
    runs = [
        run
        for run in product(range(3), repeat=4)
        if (run[0] or not run[1]) and (run[1] or run[2] < 2)
    ]
    (design,) = catalog.best("3^4", forbid=rules, nearly=True, runs=10, time_limit=0.05).designs
    counts = len(pairs_in(design.array.tolist())), len(pairs_in(runs))
    for result in (design, catalog.check(design.to_pandas(), forbid=rules)[0]):
        found = evidence(result, "pair_coverage")
        assert (found["covered"], found["allowed"]) == counts and counts[1] == 54 - 4
    assert f"covers {counts[0]} of the 50 allowed pairs" in design.reason
    assert not evidence(catalog.best("3^4").designs[0], "pair_coverage")
