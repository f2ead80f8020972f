"""Serving the site."""

import asyncio
import errno
import socket
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path

from catalog.runtime.errors import BadInput, CatalogError
from catalog.store.files import check_catalog


def serve(path: Path, host: str, port: int, computes: bool | None = None) -> None:
    """Answer until interrupted. Unless told, it computes only for its own machine."""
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
        with suppress(KeyboardInterrupt):
            asyncio.run(_run(path, listener, address, computes))


async def _run(path: Path, listener: socket.socket, address: str, computes: bool) -> None:
    import uvicorn

    from catalog.web.site import create_site, warm_up

    site = create_site(path, computes)
    await warm_up(site)
    config = uvicorn.Config(site.app(), log_level="warning", timeout_graceful_shutdown=1)
    listener.listen()
    print(f"Serving {path} at {address}", flush=True)
    try:
        await uvicorn.Server(config).serve(sockets=[listener])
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
