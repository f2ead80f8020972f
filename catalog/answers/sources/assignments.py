"""Orthogonal arrays that are known without the model, with its factors assigned to their columns."""

from collections.abc import Iterator

import numpy as np

from catalog.answers.evidence import FullFactorial, Searched
from catalog.answers.inquiry import Candidate
from catalog.answers.model_evidence import NoAssignment
from catalog.answers.model_inquiry import ModelInquiry
from catalog.answers.sources.enumeration import FIRST_ATTEMPT, all_designs
from catalog.arrays.array import Array
from catalog.arrays.models import MAX_EXACT_PARAMETERS, exact_determinant
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints
from catalog.bounds.sizes import highest_strength
from catalog.enumeration.packed import is_enumerable
from catalog.runtime.work import Allowance, Steps, growing
from catalog.search.assignment import Assignments, climb

_QUICK_TRY = 0.01
_STORED_DESIGNS = 2000
_DESIGN_SECONDS = 1e-4
# Of an exact determinant, for each cubed parameter.
_DETERMINANT_SECONDS = 1e-7
_MOVES_A_FACTOR = 12
_WHERE_IT_SERVES = 6


def of_best_found(inquiry: ModelInquiry) -> Steps:
    """Let the inquiry without the model go on, and assign to each best array that it finds."""
    plain, seen = inquiry.plain, set[Gwlp]()
    generator = np.random.RandomState(inquiry.means.seed % (1 << 32))
    if not inquiry.wants_orthogonal_arrays:
        return
    allowance, share = (yield 0), 0.0
    for work in growing(0.02, 1.1):
        plain.advance_for(allowance, share)
        if plain.emptiness:
            if inquiry.demands.strength:
                inquiry.rule_out(plain.emptiness)
            return
        for design in plain.candidates:
            is_new, part = design.gwlp not in seen, Allowance(work / 2, allowance.deadline)
            seen.add(design.gwlp)
            if inquiry.could_keep(design.gwlp) and (is_new or _has_choice(inquiry)):
                _assign(inquiry, design, part, generator)
                allowance.spent += part.spent
        if plain.is_exhausted and (not plain.best or not _has_choice(inquiry)):
            return
        allowance = yield work
        # Where any orthogonal array would leave no loss, the other inquiry is the best hope.
        would_serve = not _has_choice(inquiry) and inquiry.may_be_orthogonal
        share += work * (_WHERE_IT_SERVES if would_serve else 1)


def _has_choice(inquiry: ModelInquiry) -> bool:
    """Whether it matters which factor gets which column."""
    return bool(inquiry.model.interactions or inquiry.model.forbidden or len(inquiry.done))


def _origin(inquiry: ModelInquiry) -> Searched:
    return Searched("assigning the factors to the columns of an array", inquiry.means.seed)


def _assign(
    inquiry: ModelInquiry, design: Candidate, allowance: Allowance, draws: np.random.RandomState
) -> None:
    model = inquiry.model
    rows = design.array.with_levels(model.levels).rows
    is_factorial = any(isinstance(item, FullFactorial) for item in design.evidence)
    evidence = design.evidence if not _has_choice(inquiry) else (_origin(inquiry),)
    if not _has_choice(inquiry) or is_factorial:
        inquiry.consider(rows, *evidence, pattern=design.gwlp, row=design.row)
        return
    if len(inquiry.done):
        rows = _placed(inquiry, design.array, allowance, draws.randint(1 << 30))
        inquiry.consider(rows, *evidence, pattern=design.gwlp)
    rows = rows if len(inquiry.done) else _shuffled(model.levels, rows, draws)
    wants_clear = inquiry.may_be_orthogonal and not len(inquiry.done)
    for orthogonal in [True] * wants_clear + [False] * (not inquiry.demands.orthogonal):
        part = Allowance(max(allowance.left / 2, _QUICK_TRY), allowance.deadline)
        assigned = next(iter(Assignments(model, rows, orthogonal, part)), None)
        allowance.spent += part.spent
        if assigned is not None:
            if not orthogonal and (model.interactions or len(inquiry.done)):
                assigned = _climbed(inquiry, assigned, allowance, draws)
            row = None if len(inquiry.done) else design.row
            inquiry.consider(assigned, *evidence, pattern=design.gwlp, row=row)
            return


def _shuffled(levels: tuple[int, ...], rows: Ints, draws: np.random.RandomState) -> Ints:
    """Another order of the columns, so that a search which is cut short tries others next time."""
    order = draws.permutation(len(levels))
    return Array([levels[f] for f in order], rows[:, order]).with_levels(levels).rows


def _placed(inquiry: ModelInquiry, design: Array, allowance: Allowance, seed: int) -> Ints:
    """The array of this design that gives the best GWLP beside the finished runs."""
    from catalog.search.placement.search import Placer

    done = Array(inquiry.model.levels, inquiry.done).with_levels(design.levels)
    placer, part = Placer(done, design.runs), Allowance(allowance.left / 2, allowance.deadline)
    placer.climb(design, part, seed)
    allowance.spent += part.spent
    return placer.added.with_levels(inquiry.model.levels).rows


