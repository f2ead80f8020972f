"""Taking a screening experiment on to a response surface, in a new block."""

from dataclasses import replace

import numpy as np

from catalog.answers.evidence import CentrePoints
from catalog.answers.findings import Finding
from catalog.answers.goal import Goal
from catalog.answers.outcome import Outcome
from catalog.answers.request import Layout, Request
from catalog.answers.surfaces.findings import constructed_finding
from catalog.answers.surfaces.judging import missing_runs
from catalog.arrays.types import Ints
from catalog.constructions.surfaces import star
from catalog.experiments.options import Options
from catalog.experiments.ordering import notes_on_order, renamed
from catalog.experiments.region.fixed_patterns import check_pattern
from catalog.experiments.region.rules import read_rules
from catalog.experiments.surfaces.amounts import positions_of, with_axial_values
from catalog.experiments.surfaces.centre_points import centre_runs
from catalog.experiments.surfaces.given_runs import (
    as_amounts,
    with_centres_apart,
    with_centres_as_runs,
    with_model,
)
from catalog.experiments.surfaces.posing import (
    axial_distance,
    check_surface_options,
    surface_flag,
    with_curvature,
    with_curved_factors,
)
from catalog.experiments.surfaces.standard import (
    CENTRE_RUNS,
    check_standard_factors,
    composite_levels,
)
from catalog.formats.runs.named_array import NamedArray
from catalog.reports.phrases import Naming, counted
from catalog.runtime.errors import BadInput


def needs_a_count(options: Options) -> bool:
    """Whether the user must say how many runs to add, since no other option decides that."""
    return not (options.composite or options.quadratic or options.centre_points)


def doubts_on_the_model(named: NamedArray, options: Options) -> list[str]:
    """The advice to give --quadratic, if `check` would judge the finished runs as amounts."""
    if surface_flag(options) or options.add is None or not as_amounts(named, options).model:
        return []
    return [
        "The finished runs are a design for amounts, but here each value is taken as a name, which "
        "needs far more runs. To go on with slopes and curvature, ask again with --quadratic."
    ]


def in_amounts(named: NamedArray, options: Options) -> tuple[NamedArray, Options]:
    """Prepare finished runs for an addition for curvature, if the options ask for one.

    The factors get their midpoints as levels, and the options get a new block for the added runs.
    """
    check_surface_options(options)
    if surface_flag(options) or options.centre_points:
        options = replace(options, block_count=options.block_count or 1)
    if options.centre_points and not surface_flag(options) and options.add is None:
        reading = as_amounts(named, options)
        if reading.model:
            return reading.named, options
    if not surface_flag(options):
        return with_centres_apart(named, options), options
    named = with_centres_as_runs(named, options)
    naming, options, notes = with_curved_factors(Naming(named.names, named.values), options)
    return renamed(named, naming)._replace(notes=[*named.notes, *notes]), options


