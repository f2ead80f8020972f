"""The least-squares fit of a model to the runs of a sheet, as far as it is known before any response.

Blocks are fixed effects. Whole plots are random, as `catalog.arrays.strata` describes, so the fit is
by generalized least squares.
"""

from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from catalog.answers.sheet_runs import SheetRuns
from catalog.arrays import strata
from catalog.arrays.models import Model
from catalog.arrays.types import Floats, Ints

# Products in X'X and in its eigenvalues: about half a second.
_MAX_WORK = 3_000_000_000
# With columns of length 1, a sum of squares below this is rounding error.
ROUNDING = 1e-9


def can_fit(model: Model, runs: int) -> bool:
    """Whether the fit is quick enough to be made for a report."""
    return model.parameters**2 * (runs + 10 * model.parameters) <= _MAX_WORK


class Fit:
    """The fit of one model to one sheet's runs, without responses.

    Terms are given by their places in `model.terms`. Variances are in units of one run's.
    """

    def __init__(self, model: Model, runs: SheetRuns) -> None:
        self.model, self.runs = model, runs
        self.count = len(runs.levels)
        self._blocks = _numbered(runs.blocks, self.count)
        self._plots = None if runs.whole_plots is None else _numbered(runs.whole_plots, self.count)
        ends = accumulate(map(model.freedom, model.terms), initial=0)
        self.columns = [slice(*own) for own in pairwise(ends)]
        self.contrasts = model.contrasts(runs.levels)[:, 1:]
        self._adjusted = self.adjusted(self.contrasts)
        self._lengths = np.maximum(np.linalg.norm(self.contrasts, axis=0), ROUNDING)
        self._inverse, self._lost, self._rank = _inverted(self._adjusted / self._lengths)

    def adjusted(self, columns: Floats) -> Floats:
        """These columns with the whole plots' correlation undone, and the blocks' means taken out."""
        mean = np.ones((self.count, 1))
        if self._plots is not None:
            columns, mean = (strata.whitened(own, self._plots) for own in (columns, mean))
        products, squares = (strata.plot_sums(own * mean, self._blocks) for own in (columns, mean))
        return np.asarray(columns - mean * (products / squares)[self._blocks])

    @cached_property
    def covariance(self) -> Floats:
        """The covariance of the estimates. Only the entries of estimable terms mean anything."""
        return np.asarray(self._inverse / self._lengths / self._lengths[:, None])

    def is_estimable(self, term: int) -> bool:
        return bool(self._lost[self.columns[term]].max(initial=0) < ROUNDING)

    @property
    def missing_rank(self) -> int:
        return max(0, len(self._lost) - self._rank - self.model.lost)

    @cached_property
    def is_independent(self) -> bool:
        """Whether the estimates of any two terms are uncorrelated."""
        between = self._inverse.copy()
        for own in self.columns:
            between[own, own] = 0
        return self._rank == len(between) and bool(np.square(between).max() < ROUNDING)

    def error_freedom(self, term: int) -> int:
        """The degrees of freedom of the error that a term is tested against.

        A term that cannot be estimated within the whole plots has only the error between them.
        """
        if self._plots is None:
            return self.count - int(self._blocks.max()) - 1 - self._rank
        is_between = self._lost_within_plots[self.columns[term]].max(initial=0) >= ROUNDING
        return self._strata.between if is_between else self._strata.within

    @cached_property
    def _strata(self) -> strata.ErrorFreedom:
        assert self._plots is not None
        return strata.error_freedom(self.contrasts, self._plots, self._blocks)

    @cached_property
    def _lost_within_plots(self) -> Floats:
        """For each column of X, the share that cannot be estimated from comparisons within whole
        plots.
        """
        assert self._plots is not None
        means = strata.plot_sums(self.contrasts, self._plots) / np.bincount(self._plots)[:, None]
        return _inverted((self.contrasts - means[self._plots]) / self._lengths)[1]

    def directions(self, term: int) -> Floats:
        """An orthonormal basis of the adjusted responses that a term's estimates are made from."""
        weights = self._adjusted @ self.covariance[:, self.columns[term]]
        return np.asarray(np.linalg.qr(weights)[0])


def _inverted(columns: Floats) -> tuple[Floats, Floats, int]:
    """The pseudoinverse of X'X, each column's share in its null space, and its rank."""
    values, vectors = np.linalg.eigh(columns.T @ columns)
    kept = values > ROUNDING
    inverse = vectors[:, kept] / values[kept] @ vectors[:, kept].T
    return inverse, np.square(vectors[:, ~kept]).sum(axis=1), int(kept.sum())


def _numbered(groups: Ints | None, runs: int) -> Ints:
    """The groups numbered from 0 without gaps; one group if there are none."""
    if groups is None:
        return np.zeros(runs, dtype=np.int64)
    return np.unique(groups, return_inverse=True)[1]
