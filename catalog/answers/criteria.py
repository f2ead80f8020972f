"""The criteria: what ranks the arrays that meet a goal, and what may be claimed of the first.

A criterion gives an array its *loss*. Arrays are ranked by loss, then by their beta pattern if
factors are ordered, and then by GWLP.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from catalog.answers.candidate import Candidate, Loss
from catalog.answers.efficiency import efficiency_evidence, is_orthogonal_by_strength
from catalog.answers.evidence import (
    Addition,
    BestForModel,
    Evidence,
    FullFactorial,
    Gap,
    LeastBeta,
    Ranked,
    Unbeatable,
)
from catalog.answers.floor import Floor
from catalog.answers.goal import Goal
from catalog.answers.layouts import Blocking
from catalog.answers.measures import Measures
from catalog.arrays.beta import MOST_DEGREES, highest_degree
from catalog.arrays.models import Model, margin_counts
from catalog.arrays.standard_designs import has_a_name
from catalog.arrays.types import Gwlp, Ints
from catalog.bounds.aberration import lower_bound

# Efficiencies that agree to this many digits are equal, and the GWLP decides.
_EFFICIENCY_DIGITS = 10
# A standard design that is within this share of the best found counts as equally efficient.
_AS_EFFICIENT = 0.002


class Knowledge(NamedTuple):
    """What an inquiry knows about the rivals of one of its candidates."""

    floor: Floor  # of the GWLP, for all arrays of that size
    is_best: bool = False  # whether it is proven that no rival has a better score
    tried_all: bool = False  # whether that proof is that every possible rival was tried
    is_first: bool = True  # whether none with a better score was found


class Standing(NamedTuple):
    """All the evidence about a candidate, and whether it is proven best."""

    evidence: tuple[Evidence, ...]
    proven: bool


class Criterion:
    """Generalized minimum aberration (Xu and Wu, 2001): no array has a loss, so the GWLP decides.

    The other criteria extend it.
    """

    # Whether floors and enumerations commonly settle a size. Then many sizes can be gone through,
    # and a long search may end in a proof. Otherwise a few sizes get a short search each.
    is_often_proven = True

    def __init__(self, goal: Goal, measures: Measures) -> None:
        self.goal, self.measures = goal, measures

    @property
    def least_loss(self) -> Loss:
        """A loss that no array can beat."""
        return 0

    @property
    def protected_model(self) -> Model | None:
        """The model whose efficiency comes first when the chosen array is split into blocks."""
        return None

    def loss(self, rows: Ints, pattern: Gwlp | None) -> Loss | None:
        """The loss of these runs, or None if they cannot meet the goal.

        Their blocks, if the goal has any, are in a last column. `pattern` is their GWLP, if known.
        """
        return 0

    def standing(
        self, candidate: Candidate, known: Knowledge, blocking: Blocking | None
    ) -> Standing:
        """What may be claimed of a candidate, given what is `known` about its rivals.

        The claims are added to `candidate.evidence`, which says where the array comes from and how
        it was split.
        """
        evidence, at_floor = candidate.evidence, candidate.gwlp == known.floor.gwlp
        if self.goal.done and at_floor:
            return Standing((*evidence, Unbeatable(self.goal.all_runs)), True)
        if self.goal.done:
            addition = Addition(self.goal.demands.strength, self.goal.runs, known.tried_all)
            return Standing((*evidence, addition), known.tried_all)
        if not any(map(is_rank, evidence)):
            evidence += known.floor.standing(candidate.gwlp)
        return Standing(evidence, at_floor)


class DEfficiency(Criterion):
    """The criterion for a linear model. The loss is 1 minus the D-efficiency, once blocks and whole
    plots are allowed for.
    """

    is_often_proven = False

    @property
    def protected_model(self) -> Model | None:
        demands = self.goal.demands
        return self.goal.model if demands.interactions or not demands.strength else None

    def loss(self, rows: Ints, pattern: Gwlp | None) -> Loss | None:
        goal = self.goal
        stands_alone = goal.demands.blocks == 1 and not goal.done and not goal.demands.hard
        if pattern and stands_alone and is_orthogonal_by_strength(goal.model, pattern):
            return 0
        efficiency = self.measures.efficiency(rows)
        if efficiency == 0 or (goal.demands.orthogonal and efficiency < 1):
            return None
        return round(1 - efficiency, _EFFICIENCY_DIGITS)

    def standing(
        self, candidate: Candidate, known: Knowledge, blocking: Blocking | None
    ) -> Standing:
        goal, rows, proven = self.goal, candidate.array.rows, known.is_best
        with_blocks = None
        if blocking and blocking.split:
            with_blocks = blocking.efficiency(goal.model, rows)
            # Another design with this GWLP might split better, unless there is no other.
            is_factorial = not any(candidate.gwlp)
            proven = proven and blocking.split.proven and is_factorial and with_blocks == 1
        evidence = candidate.evidence
        if not proven:
            # A rank by GWLP alone says nothing of the model.
            evidence = tuple(item for item in evidence if not is_rank(item))
        elif not known.tried_all:
            evidence += known.floor.evidence
        measured = efficiency_evidence(
            goal.model, goal.with_done(rows), candidate.gwlp, with_blocks
        )
        claim = BestForModel(goal.demands, goal.all_runs, goal.runs if goal.done else None, proven)
        return Standing((measured, *evidence, claim), proven)


class BlockConfounding(DEfficiency):
    """The criterion for an orthogonal array in equal blocks. The loss is the confounding of the
    blocks with the main effects.

    That is the part of A2 that a further factor for the blocks would add (Cheng and Wu, 2002).
    """

    @property
    def least_loss(self) -> Loss:
        goal = self.goal
        return lower_bound(goal.target.levels, 0, goal.runs // goal.demands.blocks)

    def loss(self, rows: Ints, pattern: Gwlp | None) -> Loss | None:
        lost_efficiency = super().loss(rows, pattern)
        if not lost_efficiency:
            return lost_efficiency
        levels, runs = self.goal.blocked_model.levels, self.goal.runs
        block_column = len(levels) - 1
        tables = (margin_counts(levels, rows, (f, block_column)) for f in range(block_column))
        total = sum(table.size * int(np.square(table).sum()) - runs**2 for table in tables)
        return Fraction(total, runs**2)

    def standing(
        self, candidate: Candidate, known: Knowledge, blocking: Blocking | None
    ) -> Standing:
        if self.goal.demands.forbidden or self.goal.demands.included:
            return super().standing(candidate, known, blocking)
        # The array is one of the plain ones, so the claims about its GWLP stand.
        return Criterion.standing(self, candidate, known, blocking)


class QuadraticEfficiency(DEfficiency):
    """For a quadratic model, whose D-efficiency has no fixed ceiling: the loss is its reciprocal.

    An orthogonal array, a composite or a definitive screening design is preferred to other runs
    that are about as efficient.
    """

    def loss(self, rows: Ints, pattern: Gwlp | None) -> Loss | None:
        efficiency = self.measures.efficiency(rows)
        if efficiency == 0:
            return None
        if not (self.goal.done or self.goal.demands.hard) and has_a_name(
            self.goal.model, rows[:, : len(self.goal.levels)]
        ):
            efficiency *= 1 + _AS_EFFICIENT
        return round(1 / efficiency, _EFFICIENCY_DIGITS)


class BetaPattern(Criterion):
    """For ordered factors: the loss is that of the goal without them, and the beta pattern decides
    among equal losses (Cheng and Ye, 2004)."""

    def __init__(self, goal: Goal, measures: Measures) -> None:
        super().__init__(goal, measures)
        self._unordered = criterion_for(goal.unordered, measures)
        self.is_often_proven = self._unordered.is_often_proven

    @property
    def least_loss(self) -> Loss:
        return self._unordered.least_loss

    @property
    def protected_model(self) -> Model | None:
        return self._unordered.protected_model

    def loss(self, rows: Ints, pattern: Gwlp | None) -> Loss | None:
        return self._unordered.loss(rows, pattern)

    def standing(
        self, candidate: Candidate, known: Knowledge, blocking: Blocking | None
    ) -> Standing:
        # What is said of the efficiency and the blocks stands, but not that the GWLP is best.
        others = self._unordered.standing(candidate, Knowledge(known.floor), blocking).evidence
        by_gwlp = Gap | Unbeatable | Addition | BestForModel
        evidence = [own for own in others if not isinstance(own, by_gwlp)]
        evidence = [own for own in evidence if own not in known.floor.evidence]
        if known.is_first:
            evidence.append(least_beta(self.goal, candidate, known.is_best))
        return Standing(tuple(evidence), known.is_best)


def least_beta(goal: Goal, candidate: Candidate, proven: bool) -> LeastBeta:
    """The claim that this array has the least beta pattern for the goal, or the least found."""
    is_cut_off = highest_degree(goal.levels, goal.demands.ordered) > MOST_DEGREES
    added, degree = goal.runs if goal.done else None, MOST_DEGREES if is_cut_off else None
    return LeastBeta(goal.demands, goal.all_runs, added, degree, not candidate.beta, proven)


def criterion_for(goal: Goal, measures: Measures) -> Criterion:
    demands = goal.demands
    if demands.polynomial:
        return QuadraticEfficiency(goal, measures)
    if demands.ordered:
        return BetaPattern(goal, measures)
    if not demands.has_model:
        return Criterion(goal, measures)
    if demands.strength and demands.blocks > 1 and not (demands.interactions or demands.hard):
        return BlockConfounding(goal, measures)
    return DEfficiency(goal, measures)


def is_rank(item: Evidence) -> bool:
    """Whether this evidence places an array among all those of its size."""
    return isinstance(item, Ranked | FullFactorial)
