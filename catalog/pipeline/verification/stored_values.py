"""Checking a catalog's data, by computing it again from each design's cells."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import prod
from pathlib import Path
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array, cell_rows, cell_strides
from catalog.arrays.levels import Family, Slice
from catalog.arrays.pattern import strength
from catalog.arrays.types import Ints
from catalog.bounds.aberration import lower_bound
from catalog.bounds.sizes import rao_bound, run_divisor
from catalog.enumeration.batches import DESIGN_STEPS, counting_batch
from catalog.enumeration.hilbert.decomposition import decompose_by_search
from catalog.pipeline.design_rows import design_rows
from catalog.pipeline.progress import Progress
from catalog.pipeline.single_arrays import MAX_LISTED_CELLS
from catalog.pipeline.slice_counts import SliceCounts
from catalog.pipeline.stored_bases import stored_basis
from catalog.pipeline.verification.designs import (
    CHUNK,
    UNREADABLE,
    differences,
    packed_again,
    read_cells,
)
from catalog.pipeline.verification.ordered import ordered_faults
from catalog.pipeline.verification.prefixes import prefix_faults
from catalog.pipeline.verification.records import record_faults
from catalog.pipeline.verification.second_enumeration import deep_faults
from catalog.store.reader import Catalog, read_catalog
from catalog.store.rows import BasisRow, DecompositionRow, DesignRow, FamilyRow, PrefixRow, SliceRow
from catalog.store.text import json_rows
from catalog.symmetry.canonical import canonical_forms
from catalog.symmetry.group import group_order, orbit


class Verdict(NamedTuple):
    """How much was checked, and the faults found. Each names the design or row that has it."""

    slices: int
    designs: int
    faults: list[str]
    prefixes: int
    records: int


def verify(path: Path, progress: Progress, deep: bool = False, jobs: int | None = None) -> Verdict:
    """Check all of the catalog at `path`. With `deep`, also enumerate everything again."""
    with read_catalog(path, frozen=True) as catalog:
        rows, faults, readable = catalog.slices(), catalog.damage(), []
        for number, row in enumerate(rows):
            progress.status(f"checking slice {number + 1:,} of {len(rows):,}")
            try:
                faults += _slice_faults(catalog, row)
                readable.append(row)
            except UNREADABLE as error:
                faults.append(f"{row.levels} in {row.runs} runs cannot be read: {error}")
        prefixes, sound = catalog.prefixes(), list[PrefixRow]()
        for prefix in prefixes:
            try:
                own = list(prefix_faults(catalog, prefix))
            except UNREADABLE as error:
                own = [
                    f"the prefix of {prefix.levels} in {prefix.runs} runs cannot be read: {error}"
                ]
            faults += own
            if not own:
                sound.append(prefix)
        faults += _count_faults(catalog, [*rows, *prefixes])
        for family in catalog.families():
            try:
                faults += _basis_faults(catalog, family)
            except UNREADABLE as error:
                faults.append(f"the basis of {family.levels} cannot be read: {error}")
        faults += _construction_faults(catalog)
        faults += record_faults(catalog, progress)
        faults += ordered_faults(catalog, progress, deep)
        if deep:
            faults += deep_faults(catalog, readable, sound, progress, jobs)
        return Verdict(
            len(rows),
            sum(catalog.design_counts().values()),
            list(dict.fromkeys(faults)),
            len(prefixes),
            len(catalog.records()) + len(catalog.ordered_records()),
        )


def _slice_faults(catalog: Catalog, row: SliceRow) -> Iterator[str]:
    """Check a slice's row, and each stored design with its rank, decomposition and basis row."""
    target = row.slice
    Family.parse(target.levels, target.strength)
    yield from _header_faults(row)
    table, last, complete = SliceCounts(target), b"", True
    basis = {design.design: design for design in catalog.basis(target.family, target.runs)}
    basis.pop(None, None)
    for start in range(0, row.n_stored, CHUNK):
        stop = min(start + CHUNK, row.n_stored)
        stored = catalog.designs(target.levels, target.runs, start, stop)
        cells, faults = read_cells(target, stored, range(start + 1, stop + 1))
        if faults:
            yield from faults
            complete = False
            break
        packed = packed_again(target, cells)
        rows, counts = design_rows(target, packed, start, stop)
        table.include(counts)
        designs = map(DesignRow._make, rows.designs.matrix())
        splits = map(DecompositionRow._make, rows.decompositions.matrix())
        decompositions = {d.rank: d for d in catalog.decompositions(target, start, stop)}
        for design, entry, expected, parts in zip(stored, packed, designs, splits, strict=True):
            yield from differences(expected.label, design, expected)
            yield from differences(
                f"{expected.label}, its decomposition", decompositions.get(design.rank), parts
            )
            if entry.tobytes() <= last:
                yield f"{expected.label}: its rank is wrong; it is no worse than the design before"
            last = entry.tobytes()
            if row.has_arrays:
                yield from _array_faults(catalog, target, expected)
        for element in map(BasisRow._make, rows.basis.matrix()):
            name = f"{element.design}, its basis row"
            yield from differences(name, basis.pop(element.design, None), element)
        for at in np.flatnonzero(~_parts_balanced(target, cells, packed["parts"])):
            yield f"{stored[at].label}: it or a part of it lacks strength {target.strength}"
    if complete:
        yield from (f"{label}: listed in the basis, but not irreducible" for label in basis)
    yield from _recount_faults(catalog, row)
    yield from _total_faults(catalog, row, table if complete and row.is_whole else None)


