"""Factors as people type them: `Temp: 150, 180`, `Temp = c(150, 180)` or `Temp (150, 180)`."""

import re
from collections.abc import Iterator

from catalog.arrays.levels import MAX_LEVEL_COUNT
from catalog.formats.account import quoted
from catalog.formats.factors.annotations import is_sentence
from catalog.formats.factors.checks import check_factors, notes_on_title
from catalog.formats.factors.factor_file import FactorFile
from catalog.formats.factors.lists import HOLDERS, has_locants, unwrapped
from catalog.formats.factors.phrases import is_span, phrase_values
from catalog.formats.values import is_number
from catalog.formats.vocabulary import HARD, HEADINGS, REMARKS, RESPONSE_WORDS, Words, plain
from catalog.runtime.errors import BadInput

# The first colon of "Ratio A:B: 1, 2" is part of the name.
_IN_NAME = r"[^\s:=,;]{1,20}(?: \([^()]{0,20}\))?: "
# A colon between digits is part of a value, as in 1:2 or 8:30.
_MARK = rf"(?:(?:(?<![0-9]):|:(?![0-9]))(?!{_IN_NAME})|=|<-|：)"
_NAME = rf"[^\s:：=,;\"](?:[^:：=,;\t\"]|:(?={_IN_NAME})){{0,200}}?"
_NAMED = re.compile(rf"({_NAME}) *{_MARK}\s*(\S.*)")
_BRACKETED = re.compile(rf"({_NAME}) *(\([^()]*[,;][^()]*\))")
_NEXT_FACTOR = re.compile(rf"[,;]\s*(?={_NAME} *{_MARK}(?<![<>]=))")
_NEXT_BRACKETS = re.compile(r"(?<=\))[,;]\s*")
_COUNT = re.compile(r"([0-9]{1,3}) *levels?", re.IGNORECASE)
# "# of passes" is a name.
_COMMENT = re.compile(r"#(?! ?of\b)|//|```|---$")
# Levels may begin with # too, as #1 and #fff do; they follow a mark or a word, with no space after.
_LATE_COMMENT = re.compile(r"(?<=[^\s,;:=])(?:\s+(?:#|//)(?:\s.*)?|\s\s#.*|(?<=[])])\s*#.*)$")
_TIGHT_COMMENT = re.compile(r"(?<=[0-9]) #[^\W\d][^,#]*$|(?<=\w) #[^\W\d]\w* [^,#]*$")
_BULLET = re.compile(r"(?:[-*•]|[0-9]{1,3}[.)]) +")
_TITLE = re.compile(r"[^,;\t|=:]*:?|[^,;\t|=:]{1,99} [^,;\t|=:]{1,99}, [^\d,;\t|=:][^,;\t|=:]*")
# One factor, and not several: "Time: short=10, long=30".
_LABELLED_VALUES = re.compile(r"[^:=]+: [^:=,;]+=[^:]*")
_CALL = re.compile(r"[\w.]*(seq|seq_len|range|linspace|logspace|geomspace|rep)\(.*\)")
_LATE_MARK = re.compile(r"\s*[(\[]([^()\[\]]{3,30})[)\]]$|,?(?: [-–—])? ((?i:hard to \w+))$")
_MEASURED = Words("outputs|measures?|measured|measurements")
_AIM = re.compile(r"(?i)(to )?(maximi[sz]e|minimi[sz]e|optimi[sz]e|reduce|improve|find) \w")
_COUNTED_OPTIONS = {
    "replicates": "--replicates",
    "blocks": "--block-count",
    "centrepoints": "--centre-points",
    "centerpoints": "--centre-points",
}
_MAX_LINE = 20_000


def typed_lines(lines: list[str]) -> FactorFile | None:
    """The factors in typed lines; None if a line is no factor, no comment and no leading title."""
    matches: list[re.Match[str]] = []
    hard: list[str] = []
    notes: list[str] = []
    for line, comment in _without_comments(lines):
        if len(line) > _MAX_LINE:
            return None
        if mark := _hard_mark(line):
            line, comment = line[: mark.start()], mark[1] or mark[2]
        is_named = _NAMED.fullmatch(line)
        form, between = (_NAMED, _NEXT_FACTOR) if is_named else (_BRACKETED, _NEXT_BRACKETS)
        has_labels = _LABELLED_VALUES.fullmatch(line)
        found = list(map(form.fullmatch, [line] if has_labels else between.split(line)))
        if None in found and (matches or not _TITLE.fullmatch(line)):
            return None
        if None in found:
            notes += notes_on_title(line)
        matches += filter(None, found)
        if comment in HARD:
            hard += [match[1].strip() for match in found if match]
    if not matches or any(own[1].count("(") > own[1].count(")") for own in matches):
        return None
    for own in [own for own in matches if own[1] in HARD]:
        # Such a line is a factor of its own, unless it lists other factors.
        listed = [name.strip() for name in re.split("[,;]", own[2])]
        if set(listed) <= {other[1].strip() for other in matches}:
            matches.remove(own)
            hard += listed
    for own in list(filter(_is_heading, matches)):
        matches.remove(own)
        notes.append(f"The line {quoted(own[0])} is passed over: it does not seem to be a factor.")
        if flag := _option_meant(own):
            notes[-1] += f" To ask for that, give {flag}."
    if not matches:
        return None
    _refuse_unknown_rules(matches)
    factors = [(own[1].strip(), typed_values(own[1].strip(), own[2], notes)) for own in matches]
    separator = ";" if all(";" in match[2] for match in matches) else ","
    return FactorFile(check_factors(factors), notes, separator, hard_to_change=hard)


