"""Orthogonal arrays that are known without the model, with its factors assigned to their columns.

Which factor gets which column, and which level which symbol, leaves the GWLP as it is. But it
decides whether the chosen interactions are clear, and whether a forbidden combination is run.
"""

from __future__ import annotations  # or they would load numpy.random at start-up

from collections.abc import Iterator

import numpy as np

from catalog.answers.candidate import Candidate
from catalog.answers.evidence import FullFactorial, NoAssignment, Recorded, Searched, among
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry
from catalog.answers.sources.enumeration import FIRST_ATTEMPT, all_designs
from catalog.answers.sources.for_models.proofs import may_be_orthogonal, wants_orthogonal_arrays
from catalog.arrays.array import Array
from catalog.arrays.models import MAX_EXACT_PARAMETERS, exact_determinant
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.bounds.sizes import highest_strength
from catalog.enumeration.packed import is_enumerable
from catalog.runtime.work import Allowance, Steps, growing
from catalog.search import methods
from catalog.search.assignment import Assignments, climb

_QUICK_TRY = 0.01
_STORED_DESIGNS = 2000
# The work of taking up one design, and of an exact determinant for each cubed parameter.
_DESIGN_SECONDS, _DETERMINANT_SECONDS = 1e-4, 1e-7
_MOVES_A_FACTOR = 12
# Where any orthogonal array would leave no loss, the search for one gets this many times the work.
_WHERE_ANY_SERVES = 6


def of_best_found(inquiry: Inquiry) -> Steps:
    """The source that searches for arrays without the model, and assigns the factors to the columns
    of each new best one.
    """
    if not wants_orthogonal_arrays(inquiry):
        return
    plain, matters = inquiry.plain, _assignment_matters(inquiry.goal)
    draws, seen = np.random.RandomState(inquiry.means.seed % (1 << 32)), set[Gwlp]()
    any_serves = not matters and may_be_orthogonal(inquiry.goal)
    allowance = yield 0
    share = 0.0
    for work in growing(0.02, 1.1):
        plain.advance_for(allowance, share)
        if plain.emptiness:
            if inquiry.goal.demands.strength:
                inquiry.rule_out(plain.emptiness)
            return
        for design in plain.candidates:
            is_new, part = design.gwlp not in seen, Allowance(work / 2, allowance.deadline)
            seen.add(design.gwlp)
            if inquiry.could_keep(design.gwlp) and (is_new or matters):
                _assign(inquiry, design, part, draws)
                allowance.spent += part.spent
        if plain.is_exhausted and not (plain.best and matters):
            return
        allowance = yield work
        if not _is_short_of_a_record(inquiry):
            share += _WHERE_ANY_SERVES * work if any_serves else work


def _is_short_of_a_record(inquiry: Inquiry) -> bool:
    """Whether the best array without the model is a record, and no array with so good a GWLP has
    met the goal yet.

    It would then be of no use to beat that record or to prove it, and both take long to compile.
    """
    record = inquiry.plain.best
    if record is None or inquiry.goal.done or not among(record.evidence, Recorded):
        return False
    return inquiry.top == 1 and inquiry.could_keep(record.gwlp)


def _assignment_matters(goal: Goal) -> bool:
    return bool(goal.model.interactions or goal.model.forbidden or goal.done)


def _origin(inquiry: Inquiry) -> Searched:
    return Searched(methods.ASSIGNMENT, inquiry.means.seed)


def _assign(
    inquiry: Inquiry, design: Candidate, allowance: Allowance, draws: np.random.RandomState
) -> None:
    """Look for an assignment with orthogonal terms, or else for any, which is then improved."""
    goal, model = inquiry.goal, inquiry.goal.model
    rows = design.array.with_levels(model.levels).rows
    if not _assignment_matters(goal):
        inquiry.consider(rows, *design.evidence, pattern=design.gwlp, row=design.row)
        return
    origin = _origin(inquiry)
    if among(design.evidence, FullFactorial):
        inquiry.consider(rows, origin, pattern=design.gwlp, row=design.row)
        return
    if goal.done:
        rows = _placed(goal.done.array, design.array, allowance, draws.randint(1 << 30))
        inquiry.consider(rows, origin, pattern=design.gwlp)
    else:
        rows = _shuffled(model.levels, rows, draws)
    attempts = []
    if may_be_orthogonal(goal) and not goal.done:
        attempts.append(True)
    if not goal.demands.orthogonal:
        attempts.append(False)
    for orthogonal in attempts:
        part = Allowance(max(allowance.left / 2, _QUICK_TRY), allowance.deadline)
        assigned = next(iter(Assignments(model, rows, orthogonal, part)), None)
        allowance.spent += part.spent
        if assigned is not None:
            if not orthogonal and (model.interactions or goal.done):
                assigned = _climbed(inquiry, assigned, allowance, draws)
            row = None if goal.done else design.row
            inquiry.consider(assigned, origin, pattern=design.gwlp, row=row)
            return


