"""`augment`: these runs are done, so which should come next?"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catalog.answers.outcome import resolve
from catalog.answers.request import DEFAULT_SIGNAL, DEFAULT_TIME_LIMIT, Finished, Request
from catalog.answers.surfaces.judging import missing_runs
from catalog.arrays.array import Array
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.pattern import gwlp
from catalog.enumeration.packed import MAX_RUNS
from catalog.experiments.given_arrays import Given, load
from catalog.experiments.hard_factors import as_split_plot, with_added_plots
from catalog.experiments.options import (
    Forbidden,
    HardFactors,
    Interactions,
    Options,
    Ordered,
    Responses,
)
from catalog.experiments.ordering import check_ordered_size, notes_on_order, runs_low_to_high
from catalog.experiments.posing import check_parameters, request_of, unequal_blocks
from catalog.experiments.region.checks import with_what_rules_leave
from catalog.experiments.region.rules import read_rules
from catalog.experiments.reporting.files import report_file
from catalog.experiments.surfaces import augmenting
from catalog.experiments.typing_errors import refuse_stray_values
from catalog.formats.runs.named_array import NamedArray
from catalog.reports.augmentation import Augmentation, augmentation_of
from catalog.reports.phrases import Naming, counted
from catalog.runtime.arguments import public
from catalog.runtime.errors import BadInput
from catalog.search import MAX_PATTERNS, MAX_SEARCH_RUNS
from catalog.store.files import PathLike
from catalog.store.reader import catalog_if_any


@public
def augment(
    source: Given,
    add: int | None = None,
    *,
    strength: int | None = None,
    resolution: int | str | None = None,
    nearly: bool = False,
    interactions: Interactions = None,
    ordered: Ordered = None,
    quadratic: bool = False,
    composite: bool = False,
    axial: float | str | None = None,
    centre_points: int | None = None,
    forbid: Forbidden = None,
    blocks: bool = False,
    block_count: int | None = None,
    replicates: int = 1,
    hard_to_change: HardFactors = None,
    whole_plots: int | None = None,
    as_typed: bool = False,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    db: PathLike | None = None,
    table: int | None = None,
    signal: float = DEFAULT_SIGNAL,
    responses: Responses = None,
    verbose: bool = False,
    report: PathLike | None = None,
    force: bool = False,
) -> Augmentation:
    """The orthogonal array of `add` runs whose union with the given runs has the best GWLP.

    `source` is any one array that `check` takes. The added runs have `strength`, by
    default 2, or that of a `resolution`. `columns`, `encoding` and `table` are as for `check`.

    With `interactions` or `forbid`, as for `best`, the union is the most D-efficient found. With
    `nearly`, the added runs need be no orthogonal array, so there can be any number of them.

    With `ordered` factors, as for `best`, the union has the least beta pattern found.

    The added runs are run `replicates` times. With `blocks`, or if the sheet has a block column,
    they are a new block; with `block_count`, so many new and equal blocks.

    To runs that have a column `whole_plot`, or factors that are `hard_to_change`, it adds
    `whole_plots` new ones.

    With `quadratic`, the new block makes the quadratic model estimable. With `composite` it has
    the axial runs, at the distance `axial`. That and `centre_points` need no `add`.

    A value that looks like a typing error, such as 8O among 60 and 80, is refused unless `as_typed`.

    `report` names an HTML file to write, which only `force` replaces. The result's `run_sheet`
    then has the report's order, unless it is given a seed.
    """
    options, file = Options.among(locals()), report_file(report, force, db, source)
    arrays = load(source, options.columns, options.encoding, options.table)
    result = augmentation(arrays, options, db)
    if file:
        sheet = result.run_sheet() if result.status == "found" else None
        result = replace(result, _reported_seed=sheet.seed if sheet else None)
        file.write_on_runs(result, arrays[0], options, sheet)
    return result


def augmentation(source: Given, options: Options, db: PathLike | None) -> Augmentation:
    """The answer of `augment`, for Python, the command and the site alike."""
    is_missing = options.add is None and augmenting.needs_a_count(options)
    is_outside = options.add is not None and not 1 <= options.add <= MAX_RUNS
    if is_outside or (is_missing and not options.interactions):
        raise BadInput(f"the number of runs to add must be from 1 to {MAX_RUNS:,}: give --add N")
    named, *others = load(source, options.columns, options.encoding, options.table)
    if others:
        raise BadInput(f"the file holds {len(others) + 1:,} arrays; augment takes one")
    if agreement_patterns(named.array.levels) > MAX_PATTERNS:
        raise BadInput("the factors have too many different numbers of levels to augment")
    if named.warning and not options.columns:
        raise BadInput(named.warning)
    if not options.as_typed:
        refuse_stray_values(named)
    named = runs_low_to_high(named, options.ordered)
    if named.last_block and named.blocks is None:
        named = named._replace(blocks=np.zeros(named.array.runs, np.int64))
    named, options = as_split_plot(named, options)
    doubts = augmenting.doubts_on_the_model(named, options)
    named, options = augmenting.in_amounts(named, _as_new_blocks(options))
    naming = Naming(named.names, named.values)
    done = Finished(named.array, gwlp(named.array), named.blocks, named.whole_plots)
    rules = read_rules(naming, options.forbid)
    options = replace(options, forbid=rules)
    request = request_of(naming, options, options.add, done)
    if is_missing:
        raise BadInput(_how_many_to_add(request, named))
    if named.is_own_sheet and not request.responses:
        request = replace(request, responses=tuple(named.responses))
    request = augmenting.with_new_centres(request, naming, options)
    if request.quadratic:
        check_parameters(request.model)
    if options.composite:
        return augmentation_of(*augmenting.with_axial_runs(request, named, options))
    if options.add:
        request = with_added_plots(request)
    request, notes = with_what_rules_leave(request, rules, options)
    named = named._replace(notes=[*named.notes, *notes])
    if request.quadratic:
        augmenting.check_enough_added(request)
    elif options.add is None:
        return augmentation_of(*augmenting.centres_alone(request, named, options))
    elif request.demands.has_model:
        _check_model(request, named.array, options.add)
    _check_blocks(request, options.add or 0)
    check_ordered_size(request)
    named = named._replace(notes=[*named.notes, *notes_on_order(naming, request)])
    with catalog_if_any(db) as catalog:
        return augmentation_of(named, request, resolve(request, catalog), doubts)


def _how_many_to_add(request: Request, named: NamedArray) -> str:
    """Ask for the number of runs to add, and say how many the interactions take."""
    check_parameters(request.model)
    least = missing_runs(request.model, named.array.rows, named.blocks)
    if not least:
        return "these runs estimate those interactions already; for more precision, give --add N"
    if named.blocks is not None or request.layout.block_count:
        least = augmenting.in_new_blocks(least, request.parts)
    return (
        f"those interactions take at least {counted(least, 'more run')}: give --add {least} "
        "--nearly, or a few more to estimate the error"
    )


def _as_new_blocks(options: Options) -> Options:
    """`blocks` asks for one new block, which is a block count of 1."""
    if not options.blocks:
        return options
    if options.block_count not in (None, 1):
        raise BadInput(
            "--blocks makes the added runs one block; for more, give --block-count alone"
        )
    return replace(options, blocks=False, block_count=1)


def _check_model(request: Request, done: Array, add: int) -> None:
    model = request.model
    check_parameters(model)
    if add < (least := model.missing_rank(done.rows)):
        raise BadInput(
            f"the model has {model.rank} parameters, too many for these runs and {add} more: "
            f"the least that could work is to add {least}, with --nearly"
        )


def _check_blocks(request: Request, add: int) -> None:
    if add % request.parts:
        raise BadInput(unequal_blocks(request, add))
    if request.layout.replicates * add > MAX_RUNS:
        raise BadInput(f"too many replicates: up to {MAX_RUNS:,} runs can be added in all")
    if request.parts > 1 and add > MAX_SEARCH_RUNS:
        raise BadInput(f"with --block-count, the limit is {MAX_SEARCH_RUNS:,} runs")
