"""A model as users write it: its interactions, and the rules on what may be run."""

import re
from collections.abc import Iterable, Sequence
from itertools import combinations, islice

from catalog.arrays.models import Model, Pair
from catalog.experiments.options import Forbidden, Interactions
from catalog.experiments.region.rules import read_rules
from catalog.experiments.region.words import Words, items_of
from catalog.reports.phrases import Naming
from catalog.runtime.errors import BadInput

_TIMES, _BETWEEN_PAIRS = r"[*×:]| x ", r"[,;+\s]"


def read_model(naming: Naming, interactions: Interactions, forbid: Forbidden) -> Model:
    """The model with these interactions, and with the combinations that these rules forbid.

    >>> model = read_model(Naming.default((2, 2, 3)), "A*B, C*A", "A=1 & C=3")
    >>> model.interactions, model.forbidden
    (((0, 1), (0, 2)), (((0, 0), (2, 2)),))
    """
    reader = _Reader(naming)
    pairs = {pair for item in items_of(interactions, "interactions") for pair in reader.pairs(item)}
    forbidden = read_rules(naming, forbid).forbidden
    return Model(tuple(map(len, naming.values)), tuple(sorted(pairs)), forbidden)


def factor_named(naming: Naming, name: str) -> int:
    """The number of the factor with this name, whatever its case and spacing."""
    return Words(naming).known_factor(name)


def level_named(naming: Naming, factor: int, value: str) -> int:
    """The factor's level with this value, however it is spelt."""
    return Words(naming).known_level(factor, value)


class _Reader:
    """Reads the interactions of one list of factors."""

    def __init__(self, naming: Naming) -> None:
        self._words, self._names = Words(naming), naming.names

    def _pair(self, text: str) -> Pair | None:
        signs = islice(re.finditer(_TIMES, text), 2 + self._words.most_signs_in_a_name(_TIMES))
        sides = [(text[: sign.start()], text[sign.end() :]) for sign in signs]
        if len(text) == 2 and all(len(name) == 1 for name in self._names):
            sides.append((text[0], text[1]))
        found = {(self._words.factor(a), self._words.factor(b)) for a, b in sides}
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
            most_signs = self._words.most_signs_in_a_name(_BETWEEN_PAIRS)
            pairs = self._words.cut(item, _BETWEEN_PAIRS, most_signs, self._pair)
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
        return self._words.known_factor(names[0]), self._words.known_factor(names[1])
