"""Turning `--quadratic`, `--definitive` and `--composite` into a request, or refusing them."""

from dataclasses import replace
from math import isfinite

from catalog.answers.request import Request
from catalog.answers.surfaces.judging import full_quadratic
from catalog.experiments.options import Options
from catalog.experiments.ordering import with_numbers_sorted
from catalog.experiments.surfaces.amounts import (
    amount_factors,
    with_midpoints,
    with_ordered,
)
from catalog.reports.phrases import Naming
from catalog.runtime.errors import BadInput

MAX_AXIAL = 100


def surface_flag(options: Options) -> str | None:
    """The flag by which the options ask for curvature, if they do."""
    if options.definitive:
        return "--definitive"
    if options.composite:
        return "--composite"
    return "--quadratic" if options.quadratic else None


def check_surface_options(options: Options) -> None:
    """Refuse the options that do not go with one for curvature."""
    flag = surface_flag(options)
    if options.axial is not None and not options.composite:
        raise BadInput("--axial places the axial runs of a composite design: give --composite too")
    if flag is None:
        return
    if options.definitive and options.composite:
        raise BadInput(
            "give --definitive to screen many factors in few runs, or --composite to fit the "
            "quadratic model, not both"
        )
    if options.definitive and options.quadratic:
        raise BadInput(
            "a definitive screening design has too few runs for all terms of the quadratic model: "
            "give --quadratic alone, or --definitive now and augment --quadratic later"
        )
    if options.strength is not None or options.resolution is not None:
        raise BadInput(
            f"{flag} gives a design for curvature, which need be no orthogonal array: leave out "
            "--strength and --resolution, or give --ordered in its place"
        )
    axial_distance(options, 1)


def axial_distance(options: Options, cube_runs: float) -> float:
    """The distance of the axial runs where the cube is at ±1. A rotatable design predicts equally
    well in all directions (Box and Hunter, 1957)."""
    if options.axial is None:
        return 1.0
    text = str(options.axial).strip().lower()
    if text == "rotatable":
        return float(cube_runs**0.25)
    try:
        distance = float(text.replace(",", "."))
    except ValueError:
        distance = 0
    if not (isfinite(distance) and 1 / MAX_AXIAL <= distance <= MAX_AXIAL):
        raise BadInput(
            f"--axial takes a distance from {1 / MAX_AXIAL} to {MAX_AXIAL}, where the cube is at "
            f"1, or rotatable; not {text[:40]!r}"
        )
    return distance


def with_curved_factors(
    naming: Naming, options: Options, are_counts: bool = False
) -> tuple[Naming, Options, list[str]]:
    """Prepare the factors that are amounts for an option such as `--quadratic`.

    Returns the naming with midpoints added, the options with those of three or more levels as
    ordered, and notes. If the factors were typed as counts of levels (`are_counts`) and some count
    is above 2, a two-level factor gets no midpoint, except in a composite design.
    """
    check_surface_options(options)
    if not (flag := surface_flag(options)):
        return naming, options, []
    factors = amount_factors(naming, options)
    naming, notes = with_numbers_sorted(naming, factors), list[str]()
    has_curved = any(len(naming.values[f]) > 2 for f in factors)
    if options.composite or not (are_counts and has_curved):
        naming, notes = with_midpoints(naming, factors)
    if notes and not options.composite:
        notes[0] += " To keep a factor at two values, name only the others in --ordered."
    curved = [f for f in factors if len(naming.values[f]) > 2]
    if not curved:
        raise BadInput(
            f"{flag} is for factors that are amounts, and none has numbers for values: name those "
            "with three or more levels from low to high in --ordered, or give --interactions all"
        )
    return naming, with_ordered(options, naming, curved), notes


def with_curvature(request: Request, options: Options) -> Request:
    """The request with the model that the options for curvature ask for."""
    if not surface_flag(options):
        return request
    request = replace(request, quadratic=True, nearly=True)
    if options.definitive:
        return replace(request, has_squares=False)
    if request.layout.orthogonal_blocks and not options.composite:
        raise BadInput(
            "--blocks makes each block an orthogonal array; with --quadratic, give --block-count"
        )
    return replace(request, interactions=full_quadratic(request.model).interactions)
