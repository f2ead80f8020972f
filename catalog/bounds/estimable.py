"""The part of a model that its allowed runs can estimate.

Forbidden combinations may make a column of X a linear function of the others in every allowed run,
as with a factor that exists in one mode only. Such relations are found in a random sample of
allowed runs. Each is then tried on the cells of the few factors that it holds, and a run that
breaks it joins the sample. This is in floating point and its work is limited, so it is no proof.
"""

from __future__ import annotations  # or they would load numpy.random at start-up

from collections.abc import Iterable
from functools import lru_cache, reduce
from math import prod
from typing import Any, NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.models import Combination, Factors, LeftOut, Model
from catalog.arrays.types import Floats, Ints
from catalog.bounds.avoidance import Completer

# With columns of length 1: a sum of squares, and a coefficient, below which all is rounding error.
_DEPENDENT, _NOTHING = 1e-9, 1e-6
_SPARE_RUNS = 50
# The most rounds of trying relations, and rounds × parameters² that take some tenths of a second.
_ROUNDS, _ROUNDS_WORK = 10, 300_000
# The entries of X in the cells that one round tries, and the cells of one set of factors.
_MAX_ENTRIES, _MAX_CELLS = 600_000, 4096
_SEARCH_WORK = 150_000


class EstimablePart(NamedTuple):
    left_out: tuple[LeftOut, ...]
    runs: Ints  # allowed or finished runs that estimate all the rest


class _Relation(NamedTuple):
    """X times `weights` is 0 in every run of the sample."""

    term: Factors  # whose column the others make up
    weights: Floats
    terms: list[Factors]  # all that have a weight


class _Sample(NamedTuple):
    runs: Ints
    relations: list[_Relation]


def estimable_part(model: Model, done: Array | None = None) -> EstimablePart:
    """What the allowed runs can estimate, together with any that are `done`."""
    runs, relations = _with_done(model, done)
    by_term: dict[Factors, list[_Relation]] = {}
    for relation in relations:
        by_term.setdefault(relation.term, []).append(relation)
    left_out = (
        LeftOut(term, len(own), tuple(sorted({t for r in own for t in r.terms} - {term, ()})))
        for term, own in by_term.items()
    )
    return EstimablePart(tuple(left_out), runs)


def allowed_runs(model: Model, draws: np.random.RandomState) -> Ints:
    """Some random allowed runs, from all parts of the region of a model with terms left out."""
    return _walked(model, _sample(model.whole).runs, draws)


def filling_runs(model: Model, done: Array | None = None) -> Ints:
    """Forbidden runs that would make the whole model estimable: one for each degree of freedom that
    is left out.

    Beside these, det X'X of any allowed runs is a fixed multiple of their determinant for the rest
    of the model. So a search that knows only whole models can keep them fixed, and find the best.
    """
    draws, chosen = np.random.RandomState(0), []
    if not model.left_out:
        return np.zeros((0, len(model.levels)), dtype=np.int64)
    weights = [own.weights for own in _with_done(model.whole, done).relations]
    candidates = draws.randint(model.levels, size=(20 * model.parameters, len(model.levels)))
    residuals = model.contrasts(candidates) @ np.column_stack(weights)
    for _ in weights:
        chosen.append(int(np.square(residuals).sum(axis=1).argmax()))
        direction = residuals[chosen[-1]] / max(np.linalg.norm(residuals[chosen[-1]]), _NOTHING)
        residuals = residuals - np.outer(residuals @ direction, direction)
    return np.asarray(candidates[chosen])


def _with_done(model: Model, done: Array | None) -> _Sample:
    sample = _sample(model)
    if done is None or not sample.relations:
        return sample
    runs = np.vstack([sample.runs, np.unique(done.rows, axis=0)])
    return _Sample(runs, _relations(model, runs))


