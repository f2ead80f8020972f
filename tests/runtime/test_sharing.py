"""Several threads and programs at once: on one folder, one catalog, one cache of kernels."""

import os
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

import catalog
from catalog.formats.writing import write_file
from catalog.runtime.cores import usable_cores


def start(*arguments):
    command = [sys.executable, "-m", "catalog", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def meanwhile(action, content):
    """A file's pieces, between which another writer does its whole work."""
    yield content[:1]
    with ThreadPoolExecutor() as pool:
        pool.submit(action).result()
    yield content[1:]


def test_writers_in_one_folder_keep_their_own_content():
    write_file(
        Path("a"), meanwhile(lambda: write_file(Path("b"), [b"second"], False), b"first"), False
    )
    assert {p.name: p.read_text() for p in Path().iterdir()} == {"a": "first", "b": "second"}


@pytest.mark.parametrize("links", [True, False])
def test_of_two_writers_of_one_name_the_later_is_refused(links, monkeypatch):
    def no_link(*_):
        raise PermissionError

    if not links:
        monkeypatch.setattr(os, "link", no_link)
    with pytest.raises(catalog.BadInput, match="exists already"):
        write_file(
            Path("a"), meanwhile(lambda: write_file(Path("a"), [b"quick"], False), b"slow"), False
        )
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"a": "quick"}


def test_an_export_that_nobody_reads_holds_up_no_build(oacat, own_copy):
    with start("export", "2^5", "--runs", 36) as export:
        export.stdout.readline()
        result = oacat("build", "2^6", "--runs", 20)
        assert result.status == 0 and "Waiting" not in result.err and export.poll() is None
        assert len(export.stdout.readlines()) == 1242 * 36


@pytest.mark.parametrize("begin", ["BEGIN", "PRAGMA journal_mode = WAL; BEGIN IMMEDIATE"])
def test_a_build_that_must_wait_says_so_and_freezes_nobody(oacat, own_copy, begin):
    with closing(sqlite3.connect(own_copy, isolation_level=None)) as other:
        other.executescript(f"{begin}; SELECT count(*) FROM slices;")
        build = start("build", "2^6", "--runs", 20, "--method", "lifting")
        assert "catalog.db" in next(line for line in build.stderr if "Waiting" in line)
        # Another process, since the locks of one process do not exclude each other.
        assert "L8-2p5-1" in start("show", "L8-2p5-1").communicate()[0]
        assert build.poll() is None
    assert "Added" in build.communicate()[0]


@pytest.mark.parametrize("damaged", ["*.nbi", "*.nbc"])
def test_a_truncated_kernel_is_compiled_again(tmp_path, damaged):
    Path("tiny.py").write_text(
        "from catalog.runtime.compiled import kernel\n"
        "from catalog.runtime.compile_notice import CompileNotice\n"
        "CompileNotice.show = print\n"
        "@kernel\ndef double(x):\n    return 2 * x\n"
        "print(double(21))\n"
    )
    cache = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def lines():
        return subprocess.check_output(
            [sys.executable, "tiny.py"], env=cache, text=True
        ).splitlines()

    first = lines()
    assert first[0].startswith("Compiling") and first[1:] == ["42"] == lines()
    (file,) = tmp_path.rglob(damaged)
    file.write_bytes(file.read_bytes()[:40])
    assert lines() == first and lines() == ["42"]


@pytest.mark.parametrize("command", ["best", "build"])
def test_a_command_says_that_it_compiles(command, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    with start(command, "2^6", "--runs", 20) as process:
        assert any(line.startswith("Compiling") for line in process.stderr)
        process.terminate()


@pytest.mark.parametrize("command", [["check", "a.csv"], ["augment", "a.csv", "--add", 4]])
def test_a_missing_catalog_is_mentioned(oacat, command):
    Path("a.csv").write_text("A,B\n0,0\n0,1\n1,0\n1,1\n")
    result = oacat(*command, "--db", "typo.db")
    assert result.status == 0 and "no catalog at typo.db" in result.err


@pytest.mark.skipif(usable_cores() < 2, reason="there is only one core")
def test_a_second_process_compiles_beside_the_command(tmp_path):
    Path("tiny.py").write_text(
        "from catalog.runtime.compiled import kernel\n"
        "@kernel\ndef double(x):\n    return 2 * x\n"
        "@kernel\ndef triple(x):\n    return 3 * x\n"
        "def task():\n    triple(1)\n    open('started', 'a').write('x')\n"
    )
    Path("command.py").write_text(
        "import tiny\n"
        "from catalog.runtime.compile_notice import CompileNotice\n"
        "from catalog.runtime.second_compiler import compiling_beside\n"
        "CompileNotice.show = len\n"
        "with compiling_beside(tiny.task):\n    tiny.double(1)\n"
        "print(tiny.triple(2), sum(tiny.triple.stats.cache_hits.values()))\n"
    )
    cache = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for _ in range(2):
        printed = subprocess.check_output([sys.executable, "command.py"], env=cache, text=True)
        assert printed.split() == ["6", "1"] and Path("started").read_text() == "x"