def with_new_centres(request: Request, naming: Naming, options: Options) -> Request:
    """The request with its model for curvature, and with centre points in the new blocks."""
    assert request.done
    request = with_curvature(request, options)
    if request.quadratic:
        request = replace(request, positions=positions_of(naming, request.ordered))
    if options.composite or not (runs := centre_runs(naming, options)):
        return request
    first, count = int(_finished_blocks(request).max()) + 1, request.layout.block_count or 1
    blocks = tuple(first + place * count // len(runs) for place in range(len(runs)))
    return replace(request, layout=replace(request.layout, centre_runs=runs, centre_blocks=blocks))


def _finished_blocks(request: Request) -> Ints:
    assert request.done
    done = request.done
    return np.zeros(done.array.runs, np.int64) if done.blocks is None else done.blocks


def in_new_blocks(missing: int, parts: int) -> int:
    """The runs that make up for `missing` ones in equal new blocks, each of which takes a run."""
    return missing + parts + -missing % parts


def check_enough_added(request: Request) -> None:
    """Refuse too few runs for the quadratic model. Each new block takes one for its own effect."""
    assert request.done
    model, parts = request.model, request.parts
    missing = missing_runs(model, request.done.array.rows, request.done.blocks)
    least = in_new_blocks(missing, parts)
    if (request.runs or 0) < least:
        blocks = "the new block" if parts == 1 else f"the {parts} new blocks"
        raise BadInput(
            f"the quadratic model has {model.rank} parameters, and with {blocks} it takes at "
            f"least {counted(least, 'more run')}: give --add {least}, or a few more to estimate "
            "the error"
        )


def centres_alone(
    request: Request, named: NamedArray, options: Options
) -> tuple[NamedArray, Request, Outcome]:
    """A new block of centre points, and a note on what it can show.

    Finished runs that are a design for curvature are judged by its model, as `check` does.
    """
    if model := as_amounts(named, options).model:
        request = with_model(request, model)
    layout = request.layout
    if layout.replicates > 1 or layout.block_count != 1:
        raise BadInput(
            "centre points alone make one block: leave out --replicates and --block-count, or "
            "give --add N for more runs beside them"
        )
    own = replace(layout, block_count=None)
    blocks = _finished_blocks(request)[None]
    finding = constructed_finding(request.model, named.array.rows, own, blocks)
    evidence = (*(finding.evidence if model else ()), CentrePoints(len(own.centre_runs)))
    finding = replace(finding, evidence=evidence, whole_plots=named.whole_plots)
    note = (
        "Centre points in a block of their own measure pure error. They show curvature only if "
        "nothing has drifted since the finished runs; with --add N, runs beside them tell the two "
        "apart."
    )
    return named._replace(notes=[*named.notes, note]), request, _found(request, finding, 0)


def with_axial_runs(
    request: Request, named: NamedArray, options: Options
) -> tuple[NamedArray, Request, Outcome]:
    """The axial runs and centre points that make the finished runs a composite design."""
    naming, layout = Naming(named.names, named.values), request.layout
    check_standard_factors(request, naming, options)
    if layout.block_count != 1:
        raise BadInput(
            "the axial runs make one block: leave out --block-count, or give --quadratic and "
            "--add N in place of --composite"
        )
    factors, steps = len(request.levels), named.array.rows - 1
    distance = axial_distance(options, max(1, steps.all(axis=1).sum()) / layout.replicates)
    naming, notes = with_axial_values(naming, distance)
    added = np.vstack([star(factors, 0)] * layout.replicates)
    centres = _centre_count(options, len(added))
    added = np.vstack([added, np.zeros((centres, factors), dtype=np.int64)])
    rows, old = composite_levels(steps, added, distance), _finished_blocks(request)
    blocks = np.append(old, np.full(len(added), old.max() + 1))
    levels, positions = tuple(map(len, naming.values)), positions_of(naming, request.ordered)
    request = replace(request, levels=levels, positions=positions, forbidden=())
    check_pattern(rows[len(steps) :], read_rules(naming, options.forbid), options)
    model = request.model
    if missing_runs(replace(model, interactions=()), rows, blocks):
        raise BadInput(
            "without a centre point the axial runs cannot tell the squares from the new block: "
            "give --centre-points 1 or more"
        )
    if missing_runs(model, rows, blocks):
        # Axial runs say nothing of products, so the cube's resolution decides.
        if options.quadratic or options.interactions:
            raise BadInput(
                "the finished runs cannot tell all the interactions apart, and axial runs do not "
                "help with those: give --quadratic and --add N without --composite"
            )
        model = replace(model, interactions=())
    notes += notes_on_order(naming, request)
    named = renamed(named, naming)._replace(notes=[*named.notes, *notes])
    finding = constructed_finding(model, rows, Layout(), blocks[None])
    return named, request, _found(request, finding, len(added))


def _centre_count(options: Options, axial_runs: int) -> int:
    asked, add = options.centre_points, options.add
    if add is None:
        return CENTRE_RUNS if asked is None else asked
    total = add * options.replicates
    if total < axial_runs or asked not in (None, total - axial_runs):
        raise BadInput(
            f"--composite adds {axial_runs} axial runs and the centre points, so --add {add} does "
            "not fit: leave it out, or give --quadratic in place of --composite"
        )
    return total - axial_runs


def _found(request: Request, finding: Finding, added: int) -> Outcome:
    goal = Goal(request.levels, request.demands, added, request.done)
    return Outcome("found", goal, [finding], (), False, False, [], [])
