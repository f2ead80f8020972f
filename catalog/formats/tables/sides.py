"""Cutting rows into tables that stand side by side.

An empty column alone parts nothing: people also leave one between factors and responses.
"""

from itertools import pairwise

from catalog.formats import vocabulary as names
from catalog.formats.grids.grid import Line
from catalog.formats.tables.captions import Role, role_of
from catalog.formats.tables.contents import Content, content_of, is_captions
from catalog.formats.values import is_number, whole_number

# Each possible border costs a look at the columns beside it, so only so many are tried.
_MAX_BORDERS = 50
_LEADING_ROWS = 10


def side_by_side(lines: list[Line]) -> list[list[Line]]:
    """Each table's rows, with its own cells only. Columns keep their places."""
    band = _Band(lines)
    borders = band.possible_borders()[:_MAX_BORDERS]
    cuts = [0]
    for border, after in pairwise([*borders, band.width]):
        if band.is_border(cuts[-1], border, after):
            cuts.append(border)
    if len(cuts) == 1:
        return [lines]
    return [
        band.part(start, stop, keep_places=True) for start, stop in pairwise([*cuts, band.width])
    ]


class _Band:
    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self.width = max(len(line.cells) for line in lines)
        wide = [line for line in lines if line.is_wide] or lines
        most = max(line.filled for line in wide[:_LEADING_ROWS])
        head = next(line for line in wide if 2 * line.filled > most)
        self.header = head.cells + [""] * (self.width - len(head.cells))
        self.body = [line for line in wide if line.number > head.number]
        # For each column, how many rows lie between the header and its last value.
        self.depths = [0] * self.width
        unseen = set(range(self.width))
        for depth in range(len(self.body), 0, -1):
            cells = self.body[depth - 1].cells
            for at in [at for at in unseen if at < len(cells) and cells[at]]:
                self.depths[at] = depth
                unseen.remove(at)
        self.used = [at for at in range(self.width) if self.header[at] or self.depths[at]]

    def part(self, start: int, stop: int, keep_places: bool = False) -> list[Line]:
        margin = [""] * start if keep_places else []
        parts = ((line.number, line.cells[start:stop]) for line in self.lines)
        return [Line(number, margin + cells) for number, cells in parts if any(cells)]

    def possible_borders(self) -> list[int]:
        borders: list[int] = []
        for left, at in pairwise(self.used):
            name = self.header[at]
            is_word = bool(name) and not is_number(name)
            opens = is_word and (
                name == self.header[self.used[0]]
                or role_of(name) == Role.NAME
                or self._numbers_runs(at)
                or self.depths[at] > max(self.depths[self.used[0]], self.depths[left]) + 1
            )
            is_second = at == self.used[1] or (borders and borders[-1] == left)
            if at > left + 1 or (opens and not is_second):
                borders.append(at)
        return borders

    def _numbers_runs(self, at: int) -> bool:
        if self.header[at] not in names.SERIAL and self.header[at] not in names.ORDER:
            return False
        cells = [line.cells[at] for line in self.body[:_LEADING_ROWS] if line.cells[at:]]
        numbers = [whole_number(cell) for cell in cells if cell]
        return None not in numbers and len(set(numbers)) == len(numbers) > 1

    def is_border(self, first: int, border: int, after: int) -> bool:
        """Whether the table from column `first` ends at `border`; `after` is the next one."""
        left = [at for at in self.used if first <= at < border]
        right = [at for at in self.used if border <= at < after]
        if len(left) < 2 or len(right) < 2:
            return False
        left_names, right_names = ([self.header[at] for at in side] for side in (left, right))
        has_gap = border > left[-1] + 1
        if left_names == [names.STANDARD_ORDER, names.RUN_ORDER] and not has_gap:
            return False  # runs that a user adds to our sheet may lack their numbers
        repeated = {name for name in right_names if name and not is_number(name)} & {*left_names}
        if left_names[0] == right_names[0] in repeated and (
            len(repeated) > 1 or self._numbers_runs(border) or is_captions(right_names)
        ):
            return self._is_header(left) or is_captions(left_names)
        contents = content_of(self.part(first, border)), content_of(self.part(border, after))
        if contents[0] == Content.FACTORS and not is_captions(left_names):
            # Its factors are in columns, and there may be more of them.
            return contents[1] == Content.RUNS and (
                self._numbers_runs(border) or self._step(left, right) > 1
            )
        if contents[1] == Content.FACTORS:
            return contents[0] != Content.OTHER or (has_gap and self._step(left, right) != 0)
        if contents[0] == Content.FACTORS:
            unknown = sum(role_of(name) in (Role.UNKNOWN, Role.BLANK) for name in right_names)
            is_own_table = contents[1] == Content.RUNS or (has_gap and self._step(left, right) != 0)
            return (
                2 * unknown > len(right)
                and is_own_table
                and (has_gap or self._numbers_runs(border) or self._step(left, right) > 0)
            )
        if Content.RUNS not in contents:
            return False
        if has_gap and repeated and self._is_header(left):
            return True
        step = self._step(left, right)
        if contents[0] == Content.OTHER:
            return step > (0 if has_gap else 1)
        # A short table to the right of runs may be their responses, so far.
        is_response = right_names[0] in names.RESPONSES
        is_whole = contents[1] == Content.RUNS and not is_response
        return abs(step) > 1 and is_whole and (has_gap or self._numbers_runs(border))

    def _step(self, left: list[int], right: list[int]) -> int:
        """By how many rows the right side is the longer."""
        return max(self.depths[at] for at in right) - max(self.depths[at] for at in left)

    def _is_header(self, places: list[int]) -> bool:
        """Whether the first row holds names here, and is no run."""
        at = places[0]
        below = [line.cells[at] for line in self.body if line.cells[at:]]
        return 4 * below.count(self.header[at]) < len(below) and self.header[at] not in below[:2]
