"""Where the runs of a table begin, and which row above them is the header.

The plain reading wins: the first row that spans the table is the header, and the next is a run.
It takes a positive sign to say otherwise, such as words above columns of numbers. That a row's
values do not recur is no such sign.
"""

import re
from collections import Counter
from itertools import chain, pairwise
from typing import NamedTuple

from catalog.formats.account import Account, Entry, Fate, quoted
from catalog.formats.grids.grid import Line
from catalog.formats.tables.contents import is_preamble
from catalog.formats.units import DASHES, is_unit
from catalog.formats.values import Key, is_error, is_number, level_key, whole_number
from catalog.formats.vocabulary import CONTROL, LETTER, TRIAL
from catalog.runtime.errors import BadInput

_MAX_LEADING_ROWS = 50
_SAMPLE_ROWS = 20
# What some programs write in a row above the names.
_COLUMN_CODE = re.compile(r"(Factor|Response) \d+|C\d+(-[TD])?")


class Table(NamedTuple):
    """Rows of text under a header, which is None when the file has none."""

    header: list[str] | None
    lines: list[Line]


def headed_table(lines: list[Line], account: Account) -> Table:
    """The header and all the rows from the first run on. The account gets the rows above."""
    lines = _unpacked(lines, account)
    shape = _Shape(lines)
    start = shape.first_run()
    header = shape.header(lines[:start])
    for line in lines[:start]:
        if line is header or shape.adds_to_header(line, header):
            account.enter(Entry(Fate.NAME, [line.number]))
        elif _is_annotation(line) or _is_title(line, header, shape.spans(line)):
            account.enter(Entry(Fate.PASSED, [line.number]))
        else:
            note = (
                f"Row {line.number} ({quoted(line.first)}) is passed over: it stands above the "
                "first run, and is not the header."
            )
            account.enter(Entry(Fate.DOUBTED, [line.number], note=note))
    body = lines[start:]
    if header is None:
        return Table(None, body)
    has_row_names = len({line.cells[0] for line in body}) == len(body)
    if len(header.cells) == shape.width - 1 and has_row_names:
        return Table(["", *header.cells], body)  # R writes no name above its row names
    return Table(header.cells, body)


def _unpacked(lines: list[Line], account: Account) -> list[Line]:
    """Split rows such as 0110 or +--+, as Sloane's library has them, into one cell for each
    character. Any other table stays as it is.
    """
    packed = [line for line in lines if re.fullmatch(r"[0-9]{2,}|[-+0]{2,}", line.cells[0])]
    if len(packed) < max(2, 0.7 * len(lines)) or any(line.filled > 1 for line in packed):
        return lines
    is_few = len({line.cells[0] for line in packed}) <= len(packed) // 3
    if len(packed) == len(lines) - 1 and is_few:
        return lines  # one named column of values such as 150 and 200
    rows = [line for line in lines if packed[0].number <= line.number <= packed[-1].number]
    account.enter(
        Entry(Fate.VALUE, [line.number for line in rows]),
        Entry(Fate.PASSED, [line.number for line in lines]),
    )
    return [Line(line.number, list(" ".join(filter(None, line.cells)))) for line in rows]


def _is_title(line: Line, header: Line | None, spans: bool) -> bool:
    """Whether a row is a comment, or a title or a fact such as Operator,Jo above the header."""
    is_above = header is None or line.number < header.number
    return line.first.startswith("#") or (is_above and (not spans or is_preamble([line])))


def _are_capitalised(line: Line) -> bool:
    """Whether no cell of a row is a number or begins with a small letter, as with most names."""
    return not any(cell[0].islower() or is_number(cell) for cell in line.cells if cell)


def _is_prose(line: Line) -> bool:
    """Whether a row reads like a title that separators have cut up, and not like names."""
    cells = list(filter(None, line.cells))
    is_phrase = any(" " in cell or is_number(cell) for cell in cells)
    return not _are_capitalised(line) and (cells[0][0].isupper() or is_phrase)


