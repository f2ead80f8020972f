"""The lines of a report that differ for a quadratic model and for centre points."""

from collections.abc import Iterator

from catalog.answers.evidence import PolynomialEfficiency, among
from catalog.answers.findings import Finding
from catalog.answers.request import Request
from catalog.answers.sheet_runs import sheet_runs
from catalog.reports.claims.surfaces import share_of_optimum
from catalog.reports.phrases import Naming, counted, percent, shortened

_MIDDLES_SHOWN = 8


def is_surface(finding: Finding | None) -> bool:
    """Whether the runs are judged by a polynomial in the factors' values, and not by their GWLP."""
    return finding is not None and finding.model.quadratic


def surface_facts(finding: Finding) -> str:
    """One line with the model and the residual degrees of freedom of the whole sheet."""
    model, runs = finding.model, sheet_runs(finding)
    blocks = 1 if runs.blocks is None else len(set(runs.blocks.tolist()))
    left = max(0, len(runs.levels) - model.rank - (blocks - 1))
    name = "the quadratic model" if model.squared else "the linear model"
    if model.squared and not model.interactions and len(model.levels) > 1:
        name = "the linear terms and the squares"
    in_blocks = f" and {blocks} blocks" if blocks > 1 else ""
    return f"{counted(left, 'residual degree')} of freedom after {name}{in_blocks}"


def shown_efficiency(efficiency: float, finding: Finding) -> str:
    """A D-efficiency for this finding's model as people see it. That for a quadratic model can
    pass 1, so it is shown as a share of the best approximate design's."""
    measured = among(finding.evidence, PolynomialEfficiency)
    if measured and measured.optimum:
        return share_of_optimum(efficiency, measured.optimum)
    return percent(efficiency)


def centre_notes(request: Request, naming: Naming) -> Iterator[str]:
    if count := len(request.layout.centre_runs):
        is_whole_budget = request.max_runs and request.layout.replicates == 1
        budget = ", within the budget" if is_whole_budget else ""
        yield f"The run sheet has {counted(count, 'centre point')} besides the array{budget}."
        yield from _on_new_middles(request, naming)


def _on_new_middles(request: Request, naming: Naming) -> Iterator[str]:
    """Name the values that only the centre points have, since 304L and 316L may be no amounts."""
    centre = request.layout.centre_runs[0]
    new = [f"{naming.names[f]} {naming.value(f, at)}" for f, at in enumerate(centre) if at % 1]
    if new and not request.ordered:
        yield (
            f"The centre is at {shortened(new, _MIDDLES_SHOWN)}. If one of those cannot be set, "
            "name only the other factors in --ordered."
        )
