"""One column of a table of runs: its levels, how often each occurs, and its holes."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

import numpy as np

from catalog.arrays.levels import MAX_LEVEL_COUNT
from catalog.arrays.types import Ints
from catalog.formats.runs.header import Table
from catalog.formats.scales import scale_of
from catalog.formats.values import (
    MISSING_MARKS,
    amounts,
    check_characters,
    error_problem,
    is_error,
    is_number,
    level_key,
    whole_number,
)
from catalog.formats.vocabulary import Words, plain
from catalog.runtime.errors import BadInput

# Axial points and centres are often typed rounded: this share of the range is allowed for it.
_ROUNDING = Decimal("0.05")
_MODES_TRIED = 50
_NUMBERED_LABEL = re.compile(r"([^\W\d]{1,20}[ .#-]?|#)([0-9]{1,9})")


class Column:
    """A column's cells. Its `counts` are those of its levels, without holes and errors.

    In a column that `is_nested`, a mark such as N/A is a level.
    """

    def __init__(
        self, place: int, name: str, cells: Sequence[str], is_nested: bool = False
    ) -> None:
        self.place, self.cells, self.given_name = place, cells, name
        self.name = name or f"column {place + 1}"
        self.plain_name = plain(name)
        self.key: Callable[[str], Hashable] = level_key
        self.typed = typed = Counter(filter(None, cells))
        self.errors = list(filter(is_error, typed))
        for text in self.errors:
            del typed[text]
        merged: Counter[Hashable] = Counter()
        for text, count in typed.items():
            merged[level_key(text)] += count
        # AA, Aa and aa are three levels, if it takes their spelling to make a balanced factor.
        if len(merged) == 1 and _is_even(typed):
            self.key = str
        self.counts: Counter[Hashable] = Counter(typed) if self.key is str else merged
        marks = {self.key(text) for text in typed if text.casefold() in MISSING_MARKS}
        rarest = min(self.counts.values(), default=0)
        self.is_numeric = all(is_number(text) for text in typed if self.key(text) not in marks)
        self.missing = {
            mark
            for mark in marks
            if not (is_nested or _is_even(self.counts))
            and (self.counts[mark] == rarest or self.is_numeric)
        }
        for mark in self.missing:
            del self.counts[mark]

    @property
    def title(self) -> str:
        return f"column {self.place + 1}" + (f" ({self.name!r})" if self.given_name else "")

    def is_named(self, known: Words) -> bool:
        return self.given_name in known

    @cached_property
    def values(self) -> list[str]:
        """Each level's most usual spelling, from low to high."""
        spelling = {self.key(text): text for text, _ in self.typed.most_common()[::-1]}
        present = [text for key, text in spelling.items() if key not in self.missing]
        if numbers := amounts(present):
            return [text for _, text in sorted(zip(numbers, present, strict=True))]
        return sorted(present, key=lambda text: (level_key(text), text))

    @cached_property
    def levels(self) -> Ints:
        """Each run's level from 0, and −1 for a hole."""
        level = {self.key(text): at for at, text in enumerate(self.values)}
        of_text = {text: level.get(self.key(text), -1) for text in self.typed}
        of_text |= dict.fromkeys(["", *self.errors], -1)
        return np.fromiter(map(of_text.__getitem__, self.cells), np.int64, len(self.cells))

    @cached_property
    def is_complete(self) -> bool:
        return self.counts.total() == len(self.cells)

    @cached_property
    def is_balanced(self) -> bool:
        return _is_even(self.counts) and self.is_complete

    @property
    def is_regular(self) -> bool:
        """Whether the column is balanced, or symmetric as in a response-surface design."""
        return self.is_balanced or self.is_symmetric

    @property
    def is_partly_planned(self) -> bool:
        """Whether it has gaps, and is a regular factor elsewhere, as one that later runs left out."""
        is_regular = _is_even(self.counts) or bool(self._mirrored_counts)
        return not self.is_complete and is_regular and min(self.counts.values()) > 2

    @cached_property
    def is_mostly_numeric(self) -> bool:
        numbers = sum(count for text, count in self.typed.items() if is_number(text))
        return 2 * numbers > self.counts.total()

    @cached_property
    def is_evenly_spaced(self) -> bool:
        """Whether the values are numbers at equal steps. Settings often are; measurements not."""
        steps = [high - low for low, high in pairwise(amounts(self.values) or [])]
        return bool(steps) and max(steps) - min(steps) <= _ROUNDING * max(steps)

    @property
    def mostly_recurs(self) -> bool:
        """Whether at least half of its values occur more than once."""
        return 2 * sum(count > 1 for count in self.counts.values()) >= len(self.counts)

    @property
    def may_be_settings(self) -> bool:
        """Whether the column looks like a factor of a design too small to repeat every level."""
        is_filled = 4 * self.counts.total() >= 3 * len(self.cells)
        repeats = 1 < len(self.counts) < self.counts.total()
        is_spaced = self.is_evenly_spaced or self.is_centred
        is_planned = is_spaced or self.mostly_recurs or not self.is_mostly_numeric
        return is_filled and repeats and is_planned

    @cached_property
    def is_centred(self) -> bool:
        """Whether the values are 3 or 5 numbers that lie symmetrically about the middle one."""
        if len(self.counts) not in (3, 5) or not all(map(is_number, self.values)):
            return False
        return _lie_about_the_middle([level_key(text)[1] for text in self.values])

    @cached_property
    def _centred_levels(self) -> list[int]:
        """Its levels from low to high, if it has 3 or 5 values that lie symmetrically, with any unit."""
        scale = scale_of(self.values) if len(self.counts) in (3, 5) else None
        if scale is None or not _lie_about_the_middle(scale.numbers):
            return []
        return sorted(range(len(self.values)), key=scale.numbers.__getitem__)

    @property
    def middle(self) -> int | None:
        """The level of the middle one of such values."""
        return self._centred_levels[len(self.counts) // 2] if self._centred_levels else None

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether the column could belong to a Box-Behnken or a central composite design."""
        counts = self._mirrored_counts if self.is_complete else []
        return bool(counts) and min(counts[len(counts) // 2 - 1], counts[1]) > 1

    @cached_property
    def _mirrored_counts(self) -> list[int]:
        """How often each value occurs, from low to high, if the values and those counts are both
        symmetric. The values may have a unit.
        """
        counts = [self.counts[self.key(self.values[level])] for level in self._centred_levels]
        return counts if counts == counts[::-1] else []

    @cached_property
    def is_numbering(self) -> bool:
        """Whether its values are 1, 2, 3, or count from 0, or are one word with such numbers."""
        if len(self.counts) < 2 or not self.is_complete:
            return False
        texts = self.values
        if not self.is_numeric:
            labels = [label for text in texts if (label := _NUMBERED_LABEL.fullmatch(text))]
            if len(labels) < len(texts) or len({label[1].casefold() for label in labels}) > 1:
                return False
            texts = [label[2] for label in labels]
        numbers = set(map(whole_number, texts))
        return any(numbers == set(range(first, first + len(texts))) for first in (0, 1))

    @cached_property
    def varies_freely(self) -> bool:
        """Whether the column has too many different values for a factor, which on average runs each
        level at least twice.
        """
        runs = self.counts.total() + sum(map(self.cells.count, self.errors))
        return 2 * len(self.counts) > runs and not self.is_symmetric

    @property
    def is_far_from_balanced(self) -> bool:
        """Whether more than a few slips would be needed to explain it as a factor."""
        share, runs = len(self.cells) / len(self.counts), len(self.cells)
        slips = runs - sum(min(count, share) for count in self.counts.values())
        singles = sum(count == 1 for count in self.counts.values())
        return singles > 2 or slips > max(runs / 4, 2) + singles * share

    def can_be_factor(self, is_small: bool = False) -> bool:
        """Whether it has few enough values. In a small table each may occur just once."""
        is_few = not self.varies_freely or (is_small and self.is_balanced)
        return len(self.counts) > 1 and is_few

    def is_proportional_to(self, other: "Column") -> bool:
        """Whether each pair of their levels occurs as often as the levels' own frequencies imply."""
        return self.is_complete and other.is_complete and not self.disproportion(other)

    def disproportion(self, other: "Column") -> float:
        """The most runs by which a pair of levels differs from that. Both must be complete."""
        pairs = np.zeros((len(self.counts), len(other.counts)), dtype=np.int64)
        np.add.at(pairs, (self.levels, other.levels), 1)
        implied = np.outer(pairs.sum(axis=1), pairs.sum(axis=0))
        return float(abs(pairs * pairs.sum() - implied).max() / pairs.sum())

    def check_as_factor(self, numbers: Sequence[int]) -> None:
        """Refuse a hole, and too few or too many levels. `numbers` are the rows' in the file."""
        if is_error(self.name):
            raise BadInput(f"the name of column {self.place + 1} is {error_problem(self.name)}")
        if not self.is_complete:
            at = int(np.argmin(self.levels))
            if is_error(self.cells[at]):
                problem = error_problem(self.cells[at])
                raise BadInput(f"row {numbers[at]}, {self.title}: it holds {problem}, and no level")
            found = f" ({self.cells[at]})" if self.cells[at] else ""
            if (holes := int((self.levels < 0).sum())) > 2:
                found += f", as in {holes - 1:,} more rows; fill them in, or choose with --columns"
            raise BadInput(f"row {numbers[at]}, {self.title}: the value is missing{found}")
        if not 2 <= len(self.counts) <= MAX_LEVEL_COUNT:
            raise BadInput(
                f"{self.title} has {len(self.counts)} different values; a factor needs from 2 to "
                f"{MAX_LEVEL_COUNT}"
            )
        for text in self.values:
            check_characters(text)

    def other_spellings(self) -> list[str]:
        """A note on each word that is typed in two ways, which other programs take for two levels."""
        usual = {self.key(value): value for value in self.values}
        others = [text for text in self.typed if not is_number(text) and text not in self.values]
        return [
            f"In {self.name!r}, {text!r} is read as {usual[self.key(text)]!r}. Make them alike "
            "before the analysis."
            for text in others
            if self.key(text) in usual
        ]

    def slips(self, numbers: Sequence[int]) -> Iterator[str]:
        """A note on each value that occurs only once in a column whose other values recur, and so
        may be a typing error.
        """
        rare = 1 in self.counts.values() and len(self.cells) > 2 * len(self.counts)
        if rare and not self._mirrored_counts:
            for number, cell in zip(numbers, self.cells, strict=True):
                if self.counts[self.key(cell)] == 1:
                    yield f"Row {number}, {self.title}: {cell!r} occurs only once. Is it a slip?"


def columns_of(table: Table) -> list[Column]:
    cells = zip(*(line.cells for line in table.lines), strict=True)
    columns = [
        Column(place, table.header[place] if table.header else "", column)
        for place, column in enumerate(cells)
    ]
    modes = [
        own for own in columns if not own.missing and 1 < len(own.counts) <= len(own.cells) / 2
    ]
    return [
        Column(own.place, own.given_name, own.cells, is_nested=True)
        if own.missing and _is_nested(own, modes[:_MODES_TRIED])
        else own
        for own in columns
    ]


def _is_nested(column: Column, modes: list[Column]) -> bool:
    """Whether the column is a nested factor: it has few values, and is N/A exactly where one of the
    `modes`, which are other factors, has certain levels.
    """
    is_marked = [column.key(cell) in column.missing for cell in column.cells]
    marks = sum(is_marked)
    if marks < 2 or len(column.counts) > max(2, (len(is_marked) - marks) / 2):
        return False
    return any(
        len(set(zip(own.cells, is_marked, strict=True))) == len(set(own.cells)) for own in modes
    )


def _lie_about_the_middle(numbers: Sequence[Decimal]) -> bool:
    numbers = sorted(numbers)
    middle, slack = numbers[len(numbers) // 2], _ROUNDING * (numbers[-1] - numbers[0])
    pairs = zip(numbers, reversed(numbers), strict=True)
    return all(abs((low + high) / 2 - middle) <= slack for low, high in pairs)


def _is_even(counts: Counter[str] | Counter[Hashable]) -> bool:
    return len(counts) > 1 and len(set(counts.values())) == 1
