"""The kernels of the search over unions of cosets: two ways to put the moves together.

`anneal` changes all factors a little at a time. `redraw` throws one factor's column away and
anneals a new one while the others stand still, which is far cheaper for each move.

The temperature is not given. It is steered so that uphill moves are taken at a wanted *rate*, for
each entry and visit, which suits any levels and any scale of the energy.
"""

import numpy as np

from catalog.arrays.types import Floats, Ints
from catalog.runtime.compiled import kernel, signed, step, unsigned
from catalog.search.cosets.moves import (
    KEPT,
    OWN,
    TRIAL,
    Algebra,
    Column,
    State,
    column_energy,
    copy,
    deal,
    draw,
    fill_fields,
    gather,
    install,
    keep_if_best,
    list_image,
    spread,
    take_differences,
    try_maps,
    wander,
)

# The first temperature, against the mean rise of a move at the start.
_FIRST_TEMPERATURE = 0.1
# The temperature follows the wanted rate with a gain that falls from the first to the last.
_FIRST_GAIN, _LAST_GAIN = 0.15, 0.01


@step
def _set_up(algebra: Algebra, state: State, column: Column, is_random: bool) -> None:
    """Fill the patterns, from the base runs or from random ones."""
    for factor in range(len(state.base)):
        kind = algebra.kinds[factor]
        copy(state.images[factor], column.images[KEPT])
        copy(state.base[factor], column.entries[KEPT])
        if is_random:
            size = list_image(algebra, column, kind, state.images[factor])
            deal(algebra, state, column, kind, column.entries[KEPT], size)
        install(algebra, state, column, factor, signed(0))
    keep_if_best(algebra, state)


@step
def _take_up(algebra: Algebra, state: State, column: Column, factor: int) -> int:
    """Start a visit: copy the factor into the row KEPT. Returns the size of its φ's image."""
    kind, entries = algebra.kinds[factor], column.entries[KEPT]
    copy(state.images[factor], column.images[KEPT])
    copy(state.base[factor], entries)
    take_differences(algebra.subtract[kind], entries, column.differences[OWN])
    size = list_image(algebra, column, kind, state.images[factor])
    gather(algebra, state, column, factor, state.maps[factor], size)
    fill_fields(algebra, column, kind, entries, size)
    return size


@step
def _steer(heat: Floats, uphill: int, wanted: float) -> None:
    """Lower the temperature after too many uphill moves, and raise it after too few."""
    excess = heat[1] * (uphill - wanted)
    heat[0] *= 1 / min(1 + excess, 1.5) if excess > 0 else min(1 - excess, 1.5)
    heat[1] = max(heat[1] / (1 + 0.2 * heat[1] * wanted), _LAST_GAIN)


@step
def _bound_temperature(heat: Floats) -> None:
    if heat[0] == 0 and heat[3]:
        heat[0] = _FIRST_TEMPERATURE * heat[2] / heat[3]
    # With no uphill move to take, the temperature would rise for ever.
    heat[0] = min(heat[0], heat[2] / max(heat[3], 1))


@kernel
def anneal(
    algebra: Algebra,
    state: State,
    column: Column,
    rates: Floats,
    map_tries: float,
    runs: int,
    is_random: bool,
) -> None:
    """Visit every factor once for each of the `rates`.

    A visit also tries `map_tries` other φ's, on average. The factors must be balanced in `runs`
    base runs, though the state may have only one.
    """
    _set_up(algebra, state, column, is_random)
    heat, owed = state.heat, 0.0
    heat[1] = _FIRST_GAIN
    for rate in rates:
        for factor in range(len(state.base)):
            if state.alarm[0]:
                return
            kind, entries = algebra.kinds[factor], column.entries[KEPT]
            size = _take_up(algebra, state, column, factor)
            taken, uphill = wander(algebra, state, column, kind, entries, size, heat[0])
            _steer(heat, uphill, rate * len(entries))
            owed += map_tries * 2 * (draw(state) >> unsigned(54)) / 1024
            if owed >= 1:
                taken += try_maps(algebra, state, column, factor, signed(owed), runs)
                owed -= signed(owed)
            if taken:
                install(algebra, state, column, factor, algebra.strides[kind])
                keep_if_best(algebra, state)
        _bound_temperature(heat)


@step
def _new_column(
    algebra: Algebra, state: State, column: Column, factor: int, rates: Floats, map_tries: int
) -> float:
    """Anneal the row KEPT from a random start, with the best of some φ's. Returns its energy."""
    kind, entries, heat = algebra.kinds[factor], column.entries[KEPT], state.heat
    size = list_image(algebra, column, kind, column.images[KEPT])
    deal(algebra, state, column, kind, entries, size)
    fill_fields(algebra, column, kind, entries, size)
    heat[0], heat[1], heat[2], heat[3] = 0.0, _FIRST_GAIN, 0.0, 0.0
    if map_tries:
        try_maps(algebra, state, column, factor, map_tries, len(entries))
        size = list_image(algebra, column, kind, column.images[KEPT])
        spread(algebra, kind, column.images[KEPT], column.maps[KEPT])
        gather(algebra, state, column, factor, column.maps[KEPT], size)
        fill_fields(algebra, column, kind, entries, size)
    least: float = column_energy(column, entries)
    copy(entries, column.entries[TRIAL])
    for rate in rates:
        taken, uphill = wander(algebra, state, column, kind, entries, size, heat[0])
        _steer(heat, uphill, rate * len(entries))
        _bound_temperature(heat)
        energy = column_energy(column, entries) if taken else least
        if energy < least:
            least = energy
            copy(entries, column.entries[TRIAL])
    copy(column.entries[TRIAL], entries)
    return least


@kernel
def redraw(
    algebra: Algebra,
    state: State,
    column: Column,
    factors: Ints,
    rates: Floats,
    map_tries: int,
    tolerance: float,
) -> None:
    """Anneal a new column for each of the `factors` in turn, after trying `map_tries` φ's.

    It replaces the old column by Metropolis's rule, at `tolerance` times the temperature at which
    its annealing ended.
    """
    # A plain False would be a literal, for which numba compiles `_set_up` again.
    _set_up(algebra, state, column, np.bool_(False))  # type: ignore[arg-type]
    for factor in factors:
        if state.alarm[0]:
            return
        _take_up(algebra, state, column, factor)
        before = column_energy(column, column.entries[KEPT])
        after = _new_column(algebra, state, column, factor, rates, map_tries)
        allowed = tolerance * state.heat[0] * algebra.slack[draw(state) >> unsigned(54)]
        if after <= before + 2 * allowed:
            install(algebra, state, column, factor, algebra.strides[algebra.kinds[factor]])
            keep_if_best(algebra, state)
