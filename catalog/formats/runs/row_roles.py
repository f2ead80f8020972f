"""Which rows under a header are runs, and which are controls, summaries, comments or footnotes.

Every row is a run unless two signs agree. It must be marked, by a label such as Mean or Control
or by its shape. And its settings must be foreign: not the levels that the unmarked rows have.
"""

from collections import Counter
from enum import Enum
from itertools import zip_longest

from catalog.formats.account import Account, Entry, Fate, quoted, some_of
from catalog.formats.grids.grid import Line
from catalog.formats.runs.header import Table, squared
from catalog.formats.units import DASHES
from catalog.formats.values import MISSING_MARKS, Key, is_error, is_number, level_key
from catalog.formats.vocabulary import CONTROL, SUMMARY

# A label stands in one of so many first cells of a row that are not empty.
_LABEL_CELLS = 3


class _Role(Enum):
    """A row that is no run, and what is said of it. Those without words get no note."""

    CONTROL = "it is a control run, with settings that no other run has"
    SUMMARY = "it sums up the runs"
    REMARK = "it has none of the runs' settings"
    COMMENT = "it is commented out"
    FOOTNOTE = ""


_PLURALS = {
    _Role.CONTROL: "they are control runs, with settings that no other run has",
    _Role.SUMMARY: "they sum up the runs",
    _Role.REMARK: "they have none of the runs' settings",
    _Role.COMMENT: "they are commented out",
}


def only_runs(table: Table, account: Account) -> tuple[Table, int]:
    """The rectangle of runs, and how many control runs were left out of it."""
    header = table.header
    again = {line.number for line in table.lines if line.cells == header}
    account.enter(Entry(Fate.NAME, sorted(again)))
    lines = [line for line in table.lines if line.number not in again]
    roles = _Body(lines).roles() if lines else {}
    for role in _Role:
        if own := [line for line in lines if roles.get(line.number) == role]:
            fate = Fate.DOUBTED if role in (_Role.CONTROL, _Role.REMARK) else Fate.PASSED
            account.enter(Entry(fate, [line.number for line in own], note=_note(role, own)))
    runs = [line for line in lines if line.number not in roles]
    return squared(Table(header, runs)), list(roles.values()).count(_Role.CONTROL)


def _note(role: _Role, lines: list[Line]) -> str:
    if role == _Role.FOOTNOTE:
        return ""
    labels = [next((c for c in line.cells if not is_number(c) and c), line.first) for line in lines]
    if len(lines) == 1:
        return f"Row {lines[0].number} ({quoted(labels[0])}) is passed over: {role.value}."
    rows = some_of([str(line.number) for line in lines])
    if lines[-1].number - lines[0].number == len(lines) - 1 > 1:
        rows = f"{lines[0].number} to {lines[-1].number}"
    named = some_of(list(map(quoted, dict.fromkeys(labels))))
    return f"Rows {rows} ({named}) are passed over: {_PLURALS[role]}."


