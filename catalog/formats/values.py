"""Level values as people type them: when two spellings mean one level."""

import re
import unicodedata
from collections.abc import Sequence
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
# What stands in a grid for a workbook's formula that was never calculated.
UNCOMPUTED = "#UNCOMPUTED!"
# Spreadsheets' errors in any language, as #REF!, #¡DIV/0! and #NAME?; and a column too narrow.
_ERROR = re.compile(
    r"#[¡¿]?[^\W\da-z]{3,12}(/0)?[!?]|#(N/A|N/D|NV|GETTING_DATA)|#{4,}|Err:[0-9]{3}"
    r"|(?i:#(ref|div/0|value|num|null)!|#name\?)"
)
_MONEY = re.compile(r"[$€£¥₹₩] ?| ?[$€£¥₹₩]")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[,.][0-9]{3}")


def trimmed(text: str) -> str:
    """A text without the spaces around it, and without the invisible marks of pasting."""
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
    """A key that is equal for all spellings of one level. It sorts numbers first, by value.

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


def amounts(texts: Sequence[str]) -> list[Decimal] | None:
    """The values of one factor's levels as numbers; None unless all are numbers or sums of money.

    Alone, 1,500 may be a decimal fraction. Beside a number in the hundreds or one that ends
    in ,000 it has a mark for thousands, unless it is of the others' size as a fraction.

    >>> [str(value) for value in amounts(["$750", "$1,500"]) + amounts(["1", "1,414"])]
    ['750', '1500', '1', '1.414']
    >>> [str(value) for value in amounts(["150", "180", "139.773", "190.227"])]
    ['150', '180', '139.773', '190.227']
    """
    bare = [_MONEY.sub("", text) for text in texts]
    others = [text for text in bare if not _THOUSANDS.fullmatch(text)]
    marked = [text for text in bare if text not in others]
    is_round = all(text.endswith(",000") for text in marked)
    largest = max((abs(whole_number(text) or 0) for text in others), default=0)
    fractions = [abs(float(number(text) or 0)) for text in marked if not text.endswith("000")]
    is_large = largest >= 100 and 2 * max(fractions, default=0) < largest
    if (is_round or is_large) and None not in map(whole_number, others):
        bare = [text if text in others else re.sub("[,.]", "", text) for text in bare]
    values = [value for value in map(number, bare) if value is not None]
    return values if len(values) == len(texts) else None


def is_error(text: str) -> bool:
    """Whether a spreadsheet shows this in place of a value."""
    return _ERROR.fullmatch(text) is not None


def error_problem(text: str) -> str:
    """What is wrong with a cell for which `is_error` holds."""
    if text == UNCOMPUTED:
        return "a formula with no stored value (a spreadsheet stores one when it saves the file)"
    return f"the spreadsheet error {text}"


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
    """The text with an apostrophe before it if a spreadsheet would run it as a formula.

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
