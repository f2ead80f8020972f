"""Which columns of a table of runs are factors, and why each of the others is set aside."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import dropwhile
from math import prod

from catalog.formats import vocabulary as names
from catalog.formats.account import some_of
from catalog.formats.runs.columns import Column
from catalog.formats.runs.derived import derived_columns
from catalog.formats.runs.measured import refuse_measured_settings
from catalog.formats.runs.own_sheets import is_own_sheet, own_columns
from catalog.formats.runs.products import products
from catalog.formats.runs.treatments import treatment_factors
from catalog.formats.values import level_key
from catalog.runtime.errors import BadInput

_JMP_PATTERN = re.compile(r"'?[-+−0-9aA]{2,}")
_NAMES_SHOWN = 30


@dataclass
class Roles:
    """A table's columns, and those among them that are factors."""

    every: list[Column]
    factors: list[Column]
    reasons: dict[Column, str] = field(default_factory=dict)
    """A note on each column that looks like a factor and is set aside."""
    doubted: list[Column] = field(default_factory=list)
    """Columns that are set aside only because their values are too many."""
    plots: Column | None = None
    """The column that numbers the whole plots."""
    notes: list[str] = field(default_factory=list)

    @property
    def aside(self) -> list[Column]:
        places = {factor.place for factor in self.factors}
        return [column for column in self.every if column.place not in places]

    def set_aside(self, reasons: dict[Column, str]) -> None:
        self.factors = [column for column in self.factors if column not in reasons]
        for column, reason in reasons.items():
            note = f"{column.name!r} is set aside: {reason}. --columns overrides this."
            self.reasons[column] = note


def column_roles(every: list[Column], wanted: Sequence[str] | None, is_bare: bool) -> Roles:
    """Decide which columns are factors: the `wanted` ones, or else those that look like factors.

    A bare table has no names from the user, and keeps even a column that depends on another.
    """
    if wanted:
        return Roles(every, _chosen(every, wanted))
    if is_own_sheet(every):
        return _roles_in_own_sheet(every)
    roles = Roles(every, [])
    if not is_bare:
        roles.set_aside(products([column for column in every if not _is_bookkeeping(column)]))
    free = [c for c in every if c not in roles.reasons and not _is_bookkeeping(c)]
    roles.factors = _likely_factors(free, is_bare)
    _read_treatment_labels(roles)
    _weigh_the_rest(roles, [column for column in roles.aside if column in free])
    if not is_bare:
        derived = derived_columns(roles.factors)
        roles.set_aside(derived.reasons)
        roles.plots = derived.plots
        roles.notes += derived.notes + _doubt_the_last(roles.factors)
        roles.notes += [_may_be_logbook(c) for c in roles.factors if c.is_named(names.LOGBOOK)]
    return roles


def _roles_in_own_sheet(every: list[Column]) -> Roles:
    own = own_columns(every)
    balanced = [column for column in own.factors if column.is_balanced and not column.varies_freely]
    last = max((column.place for column in balanced), default=0)
    for column in every[2:last]:
        if column.varies_freely and column.is_complete and column.name not in names.OWN_COLUMNS:
            refuse_measured_settings(column, balanced)
    roles = Roles(every, own.factors)
    roles.set_aside(dict.fromkeys(own.logged, "it says when or by whom the runs were made"))
    if own.is_last_doubtful:
        roles.notes.append(_may_be_response(own.factors[-1]))
    unplanned = [c for c in own.factors if c.is_named(names.LOGBOOK) and not c.is_regular]
    roles.notes += map(_may_be_logbook, unplanned)
    return roles


def _chosen(every: list[Column], wanted: Sequence[str]) -> list[Column]:
    chosen = []
    for text in map(str, wanted):
        named = [c for c in every if c.name == text.strip()]
        named = named or [c for c in every if level_key(c.name) == level_key(text.strip())]
        span = re.fullmatch(r"\s*([0-9]{1,4})(?:-([0-9]{1,4}))?\s*", text)
        if len(named) > 1:
            raise BadInput(f"{len(named)} columns are named {text!r}: give a number instead")
        if not named and span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= len(every):
            named = every[int(span[1]) - 1 : int(span[2] or span[1])]
        if not named:
            known = ", ".join(column.name for column in every[:_NAMES_SHOWN])
            raise BadInput(f"there is no column {text!r}; the columns are {known}")
        chosen += named
    if len(set(chosen)) < len(chosen):
        raise BadInput("a column is chosen twice")
    return chosen


