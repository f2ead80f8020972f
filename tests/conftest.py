import json
import os
import shutil
import signal
import sqlite3
from contextlib import closing
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from catalog.cli.commands import run
from catalog.pipeline.build import build
from catalog.pipeline.plans import load_plan
from catalog.pipeline.progress import Progress
from catalog.runtime.clock import WorkClock

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Small, and still with every kind of slice.
PLAN = """
include = ["paper"]
constructions = true

[[mix]]
max_runs = 18

[[mix]]
strength = 3
max_runs = 24

[[family]]
levels = "2^4 3"
runs = 24
method = "lifting"

[[family]]
levels = "2^7"
runs = 20
keep_best = 5
"""


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refusal(self, status=2):
        """The one line of a command that failed cleanly."""
        assert (self.status, self.out) == (status, ""), self
        assert self.err.count("\n") == 1 and "internal error" not in self.err, self.err
        return self.err


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("OACAT_DB", raising=False)
    monkeypatch.setenv("OACAT_RECORDS", "")


@pytest.fixture(autouse=True)
def stopped_clock(request, monkeypatch):
    """Only counted work ends a search, so that no result depends on the machine's load."""
    if not request.node.get_closest_marker("clock"):
        monkeypatch.setattr(WorkClock, "now", lambda: 0.0)


@pytest.fixture
def oacat(capsys):
    def call(*arguments):
        capsys.readouterr()
        return Result(run(list(map(str, arguments))), *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def catalog_file(tmp_path_factory):
    """Shared, so tests must not change it."""
    folder = tmp_path_factory.mktemp("catalog")
    (folder / "plan.toml").write_text(PLAN)
    build(load_plan(os.fspath(folder / "plan.toml")), folder / "shared.db", Progress())
    return folder / "shared.db"


@pytest.fixture
def with_catalog(catalog_file, monkeypatch):
    monkeypatch.setenv("OACAT_DB", str(catalog_file))


@pytest.fixture
def own_copy(catalog_file, tmp_path):
    return shutil.copy(catalog_file, tmp_path / "catalog.db")


@pytest.fixture
def sql():
    def query(path, text, *parameters):
        with closing(sqlite3.connect(path)) as connection, connection:
            return connection.execute(text, parameters).fetchall()

    return query


@pytest.fixture
def content(sql):
    def tables(path):
        names = sql(path, "SELECT name FROM sqlite_schema WHERE type = 'table'")
        return {name: sorted(sql(path, f"SELECT * FROM {name}"), key=repr) for (name,) in names}

    return tables
