"""The part of a model that its allowed runs can estimate.

Forbidden combinations may make a column of X a linear function of the others in every allowed run,
as with a factor that exists in one mode only. Such relations are found in a random sample of
allowed runs. Each is then tried on the cells of the few factors that it holds, and a run that
breaks it joins the sample. This is in floating point and its work is limited, so it is no proof.
"""

from functools import lru_cache
from itertools import accumulate
from math import prod
from typing import Any, NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.models import Factors, LeftOut, Model
from catalog.arrays.types import Floats, Ints
from catalog.bounds.avoidance import Completer

# With columns of length 1: a sum of squares, and a coefficient, below which all is rounding error.
_DEPENDENT, _NOTHING = 1e-9, 1e-6
_SPARE_RUNS, _SWEEPS, _ROUNDS = 50, 2, 10
# The entries of X in the cells that one round tries, and the cells of one set of factors.
_MAX_ENTRIES, _MAX_CELLS = 1_500_000, 4096
_SEARCH_WORK = 400_000


class EstimablePart(NamedTuple):
    left_out: tuple[LeftOut, ...]
    runs: Ints  # allowed or finished runs that estimate all the rest


class _Relation(NamedTuple):
    """X times `weights` is 0 in every run of the sample."""

    term: Factors  # whose column the others make up
    weights: Floats
    terms: list[Factors]  # all that have a weight


def estimable_part(model: Model, done: Array | None = None) -> EstimablePart:
    """What the allowed runs can estimate, together with any that are `done`."""
    runs = _spanning_runs(model)
    if runs is None:
        return EstimablePart((), np.zeros((0, len(model.levels)), dtype=np.int64))
    if done is not None:
        runs = np.vstack([runs, np.unique(done.rows, axis=0)])
    by_term: dict[Factors, list[_Relation]] = {}
    for relation in _relations(model, runs):
        by_term.setdefault(relation.term, []).append(relation)
    left_out = (
        LeftOut(term, len(own), tuple(sorted({t for r in own for t in r.terms} - {term, ()})))
        for term, own in by_term.items()
    )
    return EstimablePart(tuple(left_out), runs)


def allowed_runs(model: Model, draws: np.random.RandomState) -> Ints:
    """Some random allowed runs, from all parts of the region of a model with terms left out."""
    runs = _spanning_runs(model.whole)
    assert runs is not None
    return _walked(model, runs, len(runs), draws)


def filling_runs(model: Model, done: Array | None = None) -> Ints:
    """One run that is not allowed for each degree of freedom that is left out, so chosen that with
    them the whole model can be estimated.

    Beside these, det X'X of any allowed runs is a fixed multiple of their determinant for the rest
    of the model. So a search that knows only whole models can keep them fixed, and find the best.
    """
    draws, chosen = np.random.RandomState(0), []
    if not model.left_out:
        return np.zeros((0, len(model.levels)), dtype=np.int64)
    whole = model.whole
    weights = [own.weights for own in _relations(whole, estimable_part(whole, done).runs)]
    candidates = draws.randint(model.levels, size=(20 * model.parameters, len(model.levels)))
    residuals = whole.contrasts(candidates) @ np.column_stack(weights)
    for _ in weights:
        chosen.append(int(np.square(residuals).sum(axis=1).argmax()))
        direction = residuals[chosen[-1]] / max(np.linalg.norm(residuals[chosen[-1]]), _NOTHING)
        residuals = residuals - np.outer(residuals @ direction, direction)
    return np.asarray(candidates[chosen])


@lru_cache(maxsize=4)
def _spanning_runs(model: Model) -> Ints | None:
    """Allowed runs that estimate all that any can. None if no allowed run is found."""
    draws, completer = np.random.RandomState(0), Completer(model, _SEARCH_WORK)
    runs = _completed(model, completer, (), draws.randint(model.levels)[None])
    if not len(runs):
        return None
    runs = _walked(model, runs, 2 * model.parameters + _SPARE_RUNS, draws)
    for _ in range(_ROUNDS):
        relations = _relations(model, runs)
        new = _exceptions(model, completer, relations, runs, draws)
        if not len(new):
            break
        runs = np.vstack([runs, new, _walked(model, new, len(relations) + _SPARE_RUNS, draws)])
    return runs


def _completed(model: Model, completer: Completer, kept: Factors, wishes: Ints) -> Ints:
    """An allowed run near each wish that has its levels of the `kept` factors, where there is one."""
    runs = wishes.copy()
    for run in runs:
        if completer.is_spent:
            break
        wish = run.tolist()
        found = completer.complete(tuple((f, wish[f]) for f in kept), wish) or {}
        for factor, level in found.items():
            run[factor] = level
    return np.asarray(runs[model.breaches(runs) == 0])


