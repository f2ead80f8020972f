"""The kernel that anneals an array for its beta pattern, one column at a time.

Each pair of runs holds the first coefficients of its polynomial, the product over all factors.
With one factor divided out, the energy is a quadratic form in that factor's contrasts, so a move
within its column is judged in a few operations.

There are two *layers* of polynomials. The first gives the beta pattern. The second gives the
imbalance of the margins, which is 0 only for an array of the strength that is wanted.

Runs come in this order: the free ones, the fixed ones, and any mirror images of the free ones. An
*item* is what a move changes: one free run, or, in relabelling, all the free runs of one level.
"""

from typing import NamedTuple

from catalog.arrays.types import Floats, Ints
from catalog.runtime.compiled import kernel, mix, signed, step, unsigned

_TIE = 1e-6


class Problem(NamedTuple):
    levels: Ints
    mirrors: Ints  # factors × levels: each level's mirror image
    flips: Ints  # likewise, for the moves; a relabelling must leave each level as it is
    contrasts: Floats  # factors × contrasts × levels, orthonormal
    degrees: Ints  # layers × factors × contrasts; one that is past `tops` is left out
    scales: Floats  # layers × factors: what a factor's contrasts are weighted by
    tops: Ints  # the highest degree of each layer
    weights: Floats  # layers × degrees: each coefficient's weight in the energy
    stiffening: float  # what the second layer's weights are multiplied by after each sweep
    forbidden: Ints  # combinations × factors: a level, or -1
    breach_cost: float
    visited: Ints  # the columns that may change
    free: int
    fixed: int
    relabels: bool


class Room(NamedTuple):
    """A pair is a free or fixed run together with any run."""

    series: Floats  # layers × degrees × pairs; degree 0 has how often the pair counts
    terms: Floats  # degrees × pairs: the polynomials of one factor
    line: Floats  # pairs
    along: Floats  # runs: one contrast's value in each
    item_of: Ints  # free runs
    state: Ints  # items: their levels
    form: Floats  # contrasts × items × items: the quadratic form
    fields: Floats  # contrasts × items: the form times the present contrasts
    costs: Floats  # items × levels: the part of the energy that is linear
    totals: Floats  # degrees: runs² × the beta pattern


@step
def _spread(problem: Problem, room: Room, columns: Ints, factor: int, contrast: int) -> None:
    for run in range(columns.shape[1]):
        room.along[run] = problem.contrasts[factor, contrast, columns[factor, run]]


@step
def _multiply(problem: Problem, room: Room, columns: Ints, factor: int, sign: int) -> None:
    """Multiply each pair's series by the factor's polynomial; with a sign of -1, divide it."""
    runs, pairs, along = columns.shape[1], room.line.shape[0], room.along
    for layer in range(2):
        top, highest = problem.tops[layer], 0
        for contrast in range(problem.levels[factor] - 1):
            degree = problem.degrees[layer, factor, contrast]
            if degree > top:
                continue
            term = room.terms[degree]
            if degree > highest:
                highest = degree
                for pair in range(pairs):
                    term[pair] = 0.0
            _spread(problem, room, columns, factor, contrast)
            for a in range(problem.free + problem.fixed):
                own, row = sign * problem.scales[layer, factor] * along[a], term[a * runs :]
                for b in range(runs):
                    row[b] += own * along[b]
        for turn in range(top):
            degree = top - turn if sign > 0 else turn + 1
            target = room.series[layer, degree]
            for part in range(1, min(degree, highest) + 1):
                term, source = room.terms[part], room.series[layer, degree - part]
                for pair in range(pairs):
                    target[pair] += term[pair] * source[pair]


@step
def _count_breaches(problem: Problem, room: Room, columns: Ints, factor: int) -> None:
    """Set `costs` to what each item would pay for forbidden combinations at each level."""
    for item in range(room.costs.shape[0]):
        for level in range(room.costs.shape[1]):
            room.costs[item, level] = 0.0
    images = problem.free + problem.fixed
    for cell in range(problem.forbidden.shape[0]):
        for run in range(columns.shape[1]):
            holds = not problem.free <= run < images
            for other in range(columns.shape[0]):
                wanted = problem.forbidden[cell, other]
                if other != factor and wanted >= 0 and wanted != columns[other, run]:
                    holds = False
            if not holds:
                continue
            item = room.item_of[run if run < images else run - images]
            for level in range(problem.levels[factor]):
                own = level if run < images else problem.mirrors[factor, level]
                if problem.forbidden[cell, factor] < 0 or problem.forbidden[cell, factor] == own:
                    room.costs[item, level] += problem.breach_cost


@step
def _set_form(problem: Problem, room: Room, columns: Ints, factor: int, items: int) -> None:
    """The energy as a function of this factor's column, which must have been divided out."""
    runs, free, line = columns.shape[1], problem.free, room.line
    images, item_of = free + problem.fixed, room.item_of
    for contrast in range(problem.levels[factor] - 1):
        for pair in range(free * runs):
            line[pair] = 0.0
        for layer in range(2):
            own = problem.degrees[layer, factor, contrast]
            for degree in range(own, problem.tops[layer] + 1):
                weight = problem.weights[layer, degree] * problem.scales[layer, factor]
                source = room.series[layer, degree - own]
                for pair in range(free * runs if weight else 0):
                    line[pair] += weight * source[pair]
        values, form = problem.contrasts[factor, contrast], room.form[contrast]
        # A contrast of the mirror image is the same, or has the other sign.
        parity = 1.0 if values[0] * values[problem.mirrors[factor, 0]] > 0 else -1.0
        _spread(problem, room, columns, factor, contrast)
        for a in range(items):
            for b in range(items):
                form[a, b] = 0.0
        for a in range(free):
            row, beside_fixed = line[a * runs :], 0.0
            for b in range(runs - images):
                row[b] += parity * row[unsigned(images + b)]
            into = form[item_of[a]]
            for b in range(free):
                into[unsigned(item_of[b])] += row[b]
            for b in range(free, images):
                beside_fixed += row[b] * room.along[b]
            for level in range(problem.levels[factor]):
                room.costs[item_of[a], level] += beside_fixed * values[level]
        for a in range(items):
            room.fields[contrast, a] = 0.0
        for b in range(items):
            value = values[room.state[b]]
            for a in range(items):
                room.fields[contrast, a] += form[b, a] * value


