"""`augment`: these runs are done, so which should come next?"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np

from catalog.answers.addition import best_addition, best_for_model, least_addition
from catalog.answers.demands import Demands
from catalog.answers.effort import Effort
from catalog.answers.evidence import Evidence
from catalog.answers.inquiry import Means, Status
from catalog.answers.request import (
    DEFAULT_TIME_LIMIT,
    MAX_PARAMETERS,
    check_model,
    check_time_limit,
)
from catalog.arrays.array import Array
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.levels import Family
from catalog.arrays.models import Combination, Model, margin_counts
from catalog.arrays.pattern import gwlp
from catalog.arrays.types import Gwlp, Ints
from catalog.enumeration.packed import MAX_RUNS
from catalog.experiments import claims, model_claims
from catalog.experiments.arguments import plain_numbers
from catalog.experiments.frames import frame_of
from catalog.experiments.given_arrays import Given, load
from catalog.experiments.passages import Presented
from catalog.experiments.phrases import Naming, counted, listed
from catalog.experiments.run_sheets import RunSheet, lay_out
from catalog.experiments.terms import (
    Forbidden,
    Interactions,
    check_estimable,
    check_some_run,
    read_model,
)
from catalog.runtime.errors import BadInput
from catalog.search import MAX_PATTERNS
from catalog.store.files import PathLike
from catalog.store.reader import catalog_if_any

_MAX_COMPARED, _FEW_PAIRS = 100, 4


@dataclass(frozen=True, eq=False, repr=False)
class Augmentation(Presented):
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
    """Whether it is proven that no array that meets the request gives a better union."""
    notes: list[str]
    """What was assumed in reading the file."""
    d_efficiency: float | None = None
    """That of all the runs together, for the main effects and the interactions asked for."""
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

    def to_pandas(self) -> Any:
        """The runs to add, as a data frame."""
        return frame_of(self.factors, self.added, dict(enumerate(self.values)))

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
            "d_efficiency": self.d_efficiency,
            "evidence": [item.as_json() for item in self._evidence],
        }


@plain_numbers
def augment(
    source: Given,
    add: int,
    *,
    strength: int | None = None,
    nearly: bool = False,
    interactions: Interactions = None,
    forbid: Forbidden = None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    db: PathLike | None = None,
    table: int | None = None,
) -> Augmentation:
    """The orthogonal array of `add` runs whose union with the given runs has the best GWLP.

    `source` is any one array that `check` takes. The added runs have `strength`, by
    default 2. `columns`, `encoding` and `table` are as for `check`.

    With `interactions` or `forbid`, as for `best`, the union is the most D-efficient found. With
    `nearly`, the added runs need be no orthogonal array, so there can be any number of them.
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
    naming = Naming(named.names, named.values)
    model = read_model(naming, interactions, forbid)
    demands = Demands(0 if nearly else target.strength, model.interactions, False, model.forbidden)
    has_model = bool(nearly or model.interactions or model.forbidden)
    if has_model:
        _check_model(named.array, model, naming, add)
    done = named.array if has_model else named.array.with_levels(target.levels)
    # The time limit is for the search, which comes after the file is read and measured.
    pattern = gwlp(done)
    with catalog_if_any(db) as catalog:
        means = Means(catalog, Effort(time_limit))
        if has_model:
            added = best_for_model(done, pattern, demands, add, means)
        else:
            added = best_addition(done, pattern, target, means)
    rows, notes, efficiency = named.array.rows[:0], named.notes, None
    reason = claims.sentences(added.evidence, naming)
    what = (
        model_claims.wanted_for(model.levels, demands, naming)
        if has_model
        else claims.wanted(target.family)
    )
    way_out = "With --nearly, any number of runs can be added." * (not nearly)
    if added.array:
        rows = added.array.with_levels(named.array.levels).rows
        if model.parameters <= MAX_PARAMETERS:
            efficiency = model.efficiency(np.vstack([named.array.rows, rows]))
    elif added.status == "impossible":
        size = f"in {counted(add, 'run')} to add"
        reason = f"{claims.impossible(what, size, reason, added.nearest)} {way_out}"
    else:
        reason = claims.unknown(what, target, way_out, not has_model)
    if named.unanswered:
        have = "has" if named.unanswered == 1 else "have"
        notes = [
            *notes,
            f"{counted(named.unanswered, 'row')} {have} no response yet. All rows count as done; "
            "delete those that will not be run.",
        ]
    if len(rows) and named.blocks is not None:
        notes = [*notes, "The added runs get no block: give them one of their own in the analysis."]
    if len(rows) and not model.forbidden and (new := _never_run(named.array, rows)):
        notes = [
            *notes,
            f"No finished run has {listed([naming.cell(cell) for cell in new], 'or')}, and an "
            "added one does. If that cannot be run, give --forbid.",
        ]
    return Augmentation(
        status=added.status,
        reason=reason,
        factors=named.names,
        ignored=named.ignored,
        values=named.values,
        done=np.array(named.array.rows),
        array=rows[np.lexsort(rows.T[::-1])],
        gwlp=added.gwlp,
        proven=added.proven,
        notes=notes,
        d_efficiency=efficiency,
        _evidence=added.evidence,
        _last_run=named.last_run,
    )


def _never_run(done: Array, added: Ints) -> list[Combination]:
    """Pairs of levels that the finished runs seem to avoid: there are few, though all would fit."""
    found: list[Combination] = []
    for pair in combinations(range(done.factors), 2) if done.factors <= _MAX_COMPARED else ():
        old, new = (margin_counts(done.levels, rows, pair) for rows in (done.rows, added))
        if old.size <= done.runs:
            cells = np.argwhere((old == 0) & (new > 0)).tolist()
            found += [tuple(zip(pair, cell, strict=True)) for cell in cells]
    return found if len(found) <= _FEW_PAIRS else []


def _check_model(done: Array, model: Model, naming: Naming, add: int) -> None:
    check_model(model)
    # A combination may have been run before it was found to be bad, and then it still counts.
    if model.breaches(done.rows).any():
        check_some_run(model)
    elif model.forbidden:
        check_estimable(model, naming)
    if add < (least := least_addition(done, model)):
        raise BadInput(
            f"the model has {model.parameters} parameters, too many for these runs and {add} more: "
            f"the least that could work is to add {least}, with --nearly"
        )
