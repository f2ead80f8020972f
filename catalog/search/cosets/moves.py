"""The moves of the search over unions of cosets, each of which changes one factor.

Runs xᵢ + φ(γ) and xⱼ + φ(γ′) agree in a factor when xᵢ − xⱼ = φ(γ′ − γ). So a *pair* of base
runs and one group element stand for all pairs of runs that agree alike. Pair 0 is any base run
with itself; the others are i < j in lexicographic order.

The energy is a sum over these of a function of their agreements. With the other factors fixed, it
is a sum over pairs of a function of xᵢ − xⱼ alone, and a move is judged in constant time.

Floats are only added, multiplied and divided, in a fixed order, so all machines agree.
"""

from typing import Any, NamedTuple

import numpy as np

from catalog.arrays.types import Floats, Ints
from catalog.runtime.compiled import mix, signed, step, unsigned

# Rows of `Column.entries`, `Column.images`, `Column.maps` and `Column.differences`.
OWN, TRIAL, KEPT = 0, 1, 2
# Energies closer than this differ only by rounding.
_NOISE = 1e-7
# Swaps proposed for each entry in one visit, at most.
MOST_SWAPS = 24


class Algebra(NamedTuple):
    """The groups, and the energy. A *kind* is a level count."""

    primes: Ints  # generators of the group: the order of each
    kinds: Ints  # factors
    counts: Ints  # kinds: the level count
    strides: Ints  # kinds: what an agreement adds to a pattern
    add: Ints  # kinds × levels × levels
    subtract: Ints  # likewise
    torsion: Ints  # kinds × generators × levels: a level's part of that generator's order
    gains: Floats  # kinds × patterns: the energy that one more agreement brings
    polynomials: Ints  # orders × patterns
    slack: Floats  # 1024 values of −ln u


class State(NamedTuple):
    base: Ints  # factors × base runs
    images: Ints  # factors × generators: φ of each
    maps: Ints  # factors × elements: φ
    patterns: Ints  # elements × pairs
    best_totals: Ints  # orders: n²·GWLP over the group's order
    best_base: Ints
    best_images: Ints
    random: Ints  # 1: a counter
    heat: Floats  # 4: the temperature, its gain, and the sum and number of rises seen
    alarm: Ints  # 1: see `Deadline.alarm`


class Column(NamedTuple):
    """Room for the factor being visited."""

    entries: Ints  # 3 × base runs
    images: Ints  # 3 × generators
    maps: Ints  # 3 × elements
    differences: Ints  # 3 × pairs
    sums: Floats  # levels × pairs: the energy of a pair whose entries differ by that level
    fields: Floats  # base runs × levels: the energy of a run's pairs, if it took that level
    image: Ints  # levels: first those of φ's image
    leaders: Ints  # levels: one of each coset of the image
    seen: Ints  # levels


@step
def draw(state: State) -> Any:
    state.random[0] += unsigned(1)
    return mix(state.random[0])


@step
def _below(bits: Any, shift: int, limit: int) -> Any:
    """A number below `limit`, from the 16 bits at `shift`."""
    return (((bits >> unsigned(shift)) & unsigned(0xFFFF)) * unsigned(limit)) >> unsigned(16)


@step
def copy(source: Ints, target: Ints) -> None:
    for at in range(len(source)):
        target[at] = source[at]


@step
def spread(algebra: Algebra, kind: int, images: Ints, values: Ints) -> None:
    """φ on every element, from its values on the generators. The first generator is fastest."""
    values[0], size = 0, 1
    for generator in range(len(images)):
        shifted = algebra.add[kind, images[generator]]
        for at in range(size * (algebra.primes[generator] - 1)):
            values[size + at] = shifted[values[at]]
        size *= algebra.primes[generator]


@step
def list_image(algebra: Algebra, column: Column, kind: int, images: Ints) -> int:
    """Fill `image` and `leaders` for a φ, and return the size of its image."""
    count, size, add = algebra.counts[kind], 1, algebra.add[kind]
    for level in range(count):
        column.seen[level] = level == 0
    column.image[0] = 0
    for generator in range(len(images)):
        if not column.seen[images[generator]]:
            for at in range(size * (algebra.primes[generator] - 1)):
                column.image[size + at] = add[images[generator], column.image[at]]
                column.seen[column.image[size + at]] = True
            size *= algebra.primes[generator]
    column.leaders[0], cosets = 0, 1
    for level in range(count):
        if not column.seen[level]:
            column.leaders[cosets] = level
            cosets += 1
            for at in range(size):
                column.seen[add[level, column.image[at]]] = True
    return size


@step
def take_differences(subtract: Ints, entries: Ints, differences: Ints) -> None:
    differences[0], pair = 0, unsigned(1)
    for run in range(len(entries)):
        own = subtract[entries[run]]
        for other in range(run + 1, len(entries)):
            differences[pair] = own[entries[unsigned(other)]]
            pair += unsigned(1)


