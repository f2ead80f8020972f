"""What reading factors gives, whatever form they came in."""

from collections.abc import Sequence
from typing import NamedTuple

from catalog.formats.account import quoted, some_of
from catalog.runtime.errors import BadInput

Factors = dict[str, list[str]]


class Rule(NamedTuple):
    """A rule on which combinations may be run, as typed, and the line on which it begins."""

    text: str
    line: int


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
    """The factors and the notes on them. A rule is refused, and a hard factor gets a note."""
    if read.rules:
        text, line = read.rules[0]
        raise BadInput(
            f"line {line} is a rule, and rules in a list of factors are not applied: {text[:200]!r}. "
            "Remove it, and give the combinations that it rules out with --forbid"
        )
    notes = list(read.notes)
    if read.hard_to_change:
        notes.append(
            f"Marked as hard to change: {some_of(list(map(quoted, read.hard_to_change)))}. "
            "That is not applied: the order of the runs changes every factor at random."
        )
    return read.factors, notes
