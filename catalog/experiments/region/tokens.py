"""Cutting a rule into its signs and its operands, which are names and values.

An operand runs up to the next sign, unless it is in quotes or square brackets. A name or a value
of the user's factors is one operand whatever signs it holds.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from catalog.experiments.region.words import Words

# The first that fits is taken. Words are whole words, in any case.
_SIGNS = {
    "UNSUPPORTED": r"<=>|<->|\b(?:like|between|xor|iff|unless|only|isnegative|ispositive)\b",
    "IMPLIES": r"=>|->|→|⇒|\b(?:implies|requires)\b",
    "RELATION": r"==|!=|<>|<=|>=|=<|[=<>≤≥≠]|\bis\s+not\b(?!\s+in\b)|\bis\b(?!\s+(?:not\s+)?in\b)",
    "NOT_IN": r"∉|\b(?:is\s+)?not\s+in\b",
    "IN": r"∈|\b(?:is\s+)?in\b",
    "IF": r"\b(?:if|when)\b",
    "THEN": r"(?:,\s?)?\bthen\b",
    "ELSE": r"(?:[,;]\s?)?\b(?:else|otherwise)\b",
    "AND": r"&&?|∧|(?:,\s?)?\band\b",
    "OR": r"\|\|?|∨|(?:,\s?)?\bor\b",
    "NOT": r"[!¬]|\bnot\b",
    "OPEN": r"\(",
    "CLOSE": r"\)",
    "OPEN_SET": r"\{",
    "CLOSE_SET": r"[}\]]",
    "COMMA": ",",
    "END": ";",
}
_SIGN = re.compile("|".join(f"(?P<{kind}>{signs})" for kind, signs in _SIGNS.items()), re.I)
_QUOTED = re.compile(r'"([^"]*)"|\'([^\']*)\'|[“„]([^“”]*)[“”]|‘([^’]*)’|`([^`]*)`')
_BRACKETED = re.compile(r"\[([^\]]*)\]")
_WITH_COMMA = re.compile(r"[-+$€£]?[0-9]+(?:,[0-9]+)+")
_OPENING = re.compile(r'\s["[]')
_SPACE = re.compile(r"\s*")
_AFTER_A_VALUE = r"$|[)}\];,&|∧∨→⇒]|[-=]>|(?:and|or|then|else|otherwise|implies|requires)\b"
_AFTER_A_NAME = r"[<>=!≤≥≠∈∉*/^×+]|- |(?:in|not|is|like|between)\b"


class Token(NamedTuple):
    """A piece of a rule. `kind` is a key of `_SIGNS`, or for an operand BARE, QUOTED or BRACKETED."""

    kind: str
    text: str  # without quotes or brackets
    start: int


class Flaw(Exception):
    """What is wrong with a rule, and the character at which it starts."""

    def __init__(self, start: int, problem: str) -> None:
        self.start, self.problem = start, problem


OPERANDS = ("BARE", "QUOTED", "BRACKETED")


class Tokenizer:
    """Cuts rules about one list of factors."""

    def __init__(self, words: Words) -> None:
        self._words = words
        self._names = _awkward(words.names, f"{_AFTER_A_NAME}|{_AFTER_A_VALUE}")
        self._values_of = cache(lambda factor: _awkward(words.values[factor], _AFTER_A_VALUE))

    def tokens(self, text: str, at: int = 0) -> Iterator[Token]:
        """The tokens of the text from this character on."""
        previous, factor, is_in_set = "", None, False
        while (at := _SPACE.match(text, at).end()) < len(text):  # type: ignore[union-attr]
            is_value = previous == "RELATION" or is_in_set
            if previous in ("IN", "NOT_IN") and text[at] in "{([":
                token, end = Token("OPEN_SET", text[at], at), at + 1
            elif previous in (*OPERANDS, "CLOSE", "CLOSE_SET"):
                token, end = _next_token(text, at, is_in_set)
            else:
                known = self._known_word(text, at, factor if is_value else None)
                token, end = known or _next_token(text, at, is_in_set)
            if is_in_set and token.kind == "CLOSE":
                token = token._replace(kind="CLOSE_SET")
            if token.kind in OPERANDS and not is_value:
                factor = self._words.factor(token.text)
            if token.kind in ("OPEN_SET", "CLOSE_SET"):
                is_in_set = token.kind == "OPEN_SET"
            yield token
            previous, at = token.kind, end

    def _known_word(self, text: str, at: int, factor: int | None) -> tuple[Token, int] | None:
        """A value of this factor or a factor's name that starts here, if it has a sign in it."""
        for pattern in (None if factor is None else self._values_of(factor), self._names):
            if pattern and (found := pattern.match(text, at)):
                kind = {"": "BARE", '"': "QUOTED", "[": "BRACKETED"}[found["before"]]
                return Token(kind, found["word"], at), found.end()
        return None


def _awkward(words: Iterable[str], after: str) -> re.Pattern[str] | None:
    """A pattern for those names or values that hold a sign or a quote, and so would be cut up by
    the usual rules; None if there are none. `after` is what must follow such a word.
    """
    awkward = [word.strip() for word in words if _SIGN.search(word) or re.search("[\"'`[]", word)]
    if not awkward:
        return None
    longest_first = "|".join(map(re.escape, sorted(awkward, key=len, reverse=True)))
    return re.compile(
        rf'(?P<before>|(?P<quote>")|(?P<bracket>\[))(?P<word>{longest_first})'
        rf'(?(quote)")(?(bracket)\])(?=\s*(?:{after}))',
        re.IGNORECASE,
    )


def _next_token(text: str, at: int, is_in_set: bool) -> tuple[Token, int]:
    """The token that starts here, and where it ends."""
    if sign := _SIGN.match(text, at):
        if re.search("[İıſ]", sign[0]):  # letters that match I and S, in no word of a rule
            return Token("BARE", sign[0], at), sign.end()
        return Token(str(sign.lastgroup), sign[0], at), sign.end()
    for kind, pattern in (("QUOTED", _QUOTED), ("BRACKETED", _BRACKETED)):
        if found := pattern.match(text, at):
            return Token(kind, found[found.lastindex or 0], at), found.end()
    if text[at] in '"“[':
        raise Flaw(at, f"this {text[at]} is never closed")
    number = None if is_in_set else _WITH_COMMA.match(text, at)
    following = _SIGN.search(text, number.end() if number else at)
    end = following.start() if following else len(text)
    if opening := _OPENING.search(text, at, end):
        end = opening.start()
    return Token("BARE", text[at:end].strip(), at), end
