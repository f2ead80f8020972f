"""The meaning of one comparison in a rule: the levels at which it holds.

A *box* gives some factors each a set of levels, and stands for all runs that have such levels. PICT
is the pairwise testing tool whose language of constraints the rules follow.
"""

import operator
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from functools import cache
from typing import Any

from catalog.experiments.region.grammar import ARITHMETIC
from catalog.experiments.region.tokens import Flaw, Token
from catalog.experiments.region.words import Words
from catalog.formats.scales import Scale, scale_of
from catalog.formats.values import amounts, level_key, number
from catalog.reports.phrases import shortened
from catalog.runtime.errors import BadInput

Relation = Callable[[Any, Any], bool]
# Some factors, each with the levels that it may have. It stands for all runs that have those.
Box = dict[int, frozenset[int]]

_RELATIONS: dict[str, Relation] = {
    **dict.fromkeys(("=", "==", "is", "in", "is in", "∈"), operator.eq),
    **dict.fromkeys(("<>", "!=", "≠", "is not", "not in", "is not in", "∉"), operator.ne),
    **dict.fromkeys(("<=", "=<", "≤"), operator.le),
    **dict.fromkeys((">=", "≥"), operator.ge),
    "<": operator.lt,
    ">": operator.gt,
}
_EQUALITIES = (operator.eq, operator.ne)
_SWAPPED: dict[Relation, Relation] = {
    operator.lt: operator.gt,
    operator.le: operator.ge,
    operator.gt: operator.lt,
    operator.ge: operator.le,
}
# What PICT writes around a value: a mark for invalid ones, other names, and a weight.
_DECORATION = re.compile(r"^~|\|.*|\([0-9]+\)$")
_UNIT_IN_NAME = re.compile(r"[(\[]([^()\[\]0-9]+)[)\]]$")


