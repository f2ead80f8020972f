"""Adding to a catalog. Readers see a slice whole or not at all."""

import asyncio
import sqlite3
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager, closing, suppress
from functools import lru_cache
from itertools import count
from pathlib import Path
from time import monotonic, sleep
from typing import Any

import numpy as np
import sqlite_utils

from catalog.arrays.levels import Family, Slice
from catalog.arrays.types import Ints
from catalog.runtime.errors import CatalogError
from catalog.runtime.resources import SCHEMA
from catalog.store.columns import Block, Columns, Constant, Lines, Numbers
from catalog.store.files import holds_data, remove_companions
from catalog.store.migration import migrate
from catalog.store.reader import OF_FAMILY, OF_SLICE, Catalog, key_of
from catalog.store.rows import (
    BasisRow,
    ConstructionRow,
    DesignRow,
    DesignRows,
    DistributionRow,
    HuntRow,
    OrderedRecordRow,
    PrefixRow,
    RecordRow,
    SliceRow,
)
from catalog.store.text import json_lines

_CACHE_KIB = 100_000
# Each checkpoint waits for the disk twice, so they come only every 32 MB.
_LOG_PAGES = 4000
# How long the end of a build waits for readers to let go.
_SETTLE_SECONDS = 1.0
_RETRY_SECONDS = 0.02
# The user is told of a wait after half a second.
_SILENT_RETRIES = 25
_ROWS_A_STATEMENT = 50


class Writer(Catalog):
    """A catalog open for adding. Every change belongs inside `with writer.database.atomic()`."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        super().__init__(connection)
        self.database = sqlite_utils.Database(connection, execute_plugins=False)
        self.designs_added = 0

    def _insert(self, table: str, rows: Sequence[Sequence[Any]] | Block) -> None:
        # Several times faster than sqlite-utils' insert_all. OR FAIL spares a statement journal;
        # the transaction around it rolls back all the same.
        matrix = np.asarray(rows, dtype=object)
        for start in range(0, len(matrix), _ROWS_A_STATEMENT):
            some = matrix[start : start + _ROWS_A_STATEMENT]
            self.connection.execute(_insertion(table, *some.shape), some.ravel().tolist())

    def clear_slice(self, target: Slice) -> list[BasisRow]:
        """Make way for a slice that is new, or of which more designs are to be stored.

        Returns the rows of a complete basis that this took out.
        """
        source = f"basis WHERE {OF_SLICE} AND design IS NULL"
        unlabelled = self._rows(BasisRow, source, *key_of(target))
        for table in ("slices", "decompositions", "distributions", "basis"):
            self.connection.execute(f"DELETE FROM {table} WHERE {OF_SLICE}", key_of(target))
        return unlabelled

    def add_designs(self, target: Slice, start: int, rows: DesignRows) -> None:
        """Add the designs after rank `start`.

        Some may be there already, from another strength or from a prefix. Those must be the same.
        """
        designs = rows.designs.matrix()
        known = self.designs(target.levels, target.runs, start, start + len(designs))
        for old, new in zip(known, map(DesignRow._make, designs), strict=False):
            if (old.label, old.cells) != (new.label, new.cells):
                raise CatalogError(f"the stored {old.label} is not as computed: run `oacat verify`")
        self._insert("designs", designs[len(known) :])
        self.designs_added += len(designs) - len(known)
        self._insert("decompositions", rows.decompositions.matrix())
        self._insert("basis", rows.basis.matrix())

    def add_slice(self, row: SliceRow, distribution: Sequence[DistributionRow]) -> None:
        self._insert("slices", [row])
        self._insert("distributions", distribution)
        self._update_family(row.slice.family)

    def add_prefix(self, row: PrefixRow) -> None:
        """Store a prefix's row, in place of any shorter one of the same levels and runs."""
        self.connection.execute("DELETE FROM prefixes WHERE levels = ? AND runs = ?", row[:2])
        self._insert("prefixes", [row])

    def _update_family(self, family: Family) -> None:
        """Record how far the basis reaches: up to the first possible size not stored whole."""
        reach = self.basis_reach(family)
        self.connection.execute(
            "INSERT INTO families VALUES (?, ?, ?, ?, ?, NULL, NULL, 0) ON CONFLICT DO UPDATE SET"
            " basis_complete = excluded.basis_complete, basis_max_runs = excluded.basis_max_runs"
            " WHERE NOT basis_complete",
            (*key_of(family), len(family.levels), reach is None, reach),
        )

    def mark_given_up(self, family: Family) -> None:
        """Note that 4ti2 was too slow for this family, so that later builds do not try again."""
        self._update_family(family)
        query = f"UPDATE families SET solver_gave_up = 1 WHERE {OF_FAMILY}"
        self.connection.execute(query, key_of(family))

    def add_to_basis(self, family: Family, rows: Sequence[BasisRow]) -> None:
        """Add those of these irreducible designs that no stored slice has brought."""
        if rows:
            known = {row.cells for row in self.basis(family)}
            self._insert("basis", [row for row in rows if row.cells not in known])

    def complete_basis(self, family: Family, rows: Sequence[BasisRow], version: str | None) -> None:
        """Store all of a family's irreducible designs, and the `version` of 4ti2 that found them."""
        self.add_to_basis(family, rows)
        size = sum(int(row.orbit_size) for row in rows)
        self.connection.execute(
            "INSERT OR REPLACE INTO families VALUES (?, ?, ?, 1, NULL, ?, ?, 0)",
            (*key_of(family), len(family.levels), version, size),
        )

    def add_basis_elements(self, family: Family, vectors: Ints) -> None:
        self.connection.execute(f"DELETE FROM basis_elements WHERE {OF_FAMILY}", key_of(family))
        parts = (Constant(key_of(family)), Numbers(vectors.sum(axis=1)), Lines(json_lines(vectors)))
        self._insert("basis_elements", Columns(len(vectors), parts).matrix())

    def add_arrays(self, design: DesignRow, vectors: Ints) -> None:
        self.connection.execute("DELETE FROM arrays WHERE design = ?", [design.label])
        key = Constant([design.label, design.levels, design.runs])
        parts = (key, Lines(json_lines(vectors)), Constant([design.gwlp]))
        self._insert("arrays", Columns(len(vectors), parts).matrix())

    def mark_arrays(self, target: Slice) -> None:
        """Note that the table `arrays` holds every array of the slice."""
        query = f"UPDATE slices SET has_arrays = 1 WHERE {OF_SLICE}"
        self.connection.execute(query, key_of(target))

    def put_record(self, row: RecordRow, rows: str) -> None:
        """Store a record and the JSON of its runs, in place of the one held."""
        self._replace("records", row._asdict() | {"rows": rows})

    def put_ordered_record(self, row: OrderedRecordRow) -> None:
        self._replace("ordered_records", row._asdict())

    def put_hunt(self, row: HuntRow) -> None:
        self._replace("hunts", row._asdict())

    def _replace(self, table: str, row: dict[str, Any]) -> None:
        columns, marks = ",".join(row), ",".join("?" * len(row))
        statement = f"INSERT OR REPLACE INTO {table} ({columns}) VALUES ({marks})"
        self.connection.execute(statement, list(row.values()))

    def add_constructions(self, rows: Sequence[ConstructionRow]) -> None:
        self._insert("constructions", rows)


