"""From a slice's packed designs, in rank order, to the rows that the catalog stores.

It is a pure function, so workers do it, and the one writer is left with the inserts.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from math import prod
from typing import Any

import numpy as np

from catalog.arrays.array import counting_vectors
from catalog.arrays.criteria import resolution_from
from catalog.arrays.levels import Slice, format_levels
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints, Levels
from catalog.bounds.aberration import lower_bound
from catalog.enumeration.packed import Packed, aliasing_unit, as_bytes, type_of_sizes
from catalog.pipeline.slice_counts import SliceCounts
from catalog.store.columns import Columns, Constant, Lines, Numbers, Repeating
from catalog.store.rows import DesignRows
from catalog.store.text import gwlp_json, json_lines
from catalog.symmetry.group import group_order

MAX_STORED_VECTOR = 256


def design_rows(
    target: Slice, packed: Packed, start: int, last_stored: int
) -> tuple[DesignRows, SliceCounts]:
    """The rows and the counts of some of a slice's designs, which follow rank `start`.

    Only designs up to rank `last_stored` get rows, but all are counted.
    """
    parts = packed["parts"].astype(np.int64)
    sizes = np.sort(counting_vectors(int(parts.max(initial=0)) + 1, parts), axis=1)
    types = _for_each_row(sizes, lambda row: (type_of_sizes(row),))
    symmetries = _for_each_row(packed["order_factors"], partial(_symmetries, target))
    counts = _counted(target, packed, start, types, symmetries)
    stored = min(last_stored - start, len(packed))
    if stored <= 0:
        return DesignRows(), counts
    types, symmetries = (own._replace(places=own.places[:stored]) for own in (types, symmetries))
    return _rows(target, packed[:stored], start, types, symmetries), counts


def _rows(
    target: Slice, packed: Packed, start: int, types: Repeating, symmetries: Repeating
) -> DesignRows:
    """The designs' rows in `designs` and `decompositions`, and the irreducible ones' in `basis`.

    Columns are in the order of schema.sql.
    """
    levels, strength, runs = target
    size, key = len(packed), Constant([format_levels(levels), strength, runs])
    ranks, cells = np.arange(start + 1, start + size + 1), packed["cells"].astype(np.int64)
    labels, vectors = _labels(target, ranks), None
    scores = np.column_stack([packed["totals"], packed["aliasing"]]).astype(np.int64)
    measures = _for_each_row(scores, partial(_measures, target))
    quality, at_bound = measures.columns(np.s_[:-1]), measures.columns(np.s_[-1:])
    if target.family.cells <= MAX_STORED_VECTOR:
        vectors = Lines(json_lines(counting_vectors(target.family.cells, cells)))
    designs = (
        labels,
        Constant([format_levels(levels), len(levels), runs]),
        Numbers(ranks),
        quality,
        Numbers((cells[:, 1:] == cells[:, :-1]).sum(axis=1)),
        at_bound,
        symmetries,
        Lines(json_lines(cells)),
        vectors or Constant([None]),
    )
    decompositions = (key, Numbers(ranks), labels, types, Lines(json_lines(packed["parts"])))
    irreducible = np.flatnonzero(~packed["parts"].any(axis=1))
    orbit_sizes = symmetries._replace(places=symmetries.places[irreducible]).columns(np.s_[1:])
    basis = (
        key,
        orbit_sizes,
        Lines(json_lines(cells[irreducible])),
        _labels(target, ranks[irreducible]),
    )
    return DesignRows(
        Columns(size, designs), Columns(size, decompositions), Columns(len(irreducible), basis)
    )


def _labels(target: Slice, ranks: Ints) -> Lines:
    """The labels of these ranks, one in each line."""
    start = str(target.label(0)).removesuffix("0")
    return Lines(f"{start}%d\n" * len(ranks) % tuple(ranks.tolist()))


def _counted(
    target: Slice, packed: Packed, start: int, types: Repeating, symmetries: Repeating
) -> SliceCounts:
    """The numbers of designs and of arrays, for each decomposition type and value of A(t+1)."""
    totals = packed["totals"][:, min(target.strength, len(target.levels) - 1)]
    keys = np.column_stack([types.places, totals.astype(np.int64), symmetries.places])
    _, firsts, numbers = np.unique(as_bytes(keys), return_index=True, return_counts=True)
    counts = SliceCounts(target)
    for first, designs in zip(firsts.tolist(), numbers.tolist(), strict=True):
        kind, total, symmetry = keys[first].tolist()
        arrays = designs * int(symmetries.values[symmetry][1])
        counts.add(types.values[kind][0], total, designs, arrays, start + first + 1)
    return counts


def _symmetries(target: Slice, order_factors: list[int]) -> tuple[str, str]:
    """A design's columns `automorphisms` and `orbit_size`."""
    order = group_order(target.levels)
    automorphisms = order if target.family.is_factorial else prod(order_factors)
    return str(automorphisms), str(order // automorphisms)


def _measures(target: Slice, scores: list[int]) -> tuple[Any, ...]:
    """A design's columns `strength` to `generalized_resolution`, and `meets_lower_bound`.

    `scores` holds n²·A1 to n²·Am, and last the worst aliasing in the units of `aliasing_unit`.
    """
    levels, _, runs = target
    *totals, aliasing = scores
    strength = leading_zeros(totals)
    resolution, at_bound = None, True
    if strength < len(levels):
        unit = aliasing_unit(levels, runs)
        resolution = resolution_from(strength + 1, aliasing / unit.denominator)
        at_bound = totals[strength] == _least_total(levels, strength, runs)
    leading = (total / runs**2 for total in (*totals, 0, 0, 0, 0)[2:5])
    return strength, gwlp_json(totals, runs), *leading, resolution, int(at_bound)


@lru_cache(maxsize=256)
def _least_total(levels: Levels, strength: int, runs: int) -> int:
    """The lower bound on n²·A(t+1)."""
    return int(lower_bound(levels, strength, runs) * runs**2)


def _for_each_row(matrix: Ints, function: Callable[[list[int]], tuple[Any, ...]]) -> Repeating:
    """`function` of each row, computed once for each different row."""
    _, firsts, places = np.unique(as_bytes(matrix), return_index=True, return_inverse=True)
    return Repeating([function(row) for row in matrix[firsts].tolist()], places)
