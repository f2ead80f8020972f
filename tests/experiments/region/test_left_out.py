"""What rules make impossible to estimate is left out, against the rank of all allowed runs."""

import random
from itertools import combinations, combinations_with_replacement, product

import numpy as np
import pytest

import catalog
from catalog.arrays.models import Model
from catalog.bounds.estimable import estimable_part

NESTED = {
    "Tile": ["N/A", "128", "256"],
    "Mode": ["plain", "tiled"],
    "Depth": ["N/A", "7", "9"],
    "Threads": ["1", "2", "4"],
}
RULE = "IF Mode = plain THEN Tile = N/A AND Depth = N/A ELSE Tile <> N/A AND Depth <> N/A"


def indicators(levels, rows, pairs=()):
    """A model matrix with a column for each cell of each term."""
    terms = [*((f,) for f in range(len(levels))), *pairs]
    cells = [(term, cell) for term in terms for cell in product(*(range(levels[f]) for f in term))]
    return np.array([[tuple(row[f] for f in term) == cell for term, cell in cells] for row in rows])


def rank(levels, rows, pairs=()):
    return np.linalg.matrix_rank(indicators(levels, rows, pairs).astype(float))


def test_as_much_is_left_out_as_all_allowed_runs_lack():
    draws, short = random.Random(0), 0
    for _ in range(50):
        levels = tuple(draws.choice([2, 3, 4]) for _ in range(draws.choice([3, 4, 5])))
        factors = range(len(levels))
        sets = (
            sorted(draws.sample(factors, draws.choice([2, 2, 3])))
            for _ in range(draws.choice([4, 12]))
        )
        forbidden = tuple(tuple((f, draws.randrange(levels[f])) for f in own) for own in sets)
        pairs = tuple(sorted(draws.sample(list(combinations(factors, 2)), draws.choice([0, 2]))))
        model = Model(levels, pairs, forbidden)
        runs = list(product(*map(range, levels)))
        for own in forbidden:
            runs = [run for run in runs if any(run[f] != level for f, level in own)]
        if runs:
            lost = sum(own.freedom for own in estimable_part(model).left_out)
            assert model.parameters - lost == rank(levels, runs, pairs), model
            short += lost > 0
    assert short > 12


def test_runs_that_no_single_change_leads_to_are_found():
    # Exactly one of fourteen switches is on, so their sum is fixed and nothing else is.
    both = tuple(((a, 1), (b, 1)) for a, b in combinations(range(14), 2))
    model = Model((2,) * 14, (), (*both, tuple((f, 0) for f in range(14))))
    assert [own.freedom for own in estimable_part(model).left_out] == [1]


@pytest.mark.parametrize("asked", [{"nearly": True}, {}, {"runs": 12, "block_count": 2}], ids=str)
def test_a_nested_factor_gets_an_array_for_the_rest(asked):
    answer = catalog.best(NESTED, forbid=RULE, time_limit=0.1, **asked)
    (design,), notes = answer.designs, " ".join(answer.notes)
    assert all((tile == 0) == (mode == 0) == (depth == 0) for tile, mode, depth, _ in design.array)
    assert rank(design.levels, design.array) == 6 and 0.5 < design.d_efficiency < 1
    assert "Tile is N/A exactly when Mode is plain" in notes and "freedom of Depth cannot" in notes
    assert "can all be estimated" not in design.reason


def test_the_array_for_the_rest_is_the_best_of_all():
    factors = {name: NESTED[name] for name in ("Tile", "Mode", "Depth")} | {"Threads": [1, 2]}
    (design,) = catalog.best(factors, forbid=RULE, runs=7, time_limit=0.1).designs
    cells = [(0, 0, 0), *((tile, 1, depth) for tile in (1, 2) for depth in (1, 2))]

    def determinant(rows):
        matrix = np.array(
            [[1, mode, tile == 2, depth == 2, own] for tile, mode, depth, own in rows]
        )
        return round(np.linalg.det(matrix.T @ matrix))

    runs = [(*cell, threads) for cell in cells for threads in (0, 1)]
    assert determinant(design.array) == max(
        map(determinant, combinations_with_replacement(runs, 7))
    )
    assert "2 residual degrees" in str(design)


def test_an_interaction_with_a_forbidden_cell_is_left_out():
    answer = catalog.best(
        "2^3", interactions="A*B,A*C", forbid="A=1 & B=1", runs=5, time_limit=0.05
    )
    assert "no run with A=1 & B=1. So A × B cannot be estimated" in answer.notes[0]
    assert rank((2, 2, 2), answer.designs[0].array, [(0, 2)]) == 5


def test_check_and_augment_leave_out_the_same():
    done = [["N/A", "plain", "N/A", "1"], ["128", "tiled", "7", "2"], ["256", "tiled", "9", "4"]]
    columns = {name: [row[f] for row in done * 2] for f, name in enumerate(NESTED)}
    result = catalog.augment(columns, 3, forbid=RULE, columns=list(NESTED), time_limit=0.05)
    assert rank((3, 2, 3, 3), [*result.done, *result.array]) == 6
    union = {name: [row[f] for row in done * 2 + result.added] for f, name in enumerate(NESTED)}
    (report,) = catalog.check(union, forbid=RULE, columns=list(NESTED))
    assert "apart from what the rules leave out" in " ".join(str(report).split())


def test_check_leaves_out_of_a_quadratic_model_what_best_did():
    factors = {"A": ["on", "off"], "B": ["on", "off"], "C": [1, 2, 3]}
    asked = {"quadratic": True, "ordered": "all", "forbid": "A=on & B=on"}
    (design,) = catalog.best(factors, runs=12, time_limit=0.1, **asked).designs
    (report,) = catalog.check(design, **asked)
    assert any("A × B cannot be estimated" in note for note in report.notes)
    assert "Do not run" not in str(report)
