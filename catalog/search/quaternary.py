"""The search for two-level arrays among the Gray images of codes over Z4 (Xu and Wong, 2007).

The runs are the elements of a group Z4^a × Z2^b, and a *column* is a homomorphism into Z4. The
Gray map (0, 1, 2, 3 to 00, 01, 11, 10) turns a column into two factors, or into one if it takes
only the values 0 and 2. Two runs then differ in as many factors as the Lee weight of their
difference, so the GWLP follows from one weight for each element. A *branch* is the half of such
an array in which the first coordinate is 0 or 1.

As in the search of regular fractions, a beam of the best sets of columns gains or loses a column
at a time. Sums are whole numbers that floats hold exactly, so all machines agree.
"""

from functools import lru_cache
from math import prod
from random import Random
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array, cell_rows
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import gwlp, krawtchouk
from catalog.arrays.types import Floats, Ints
from catalog.runtime.work import Allowance
from catalog.search.cosets.unions import CosetUnion
from catalog.search.steps.replacement import Replacement, Replacer

# In fewer runs every such array is as good as a regular one; in more the tables are too large.
_LEAST_RUNS, _MAX_ELEMENTS = 32, 1024
_MAX_FACTORS = 128
_LEE_WEIGHTS = np.array([0, 1, 2, 1], dtype=np.uint8)
# A word's weight against one that is a factor shorter. Tuned on 64 to 256 runs.
_DISCOUNTS = (0.003, 0.03, 0.1)
_ORDERS = 6
# A walk goes so many factors past the wanted number, at most, before it turns back.
_MAX_REACH = 8
# Of the best moves, so many for each place in the beam are looked at, since most are isomorphic.
_MOVES_FOR_A_PLACE = 12
_MAX_WIDTH, _COMPARED = 2000, 3
# The work of a step: a fixed part, and one for each set, element and column.
_STEP_SECONDS, _PRODUCT_SECONDS, _ELEMENT_SECONDS = 2e-4, 2.5e-10, 6e-8
_CHECK_SECONDS = 1e-3


def is_quaternary(target: Slice) -> bool:
    """Whether the search applies: two levels, a power of 2 of runs, and a proper fraction."""
    levels, _, runs = target
    fits = _LEAST_RUNS <= runs <= _MAX_ELEMENTS and runs.bit_length() + 2 <= len(levels)
    return fits and levels[-1] == 2 and runs.bit_count() == 1 and len(levels) <= _MAX_FACTORS