def _shuffled(levels: Levels, rows: Ints, draws: np.random.RandomState) -> Ints:
    """Another order of the columns, so that a search which is cut short tries others next time."""
    order = draws.permutation(len(levels))
    return Array([levels[f] for f in order], rows[:, order]).with_levels(levels).rows


def _placed(done: Array, design: Array, allowance: Allowance, seed: int) -> Ints:
    """The array of this design that gives the best GWLP beside the finished runs."""
    # Put off, since numba takes long to load.
    from catalog.search.placement.search import Placer

    placer = Placer(done.with_levels(design.levels), design.runs)
    part = Allowance(allowance.left / 2, allowance.deadline)
    placer.climb(design, part, seed)
    allowance.spent += part.spent
    return placer.added.with_levels(done.levels).rows


def _climbed(
    inquiry: Inquiry, rows: Ints, allowance: Allowance, draws: np.random.RandomState
) -> Ints:
    """Improve an assignment by hill climbing: first to fewer forbidden runs, then to a higher
    D-efficiency, and then to a better GWLP of the union with any finished runs.
    """
    goal, measures = inquiry.goal, inquiry.measures

    def cost(trial: Ints) -> tuple[int, float, Gwlp]:
        with inquiry.charging(allowance):
            efficiency = measures.efficiency(trial)
            pattern = measures.union_gwlp(trial) if goal.done else ()
        return int(goal.model.breaches(trial).sum()), -efficiency, pattern

    return climb(goal.model, rows, cost, _MOVES_A_FACTOR * rows.shape[1], allowance, draws)


def of_ranked(inquiry: Inquiry) -> Steps:
    """The source that goes through all designs in rank order. The first that can serve the model is
    then proven best.
    """
    goal, target = inquiry.goal, inquiry.target
    has_choice = _assignment_matters(goal) or goal.demands.blocks > 1 or goal.demands.included
    if goal.done or not (has_choice and wants_orthogonal_arrays(inquiry) and is_enumerable(target)):
        return
    walk = _Walk(inquiry)
    designs = inquiry.means.catalog.design_cells(target.levels, target.runs, 0, _STORED_DESIGNS)
    if len(designs):
        allowance = yield 0
        walk.go(designs, False, Allowance(5 * _QUICK_TRY, allowance.deadline))
    for work in growing(FIRST_ATTEMPT, 2.5):
        allowance = yield work
        is_complete = False
        for cells, is_complete in _listings(inquiry, allowance):
            if is_complete or len(cells) > len(designs):
                designs = cells
        part = Allowance(work, allowance.deadline)
        is_over = walk.go(designs, is_complete, part)
        allowance.spent += part.spent
        if is_over:
            return


def _listings(inquiry: Inquiry, allowance: Allowance) -> Iterator[tuple[Ints, bool]]:
    """Ever longer lists of the first designs, and whether each holds all of the slice."""
    target = inquiry.target
    highest = min(highest_strength(target.levels, target.runs), len(target.levels) - 1)
    for strength in range(max(highest, target.strength), target.strength - 1, -1):
        part = Allowance(allowance.left / 2, allowance.deadline)
        listed = all_designs(target._replace(strength=strength), inquiry.means, part)
        allowance.spent += part.spent
        if listed and len(listed[1]):
            yield listed[1], strength == target.strength


