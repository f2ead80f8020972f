"""Deciding how to judge a user's runs whose factors are amounts.

They are either a response-surface design, with the centre points among its runs, or an array with
its centre points set apart.
"""

from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from catalog.answers.evidence import CentrePoints, Definitive, Estimability, Evidence, Proportional
from catalog.answers.request import MAX_PARAMETERS, Request
from catalog.answers.surfaces.judging import estimability, full_quadratic, standard_design
from catalog.arrays.approximate import approximate_optimum
from catalog.arrays.array import Array
from catalog.arrays.models import Model, margin_counts
from catalog.arrays.resemblance import axial_factors, resembles_composite, resembles_mirrored
from catalog.arrays.slips import least_repairs, lone_levels
from catalog.arrays.standard_designs import (
    has_proportional_frequencies,
    is_definitive,
    is_each_balanced,
    is_orthogonal,
)
from catalog.arrays.types import Ints
from catalog.experiments.options import Options
from catalog.experiments.ordering import renamed, with_numbers_sorted
from catalog.experiments.surfaces.amounts import amount_factors, positions_of
from catalog.experiments.surfaces.surplus_centres import centres_apart, notes_on_middles
from catalog.formats.runs.named_array import NamedArray
from catalog.formats.values import level_key
from catalog.reports.phrases import Naming, listed
from catalog.runtime.errors import BadInput

# Runs × parameters² of the model without products, up to which runs are judged as amounts.
_MAX_PRODUCTS = 300_000_000
# The inner values of an efficient quadratic design have 0.4 to 0.75 of their equal share.
_INNER_SHARE = 0.78
_LEFT_OUT = "Centre points, which do not count for the balance"
_ALSO_DEFINITIVE = (
    "With its factors as amounts, this is also a definitive screening design: the linear effects "
    "are clear of every second-order term. --definitive judges it so."
)
_DAMAGED = (
    "These runs are close to a composite, Box-Behnken or definitive screening design. So the "
    "factors are taken as amounts, and not as names."
)


class Reading(NamedTuple):
    """A user's runs as `check` will judge them: by their efficiency for `model`, or as an
    orthogonal array if that is None.
    """

    named: NamedArray
    model: Model | None
    evidence: tuple[Evidence, ...]


def with_centres_as_runs(named: NamedArray, options: Options) -> NamedArray:
    """All the runs in one array, with the centre points last and each factor's numbers sorted."""
    values = [list(own) for own in named.values]
    for factor, own in enumerate(values):
        typed = {
            level_key(point.values[factor]): point.values[factor] for point in named.centre_points
        }
        known = set(map(level_key, own))
        own[1:1] = [text for key, text in typed.items() if key not in known]
    naming = Naming(named.names, values)
    whole = renamed(named, with_numbers_sorted(naming, amount_factors(naming, options)))
    if not (points := named.centre_points):
        return whole
    keys = [list(map(level_key, own)) for own in whole.values]
    rows = [
        [own.index(level_key(text)) for own, text in zip(keys, point.values, strict=True)]
        for point in points
    ]
    blocks, plots = named.blocks, named.whole_plots
    return whole._replace(
        array=whole.array.union(rows),
        blocks=None
        if blocks is None
        else np.append(blocks, [point.block or 0 for point in points]),
        whole_plots=None if plots is None else np.append(plots, _centre_plots(named)),
        rows=[*named.rows, *(point.row for point in points)],
        centre_points=(),
        notes=[note for note in named.notes if not note.startswith(_LEFT_OUT)],
    )


def with_centres_apart(named: NamedArray, options: Options) -> NamedArray:
    """The runs without their centre points, if the others are an orthogonal array."""
    if named.centre_points:
        return named
    whole = with_centres_as_runs(named, options)
    model = model_of_values(whole, options)
    if not model.curved or is_orthogonal(whole.array) or standard_design(model, whole.array.rows):
        return named
    if not (apart := centres_apart(whole, model)):
        return named
    return apart._replace(
        notes=[*apart.notes, f"{_LEFT_OUT}: {len(apart.centre_points)} of the rows."]
    )


def _centre_plots(named: NamedArray) -> Ints:
    """The centre points' whole plots. If no column has them, each block's are one further plot."""
    assert named.whole_plots is not None
    if named.centre_points[0].whole_plot is not None:
        return np.array([point.whole_plot for point in named.centre_points])
    blocks = np.unique([point.block or 0 for point in named.centre_points], return_inverse=True)[1]
    return np.asarray(named.whole_plots.max() + 1 + blocks)


