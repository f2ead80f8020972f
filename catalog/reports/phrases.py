"""Numbers, lists and the names of factors in English. Claims of proof are in `claims`."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import floor
from typing import NamedTuple

from catalog.arrays.levels import Slice, levels_slug
from catalog.arrays.models import Combination
from catalog.arrays.pattern import format_gwlp, leading_zeros
from catalog.arrays.types import Floats, Gwlp, Ints, Levels
from catalog.formats.scales import Scale, scale_of
from catalog.runtime.errors import BadInput

_GWLP_SHOWN = 8
_DIGITS = 3
NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")


def counted(number: int, noun: str) -> str:
    """
    >>> counted(1, "run"), counted(1200, "run"), counted(2, "mix")
    ('1 run', '1,200 runs', '2 mixes')
    """
    if number == 1:
        return f"1 {noun}"
    return f"{number:,} {noun}{'es' if noun.endswith('x') else 's'}"


def listed(items: list[str], conjunction: str = "and") -> str:
    """
    >>> listed(["A", "B", "C"])
    'A, B and C'
    """
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def shortened(items: Sequence[str], most: int, word: str = "and") -> str:
    """A list of up to `most` items, which says so if there are others."""
    return listed([*items[:most], "others"] if len(items) > most else list(items), word)


def joined(*parts: str | None) -> str:
    """Those of these words or sentences that are not empty, parted by spaces."""
    return " ".join(part for part in parts if part)


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def large(number: int) -> str:
    return f"{number:,}" if number < 10**15 else f"about 10^{len(str(number)) - 1}"


def numeral(number: int) -> str:
    return NUMERALS[number - 1] if number <= len(NUMERALS) else str(number)


def default_names(count: int) -> list[str]:
    """A, B, C, ...; with more than 26 factors, F1, F2, F3, ..."""
    return [chr(ord("A") + n) if count <= 26 else f"F{n + 1}" for n in range(count)]


class Naming(NamedTuple):
    """The factors' names and level values, in the order of the columns."""

    names: Sequence[str]
    values: Sequence[Sequence[str]]

    @classmethod
    def default(cls, levels: Levels) -> "Naming":
        """The naming of factors that the user has not named: A, B, C, with levels from 1."""
        numbers = [str(n + 1) for n in range(max(levels))]
        return cls(default_names(len(levels)), [numbers[:count] for count in levels])

    def scale(self, factor: int) -> Scale | None:
        """A factor's values as numbers. If any factor has a decimal comma, new values get one."""
        scale = scale_of(self.values[factor])
        if scale is None or any("." in text for text in self.values[factor]):
            return scale
        others = (scale_of(own) for own in self.values if "," in "".join(own))
        return scale._replace(has_comma=any(own and own.has_comma for own in others))

    def value(self, factor: int, level: float) -> str:
        """The value at a level, or midway between two levels, as at 0.5."""
        values, below = self.values[factor], int(level)
        if level == below:
            return values[below]
        if not (scale := self.scale(factor)):
            raise BadInput(f"the centre points need numbers as the values of {self.names[factor]}")
        return scale.at(below, below + 1, 0)

    def values_at(self, rows: Ints | Floats) -> list[Sequence[str]]:
        """Each factor's values, with any midpoint that these runs have in its place among them."""
        return [
            [self.value(f, level) for level in sorted({*range(len(own)), *rows[:, f].tolist()})]
            for f, own in enumerate(self.values)
        ]

    def settings(self, rows: Ints | Floats) -> list[list[str]]:
        """These runs in level values."""
        value = cache(self.value)
        return [[value(f, level) for f, level in enumerate(row)] for row in rows.tolist()]

    def term(self, factors: Iterable[int]) -> str:
        names = [self.names[f] for f in factors]
        is_square = len(names) == 2 and names[0] == names[1]
        return f"{names[0]}^2" if is_square else " × ".join(names)

    def cell(self, cell: Combination) -> str:
        return " & ".join(f"{self.names[f]}={self.values[f][level]}" for f, level in cell)


def percent(share: float) -> str:
    """A share in per cent, to one decimal. Only exactly 1 is shown as 100%.

    >>> percent(0.97782), percent(0.99999), percent(1)
    ('97.8%', '99.9%', '100%')
    """
    return "100%" if share == 1 else f"{min(share, 0.999):.1%}"


def chance(probability: float) -> str:
    """A probability in per cent. It is rounded down, so that a power which falls short never seems
    to be reached.

    >>> chance(0.7999), chance(0.8), chance(0.9999)
    ('79%', '80%', 'over 99%')
    """
    return "over 99%" if probability > 0.99 else f"{floor(round(100 * probability, 9))}%"


def decimal(value: Fraction | float, digits: int = _DIGITS) -> str:
    """A number for people: its whole part, and at least so many digits unless it ends sooner.

    >>> decimal(Fraction(10, 9)), decimal(Fraction(1, 400)), decimal(Fraction(16482159919, 8))
    ('1.11', '0.0025', '2,060,269,990')
    """
    if abs(value) >= 10 ** (digits - 1):
        return large(round(value))
    return f"{Decimal(f'{float(value):.{digits}g}'):f}"


def decimals_apart(first: Fraction, second: Fraction) -> tuple[str, str]:
    """Two different numbers, with as many digits as it takes to tell them apart.

    >>> decimals_apart(Fraction(1001, 1000), Fraction(1))
    ('1.001', '1')
    """
    digits = next((n for n in range(_DIGITS, 15) if decimal(first, n) != decimal(second, n)), 15)
    return decimal(first, digits), decimal(second, digits)


def gwlp_line(pattern: Gwlp, is_exact: bool = False) -> str:
    """The first entries in decimals, up to the first that is not 0; or all, in exact fractions."""
    if is_exact:
        return f"GWLP (A1..A{len(pattern)}): {format_gwlp(pattern)}"
    shown = pattern[: max(_GWLP_SHOWN, leading_zeros(pattern) + 1 if any(pattern) else 0)]
    more = ", ..." if len(pattern) > len(shown) else ""
    # A comma between thousands would seem to part two entries.
    entries = (decimal(value).replace(",", "") for value in shown)
    return f"GWLP (A1..A{len(shown)}): {', '.join(entries)}{more}"


def gwlp_json(pattern: Gwlp) -> list[str]:
    """JSON has no fractions, so they go as text."""
    return [str(value) for value in pattern]


def build_command(target: Slice) -> str:
    # The one spelling of levels that every shell leaves alone.
    levels = levels_slug(target.levels)
    return f"oacat build {levels} --strength {target.strength} --runs {target.runs}"


def per_replicate(replicates: int) -> str:
    return f"Run sizes and the budget are for one replicate; the sheet has {replicates:,} times as many runs."
