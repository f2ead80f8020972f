"""A catalog of a released format opens whole: untouched for reading, and migrated by a build."""

import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from catalog.store import migration
from catalog.store.descriptions import canned_queries
from catalog.store.files import FORMAT_VERSION
from catalog.store.reader import read_catalog

PATH = Path("catalog.db")
# Both catalogs hold this slice, so the build has nothing to add.
BUILD = ("build", "2^4 3", "--runs", "12", "--method", "lifting")
# Dies by SIGKILL at the migration's last statement.
KILLED = """
import os, sqlite3, sys
from catalog.cli.commands import run
connect = sqlite3.connect
def watched(*arguments, **options):
    connection = connect(*arguments, **options)
    if arguments[0] != ":memory:":
        connection.set_trace_callback(lambda text: "user_version =" in text and os.kill(os.getpid(), 9))
    return connection
sqlite3.connect = watched
run(sys.argv[1:])
"""
# A table keeps the comments that it was made with, so only its columns are compared.
LAYOUT = """
    SELECT s.type, s.name, iif(s.type = 'table', '', s.sql), c.*
    FROM sqlite_schema AS s LEFT JOIN pragma_table_info(s.name) AS c ORDER BY s.name, c.cid
"""


def load(version):
    with closing(sqlite3.connect(PATH)) as connection:
        connection.executescript(
            (Path(__file__).parents[1] / f"format_{version}.sql").read_text(encoding="utf-8")
        )


@pytest.fixture(params=[1, 2], ids=["format 1", "format 2"])
def old(request):
    load(request.param)


def as_read():
    """Every table and view of today's schema, as the program sees it."""
    names = [own.name for own in migration._definitions() if own.kind != "index"]
    with read_catalog(PATH) as catalog:
        return {
            name: sorted(catalog.connection.execute(f"SELECT * FROM {name}"), key=repr)
            for name in names
            if name != "catalog_format"
        }


def test_it_is_read_untouched(oacat, old):
    before = PATH.read_bytes()
    for command in (
        ["best", "2^4 3"],
        ["show", "L12-2p4-3p1-1"],
        ["export", "2^4 3", "--runs", 12],
        ["records", "export"],
        ["verify"],
    ):
        assert oacat(*command).status == 0
    assert PATH.read_bytes() == before and list(Path().iterdir()) == [PATH]


def test_every_query_offered_runs_on_it(old):
    given = dict.fromkeys(("levels", "runs", "max_runs", "strength", "blocks"), "12")
    offered = canned_queries(PATH)
    assert "best_for" in offered and "certificate" in canned_queries().keys() - offered.keys()
    with closing(sqlite3.connect(PATH)) as connection:
        for query in offered.values():
            connection.execute(query.sql, given).fetchall()


def test_a_migration_is_whole_or_not_at_all(oacat, sql, content, old, catalog_file):
    before, layout, seen = content(PATH), sql(PATH, LAYOUT), as_read()
    killed = subprocess.run([sys.executable, "-c", KILLED, *BUILD], capture_output=True)
    assert killed.returncode == -signal.SIGKILL
    assert oacat("verify").status == 0
    assert (content(PATH), sql(PATH, LAYOUT)) == (before, layout)

    assert f"format {FORMAT_VERSION}" in oacat(*BUILD).err
    after = content(PATH)
    assert after["catalog_format"] == sql(PATH, "PRAGMA user_version") == [(FORMAT_VERSION,)]
    for name in before.keys() - {"catalog_format"}:
        kept = [row[: len(was)] for row, was in zip(after[name], before[name], strict=True)]
        assert kept == before[name]
    assert sql(PATH, LAYOUT) == sql(catalog_file, LAYOUT)
    assert as_read() == seen
    assert oacat("build", "2^7", "--runs", 20, "--best", 1).status == oacat("verify").status == 0


@pytest.mark.parametrize(
    ("version", "change", "named"),
    [
        (1, "CREATE TABLE Records (mine)", "'records' of your own"),
        (2, "ALTER TABLE records ADD COLUMN certificate TEXT DEFAULT 'x'", "records.certificate"),
    ],
)
def test_what_its_owner_added_is_neither_read_nor_lost(oacat, sql, content, version, change, named):
    load(version)
    sql(PATH, change)
    before = content(PATH)
    assert oacat("verify").status == 0
    result = oacat(*BUILD)
    assert result.status == 1 and named in result.err
    assert content(PATH) == before
