"""Offering a user's arrays to the records of their catalog, and writing records out."""

import asyncio
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from catalog.answers import sources
from catalog.answers.effort import Effort
from catalog.answers.inquiry import Inquiry, Means
from catalog.arrays.array import Array
from catalog.arrays.levels import Slice, format_levels
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.types import Levels
from catalog.experiments.given_arrays import load
from catalog.formats.limits import naming, read_bytes
from catalog.pipeline.locking import locked, waiting_notice
from catalog.pipeline.progress import Progress
from catalog.pipeline.records.effort import effort_text
from catalog.pipeline.records.rows import checked
from catalog.runtime.encoding import decode
from catalog.runtime.errors import BadInput
from catalog.search import MAX_SEARCH_RUNS
from catalog.store.files import checked_for_writing
from catalog.store.ordered_text import ORDERED_HEADER
from catalog.store.reader import Catalog
from catalog.store.record_text import HEADER, Record, records_in
from catalog.store.rows import HuntRow, OrderedRecordRow, RecordRow, stored_levels
from catalog.store.writer import Writer, write_catalog

MAX_ORIGIN_LENGTH = 200
# A spreadsheet may have changed the bars. Such a file is refused, and never read as a table of runs.
_BAR = r'[ "]*[|;,\t][ "]*'
_RECORD_LINE = re.compile(
    rf'(?m)^[ \t"]*([0-9]+\^[0-9]+ ?){{1,256}}{_BAR}[0-9]+{_BAR}'
    rf"(added|[a-z]+ [a-z].{{0,200}}?){_BAR}([0-9]+|-){_BAR}"
)


class Verdict(NamedTuple):
    """What became of one offered array."""

    levels: str
    runs: int
    kept: bool
    reason: str


def read_offered(
    path: Path,
    origin: str | None,
    columns: Sequence[str] | None,
    encoding: str | None,
    table: int | None,
) -> list[tuple[Array, str]]:
    """The arrays of a file that `check` reads or that `export` wrote, each with its origin."""
    if origin is not None and not 1 <= len(origin.strip()) <= MAX_ORIGIN_LENGTH:
        raise BadInput(f"the origin must have from 1 to {MAX_ORIGIN_LENGTH} characters")
    # A file's name may hold bytes that are no text.
    named = (origin or path.name).encode(errors="replace").decode().strip()
    with naming(path):
        text = decode(read_bytes(path))
        if first := _RECORD_LINE.search(text):
            records = records_in(text[first.start() :].strip().removesuffix("```"))
            return [(own.array(), own.origin or named) for own in records]
        if text.lstrip().startswith(HEADER[:20]):
            raise BadInput("it holds no records")
    return [(own.array, named) for own in load(path, columns, encoding, table)]


def add_records(offered: list[tuple[Array, str]], path: Path, progress: Progress) -> list[Verdict]:
    """Offer arrays to the catalog as records, and say what became of each. Those that are kept are
    stored in one transaction.
    """
    path = checked_for_writing(path)

    async def add() -> list[Verdict]:
        async with write_catalog(path, waiting_notice(path, progress)) as writer:
            with writer.database.atomic():
                return [_offer(array, origin, writer) for array, origin in offered]

    with locked(path, "Nothing was added"):
        return asyncio.run(add())


def _offer(array: Array, origin: str, writer: Writer) -> Verdict:
    def verdict(kept: bool, reason: str) -> Verdict:
        return Verdict(format_levels(array.levels), array.runs, kept, reason)

    if array.runs > MAX_SEARCH_RUNS:
        return verdict(False, f"records have at most {MAX_SEARCH_RUNS:,} runs")
    pattern = gwlp(array)
    if leading_zeros(pattern) < 2:
        return verdict(False, "it is not an orthogonal array")
    target = Slice(tuple(sorted(array.levels)), 2, array.runs)
    held = Inquiry(target, Means(writer, Effort(0)), sources.AT_HAND).best
    reason = "there was no record of its size, and any of its columns can serve"
    if held:
        name = (
            held.row.label if held.row else "the record" if any(held.gwlp) else "the full factorial"
        )
        at = leading_zeros(own != other for own, other in zip(pattern, held.gwlp, strict=True))
        if at == len(pattern):
            return verdict(False, f"{name} has the same GWLP")
        reason = f"its A{at + 1} is {pattern[at]}, against {held.gwlp[at]} for {name}"
        if held.gwlp < pattern:
            return verdict(False, reason)
    (result,) = checked([Record.of(array, "added", None, origin)])
    writer.put_record(*result)
    return verdict(True, reason)


def exported(catalog: Catalog, found_only: bool) -> tuple[str, int]:
    """The text of the records and of the hunt's effort, and the number of records in it."""
    rows = [row for row in catalog.records() if row.origin is None or not found_only]
    lines = [row.record.line() + "\n" for row in sorted(rows, key=_place)]
    return HEADER + "".join(lines) + effort_text(sorted(catalog.hunts(), key=_place)), len(rows)


def exported_ordered(catalog: Catalog) -> tuple[str, int]:
    """The text of the ordered records, and their number."""
    lines = [row.record.line() + "\n" for row in sorted(catalog.ordered_records(), key=_place)]
    return ORDERED_HEADER + "".join(lines), len(lines)


def _place(row: RecordRow | HuntRow | OrderedRecordRow) -> tuple[int, Levels, int]:
    """The sort key of a record in an exported file, chosen so that a later export differs in few
    places.
    """
    levels = stored_levels(row.levels)
    return len(levels), levels, row.runs
