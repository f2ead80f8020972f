"""The lines that sum up a design, for the command line and the site alike."""

from catalog.answers.evidence import BlockLoss, Efficiency
from catalog.experiments import claims
from catalog.experiments.design import Design, among


def facts(design: Design) -> str:
    """Its strength, resolution and residual degrees of freedom."""
    loss, measured = among(design._evidence, BlockLoss), among(design._evidence, Efficiency)
    replicates = design._setting.replicates if design._setting.block_count else 1
    model = (loss.blocks if loss else 1, measured.interactions if measured else ())
    residual = claims.residual_words(design.levels, design.runs * replicates, *model)
    residual += f", in {replicates} replicates" * (replicates > 1)
    if _is_nearly(design):
        return f"Not an orthogonal array (strength {design.strength}), {residual}"
    factors, generalized = len(design.levels), design.generalized_resolution
    resolution = claims.resolution_words(design.strength, factors, generalized)
    return f"Strength {design.strength}, {resolution}, {residual}"


def what_it_estimates(design: Design) -> str:
    """For an array that is not orthogonal its reason says that, but for what blocks take."""
    loss = among(design._evidence, BlockLoss)
    if _is_nearly(design):
        return claims.taken(loss, design.factors) if loss else ""
    return claims.estimable(design.strength, design.factors, design.generalized_resolution, loss)


def _is_nearly(design: Design) -> bool:
    is_measured = among(design._evidence, Efficiency) is not None
    return is_measured and design.strength < min(2, len(design.levels))
