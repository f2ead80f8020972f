"""Finding, recognising and opening a catalog file."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path, PurePath

from catalog.runtime.errors import BadInput, CatalogError

FORMAT_VERSION = 2
# The first with STRICT tables.
_OLDEST_SQLITE = (3, 37)

PathLike = str | os.PathLike[str]


def catalog_path(given: PathLike | None = None) -> Path:
    """The path given, else $OACAT_DB, else catalog.db in the current folder."""
    return Path(given or os.environ.get("OACAT_DB") or "catalog.db").expanduser()


def holds_data(path: Path) -> bool:
    """Whether there is anything at `path` but an empty file, such as `mktemp` leaves."""
    return path.exists() and not (path.is_file() and path.stat().st_size == 0)


def require_sqlite() -> None:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise CatalogError(
            f"this Python has SQLite {sqlite3.sqlite_version}, and oa-catalog needs "
            f"{'.'.join(map(str, _OLDEST_SQLITE))} or later: use a newer Python or system"
        )


def file_uri(path: PurePath) -> str:
    """SQLite refuses a host in a URI, so the server of a Windows share stays in the path."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def connect_read_only(path: Path) -> sqlite3.Connection:
    uri = f"{file_uri(path.absolute())}?mode=ro"
    return sqlite3.connect(uri, uri=True, timeout=30, check_same_thread=False)


def check_catalog(path: Path) -> None:
    """Refuse, without changing it, a file that is no catalog or is too new."""
    require_sqlite()
    if not path.exists():
        raise BadInput(f"there is no catalog at {path}: make one with `oacat build`")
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
    try:
        with closing(connect_read_only(path)) as connection:
            stored = connection.execute("SELECT max(version) FROM catalog_format").fetchone()[0]
            mirrored = connection.execute("PRAGMA user_version").fetchone()[0]
    except sqlite3.Error as error:
        if error.sqlite_errorname in ("SQLITE_ERROR", "SQLITE_NOTADB"):
            return None
        if error.sqlite_errorname == "SQLITE_CORRUPT":
            raise BadInput(f"{path} is not a catalog, or is damaged: {error}") from None
        raise CatalogError(f"cannot open {path}: {error}") from None
    return max(stored, mirrored) if isinstance(stored, int) else None
