"""Efficiency and confounding of a written sheet, from the definitions and with numpy alone."""

import csv
from itertools import combinations
from pathlib import Path

import numpy as np

OWN = ("std_order", "run_order", "block", "replicate", "response")


def read_sheet(path="sheet.csv"):
    """Each column by its name, as text."""
    header, *rows = csv.reader(Path(path).read_text("utf-8-sig").splitlines())
    return dict(zip(header, np.array(rows).T, strict=True))


def coded(column):
    return np.unique(column, return_inverse=True)[1]


def settings(sheet):
    return np.column_stack([coded(own) for name, own in sheet.items() if name not in OWN])


def effect(levels, rows, factors):
    """Its contrasts, orthonormal over the full factorial: products of cosines."""
    matrix = np.ones((len(rows), 1))
    for f in factors:
        own = np.cos(np.pi * np.outer(rows[:, f] + 0.5, np.arange(1, levels[f])) / levels[f])
        matrix = np.einsum("ni,nj->nij", matrix, own * np.sqrt(2)).reshape(len(rows), -1)
    return matrix


def efficiency(levels, rows, pairs=()):
    rows, terms = np.asarray(rows), [(), *((f,) for f in range(len(levels))), *pairs]
    matrix = np.hstack([effect(levels, rows, term) for term in terms])
    values = np.linalg.eigvalsh(matrix.T @ matrix / len(rows))
    return 0.0 if values[0] < 1e-9 else float(np.exp(np.log(values).mean()))


def aberration(levels, rows, factors):
    return float((effect(levels, np.asarray(rows), factors).mean(axis=0) ** 2).sum())


def orders(levels):
    return [list(combinations(range(len(levels)), n + 1)) for n in range(len(levels))]


def pattern(levels, rows):
    return tuple(round(sum(aberration(levels, rows, s) for s in own), 7) for own in orders(levels))


def confounding(levels, rows, blocks):
    """For each order, the degrees of freedom of its effects that lie between blocks."""
    members = np.eye(blocks.max() + 1)[blocks]
    between = members / members.sum(axis=0) @ members.T - 1 / len(rows)
    return tuple(
        round(sum(((between @ effect(levels, rows, s)) ** 2).sum() for s in own) / len(rows), 7)
        for own in orders(levels)
    )