@step
def _move(problem: Problem, room: Room, factor: int, items: int, limits: Floats, seed: int) -> None:
    """Try items² moves. One swaps two items' levels, and may take their mirror images as well.

    A move is made unless it raises the energy by more than a random one of the `limits`.
    """
    state, form, fields, costs = room.state, room.form, room.fields, room.costs
    values, mirror = problem.contrasts[factor], problem.flips[factor]
    for trial in range(items * items):
        bits = signed(mix(seed + trial) >> unsigned(1))
        a = unsigned((bits & 0xFFFF) * items >> 16)
        b = unsigned((bits >> 16 & 0xFFFF) * items >> 16)
        old_a, old_b = unsigned(state[a]), unsigned(state[b])
        new_a = unsigned(mirror[old_b]) if bits >> 32 & 1 else old_b
        new_b = unsigned(mirror[old_a]) if bits >> 33 & 1 else old_a
        if a == b or (new_a == old_a and bits >> 34 & 1):
            new_a, new_b = unsigned(mirror[old_a]), old_b
        if new_a == old_a and new_b == old_b:
            continue
        rise = costs[a, new_a] - costs[a, old_a] + costs[b, new_b] - costs[b, old_b]
        for c in range(problem.levels[factor] - 1):
            at_a, at_b = values[c, new_a] - values[c, old_a], values[c, new_b] - values[c, old_b]
            rise += at_a * (2 * fields[c, a] + at_a * form[c, a, a] + 2 * at_b * form[c, a, b])
            rise += at_b * (2 * fields[c, b] + at_b * form[c, b, b])
        if rise <= limits[unsigned(bits >> 40 & 1023)]:
            for c in range(problem.levels[factor] - 1):
                at_a = values[c, new_a] - values[c, old_a]
                at_b = values[c, new_b] - values[c, old_b]
                for item in range(items):
                    fields[c, item] += at_a * form[c, a, item] + at_b * form[c, b, item]
            state[b] = new_b
            state[a] = new_a


@step
def _total(values: Floats) -> float:
    total = 0.0
    for at in range(values.shape[0]):
        total += values[at]
    return total


@step
def _is_better(problem: Problem, room: Room, columns: Ints, factor: int, least: Floats) -> bool:
    """Whether the array has its strength, no forbidden run, and totals below `least`."""
    for degree in range(2, problem.tops[1] + 1):
        if _total(room.series[1, degree]) > 0.01:
            return False
    verdict = 0
    for degree in range(problem.tops[0] + 1):
        total = room.totals[degree] = _total(room.series[0, degree])
        if verdict == 0 and abs(total - least[degree]) > _TIE * (1 + abs(total)):
            verdict = 1 if total < least[degree] else -1
        if verdict < 0:
            return False
    _count_breaches(problem, room, columns, factor)
    for run in range(problem.free):
        if room.costs[room.item_of[run], columns[factor, run]] > 0:
            return False
    return verdict > 0


@kernel
def anneal(
    problem: Problem,
    room: Room,
    columns: Ints,
    heats: Floats,
    slack: Floats,
    limits: Floats,
    seed: int,
    best: Ints,
    least: Floats,
    alarm: Ints,
) -> None:
    """Go through the columns (factors × runs) once at each of the `heats`.

    `best` and `least` are set to the best array met and its totals. `limits` is room like `slack`.
    """
    free, images = problem.free, problem.free + problem.fixed
    for factor in range(columns.shape[0]):
        _multiply(problem, room, columns, factor, signed(1))
    for heat in heats:
        for at in range(slack.shape[0]):
            limits[at] = heat * slack[at]
        for degree in range(problem.weights.shape[1]):
            problem.weights[1, degree] *= problem.stiffening
        for factor in problem.visited:
            if alarm[0]:
                return
            items = problem.levels[factor] if problem.relabels else free
            # A level that none of the runs has is an item too.
            for item in range(items):
                room.state[item] = item
            for run in range(free):
                room.item_of[run] = columns[factor, run] if problem.relabels else run
                room.state[room.item_of[run]] = columns[factor, run]
            _multiply(problem, room, columns, factor, signed(-1))
            _count_breaches(problem, room, columns, factor)
            _set_form(problem, room, columns, factor, items)
            seed = signed(mix(seed) >> unsigned(2))
            _move(problem, room, factor, items, limits, seed)
            for run in range(free):
                columns[factor, run] = room.state[room.item_of[run]]
            for run in range(columns.shape[1] - images):
                columns[factor, images + run] = problem.mirrors[factor, columns[factor, run]]
            _multiply(problem, room, columns, factor, signed(1))
            if _is_better(problem, room, columns, factor, least):
                for degree in range(least.shape[0]):
                    least[degree] = room.totals[degree]
                for other in range(columns.shape[0]):
                    for run in range(columns.shape[1]):
                        best[other, run] = columns[other, run]
