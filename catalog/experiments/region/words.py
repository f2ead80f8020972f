"""The factors' names and values in users' text.

A name or a value may hold any of the signs that part them, so text is not split at those signs. It
is cut where the pieces read as the factors' own names and values.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cache, cached_property
from itertools import accumulate, islice, takewhile
from typing import TypeVar

from catalog.arrays.models import Pair
from catalog.formats.values import Key, level_key, number
from catalog.reports.phrases import Naming, default_names, shortened
from catalog.runtime.errors import BadInput

Piece = TypeVar("Piece")

MAX_TEXT = 20_000
_BETWEEN_SETTINGS = r"&&?|,|;| and "
_SLACK = 20  # for the spaces around a sign
_PARTS_OF_A_PIECE = 3  # two words, and a sign that may stand apart from them
_LISTED = 12
_SHOWN = 60
# The look-ups that cutting a text may take for each of its characters. Plain text takes up to 8.
_LOOK_UPS_A_CHARACTER, _FIRST_LOOK_UPS = 12, 500
# A piece of this many characters costs as much as one more look-up.
_CHARACTERS_A_LOOK_UP = 200


def items_of(given: object, what: str) -> list[object]:
    """The one or several things given for an option."""
    if given is None:
        return []
    if not isinstance(given, Iterable):
        raise BadInput(f"{what} must be text or a list")
    items = [given] if isinstance(given, str | Mapping) else list(given)
    if any(isinstance(item, str) and len(item) > MAX_TEXT for item in items):
        raise BadInput(f"the text for {what} is longer than {MAX_TEXT:,} characters")
    return items


class Words:
    """Finds factors by their names and levels by their values, whatever their case and spacing."""

    def __init__(self, naming: Naming, for_other_values: str = "") -> None:
        """`for_other_values` is the advice that ends the refusal of a value that is no level."""
        self._for_other_values = for_other_values
        self.naming, self.names, self.values = naming, naming.names, naming.values
        self._exact = {name: f for f, name in enumerate(self.names)}
        folded = {_folded(name): f for f, name in enumerate(self.names)}
        times = Counter(map(_folded, self.names))
        self._loose = {name: f for name, f in folded.items() if times[name] == 1}
        # Runs without a header have no names, so the letters of `best` serve for them too.
        if all(name == f"column {f + 1}" for f, name in enumerate(self.names)):
            letters = default_names(len(self.names))
            self._loose |= {_folded(letter): f for f, letter in enumerate(letters)}
        self._levels_by_key = cache(self._group_levels)
        self.most_signs_in_a_name = cache(lambda signs: _most_signs(signs, self.names))
        self._look_ups_left = float(_FIRST_LOOK_UPS)

    def factor(self, text: str) -> int | None:
        self._look_ups_left -= 1 + len(text) / _CHARACTERS_A_LOOK_UP
        return self._exact.get(text, self._exact.get(text.strip(), self._loose.get(_folded(text))))

    def level(self, factor: int, text: str) -> int | None:
        self._look_ups_left -= 1 + len(text) / _CHARACTERS_A_LOOK_UP
        values, text = self.values[factor], text.strip()
        if text in values:
            return values.index(text)
        alike = self._levels_by_key(factor).get(level_key(text), [])
        if len(alike) != 1:
            return None
        if _may_mean_the_high_level(text, values):
            raise BadInput(
                f"{self.names[factor]}={text} could mean its high level or its level "
                f"{values[alike[0]]}: write one of its own levels, {shortened(values, _LISTED)}"
            )
        return alike[0]

    def _group_levels(self, factor: int) -> dict[Key, list[int]]:
        found: dict[Key, list[int]] = {}
        for level, value in enumerate(self.values[factor]):
            found.setdefault(level_key(value), []).append(level)
        return found

    def known_factor(self, text: object) -> int:
        if (factor := self.factor(str(text))) is not None:
            return factor
        name = str(text).strip()[:_SHOWN]
        near = get_close_matches(name, self.names, 1)
        hint = f"the factors are {shortened(self.names, _LISTED)}"
        if near:
            hint = f"did you mean {near[0]!r}?"
        raise BadInput(f"there is no factor {name!r}: {hint}")

    def known_level(self, factor: int, value: object) -> int:
        if (level := self.level(factor, str(value))) is None:
            hint = self._for_other_values
            if "=" in str(value):
                hint = "; join the settings of a combination with &"
            raise BadInput(
                f"{self.names[factor]} has no level {str(value).strip()[:_SHOWN]!r}: its levels "
                f"are {shortened(self.values[factor], _LISTED)}{hint}"
            )
        return level

    def known_setting(self, name: object, value: object) -> Pair:
        factor = self.known_factor(name)
        return factor, self.known_level(factor, value)

    def settings(self, text: str) -> list[Pair] | None:
        """The factors and levels of a text such as "A=1 & B=3". None if it has another form."""
        return self.cut(text, _BETWEEN_SETTINGS, self._most_signs_in_a_word, self._setting)

    @cached_property
    def _most_signs_in_a_word(self) -> int:
        values = {value for own in self.values for value in own}
        return _most_signs(_BETWEEN_SETTINGS, [*self.names, *values])

    def _setting(self, text: str) -> Pair | None:
        for sign in islice(re.finditer("=", text), 1 + self.most_signs_in_a_name("=")):
            factor, value = self.factor(text[: sign.start()]), text[sign.end() :]
            if factor is None:
                continue
            for own in dict.fromkeys((value, value.removeprefix("="))):
                if (level := self.level(factor, own)) is not None:
                    return factor, level
        return None

    def cut(
        self, text: str, between: str, most_signs: int, read: Callable[[str], Piece | None]
    ) -> list[Piece] | None:
        """Cut the text at matches of `between` into pieces that `read` accepts; None if there is no
        way.

        It is dynamic programming from the end of the text, and prefers long pieces. A piece holds
        two words, each with up to `most_signs` separators in it, which bounds the pieces that are
        tried.
        """
        self._look_ups_left += _LOOK_UPS_A_CHARACTER * len(text)
        gaps = [match.span() for match in re.finditer(between, text)] + [(len(text), len(text) + 1)]
        starts = [0, *(end for _, end in gaps)]
        is_filled = [bool(text[a:b].strip()) for a, (b, _) in zip(starts, gaps, strict=False)]
        filled_before = [0, *accumulate(map(int, is_filled))]
        # For each start from which the rest can be read: its first piece, and the next start.
        ways: dict[int, tuple[list[Piece], int]] = {len(gaps): ([], 0)}
        for at in reversed(range(len(gaps))):
            if at + 1 in ways and not is_filled[at]:
                ways[at] = [], at + 1
                continue
            reach = at + _SLACK + 2 * most_signs
            for following in list(takewhile(reach.__ge__, reversed(ways))):
                if (
                    filled_before[following] - filled_before[at]
                    > _PARTS_OF_A_PIECE + 2 * most_signs
                ):
                    break
                if (piece := read(text[starts[at] : gaps[following - 1][0]].strip())) is not None:
                    ways[at] = [piece], following
                if self._look_ups_left < 0:
                    raise BadInput(
                        f"{text[:_SHOWN]!r} can be cut into names and values in too many ways: "
                        "give them fewer signs such as commas, & and ="
                    )
        pieces, at = [], 0
        while at in ways and at < len(gaps):
            first, at = ways[at]
            pieces += first
        return pieces or None


def _most_signs(signs: str, words: Iterable[str]) -> int:
    return max(len(re.findall(signs, word)) for word in words)


def _may_mean_the_high_level(text: str, values: Sequence[str]) -> bool:
    """Whether the text is +1, though the factor is not coded about 0 and 1 is not its highest."""
    if not text.startswith(("+", "＋")) or number(text) != 1:
        return False
    numbers = [own for own in map(number, values) if own is not None]
    return min(numbers) >= 0 and max(numbers) != 1


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())
