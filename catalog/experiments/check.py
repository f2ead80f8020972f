"""`check`: what a user's array is, and how good."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np

from catalog.answers.block_loss import block_loss
from catalog.answers.comparison import Comparer, Decomposition
from catalog.answers.effort import Effort
from catalog.answers.evidence import Evidence, Irreducible
from catalog.answers.inquiry import Means
from catalog.arrays.aliases import set_aberrations
from catalog.arrays.array import Array
from catalog.arrays.criteria import d_efficiency, repeated_runs, resolution_from, worst_words
from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.enumeration.packed import decomposition_type
from catalog.experiments.aliasing import aliases
from catalog.experiments.arguments import plain_numbers
from catalog.experiments.given_arrays import Given, load
from catalog.experiments.passages import Presented
from catalog.formats.runs.named_array import NamedArray
from catalog.runtime.errors import BadInput, OutOfReach
from catalog.store.files import PathLike
from catalog.store.reader import catalog_if_any

Value = TypeVar("Value")

_WORDS_SHOWN = 10
# For comparing and splitting all the arrays of one file together.
_TIME_LIMIT = 3


class Aliased(NamedTuple):
    """A set of j columns, with its share of Aj."""

    factors: tuple[str, ...]
    aberration: Fraction


@dataclass(frozen=True, eq=False, repr=False)
class Report(Presented):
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
    """The best GWLP of these levels and runs, if that is known."""
    proven: bool
    """Whether it is proven that no array of these levels and runs has a better GWLP."""
    parts: Ints | None
    """Each run's part in a union of orthogonal arrays, from 0; None if no split was found."""
    irreducible: bool | None
    """At the strength of the parts. None when the search was cut short, or the array is not even balanced."""
    notes: list[str]
    """What was assumed, left out or cut short."""
    proven_orders: int = 0
    """How many leading entries of the GWLP are proven least."""
    generators: list[str] | None = None
    """Such as `D = ABC`, with a first level as −1; None unless it is regular with two levels."""
    alias_chains: list[str] | None = None
    """Such as `AB = CD`, for main effects and two-factor interactions; likewise."""
    aliasing: list[Aliased] | None = None
    """If it was asked for: every set of that many columns, worst first."""
    _evidence: tuple[Evidence, ...] = field(default=(), repr=False)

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
            "aliased": _as_json(self.aliased),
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
            "proven_orders": self.proven_orders,
            "generators": self.generators,
            "alias_chains": self.alias_chains,
            "aliasing": None if self.aliasing is None else _as_json(self.aliasing),
            "evidence": [item.as_json() for item in self._evidence],
        }


class _Reports(Presented, list[Report]):
    """A list that shows as its reports do."""


def _as_json(sets: list[Aliased]) -> list[dict[str, Any]]:
    return [{"factors": list(names), "aberration": str(value)} for names, value in sets]


@plain_numbers
def check(
    source: Given,
    *,
    columns: Sequence[str] | None = None,
    strength: int | None = None,
    encoding: str | None = None,
    db: PathLike | None = None,
    table: int | None = None,
    aliasing: int | None = None,
) -> list[Report]:
    """A report for each array in a file, for a design, a run sheet or a pandas data frame, or for
    rows of any level values.

    `columns` names or numbers the factors' columns, where the choice made is wrong. `strength`
    is that of the parts in the decomposition: 2, or the array's own if that is lower. `table`
    chooses among a file's tables, from 1. With an `aliasing` of 3 or 4, each set of that many
    factors is listed with its share of A3 or A4.
    """
    if aliasing not in (None, 2, 3, 4):
        raise BadInput(f"aliasing is listed for sets of 2, 3 or 4 factors, not {aliasing}")
    if strength is not None and strength < 1:
        raise BadInput(f"the strength must be at least 1, not {strength}")
    with catalog_if_any(db) as catalog:
        arrays = load(source, columns, encoding, table)
        comparer = Comparer(Means(catalog, Effort(_TIME_LIMIT)))
        return _Reports(_report(named, strength or 2, comparer, aliasing) for named in arrays)


def _every_set(named: NamedArray, size: int) -> list[Aliased]:
    if size > named.array.factors:
        raise BadInput(f"there is no set of {size} among {named.array.factors} factors")
    try:
        shares = sorted(set_aberrations(named.array, size), key=lambda own: -own[1])
    except OutOfReach as error:
        raise BadInput(f"{error}: choose fewer factors with --columns") from None
    return [Aliased(tuple(named.names[f] for f in own), share) for own, share in shares]


def _report(named: NamedArray, part_strength: int, comparer: Comparer, size: int | None) -> Report:
    every_set = _every_set(named, size) if size else None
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
    standing = comparer.standing(array, pattern)
    own, best = standing.row, standing.best
    if partly := standing.partly_stored:
        stored = comparer.means.catalog.stored_designs(
            partly.slice.levels, array.runs, partly.n_designs
        )
        notes.append(
            f"Only the best {stored:,} of the {partly.n_designs:,} designs of this size "
            "are stored, and it is not among them."
        )
    split = Decomposition(None, None, True)
    if strength:
        split = comparer.decomposition(array, min(strength, part_strength))
    if not split.finished:
        rest = (
            ", so it may or may not split" if split.parts is None else ": parts may split further"
        )
        notes.append(f"The search for a decomposition was cut short{rest}.")
    loss = None if named.blocks is None else block_loss(array, named.blocks)
    regular = aliases(array, named.names)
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
        best_label=best.row.label if best and best.row else None,
        best_gwlp=best.gwlp if best else None,
        proven=standing.proven,
        parts=split.parts,
        irreducible=isinstance(split.evidence, Irreducible) if split.evidence else None,
        notes=notes,
        proven_orders=standing.proven_orders,
        generators=regular.generators,
        alias_chains=regular.alias_chains,
        aliasing=every_set,
        _evidence=(*standing.evidence, *filter(None, [split.evidence, loss])),
    )
