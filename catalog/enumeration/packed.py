"""A design packed into a fixed number of bytes, which sort in rank order."""

from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import Any, NamedTuple

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints, Levels
from catalog.runtime.errors import OutOfReach
from catalog.symmetry.group import order_width

MAX_RUNS = 1024
# Cell numbers stay exact in every JSON reader.
MAX_CELLS = 1 << 53

Packed = Ints


class Batch(NamedTuple):
    """A worker's result: the designs that came from the first `parents` designs of its batch."""

    parents: int
    packed: Packed
    arrays: int  # their side of the double count


def check_enumerable(target: Slice) -> None:
    """Refuse a slice whose numbers would not fit a packed design or a kernel."""
    cells = target.family.cells
    if target.runs > MAX_RUNS:
        raise OutOfReach(f"{target}: designs are enumerated up to {MAX_RUNS:,} runs")
    if cells > MAX_CELLS or cells * target.runs**2 >= 1 << 63:
        raise OutOfReach(f"{target}: the full factorial has too many cells to enumerate designs")


def is_enumerable(target: Slice) -> bool:
    try:
        check_enumerable(target)
    except OutOfReach:
        return False
    return True


@lru_cache(maxsize=256)
def packed_type(target: Slice) -> np.dtype[Any]:
    """The numpy type of a packed design. Its fields are big-endian and in the order that decides
    rank, so its bytes sort by rank.
    """
    cells, runs = target.family.cells, target.runs
    return np.dtype(
        [
            ("totals", _holding(cells * runs * runs), (len(target.levels),)),  # n²·GWLP
            ("aliasing", ">u8"),
            ("cells", _holding(cells - 1), (runs,)),
            (
                "order_factors",
                ">u8",
                (order_width(target.levels),),
            ),  # their product counts the automorphisms
            ("parts", _holding(runs // 2), (runs,)),
        ]
    )


def _holding(largest: int) -> np.dtype[Any]:
    return np.min_scalar_type(largest).newbyteorder(">")


def as_bytes(rows: Ints) -> Ints:
    """A view in which each packed design, or each row of a matrix, is one value."""
    width = rows.dtype.itemsize * int(np.prod(rows.shape[1:]))
    return np.ascontiguousarray(rows).view(f"V{width}").ravel()


def ranked(groups: list[Packed]) -> Packed:
    """The designs of all these batches in rank order, each once."""
    return np.unique(np.concatenate([as_bytes(group) for group in groups])).view(groups[0].dtype)


def automorphism_counts(packed: Packed) -> list[int]:
    return list(np.multiply.reduce(packed["order_factors"].astype(object), axis=1))


def packed_factorial(target: Slice) -> Packed:
    """The replicated full factorial as a packed design. Its automorphisms, which are the whole
    group, are left out.
    """
    cells = target.family.cells
    entry = np.zeros(1, packed_type(target))
    entry["cells"], entry["parts"] = np.divmod(np.arange(target.runs), target.runs // cells)
    return entry


@lru_cache(maxsize=256)
def aliasing_unit(levels: Levels, runs: int) -> Fraction:
    """The fraction of which every `Word.aliasing` of these levels and runs is a multiple."""
    return Fraction(1, runs * runs * common_freedom(levels))


def common_freedom(levels: Levels) -> int:
    return lcm(*(count - 1 for count in levels))


def decomposition_type(parts: Ints) -> str:
    """The sizes of the parts.

    >>> decomposition_type(np.array([1, 0, 0, 1, 0, 0]))
    '2+4'
    """
    return type_of_sizes(np.bincount(parts).tolist())


def type_of_sizes(sizes: list[int]) -> str:
    return "+".join(map(str, sorted(filter(None, sizes))))
