"""`augment`: these runs are done, so which should come next?"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.bounds import is_unbeatable
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.levels import Family, Slice
from catalog.arrays.pattern import gwlp
from catalog.arrays.pattern import strength as strength_of
from catalog.arrays.types import Gwlp, Ints
from catalog.enumeration.records import MAX_RUNS
from catalog.errors import BadInput
from catalog.experiments.checking import Source, load
from catalog.experiments.facts import empty_words, nearest_sizes, ruled_out
from catalog.experiments.settling import (
    DEFAULT_TIME_LIMIT,
    ENUMERATION_SHARE,
    SEARCH_SHARE,
    Settler,
    Status,
    check_time_limit,
)
from catalog.experiments.sheets import RunSheet, lay_out
from catalog.experiments.wording import listed, settling_words
from catalog.formats.roles import NamedArray
from catalog.search.portfolio import MAX_PATTERNS, search
from catalog.store.files import PathLike
from catalog.store.reader import catalog_if_any

_SEARCHED_DESIGNS = 5


@dataclass(frozen=True, eq=False)
class Augmentation:
    """What `augment` found. Unless the status is `found`, nothing is added."""

    status: Status
    """`found`; `impossible`, when no orthogonal array has that many runs; or `unknown`."""
    reason: str
    factors: list[str]
    """The names of the columns taken as factors."""
    ignored: list[str]
    """The names of the columns set aside."""
    values: list[list[str]]
    """Each factor's level values, as the file has them."""
    done: Ints
    """The finished runs, with levels counted from 0."""
    array: Ints
    """The runs to add, likewise."""
    gwlp: Gwlp
    """That of all the runs together."""
    proven: bool
    """Whether it is proven that no orthogonal array of that size gives a better union."""
    notes: list[str]
    """What was assumed in reading the file."""

    @property
    def runs(self) -> int:
        """The size of the union."""
        return len(self.done) + len(self.array)

    @property
    def added(self) -> list[list[str]]:
        """The runs to add, in the file's own level values."""
        return [[self.values[f][level] for f, level in enumerate(row)] for row in self.array]

    def run_sheet(self, *, seed: int | None = None, randomise: bool = True) -> RunSheet:
        """The added runs as a sheet, numbered on from the finished ones."""
        named = list(zip(self.factors, self.values, strict=True))
        return lay_out(self.array, None, named, seed, randomise, first=len(self.done) + 1)

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "status": self.status,
            "reason": self.reason,
            "runs": self.runs,
            "gwlp": [str(value) for value in self.gwlp],
            "factors": self.factors,
            "ignored": self.ignored,
            "added": self.added,
            "proven": self.proven,
            "notes": self.notes,
        }


def augment(
    source: Source,
    add: int,
    *,
    strength: int | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    db: PathLike | None = None,
) -> Augmentation:
    """The orthogonal array of `add` runs whose union with the given runs has the best GWLP.

    `source` is a file, a design, or rows of level values. The added runs have `strength`, by default 2.
    """
    check_time_limit(time_limit)
    if not 1 <= add <= MAX_RUNS:
        raise BadInput(f"the number of runs to add must be from 1 to {MAX_RUNS:,}")
    named, *others = load(source, columns, encoding)
    if others:
        raise BadInput(f"the file holds {len(others) + 1:,} arrays; augment takes one")
    target = Family.parse(named.array.levels, strength).at(add)
    if agreement_patterns(target.levels) > MAX_PATTERNS:
        raise BadInput("the factors have too many different numbers of levels to augment")
    with catalog_if_any(db) as catalog:
        return _augment(named, target, Settler(catalog, target.levels, time_limit, 0), time_limit)


def _augment(named: NamedArray, target: Slice, settler: Settler, time: float) -> Augmentation:
    from catalog.search.placement import best_placement

    def outcome(status: Status, reason: str, rows: Ints, proven: bool = False) -> Augmentation:
        done = np.array(named.array.rows)
        pattern = gwlp(Array(named.array.levels, np.vstack([done, rows])))
        given = (named.names, named.ignored, named.values, done)
        return Augmentation(status, reason, *given, rows, pattern, proven, named.notes)

    nothing, catalog = named.array.rows[:0], settler.catalog
    proof = ruled_out(catalog, target)
    every = None if proof else settler.all_designs(target, time * ENUMERATION_SHARE)
    if every and not len(every[1]):
        proof = empty_words(every[0], target)
    if proof:
        sizes = [str(n) for n in nearest_sizes(catalog, target.family, target.runs)]
        nearest = f" The nearest that could work: {listed(sizes, 'or')} runs." if sizes else ""
        reason = f"There is no orthogonal array of {target} to add. {proof}{nearest}"
        return outcome("impossible", reason, nothing)

    done = named.array.with_levels(target.levels)
    designs: Iterable[Array]
    if every:
        designs = (Array.from_cells(target.levels, cells) for cells in every[1])
    else:
        designs = _some_designs(done, target, settler, time)
    if not designs:
        reason = f"No array of {target} was found. {settling_words(target)}"
        return outcome("unknown", reason, nothing)
    floor = _best_possible(target._replace(runs=done.runs + target.runs), settler)
    added, exhausted = best_placement(
        done, designs, settler.deadline, floor=floor, exhaustive=bool(every)
    )
    union = done.union(added)
    pattern = gwlp(union)
    if pattern == floor or is_unbeatable(union, pattern):
        proven, reason = (
            True,
            f"It is proven best: no array of {union.runs} runs has a better GWLP.",
        )
    elif exhausted:
        proven = True
        reason = f"It is proven best among all orthogonal arrays of {target.runs} runs to add."
    else:
        proven, reason = False, "It is the best found; the search could not be finished in time."
    rows = added.with_levels(named.array.levels).rows
    return outcome("found", reason, rows[np.lexsort(rows.T[::-1])], proven)


def _some_designs(done: Array, target: Slice, settler: Settler, time: float) -> list[Array]:
    """Where the slice is too large to list: the best stored and found, and the user's own."""
    stored = settler.catalog.designs(target.levels, target.runs, 0, _SEARCHED_DESIGNS)
    designs = [row.array() for row in stored if row.strength >= target.strength]
    if done.runs == target.runs and strength_of(done) >= target.strength:
        designs.insert(0, done)  # its fold-overs are among its placements
    if target.runs % target.family.cells == 0:
        designs.append(Array.full_factorial(target.levels, target.runs // target.family.cells))
    found = search(target, time * SEARCH_SHARE, settler.deadline)
    return designs + [array for _, array, _ in found[:_SEARCHED_DESIGNS]]


def _best_possible(whole: Slice, settler: Settler) -> Gwlp | None:
    """The best GWLP of any array of the union's size, if the catalog has it."""
    best = settler.catalog.designs(whole.levels, whole.runs, 0, 1)
    return best[0].pattern() if best else None
