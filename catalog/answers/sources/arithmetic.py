"""The sources that need only arithmetic: sizes ruled out by divisibility or by Rao's bound, and the
full factorial.
"""

from fractions import Fraction

from catalog.answers.candidate import Candidate
from catalog.answers.evidence import Divisibility, FullFactorial, RaoBound
from catalog.answers.inquiry import Inquiry
from catalog.arrays.array import Array
from catalog.bounds.sizes import rao_bound, run_divisor


def rule_out(inquiry: Inquiry) -> None:
    levels, strength, runs = inquiry.target
    if runs % (divisor := run_divisor(levels, strength)):
        inquiry.rule_out(Divisibility(strength, runs, divisor))
    elif runs < (least := rao_bound(levels, strength)):
        inquiry.rule_out(RaoBound(strength, runs, least))


def full_factorial(inquiry: Inquiry) -> None:
    levels, family = inquiry.target.levels, inquiry.target.family
    replicates, rest = divmod(inquiry.target.runs, family.cells)
    if not rest:
        array, pattern = Array.full_factorial(levels, replicates), (Fraction(0),) * len(levels)
        inquiry.rank([Candidate(array, pattern, (FullFactorial(replicates),))], family.is_factorial)