class _Body:
    """The rows under a header, and the levels that the unmarked ones have."""

    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self.filled = Counter(line.filled for line in lines).most_common(1)[0][0]
        wide = [line for line in lines if line.is_wide] or lines
        self.width = Counter(len(line.cells) for line in wide).most_common(1)[0][0]
        self.counts = _counts(lines)
        self.controls = {
            (column, cell)
            for column, counts in enumerate(self.counts)
            for cell in counts
            if not is_number(cell) and cell in CONTROL and not self._is_level(column, cell)
        }
        self.marked = [line for line in lines if self._is_marked(line)]
        numbers = {line.number for line in self.marked}
        self.plain = [line for line in lines if line.number not in numbers]
        self.levels = _levels(self.plain) if self.marked else {}

    def roles(self) -> dict[int, _Role]:
        """The role of each row that is no run, by its number."""
        roles = {line.number: self._role(line) for line in self.marked}
        return {number: role for number, role in roles.items() if role}

    def _is_level(self, column: int, cell: str) -> bool:
        """Whether a cell comes again just as often as some other value of its column does."""
        counts = self.counts[column]
        usual = max((count for other, count in counts.items() if other != cell), default=0)
        return counts[cell] > 1 and counts[cell] >= usual > 1

    def _is_stray_word(self, line: Line) -> bool:
        """Whether the row's first cell is a word that its column has only once."""
        column = line.cells.index(line.first)
        is_word = not is_number(line.first) and not is_error(line.first)
        return is_word and self.counts[column][line.first] == 1

    def _has_summary_label(self, line: Line) -> bool:
        cells = [(column, cell) for column, cell in enumerate(line.cells[:_LABEL_CELLS]) if cell]
        return any(
            not is_number(cell) and cell in SUMMARY and not self._is_level(column, cell)
            for column, cell in cells or [(line.cells.index(line.first), line.first)]
        )

    def _has_control_label(self, line: Line) -> bool:
        return any(line.cells[column : column + 1] == [cell] for column, cell in self.controls)

    def _is_comment(self, line: Line) -> bool:
        """Whether a row is commented out. Levels and labels such as #1 begin with # too."""
        first = line.cells[0]
        if not first.startswith("#") or is_error(first):
            return False
        is_level = self._is_level(0, first) and line.filled == self.filled
        is_label = first[1:].isalnum() and line.filled >= self.filled
        return not is_level and not is_label

    def _is_narrow(self, line: Line) -> bool:
        return 2 * line.filled <= self.filled or len(line.cells) != self.width

    def _is_marked(self, line: Line) -> bool:
        dashes = [at for at, cell in enumerate(line.cells) if cell in DASHES and cell]
        return (
            self._is_comment(line)
            or self._has_summary_label(line)
            or self._has_control_label(line)
            or (len(dashes) > 1 and not any(self._is_level(at, line.cells[at]) for at in dashes))
            or 2 * line.filled <= self.filled
            or (self._is_stray_word(line) and (self._is_narrow(line) or self._breaks_numbers(line)))
            or (not line.cells[0] and self.counts[0].total() > len(self.lines) / 2)
        )

    def _breaks_numbers(self, line: Line) -> bool:
        """Whether a row's first cell is in a column that begins with numbers."""
        column = line.cells.index(line.first)
        top = [row.cells[column] for row in self.lines[:4] if row.cells[column:]]
        return 2 * sum(map(is_number, top)) > len(top)

    def _role(self, line: Line) -> _Role | None:
        if self._is_comment(line):
            return _Role.COMMENT if line.filled == self.filled > 1 else _Role.FOOTNOTE
        is_below = bool(self.plain) and line.number > self.plain[-1].number
        if not line.is_wide and self.filled > 1 and self._is_stray_word(line):
            return _Role.FOOTNOTE if is_below else _Role.REMARK
        settings = {at: line.cells[at] if line.cells[at:] else "" for at in self.levels}
        foreign = [at for at, cell in settings.items() if level_key(cell) not in self.levels[at]]
        beside = [at for at in foreign if (at, settings[at]) not in self.controls]
        is_mostly_foreign = 2 * len(foreign) > len(settings)
        if self._has_control_label(line):
            return _Role.CONTROL if beside else None
        if self._has_summary_label(line):
            is_label = is_below and self._is_stray_word(line)
            is_unnumbered = is_label and (self._breaks_numbers(line) or not settings)
            is_summary = is_unnumbered or (is_mostly_foreign and len(foreign) > 1)
            return _Role.SUMMARY if is_summary or (is_below and self._is_narrow(line)) else None
        if len(settings) > 1 and all(_is_dash(cell) for cell in settings.values()):
            return _Role.CONTROL
        if any(map(is_error, settings.values())):
            return None
        # Any word may label a summary, where the runs have numbers.
        is_stray = self._is_stray_word(line)
        is_foreign = is_mostly_foreign or any(settings[at] for at in foreign)
        if is_stray and self._breaks_numbers(line) and len(foreign) > 1 and is_foreign:
            return _Role.REMARK if is_below or len(foreign) == len(settings) else None
        is_loose = is_stray and self._is_narrow(line)
        has_no_setting = len(foreign) == len(settings) > 0
        return (
            _Role.REMARK
            if is_below and (has_no_setting or (is_loose and (is_mostly_foreign or not settings)))
            else None
        )


def _is_dash(cell: str) -> bool:
    return bool(cell) and (cell in DASHES or cell.casefold() in MISSING_MARKS)


def _counts(lines: list[Line]) -> list[Counter[str]]:
    """For each column, how often it has each text."""
    columns = zip_longest(*(line.cells for line in lines), fillvalue="")
    return [Counter(filter(None, column)) for column in columns]


def _levels(lines: list[Line]) -> dict[int, set[Key]]:
    """The levels of each column that looks like a factor in these rows."""
    levels = {}
    for column, counts in enumerate(_counts(lines)):
        keys = set(map(level_key, counts))
        if 2 <= len(keys) <= len(lines) / 2 < counts.total():
            levels[column] = keys
    return levels
