"""Telling a unit of measurement from a level value."""

import re

_UNIT = re.compile(
    r"[°º] ?[cfk]?|℃|deg(rees?)?\.? ?[cfk]?|celsius|kelvin|(wt|vol|mol|at)?\.? ?%|percent|pp[mb]"
    r"|[kmcdμun]?(m|g|l|s|mol|pa|bar|hz|v|w|j|n)[23²³]?|[mμk]a|gpa|ghz|k|nm|rpm|psi|atm|torr"
    r"|(sec|second|min|minute|hr|hour|day|week|gram|lb|unit|cycle)s?|h|in|inch(es)?|ft|oz|cc|rev"
    r"|ohms?|amps?|volts?|watts?|sccm|phr|ph|db|pcs|eq|equiv"
)
_BRACKETED = re.compile(r"\([^\d+-].*\)|\[[^\d+-].*\]|\(-\)|\[-\]")
# What stands in the place of a value or a unit that a factor does not have.
DASHES = frozenset({"", "-", "–", "—"})


def is_unit(text: str) -> bool:
    """Whether a text is a common unit, a quotient of such, or any word in brackets.

    >>> [is_unit(text) for text in ("°C", "mm/rev", "[lux]", "none", "A")]
    [True, True, True, False, False]
    """
    folded = text.casefold()
    return bool(_BRACKETED.fullmatch(folded)) or all(
        _UNIT.fullmatch(part.strip()) for part in folded.split("/")
    )