def _climbed(
    inquiry: ModelInquiry, rows: Ints, allowance: Allowance, draws: np.random.RandomState
) -> Ints:
    def cost(trial: Ints) -> tuple[int, float, Gwlp]:
        before = inquiry.spent
        efficiency = inquiry.efficiency(trial)
        pattern = inquiry.pattern(trial) if len(inquiry.done) else ()
        allowance.spent, inquiry.spent = allowance.spent + inquiry.spent - before, before
        return int(inquiry.model.breaches(trial).sum()), -efficiency, pattern

    return climb(inquiry.model, rows, cost, _MOVES_A_FACTOR * rows.shape[1], allowance, draws)


def of_ranked(inquiry: ModelInquiry) -> Steps:
    """Go through the designs from the best GWLP on. The first that serves is then the best."""
    target, catalog = inquiry.target, inquiry.means.catalog
    is_wanted = inquiry.wants_orthogonal_arrays and (
        _has_choice(inquiry) or inquiry.demands.blocks > 1
    )
    if not is_wanted or len(inquiry.done) or not is_enumerable(target):
        return
    walk = _Walk(inquiry)
    stored = catalog.design_cells(target.levels, target.runs, 0, _STORED_DESIGNS)
    if len(stored):
        allowance = yield 0
        walk.go(stored, False, Allowance(5 * _QUICK_TRY, allowance.deadline))
    for work in growing(FIRST_ATTEMPT, 2.5):
        allowance = yield work
        is_complete = False
        for cells, is_complete in _listings(inquiry, allowance):
            stored = cells if is_complete or len(cells) > len(stored) else stored
        part = Allowance(work, allowance.deadline)
        is_over = walk.go(stored, is_complete, part)
        allowance.spent += part.spent
        if is_over:
            return


def _listings(inquiry: ModelInquiry, allowance: Allowance) -> Iterator[tuple[Ints, bool]]:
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
    """Two passes over ranked designs: for orthogonal terms, and then for the most efficient."""

    def __init__(self, inquiry: ModelInquiry) -> None:
        self._inquiry, model = inquiry, inquiry.model
        self._orthogonal = not inquiry.runs % model.divisor and inquiry.target.strength > 1
        self._place, self._highest = 0, 0
        # A split that is not found may still exist, so with blocks nothing is proven.
        self._proves = inquiry.demands.blocks == 1

    def go(self, cells: Ints, is_complete: bool, allowance: Allowance) -> bool:
        """Go on from where the last call ended. Returns whether nothing is left to do."""
        inquiry, demands = self._inquiry, self._inquiry.demands
        if not self._orthogonal and not demands.strength:
            return True
        while self._place < len(cells):
            if allowance.left <= 0 or allowance.deadline.passed:
                return False
            if not self._try(cells[self._place], allowance):
                return False
            self._place += 1
            if inquiry.is_lossless and self._orthogonal and self._is_past(cells):
                inquiry.is_proven = self._proves and inquiry.best is not None
                return True
        if not is_complete:
            return False
        if self._orthogonal and inquiry.is_lossless:
            inquiry.is_proven = self._proves
        elif self._orthogonal and demands.interactions and not demands.orthogonal:
            self._orthogonal, self._place = False, 0
            return self.go(cells, is_complete, allowance)
        elif self._proves and demands.strength:
            self._conclude(len(cells))
        return True

    def _is_past(self, cells: Ints) -> bool:
        """Whether the designs still to come are too poor to keep."""
        inquiry = self._inquiry
        pattern = inquiry.pattern(self._rows(cells[min(self._place, len(cells) - 1)]))
        kept = inquiry.candidates
        return len(kept) == inquiry.top and pattern >= max(own.gwlp for own in kept)

    def _conclude(self, designs: int) -> None:
        inquiry = self._inquiry
        if not inquiry.best and not self._highest:
            inquiry.rule_out(NoAssignment(inquiry.demands, inquiry.runs, designs))
        elif inquiry.best and not self._orthogonal:
            information = inquiry.model.information(inquiry.best.array.rows)
            inquiry.is_proven = exact_determinant(information) == self._highest

    def _rows(self, cells: Ints) -> Ints:
        array = Array.from_cells(self._inquiry.target.levels, cells)
        return array.with_levels(self._inquiry.model.levels).rows

    def _try(self, cells: Ints, allowance: Allowance) -> bool:
        """Whether all assignments of this design that matter were gone through."""
        inquiry, model, before = self._inquiry, self._inquiry.model, self._inquiry.spent
        ways = Assignments(model, self._rows(cells), self._orthogonal, allowance)
        allowance.spent += _DESIGN_SECONDS
        pattern, row = None, None
        for rows in ways:
            if pattern is None:
                pattern = inquiry.pattern(rows)
                row = inquiry.means.catalog.design_with_cells(inquiry.target.levels, cells)
            if leading_zeros(pattern) < inquiry.demands.strength:
                break
            self._proves &= self._orthogonal or model.parameters <= MAX_EXACT_PARAMETERS
            if self._proves and not self._orthogonal:
                self._highest = max(self._highest, exact_determinant(model.information(rows)))
                allowance.spent += _DETERMINANT_SECONDS * model.parameters**3 + 3 * _DESIGN_SECONDS
            inquiry.consider(rows, _origin(inquiry), pattern=pattern, row=row)
            allowance.spent, inquiry.spent = allowance.spent + inquiry.spent - before, before
            if not model.interactions or (self._orthogonal and inquiry.demands.blocks == 1):
                break
        allowance.spent, inquiry.spent = allowance.spent + inquiry.spent - before, before
        return ways.is_complete
