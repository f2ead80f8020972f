"""The two strata of a split plot: the differences between whole plots, and those within them.

The runs of a whole plot share one random error, and each has its own besides. The two variances
are taken to be equal, so the runs have the covariance V = I + ZZ', where Z marks each run's plot
(Jones and Goos, 2007). `plots` is always each run's whole plot, numbered from 0 without gaps.
"""

from typing import NamedTuple

import numpy as np

from catalog.arrays.models import Factors, Model
from catalog.arrays.types import Floats, Ints

# An eigenvalue below this share of a column's sum of squares is rounding error.
_NO_RANK = 1e-9
_DIGITS = 10


class ErrorFreedom(NamedTuple):
    """The degrees of freedom that a model leaves for the error of each stratum."""

    between: int
    within: int


def even_plots(runs: int, count: int) -> Ints:
    """So many whole plots of consecutive runs, as equal in size as can be.

    >>> even_plots(8, 3).tolist()
    [0, 0, 0, 1, 1, 1, 2, 2]
    """
    return np.arange(runs) * count // runs


def stretches(rows: Ints, factors: Factors) -> Ints:
    """The whole plots of runs that were made in this order, if these factors were set anew only
    when one of them changed.

    >>> stretches(np.array([[1], [1], [0], [1]]), (0,)).tolist()
    [0, 0, 1, 2]
    """
    changes = np.diff(rows[:, factors], axis=0).any(axis=1)
    return np.concatenate([[0], np.cumsum(changes)])


def first_runs(plots: Ints) -> Ints:
    """The first run of each whole plot."""
    return np.asarray(np.unique(plots, return_index=True)[1])


def constant_factors(rows: Ints, plots: Ints) -> Factors:
    """The factors that keep one level throughout each whole plot."""
    is_constant = (rows == rows[first_runs(plots)[plots]]).all(axis=0)
    return tuple(np.flatnonzero(is_constant).tolist())


def hard_columns(model: Model, hard: Factors) -> Ints:
    """For each column of X, whether it depends on the hard factors alone, as the mean does."""
    is_hard = [set(term) <= set(hard) for term in model.terms]
    return np.repeat([True, *is_hard], [1, *map(model.freedom, model.terms)])


def hard_parameters(model: Model, hard: Factors) -> int:
    """The parameters that only differences between whole plots can estimate, with the mean."""
    lost = sum(own.freedom for own in model.left_out if set(own.term).union(*own.tied) <= set(hard))
    return int(hard_columns(model, hard).sum()) - lost


def hard_model(model: Model, hard: Factors) -> Model:
    """The main effects of the hard factors and their interactions with each other."""
    pairs = (pair for pair in model.interactions if set(pair) <= set(hard))
    renumbered = tuple((hard.index(a), hard.index(b)) for a, b in pairs)
    return Model(tuple(model.levels[f] for f in hard), renumbered)


def plot_sums(matrix: Floats, plots: Ints) -> Floats:
    sums = np.zeros((int(plots.max()) + 1, matrix.shape[1]))
    np.add.at(sums, plots, matrix)
    return sums


def whitened(matrix: Floats, plots: Ints) -> Floats:
    """V^(-1/2) X. Least squares on it is generalized least squares on X."""
    sizes = np.bincount(plots)
    shrinking = (1 - 1 / np.sqrt(1 + sizes)) / sizes
    return np.asarray(matrix - (plot_sums(matrix, plots) * shrinking[:, None])[plots])


def strata_efficiency(model: Model, rows: Ints, plots: Ints, hard: Factors) -> float:
    """det(X'V⁻¹X)^(1/p), as a share of that of an orthogonal split plot of this many runs and plots.

    There the plots are equal, all terms are orthogonal, and each term with an easy factor sums to
    0 in every plot. Only such an array gets exactly 1.0, which is decided in whole numbers.
    """
    plain = model.efficiency(rows)
    if plain == 0:
        return 0.0
    matrix, is_hard, sizes = model.contrasts(rows), hard_columns(model, hard), np.bincount(plots)
    if sizes.min() == sizes.max() and not plot_sums(matrix[:, ~is_hard], plots).any():
        return plain
    weighted = whitened(matrix, plots)
    # The least eigenvalues are those of the terms that the model leaves out.
    after, before = (np.linalg.eigvalsh(own.T @ own)[model.lost :] for own in (weighted, matrix))
    kept = np.log(after / before).sum()
    ideally_kept = -hard_parameters(model, hard) * np.log(1 + sizes.mean())
    efficiency = round(float(plain * np.exp((kept - ideally_kept) / model.rank)), _DIGITS)
    return efficiency if efficiency != 1 else 1 - 10.0**-_DIGITS


def error_freedom(matrix: Floats, plots: Ints, blocks: Ints | None = None) -> ErrorFreedom:
    """What is left in each stratum once the columns of X and the blocks are fitted.

    Within plots that is n − rank [X Z], and between them rank [X Z] − rank X.
    """
    blocks = np.zeros_like(plots) if blocks is None else blocks
    # Where blocks cut through a plot, each piece is fitted on its own.
    with_plots = _rank_beside(matrix, plots * (blocks.max() + 1) + blocks)
    with_blocks = _rank_beside(matrix, blocks)
    return ErrorFreedom(with_plots - with_blocks, len(matrix) - with_plots)


def _rank_beside(matrix: Floats, groups: Ints) -> int:
    """The rank of X together with a column for each group."""
    groups = np.unique(groups, return_inverse=True)[1]
    means = plot_sums(matrix, groups) / np.bincount(groups)[:, None]
    norms = np.linalg.norm(matrix, axis=0)
    centred = (matrix - means[groups]) / np.where(norms > 0, norms, 1)
    return len(means) + int((np.linalg.eigvalsh(centred.T @ centred) > _NO_RANK).sum())
