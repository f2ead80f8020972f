"""The sub-arrays that a new factor's level may take within a bound, by sphere decoding.

Let a level have x of the w copies of each distinct run, and y = s·x − w for s levels. What the new
factor adds to the estimate is the sum of a positive semidefinite form yᵀKy over its levels. The
conditions of strength are a second such form, which must vanish, and it is added with a weight that
no vector within the bound could pay. The method of Fincke and Pohst (1985) lists the short
vectors of the sum.

Floats only propose the triangular factor L. It is rounded to whole numbers, the difference between
the form and LᵀL is worked out exactly, and the radius grows by all that this difference can amount
to. So no vector is lost to rounding, and each one found is checked with the form itself.
"""

from typing import NamedTuple

import numpy as np

from catalog.arrays.types import Floats, Ints
from catalog.enumeration.echelon import System
from catalog.enumeration.subarrays import GAVE_UP, Search
from catalog.runtime.compiled import signed, step, unsigned

# The form is scaled up to this, so that L has 30 bits.
_SCALE = 1 << 60
_LARGEST_ROOT = 1 << 31
# Added to the diagonal in floats, since the form may be singular.
_RIDGE = 2.0**32
# Rows of `Sphere.places`.
_RUN, _COUNT, _CENTRE, _LENGTH, _IS_CENTRED = 0, 1, 2, 3, 4
# Entries of `Sphere.amounts`. The budget is what all levels of the new factor may cost together.
_BUDGET, _LEAST_PART, _LIMIT, _SCALING, _SLACK = 0, 1, 2, 3, 4


class Sphere(NamedTuple):
    """The bound of one lift, and room for its search. With no `table`, there is no bound."""

    table: Ints  # patterns: see `prefixes.Measure`
    strides: Ints  # the parent's factors, and then the new one
    amounts: Ints  # 5: `_BUDGET` and the four after it
    form: Ints  # runs × runs
    schur: Floats  # runs × runs
    factor: Ints  # runs × runs: L, by the places of the runs in the search
    places: Ints  # 5 × (runs + 1): the state of the search at each
    vector: Ints  # runs: y, by place
    by_run: Ints  # runs: y
    centre: Ints  # runs: what is taken from a multiple of x to give y
    margins: Ints  # factors × most levels × 2: room left in the sub-array, and outside it
    costs: Ints  # room: for each sub-array found
    spent: Ints  # level count: the cost of the parts chosen before each


def empty_sphere(
    table: Ints, strides: Ints, least: int, limit: int, runs: int, room: int, most: int
) -> Sphere:
    """Room to list `room` sub-arrays of `runs` runs, for factors of up to `most` levels."""
    return Sphere(
        table,
        strides,
        np.array([0, least, limit, 0, 0], dtype=np.int64),
        np.zeros((runs, runs), dtype=np.int64),
        np.zeros((runs, runs)),
        np.zeros((runs, runs), dtype=np.int32),
        np.zeros((5, runs + 1), dtype=np.int64),
        np.zeros(runs, dtype=np.int32),
        np.zeros(runs, dtype=np.int64),
        np.zeros(runs, dtype=np.int64),
        np.zeros((len(strides), most, 2), dtype=np.int64),
        np.empty(room, dtype=np.int64),
        np.zeros(most + 1, dtype=np.int64),
    )


@step
def cost_of(sphere: Sphere, size: int, times: int, counts: Ints, less: Ints) -> int:
    """The value of the quadratic form at the vector times·counts − less."""
    for run in range(size):
        sphere.by_run[run] = times * counts[run] - less[run]
    total = 0
    for run in range(size):
        row = 0
        for other in range(run):
            row += sphere.form[run, other] * sphere.by_run[other]
        total += sphere.by_run[run] * (2 * row + sphere.form[run, run] * sphere.by_run[run])
    return signed(total)


@step
def _set_form(sphere: Sphere, system: System, size: int, count: int) -> None:
    """Set the budget for a new factor of `count` levels, and the lower triangles of two forms:
    the cost in `sphere.form`, and the conditions of strength in `system.matrix`."""
    rows, weights, stride = system.rows, system.weights, sphere.strides[len(system.levels)]
    budget = count * count * sphere.amounts[_LIMIT]
    for run in range(size):
        for other in range(run + 1):
            pattern = agreeing = 0
            for factor in range(len(system.levels)):
                stride_of_factor = sphere.strides[factor]
                if rows[run, factor] == rows[other, factor]:
                    pattern += stride_of_factor
                    agreeing += 1
            apart = sphere.table[unsigned(pattern)]
            gain = sphere.table[unsigned(pattern + stride)] - apart
            pairs = weights[run] * weights[other]
            if other < run:
                pairs *= 2
            budget -= pairs * count * (count * apart + gain)
            sphere.form[run, other] = gain
            system.matrix[run, other] = system.shared_margins[unsigned(agreeing)]
    sphere.amounts[_BUDGET] = budget


