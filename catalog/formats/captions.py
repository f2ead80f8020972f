"""The captions above a table of factors: "Symbol, Parameter, Unit, Level 1, Level 2"."""

import re

_NAME = re.compile(
    r"([a-z]+[ _])?(fa[ck]t(or|eur|ore)|param[eè]t(er|re)|variable|name|nom)s?", re.I
)
_CORNER = re.compile(r"|level|#|no\.?", re.I)
_LEVEL = re.compile(
    r"(level|value|setting|stufe|niveau|nivel|livello|lvl|l|v)s?[ _.-]?\d*"
    r"|(low|mid|middle|medium|cent(er|re)|high|min|max)(imum| level| value)?( ?\(.*\))?",
    re.I,
)
_CODES = (["-1", "1"], ["-1", "0", "1"], ["-", "+"], ["-", "0", "+"])


def captioned_places(captions: list[str]) -> list[int] | None:
    """The places of a factor's name and of its values, or None if these are no captions.

    >>> captioned_places(["Symbol", "Parameter", "Unit", "Level 1", "Level 2", "Notes"])
    [1, 3, 4]
    """
    levels = [at for at, text in enumerate(captions) if at and _LEVEL.fullmatch(text)]
    levels = levels or _coded_places(captions)
    if not levels:
        return None
    before = captions[: levels[0]]
    names = [at for at, text in enumerate(before) if _NAME.fullmatch(text)]
    if not names and not (len(before) == 1 and _CORNER.fullmatch(before[0])):
        return None
    if [captions[at].lower() for at in levels] == ["levels", "values"]:
        levels = levels[1:]  # the first is only their number
    end = levels[-1] + 1
    uncaptioned = [] if any(captions[end:]) else range(end, len(captions))
    return [names[-1] if names else 0, *levels, *uncaptioned]


def _coded_places(captions: list[str]) -> list[int]:
    """Levels that are captioned 1, 2, 3, or from 0, or as −1, 0, +1."""
    plain = [text.replace("−", "-").replace("+1", "1") for text in captions]
    places = [at for at, text in enumerate(plain) if at and re.fullmatch(r"-?[0-9]+|[-+]", text)]
    codes = [plain[at] for at in places]
    counted = ([str(n + first) for n in range(len(codes))] for first in (0, 1))
    return places if len(codes) > 1 and codes in (*_CODES, *counted) else []
