"""Interactions and forbidden combinations as users write them.

A name or a value may hold any of the signs that part them, so text is not split at those signs. It
is cut where the pieces read as the factors' own names and values.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import combinations
from typing import TypeVar

from catalog.answers.request import MAX_FORBIDDEN
from catalog.arrays.models import Combination, Model, Pair
from catalog.bounds.avoidance import Completer, groups, is_inestimable
from catalog.experiments.options import Forbidden, Interactions
from catalog.formats.values import level_key, number
from catalog.reports.phrases import Naming, listed, shortened
from catalog.runtime.errors import BadInput

Piece = TypeVar("Piece")

_TIMES, _BETWEEN_PAIRS = r"[*×:]| x ", r"[,;+\s]"
_BETWEEN_SETTINGS = r"&&?|,|;| and "
_MAX_TEXT = 20_000
_SLACK = 20  # for the spaces around a sign
_LISTED = 12


def read_model(naming: Naming, interactions: Interactions, forbid: Forbidden) -> Model:
    """The model with these interactions and forbidden combinations.

    >>> model = read_model(Naming.default((2, 2, 3)), "A*B, C*A", "A=1 & C=3")
    >>> model.interactions, model.forbidden
    (((0, 1), (0, 2)), (((0, 0), (2, 2)),))
    """
    reader = _Reader(naming)
    pairs = {pair for item in _items(interactions, "interactions") for pair in reader.pairs(item)}
    forbidden = _items(forbid, "forbid")
    if len(forbidden) > MAX_FORBIDDEN:
        raise BadInput(f"too many forbidden combinations: the limit is {MAX_FORBIDDEN:,}")
    cells = set(map(reader.combination, forbidden))
    return Model(tuple(map(len, naming.values)), tuple(sorted(pairs)), tuple(sorted(cells)))


def factor_named(naming: Naming, name: str) -> int:
    """The number of the factor with this name, whatever its case and spacing."""
    return _Reader(naming)._known_factor(name)


def level_named(naming: Naming, factor: int, value: str) -> int:
    """The factor's level with this value, however it is spelt."""
    return _Reader(naming)._known_setting(naming.names[factor], value)[1]


def _items(given: object, what: str) -> list[object]:
    if given is None:
        return []
    if not isinstance(given, Iterable):
        raise BadInput(f"{what} must be text or a list")
    items = [given] if isinstance(given, str | Mapping) else list(given)
    if any(isinstance(item, str) and len(item) > _MAX_TEXT for item in items):
        raise BadInput(f"the text for {what} is longer than {_MAX_TEXT:,} characters")
    return items


def _cut(
    text: str, between: str, words_known: Iterable[str], read: Callable[[str], Piece | None]
) -> list[Piece] | None:
    """The text as pieces that can all be read, the longest first; None if there is no way.

    A piece holds two of the known words, so it spans hardly more separators than those do.
    """
    most_gaps = _SLACK + 2 * max(len(re.findall(between, word)) for word in words_known)
    gaps = [match.span() for match in re.finditer(between, text)] + [(len(text), len(text) + 1)]
    starts = [0, *(end for _, end in gaps)]
    ways: dict[int, list[Piece]] = {len(gaps): []}
    for at in reversed(range(len(gaps))):
        for last in range(at, min(len(gaps), at + most_gaps)):
            words = text[starts[at] : gaps[last][0]].strip()
            if last + 1 in ways and not words:
                ways[at] = ways[last + 1]
                break
            if last + 1 in ways and (piece := read(words)) is not None:
                ways[at] = [piece, *ways[last + 1]]
    return ways.get(0) or None


