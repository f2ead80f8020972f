"""One rule, once it is read."""

from typing import NamedTuple

from catalog.arrays.models import Combination

_SHOWN = 200


class TooMany(Exception):
    """Rules come to more combinations than the limit, or take too long to multiply out."""


class ReadRule(NamedTuple):
    """A rule, and the combinations that it forbids."""

    text: str
    line: int | None  # in a file of factors
    cells: list[Combination]
    is_spelt_out: bool = False  # whether it was given as the one combination that it forbids

    def __str__(self) -> str:
        text = " ".join(self.text.split())
        shown = repr(text if len(text) <= _SHOWN else f"{text[:_SHOWN]}…")
        return shown if self.line is None else f"{shown} in line {self.line}"