class Comparer:
    """Evaluates comparisons about one list of factors.

    Each method gives the boxes in which a comparison holds, or with `true` False those in which it
    fails.
    """

    def __init__(self, words: Words) -> None:
        self._words = words
        numbers_of = cache(_numbers_of)
        self._numbers = cache(lambda f: numbers_of(tuple(words.values[f])))
        self._keys = cache(lambda f: [level_key(_plain(own)) for own in words.values[f]])

    def compared(self, left: Token, sign: Token, right: Token, true: bool) -> list[Box]:
        relation = _relation(sign)
        starts_with_value = left.kind == "QUOTED" or re.match(r"\W?[0-9]", left.text)
        if starts_with_value and self._factor(left) is None and self._factor(right) is not None:
            return self._with_value(right, _SWAPPED.get(relation, relation), left, true)
        factor, other = self._known_factor(left), self._factor(right)
        with _placed(right):
            is_value = other is None or self._level(factor, right.text) is not None
        if right.kind == "BRACKETED" or not is_value:
            return self._with_factor(factor, sign, self._known_factor(right), true)
        return self._with_value(left, relation, right, true)

    def among(self, name: Token, sign: Token, values: list[Token], true: bool) -> list[Box]:
        factor, relation = self._known_factor(name), _relation(sign)
        if relation not in _EQUALITIES:
            raise Flaw(sign.start, "values in braces go with IN or NOT IN")
        levels = {self._known_level(factor, value) for value in values}
        holds = [relation(level in levels, True) for level in self._all_levels(factor)]
        return [_box(factor, holds, true)]

    def _with_value(self, name: Token, test: Relation, value: Token, true: bool) -> list[Box]:
        factor = self._known_factor(name)
        if test in _EQUALITIES:
            given = self._known_level(factor, value)
            holds = [test(level, given) for level in self._all_levels(factor)]
        elif (bound := self._number(factor, value.text)) is not None:
            holds = [own is not None and test(own, bound) for own in self._numbers(factor)[1]]
        else:
            holds = self._by_alphabet(factor, test, name, value)
        return [_box(factor, holds, true)]

    def _by_alphabet(self, factor: int, test: Relation, name: Token, value: Token) -> list[bool]:
        """For each level, whether a comparison such as `<` with a word holds.

        PICT orders words by the alphabet, but users may mean the order listed, as in low, high. So
        unless the rule is in PICT's notation, it is refused where the two orders disagree.
        """
        values = self._words.values[factor]
        if self._numbers(factor)[0]:
            is_sum = re.search(r"\w ?[-+*/^×] ?\w", value.text)
            problem = f"{name.text} has numbers for values, and {value.text[:60]!r} is not one"
            raise Flaw(value.start, ARITHMETIC if is_sum else problem)
        holds = [test(own.casefold(), value.text.casefold()) for own in values]
        if (name.kind, value.kind) == ("BRACKETED", "QUOTED"):
            return holds
        given = self._level(factor, value.text)
        if given is None or holds != [test(level, given) for level in self._all_levels(factor)]:
            raise Flaw(
                value.start,
                f"the values of {name.text} are not numbers with one unit, so list those that you "
                f"mean, as in {name.text} IN {{{values[-1]}}}; they are {shortened(values, 12)}",
            )
        return holds

    def _with_factor(self, factor: int, sign: Token, other: int, true: bool) -> list[Box]:
        relation, names = _relation(sign), self._words.names
        if factor == other:
            raise Flaw(sign.start, f"{names[factor]} is compared with itself")
        scales = [self._numbers(f)[0] for f in (factor, other)]
        units = {scale and (scale.before, scale.after) for scale in scales}
        sides: list[list[Any]] = [self._numbers(f)[1] for f in (factor, other)]
        if relation in _EQUALITIES:
            sides = [self._keys(factor), self._keys(other)]
        elif None in units or len(units) > 1:
            raise Flaw(sign.start, f"{sign.text} between two factors needs numbers with one unit")
        boxes, (ours, theirs) = [], sides
        for level, own in enumerate(ours):
            holds = [own is not None and it is not None and relation(own, it) for it in theirs]
            boxes.append({factor: frozenset([level]), **_box(other, holds, true)})
        return boxes

    def _all_levels(self, factor: int) -> range:
        return range(len(self._words.values[factor]))

    def _factor(self, token: Token) -> int | None:
        return self._words.factor(token.text)

    def _known_factor(self, token: Token) -> int:
        if self._factor(token) is None:
            pieces = re.split(r"[-+*/^×]", token.text, maxsplit=2)
            if pieces[1:] and any(self._words.factor(own) is not None for own in pieces):
                raise Flaw(token.start, ARITHMETIC)
        with _placed(token):
            return self._words.known_factor(token.text)

    def _level(self, factor: int, text: str) -> int | None:
        """The level with this value, which may lack its unit or what PICT writes around it."""
        if (level := self._words.level(factor, text)) is not None:
            return level
        if (value := self._number(factor, text)) in self._numbers(factor)[1] and value is not None:
            return self._numbers(factor)[1].index(value)
        plain = self._keys(factor)
        return plain.index(level_key(text)) if plain.count(level_key(text)) == 1 else None

    def _known_level(self, factor: int, token: Token) -> int:
        with _placed(token):
            level = self._level(factor, token.text)
            return self._words.known_level(factor, token.text) if level is None else level

    def _number(self, factor: int, text: str) -> Decimal | None:
        """The text as a number on the factor's scale, with the factor's unit or without."""
        scale, values = self._numbers(factor)[0], self._words.values[factor]
        if scale is None:
            return None
        in_name = _UNIT_IN_NAME.search(self._words.names[factor])
        unit = scale.after or (in_name[1] if in_name else "")
        bare = text.removeprefix(scale.before.strip()).removesuffix(unit.strip()).strip()
        if (value := number(bare)) is None:
            return None
        # Whether 4,096 has a mark for thousands depends on the levels that it is held against.
        if "," in bare or (scale.numbers[-1] >= 1000 and "." in bare and "." in values[-1]):
            beside = amounts([*(f"{own:f}" for own in scale.numbers[-2:]), bare])
            return beside[-1] if beside else value
        return value


def _numbers_of(typed: tuple[str, ...]) -> tuple[Scale | None, list[Decimal | None]]:
    """The scale of a factor's numbers, and each level's number. A level like N/A has none."""
    values = list(map(_plain, typed))
    with_digits = [value for value in values if re.search("[0-9]", value)]
    is_mostly_words = 2 * len(with_digits) < len(values)
    scale = None if is_mostly_words else scale_of(with_digits)
    numbers = dict(zip(with_digits, scale.numbers, strict=True)) if scale else {}
    return scale, [numbers.get(value) for value in values]


def _relation(sign: Token) -> Relation:
    return _RELATIONS[" ".join(sign.text.lower().split())]


def _plain(value: str) -> str:
    return _DECORATION.sub("", value).strip()


def _box(factor: int, holds: list[bool], true: bool) -> Box:
    return {factor: frozenset(level for level, own in enumerate(holds) if own == true)}


@contextmanager
def _placed(token: Token) -> Iterator[None]:
    """Give a complaint about a name or a value its place in the rule."""
    try:
        yield
    except BadInput as error:
        raise Flaw(token.start, str(error)) from None
