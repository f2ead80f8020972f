"""The kernel of annealed coordinate exchange on log det X'X.

X is in indicator coding without level 0, so a run has one 1 for each term at most; a term that
has none points to a spare last column, where the inverse V is 0. Changing an entry, or swapping
two in a column, adds wd' + dw' to X'X for a sparse d. That multiplies the determinant by
(1 + d'Vw)² − (d'Vd)(w'Vw), and changes V by a matrix of rank two.
"""

from math import exp, inf, log
from typing import NamedTuple

from catalog.arrays.types import Floats, Ints
from catalog.runtime.compiled import kernel, mix, signed, step, unsigned
from catalog.search.exchange.forbidden_steps import breaches

# Nanoseconds on an ordinary core, fitted on models of 6 to 300 parameters.
_VISIT, _TRIAL, _GATHER, _MULTIPLY = 60.0, 14.0, 1.1, 0.42
# While X'X is singular, this is added to its diagonal.
_RIDGE = 1e-2
_LEAST_PIVOT = 1e-7
# A move that loses more than this many temperatures is refused without a draw.
_HOPELESS = 10.0
# The inverse is computed afresh after this many updates for each parameter.
_UPDATES_A_REFRESH = 30


class Coding(NamedTuple):
    """A model, for the kernel. The mean is term 0, and factor f is term f + 1."""

    levels: Ints
    terms: Ints  # terms × (first factor, second factor or -1, first column)
    terms_of: Ints  # factors × the terms that hold each, ended by -1
    forbidden: Ints  # combinations × (factor, level) pairs, ended by -1
    forbidden_of: Ints  # factors × the combinations that hold each, ended by -1
    changed: int  # the first factors; the others keep their level counts, and are only swapped


class Room(NamedTuple):
    """The kernel's working arrays. In their shapes, q is the number of parameters plus 1."""

    columns: Ints  # runs × terms: where each run has its ones
    inverse: Floats  # q × q
    vectors: Floats  # 3 × q: V times the visited runs, Vd and Vw
    moved: Ints  # 2 × terms: the columns that d leaves and enters


@step
def _column(coding: Coding, rows: Ints, run: int, term: int, spare: int) -> int:
    first, second = coding.terms[term, 0], coding.terms[term, 1]
    place = rows[run, first] - 1
    if second >= 0 and place >= 0:
        other = rows[run, second] - 1
        place = place * (coding.levels[second] - 1) + other if other >= 0 else -1
    return signed(coding.terms[term, 2] + place if place >= 0 else spare)


@step
def _is_allowed(coding: Coding, rows: Ints, run: int, factor: int) -> bool:
    return breaches(coding.forbidden, coding.forbidden_of, rows, run, factor) == 0


@step
def _invert(room: Room, ridge: float) -> float:
    """Gauss-Jordan elimination of X'X. Returns its log determinant, or -inf if it is singular."""
    matrix, size = room.inverse, len(room.inverse) - 1
    matrix[:] = 0.0
    for ones in room.columns:
        for at in range(len(ones)):
            if ones[at] < size:
                row = matrix[ones[at]]
                for b in ones[at:]:
                    row[unsigned(b)] += 1.0
    for a in range(size + 1):
        for b in range(a):
            matrix[a, b] = matrix[b, a]
    for a in range(size + 1):
        matrix[a, a] += ridge
        matrix[a, size] = matrix[size, a] = 0.0
    total, scaled = 0.0, room.vectors[1]
    for a in range(size):
        pivot = matrix[a, a]
        if pivot < _LEAST_PIVOT:
            return -inf
        total += log(pivot)
        matrix[a, a] = 1.0
        for c in range(size):
            scaled[c] = matrix[a, c] / pivot
        for b in range(size):
            row, times = matrix[b], matrix[b, a]
            row[a] = 0.0
            for c in range(size):
                row[c] -= times * scaled[c]
        for c in range(size):
            matrix[a, c] = scaled[c]
    return total


@step
def _project(room: Room, run: int, other: int) -> float:
    """Put Vx into the first vector and return x'Vx.

    x is the row of X for `run`. For a swap, the row for `other` is subtracted from it.
    """
    image, total = room.vectors[0], 0.0
    image[:] = 0.0
    for term in range(room.columns.shape[1]):
        own = room.columns[run, term]
        less = room.columns[other, term] if other >= 0 else len(image) - 1
        if own != less:
            plus, minus = room.inverse[own], room.inverse[less]
            for c in range(len(image)):
                image[c] += plus[c] - minus[c]
    for term in range(room.columns.shape[1]):
        total += image[room.columns[run, term]]
        if other >= 0:
            total -= image[room.columns[other, term]]
    return total


@step
def _update(room: Room, moved: int, part: float, dd: float, dw: float, ww: float) -> None:
    """Change V for w = x + part·d, given d'Vd, 1 + d'Vw and w'Vw."""
    image, along, across = room.vectors[0], room.vectors[1], room.vectors[2]
    along[:] = 0.0
    for at in range(moved):
        minus, plus = room.inverse[room.moved[0, at]], room.inverse[room.moved[1, at]]
        for c in range(len(image)):
            along[c] += plus[c] - minus[c]
    for c in range(len(image)):
        across[c] = image[c] + part * along[c]
    scale = 1.0 / (dw * dw - dd * ww)
    for a in range(len(image) - 1):
        first = (ww * along[a] - dw * across[a]) * scale
        second = (dd * across[a] - dw * along[a]) * scale
        row = room.inverse[a]
        for c in range(len(image)):
            row[c] += first * along[c] + second * across[c]


