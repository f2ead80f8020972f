"""A factor's levels written as one list: `150, 180`, `[a, b]`, `c(2, 4)` or `21,000, 24,000`.

The hard part is that a comma or a space may separate two values, or stand inside one number.
"""

import csv
import re
from itertools import pairwise

from catalog.formats.values import number
from catalog.runtime.errors import BadInput

# A list in brackets: [a, b], {a, b}, (a, b), c(a, b) or list(a, b).
_WRAPPED = re.compile(r"\[([^\[\]]*)\]|\{([^{}]*)\}|(?:c|list)?\(([^()]*)\)|c\((.*)\)")
# Calls of R, NumPy and sweeps that only hold a list, as factor(c(1, 2)) and choice(1, 2) do.
HOLDERS = r"(?:\w+\.)?(?:factor|ordered|array|choice|grid_search)"
_HOLDER = re.compile(rf"{HOLDERS}\((.*)\)")
# What parts the values in "old / new", "old or new" and "old vs. new".
_OR = re.compile(r" +(?:[/|]|or|vs\.?) +")
# A semicolon, a tab, a quote, or a comma that is not between two digits.
_OTHER_SEPARATOR = re.compile(r'[;\t"]|,(?![0-9])|(?<![0-9]),')
# A whole value in single quotes, which the csv module would not take for quotes.
_SINGLE_QUOTED = re.compile(r"""(^|,\s*)'([^'"]*)'(?=\s*(,|$))""")
# A number with marks inside it, perhaps with a currency or a unit: 21,000, $1,250.50 or 0,5 kg.
_AMOUNT = re.compile(r"[^0-9,]{0,4}[0-9]+(,[0-9]{2,3})*([.,][0-9]+)?[^0-9,]{0,12}")
# The pieces of a number such as $21,000: a later group of three digits, and the first digits.
_GROUP = re.compile(r"[0-9]{3}(?![0-9]).*")
_HEAD = re.compile(r"[^0-9]{0,4}[1-9][0-9]{0,2}")


def unwrapped(text: str) -> str | None:
    """What stands inside the brackets of a list; None if it has none."""
    held = _HOLDER.fullmatch(text.strip())
    found = _WRAPPED.fullmatch(held[1] if held else text.strip())
    if found is None:
        return held[1] if held else None
    return next(inside for inside in found.groups() if inside is not None)


def split_values(text: str) -> list[str]:
    """The values of a list. Semicolons or tabs part them, or else commas, or else spaces.

    >>> split_values("21,000, 24,000"), split_values("1,2, 3"), split_values("c('a', 'b')")
    (['21,000', '24,000'], ['1', '2', '3'], ['a', 'b'])
    """
    inside = unwrapped(text)
    if inside is not None:
        text = inside.strip().rstrip(",")
    if _OR.search(text) and not _OTHER_SEPARATOR.search(text):
        return _OR.split(text)
    separator = next((own for own in ";\t," if own in text), " ")
    if inside is not None:
        text = _SINGLE_QUOTED.sub(r'\1"\2"', text)
    if '"' in text:
        if text.count('"') % 2 and re.search(r'(^|[,;\s])"', text):
            raise BadInput(f"a quotation mark is not closed in {text[:60]!r}")
        rows = csv.reader([text], delimiter=separator, skipinitialspace=True)
        return [value.strip() for value in next(rows)]
    if separator == " ":
        return _regrouped(text.split(), " ") if text.isascii() else _split_spaced(text)
    parts = [value.strip() for value in _split_outside_brackets(text, separator)]
    if separator != ",":
        return parts
    return _with_inner_commas(text, parts) or _regrouped(parts, ",")


def _split_outside_brackets(text: str, separator: str) -> list[str]:
    """Split the text, but keep a value such as `MAP (70% N2, 30% CO2)` whole."""
    cuts = [found.start() for found in re.finditer(rf"\([^()]*\)|({separator})", text) if found[1]]
    return [text[start + 1 : end] for start, end in pairwise([-1, *cuts, len(text)])]


def _split_spaced(text: str) -> list[str]:
    """Split text that is not ASCII: at Chinese and Japanese commas if it has any, and else at
    spaces. A non-breaking space between two digits is part of a number.
    """
    if re.search("[，、；]", text):
        return [value.strip() for value in re.split("[，、；]", text)]
    return _regrouped(re.split(r"(?<![0-9])\s+|\s+(?![0-9])| +", text.strip()), " ")


def _with_inner_commas(text: str, parts: list[str]) -> list[str]:
    """The values of a list such as `21,000, 24,000`, in which a comma without a space after it is
    inside a number. The result is empty for any other list.

    `parts` is the text split at every comma.
    """
    pieces = [piece.strip() for piece in re.split(r",\s+" if ", " in text else r"\s+", text)]
    inner = [piece for piece in pieces if "," in piece]
    if ", " in text and inner and all(map(has_locants, inner)):
        return pieces
    if len(pieces) < 2 or not inner or not all(map(_AMOUNT.fullmatch, inner)):
        return []
    # In 1,2, 3 a space is only missing: the parts are numbers in order.
    numbers = [value for value in map(number, parts) if value is not None]
    is_ordered = len({first < second for first, second in pairwise(numbers)}) == 1
    is_padded = any(re.match("0[0-9]", part) for part in parts)
    is_plain = len(set(numbers)) == len(parts) and is_ordered and not is_padded
    return [] if is_plain and len(inner) < len(pieces) else pieces


def has_locants(text: str) -> bool:
    """Whether all its commas are those of a chemical's name, such as 1,4-dioxane."""
    return "," not in re.sub(r"\b(\d{1,2}|[A-Z])(,(\d{1,2}|[A-Z]))+-(?=[^\W\d]{3})", "", text)


def _regrouped(parts: list[str], mark: str) -> list[str]:
    """Join thousands that the split has cut apart, as 21 and 000 to 21,000. `mark` is the separator
    that was split at.

    Only a part 000 is taken as evidence of that. Without one the parts stay as they are.
    """
    if not any(re.fullmatch("000[^0-9]*", part) for part in parts[1:]):
        return parts
    if all(re.fullmatch("[0-9]{3}", part) for part in parts) and parts.count("000") == 1:
        return parts  # codes such as 010, 000 and 100
    values: list[str] = []
    for part in parts:
        is_open = bool(values) and (_HEAD.fullmatch(values[-1]) or part.startswith("000"))
        if is_open and _GROUP.fullmatch(part):
            values[-1] += mark + part
        else:
            values.append(part)
    return values