@step
def gather(
    algebra: Algebra, state: State, column: Column, factor: int, values: Ints, size: int
) -> None:
    """Fill `sums` for the factor, if its φ were `values`, with an image of this size."""
    kind, differences = algebra.kinds[factor], column.differences[OWN]
    gains, stride, sums = algebra.gains[kind], algebra.strides[kind], column.sums
    for at in range(size):
        for pair in range(len(differences)):
            sums[column.image[at], pair] = 0.0
    for element in range(len(values)):
        own, level = state.maps[factor, element], values[element]
        for pair in range(len(differences)):
            without = state.patterns[element, pair] - (stride if differences[pair] == own else 0)
            sums[level, pair] += gains[unsigned(without)]


@step
def fill_fields(algebra: Algebra, column: Column, kind: int, entries: Ints, size: int) -> None:
    """Fill `fields` from `sums`, and mark the levels of φ's image in `seen`."""
    fields = column.fields
    for level in range(algebra.counts[kind]):
        column.seen[level] = False
        for run in range(len(entries)):
            fields[run, level] = 0.0
    for at in range(size):
        level, pair = column.image[at], unsigned(1)
        column.seen[level] = True
        raised, sums = algebra.add[kind, level], column.sums[level]
        for run in range(len(entries)):
            lowered = algebra.subtract[kind, entries[run], level]
            for other in range(run + 1, len(entries)):
                fields[run, raised[entries[unsigned(other)]]] += sums[pair]
                fields[unsigned(other), lowered] += sums[pair]
                pair += unsigned(1)


