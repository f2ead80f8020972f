"""The descriptions of tables and columns in schema.sql, and the canned queries of queries.sql."""

import re
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from catalog.runtime.resources import SCHEMA
from catalog.store.files import FORMAT_VERSION, connect_read_only, stored_format

_DEFINITION = re.compile(r"((?:^--.*\n)+)CREATE (TABLE|VIEW) (\w+)((?:.*\n)+?)(?:\n|\Z)", re.M)
_QUERY = re.compile(r"-- name: (\w+)(?:, since format (\d+))?: (.*)\n((?:--.*\n)*)([^;]+);")


class Description(NamedTuple):
    is_view: bool
    text: str
    columns: dict[str, str]


def comment_text(lines: str) -> str:
    return " ".join(line.removeprefix("--").strip() for line in lines.splitlines())


def descriptions() -> dict[str, Description]:
    found = {}
    for comment, kind, name, body in _DEFINITION.findall(SCHEMA.read_text(encoding="utf-8")):
        # A table's column starts its line, and a view's ends it.
        column = r"^  (\w+) .*?  -- (.*)" if kind == "TABLE" else r"(\w+),?  -- (.*)"
        columns = dict(re.findall(column, body, re.M))
        found[name] = Description(kind == "VIEW", comment_text(comment), columns)
    return found


class CannedQuery(NamedTuple):
    title: str
    description: str
    sql: str


def canned_queries(path: Path | None = None) -> dict[str, CannedQuery]:
    """The queries in queries.sql by name, less any that the catalog at `path` is too old for."""
    version = FORMAT_VERSION
    if path is not None:
        with closing(connect_read_only(path)) as connection:
            version = stored_format(connection)
    text = Path(__file__).with_name("queries.sql").read_text(encoding="utf-8")
    return {
        name: CannedQuery(title, comment_text(comment), sql)
        for name, since, title, comment, sql in _QUERY.findall(text)
        if int(since or 1) <= version
    }
