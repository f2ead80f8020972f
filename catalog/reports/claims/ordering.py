"""The sentences that say how good an array is for ordered factors."""

from fractions import Fraction

from catalog.answers import evidence as kinds
from catalog.arrays.beta import MOST_DEGREES
from catalog.arrays.pattern import leading_zeros
from catalog.reports.claims.conditions import demanded
from catalog.reports.ordering import beta_number
from catalog.reports.phrases import Naming, counted


def sentence(item: kinds.Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.LeastBeta():
            return _least(item, naming)
        case kinds.SmallerBeta():
            return _smaller(item)
    return None


def _least(item: kinds.LeastBeta, naming: Naming) -> str:
    size = f"{counted(item.added, 'run')} to add" if item.added else f"{item.runs:,} runs"
    rivals = demanded(item.demands, naming, size)
    if not item.proven:
        return (
            f"It is the best known for ordered factors: no better {rivals} was found, but none is "
            "ruled out."
        )
    pattern = "beta pattern" + (f" up to degree {item.degree}" if item.degree else "")
    if item.is_zero:
        return f"It is proven best for ordered factors: its {pattern} is 0 throughout."
    return (
        f"It is proven best for ordered factors: no {rivals} has a smaller {pattern}, as a search "
        "through every relabelling of every design has shown."
    )


def _smaller(item: kinds.SmallerBeta) -> str:
    own, other = (beta + (Fraction(0),) * MOST_DEGREES for beta in (item.own, item.beta))
    at = leading_zeros(ours != theirs for ours, theirs in zip(own, other, strict=False))
    rival = "the best" if item.proven else "another"
    return (
        f"For ordered factors, {rival} orthogonal array of its size would lower β{at + 1} from "
        f"{beta_number(own[at])} to {beta_number(other[at])}."
    )
