"""`oacat serve`: binding the port, running the site under uvicorn, and stopping it cleanly."""

import asyncio
import errno
import logging
import socket
from concurrent.futures import ThreadPoolExecutor
from ipaddress import ip_address
from pathlib import Path

from catalog.runtime.errors import BadInput, CatalogError
from catalog.store.files import check_catalog

# Enough that some requests can wait for a locked catalog while the others are answered.
_THREADS = 32


def serve(path: Path, host: str, port: int, computes: bool | None = None) -> None:
    """Serve the catalog until interrupted.

    If `computes` is None, the site computes what is not stored only when it listens on loopback.
    """
    if not 0 <= port <= 65535:
        raise BadInput(f"the port must be from 0 to 65535, not {port}")
    if not host.strip():
        raise BadInput("the host is empty: give 127.0.0.1, or 0.0.0.0 for every address")
    check_catalog(path)
    with _bind(host, port) as listener:
        shown = f"[{host}]" if ":" in host else host
        address = f"http://{shown}:{listener.getsockname()[1]}/"
        if computes is None:
            computes = ip_address(listener.getsockname()[0]).is_loopback
        asyncio.run(_run(path, listener, address, computes))


async def _run(path: Path, listener: socket.socket, address: str, computes: bool) -> None:
    # Put off for start-up time: a wrong port or catalog is refused before they load.
    import uvicorn

    from catalog.web.site import create_site, warm_up

    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            # First, so that the requests that wait for the worker can end with an answer.
            await site.catalog_site.worker.close()
            # uvicorn cancels the requests that outlast the shutdown, with a traceback for each.
            logging.getLogger("uvicorn.error").disabled = True
            await super().shutdown(sockets)

    asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(_THREADS))
    site = create_site(path, computes)
    await warm_up(site)
    config = uvicorn.Config(site.app(), log_level="warning", timeout_graceful_shutdown=1)
    listener.listen()
    print(f"Serving {path} at {address}", flush=True)
    try:
        await Server(config).serve(sockets=[listener])
    finally:
        await site.catalog_site.worker.close()


def _bind(host: str, port: int) -> socket.socket:
    """Claim the port at once, but accept nothing until the site is ready."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    # A restart needs SO_REUSEADDR, but on Windows that would take a port that is in use.
    reuse = getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR)
    listener.setsockopt(socket.SOL_SOCKET, reuse, 1)
    try:
        listener.bind((host, port))
    except (OSError, UnicodeError, TypeError) as error:
        listener.close()
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise CatalogError(f"port {port} is in use: choose another with --port") from None
        raise BadInput(f"cannot listen on {host}, port {port}: check --host and --port") from None
    # Connections inherit this; without it a response's second packet waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
