"""Constructed parents: large arrays of strength 2 or more, of which any columns will do.

A *frame* fills n runs with some columns of s levels and one *wide* column. Any column of s
levels can be replaced by the columns of an array of s runs, and so on down.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import combinations_with_replacement
from math import isqrt
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array, cell_rows
from catalog.arrays.levels import parse_levels, prime_factors
from catalog.arrays.types import Ints, Levels
from catalog.constructions.fields import field, is_prime_power
from catalog.constructions.matrices import Difference, difference_matrices, group_sums

# More spare columns than this add time, and little choice.
_MAX_COLUMNS = 500
_KEPT_RECIPES = 24
_FOLD_OVERS = 2
_BCH_RUNS = (64, 256, 1024)
# Taguchi's larger arrays, and their neighbours that the same constructions give.
_STANDARD = {
    27: ["3^13"],
    32: ["2 4^9", "4^8 8"],
    36: ["2^11 3^12", "2^3 3^13", "3^12 12"],
    49: ["7^8"],
    50: ["2 5^11"],
    54: ["2 3^25", "3^24 6"],
    64: ["4^21", "8^9"],
    81: ["3^40", "9^10"],
}
_STANDARD_HADAMARD = range(4, 89, 4)


class Parent(NamedTuple):
    name: str
    array: Array


class _Recipe(NamedTuple):
    """Columns that can be made: how many of each level count, and how."""

    name: str
    supply: Counter[int]
    make: Callable[[], list[Ints]]


class _Frame(NamedTuple):
    name: str
    level_count: int
    columns: int
    wide: int
    make: Callable[[], Ints]  # runs × columns; the wide column counts blocks of equal length


def parents_for(levels: Levels, runs: int) -> Iterator[Parent]:
    """Parents of `runs` runs that have enough columns of every level count, one of each kind."""
    need = Counter(levels)
    fitting = [recipe for recipe in _Cookbook(need).recipes(runs) if recipe.supply >= need]
    fitting.sort(key=lambda recipe: -recipe.supply.total())
    yield from _cyclic(levels, runs)
    if set(levels) == {2} and runs in _BCH_RUNS and len(levels) < isqrt(runs):
        yield _bch(isqrt(runs))
    if set(levels) == {2} and runs % 8 == 0:
        wide = [m for m in difference_matrices(runs // 2, 2) if m.columns >= len(levels)]
        yield from (_fold_over(matrix, runs) for matrix in wide[:_FOLD_OVERS])
    kinds: dict[str, _Recipe] = {}
    for recipe in fitting:
        kinds.setdefault(recipe.name, recipe)
    for recipe in kinds.values():
        yield Parent(recipe.name, _array(recipe.make(), need))


def standard_parents() -> Iterator[Parent]:
    """The parents that the standard plan stores."""
    for runs in _STANDARD_HADAMARD:
        yield next(parents_for((2,) * (runs - 1), runs))
        if runs % 8 == 0:
            yield _fold_over(difference_matrices(runs // 2, 2)[0], runs)
    for runs, requests in _STANDARD.items():
        for levels in map(parse_levels, requests):
            name, array = next(parents_for(levels, runs))
            yield Parent(name, array.with_levels(levels))


def _array(columns: list[Ints], need: Counter[int]) -> Array:
    """The columns by ascending level count, as many spare ones as there is room for."""
    room, seen, kept = _MAX_COLUMNS - need.total(), Counter[int](), []
    if len(columns) > _MAX_COLUMNS:
        # The first columns of a regular array lie in a subspace, and are a poor choice.
        columns = [columns[at] for at in np.random.RandomState(0).permutation(len(columns))]
    for column in sorted(columns, key=np.max):
        count = int(column.max()) + 1
        seen[count] += 1
        room -= seen[count] > need[count]
        if seen[count] <= need[count] or room >= 0:
            kept.append((count, column))
    return Array([count for count, _ in kept], np.column_stack([column for _, column in kept]))


def _fold_over(matrix: Difference, runs: int) -> Parent:
    """A two-level difference matrix above its complement has strength 3."""
    half = matrix.make()
    name = f"fold-over of a {runs // 2}-run {matrix.name} matrix"
    return Parent(name, _array(list(np.vstack([half, 1 - half]).T), Counter()))


def _cyclic(levels: Levels, runs: int) -> Iterator[Parent]:
    """The columns of a Rao–Hamming array that a subgroup of the field picks out.

    The smallest that has enough often has a high strength, as Golay's and Zetterberg's codes do.
    """
    prime = levels[0]
    if set(levels) != {prime} or list(prime_factors(runs)) != [prime]:
        return
    points = (runs - 1) // (prime - 1)
    for size in range(len(levels), min(points, _MAX_COLUMNS)):
        if points % size == 0:
            numbers = field(runs)
            subgroup = numbers.powers[np.arange(size) * (points // size)]
            rows = numbers.multiply[:, subgroup] % prime
            # A subgroup inside a subfield only repeats a smaller array.
            if rows[1:].any(axis=1).all():
                yield Parent(f"cyclic code of length {size}", Array([prime] * size, rows))
                return


def _bch(order: int) -> Parent:
    """Strength 4 in order² runs: one bit of a·x + b·x³, for each run (a, b) and each x ≠ 0."""
    times, points = field(order).multiply, np.arange(1, order)
    cubes = times[times[points, points], points]
    rows = (times[:, None, points] ^ times[None, :, cubes]).reshape(order * order, -1) % 2
    return Parent(f"dual BCH code of length {order - 1}", Array([2] * (order - 1), rows))


def _frames(runs: int) -> Iterator[_Frame]:
    if is_prime_power(runs):
        ((prime, degree),) = prime_factors(runs).items()
        for order in (prime**d for d in range(1, degree) if degree % d == 0):
            columns, make = (runs - 1) // (order - 1), partial(_rao_hamming, runs, order)
            yield _Frame(f"Rao–Hamming array over GF({order})", order, columns, 1, make)
    for matrix in difference_matrices(runs, 2) if runs % 4 == 0 else ():
        if matrix.columns == runs and matrix.name != "Sylvester":
            make = partial(_normalised, matrix)
            yield _Frame(f"{matrix.name} Hadamard matrix", 2, runs - 1, 1, make)
    for order in (order for order in range(2, runs) if runs % order == 0):
        rows = runs // order
        for matrix in difference_matrices(rows, order):
            name = f"{matrix.name} difference matrix D({rows}, {matrix.columns}, {order})"
            if matrix.columns == 1:
                name = f"product of {rows} and {order} runs"
            yield _Frame(name, order, matrix.columns, rows, partial(_developed, matrix, order))


def _rao_hamming(runs: int, order: int) -> Ints:
    """Every vector's products with each vector whose first nonzero entry is 1."""
    numbers, length = field(order), round(np.log(runs) / np.log(order))
    vectors = cell_rows((order,) * length, np.arange(runs))
    points = vectors[vectors[np.arange(runs), (vectors > 0).argmax(axis=1)] == 1]
    rows = np.zeros((runs, len(points)), dtype=np.int64)
    for at in range(length):
        rows = numbers.add[rows, numbers.multiply[vectors[:, at, None], points[:, at]]]
    return rows