def _header_faults(row: SliceRow) -> Iterator[str]:
    """Check that the columns of a slice's row agree with each other and with its levels."""
    target = row.slice
    if row.n_arrays != row.n_extensions:
        yield f"{target}: the double count differs, {row.n_arrays} against {row.n_extensions}"
    if row.runs < 1 or row.runs % run_divisor(*target.family):
        raise ValueError("no array has that run size")
    if row.lower_bound != str(lower_bound(*target)) or row.factors != len(target.levels):
        yield f"{target}: lower_bound or factors is wrong"
    if not min(1, row.n_designs) <= row.n_stored <= row.n_designs:
        yield f"{target}: n_designs is {row.n_designs}, but n_stored is {row.n_stored}"


def _parts_balanced(target: Slice, cells: Ints, parts: Ints) -> Ints:
    """For each design, whether all its parts have the strength. This counts without a kernel."""
    rows = cell_rows(target.levels, cells)
    width = int(parts.max()) + 1
    groups = parts + width * np.arange(len(cells))[:, None]
    balanced = np.ones(len(cells), dtype=bool)
    for factors in combinations(range(len(target.levels)), target.strength):
        levels = tuple(target.levels[f] for f in factors)
        margins = groups * prod(levels) + rows[:, :, factors] @ cell_strides(levels)
        counts = np.bincount(margins.ravel(), minlength=len(cells) * width * prod(levels))
        counts = counts.reshape(len(cells), width, -1)
        balanced &= (counts == counts[:, :, :1]).all(axis=(1, 2))
    return balanced


def _array_faults(catalog: Catalog, target: Slice, design: DesignRow) -> Iterator[str]:
    """Check that the single arrays stored for a design are exactly its orbit."""
    if target.family.cells > MAX_LISTED_CELLS:
        raise ValueError("has_arrays is set for too many cells")
    vectors = json_rows(orbit(target.levels, design.array().counting_vector()))
    expected = [(design.levels, design.runs, vector, design.gwlp) for vector in vectors]
    if sorted(catalog.arrays(design.label)) != sorted(expected):
        yield f"{design.label}: its single arrays are not its orbit, with its GWLP"


def _total_faults(catalog: Catalog, row: SliceRow, table: SliceCounts | None) -> Iterator[str]:
    """Check a slice's distribution, and its numbers of designs and arrays.

    `table` has the counts of its designs, or is None if not all of them are stored and readable.
    """
    stored = catalog.distribution(row.slice)
    if table and table.distribution() != stored:
        yield f"{row.slice}: its distribution is not that of its designs"
    counted = table.distribution() if table else stored
    designs, arrays = sum(r.n_designs for r in counted), sum(int(r.n_arrays) for r in counted)
    if (designs, str(arrays)) != (row.n_designs, row.n_arrays):
        yield (
            f"{row.slice}: it claims {row.n_designs} designs and {row.n_arrays} arrays, "
            f"but has {designs} and {arrays}"
        )


