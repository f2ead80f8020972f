"""The worker process that runs the site's searches and checks, so that other pages stay quick."""

import asyncio
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from catalog.pipeline.workers.local_pool import LocalExecutor
from catalog.pipeline.workers.scheduler import stop_all
from catalog.runtime.errors import CatalogError, OutOfReach

Result = TypeVar("Result")

MAX_QUEUED = 3
# A task that overruns its own time limit so far is killed. Compiling does not count.
MAX_TASK_SECONDS = 20
# A page waits this long for its result. The task goes on, and a reload finds it.
_PATIENCE_SECONDS = 15
_TICK_SECONDS = 0.25
_KEPT_RESULTS = 64
_STOPPING = "the site is being stopped"


class Busy(CatalogError):
    """The result is not there yet, and the same request will work later."""


class NotComputing(CatalogError):
    """The answer is not stored, and this site computes nothing."""

    def __init__(self) -> None:
        super().__init__(
            "this site gives stored answers only. "
            "Whoever runs it can allow more with `oacat serve --compute`"
        )


class Worker:
    """Runs one task at a time, and keeps the latest results under their keys."""

    def __init__(self, is_on: bool) -> None:
        self.is_on, self._is_closed = is_on, False
        self._executor, self._turn = LocalExecutor(1, may_fork=False), asyncio.Lock()
        self._tasks: OrderedDict[Hashable, asyncio.Task[Any]] = OrderedDict()

    async def result(self, key: Hashable, task: Callable[..., Result], *arguments: Any) -> Result:
        """The task's result, computed unless it is kept under `key`. Raises Busy if it is late."""
        if not self.is_on:
            raise NotComputing
        if self._is_closed:
            raise Busy(_STOPPING)
        if key not in self._tasks:
            if sum(not own.done() for own in self._tasks.values()) > MAX_QUEUED:
                raise Busy("the site is busy computing for others")
            self._tasks[key] = asyncio.create_task(self._run(task, arguments))
            for old in [own for own, job in self._tasks.items() if job.done()][:-_KEPT_RESULTS]:
                del self._tasks[old]
        self._tasks.move_to_end(key)
        job = self._tasks[key]
        await asyncio.wait([job], timeout=_PATIENCE_SECONDS)
        if job.cancelled():
            raise Busy(_STOPPING)
        if not job.done():
            if self._executor.is_compiling:
                raise Busy("the site is compiling its kernels, which it does only once")
            raise Busy("your request is in the queue")
        outcome: Result | Exception = job.result()
        if isinstance(outcome, Exception):
            self._tasks.pop(key, None)
            raise outcome
        return outcome

    async def _run(
        self, task: Callable[..., Result], arguments: tuple[Any, ...]
    ) -> Result | Exception:
        """Run a task in its turn. A failure is returned, since nobody may be waiting any more."""
        async with self._turn:
            running, seconds = asyncio.ensure_future(self._executor.run(task, *arguments)), 0.0
            try:
                while not (await asyncio.wait([running], timeout=_TICK_SECONDS))[0]:
                    if not self._executor.is_compiling:
                        seconds += _TICK_SECONDS
                    if seconds > MAX_TASK_SECONDS:
                        running.cancel()
                        await self._executor.close()
                        return OutOfReach(
                            f"that takes more than the site's {MAX_TASK_SECONDS} s: use the command line"
                        )
                return running.exception() or running.result()  # type: ignore[return-value]
            finally:
                running.cancel()

    async def close(self) -> None:
        """Stop the process and remove its files. Visitors who are waiting are told so."""
        self._is_closed = True
        try:
            await stop_all(self._tasks.values())
        finally:
            await self._executor.close()
