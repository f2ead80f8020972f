"""`best --definitive` and `best --composite`: designs that are constructed to a fixed pattern, so
that no run sizes are compared.
"""

from dataclasses import replace
from math import ceil
from typing import NamedTuple

import numpy as np

from catalog.answers.effort import Effort
from catalog.answers.goal import Goal
from catalog.answers.layouts import dealt_blocks
from catalog.answers.outcome import Outcome, resolve
from catalog.answers.request import Layout, Request
from catalog.answers.sizes.smallest import NoSizeInReach
from catalog.answers.surfaces.findings import constructed_finding
from catalog.answers.surfaces.judging import missing_runs
from catalog.arrays.types import Ints
from catalog.constructions.surfaces import conference_orders, definitive, definitive_runs, star
from catalog.experiments.options import Options
from catalog.experiments.ordering import notes_on_order
from catalog.experiments.surfaces.amounts import NAMES_SHOWN, positions_of, with_axial_values
from catalog.experiments.surfaces.posing import axial_distance
from catalog.reports.phrases import Naming, counted, listed, shortened
from catalog.runtime.errors import BadInput
from catalog.search import MAX_SEARCH_RUNS
from catalog.store.reader import Catalog

FEWEST_DEFINITIVE, MOST_DEFINITIVE = 3, 50
# Enough to estimate pure error, and to keep the variance at the centre near that further out.
CENTRE_RUNS = 3


class Built(NamedTuple):
    """A standard design, with its request and its naming once the axial values are among them."""

    request: Request
    outcome: Outcome
    naming: Naming
    notes: list[str]


def check_standard_factors(request: Request, naming: Naming, options: Options) -> None:
    """Refuse factors that the design which is asked for has no place for."""
    levels, curved = request.levels, request.model.curved

    def named(factors: list[int]) -> str:
        return shortened([naming.names[f] for f in factors], NAMES_SHOWN)

    flag = "--definitive" if options.definitive else "--composite"
    if request.layout.hard:
        raise BadInput(
            f"{flag} gives a fixed pattern of runs, which has no whole plots for factors that are "
            "hard to change: --quadratic in its place does"
        )
    if too_many := [f for f in curved if levels[f] > 3]:
        raise BadInput(
            f"{flag} takes two or three values for a factor, and {named(too_many)} "
            f"{'have' if too_many[1:] else 'has'} more: give the two ends"
            f"{' of the cube, and --axial for five values' if options.composite else ''}, or "
            "--quadratic in its place"
        )
    words = [f for f in range(len(levels)) if f not in curved]
    if options.composite and words:
        raise BadInput(
            f"axial runs need a factor that is an amount, and {named(words)} "
            f"{'are' if words[1:] else 'is'} not: --quadratic in place of --composite takes "
            "unordered factors too"
        )
    if unordered := [f for f in words if levels[f] > 2]:
        raise BadInput(
            "in a definitive screening design a factor that is no amount has two levels, and "
            f"{named(unordered)} {'have' if unordered[1:] else 'has'} more: name it in --ordered "
            "if its levels go from low to high, or give --quadratic or --nearly in its place"
        )
    if options.composite and len(levels) < 2:
        raise BadInput("a composite design needs two factors: for one, give --quadratic")
    if options.definitive and not FEWEST_DEFINITIVE <= len(levels) <= MOST_DEFINITIVE:
        other = "--quadratic" if len(levels) < FEWEST_DEFINITIVE else "two levels for each factor"
        raise BadInput(
            f"--definitive takes {FEWEST_DEFINITIVE} to {MOST_DEFINITIVE} factors, not "
            f"{len(levels)}: give {other} in its place"
        )


def standard_answer(
    request: Request, naming: Naming, options: Options, catalog: Catalog, effort: Effort | None
) -> Built:
    """Construct the definitive screening or central composite design that the options ask for.

    With `--blocks` and no block count, each replicate is split into two blocks.
    """
    layout = request.layout
    if layout.orthogonal_blocks:
        count = layout.block_count or 2 * layout.replicates
        request = replace(
            request, layout=replace(layout, block_count=count, orthogonal_blocks=False)
        )
    if options.definitive:
        return _definitive(request, naming)
    return _composite(request, naming, options, catalog, effort)


