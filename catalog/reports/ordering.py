"""The beta pattern of a finding, and what it means for ordered factors."""

from collections.abc import Iterator
from fractions import Fraction

from catalog.answers.findings import Finding
from catalog.arrays.beta import MAX_BETA_RUNS
from catalog.reports.passages import Paragraph, Passage


def beta_number(value: Fraction | int) -> str:
    """
    >>> beta_number(Fraction(233, 16)), beta_number(Fraction(1, 1750))
    ('14.56', '0.0005714')
    """
    return f"{float(value):.4g}" if value < 1000 else f"{float(value):.0f}"


def beta_json(finding: Finding | None) -> list[float] | None:
    return list(map(float, finding.beta)) if finding and finding.beta else None


def beta_passages(finding: Finding | None) -> Iterator[Passage]:
    """The lines on a finding's beta pattern. There are none unless a factor is ordered, nor for a
    quadratic model, which has its own measures.
    """
    if not finding or not finding.model.ordered or finding.model.quadratic:
        return
    if finding.beta is None:
        yield f"The beta pattern is left out: its limit is {MAX_BETA_RUNS:,} different runs."
        return
    values = ", ".join(map(beta_number, finding.beta))
    yield f"Beta pattern (β1..β{len(finding.beta)}): {values}"
    if meaning := what_beta_means(finding):
        yield Paragraph(meaning)


def what_beta_means(finding: Finding) -> str | None:
    """The sentence that says whether linear effects are clear of those of the second order; None
    where the pattern does not tell.
    """
    beta, model = finding.beta, finding.model
    if not beta or any(beta[:2]) or all(model.levels[f] == 2 for f in model.ordered):
        return None
    if beta[2]:
        return f"β3 = {beta_number(beta[2])}: an interaction can bias a linear effect."
    return (
        "β3 = 0: no linear effect is biased by curvature, or by an interaction of linear effects."
    )
