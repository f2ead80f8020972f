"""The file beside a catalog in which a build keeps its finished batches.

Holding it is also the build's lock. It is removed when no slice is unfinished.
"""

import sqlite3
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints
from catalog.runtime.errors import BadInput, CatalogError
from catalog.version import __version__

_SCHEMA = """
CREATE TABLE IF NOT EXISTS batches (
  slice TEXT, source TEXT, start INTEGER, stop INTEGER, arrays TEXT, designs INTEGER, records BLOB
);
CREATE INDEX IF NOT EXISTS batches_by_slice ON batches (slice, source);
-- All designs of a slice of which the catalog has only the best, for its children.
CREATE TABLE IF NOT EXISTS pages (slice TEXT, start INTEGER, stop INTEGER, cells BLOB);
CREATE INDEX IF NOT EXISTS pages_by_slice ON pages (slice, stop);
"""
_SORT_MEMORY_KIB = 50_000
_DESIGNS_AT_ONCE = 2000


# What batches belong to: a slice, or the name of a stage of a prefix.
Job = Slice | str


def _name(target: Job) -> str:
    # Another version may lay out its packed designs differently, so its batches are never used.
    return f"{__version__} {target}"


class Journal:
    """The finished batches of unfinished slices.

    A *source* names the list of parents that a batch was made from. *Pages* hold all designs of a
    slice of which the catalog keeps only the best, since its children need them.
    """

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection

    def add_batch(self, target: Job, source: str, done: range, arrays: int, packed: Ints) -> None:
        """Keep the designs made from the parents `done`, and the `arrays` counted from those."""
        row = (_name(target), source, done.start, done.stop, str(arrays), len(packed))
        with self.connection:
            self.connection.execute(
                "INSERT INTO batches VALUES (?, ?, ?, ?, ?, ?, ?)", (*row, packed.tobytes())
            )

    def batches(self, target: Job, source: str) -> list[tuple[range, int, int]]:
        """Each finished batch's range of parents, and its numbers of arrays and of designs."""
        rows = self.connection.execute(
            "SELECT start, stop, arrays, designs FROM batches WHERE slice = ? AND source = ?"
            " ORDER BY start",
            (_name(target), source),
        )
        return [(range(start, stop), int(arrays), designs) for start, stop, arrays, designs in rows]

    def keep_only(self, target: Job, sources: list[str]) -> None:
        """Drop the job's batches that are from any other source, such as another method's."""
        marks = ",".join("?" * len(sources))
        query = f"DELETE FROM batches WHERE slice = ? AND source NOT IN ({marks})"
        with self.connection:
            self.connection.execute(query, (_name(target), *sources))

    def packed(self, target: Job) -> Iterator[bytes]:
        """The packed designs of each of the slice's batches. No cursor stays open between them."""
        query = "SELECT rowid FROM batches WHERE slice = ? AND designs > 0"
        for number in self.connection.execute(query, [_name(target)]).fetchall():
            query = "SELECT records FROM batches WHERE rowid = ?"
            yield self.connection.execute(query, number).fetchone()[0]

    def sorted_designs(
        self, target: Job, width: int, interrupted: Callable[[], int]
    ) -> Generator[bytes, None, None]:
        """The slice's packed designs in byte order, each once, in chunks.

        SQLite sorts them in a temporary database, which spills to disk. Empty chunks come while
        that is filled, so that the caller can attend to other work.
        """
        with closing(sqlite3.connect("")) as sorter:
            sorter.execute(f"PRAGMA cache_size = -{_SORT_MEMORY_KIB}")
            sorter.execute("CREATE TABLE records (record BLOB)")
            sorter.set_progress_handler(interrupted, 100_000)
            for blob in self.packed(target):
                packed = np.frombuffer(blob, f"V{width}").tolist()
                sorter.executemany("INSERT INTO records VALUES (?)", zip(packed))
                yield b""
            cursor = sorter.execute("SELECT record FROM records GROUP BY record ORDER BY record")
            while rows := cursor.fetchmany(_DESIGNS_AT_ONCE):
                yield b"".join([entry for (entry,) in rows])

    def drop_pages(self, target: Job) -> None:
        with self.connection:
            self.connection.execute("DELETE FROM pages WHERE slice = ?", [_name(target)])

    def add_page(self, target: Job, start: int, cells: Ints) -> None:
        """Keep the cells of the designs that follow rank `start`."""
        row = (_name(target), start, start + len(cells), cells.tobytes())
        with self.connection:
            self.connection.execute("INSERT INTO pages VALUES (?, ?, ?, ?)", row)

    def paged_designs(self, target: Job) -> int:
        """How many of the slice's designs the pages hold."""
        query = "SELECT coalesce(max(stop), 0) FROM pages WHERE slice = ?"
        return int(self.connection.execute(query, [_name(target)]).fetchone()[0])

    def paged_cells(self, target: Slice, start: int, stop: int, kind: DTypeLike) -> Ints:
        """The cells of the designs from `start` up to `stop`, or to the end of their page."""
        query = "SELECT start, cells FROM pages WHERE slice = ? AND stop > ? ORDER BY stop LIMIT 1"
        first, blob = self.connection.execute(query, (_name(target), start)).fetchone()
        return np.frombuffer(blob, kind).reshape(-1, target.runs)[start - first : stop - first]

    def forget(self, stored: Iterable[Slice]) -> None:
        """Drop the batches of these stored slices, and of other versions of the program.

        What remains belongs to another build that is unfinished.
        """
        done = set(map(_name, stored))
        names = {name for (name,) in self.connection.execute("SELECT DISTINCT slice FROM batches")}
        stale = {name for name in names if name in done or not name.startswith(f"{__version__} ")}
        with self.connection:
            self.connection.executemany("DELETE FROM batches WHERE slice = ?", zip(stale))
            if stale == names:
                self.connection.execute("DELETE FROM pages")

    def is_empty(self) -> bool:
        query = "SELECT EXISTS (SELECT 1 FROM batches) OR EXISTS (SELECT 1 FROM pages)"
        return not self.connection.execute(query).fetchone()[0]


