"""Offering a user's arrays to the records of their catalog, and writing records out."""

import asyncio
import re
import sqlite3
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from catalog.answers import sources
from catalog.answers.effort import Effort
from catalog.answers.inquiry import Inquiry, Means
from catalog.arrays.array import Array
from catalog.arrays.levels import Slice, format_levels
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.encoding import decode
from catalog.errors import BadInput, CatalogError
from catalog.experiments.given_arrays import load
from catalog.formats.limits import naming, read_bytes
from catalog.pipeline.progress import Progress
from catalog.pipeline.records.rows import checked
from catalog.search import MAX_SEARCH_RUNS
from catalog.store.files import checked_for_writing
from catalog.store.journal import open_journal
from catalog.store.reader import Catalog
from catalog.store.record_text import HEADER, Record, records_in
from catalog.store.rows import stored_levels
from catalog.store.writer import Writer, write_catalog

MAX_ORIGIN_LENGTH = 200
_RECORD_LINE = re.compile(r"\s*([0-9]+\^[0-9]+ )+\| [0-9]+ \| ")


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
        if text.lstrip().startswith(HEADER[:20]) or _RECORD_LINE.match(text):
            return [(own.array(), own.origin or named) for own in records_in(text)]
    return [(own.array, named) for own in load(path, columns, encoding, table)]


def add_records(offered: list[tuple[Array, str]], path: Path, progress: Progress) -> list[Verdict]:
    """All that are kept go in together, or none."""
    path = checked_for_writing(path)

    def on_waiting() -> None:
        progress.note(f"Waiting for another program to let go of {path}. Ctrl-C stops.")

    async def add() -> list[Verdict]:
        async with write_catalog(path, on_waiting) as writer:
            with writer.database.atomic():
                return [_offer(array, origin, writer) for array, origin in offered]

    try:
        with open_journal(path):
            return asyncio.run(add())
    except sqlite3.Error as error:
        raise CatalogError(f"cannot write {path}: {error}. Nothing was added") from None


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


def record_lines(catalog: Catalog, found_only: bool) -> Iterator[str]:
    """In an order that keeps a later file's differences small."""
    yield HEADER
    rows = [row for row in catalog.records() if row.origin is None or not found_only]
    for row in sorted(rows, key=lambda row: (row.factors, stored_levels(row.levels), row.runs)):
        yield row.record.line() + "\n"
