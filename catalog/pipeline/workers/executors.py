"""Where tasks run: local processes, or a Dask cluster. A task is a pure function of arrays."""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from catalog.pipeline.workers.dask_cluster import ClusterExecutor
from catalog.pipeline.workers.local_pool import LocalExecutor
from catalog.runtime.errors import BadInput

Result = TypeVar("Result")

MAX_JOBS = 256


class Executor(Protocol):
    @property
    def width(self) -> int:
        """How many tasks can run at once."""

    @property
    def has_workers(self) -> bool:
        """False for a cluster that no worker has joined. Its tasks wait for one."""

    @property
    def is_compiling(self) -> bool:
        """Whether a worker is known to be compiling a kernel."""

    async def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        """Run the task, again if its worker dies."""

    async def close(self) -> None:
        """Stop at once, leaving no process or file behind."""


async def open_executor(jobs: int | None, scheduler: str | None) -> Executor:
    """The cluster at the address `scheduler` if one is given, else `jobs` local processes."""
    if scheduler is not None:
        return await ClusterExecutor.connect(scheduler)
    return LocalExecutor(jobs)


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and not 1 <= jobs <= MAX_JOBS:
        raise BadInput(f"the number of jobs must be from 1 to {MAX_JOBS}, not {jobs}")
