"""Where tasks run: local processes, or a Dask cluster. A task is a pure function of arrays."""

import asyncio
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Protocol, TypeVar, cast

from catalog.errors import BadInput, CatalogError

Result = TypeVar("Result")

MAX_JOBS = 256
_TRIES = 4


class Executor(Protocol):
    @property
    def width(self) -> int:
        """How many tasks can run at once."""

    async def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        """Run the task, again if its worker dies."""

    async def close(self) -> None:
        """Stop at once, leaving no process or file behind."""


async def open_executor(jobs: int | None, scheduler: str | None) -> Executor:
    if scheduler is not None:
        from catalog.pipeline.cluster import ClusterExecutor

        return await ClusterExecutor.connect(scheduler)
    return LocalExecutor(jobs)


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise BadInput(f"the number of jobs must be from 1 to {MAX_JOBS}, not {jobs}")


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class LocalExecutor:
    """A pool of processes, started at the first task."""

    def __init__(self, jobs: int | None) -> None:
        self.width = jobs or _usable_cores()
        self._pool: _Pool | None = None

    async def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        for _ in range(_TRIES):
            pool = self._pool = self._pool or _Pool(self.width)
            try:
                return await _outcome(pool.submit(task, *arguments))
            except BrokenProcessPool:
                if pool is self._pool:
                    await self.close()
        raise CatalogError(f"a worker died {_TRIES} times on one task; it may be out of memory")

    async def close(self) -> None:
        if self._pool:
            self._pool.stop()
            self._pool = None


async def _outcome(future: Future[Result]) -> Result:
    """Like `asyncio.wrap_future`, but it never cancels: a killed pool fails on cancelled tasks."""
    loop, done = asyncio.get_running_loop(), asyncio.Event()
    future.add_done_callback(lambda _: loop.call_soon_threadsafe(done.set))
    await done.wait()
    return future.result()


class _Pool(ProcessPoolExecutor):
    """Each worker leads a process group, so that killing it also kills its 4ti2."""

    def __init__(self, width: int) -> None:
        # Forked workers start at once, with numba already imported.
        forking = sys.platform == "linux"
        context = multiprocessing.get_context("fork" if forking else "spawn")
        self.scratch = Path(tempfile.gettempdir()) / f"oacat-{os.urandom(8).hex()}"
        self.lifeline = listening, holding = context.Pipe(duplex=False)
        arguments = (listening, holding if forking else None, self.scratch)
        super().__init__(width, context, _start_worker, arguments)
        self.workers = self._processes

    def stop(self) -> None:
        workers = list(self.workers.values())
        for worker in workers:
            with suppress(OSError):
                os.killpg(cast(int, worker.pid), signal.SIGKILL)
            worker.kill()
        # A worker killed while it sends a result would leave the pool waiting for the rest.
        if self._result_queue is not None:
            self._result_queue._writer.close()  # type: ignore[attr-defined]
        self.shutdown(wait=True)
        for end in self.lifeline:
            end.close()
        shutil.rmtree(self.scratch, ignore_errors=True)


def _start_worker(listening: Connection, holding: Connection | None, scratch: Path) -> None:
    os.setpgid(0, 0)
    # Storing is the one serial part of a build, so the parent must not wait for a core.
    os.nice(5)
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if holding is not None:
        holding.close()
    scratch.mkdir(mode=0o700, exist_ok=True)
    tempfile.tempdir = str(scratch)
    threading.Thread(target=_end_with_parent, args=(listening, scratch), daemon=True).start()


def _end_with_parent(listening: Connection, scratch: Path) -> None:
    """The pipe closes when the parent dies, however it dies. Kernels release the GIL for this."""
    with suppress(EOFError):
        listening.recv()
    shutil.rmtree(scratch, ignore_errors=True)
    os.killpg(0, signal.SIGKILL)
