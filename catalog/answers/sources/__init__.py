"""The sources, in the order in which they are asked. A new method is a new entry here.

`ALL` answers every request: each source says which goals it serves. The other lists are for
callers that want only what is stored, or only some methods.
"""

from collections.abc import Callable
from functools import partial

from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry, Source
from catalog.answers.sources import (
    arithmetic,
    constructions,
    enumeration,
    for_order,
    linear_programs,
    neighbours,
    placements,
    prefixes,
    records,
    searches,
    stored,
)
from catalog.answers.sources.for_layouts import (
    annealed_plots,
    equal_blocks,
    orthogonal_blocks,
    orthogonal_plots,
)
from catalog.answers.sources.for_models import assignments, quadratic
from catalog.answers.sources.for_models import proofs as model_proofs
from catalog.answers.sources.for_models import searches as model_searches
from catalog.runtime.work import Steps


def _splits(goal: Goal) -> bool:
    return goal.demands.splits


def _is_plain_or_splits(goal: Goal) -> bool:
    return goal.is_plain or goal.demands.splits


def _adds_an_orthogonal_array(goal: Goal) -> bool:
    return goal.done is not None and not goal.demands.has_model


def _has_model(goal: Goal) -> bool:
    return goal.demands.has_model


def _is_quadratic(goal: Goal) -> bool:
    return bool(goal.demands.polynomial)


def _has_equal_blocks(goal: Goal) -> bool:
    return goal.demands.blocks > 1


def _need_not_be_orthogonal(goal: Goal) -> bool:
    return not goal.demands.strength


def _for_a_model(
    steps: Callable[[Inquiry], Steps | None],
    weight: float = 1.0,
    serves: Callable[[Goal], bool] = _has_model,
) -> Source:
    def serves_names(goal: Goal) -> bool:
        return serves(goal) and not _is_quadratic(goal)

    return Source(steps, weight, serves=serves_names, idle_share=0.02)


def _has_plots(goal: Goal) -> bool:
    return bool(goal.demands.hard)


def _may_be_an_orthogonal_split_plot(goal: Goal) -> bool:
    return _has_plots(goal) and not _is_quadratic(goal)


def _for_whole_plots(
    steps: Callable[[Inquiry], Steps | None],
    weight: float = 1.0,
    serves: Callable[[Goal], bool] = _may_be_an_orthogonal_split_plot,
) -> Source:
    return Source(steps, weight, serves=serves, idle_share=0.02, knows_plots=True)


# These only rule sizes out.
PROOFS_AT_HAND = (
    Source(arithmetic.rule_out, serves=_is_plain_or_splits),
    Source(stored.rule_out, serves=_is_plain_or_splits),
)
AT_HAND = (
    *PROOFS_AT_HAND,
    Source(stored.rank),
    Source(arithmetic.full_factorial),
    Source(records.take),
)
# For pages, which compute next to nothing.
UNRANKED = (Source(arithmetic.full_factorial), Source(constructions.columns_of_a_stored_parent))
STORED = (*PROOFS_AT_HAND, Source(stored.rank), Source(records.take), *UNRANKED)
# The paces were measured on requests of 60 to 729 runs.
_PARENTS = Source(constructions.columns_of_parents, 0.4, "search", pace=0.75)
BOUNDS = Source(linear_programs.raise_floor, 0.3, "bound")
_SMALL_PROOF = Source(prefixes.prove_small_record, role="proof")
# For `check`, which loads no kernel to compare an array.
RIVALS = (*AT_HAND, _SMALL_PROOF, BOUNDS, _PARENTS)
COSETS = Source(searches.unions_of_cosets, 1, "search", is_repeatable=True, pace=0.6)
PARTIAL_LIFTING = Source(searches.partial_lifting, 0.5, "search")
SEARCHES = (
    _PARENTS,
    Source(constructions.columns_of_searched_parents, 0.8, "search"),
    Source(searches.regular_fractions, 2, "search", is_repeatable=True, pace=1.1),
    Source(searches.fractions_beside_subspaces, 2, "search"),
    Source(searches.quaternary_codes, 2, "search"),
    COSETS,
    PARTIAL_LIFTING,
)
# An enumeration that is hopeless gives up early, so it spends far less than its weight suggests.
PROOFS = (Source(enumeration.rank, 3, "proof"), Source(prefixes.rank, 3, "proof"))
# For the bound of a prefix that a build is to store. A quick proof ends the search early.
FOR_A_BOUND = (
    Source(arithmetic.rule_out),
    Source(arithmetic.full_factorial),
    Source(records.take),
    *SEARCHES,
    BOUNDS,
    Source(prefixes.rank),
)
ALL = (
    *AT_HAND,
    _SMALL_PROOF,
    *SEARCHES,
    Source(records.columns_of_records, role="search"),
    Source(neighbours.near_the_table, 1, "search", pace=1.1),
    BOUNDS,
    *PROOFS,
    Source(searches.beside_factorials),
    Source(partial(orthogonal_blocks.rule_out, proofs=PROOFS_AT_HAND), serves=_splits),
    Source(orthogonal_blocks.rank_stored, serves=_splits),
    Source(orthogonal_blocks.rank_enumerated, 3, serves=_splits),
    Source(orthogonal_blocks.split_or_join, serves=_splits),
    Source(placements.place_designs, serves=_adds_an_orthogonal_array),
    _for_a_model(model_proofs.rule_out),
    _for_a_model(assignments.of_best_found),
    _for_a_model(assignments.of_ranked),
    _for_a_model(model_proofs.floor_of_the_union),
    _for_a_model(model_searches.linear_graphs, 0.5),
    _for_a_model(equal_blocks.joined, 0.5, _has_equal_blocks),
    _for_a_model(equal_blocks.from_a_column, 0.5, _has_equal_blocks),
    _for_a_model(equal_blocks.longer_splits, 0.5, _has_equal_blocks),
    _for_a_model(model_searches.balanced_margins),
    _for_a_model(model_searches.exchange, 12, _need_not_be_orthogonal),
    _for_whole_plots(model_proofs.rule_out),
    _for_whole_plots(orthogonal_plots.of_best_found, 2),
    _for_whole_plots(orthogonal_plots.regular_fractions),
    _for_whole_plots(orthogonal_plots.linear_graphs, 0.5),
    _for_whole_plots(orthogonal_plots.from_a_column),
    _for_whole_plots(orthogonal_plots.of_runners_up),
    _for_whole_plots(model_proofs.floor_of_the_union),
    _for_whole_plots(annealed_plots.swaps, 2),
    _for_whole_plots(annealed_plots.exchange, 8, _has_plots),
    _for_whole_plots(annealed_plots.swaps, 3)._replace(knows_order=True),
    Source(quadratic.point_exchange, serves=_is_quadratic),
    Source(quadratic.standard_designs, serves=_is_quadratic),
    *for_order.ALL,
)
