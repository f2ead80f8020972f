"""Settling one run size: from the catalog, by enumeration on the spot, or by search."""

from dataclasses import dataclass, field
from typing import Literal

from catalog.arrays.array import Array
from catalog.arrays.bounds import highest_strength, is_unbeatable
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.types import Ints, Levels
from catalog.clock import Deadline
from catalog.errors import BadInput, CatalogError, OutOfReach
from catalog.experiments.design import Design, computed_design, factorial_design, stored_design
from catalog.experiments.facts import empty_words, ranking_slice, ruled_out
from catalog.experiments.wording import bound_words, ranking_words
from catalog.store.reader import Catalog
from catalog.store.rows import DesignRow, SliceRow

DEFAULT_TIME_LIMIT = 20.0
MAX_TIME_LIMIT = 86_400
# The parts of the time limit that one run size may take, on an ordinary core.
ENUMERATION_SHARE = 0.3
SEARCH_SHARE = 0.15
_LEAST_EFFORT = 0.01
_MAX_STORED_PARENTS = 100_000

Status = Literal["found", "impossible", "unknown"]


@dataclass
class Outcome:
    """What is known of one run size."""

    status: Status
    reason: str = ""
    designs: list[Design] = field(default_factory=list)


def check_time_limit(seconds: float) -> None:
    if not 0 <= seconds <= MAX_TIME_LIMIT:
        raise BadInput(f"the time limit must be from 0 to {MAX_TIME_LIMIT:,} seconds")


class Settler:
    """Answers for one request. `time` is the part of the time limit that a size may draw on."""

    def __init__(self, catalog: Catalog, levels: Levels, time_limit: float, seed: int) -> None:
        self.catalog, self.levels, self.seed = catalog, levels, seed
        self.deadline = Deadline(time_limit)

    def settle(self, target: Slice, time: float, top: int = 1) -> Outcome:
        if proof := ruled_out(self.catalog, target):
            return Outcome("impossible", proof)
        known = self._stored(target, top) or self._factorial(target)
        row = ranking_slice(self.catalog, target)
        if len(known) == top or (row and row.strength <= target.strength and row.is_whole):
            return Outcome("found", designs=known)
        outcome = self._enumerated(target, time * ENUMERATION_SHARE, top)
        if outcome and (outcome.status == "impossible" or len(outcome.designs) > len(known)):
            outcome.designs[: len(known)] = known
            return outcome
        designs = known or self._searched(target, time * SEARCH_SHARE, top)
        return Outcome("found" if designs else "unknown", designs=designs)

    def from_row(self, row: DesignRow, target: Slice, ranking: SliceRow) -> Design:
        tied = row.gwlp == self.catalog.designs(target.levels, target.runs, 0, 1)[0].gwlp
        reason = ranking_words(
            row.rank, ranking.n_designs, ranking.strength, tied, "in the catalog"
        )
        return stored_design(row, self.levels, target.strength, tied, reason)

    def _stored(self, target: Slice, top: int) -> list[Design]:
        ranking = ranking_slice(self.catalog, target)
        if ranking is None:
            return []
        rows = self.catalog.designs(target.levels, target.runs, 0, top)
        if not rows or rows[0].rank != 1:
            raise CatalogError(f"the best design of {target} is missing: run `oacat verify`")
        return [self.from_row(r, target, ranking) for r in rows if r.strength >= target.strength]

    def _factorial(self, target: Slice) -> list[Design]:
        if target.runs % target.family.cells:
            return []
        return [factorial_design(self.levels, target.strength, target.runs)]

    def all_designs(self, target: Slice, effort: float) -> tuple[Slice, Ints] | None:
        """The slice reached and its ranked designs, as for `enumerate_slice`; None if too many."""
        if (cells := self._stored_cells(target)) is not None:
            return target, cells
        if effort < _LEAST_EFFORT or self.deadline.passed:
            return None
        from catalog.enumeration.on_the_spot import enumerate_slice

        try:
            return enumerate_slice(target, effort, self.deadline, self._stored_cells)
        except OutOfReach:
            return None

    def _stored_cells(self, target: Slice) -> Ints | None:
        row = self.catalog.slice(target)
        if row is None or not row.is_whole or row.n_designs > _MAX_STORED_PARENTS:
            return None
        return self.catalog.design_cells(target.levels, target.runs, 0, row.n_designs)

    def _enumerated(self, target: Slice, effort: float, top: int) -> Outcome | None:
        """The highest strength first: its slice is far smaller, and begins alike."""
        highest = min(highest_strength(target.levels, target.runs), len(target.levels) - 1)
        outcome = None
        for strength in range(max(highest, target.strength), target.strength - 1, -1):
            tried = target._replace(strength=strength)
            if ruled_out(self.catalog, tried):
                continue
            result = self.all_designs(tried, effort if tried == target else effort / 3)
            if result is None:
                # A lower strength has all these designs, and more.
                if tried != target:
                    effort /= 3
                continue
            reached, cells = result
            if len(cells):
                ranks = range(min(top, len(cells)))
                outcome = Outcome(
                    "found", designs=[self.ranked(tried, cells, n, target) for n in ranks]
                )
                if len(cells) >= top:
                    break
            elif tried == target:
                return Outcome("impossible", empty_words(reached, target))
        return outcome

    def ranked(self, enumerated: Slice, cells: Ints, place: int, target: Slice) -> Design:
        """The design at `place` among all those of a slice enumerated on the spot."""
        array, best = (Array.from_cells(target.levels, cells[at]) for at in (place, 0))
        pattern = gwlp(array)
        if leading_zeros(pattern) < target.strength:
            raise CatalogError(f"a design of {target} lacks its strength")
        tied = pattern == gwlp(best)
        reason = ranking_words(place + 1, len(cells), enumerated.strength, tied, "just now")
        return computed_design(array, pattern, self.levels, target.strength, tied, reason)

    def _searched(self, target: Slice, effort: float, top: int) -> list[Design]:
        from catalog.search.portfolio import search

        designs = []
        for pattern, array, how in search(target, effort, self.deadline, self.seed)[:top]:
            proven = is_unbeatable(array, pattern)
            reason = f"Found by {how}. {bound_words(target.levels, target.runs, pattern, proven)}"
            designs.append(
                computed_design(array, pattern, self.levels, target.strength, proven, reason)
            )
        return designs
