"""Compiling one kernel in a second process while the command compiles others.

numba compiles one function at a time, even in threads. A second process uses another core, and its
machine code reaches the command through the kernel cache. If it fails, nothing is lost: the command
then compiles that kernel itself.
"""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from numba.core import event

from catalog.runtime.clock import WorkClock
from catalog.runtime.compile_notice import CompileNotice
from catalog.runtime.cores import usable_cores
from catalog.runtime.kernel_cache import cache_folder

# Far longer than any kernel takes to compile.
_MOST_SECONDS = 120


@contextmanager
def compiling_beside(task: Callable[[], None]) -> Iterator[None]:
    """If the body has to compile, run `task` in a second process meanwhile, and wait for it.

    `task` is a module's function that calls a kernel. Only the command starts a process: a build's
    workers fill the cores already, and a program that calls the library does not expect one.
    """
    is_command = CompileNotice.show is not None and CompileNotice.watch is None
    if not is_command or usable_cores() < 2 or cache_folder() is None:
        yield
        return
    starter = _Starter(task)
    try:
        with event.install_listener("numba:compile", starter):
            yield
        if starter.process:
            WorkClock.stop()
            try:
                with suppress(subprocess.TimeoutExpired):
                    starter.process.wait(_MOST_SECONDS)
            finally:
                WorkClock.resume()
    finally:
        if starter.process:
            starter.process.kill()
            starter.process.wait()


class _Starter(event.Listener):  # type: ignore[misc]
    """Starts the task's process when numba first compiles, which shows that the cache is cold."""

    def __init__(self, task: Callable[[], None]) -> None:
        self._code = f"from {task.__module__} import {task.__name__} as task; task()"
        self.process: subprocess.Popen[bytes] | None = None

    def on_start(self, _: object) -> None:
        if self.process:
            return
        # It imports from this process's own path, and with -P never from the current folder.
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        with suppress(OSError):
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", self._code],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def on_end(self, _: object) -> None:
        pass
