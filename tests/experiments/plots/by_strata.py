"""What a split plot is and what it leaves, from the definitions and with numpy alone."""

import numpy as np
from by_numpy import effect


def evidence(result, kind):
    return next((item for item in result.as_json()["evidence"] if item["kind"] == kind), None)


def model_matrix(levels, rows, pairs=()):
    terms = [(), *((f,) for f in range(len(levels))), *pairs]
    return np.hstack([effect(levels, np.asarray(rows), term) for term in terms])


def members(groups):
    """A column of zeros and ones for each group."""
    return (np.asarray(groups)[:, None] == np.unique(groups)).astype(float)


def determinant(matrix, plots):
    """det(X'V⁻¹X)^(1/p), with equal variances in the two strata."""
    covariance = np.eye(len(matrix)) + members(plots) @ members(plots).T
    values = np.linalg.eigvalsh(matrix.T @ np.linalg.solve(covariance, matrix))
    return 0.0 if values[0] < 1e-9 else float(np.exp(np.log(values).mean()))


def freedom(matrix, plots):
    """The degrees of freedom for error between the whole plots, and within them."""
    with_plots = np.linalg.matrix_rank(np.hstack([matrix, members(plots)]))
    return with_plots - np.linalg.matrix_rank(matrix), len(matrix) - with_plots


def is_constant(column, plots):
    return all(len(set(column[plots == plot])) == 1 for plot in set(plots))


def is_balanced(column, plots):
    counts = members(plots).T @ members(column)
    return bool((counts == counts[:, :1]).all())


def stand_together(plots):
    return np.count_nonzero(plots[1:] != plots[:-1]) == len(set(plots)) - 1