class _Reader:
    def __init__(self, naming: Naming) -> None:
        self._names, self._values = naming
        self._exact = {name: f for f, name in enumerate(self._names)}
        folded = [_folded(name) for name in self._names]
        self._loose = {name: f for f, name in enumerate(folded) if folded.count(name) == 1}
        self._words = {*self._names, *(value for own in self._values for value in own)}

    def _factor(self, text: str) -> int | None:
        return self._exact.get(text, self._exact.get(text.strip(), self._loose.get(_folded(text))))

    def _level(self, factor: int, text: str) -> int | None:
        values = self._values[factor]
        if text.strip() in values:
            return values.index(text.strip())
        alike = [at for at, own in enumerate(values) if level_key(own) == level_key(text.strip())]
        if len(alike) != 1:
            return None
        if _may_mean_the_high_level(text.strip(), values):
            raise BadInput(
                f"{self._names[factor]}={text.strip()} could mean its high level or its level "
                f"{values[alike[0]]}: write one of its own levels, {_some(values)}"
            )
        return alike[0]

    def _known_factor(self, text: object) -> int:
        if (factor := self._factor(str(text))) is not None:
            return factor
        name = str(text).strip()
        near = get_close_matches(name, self._names, 1)
        hint = f"did you mean {near[0]!r}?" if near else f"the factors are {_some(self._names)}"
        raise BadInput(f"there is no factor {name[:60]!r}: {hint}")

    def _known_setting(self, name: object, value: object) -> Pair:
        factor = self._known_factor(name)
        if (level := self._level(factor, str(value))) is None:
            hint = "; join the settings of a combination with &" if "=" in str(value) else ""
            raise BadInput(
                f"{self._names[factor]} has no level {str(value).strip()[:60]!r}: its levels are "
                f"{_some(self._values[factor])}{hint}"
            )
        return factor, level

    def _pair(self, text: str) -> Pair | None:
        sides = [(text[: sign.start()], text[sign.end() :]) for sign in re.finditer(_TIMES, text)]
        if len(text) == 2 and all(len(name) == 1 for name in self._names):
            sides.append((text[0], text[1]))
        found = {(self._factor(a), self._factor(b)) for a, b in sides}
        pairs = {(a, b) for a, b in found if a is not None and b is not None}
        if len(pairs) > 1:
            raise BadInput(
                f"{text!r} can be read as two interactions: part its factors with a colon"
            )
        return min(pairs, default=None)

    def pairs(self, item: object) -> list[Pair]:
        if isinstance(item, str) and item.strip().lower() == "all":
            return list(combinations(range(len(self._names)), 2))
        if isinstance(item, str):
            pairs = _cut(item, _BETWEEN_PAIRS, self._names, self._pair)
            pieces = re.split("[,;]", item)
            pairs = pairs or [self._named_pair(re.split(_TIMES, own)) for own in pieces]
        else:
            pairs = [self._named_pair(list(item) if isinstance(item, Iterable) else [item])]
        for a, b in pairs:
            if a == b:
                raise BadInput(
                    f"an interaction needs two factors, and names {self._names[a]} twice"
                )
        return [(min(pair), max(pair)) for pair in pairs]

    def _named_pair(self, names: Sequence[object]) -> Pair:
        if len(names) != 2:
            example = "*".join((*self._names, "B")[:2])
            given = "*".join(map(str, names)).strip()[:60]
            raise BadInput(
                f"{given!r} is no two-factor interaction: write them like {example}, or all"
            )
        return self._known_factor(names[0]), self._known_factor(names[1])

    def _setting(self, text: str) -> Pair | None:
        for sign in re.finditer("(?=(==?))", text):
            name, value = text[: sign.start()], text[sign.start() + 1 :]
            factor = self._factor(name)
            for own in (value, value.removeprefix("=")) if factor is not None else ():
                if factor is not None and (level := self._level(factor, own)) is not None:
                    return factor, level
        return None

    def combination(self, item: object) -> Combination:
        if isinstance(item, Mapping):
            settings = [self._known_setting(*own) for own in item.items()]
        elif isinstance(item, str):
            settings = _cut(item, _BETWEEN_SETTINGS, self._words, self._setting) or [
                self._named_setting(own) for own in re.split("&&?", item)
            ]
        else:
            raise BadInput("a forbidden combination must be text, or map names to level values")
        cell, naming = tuple(sorted(set(settings))), Naming(self._names, self._values)
        if len(dict(cell)) < len(cell):
            raise BadInput(
                f"no run can have {naming.cell(cell)}: give each combination as a --forbid of its own"
            )
        if len(cell) < 2:
            raise BadInput(
                "a forbidden combination needs two or more factors; to do without one level, "
                "leave it out of its factor"
            )
        return cell

    def _named_setting(self, text: str) -> Pair:
        name, sign, value = text.partition("=")
        if not sign:
            example = Naming(self._names, self._values).cell(((0, 0), (len(self._names) - 1, 1)))
            each = ", and one for each level of a range" if re.search("[<>≤≥]", text) else ""
            raise BadInput(
                f"cannot read {text.strip()[:60]!r}: write a combination like {example}{each}"
            )
        return self._known_setting(name, value)


def _may_mean_the_high_level(text: str, values: Sequence[str]) -> bool:
    """Whether the text is +1, though the factor is not coded about 0 and 1 is not its highest."""
    if not text.startswith(("+", "＋")) or number(text) != 1:
        return False
    numbers = [own for own in map(number, values) if own is not None]
    return min(numbers) >= 0 and max(numbers) != 1


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())


def _some(texts: Sequence[str]) -> str:
    return shortened(texts, _LISTED)


def check_some_run(model: Model) -> None:
    if Completer(model).complete(()) is None:
        raise BadInput("the forbidden combinations contradict each other: they leave no run at all")


def check_estimable(model: Model, naming: Naming) -> None:
    """Refuse forbidden combinations under which no runs at all can estimate the model."""
    check_some_run(model)
    tied = {f for group in groups(model) for f in group}
    terms = [term for term in model.terms if tied.issuperset(term)]
    if cell := Completer(model).lost_cell(terms):
        term = naming.term([f for f, _ in cell])
        if len(cell) > 1:
            term = f"the interaction {term}"
        raise BadInput(
            f"the forbidden combinations leave no run with {naming.cell(cell)}, so "
            f"{term} cannot be estimated"
        )
    for group in groups(model):
        if is_inestimable(model, group):
            raise BadInput(
                f"the forbidden combinations tie {listed([naming.names[f] for f in group])} "
                "together, so that no runs can tell their effects apart"
            )