def _is_bookkeeping(column: Column) -> bool:
    if column.plain_name == "pattern":
        return all(_JMP_PATTERN.fullmatch(cell) for cell in column.cells)
    if column.is_named(names.SERIAL) and column.varies_freely:
        is_serial = column.is_numbering or len(column.counts) == column.counts.total()
        is_first = column.place == 0 and len(column.cells) >= 4
        return bool(column.given_name) or (is_first and is_serial)
    if column.is_named(names.REMARKS):
        return not column.is_balanced
    return column.is_named(names.BOOKKEEPING)


def _likely_factors(columns: list[Column], is_bare: bool) -> list[Column]:
    factors: list[Column] = []
    # One column can be symmetric by chance; several are a response-surface design.
    is_surface = sum(c.is_symmetric and not c.is_balanced for c in columns) > 1
    for column in columns:
        if not column.can_be_factor(is_small=len(column.cells) < 4):
            continue
        if is_bare or not factors or not _is_response(column, factors, is_surface):
            factors.append(column)
    return factors


def _is_response(column: Column, factors: list[Column], is_surface: bool) -> bool:
    """Whether a column after some factors is a response. In doubt it counts as a factor."""
    if column.is_named(names.RESPONSES):
        return True
    if column.is_named(names.Y):
        # Y is also the factor between X and Z.
        return not (column.is_regular and factors[-1].plain_name == "x" + column.plain_name[1:])
    if 2 * column.counts.total() <= len(column.cells):
        return True
    if is_surface and column.is_symmetric:
        return False
    return column.is_far_from_balanced and _stands_out(column, factors)


def _stands_out(column: Column, factors: list[Column]) -> bool:
    """Whether only this column is unbalanced, and not in the planned way of a dummy level."""
    if column.is_regular or not all(factor.is_regular for factor in factors):
        return False
    return len(factors) < 2 or not all(map(column.is_proportional_to, factors))


def _doubt_the_last(factors: list[Column]) -> list[str]:
    if len(factors) < 2 or not _stands_out(factors[-1], factors[:-1]):
        return []
    return [_may_be_response(factors[-1])]


def possible_scores(factors: list[Column]) -> list[Column]:
    """The last factors, if they may be results with few values, such as a panel's scores: those
    before them are an orthogonal array, and they are numbers, not all balanced, that fit no plan.
    """
    planned = factors[:1]
    for column in factors[1:]:
        if not (column.is_balanced and all(map(column.is_proportional_to, planned))):
            break
        planned.append(column)
    rest = factors[len(planned) :]
    settings = set(zip(*(column.levels.tolist() for column in planned), strict=True))
    is_full = len(planned) > 1 and len(settings) == prod(len(own.counts) for own in planned)
    is_uneven = any(max(own.counts.values()) > min(own.counts.values()) + 1 for own in rest)
    is_whole_plan = is_full or (len(planned) > 2 and len(settings) == len(planned[0].cells))
    are_free = all(own.is_numeric and not all(map(own.is_proportional_to, planned)) for own in rest)
    if not (is_whole_plan and is_uneven and are_free):
        return []
    # A factor in a random order for each taster is balanced, though not orthogonal to that order.
    return list(dropwhile(lambda own: own.is_balanced, rest))


def after_a_result(every: list[Column], factors: list[Column]) -> list[Column]:
    """The last factors, if they stand behind a column of measurements and are not orthogonal to the
    factors before it, as a kind of failure beside a strength is not.
    """
    for column in every[factors[0].place : factors[-1].place]:
        before = [own for own in factors if own.place < column.place]
        if before[1:] and column not in factors and _is_named_measurement(column):
            rest = factors[len(before) :]
            is_planned = any(
                own.is_symmetric or all(map(own.is_proportional_to, before)) for own in rest
            )
            if column.varies_freely and len(rest) < len(before) and not is_planned:
                return rest
    return []


