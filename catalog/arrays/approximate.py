"""The D-efficiency of the best approximate design for a quadratic model.

An approximate design gives each cell any share of the runs, so no array is more efficient. It is
found by the multiplicative algorithm (Silvey, Titterington and Torsney, 1978): each weight is
multiplied by its cell's variance, over the number of parameters.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache
from itertools import product
from math import exp, prod

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.models import Model
from catalog.arrays.types import Floats

# Cells × parameters² up to which the cells themselves are weighed: about a second at most.
_MAX_PRODUCTS = 6_000_000
_MAX_ORBITS = 2000
_MOST_ROUNDS, _CLOSE_ENOUGH = 1000, 3e-4
# Levels that mirror each other to within this many standard deviations were only rounded.
_ROUNDING = 0.02

# From weights to the log determinant of the moments, and the variance at each cell or orbit.
Measure = Callable[[Floats], tuple[float, Floats]]


@lru_cache(maxsize=32)
def approximate_optimum(model: Model) -> float | None:
    """An upper bound on the D-efficiency of any design for the model, at most some 0.03% above that
    of the best approximate design.

    If there are too many cells to weigh singly, they are weighed in symmetric orbits, and forbidden
    combinations are ignored. That needs levels that are symmetric about their middle, and no terms
    left out: otherwise the result is None.

    >>> model = Model((3, 3), ((0, 1),), ordered=(0, 1), quadratic=True)
    >>> round(approximate_optimum(model), 2)
    1.03
    """
    is_small = prod(model.levels) * model.parameters**2 <= _MAX_PRODUCTS
    contrasts = map(model.linear_contrast, model.polynomial)
    is_symmetric = all(np.allclose(own, -own[::-1], atol=_ROUNDING) for own in contrasts)
    if is_small and (model.forbidden or not is_symmetric):
        cells = Array.full_factorial(model.levels).rows
        allowed = cells[model.breaches(cells) == 0]
        if not len(allowed) or not model.efficiency(allowed):
            return None
        # The directions that the allowed cells cannot estimate are left out.
        estimable = np.linalg.eigh(model.moments(allowed))[1][:, model.lost :]
        return _optimum(_of_cells(model.contrasts(allowed) @ estimable), len(allowed), model.rank)
    if not is_symmetric or model.left_out:
        return None
    moments = _orbit_moments(model)
    return _optimum(_of_orbits(model, moments), len(moments), model.parameters)


def _optimum(measure: Measure, count: int, parameters: int) -> float:
    """Run the multiplicative algorithm on `count` weights, and return a bound on the efficiency.

    By the equivalence theorem of Kiefer and Wolfowitz, the highest variance over the number of
    parameters bounds how much better any design can be.
    """
    weights = np.full(count, 1 / count)
    for _ in range(_MOST_ROUNDS):
        log_determinant, variances = measure(weights)
        room = float(variances.max()) / parameters
        if room < 1 + _CLOSE_ENOUGH:
            break
        weights = weights * variances / parameters
    return exp(log_determinant / parameters) * room


def _of_cells(matrix: Floats) -> Measure:
    def measure(weights: Floats) -> tuple[float, Floats]:
        moments = matrix.T * weights @ matrix
        variances = np.einsum("ij,ij->i", matrix @ np.linalg.inv(moments), matrix)
        return float(np.linalg.slogdet(moments)[1]), variances

    return measure


def _of_orbits(model: Model, moments: Floats) -> Measure:
    """The measure for designs that are unchanged by mirroring a factor or by renaming its unordered
    levels.

    In such a design only the mean and the squares are correlated. Any other term has the mean of
    the product of its factors' u on the diagonal, where u is as in `_orbit_moments`.
    """
    place = defaultdict(int, {factor: at for at, factor in enumerate(model.curved, 1)})
    others = [term for term in model.terms if len(set(term)) == len(term)]
    firsts = [place[term[0]] for term in others]
    seconds = [place[term[1]] if term[1:] else 0 for term in others]
    diagonals, freedom = moments[:, firsts, seconds], np.array(list(map(model.freedom, others)))
    squares = moments if model.has_squares else moments[:, :1, :1]
    # The polynomial of degree 2 is u - 1, over its standard deviation.
    spreads = [np.var(model.linear_contrast(f) ** 2) for f in model.squared]
    scaling = float(np.log(spreads).sum())

    def measure(weights: Floats) -> tuple[float, Floats]:
        block, diagonal = np.tensordot(weights, squares, 1), weights @ diagonals
        variances = np.tensordot(squares, np.linalg.inv(block)) + diagonals @ (freedom / diagonal)
        return float(np.linalg.slogdet(block)[1] + freedom @ np.log(diagonal)) - scaling, variances

    return measure


def _orbit_moments(model: Model) -> Floats:
    """For each orbit of cells, the mean of vv'. v is 1 and then each curved factor's u, which is
    the square of its linear contrast.

    The best design has each factor at an end or at its innermost level, since the variance is
    convex in u. An orbit says how many factors of each kind are at the innermost level.
    """
    weights = [sum(model.freedom((other,)) for other in partners) for partners in model.partners]
    own_u = [np.square(model.linear_contrast(f)) for f in model.curved]
    outer, inner = np.array([max(u) for u in own_u]), np.array([min(u) for u in own_u])
    traits = np.column_stack([outer, inner, [weights[f] for f in model.curved]]).round(9)
    _, kinds, sizes = np.unique(traits, axis=0, return_inverse=True, return_counts=True)
    kinds = kinds.ravel()
    counts, sizes = _orbits(sizes.tolist())[:, kinds], sizes[kinds]
    shares = counts / sizes
    # The chance that two factors are both innermost. Those of one kind share their count.
    both = shares[:, :, None] * shares[:, None, :]
    alike = shares * (counts - 1) / np.maximum(sizes - 1, 1)
    both = np.where(kinds[:, None] == kinds, alike[:, :, None], both)
    both = np.where(np.eye(len(kinds), dtype=bool), shares[:, :, None], both)
    step = inner - outer
    covariances = (both - shares[:, :, None] * shares[:, None, :]) * np.outer(step, step)
    means = np.column_stack([np.ones(len(shares)), outer + shares * step])
    moments = means[:, :, None] * means[:, None, :]
    moments[:, 1:, 1:] += covariances
    return np.asarray(moments)


def _orbits(sizes: list[int]) -> Floats:
    """The orbits of cells, each as the number of factors of each kind that are at their innermost
    level.

    If there are too many, a fixed random sample is taken. That can still match the first two
    moments of the best design.
    """
    if prod(size + 1 for size in sizes) <= _MAX_ORBITS:
        return np.array(list(product(*(range(size + 1) for size in sizes))), dtype=float)
    draws = np.random.RandomState(0)
    chances = draws.uniform(size=(_MAX_ORBITS, 1)) ** 3
    return np.asarray(draws.binomial(sizes, chances), dtype=float)
