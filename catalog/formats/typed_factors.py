"""Factors as people type them: `Temp: 150, 180`, `Temp = 150 180` or `Temp (150, 180)`."""

import csv
import re

from catalog.arrays.levels import MAX_LEVEL_COUNT
from catalog.runtime.errors import BadInput

# A colon between digits is part of a value, as in 1:2 or 8:30.
_MARK = r"(?:(?<![0-9]):|:(?![0-9])|=)"
_NAME = r"[^\s:=,;\"][^:=,;\t\"]{0,200}?"
_NAMED = re.compile(rf"({_NAME}) *{_MARK}\s*(\S.*)")
_BRACKETED = re.compile(rf"({_NAME}) *\(([^()]*[,;][^()]*)\)")
_NEXT_FACTOR = re.compile(rf"[,;]\s*(?={_NAME} *{_MARK})")
_NEXT_BRACKETS = re.compile(r"(?<=\))[,;]\s*")
_COUNT = re.compile(r"([0-9]{1,3}) *levels?", re.IGNORECASE)
# "# of passes" is a name.
_COMMENT = re.compile(r"#(?! ?of\b)|//|```")
_MAX_LINE = 20_000


def named_lines(text: str) -> tuple[list[tuple[str, list[str]]], list[str]] | None:
    """Names with their values, and what was assumed. None unless every line has such a form."""
    matches: list[re.Match[str]] = []
    for line in (line.strip().rstrip(",;") for line in text.splitlines()):
        if not line or _COMMENT.match(line):
            continue
        if len(line) > _MAX_LINE:
            return None
        form, between = (
            (_NAMED, _NEXT_FACTOR) if _NAMED.fullmatch(line) else (_BRACKETED, _NEXT_BRACKETS)
        )
        for match in map(form.fullmatch, between.split(line)):
            if match is None:
                return None
            matches.append(match)
    factors, notes = [], []
    for match in matches:
        name, values = match[1].strip(), _values(match[2])
        if count := _COUNT.fullmatch(match[2].strip()):
            values = [str(n + 1) for n in range(min(int(count[1]), MAX_LEVEL_COUNT + 1))]
            notes.append(f"{name!r} has no values, so its levels are numbered from 1.")
        elif len(values) == 1:
            raise BadInput(
                f"{name!r} has only the value {values[0]!r}: list its levels, as in "
                "Temp: 150, 180, or write Temp: 3 levels"
            )
        factors.append((name, values))
    return (factors, notes) if factors else None


def _values(text: str) -> list[str]:
    separator = next((own for own in ";\t," if own in text), None)
    if '"' not in text:
        return [value.strip() for value in text.split(separator)]
    if text.count('"') % 2 and re.search(r'(^|[,;\s])"', text):
        raise BadInput(f"a quotation mark is not closed in {text[:60]!r}")
    row = next(csv.reader([text], delimiter=separator or " ", skipinitialspace=True))
    return [value.strip() for value in row]
