"""The inquiry into one goal: what its sources have found, and whose turn is next.

A *source* is one method, written as a generator. Before each step it yields the work that the step
asks for, and is sent an `Allowance` when its turn comes. What it does before its first yield is
free, and is done at once. A step that asks for no work is *cheap*, and comes before all others.
Sources tell the inquiry what they learn, and never call each other.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Literal, NamedTuple

from catalog.answers.candidate import Candidate, Score
from catalog.answers.criteria import Knowledge, criterion_for
from catalog.answers.effort import Effort
from catalog.answers.evidence import Evidence
from catalog.answers.floor import Floor, counting_floor
from catalog.answers.goal import Goal
from catalog.answers.measures import Measures
from catalog.answers.region.inclusion import holds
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
    """What all inquiries of one request share: the catalog, the effort, the seed and a cache."""

    catalog: Catalog
    effort: Effort
    seed: int = 0
    rests_on_records: bool = False  # whether a record ends the search of its size
    cores: int = 1  # that a search may use
    enumerated: dict[Slice, Ints] = field(default_factory=dict)  # ranked designs, as cells


class Source(NamedTuple):
    """A method, with the goals that it `serves`: by default the plain ones."""

    steps: Callable[["Inquiry"], Steps | None]
    weight: float = 1.0  # its share of the work, against the other sources
    role: Role = "look-up"
    serves: Callable[[Goal], bool] = lambda goal: goal.is_plain
    # The share of what a step asks for that it pays even if it does nothing. A source that waits
    # for the others' results needs that, or the waiting would never use up the work.
    idle_share: float = 0.0
    knows_plots: bool = False  # whether it may also serve a goal with whole plots
    knows_order: bool = False  # goals with ordered factors have only such sources, and others none
    # Whether a side stream may run it with another seed, in a thread. It must then spend its time
    # in kernels, and never read the catalog.
    is_repeatable: bool = False
    # The time that a unit of its work takes, against that of most sources. Streams that do the
    # same *paced* work take about the same time.
    pace: float = 1.0

    def is_for(self, goal: Goal) -> bool:
        if self.knows_order != bool(goal.demands.ordered):
            return False
        return (self.knows_plots or not goal.demands.hard) and self.serves(goal)


@dataclass
class _Turn:
    """A source in progress, and the work that its next step asks for."""

    source: Source
    steps: Steps
    ask: float
    asked: float = 0.0

    @property
    def due(self) -> float:
        """The work that the source will have asked for after its next step, over its weight.

        The turn with the least value goes next, so the work is shared in proportion to the weights.
        """
        return (self.asked + self.ask) / self.source.weight if self.ask else 0


class Inquiry:
    """The search for the best `top` arrays that meet a goal. A slice stands for its plain goal."""

    def __init__(
        self, goal: Goal | Slice, means: Means, sources: Sequence[Source], top: int = 1
    ) -> None:
        self.goal = Goal.of(goal) if isinstance(goal, Slice) else goal
        self.target, self.means, self.top = self.goal.target, means, top
        self.measures = Measures(self.goal, means.seed)
        self.criterion = criterion_for(self.goal, self.measures)
        self.emptiness: Evidence | None = None  # the proof that no array meets the goal
        self.ranked: list[Candidate] = []  # the first designs, where their ranks are known
        self.to_beat: Gwlp | None = None  # the best GWLP at another size of a budget
        self.tried_all = False  # whether a source has tried every array that could be better
        self.has_all = False  # whether the candidates are all the designs that meet the goal
        self._sources = sources
        self._spared: set[Role] = set()
        self._most_work = inf
        self._saved = 0.0  # the work spent, less the paced work
        self._floor: Floor | None = None
        self._kept: dict[Score, Candidate] = {}
        self._turns: list[_Turn] = []
        for source in sources:
            if source.is_for(self.goal) and source.role not in self._spared:
                self._start(source)

    def _start(self, source: Source) -> None:
        steps = None if self.is_settled else source.steps(self)
        if steps and (ask := next(steps, None)) is not None:
            self._turns.append(_Turn(source, steps, ask))

    # Inquiries that it draws on.

    def related(self, target: Slice, top: int = 1) -> "Inquiry":
        """A new inquiry into the plain goal of another slice, with the same means and sources."""
        return Inquiry(target, self.means, self._sources, top)

    def branch(self, means: Means, sources: Sequence[Source]) -> "Inquiry":
        """A new inquiry into the same goal, which starts from this one's floor and arrays."""
        branch = Inquiry(self.goal, means, sources, self.top)
        branch.raise_floor(self.floor.gwlp)
        for candidate in self.candidates:
            branch.keep(candidate)
        return branch

    @cached_property
    def plain(self) -> "Inquiry":
        """The inquiry into the orthogonal arrays of this size, without the other demands."""
        return self if self.goal.is_plain else self.related(self.target, self.top)

    @cached_property
    def unordered(self) -> "Inquiry":
        """The inquiry into the same demands, without an order of any factor's levels."""
        return Inquiry(self.goal.unordered, self.means, self._sources, self.top)

    @cached_property
    def unconditional(self) -> "Inquiry":
        """The inquiry that supplies this one's floor: that for orthogonal arrays without other
        demands. If some runs are finished, it is for the size of the whole union.
        """
        if self.goal.done:
            levels = self.target.levels
            return self.related(Slice(levels, min(2, len(levels)), self.goal.all_runs))
        demands = self.goal.demands
        return self.plain if demands.has_model or demands.ordered else self

    # What it knows.

    @property
    def floor(self) -> Floor:
        if not self.goal.is_plain and self.unconditional is not self:
            return self.unconditional.floor
        self._floor = self._floor or counting_floor(self.target.levels, self.target.runs)
        return self._floor

    @property
    def candidates(self) -> list[Candidate]:
        """The best arrays so far, best first: the designs of known rank if there are any, or else
        one array for each score found.
        """
        return self.ranked or [self._kept[score] for score in sorted(self._kept)]

    @property
    def best(self) -> Candidate | None:
        return next(iter(self.candidates), None)

    @property
    def status(self) -> Status:
        if self.emptiness:
            return "impossible"
        return "found" if self.best else "unknown"

    @property
    def is_lossless(self) -> bool:
        """Whether the best array has the least loss, so that only its GWLP could be bettered."""
        best = self.best
        return best is not None and best.loss <= self.criterion.least_loss

    @property
    def is_best_known(self) -> bool:
        """Whether it is proven that no array that meets the goal has a better score."""
        if self.ranked or self.tried_all:
            return True
        if self.goal.demands.ordered:
            return self.is_lossless and not self.candidates[0].beta
        return self.is_lossless and self.candidates[0].gwlp == self.floor.gwlp

    @property
    def is_settled(self) -> bool:
        """Whether no source can add anything."""
        if self.emptiness or self.tried_all or self.has_all or len(self.ranked) >= self.top:
            return True
        return self.top == 1 and self.is_best_known

    @property
    def is_exhausted(self) -> bool:
        """Whether the inquiry is settled, or has no source left to run."""
        return self.is_settled or not self._turns

    @property
    def wants_work(self) -> bool:
        """Whether it would take another step, if it were given the time."""
        return not self.is_exhausted and self.spent < self._most_work

    @property
    def repeatable_sources(self) -> list[Source]:
        """The sources under way that a side stream could run too."""
        return [turn.source for turn in self._turns if turn.source.is_repeatable]

    @property
    def aim(self) -> Slice:
        """The slice in which to search next. It has the strength of the best array so far, since an
        array of lower strength cannot be better.
        """
        if self.best:
            return self.target._replace(strength=leading_zeros(self.best.gwlp))
        return self.target

    @property
    def spent(self) -> float:
        return self.measures.spent

    def knowledge_of(self, candidate: Candidate) -> Knowledge:
        is_best = self.is_best_known and candidate is self.best
        return Knowledge(self.floor, is_best, self.tried_all, candidate is self.best)

    def could_keep(self, pattern: Gwlp) -> bool:
        """Whether an array with this GWLP could be among the best."""
        # Beside finished runs, an array's own GWLP is not the one that is ranked.
        return bool(self.goal.done) or self._has_room((self.criterion.least_loss, (), pattern))

    def _has_room(self, score: Score) -> bool:
        return score not in self._kept and (len(self._kept) < self.top or score < max(self._kept))

    # Going on.

    def advance(self, share: float, until_found: bool = False, pause_at: float = inf) -> None:
        """Run the sources' steps, the cheap ones first, until the inquiry has spent `share` in all.

        No further step starts once the paced work reaches `pause_at`, though a step may be as long
        as `share`.
        """
        effort, share = self.means.effort, min(share, self._most_work)
        while not self.is_exhausted and not (until_found and self.best):
            turn = min(self._turns, key=lambda turn: turn.due)
            is_over = (
                self.spent >= min(share, pause_at + self._saved)
                if turn.ask
                else self.best and effort.grace.passed
            )
            allowance = None if is_over else effort.grant(turn.ask, share)
            if allowance is None:
                return
            turn.asked += turn.ask
            allowance.spent += turn.ask * turn.source.idle_share
            try:
                turn.ask = turn.steps.send(allowance)
            except StopIteration:
                self._turns.remove(turn)
            self.charge(allowance.spent)
            self._saved += allowance.spent * (1 - turn.source.pace)

    def advance_for(self, allowance: Allowance, share: float | None = None) -> None:
        """Advance this inquiry within a step of another one, and charge the work to that step's
        `allowance`.

        It takes as much work as the allowance has, or else goes on until it has spent `share` in
        all.
        """
        before = self.spent
        self.advance(before + allowance.work if share is None else share)
        allowance.spent += self.spent - before

    # What sources tell it.

    def charge(self, work: float) -> None:
        self.measures.spent += work

    @contextmanager
    def charging(self, allowance: Allowance) -> Iterator[None]:
        """Count the measuring that is done inside against a step's allowance."""
        before = self.spent
        yield
        allowance.spent += self.spent - before
        self.measures.spent = before

    def rule_out(self, proof: Evidence) -> None:
        self.emptiness = proof

    def spare(self, *roles: Role, most_work: float = inf) -> None:
        """Do not start later sources of these roles, and give the others `most_work` at most."""
        self._spared.update(roles)
        self._most_work = most_work

    def raise_floor(self, pattern: Gwlp, *evidence: Evidence) -> None:
        if pattern > self.floor.gwlp:
            self._floor = Floor(self.target.runs, pattern, evidence)

    def rank(self, first: list[Candidate], are_all: bool) -> None:
        """Record the best designs that meet the goal, in their proven order.

        Those ranked already keep their places. `are_all` says that no other design meets the goal.
        """
        self.ranked += first[len(self.ranked) : self.top]
        self.has_all |= are_all

    def relabel(self, arrays: Sequence[Array]) -> None:
        """Replace each candidate's array with the given one, which has the same design and score."""
        new = [
            own._replace(array=array) for own, array in zip(self.candidates, arrays, strict=True)
        ]
        if self.ranked:
            self.ranked = new
        else:
            self._kept = {own.score: own for own in new}

    def keep(self, candidate: Candidate) -> None:
        """Keep an array whose score is known, if it has the strength and is among the best."""
        # Beside finished runs the GWLP is the union's, whose strength may be lower.
        is_weak = not self.goal.done and leading_zeros(candidate.gwlp) < self.goal.demands.strength
        has_runs = all(holds(candidate.array.rows, run) for run in self.goal.demands.included)
        if self.goal.demands.ordered:
            candidate = candidate._replace(beta=self.measures.beta(candidate.array.rows))
        if has_runs and not is_weak and self._has_room(candidate.score):
            self._kept[candidate.score] = candidate
            if len(self._kept) > self.top:
                del self._kept[max(self._kept)]

    def offer(self, array: Array, *evidence: Evidence) -> Gwlp:
        """Work out the GWLP of an array for a plain goal, and keep it if it is among the best."""
        pattern, pairs = gwlp_and_pairs(array)
        bits = sum((count - 1).bit_length() for count in set(array.levels))
        self.charge(_CHECK_SECONDS + _CHECK_PAIR_SECONDS * pairs * bits / 2)
        self.keep(Candidate(array, pattern, evidence))
        return pattern

    def consider(
        self,
        rows: Ints,
        *evidence: Evidence,
        pattern: Gwlp | None = None,
        row: DesignRow | None = None,
    ) -> None:
        """Test some runs against every demand, score them, and keep them if among the best.

        The columns are in the order typed, and may have one more for the blocks. `pattern` is the
        GWLP of these runs alone, if it is known. The cheaper tests come first.
        """
        goal, measures = self.goal, self.measures
        demands, factors = goal.demands, len(goal.levels)
        if goal.model.breaches(rows).any() or not goal.keeps_plots(rows):
            return
        if demands.included:
            is_worth_it = not pattern or self.could_keep(pattern)
            found = measures.with_included(rows, self.means.effort.grace) if is_worth_it else None
            if found is None:
                return
            rows = found
        if demands.blocks > 1 and rows.shape[1] == factors:
            rows = measures.blocked(rows, self.means.effort.grace)
        loss = self.criterion.loss(rows, pattern)
        if loss is None or not self._has_room((loss, (), ())):
            return
        array = Array(goal.levels, rows[:, :factors])
        if demands.strength:
            pattern = pattern or measures.gwlp(array.rows)
            if leading_zeros(pattern) < demands.strength:
                return
        blocks = rows[:, factors] if demands.blocks > 1 else None
        least = demands.block_strength
        if blocks is not None and least and measures.block_strength(array, blocks) < least:
            return
        if pattern is None or goal.done:
            pattern = measures.union_gwlp(array.rows)
        self.keep(Candidate(array, pattern, evidence, row, blocks, loss))
