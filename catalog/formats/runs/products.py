"""Columns of a table of signs that hold interactions: A*B, A:B, A×B, AB, x1x2 or A^2.

Such a column must be named after other columns and also follow from them. A generated factor of a
regular fraction has a name of its own, such as D or D=ABC, and stays a factor.
"""

import re
from collections.abc import Sequence
from string import ascii_uppercase

from catalog.formats.account import some_of
from catalog.formats.runs.columns import Column
from catalog.formats.runs.partitions import combinations

_TIMES = re.compile(r"\s*[*:×·∙⋅✕]\s*|\s+(?:[xX]|by)\s+")
# Signs that also stand inside names, and so are tried second.
_WEAK_TIMES = re.compile(r"_x_|[._x&-]")
_POWER = re.compile(r"(\^|\*\*)[2-4]$|[²³]$")
# Taguchi's tables number the two columns of a three-level interaction: (A×B)1 and (A×B)2.
_WRAPPED = re.compile(r"I?\((.+)\)_?[0-9₁₂]?")
_SYMBOL = re.compile(r"([A-Z]|[xX][0-9]+|[a-z])(?:\^?[2²])?")
_LETTERED = re.compile(r"([A-Z]) ?[:(=-] ?\w{2}.*|.{2,} ?\(([A-Z])\)")


def products(columns: Sequence[Column]) -> dict[Column, str]:
    """Each column that is a product of others, and the reason to set it aside."""
    known = _by_name(columns)
    found = {}
    for column in columns:
        parents = _parents(column, known) if column.is_complete else []
        if parents and combinations([*parents, column]) == combinations(parents):
            named = some_of([repr(parent.name) for parent in parents])
            found[column] = f"it is named after a product of {named}, and follows from that"
    return found


def _by_name(columns: Sequence[Column]) -> dict[str, Column]:
    """The columns by their names and letters. Where none has a letter, they count from A."""
    columns = [column for column in columns if column.is_complete and len(column.counts) > 1]
    known = {column.name: column for column in columns}
    for column in columns:
        if lettered := _LETTERED.fullmatch(column.name):
            known.setdefault(lettered[1] or lettered[2], column)
    if known.keys().isdisjoint(ascii_uppercase):
        settings = [column for column in columns if not column.varies_freely]
        known |= dict(zip(ascii_uppercase, settings, strict=False))
    return known


def _parents(column: Column, known: dict[str, Column]) -> list[Column]:
    """The other columns that its name is made of; none if it is no such name."""
    wrapped = _WRAPPED.fullmatch(column.name)
    name = wrapped[1] if wrapped else column.name
    symbols = _SYMBOL.findall(name) if not _SYMBOL.sub("", name) else []
    for parts in ([name], _TIMES.split(name), _WEAK_TIMES.split(name), symbols):
        stems = [part if part in known else _POWER.sub("", part) for part in parts]
        is_product = len(parts) > 1 or stems != parts
        if is_product and all(stem in known and known[stem] is not column for stem in stems):
            return list(dict.fromkeys(known[stem] for stem in stems))
    return []
