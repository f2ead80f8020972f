"""Level values as people type them: when two spellings mean one level."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from catalog.runtime.errors import BadInput

Key = tuple[int, Decimal, str]

_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,4})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:([ ,.'’])[0-9]{3})(?:\1[0-9]{3})*(?:([.,])[0-9]+)?")
# Dashes, full-width forms and fixed spaces, as their plain ASCII kin.
_PLAIN = str.maketrans("−–‐‑\u00a0\u202f\u2009", "----   ") | {
    code + 0xFEE0: code for code in range(0x21, 0x7F)
}
_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_MAX_WHOLE_DIGITS = 15
_LOW_TO_HIGH = {"-": -1, "low": -1, "medium": 0, "+": 1, "high": 1}
# What programs write for a value that is not there. Any of them can also be a level.
MISSING_MARKS = frozenset({"na", "n/a", "#n/a", "nan", "null", "*", "?", "."})


def trimmed(text: str) -> str:
    """Without the spaces around it and the invisible marks that pasting leaves."""
    return text.strip() if text.isascii() else _INVISIBLE.sub("", text).strip()


def number(text: str) -> Decimal | None:
    """The value of a number written with a decimal point or comma."""
    plain = text.translate(_PLAIN)
    if _NUMBER.fullmatch(plain):
        return Decimal(plain.replace(",", "."))
    grouped = _GROUPED.fullmatch(plain)
    if grouped and grouped[1] != grouped[2]:
        return Decimal(plain.replace(grouped[1], "").replace(",", "."))
    return None


@lru_cache(maxsize=1 << 16)
def level_key(text: str) -> Key:
    """Equal for spellings of one level, and ordered: numbers by value, then text.

    >>> level_key("1") == level_key("1,0"), level_key("High") == level_key("high")
    (True, True)
    """
    value = number(text)
    if value is not None:
        return 0, value, ""
    folded = " ".join(unicodedata.normalize("NFC", text).translate(_PLAIN).casefold().split())
    return 1, Decimal(_LOW_TO_HIGH.get(folded, 2)), folded


def is_number(text: str) -> bool:
    return level_key(text)[0] == 0


def whole_number(text: str) -> int | None:
    """The value of a count or a serial number, however it is spelled.

    >>> [whole_number(text) for text in ("3", "3.0", "3.5", "three")]
    [3, 3, None, None]
    """
    kind, value, _ = level_key(text)
    fits = kind == 0 and value.adjusted() < _MAX_WHOLE_DIGITS
    return int(value) if fits and value == value.to_integral_value() else None


def check_characters(text: str) -> None:
    """Refuse half of a surrogate pair, which JSON and programs can give and no file can hold."""
    if found := _SURROGATE.search(text):
        raise BadInput(f"{text!r} has U+{ord(found[0]):04X}, which is only half of a character")


def guarded(text: str) -> str:
    """Text that a spreadsheet would run as a formula, behind the apostrophe that stops it.

    >>> [guarded(text) for text in ("=1+1", "-5", "+", "-cold")]
    ["'=1+1", '-5', '+', "'-cold"]
    """
    return f"'{text}" if _could_run(text.lstrip("'")) else text


def unguarded(text: str) -> str:
    """The inverse of `guarded`."""
    return text[1:] if text.startswith("'") and _could_run(text.lstrip("'")) else text


def _could_run(text: str) -> bool:
    starts = text.lstrip().startswith(("=", "+", "-", "@", "＝", "＋", "－", "＠"))
    return starts and text not in ("+", "-") and not _NUMBER.fullmatch(text)
