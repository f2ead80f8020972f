"""Finding, recognising and opening a catalog file."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path, PurePath

from catalog.runtime.errors import BadInput, CatalogError

FORMAT_VERSION = 3
# The first release with STRICT tables.
_OLDEST_SQLITE = (3, 37)
_BUSY_SECONDS = 30
_NO_WRITE_ACCESS = ("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_IOERR", "SQLITE_PERM")

PathLike = str | os.PathLike[str]
HOW_TO_GET_ONE = (
    "if yours is elsewhere, give its path in --db or in the environment variable OACAT_DB; "
    "otherwise make one with `oacat build`"
)


def catalog_path(given: PathLike | None = None) -> Path:
    """The path given, else $OACAT_DB, else catalog.db in the current folder."""
    path = Path(given or os.environ.get("OACAT_DB") or "catalog.db")
    try:
        return path.expanduser()
    except RuntimeError:
        raise BadInput(
            f"cannot find {path}: no home folder is known for {path.parts[0]}, so give the "
            "catalog's path in full"
        ) from None


def holds_data(path: Path) -> bool:
    """Whether there is anything at `path` but an empty file, such as `mktemp` leaves."""
    return path.exists() and not (path.is_file() and path.stat().st_size == 0)


def require_sqlite() -> None:
    """Refuse to go on with an SQLite that is too old for the schema."""
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise CatalogError(
            f"this Python has SQLite {sqlite3.sqlite_version}, and oa-catalog needs "
            f"{'.'.join(map(str, _OLDEST_SQLITE))} or later: use a newer Python or system"
        )


def file_uri(path: PurePath) -> str:
    """The path as a URI. SQLite refuses a host, so a Windows share's server stays in the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def connect_read_only(path: Path) -> sqlite3.Connection:
    """Open a catalog for reading. A change that a killed writer left half made is undone first."""
    if _companion(path, "-journal").exists():
        _roll_back(path)
    return _connect(path, "ro")


def _connect(path: Path, mode: str) -> sqlite3.Connection:
    uri = f"{file_uri(path.absolute())}?mode={mode}"
    return sqlite3.connect(uri, uri=True, timeout=_BUSY_SECONDS, check_same_thread=False)


def _companion(path: Path, suffix: str) -> Path:
    """A file that SQLite keeps beside a database. It follows links to find the place."""
    return Path(os.path.realpath(path) + suffix)


def _roll_back(path: Path) -> None:
    """Have SQLite play back a hot journal, which only a connection that may write can do.

    That happens at its first read. SQLite leaves alone the journal of a writer that is alive.
    """
    try:
        with closing(_connect(path, "rw")) as connection:
            connection.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        if error.sqlite_errorname.startswith(_NO_WRITE_ACCESS):
            raise CatalogError(
                f"a change to {path} was cut short, and undoing it needs write access. "
                f"Keep {_companion(path, '-journal')}, which the repair needs: run any command "
                "with write access, or copy both files to a folder of your own"
            ) from None


def remove_companions(path: Path) -> None:
    """Remove the journal and log of a catalog that is gone, before a new one takes its name.

    SQLite does not check whose they are, and would play them into the new file.
    """
    for suffix in ("-journal", "-wal", "-shm"):
        _companion(path, suffix).unlink(missing_ok=True)


def check_catalog(path: Path) -> None:
    """Refuse, without changing it, a file that is no catalog or is too new."""
    require_sqlite()
    if not path.exists():
        raise BadInput(f"there is no catalog at {path}: {HOW_TO_GET_ONE}")
    version = _format_version(path) if path.is_file() else None
    if version is None:
        raise BadInput(f"{path} is not a catalog")
    if version > FORMAT_VERSION:
        raise BadInput(
            f"{path} has catalog format {version}, newer than this program's {FORMAT_VERSION}: "
            "upgrade oa-catalog to open it"
        )


def checked_for_writing(path: Path) -> Path:
    """The real path of a catalog that may be added to, or of one that is yet to be made."""
    require_sqlite()
    if holds_data(path):
        check_catalog(path)
    return path.resolve()


def is_outdated(path: Path) -> bool:
    """Whether a catalog that has been checked is of an earlier format."""
    with closing(connect_read_only(path)) as connection:
        return stored_format(connection) < FORMAT_VERSION


def stored_format(connection: sqlite3.Connection) -> int:
    return int(connection.execute("SELECT max(version) FROM catalog_format").fetchone()[0])


def _format_version(path: Path) -> int | None:
    """The format of the catalog in this file; None if the file is something else."""
    try:
        with closing(connect_read_only(path)) as connection:
            stored = connection.execute("SELECT max(version) FROM catalog_format").fetchone()[0]
            mirrored = connection.execute("PRAGMA user_version").fetchone()[0]
    except sqlite3.Error as error:
        if error.sqlite_errorname in ("SQLITE_ERROR", "SQLITE_NOTADB"):
            return None
        if error.sqlite_errorname == "SQLITE_CORRUPT":
            raise BadInput(f"{path} is not a catalog, or is damaged: {error}") from None
        log = _companion(path, "-wal")
        if error.sqlite_errorname.startswith(_NO_WRITE_ACCESS) and log.exists():
            raise CatalogError(
                f"cannot open {path}: a build did not end, and reading its log needs write "
                f"access. Keep {log}, which is part of the catalog: build again with write "
                "access, or copy both files to a folder of your own"
            ) from None
        raise CatalogError(f"cannot open {path}: {error}") from None
    return max(stored, mirrored) if isinstance(stored, int) else None
