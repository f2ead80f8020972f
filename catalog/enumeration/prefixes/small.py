"""Lifting for arrays of few runs that needs no compiled code, and so no wait for a compiler.

With so few runs, every column that could be added is listed once, and numpy picks those that fit
each parent. In place of a canonical form, arrays are only *tidied*: sorted in a way that makes most
copies of a design equal. So a design may be met several times over, and nothing gets a rank.

An array here has a row for each factor, and a column for each run.
"""

from fractions import Fraction
from itertools import product
from math import factorial, prod

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import gwlp_from_totals, pair_polynomials
from catalog.arrays.types import Floats, Gwlp, Ints, Levels
from catalog.enumeration.prefixes.stages import Prefix, Stage, stages
from catalog.runtime.errors import OutOfReach

MAX_SMALL_RUNS = 16
# At either of these limits, the work takes less than a second.
_MAX_COLUMNS, _MAX_PARENTS = 400_000, 2000
# Singling out so many runs tells all apart, as a rule. Too few only leave more copies of a design.
_SINGLED_OUT = 6


def least_gwlp(prefix: Prefix) -> Gwlp | None:
    """The least GWLP within a prefix of strength 2 or more, or None if the prefix is empty.

    Raises OutOfReach if there are too many columns or parents to go through.
    """
    levels, _, runs = prefix.slice
    counts, arrays = _lifted(prefix)
    strides, polynomials = pair_polynomials(counts, len(levels))
    totals = {tuple(polynomials[strides @ _agreements(own)].sum(axis=0).tolist()) for own in arrays}
    return min(filter(prefix.holds, (gwlp_from_totals(own, runs) for own in totals)), default=None)


def arrays_of_all_designs(target: Slice) -> list[Array]:
    """At least one array of each design in a slice of strength 2 and three or more factors."""
    # All entries of a GWLP add up to less than the number of cells, so this bound holds for all.
    counts, arrays = _lifted(Prefix(target, Fraction(target.family.cells)))
    return [Array(counts, own.T).with_levels(target.levels) for own in arrays]


