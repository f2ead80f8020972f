"""Levels as people type them, with the customary names of arrays: L18, L9(3^4), 2^(7-3) and
OA(18, 2 3^7, 2). A name gives a run size as well."""

import re
from typing import NamedTuple

from catalog.arrays.levels import MAX_FACTORS, format_levels, parse_levels
from catalog.arrays.types import Levels
from catalog.reports.phrases import NUMERALS, listed
from catalog.runtime.errors import BadInput

# The first shape is the one that the name usually means.
_TAGUCHI_SHAPES = {
    4: ("2^3",),
    8: ("2^7", "2^4 4^1"),
    9: ("3^4",),
    12: ("2^11",),
    16: ("2^15", "4^5", "2^12 4^1", "2^9 4^2", "2^6 4^3", "2^3 4^4", "2^8 8^1"),
    18: ("2^1 3^7", "3^6 6^1"),
    25: ("5^6",),
    27: ("3^13",),
    32: ("2^31", "2^1 4^9"),
    36: ("2^11 3^12", "2^3 3^13"),
    50: ("2^1 5^11",),
    54: ("2^1 3^25",),
    64: ("2^63", "4^21"),
    81: ("3^40",),
}
_MAX_NAME_LENGTH = 300
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_PLAIN = str.maketrans(f"{_RAISED}₀₁₂₃₄₅₆₇₈₉−–（）{{}}[]", "0123456789-0123456789--()()()")
_NUMBER = "([0-9]{1,6})"
_TAGUCHI = re.compile(rf"l[ _-]?(?:{_NUMBER}|\({_NUMBER}\))(?: ?\((.+)\))?")
_FRACTION = re.compile(
    rf"{_NUMBER} ?[\^p] ?\( ?{_NUMBER} ?- ?{_NUMBER} ?\)(?:[ _]+\(?([ivx]+)\)?)?"
)
_ARRAY = re.compile(rf"[om]a ?\( ?{_NUMBER} ?[,;] ?(.+?) ?\)")
# Such as 2^6-2, which has always meant 2^6 and one more factor of two levels.
_LIKE_A_FRACTION = re.compile(rf"{_NUMBER} ?\^ ?{_NUMBER} ?- ?{_NUMBER}")


class TypedLevels(NamedTuple):
    """Level counts in the order typed, and whatever else their text says."""

    levels: Levels
    name: str | None = None  # as it is shown, if the text is the name of an array
    runs: int | None = None
    strength: int | None = None
    note: str | None = None
    is_only_a_size: bool = False  # for L18 and its kin, whose levels are only the usual ones

    @property
    def is_taguchis(self) -> bool:
        return bool(self.name and self.name.startswith("L") and self.runs in _TAGUCHI_SHAPES)


def typed_levels(text: str) -> TypedLevels:
    """Read levels, or the name of an array, as a user types them.

    >>> typed_levels("2^(5-2)")[:3], typed_levels("OA(9, 3^4, 2)")[2:4]
    (((2, 2, 2, 2, 2), '2^(5-2)', 8), (9, 2))
    """
    plain = _plain(text)
    if match := _TAGUCHI.fullmatch(plain):
        return _taguchi(int(match[1] or match[2]), match[3])
    if match := _FRACTION.fullmatch(plain):
        return _fraction(int(match[1]), int(match[2]), int(match[3]), match[4])
    if match := _ARRAY.fullmatch(plain):
        return _array(int(match[1]), match[2])
    hint = _fraction_hint(plain)
    try:
        levels = parse_levels(text)
    except BadInput as error:
        raise BadInput(f"{error}. {hint}" if hint else str(error)) from None
    note = hint and f"{plain} is read as {len(levels)} factors, {format_levels(levels)}. {hint}."
    return TypedLevels(levels, note=note)


def is_a_name(text: str) -> bool:
    """Whether the text has the form of an array's name."""
    return any(form.fullmatch(_plain(text)) for form in (_TAGUCHI, _FRACTION, _ARRAY))


