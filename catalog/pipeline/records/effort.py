"""The hunt's effort: how much work a case gets next, and the lines that ship what it has had.

The lines follow the records in their file. They start with `#`, so whatever reads only the arrays
passes them over.
"""

import re
from collections.abc import Sequence

from catalog.bounds.sizes import highest_strength
from catalog.runtime.errors import BadInput
from catalog.search.steps.derivations import Case
from catalog.store.record_text import shipped_text
from catalog.store.rows import HuntRow, RecordRow
from catalog.store.writer import Writer

_HEADER = "# The hunt so far: levels | runs | rounds | settled | work | last round won\n"
_MARK = "#: "

# The work of the first round, at weight 1.
_FIRST_WORK = 0.06
# What is left of it when a case has no array after its first round, and when its gap is 0. The
# last rises to 1 with the gap.
_NO_ARRAY, _NO_GAP = 0.5, 0.3
# Each round since a case last improved halves its work, but only so many times: a case that has
# stopped improving still gets ever longer attempts in the end.
_MOST_HALVINGS = 3
# Few mixes allow strength 3, and those arrays are both the hardest to find and the most useful.
_MAY_BE_STRONG = 3
# Past so many runs, the work grows with the run size, up to a limit. Tuned on mixes of 720 to 3,600
# runs, where the annealer reaches its best groups only after half a second.
LARGE_RUNS, _MOST_FOR_SIZE = 144, 8


def work_for(case: Case, number: int, held: RecordRow | None, won: int) -> float:
    """The work of a case's attempt in round `number`, at weight 1. `won` is the round in which its
    record, `held`, last improved.
    """
    work = full_work(case, number) * 0.5 ** min(max(number - 1 - won, 0), _MOST_HALVINGS)
    if held:
        work *= _NO_GAP + (1 - _NO_GAP) * held.gap
    elif number > 1:
        work *= _NO_ARRAY
    return work


def full_work(case: Case, number: int) -> float:
    """The work of round `number` at weight 1, for a case that has just improved and is far from its
    bound.
    """
    work = _FIRST_WORK * 2.0 ** (number - 1)
    work *= min(max(case.runs / LARGE_RUNS, 1), _MOST_FOR_SIZE)
    if len(set(case.levels)) > 1 and highest_strength(*case) > 2:
        work *= _MAY_BE_STRONG
    return work


def effort_text(rows: Sequence[HuntRow]) -> str:
    """The lines for these rows, under their heading; nothing if there are none."""
    rounded = (row._replace(settled=int(row.settled), work=round(row.work, 2)) for row in rows)
    lines = "".join(f"{_MARK}{' | '.join(map(str, row))}\n" for row in rounded)
    return _HEADER + lines if rows else ""


def shipped_effort() -> list[HuntRow]:
    return [_parsed(line) for line in re.findall(f"\n{_MARK}(.*)", shipped_text())]


def _parsed(line: str) -> HuntRow:
    try:
        levels, runs, rounds, settled, work, won = line.split(" | ")
        return HuntRow(levels, int(runs), int(rounds), int(settled), float(work), int(won))
    except ValueError:
        raise BadInput(f"this line of the records' effort is damaged: {line[:60]!r}") from None


def store_shipped_effort(writer: Writer) -> None:
    """Store the work that the shipped records have had. A case on which the catalog's own hunt has
    spent more keeps its own row.
    """
    spent = {(row.levels, row.runs): row.work for row in writer.hunts()}
    with writer.database.atomic():
        for row in shipped_effort():
            if row.work > spent.get((row.levels, row.runs), -1):
                writer.put_hunt(row)
