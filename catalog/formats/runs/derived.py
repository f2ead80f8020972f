"""Columns that look like factors but number trials or plots, or repeat a factor in codes.

Every test here asks whether one column is a function of one other. A generated column of a
regular fraction is a function of two or more together, and so always stays a factor.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from catalog.formats import vocabulary as names
from catalog.formats.account import some_of
from catalog.formats.runs.columns import Column
from catalog.formats.runs.partitions import Dependencies, combinations, leaders, twin_groups
from catalog.formats.runs.twins import Coding, coding, second_spellings

# Factors with more levels than this are rare beside factors with fewer.
_USUAL_LEVELS = 4
# Any one sign of a plot number is also seen in real factors.
_SIGNS_NEEDED = 2
_WHOLE_PLOTS = "it numbers the whole plots"
_GROUPS = "it numbers groups of runs, such as plots"


class Derived(NamedTuple):
    """Why each derived column is no factor; the whole plots among them; and remaining doubts."""

    reasons: dict[Column, str]
    plots: Column | None
    notes: list[str]


def derived_columns(likely: Sequence[Column]) -> Derived:
    """The columns among the `likely` factors that only number runs or repeat another column."""
    # A column with a hole stays, to be refused.
    factors = [column for column in likely if column.is_complete]
    reasons: dict[Column, str] = {}

    def set_aside(found: dict[Column, str]) -> None:
        reasons.update(found)
        factors[:] = [column for column in factors if column not in found]

    set_aside(_by_name(factors))
    set_aside(_twin_plots(factors))
    twins = second_spellings(factors)
    set_aside({c: f"it is {twin.name!r} again, in other values" for c, twin in twins.items()})
    nested, doubts = _nested(factors)
    set_aside(nested)
    set_aside(_subplots(factors, [column for column in reasons if column not in twins]))
    notes = []
    for group in twin_groups(factors):
        if len(group) > 1:
            notes.append(
                f"{_listed(group)} change together in every run, and are kept as factors. "
                "If they are one factor, choose with --columns."
            )
    notes += [
        f"{column.name!r} fixes {_listed(fixed)}, and is kept as a factor. "
        "If it only numbers plots or trials, leave it out with --columns."
        for column, fixed in doubts.items()
        if column not in reasons
    ]
    plots = [c for c, reason in reasons.items() if reason.startswith((_WHOLE_PLOTS, _GROUPS))]
    return Derived(reasons, plots[0] if plots else None, notes)


def _by_name(factors: Sequence[Column]) -> dict[Column, str]:
    found = {}
    for column in factors:
        if column.is_named(names.TRIAL) and column.is_numbering:
            found[column] = "it numbers the trials"
        elif column.is_named(names.SUBPLOTS) and column.is_numbering:
            found[column] = "it numbers the subplots"
        elif column.is_named(names.WHOLE_PLOTS):
            # WP can also be a working pressure, which no other factor follows.
            is_spelled_out = column.plain_name != "wp"
            signs = (
                column.is_numbering,
                is_spelled_out or _is_in_stretches(column),
                _fixes_another(column, factors),
            )
            if sum(signs) >= _SIGNS_NEEDED:
                found[column] = _WHOLE_PLOTS
    # Field trials also name their two factors after the plots that get them.
    if len(factors) - len(found) > 1:
        return found
    return {c: why for c, why in found.items() if c.name == names.WHOLE_PLOT and factors[1:]}


def _twin_plots(factors: Sequence[Column]) -> dict[Column, str]:
    """The columns that number whole plots, where there is one plot for each level of a factor. Each
    comes with the reason to set it aside.
    """
    counted = [column for column in factors if column.is_numbering]
    found = {}
    for group in twin_groups(factors):
        column, *others = sorted(group, key=lambda c: not c.is_numbering)
        if not others or not column.is_numbering or any(c.is_numbering for c in others):
            continue
        stands_out = _stands_out(counted, factors) and not column.is_named(names.LETTER)
        leads = column.place < others[0].place or coding(others[0]) == Coding.SIGNED
        if column.is_named(names.GROUP) or (stands_out and leads and _is_in_stretches(column)):
            found[column] = _plot_reason(others)
    return found


def _nested(factors: Sequence[Column]) -> tuple[dict[Column, str], dict[Column, list[Column]]]:
    """Sort the columns that fix other columns into two kinds.

    The first are trial and plot numbers, each with the reason to set it aside. The second may be
    factors all the same, and each comes with the columns that it fixes.
    """
    found: dict[Column, str] = {}
    doubts: dict[Column, list[Column]] = {}
    if len(factors) < 2:
        return found, doubts
    dependencies = Dependencies(factors)
    fixing = {column: fixed for column in factors if (fixed := dependencies.fixed_by(column))}
    rest = [column for column in factors if column not in fixing]
    stands_out = 2 * sum(column.is_numbering for column in rest) < len(rest)
    trials = combinations(rest) if fixing else 0
    for column, fixed in fixing.items():
        many, grouping = len(column.counts) > _USUAL_LEVELS, column.is_named(names.GROUP)
        numbered = column.is_numbering and (many or not column.is_named(names.LETTER))
        orderly = _is_in_stretches(column) or (many and _is_cyclic(column))
        is_trial = len(column.counts) == trials and len(rest) > 1 and set(rest) <= set(fixed)
        if is_trial and (numbered or many or grouping):
            found[column] = "it has one value for each setting of the factors, like a trial number"
        elif (numbered or grouping) and sum((orderly, many, grouping, stands_out)) >= _SIGNS_NEEDED:
            found[column] = _plot_reason(fixed)
        else:
            doubts[column] = fixed
    return found, doubts


def _subplots(factors: Sequence[Column], plots: Sequence[Column]) -> dict[Column, str]:
    """The column that numbers the runs within each whole plot, if any, with the reason to set it
    aside. The other factors must tell a plot's runs apart without it.
    """
    counted = [column for column in factors if column.is_numbering]
    if len(factors) < 3 or not _stands_out(counted, factors):
        return {}
    for column in filter(_is_cyclic, counted):
        runs, others = len(column.cells), [other for other in factors if other != column]
        for plot in plots:
            fills = len(plot.counts) * len(column.counts) == runs == combinations([plot, column])
            if fills and _is_in_stretches(plot) and combinations([plot, *others]) == runs:
                return {column: f"it numbers the runs within each {plot.name!r}"}
    return {}


def _stands_out(counted: Sequence[Column], factors: Sequence[Column]) -> bool:
    """Whether the columns that count 1, 2, 3 are exceptions among the factors: at most two, as a
    plot and a subplot number are, and fewer than the others.
    """
    return len(counted) <= 2 and len(counted) < len(factors) - len(counted)


def _fixes_another(column: Column, factors: Sequence[Column]) -> bool:
    first = leaders(column.levels)
    return any((c.levels[first] == c.levels).all() for c in factors if c != column)


def _is_in_stretches(column: Column) -> bool:
    """Whether the runs of each value stand together."""
    return int(np.count_nonzero(np.diff(column.levels))) == len(column.counts) - 1


def _is_cyclic(column: Column) -> bool:
    """Whether a column goes through all its values again and again, in one order."""
    period = len(column.counts)
    return bool((column.levels[period:] == column.levels[:-period]).all())


def _plot_reason(fixed: Sequence[Column]) -> str:
    return f"{_GROUPS}, that share a level of {_listed(fixed)}"


def _listed(columns: Sequence[Column]) -> str:
    return some_of([repr(column.name) for column in columns])
