"""The inquiry into one run size: what its sources have found, and whose turn is next.

A *source* is a function from an inquiry to `Steps`. What it does before its first yield is free,
and is done at once. A step that asks for 0 is cheap, and comes before all others. Sources tell
the inquiry what they learn, and never call each other.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Literal, NamedTuple

from catalog.answers.effort import Effort
from catalog.answers.evidence import Evidence
from catalog.answers.floor import Floor, counting_floor
from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints
from catalog.runtime.work import Allowance, Steps
from catalog.search.cosets.unions import gwlp_and_pairs
from catalog.store.reader import Catalog
from catalog.store.rows import DesignRow

Status = Literal["found", "impossible", "unknown"]
Role = Literal["look-up", "bound", "search", "proof"]

# The work of one exact GWLP: to set it up, and for each pair of runs and each bit of a level.
_CHECK_SECONDS = 5e-4
_CHECK_PAIR_SECONDS = 4e-9


@dataclass
class Means:
    """What all inquiries of one request share."""

    catalog: Catalog
    effort: Effort
    seed: int = 0
    rests_on_records: bool = False  # whether a record ends the search of its size
    enumerated: dict[Slice, Ints] = field(default_factory=dict)  # ranked designs, as cells


class Candidate(NamedTuple):
    """An array with ascending levels, whose exact GWLP shows its strength."""

    array: Array
    gwlp: Gwlp
    evidence: tuple[Evidence, ...]
    row: DesignRow | None = None
    blocks: Ints | None = None


class Source(NamedTuple):
    """`weight` is its part of the work, against the other sources."""

    steps: Callable[["Inquiry"], Steps | None]
    weight: float = 1.0
    role: Role = "look-up"


@dataclass
class _Turn:
    steps: Steps
    weight: float
    ask: float
    asked: float = 0.0

    @property
    def due(self) -> float:
        return self.ask and (self.asked + self.ask) / self.weight


class Inquiry:
    """The search for the best `top` designs of a slice."""

    def __init__(
        self, target: Slice, means: Means, sources: Sequence[Source], top: int = 1
    ) -> None:
        self.target, self.means, self.top = target, means, top
        self.emptiness: Evidence | None = None
        self.ranked: list[Candidate] = []
        self.spent = 0.0
        self.to_beat: Gwlp | None = None  # the best GWLP at another size of a budget
        self._spared: set[Role] = set()
        self._most_work = inf
        self._all_ranked = False
        self._found: dict[Gwlp, Candidate] = {}
        self._turns: list[_Turn] = []
        for source in sources:
            steps = None if self.is_settled or source.role in self._spared else source.steps(self)
            if steps and (ask := next(steps, None)) is not None:
                self._turns.append(_Turn(steps, source.weight, ask))

    @cached_property
    def floor(self) -> Floor:
        return counting_floor(self.target.levels, self.target.runs)

    @property
    def candidates(self) -> list[Candidate]:
        """Best first: those of known rank, or else those found, one for each GWLP."""
        return self.ranked or [self._found[key] for key in sorted(self._found)[: self.top]]

    @property
    def best(self) -> Candidate | None:
        return self.ranked[0] if self.ranked else self._found.get(min(self._found, default=()))

    @property
    def status(self) -> Status:
        return "impossible" if self.emptiness else "found" if self.best else "unknown"

    @property
    def is_best_known(self) -> bool:
        return bool(self.ranked) or self.floor.gwlp in self._found

    @property
    def has_all(self) -> bool:
        """Whether its candidates are all the designs that meet the request."""
        return self._all_ranked

    @property
    def is_settled(self) -> bool:
        """Whether no source can add anything."""
        if self.emptiness or self._all_ranked or len(self.ranked) >= self.top:
            return True
        return self.top == 1 and bool(self._found) and self.is_best_known

    @property
    def is_exhausted(self) -> bool:
        return self.is_settled or not self._turns

    @property
    def aim(self) -> Slice:
        """The slice of the highest strength found so far: only there can a better array be."""
        return (
            self.target._replace(strength=leading_zeros(self.best.gwlp))
            if self.best
            else self.target
        )

    def advance(self, share: float, until_found: bool = False) -> None:
        """Take the cheap steps, and then others until `share` is spent in all."""
        effort, share = self.means.effort, min(share, self._most_work)
        while not self.is_exhausted and not (until_found and self.best):
            turn = min(self._turns, key=lambda turn: turn.due)
            is_over = self.spent >= share if turn.ask else self.best and effort.grace.passed
            allowance = None if is_over else effort.grant(turn.ask, share)
            if allowance is None:
                return
            turn.asked += turn.ask
            try:
                turn.ask = turn.steps.send(allowance)
            except StopIteration:
                self._turns.remove(turn)
            self.spent += allowance.spent

    def advance_for(self, allowance: Allowance, share: float | None = None) -> None:
        """Go on as a part of another inquiry's step: for its work, or until `share` is spent in all."""
        before = self.spent
        self.advance(before + allowance.work if share is None else share)
        allowance.spent += self.spent - before

    # What sources tell it.

    def rule_out(self, proof: Evidence) -> None:
        self.emptiness = proof

    def spare(self, *roles: Role, most_work: float = inf) -> None:
        """Later sources of these roles have nothing to add, and the others little."""
        self._spared.update(roles)
        self._most_work = most_work

    def raise_floor(self, pattern: Gwlp, *evidence: Evidence) -> None:
        if pattern > self.floor.gwlp:
            self.floor = Floor(self.target.runs, pattern, evidence)

    def rank(self, first: list[Candidate], are_all: bool) -> None:
        """The first designs that meet the request. Those that it has already keep their place."""
        self.ranked += first[len(self.ranked) : self.top]
        self._all_ranked |= are_all

    def offer(self, array: Array, *evidence: Evidence, blocks: Ints | None = None) -> Gwlp:
        """Check an array exactly, and keep it if it has the strength."""
        pattern, pairs = gwlp_and_pairs(array)
        words = sum((count - 1).bit_length() for count in set(array.levels))
        self.spent += _CHECK_SECONDS + _CHECK_PAIR_SECONDS * pairs * words / 2
        self.keep(Candidate(array, pattern, evidence, blocks=blocks))
        return pattern

    def keep(self, candidate: Candidate) -> None:
        if leading_zeros(candidate.gwlp) >= self.target.strength:
            self._found.setdefault(candidate.gwlp, candidate)
