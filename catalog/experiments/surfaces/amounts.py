"""The level values of factors that are *amounts*, such as a temperature, in a response surface.

Midpoints and axial values are added here to a *naming*, which is the factors' names and their level
values as text.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from catalog.arrays.models import Factors
from catalog.experiments.options import Options
from catalog.experiments.ordering import is_equally_spaced, multiplies, ordered_factors
from catalog.formats.scales import scale_of
from catalog.formats.values import level_key
from catalog.reports.phrases import Naming, shortened
from catalog.runtime.errors import BadInput

NAMES_SHOWN = 8


def amount_factors(naming: Naming, options: Options) -> Factors:
    """The factors that are amounts: those that `--ordered` names, or without that option all whose
    values are numbers.
    """
    if options.ordered:
        return ordered_factors(naming, options.ordered)
    return tuple(f for f, values in enumerate(naming.values) if scale_of(values))


def with_ordered(options: Options, naming: Naming, factors: Sequence[int]) -> Options:
    return replace(options, ordered=[naming.names[f] for f in factors])


def with_midpoints(naming: Naming, factors: Factors) -> tuple[Naming, list[str]]:
    """Give a midpoint to each of these factors that has just two numeric values.

    Returns the new naming, and a note for the user if any was added.
    """
    values, added = list(naming.values), []
    for factor in factors:
        if len(values[factor]) == 2 and scale_of(values[factor]):
            low, high = values[factor]
            values[factor] = [low, naming.value(factor, 0.5), high]
            added.append(f"{naming.names[factor]} {values[factor][1]}")
    if not added:
        return naming, []
    note = (
        "Curvature takes three values, so each factor of two numbers gets its midpoint: "
        f"{shortened(added, NAMES_SHOWN)}."
    )
    return naming._replace(values=values), [note]


def with_axial_values(naming: Naming, distance: float) -> tuple[Naming, list[str]]:
    """Add the two axial values of a central composite design to each factor's three values.

    `distance` is in units of half the factor's range. Returns the new naming, and a note for the
    user if the axial values lie outside that range.
    """
    if distance == 1:
        return naming, []
    values, ranges = [], []
    for factor, (name, own) in enumerate(zip(*naming, strict=True)):
        scale = naming.scale(factor)
        if not scale:
            raise BadInput(
                f"{name} has words for values, so its axial runs can only lie at its ends: give "
                "numbers, or --axial 1"
            )
        if not is_equally_spaced(scale.numbers):
            raise BadInput(
                f"the middle value of {name} is not midway, so it has no axial distance: give its "
                "two ends alone (as logarithms, if it is meant to multiply), or --axial 1"
            )
        low, high = scale.at(0, 2, -distance), scale.at(0, 2, distance)
        if len({*map(level_key, (*own, low, high))}) < 5:
            raise BadInput(f"--axial {distance:g} cannot be told from the values of {name}: give 1")
        values.append([low, *own, high] if distance > 1 else [own[0], low, own[1], high, own[2]])
        ranges.append(f"{name} from {low} to {high}")
    notes = []
    if distance > 1:
        notes.append(
            f"The axial runs lie outside the ranges that were given: "
            f"{shortened(ranges, NAMES_SHOWN)}. "
            "If those cannot be run, --axial 1 keeps every run inside."
        )
    return naming._replace(values=values), notes


def positions_of(
    naming: Naming, factors: Factors, keeps_values: bool = False
) -> tuple[tuple[float, ...], ...]:
    """Where each factor's levels lie on a scale from 0 to 1.

    Those of `factors` are placed by their numeric values. All others are equally spaced, and so
    are values that multiply, such as 1, 10 and 100, unless it `keeps_values`.
    """
    found = []
    for factor, values in enumerate(naming.values):
        scale = scale_of(values) if factor in factors else None
        if scale and (keeps_values or not multiplies(scale.numbers)):
            low, width = min(scale.numbers), max(scale.numbers) - min(scale.numbers)
            found.append(tuple(float((number - low) / width) for number in scale.numbers))
        else:
            found.append(tuple(np.linspace(0, 1, len(values)).tolist()))
    return tuple(found)
