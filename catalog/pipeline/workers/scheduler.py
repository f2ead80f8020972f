"""Running many tasks in order of priority, and stopping them all together."""

import asyncio
import heapq
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Iterable
from contextlib import asynccontextmanager
from itertools import count
from typing import Any, TypeVar

from catalog.pipeline.progress import Progress
from catalog.pipeline.workers.executors import Executor, open_executor
from catalog.runtime.compile_notice import CompileNotice

Result = TypeVar("Result")
Status = Callable[[], str]

_STATUS_SECONDS = 0.2
# Most tasks are short, and workers must not run out while this process stores a chunk.
_QUEUED_PER_WORKER = 16
_NO_WORKERS = (
    "The Dask cluster has no workers. Waiting for one to join: start it with `dask worker` and "
    "the scheduler's address. Ctrl-C stops the wait."
)


class Scheduler:
    """An executor with a bounded queue. A task's input is read only once it has a turn."""

    def __init__(self, executor: Executor, progress: Progress) -> None:
        self.executor, self.progress = executor, progress
        self.status: Callable[[], str] = lambda: "starting"
        self._running = 0
        self._waiting: list[tuple[tuple[int, ...], int, asyncio.Future[None]]] = []
        self._arrivals = count()
        self._statuses: dict[object, Status] = {}
        self._cutoff: tuple[int, ...] | None = None

    @asynccontextmanager
    async def turn(
        self, priority: tuple[int, ...], status: Status | None = None
    ) -> AsyncIterator[Executor]:
        """Wait for a place in the queue; lower priorities go first."""
        admitted = asyncio.get_running_loop().create_future()
        heapq.heappush(self._waiting, (priority, next(self._arrivals), admitted))
        self._admit()
        try:
            await admitted
            if status:
                self._statuses[admitted] = status
            yield self.executor
        finally:
            self._statuses.pop(admitted, None)
            # A task can be cancelled between getting its place and waking up.
            if not admitted.cancelled():
                self._running -= 1
            # Soon rather than now, so that this task's follow-up competes for the place.
            asyncio.get_running_loop().call_soon(self._admit)

    def oldest_status(self) -> str | None:
        """The status of the oldest unfinished task. Tasks are taken in order, so it is running."""
        return next((status() for status in self._statuses.values()), None)

    async def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        """Run a small task ahead of all batches."""
        async with self.turn(()) as executor:
            return await executor.run(task, *arguments)

    def admit_none_after(self, priority: tuple[int, ...]) -> None:
        """From now on, later priorities wait until they are cancelled."""
        self._cutoff = min(priority, self._cutoff or priority)

    def _admit(self) -> None:
        while self._waiting and self._running < _QUEUED_PER_WORKER * self.executor.width:
            if self._cutoff and self._waiting[0][0] > self._cutoff:
                return
            admitted = heapq.heappop(self._waiting)[-1]
            if not admitted.cancelled():
                self._running += 1
                admitted.set_result(None)

    async def show_status(self, work: "asyncio.Task[Any]") -> None:
        """Keep the status up to date, and cancel `work` if the progress is told to stop."""
        had_workers = True
        while not self.progress.is_stopped:
            await asyncio.sleep(_STATUS_SECONDS)
            compiling = self.executor.is_compiling
            CompileNotice.compiling(compiling)
            has_workers = self.executor.has_workers
            if had_workers and not has_workers:
                self.progress.warn(_NO_WORKERS)
            had_workers = has_workers
            if not has_workers:
                self.progress.status("waiting for a worker to join the cluster")
            elif compiling:
                self.progress.status("compiling kernels")
            else:
                self.progress.status(self.status())
            self._admit()  # a cluster may have grown
        work.cancel()


async def together(work: Iterable[Awaitable[Result]]) -> list[Result]:
    """All the results. The first failure stops the rest, and is raised once they have stopped."""
    tasks = [asyncio.ensure_future(item) for item in work]
    try:
        return await asyncio.gather(*tasks)
    finally:
        await stop_all(tasks)


async def stop_all(tasks: Iterable["asyncio.Future[Any]"]) -> None:
    """Cancel the tasks, and wait until they have ended."""
    every = list(tasks)
    for task in every:
        task.cancel()
    await asyncio.gather(*every, return_exceptions=True)


def run_scheduled(
    work: Callable[[Scheduler], Coroutine[Any, Any, Result]],
    progress: Progress,
    jobs: int | None = None,
    address: str | None = None,
) -> Result:
    """Run `work` to its end. Ctrl-C cancels it, stops the workers, and is then raised."""

    # Kept apart, since asyncio formats what its main task returns, however large that is.
    results = []

    async def main() -> None:
        scheduler = Scheduler(await open_executor(jobs, address), progress)
        own = asyncio.current_task()
        assert own is not None
        ticker = asyncio.create_task(scheduler.show_status(own))
        try:
            results.append(await work(scheduler))
        finally:
            ticker.cancel()
            await scheduler.executor.close()

    asyncio.run(main())
    return results[0]
