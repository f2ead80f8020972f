"""Real processes: kills, Ctrl-C, a full disk, a second build, a server, and a Dask cluster."""

import json
import os
import random
import resource
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import pytest

from catalog.pipeline import batch_job
from catalog.pipeline.build import build
from catalog.pipeline.plans import load_plan
from catalog.pipeline.progress import Progress
from catalog.store.journal import Journal

PLAN = """
[[family]]
levels = "2^3 4"
max_runs = 32
arrays_max_runs = 16
[[family]]
levels = "2^11"
runs = 20
keep_best = 50
[[family]]
levels = "2^6"
runs = 24
[[family]]
levels = "2^8"
runs = 24
best = 3
search_seconds = 1
[[grid]]
level_counts = [2, 3]
max_factors = 5
max_runs = 36
"""
ENDLESS = ("build", "2^8", "--runs", "28", "--max-designs", "999999999")


def until(condition, seconds=120):
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "waited too long"
        time.sleep(0.01)
    return value


def started_here():
    """Every live process that `start` began, or that one of those did."""
    mark, found = str(Path("scratch").absolute()), []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get("TMPDIR") == mark:
                found.append(process)
    return found


@pytest.fixture
def start(tmp_path):
    (tmp_path / "scratch").mkdir()
    processes = []

    def begin(*arguments, module="catalog", **options):
        processes.append(
            subprocess.Popen(
                [sys.executable, "-m", module, *map(str, arguments)],
                env=os.environ | {"TMPDIR": str(tmp_path / "scratch")},
                start_new_session=True,
                **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options,
            )
        )
        return processes[-1]

    yield begin
    for process in started_here():
        with suppress(psutil.Error):
            process.kill()
    for process in processes:
        process.communicate()


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    (folder / "plan.toml").write_text(PLAN)
    build(load_plan(str(folder / "plan.toml")), folder / "catalog.db", Progress())
    return folder


def slice_count():
    with (
        suppress(sqlite3.Error),
        closing(sqlite3.connect("file:catalog.db?mode=ro", uri=True)) as db,
    ):
        return db.execute("SELECT count(*) FROM slices").fetchone()[0]
    return 0


def workers(process):
    return psutil.Process(process.pid).children()


def assert_nothing_is_left():
    until(lambda: not started_here(), 10)
    assert not list(Path("scratch").iterdir())


@pytest.mark.parametrize("sign", [signal.SIGKILL, signal.SIGINT])
def test_stopped_at_random_moments(start, oacat, content, undisturbed, sign):
    moments, command, stopped = (
        random.Random(int(sign)),
        ("build", "--plan", undisturbed / "plan.toml"),
        0,
    )
    for _ in range(3):
        goal, process = slice_count() + moments.randint(1, 8), start(*command)
        until(lambda: slice_count() >= goal or process.poll() is not None)  # noqa: B023
        time.sleep(moments.random() / 10)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, sign)
        assert "Traceback" not in process.communicate()[1]
        stopped += process.returncode != 0
        assert_nothing_is_left()
        assert oacat("verify").status == 0
    assert stopped
    assert oacat(*command).status == 0
    assert content("catalog.db") == content(undisturbed / "catalog.db")
    assert sorted(path.name for path in Path().iterdir()) == ["catalog.db", "scratch"]


def test_a_dead_worker_is_replaced(start, content, undisturbed):
    process = start("build", "--plan", undisturbed / "plan.toml", "--jobs", 2)
    until(lambda: slice_count() >= 5)
    workers(process)[0].kill()
    assert process.wait() == 0
    assert content("catalog.db") == content(undisturbed / "catalog.db")
    assert_nothing_is_left()


def test_a_full_disk(start, oacat, content, undisturbed):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, 1_500_000))

    command = ("build", "--plan", undisturbed / "plan.toml")
    process = start(*command, preexec_fn=small_disk)
    errors = process.communicate()[1]
    assert process.returncode == 1 and "cannot write" in errors and "Traceback" not in errors
    assert slice_count() and oacat("verify").status == 0
    assert oacat(*command).status == 0
    assert content("catalog.db") == content(undisturbed / "catalog.db")


def test_finished_batches_are_not_done_again(oacat, sql, monkeypatch):
    oacat("build", "2^6", "--runs", 20)
    done, add_batch = [], Journal.add_batch

    def fail_at_the_fourth(journal, target, source, parents, *rest):
        if len(done) == 3 and failing:
            raise sqlite3.OperationalError("database or disk is full")
        add_batch(journal, target, source, parents, *rest)
        done.append(parents)

    monkeypatch.setattr(Journal, "add_batch", fail_at_the_fourth)
    monkeypatch.setattr(batch_job, "_MAX_PARENTS", 7)
    failing = True
    assert oacat("build", "2^7", "--runs", 20, "--jobs", 1).status == 1
    failing = False
    assert "unfinished build" in oacat("build", "2^6", "--runs", 20).err
    assert "resuming" in oacat("build", "2^7", "--runs", 20, "--jobs", 3).err
    assert sorted(parent for parents in done for parent in parents) == list(range(75))
    assert sql("catalog.db", "SELECT n_designs FROM slices WHERE levels = '2^7'") == [(474,)]
    assert not Path("catalog.db-resume").exists()