@step
def _add_penalty(sphere: Sphere, system: System, size: int, count: int, room: int) -> bool:
    """Add the conditions of strength to the form, weighted beyond the budget.

    Returns False if an entry would pass `room`. That is decided before any product is formed,
    since one that overflows can look small.
    """
    # A margin that is wrong is wrong by a multiple of s, or of 2 for the last two levels.
    penalty = 2 * max(sphere.amounts[_BUDGET], 0) // (count * count) + 1
    # Both forms are positive semidefinite, so their largest entries are on the diagonal.
    for run in range(size):
        if signed(system.matrix[run, run]) > (room - sphere.form[run, run]) // penalty:
            return False
    for run in range(size):
        for other in range(run + 1):
            sphere.form[run, other] += penalty * signed(system.matrix[run, other])
            sphere.form[other, run] = sphere.form[run, other]
    return True


@step
def _factorise(sphere: Sphere, size: int, scale: int) -> None:
    """Cholesky's method, with the least pivot first: that leaves the strictest for the top."""
    schur, order, factor = sphere.schur, sphere.places[_RUN], sphere.factor
    for run in range(size):
        order[run] = run
        for other in range(size):
            schur[run, other] = sphere.form[run, other] * scale
        schur[run, run] += _RIDGE
    for place in range(size):
        least = place
        for later in range(place + 1, size):
            if schur[order[later], order[later]] < schur[order[least], order[least]]:
                least = later
        order[place], order[least] = order[least], order[place]
        pivot = schur[order[place]]
        root = max(pivot[order[place]], _RIDGE / 2) ** 0.5
        for other in range(size):
            pivot[other] /= root
        for later in range(place + 1, size):
            row, multiple = schur[order[later]], pivot[order[later]]
            for other in range(size):
                row[other] -= multiple * pivot[other]
    for place in range(size):
        for later in range(size):
            entry = min(max(schur[order[place], order[later]], -(2.0**30.1)), 2.0**30.1)
            factor[place, later] = signed(entry) if later >= place else 0


@step
def _slack(sphere: Sphere, system: System, size: int, count: int, scale: int) -> int:
    """The most by which rounding can make |Ly|² exceed the scaled form; −1 if that overflows."""
    order, factor, slack = sphere.places[_RUN], sphere.factor, 0
    for place in range(size):
        for other in range(place + 1):
            rest = sphere.form[order[place], order[other]] * scale
            for row in range(other + 1):
                rest -= signed(factor[row, place]) * signed(factor[row, other])
                if abs(rest) > 4 * _SCALE:
                    return -1
            reach = (
                2 * (count - 1) ** 2 * system.weights[order[place]] * system.weights[order[other]]
            )
            if abs(rest) > _SCALE // reach or slack > _SCALE:
                return -1
            slack += abs(rest) * reach
    return slack


@step
def _book(sphere: Sphere, system: System, run: int, inside: int, outside: int) -> bool:
    """Count copies of a run in the sub-array and out of it; False if a margin overflows."""
    fits = True
    for factor in range(len(system.levels)):
        level = system.rows[unsigned(run), factor]
        sphere.margins[factor, level, 0] -= inside
        sphere.margins[factor, level, 1] -= outside
        fits &= (sphere.margins[factor, level, 0] | sphere.margins[factor, level, 1]) >= 0
    return fits


