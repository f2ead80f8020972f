"""Checking a stored prefix against its designs. Only a second enumeration shows it complete."""

from collections.abc import Iterator

import numpy as np

from catalog.arrays.levels import Family
from catalog.arrays.pattern import leading_zeros
from catalog.bounds.aberration import lower_bound
from catalog.bounds.sizes import run_divisor
from catalog.enumeration.double_count import arrays_from_children
from catalog.enumeration.packed import as_bytes, check_enumerable, ranked
from catalog.enumeration.prefixes.stages import stages
from catalog.enumeration.scores import scored
from catalog.pipeline.design_rows import design_rows
from catalog.pipeline.verification.designs import differences, read_cells
from catalog.store.reader import Catalog
from catalog.store.rows import DesignRow, PrefixRow
from catalog.symmetry.canonical import canonical_forms


def prefix_faults(catalog: Catalog, row: PrefixRow) -> Iterator[str]:
    """Check a prefix's row, and that its stored designs are right, in order and within its bounds.

    Raises ValueError if the row describes no prefix at all.
    """
    prefix = row.prefix
    levels, strength, runs = target = prefix.slice
    if (
        Family.parse(levels, strength).is_factorial
        or runs < 1
        or runs % run_divisor(levels, strength)
    ):
        raise ValueError("no prefix has that strength and run size")
    check_enumerable(target)
    if prefix.next_bound is not None and prefix.bound != lower_bound(*target):
        raise ValueError("it has a next_bound, but its bound is not the least possible")
    if row.n_removals != row.n_extensions:
        yield f"{prefix}: the double count differs, {row.n_removals} against {row.n_extensions}"
    if not 1 <= row.n_stored <= row.n_designs or row.factors != len(levels):
        yield f"{prefix}: factors, n_designs or n_stored is wrong"
        return
    stored = catalog.designs(levels, runs, 0, row.n_stored)
    cells, faults = read_cells(target, stored, range(1, row.n_stored + 1))
    yield from faults
    if faults:
        return
    packed = scored(target, canonical_forms(levels, cells))
    rows, counted = design_rows(target, packed, 0, len(packed))
    if not np.array_equal(as_bytes(ranked([packed])), as_bytes(packed)):
        yield f"{prefix}: its designs are not in rank order, each once"
    for design, expected in zip(stored, map(DesignRow._make, rows.designs.matrix()), strict=True):
        yield from differences(expected.label, design, expected)
        if leading_zeros(expected.pattern()) < strength or not prefix.holds(expected.pattern()):
            yield f"{expected.label} is not within {prefix}"
    if row.n_stored == row.n_designs:
        counts = (counted.arrays, arrays_from_children(levels, packed, stages(prefix)[-1]))
        if tuple(map(str, counts)) != (row.n_arrays, row.n_extensions):
            yield f"{prefix}: its designs give {counts[0]} arrays and a double count of {counts[1]}"
