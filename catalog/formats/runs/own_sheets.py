"""The factors of a run sheet that this program wrote.

Such a sheet has its numbers first, then the factors, then at least one response. Responses may have
any names, so the end of the factors is told from the values. In doubt a column is a factor.
"""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from catalog.formats import vocabulary as names
from catalog.formats.runs.columns import Column
from catalog.formats.values import is_number, whole_number

# Fewer steps than this may rise in the standard order by chance.
_TELLING_STEPS = 3
# Fewer runs than this may have a factor's levels one after the other by chance.
_TELLING_RUNS = 8
# More values than this, each once or twice, are rounded measurements and no levels.
_MOST_SPARSE_LEVELS = 10
# A lost run or a slip moves no pair of levels further than this from its share of the runs. A
# response is seldom so near to that with several factors.
_ONE_RUN_OFF, _TELLING_FACTORS = 0.8, 3


def is_own_sheet(every: Sequence[Column]) -> bool:
    return [column.given_name for column in every[:2]] == [names.STANDARD_ORDER, names.RUN_ORDER]


class OwnColumns(NamedTuple):
    factors: list[Column]
    logged: list[Column]  # those that look like factors, but say when or by whom the runs were made
    is_last_doubtful: bool  # whether the last factor may be a response


def own_columns(every: list[Column]) -> OwnColumns:
    sheet = _Sheet(every)
    named = [column.place for column in every if column.given_name == names.RESPONSE]
    between = sheet.before(named[0]) if named else sheet.before_the_responses()
    # The user may have put notes among them.
    factors = [
        column
        for column in between
        if column.can_be_factor(is_small=len(between) == 1)
        or (_is_planned(column) and not sheet.may_be_a_note(column))
    ]
    logged = [column for column in factors if sheet.is_logged(column, factors)]
    factors = [column for column in factors if column not in logged]
    return OwnColumns(
        factors, logged, not named and len(factors) > 1 and sheet.is_doubtful(factors)
    )


