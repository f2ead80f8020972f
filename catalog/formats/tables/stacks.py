"""Cutting rows into tables that stand one above another.

A table begins at a heading: a row of words that are no values of their columns. An empty row
alone parts nothing, since people leave them inside tables too. Nor does a row of rare words,
if the rows below it go on with the levels of those above.
"""

from collections import Counter
from functools import cached_property
from itertools import chain, pairwise

from catalog.formats.grids.grid import Line
from catalog.formats.tables.captions import VALUE_ROLES, Role, role_of
from catalog.formats.tables.contents import Content, content_of, is_captions
from catalog.formats.values import MISSING_MARKS, is_number
from catalog.formats.vocabulary import CONTROL, SERIAL, SUMMARY

# A level of the first column comes again within this many runs, in any usual order.
_LOOK_AHEAD = 20


def stacked_tables(lines: list[Line]) -> list[list[Line]]:
    """Each table's rows, with the titles above it."""
    rows = _Rows(lines)
    starts = rows.possible_starts()
    cuts, above, has_values = [0], Content.OTHER, False
    for start, stop in pairwise([0, *starts, len(rows.wide)]):
        piece = rows.wide[start:stop]
        content = content_of(piece)
        has_table = start - cuts[-1] > 1 and (
            has_values or above != Content.OTHER or rows.is_parted(start)
        )
        if has_table and len(piece) > 1 and rows.is_new(cuts[-1], above, start, stop, content):
            cuts.append(start)
            above, has_values = content, False
        above = content if above == Content.OTHER else above
        has_values = has_values or not all(rows.is_wordy[start:stop])
    firsts = [0, *(rows.titled(cut) for cut in cuts[1:]), len(lines)]
    return [lines[first:stop] for first, stop in pairwise(firsts)]


