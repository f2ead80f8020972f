"""The kernel of annealed coordinate exchange on log det X'V⁻¹X, for runs in whole plots.

X'V⁻¹X is X'X less ss'/(1 + k) for each plot, where s is the sum of its k rows of X. Changing one
entry adds a sparse d to a row x, and wd' + dw' to the matrix, where w = x − s/(1 + k) + dk/(2 + 2k).
That multiplies the determinant by (1 + d'Aw)² − (d'Ad)(w'Aw), where A is the inverse, and changes A
by a matrix of rank two. A larger move is a series of such changes.
"""

from math import inf, log
from typing import NamedTuple

from catalog.arrays.types import Floats, Ints
from catalog.runtime.compiled import kernel, signed, step
from catalog.search.exchange.forbidden_steps import breaches
from catalog.search.plots.moves import (
    Plan,
    below,
    copy_rows,
    free_run,
    plot_mate,
    set_plot,
    swap_plots,
    swap_runs,
    toggle,
    uniform,
)

# Nanoseconds on an ordinary core.
_CALL, _GATHER, _MULTIPLY = 70.0, 2.0, 0.45
# This is always on the diagonal, so that runs which cannot estimate the model have an inverse too.
_RIDGE = 1e-5
# A change that leaves less than this share of the determinant would spoil the inverse.
_LEAST_RATIO = 1e-3
# The inverse is computed afresh after this many visits, and after a gain that ends a singularity.
_VISITS_A_REFRESH, _LEAP = 400, 4.0


class Columns(NamedTuple):
    """The columns of X. Each is a function of one or two factors."""

    factors: Ints  # columns × 2
    values: Floats  # columns × the first factor's level × the second's
    of_factor: Ints  # factors × the columns that depend on each, ended by -1


class Room(NamedTuple):
    matrix: Floats  # X
    inverse: Floats  # A
    saved: Floats  # A before a move that may be taken back
    vectors: Floats  # 5 × columns: z = x − s/(1 + k), Az, d, Ad and Aw
    products: Floats  # z'Az, d'Ad, 1 + d'Aw, w'Aw, and the work so far


@step
def _entry(columns: Columns, rows: Ints, run: int, column: int) -> float:
    first, second = columns.factors[column, 0], columns.factors[column, 1]
    return float(columns.values[column, rows[run, first], rows[run, second]])


@step
def _centre(plan: Plan, room: Room, run: int) -> None:
    """Put z into the first vector. The plot's runs need not stand together."""
    plot, own = plan.plots[run], room.vectors[0]
    for c in range(len(own)):
        own[c] = room.matrix[run, c]
    other, left, share = plan.starts[plot], plan.sizes[plot], 1 / (1 + plan.sizes[plot])
    while left:
        if plan.plots[other] == plot:
            left -= 1
            row = room.matrix[other]
            for c in range(len(own)):
                own[c] -= share * row[c]
        other += 1


@step
def _refresh(plan: Plan, columns: Columns, room: Room, rows: Ints) -> float:
    """Compute X and A by Gauss-Jordan elimination, and return the log determinant."""
    inverse, size, scaled = room.inverse, len(room.inverse), room.vectors[1]
    for run in range(len(rows)):
        for c in range(size):
            room.matrix[run, c] = _entry(columns, rows, run, c)
    for a in range(size):
        for c in range(size):
            inverse[a, c] = _RIDGE if a == c else 0.0
    for run in range(len(rows)):
        _centre(plan, room, run)
        for a in range(size):
            row, times, own = inverse[a], room.matrix[run, a], room.vectors[0]
            for c in range(size):
                row[c] += times * own[c]
    total = 0.0
    for a in range(size):
        pivot = max(inverse[a, a], _RIDGE)
        total += log(pivot)
        inverse[a, a] = 1.0
        for c in range(size):
            scaled[c] = inverse[a, c] / pivot
        for b in range(size):
            row, times = inverse[b], inverse[b, a]
            row[a] = 0.0
            for c in range(size):
                row[c] -= times * scaled[c]
        for c in range(size):
            inverse[a, c] = scaled[c]
    room.products[4] += _MULTIPLY * size * (size + 12) * (size + len(rows))
    return total