def model_of_values(named: NamedArray, options: Options) -> Model:
    """The model with the linear terms and the squares of the factors that are amounts."""
    naming = Naming(named.names, named.values)
    factors = amount_factors(naming, options)
    positions = positions_of(naming, factors, keeps_values=True)
    return Model(named.array.levels, ordered=factors, quadratic=True, positions=positions)


def _on_its_scale(named: NamedArray, model: Model) -> tuple[Model, Estimability]:
    """What the runs can fit in the values themselves, and the model to judge them by. That has
    values such as 1, 10 and 100 by their ranks, as `best` plans them, if it then fits the same.
    """
    rows = named.array.rows
    fits = estimability(model, rows, named.blocks)
    positions = positions_of(Naming(named.names, named.values), model.ordered)
    ranked = replace(model, positions=positions)
    by_ranks = fits if ranked == model else estimability(ranked, rows, named.blocks)
    outcomes = {(own.linear, own.squares, own.quadratic) for own in (fits, by_ranks)}
    return ranked if len(outcomes) == 1 else model, fits


def as_amounts(named: NamedArray, options: Options) -> Reading:
    """Decide from the runs' values whether `check` judges them by a polynomial model, and by which.
    The evidence says which such models they can fit.
    """
    whole = with_centres_as_runs(named, options)
    model, rows = model_of_values(whole, options), whole.array.rows
    if options.quadratic and not model.ordered:
        raise BadInput(
            "--quadratic is for factors that are amounts, and none has numbers for values: name "
            "those whose levels go from low to high in --ordered"
        )
    is_small = len(rows) * model.parameters**2 <= _MAX_PRODUCTS
    if options.definitive:
        return _as_definitive(whole, model, options)
    if not options.quadratic and not (model.curved and is_small):
        return _as_array(named, ())
    model, fits = _on_its_scale(whole, model)
    if options.quadratic:
        return Reading(whole, full_quadratic(model), (fits,))
    # A design for curvature may have centre points besides; a slip must not pass for its third level.
    has_more_levels = max(named.array.levels) > (3 if lone_levels(named.array) else 2)
    may_be_curved = has_more_levels and fits.quadratic and _favours_the_ends(model, whole.array)
    if named.centre_points and not may_be_curved:
        return _as_array(named, (fits,))
    design = standard_design(model, rows)
    if is_orthogonal(whole.array):
        # For three and four factors, the definitive screening design is an orthogonal array.
        if isinstance(design, Definitive) and design.clear:
            named = named._replace(notes=[*named.notes, _ALSO_DEFINITIVE])
        return _as_array(named, (fits,))
    if design:
        return Reading(whole, _model_of_design(model, rows, fits), (fits,))
    if apart := centres_apart(whole, model):
        notes = [*apart.notes, *notes_on_middles(whole, apart, model)]
        return _as_array(apart._replace(notes=notes), (fits,))
    # Levels that are as even as the run size allows are what `--nearly` aims at.
    is_uneven = any(np.ptp(np.bincount(rows[:, factor])) > 1 for factor in model.curved)
    if is_uneven and (damaged := _as_damaged_design(whole, model, fits)):
        return damaged
    # One run that missed its setting does not make a design for curvature.
    is_one_stray = len(model.curved) == 1 and bool(lone_levels(whole.array))
    may_be_quadratic = is_uneven and fits.quadratic and not (options.interactions or is_one_stray)
    if may_be_quadratic and _is_made_for_curvature(model, whole.array):
        return Reading(whole, full_quadratic(model), (fits,))
    return _as_array(named, (fits,))


def _as_definitive(whole: NamedArray, model: Model, options: Options) -> Reading:
    rows = whole.array.rows
    if options.quadratic:
        raise BadInput("--definitive and --quadratic name two different models: give one")
    model, fits = _on_its_scale(whole, model)
    if not isinstance(standard_design(model, rows), Definitive):
        raise BadInput("these runs are no definitive screening design: leave out --definitive")
    return Reading(whole, _model_of_design(model, rows, fits), (fits,))