def _definitive(request: Request, naming: Naming) -> Built:
    is_two_level = [count == 2 for count in request.levels]
    order = _conference_order(request, any(is_two_level))
    steps, parts = definitive(is_two_level, order, request.parts)
    rows = np.where(is_two_level, (steps + 1) // 2, steps + 1)
    if missing_runs(request.model, rows, parts):
        raise BadInput(
            f"the definitive screening design of {len(rows)} runs cannot tell those interactions "
            "and the blocks apart: give a larger size with --runs, or --quadratic in its place"
        )
    return Built(request, _outcome(request, rows, parts), naming, [])


def _conference_order(request: Request, has_two_level: bool) -> int:
    """The order of the conference matrix: the least that holds the factors and the blocks, or the
    one that gives the run size asked for.
    """
    wanted, sizes = request.runs or 0, []
    for order in conference_orders(max(len(request.levels), request.parts)):
        sizes.append(definitive_runs(order, has_two_level, request.parts))
        if sizes[-1] >= wanted:
            break
    if wanted and sizes[-1] != wanted:
        raise BadInput(
            f"no definitive screening design of these factors has {wanted} runs: the nearest have "
            f"{listed(list(map(str, sizes[-2:])), 'or')}, and --centre-points adds to those"
        )
    if request.max_runs and sizes[-1] > request.max_runs:
        extra = ceil(len(request.layout.centre_runs) / request.layout.replicates)
        raise BadInput(
            f"a definitive screening design of these factors takes {sizes[-1] + extra} runs, more "
            f"than {request.max_runs + extra}: for fewer, give each factor two levels and leave "
            "out --definitive"
        )
    return order


def _composite(
    request: Request, naming: Naming, options: Options, catalog: Catalog, effort: Effort | None
) -> Built:
    factors, parts, layout = len(request.levels), request.parts, request.layout
    cube, cube_parts = _cube(request, catalog, effort)
    distance = axial_distance(options, len(cube))
    naming, notes = with_axial_values(naming, distance)
    centres, left_over = _centre_runs(request, options, len(cube) + 2 * factors)
    rows = composite_levels(2 * cube - 1, star(factors, centres), distance)
    # The axial runs are the last block, and the first to get a centre run.
    last = parts - 1
    all_parts = np.concatenate(
        [cube_parts, [last] * 2 * factors, last - np.arange(centres) % parts]
    )
    levels = tuple(map(len, naming.values))
    centre = (levels[0] // 2,) * factors
    request = replace(
        request,
        levels=levels,
        positions=positions_of(naming, request.ordered),
        layout=replace(layout, centre_runs=(centre,) * left_over),
    )
    notes += notes_on_order(naming, request)
    outcome = _outcome(request, rows, all_parts)
    is_spherical = abs(distance**2 - factors) < 0.01 * factors
    if not centres and (is_spherical or parts > 1):
        cause = "the blocks" if parts > 1 else "the mean"
        raise BadInput(
            f"without a centre point this composite design cannot tell the squares from {cause}: "
            f"it needs {len(rows) + 1} runs, with --centre-points {layout.replicates} or more"
        )
    return Built(request, outcome, naming, notes)


def composite_levels(cube: Ints, axial: Ints, distance: float) -> Ints:
    """Runs that are coded as -1, 0 and +1, in the levels of `with_axial_values`."""
    if distance == 1:
        return np.vstack([cube + 1, axial + 1])
    if distance > 1:
        return np.vstack([cube + 2, 2 * axial + 2])
    return np.vstack([2 * cube + 2, axial + 2])


def _cube(request: Request, catalog: Catalog, effort: Effort | None) -> tuple[Ints, Ints]:
    """The cube of a composite design, and each run's block: the smallest two-level array found of
    resolution V.

    It has one block fewer than the request, since the axial runs are the last block.
    """
    factors, blocks = len(request.levels), max(request.parts - 1, 1)
    cube = Request(
        levels=(2,) * factors,
        strength=min(4, factors),
        interactions=request.interactions if blocks > 1 else (),
        layout=Layout(block_count=blocks if blocks > 1 else None),
        time_limit=request.time_limit,
        seed=request.seed,
        searches_past_records=request.searches_past_records,
    )
    try:
        found = resolve(cube, catalog, effort).findings
    except NoSizeInReach:
        found = []
    if not found:
        in_blocks = f" in {blocks} blocks" if blocks > 1 else ""
        raise BadInput(
            f"no cube of resolution V{in_blocks} was found for {factors} factors, within the time "
            f"limit and {MAX_SEARCH_RUNS:,} runs: --quadratic in place of --composite needs "
            f"only {request.least_runs}"
        )
    rows, parts = found[0].array.rows, found[0].parts
    return rows, np.zeros(len(rows), dtype=np.int64) if parts is None else parts


def _centre_runs(request: Request, options: Options, others: int) -> tuple[int, int]:
    """The number of centre runs in each replicate, and the number left over when those asked for
    are shared among the replicates. `others` counts a replicate's cube and axial runs.
    """
    size, asked = request.runs or request.max_runs, options.centre_points
    each, left_over = divmod(asked or 0, request.layout.replicates)
    needed = others + each
    if size and size < needed:
        raise BadInput(
            f"this composite design takes {counted(needed, 'run')}, more than {size}: --quadratic "
            f"in place of --composite needs only {request.least_runs}"
        )
    if request.runs and asked is not None and request.runs != needed:
        raise BadInput(
            f"with those centre points this composite design has {needed} runs, not "
            f"{request.runs}: leave out --runs or --centre-points"
        )
    if request.runs:
        return request.runs - others, left_over
    if asked is None:
        usual = max(CENTRE_RUNS, request.parts)
        return min(usual, size - others) if size else usual, 0
    return each, left_over


def _outcome(request: Request, rows: Ints, parts: Ints) -> Outcome:
    layout, blocks = request.layout, None
    if (layout.block_count or 1) > 1:
        blocks = dealt_blocks(parts, layout.replicates, layout.block_count)
    finding = constructed_finding(request.model, rows, layout, blocks)
    goal = Goal(request.levels, request.demands, len(rows))
    return Outcome("found", goal, [finding], (), False, False, [], [])
