"""Delsarte's bounds, order by order."""

from fractions import Fraction

from catalog.answers.evidence import Infeasible, LinearProgram
from catalog.answers.inquiry import Inquiry
from catalog.arrays.distances import agreement_patterns
from catalog.bounds.linear_program import Program
from catalog.bounds.sizes import highest_strength
from catalog.runtime.work import Steps

# With more patterns of agreement, the solver takes seconds and its multipliers are poor.
_MAX_PATTERNS = 256
# Up to here, the programs as far as the first nonzero Aj are one cheap step.
_CHEAP_PATTERNS = 100
_MAX_CELLS = 10**200
# Measured on 9 to 250 patterns: one order's work has a fixed part, and one for each pattern².
_ORDER_SECONDS, _ENTRY_SECONDS = 1.5e-3, 1.5e-6


def raise_floor(inquiry: Inquiry) -> Steps:
    levels, strength, runs = inquiry.target
    patterns = agreement_patterns(levels)
    if patterns > _MAX_PATTERNS or inquiry.target.family.cells > _MAX_CELLS:
        return
    work = _ORDER_SECONDS + _ENTRY_SECONDS * patterns**2
    floor, evidence = [Fraction(0)] * len(levels), list[LinearProgram]()
    is_cheap, program = patterns <= _CHEAP_PATTERNS, Program(levels, runs)
    steps = program.steps(highest_strength(levels, runs))
    while True:
        allowance = yield 0 if is_cheap else work
        program.deadline = allowance.deadline
        step = None if inquiry.is_best_known else next(steps, None)
        if step is None:
            return
        order, total, certificate = step
        allowance.spent += work
        if total and order <= strength:
            inquiry.rule_out(Infeasible(strength, runs, order, certificate))
            return
        floor[order - 1] = Fraction(total, runs * runs)
        if any(floor):
            evidence.append(LinearProgram(order, floor[order - 1], certificate))
            inquiry.raise_floor(tuple(floor), *evidence)
        # While the best array meets the floor, the next order may complete its proof.
        meets = inquiry.best is not None and list(inquiry.best.gwlp[:order]) == floor[:order]
        is_cheap &= meets or not any(floor)