@step
def _visit(
    coding: Coding, room: Room, rows: Ints, run: int, other: int, heat: float, draws: int
) -> tuple[float, int, float]:
    """Try each change of `run`, or each swap with `other` if that is not -1, by Metropolis's rule.

    Returns the gain in log det, the number of moves made, and the work.
    """
    inverse, image, size = room.inverse, room.vectors[0], len(room.inverse)
    projecting = _VISIT + _MULTIPLY * size * room.columns.shape[1]
    part, least = 1.0 if other >= 0 else 0.5, exp(-_HOPELESS * heat)
    xx, gain, moves, work = _project(room, run, other), 0.0, 0, projecting
    for factor in range(len(coding.levels) if other >= 0 else coding.changed):
        count = coding.levels[factor]
        if other >= 0 and (
            coding.terms_of[factor, 1] >= 0 or rows[run, factor] == rows[other, factor]
        ):
            continue
        level = rows[run, factor]
        for _ in range(1 if other >= 0 else count - 1):
            old = rows[run, factor]
            if other >= 0:
                level = rows[other, factor]
            elif level + 1 < count:
                level += 1
            else:
                level = 0
            rows[run, factor] = level
            moved, dx, dd = 0, 0.0, 0.0
            for term in coding.terms_of[factor]:
                if term < 0:
                    break
                left = unsigned(room.columns[run, term])
                entered = unsigned(_column(coding, rows, run, term, size - 1))
                if left == entered:
                    continue
                dx += image[entered] - image[left]
                dd += inverse[entered, entered] + inverse[left, left] - 2 * inverse[left, entered]
                for at in range(moved):
                    a, b = unsigned(room.moved[0, at]), unsigned(room.moved[1, at])
                    dd += 2 * (inverse[entered, b] - inverse[entered, a])
                    dd -= 2 * (inverse[left, b] - inverse[left, a])
                room.moved[0, moved], room.moved[1, moved] = left, entered
                moved += 1
            work += _TRIAL + _GATHER * moved * (3 + 2 * moved)
            dw, ww = 1 + dx + part * dd, xx + 2 * part * dx + part * part * dd
            ratio = dw * dw - dd * ww
            draws += 1
            is_taken = ratio > least and (
                ratio > 1 or log(ratio) > heat * log((mix(draws) >> unsigned(11)) * 2.0**-53)
            )
            if is_taken and other >= 0:
                rows[other, factor] = old
                is_taken = _is_allowed(coding, rows, other, factor)
                rows[other, factor] = level
            if not is_taken or not _is_allowed(coding, rows, run, factor):
                rows[run, factor] = old
                continue
            _update(room, moved, part, dd, dw, ww)
            if other >= 0:
                rows[other, factor] = old
                room.columns[other, factor + 1] = room.columns[run, factor + 1]
            for term in coding.terms_of[factor]:
                if term >= 0:
                    room.columns[run, term] = _column(coding, rows, run, term, size - 1)
            xx, gain, moves = _project(room, run, other), gain + log(ratio), moves + 1
            work += projecting + _VISIT + _MULTIPLY * size * (size + 12)
    return gain, moves, work


@kernel
def anneal_runs(
    coding: Coding,
    room: Room,
    rows: Ints,
    best: Ints,
    fixed: int,
    heats: tuple[float, float],
    nanoseconds: float,
    seed: int,
    alarm: Ints,
) -> tuple[float, float]:
    """Anneal `rows` (runs × factors) after the first `fixed`, cooling as the work is spent.

    Leaves the best state in `best`, and returns its log det (-inf if all were singular) and the
    work in nanoseconds.
    """
    runs, size = len(rows), len(room.inverse)
    for run in range(runs):
        room.columns[run, 0] = 0
        for term in range(1, len(coding.terms)):
            room.columns[run, term] = _column(coding, rows, run, term, size - 1)
    inverting = _MULTIPLY * size * size * (size + 12) + _GATHER * runs * len(coding.terms) ** 2 / 3
    highest, value, work, due, is_singular = -inf, 0.0, 0.0, 0, True
    draws, free, visits, heat = signed(mix(seed) >> unsigned(2)), runs - fixed, 0, heats[0]
    while not visits or (work < nanoseconds + inverting and not alarm[0]):
        if due <= 0:
            value = _invert(room, 0.0)
            is_singular = value == -inf
            if is_singular:
                _invert(room, _RIDGE)
            due = size if is_singular else _UPDATES_A_REFRESH * size
            work += 2 * inverting if is_singular else inverting
        if value > highest + 1e-9:
            highest = value
            for run in range(fixed, runs):
                for factor in range(rows.shape[1]):
                    best[run, factor] = rows[run, factor]
            work += _MULTIPLY * free * rows.shape[1]
        if visits % 16 == 0:
            heat = heats[0] * (heats[1] / heats[0]) ** min(work / nanoseconds, 1.0)
        draws += 1 << 17
        run, other = fixed + visits // 2 % free, -1
        if visits % 2:
            other = fixed + signed(mix(draws) % unsigned(free))
        gain, moves, spent = _visit(coding, room, rows, run, other, heat, draws)
        value, work, visits = value + gain, work + spent, visits + 1
        due -= moves + 1 if is_singular else moves
    return highest, work
