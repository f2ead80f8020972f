"""The kernel of concatenation: annealing the order and the level names of one part's columns.

The *energy* is a sum, over pairs of one run of the moving part and one fixed run, of a function of
their pattern of agreement. A *visit* takes two columns with the same level count, and tallies the
pairs by their four levels in those columns. From that table, any renaming of the two columns'
levels, with or without swapping the columns, is scored without looking at the runs again.

Floats are only added, multiplied and divided, in a fixed order, so all machines agree.
"""

from typing import Any, NamedTuple

import numpy as np

from catalog.arrays.types import Floats, Ints
from catalog.runtime.compiled import kernel, mix, signed, step, unsigned

# Energies closer than this differ only by rounding.
_NOISE = 1e-7


class Energy(NamedTuple):
    """A *kind* is a level count."""

    kinds: Ints  # factors, which are in ascending order of kind
    starts: Ints  # kinds + 1: the first factor of each, and then the number of factors
    counts: Ints  # kinds: the level count
    strides: Ints  # kinds: what an agreement adds to a pattern
    gains: Floats  # kinds × patterns × 2: what one and what two more agreements add to the energy
    slack: Floats  # 1024 values of −ln u


class Parts(NamedTuple):
    moving: Ints  # factors × its runs
    fixed: Ints  # factors × the runs of all other parts
    best: Ints  # as `moving`, at the least energy so far
    patterns: Ints  # moving runs × fixed runs
    random: Ints  # 1: a counter
    rises: Floats  # 2: the sum of the sizes of the changes proposed, and their number
    alarm: Ints  # 1: see `Deadline.alarm`


class Room(NamedTuple):
    """For a visit. A *cell* is a level of the first column and one of the second."""

    cells: Ints  # fixed runs: the cell of each
    held: Ints  # cells × cells: what the two columns add to the pattern of a pair
    tally: Floats  # moving cells × fixed cells × 2: the sums of the gains
    costs: Floats  # cells × cells: the energy of the moving runs of a cell, if they took the other
    names: Ints  # 2 (kept, swapped) × 2 columns × levels: the new name of each level
    columns: Ints  # 2 × moving runs: the new columns


@step
def _draw(parts: Parts) -> Any:
    parts.random[0] += unsigned(1)
    return mix(parts.random[0])


@step
def _below(bits: Any, shift: int, limit: int) -> int:
    """A number below `limit`, from the 16 bits at `shift`."""
    drawn = (bits >> unsigned(shift)) & unsigned(0xFFFF)
    return signed((drawn * unsigned(limit)) >> unsigned(16))


@step
def _add_agreements(parts: Parts, factor: int, stride: int) -> None:
    fixed, amount = parts.fixed[factor], np.int32(stride)
    for run in range(parts.patterns.shape[0]):
        level, patterns = parts.moving[factor, run], parts.patterns[run]
        for other in range(len(fixed)):
            patterns[other] += amount if fixed[other] == level else np.int32(0)


