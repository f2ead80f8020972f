"""What the columns beside the factors tell: blocks, run numbers and responses."""

import re
from collections.abc import Sequence

from catalog.arrays.types import Ints
from catalog.formats import vocabulary as names
from catalog.formats.columns import Column
from catalog.formats.units import DASHES
from catalog.formats.values import MISSING_MARKS, whole_number

Y = re.compile(r"y\d*")
_NO_RESPONSE = MISSING_MARKS | DASHES | {"•"}


def blocks(aside: Sequence[Column]) -> Ints | None:
    """Each run's block from 0, if there are two or more."""
    for column in aside:
        if column.is_named(names.BLOCKS):
            # A block may be written only in its first row.
            cells = list(column.cells)
            for at in range(1, len(cells)):
                cells[at] = cells[at] or cells[at - 1]
            filled = Column(column.place, column.name, cells)
            if filled.is_complete and len(filled.counts) > 1:
                return filled.levels
    return None


def last_run(every: Sequence[Column], factors: Sequence[Column]) -> int:
    """The highest run number, or the number of rows if that is greater."""
    places, highest = {factor.place for factor in factors}, len(every[0].cells)
    first = min(places)
    for column in every:
        named = column.is_named(names.ORDER) or column.is_named(names.TRIAL)
        if column.place in places or not (named or column.place < first):
            continue
        numbers = [n for n in map(whole_number, column.typed) if n is not None]
        is_serial = len(numbers) == len(column.cells) and (
            column.is_named(names.SERIAL) or max(numbers) - min(numbers) < len(numbers)
        )
        if named or is_serial:
            highest = max([highest, *numbers])
    return highest


def unanswered(aside: Sequence[Column], factors: Sequence[Column]) -> int:
    """How many runs have nothing in any response column."""
    last = max(factor.place for factor in factors)
    responses = [c for c in aside if c.is_named(names.RESPONSES) or c.is_named(Y)]
    responses = responses or [c for c in aside if c.place > last and _could_be_response(c)]
    rows = zip(*(column.cells for column in responses), strict=True)
    return sum(all(cell.casefold() in _NO_RESPONSE for cell in row) for row in rows)


def _could_be_response(column: Column) -> bool:
    if any(map(column.is_named, (names.BOOKKEEPING, names.LOGBOOK, names.TRIAL))):
        return False
    is_setting = column.is_complete and (len(column.counts) == 1 or column.is_balanced)
    is_measured = column.is_numeric and column.varies_freely
    return is_measured or (bool(column.given_name) and not is_setting)
