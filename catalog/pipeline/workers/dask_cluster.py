"""Tasks on Dask distributed. Arguments and results travel with them, so no disk is shared."""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from catalog.runtime.errors import BadInput, CatalogError
from catalog.version import __version__

Result = TypeVar("Result")

_CONNECT_SECONDS = 10


def _on_worker(version: str, task: Callable[..., Result], arguments: "_Opaque") -> Result:
    if version != __version__:
        raise CatalogError(f"a worker runs oa-catalog {__version__}, and this build {version}")
    return task(*arguments.values)


class ClusterExecutor:
    """Runs tasks through a Dask scheduler, which itself gives a dead worker's tasks to another."""

    is_compiling = False

    def __init__(self, client: Any) -> None:
        self._client = client

    @classmethod
    async def connect(cls, address: str) -> "ClusterExecutor":
        try:
            from distributed import Client  # optional, and put off for start-up time
        except ImportError:
            raise CatalogError("--scheduler needs Dask: `pip install distributed`") from None
        # Dask logs tracebacks for what is reported here in a line.
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        if not address.strip():
            raise BadInput("the scheduler's address is empty: write it like tcp://HOST:8786")
        try:
            return cls(
                await Client(
                    address, asynchronous=True, timeout=_CONNECT_SECONDS, set_as_default=False
                )
            )
        except (ValueError, TypeError) as error:
            raise BadInput(f"cannot read the scheduler's address {address!r}: {error}") from None
        except OSError:
            raise CatalogError(f"no Dask scheduler answered at {address}") from None

    @property
    def width(self) -> int:
        # A cluster without workers gets tasks all the same: an adaptive one then starts some.
        return max(1, self._threads())

    @property
    def has_workers(self) -> bool:
        return self._threads() > 0

    def _threads(self) -> int:
        cluster = self._client.scheduler_info()
        # Older releases give no total, and newer ones list only the first few workers.
        listed = sum(worker["nthreads"] for worker in cluster.get("workers", {}).values())
        return int(cluster.get("total_threads", listed))

    async def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        try:
            future = self._client.submit(
                _on_worker, __version__, task, _Opaque(arguments), pure=False
            )
            result: Result = await future
        except CatalogError:
            raise
        except asyncio.CancelledError:
            if (current := asyncio.current_task()) and current.cancelling():
                raise
            raise CatalogError("the connection to the Dask scheduler was lost") from None
        except Exception as error:
            raise CatalogError(f"the cluster failed: {str(error)[:300] or repr(error)}") from None
        return result

    async def close(self) -> None:
        with suppress(Exception):
            await asyncio.wait_for(self._client.close(), 1)


class _Opaque:
    """Arguments that Dask passes on as they are; it would search tuples for tasks."""

    def __init__(self, values: tuple[Any, ...]) -> None:
        self.values = values
