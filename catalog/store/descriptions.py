"""Described tables and columns from schema.sql, and the canned queries of queries.sql."""

import re
from pathlib import Path
from typing import NamedTuple

from catalog.runtime.resources import SCHEMA

_DEFINITION = re.compile(r"((?:^--.*\n)+)CREATE (TABLE|VIEW) (\w+)((?:.*\n)+?)(?:\n|\Z)", re.M)
_QUERY = re.compile(r"-- name: (\w+): (.*)\n((?:--.*\n)*)([^;]+);")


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


def canned_queries(for_format_1: bool = False) -> dict[str, CannedQuery]:
    """The queries in queries.sql, by name."""
    text = Path(__file__).with_name("queries.sql").read_text(encoding="utf-8")
    return {
        name: CannedQuery(title, comment_text(comment), sql)
        for name, title, comment, sql in _QUERY.findall(text)
        if not (for_format_1 and "best_known" in sql)
    }
