"""One column of treatment labels that stands for several factors.

In Yates's notation a label has the letters of the factors at their high level, and (1) has none:
(1), a, b, ab. Labels may also give each factor's level by number, as a0b1 and
A1B2C3 do, or by place, as +-+ and 012 do.
"""

import re
from collections import Counter
from collections.abc import Sequence
from string import ascii_uppercase

from catalog.formats.runs.columns import Column
from catalog.formats.runs.partitions import combinations

# A spreadsheet takes (1) for an accountant's −1.
_ALL_LOW = re.compile(r"\((1|I|l|0|-)\)|\[1\]|-?1|I")
_NUMBERED = re.compile(r"([A-Za-z])([0-9])")
# The smallest factorial, of two factors at two levels, has this many.
_MIN_LABELS = 4


def treatment_factors(column: Column, others: Sequence[Column]) -> list[Column]:
    """A column for each factor that this column's treatment labels stand for; none if it holds no
    such labels.

    `others` are the table's other factors. If they already determine the label, the labels only
    repeat them, and the result is empty too.
    """
    if len(column.typed) < _MIN_LABELS or not column.is_complete:
        return []
    labels = list(column.typed)
    settings = _by_letters(labels, bool(others)) or _by_numbers(labels)
    if not settings and not others and column.varies_freely:
        settings = _by_places(labels)
    if not settings or (others and combinations([*others, column]) == combinations(others)):
        return []
    if any(other.name.upper() in settings for other in others):
        return []
    return [
        Column(column.place, name, [levels[label] for label in column.cells])
        for name, levels in settings.items()
    ]


def _by_letters(labels: list[str], must_be_sure: bool) -> dict[str, dict[str, str]]:
    """For each factor, its level under each of Yates's labels; empty if they are no such labels.

    The label (1) is proof of the notation. Unless it `must_be_sure`, it is enough that each letter
    is in half of the labels.
    """
    high = {label: "" if _ALL_LOW.fullmatch(label) else label.upper() for label in labels}
    if not all(re.fullmatch("[A-Z]*", own) and len(set(own)) == len(own) for own in high.values()):
        return {}
    letters = sorted(set("".join(high.values())))
    longest = max(high.values(), key=len)
    if len(longest) == len(letters):
        letters = list(longest)  # keep the order of a label with all of them, such as npk
    times = [sum(letter in own for own in high.values()) for letter in letters]
    # Each factor must be high under two labels or more, and low under some.
    if not 2 <= len(letters) < len(labels) or min(times) < 2 or max(times) == len(labels):
        return {}
    # Ordinary words could pass so far, but seldom have each letter in just half of the labels.
    is_sure = "(1)" in labels
    slack = 1 if len(labels) > _MIN_LABELS + 1 else 0  # for a run that was lost
    is_even = all(abs(2 * count - len(labels)) <= slack for count in times)
    if not is_sure and (must_be_sure or not is_even):
        return {}
    return {
        letter: {label: "1" if letter in own else "-1" for label, own in high.items()}
        for letter in letters
    }


def _by_places(labels: list[str]) -> dict[str, dict[str, str]]:
    """For each factor, its level under each label such as +-+ or 012. All must be balanced."""
    is_coded = all(re.fullmatch("[-+0]{2,26}|[0-4]{2,26}", label) for label in labels)
    is_number = all(label[0] in "1234" for label in labels)
    if not is_coded or is_number or len(set(map(len, labels))) > 1:
        return {}
    places = list(zip(*labels, strict=True))
    if any(len(own) < 2 or len(set(own.values())) > 1 for own in map(Counter, places)):
        return {}
    return {
        letter: dict(zip(labels, levels, strict=True))
        for letter, levels in zip(ascii_uppercase, places, strict=False)
    }


def _by_numbers(labels: list[str]) -> dict[str, dict[str, str]]:
    """For each factor, its level under each label such as a0b1."""
    if any(_NUMBERED.sub("", label).strip() for label in labels):
        return {}
    levels = {label: dict(_NUMBERED.findall(label.upper())) for label in labels}
    letters = list(levels[labels[0]])
    if len(letters) < 2 or any(list(own) != letters for own in levels.values()):
        return {}
    settings = {letter: {label: own[letter] for label, own in levels.items()} for letter in letters}
    return settings if all(len(set(own.values())) > 1 for own in settings.values()) else {}
