"""The factors of a run sheet that this program wrote.

Such a sheet has its numbers first, then the factors, then at least one response. Responses may have
any names, so the end of the factors is told from the values. In doubt a column is a factor.
"""

from itertools import pairwise

from catalog.formats import vocabulary as names
from catalog.formats.runs.columns import Column
from catalog.formats.values import is_number, whole_number

# Fewer steps than this may rise in the standard order by chance.
_TELLING_STEPS = 3


def is_own_sheet(every: list[Column]) -> bool:
    return [column.given_name for column in every[:2]] == [names.STANDARD_ORDER, names.RUN_ORDER]


def own_factors(every: list[Column]) -> tuple[list[Column], bool]:
    """The factors, and whether the last of them may be a response."""
    sheet = _Sheet(every)
    named = [column.place for column in every if column.given_name == names.RESPONSE]
    between = sheet.before(named[0]) if named else sheet.before_the_responses()
    # The user may have put notes among them.
    factors = [
        column
        for column in between
        if column.can_be_factor(is_small=len(between) == 1)
        or (_is_planned(column) and not column.is_named(names.LOGBOOK))
    ]
    return factors, not named and len(factors) > 1 and sheet.is_doubtful(factors)


class _Sheet:
    def __init__(self, every: list[Column]) -> None:
        own = [c for c in every if c.name in names.OWN_COLUMNS or _is_own_plot(c)]
        self.columns = [column for column in every if column not in own]
        self._groups = [column for column in own[2:] if column.name != names.RESPONSE]
        replicates = [len(c.counts) for c in own if c.name == names.REPLICATE]
        self._replicates = max([1, *replicates])
        numbers = [whole_number(cell) or 0 for cell in every[0].cells]
        self._standard_order = sorted(range(len(numbers)), key=numbers.__getitem__)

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
        return is_filled and not (_completes_an_array(last, before) or self._sorts(last, before))

    def _is_response(self, column: Column, before: list[Column], following: Column) -> bool:
        """Whether a column is a response, given that all the columns after it are."""
        if len(column.counts) < 2 or 4 * column.counts.total() < 3 * len(column.cells):
            return True
        if column.is_named(names.RESPONSES) or column.is_named(names.LOGBOOK):
            return not (column.is_regular or self._sorts(column, before))
        if self._is_even(column) or self._sorts(column, before):
            return False
        if not column.is_mostly_numeric and column.counts.keys() == following.counts.keys():
            return True
        if following.typed and _tapers(column) and not _is_one_cell_from_balance(column):
            return True
        factors = [other for other in before if other.can_be_factor() or _is_planned(other)]
        if following.typed and all(other.is_regular for other in factors):
            return not _is_one_cell_from_balance(column)
        is_lopsided = bool(following.typed) and 3 * _spread(column) > len(column.cells)
        return (is_lopsided or column.is_far_from_balanced) and all(map(self._is_even, factors))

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
    return column.may_be_settings or (column.is_complete and {*column.counts.values()} == {1, 2})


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