def _is_annotation(line: Line) -> bool:
    """Whether a row only says something of the columns: their units, or a program's codes."""
    cells = [cell for cell in line.cells if cell not in DASHES]
    has_codes = any(map(_COLUMN_CODE.fullmatch, cells))
    return has_codes or 2 * sum(map(_is_sure_unit, cells)) > len(cells)


def _is_sure_unit(text: str) -> bool:
    """Whether a text is a unit. A capital letter alone is more often a factor's name."""
    return is_unit(text) and not re.fullmatch("[A-Z]", text)


class _Shape:
    """What the rows of a table have in common, judged by those well below its top."""

    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        later = lines[len(lines) // 3 :]
        wide = [line for line in later if line.is_wide]
        later = wide if wide[1:] else later
        self.width = Counter(len(line.cells) for line in later).most_common(1)[0][0]
        self.filled = Counter(line.filled for line in later).most_common(1)[0][0]
        self.seen: Counter[tuple[int, Key]] = Counter()
        places = chain.from_iterable(enumerate(line.cells) for line in lines)
        for (column, cell), count in Counter(places).items():
            self.seen[column, level_key(cell)] += count
        sample = later[:_SAMPLE_ROWS]
        self.numeric = {
            column
            for column in range(self.width)
            if 4 * sum(is_number(line.cells[column]) for line in sample if line.cells[column:])
            > 3 * len(sample)
        }

    def spans(self, line: Line) -> bool:
        """Whether a row is as wide as the table, and so no title or comment."""
        is_wide = 2 * line.filled > self.filled and len(line.cells) >= self.width - 1
        return is_wide and not re.match(r"#\s", line.cells[0])

    def first_run(self) -> int:
        """The place of the first row that is neither a title nor a part of the header."""
        above: Line | None = None
        last = min(max(len(self.lines) - 2, 0), _MAX_LEADING_ROWS)
        for at, line in enumerate(self.lines[:last]):
            if self._looks_like_run(line) if above is None else self._follows_header(above, line):
                return at
            if self.spans(line):
                above = line
        return last

    def header(self, leading: list[Line]) -> Line | None:
        """Among the rows above the first run, the one with the names."""
        fitting = list(filter(self.spans, leading))
        named = [line for line in fitting if not _is_annotation(line)]
        return max(
            reversed(named or fitting[:1]),
            key=lambda line: (
                len(line.cells) == self.width,
                len({*line.cells} - {""}),
                _are_capitalised(line) and self._is_near(line),
            ),
            default=None,
        )

    def adds_to_header(self, line: Line, header: Line | None) -> bool:
        """Whether a row numbers the columns, or stands above the header and fills a gap in it."""
        if header is None:
            return False
        pairs = zip(line.cells, header.cells, strict=False)
        fills_a_gap = any(cell and not name for cell, name in pairs)
        return self._numbers_the_columns(line) or (line.number < header.number and fills_a_gap)

    def _follows_header(self, above: Line, line: Line) -> bool:
        """Whether a row is a run, when `above` could be the header."""
        if self._looks_like_run(line) or self._is_control(above, line):
            return True
        if not self.spans(line) or self._numbers_the_columns(line) or _is_annotation(line):
            return False
        if self.numeric:
            return not self._tops_numbers(line) or self._numbers(line) > self._numbers(above)
        if self._names_again(above, line):
            return False
        is_full = len(above.cells) >= len(line.cells) and above.filled >= line.filled
        may_be_names = any(cell[:1].isupper() for cell in line.cells) or _is_prose(above)
        is_title = may_be_names and not self._is_near(above)
        return (
            is_full
            and not is_title
            and not _is_annotation(above)
            and not self._numbers_the_columns(above)
        )

    def _is_near(self, line: Line) -> bool:
        """Whether the next row follows it as closely as the runs follow each other."""
        step = min(b.number - a.number for a, b in pairwise(self.lines[-_SAMPLE_ROWS:]))
        return self.lines[self.lines.index(line) + 1].number - line.number <= step

    def _numbers(self, line: Line) -> int:
        return sum(is_number(line.cells[column]) for column in self.numeric if line.cells[column:])

    def _names_again(self, above: Line, line: Line) -> bool:
        """Whether a row of new words holds names, under a title or letters such as A, B, C."""
        is_new = all(
            self.seen[c, level_key(cell)] == 1 for c, cell in enumerate(line.cells) if cell
        )
        is_heading = _is_prose(above) or all(cell in LETTER for cell in above.cells)
        return (
            is_new
            and is_heading
            and _are_capitalised(line)
            and not _are_capitalised(self.lines[-1])
        )

    def _is_control(self, above: Line, line: Line) -> bool:
        """Whether a row is a control run, and no header that begins with the name Control."""
        is_header = _are_capitalised(line) and _is_prose(above)
        has_dash = any(cell in DASHES for cell in line.cells if cell)
        return (line.first in CONTROL and not is_header) or (has_dash and self._numbers(line) > 0)

    def _looks_like_run(self, line: Line) -> bool:
        """Whether a row is a run by its own cells: they are numbers, or levels of their columns."""
        cells = list(filter(None, line.cells))
        recurs = [self.seen[c, level_key(cell)] > 1 for c, cell in enumerate(line.cells) if cell]
        if self._numbers_the_columns(line) or self._tops_run_numbers(line):
            return False
        if all(is_number(cell) or is_error(cell) for cell in cells):
            return len(cells) > 1 or self.filled <= 2 or recurs[0]
        if line.first == "(1)":
            return True
        if self._tops_numbers(line):
            return False
        is_measured = any(is_number(cell) and whole_number(cell) is None for cell in cells)
        if is_measured and self.numeric and line.filled == self.filled:
            return True
        strange = sum(not (again or is_number(c)) for c, again in zip(cells, recurs, strict=True))
        return 2 * strange < len(cells) or (strange == 1 and any(recurs))

    def _tops_numbers(self, line: Line) -> bool:
        """Whether a row has words in most of the columns that hold numbers."""
        cells = [line.cells[column] for column in self.numeric if line.cells[column:]]
        words = [cell for cell in cells if cell and not is_number(cell) and not is_error(cell)]
        return 2 * len(words) > len(self.numeric) > 0

    def _tops_run_numbers(self, line: Line) -> bool:
        """Whether a row begins with a word such as Run, above a column of numbers."""
        return 0 in self.numeric and line.cells[0] in TRIAL

    def _numbers_the_columns(self, line: Line) -> bool:
        """Whether a row is 1, 2, 3, ... above the columns, as in Taguchi's tables."""
        cells = list(filter(None, line.cells))
        cells = cells if is_number(cells[0]) else cells[1:]
        counted = any(cells == [str(n + first) for n in range(len(cells))] for first in (0, 1))
        if not counted or len(cells) < 3:
            return False
        # If its last number is also a level, it is the one too many of that level.
        last = max(column for column, cell in enumerate(line.cells) if cell)
        own = (last, level_key(cells[-1]))
        others = {count for key, count in self.seen.items() if key[0] == last and key != own}
        return self.seen[own] == 1 or others == {self.seen[own] - 1}


def squared(table: Table) -> Table:
    """Pad the table to a rectangle, and refuse a row that is too long. One that was too short shows
    later as a hole in a factor.
    """
    header, lines = table
    lengths = Counter(len(line.cells) for line in lines[len(lines) // 3 :])
    full = max([len(header or ()), *(length for length, _ in lengths.most_common(1))])
    for number, cells in lines:
        if any(cells[full:]):
            raise BadInput(
                f"row {number}, column {full + 1}: the row has {len(cells)} values, "
                f"and the table has {full} columns"
            )
    lines = [Line(number, (cells + [""] * full)[:full]) for number, cells in lines]
    return Table(header and header + [""] * (full - len(header)), lines)
