"""Turning a user's options into a request, and refusing those that do not go together."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from operator import index
from typing import NamedTuple

from catalog.answers.request import (
    DEFAULT_TIME_LIMIT,
    MAX_ANSWER_RUNS,
    MAX_PARAMETERS,
    Finished,
    Layout,
    Request,
    pairs_kept_nearly,
)
from catalog.arrays.levels import Family, format_levels, is_part_of, parse_levels
from catalog.arrays.models import Model
from catalog.experiments.hard_factors import (
    check_hard_factors,
    check_included_settings,
    hard_factors,
    with_marked,
)
from catalog.experiments.options import Options
from catalog.experiments.ordering import (
    check_ordered_size,
    low_to_high,
    notes_on_order,
    ordered_factors,
)
from catalog.experiments.region.checks import with_what_rules_leave
from catalog.experiments.region.including import with_included, with_those_in_file
from catalog.experiments.region.rules import read_rules
from catalog.experiments.responses import response_names
from catalog.experiments.run_sheets import check_sheet_size
from catalog.experiments.surfaces.centre_points import with_centre_points
from catalog.experiments.surfaces.posing import with_curvature, with_curved_factors
from catalog.experiments.surfaces.standard import check_standard_factors
from catalog.experiments.terms import read_model
from catalog.experiments.typed_levels import TypedLevels, strength_for, typed_levels
from catalog.formats.factors.factor_file import FactorFile, factors_and_notes
from catalog.formats.grids.objects import is_frame, is_records
from catalog.reports.phrases import Naming, large, listed
from catalog.runtime.errors import BadInput
from catalog.search import MAX_SEARCH_RUNS

GivenFactors = str | Iterable[int] | Mapping[str, Sequence[object] | int]


class Question(NamedTuple):
    """A request, with the names that its answer is to use and the notes on how it was read."""

    request: Request
    naming: Naming
    notes: tuple[str, ...] = ()
    standard: Options | None = None  # the options, if they ask for a design of a fixed pattern


def request_of(
    naming: Naming, options: Options, runs: int | None, done: Finished | None = None
) -> Request:
    """The request for these factors in so many runs. All three commands come through here."""
    levels = tuple(map(len, naming.values))
    strength = Family.parse(levels, _strength(options, len(levels))).strength
    interactions = options.interactions or None
    if not interactions and options.nearly and pairs_kept_nearly(len(levels), strength):
        interactions = "all"
    model = read_model(naming, interactions, options.forbid)
    check_sheet_size(options.replicates, runs or 1, len(levels))
    hard = hard_factors(naming, options.hard_to_change)
    request = Request(
        levels=levels,
        strength=strength,
        runs=runs,
        max_runs=options.max_runs,
        power=options.power,
        signal=float(options.signal),
        nearly=bool(options.nearly),
        names_strength=options.strength is not None or options.resolution is not None,
        interactions=model.interactions,
        ordered=ordered_factors(naming, options.ordered),
        forbidden=model.forbidden,
        done=done,
        layout=Layout(
            options.replicates,
            options.block_count,
            bool(options.blocks),
            hard=hard,
            whole_plots=options.whole_plots,
        ),
        top=options.top,
        time_limit=DEFAULT_TIME_LIMIT if options.time_limit is None else float(options.time_limit),
        seed=index(options.seed or 0),
        searches_past_records=options.time_limit is not None or options.seed is not None,
        responses=response_names(options.responses, naming.names),
        verbose=bool(options.verbose),
    )
    check_hard_factors(request)
    return request


def _strength(options: Options, factors: int) -> int | None:
    if options.resolution is None:
        return options.strength
    strength = strength_for(options.resolution, factors)
    if options.strength not in (None, strength):
        raise BadInput(
            f"resolution {options.resolution} is strength {strength}, not {options.strength}: "
            "give one"
        )
    return strength


def as_typed(factors: GivenFactors | FactorFile) -> str | FactorFile:
    """Convert factors that are given from Python into one of the two forms that the command has: a
    text of levels, or a `FactorFile`.
    """
    if isinstance(factors, str | FactorFile):
        return factors
    if isinstance(factors, Mapping) or is_frame(factors) or is_records(factors):
        # Put off for start-up time: a look-up by level counts reads no table.
        from catalog.formats.factors.given import given_factors

        return given_factors(factors)
    if isinstance(factors, list | tuple) and any(isinstance(own, Iterable) for own in factors):
        raise BadInput(
            "levels must be text such as '2^4 3', or whole numbers; give names and values in a "
            "dict, as in {'Heat': [150, 180]}"
        )
    return ",".join(map(str, parse_levels(factors)))


def posed(
    factors: GivenFactors | FactorFile, options: Options, beside: str | None = None
) -> Question:
    """Turn the factors and options of `best` into a question, or refuse them.

    `beside` is a text such as "L18" that was typed in addition to named factors, and can give them
    a run size.
    """
    typed, notes = None, list[str]()
    factors = as_typed(factors)
    if isinstance(factors, str):
        typed = typed_levels(factors)
        naming = Naming.default(typed.levels)
    else:
        named, notes = factors_and_notes(factors)
        naming = Naming(list(named), list(named.values()))
        options, about_marks = with_marked(options, factors.hard_to_change, naming)
        notes += about_marks
        if beside:
            typed = _size_for(naming, typed_levels(beside))
    if typed and typed.name:
        options = _with_named_size(options, typed)
    if options.runs is not None and options.max_runs is not None:
        raise BadInput("give a run size or a budget of runs, not both")
    naming = low_to_high(naming, options.ordered)
    options = with_those_in_file(options, factors.rules if isinstance(factors, FactorFile) else ())
    are_counts = not isinstance(factors, FactorFile)
    naming, options, midpoints = with_curved_factors(naming, options, are_counts)
    notes += midpoints
    # A composite design's rules are read once its axial values are known.
    rules = read_rules(naming, None if options.composite else options.forbid)
    if not options.composite:
        options = replace(options, forbid=rules)
    request = with_curvature(
        request_of(naming, replace(options, forbid=rules), options.runs), options
    )
    if not options.composite:
        request = with_centre_points(request, naming, options)
    if options.definitive or options.composite:
        check_standard_factors(request, naming, options)
        check_parameters(request.model)
        notes += notes_on_order(naming, request) if options.definitive else ()
        return Question(replace(request, forbidden=()), naming, tuple(notes), options)
    model = request.model
    if (
        typed
        and typed.is_only_a_size
        and model.interactions
        and model.parameters > (request.runs or 0)
    ):
        raise BadInput(
            f"{typed.name} with all its columns as factors has no room for those interactions: "
            f"give the levels of your own factors, with --runs {typed.runs}"
        )
    if request.nearly and request.layout.orthogonal_blocks:
        raise BadInput(
            "--blocks makes each block an orthogonal array; with --nearly, give --block-count"
        )
    if _has_incomplete_blocks(request):
        request = replace(request, nearly=True)
        notes.append(
            "No block can hold every value, so --nearly is taken as given: it also seeks to have "
            "each two values meet equally often."
        )
    if request.demands.has_model:
        check_parameters(model.with_blocks(request.parts))
    request, on_rules = with_what_rules_leave(request, rules, options)
    notes += on_rules
    if request.demands.has_model:
        _check_size(request)
    request, on_included = with_included(request, rules, options.include)
    notes += on_included
    check_included_settings(request)
    check_ordered_size(request)
    notes += notes_on_order(naming, request)
    if typed and typed.is_taguchis:
        request = replace(request, is_named_after_taguchi=True)
    if typed and typed.note:
        notes.append(typed.note)
    if options.blocks and options.block_count == 1:
        notes.append("With --block-count 1 the runs are one block, so --blocks splits nothing.")
    return Question(request, naming, tuple(notes))


def _has_incomplete_blocks(request: Request) -> bool:
    """Whether a single factor has more levels than a block has runs. The GWLP then ties a balanced
    incomplete block design with lopsided ones, which only the efficiency tells apart.
    """
    (count, *others), size = request.levels, request.runs or request.max_runs
    if others or request.nearly or request.layout.orthogonal_blocks or not size:
        return False
    return request.parts > 1 and request.least_runs <= size < count * request.parts


def _size_for(naming: Naming, typed: TypedLevels) -> TypedLevels:
    """The typed name or levels as they apply to these factors, which must fit into them."""
    levels = tuple(map(len, naming.values))
    fits = (
        is_part_of(levels, typed.levels) if typed.name else sorted(levels) == sorted(typed.levels)
    )
    if not (fits or typed.is_only_a_size):
        raise BadInput(
            f"the factors are {format_levels(levels)}, which {typed.name or 'the typed levels'} "
            "cannot hold: give the factors alone, and --runs for a size"
        )
    note = (
        typed.name
        and f"{typed.name} sets the size: these factors in {large(typed.runs or 0)} runs."
    )
    return typed._replace(levels=levels, note=note, is_only_a_size=False)


def _with_named_size(options: Options, typed: TypedLevels) -> Options:
    """The options with the run size, and any strength, that an array's name gives."""
    assert typed.runs is not None
    if options.max_runs is not None or options.runs not in (None, typed.runs):
        raise BadInput(
            f"{typed.name} has {large(typed.runs)} runs: for another size, give the levels"
        )
    if typed.strength and _strength(options, len(typed.levels)) not in (None, typed.strength):
        raise BadInput(f"{typed.name} names strength {typed.strength}, and the options another")
    return replace(options, runs=typed.runs, strength=typed.strength or options.strength)


