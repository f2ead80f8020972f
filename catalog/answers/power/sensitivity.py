"""How large an effect the test of each term will detect.

The *signal* is the size of an effect, in standard deviations of a run:

- for a factor, two of its levels differ by it, and the others lie midway;
- for an interaction, a 2 × 2 corner of its table has plus and minus half of it;
- in a quadratic model, the ends of a factor's range differ by it for the linear term, and the
  middle differs by it from the mean of the ends for the square.

A term's power is the least over its choices of levels.
"""

from dataclasses import dataclass, replace
from math import prod
from typing import NamedTuple

import numpy as np

from catalog.answers.efficiency import is_orthogonal_by_strength
from catalog.answers.evidence import Composite, among
from catalog.answers.findings import Finding
from catalog.answers.power.f_test import f_test_power, noncentrality_for
from catalog.answers.power.fit import Fit, can_fit
from catalog.answers.sheet_runs import sheet_runs
from catalog.arrays.models import Factors, Model
from catalog.arrays.resemblance import holds_a_wide_composite, resembles_composite, sides
from catalog.arrays.slips import lone_levels
from catalog.arrays.strata import hard_parameters
from catalog.arrays.types import Floats


class TermTest(NamedTuple):
    """The F test of one term."""

    term: Factors
    freedom: int
    error_freedom: int
    noncentrality: float  # at a signal of 1; 0 if the term cannot be estimated

    @property
    def is_possible(self) -> bool:
        return self.noncentrality > 0 and self.error_freedom > 0


@dataclass(frozen=True)
class Sensitivity:
    """The tests of a model's terms, in its order, in an experiment of so many `runs`."""

    tests: tuple[TermTest, ...]
    runs: int
    is_independent: bool = True  # whether the estimates of any two terms are uncorrelated
    missing_rank: int = 0  # the fewest further runs that could make every term estimable
    left_out: frozenset[Factors] = frozenset()  # the terms that no allowed runs could estimate

    def power(self, signal: float) -> list[float | None]:
        """Each term's power; None where it has no test."""
        freedom, error, noncentrality = self._possible()
        values = f_test_power(freedom, error, noncentrality * signal**2) if len(error) else error
        in_turn = iter(values.tolist())
        return [next(in_turn) if test.is_possible else None for test in self.tests]

    def least_power(self, signal: float) -> float:
        """The power of the weakest test; 0 if some term has none, unless it is left out."""
        pairs = zip(self.tests, self.power(signal), strict=True)
        return min((own or 0.0 for test, own in pairs if test.term not in self.left_out), default=0)

    def signal_for(self, power: float) -> float:
        """The least signal at which every test that is possible has this power."""
        # np.unique would load numpy.ma, which slows a look-up.
        distinct = {test[1:] for test in self.tests if test.is_possible}
        freedom, error, noncentrality = np.array(list(distinct), dtype=float).T
        return float(np.sqrt(noncentrality_for(freedom, error, power) / noncentrality).max())

    def _possible(self) -> Floats:
        rows = [test[1:] for test in self.tests if test.is_possible]
        return np.array(rows, dtype=float).reshape(-1, 3).T


def sensitivity(finding: Finding, replicates: int | None = None) -> Sensitivity | None:
    """The tests on a finding's whole sheet, in so many `replicates` or else in its own.

    None if the model is too large for that to be worked out.
    """
    model, layout = finding.model, finding.layout
    runs = finding.array.runs * (replicates or layout.replicates)
    is_plain = finding.blocks is None and finding.whole_plots is None and not layout.centre_runs
    if is_plain and not model.quadratic and is_orthogonal_by_strength(model, finding.gwlp):
        return ideal_sensitivity(model, runs)
    if not can_fit(model, runs):
        return None
    fit = Fit(model, sheet_runs(finding, replicates))
    ranges = _ranges(finding)
    tests = (
        TermTest(
            term, model.freedom(term), fit.error_freedom(place), _noncentrality(fit, place, ranges)
        )
        for place, term in enumerate(model.terms)
    )
    return Sensitivity(
        tuple(tests), fit.count, fit.is_independent, fit.missing_rank, _left_out(model)
    )