@lru_cache(maxsize=4)
def _sample(model: Model) -> _Sample:
    """A random sample of allowed runs that should estimate all that any allowed runs can, with the
    linear relations among its columns of X. Both are empty if no allowed run is found.
    """
    draws, completer = np.random.RandomState(0), Completer(model, _SEARCH_WORK)
    count = 2 * model.parameters + _SPARE_RUNS
    runs = _drawn(model, count, draws)
    if not len(runs):
        runs = _completed(model, completer, [((), draws.randint(model.levels))])
    if not len(runs):
        return _Sample(runs, [])
    runs = _walked(model, np.resize(runs, (count, len(model.levels))), draws)
    relations = _relations(model, runs)
    for _ in range(min(_ROUNDS, 1 + _ROUNDS_WORK // model.parameters**2)):
        new = _exceptions(model, completer, relations, runs, draws) if relations else runs[:0]
        if not len(new):
            break
        near = np.resize(new, (len(relations) + _SPARE_RUNS, len(model.levels)))
        runs = np.vstack([runs, new, _walked(model, near, draws)])
        relations = _relations(model, runs)
    return _Sample(runs, relations)


def _drawn(model: Model, count: int, draws: np.random.RandomState) -> Ints:
    """Draw `count` runs factor by factor, and return those that could be completed without a
    forbidden combination.
    """
    runs, is_alive = np.zeros((count, len(model.levels)), np.int64, "F"), np.ones(count, bool)
    for factor, holding in enumerate(_by_factor(model)):
        ending = [cell for cell in holding if cell[-1][0] == factor]
        is_alive &= _redraw(runs, factor, model.levels[factor], ending, draws)
    return runs[is_alive]


def _walked(model: Model, starts: Ints, draws: np.random.RandomState) -> Ints:
    """These allowed runs, after each factor in turn was drawn again among the levels it may have."""
    runs = np.array(starts, order="F")
    for factor, holding in enumerate(_by_factor(model)):
        _redraw(runs, factor, model.levels[factor], holding, draws)
    return np.ascontiguousarray(runs)


def _by_factor(model: Model) -> list[list[Combination]]:
    holding: list[list[Combination]] = [[] for _ in model.levels]
    for cell in model.forbidden:
        for factor, _ in cell:
            holding[factor].append(cell)
    return holding


def _redraw(
    runs: Ints, factor: int, levels: int, cells: list[Combination], draws: np.random.RandomState
) -> Any:
    """Give each run a random level that completes none of these cells. Says which runs had one."""
    chances = draws.random_sample((levels, len(runs)))
    for cell in cells:
        others = [runs[:, f] == level for f, level in cell if f != factor]
        chances[dict(cell)[factor], reduce(np.logical_and, others, np.ones(len(runs), bool))] = -1
    runs[:, factor] = chances.argmax(axis=0)
    return chances.max(axis=0) >= 0


def _completed(model: Model, completer: Completer, wishes: Iterable[tuple[Factors, Ints]]) -> Ints:
    """An allowed run near each wish, where one is found. A wish is a run, with the factors whose
    levels must be kept.
    """
    runs = [np.zeros((0, len(model.levels)), dtype=np.int64)]
    for kept, run in wishes:
        if completer.is_spent:
            break
        wish = run.tolist()
        if (found := completer.complete(tuple((f, wish[f]) for f in kept), wish)) is not None:
            runs.append(np.array([[found.get(f, level) for f, level in enumerate(wish)]]))
    every = np.vstack(runs)
    return np.asarray(every[model.breaches(every) == 0])


def _relations(model: Model, runs: Ints) -> list[_Relation]:
    """A linear relation for each column of X that depends on those before it, by Cholesky's
    factorisation.

    Smaller terms go first. So where one factor exists in only one mode of another, it is the nested
    factor that loses a degree of freedom.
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
    most = min(_MAX_CELLS, _MAX_ENTRIES // model.parameters // len(by_factors) + 1)
    trials = [_trial_runs(model, factors, runs, most, draws) for factors in by_factors]
    every, ends = np.vstack(trials), np.cumsum(list(map(len, trials)))[:-1]
    matrices = np.split(model.contrasts(every), ends)
    are_allowed = np.split(model.breaches(every) == 0, ends)
    found, wishes = [], list[tuple[Factors, Ints]]()
    for at, (factors, weights) in enumerate(by_factors.items()):
        breaks = _do_break(matrices[at], weights)
        found.append(trials[at][breaks & are_allowed[at]][: 2 * len(weights)])
        if len(found[-1]):
            continue
        # Among cells that are too many to try, any new allowed run is worth a look.
        is_sampled = prod(model.levels[f] for f in factors) > most
        if is_sampled:
            wishes += [((), run) for run in trials[at][: len(factors)]]
        else:
            wishes += [(factors, run) for run in trials[at][breaks]]
    completed = np.vstack([runs[:1], _completed(model, completer, wishes)])
    is_new = _do_break(model.contrasts(completed), [own.weights for own in relations])
    return np.vstack([*found, completed[is_new]])


def _do_break(matrix: Floats, weights: list[Floats]) -> Any:
    """For each row of X, whether some relation with these weights fails in it."""
    return np.abs(matrix @ np.column_stack(weights)).max(axis=1) > _NOTHING


def _trial_runs(
    model: Model, factors: Factors, runs: Ints, most: int, draws: np.random.RandomState
) -> Ints:
    """Runs of the sample with each cell of these factors put in, or with `most` random cells."""
    shape = [model.levels[f] for f in factors]
    if prod(shape) <= most:
        cells = draws.permutation(np.indices(shape).reshape(len(shape), -1).T)
    else:
        cells = draws.randint(shape, size=(most, len(shape)))
    tried = runs[draws.randint(len(runs), size=len(cells))]
    tried[:, factors] = cells
    return np.asarray(tried)