def check_parameters(model: Model) -> None:
    if model.parameters > MAX_PARAMETERS:
        raise BadInput(
            f"the model has {model.parameters:,} parameters; the limit is {MAX_PARAMETERS}"
        )


def _check_size(request: Request) -> None:
    """Refuse a run size or a budget that cannot hold the model and the blocks."""
    if request.runs and request.runs > MAX_SEARCH_RUNS:
        raise BadInput(
            "with --nearly, --quadratic, --interactions, --forbid, --block-count or "
            "--hard-to-change, the limit is "
            f"{MAX_SEARCH_RUNS:,} runs; --replicates repeats a smaller design"
        )
    size = request.runs or request.max_runs
    if size and size < request.least_runs:
        raise BadInput(_too_few_runs(request, size))
    if request.runs and request.runs % request.parts:
        raise BadInput(
            f"{unequal_blocks(request, request.runs)}: {_sizes_for_blocks(request, request.runs)}"
        )


def _too_few_runs(request: Request, size: int) -> str:
    parameters = f"{request.model.with_blocks(request.parts).rank} parameters"
    if request.parts > 1 and request.layout.replicates > 1:
        parameters += f" with the {request.parts} parts that blocks make of each replicate"
    elif request.parts > 1:
        parameters += " with the blocks"
    least = f"{request.least_runs} runs"
    orthogonal = request.demands.sizes(request.levels, 0).start
    if request.demands.strength and orthogonal > request.least_runs:
        least += f" with --nearly, or {orthogonal:,} for an orthogonal array"
    factors = len(request.levels)
    if request.quadratic and factors > 2 and size > 2 * factors + 2:
        least += "; --definitive screens the factors in fewer"
    return (
        f"the model has {parameters}, too many for {size} runs: the least size that could work "
        f"is {least}"
    )


def unequal_blocks(request: Request, runs: int) -> str:
    """The complaint that so many runs cannot be dealt into the request's blocks."""
    layout, size = request.layout, f"{runs} runs"
    if layout.replicates > 1:
        size = f"{layout.replicates} replicates of {size}"
    return f"{size} do not make {layout.block_count or request.parts} equal blocks"


def _sizes_for_blocks(request: Request, runs: int) -> str:
    every = request.demands.sizes(request.levels, MAX_ANSWER_RUNS)
    nearest = [*[n for n in every if n < runs][-1:], *[n for n in every if n > runs][:1]]
    ways = [f"{listed(list(map(str, nearest)), 'or')} runs could"] if nearest else []
    if request.demands.strength:
        ways.append(f"with --nearly any multiple of {request.parts}")
    return ", and ".join(ways)
