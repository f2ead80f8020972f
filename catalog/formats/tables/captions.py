"""The captions above a table of factors: "Symbol, Parameter, Unit, Level 1, Level 2"."""

import re
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache
from unicodedata import normalize

from catalog.formats.values import whole_number
from catalog.formats.vocabulary import Words, any_of, plain


class Role(Enum):
    """What stands under a caption."""

    NAME = "name"
    LEVEL = "level"
    LEVELS = "levels, or their number"
    VALUES = "values"
    LOW = "low"
    MIDDLE = "middle"
    HIGH = "high"
    RANGE = "range"
    COUNT = "count"
    STEP = "step"
    TOLERANCE = "how far the ends lie from the middle"
    TYPE = "type"
    INCLUDE = "include"
    CHANGES = "whether it is hard to change"
    ASIDE = "units, symbols, remarks"
    BLANK = "no caption"
    UNKNOWN = "unknown"


_FACTOR, _NAME, _LEVEL, _COUNT = map(any_of, ("factor", "name", "level", "count"))
_LEVELS = f"({any_of('level', 'levels', 'values')}|points)"
_OF = "(of|de|del|du|der|di|do)?"
_OF_END = f"({_LEVEL}|value|val|bound|limit|setting|actual|range|point|wert|grenze|factor)"
_ORDINAL = r"(\d+|i{1,3}|iv|v|[一二三四五])"


def _end(meaning: str) -> str:
    return f"{_OF_END}?{any_of(meaning)}{_OF_END}{{0,2}}1?"


# What is in brackets is no part of a caption. The first role that fits holds.
_CAPTIONS = {
    Role.NAME: Words(f"({_FACTOR}|var|input)?{_NAME}|({_NAME}{_OF})?{_FACTOR}"),
    Role.LEVELS: Words(f"{_FACTOR}?{any_of('levels')}"),
    Role.VALUES: Words(f"(level|factor|possible|allowed)?{any_of('values')}"),
    Role.COUNT: Words(
        f"{_COUNT}{_OF}({_FACTOR}|grid)?({_LEVELS}|steps|samples)|{_LEVELS}{_COUNT}"
        "|n|num|count|anzahl|steps|(grid)?points"
    ),
    Role.STEP: Words(f"{any_of('step')}(size|width|value|length)?"),
    Role.LOW: Words(_end("low")),
    Role.MIDDLE: Words(_end("middle")),
    Role.HIGH: Words(_end("high")),
    Role.LEVEL: Words(
        f"({_LEVEL}|value|setting|wert|l|v)s?({_ORDINAL}|low|mid|high)?"
        rf"|第?[\d一二三四五](st|nd|rd|th)?{_LEVEL}"
    ),
    Role.RANGE: Words(any_of("range")),
    Role.TYPE: Words(f"({_FACTOR}|data|value)?{any_of('type')}"),
    Role.INCLUDE: Words(any_of("include")),
    Role.CHANGES: Words(f"(is)?{any_of('changes', 'hard', 'easy')}"),
    Role.ASIDE: Words(any_of("unit", "symbol", "remarks")),
}
_QUALIFIED_NAME = Words(f"{_FACTOR}|names?|noms?")
_VAGUE_NAME = Words("(input|ingredient|component|item|feature|attribute|term|var)s?")
_NUMBERED_LEVEL = Words(rf"{_LEVEL}\d")
# What stands where the row of names meets the column of level numbers, as "Level \ Factor".
CORNER = Words(
    f"|no|{_FACTOR}?{any_of('level', 'levels')}({_FACTOR}|{any_of('number')})?|序号|编号"
)
_CODES = (["-1", "1"], ["-1", "0", "1"], ["-", "+"], ["-", "0", "+"], ["-2", "-1", "0", "1", "2"])
_CODE = re.compile("-?[0-9]+|[-+]|I{1,3}|I?V")
_TOLERANCE = re.compile(r"±|\+ ?/? ?[-−]|(± ?)?toleran(ce|z)|plus.?minus", re.IGNORECASE)
_SETPOINT = re.compile("set.?point|nominal|target|cent(re|er)|sollwert|value", re.IGNORECASE)
_ROMAN = ["I", "II", "III", "IV", "V"]
_MAX_CAPTION_LENGTH = 60

VALUE_ROLES = frozenset(
    {Role.LEVEL, Role.LEVELS, Role.VALUES, Role.LOW, Role.MIDDLE, Role.HIGH, Role.RANGE}
)
_SURE_VALUES = VALUE_ROLES - {Role.RANGE}
_BESIDE_ENDS = frozenset({Role.COUNT, Role.STEP, Role.LEVELS, Role.TYPE, Role.ASIDE})


@lru_cache(maxsize=1 << 12)
def role_of(caption: str) -> Role:
    """What a caption means by itself.

    >>> [role_of(text).name for text in ("No. of levels", "Lower bound (°C)", "# levels")]
    ['COUNT', 'LOW', 'COUNT']
    """
    if not caption or len(caption) > _MAX_CAPTION_LENGTH:
        return Role.UNKNOWN if caption else Role.BLANK
    bare = re.sub(r"\(.*\)|\[.*\]", "", caption)
    for role, known in _CAPTIONS.items():
        if bare.replace("#", " number ") in known:
            return role
    qualified = re.fullmatch(r"[a-z]+[ _](\w+)", bare.strip(), re.IGNORECASE)
    return Role.NAME if qualified and qualified[1] in _QUALIFIED_NAME else Role.UNKNOWN