def _as_damaged_design(whole: NamedArray, model: Model, fits: Estimability) -> Reading | None:
    """The runs by the model that they were made for, if they resemble a standard design."""
    rows = whole.array.rows
    is_composite = resembles_composite(model, rows)
    if not (fits.linear and (is_composite or resembles_mirrored(model, rows))):
        return None
    if least_repairs(whole.array)[0]:
        return None  # a slip in an orthogonal array is the likelier story
    if fits.quadratic and fits.parameters <= MAX_PARAMETERS:
        model = full_quadratic(model)
    else:
        model = replace(model, has_squares=is_composite and fits.squares)
    notes = [*whole.notes, _DAMAGED]
    if is_composite and not fits.squares and (axial := axial_factors(model, rows)):
        names = listed([whole.names[factor] for factor in axial])
        notes.append(
            f"Only {names} have axial runs: to fit their curvature, name them in --columns."
        )
    return Reading(whole._replace(notes=notes), model, (fits,))


def _as_array(named: NamedArray, evidence: tuple[Evidence, ...]) -> Reading:
    array = named.array
    if named.centre_points:
        evidence = (CentrePoints(len(named.centre_points)), *evidence)
    if not is_each_balanced(array) and has_proportional_frequencies(array):
        evidence = (Proportional(), *evidence)
    return Reading(named, None, evidence)


def _model_of_design(model: Model, rows: Ints, fits: Estimability) -> Model:
    """The model that a standard design is made for. A cube of low resolution leaves no room for
    all the products, and a definitive screening design is first analysed without squares."""
    if is_definitive(model, rows):
        return replace(model, has_squares=False)
    is_small = fits.parameters <= MAX_PARAMETERS
    return full_quadratic(model) if fits.quadratic and is_small else model


def _is_made_for_curvature(model: Model, array: Array) -> bool:
    """Whether the runs are more efficient for the quadratic model than for the main effects of
    unordered factors, or favour the ends of every range, as only that model's designs do. Under
    rules, the second holds where the first does not.
    """
    if has_proportional_frequencies(array):
        return False
    if _favours_the_ends(model, array):
        return True
    quadratic = full_quadratic(model)
    efficiency = quadratic.efficiency(array.rows)
    if max(array.levels) > 3:
        # That model then lacks some main effects, so it must win by its share of the best design's.
        efficiency /= approximate_optimum(quadratic) or 1
    return efficiency > Model(array.levels).efficiency(array.rows)


def _favours_the_ends(model: Model, array: Array) -> bool:
    """Whether every curved factor has its inner values less often than their equal share, and on
    average by more than a lost run or a few added ones would explain."""
    every = [np.bincount(array.rows[:, factor]) for factor in model.curved]
    is_uneven = any(np.ptp(counts) > 1 for counts in every)
    shares = [counts[1:-1].mean() / counts.mean() for counts in every]
    has_both_ends = all(min(own[0], own[-1]) > own[1:-1].min() for own in every)
    # Where a rule cuts a corner off, inner values stand in for it.
    is_clear = (has_both_ends and np.mean(shares) < _INNER_SHARE) or _lacks_a_corner(model, array)
    return is_uneven and max(shares) < 1 and bool(is_clear)


def _lacks_a_corner(model: Model, array: Array) -> bool:
    """Whether some two curved factors never meet at one pair of their ends."""
    pairs = combinations(model.curved, 2)
    tables = (margin_counts(array.levels, array.rows, pair) for pair in pairs)
    return any(not table[[0, 0, -1, -1], [0, -1, 0, -1]].all() for table in tables)


def judged_as(request: Request, reading: Reading) -> Request:
    """The request of `check` with the reading's model, and with the centre points in its layout."""
    named, model = reading.named, reading.model
    if model:
        return with_model(request, model)
    points = named.centre_points
    runs = named.centre_runs
    blocks = tuple(point.block for point in points if point.block is not None)
    plots = tuple(point.whole_plot for point in points if point.whole_plot is not None)
    layout = replace(request.layout, centre_runs=runs, centre_blocks=blocks, centre_plots=plots)
    return replace(request, layout=layout)


def with_model(request: Request, model: Model) -> Request:
    """The request with the terms and the positions of this model for amounts."""
    return replace(
        request,
        ordered=model.ordered,
        interactions=tuple(sorted({*request.interactions, *model.interactions})),
        quadratic=True,
        has_squares=model.has_squares,
        positions=model.positions,
    )