def _walked(model: Model, starts: Ints, count: int, draws: np.random.RandomState) -> Ints:
    """So many random runs, reached from allowed ones by allowed changes of one factor at a time."""
    runs = np.asfortranarray(starts[np.arange(count) % len(starts)])
    holding: list[list[tuple[tuple[int, int], ...]]] = [[] for _ in model.levels]
    for combination in model.forbidden:
        for factor, _ in combination:
            holding[factor].append(combination)
    for factor in list(range(len(model.levels))) * _SWEEPS:
        before = runs[:, factor].copy()
        runs[:, factor] = draws.randint(model.levels[factor], size=count)
        is_broken = Model(model.levels, (), tuple(holding[factor])).breaches(runs) > 0
        runs[is_broken, factor] = before[is_broken]
    return runs


def _relations(model: Model, runs: Ints) -> list[_Relation]:
    """A relation for each column of X that those before it make up, by Cholesky's factorisation.

    Smaller terms go first, so that a mode stays in the model and the factor nested in it yields.
    """
    terms: list[Factors] = [(), *model.terms]
    term_of = np.repeat(range(len(terms)), [1, *map(model.freedom, model.terms)])
    sizes = [(len(term), model.freedom(term)) for term in terms]
    order = sorted(range(len(term_of)), key=lambda column: sizes[term_of[column]])
    matrix = model.contrasts(runs)
    lengths = np.maximum(np.linalg.norm(matrix, axis=0), _NOTHING)
    products = matrix.T @ matrix / lengths / lengths[:, None]
    lower, kept, dependent = np.zeros_like(products), list[int](), list[int]()
    for column in order:
        rest = products[column] - lower[: len(kept), column] @ lower[: len(kept)]
        if rest[column] < _DEPENDENT:
            dependent.append(column)
        else:
            lower[len(kept)] = rest / np.sqrt(rest[column])
            kept.append(column)
    if not dependent:
        return []
    weights = np.zeros((len(dependent), len(order)))
    weights[:, kept] = np.linalg.solve(products[np.ix_(kept, kept)], products[kept][:, dependent]).T
    weights[range(len(dependent)), dependent] = -1
    weights[np.abs(weights) < _NOTHING] = 0
    return [
        _Relation(terms[term_of[at]], own / lengths, [terms[t] for t in set(term_of[own != 0])])
        for at, own in zip(dependent, weights, strict=True)
    ]


def _exceptions(
    model: Model,
    completer: Completer,
    relations: list[_Relation],
    runs: Ints,
    draws: np.random.RandomState,
) -> Ints:
    """Allowed runs in which some of these relations do not hold."""
    by_factors: dict[Factors, list[Floats]] = {}
    for relation in relations:
        factors = tuple(sorted({f for term in relation.terms for f in term}))
        by_factors.setdefault(factors, []).append(relation.weights)
    most = min(_MAX_CELLS, _MAX_ENTRIES // model.parameters // max(1, len(by_factors)) + 1)
    trials = [_trial_runs(model, factors, runs, most, draws) for factors in by_factors]
    matrix = model.contrasts(np.vstack([runs[:1], *trials]))
    found, ends = [runs[:0]], accumulate(map(len, trials), initial=1)
    for (factors, weights), tried, start in zip(by_factors.items(), trials, ends, strict=False):
        wishes = tried[_do_break(matrix[start : start + len(tried)], weights)]
        new = wishes[model.breaches(wishes) == 0] if len(wishes) else wishes
        if len(wishes) and not len(new):
            new = _completed(model, completer, factors, wishes)
        if (
            not len(new)
            and prod(model.levels[f] for f in factors) > most
            and not completer.is_spent
        ):
            wishes = draws.randint(model.levels, size=(len(factors), len(model.levels)))
            new = np.vstack([runs[:1], _completed(model, completer, (), wishes)])
            new = new[_do_break(model.contrasts(new), weights)]
        found.append(new[: 2 * len(weights) + _SPARE_RUNS])
    return np.vstack(found)


def _do_break(matrix: Floats, weights: list[Floats]) -> Any:
    """For each row of X, whether some relation with these weights fails in it."""
    return np.abs(matrix @ np.column_stack(weights)).max(axis=1) > _NOTHING


def _trial_runs(
    model: Model, factors: Factors, runs: Ints, most: int, draws: np.random.RandomState
) -> Ints:
    """Runs of the sample with each cell of these factors put in, or with `most` random cells.

    Cells that are themselves forbidden are left out.
    """
    shape = [model.levels[f] for f in factors]
    if prod(shape) <= most:
        cells = draws.permutation(np.indices(shape).reshape(len(shape), -1).T)
    else:
        cells = draws.randint(shape, size=(most, len(shape)))
    tried = runs[draws.randint(len(runs), size=len(cells))]
    tried[:, factors] = cells
    within = set(factors)
    inside = tuple(own for own in model.forbidden if all(f in within for f, _ in own))
    return np.asarray(tried[Model(model.levels, (), inside).breaches(tried) == 0])
