"""The correlations between a sheet's main effects, two-factor interactions and blocks.

Between terms of one degree of freedom it is the size of the usual correlation. Otherwise it is the
root of their mean squared canonical correlation (Grömping and Xu, 2014), over the degrees of freedom
of the smaller term. That does not depend on the contrasts, and is 1 only if one term lies wholly
within the other.
"""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from catalog.answers.findings import Finding
from catalog.answers.power.fit import ROUNDING
from catalog.answers.sheet_runs import sheet_runs
from catalog.arrays.models import Factors, Model
from catalog.arrays.types import Floats, Ints

# The blocks stand among the terms as the one that has no factor.
BLOCKS: Factors = ()
MAX_FACTORS = 64
# These keep the work under half a second, and its memory under 100 MB.
_MAX_ENTRIES = 3_000_000
_MAX_PRODUCTS = 2_000_000_000


class Correlations(NamedTuple):
    rows: list[Factors]
    columns: list[Factors]
    values: Floats  # rows × columns, from 0 to 1


def correlations(finding: Finding, most_rows: int) -> Correlations | None:
    """Every term against every other; None if that is too much work.

    If there are more than `most_rows` terms, only those of the finding's model get a row.
    """
    factors = finding.array.factors
    if factors > MAX_FACTORS:
        return None
    full = replace(finding.model, interactions=tuple(combinations(range(factors), 2)), left_out=())
    runs = sheet_runs(finding)
    has_blocks = runs.blocks is not None and bool(np.ptp(runs.blocks))
    blocks = [BLOCKS] if has_blocks else []
    columns = [*full.terms, *blocks]
    shown = full if len(columns) <= most_rows else finding.model
    if not _is_quick(shown, full, len(runs.levels), runs.blocks):
        return None

    ends = np.cumsum([full.freedom(term) for term in full.terms])
    contrasts = np.split(full.contrasts(runs.levels)[:, 1:], ends[:-1], axis=1)
    if has_blocks:
        assert runs.blocks is not None
        contrasts.append(np.equal.outer(runs.blocks, np.unique(runs.blocks)).astype(float))
    bases = dict(zip(columns, map(_basis, contrasts), strict=True))
    rows = [*shown.terms, *blocks]
    values = _between([bases[term] for term in rows], [bases[term] for term in columns])
    return Correlations(rows, columns, values)


def _is_quick(shown: Model, full: Model, runs: int, blocks: Ints | None) -> bool:
    block_count = 0 if blocks is None else len(np.unique(blocks))
    rows, columns = shown.parameters + block_count, full.parameters + block_count
    return max(runs, rows) * columns <= _MAX_ENTRIES and runs * rows * columns <= _MAX_PRODUCTS


def _basis(contrasts: Floats) -> Floats:
    """An orthonormal basis of the centred contrasts. Columns of zeros fill up any rank they lack."""
    centred = contrasts - contrasts.mean(axis=0)
    directions, lengths, _ = np.linalg.svd(centred, full_matrices=False)
    return np.where(lengths**2 > ROUNDING, directions, 0.0)


def _between(row_bases: list[Floats], column_bases: list[Floats]) -> Floats:
    squares = np.square(np.hstack(row_bases).T @ np.hstack(column_bases))
    ranks = []
    for axis, bases in enumerate((row_bases, column_bases)):
        starts = np.cumsum([0, *(basis.shape[1] for basis in bases[:-1])])
        squares = np.add.reduceat(squares, starts, axis=axis)
        ranks.append([max(1, int(basis.any(axis=0).sum())) for basis in bases])
    return np.asarray(np.sqrt(squares / np.minimum.outer(*ranks)).round(6))