def _may_be_response(column: Column) -> str:
    return f"If {column.name!r} is a response, leave it out with --columns."


def _may_be_logbook(column: Column) -> str:
    return (
        f"{column.name!r} is read as a factor. If it only says when or by whom the runs were made, "
        "name it Block, or leave it out with --columns."
    )


def _read_treatment_labels(roles: Roles) -> None:
    """Put the factors that labels such as (1), a, b, ab stand for in the place of those labels."""
    for column in roles.every:
        others = [factor for factor in roles.factors if factor is not column]
        if spelled_out := treatment_factors(column, others):
            # Counts and scores after the labels are responses, even if they have few values.
            others = [c for c in others if c.place < column.place or c.is_balanced]
            roles.factors = sorted([*others, *spelled_out], key=lambda factor: factor.place)
            factors = some_of([factor.name for factor in spelled_out])
            roles.notes.append(f"{column.name!r} holds treatment labels, read as {factors}.")
            return


def _weigh_the_rest(roles: Roles, rest: list[Column]) -> None:
    """Look again at the columns that were rejected for having too many values.

    In a small design a factor's levels need not recur. Such columns stand before the responses, and
    look like settings. They become factors if they are at least as many as the sure ones.
    """
    last = max((factor.place for factor in roles.factors), default=-1)
    named = [c for c in rest if c.is_named(names.RESPONSES) or c.is_named(names.Y)]
    rest = [c for c in rest if c not in named and not c.is_named(names.LOGBOOK)]
    broken = [column for column in rest if _is_broken_factor(column, last)]
    rest = [c for c in rest if c.varies_freely and not (c.given_name and c.is_named(names.GROUP))]
    # Factors end at the first response. If none is named, it is taken to be the last column.
    end = max(last, min((c.place for c in named), default=roles.every[-1].place))
    settings = [column for column in rest if column.place < end and column.may_be_settings]
    if len(settings) < len(roles.factors):
        settings = [column for column in settings if column.place < last and column.mostly_recurs]
    elif settings and not named:
        settings += [column for column in rest if column.place == end and _is_unmeasured(column)]
    kept = dict.fromkeys([*roles.factors, *settings, *broken])
    roles.factors = sorted(kept, key=lambda column: column.place)
    _doubt(roles, [c for c in rest if c not in kept and c.is_complete and c.place < end], last)


def _is_unmeasured(column: Column) -> bool:
    """Whether a column holds words that recur, or the axial values of a composite design."""
    return column.may_be_settings and (column.is_centred or not column.is_mostly_numeric)


def _doubt(roles: Roles, columns: list[Column], last_factor: int) -> None:
    """Mark as doubted those `columns` with too many values that may still be factors.

    The table is refused if it has only one sure factor, and several such columns stand before it.
    """
    is_lone = len(roles.factors) == 1
    before = [column for column in columns if column.place < last_factor]
    roles.doubted = [c for c in columns if c in before or is_lone or c.is_evenly_spaced]
    if is_lone and len(before) > 1:
        many = some_of([repr(column.name) for column in roles.doubted])
        raise BadInput(
            f"only {roles.factors[0].name!r} looks like a factor, since {many} have too many "
            "different values: name the factors with --columns"
        )
    for column in before:
        refuse_measured_settings(column, roles.factors)
    first_factor = min((factor.place for factor in roles.factors), default=0)
    noted = [c for c in before if c.place > first_factor or _is_named_measurement(c)]
    if len(roles.doubted) > len(roles.factors) or (is_lone and before):
        noted = roles.doubted
    roles.set_aside(dict.fromkeys(noted, "its values are too many to be levels"))


def _is_named_measurement(column: Column) -> bool:
    """Whether a column has a name and numbers that cannot be the runs' serial numbers."""
    is_serial = len(column.counts) == len(column.cells) and all(map(str.isdigit, column.cells))
    return bool(column.given_name) and column.is_numeric and not is_serial


def _is_broken_factor(column: Column, last_factor: int) -> bool:
    """Whether errors have taken the place of its levels. It stays a factor, to be refused."""
    if not column.errors or column.varies_freely:
        return False
    return column.place < last_factor or len(set(column.counts.values())) == 1