class _Sheet:
    def __init__(self, every: list[Column]) -> None:
        own = [c for c in every if c.name in names.OWN_COLUMNS or _is_own_plot(c)]
        self.columns = _without_readings([column for column in every if column not in own])
        self._groups = [column for column in own[2:] if column.name != names.RESPONSE]
        replicates = [len(c.counts) for c in own if c.name == names.REPLICATE]
        self._replicates = max([1, *replicates])
        self._standard_order = _sorted_by(every[0])
        self._run_order = _sorted_by(every[1])

    def before(self, place: int) -> list[Column]:
        return [column for column in self.columns if column.place < place]

    def before_the_responses(self) -> list[Column]:
        columns = self.columns
        end = next((at for at in range(1, len(columns)) if _is_measured(columns[: at + 1])), None)
        if end is None:
            # The last column is a response, unless the user has cut the responses off.
            if len(columns) < 2 or _completes_an_array(columns[-1], columns[:-1]):
                return columns
            end = len(columns) - 1
        while end > 1 and self._is_response(columns[end - 1], columns[: end - 1], columns[end]):
            end -= 1
        return columns[:end]

    def is_doubtful(self, factors: list[Column]) -> bool:
        *before, last = factors
        is_filled = any(column.typed for column in self.columns if column.place > last.place)
        is_planned = _completes_an_array(last, before) or _nearly_completes_an_array(last, before)
        return is_filled and not (is_planned or self._sorts(last, before))

    def is_logged(self, column: Column, factors: list[Column]) -> bool:
        """Whether a column such as Date was added in the lab. Each of its values then lasts for one
        stretch of the runs, which a random order would hardly give, and it is no part of the plan.
        """
        is_random = self._run_order != self._standard_order and len(column.cells) >= _TELLING_RUNS
        if not (is_random and column.is_named(names.LOGBOOK)):
            return False
        others = [own for own in (*factors, *self._groups) if not own.is_named(names.LOGBOOK)]
        is_planned = any(map(_is_own_plot, self._groups)) and self._is_even(column)
        is_planned = is_planned or all(map(column.is_proportional_to, others))
        return _is_in_stretches(column, self._run_order) and not is_planned

    def may_be_a_note(self, column: Column) -> bool:
        """Whether a column is named as the lab's notes are, and shows no sign of being planned:
        numbers that come and go, or values that stand together in the standard order.
        """
        is_varied = column.is_numeric and not _is_in_stretches(column, self._run_order)
        is_telling = column.is_numeric or self._run_order != self._standard_order
        is_sorted = is_telling and _is_in_stretches(column, self._standard_order)
        return column.is_named(names.LOGBOOK) and not (is_varied or is_sorted)

    def _is_response(self, column: Column, before: list[Column], following: Column) -> bool:
        """Whether a column is a response, given that all the columns after it are."""
        if len(column.counts) < 2 or 4 * column.counts.total() < 3 * len(column.cells):
            return True
        if column.is_named(names.LOGBOOK):
            # A lost run, centre points or a search leave a planned operator nearly balanced.
            is_near = _spread(column) <= max(2 * self._replicates, len(column.cells) / 6)
            is_planned = is_near or column.is_numeric or self._sorts(column, before)
            return column.varies_freely or not is_planned
        if _has_outcomes(column) or any(map(column.is_named, (names.RESPONSES, names.SCORES))):
            return not (column.is_regular or self._sorts(column, before))
        if self._is_even(column) or self._sorts(column, before) or _stays_central(column, before):
            return False
        if self._is_held_later(column):
            return False
        if not column.is_mostly_numeric and column.counts.keys() == following.counts.keys():
            return True
        if following.typed and _tapers(column) and not _is_one_cell_from_balance(column):
            return True
        factors = [other for other in before if other.can_be_factor() or _is_planned(other)]
        if following.typed and all(other.is_regular for other in factors):
            return not (
                _is_one_cell_from_balance(column) or 10 * _spread(column) < len(column.cells)
            )
        is_lopsided = bool(following.typed) and 3 * _spread(column) > len(column.cells)
        return (is_lopsided or column.is_far_from_balanced) and all(map(self._is_even, factors))

    def _is_held_later(self, column: Column) -> bool:
        """Whether it is a factor of the first block, which the later runs hold at one setting."""
        blocks = next((own.levels for own in self._groups if own.name == names.BLOCK), None)
        if blocks is None or not column.is_complete:
            return False
        first, later = np.bincount(column.levels[blocks <= 0]), column.levels[blocks > 0]
        is_even = len(first) > 1 and np.ptp(first) <= 1
        return bool(is_even and len(later) > _TELLING_STEPS and not np.ptp(later))

    def _is_even(self, column: Column) -> bool:
        """Whether its levels are run as equally as a search would make them."""
        return column.is_regular or _spread(column) <= self._replicates

    def _sorts(self, column: Column, before: list[Column]) -> bool:
        """Whether the standard order goes by this column wherever those before it are equal."""
        keys = list(zip(*(other.cells for other in [*self._groups, *before]), strict=True))
        steps = [
            (column.cells[first], column.cells[second])
            for first, second in pairwise(self._standard_order)
            if keys[first] == keys[second] and column.cells[first] != column.cells[second]
        ]
        kinds = set(steps)
        is_consistent = not any((high, low) in kinds for low, high in kinds)
        return is_consistent and len(steps) >= max(_TELLING_STEPS, 1.5 * len(kinds))


def _is_in_stretches(column: Column, order: list[int]) -> bool:
    """Whether each value lasts for one stretch of the runs, in this order."""
    return len(list(groupby(column.levels[order]))) == len(column.counts)


def _without_readings(columns: list[Column]) -> list[Column]:
    """The columns without measurements that the user has put among the factors, such as the
    temperature that was reached. A factor still follows such a column.
    """
    kept: list[Column] = []
    for at, column in enumerate(columns):
        is_measured = bool(kept) and column.varies_freely
        is_measured = is_measured and (not _is_planned(column) or _reads(column, kept[-1]))
        later = (own for own in columns[at + 1 : -1] if not own.varies_freely)
        following = next(later, None) if is_measured else None
        if following is None or not _goes_on_with_the_plan(following, column, kept):
            kept.append(column)
    return kept


def _reads(column: Column, factor: Column) -> bool:
    """Whether a column is named after a factor, and has more values, each at one of its levels."""
    pairs = set(zip(column.levels.tolist(), factor.levels.tolist(), strict=True))
    return _is_named_after(column, factor) and len(pairs) == len(column.counts) > len(factor.counts)


