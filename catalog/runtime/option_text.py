"""The values of options that come as text, from a command line or a form."""

import csv
import re
from collections.abc import Iterable

from catalog.runtime.errors import BadInput

# It stands for a comma while the names are parted, and is a character that no text has.
_KEPT_COMMA = "\uffff"


def _keeping_commas(bracketed: re.Match[str]) -> str:
    return bracketed[0].replace(",", _KEPT_COMMA)


def names_in(texts: Iterable[str]) -> list[str] | None:
    """The value of an option of the kind `NAMES`. A name that has a comma goes in quotes, unless
    the comma is in brackets.

    >>> names_in(["Weight (g, dry),Colour"])
    ['Weight (g, dry)', 'Colour']
    """
    lines = (re.sub(r"\([^()\"]*\)", _keeping_commas, text.replace("\n", " ")) for text in texts)
    rows = csv.reader(lines, skipinitialspace=True)
    return [name.replace(_KEPT_COMMA, ",") for row in rows for name in row if name.strip()] or None


def number_in(name: str, text: str) -> float:
    """The value of an option of the kind `NUMBER`, with a decimal point or comma."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise BadInput(f"{name.replace('_', ' ')} must be a number, not {text[:40]!r}") from None


def share_in(name: str, text: str) -> float:
    """The value of an option of the kind `SHARE`.

    >>> share_in("power", "0,8"), share_in("power", "85 %")
    (0.8, 0.85)
    """
    digits = text.strip().removesuffix("%")
    try:
        number = float(digits.replace(",", "."))
    except ValueError:
        raise BadInput(f"{name} must be a number, such as 0.8 or 80%, not {text[:40]!r}") from None
    return number / 100 if "%" in text else number
