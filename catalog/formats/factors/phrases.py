"""A factor's levels typed as a phrase: `20 to 40 rpm`, `30 ± 10`, `20, 30 and 40` or `1, 2, ..., 6`."""

import re
from decimal import Decimal

from catalog.formats.account import quoted, some_of
from catalog.formats.factors.lists import split_values
from catalog.formats.factors.spacing import Span, stepped
from catalog.formats.units import is_unit
from catalog.formats.values import amounts, is_number, number
from catalog.runtime.errors import BadInput

_NUMBER = r"[-+−]?[0-9]+(?:[.,][0-9]+)?"
_UNIT = r"(?: ?[^\s0-9.,;±~…+–—-][^\s,;]{0,11}?)?"
_SPAN = re.compile(
    rf"(?:from )?(?P<low>{_NUMBER})(?P<first_unit>{_UNIT})(?: to | [-–—] |[-–—]| ?(?:\.\.\.?|…|~) ?)"
    rf"(?P<high>{_NUMBER})(?P<unit>{_UNIT})"
    rf"(?:,? (?:(?:in )?steps?(?: of)?|by) (?P<step>{_NUMBER}){_UNIT}"
    r"|,? (?:in )?\(?(?P<count>[2-9]|[1-9][0-9]) levels\)?)?",
    re.IGNORECASE,
)
_AROUND = re.compile(
    rf"(?P<centre>{_NUMBER})(?P<first_unit>{_UNIT}) ?(?:±|\+/?-) ?(?P<reach>{_NUMBER})(?P<unit>{_UNIT})"
)
_MEASURE = re.compile(rf"({_NUMBER})( ?)\(?([^\s0-9.,()][^\s()]*)\)?")
_LAST_TWO = re.compile(r"(?:(.*\S) )?(and|or) (\S.*)")
_DASHED = re.compile(rf"{_NUMBER}(?: [-–—] {_NUMBER}){{2,}}")
_LINKS = ("to", "at", "by", "of", "per", "from", "about", "step", "steps", "±", "+/-", "~")
_ELLIPSES = ("...", "..", "…")
# Longer text is a list, and the patterns are not tried on it.
_MAX_PHRASE_LENGTH = 80


def is_span(text: str) -> bool:
    """Whether a text gives a range of numbers in words or with spaces, so that it is no date."""
    return " " in text and bool(_range_in(text))


def _range_in(text: str) -> re.Match[str] | None:
    if len(text) > _MAX_PHRASE_LENGTH:
        return None
    return _SPAN.fullmatch(text) or _AROUND.fullmatch(text)


def phrase_values(name: str, text: str, notes: list[str]) -> list[str]:
    """The levels in a phrase or a plain list. What was assumed is added to `notes`.

    >>> phrase_values("Speed", "20 to 60 rpm, step 20", [])
    ['20 rpm', '40 rpm', '60 rpm']
    """
    listed = split_values(text)
    try:
        values = _of_a_range(text) or _of_a_list(listed, text)
    except BadInput as error:
        raise BadInput(f"in {name!r}, {error}") from None
    if values != listed:
        notes.append(f"In {name!r}, {quoted(text)} is read as the levels {some_of(values)}.")
    return values


def _of_a_list(listed: list[str], text: str) -> list[str]:
    """The levels of a list with a conjunction, one unit or an ellipsis. Quoted values stay."""
    if '"' in text or "'" in text:
        return listed
    if _DASHED.fullmatch(text):
        return listed[::2]
    bare, unit = _with_unit_apart(_without_conjunction(listed, text), text)
    is_spaced = not re.search(", |[;\t]", text) and " " in text
    if is_spaced and any(map(is_number, bare)) and any(map(_is_no_level, bare)):
        raise BadInput(
            f"the levels in {quoted(text)} cannot be told: list them with commas, or leave out a "
            "factor that is held at one value"
        )
    return [value + unit for value in _without_ellipsis(bare)]


