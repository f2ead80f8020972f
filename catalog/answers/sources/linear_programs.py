"""Raising an inquiry's floor with Delsarte's linear programs, one order at a time."""

from catalog.answers.evidence import Infeasible
from catalog.answers.floor import certified_floor
from catalog.answers.inquiry import Inquiry
from catalog.arrays.distances import agreement_patterns
from catalog.bounds.certificates import Step
from catalog.bounds.linear_program import Program, is_solvable
from catalog.runtime.work import Steps
from catalog.store.proofs import stored_premises

# Up to here, the programs as far as the first nonzero Aj are one cheap step.
_CHEAP_PATTERNS = 100
# Measured on 9 to 250 patterns: one order's work has a fixed part, and one for each pattern².
_ORDER_SECONDS, _ENTRY_SECONDS = 1.5e-3, 1.5e-6


def raise_floor(inquiry: Inquiry) -> Steps:
    """Solve Delsarte's linear program for each order in turn, and raise the floor by its bound.

    If some Aj within the strength cannot be 0, the size is ruled out.
    """
    levels, strength, runs = inquiry.target
    if not is_solvable(levels):
        return
    patterns = agreement_patterns(levels)
    work = _ORDER_SECONDS + _ENTRY_SECONDS * patterns**2
    is_cheap, proof = patterns <= _CHEAP_PATTERNS, list[Step]()
    allowance = yield 0 if is_cheap else work
    if inquiry.is_best_known:
        return
    program = Program(levels, runs, stored_premises(inquiry.means.catalog, runs))
    program.deadline = allowance.deadline
    for step in program.steps():
        allowance.spent += work
        if step.total and step.order <= strength:
            inquiry.rule_out(Infeasible(strength, runs, step.order, step.certificate))
            return
        if proof or step.total:
            proof.append(step)
            floor, best = certified_floor(levels, runs, proof), inquiry.best
            inquiry.raise_floor(floor.gwlp, *floor.evidence)
            # While the best array meets the floor, the next order may complete its proof.
            if best is None or floor.proven_orders(best.gwlp) < step.order:
                is_cheap = False
        allowance = yield 0 if is_cheap else work
        if inquiry.is_best_known:
            return
        program.deadline = allowance.deadline