class _Code(NamedTuple):
    """All columns of one group."""

    values: Ints  # columns × elements: in Z4
    sizes: Ints  # columns: how many factors each gives
    weights: Ints  # columns × elements: in how many of those an element differs from 0
    pairs: Floats  # elements: in proportion to the pairs of runs with that difference
    is_run: Ints  # elements

    def array(self, columns: Ints) -> Array:
        values = self.values[columns][:, self.is_run]
        seconds = (values // 2 ^ values % 2)[self.sizes[columns] == 2]
        rows = np.vstack([values // 2, seconds]).T
        return Array([2] * rows.shape[1], rows)


@lru_cache(maxsize=4)
def _code(runs: int, is_branch: bool, extra_twos: int) -> _Code:
    bits = runs.bit_length() if is_branch else runs.bit_length() - 1
    fours = bits // 2 - extra_twos
    shape = (4,) * fours + (2,) * (bits - 2 * fours)
    elements = cell_rows(shape, np.arange(prod(shape)))
    columns = elements[1:] * (4 // np.array(shape))
    # A column and its negative give the same two factors.
    columns = columns[columns[np.arange(len(columns)), (columns % 2).argmax(axis=1)] != 3]
    values = (columns @ elements.T % 4).astype(np.uint8)
    sizes = np.where((columns % 2).any(axis=1), 2, 1)
    weights = np.where(sizes[:, None] == 2, _LEE_WEIGHTS[values], values // 2)
    if is_branch:
        pairs = 2.0 - _LEE_WEIGHTS[elements[:, 0]]
        return _Code(values, sizes, weights, pairs, elements[:, 0] < 2)
    return _Code(values, sizes, weights, np.ones(runs), np.ones(runs, dtype=bool))


class _Sets(NamedTuple):
    """Sets of columns with the same number of factors, best first."""

    chosen: Ints  # sets × columns: whether it has each
    weights: Ints  # sets × elements


class _Beam:
    def __init__(self, code: _Code, discount: float, width: int, allowance: Allowance) -> None:
        self.code, self.discount, self.width, self.allowance = code, discount, width, allowance
        self.columns = {size: np.flatnonzero(code.sizes == size) for size in (1, 2)}
        # For each size: (elements × weights 1 to size) × columns, the pairs that get that weight.
        self.effects = {
            size: np.vstack(
                [((code.weights[own] == gain) * code.pairs).T for gain in range(1, size + 1)]
            )
            for size, own in self.columns.items()
        }

    def walk(self, beams: dict[int, _Sets], start: int, end: int) -> None:
        """Fill `beams` for each number of factors after `start`, as far as `end`."""
        sign = 1 if end > start else -1
        for factors in range(start + sign, end + sign, sign):
            sources = [(size, beams.get(factors - sign * size)) for size in (1, 2)]
            moves = [self._moves(sets, size, sign, factors) for size, sets in sources if sets]
            if factors in beams:
                moves.append(beams[factors])
            if moves and not self.allowance.deadline.passed:
                beams[factors] = self._best(
                    _Sets(*map(np.vstack, zip(*moves, strict=True))), factors
                )

    def _moves(self, sets: _Sets, size: int, sign: int, factors: int) -> _Sets:
        """The best sets that have one column of this size more, or one fewer."""
        table, own = _score_table(factors), self.columns[size]
        # A weight may leave the table only where the move is not allowed.
        now, *after = (
            table.take(sets.weights + sign * gain, axis=1, mode="clip") for gain in range(size + 1)
        )
        changes = np.concatenate([values - now for values in after], axis=2)
        scores = changes @ self.effects[size] + (now @ self.code.pairs)[:, :, None]
        energies = self._energies(scores)
        energies[sets.chosen[:, own] == (sign > 0)] = np.inf
        places = self._least(energies.ravel(), scores[-1].ravel())
        parents, columns = places // len(own), own[places % len(own)]
        chosen = sets.chosen[parents]
        chosen[np.arange(len(chosen)), columns] = sign > 0
        self.allowance.spent += _STEP_SECONDS + sets.weights.size * _set_seconds(size, len(own))
        return _Sets(chosen, sets.weights[parents] + sign * self.code.weights[columns].astype(int))

    def _best(self, sets: _Sets, factors: int) -> _Sets:
        scores = _score_table(factors)[:, sets.weights] @ self.code.pairs
        places = self._least(self._energies(scores), scores[-1])
        return _Sets(sets.chosen[places], sets.weights[places])

    def _energies(self, scores: Floats) -> Floats:
        """A weighted sum of the GWLP, or infinity for an array that is not orthogonal."""
        energies = np.where(scores[0] > 0, np.inf, 0.0)
        for order, values in enumerate(scores[1:-1]):
            energies += prod([self.discount] * order) * values
        return energies

    def _least(self, energies: Floats, hashes: Floats) -> Ints:
        """The places of the least finite energies, one for each hash."""
        places = np.flatnonzero(energies < np.inf)
        if len(places) > (most := _MOVES_FOR_A_PLACE * self.width):
            places = np.flatnonzero(energies <= np.partition(energies[places], most)[most])
        places = places[np.unique(hashes[places], return_index=True)[1]]
        return np.asarray(places[energies[places].argsort(kind="stable")[: self.width]])


def _set_seconds(size: int, columns: int) -> float:
    """The work of moving one set by the columns of one size, for each element."""
    return size * (_ELEMENT_SECONDS + _PRODUCT_SECONDS * columns)


@lru_cache(maxsize=256)
def _score_table(factors: int) -> Floats:
    """For each weight: what a pair adds to A1 + A2, to each later Aj, and to a hash of them all."""
    rows = [krawtchouk(2, factors, factors - weight) for weight in range(factors + 1)]
    table = np.array([(*row, *[0] * _ORDERS)[1 : _ORDERS + 1] for row in rows], dtype=float).T
    hashes = np.random.RandomState(0).randint(1 << 30, size=factors + 1)
    return np.vstack([table[0] + table[1], table[2:], hashes])


class QuaternarySearch:
    """Walks of the beam, in turn in each group, each as wide as its allowance pays for."""

    def __init__(self, runs: int, factors: int, seed: int) -> None:
        self.runs, self.factors = runs, factors
        self.random = Random(seed).random  # the one method that is promised to stay the same
        # Whether it is a branch, and how many Z4 give way to two Z2. Branches win most often.
        self.groups = [(False, 0), (False, 1)]
        if 2 * runs <= _MAX_ELEMENTS:
            self.groups = [(True, 0), (False, 0), (True, 0), (False, 1)]
        self.walks = 0

    def run(self, allowance: Allowance) -> Array | None:
        """One walk: up from no columns, past the wanted factors, and down and up again."""
        code = _code(self.runs, *self.groups[self.walks % len(self.groups)])
        self.walks += 1
        discount = _DISCOUNTS[int(self.random() * len(_DISCOUNTS))]
        reach = 2 + int(self.random() * min(self.factors // 3, _MAX_REACH))
        top, bottom = self.factors + reach, self.factors - reach
        each = code.pairs.size * _set_seconds(2, len(code.sizes)) * (top + 3 * reach)
        width = min(max(int(allowance.left / each), 1), _MAX_WIDTH)
        beam = _Beam(code, discount, width, allowance)
        empty = np.zeros((1, len(code.sizes)), dtype=bool)
        beams = {0: _Sets(empty, np.zeros((1, code.pairs.size), dtype=int))}
        for start, end in ((0, top), (top, bottom), (bottom, self.factors + 1)):
            beam.walk(beams, start, end)
        found = []
        for factors in (self.factors, self.factors + 1):
            for chosen in beams[factors].chosen[:_COMPARED] if factors in beams else ():
                found.append(self._with_wanted_factors(code.array(chosen), allowance))
                allowance.spent += _CHECK_SECONDS * (1 + (self.runs / 256) ** 2)
        return min(found, key=gwlp, default=None)

    def _with_wanted_factors(self, array: Array, allowance: Allowance) -> Array:
        """The array with the wanted number of factors. If it has one too many, the factor whose
        loss leaves the least aberration is dropped.
        """
        if array.factors == self.factors:
            return array
        replacer = Replacer(CosetUnion.trivial(array))
        choice = replacer.best(Replacement((2,), ()), allowance)
        return replacer.made(choice) if choice else array.project(range(self.factors))