@step
def _pair_of(first: int, second: int, runs: int) -> Any:
    return unsigned(first * (2 * runs - first - 3) // 2 + second)


@step
def _set_entry(
    algebra: Algebra, column: Column, kind: int, entries: Ints, size: int, run: int, new: int
) -> None:
    """Give one base run a new level, and bring the other runs' fields up to date."""
    old, runs = entries[run], len(entries)
    for at in range(size):
        level = column.image[at]
        sums = column.sums[level]
        before, after = algebra.add[kind, old, level], algebra.add[kind, new, level]
        for other in range(run):
            energy = sums[_pair_of(other, run, runs)]
            column.fields[other, before] -= energy
            column.fields[other, after] += energy
        before, after = algebra.subtract[kind, old, level], algebra.subtract[kind, new, level]
        for other in range(run + 1, runs):
            energy = sums[_pair_of(run, other, runs)]
            column.fields[unsigned(other), before] -= energy
            column.fields[unsigned(other), after] += energy
    entries[run] = new


@step
def _pair_energy(column: Column, subtract: Ints, pair: Any, first: int, second: int) -> Any:
    level = subtract[first, second]
    return column.sums[level, pair] if column.seen[level] else 0.0


@step
def wander(
    algebra: Algebra,
    state: State,
    column: Column,
    kind: int,
    entries: Ints,
    size: int,
    temperature: float,
) -> tuple[int, int]:
    """Propose moves that keep the factor balanced. Returns those taken, and the uphill ones.

    An entry moves within its coset of φ's image, or two entries exchange their cosets.
    `fields` must be filled, and is kept up to date.
    """
    runs, fields, add, subtract = (
        len(entries),
        column.fields,
        algebra.add[kind],
        algebra.subtract[kind],
    )
    swaps = min(runs // 2 + 1, MOST_SWAPS) if size < algebra.counts[kind] else 0
    taken = uphill = 0
    rises, risen = 0.0, 0
    for turn in range(runs * (size - 1 + swaps) if runs > 1 else 0):
        bits = draw(state)
        one, two = _below(bits, 0, runs), _below(bits, 16, runs)
        is_swap = turn < runs * swaps
        if is_swap:
            one, two = min(one, two), max(one, two)
            first, second = entries[one], entries[two]
            shift = column.image[_below(bits, 32, size)]
            new_first, new_second = (
                add[second, shift],
                add[first, column.image[_below(bits, 38, size)]],
            )
            if one == two or (first == new_first and second == new_second):
                continue
            pair = _pair_of(signed(one), signed(two), runs)
            change = fields[one, new_first] - fields[one, first]
            change += fields[two, new_second] - fields[two, second]
            change += _pair_energy(column, subtract, pair, new_first, new_second)
            change += _pair_energy(column, subtract, pair, first, second)
            change -= _pair_energy(column, subtract, pair, new_first, second)
            change -= _pair_energy(column, subtract, pair, first, new_second)
        else:
            first = entries[one]
            new_first = new_second = add[
                first, column.image[1 + signed(_below(bits, 32, size - 1))]
            ]
            change = fields[one, new_first] - fields[one, first]
        is_uphill = change > _NOISE
        rises += change if is_uphill else 0.0
        risen += 1 if is_uphill else 0
        if change <= temperature * algebra.slack[bits >> unsigned(54)] + _NOISE:
            _set_entry(algebra, column, kind, entries, size, signed(one), signed(new_first))
            if is_swap:
                _set_entry(algebra, column, kind, entries, size, signed(two), signed(new_second))
            taken += 1
            uphill += 1 if is_uphill else 0
    state.heat[2] += rises
    state.heat[3] += risen
    return taken, uphill


@step
def column_energy(column: Column, entries: Ints) -> Any:
    """Twice the energy that depends on the factor, from its fields."""
    energy = len(entries) * column.sums[0, 0]
    for run in range(len(entries)):
        energy += column.fields[run, entries[run]]
    return energy


@step
def deal(
    algebra: Algebra, state: State, column: Column, kind: int, entries: Ints, size: int
) -> None:
    """Random entries, equally many in each coset of the image."""
    cosets = algebra.counts[kind] // size
    for run in range(len(entries)):
        bits = draw(state)
        other = _below(bits, 0, run + 1)
        entries[run] = entries[other]
        entries[other] = algebra.add[
            kind, column.leaders[run % cosets], column.image[_below(bits, 16, size)]
        ]


@step
def try_maps(
    algebra: Algebra, state: State, column: Column, factor: int, tries: int, runs: int
) -> bool:
    """Try other φ's, each with entries fitted to it, and leave the best in the row KEPT.

    The factor must be balanced in `runs` base runs, though the state may have only one.
    """
    kind, images, entries = algebra.kinds[factor], column.images[TRIAL], column.entries[TRIAL]
    least, changed = column_energy(column, column.entries[KEPT]), False
    least += 2 * state.heat[0] * algebra.slack[draw(state) >> unsigned(54)] + _NOISE
    for _ in range(tries):
        bits = draw(state)
        chosen = signed(_below(bits, 0, 2 * len(images)))
        for generator in range(len(images)):
            images[generator] = column.images[KEPT, generator]
            if chosen == generator or chosen >= len(images):
                level = _below(draw(state), 0, algebra.counts[kind])
                images[generator] = algebra.torsion[kind, generator, level]
        size = list_image(algebra, column, kind, images)
        if runs % (algebra.counts[kind] // size):
            continue
        spread(algebra, kind, images, column.maps[TRIAL])
        gather(algebra, state, column, factor, column.maps[TRIAL], size)
        deal(algebra, state, column, kind, entries, size)
        fill_fields(algebra, column, kind, entries, size)
        for _ in range(2):
            wander(algebra, state, column, kind, entries, size, 0.0)
        energy = column_energy(column, entries)
        if energy <= least:
            least, changed = energy + _NOISE, True
            copy(entries, column.entries[KEPT])
            copy(images, column.images[KEPT])
    return changed


@step
def install(algebra: Algebra, state: State, column: Column, factor: int, old_stride: int) -> None:
    """Give the factor the row KEPT. `old_stride` is 0 if the patterns lack it so far."""
    kind, before, after = algebra.kinds[factor], column.differences[OWN], column.differences[KEPT]
    stride, old_stride = np.int32(algebra.strides[kind]), np.int32(old_stride)  # type: ignore[assignment]
    take_differences(algebra.subtract[kind], column.entries[KEPT], after)
    spread(algebra, kind, column.images[KEPT], column.maps[KEPT])
    for element in range(len(state.patterns)):
        old, new = state.maps[factor, element], column.maps[KEPT, element]
        for pair in range(len(after)):
            gained = stride if after[pair] == new else np.int32(0)
            lost = old_stride if before[pair] == old else np.int32(0)
            state.patterns[element, pair] += gained - lost
    copy(column.entries[KEPT], state.base[factor])
    copy(column.images[KEPT], state.images[factor])
    copy(column.maps[KEPT], state.maps[factor])


@step
def keep_if_best(algebra: Algebra, state: State) -> None:
    """Compare the state's exact GWLP with the best so far, order by order, and keep the better."""
    better, runs = False, state.base.shape[1]
    # A1 is always 0, since the factors are balanced.
    for order in range(1, len(state.best_totals)):
        values, total = algebra.polynomials[order], 0
        for element in range(len(state.patterns)):
            total += (runs - 2) * values[unsigned(state.patterns[element, 0])]
            for pair in range(state.patterns.shape[1]):
                total += 2 * values[unsigned(state.patterns[element, pair])]
        if not better and total > state.best_totals[order]:
            return
        better |= total < state.best_totals[order]
        if better:
            state.best_totals[order] = total
    if better:
        state.best_totals[0] = 0
        for factor in range(len(state.base)):
            copy(state.base[factor], state.best_base[factor])
            copy(state.images[factor], state.best_images[factor])