@step
def _tally(energy: Energy, parts: Parts, room: Room, first: int, second: int, width: int) -> None:
    """Fill `tally`. `width` is the second column's level count, or 1 if there is only the first."""
    kind = energy.kinds[first]
    count, stride, gains = energy.counts[kind], energy.strides[kind], energy.gains[kind]
    uses_second = min(width - 1, 1)
    for own in range(count * width):
        for one in range(count):
            for two in range(width):
                room.held[own, one * width + two] = 0
                room.tally[own, one * width + two, 0] = room.tally[own, one * width + two, 1] = 0.0
        for two in range(width):
            room.held[own, own // width * width + two] += stride
        for one in range(count * uses_second):
            room.held[own, one * width + own % width] += stride
    for other in range(len(room.cells)):
        room.cells[other] = parts.fixed[first, other] * width
        room.cells[other] += parts.fixed[second, other] * uses_second
    for run in range(parts.patterns.shape[0]):
        own = parts.moving[first, run] * width + parts.moving[second, run] * uses_second
        patterns, held, tally = parts.patterns[run], room.held[own], room.tally[own]
        for other in range(len(room.cells)):
            cell = unsigned(room.cells[other])
            without = unsigned(patterns[other] - held[cell])
            tally[cell, 0] += gains[without, 0]
            tally[cell, 1] += gains[without, 1]


@step
def _fill_costs(room: Room, count: int, width: int) -> None:
    for own in range(count * width):
        tally, costs = room.tally[own], room.costs[own]
        for cell in range(count * width):
            costs[cell] = tally[cell, 1] - 2 * tally[cell, 0] if width > 1 else tally[cell, 0]
        for level in range(count if width > 1 else 0):
            in_first = in_second = 0.0
            for other in range(count):
                in_first += tally[level * count + other, 0]
                in_second += tally[other * count + level, 0]
            for other in range(count):
                costs[level * count + other] += in_first
                costs[other * count + level] += in_second


@step
def _cost(room: Room, count: int, width: int, swapped: int) -> Any:
    """The energy that the two columns bring, with the names of the row `swapped`."""
    names, total = room.names[swapped], 0.0
    for one in range(count):
        for two in range(width):
            if swapped:
                total += room.costs[one * width + two, names[1, two] * width + names[0, one]]
            else:
                total += room.costs[one * width + two, names[0, one] * width + names[1, two]]
    return total


@step
def _accepts(energy: Energy, parts: Parts, change: float, rate: float) -> Any:
    """Metropolis's rule. The temperature is `rate` times the mean size of a change."""
    if abs(change) <= _NOISE:
        return _draw(parts) >> unsigned(63) == 0
    parts.rises[0] += abs(change)
    parts.rises[1] += 1
    temperature = rate * parts.rises[0] / parts.rises[1]
    return change <= temperature * energy.slack[_draw(parts) >> unsigned(54)]


@step
def _rename(
    energy: Energy, parts: Parts, room: Room, count: int, width: int, swapped: int, rate: float
) -> tuple[float, float]:
    """Exchange the names of two levels, again and again. Returns the cost before and after."""
    for level in range(count):
        room.names[swapped, 0, level] = room.names[swapped, 1, level] = level
    before = cost = _cost(room, count, width, swapped)
    for turn in range(count * (count - 1) * min(width, 2)):
        bits, names = _draw(parts), room.names[swapped, turn % min(width, 2)]
        one = _below(bits, 0, count)
        two = (one + 1 + _below(bits, 16, count - 1)) % count
        names[one], names[two] = names[two], names[one]
        trial = _cost(room, count, width, swapped)
        if _accepts(energy, parts, trial - cost, rate):
            cost = trial
        else:
            names[one], names[two] = names[two], names[one]
    return before, cost


@step
def _install(parts: Parts, factor: int, column: Ints, stride: int) -> None:
    is_new = False
    for run in range(len(column)):
        is_new |= column[run] != parts.moving[factor, run]
    if is_new:
        _add_agreements(parts, factor, -stride)
        for run in range(len(column)):
            parts.moving[factor, run] = column[run]
        _add_agreements(parts, factor, stride)


@step
def _keep(parts: Parts) -> None:
    for factor in range(parts.moving.shape[0]):
        for run in range(parts.moving.shape[1]):
            parts.best[factor, run] = parts.moving[factor, run]


@kernel
def anneal(energy: Energy, parts: Parts, room: Room, rates: Floats, most_swapped: int) -> None:
    """One visit for each of the `rates`, which are relative temperatures.

    Columns of more than `most_swapped` levels keep their place. `patterns` must start at 0.
    """
    factors = len(energy.kinds)
    for factor in range(factors):
        _add_agreements(parts, factor, energy.strides[energy.kinds[factor]])
    _keep(parts)
    total = least = 0.0
    for visit in range(len(rates)):
        if parts.alarm[0]:
            return
        first, rate = visit % factors, rates[visit]
        kind = energy.kinds[first]
        count, start = energy.counts[kind], energy.starts[kind]
        alike = energy.starts[kind + 1] - start
        second, width = first, 1
        if alike > 1 and count <= most_swapped:
            second = start + (first - start + 1 + _below(_draw(parts), 0, alike - 1)) % alike
            width = count
        _tally(energy, parts, room, first, second, width)
        _fill_costs(room, count, width)
        before, cost = _rename(energy, parts, room, count, width, signed(0), rate)
        swapped = 0
        if width > 1:
            trial = _rename(energy, parts, room, count, width, signed(1), rate)[1]
            if _accepts(energy, parts, trial - cost, rate):
                swapped, cost = 1, trial
        for run in range(parts.moving.shape[1]):
            room.columns[swapped, run] = room.names[swapped, 0, parts.moving[first, run]]
            room.columns[1 - swapped, run] = room.names[swapped, 1, parts.moving[second, run]]
        _install(parts, first, room.columns[0], energy.strides[kind])
        if width > 1:
            _install(parts, second, room.columns[1], energy.strides[kind])
        total += cost - before
        if total < least - _NOISE:
            least = total
            _keep(parts)
