"""Notes on level values that look like amounts, and are not read as their writer may expect."""

import re
from collections.abc import Iterator, Mapping, Sequence

from catalog.formats.account import quoted
from catalog.formats.scales import scale_of
from catalog.formats.units import is_unit
from catalog.formats.values import is_number

_MEASURE = re.compile(r"[-+−]?[0-9][0-9.,]* ?(\D.*)")
_DECIMAL_COMMA = re.compile(r"[-+−]?(0,[0-9]+|[0-9]+,[0-9]{1,2})")
_POINT_FOR_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_AS_NAMES = "So the levels are taken as names, unless the factor is named in --ordered."


def notes_on_numbers(factors: Mapping[str, Sequence[str]]) -> Iterator[str]:
    has_commas = any(_DECIMAL_COMMA.fullmatch(own) for values in factors.values() for own in values)
    for name, values in factors.items():
        if has_commas and all(map(_POINT_FOR_THOUSANDS.fullmatch, values)):
            yield (
                f"In {name!r}, {quoted(values[0])} is read as a decimal fraction. If the point marks "
                "thousands, leave it out."
            )
        elif not scale_of(values) and (problem := _why_no_amounts(values)):
            yield f"In {name!r}, {problem}. {_AS_NAMES}"


def _why_no_amounts(values: Sequence[str]) -> str | None:
    """A value such as `4O` among numbers, or several units. A word such as "none" is meant."""
    odd = [value for value in values if value[:1].isdigit() and not is_number(value)]
    if odd and any(map(is_number, values)):
        return f"{quoted(odd[0])} is not a plain number, as other levels are"
    kinds = list(map(is_number, values))
    for at, value in enumerate(values):
        if not kinds[at] and sum(kinds[:at]) > 1 and sum(kinds[at:]) > 1:
            return f"{quoted(value)} stands among numbers, and may be meant to name another factor"
    units = [found[1] for value in values if (found := _MEASURE.fullmatch(value))]
    if len(units) == len(values) and len(set(units)) > 1 and all(map(is_unit, units)):
        return "the values have different units"
    return None
