"""Warnings about a sheet that are no part of its verdict, such as that some runs are repeated."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from catalog.answers.evidence import Composite, among
from catalog.arrays.array import Array
from catalog.arrays.resemblance import holds_a_wide_composite
from catalog.arrays.standard_designs import at_centre
from catalog.reports.phrases import Naming, counted, listed, shortened
from catalog.reports.verdicts.progress import on_dropped_factors
from catalog.reports.verdicts.prospects import Prospects

_FACTORS_IN_A_RUN = 8
# Taguchi's L4, L8 and L9. For larger arrays the list of interactions would fill a page.
_MAX_RUNS_LISTED = 9
_ROWS_OF_ONE_RUN = (
    "Several rows have the same run number, and each is counted as a run. If they are readings or "
    "parts from one run, average them into one row and ask again: otherwise the chances above are "
    "too high, and the p-values will be too small."
)


def cautions(case: Prospects) -> Iterator[str]:
    if case.progress.has_rows_of_one_run:
        yield _ROWS_OF_ONE_RUN
    elif repeats := _repeated_runs(case):
        yield repeats
    if over_budget := _over_budget(case):
        yield over_budget
    if lone_plot := _lone_plot(case):
        yield lone_plot
    if negative := _negative_axial_runs(case):
        yield negative
    if far_corners := _far_corners(case):
        yield far_corners
    if unused := _unused_values(case):
        yield unused
    if case.added:
        yield from on_dropped_factors(case.progress)
    if case.request and case.request.is_named_after_taguchi:
        yield _taguchi_columns(case.finding.array, case.naming)


def _negative_axial_runs(case: Prospects) -> str | None:
    """Axial runs can leave a range of positive amounts so far that they cannot be made."""
    design = among(case.finding.evidence, Composite)
    if not (design and (design.axial or 0) > 1) or case.is_only_checked:
        return None
    scales = {factor: case.naming.scale(factor) for factor in case.finding.model.curved}
    negative = [
        case.naming.cell(((factor, 0),))
        for factor, scale in scales.items()
        if scale and scale.numbers[0] < 0 <= scale.numbers[1]
    ]
    if not negative:
        return None
    return (
        f"Some axial runs lie below 0: {shortened(negative, _FACTORS_IN_A_RUN)}. If that cannot be "
        "run, ask again with a smaller --axial; 1 keeps every run inside your ranges."
    )


def _far_corners(case: Prospects) -> str | None:
    """After a composite design, the most telling runs lie at the axial values of several factors."""
    model, done = case.finding.model, case.done
    if not (case.added and done and done.array.levels == model.levels):
        return None
    if not holds_a_wide_composite(model, done.array.rows):
        return None
    is_axial = np.isin(case.finding.array.rows[done.array.runs :, list(model.curved)], (0, 4))
    if not (is_far := is_axial.sum(axis=1) > 1).any():
        return None
    factor = model.curved[int(is_axial[is_far].any(axis=0).argmax())]
    name, (_, low, _, high, _) = case.naming.names[factor], case.naming.values[factor]
    return (
        "Some new runs have several factors at their axial values at once, far outside the cube. "
        f'To keep a factor inside, give rules such as --forbid "{name}<{low}" and --forbid '
        f'"{name}>{high}".'
    )


def _unused_values(case: Prospects) -> str | None:
    """The best runs for a curve may skip some of a factor's values, which looks like a fault."""
    if case.is_given:
        return None
    unused = [
        case.naming.cell(((factor, level),))
        for factor in case.finding.model.curved
        for level in range(case.finding.model.levels[factor])
        if level not in case.sheet.levels[:, factor]
    ]
    if not unused:
        return None
    return (
        f"No run has {shortened(unused, _FACTORS_IN_A_RUN, 'or')}, since three values are enough "
        "for a curve. To have one tried anyway, name it in --include."
    )


def _lone_plot(case: Prospects) -> str | None:
    """One added whole plot that is a block of its own cannot be compared with another."""
    if case.added < 2:
        return None
    blocks, plots = case.sheet.blocks, case.sheet.whole_plots
    if blocks is None or plots is None or np.ptp(plots[blocks == blocks.max()]):
        return None
    return (
        f"The new whole plot is a block of its own, so it shows nothing about {case.hard_factors}. "
        "If it can join an earlier block, write that block's number in its rows."
    )