class _Rows:
    """The rows of two or more cells. Their places count among such rows only."""

    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self.places = [at for at, line in enumerate(lines) if line.is_wide]
        self.wide = [lines[at] for at in self.places]
        self.is_wordy = [not any(map(is_number, line.cells)) for line in self.wide]
        # Some files have an empty row after every row.
        steps = Counter(below.number - above.number for above, below in pairwise(self.wide))
        self.step = min(steps, key=lambda step: (-steps[step], step), default=1)

    @cached_property
    def _in_words(self) -> Counter[tuple[int, str]]:
        rows = (line for line, wordy in zip(self.wide, self.is_wordy, strict=True) if wordy)
        return Counter(chain.from_iterable(enumerate(line.cells) for line in rows))

    @cached_property
    def _beside_numbers(self) -> set[tuple[int, str]]:
        rows = (line for line, wordy in zip(self.wide, self.is_wordy, strict=True) if not wordy)
        return set(chain.from_iterable(enumerate(line.cells) for line in rows))

    @cached_property
    def _copies(self) -> Counter[tuple[str, ...]]:
        return Counter(tuple(line.cells) for line in self.wide)

    def is_parted(self, at: int) -> bool:
        """Whether an empty row or a title stands above a row."""
        return at > 0 and self.wide[at].number - self.wide[at - 1].number > self.step

    def has_title(self, at: int) -> bool:
        between = self.lines[self.places[at - 1] + 1 : self.places[at]]
        return any(not line.first.startswith("#") and not is_number(line.first) for line in between)

    def titled(self, at: int) -> int:
        """The place among all rows where a table begins: at its titles, if it has any."""
        first = self.places[at]
        while first - 1 > self.places[at - 1] and not is_number(self.lines[first - 1].first):
            first -= 1
        return first

    def possible_starts(self) -> list[int]:
        """The rows at which another table may begin."""
        starts, follows_heading, is_listing, is_name_last = [], False, False, False
        for at, line in enumerate(self.wide):
            may_caption = self.is_wordy[at] or role_of(line.first) == Role.NAME
            captions = may_caption and is_captions(line.cells)
            heading = at + 1 < len(self.wide) and (captions or self._is_heading(at))
            if captions or self.is_parted(at) or not heading:
                opens = heading
            elif is_listing:
                # Under captions, a row of words may be a factor.
                opens = self._tops_runs(at) and not is_name_last
            else:
                opens = not follows_heading  # under names, it may hold their units
            if at and (
                opens or (not self.is_wordy[0] and (self.has_title(at) or self._changes_width(at)))
            ):
                starts.append(at)
            is_listing = captions or (is_listing and not opens)
            if captions:
                is_name_last = role_of(line.first) in VALUE_ROLES
            follows_heading = heading
        return starts

    def _changes_width(self, at: int) -> bool:
        """Whether rows of one width end at a gap, and rows of another begin."""
        if at < 2 or not self.is_parted(at):
            return False
        widths = [line.filled for line in self.wide[at - 2 : at + 2]]
        return widths[0] == widths[1] != widths[2] == widths[-1]

    def _tops_runs(self, at: int) -> bool:
        """Whether runs seem to follow this row: the next row begins with a number, or with a word
        that comes again and so is no factor's name.
        """
        first, *later = (line.first for line in self.wide[at + 1 : at + _LOOK_AHEAD])
        return is_number(first) or first in later

    def _is_heading(self, at: int) -> bool:
        cells = self.wide[at].cells
        if not self.is_wordy[at]:
            # Exp,1,2,3 is a heading where it comes again.
            is_again = at > 0 and cells == self.wide[0].cells
            tops_number = is_number(self.wide[at + 1].first) and not is_number(self.wide[at].first)
            return is_again and tops_number
        words = [(column, cell) for column, cell in enumerate(cells) if cell]
        if words[0][1].startswith("#") and cells != self.wide[0].cells:
            return False
        if (
            2 * len({cell for _, cell in words}) <= len(words)
            or words[0][1].casefold() in MISSING_MARKS
        ):
            return False
        if at == 0:
            return True
        if not self._beside_numbers.isdisjoint(words):
            return False
        copies = self._copies[tuple(cells)]
        is_rare = 3 * copies <= len(self.wide) and all(self._in_words[w] == copies for w in words)
        return is_rare or (self._tops_number(at) and not self._is_run_of_words(at))

    def _is_run_of_words(self, at: int) -> bool:
        """Whether most words of a row are levels in the rows above, so that it is no heading."""
        above = self.wide[max(at - _LOOK_AHEAD, 0) : at]
        seen = Counter(chain.from_iterable(enumerate(line.cells) for line in above))
        line = self.wide[at]
        levels = sum(seen[place] > 1 for place in enumerate(line.cells) if place[1])
        return self.is_wordy[at - 1] and 2 * levels > line.filled

    def _tops_number(self, at: int) -> bool:
        pairs = zip(self.wide[at].cells, self.wide[at + 1].cells, strict=False)
        return any(word and is_number(value) for word, value in pairs)

    def _is_odd_run(self, top: int, at: int) -> bool:
        """Whether a row of words is one more row of the table from `top`, such as a control run."""
        line = self.wide[at]
        is_labelled = line.first in CONTROL or line.first in SUMMARY
        if not is_labelled and (self.is_parted(at) or self._tops_number(at)):
            return False
        above = self.wide[max(top + 1, at - _LOOK_AHEAD) : at]
        below = self.wide[at + 1 : at + _LOOK_AHEAD]
        known = {place for row in above for place in enumerate(row.cells) if place[1]}
        shared = {place[0] for row in below for place in enumerate(row.cells) if place in known}
        return 2 * len(shared) >= line.filled

    def is_new(self, top: int, above: Content, start: int, stop: int, content: Content) -> bool:
        """Whether the rows from `start` are another table than the one that begins at `top`."""
        line = self.wide[start]
        if line.cells == self.wide[top].cells:
            return self.is_wordy[start] or content != Content.OTHER or above == Content.OTHER
        if content == Content.FACTORS and (above == Content.RUNS or self.is_parted(start)):
            return role_of(line.first) == Role.NAME or is_captions(line.cells)
        if content == Content.FACTORS:
            # Name,low,high may be one more factor.
            return is_captions(line.cells) and line.first.casefold() != "name"
        if not self.is_wordy[start]:
            return above == content == Content.RUNS
        if self._is_odd_run(top, start):
            return False
        firsts = [self.wide[at].first for at in (start - 1, start, start + 1)]
        if above != Content.RUNS and not any(map(is_number, firsts)):
            # Gas,air,argon among other factors, unless runs follow it.
            return content == Content.RUNS and (self._tops_runs(start) or line.first in SERIAL)
        if content == Content.RUNS:
            return True
        is_apart = self.is_parted(start) or above != Content.OTHER or stop - start > 2
        return is_apart and self._tops_number(start)
