"""`check`: what a user's array is, and how good."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from catalog.arrays.array import Array
from catalog.arrays.bounds import is_unbeatable, possible_runs
from catalog.arrays.criteria import d_efficiency, repeated_runs, resolution_from, worst_words
from catalog.arrays.levels import Slice, format_levels
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.clock import Deadline
from catalog.enumeration.records import MAX_RUNS, decomposition_type
from catalog.errors import BadInput, OutOfReach
from catalog.experiments.design import Design
from catalog.experiments.facts import ranking_slice
from catalog.formats.reading import read_arrays, table_array
from catalog.formats.roles import NamedArray
from catalog.store.files import PathLike
from catalog.store.reader import Catalog, catalog_if_any
from catalog.store.rows import DesignRow

Value = TypeVar("Value")
Source = PathLike | Design | ArrayLike

_WORDS_SHOWN = 10
_SPLIT_STEPS = 1 << 26
# For all the arrays of one file together.
_SPLIT_SECONDS = 3


class Aliased(NamedTuple):
    """The smallest kind of set of columns that is not balanced."""

    factors: tuple[str, ...]
    aberration: Fraction


@dataclass(frozen=True, eq=False)
class Report:
    """What `check` found for one array."""

    array: Ints
    """Runs × factors, with levels counted from 0."""
    factors: list[str]
    """The names of the columns taken as factors."""
    ignored: list[str]
    """The names of the bookkeeping and response columns set aside."""
    levels: Levels
    """Each factor's number of levels."""
    gwlp: Gwlp
    generalized_resolution: float | None
    aliased: list[Aliased]
    """Up to ten sets of strength + 1 columns, worst first."""
    d_efficiency: float | None
    """For the main effects."""
    d_efficiency_interactions: float | None
    """For the main effects and all two-factor interactions; 0 when they cannot be estimated."""
    label: str | None
    """None when it is not catalogued."""
    rank: int | None
    best_label: str | None
    """The catalog's best design of these levels and runs."""
    best_gwlp: Gwlp | None
    proven: bool
    """Whether it is proven that no array of these levels and runs has a better GWLP."""
    parts: Ints | None
    """Each run's part in a union of orthogonal arrays, from 0; None if no split was found."""
    irreducible: bool | None
    """None when the search was cut short, or the array is not even balanced."""
    notes: list[str]
    """What was assumed, left out or cut short."""

    @property
    def runs(self) -> int:
        return len(self.array)

    @property
    def strength(self) -> int:
        return leading_zeros(self.gwlp)

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints for it."""
        parts = self.parts
        return {
            "runs": self.runs,
            "levels": format_levels(self.levels),
            "level_counts": list(self.levels),
            "strength": self.strength,
            "gwlp": [str(value) for value in self.gwlp],
            "factors": self.factors,
            "ignored": self.ignored,
            "generalized_resolution": self.generalized_resolution,
            "repeated_runs": repeated_runs(Array(self.levels, self.array)),
            "aliased": [
                {"factors": list(names), "aberration": str(value)} for names, value in self.aliased
            ],
            "d_efficiency": self.d_efficiency,
            "d_efficiency_interactions": self.d_efficiency_interactions,
            "label": self.label,
            "rank": self.rank,
            "best_label": self.best_label,
            "best_gwlp": self.best_gwlp and [str(value) for value in self.best_gwlp],
            "proven": self.proven,
            "irreducible": self.irreducible,
            "type": None if parts is None else decomposition_type(parts),
            "parts": None if parts is None else parts.tolist(),
            "notes": self.notes,
        }


def load(source: Source, columns: Sequence[str] | None, encoding: str | None) -> list[NamedArray]:
    if isinstance(source, Design):
        return [table_array(source.array, columns)]
    if isinstance(source, str) or hasattr(source, "__fspath__"):
        return read_arrays(Path(source), columns, encoding)  # type: ignore[arg-type]
    return [table_array(source, columns)]


def check(
    source: Source,
    *,
    columns: Sequence[str] | None = None,
    strength: int | None = None,
    encoding: str | None = None,
    db: PathLike | None = None,
) -> list[Report]:
    """A report for each array in a file, for a design, or for rows of any level values.

    `columns` names or numbers the factors' columns, where the choice made is wrong. `strength`
    is that of the parts in the decomposition: 2, or the array's own if that is lower.
    """
    if strength is not None and strength < 1:
        raise BadInput(f"the strength must be at least 1, not {strength}")
    with catalog_if_any(db) as catalog:
        arrays, deadline = load(source, columns, encoding), Deadline(_SPLIT_SECONDS)
        return [_report(named, strength or 2, catalog, deadline) for named in arrays]


def _report(named: NamedArray, part_strength: int, catalog: Catalog, deadline: Deadline) -> Report:
    array, notes = named.array, list(named.notes)

    def within_reach(what: str, compute: Callable[[], Value]) -> Value | None:
        try:
            return compute()
        except OutOfReach as error:
            notes.append(f"{what} is left out: {error}.")
            return None

    pattern = gwlp(array)
    strength = leading_zeros(pattern)
    words = (
        within_reach("The aliasing", lambda: worst_words(array, strength + 1, _WORDS_SHOWN)) or []
    )
    target = Slice(tuple(sorted(array.levels)), strength, array.runs)
    best = next(iter(catalog.designs(target.levels, array.runs, 0, 1)), None)
    own = _find(catalog, array, target, notes) if best else None
    parts, irreducible = _split(array, min(strength, part_strength), deadline, notes)
    return Report(
        array=np.array(array.rows),
        factors=named.names,
        ignored=named.ignored,
        levels=array.levels,
        gwlp=pattern,
        generalized_resolution=resolution_from(strength + 1, words[0].aliasing) if words else None,
        aliased=[Aliased(tuple(named.names[f] for f in w.factors), w.aberration) for w in words],
        d_efficiency=within_reach("D-efficiency", lambda: d_efficiency(array)),
        d_efficiency_interactions=within_reach(
            "D-efficiency with interactions", lambda: d_efficiency(array, interactions=True)
        ),
        label=own.label if own else None,
        rank=own.rank if own else None,
        best_label=best.label if best else None,
        best_gwlp=best.pattern() if best else None,
        proven=pattern == best.pattern() if best else is_unbeatable(array, pattern),
        parts=parts,
        irreducible=irreducible,
        notes=notes,
    )


def _find(catalog: Catalog, array: Array, target: Slice, notes: list[str]) -> DesignRow | None:
    from catalog.symmetry.canonical import canonical_cells

    if target.strength == 0:
        return None
    if target.family.is_factorial:
        return catalog.designs(target.levels, target.runs, 0, 1)[0]
    ranking = ranking_slice(catalog, target)
    if ranking is None or ranking.strength > target.strength:
        return None
    found = catalog.design_with_cells(target.levels, canonical_cells(array))
    if found is None and not ranking.is_whole:
        stored = catalog.stored_designs(target.levels, target.runs, ranking.n_designs)
        notes.append(
            f"Only the best {stored:,} of the {ranking.n_designs:,} designs of this size "
            "are stored, and it is not among them."
        )
    return found


def _split(
    array: Array, strength: int, deadline: Deadline, notes: list[str]
) -> tuple[Ints | None, bool | None]:
    if strength == 0:
        return None, None
    if not possible_runs(tuple(sorted(array.levels)), strength, array.runs // 2):
        return None, True
    parts, finished = None, False
    if array.runs <= MAX_RUNS and not deadline.passed:
        from catalog.enumeration.decomposition import split_array

        with suppress(OutOfReach):
            parts, finished = split_array(array, strength, _SPLIT_STEPS, deadline)
    if parts is not None and parts.any():
        if not finished:
            notes.append("The search for a decomposition was cut short: parts may split further.")
        return parts.astype(np.int64), False
    if not finished:
        notes.append("The search for a decomposition was cut short, so it may or may not split.")
    return None, finished or None
