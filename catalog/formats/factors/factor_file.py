"""What reading factors gives, whatever form they came in."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from catalog.formats.account import quoted, some_of

Factors = dict[str, list[str]]


class Rule(NamedTuple):
    """A rule on which combinations may be run, as typed, and the line on which it begins."""

    text: str
    line: int


class RuledValues(list[str]):
    """A factor's level values, which carry the `rules` of their file.

    Every factor carries all the rules, so they last when the factors go into another dictionary.
    """

    rules: Sequence[Rule] = ()


def with_rules(factors: Factors, rules: Sequence[Rule]) -> Factors:
    """The same factors, from which `rules_with` gets these rules back."""
    if not rules:
        return factors
    ruled = {name: RuledValues(values) for name, values in factors.items()}
    for values in ruled.values():
        values.rules = rules
    return dict(ruled)


def rules_with(factors: Mapping[Any, object]) -> list[Rule]:
    carriers = (values for values in factors.values() if isinstance(values, RuledValues))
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


def factors_and_notes(read: FactorFile) -> tuple[Factors, list[str]]:
    """The factors, which carry any rules, and the notes on them. A hard factor gets a note."""
    notes = list(read.notes)
    if read.hard_to_change:
        notes.append(
            f"Marked as hard to change: {some_of(list(map(quoted, read.hard_to_change)))}. "
            "That is not applied: the order of the runs changes every factor at random."
        )
    return with_rules(read.factors, read.rules), notes
