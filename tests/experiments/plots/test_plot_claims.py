"""What is claimed of split plots, held against every split plot of a small size."""

from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from by_numpy import pattern
from by_strata import determinant, evidence, model_matrix

import catalog


def every_split_plot(levels, hard, plots, runs):
    """Runs × factors for each multiset of equal whole plots, with the determinant of each."""
    settings, rest = (list(product(*map(range, own))) for own in (levels[:hard], levels[hard:]))
    kinds = np.array(
        [
            [setting + easy for easy in chosen]
            for setting in settings
            for chosen in combinations_with_replacement(rest, runs // plots)
        ]
    )
    choices = np.array(list(combinations_with_replacement(range(len(kinds)), plots)))
    return kinds, choices


def determinants(levels, kinds, choices, pairs):
    """det(X'V⁻¹X)^(1/p) of each choice. The information of whole plots adds up."""
    size = kinds.shape[1]
    weights = np.linalg.inv(np.eye(size) + 1)
    matrices = [model_matrix(levels, rows, pairs) for rows in kinds]
    each = np.array([own.T @ weights @ own for own in matrices])
    total = sum(each[column] for column in choices.T)
    return np.linalg.det(total).clip(0) ** (1 / total.shape[1])


slow = pytest.mark.slow
SMALL = [
    ((2, 2, 2), 1, 4, 8, ()),
    ((2, 2, 2), 1, 3, 6, ()),
    ((2, 2, 2), 1, 3, 9, ()),
    ((2, 2, 2), 1, 4, 8, ((0, 1), (1, 2))),
    ((2, 2, 2), 2, 6, 12, ()),
    ((2, 2, 2, 2), 1, 2, 8, ()),
    ((2, 2, 2, 2), 2, 4, 8, ()),
    ((2, 3), 1, 4, 8, ()),
    ((2, 2, 3), 1, 2, 8, ()),
    ((3, 2, 2), 1, 4, 8, ()),
    pytest.param((3, 3, 2), 1, 3, 9, (), marks=slow),
    pytest.param((2, 2, 2, 2), 1, 4, 8, (), marks=slow),
    pytest.param((2, 2, 2, 2), 2, 4, 8, ((0, 2),), marks=slow),
    pytest.param((2, 2, 2), 1, 4, 12, ((0, 1), (0, 2), (1, 2)), marks=slow),
]


@pytest.mark.parametrize(("levels", "hard", "plots", "runs", "pairs"), SMALL)
def test_the_best_of_all_split_plots_is_found(levels, hard, plots, runs, pairs):
    (design,) = catalog.best(
        levels,
        runs=runs,
        hard_to_change=list("AB"[:hard]),
        whole_plots=plots,
        interactions=",".join("*".join("ABCD"[f] for f in pair) for pair in pairs) or None,
        time_limit=0.2,
    ).designs
    kinds, choices = every_split_plot(levels, hard, plots, runs)
    values = determinants(levels, kinds, choices, pairs)
    own = determinant(model_matrix(levels, design.array, pairs), design.whole_plots)
    assert own == pytest.approx(values.max())
    if design.proven:
        equals = choices[np.isclose(values, own)]
        least = min(pattern(levels, np.vstack(kinds[choice])) for choice in equals)
        assert pattern(levels, design.array) == least


@pytest.mark.parametrize(
    ("levels", "hard", "plots"), [((2, 2, 2), 1, 2), ((2, 2, 2), 1, 4), ((2, 2, 2), 2, 4)]
)
def test_no_orthogonal_split_plot_is_smaller_than_the_smallest(levels, hard, plots):
    answer = catalog.best(levels, hard_to_change=list("AB"[:hard]), whole_plots=plots)
    assert evidence(answer, "smallest_for_model")["below"] is None
    for runs in range(plots, answer.designs[0].runs + 1, plots):
        size, parameters = runs // plots, 1 + len(levels)
        ideal = runs / (1 + size) ** ((1 + hard) / parameters)
        highest = determinants(levels, *every_split_plot(levels, hard, plots, runs), ()).max()
        assert np.isclose(highest, ideal) == (runs == answer.designs[0].runs)


def test_added_plots_are_the_best_of_all():
    levels, done = (2, 2, 2), [[0, 0, 0], [0, 1, 1], [1, 0, 0], [1, 0, 1], [1, 1, 0]]
    result = catalog.augment(done, 6, hard_to_change="column 1", whole_plots=3, time_limit=0.2)
    plots = [0, 0, 1, 1, 1, 2, 2, 3, 3, 4, 4]

    def value(added):
        return determinant(model_matrix(levels, np.vstack([done, *added])), plots)

    kinds, choices = every_split_plot(levels, 1, 3, 6)
    assert value([result.array]) == pytest.approx(max(value(kinds[own]) for own in choices))