@step
def _project(plan: Plan, room: Room, run: int) -> None:
    """Compute z, Az and z'Az for a run."""
    _centre(plan, room, run)
    own, image, size = room.vectors[0], room.vectors[1], len(room.inverse)
    for c in range(size):
        image[c] = 0.0
    for a in range(size):
        row, times = room.inverse[a], own[a]
        for c in range(size):
            image[c] += times * row[c]
    total = 0.0
    for c in range(size):
        total += own[c] * image[c]
    room.products[0] = total
    room.products[4] += _CALL + _MULTIPLY * (size + 12) * (size + plan.sizes[plan.plots[run]])


@step
def _ratio(plan: Plan, columns: Columns, room: Room, rows: Ints, run: int, factor: int) -> float:
    """What the determinant is multiplied by, once X follows a change in the projected run."""
    change, own = room.vectors[2], columns.of_factor[factor]
    dz, dd, at = 0.0, 0.0, 0
    while own[at] >= 0:
        c = own[at]
        change[c] = _entry(columns, rows, run, c) - room.matrix[run, c]
        across = 0.0
        for before in range(at):
            across += room.inverse[c, own[before]] * change[own[before]]
        dz += change[c] * room.vectors[1, c]
        dd += change[c] * (2 * across + room.inverse[c, c] * change[c])
        at += 1
    part = 0.5 - 0.5 / (1 + plan.sizes[plan.plots[run]])
    dw, ww = 1 + dz + part * dd, room.products[0] + part * (2 * dz + part * dd)
    room.products[1], room.products[2], room.products[3] = dd, dw, ww
    room.products[4] += _CALL / 2 + _GATHER * at * (3 + at / 2)
    return float(dw * dw - dd * ww)


@step
def _update(plan: Plan, columns: Columns, room: Room, run: int, factor: int) -> None:
    """Make X and A follow the change whose ratio was computed last."""
    change, along, across = room.vectors[2], room.vectors[3], room.vectors[4]
    size, part = len(along), 0.5 - 0.5 / (1 + plan.sizes[plan.plots[run]])
    for c in range(size):
        along[c] = 0.0
    for a in columns.of_factor[factor]:
        if a < 0:
            break
        room.matrix[run, a] += change[a]
        row, times = room.inverse[a], change[a]
        for c in range(size):
            along[c] += times * row[c]
    for c in range(size):
        across[c] = room.vectors[1, c] + part * along[c]
    dd, dw, ww = room.products[1], room.products[2], room.products[3]
    scale = 1.0 / (dw * dw - dd * ww)
    for a in range(size):
        first = (ww * along[a] - dw * across[a]) * scale
        second = (dd * across[a] - dw * along[a]) * scale
        row = room.inverse[a]
        for c in range(size):
            row[c] += first * along[c] + second * across[c]
    room.products[4] += _CALL + 1.5 * _MULTIPLY * size * (size + 12)


@step
def _visit(plan: Plan, columns: Columns, room: Room, rows: Ints, run: int, heat: float) -> float:
    """Try another level of each easy factor in one run, by Metropolis's rule. Returns the gain."""
    gain = 0.0
    _project(plan, room, run)
    for factor in plan.easy:
        old, count = rows[run, factor], plan.levels[factor]
        rows[run, factor] = (old + 1 + below(plan, count - 1)) % count
        ratio = _ratio(plan, columns, room, rows, run, factor)
        is_taken = ratio > _LEAST_RATIO and log(ratio) > heat * log(uniform(plan))
        is_taken = is_taken and not plan.is_pinned[run, factor]
        if is_taken and not breaches(plan.forbidden, plan.forbidden_of, rows, run, factor):
            _update(plan, columns, room, run, factor)
            _project(plan, room, run)
            gain += log(ratio)
        else:
            rows[run, factor] = old
    return gain