@lru_cache(maxsize=256)
def _insertion(table: str, rows: int, width: int) -> str:
    marks = f"({','.join('?' * width)})"
    return f"INSERT OR FAIL INTO {table} VALUES {','.join([marks] * rows)}"


@asynccontextmanager
async def write_catalog(path: Path, on_waiting: Callable[[], None]) -> AsyncIterator[Writer]:
    """Open a catalog for writing. It is made if it is missing, and brought up to this format.

    The caller has checked the file and holds the build's lock. If another program is in the way,
    `on_waiting` is called once, and the wait has no end.
    """
    if not holds_data(path):
        _create(path)
    with closing(sqlite3.connect(path, timeout=0)) as connection:
        for tries in count():
            if _start_log(connection):
                break
            if tries == _SILENT_RETRIES:
                on_waiting()
            await asyncio.sleep(_RETRY_SECONDS)
        connection.execute("PRAGMA busy_timeout = 30000")
        connection.execute("PRAGMA synchronous = NORMAL")
        connection.execute(f"PRAGMA wal_autocheckpoint = {_LOG_PAGES}")
        connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
        try:
            migrate(connection)
            yield Writer(connection)
        finally:
            _settle(connection)


def _start_log(connection: sqlite3.Connection) -> bool:
    """Try to switch to a write-ahead log. Returns False if another program is in the way.

    With the log, readers go on reading, and a killed writer leaves the catalog whole. The switch
    needs a moment without readers. SQLite's own way of waiting for that moment shuts out new
    readers, so this tries once and lets go.
    """
    try:
        connection.executescript("PRAGMA journal_mode = WAL; BEGIN IMMEDIATE; ROLLBACK;")
    except sqlite3.OperationalError as error:
        if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise
        return False
    return True


def is_settled(path: Path) -> bool:
    """Whether the file stands alone, with no write-ahead log: byte 18 of SQLite's header."""
    with path.open("rb") as file:
        return file.read(19)[18:] == b"\1"


def _create(path: Path) -> None:
    """Make an empty catalog. The file appears with its whole schema, or not at all."""
    draft = path.with_name(f"{path.name}-new")
    draft.unlink(missing_ok=True)
    try:
        with closing(sqlite3.connect(draft)) as connection:
            connection.executescript("PRAGMA journal_mode = OFF; PRAGMA page_size = 8192;")
            connection.executescript(f"BEGIN; {SCHEMA.read_text(encoding='utf-8')}; COMMIT;")
        remove_companions(path)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _settle(connection: sqlite3.Connection) -> None:
    """Fold the log into the file, which then works alone and in a read-only place.

    That needs a moment in which no reader has the file open. Failing it loses nothing.
    """
    deadline = monotonic() + _SETTLE_SECONDS
    with suppress(sqlite3.Error):
        connection.rollback()
        connection.execute("PRAGMA busy_timeout = 100")
        connection.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    while monotonic() < deadline:
        try:
            connection.execute("PRAGMA journal_mode = DELETE")
        except sqlite3.Error:
            sleep(0.002)
        else:
            return
