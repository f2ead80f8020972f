"""Columns of a table of signs that hold interactions: A*B, A:B, A×B, AB, x1x2 or A^2.

Such a column must be named after other columns and also equal their product. A generated factor of
a regular fraction has a name of its own, such as D or D=ABC, and stays a factor.
"""

import re
from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from catalog.formats.account import some_of
from catalog.formats.runs.columns import Column
from catalog.formats.runs.partitions import combinations

# Each column under one kind of name: in full, by its letter, by its initial, and so on.
_Spelling = dict[str, Column]

_TIMES = re.compile(r"\s*(?:[*:×·∙⋅✕&.xX_-]|by|_x_)\s*|\s+")
_POWER = re.compile(r"(?:\^|\*\*)[2-4]|[²³]")
# Taguchi's tables number the two columns of a three-level interaction: (A×B)1 and (A×B)2.
_WRAPPED = re.compile(r"I?\((.+)\)_?[0-9₁₂]?|(?i:interaction) (.+)|(.+) (?i:interaction)")
_LETTERED = re.compile(r"([A-Z]) ?[:(=-] ?\w{2}.*|.{2,} ?\(([A-Z])\)|.{2,}[ _]([A-Z])")
_UNIT = re.compile(r"\s*[(\[].*")
_NUMBERED = re.compile(r"[^\W\d]?([0-9]+)")
_MAX_NAME_LENGTH = 100


def products(columns: Sequence[Column]) -> dict[Column, str]:
    """Each column that is a product of others, and the reason to set it aside."""
    varied = [column for column in columns if column.is_complete and len(column.counts) > 1]
    spellings = _spellings([column for column in varied if not column.varies_freely])
    numbers = _by_numbers(varied)
    found = {}
    for column in varied:
        wrapped = _WRAPPED.fullmatch(column.name)
        name = next(filter(None, wrapped.groups())) if wrapped else column.name
        readings = [(name, spelling) for spelling in spellings]
        if numbered := _NUMBERED.fullmatch(name):
            readings.append((numbered[1], numbers))
        for text, spelling in readings:
            parents = _parents(text[:_MAX_NAME_LENGTH], spelling, column)
            if parents and _is_product(column, parents):
                named = some_of([repr(parent.name) for parent in parents])
                found[column] = f"it is named after a product of {named}, and follows from that"
                break
    return found


def _spellings(columns: Sequence[Column]) -> list[_Spelling]:
    names = {_UNIT.sub("", column.name): column for column in reversed(columns)}
    names |= {column.name: column for column in columns}
    for column in columns:
        if lettered := _LETTERED.fullmatch(column.name):
            names.setdefault(next(filter(None, lettered.groups())), column)
    spellings = [names, {name.lower(): column for name, column in names.items()}]
    if "A" not in names:
        spellings.append(dict(zip(ascii_uppercase, columns, strict=False)))
        spellings.append({column.name[0].upper(): column for column in reversed(columns)})
    return spellings


def _by_numbers(columns: Sequence[Column]) -> _Spelling:
    """The columns by their numbers, for names such as X12; none if they simply count past 9."""
    numbers = {own[1]: column for column in columns if (own := _NUMBERED.fullmatch(column.name))}
    return {} if "10" in numbers else numbers


def _parents(name: str, spelling: _Spelling, column: Column) -> list[Column]:
    """The other columns that a name is made of; none if it is no product and no power."""
    # The columns that spell the name up to each place, the more of them the better.
    spelled: dict[int, list[Column]] = {0: []}
    for stop in range(1, len(name) + 1):
        for end, parts in [(end, parts) for end, parts in spelled.items() if end < stop]:
            times = _TIMES.match(name, end) if parts else None
            for start in (end, times.end()) if times else (end,):
                part = spelling.get(name[start:stop])
                if part is None or part is column or start >= stop:
                    continue
                power = _POWER.match(name, stop)
                longer = [*parts, part, part] if power else [*parts, part]
                place = power.end() if power else stop
                spelled[place] = max(spelled.get(place, []), longer, key=len)
    parts = spelled.get(len(name), [])
    return list(dict.fromkeys(parts)) if len(parts) > 1 else []


def _is_product(column: Column, parents: list[Column]) -> bool:
    """Whether a column is the product of columns of signs, or any function of other columns."""
    if combinations([*parents, column]) > combinations(parents):
        return False
    if not column.is_balanced or any(len(own.counts) > 2 for own in (column, *parents)):
        return True
    parity = np.sum([own.levels for own in (column, *parents)], axis=0) % 2
    return len(parents) > 1 and bool((parity == parity[0]).all())
