"""Windows and macOS, by simulation: no POSIX-only calls, spawned workers, and their rules."""

import os
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath

import psutil
import pytest

from catalog.store.files import file_uri
from catalog.web import server

# Every Python process of a test runs this first, workers included.
LIKE_WINDOWS = """
import multiprocessing, os, pathlib, shutil, signal, subprocess, platformdirs, psutil
for name in "setpgid killpg setsid getpgid nice fork sched_getaffinity getuid geteuid".split():
    delattr(os, name)
multiprocessing.set_start_method("spawn", force=True)

def only_when_closed(call):
    def guarded(*paths, **options):
        held = {file.path for file in psutil.Process().open_files()}
        if held & {os.path.abspath(path) for path in paths}:
            raise PermissionError(13, "The file is being used by another process")
        return call(*paths, **options)
    return guarded

os.unlink, os.replace = only_when_closed(os.unlink), only_when_closed(os.replace)
"""


@pytest.fixture
def elsewhere(tmp_path, monkeypatch):
    (tmp_path / "system").mkdir()
    (tmp_path / "system" / "sitecustomize.py").write_text(LIKE_WINDOWS)
    paths = [str(tmp_path / "system"), *filter(None, [os.environ.get("PYTHONPATH")])]
    changes = {"PYTHONPATH": os.pathsep.join(paths), "PYTHONIOENCODING": "cp437"}

    def start(*arguments, **more):
        command = [sys.executable, "-m", "catalog", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "cp437"}
        return subprocess.Popen(command, env=os.environ | changes | more, **pipes)

    return start


def finished(process):
    out, err = process.communicate()
    assert process.returncode == 0 and "Traceback" not in err, err
    return out


def test_the_commands_work(elsewhere, sql):
    finished(elsewhere("build", "2p5", "--max-runs", 16))
    assert sql("catalog.db", "SELECT sum(n_designs) FROM slices WHERE factors = 5") == [(14,)]
    assert sorted(path.name for path in Path().iterdir()) == ["catalog.db", "system"]
    assert "26 elements" in finished(elsewhere("basis", "2p4"))
    assert "all is sound" in finished(elsewhere("verify", "--deep"))
    Path("factors.csv").write_text("温度,B,C\n1,1,1\n2,2,2\n", encoding="utf-8")
    finished(elsewhere("best", "--factors", "factors.csv", "--output", "sheet.csv"))
    assert "\\u6e29\\u5ea6 x B x C: 1" in finished(elsewhere("check", "sheet.csv"))


def test_an_interrupted_build_leaves_no_worker(elsewhere):
    process = elsewhere("build", "2p8", "--runs", 28, "--max-designs", 999_999_999)
    next(line for line in process.stderr if "estimated" in line)
    workers = psutil.Process(process.pid).children(recursive=True)
    # A console sends Ctrl-C to all its processes.
    for each in (*workers, process):
        each.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1] and process.returncode == 130
    psutil.wait_procs(workers, timeout=60)
    assert workers and all(not w.is_running() or w.status() == "zombie" for w in workers)


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\my #1.db", "file:////server/share/my%20%231.db"),
        (r"C:\data\catalog.db", "file:///C:/data/catalog.db"),
    ],
)
def test_windows_paths(path, uri):
    assert file_uri(PureWindowsPath(path)) == uri


def test_sqlite_opens_what_stands_for_a_share(catalog_file):
    """On POSIX, //tmp/x is /tmp/x: so a real file can pose as one on the server `tmp`."""
    share = PureWindowsPath(f"/{catalog_file}")
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(share.as_uri(), uri=True)
    with closing(sqlite3.connect(f"{file_uri(share)}?mode=ro", uri=True)) as connection:
        assert connection.execute("SELECT count(*) FROM slices").fetchone()[0] > 0


def test_a_port_is_not_shared_on_windows(monkeypatch):
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)
    with server._bind("127.0.0.1", 0) as listener:
        assert listener.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert not listener.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)


def test_levels_that_lost_their_caret(oacat):
    result = oacat("best", "25")
    assert result.status == 0 and "If you meant 2^5, write 2p5" in result.err
    assert "write 3p13" in oacat("best", "313").refusal()
    assert "write 2p5" in oacat("basis", "25", "--strength", 2).refusal()
    assert "write 2p4-3" in oacat("best", "24", "3").err
    assert all("meant" not in oacat("best", levels).err for levels in ("25^1", "5", "12", "2x3"))


def test_an_old_sqlite_is_named(oacat, monkeypatch, catalog_file):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    for command in (["build", "2^3"], ["best", "2^3"], ["verify", "--db", catalog_file]):
        assert "3.37 or later" in oacat(*command).refusal(1)
    assert not list(Path().iterdir())
