"""Which terms of a model are biased by the two-factor interactions that it leaves out.

A term is biased by an interaction if the interaction's contrasts reach into the directions that the
term is estimated from: that is, if their part of the alias matrix is not 0.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from catalog.answers.findings import Finding
from catalog.answers.power.fit import ROUNDING, Fit, can_fit
from catalog.answers.sheet_runs import sheet_runs
from catalog.arrays.models import Factors, Model, Pair
from catalog.arrays.types import Floats

# The interactions' contrasts may have this many entries, which takes some ten milliseconds.
_MAX_ENTRIES = 200_000
# Past this many runs times parameters, an orthogonal array's strength must speak for it.
_MAX_MODEL_ENTRIES = 100_000


class Bias(NamedTuple):
    """An `interaction` that biases a `term`. With `is_total`, they cannot be told apart at all."""

    term: Factors
    interaction: Pair
    is_total: bool
    share: float  # the mean square of their correlations


class Mixing(NamedTuple):
    biased: tuple[Factors, ...] = ()
    worst: Bias | None = None  # of a main effect, if any is biased
    is_complete: bool = True  # whether every interaction was looked at


def mixing(finding: Finding) -> Mixing:
    """The bias on a finding's whole sheet. Terms that cannot be estimated are passed over."""
    model, runs = finding.model, finding.array.runs * finding.layout.replicates
    if _is_clear_by_strength(finding):
        return Mixing()
    is_too_large = finding.is_orthogonal and runs * model.parameters > _MAX_MODEL_ENTRIES
    if is_too_large or not can_fit(model, runs):
        return Mixing(is_complete=False)
    fit = Fit(model, sheet_runs(finding))
    pairs, is_complete = _left_out(model, fit.count)
    places = [place for place in range(len(model.terms)) if fit.is_estimable(place)]
    if not pairs or not places:
        return Mixing(is_complete=is_complete)
    mains = [_main_contrasts(fit, factor) for factor in range(len(model.levels))]
    products = [(mains[a][:, :, None] * mains[b][:, None]).reshape(fit.count, -1) for a, b in pairs]
    starts = np.cumsum([0, *(own.shape[1] for own in products)])
    left_out = fit.adjusted(np.hstack(products))
    directions = [fit.directions(place) for place in places]
    shares = np.array(
        [
            np.add.reduceat(np.square(own.T @ left_out).mean(axis=0), starts[:-1])
            for own in directions
        ]
    )
    shares = (shares / fit.count).round(9)
    biased = np.flatnonzero(shares.max(axis=1) > ROUNDING).tolist()
    if not biased:
        return Mixing(is_complete=is_complete)
    terms = [model.terms[place] for place in places]
    main_effects = [row for row in biased if len(terms[row]) == 1]
    row = max(main_effects or biased, key=lambda row: shares[row].max())
    pair = int(shares[row].argmax())
    is_total = _lies_within(directions[row], left_out[:, starts[pair] : starts[pair + 1]])
    worst = Bias(terms[row], pairs[pair], is_total, float(shares[row, pair]))
    return Mixing(tuple(terms[row] for row in biased), worst, is_complete)


def _is_clear_by_strength(finding: Finding) -> bool:
    model = finding.model
    if finding.blocks is not None or finding.whole_plots is not None or model.quadratic:
        return False
    needed = 4 if model.interactions else 3
    return not finding.layout.centre_runs and not any(finding.gwlp[:needed])


def _left_out(model: Model, runs: int) -> tuple[list[Pair], bool]:
    """The first interactions that the model lacks, and whether those are all of them."""
    kept, entries, pairs = set(model.interactions), 0, list[Pair]()
    for pair in combinations(range(len(model.levels)), 2):
        if pair not in kept:
            entries += runs * model.freedom(pair)
            if entries > _MAX_ENTRIES:
                return pairs, False
            pairs.append(pair)
    return pairs, True


def _main_contrasts(fit: Fit, factor: int) -> Floats:
    """A factor's contrasts on the sheet, scaled to a mean square of 1 over its levels."""
    scale = np.sqrt(np.square(fit.model.main_contrasts[factor]).mean(axis=0))
    return np.asarray(fit.contrasts[:, fit.columns[factor]] / scale)


def _lies_within(directions: Floats, columns: Floats) -> bool:
    rest = directions - columns @ np.linalg.lstsq(columns, directions)[0]
    return bool(np.square(rest).sum() < ROUNDING)
