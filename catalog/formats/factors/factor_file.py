"""What reading factors gives, whatever form they came in."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from catalog.formats.vocabulary import HARD

Factors = dict[str, list[str]]


class Rule(NamedTuple):
    """A rule on which combinations may be run, as typed, and the line on which it begins."""

    text: str
    line: int


class MarkedValues(list[str]):
    """A factor's level values, which carry the `rules` of their file and its mark as hard to change.

    Every factor carries all the rules, so they last when the factors go into another dictionary.
    """

    rules: Sequence[Rule] = ()
    is_hard: bool = False


def hard_among(factors: Mapping[Any, object]) -> list[str]:
    """The names of the factors that their file marks as hard to change."""
    return [
        str(name) for name, own in factors.items() if isinstance(own, MarkedValues) and own.is_hard
    ]


def rules_with(factors: Mapping[Any, object]) -> list[Rule]:
    carriers = (values for values in factors.values() if isinstance(values, MarkedValues))
    return list(dict.fromkeys(rule for values in carriers for rule in values.rules))


class FactorFile(NamedTuple):
    """Each factor's name and level values as text, and all else that their source says."""

    factors: Factors
    notes: Sequence[str] = ()
    """What was assumed, worked out or passed over."""
    separator: str | None = None
    """What parts the cells or the values, if they come from a text file."""
    rules: Sequence[Rule] = ()
    hard_to_change: Sequence[str] = ()
    """The names of the factors that a column or a mark calls hard to change."""


def with_marks(read: FactorFile) -> FactorFile:
    """The same factors, with those marked as hard whose names say so: `Oven (hard to change)`."""
    hard = [
        name
        for name in read.factors
        if name in read.hard_to_change
        or any(mark in HARD for mark in re.findall(r"[(\[]([^()\[\]]+)[)\]]", name))
    ]
    return read._replace(hard_to_change=hard)


def _marked(read: FactorFile) -> Factors:
    """The file's factors, as `MarkedValues` if it has rules or hard factors. `rules_with` and
    `hard_among` read those back.
    """
    if not (read.rules or read.hard_to_change):
        return read.factors
    marked = {name: MarkedValues(values) for name, values in read.factors.items()}
    for name, values in marked.items():
        values.rules, values.is_hard = read.rules, name in read.hard_to_change
    return dict(marked)


def factors_and_notes(read: FactorFile) -> tuple[Factors, list[str]]:
    """The factors, which carry any rules and marks, and the notes on them."""
    # Put off for start-up time: a look-up by level counts has no values to read.
    from catalog.formats.factors.near_numbers import notes_on_numbers

    return _marked(read), [*read.notes, *notes_on_numbers(read.factors)]
