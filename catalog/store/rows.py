"""The rows of the catalog's tables. Fields are named and ordered as in schema.sql."""

import json
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import Family, Slice, parse_levels
from catalog.arrays.types import Gwlp, Ints
from catalog.enumeration.prefixes.stages import Prefix
from catalog.store.columns import Columns
from catalog.store.ordered_text import OrderedRecord
from catalog.store.record_text import Record
from catalog.store.text import gwlp_from_json

# The same few hundred texts are read again and again.
stored_levels = lru_cache(maxsize=4096)(parse_levels)


class FamilyRow(NamedTuple):
    levels: str
    strength: int
    factors: int
    basis_complete: int
    basis_max_runs: int | None
    solver_version: str | None
    basis_size: int | None
    solver_gave_up: int

    @property
    def family(self) -> Family:
        return Family(stored_levels(self.levels), self.strength)


class SliceRow(NamedTuple):
    levels: str
    strength: int
    runs: int
    factors: int
    n_designs: int
    n_stored: int
    n_arrays: str
    n_extensions: str
    method: str
    lower_bound: str
    has_arrays: int
    program_version: str
    solver_version: str | None

    @property
    def slice(self) -> Slice:
        return Slice(stored_levels(self.levels), self.strength, self.runs)

    @property
    def is_whole(self) -> bool:
        """Whether all its designs are stored, and not only the best."""
        return self.n_stored == self.n_designs


class PrefixRow(NamedTuple):
    levels: str
    runs: int
    factors: int
    strength: int
    bound: str
    next_bound: str | None
    n_designs: int
    n_stored: int
    n_arrays: str
    n_removals: str
    n_extensions: str
    program_version: str

    @property
    def prefix(self) -> Prefix:
        target = Slice(stored_levels(self.levels), self.strength, self.runs)
        further = None if self.next_bound is None else Fraction(self.next_bound)
        return Prefix(target, Fraction(self.bound), further)


class DesignRow(NamedTuple):
    label: str
    levels: str
    factors: int
    runs: int
    rank: int
    strength: int
    gwlp: str
    a3: float
    a4: float
    a5: float
    generalized_resolution: float | None
    repeated_runs: int
    meets_lower_bound: int
    automorphisms: str
    orbit_size: str
    cells: str
    counting_vector: str | None

    def array(self) -> Array:
        return Array.from_cells(self.levels, json.loads(self.cells))

    def pattern(self) -> Gwlp:
        return gwlp_from_json(self.gwlp)


class DecompositionRow(NamedTuple):
    levels: str
    strength: int
    runs: int
    rank: int
    design: str
    type: str
    parts: str

    def run_parts(self) -> Ints:
        return np.array(json.loads(self.parts))


class DistributionRow(NamedTuple):
    levels: str
    strength: int
    runs: int
    type: str
    aberration: str
    aberration_value: float
    n_designs: int
    n_arrays: str
    best_rank: int


class BasisRow(NamedTuple):
    levels: str
    strength: int
    runs: int
    orbit_size: str
    cells: str
    design: str | None


class ConstructionRow(NamedTuple):
    name: str
    levels: str
    factors: int
    runs: int
    strength: int
    rows: str

    def array(self) -> Array:
        return Array(self.levels, json.loads(self.rows))


class RecordRow(NamedTuple):
    """A record without its column `rows`, which is long and only repeats `cosets`."""

    levels: str
    runs: int
    factors: int
    strength: int
    a3: float
    a4: float
    a5: float
    proven_orders: int
    next_bound: str | None
    gap: float
    method: str
    seed: int | None
    origin: str | None
    gwlp: str
    cosets: str
    certificate: str | None = None

    @property
    def record(self) -> Record:
        return Record(self.levels, self.runs, self.method, self.seed, self.cosets, self.origin)

    def pattern(self) -> Gwlp:
        return gwlp_from_json(self.gwlp)

    def floor(self) -> Gwlp:
        """The proven lower bound on the GWLP at this size: the record's proven entries, the bound
        on the next one, and then zeros.
        """
        known = (*self.pattern()[: self.proven_orders], Fraction(self.next_bound or 0))
        return (known + (Fraction(0),) * self.factors)[: self.factors]


class OrderedRecordRow(NamedTuple):
    levels: str
    runs: int
    factors: int
    strength: int
    beta3: float
    beta4: float
    proven: int
    method: str
    work: float
    beta: str
    exact_beta: str
    cosets: str
    rows: str

    @property
    def record(self) -> OrderedRecord:
        return OrderedRecord(self.levels, self.runs, self.method, self.work, self.cosets)

    def pattern(self) -> tuple[Fraction, ...]:
        return gwlp_from_json(self.exact_beta)


class BestKnownRow(NamedTuple):
    levels: str
    factors: int
    runs: int
    strength: int
    gwlp: str
    proven: int
    proven_orders: int
    lower_bound: str
    label: str | None


class HuntRow(NamedTuple):
    levels: str
    runs: int
    rounds: int
    settled: int
    work: float = 0.0
    won: int = 0


class DesignRows(NamedTuple):
    """What some consecutive designs of a slice add to three tables."""

    designs: Columns = Columns(0)
    decompositions: Columns = Columns(0)
    basis: Columns = Columns(0)
