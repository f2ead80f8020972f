"""The analysis behind `check`: a user's array is measured, compared with others of its size, and
tested against the request's model, forbidden combinations and blocks.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from catalog.answers.comparison import Comparer, Comparison, Decomposition
from catalog.answers.efficiency import efficiency_evidence
from catalog.answers.evidence import Breaches, Evidence, Slip
from catalog.answers.findings import Finding
from catalog.answers.layouts import (
    Blocking,
    SplitSearch,
    block_loss,
    blocking,
    dealt_blocks,
    equal_parts,
)
from catalog.answers.region.coverage import pair_coverage
from catalog.answers.request import Finished, Request
from catalog.answers.strata import with_strata
from catalog.answers.surfaces.findings import as_surface
from catalog.arrays.criteria import Word, d_efficiency, resolution_from, worst_words
from catalog.arrays.models import Factors
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.slips import Repair, least_repairs
from catalog.arrays.strata import constant_factors
from catalog.runtime.errors import OutOfReach

Value = TypeVar("Value")
Measure = Literal["words", "main_efficiency", "efficiency_with_interactions"]

_WORST_WORDS = 10


class Inspection(NamedTuple):
    """All that `check` finds. A measure that would take too long is left empty, and its reason is
    in `out_of_reach`."""

    finding: Finding
    comparison: Comparison
    decomposition: Decomposition
    words: list[Word]  # the most aliased sets of strength + 1 factors, worst first
    main_efficiency: float | None
    efficiency_with_interactions: float | None
    out_of_reach: dict[Measure, OutOfReach]


def inspect(request: Request, comparer: Comparer) -> Inspection:
    """Inspect the user's runs, which are `request.done`.

    The request's strength is no demand here. It only says what strength the parts should have if
    the array is split into smaller orthogonal arrays.
    """
    assert request.done
    array, pattern, model = request.done.array, request.done.gwlp, request.model
    strength = leading_zeros(pattern)
    out_of_reach: dict[Measure, OutOfReach] = {}

    def within_reach(measure: Measure, compute: Callable[[], Value]) -> Value | None:
        try:
            return compute()
        except OutOfReach as error:
            out_of_reach[measure] = error
            return None

    words = within_reach("words", lambda: worst_words(array, strength + 1, _WORST_WORDS)) or []
    main = within_reach("main_efficiency", lambda: d_efficiency(array))
    with_interactions = within_reach(
        "efficiency_with_interactions", lambda: d_efficiency(array, interactions=True)
    )
    if ordered := request.demands.ordered:
        comparison = comparer.compare_by_beta(array, pattern, ordered)
    else:
        comparison = comparer.compare(array, pattern)
    decomposition = Decomposition(None, None, True)
    if strength:
        decomposition = comparer.decomposition(array, min(strength, request.strength))
    blocks = _blocks(request, request.done, decomposition, comparer)

    evidence: list[Evidence | None] = [*comparison.evidence, decomposition.evidence]
    efficiency = main
    if model.quadratic:
        # How the GWLP compares says nothing of a design for amounts.
        evidence = []
    if model.interactions or model.left_out or model.quadratic:
        with_blocks = blocks.efficiency(model, array.rows) if blocks else None
        measured = efficiency_evidence(model, array.rows, pattern, with_blocks)
        evidence.append(measured)
        efficiency = measured.d_efficiency
    if model.forbidden:
        evidence.append(Breaches(tuple(np.flatnonzero(model.breaches(array.rows)).tolist())))
    evidence += [*pair_coverage(model, array.rows, pattern), _slip(request, request.done)]
    if blocks:
        evidence += [blocks.split, blocks.loss]
    finding = Finding(
        array=array,
        gwlp=pattern,
        model=model,
        evidence=tuple(item for item in evidence if item),
        proven=comparison.proven,
        proven_orders=comparison.proven_orders,
        layout=request.layout,
        blocks=blocks.blocks if blocks else None,
        whole_plots=request.done.whole_plots,
        label=comparison.row.label if comparison.row else None,
        generalized_resolution=resolution_from(strength + 1, words[0].aliasing) if words else None,
        d_efficiency=efficiency,
    )
    return Inspection(
        with_strata(as_surface(finding)),
        comparison,
        decomposition,
        words,
        main,
        with_interactions,
        out_of_reach,
    )


def _slip(request: Request, given: Finished) -> Slip | None:
    """Look for a slip, such as a mistyped level, that keeps the runs from being an orthogonal
    array.

    The evidence lists the smallest repairs that break no forbidden combination and no whole plot.
    """
    if not any(given.gwlp[:2]) or request.quadratic:
        return None
    repairs, has_all = least_repairs(given.array)
    allowed = tuple(
        own
        for own in repairs
        if _keeps_plots(own, given, request.layout.hard)
        and not request.model.breaches(own.runs_after(given.array.rows)).any()
    )
    return Slip(allowed, has_all) if allowed else None


def _keeps_plots(repair: Repair, given: Finished, hard: Factors) -> bool:
    """Whether the hard factors stay constant in each whole plot. A run that is added or left out
    changes no other.
    """
    if given.whole_plots is None or not repair.changes:
        return True
    repaired = repair.runs_after(given.array.rows)
    return set(hard) <= set(constant_factors(repaired, given.whole_plots))


def _blocks(
    request: Request, given: Finished, decomposition: Decomposition, comparer: Comparer
) -> Blocking | None:
    """The blocks that the runs have already, or else the best found for the request's layout."""
    array, layout, means = given.array, request.layout, comparer.means
    if given.blocks is not None:
        all_blocks = dealt_blocks(given.blocks, layout.replicates, None)
        return Blocking(all_blocks, None, block_loss(array, given.blocks), 1)
    protected = request.model if request.interactions else None
    search = SplitSearch(means.effort.for_splitting(1), means.seed, protected)
    if layout.orthogonal_blocks and layout.block_count is None:
        parts = decomposition.parts
    else:
        parts = equal_parts(array, given.whole_plots, request, search)
    return blocking(array, parts, layout, search)
