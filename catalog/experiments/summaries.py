"""The lines that sum up a design or a report, for the command line and the site alike."""

from typing import TYPE_CHECKING, NamedTuple

from catalog.answers.evidence import BlockLoss
from catalog.answers.model_evidence import Efficiency
from catalog.arrays.levels import format_levels
from catalog.experiments import claims, estimability
from catalog.experiments.design import Design, among

if TYPE_CHECKING:
    from catalog.experiments.check import Report


def facts(design: Design) -> str:
    """Its strength, resolution and residual degrees of freedom."""
    loss, measured = among(design._evidence, BlockLoss), among(design._evidence, Efficiency)
    replicates = design._setting.replicates if design._setting.block_count else 1
    model = (loss.blocks if loss else 1, measured.interactions if measured else ())
    residual = estimability.residual_words(design.levels, design.runs * replicates, *model)
    residual += f", in {replicates} replicates" * (replicates > 1)
    if _is_nearly(design):
        return f"Not an orthogonal array (strength {design.strength}), {residual}"
    factors, generalized = len(design.levels), design.generalized_resolution
    resolution = estimability.resolution_words(design.strength, factors, generalized)
    return f"Strength {design.strength}, {resolution}, {residual}"


def what_it_estimates(design: Design) -> str:
    """For an array that is not orthogonal its reason says that, but for what blocks take."""
    loss = among(design._evidence, BlockLoss)
    if _is_nearly(design):
        return estimability.taken(loss, design.factors) if loss else ""
    return estimability.estimable(
        design.strength, design.factors, design.generalized_resolution, loss
    )


def _is_nearly(design: Design) -> bool:
    is_measured = among(design._evidence, Efficiency) is not None
    return is_measured and design.strength < min(2, len(design.levels))


class ReportLines(NamedTuple):
    verdict: str
    estimable: str
    aliased: str  # the heading of `Report.aliased`
    efficiency: str
    standing: str


def report_lines(report: "Report") -> ReportLines:
    strength, factors, generalized = (
        report.strength,
        len(report.levels),
        report.generalized_resolution,
    )
    resolution = estimability.resolution_words(strength, factors, generalized)
    estimable = estimability.estimable(
        strength, report.factors, generalized, among(report._evidence, BlockLoss)
    )
    headings = ("Columns that are unbalanced", "Columns that are not orthogonal", "Most aliased")
    place = f"It is {report.label}, rank {report.rank}." if report.label else "It has no label."
    return ReportLines(
        f"{format_levels(report.levels)} in {report.runs:,} runs: {estimability.verdict(strength, factors)}",
        f"{resolution[0].upper()}{resolution[1:]}. {estimable}",
        f"{headings[min(strength, 2)]}, by share of A{strength + 1}",
        f"D-efficiency: {_efficiency(report.d_efficiency)} for main effects; "
        f"{_efficiency(report.d_efficiency_interactions)} with two-factor interactions",
        f"{place} {claims.sentences(report._evidence)}",
    )


def _efficiency(value: float | None) -> str:
    if value is None:
        return "not computed"
    return f"{value:.3f}" if value else "0 (not estimable)"
