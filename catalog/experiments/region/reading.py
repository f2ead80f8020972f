"""Reading rules: those of `--forbid`, and those in a file of factors.

A rule with IF and THEN must hold. A condition alone is forbidden in `--forbid`, and must hold in a
file, as in PICT. A label such as `Forbid:` or `Require:` before it settles that anywhere.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property

from catalog.arrays.models import Pair
from catalog.experiments.region.comparisons import Box
from catalog.experiments.region.conditions import Expander
from catalog.experiments.region.grammar import Node, statements
from catalog.experiments.region.read_rule import ReadRule
from catalog.experiments.region.tokens import Flaw, Token, Tokenizer
from catalog.experiments.region.words import MAX_TEXT, Words
from catalog.formats.factors.factor_file import Rule
from catalog.formats.factors.rules import Sense, goes_on, sense_of
from catalog.formats.vocabulary import RULES
from catalog.reports.phrases import Naming
from catalog.runtime.errors import BadInput

_LABEL = re.compile(r"\s*(?:([^:=<>\[\"(]{1,40}):|(forbid|never|exclude|require)\s+(?=\S))", re.I)
_SHOWN_OF_THE_REST = 24


class Reader:
    """Reads rules about one list of factors."""

    def __init__(self, naming: Naming) -> None:
        self._words = Words(naming)
        self._expander = Expander(self._words)

    @cached_property
    def _tokenizer(self) -> Tokenizer:
        return Tokenizer(self._words)

    def rules(self, given: list[object]) -> Iterator[ReadRule]:
        """Read each of the given items as a rule. A rule may go on in the next item, since the
        site's form gives an item for each line.
        """
        begun = ""
        for item in self._by_line(given):
            if begun and isinstance(item, str) and goes_on(begun, item.strip()):
                begun += f" {item.strip()}"
                continue
            if begun:
                yield self._parsed(begun, None)
            begun = ""
            if isinstance(item, Rule):
                yield self._parsed(*item)
            elif isinstance(item, Mapping):
                yield self._spelt_out([self._words.known_setting(*own) for own in item.items()])
            elif not isinstance(item, str):
                raise BadInput("a forbidden combination must be text, or map names to level values")
            elif settings := self._words.settings(item):
                yield self._spelt_out(settings)
            else:
                begun = item.strip() or " "
        if begun:
            yield self._parsed(begun, None)

    def _by_line(self, given: list[object]) -> Iterator[object]:
        """The items, with a text of several lines taken apart, and without lines of comment."""
        for item in given:
            may_be_lines = isinstance(item, str) and re.search(r"\n|^\s*#", item)
            if may_be_lines and not self._words.settings(str(item)):
                lines = [line for line in str(item).splitlines() if line.strip()]
                yield from (own for own in lines if not self._is_comment(own))
            else:
                yield item

    def _is_comment(self, line: str) -> bool:
        text = line.strip()
        return text.startswith("#") and not text.startswith(tuple(self._words.names))

    def _spelt_out(self, settings: list[Pair]) -> ReadRule:
        cell = tuple(sorted(set(settings)))
        text = self._words.naming.cell(cell)
        if not cell:
            raise BadInput("a forbidden combination needs two or more factors")
        if len(dict(cell)) < len(cell):
            raise BadInput(
                f"no run can have {text}: give each combination as a --forbid of its own"
            )
        return ReadRule(text, None, [cell], True)

    def _parsed(self, text: str, line: int | None) -> ReadRule:
        rule = ReadRule(text, line, [])
        if len(text) > MAX_TEXT:
            raise BadInput(f"the rule {rule} is longer than {MAX_TEXT:,} characters, the limit")
        try:
            cells = self._expander.combinations(self._broken(text, line))
        except Flaw as flaw:
            rest = text[flaw.start :].strip()
            if len(rest) > _SHOWN_OF_THE_REST:
                rest = f"{rest[:_SHOWN_OF_THE_REST]}…"
            place = f"character {flaw.start + 1}, {rest!r}" if rest else "its end"
            raise BadInput(f"cannot read the rule {rule} at {place}: {flaw.problem}") from None
        if () in cells:
            raise BadInput(f"the rule {rule} contradicts itself, so no run at all is left")
        return rule._replace(cells=cells)

    def _broken(self, text: str, line: int | None) -> list[Box]:
        """The boxes of the runs that break a rule."""
        sense, start = self._label(text)
        if sense == "forbid" and (settings := self._words.settings(text[start:])):
            return [{f: frozenset([level]) for f, level in self._spelt_out(settings).cells[0]}]
        tokens = list(self._tokenizer.tokens(text, start))
        nodes, boxes = statements(tokens, len(text)), []
        conditions = [node for node in nodes if node.kind not in ("conditional", "implication")]
        if conditions[1:] and not _is_as_in_pict(tokens):
            end = next(token for token in tokens if token.kind == "END")
            raise Flaw(end.start, "a semicolon could mean AND or OR here, so write one of those")
        for node in nodes:
            if node.kind in ("conditional", "implication"):
                boxes += self._expander.boxes(node, False)
            else:
                own = sense or self._sense(node, tokens, is_in_file=line is not None)
                boxes += self._expander.boxes(node, own == "forbid")
        return boxes

    def _label(self, text: str) -> tuple[Sense | None, int]:
        """Read the labels before a rule, such as `Forbid:`. Returns whether they forbid or require
        it, and the position at which they end.
        """
        sense: Sense | None = None
        at = 0
        while found := _LABEL.match(text, at):
            label = (found[1] or found[2]).strip()
            names = (
                own.casefold() for own in self._words.names if label.casefold() in own.casefold()
            )
            if label not in RULES or text[at:].lstrip().casefold().startswith(tuple(names)):
                break
            sense = sense_of(label) or sense
            at = found.end()
        return sense, at

    def _sense(self, node: Node, tokens: list[Token], is_in_file: bool) -> Sense:
        """Whether a condition without a label is forbidden, or must hold.

        In a file it must hold, and in `--forbid` it is forbidden. But if it is written in the style
        of the other place, and one reading would exclude a whole level, the other reading is taken.
        """
        if is_in_file == _is_as_in_pict(tokens) or (is_in_file and _has_brackets(tokens)):
            return "require" if is_in_file else "forbid"
        can_forbid, can_require = (
            all(len(box) > 1 for box in self._expander.boxes(node, true)) for true in (True, False)
        )
        if can_forbid != can_require:
            return "forbid" if can_forbid else "require"
        if can_forbid and not is_in_file:
            raise Flaw(
                tokens[0].start,
                "PICT would require this, and --forbid would rule it out: write Require: or "
                "Forbid: before it",
            )
        return "require" if is_in_file else "forbid"


def _has_brackets(tokens: list[Token]) -> bool:
    return any(token.kind == "BRACKETED" for token in tokens)


def _is_as_in_pict(tokens: list[Token]) -> bool:
    return _has_brackets(tokens) and tokens[-1].kind == "END"