def _is_named_after(column: Column, factor: Column) -> bool:
    return any(word in names.words(column.name) for word in names.words(factor.name)[:1])


def _goes_on_with_the_plan(column: Column, reading: Column, before: list[Column]) -> bool:
    """Whether the column after a measurement is a factor: the measurement is named after the factor
    before it, or the column is orthogonal to the earlier ones.
    """
    if not all(own.can_be_factor() for own in before) or column.is_named(names.SCORES):
        return False
    is_beside_its_factor = _is_named_after(reading, before[-1])
    is_orthogonal = len(column.cells) >= _TELLING_RUNS and _completes_an_array(column, before)
    return not _has_outcomes(column) and (is_beside_its_factor or is_orthogonal)


def _stays_central(column: Column, before: list[Column]) -> bool:
    """Whether the column has one value in all the axial runs of the factors before it, as a factor
    of a composite design has even when one of its own axial runs is lost.
    """
    is_axial = np.zeros(len(column.cells), dtype=bool)
    for own in before:
        if len(own.counts) == 5 and own.middle is not None and own.is_complete:
            is_axial |= np.isin(own.levels, np.argsort(np.bincount(own.levels))[:2])
    return int(is_axial.sum()) > _TELLING_STEPS and not np.ptp(column.levels[is_axial])


def _has_outcomes(column: Column) -> bool:
    return all(value in names.OUTCOMES for value in column.values)


def _sorted_by(column: Column) -> list[int]:
    numbers = [whole_number(cell) or 0 for cell in column.cells]
    return sorted(range(len(numbers)), key=numbers.__getitem__)


def _is_own_plot(column: Column) -> bool:
    return column.name == names.WHOLE_PLOT and all(map(is_number, column.typed))


def _spread(column: Column) -> int:
    return max(column.counts.values()) - min(column.counts.values())


def _tapers(column: Column) -> bool:
    """Whether the column's highest or lowest number is rare. That suggests a response, since a
    design runs the ends of a range most.
    """
    counts = [column.counts[column.key(value)] for value in column.values]
    return column.is_numeric and len(counts) > 2 and 3 * min(counts[0], counts[-1]) <= max(counts)


def _is_one_cell_from_balance(column: Column) -> bool:
    """Whether it may be a balanced factor with one cell that is empty, wrong, or no level at all."""
    counts, runs = sorted(column.counts.values(), reverse=True), len(column.cells)
    return any(
        runs % levels == 0 and sum(min(own, runs // levels) for own in counts[:levels]) >= runs - 1
        for levels in (len(counts), max(2, len(counts) - 1))
    )


def _is_planned(column: Column) -> bool:
    """Whether a column with many values may be a factor of a small design."""
    is_even = column.is_complete and {*column.counts.values()} == {1, 2}
    return column.may_be_settings or (is_even and len(column.counts) <= _MOST_SPARSE_LEVELS)


def _is_measured(columns: list[Column]) -> bool:
    """Whether the last of these columns has numbers, and more of them than a factor could have."""
    column = columns[-1]
    if not (column.varies_freely and column.is_mostly_numeric):
        return False
    factors = [c for c in columns if c.can_be_factor(is_small=c is columns[0]) or _is_planned(c)]
    effects = sum(len(factor.counts) - 1 for factor in factors)
    return not _is_planned(column) or effects >= len(column.cells)


def _completes_an_array(column: Column, before: list[Column]) -> bool:
    if column.is_named(names.RESPONSES) or not column.is_regular:
        return False
    if not column.is_balanced:
        return any(other.is_symmetric for other in before)
    factors = [other for other in before if other.is_complete and other.can_be_factor()]
    return all(map(column.is_proportional_to, factors))


def _nearly_completes_an_array(column: Column, before: list[Column]) -> bool:
    """Whether the column would be orthogonal to the factors, but for a lost run or a slip."""
    factors = [other for other in before if other.is_complete and other.can_be_factor()]
    if column.is_named(names.RESPONSES) or not column.is_complete:
        return False
    is_near = all(column.disproportion(other) < _ONE_RUN_OFF for other in factors)
    return is_near and len(factors) >= _TELLING_FACTORS and len(column.cells) > _TELLING_RUNS