def _recount_faults(catalog: Catalog, row: SliceRow) -> Iterator[str]:
    """Count a slice's arrays again as extensions of its parents, if those are all stored."""
    target = row.slice
    arrays = 1 if target.family.is_factorial else 0
    if not target.family.is_factorial and target.runs >= rao_bound(*target.family):
        parent = catalog.slice(target.parent)
        if parent is None:
            yield f"{target}: its parent slice is missing"
        if parent is None or not parent.is_whole:
            return
        for start in range(0, parent.n_designs, CHUNK):
            stop = min(start + CHUNK, parent.n_designs)
            stored = catalog.designs(target.parent.levels, target.runs, start, stop)
            cells, faults = read_cells(target.parent, stored, range(start + 1, stop + 1))
            if faults:
                return
            while len(cells):
                batch = counting_batch(target, cells)
                arrays, cells = arrays + batch.arrays, cells[batch.parents :]
    if str(arrays) != row.n_extensions:
        yield f"{target}: the double count gives {arrays} arrays, and not {row.n_extensions}"


def _count_faults(catalog: Catalog, rows: Sequence[SliceRow | PrefixRow]) -> Iterator[str]:
    """Check that each levels and runs has as many stored designs as its slices and prefix say."""
    expected: Counter[tuple[str, int]] = Counter()
    for row in rows:
        expected[row.levels, row.runs] = max(expected[row.levels, row.runs], row.n_stored)
    stored = Counter(catalog.design_counts())
    for levels, runs in sorted(expected.keys() | stored.keys()):
        if stored[levels, runs] != expected[levels, runs]:
            yield (
                f"{levels} in {runs} runs: {stored[levels, runs]} designs are stored, "
                f"but its slices and prefix have {expected[levels, runs]}"
            )


def _basis_faults(catalog: Catalog, row: FamilyRow) -> Iterator[str]:
    """Check a family's Hilbert basis.

    One from lifting must reach as far as its slices do. In one from 4ti2, each design must be
    canonical, irreducible and of the strength, and the orbits must add up to the stated size.
    """
    family = row.family
    if row.solver_version is None:
        reach = catalog.basis_reach(family)
        if (row.basis_complete, row.basis_max_runs) != (reach is None, reach):
            yield f"{family}: its slices do not show the basis to reach as far as it says"
        return
    if sum(int(design.orbit_size) for design in catalog.basis(family)) != row.basis_size:
        yield f"{family}: its basis does not have the {row.basis_size} elements that it claims"
    for design in catalog.basis(family):
        array = Array.from_cells(family.levels, json.loads(design.cells))
        cells = np.sort(array.cells())[None]
        forms = canonical_forms(family.levels, cells)
        size = group_order(family.levels) // forms.automorphism_counts()[0]
        found = (design.runs, design.orbit_size, design.cells)
        if (
            found != (array.runs, str(size), json_rows(forms.cells)[0])
            or strength(array) < family.strength
            or decompose_by_search(family, cells, DESIGN_STEPS).any()
        ):
            yield f"{family}: a basis design of {design.runs} runs is wrong"
    listed, basis = catalog.basis_elements(family), stored_basis(catalog, family)
    if listed and basis and sorted(listed) != sorted(json_rows(basis.elements())):
        yield f"{family}: its single basis elements are not the orbits of its basis"


def _construction_faults(catalog: Catalog) -> Iterator[str]:
    """Check that each constructed array has the runs and the strength that its row states."""
    for row in catalog.constructions():
        try:
            array = row.array()
            sound = (array.runs, strength(array)) == (row.runs, row.strength)
        except UNREADABLE:
            sound = False
        if not sound:
            yield f"the construction of {row.levels} in {row.runs} runs is not what it claims"
