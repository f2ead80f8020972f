"""Tasks on local processes, which can be killed at once and leave nothing behind."""

import asyncio
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from catalog.runtime.compile_notice import CompileNotice
from catalog.runtime.cores import usable_cores
from catalog.runtime.errors import CatalogError

Result = TypeVar("Result")

# How often a task is given to new workers when the old ones die.
_TRIES = 4
# Python's process pools go no wider on Windows.
_MAX_WINDOWS_JOBS = 61
# Starting workers changes settings of the whole process for a moment.
_STARTING = threading.Lock()


class LocalExecutor:
    """Runs tasks on a pool of processes, which is started at the first task.

    A caller that has threads running must pass `may_fork=False`.
    """

    has_workers = True

    def __init__(self, jobs: int | None, may_fork: bool = True) -> None:
        self.width, self._may_fork = jobs or usable_cores(), may_fork
        if sys.platform == "win32":
            self.width = min(self.width, _MAX_WINDOWS_JOBS)
        self._pool: _Pool | None = None

    @property
    def is_compiling(self) -> bool:
        return self._pool is not None and any(self._pool.scratch.glob("compiling-*"))

    async def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        for _ in range(_TRIES):
            pool = self._pool = self._pool or _Pool(self.width, self._may_fork and _can_fork())
            try:
                return await _outcome(pool.start_task(task, *arguments))
            except BrokenProcessPool:
                if pool is self._pool:
                    await self.close()
        raise CatalogError(f"workers died {_TRIES} times before a task was done{pool.cause()}")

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
    """Workers that can be killed at once, each with its 4ti2."""

    def __init__(self, width: int, forking: bool) -> None:
        # Forked workers start at once, with numba already imported.
        context = multiprocessing.get_context("fork" if forking else "spawn")
        self.scratch = Path(tempfile.gettempdir()) / f"oacat-{os.urandom(8).hex()}"
        self.lifeline = listening, holding = context.Pipe(duplex=False)
        arguments = (listening, holding if forking else None, self.scratch)
        super().__init__(width, context, _start_worker, arguments)
        self.workers, self._width, self._forking = self._processes, width, forking
        self._ever_started = False

    def start_task(self, task: Callable[..., Result], *arguments: Any) -> Future[Result]:
        """Submit a task. Until the pool is full, that also starts workers."""
        with ExitStack() as settings:
            if len(self.workers) < self._width:
                settings.enter_context(_STARTING)
                settings.enter_context(_ctrl_c_blocked())
                settings.enter_context(_children_allowed())
                if not self._forking:
                    settings.enter_context(_main_script_hidden())
            return self.submit(task, *arguments)

    def cause(self) -> str:
        """Why the workers of a stopped pool may have died, as the end of a sentence."""
        if self._ever_started:
            return "; they may be out of memory"
        return (
            f": none could start. They need to run {sys.executable}, and to make a folder in "
            f"{self.scratch.parent}"
        )

    def stop(self) -> None:
        """Kill the workers and all that they started, and remove their files."""
        for pid, worker in list(self.workers.items()):
            if not hasattr(os, "killpg"):
                _kill_descendants(pid, suspending=True)
            worker.kill()
            _kill_group(pid)
        # A worker killed while it sends a result would leave the pool waiting for the rest.
        if self._result_queue is not None:
            self._result_queue._writer.close()  # type: ignore[attr-defined]
        self.shutdown(wait=True)
        for end in self.lifeline:
            end.close()
        self._ever_started |= self.scratch.exists()
        shutil.rmtree(self.scratch, ignore_errors=True)


@contextmanager
def _ctrl_c_blocked() -> Iterator[None]:
    """Block Ctrl-C while workers are started. A new worker inherits the block, so Ctrl-C cannot
    reach it before it has begun to ignore that signal.
    """
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


@contextmanager
def _children_allowed() -> Iterator[None]:
    """Let a daemon, such as a worker of `multiprocessing.Pool`, start processes.

    Python forbids that lest they be left behind, and these workers end with their parent.
    """
    process = multiprocessing.current_process()
    was_daemon, process.daemon = process.daemon, False
    try:
        yield
    finally:
        process.daemon = was_daemon


@contextmanager
def _main_script_hidden() -> Iterator[None]:
    """Keep a spawned worker from running the user's script again, which may have no main guard.

    Python does that in case a task is defined there, and ours never are.
    """
    script = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _can_fork() -> bool:
    """Forking is safe only on Linux, and a program that has chosen another way keeps it."""
    chosen = multiprocessing.get_start_method(allow_none=True)
    return sys.platform == "linux" and hasattr(os, "fork") and chosen in (None, "fork")


def _kill_group(leader: int) -> None:
    """Kill a process group all at once, so that no member can start another process."""
    if hasattr(os, "killpg"):
        # macOS denies permission for a group whose members are all dead.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(leader, signal.SIGKILL)


def _kill_descendants(pid: int, suspending: bool) -> None:
    """Kill a process's descendants one by one, as Windows must.

    With `suspending`, the process is first stopped from starting any more.
    """
    import psutil  # put off for start-up time

    with suppress(psutil.Error):
        process = psutil.Process(pid)
        if suspending:
            process.suspend()
        for descendant in process.children(recursive=True):
            with suppress(psutil.Error):
                descendant.kill()


def _give_way() -> None:
    """Lower this worker's priority. Only the parent stores results, so it must not wait."""
    if hasattr(os, "nice"):
        with suppress(OSError):
            os.nice(5)
    elif sys.platform == "win32":
        import psutil  # put off for start-up time

        with suppress(psutil.Error):
            psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)


def _start_worker(listening: Connection, holding: Connection | None, scratch: Path) -> None:
    """Set up a new worker. `listening` and `holding` are the two ends of its pipe to the parent."""
    # Ctrl-C is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.set_wakeup_fd(-1)
    if hasattr(os, "setpgid"):
        # Out of the parent's group, a worker outlives a kill of that group and can clean up.
        os.setpgid(0, 0)
    _give_way()
    if holding is not None:
        holding.close()
    scratch.mkdir(mode=0o700, exist_ok=True)
    tempfile.tempdir = str(scratch)
    CompileNotice.watch = partial(_mark_compiling, scratch / f"compiling-{os.getpid()}")
    threading.Thread(target=_end_with_parent, args=(listening, scratch), daemon=True).start()


def _mark_compiling(mark: Path, is_on: bool) -> None:
    """Keep a file for as long as this worker compiles, which the parent looks for."""
    with suppress(OSError):
        if is_on:
            mark.touch()
        else:
            mark.unlink()


def _end_with_parent(listening: Connection, scratch: Path) -> None:
    """Wait until the parent is dead, then clean up and end this worker.

    The pipe closes however the parent dies. Kernels release the GIL, so this thread gets to run.
    """
    with suppress(EOFError, OSError):
        listening.recv()
    # Without the folder no new 4ti2 can start, but Windows keeps it while one is inside.
    shutil.rmtree(scratch, ignore_errors=True)
    _kill_descendants(os.getpid(), suspending=False)
    shutil.rmtree(scratch, ignore_errors=True)
    _kill_group(os.getpid())
    os._exit(1)
