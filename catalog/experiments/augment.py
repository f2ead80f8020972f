"""`augment`: these runs are done, so which should come next?"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from catalog.answers.addition import best_addition
from catalog.answers.effort import Effort
from catalog.answers.evidence import Evidence
from catalog.answers.inquiry import Means, Status
from catalog.answers.request import DEFAULT_TIME_LIMIT, check_time_limit
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.levels import Family
from catalog.arrays.pattern import gwlp
from catalog.arrays.types import Gwlp, Ints
from catalog.enumeration.packed import MAX_RUNS
from catalog.errors import BadInput
from catalog.experiments import claims
from catalog.experiments.given_arrays import Given, load
from catalog.experiments.phrases import counted
from catalog.experiments.run_sheets import RunSheet, lay_out
from catalog.search import MAX_PATTERNS
from catalog.store.files import PathLike
from catalog.store.reader import catalog_if_any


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
    """Whether it is proven that no array of that size and strength gives a better union."""
    notes: list[str]
    """What was assumed in reading the file."""
    _evidence: tuple[Evidence, ...] = field(default=(), repr=False)
    _last_run: int = field(default=0, repr=False)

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
        return lay_out(
            self.array, None, named, seed, randomise, first=max(len(self.done), self._last_run) + 1
        )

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
            "evidence": [item.as_json() for item in self._evidence],
        }


def augment(
    source: Given,
    add: int,
    *,
    strength: int | None = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    db: PathLike | None = None,
    table: int | None = None,
) -> Augmentation:
    """The orthogonal array of `add` runs whose union with the given runs has the best GWLP.

    `source` is a file, a design, or rows of level values. The added runs have `strength`, by
    default 2. `columns`, `encoding` and `table` are as for `check`.
    """
    check_time_limit(time_limit)
    if not 1 <= add <= MAX_RUNS:
        raise BadInput(f"the number of runs to add must be from 1 to {MAX_RUNS:,}")
    named, *others = load(source, columns, encoding, table)
    if others:
        raise BadInput(f"the file holds {len(others) + 1:,} arrays; augment takes one")
    target = Family.parse(named.array.levels, strength).at(add)
    if agreement_patterns(target.levels) > MAX_PATTERNS:
        raise BadInput("the factors have too many different numbers of levels to augment")
    done = named.array.with_levels(target.levels)
    # The time limit is for the search, which comes after the file is read and measured.
    pattern = gwlp(done)
    with catalog_if_any(db) as catalog:
        added = best_addition(done, pattern, target, Means(catalog, Effort(time_limit)))
    rows, notes = named.array.rows[:0], named.notes
    if added.array:
        reason = claims.sentences(added.evidence)
        rows = added.array.with_levels(named.array.levels).rows
    elif added.status == "impossible":
        size = f"in {add} runs to add"
        reason = claims.impossible(target.family, False, size, added.evidence, added.nearest)
    else:
        reason = claims.unknown(target, False)
    if named.unanswered:
        have = "has" if named.unanswered == 1 else "have"
        notes = [
            *notes,
            f"{counted(named.unanswered, 'row')} {have} no response yet. All rows count as done; "
            "delete those that will not be run.",
        ]
    given = (named.names, named.ignored, named.values, np.array(named.array.rows))
    found = (rows[np.lexsort(rows.T[::-1])], added.gwlp, added.proven)
    return Augmentation(added.status, reason, *given, *found, notes, added.evidence, named.last_run)
