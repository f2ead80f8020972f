"""The journals and logs that a killed writer leaves beside a catalog."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from catalog import CatalogError
from catalog.store.files import check_catalog

# With a cache of one page, the change reaches the disk before the end of its transaction.
KILLED_WRITER = """
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1], isolation_level=None)
connection.executescript(sys.argv[2])
os._exit(9)
"""
HOT_JOURNAL = "PRAGMA cache_size = 1; BEGIN; DELETE FROM designs;"
FULL_LOG = """
PRAGMA journal_mode = WAL; PRAGMA wal_autocheckpoint = 0;
UPDATE slices SET n_designs = n_designs + 1; DELETE FROM designs WHERE rank % 2;
"""
NOBODY = 65534


def kill_a_writer(path, script):
    subprocess.run([sys.executable, "-c", KILLED_WRITER, path, script])
    (left,) = [
        Path(f"{path}{end}") for end in ("-journal", "-wal") if Path(f"{path}{end}").exists()
    ]
    assert left.stat().st_size
    return left


@pytest.mark.parametrize("script", [HOT_JOURNAL, FULL_LOG])
@pytest.mark.parametrize("remove", [os.unlink, lambda path: os.truncate(path, 0)])
def test_a_new_catalog_meets_no_old_journal(oacat, own_copy, content, script, remove):
    kill_a_writer(own_copy, script)
    remove(own_copy)
    for name in ("catalog.db", "clean.db"):
        assert oacat("build", "2^2", "--method", "lifting", "--jobs", 1, "--db", name).status == 0
    assert content("catalog.db") == content("clean.db")
    assert sorted(path.name for path in Path().iterdir()) == ["catalog.db", "clean.db"]


@pytest.mark.parametrize(
    "command", [["show", "L8-2p5-1"], ["best", "2^5"], ["build", "2^5", "--runs", 8]]
)
@pytest.mark.parametrize("name", ["catalog.db", "link.db"])
def test_a_hot_journal_is_rolled_back(oacat, own_copy, catalog_file, command, name):
    Path("link.db").symlink_to(own_copy)
    journal = kill_a_writer(own_copy, HOT_JOURNAL)
    assert own_copy.read_bytes() != catalog_file.read_bytes()
    assert oacat(*command, "--db", name).status == 0
    assert not journal.exists() and own_copy.read_bytes() == catalog_file.read_bytes()


@contextmanager
def without_write_access(folder):
    for path in folder.iterdir():
        path.chmod(0o444)
    folder.chmod(0o555)
    is_root = os.geteuid() == 0
    if is_root:
        os.seteuid(NOBODY)
    try:
        yield
    finally:
        if is_root:
            os.seteuid(0)
        for path in (folder, *folder.iterdir()):
            path.chmod(0o755)


@pytest.mark.parametrize("script", [HOT_JOURNAL, FULL_LOG])
def test_what_cannot_be_repaired_is_named_and_kept(catalog_file, script):
    # Not pytest's folder, which only its owner may enter.
    with tempfile.TemporaryDirectory() as name:
        path = shutil.copy(catalog_file, Path(name, "catalog.db"))
        left = kill_a_writer(path, script)
        Path(f"{path}-shm").unlink(missing_ok=True)
        with without_write_access(path.parent), pytest.raises(CatalogError) as refusal:
            check_catalog(path)
        assert f"Keep {left.resolve()}" in str(refusal.value) and left.exists()
        check_catalog(path)
