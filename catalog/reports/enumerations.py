"""The commands that run an enumeration again, for the claims that rest on one."""

from collections.abc import Iterable
from typing import Any

from catalog.answers import evidence as kinds
from catalog.arrays.levels import Slice
from catalog.arrays.types import Levels
from catalog.reports.phrases import build_command

# A catalog that has the result already would have nothing to do.
_NEW_CATALOG = "again.db"


def evidence_json(
    evidence: Iterable[kinds.Evidence], levels: Levels = (), runs: int = 0
) -> list[dict[str, Any]]:
    """Evidence as JSON, where each enumeration has the `command` that repeats it.

    `levels` and `runs` are those of the design that it is about, if it is about one.
    """
    items = []
    for item in evidence:
        content = item.as_json()
        if command := _command(item, tuple(sorted(levels)), runs):
            content["command"] = f"{command} --db {_NEW_CATALOG}"
        items.append(content)
    return items


def _command(item: kinds.Evidence, levels: Levels, runs: int) -> str | None:
    match item:
        case kinds.EmptySlice() | kinds.NoSplit():
            return build_command(Slice(item.levels, item.strength, item.runs))
        case kinds.InPrefix(strength, rank) if levels:
            return f"{build_command(Slice(levels, strength, runs))} --best {rank}"
        case kinds.Ranked(strength) if levels:
            return build_command(Slice(levels, strength, runs))
        case kinds.LeastInPrefix() | kinds.EmptyPrefix() if levels:
            return f"{build_command(Slice(levels, 2, runs))} --best 1"
    return None
