"""How the power of an experiment's weakest test grows with its runs."""

from typing import NamedTuple

import numpy as np

from catalog.answers.findings import Finding
from catalog.answers.power.sensitivity import Sensitivity, ideal_sensitivity, sensitivity
from catalog.answers.request import MAX_ANSWER_RUNS

_REPLICATES = (1, 2, 3, 4, 6, 8, 12, 16)
# Past this power the curve is flat, so more replicates would only squeeze the picture.
_AMPLE_POWER = 0.95
_IDEAL_POINTS = 40


class Replicated(NamedTuple):
    replicates: int
    runs: int
    power: float | None  # None if some term that can be estimated has no test


def by_replicates(finding: Finding, signal: float, wanted_power: float) -> list[Replicated]:
    """The finding's own sheet, and the same array in fewer and more replicates.

    It is empty if the power of the sheet itself is not known, or if nothing can be estimated.
    """
    own, points = finding.layout.replicates, list[Replicated]()
    for replicates in sorted({*_REPLICATES, own, 2 * own}):
        is_past_own = replicates > own
        if is_past_own and replicates * finding.array.runs > MAX_ANSWER_RUNS:
            break
        tests = sensitivity(finding, replicates)
        if tests is None or not any(test.noncentrality for test in tests.tests):
            return points if is_past_own else []
        power = _weakest(tests, signal)
        points.append(Replicated(replicates, tests.runs, power))
        if is_past_own and (power or 0) >= max(_AMPLE_POWER, wanted_power):
            break
    return points


def _weakest(tests: Sensitivity, signal: float) -> float | None:
    pairs = zip(tests.tests, tests.power(signal), strict=True)
    return min(power or 0.0 for test, power in pairs if test.noncentrality) or None


def if_orthogonal(finding: Finding, signal: float, most_runs: int) -> list[tuple[int, float]]:
    """Run sizes, each with the power that an array without blocks would have there if all the
    terms were orthogonal. It is empty where no array could come near that."""
    model = finding.model
    if model.quadratic or model.left_out or finding.whole_plots is not None:
        return []
    if most_runs <= model.parameters + 1:
        return []
    # The curve is steepest at its start, so the steps are shortest there.
    spare = np.geomspace(1, most_runs - model.parameters, _IDEAL_POINTS).round().astype(int)
    sizes = (model.parameters + np.unique(spare)).tolist()
    return [(runs, ideal_sensitivity(model, runs).least_power(signal)) for runs in sizes]
