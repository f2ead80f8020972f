"""Builds that are called from other programs' processes."""

import asyncio
import logging
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import catalog
from catalog.pipeline.workers.local_pool import LocalExecutor

IN_A_POOL = """
import multiprocessing, catalog

def elements(levels):
    count = len(catalog.hilbert_basis(levels, jobs=1))
    return count, multiprocessing.current_process().daemon

if __name__ == "__main__":
    with multiprocessing.get_context("{}").Pool(1) as pool:
        print(*pool.apply(elements, ["2^4"]))
"""
UNGUARDED = """
import multiprocessing, catalog
multiprocessing.set_start_method("spawn", force=True)
print("once", flush=True)
print(len(catalog.hilbert_basis("2^4", jobs=2)))
"""


def printed(script):
    Path("script.py").write_text(script)
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_inside_a_pool(method):
    assert printed(IN_A_POOL.format(method)) == ["26", "True"]


def test_a_script_needs_no_main_guard():
    assert printed(UNGUARDED) == ["once", "26"]


def test_workers_that_die_are_told_from_those_that_cannot_start(monkeypatch):
    with pytest.raises(catalog.CatalogError, match="out of memory"):
        asyncio.run(LocalExecutor(1).run(os._exit, 1))
    monkeypatch.setattr(tempfile, "tempdir", "missing")
    with pytest.raises(catalog.CatalogError, match=r"none could start.* a folder in missing"):
        asyncio.run(LocalExecutor(1).run(os.getpid))


def test_a_cluster_without_workers_says_so_and_goes_on_when_one_joins():
    from distributed import LocalCluster

    class OnWarning(logging.Handler):
        def emit(self, record):
            said.append(record.getMessage())
            cluster.scale(1)

    said, handler, logger = [], OnWarning(), logging.getLogger("catalog")
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with LocalCluster(n_workers=0, threads_per_worker=1, processes=False, **local) as cluster:
        logger.addHandler(handler)
        try:
            basis = catalog.hilbert_basis("2^4", scheduler=cluster.scheduler_address)
        finally:
            logger.removeHandler(handler)
    assert len(basis) == 26 and len(said) == 1 and "no workers" in said[0]