def _refuse_unknown_rules(lines: list[re.Match[str]]) -> None:
    """Refuse a line such as `Risky: Heat=180 & Time=40`, whose label says neither yes nor no."""
    names = {own[1].strip() for own in lines}
    for own in lines:
        compared = {
            name.strip() for name in re.findall(r"(?:^|&|\band\b)([^=<>&]{1,200})[=<>]", own[2])
        }
        if compared & (names - {own[1].strip()}) and "," not in own[2]:
            raise BadInput(f"the line {quoted(own[0])} looks like a rule: begin it with Forbid:")


def _option_meant(line: re.Match[str]) -> str | None:
    """The flag for what a line such as `Replicates: 2` or `Outputs: yield, colour` asks for."""
    name, text = line[1], line[2]
    if name in RESPONSE_WORDS or (name in _MEASURED and not re.search(r"(^|[,;] ?)[0-9]", text)):
        return "--responses"
    if plain(name) in ("interaction", "interactions") and re.search("[*×:]| x ", text):
        return "--interactions"
    return _COUNTED_OPTIONS.get(plain(name)) if text.isdigit() else None


def _is_heading(line: re.Match[str]) -> bool:
    """Whether a line such as `Author: Ann Smith` or `Responses: yield, colour` names no factor."""
    name, text = line[1], line[2]
    is_a_list = bool(re.search("[,;\t]| (or|/) ", text)) or all(map(is_number, text.split()))
    if _option_meant(line) or (name in HEADINGS and _AIM.match(text)):
        return True
    if name in REMARKS:
        return plain(name) != "note" or any(map(is_sentence, text.split(",")))
    return name in HEADINGS and not is_a_list and not _COUNT.fullmatch(text) and not is_span(text)


def line_at_fault(lines: list[str]) -> str | None:
    """The first line that is no typed factor, if most are. A title may stand before them."""
    said = [line for line, _ in _without_comments(lines) if len(line) <= _MAX_LINE]
    fits = [bool(_NAMED.fullmatch(line) or _BRACKETED.fullmatch(line)) for line in said]
    if 2 * sum(fits) <= len(said):
        return None
    start = 1 if _TITLE.fullmatch(said[0]) else 0
    return next(
        (line for line, fit in zip(said[start:], fits[start:], strict=True) if not fit), None
    )


def _hard_mark(line: str) -> re.Match[str] | None:
    """The words at the end of a line that call its factor hard to change. After a word, "(hard)"
    alone may be part of the level, as of water.
    """
    mark = _LATE_MARK.search(line)
    if not mark or (words := mark[1] or mark[2]) not in HARD:
        return None
    return mark if " " in words or line[: mark.start()][-1:].isdigit() else None


def typed_values(name: str, text: str, notes: list[str]) -> list[str]:
    """The levels in what follows a factor's name. What was assumed is added to `notes`."""
    text = text.strip()
    if count := _COUNT.fullmatch(text):
        notes.append(f"{name!r} has no values, so its levels are numbered from 1.")
        return [str(n + 1) for n in range(min(int(count[1]), MAX_LEVEL_COUNT + 1))]
    if _CALL.fullmatch(text):
        raise BadInput(f"the levels of {name!r} are computed by {text[:60]}: list them")
    if _is_open(text):
        raise BadInput(f"the list of {name!r} is not closed")
    values = phrase_values(name, text, notes)
    if text.startswith("c(") and unwrapped(text):
        values = [re.sub(r"^(-?[0-9]+)L$", r"\1", value) for value in values]
    inner = [value for value in values if "," in value]
    if inner and not re.search("[;\t\"']", text):
        kind = "value" if has_locants(inner[0]) or "(" in inner[0] else "number"
        notes.append(f"In {name!r}, {inner[0]!r} is read as one {kind}.")
    if len(values) == 1 and " + " in name:
        raise BadInput(f"{name!r} is a sum: mixtures, and rules with arithmetic, are not supported")
    if len(values) == 1:
        raise BadInput(
            f"{name!r} has only the value {values[0]!r}: list its levels, as in "
            "Temp: 150, 180, or write Temp: 3 levels"
        )
    return values


def _is_open(values: str) -> bool:
    """Whether a list begins with a bracket that is not closed. The bins [0, 5) are no such list."""
    opened, closed = (sum(map(values.count, marks)) for marks in ("([{", ")]}"))
    return bool(re.match(rf"[\[{{]|(c|{HOLDERS})\(", values)) and opened > closed


def _without_comments(lines: list[str]) -> Iterator[tuple[str, str]]:
    """Each line that says something, and its comment. A list in brackets may span lines."""
    begun = ""
    for line in map(str.strip, lines):
        if not line or _COMMENT.match(line):
            continue
        found = _LATE_COMMENT.search(line[:_MAX_LINE]) or _TIGHT_COMMENT.search(line[:_MAX_LINE])
        comment = ""
        if found and line.count('"', 0, found.start()) % 2 == 0 and not _is_name(line, found):
            line, comment = line[: found.start()], found[0]
        bullet = _BULLET.match(line)
        line = f"{begun} {line}" if begun else line[bullet.end() if bullet else 0 :]
        named = _NAMED.fullmatch(line) if len(line) <= _MAX_LINE else None
        begun = line if named and _is_open(named[2]) else ""
        if not begun:
            yield line.rstrip(",;"), comment
    if begun:
        yield begun, ""


def _is_name(line: str, comment: re.Match[str]) -> bool:
    """Whether the # stands before the mark, as in `Pencil # : 1, 2`."""
    return bool(_NAMED.fullmatch(line)) and not _NAMED.fullmatch(line[: comment.start()])
