"""The quadratic model and its D-efficiency, straight from their definitions."""

import csv
from itertools import combinations, product
from pathlib import Path

import numpy as np


def polynomials(count):
    """Levels × degrees 1 and 2, each with mean square 1, by Gram and Schmidt."""
    basis = np.linalg.qr(np.vander(np.arange(count), min(count, 3), increasing=True))[0]
    return basis[:, 1:] * np.sqrt(count)


def model_matrix(levels, rows, unordered=()):
    rows, columns, linear = np.asarray(rows), [np.ones((len(rows), 1))], []
    for factor, count in enumerate(levels):
        if factor in unordered:
            basis = np.linalg.qr(np.column_stack([np.ones(count), np.eye(count)[:, 1:]]))[0]
            columns.append(basis[rows[:, factor], 1:] * np.sqrt(count))
        else:
            columns.append(polynomials(count)[rows[:, factor]])
            linear.append(columns[-1][:, :1])
    return np.hstack([*columns, *(a * b for a, b in combinations(linear, 2))])


def efficiency(levels, rows, unordered=(), blocks=None):
    matrix = model_matrix(levels, rows, unordered)
    parameters = matrix.shape[1]
    blocks = np.zeros(len(matrix), int) if blocks is None else np.asarray(blocks)
    centred = matrix[:, 1:] - np.array([matrix[blocks == own, 1:].mean(axis=0) for own in blocks])
    return np.linalg.det(centred.T @ centred / len(matrix)) ** (1 / parameters)


def approximate_optimum(levels, unordered=(), is_allowed=lambda cell: True):
    """By Wynn's algorithm with Fedorov's step, over every cell."""
    cells = list(filter(is_allowed, product(*map(range, levels))))
    matrix = model_matrix(levels, cells, unordered)
    moments, size = matrix.T @ matrix / len(cells), matrix.shape[1]
    for _ in range(3000):
        variances = np.sum(matrix @ np.linalg.inv(moments) * matrix, axis=1)
        worst, highest = matrix[variances.argmax()], variances.max()
        step = (highest - size) / (size * (highest - 1))
        moments = (1 - step) * moments + step * np.outer(worst, worst)
    return np.linalg.det(moments) ** (1 / size)


def read_columns(*paths):
    """The columns of some written sheets, one below the other. Without blocks, they are block 1."""
    rows = [
        {"block": "1"} | row
        for path in paths
        for row in csv.DictReader(Path(path).read_text(encoding="utf-8-sig").splitlines())
    ]
    return {name: [row[name] for row in rows] for name in rows[0]}


def monomials(values):
    """1, each x, and each product of two, squares included."""
    count = values.shape[1]
    products = [values[:, a] * values[:, b] for a in range(count) for b in range(a, count)]
    return np.column_stack([np.ones(len(values)), values, *products])


def assert_recovers_a_quadratic(columns, names):
    """Simulate responses from known coefficients and a shift for each block, and fit them."""
    values = np.array([columns[name] for name in names], dtype=float).T
    terms = monomials(values / abs(values).max(axis=0))
    blocks = np.unique(columns["block"], return_inverse=True)[1]
    shifts = np.eye(blocks.max() + 1)[blocks][:, 1:]
    draws = np.random.default_rng(0)
    known = draws.uniform(-5, 5, terms.shape[1])
    responses = terms @ known + 7 * shifts.sum(axis=1) + draws.normal(0, 1e-7, len(terms))
    fitted = np.linalg.lstsq(np.hstack([terms, shifts]), responses, rcond=None)[0]
    assert np.allclose(fitted[: len(known)], known, atol=1e-3)