@step
def prepare_decoding(sphere: Sphere, system: System, search: Search, size: int, count: int) -> int:
    """Factorise the form. Returns 1, or 0 if no partition can be within the bound, or GAVE_UP."""
    _set_form(sphere, system, size, count)
    budget, runs, largest = sphere.amounts[_BUDGET], 0, 0
    if budget < count * sphere.amounts[_LEAST_PART]:
        return 0
    for run in range(size):
        runs += system.weights[run]
    if not _add_penalty(sphere, system, size, count, _SCALE // (runs * count) ** 2):
        return GAVE_UP
    for run in range(size):
        largest = max(largest, sphere.form[run, run])
    sphere.amounts[_SCALING] = scale = _SCALE // max(largest, budget)
    _factorise(sphere, size, scale)
    sphere.amounts[_SLACK] = _slack(sphere, system, size, count, scale)
    search.steps_left[0] -= size**3 // 8
    return GAVE_UP if sphere.amounts[_SLACK] < 0 else 1


@step
def find_next_parts(
    sphere: Sphere,
    system: System,
    search: Search,
    size: int,
    count: int,
    depth: int,
    rest: Ints,
    found: int,
) -> int:
    """List the sub-arrays of `rest` that level `depth` may take, after the `found` ones.

    That level is the cheapest of those still open. When only two are open, one sub-array of each
    complementary pair is listed. Returns the new length of the list, or GAVE_UP.
    """
    left, budget, runs = count - depth, sphere.amounts[_BUDGET] - sphere.spent[depth], 0
    for run in range(size):
        runs += system.weights[run]
        sphere.centre[run] = rest[run] if left == 2 else system.weights[run]
    radius = budget // left
    if left == 2:
        # By the parallelogram law, the two cost (q(s·r − 2w) + s²·q(2x − r)) / 2 together.
        for run in range(size):
            sphere.places[_CENTRE, run] = 2 * system.weights[run]
        radius = (2 * budget - cost_of(sphere, size, count, rest, sphere.places[_CENTRE])) // (
            count * count
        )
    if radius < 0:
        return found
    # At strength 1, the new factor need not be balanced against any other.
    is_free = system.shared_margins[0] > 0
    for factor in range(len(system.levels)):
        each = runs if is_free else runs // system.levels[factor] // count
        for level in range(system.levels[factor]):
            sphere.margins[factor, level, 0] = each
            sphere.margins[factor, level, 1] = each * (left - 1)
    return _decode(
        sphere, system, search, size, signed(2 if left == 2 else count), rest, radius, found
    )


@step
def _decode(
    sphere: Sphere,
    system: System,
    search: Search,
    size: int,
    times: int,
    rest: Ints,
    radius: int,
    found: int,
) -> int:
    """List the counts x within `rest` for which times·x − `centre` costs at most `radius`."""
    reach = radius * sphere.amounts[_SCALING] + sphere.amounts[_SLACK]
    order, counts = sphere.places[_RUN], sphere.places[_COUNT]
    centres, lengths, vector = sphere.places[_CENTRE], sphere.places[_LENGTH], sphere.vector
    place, steps, is_centred = size - 1, search.steps_left[0], sphere.places[_IS_CENTRED]
    counts[place], is_centred[size] = -1, times == 2
    centres[place] = lengths[size] = 0
    while place < size:
        at = unsigned(place)
        run = unsigned(order[at])
        counts[at] += 1
        own, weight = counts[at], rest[run]
        if own > weight:
            place += 1
            if place < size and rest[order[place]]:
                _book(
                    sphere, system, order[place], -counts[place], counts[place] - rest[order[place]]
                )
            continue
        value = times * own - sphere.centre[run]
        root = centres[at] + signed(sphere.factor[at, at]) * value
        if abs(root) >= _LARGEST_ROOT or lengths[at + unsigned(1)] + root * root > reach:
            if root > 0:
                counts[at] = weight
            continue
        steps -= 4
        if steps < 0 or search.alarm[0]:
            return GAVE_UP
        # Of two complementary parts, one is enough: that whose first entry off centre is above it.
        if is_centred[at + unsigned(1)] and value < 0:
            continue
        if weight and not _book(sphere, system, signed(run), own, weight - own):
            _book(sphere, system, signed(run), -own, own - weight)
            continue
        vector[at], lengths[at] = value, lengths[at + unsigned(1)] + root * root
        is_centred[at] = is_centred[at + unsigned(1)] and value == 0
        if place:
            place -= 1
            row, centre = sphere.factor[at - unsigned(1)], 0
            for later in range(place + 1, size):
                centre += signed(row[unsigned(later)]) * signed(vector[unsigned(later)])
            centres[at - unsigned(1)], counts[at - unsigned(1)] = centre, -1
            continue
        _book(sphere, system, signed(run), -own, own - weight)
        if found == len(search.found):
            return GAVE_UP
        for other in range(size):
            search.found[found, order[other]] = counts[other]
        steps -= size * size // 16
        sphere.costs[found] = cost_of(sphere, size, times, search.found[found], sphere.centre)
        if sphere.costs[found] <= radius:
            found += 1
    search.steps_left[0] = steps
    return found