def journal_path(catalog: Path) -> Path:
    return catalog.with_name(f"{catalog.name}-resume")


@contextmanager
def open_journal(catalog: Path) -> Iterator[Journal]:
    """Take the build's lock. The file stays only while it holds work."""
    path = journal_path(catalog)
    journal, keep = Journal(_lock(path, catalog)), True
    try:
        yield journal
    finally:
        with suppress(sqlite3.Error):
            keep = not journal.is_empty()
        if keep:
            journal.connection.close()
        else:
            _discard(journal, path)


def _discard(journal: Journal, path: Path) -> None:
    """Remove the file, and never that of a build that has just taken the lock."""
    try:
        with closing(journal.connection):
            with suppress(sqlite3.Error):
                journal.connection.execute("PRAGMA synchronous = OFF")  # nothing in it matters now
            for leftover in (path.with_name(f"{path.name}-wal"), path):
                leftover.unlink(missing_ok=True)
    except PermissionError:
        # Windows removes no open file, so there it is safe without the lock. Closing took the log.
        with suppress(PermissionError):
            path.unlink(missing_ok=True)


def _lock(path: Path, catalog: Path) -> sqlite3.Connection:
    """Open the file with an exclusive lock, which lasts until it is closed or its process dies."""
    try:
        connection = sqlite3.connect(path, timeout=0)
    except sqlite3.Error:
        raise BadInput(f"cannot write in {path.parent}: it is missing or read-only") from None
    try:
        connection.executescript(
            "PRAGMA page_size = 32768; PRAGMA secure_delete = OFF;"
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;"
            f"PRAGMA synchronous = NORMAL; BEGIN EXCLUSIVE; {_SCHEMA} COMMIT;"
        )
    except sqlite3.Error as error:
        connection.close()
        if error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise CatalogError(f"another build is already writing to {catalog}") from None
        raise CatalogError(f"cannot use {path}, which is safe to delete: {error}") from None
    return connection
