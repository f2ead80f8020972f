"""Finding the table in a grid: remarks around it, its header if it has one, and ragged rows.

One fact does most of the work: a level occurs again and again in its column, and a name or a
word of a title does not.
"""

import re
from collections import Counter
from itertools import chain
from typing import NamedTuple

from catalog.formats.tables import Line
from catalog.formats.values import Key, is_number, level_key
from catalog.runtime.errors import BadInput

_MAX_LEADING_ROWS = 50
# What some programs write in a row above the names.
_COLUMN_CODE = re.compile(r"(Factor|Response) \d+|C\d+(-[TD])?")


class Table(NamedTuple):
    """A rectangle of text. `header` is None when the file has none."""

    header: list[str] | None
    lines: list[Line]


def find_table(lines: list[Line]) -> Table:
    lines = _unpacked(lines)
    grid = _Grid(lines)
    start, stop = 0, len(lines)
    while start < min(stop - 2, _MAX_LEADING_ROWS) and not grid.is_run(lines[start]):
        start += 1
    while start < stop - 2 and grid.is_remark(lines[stop - 1]):
        stop -= 1
    header = grid.header(lines[:start])
    body = [
        line
        for line in lines[start:stop]
        if not (line.cells == header or (line.cells[0].startswith("#") and not grid.is_run(line)))
    ]
    if header and len(header) == grid.width - 1 and len({r.cells[0] for r in body}) == len(body):
        header = ["", *header]  # R writes no name above its row names
    return _squared(header, body, grid.width)


def _unpacked(lines: list[Line]) -> list[Line]:
    """Rows such as 0110 or +--+, with no separators, as Sloane's library has them."""
    packed = [line for line in lines if re.fullmatch(r"[0-9]{2,}|[-+0]{2,}", line.cells[0])]
    if len(packed) < max(2, 0.7 * len(lines)) or any(line.filled > 1 for line in packed):
        return lines
    if (
        len(packed) == len(lines) - 1
        and len({line.cells[0] for line in packed}) <= len(packed) // 3
    ):
        return lines  # one named column of values such as 150 and 200
    rows = (line for line in lines if packed[0].number <= line.number <= packed[-1].number)
    return [Line(line.number, list(" ".join(filter(None, line.cells)))) for line in rows]


class _Grid:
    def __init__(self, lines: list[Line]) -> None:
        later = lines[len(lines) // 3 :]
        self.width = Counter(len(line.cells) for line in later).most_common(1)[0][0]
        self.filled = Counter(line.filled for line in later).most_common(1)[0][0]
        self.seen: Counter[tuple[int, Key]] = Counter()
        places = chain.from_iterable(enumerate(line.cells) for line in lines)
        for (column, cell), count in Counter(places).items():
            self.seen[column, level_key(cell)] += count
        self.numeric = {
            column
            for column in range(self.width)
            if all(is_number(line.cells[column]) for line in later[:20] if line.cells[column:])
        }

    def _recurring(self, line: Line) -> list[bool]:
        return [self.seen[c, level_key(cell)] > 1 for c, cell in enumerate(line.cells) if cell]

    def is_run(self, line: Line) -> bool:
        cells, recurring = list(filter(None, line.cells)), self._recurring(line)
        if self._numbers_the_columns(line):
            return False
        if all(map(is_number, cells)):
            return len(cells) > 1 or self.filled <= 2 or recurring[0]
        named = [c for c, cell in enumerate(line.cells) if cell and not is_number(cell)]
        if 2 * len(self.numeric.intersection(named)) > len(self.numeric) > 0:
            return False
        strange = sum(self.seen[c, level_key(line.cells[c])] == 1 for c in named)
        return 2 * strange < len(cells) or (strange == 1 and sum(recurring) >= 1)

    def _numbers_the_columns(self, line: Line) -> bool:
        """Whether it is 1, 2, 3, ... above the columns, as in Taguchi's tables."""
        cells = list(filter(None, line.cells))
        cells = cells[not is_number(cells[0]) :]
        counted = any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))
        if not counted or len(cells) < 3:
            return False
        # If its last number is also a level, it is the one too many of that level.
        last = len(line.cells) - 1 - [bool(cell) for cell in reversed(line.cells)].index(True)
        own = (last, level_key(cells[-1]))
        others = {count for key, count in self.seen.items() if key[0] == last and key != own}
        return self.seen[own] == 1 or others == {self.seen[own] - 1}

    def is_remark(self, line: Line) -> bool:
        """Whether a last row is a footnote, and no run with holes."""
        narrow = 2 * line.filled <= self.filled or len(line.cells) != self.width
        words = [cell for cell in line.cells if cell and not is_number(cell)]
        return (
            bool(words) and narrow and not any(self._recurring(line)[:1]) and not self.is_run(line)
        )

    def header(self, leading: list[Line]) -> list[str] | None:
        """Among the rows above the first run, the one with the names."""
        fitting = [
            line
            for line in leading
            if 2 * line.filled > self.filled
            and len(line.cells) >= self.width - 1
            and not re.match(r"#\s", line.cells[0])
        ]
        named = [line for line in fitting if not any(map(_COLUMN_CODE.fullmatch, line.cells))]
        # Below the names may stand a row of units, which has gaps or repeats.
        best = max(
            reversed(named or fitting),
            key=lambda line: (len(line.cells) == self.width, len({*line.cells} - {""})),
            default=None,
        )
        return best.cells if best else None


def _squared(header: list[str] | None, body: list[Line], width: int) -> Table:
    """Refuse a row that is too long. One that is too short shows later as a hole in a factor."""
    full = max(width, len(header or ()))
    for number, cells in body:
        if any(cells[full:]):
            raise BadInput(
                f"row {number}, column {full + 1}: the row has {len(cells)} values, "
                f"and the table has {full} columns"
            )
    lines = [Line(number, (cells + [""] * full)[:full]) for number, cells in body]
    return Table(header and header + [""] * (full - len(header)), lines)