def _normalised(matrix: Difference) -> Ints:
    signs = matrix.make()
    return np.asarray(signs[:, 1:] ^ signs[:, :1])


def _developed(matrix: Difference, order: int) -> Ints:
    """Each row of a difference matrix, shifted by each element of the group."""
    shifted = group_sums(order)[matrix.make()[:, None, :], np.arange(order)[:, None]]
    return np.asarray(shifted.reshape(-1, matrix.columns))


class _Cookbook:
    """The ways to fill a number of runs with columns of the needed level counts."""

    def __init__(self, need: Counter[int]) -> None:
        self.need = need
        self._best: dict[int, list[_Recipe]] = {}

    def recipes(self, runs: int) -> Iterator[_Recipe]:
        if runs in self.need:
            yield _Recipe("single column", Counter([runs]), lambda: [np.arange(runs)])
        for frame in (*_frames(runs), *self._crossed_frames(runs)):
            for narrow in self._fillings(frame):
                for wide in self._replacements(frame.wide):
                    supply = wide.supply.copy()
                    for recipe, columns in narrow:
                        supply.update({s: n * columns for s, n in recipe.supply.items()})
                    yield _Recipe(frame.name, +supply, partial(_fill, frame, narrow, wide))

    def _crossed_frames(self, runs: int) -> Iterator[_Frame]:
        """MacNeish's product: columns of a and of b levels, paired over all pairs of runs."""
        for count in (count for count in self.need if not is_prime_power(count)):
            prime, power = min(prime_factors(count).items())
            a, b = prime**power, count // prime**power
            for upper in range(a * a, runs // (b * b) + 1, a * a):
                if runs % (upper * b * b) == 0:
                    first, second = _widest(a, upper), _widest(b, runs // upper)
                    columns = min(first.supply[a], second.supply[b])
                    make = partial(_crossed, first, second, b, columns)
                    yield _Frame("MacNeish product", count, columns, 1, make)

    def _fillings(self, frame: _Frame) -> Iterator[list[tuple[_Recipe, int]]]:
        """Replacements for the frame's narrow columns: up to two kinds, with their numbers."""
        options = self._replacements(frame.level_count)
        for first, second in combinations_with_replacement(options, 2):
            some = range(1, min(frame.columns, self.need.total() + 1)) if first != second else [0]
            for count in {n for few in some for n in (few, frame.columns - few)}:
                yield [(first, count), (second, frame.columns - count)]

    def _replacements(self, runs: int) -> list[_Recipe]:
        """The recipes that no other beats in what is needed; among equals, the widest."""
        if runs not in self._best:
            every = [*self.recipes(runs), _Recipe("nothing", Counter(), list)]
            every.sort(key=lambda r: (-(r.supply & self.need).total(), -r.supply.total()))
            kept: list[_Recipe] = []
            for recipe in every:
                useful = recipe.supply & self.need
                if len(kept) < _KEPT_RECIPES and not any(other.supply >= useful for other in kept):
                    kept.append(recipe)
            self._best[runs] = kept
        return self._best[runs]


def _fill(frame: _Frame, narrow: list[tuple[_Recipe, int]], wide: _Recipe) -> list[Ints]:
    matrix = frame.make()
    unused = iter(matrix.T)
    columns = [np.repeat(small, len(matrix) // frame.wide) for small in wide.make()]
    for recipe, count in narrow:
        smalls = recipe.make()
        for _ in range(count):
            column = next(unused)
            columns += [small[column] for small in smalls]
    return columns


@lru_cache(maxsize=256)
def _widest(count: int, runs: int) -> _Recipe:
    recipes = _Cookbook(Counter({count: _MAX_COLUMNS})).recipes(runs)
    return max(recipes, key=lambda recipe: recipe.supply[count])


def _crossed(first: _Recipe, second: _Recipe, second_count: int, columns: int) -> Ints:
    slow, fast = (np.column_stack(recipe.make()[:columns]) for recipe in (first, second))
    return np.asarray((slow[:, None] * second_count + fast).reshape(-1, columns))
