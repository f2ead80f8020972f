"""How many of the allowed pairs of levels an array holds, as a pairwise software test counts them."""

import numpy as np

from catalog.answers.evidence import PairCoverage
from catalog.arrays.models import Model
from catalog.arrays.types import Gwlp, Ints
from catalog.bounds.avoidance import Completer, groups

# Products in the table of pairs, and the work of telling which missing pairs are allowed.
_MAX_PRODUCTS, _SEARCH_WORK = 2_000_000_000, 500_000
_MAX_LEVELS = 3000
_EXAMPLES = 3


def pair_coverage(model: Model, rows: Ints, pattern: Gwlp) -> tuple[PairCoverage, ...]:
    """Count the pairs of levels that these runs cover, and those that allowed runs could.

    The result is empty for an orthogonal array, which has all pairs, for a response surface, and
    where the count would be slow. A run that is itself forbidden covers nothing.
    """
    starts = np.cumsum([0, *model.levels])
    is_slow = starts[-1] > _MAX_LEVELS or len(rows) * starts[-1] ** 2 > _MAX_PRODUCTS
    if len(model.levels) < 2 or not any(pattern[:2]) or model.quadratic or is_slow:
        return ()
    rows = rows[model.breaches(rows) == 0]
    has_level = np.zeros((len(rows), starts[-1]), dtype=np.float32)
    np.put_along_axis(has_level, rows + starts[:-1], 1, axis=1)
    factor_of = np.repeat(range(len(model.levels)), model.levels)
    is_pair = factor_of[:, None] < factor_of
    is_missing = is_pair & (has_level.T @ has_level == 0)
    covered = int(is_pair.sum() - is_missing.sum())
    settings = [(f, level) for f, count in enumerate(model.levels) for level in range(count)]
    for cell in model.forbidden:
        if len(cell) == 2:
            is_missing[tuple(starts[f] + level for f, level in cell)] = False
    is_tied = np.isin(factor_of, [f for group in groups(model) for f in group])
    completer, is_exact = Completer(model, _SEARCH_WORK), True
    for a, b in np.argwhere(is_missing & (is_tied[:, None] | is_tied)).tolist():
        if completer.is_spent:
            is_exact = False
            break
        is_missing[a, b] = completer.complete((settings[a], settings[b])) is not None
    examples = tuple(
        (settings[a], settings[b]) for a, b in np.argwhere(is_missing)[:_EXAMPLES].tolist()
    )
    allowed = covered + int(is_missing.sum())
    return (PairCoverage(covered, allowed, is_exact and not completer.is_spent, examples),)
