"""Levels between a minimum and a maximum, from their number or from the step between them."""

import re
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from catalog.arrays.levels import MAX_LEVEL_COUNT
from catalog.formats.values import error_problem, is_error, number
from catalog.runtime.errors import BadInput

# A value that has no end in decimals is given to this many digits of the step.
_STEP_DIGITS = 4
_MAX_EXACT_DECIMALS = 6
# A step such as 0.333 is typed rounded; its multiples may miss the maximum by this share of it.
_STEP_SLACK = Decimal("0.01")
_MAX_EXPONENT = 20
_MEASURE = re.compile(r".*[0-9]( ?[^0-9.,]{1,12})")


class Span(NamedTuple):
    """The two ends as they were typed, and what may lie between them."""

    low: str
    high: str
    is_whole: bool = False
    is_logarithmic: bool = False

    def count_for(self, step: str) -> int:
        """The number of levels that this step gives."""
        low, high = self._ends()
        size = abs(_value(step))
        steps = abs(high - low) / size if size else Decimal(0)
        if steps >= MAX_LEVEL_COUNT:
            raise BadInput(f"steps of {step} give more than {MAX_LEVEL_COUNT} levels, the limit")
        if abs(steps - round(steps)) > _STEP_SLACK or not round(steps):
            raise BadInput(f"steps of {step} do not lead from {self.low} to {self.high}")
        return round(steps) + 1

    def levels(self, count: int) -> tuple[list[str], bool]:
        """Evenly spaced values, and whether some had to be rounded.

        >>> Span("0", "1").levels(4)
        (['0', '0.3333', '0.6667', '1'], True)
        """
        if count == 2:
            return [self.low, self.high], False
        low, high = self._ends()
        if not self.is_logarithmic:
            exact = [low + (high - low) * n / (count - 1) for n in range(count)]
        elif low > 0 < high:
            exact = [low * (high / low) ** (Decimal(n) / (count - 1)) for n in range(count)]
        else:
            raise BadInput("a logarithmic scale needs ends above 0")
        gap = min(abs(second - first) for first, second in pairwise(exact))
        is_whole = self.is_whole and low == round(low) and high == round(high)
        if is_whole and gap < 1:
            raise BadInput(f"there are no {count} whole numbers from {self.low} to {self.high}")
        decimals = 0 if is_whole else _decimals(exact, gap)
        shown = [value.scaleb(decimals).to_integral_value("ROUND_HALF_UP") for value in exact]
        shown = [value.scaleb(-decimals) + 0 for value in shown]
        is_rounded = any(_differs(a, b, gap) for a, b in zip(exact, shown, strict=True))
        return [self.low, *map(self._spelled, shown[1:-1]), self.high], is_rounded

    def _ends(self) -> tuple[Decimal, Decimal]:
        low, high = _value(self.low), _value(self.high)
        if low == high:
            raise BadInput(f"the minimum and the maximum are both {self.low}")
        return low, high

    def _spelled(self, value: Decimal) -> str:
        """A value as text, with as many decimals as both ends have, and with their decimal mark."""
        least = min(-int(_value(end).as_tuple().exponent) for end in (self.low, self.high))
        text = f"{value:.{max(0, least, -int(value.normalize().as_tuple().exponent))}f}"
        has_comma = any("," in end and "." not in end for end in (self.low, self.high))
        return text.replace(".", ",") if has_comma else text


def shared_unit(low: str, high: str) -> str:
    """The unit that is typed after both ends, if any.

    >>> shared_unit("5%", "15%"), shared_unit("1 g", "2 kg")
    ('%', '')
    """
    units = {found[1] if (found := _MEASURE.fullmatch(end)) else "" for end in (low, high)}
    return units.pop() if len(units) == 1 else ""


def stepped(anchor: str, step: str, count: int, is_centre: bool) -> list[str]:
    """Levels a step apart, from the lowest or about the centre.

    >>> stepped("30", "5", 3, is_centre=True)
    ['25', '30', '35']
    """
    before = Decimal(count - 1) / 2 if is_centre else 0
    texts = [f"{_value(anchor) + (n - before) * _value(step):f}" for n in range(count)]
    return [text.replace(".", ",") for text in texts] if "," in anchor + step else texts


def _value(text: str) -> Decimal:
    value = number(text)
    if is_error(text):
        raise BadInput(f"levels cannot be worked out from {error_problem(text)}")
    if value is None:
        raise BadInput(f"{text!r} is not a number, so levels cannot be worked out: list them")
    if abs(value.adjusted()) > _MAX_EXPONENT or len(value.as_tuple().digits) > _MAX_EXPONENT:
        raise BadInput(f"levels cannot be worked out from a number like {text[:30]}: list them")
    return value


def _decimals(exact: list[Decimal], gap: Decimal) -> int:
    rounded = max(0, _STEP_DIGITS - 1 - gap.adjusted())
    most = max(rounded, _MAX_EXACT_DECIMALS)
    scaled = [value.scaleb(most) for value in exact]
    ends = not any(_differs(value, value.to_integral_value(), Decimal(1)) for value in scaled)
    return most if ends else rounded


def _differs(first: Decimal, second: Decimal, scale: Decimal) -> bool:
    """Whether two values differ by more than the error of decimal arithmetic."""
    return abs(first - second) > scale * Decimal("1e-12")