def _over_budget(case: Prospects) -> str | None:
    """A budget is for one replicate, which is easily taken for the whole sheet."""
    layout, budget = case.finding.layout, case.request.max_runs if case.request else None
    if not budget or case.finding.array.runs * layout.replicates <= budget:
        return None
    return (
        f"The sheet has {case.runs:,} runs in all, since the budget is for one replicate. If it was "
        f"meant for all {layout.replicates:,}, divide it by {layout.replicates:,} and ask again."
    )


def _repeated_runs(case: Prospects) -> str | None:
    """The warning that some runs repeat the settings of others, if any do.

    Replicates and centre points are repeated on request, and need no warning.
    """
    finding, request = case.finding, case.request
    rows, is_counted = finding.array.rows, np.ones(finding.array.runs, dtype=bool)
    if finding.model.curved:
        is_counted = ~at_centre(finding.model, rows)
    done = int(is_counted[: request.done.array.runs].sum()) if request and request.done else 0
    rows = rows[is_counted]
    _, firsts, groups, counts = np.unique(
        rows, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    if case.added:
        again = int((firsts[groups.ravel()[done:]] < np.arange(done, len(rows))).sum())
        if not again or (request and request.layout.replicates > 1):
            return None
        return (
            f"{again:,} of the new runs {'repeats' if again == 1 else 'repeat'} the settings of "
            "another run. That is intended: carry out each anew, and do not copy a result."
        )
    repeated = np.flatnonzero(counts > 1)
    are_replicates = case.progress.has_replicate_column and not np.ptp(counts)
    if not len(repeated) or case.is_finished or are_replicates:
        return None
    counts = counts * finding.layout.replicates
    most = int(counts.max())
    times = "twice" if most == 2 else f"{most:,} times"
    if (counts[repeated] < most).any():
        times = f"{counts[repeated].min():,} to {times}"
    subject = f"{counted(len(repeated), 'run')} appear"
    if len(repeated) == len(counts):
        subject = "Every run appears"
    elif len(repeated) == 1:
        subject = "One run appears"
        if rows.shape[1] <= _FACTORS_IN_A_RUN:
            cell = tuple(enumerate(rows[firsts[repeated[0]]].tolist()))
            subject = f"The run {case.naming.cell(cell)} appears"
    intended = "If that is intended," if case.is_given else "That is intended:"
    return f"{subject} {times}. {intended} carry out each repeat anew, and do not copy a result."


def _taguchi_columns(array: Array, naming: Naming) -> str:
    words = (
        "The columns are not in Taguchi's order, so his interaction tables and linear graphs do "
        "not apply."
    )
    if array.runs > _MAX_RUNS_LISTED:
        return f"{words} --interactions assigns the columns for you."
    factors = range(array.factors)
    held: dict[int, list[str]] = {factor: [] for factor in factors}
    free = []
    for pair in combinations(factors, 2):
        holders = [f for f in factors if f not in pair and _holds(array, f, pair)]
        for factor in holders:
            held[factor].append(naming.term(pair))
        if not holders:
            free.append(naming.term(pair))
    places = [f"column {naming.names[f]} holds {listed(own)}" for f, own in held.items() if own]
    if free:
        places.append(f"no factor's column holds {listed(free)}")
    return f"{words} Here {'; '.join(places)}." if places else words


def _holds(array: Array, factor: int, pair: tuple[int, int]) -> bool:
    """Whether a factor's column carries some of the interaction of this pair.

    It does if, at some level of the factor, the pair's table of counts is not additive.
    """
    first, second = pair
    shape = [array.levels[f] for f in (factor, first, second)]
    counts = np.zeros(shape)
    np.add.at(counts, tuple(array.rows[:, [factor, first, second]].T), 1)
    for axis in range(counts.ndim):
        counts -= counts.mean(axis=axis, keepdims=True)
    return not np.allclose(counts, 0)
