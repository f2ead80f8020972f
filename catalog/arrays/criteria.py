"""Criteria beside the GWLP: which factors are aliased, how badly, and what can be estimated."""

from collections.abc import Iterator
from fractions import Fraction
from heapq import nlargest
from itertools import combinations, islice
from math import comb, prod, sqrt
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.given import GivenArray, as_array
from catalog.arrays.levels import effect_counts
from catalog.arrays.models import Model, helmert
from catalog.arrays.pattern import strength
from catalog.arrays.types import Floats, Ints
from catalog.runtime.clock import NEVER, Deadline
from catalog.runtime.errors import OutOfReach

# Sets of factors × runs: about five seconds of counting.
MAX_PROJECTION_WORK = 600_000_000
MAX_MODEL_TERMS = 3000


class Word(NamedTuple):
    """A set of factors that is not balanced, and its share of the first nonzero Aj."""

    factors: tuple[int, ...]
    aberration: Fraction
    aliasing: Fraction
    """From 0 to 1: the aberration over its largest possible value, the fewest levels − 1."""


def worst_words(
    array: Array, size: int, limit: int, work: int = MAX_PROJECTION_WORK, deadline: Deadline = NEVER
) -> list[Word]:
    """The most aliased sets of `size` factors, worst first. The array's strength is `size` − 1."""
    if comb(array.factors, size) * array.runs > work:
        raise OutOfReach(f"there are too many sets of {size} factors to go through")
    words: list[Word] = []
    for place, (sets, totals) in enumerate(projection_totals(array, size)):
        if place and deadline.passed:
            raise OutOfReach(f"there was no time to go through the sets of {size} factors")
        freedom = np.array(array.levels)[sets].min(axis=1) - 1
        for at in np.argsort(-totals / freedom, kind="stable")[:limit]:
            share = Fraction(int(totals[at]), array.runs**2)
            if share:
                words.append(Word(tuple(sets[at].tolist()), share, share / int(freedom[at])))
        words = nlargest(limit, words, key=lambda word: word.aliasing)
        if len(words) == limit and words[-1].aliasing == 1:
            break
    return words


def projection_totals(array: Array, size: int) -> Iterator[tuple[Ints, Ints]]:
    """Sets of factors in blocks, each with its n²·A(size) = #D·ΣY² − n² (Proposition 5)."""
    levels, columns = np.array(array.levels), np.ascontiguousarray(array.rows.T)
    width = prod(sorted(array.levels)[-size:])
    if width * max(array.runs**2, 1 << 16) >> 63:
        raise OutOfReach(f"sets of {size} of these factors have too many cells to go through")
    every = combinations(range(array.factors), size)
    while block := list(islice(every, max(1, (1 << 16) // array.runs))):
        sets = np.array(block)
        cells = columns[sets[:, 0]]
        for factor in sets.T[1:]:
            cells = cells * levels[factor][:, None] + columns[factor]
        cells += width * np.arange(len(sets))[:, None]
        if width <= 8 * array.runs:
            counts = np.bincount(cells.ravel(), minlength=width * len(sets)).reshape(-1, width)
            squares = (counts**2).sum(axis=1)
        else:
            # Most cells are empty, so only those that occur are counted.
            seen, counts = np.unique(cells, return_counts=True)
            squares = np.add.reduceat(
                counts**2, np.searchsorted(seen, width * np.arange(len(sets)))
            )
        yield sets, levels[sets].prod(axis=1) * squares - array.runs**2


def generalized_resolution(
    array: Array | GivenArray, work: int = MAX_PROJECTION_WORK
) -> float | None:
    """R + 1 − √(worst aliasing among R factors), for resolution R (Grömping and Xu, 2014).

    For two levels it is Deng and Tang's. A full factorial has none. Raises OutOfReach when the
    sets of R factors, times the runs, pass `work`.

    >>> generalized_resolution(Array.from_cells("2^3", [0, 3, 5, 6]))
    3.0
    """
    array = as_array(array)
    words = worst_words(array, strength(array) + 1, 1, work)
    return resolution_from(len(words[0].factors), words[0].aliasing) if words else None


def resolution_from(word_length: int, aliasing: Fraction | float) -> float:
    """The generalized resolution of an array whose worst shortest word has this aliasing."""
    return word_length + 1 - sqrt(aliasing)


def repeated_runs(array: Array | GivenArray) -> int:
    """The runs that copy an earlier one.

    >>> repeated_runs(Array.from_cells("2^2", [0, 0, 0, 3]))
    2
    """
    array = as_array(array)
    return array.runs - len(array.multiplicities())


def d_efficiency(array: Array | GivenArray, interactions: bool = False) -> float:
    """det(X'X/n)^(1/p) in orthonormal contrasts: 1 when orthogonal, 0 when not estimable.

    The model has the mean and main effects, and with `interactions` all those of two factors. Past
    80 parameters, a model that is singular to within rounding counts as not estimable.

    >>> half = Array.from_cells("2^3", [0, 3, 5, 6])
    >>> d_efficiency(half), d_efficiency(half, interactions=True)
    (1.0, 0.0)
    """
    array = as_array(array)
    terms = sum(effect_counts(array.levels, 2 if interactions else 1))
    if terms > array.runs:
        return 0.0
    if terms > MAX_MODEL_TERMS:
        raise OutOfReach(f"the model has more than {MAX_MODEL_TERMS:,} terms")
    pairs = tuple(combinations(range(array.factors), 2)) if interactions else ()
    return Model(array.levels, pairs).sure_efficiency(array.rows)


def alias_table(array: Array) -> Floats:
    """How much of each main effect (rows) lies in each two-factor interaction (columns).

    Entries are mean squared correlations from 0 to 1, for an array of strength 2 or more.
    Columns are the pairs of factors in lexicographic order.
    """
    effects = _main_effects(array)
    mains, freedom = np.hstack(effects), np.array(array.levels) - 1
    starts = np.cumsum(freedom) - freedom
    table = np.zeros((array.factors, comb(array.factors, 2)))
    for column, (a, b) in enumerate(combinations(effects, 2)):
        squares = ((mains.T @ _interaction(a, b) / array.runs) ** 2).sum(axis=1)
        table[:, column] = np.add.reduceat(squares, starts) / freedom
    return table.round(12)


def _main_effects(array: Array) -> list[Floats]:
    """Each factor's Helmert contrasts, scaled to mean square 1 over its levels."""
    effects = []
    for count, column in zip(array.levels, array.rows.T, strict=True):
        contrasts = helmert(count)
        effects.append((contrasts / np.sqrt((contrasts**2).mean(axis=0)))[column])
    return effects


def _interaction(first: Floats, second: Floats) -> Floats:
    return np.asarray((first[:, :, None] * second[:, None, :]).reshape(len(first), -1))
