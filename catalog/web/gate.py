"""The checks that every request passes first, also one for a page of Datasette's own.

Datasette would read a form or a query of any size on the event loop, and would not notice that the
catalog has been removed or damaged.
"""

import asyncio
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

from datasette import Request

from catalog.arrays.levels import format_levels, parse_levels
from catalog.runtime.errors import BadInput, CatalogError
from catalog.store.files import check_catalog, holds_data
from catalog.web.forms import MAX_FORM_BYTES, check_field_count, is_multipart
from catalog.web.responses import Unavailable, refusal

Application = Callable[[dict[str, Any], Any, Any], Awaitable[None]]

UPLOAD_PATHS = (
    *("/check", "/check.json", "/check/report"),
    *("/augment", "/augment.json", "/augment/report", "/augment/sheet"),
)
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
            scope = _with_stored_levels(datasette, scope)
        await application(scope, receive, send)

    return gate


def _with_stored_levels(datasette: Any, scope: dict[str, Any]) -> dict[str, Any]:
    """Let a canned query take levels as the other pages do: SQL knows `2^4 3` only as `2^4 3^1`."""
    name = scope["path"].rpartition("/")[2].partition(".")[0]
    if name not in datasette.catalog_queries:
        return scope
    fields = parse_qsl(scope["query_string"].decode("latin-1"), keep_blank_values=True)
    try:
        stored = [(k, format_levels(parse_levels(v)) if k == "levels" else v) for k, v in fields]
    except BadInput:
        return scope
    return scope if stored == fields else scope | {"query_string": urlencode(stored).encode()}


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
        raise BadInput("only /check and /augment take a form that comes in parts")


def _check_available(path: Path) -> None:
    """Raise Unavailable if the catalog cannot be read. The message names it, but not its folder."""
    try:
        if not holds_data(path):
            raise Unavailable(f"the catalog {path.name} has been removed: `oacat build` makes one")
        check_catalog(path)
    except (CatalogError, OSError) as error:
        raise Unavailable(str(error).replace(str(path), path.name)) from None


async def _drain(request: Any) -> None:
    """Read the rest of a refused form, since a browser shows no answer until it has sent it all."""
    for _ in range(_DRAINED_MESSAGES):
        if not (await request.receive()).get("more_body"):
            return
