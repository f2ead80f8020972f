"""From a slice's packed designs, in rank order, to the rows that the catalog stores."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import repeat
from typing import Any, TypeVar

import numpy as np

from catalog.arrays.array import counting_vectors
from catalog.arrays.criteria import resolution_from
from catalog.arrays.levels import Slice, format_levels, levels_slug
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints, Levels
from catalog.bounds.aberration import lower_bound
from catalog.enumeration.packed import (
    Packed,
    aliasing_unit,
    as_bytes,
    automorphism_counts,
    decomposition_type,
)
from catalog.store.rows import BasisRow, DecompositionRow, DesignRow, DesignRows, DistributionRow
from catalog.store.text import gwlp_json, json_rows
from catalog.symmetry.group import group_order

Value = TypeVar("Value")

MAX_STORED_VECTOR = 256


class RowMaker:
    """Takes the packed designs chunk by chunk, and counts the whole slice on the way."""

    def __init__(self, target: Slice) -> None:
        self.target, self.levels = target, format_levels(target.levels)
        self.designs = self.arrays = 0
        self._order = group_order(target.levels)
        # By type and n²·A(t+1): designs, arrays, and the best rank.
        self._counts: dict[tuple[str, int], list[int]] = {}

    def take(self, packed: Packed, stored: int) -> DesignRows:
        """Count the next packed designs, and return the rows of the first `stored` of them."""
        automorphisms = self._automorphisms(packed)
        parts = np.sort(packed["parts"], axis=1)
        types = _for_each_row(parts, lambda row: decomposition_type(np.array(row)))
        first = self.designs + 1
        self._count(packed, types, automorphisms)
        packed = packed[: max(stored, 0)]
        if not len(packed):
            return DesignRows([], [], [])

        levels, strength, runs = self.target
        ranks = range(first, first + len(packed))
        labels = self._labels(ranks)
        cells = packed["cells"].astype(np.int64)
        scores = np.column_stack([packed["totals"], packed["aliasing"]]).astype(np.int64)
        *measures, at_bound = zip(*_for_each_row(scores, self._measures), strict=True)
        texts = {count: (str(count), str(self._order // count)) for count in set(automorphisms)}
        counts, orbit_sizes = zip(*map(texts.__getitem__, automorphisms), strict=True)
        designs = _rows(
            DesignRow,
            labels,
            *map(repeat, (self.levels, len(levels), runs)),
            ranks,
            *measures,
            (cells[:, 1:] == cells[:, :-1]).sum(axis=1).tolist(),
            at_bound,
            counts,
            orbit_sizes,
            json_rows(cells),
            self._vectors(cells),
        )
        key = (self.levels, strength, runs)
        columns = (ranks, labels, types, json_rows(packed["parts"]))
        irreducible = [designs[at] for at in np.flatnonzero(~packed["parts"].any(axis=1))]
        return DesignRows(
            designs,
            _rows(DecompositionRow, *map(repeat, key), *columns),
            [BasisRow(*key, row.orbit_size, row.cells, row.label) for row in irreducible],
        )

    def distribution(self) -> list[DistributionRow]:
        _, strength, runs = self.target
        rows = []
        for (kind, total), (designs, arrays, best) in self._counts.items():
            value = Fraction(total, runs * runs)
            counts = (designs, str(arrays), best)
            rows.append(
                DistributionRow(
                    self.levels, strength, runs, kind, str(value), float(value), *counts
                )
            )
        return sorted(rows, key=lambda row: (row.aberration_value, row.type))

    def _labels(self, ranks: range) -> list[str]:
        start = f"L{self.target.runs}-{levels_slug(self.target.levels)}-"
        return [f"{start}{rank}" for rank in ranks]

    def _automorphisms(self, packed: Packed) -> list[int]:
        if self.target.family.is_factorial:
            return [self._order] * len(packed)
        return automorphism_counts(packed)

    def _count(self, packed: Packed, types: list[str], automorphisms: list[int]) -> None:
        totals = packed["totals"][:, min(self.target.strength, len(self.target.levels) - 1)]
        keys = list(zip(types, totals.tolist(), strict=True))
        first_places = dict(zip(reversed(keys), range(len(keys), 0, -1), strict=True))
        for (key, count), designs in Counter(zip(keys, automorphisms, strict=True)).items():
            entry = self._counts.setdefault(key, [0, 0, self.designs + first_places[key]])
            entry[0] += designs
            entry[1] += designs * (self._order // count)
        self.designs += len(keys)
        self.arrays = sum(entry[1] for entry in self._counts.values())

    def _measures(self, scores: list[int]) -> tuple[Any, ...]:
        """A design's columns from `strength` to `generalized_resolution`, and if it is at bound."""
        levels, _, runs = self.target
        *totals, aliasing = scores
        strength = leading_zeros(totals)
        resolution, at_bound = None, True
        if strength < len(levels):
            resolution = resolution_from(
                strength + 1, aliasing / aliasing_unit(levels, runs).denominator
            )
            at_bound = totals[strength] == _least_total(levels, strength, runs)
        leading = (total / runs**2 for total in (*totals, 0, 0, 0, 0)[2:5])
        return strength, gwlp_json(totals, runs), *leading, resolution, int(at_bound)

    def _vectors(self, cells: Ints) -> list[str] | list[None]:
        size = self.target.family.cells
        if size > MAX_STORED_VECTOR:
            return [None] * len(cells)
        return json_rows(counting_vectors(size, cells))


@lru_cache(maxsize=256)
def _least_total(levels: Levels, strength: int, runs: int) -> int:
    return int(lower_bound(levels, strength, runs) * runs**2)


def _for_each_row(matrix: Ints, function: Callable[[list[int]], Value]) -> list[Value]:
    """`function` of each row, computed once for each different row."""
    _, firsts, which = np.unique(as_bytes(matrix), return_index=True, return_inverse=True)
    values = [function(row) for row in matrix[firsts].tolist()]
    return [values[index] for index in which.tolist()]


def _rows(kind: type[Value], *columns: Any) -> list[Value]:
    return list(map(tuple.__new__, repeat(kind), zip(*columns, strict=False)))  # type: ignore[arg-type]
