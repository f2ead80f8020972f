"""The centre points that `--centre-points` asks for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from math import lcm, prod

import numpy as np

from catalog.answers.request import Request
from catalog.arrays.types import Ints
from catalog.experiments.options import Options
from catalog.experiments.surfaces.amounts import amount_factors
from catalog.experiments.terms import read_model
from catalog.formats.scales import scale_of
from catalog.reports.phrases import Naming
from catalog.runtime.errors import BadInput

# Centre points are chosen among this many combinations of the other factors' levels.
_COMBINATIONS = 4096


def middle_level(values: Sequence[str]) -> float | None:
    """The middle level, or the place midway between two. None for an even number of words.

    >>> middle_level(["10", "30", "20"]), middle_level(["1", "2"]), middle_level(["old", "new"])
    (2, 0.5, None)
    """
    scale, count = scale_of(values), len(values)
    order = sorted(range(count), key=scale.numbers.__getitem__) if scale else range(count)
    if count % 2:
        return order[count // 2]
    below, above = order[count // 2 - 1], order[count // 2]
    return (below + above) / 2 if scale and abs(above - below) == 1 else None


def with_centre_points(request: Request, naming: Naming, options: Options) -> Request:
    """The request with the centre runs in its layout, and with the budget that they leave."""
    runs, budget = centre_runs(naming, options), request.max_runs
    layout = replace(request.layout, centre_runs=runs)
    if runs and budget:
        in_a_replicate = layout.centres_per_replicate
        if budget < request.least_runs + in_a_replicate:
            raise BadInput(
                f"a budget of {budget} runs cannot hold the {request.least_runs} that the model "
                f"needs and the centre points: the least that could work is "
                f"{request.least_runs + in_a_replicate}"
            )
        budget -= in_a_replicate
    return replace(request, max_runs=budget, layout=layout)


def centre_runs(naming: Naming, options: Options) -> tuple[tuple[float, ...], ...]:
    """The centre runs in level numbers. Factors without a middle have their levels in turn."""
    count = options.centre_points
    if not count:
        return ()
    middles = {f: middle_level(naming.values[f]) for f in amount_factors(naming, options)}
    for factor, middle in middles.items():
        if middle is None and scale_of(naming.values[factor]):
            raise BadInput(
                f"the centre of {naming.names[factor]} lies between values that are not next to "
                "each other: list its values from low to high, or name it in --ordered"
            )
    centred = {f: middle for f, middle in middles.items() if middle is not None}
    if not centred:
        raise BadInput(
            "no factor has a centre, since none has numbers for values: --replicates 2 measures "
            "pure error too, and --ordered gives three words such as low, medium, high a middle"
        )
    others = [f for f in range(len(naming.values)) if f not in centred]
    counts = [len(naming.values[f]) for f in others]
    combinations = list(islice(_in_turn(counts), _COMBINATIONS))
    runs = np.zeros((len(combinations), len(naming.values)))
    runs[:, others] = combinations
    runs[:, list(centred)] = list(centred.values())
    runs = runs[_are_allowed(runs, naming, options)]
    if not len(runs):
        raise BadInput(
            "the centre point is a forbidden combination: leave out --centre-points, and "
            "measure pure error with --replicates 2"
        )
    chosen = _evenly(runs[:, others].astype(np.int64), count)
    return tuple(map(tuple, runs[chosen].tolist()))


def _in_turn(counts: list[int]) -> Iterator[list[int]]:
    """All combinations of levels, so ordered that any first ones have each factor's levels evenly.

    >>> list(_in_turn([2, 2]))
    [[0, 0], [1, 1], [0, 1], [1, 0]]
    """
    for turn in range(prod(counts)):
        levels, before = [], 1
        for count in counts:
            # Each time that this factor would repeat its pairing with those before, it shifts.
            shift = turn % (before * count) // lcm(before, count)
            levels.append((turn + shift) % count)
            before *= count
        yield levels


def _are_allowed(runs: np.ndarray, naming: Naming, options: Options) -> np.ndarray:
    """Which runs hold no forbidden combination, once each midpoint is a value of its factor."""
    values, rows = [list(own) for own in naming.values], runs.astype(np.int64)
    for factor in np.flatnonzero(runs[0] % 1).tolist():
        rows[:, factor] = len(values[factor])
        values[factor].append(naming.value(factor, runs[0, factor]))
    model = read_model(naming._replace(values=values), None, options.forbid)
    return np.asarray(model.breaches(rows) == 0)


def _evenly(rows: Ints, count: int) -> list[int]:
    """Choose `count` of the rows, and return their places. Each choice is the first row whose
    levels have been taken least often so far.
    """
    taken, chosen = np.zeros(len(rows), dtype=np.int64), []
    agreements = np.zeros(len(rows), dtype=np.int64)
    for _ in range(count):
        row = int(np.lexsort((taken, agreements))[0])
        chosen.append(row)
        taken[row] += 1
        agreements += (rows == rows[row]).sum(axis=1)
    return chosen