def _is_no_level(word: str) -> bool:
    """Whether a word beside numbers is a unit, a remark or a part of a phrase."""
    return is_unit(word) or word.casefold() in _LINKS


def _of_a_range(text: str) -> list[str]:
    """The levels of `20 to 40` or `30 ± 10`: the two ends, unless a step or a count is given."""
    found = _range_in(text)
    if not found:
        return []
    first, unit = found["first_unit"], found["unit"] or found["first_unit"]
    if first and first.strip() != unit.strip():
        return []
    parts = found.groupdict()
    figures = [parts[key] for key in ("low", "high", "step", "centre", "reach") if parts.get(key)]
    is_worked_out = found.re is _AROUND or parts["step"] or parts["count"]
    if is_worked_out and amounts(figures) != list(map(number, figures)):
        raise BadInput(f"levels cannot be worked out from {text!r}: write no mark for thousands")
    if found.re is _AROUND:
        if unit.strip() == "%" and not first:
            raise BadInput(
                f"{text!r} may mean a share of {found['centre']} or points: list the ends"
            )
        values = stepped(found["centre"], found["reach"], 3, is_centre=True)[::2]
    else:
        span = Span(found["low"], found["high"])
        count = span.count_for(found["step"]) if found["step"] else int(found["count"] or 2)
        values, _ = span.levels(count)
    return [value + re.sub(r"^ ?[(\[](.*)[)\]]$", r" \1", unit) for value in values]


def _without_conjunction(values: list[str], text: str) -> list[str]:
    """Part the last two values at "and" or "or". Among words, "salt and pepper" stays one level."""
    if len(values) > 2 and values[-2] in ("and", "&") and not re.search(", |[;\t]", text):
        return [*values[:-2], values[-1]]
    found = _LAST_TWO.fullmatch(values[-1])
    if not found:
        return values
    before, word, last = found.groups()
    parted = [*values[:-1], *filter(None, [before]), last]
    are_amounts = all(is_number(own) or _MEASURE.fullmatch(own) for own in parted)
    is_word = not (before or "")[:1].isdigit()  # "3 or more" is one level
    return parted if are_amounts or (is_word and (word == "or" or not before)) else values


def _with_unit_apart(values: list[str], text: str) -> tuple[list[str], str]:
    """The numbers, and a unit that is written once after them or apart from each; or else the
    values as they are. In `500, 1 kg` the unit is the last value's alone, so the numbers must rise.
    """
    if len(values) > 2 and not re.search(", |[;\t]", text) and " " in text:
        if len(values) % 2 == 0 and len(set(values[1::2])) == 1 and amounts(values[::2]):
            return values[::2], f" {values[1]}"
        if is_unit(values[-1]) and amounts(values[:-1]):
            return values[:-1], f" {values[-1]}"
    last = _MEASURE.fullmatch(values[-1])
    if not last or len(values) < 2 or not is_unit(last[3]) or last[3] in "kKM":
        return values, ""
    bare = [*values[:-1], last[1]]
    numbers = amounts([value for value in bare if value not in _ELLIPSES]) or []
    sizes = [abs(own) for own in numbers]
    rises = bool(numbers) and (numbers == sorted(numbers) or sizes == sorted(sizes))
    return (bare, last[2] + last[3]) if rises else (values, "")


def _without_ellipsis(values: list[str]) -> list[str]:
    """Fill in `20, 30, ..., 60` by the step between the first two values."""
    if len(values) < 3 or values[-2] not in _ELLIPSES:
        return values
    numbers = amounts([*values[:-2], values[-1]])
    if not numbers:
        raise BadInput(f"{values[-2]!r} stands for levels that cannot be worked out: list them")
    step = abs(numbers[1] - numbers[0]) if len(numbers) > 2 else Decimal(1)
    span = Span(values[0], values[-1])
    filled, _ = span.levels(span.count_for(f"{step:f}"))
    if amounts(filled[: len(values) - 2]) != numbers[:-1]:
        raise BadInput(f"the steps before {values[-2]!r} are not equal: list the levels")
    return filled
