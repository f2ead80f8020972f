"""Whether some rows are runs or a captioned list of factors, by their shape alone.

No reader is tried here, so that a table with a fault is still known for what it is.
"""

from collections import Counter
from collections.abc import Sequence
from enum import Enum
from itertools import islice

from catalog.formats.grids.grid import Line
from catalog.formats.tables.captions import Role, caption_roles, known_share, role_of
from catalog.formats.values import is_number
from catalog.formats.vocabulary import GROUP

# How far below a title the captions can stand.
_LEADING_ROWS = 3


class Content(Enum):
    RUNS = "runs"
    FACTORS = "factors"
    OTHER = "other"


def content_of(lines: Sequence[Line]) -> Content:
    rows = [line.cells for line in lines if line.is_wide]
    if len(rows) < 2:
        return Content.OTHER
    width = max(map(len, rows))
    columns = ([row[at] for row in rows if at < len(row) and row[at]] for at in range(width))
    repeating = len(list(islice(filter(_repeats, columns), 2))) == 2
    names = _captioned_names(rows)
    # Runs too can stand under words such as Name and Level, and R writes `name` above numbers.
    if names and not is_number(names[0]) and not (repeating and _repeats(names)):
        return Content.FACTORS
    return Content.RUNS if repeating and not _is_named_rows(rows) else Content.OTHER


def is_preamble(lines: Sequence[Line]) -> bool:
    """Whether some rows are facts about the file, such as Operator,Jane and Runs,8."""
    pairs = [list(filter(None, line.cells)) for line in lines if line.is_wide]
    keys = {pair[0] for pair in pairs if len(pair) == 2 and "," not in pair[1]}
    return len(keys) == len(pairs) and all(key[0].isupper() or key[0] == "#" for key in keys)


def is_captions(cells: Sequence[str]) -> bool:
    """Whether the cells are captions beyond doubt: one of them calls for the factors' names."""
    roles = caption_roles(cells) if Role.NAME in map(role_of, cells) else None
    return roles is not None and (
        role_of(cells[0]) == Role.NAME or known_share(roles) >= 1 / 2 or Role.LEVEL in roles
    )


def _captioned_names(rows: list[list[str]]) -> list[str]:
    """What stands under the caption for names, in either orientation; nothing without captions."""
    first = min(next(at for at, cell in enumerate(row) if cell) for row in rows)
    column = [row[first] for row in rows]
    found = []
    for at, row in enumerate(rows[:_LEADING_ROWS]):
        if is_captions(row) and (roles := caption_roles(row)):
            place = roles.index(Role.NAME)
            found.append((known_share(roles), [r[place] for r in rows[at + 1 :] if r[place:]]))
    is_named = role_of(column[0]) == Role.NAME and not _repeats(column)
    roles = caption_roles(column) if is_named else None
    # Numbers below `name` may be those of runs.
    if roles and known_share(roles) > 1 / 2 and not (column[0] == "name" and is_number(column[-1])):
        found.append((known_share(roles), rows[roles.index(Role.NAME)][first + 1 :]))
    return list(filter(None, max(found, key=lambda each: each[0])[1])) if found else []


def _repeats(cells: list[str]) -> bool:
    """Whether two or more values come again, and fill most of the column."""
    repeated = [count for count in Counter(cells).values() if count > 1]
    return len(repeated) > 1 and 2 * sum(repeated) > len(cells)


def _is_named_rows(rows: list[list[str]]) -> bool:
    """Whether a table has no header, and in each row a name and then different values."""
    filled = [list(filter(None, row)) for row in rows]
    names = {row[0] for row in filled if not is_number(row[0])}
    is_distinct = len(names) == len(rows) and all(len(set(row)) == len(row) for row in filled)
    return is_distinct and (any(map(is_number, filled[0])) or filled[0][0] not in GROUP)