def caption_roles(captions: Sequence[str]) -> list[Role] | None:
    """The role of each place, with one NAME among them; or None if these are no captions.

    >>> [role.name for role in caption_roles(["Factor", "Name", "Unit", "-1", "+1"])]
    ['ASIDE', 'NAME', 'ASIDE', 'LEVEL', 'LEVEL']
    """
    roles = list(map(role_of, captions))
    if about_a_setpoint := _with_a_tolerance(captions, roles):
        return about_a_setpoint
    if _SURE_VALUES.isdisjoint(roles[1:]):
        for at in _coded_places(captions):
            roles[at] = Role.LEVEL
        if Role.LEVEL in roles[2:] and roles[1] == Role.UNKNOWN and captions[1] == "-":
            roles[1] = Role.ASIDE  # the level numbers have no unit
    given = [at for at, role in enumerate(roles) if at and role in _SURE_VALUES]
    if not given and roles[0] in (Role.LEVELS, Role.VALUES) and roles[-1] == Role.NAME:
        given = [0]
    # Range and Count are also names of factors, so they need known captions all about them.
    if not given and Role.UNKNOWN not in roles and roles.count(Role.NAME) == 1:
        given = [at for at, text in enumerate(captions) if at and _is_lone_source(text)]
    name = _name_place(captions, roles, given[0]) if given else None
    if name is None:
        return None
    return [
        Role.NAME if at == name else Role.ASIDE if role == Role.NAME else role
        for at, role in enumerate(roles)
    ]


def _with_a_tolerance(captions: Sequence[str], roles: list[Role]) -> list[Role] | None:
    """The roles of "Factor, Setpoint, ±" in any order, if nothing else gives the levels."""
    found = list(roles)
    for role, pattern in ((Role.TOLERANCE, _TOLERANCE), (Role.MIDDLE, _SETPOINT)):
        places = [at for at, text in enumerate(captions) if pattern.fullmatch(text)]
        if len(places) != 1:
            return None
        found[places[0]] = role
    has_other_values = sum(role in _SURE_VALUES for role in found) > 1
    return found if found.count(Role.NAME) == 1 and not has_other_values else None


def known_share(roles: Sequence[Role]) -> float:
    """The share of the captions that have a known role, from 0 to 1. Blank ones do not count."""
    return 1 - roles.count(Role.UNKNOWN) / (len(roles) - roles.count(Role.BLANK))


def _is_lone_source(caption: str) -> bool:
    """Whether a caption gives the levels by itself, as a range or a number of levels does."""
    names_levels = re.search(_LEVELS, plain(caption)) is not None
    return role_of(caption) == Role.RANGE or (role_of(caption) == Role.COUNT and names_levels)


def _name_place(captions: Sequence[str], roles: list[Role], first_value: int) -> int | None:
    named = [at for at in range(first_value) if roles[at] == Role.NAME]
    if named:
        return named[-1]
    is_cornered = all(role in (Role.BLANK, Role.ASIDE) for role in roles[1:first_value])
    if (
        is_cornered
        and roles[-1] != Role.NAME
        and captions[0] in CORNER
        and roles[first_value] in _SURE_VALUES
    ):
        return 0
    free = (at for at in range(first_value) if roles[at] in (Role.UNKNOWN, Role.BLANK))
    name = next((at for at in free if captions[at] not in CORNER), 0)
    # Speed,low,high is a factor, so without a caption for names it takes more than two ends.
    has_ends = Role.LOW in roles and Role.HIGH in roles
    has_more = captions[name] in _VAGUE_NAME or not _BESIDE_ENDS.isdisjoint(roles[1:])
    is_numbered = sum(text in _NUMBERED_LEVEL for text in captions) > 1
    # The names may also stand after the values.
    is_known = Role.UNKNOWN not in roles
    if Role.NAME in roles and (has_ends or is_numbered) and (is_known or roles[-1] == Role.NAME):
        return len(roles) - 1 if roles[-1] == Role.NAME else roles.index(Role.NAME)
    if is_known and roles[-1] == Role.NAME and roles.count(Role.LEVEL) != 1:
        return roles.index(Role.NAME)
    is_plain = roles[name] in (Role.UNKNOWN, Role.BLANK) and roles.count(Role.UNKNOWN) <= 2
    return name if is_plain and (is_numbered or (has_ends and has_more)) else None


def _coded_places(captions: Sequence[str]) -> list[int]:
    """Levels that are captioned 1, 2, 3, or from 0, or as −1, 0, +1."""
    is_last = role_of(captions[-1]) == Role.NAME
    signs = list(map(_as_code, captions))
    if "+" not in signs:
        signs = ["" if sign == "-" else sign for sign in signs]  # a dash only fills a place
    places = [at for at, text in enumerate(signs) if (at or is_last) and _CODE.fullmatch(text)]
    codes = [signs[at] for at in places]
    counted = ([str(n + first) for n in range(len(codes))] for first in (0, 1))
    return places if len(codes) > 1 and codes in (*_CODES, *counted, _ROMAN[: len(codes)]) else []


def _as_code(caption: str) -> str:
    """One spelling for +1, 1.0 and 1, and for Ⅱ and II."""
    number = whole_number(caption)
    return normalize("NFKC", caption).replace("−", "-") if number is None else str(number)
