"""Bringing a catalog of an earlier format up to this one.

Formats only add tables and indexes, and add or widen views. So the rows of a catalog stay as they
are, and schema.sql says what is missing.
"""

import sqlite3
from contextlib import closing

from catalog.runtime.errors import CatalogError
from catalog.runtime.resources import SCHEMA
from catalog.store.files import FORMAT_VERSION, stored_format

_OBJECTS = "SELECT name, type, sql FROM sqlite_schema WHERE sql IS NOT NULL ORDER BY rowid"
# The format that brought each table and view that the first one lacked.
_SINCE = dict.fromkeys(["prefixes", "records", "records_by_runs", "hunts", "best_known"], 2)


def migrate(connection: sqlite3.Connection) -> None:
    """In one transaction, so that a kill leaves the old format whole."""
    version = stored_format(connection)
    if version == FORMAT_VERSION:
        return
    with closing(sqlite3.connect(":memory:")) as model:
        model.executescript(SCHEMA.read_text(encoding="utf-8"))
        wanted = model.execute(_OBJECTS).fetchall()
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        present = {name for name, _, _ in connection.execute(_OBJECTS)}
        for name, kind, definition in wanted:
            if name in present and _SINCE.get(name, 1) > version:
                raise CatalogError(
                    f"the catalog has a {name!r} of your own: rename it, and build again"
                )
            if kind == "view":
                connection.execute(f"DROP VIEW IF EXISTS {name}")
            if kind == "view" or name not in present:
                connection.execute(definition)
        connection.execute("UPDATE catalog_format SET version = ?", [FORMAT_VERSION])
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
