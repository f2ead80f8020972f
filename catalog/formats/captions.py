"""The captions above a table of factors: "Symbol, Parameter, Unit, Level 1, Level 2"."""

import re
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache

from catalog.formats.vocabulary import REMARKS, words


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
    TYPE = "type"
    INCLUDE = "include"
    ASIDE = "units, symbols, remarks"
    BLANK = "no caption"
    UNKNOWN = "unknown"


_FACTOR = "(fa[ck]t(or|eur|ore|oren)|(hyper)?par[aá]m([eè]t(er|re|ro))?|variable)s?"
_LEVEL = "(level|lvl|stufe|niveau|nivel|livello|n[ií]vel)"
_LEVELS = "(levels?|lvls?|stufen|niveaux|niveles|livelli|n[ií]veis|values|werte|points|settings)"
_NUMBER = "(number|num|no|nr|nb|n|count|anzahl|nombre|n[uú]mero)"
_OF_END = f"({_LEVEL}|value|val|bound|limit|setting|actual|range|point|wert|grenze|factor)"


def _end(spellings: str) -> str:
    return f"{_OF_END}?({spellings}){_OF_END}{{0,2}}1?"


# Captions are matched in lower case, without spaces, signs and brackets. The first match holds.
_PATTERNS = {
    Role.NAME: f"({_FACTOR}|var|input)?(name|nom|nombre)s?|{_FACTOR}",
    Role.LEVELS: "levels|lvls|stufen|niveaux|niveles|livelli|n[ií]veis|(factor|parameter)levels",
    Role.VALUES: "(level|factor|possible|allowed)?(values|settings|options|choices|categories)"
    "|werte|valeurs|valores",
    Role.COUNT: f"{_NUMBER}(of|de|der|di)?({_FACTOR}|grid)?({_LEVELS}|steps|samples)"
    f"|{_LEVELS}(number|num|count|anzahl|zahl)|n|num|count|anzahl|steps|(grid)?points",
    Role.STEP: "(step|increment|incr?|interval|delta|spacing|stride)(size|width|value|length)?"
    "|schritt(weite)?|pas|paso",
    Role.LOW: _end(
        "low(er|est)?|lo|min(imum|imal|imo)?|mínimo|from|start|lb|unter|niedrig|bas|von"
    ),
    Role.MIDDLE: _end("mid(dle)?|medium|cent(er|re|ral)|mitte"),
    Role.HIGH: _end(
        "high(er|est)?|hi|upper|max(imum|imal|imo)?|máximo|to|stop|end|ub|ober|hoch|haut|bis"
    ),
    Role.LEVEL: f"({_LEVEL}|value|setting|wert|l|v)s?(\\d*|i{{1,3}}|iv|v|low|mid|high)"
    f"|\\d(st|nd|rd|th)?{_LEVEL}",
    Role.RANGE: "range|bounds|limits|bereich",
    Role.TYPE: f"({_FACTOR}|data|value)?(type|typ|kind|role|scale)",
    Role.INCLUDE: "include[d]?|active|enabled|use[d]?",
    Role.ASIDE: f"units?|uom|einheit(en)?|unit[eé]s?|unidad|symbol|{REMARKS.pattern}",
}
_COMPILED = {role: re.compile(pattern) for role, pattern in _PATTERNS.items()}
_QUALIFIED_NAME = re.compile(rf"[a-z]+[ _]({_FACTOR}|names?|noms?)", re.I)
_VAGUE_NAME = re.compile("(input|ingredient|component|item|feature|attribute|term|var)s?", re.I)
_NUMBERED_LEVEL = re.compile(rf"{_LEVEL}[ _-]?\d", re.I)
_CORNER = re.compile(r"|levels?|#|no\.?", re.I)
_CODES = (["-1", "1"], ["-1", "0", "1"], ["-", "+"], ["-", "0", "+"], ["-2", "-1", "0", "1", "2"])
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
    plain = "".join(words(bare.replace("#", " number ")))
    for role, pattern in _COMPILED.items():
        if pattern.fullmatch(plain):
            return role
    return Role.NAME if _QUALIFIED_NAME.fullmatch(bare.strip()) else Role.UNKNOWN


def caption_roles(captions: Sequence[str]) -> list[Role] | None:
    """The role of each place, with one NAME among them; or None if these are no captions.

    >>> [role.name for role in caption_roles(["Factor", "Name", "Unit", "-1", "+1"])]
    ['ASIDE', 'NAME', 'ASIDE', 'LEVEL', 'LEVEL']
    """
    roles = list(map(role_of, captions))
    if _SURE_VALUES.isdisjoint(roles[1:]):
        for at in _coded_places(captions):
            roles[at] = Role.LEVEL
    given = [at for at, role in enumerate(roles) if at and role in _SURE_VALUES]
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


def known_share(roles: Sequence[Role]) -> float:
    """How many of the captions are known ones, from 0 to 1."""
    return 1 - roles.count(Role.UNKNOWN) / (len(roles) - roles.count(Role.BLANK))


def _is_lone_source(caption: str) -> bool:
    """Whether it can give the levels with no other values: a range, or their number."""
    names_levels = re.search(_LEVELS, caption.casefold()) is not None
    return role_of(caption) == Role.RANGE or (role_of(caption) == Role.COUNT and names_levels)


def _name_place(captions: Sequence[str], roles: list[Role], first_value: int) -> int | None:
    named = [at for at in range(first_value) if roles[at] == Role.NAME]
    if named:
        return named[-1]
    is_cornered = all(role in (Role.BLANK, Role.ASIDE) for role in roles[1:first_value])
    if is_cornered and _CORNER.fullmatch(captions[0]) and roles[first_value] in _SURE_VALUES:
        return 0
    free = (at for at in range(first_value) if roles[at] in (Role.UNKNOWN, Role.BLANK))
    name = next((at for at in free if not _CORNER.fullmatch(captions[at])), 0)
    # Speed,low,high is a factor, so without a caption for names it takes more than two ends.
    has_ends = Role.LOW in roles and Role.HIGH in roles
    has_more = _VAGUE_NAME.fullmatch(captions[name]) or not _BESIDE_ENDS.isdisjoint(roles[1:])
    is_numbered = sum(bool(_NUMBERED_LEVEL.fullmatch(text)) for text in captions) > 1
    if Role.NAME in roles and Role.UNKNOWN not in roles and (has_ends or is_numbered):
        return roles.index(Role.NAME)
    is_plain = roles[name] in (Role.UNKNOWN, Role.BLANK) and roles.count(Role.UNKNOWN) <= 2
    return name if is_plain and (is_numbered or (has_ends and has_more)) else None


def _coded_places(captions: Sequence[str]) -> list[int]:
    """Levels that are captioned 1, 2, 3, or from 0, or as −1, 0, +1."""
    plain = [re.sub(r"\+(?=\d)", "", text.replace("−", "-")) for text in captions]
    places = [at for at, text in enumerate(plain) if at and re.fullmatch(r"-?[0-9]+|[-+]", text)]
    codes = [plain[at] for at in places]
    counted = ([str(n + first) for n in range(len(codes))] for first in (0, 1))
    return places if len(codes) > 1 and codes in (*_CODES, *counted) else []
