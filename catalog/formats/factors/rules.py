"""Telling the rules in a file of factors from the factors. What a rule means is not read here.

A rule as PICT writes it ends at a semicolon, and may span lines.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Literal

from catalog.formats.factors.factor_file import Rule
from catalog.formats.vocabulary import RULES

Sense = Literal["forbid", "require"]

_COMPARISON = r"(?:[<>!=]=|<>|<(?!-)|[>≤≥≠]|\b(?:in|like)\b)"
_NAME = r"[^:=,;\t<>\[\]{}]{1,200}?"
_START = re.compile(
    rf"""
    (?:forbid|never|exclude|when|unless|require)\s+[^\s:=,;][^:=,;]{{0,200}}=[^,]*(?:,[^,]*=[^,]*)*$
    | if\b(?!\s*[:=,;\t])(?:\s*(?:not\b|[(\[]|$)|[^:]*\bthen\b|{_NAME}(?:=|{_COMPARISON})[^,]*$)
    | (?:not\b|[\s(]){{0,50}}\[[^\]]+\]\s*(?:not\s*)?(?:{_COMPARISON}|=\s*(?:["\[]|[^,]*;))
    | (?!.*<[0-9 .-]+>){_NAME}(?:[<>!=]=|<>|<(?!-)|[>≤≥≠]|\sin\s*\{{)(?:[^,:\t]|\{{[^{{}}]*\}})+$
    | {_NAME}=[^,=]{{1,200}}(?:(?:&|\|\||\b(?:and|or|implies|requires)\b){_NAME}(?:=|{_COMPARISON})|[-=]>{_NAME}!?=)
    | \{{[^{{}}:]+\}}\s*@\s*[0-9]
    """,
    re.IGNORECASE | re.VERBOSE,
)
_GOES_ON = re.compile(r"(?:then|else|and|or)\b(?!\s*[:,])", re.IGNORECASE)
_WAITS = re.compile(r"(?:\b(?:if|then|else|and|or|not|in|like)|[=<>,({])\s*$", re.IGNORECASE)
_MODAL = re.compile(r"\b(?:cannot|can't|must|not?|never|only|if|with|needs?|requires?)\b", re.I)
_SENTENCE_WORDS = 3
_STATEMENT = re.compile(r'(?:"[^"]*"|[^;"]|")+;?')
_MAX_START_LENGTH = 1000
_MAX_LAST_WORD = 20


def rules_among(lines: Iterable[tuple[int, str]]) -> tuple[list[Rule], set[int]]:
    """The rules in numbered lines, and the numbers of the lines that they take.

    >>> rules_among(enumerate(["A: 1, 2", "IF [A] = 1", "THEN [B] = 2;"], 1))
    ([Rule(text='IF [A] = 1 THEN [B] = 2;', line=2)], {2, 3})
    """
    rules: list[Rule] = []
    taken, heading, label, is_open = set(), None, "", False
    for number, text in _bare(lines):
        # In a table, a heading is one word without a colon.
        is_alone = text.endswith((":", "]")) or text.rstrip(";").isalpha()
        if is_alone and text.strip(":[];") in RULES:
            heading, label = number, text.strip(":[];")
            continue
        if is_open and goes_on(rules[-1].text, text):
            rules[-1] = Rule(f"{rules[-1].text} {text}", rules[-1].line)
        elif _begins_rule(text) or (heading and _is_condition(text)):
            rules.append(Rule(labelled(label, text) if heading else text, number))
        else:
            heading, is_open = None, False
            continue
        taken |= {number, heading or number}
        is_open = not text.endswith(";")
    statements = [Rule(own.strip(), r.line) for r in rules for own in _STATEMENT.findall(r.text)]
    return [rule for rule in statements if rule.text], taken


def goes_on(begun: str, line: str) -> bool:
    """Whether a line belongs to the rule that was begun before it."""
    waits = _WAITS.search(begun[-_MAX_LAST_WORD:])
    return bool(waits or _GOES_ON.match(line) or line.startswith((")", "}", ";")))


def labelled(heading: str, text: str) -> str:
    """A rule with the heading that it stands under, if that says whether it is forbidden."""
    return f"{heading}: {text}" if sense_of(heading) else text


def sense_of(label: str) -> Sense | None:
    """Whether a label forbids or requires the condition after it. None for a label such as
    Constraint, which does neither.
    """
    if re.match("forbid|never|exclu|not allowed|impossible|unsafe|do ?n.t", label, re.IGNORECASE):
        return "forbid"
    return "require" if label.lower().startswith("require") else None


def _begins_rule(text: str) -> bool:
    """Whether a line has the form of a rule, or a label such as `Forbid:` before a condition."""
    label, colon, rest = text.partition(":")
    is_sentence = len(rest.split()) >= _SENTENCE_WORDS and not re.search("[,;]", rest.rstrip(";"))
    is_said = _is_condition(rest) or (is_sentence and _MODAL.search(rest) is not None)
    is_labelled = bool(colon) and label in RULES and is_said
    return is_labelled or _START.match(text[:_MAX_START_LENGTH]) is not None


def _is_condition(text: str) -> bool:
    """Whether a text compares a name with something. A=1 & B=2 does, and <5, >5 does not."""
    return re.match(r"\s*[^\s:,<>=][^:,<>=]*[<>=]", text) is not None


def _bare(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """The lines without comments, and without the quotes and empty cells of a spreadsheet."""
    for number, line in lines:
        text = line.strip()
        if quoted := re.fullmatch(r'"((?:[^"]|"")*)"[,;\t]*', text):
            text = quoted[1].replace('""', '"')
        text = re.sub(r"(?<=;)\s*#.*", "", text)
        bare = text.rstrip(",;\t")
        if ";" in text[len(bare) :]:
            text = f"{bare};"
        elif text.endswith(",,"):
            text = bare
        if text and not text.startswith(("#", "//")):
            yield number, text