def test_ctrl_c_inside_4ti2(start, tmp_path, monkeypatch):
    """The face never ends. Its first process has lost its parent, as one does in a kill one by one."""
    slow = tmp_path / "4ti2-zsolve"
    slow.write_text("#!/bin/sh\n(sleep 600 &)\ntouch started\nsleep 600\n")
    slow.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    process = start("basis", "2^4")
    until(lambda: list(Path("scratch").glob("*/*/started")))
    process.send_signal(signal.SIGINT)
    assert "interrupted" in process.communicate(timeout=20)[1]
    assert_nothing_is_left()


def test_a_second_build_is_told_so_and_progress_is_plain(start, oacat):
    first = start(*ENDLESS)
    line = next(line for line in first.stderr if "estimated" in line)
    assert "\x1b" not in line and "parents" in line
    assert "another build" in oacat("build", "2^3").refusal(1)
    first.send_signal(signal.SIGINT)
    assert "Traceback" not in first.communicate(timeout=20)[1]
    assert_nothing_is_left()


def test_a_server_follows_a_build(start, oacat, undisturbed):
    oacat("build", "2^3")
    address = start("serve", "--port", 0).stdout.readline().split()[-1]
    assert address.startswith("http://127.0.0.1:")
    with httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
        assert client.get("/design/L24-2p6-1").status_code == 404
        process = start("build", "--plan", undisturbed / "plan.toml")
        while process.poll() is None:
            for page in ("/", "/catalog/slices.json"):
                assert client.get(page).status_code == 200
            time.sleep(0.05)
        assert process.returncode == 0
        assert client.get("/design/L24-2p6-1").status_code == 200
        assert client.get("/catalog/designs/L24-2p6-1").status_code == 200
    assert Path("catalog.db").read_bytes()[18] == 1
    assert "--port" in oacat("serve", "--port", httpx.URL(address).port).refusal(1)


@pytest.mark.parametrize(("sign", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, -15)])
def test_a_server_is_stopped_while_it_computes(start, own_copy, sign, status):
    server = start("serve", "--port", 0)
    page = f"{server.stdout.readline().split()[-1]}best/2p9-3p7-5p2/50.json?nearly=1"
    with ThreadPoolExecutor() as visitor:
        visit = visitor.submit(httpx.get, page, trust_env=False, timeout=60)
        # A terminal signals the whole group, and so also a worker that is still starting.
        until(lambda: any("spawn_main" in str(child.cmdline()) for child in workers(server)))
        os.killpg(server.pid, sign)
        assert "being stopped" in visit.result().json()["error"]
    said = [line for line in server.communicate()[1].splitlines() if "Compiling" not in line]
    assert server.returncode == status
    assert said == (["oacat: interrupted; what was finished is kept"] if status == 130 else [])
    assert_nothing_is_left()


@contextmanager
def unused_port():
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker(start, content, sql, undisturbed):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    start("scheduler", *local, "--port", 0, "--scheduler-file", "at.json", module="dask", **quiet)
    until(lambda: Path("at.json").exists() and Path("at.json").read_text().endswith("}"))
    address = json.loads(Path("at.json").read_text())["address"]
    options = (*local, "--nthreads", 1, "--no-nanny")
    pair = [
        start("worker", address, *options, module="dask", cwd="scratch", stdout=subprocess.DEVNULL)
        for _ in "ab"
    ]
    for worker in pair:
        next(line for line in worker.stderr if "Registered to" in line)
    process = start("build", "--plan", undisturbed / "plan.toml", "--scheduler", address)
    until(lambda: slice_count() >= 8)
    assert not workers(process)
    pair[0].kill()
    assert process.poll() is None
    assert process.wait() == 0, process.stderr.read()
    assert content("catalog.db") == content(undisturbed / "catalog.db")

    hunt = ("records", "search", "--plan", undisturbed / "plan.toml", "--rounds", 1)
    process = start(*hunt, "--scheduler", address)
    assert process.wait() == 0, process.stderr.read()
    smallest = "SELECT min(runs) FROM records WHERE levels = ?"
    assert sql("catalog.db", smallest, "2^4 3^1") == [(12,)]
    assert sql("catalog.db", "SELECT levels, n_stored FROM prefixes") == [("2^8", 3)]


def test_a_scheduler_that_does_not_answer(oacat, monkeypatch):
    monkeypatch.setattr("catalog.pipeline.workers.dask_cluster._CONNECT_SECONDS", 0.3)
    with unused_port() as port:
        result = oacat("build", "2^3", "--scheduler", f"tcp://127.0.0.1:{port}")
    assert "no Dask scheduler" in result.refusal(1)
    assert not list(Path().iterdir())
