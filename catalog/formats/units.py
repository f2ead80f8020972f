"""Telling a unit of measurement from a level value."""

import re
from collections.abc import Sequence

_UNIT = re.compile(
    r"[°º] ?[cfk]?|℃|deg(rees?)?\.? ?[cfk]?|celsius|kelvin|(wt|vol|mol|at)?\.? ?%|percent|pp[mb]"
    r"|[kmcdμun]?(m|g|l|s|mol|pa|bar|hz|v|w|j|n)[23²³]?|[mμk]a|gpa|ghz|k|nm|rpm|psi|atm|torr"
    r"|(sec|second|min|minute|hr|hour|day|week|gram|lb|unit|cycle)s?|h|in|inch(es)?|ft|oz|cc|rev"
    r"|ohms?|amps?|volts?|watts?|sccm|phr|ph|db|pcs|eq|equiv"
)
_BRACKETED = re.compile(r"\([^\d+-].*\)|\[[^\d+-].*\]|\(-\)|\[-\]")
# What stands in the place of a value or a unit that a factor does not have.
DASHES = frozenset({"", "-", "–", "—"})
_PREFIXES = {"n": 1e-9, "µ": 1e-6, "μ": 1e-6, "u": 1e-6, "m": 1e-3, "c": 1e-2, "": 1, "k": 1e3}
_PREFIXES |= {"K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "Ki": 2**10, "Mi": 2**20, "Gi": 2**30}
_SECONDS = {"sec": 1, "min": 60, "h": 3600, "hr": 3600, "hour": 3600, "day": 86400, "week": 604800}
_MEASURE = re.compile(r"([0-9]+(?:[.,][0-9]+)?) ?(\D+)")
_PREFIXED = re.compile(f"({'|'.join(_PREFIXES)})(B|Hz|Pa|bar|mol|[gmslLMVAWJN])")


def sizes(values: Sequence[str]) -> list[float] | None:
    """Values that measure one thing in several units, all in the same unit; else None.

    >>> sizes(["90 s", "2 min"]), sizes(["512MB", "2GB"]), sizes(["1 g", "2 ml"])
    ([90.0, 120.0], [512000000.0, 2000000000.0], None)
    """
    numbers, bases = [], set()
    for value in values:
        if not (measure := _MEASURE.fullmatch(value)):
            return None
        if seconds := _SECONDS.get(measure[2].removesuffix("s")):
            base, multiple = "s", float(seconds)
        elif unit := _PREFIXED.fullmatch(measure[2]):
            base, multiple = unit[2].replace("L", "l"), _PREFIXES[unit[1]]
        else:
            return None
        numbers.append(float(measure[1].replace(",", ".")) * multiple)
        bases.add(base)
    return numbers if len(bases) == 1 else None


def is_unit(text: str) -> bool:
    """Whether a text is a common unit, a quotient of such, or any word in brackets.

    >>> [is_unit(text) for text in ("°C", "mm/rev", "[lux]", "none", "A")]
    [True, True, True, False, False]
    """
    folded = text.casefold()
    return bool(_BRACKETED.fullmatch(folded)) or all(
        _UNIT.fullmatch(part.strip()) for part in folded.split("/")
    )