@step
def _draw_move(plan: Plan, rows: Ints, run: int) -> int:
    """Draw a move of more than one entry, and return its number of changes.

    The kinds with many changes are drawn less often, so that each gets a like share of the work.
    """
    size, none = plan.sizes[plan.plots[run]], signed(0)
    hard, easy = plan.hard[below(plan, len(plan.hard))], plan.easy[below(plan, len(plan.easy))]
    kind, other = below(plan, signed(4)), free_run(plan)
    if kind == 0 and below(plan, size) < 2:
        level = (rows[run, hard] + 1 + below(plan, plan.levels[hard] - 1)) % plan.levels[hard]
        return set_plot(plan, none, run, hard, level)
    if kind == 1 and below(plan, size) == 0:
        return swap_plots(plan, none, rows, run, other, hard)
    if kind == 2 and below(plan, len(plan.easy)) < 2 and plan.plots[other] != plan.plots[run]:
        changes = none
        for factor in plan.easy:
            changes = swap_runs(plan, changes, rows, run, other, factor)
        return changes
    if below(plan, signed(4)):
        other = plot_mate(plan, run)
    return swap_runs(plan, none, rows, run, other, easy)


@step
def _try_move(
    plan: Plan, columns: Columns, room: Room, rows: Ints, changes: int, heat: float
) -> float:
    """Make the drawn move, and take it back unless Metropolis's rule keeps it. Returns the gain."""
    size, made, gain = len(room.inverse), signed(0), 0.0
    for a in range(size):
        for c in range(size):
            room.saved[a, c] = room.inverse[a, c]
    room.products[4] += _CALL + 2 * _MULTIPLY * size * size
    least = heat * log(uniform(plan))
    while made < changes and gain > -inf:
        run, factor = plan.move[made, 0], plan.move[made, 1]
        _project(plan, room, run)
        toggle(plan, rows, made)
        made += 1
        ratio = _ratio(plan, columns, room, rows, run, factor)
        gain = gain + log(ratio) if ratio > _LEAST_RATIO else -inf
        if gain > (least if made == changes else -inf):
            _update(plan, columns, room, run, factor)
    for at in range(made):
        run, factor = plan.move[at, 0], plan.move[at, 1]
        if plan.is_pinned[run, factor] or breaches(
            plan.forbidden, plan.forbidden_of, rows, run, factor
        ):
            gain = -inf
    if gain > least:
        return gain
    for at in range(made):
        toggle(plan, rows, at)
        for c in columns.of_factor[plan.move[at, 1]]:
            if c >= 0:
                room.matrix[plan.move[at, 0], c] = _entry(columns, rows, plan.move[at, 0], c)
    for a in range(size):
        for c in range(size):
            room.inverse[a, c] = room.saved[a, c]
    return 0.0


@kernel
def anneal_plots(
    plan: Plan,
    columns: Columns,
    room: Room,
    rows: Ints,
    best: Ints,
    heats: tuple[float, float],
    nanoseconds: float,
    alarm: Ints,
) -> float:
    """Anneal `rows` (runs × factors), cooling as the work is spent.

    Leaves the best state in `best`, and returns its log determinant.
    """
    highest, value, visits, due = -inf, 0.0, signed(0), 0
    room.products[4] = 0.0
    while visits < 2 or (room.products[4] < nanoseconds and not alarm[0]):
        if due <= 0:
            value, due = _refresh(plan, columns, room, rows), _VISITS_A_REFRESH
        if value > highest + 1e-7:
            highest = value
            copy_rows(rows, best)
        heat = heats[0] * (heats[1] / heats[0]) ** min(room.products[4] / nanoseconds, 1.0)
        run = plan.first_free + visits % (len(rows) - plan.first_free)
        gain = _visit(plan, columns, room, rows, run, heat)
        changes = _draw_move(plan, rows, run)
        if changes and gain < _LEAP:
            gain += _try_move(plan, columns, room, rows, changes, heat)
        value, visits, due = value + gain, visits + 1, due - 1 if gain < _LEAP else 0
    return highest