def ideal_sensitivity(model: Model, runs: int, blocks: int = 1) -> Sensitivity:
    """The tests in an array that keeps all terms and the blocks orthogonal. No array has better.

    A polynomial term is given the most that runs at the ends of its range could give it.
    """
    error_freedom = max(0, runs - model.rank - (blocks - 1))
    tests = []
    for term in model.terms:
        # The effect moves this share of the runs by half the signal.
        share = prod(2 / model.levels[f] for f in term if f not in model.polynomial)
        tests.append(TermTest(term, model.freedom(term), error_freedom, runs * share / 4))
    return Sensitivity(tuple(tests), runs, left_out=_left_out(model))


def ideal_split_plot(
    model: Model, hard: Factors, runs: int, plots: int, blocks: int
) -> Sensitivity:
    """The tests in an orthogonal split plot with equal whole plots, which vary as much as runs do.

    Terms of the `hard` factors alone are tested between the plots, and the others within them.
    """
    parameters = hard_parameters(model, hard)
    between = max(0, plots - parameters - (blocks - 1))
    within = max(0, runs - plots - (model.rank - parameters))
    unsplit, tests = ideal_sensitivity(model, runs), []
    for test in unsplit.tests:
        if set(test.term) <= set(hard):
            noncentrality = test.noncentrality / (1 + runs / plots)
            tests.append(test._replace(error_freedom=between, noncentrality=noncentrality))
        else:
            tests.append(test._replace(error_freedom=within))
    return replace(unsplit, tests=tuple(tests))


def _left_out(model: Model) -> frozenset[Factors]:
    return frozenset(term for own in model.left_out for term in (own.term, *own.tied))


def _ranges(finding: Finding) -> dict[int, Floats]:
    """Each polynomial factor's linear contrast at the ends of its range.

    The range of a composite design is that of its cube, though axial runs may lie outside it.
    """
    model, rows = finding.model, finding.array.rows
    ends = {factor: [0, -1] for factor in model.polynomial}
    if among(finding.evidence, Composite) or (model.quadratic and resembles_composite(model, rows)):
        cube = rows[sides(model, rows).all(axis=1)]
        # With runs lost, the cube may no longer span a factor.
        spanned = [f for f in model.curved if len(cube) and np.ptp(cube[:, f])]
        ends |= {factor: [cube[:, factor].min(), cube[:, factor].max()] for factor in spanned}
    elif model.curved and not model.has_squares:
        # One run that missed its setting does not widen the range.
        for factor, level in lone_levels(finding.array):
            if factor in ends:
                recurring = [own for own in range(model.levels[factor]) if own != level]
                ends[factor] = [recurring[0], recurring[-1]]
    elif holds_a_wide_composite(model, rows):
        ends |= {factor: [1, 3] for factor in model.curved}
    return {factor: model.linear_contrast(factor)[own] for factor, own in ends.items()}


def _noncentrality(fit: Fit, place: int, ranges: dict[int, Floats]) -> float:
    """The least b' V⁻¹ b, over the coefficients b of the effects with a signal of 1."""
    if not fit.is_estimable(place):
        return 0.0
    model, own = fit.model, fit.columns[place]
    term, precision = model.terms[place], np.linalg.inv(fit.covariance[own, own])
    if len(term) == 1:
        steps = _steps(model, term[0], ranges)
        return float((steps @ precision * steps).sum(axis=1).min()) / 4
    if term[0] == term[1]:
        return float(precision[0, 0]) / _bend(model, term[0], *ranges[term[0]]) ** 2
    first, second = (_steps(model, factor, ranges) for factor in term)
    table = precision.reshape(2 * (first.shape[1], second.shape[1]))
    by_first = np.einsum("pa,abcd,pc->pbd", first, table, first)
    return float((second @ by_first * second).sum(axis=2).min()) / 4


def _steps(model: Model, factor: int, ranges: dict[int, Floats]) -> Floats:
    """For each pair of a factor's levels, the coefficients of an effect of −1 and +1 at those."""
    if factor in ranges:
        low, high = ranges[factor]
        return np.array([[2 / (high - low)]])
    table = model.main_contrasts[factor]
    of_a_level = table / np.square(table).sum(axis=0)
    lower, higher = np.triu_indices(len(table), 1)
    return np.asarray(of_a_level[higher] - of_a_level[lower])


def _bend(model: Model, factor: int, low: float, high: float) -> float:
    """How far a square's contrast at the middle of the range lies below its mean at the ends."""
    at_low, at_middle, at_high = model.square(factor, np.array([low, (low + high) / 2, high]))
    return float((at_low + at_high) / 2 - at_middle)
