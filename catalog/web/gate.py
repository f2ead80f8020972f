"""What every request passes before it reaches a page, be that ours or Datasette's own.

Datasette reads forms and queries of any size on the event loop, and takes its database for granted.
"""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

from datasette import Request

from catalog.runtime.errors import BadInput, CatalogError
from catalog.store.files import check_catalog, holds_data
from catalog.web.forms import MAX_FORM_BYTES, check_field_count, is_multipart
from catalog.web.responses import Unavailable, refusal

Application = Callable[[dict[str, Any], Any, Any], Awaitable[None]]

UPLOAD_PATHS = ("/check", "/check.json")
_STATIC_PATHS = ("/static/", "/-/static/")
_DRAINED_MESSAGES = 1000


def gated(datasette: Any, application: Application) -> Application:
    """The ASGI application, behind a check of each request's size and of the catalog."""

    async def gate(scope: dict[str, Any], receive: Any, send: Any) -> None:
        if scope["type"] == "http" and not scope["path"].startswith(_STATIC_PATHS):
            # Datasette's renderer asks for a token, which its own layers add later.
            request = Request(scope | {"csrftoken": lambda: ""}, receive)
            try:
                _check_size(request)
                await asyncio.to_thread(_check_available, datasette.catalog_site.path)
            except CatalogError as error:
                await _drain(request)
                await (await refusal(datasette, request, error)).asgi_send(send)
                return
        await application(scope, receive, send)

    return gate


def _check_size(request: Any) -> None:
    check_field_count(request.query_string.count("&") + 1)
    headers = request.headers
    length = headers.get("content-length", "0")
    if "transfer-encoding" in headers or not length.isdecimal():
        raise BadInput("the form must state its length: the site takes up to 1 MB")
    if len(length) > 20 or int(length) > MAX_FORM_BYTES:
        raise BadInput(
            "the form is too large: the site takes up to 1 MB, and the command line more"
        )
    if is_multipart(headers.get("content-type", "")) and request.path not in UPLOAD_PATHS:
        raise BadInput("only /check takes a form that comes in parts")


def _check_available(path: Path) -> None:
    """Visitors are told the catalog's name, and not its folder."""
    try:
        if not holds_data(path):
            raise Unavailable(f"the catalog {path.name} has been removed: `oacat build` makes one")
        check_catalog(path)
    except (CatalogError, OSError) as error:
        raise Unavailable(str(error).replace(str(path), path.name)) from None


async def _drain(request: Any) -> None:
    """A browser shows no answer to a form that was not read to its end."""
    for _ in range(_DRAINED_MESSAGES):
        if not (await request.receive()).get("more_body"):
            return
