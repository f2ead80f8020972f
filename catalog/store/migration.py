"""Catalogs of an earlier format: reading them as they are, and bringing them up to this one.

A format only adds tables, indexes and views, or columns at the end of them. So the rows of a
catalog stay as they are, and schema.sql says what is missing. To add a table, write it there. A new
column of an old table takes one line there, and needs a default or must allow null.
"""

import re
import sqlite3
from contextlib import closing
from functools import cache
from typing import NamedTuple

from catalog.runtime.errors import CatalogError
from catalog.runtime.resources import SCHEMA
from catalog.store.files import FORMAT_VERSION, stored_format

_FORMAT_1 = {
    *("catalog_format", "families", "slices", "designs", "decompositions", "distributions"),
    *("arrays", "basis", "basis_elements", "constructions"),
    *("designs_by_rank", "designs_by_runs", "designs_by_strength", "designs_at_bound"),
    *("decompositions_by_design", "arrays_by_design", "arrays_by_runs", "basis_by_runs"),
    *("best_designs", "smallest_designs", "most_two_level_factors", "best_without_repeats"),
    *("designs_at_lower_bound", "irreducible_designs", "blocked_designs"),
}
# The names that each released format has. Anything else in such a file is its owner's.
_RELEASED = {
    1: _FORMAT_1,
    2: _FORMAT_1 | {"prefixes", "records", "records_by_runs", "hunts", "best_known"},
}
# Likewise the numbers of columns, for the tables that have gained some since.
_RELEASED_WIDTHS = {2: {"records": 16, "hunts": 4}}


class _Definition(NamedTuple):
    """A table, index or view of schema.sql. `defaults` has each column's default, as SQL."""

    name: str
    kind: str
    sql: str
    defaults: dict[str, str]

    def columns_in(self, version: int) -> list[str]:
        """The columns that this table or view has in a released format."""
        if self.name not in _RELEASED[version]:
            return []
        return list(self.defaults)[: _RELEASED_WIDTHS.get(version, {}).get(self.name)]

    def columns_since(self, version: int) -> list[str]:
        return list(self.defaults)[len(self.columns_in(version)) :]

    def declaration(self, column: str) -> str:
        return str(re.findall(rf"^  ({column} .*?),?  --", self.sql, re.M)[0])


@cache
def _definitions() -> list[_Definition]:
    columns = "SELECT name, coalesce(dflt_value, 'NULL') FROM pragma_table_info(?)"
    with closing(sqlite3.connect(":memory:")) as model:
        model.executescript(SCHEMA.read_text(encoding="utf-8"))
        query = "SELECT name, type, sql FROM sqlite_schema WHERE sql IS NOT NULL ORDER BY rowid"
        return [
            _Definition(name, kind, sql, dict(model.execute(columns, [name])))
            for name, kind, sql in model.execute(query).fetchall()
        ]


def show_as_current(connection: sqlite3.Connection) -> None:
    """Let this connection read an older catalog as if it had been migrated.

    Temporary views stand in for what has changed, so the file is not touched: a missing table has
    no rows, and a missing column has its default.
    """
    version = stored_format(connection)
    if version not in _RELEASED:
        return
    for own in _definitions():
        if own.kind == "view":
            connection.execute(own.sql.replace("CREATE VIEW", "CREATE TEMP VIEW", 1))
        elif own.kind == "table" and (missing := own.columns_since(version)):
            present = own.columns_in(version)
            columns = ", ".join(present + [f"{own.defaults[name]} AS {name}" for name in missing])
            source = f"FROM main.{own.name}" if present else "WHERE 0"
            connection.execute(f"CREATE TEMP VIEW {own.name} AS SELECT {columns} {source}")


def migrate(connection: sqlite3.Connection) -> None:
    """Bring the catalog up to this format in one transaction, so that a kill leaves it whole."""
    version = stored_format(connection)
    if version == FORMAT_VERSION:
        return
    if version not in _RELEASED:
        raise CatalogError(f"the catalog claims format {version}, which no release has written")
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        present = {name for (name,) in connection.execute("SELECT lower(name) FROM sqlite_schema")}
        for own in _definitions():
            if own.name in present and own.name not in _RELEASED[version]:
                raise _in_the_way(repr(own.name))
            if own.kind == "view":
                connection.execute(f"DROP VIEW IF EXISTS {own.name}")
            if own.kind == "view" or own.name not in present:
                connection.execute(own.sql)
            elif own.kind == "table":
                _add_columns(connection, own, version)
        connection.execute("UPDATE catalog_format SET version = ?", [FORMAT_VERSION])
        connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")


def _add_columns(connection: sqlite3.Connection, table: _Definition, version: int) -> None:
    query = "SELECT lower(name) FROM pragma_table_info(?)"
    present = {name for (name,) in connection.execute(query, [table.name])}
    for column in table.columns_since(version):
        if column in present:
            raise _in_the_way(f"column {table.name}.{column}")
        connection.execute(f"ALTER TABLE {table.name} ADD COLUMN {table.declaration(column)}")


def _in_the_way(what: str) -> CatalogError:
    return CatalogError(f"the catalog has a {what} of your own: rename it, and build again")
