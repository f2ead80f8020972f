"""What the checks share: reading the cells of stored designs, and comparing two rows."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints
from catalog.enumeration.batches import pack
from catalog.enumeration.packed import Packed, packed_factorial
from catalog.runtime.errors import OutOfReach
from catalog.store.rows import DesignRow
from catalog.symmetry.canonical import canonical_forms

# The designs that are read and checked at once.
CHUNK = 2000
# What edited text can raise while it is read back.
UNREADABLE = (ValueError, TypeError, OverflowError, IndexError, OutOfReach)


def read_cells(target: Slice, stored: Sequence[DesignRow], ranks: range) -> tuple[Ints, list[str]]:
    """The cell numbers of the designs that should have these `ranks`, and any faults in them.

    Kernels do not check their input, so the cells must not be used if there is a fault.
    """
    present = {design.rank for design in stored}
    faults = [
        f"{target.label(rank)} is missing from {target}" for rank in ranks if rank not in present
    ]
    cells = np.zeros((len(stored), target.runs), dtype=np.int64)
    for design, row in zip(stored, cells, strict=True):
        try:
            numbers = json.loads(design.cells)
            row[:] = sorted(numbers)
            if len(numbers) != target.runs or row[0] < 0 or row[-1] >= target.family.cells:
                raise ValueError
        except UNREADABLE:
            faults.append(f"{design.label}: cells is not a list of {target.runs} cell numbers")
    return cells, faults


def packed_again(target: Slice, cells: Ints) -> Packed:
    """Work out from their cells alone all that a build stores of some designs."""
    if target.family.is_factorial:
        return np.repeat(packed_factorial(target), len(cells))
    return pack(target, canonical_forms(target.levels, cells))


def differences(name: str, stored: Any, expected: Any) -> Iterator[str]:
    """A fault for each column in which a stored row differs from the expected one."""
    if stored is None:
        yield f"{name}: missing"
    elif stored != expected:
        for column, found, right in zip(expected._fields, stored, expected, strict=True):
            if found != right:
                yield f"{name}: {column} is {str(found)[:60]}, and should be {str(right)[:60]}"