def _lifted(prefix: Prefix) -> tuple[Levels, Ints]:
    """The factors' level counts in the order added, and the arrays (arrays × factors × runs).

    Raises OutOfReach if they are many.
    """
    runs, every = prefix.slice.runs, stages(prefix)
    # The first factor has the most levels of the root, and stays as it is.
    counts = every[0].parent_levels[::-1]
    root = Array.full_factorial(counts, runs // prod(counts)).rows.T.astype(np.int8)
    offered = {s: _columns_beside(counts[0], s, runs) for s in {own.level_count for own in every}}
    arrays, parents = root[None], 0
    for stage in every:
        if not len(arrays):
            break
        if (parents := parents + len(arrays)) > _MAX_PARENTS:
            raise OutOfReach(f"{prefix} is too long to list without kernels")
        children = [_children(stage, counts, own, *offered[stage.level_count]) for own in arrays]
        counts += (stage.level_count,)
        arrays = _tidied(np.concatenate(children), counts)
    return counts, arrays


def _agreements(columns: Ints) -> Ints:
    """For each column of the design and each ordered pair of runs, whether the two agree."""
    return np.reshape(columns[:, :, None] == columns[:, None], (-1, columns.shape[1] ** 2))


def _columns_beside(first: int, count: int, runs: int) -> tuple[Ints, Floats]:
    """Every column of `count` levels that is orthogonal to a sorted column of `first` levels.

    Columns that differ only in the names of their levels are listed once. Their `_agreements`
    are returned too.
    """
    size = runs // first
    if (factorial(size) // factorial(size // count) ** count) ** first > _MAX_COLUMNS:
        raise OutOfReach("there are too many columns to list without kernels")
    words = np.array(list(product(range(count), repeat=size)), dtype=np.int8)
    words = words[(np.sort(words) == np.arange(size) * count // size).all(axis=1)]
    leading = words[(_renamed(words) == words).all(axis=1)]
    lead, *rest = np.indices((len(leading), *[len(words)] * (first - 1))).reshape(first, -1)
    columns = np.hstack([leading[lead], *(words[choice] for choice in rest)])
    return columns, _agreements(columns).astype(np.float32)


def _children(
    stage: Stage, counts: tuple[int, ...], parent: Ints, columns: Ints, agreeing: Floats
) -> Ints:
    """The arrays that add one of `columns` to `parent`, with strength 2 and within the bound.

    `counts` are the parent's levels, and `agreeing` holds the columns' agreements.
    """
    own, runs = _agreements(parent), stage.target.runs
    # Two columns are orthogonal when as few pairs as can be agree in both. Floats hold such counts.
    common = agreeing @ own.T.astype(np.float32)
    columns = columns[(common * counts * stage.level_count == runs**2).all(axis=1)]
    table = stage.own.table
    # Each pair's pattern in the parent, and what its measure gains if it agrees in the new column.
    before = stage.strides[np.searchsorted(stage.target.levels, counts)] @ own
    gains = table[before + stage.strides[stage.place]] - table[before]
    columns = columns[_agreements(columns) @ gains + table[before].sum() <= stage.own.limit]
    copies = np.broadcast_to(parent, (len(columns), *parent.shape))
    return np.concatenate([copies, columns[:, None]], axis=1)


def _renamed(columns: Ints) -> Ints:
    """The columns, with the levels of each numbered in the order in which they first occur."""
    firsts = (columns[..., :, None] == columns[..., None, :]).argmax(axis=-1)
    seen = (firsts == np.arange(columns.shape[-1])).cumsum(axis=-1, dtype=np.int8)
    return np.asarray(np.take_along_axis(seen, firsts, axis=-1) - 1)


def _tidied(arrays: Ints, counts: tuple[int, ...]) -> Ints:
    """Sort each array's runs and like factors, rename its levels, and drop repeated arrays."""
    if not len(arrays):
        return arrays
    colours = _run_colours(arrays)
    beside = (arrays[:, 0, :, None] == arrays[:, 0, None]) @ colours[:, :, None]
    order = np.lexsort([colours, arrays[:, 0], beside[:, :, 0]])
    arrays = _renamed(np.take_along_axis(arrays, order[:, None], axis=2))
    for count in set(counts[1:]):
        alike = 1 + np.flatnonzero(np.equal(counts[1:], count))
        order = np.lexsort(arrays[:, alike].transpose(2, 0, 1))
        arrays[:, alike] = np.take_along_axis(arrays[:, alike], order[:, :, None], axis=1)
    flat = np.ascontiguousarray(arrays).reshape(len(arrays), -1)
    return arrays[np.unique(flat.view(f"V{flat.shape[1]}"), return_index=True)[1]]


def _run_colours(arrays: Ints) -> Ints:
    """A hash for each run of each array, by which to sort the runs.

    A run's hash is refined by those of the other runs and its agreements with them. While some
    runs share a hash, one of them is singled out. That is one path of McKay's (1981) search.
    """
    agreeing = arrays[:, :, :, None] == arrays[:, :, None]
    kinship = _hashed(agreeing.sum(axis=1) + agreeing[:, 0] * arrays.shape[1])
    colours = np.ones(kinship.shape[:2], dtype=np.int64)
    for _ in range(_SINGLED_OUT):
        for _ in range(2):
            colours = _hashed(colours + np.einsum("aij,aj->ai", kinship, colours))
        is_shared = (colours[:, :, None] == colours[:, None]).sum(axis=2) > 1
        tied = np.flatnonzero(is_shared.any(axis=1))
        colours[tied, np.where(is_shared, colours, 0).argmax(axis=1)[tied]] += 1
    return colours


def _hashed(values: Ints) -> Ints:
    """Scramble whole numbers into 24 bits, so that sums of their products fit 64."""
    return np.asarray(((values + 1) * 0x2545F4914F6CDD1D >> 24) ** 2 >> 30 & 0xFFFFFF)
