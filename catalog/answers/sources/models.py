"""The sources for a model, in the order in which they are asked."""

from catalog.answers.model_inquiry import ModelSource
from catalog.answers.sources import assignments, efficient, equal_blocks, model_proofs

FOR_A_MODEL = (
    ModelSource(model_proofs.rule_out),
    ModelSource(assignments.of_best_found),
    ModelSource(assignments.of_ranked),
    ModelSource(model_proofs.floor_of_the_union),
    ModelSource(efficient.linear_graphs, weight=0.5),
    ModelSource(equal_blocks.joined, weight=0.5),
    ModelSource(equal_blocks.from_a_column, weight=0.5),
    ModelSource(equal_blocks.longer_splits, weight=0.5),
    ModelSource(efficient.balanced_margins),
    ModelSource(efficient.exchange, weight=12),
)