def _plain(text: str) -> str:
    """The text in lower case and ASCII, with every exponent after a caret. It is empty if the text
    is too long to be a name.
    """
    if len(text) > _MAX_NAME_LENGTH:
        return ""

    def exponent(raised: re.Match[str]) -> str:
        return f"^({raised[0]})" if "⁻" in raised[0] else f"^{raised[0]} "

    plain = re.sub(f"[{_RAISED}]+", exponent, text).translate(_PLAIN)
    plain = plain.lower().replace("**", "^").replace("\\times", " ")
    plain = re.sub(r"\^ ?\(([0-9]+)\)", r"^\1 ", plain)
    return " ".join(plain.split())


def _taguchi(runs: int, shape: str | None) -> TypedLevels:
    if shape:
        levels = parse_levels(shape)
        return TypedLevels(levels, f"L{runs}({format_levels(levels)})", runs)
    if runs not in _TAGUCHI_SHAPES:
        names = ", ".join(f"L{size}" for size in _TAGUCHI_SHAPES)
        raise BadInput(
            f"L{runs} is none of Taguchi's arrays ({names}): give the levels, and --runs {runs}"
        )
    usual, *others = _TAGUCHI_SHAPES[runs]
    note = f"Taguchi's L{runs} is {usual} in {runs} runs."
    if others:
        example = others[0].replace("^", "p").replace(" ", "-")
        note += (
            f" The name is also used for {listed(others)}; for another shape, give its levels, "
            f"as in `{example} --runs {runs}`."
        )
    return TypedLevels(parse_levels(usual), f"L{runs}", runs, note=note, is_only_a_size=True)


def _fraction(count: int, factors: int, generators: int, resolution: str | None) -> TypedLevels:
    """s^(k-p): k factors of s levels in s^(k-p) runs, perhaps with a resolution after it."""
    name, levels = f"{count}^({factors}-{generators})", parse_levels(f"{count}^{factors}")
    if generators >= factors:
        raise BadInput(f"{name} leaves no runs: the second number must be less than the first")
    strength = strength_for(resolution, factors) if resolution else None
    return TypedLevels(levels, name, count ** (factors - generators), strength)


def _array(runs: int, rest: str) -> TypedLevels:
    """OA(N, levels), OA(N, levels, t), or OA(N, k, s, t) as Hedayat, Sloane and Stufken write it."""
    pieces = [piece.strip() for piece in re.split("[,;]", rest)]
    strength = None
    if len(pieces) > 1 and pieces[-1].isdecimal():
        strength = int(pieces.pop()[:9])
    if all(piece.isdecimal() for piece in pieces):
        if len(pieces) != 2 or strength is None:
            raise BadInput(
                f"cannot tell the levels from the strength in OA({runs}, {rest[:40]}): write it "
                "like OA(18, 2 3^7, 2), or like OA(18, 7, 3, 2) for 7 factors of 3 levels"
            )
        pieces = [f"{pieces[1]}^{pieces[0]}"]
    levels = parse_levels(" ".join(pieces))
    return TypedLevels(levels, f"OA({runs}, {format_levels(levels)})", runs, strength)


def _fraction_hint(plain: str) -> str | None:
    match = _LIKE_A_FRACTION.fullmatch(plain)
    if not match:
        return None
    count, factors, generators = map(int, match.groups())
    if not generators < factors <= MAX_FACTORS:
        return None
    return f'For a fraction of {factors} factors, write "{count}^({factors}-{generators})"'


def strength_for(resolution: int | str, factors: int) -> int:
    """The strength that gives at least this resolution. A full factorial has every one.

    >>> strength_for("V", 6), strength_for(5, 3)
    (4, 3)
    """
    text = str(resolution).strip().upper()
    number = 0
    if text in NUMERALS:
        number = NUMERALS.index(text) + 1
    elif re.fullmatch("[0-9]{1,3}", text):
        number = int(text)
    if number < 2:
        raise BadInput(
            f"cannot read the resolution {text[:20]!r}: give III, IV, V or 3, 4, 5 and so on"
        )
    return min(number - 1, factors)


def is_file_name(text: str) -> bool:
    """Whether a user has given a file of factors where levels belong."""
    return text.lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".json", ".yaml", ".yml"))