class _Walk:
    """Two passes over the designs in rank order.

    The first looks for an assignment in which all terms are orthogonal. If there is none, the
    second goes through every assignment, and compares their exact determinants.
    """

    def __init__(self, inquiry: Inquiry) -> None:
        self._inquiry, self._goal = inquiry, inquiry.goal
        allows_orthogonal = self._goal.runs % self._goal.model.divisor == 0
        self._is_first_pass = allows_orthogonal and inquiry.target.strength > 1
        self._place = 0
        self._highest_determinant = 0
        # A split that is not found may still exist, so with blocks nothing is proven.
        # With terms left out, every exact determinant is 0.
        self._proves = self._goal.demands.blocks == 1 and not self._goal.demands.left_out

    def go(self, cells: Ints, is_complete: bool, allowance: Allowance) -> bool:
        """Go on from where the last call ended. Returns whether nothing is left to do.

        `cells` are the first designs, and `is_complete` says that there are no others.
        """
        inquiry, demands = self._inquiry, self._goal.demands
        if not self._is_first_pass and not demands.strength:
            return True
        while self._place < len(cells):
            if allowance.left <= 0 or allowance.deadline.passed:
                return False
            if not self._try(cells[self._place], allowance):
                return False
            self._place += 1
            self._proves &= not inquiry.measures.may_have_missed
            if inquiry.is_lossless and self._is_first_pass and self._rest_is_too_poor(cells):
                inquiry.tried_all = self._proves
                return True
        if not is_complete:
            return False
        if self._is_first_pass and inquiry.is_lossless:
            inquiry.tried_all = self._proves
        elif self._is_first_pass and demands.interactions and not demands.orthogonal:
            self._is_first_pass, self._place = False, 0
            return self.go(cells, is_complete, allowance)
        elif self._proves and demands.strength:
            self._conclude(len(cells))
        return True

    def _rest_is_too_poor(self, cells: Ints) -> bool:
        """Whether the designs still to come have a GWLP too poor to keep."""
        inquiry, following = self._inquiry, cells[min(self._place, len(cells) - 1)]
        pattern, kept = inquiry.measures.gwlp(self._rows(following)), inquiry.candidates
        return len(kept) == inquiry.top and pattern >= max(own.gwlp for own in kept)

    def _conclude(self, designs: int) -> None:
        """Record what follows once every assignment of every design was tried: either no array
        serves, or the best one has been found.
        """
        inquiry, goal = self._inquiry, self._goal
        if not inquiry.best and not self._highest_determinant:
            inquiry.rule_out(NoAssignment(goal.demands, goal.runs, designs))
        elif inquiry.best and not self._is_first_pass:
            information = goal.model.information(inquiry.best.array.rows)
            inquiry.tried_all = exact_determinant(information) == self._highest_determinant

    def _rows(self, cells: Ints) -> Ints:
        array = Array.from_cells(self._inquiry.target.levels, cells)
        return array.with_levels(self._goal.levels).rows

    def _try(self, cells: Ints, allowance: Allowance) -> bool:
        """Offer the assignments of one design. Returns whether all that matter were offered."""
        inquiry, demands, model = self._inquiry, self._goal.demands, self._goal.model
        ways = Assignments(model, self._rows(cells), self._is_first_pass, allowance)
        allowance.spent += _DESIGN_SECONDS
        pattern, row = None, None
        for rows in ways:
            with inquiry.charging(allowance):
                if pattern is None:
                    pattern = inquiry.measures.gwlp(rows)
                    row = inquiry.means.catalog.design_with_cells(inquiry.target.levels, cells)
                if leading_zeros(pattern) < demands.strength:
                    break
                if not self._is_first_pass:
                    self._note_determinant(rows, allowance)
                inquiry.consider(rows, _origin(inquiry), pattern=pattern, row=row)
            is_one_enough = not model.interactions or (self._is_first_pass and demands.blocks == 1)
            if is_one_enough:
                break
        return ways.is_complete

    def _note_determinant(self, rows: Ints, allowance: Allowance) -> None:
        model = self._goal.model
        if model.parameters > MAX_EXACT_PARAMETERS:
            self._proves = False
        if self._proves:
            determinant = exact_determinant(model.information(rows))
            self._highest_determinant = max(self._highest_determinant, determinant)
            allowance.spent += _DETERMINANT_SECONDS * model.parameters**3 + 3 * _DESIGN_SECONDS
