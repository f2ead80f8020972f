"""Values between and beyond a factor's own, spelled as those are."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from catalog.formats.values import amounts

# A value that is worked out has this many digits of the half range that it lies in.
_DIGITS = 4
_MAX_EXPONENT = 30
# A report asks for each factor's scale some ten times.
_SCALES_KEPT = 512
# The minutes of 1:30 are no unit, though the second part of the ratio 2:1 serves as one.
_AFFIXED = re.compile(
    r"([$€£¥₹₩] ?)?([-+−]?[0-9.,][0-9.,eE+-]*?)((?!:[0-5][0-9]\b) ?[^0-9.,+-][^.,]{0,11})?"
)


class Scale(NamedTuple):
    """A factor's levels as numbers, with the sign of money or the unit that they all have."""

    numbers: list[Decimal]
    before: str = ""
    after: str = ""
    has_comma: bool = False  # for a decimal point

    @property
    def middle(self) -> str:
        """The value midway between the least and the greatest."""
        return self.at(
            self.numbers.index(min(self.numbers)), self.numbers.index(max(self.numbers)), 0
        )

    def at(self, low: int, high: int, coded: float) -> str:
        """The value at this coded position, where the levels `low` and `high` are -1 and +1.

        >>> scale_of(["10 min", "15 min"]).at(0, 1, 0), scale_of(["1,5", "2,5"]).at(0, 1, 2**0.5)
        ('12.5 min', '2,7071')
        """
        first, last = self.numbers[low], self.numbers[high]
        half = (last - first) / 2
        step = half * Decimal(repr(coded))
        if step:
            step = round(step, max(0, _DIGITS - 1 - min(abs(half), abs(step)).adjusted()))
        value = (first + half + step).normalize() + 0
        least = min(-int(end.as_tuple().exponent) for end in (first, last))
        decimals = max(0, least, -int(value.as_tuple().exponent))
        text = f"{value:.{decimals}f}"
        return self.before + (text.replace(".", ",") if self.has_comma else text) + self.after


def scale_of(values: Sequence[str]) -> Scale | None:
    """A factor's values as numbers with their unit; None unless they are different numbers, all
    with the same unit or with none.

    >>> scale_of(["5%", "15%"]).after, scale_of(["1 g", "2 kg"]), scale_of(["old", "new"])
    ('%', None, None)
    """
    return _scale_of(tuple(values))


@lru_cache(maxsize=_SCALES_KEPT)
def _scale_of(values: tuple[str, ...]) -> Scale | None:
    texts, before, after = list(values), "", ""
    parts = [found for text in values if (found := _AFFIXED.fullmatch(text))]
    affixes = {(found[1] or "", found[3] or "") for found in parts}
    if len(parts) == len(values) and len(affixes) == 1:
        texts, (before, after) = [found[2] for found in parts], affixes.pop()
    numbers = amounts(texts)
    if not numbers or len(set(numbers)) < len(numbers):
        return None
    if any(abs(number.adjusted()) > _MAX_EXPONENT for number in numbers):
        return None
    has_comma = any(
        "," in text and "." not in text and number.as_tuple().exponent
        for text, number in zip(texts, numbers, strict=True)
    )
    return Scale(numbers, before, after, has_comma)
