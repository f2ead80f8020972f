"""Making responses: pages, JSON, files and refusals.

One event loop serves all visitors. So anything that waits, or that takes longer for a larger request
or answer, is done in a thread.
"""

import asyncio
from typing import Any

from datasette import Response

from catalog.runtime.errors import BadInput, CatalogError
from catalog.web.downloads import Download
from catalog.web.fields import MAX_TEXT
from catalog.web.questions import OPTIONS
from catalog.web.worker import Busy, NotComputing

_RETRY_SECONDS = 3
_FORM_FIELDS = ("levels", "runs", *OPTIONS)


class Unavailable(CatalogError):
    """The catalog that the site was started with cannot be read at present."""


async def json_response(content: Any, status: int = 200) -> Any:
    return await asyncio.to_thread(Response.json, content, status=status)


async def rendered(
    datasette: Any, request: Any, template: str, context: dict[str, Any], status: int = 200
) -> Any:
    """The page of a template. Its forms show again what the visitor has typed."""

    def render() -> Any:
        arguments = request.args
        typed = {name: arguments.get(name, "")[:MAX_TEXT] for name in _FORM_FIELDS}
        typed["factors"] = typed["factors"] or request.url_vars.get("levels") or ""
        # Datasette renders in a coroutine that never yields, so that gets a loop of its own.
        page = datasette.render_template(f"oa_{template}.html", context | {"typed": typed}, request)
        return Response.html(asyncio.run(page), status=status)

    await datasette.invoke_startup()  # a refusal at the gate may come before Datasette's own call
    return await asyncio.to_thread(render)


async def send_download(download: Download, send: Any) -> None:
    headers = [(name.encode(), text.encode()) for name, text in download.headers.items()]
    await send({"type": "http.response.start", "status": 200, "headers": headers})
    while block := await asyncio.to_thread(download.next_block):
        await send({"type": "http.response.body", "body": block, "more_body": True})
    await send({"type": "http.response.body"})


def status_of(error: CatalogError) -> int:
    """The HTTP status for a failure. It is 404 unless the kind of error has a status of its own."""
    statuses = {BadInput: 400, NotComputing: 403, Busy: 503, Unavailable: 503}
    return next((status for kind, status in statuses.items() if isinstance(error, kind)), 404)


async def refusal(datasette: Any, request: Any, error: CatalogError) -> Any:
    """The page, or the JSON, that says why a request is not answered."""
    status = status_of(error)
    if request.path.endswith(".json"):
        response = await json_response({"ok": False, "status": status, "error": str(error)}, status)
    else:
        template = "unavailable" if isinstance(error, Unavailable) else "refusal"
        context = {"status": status, "message": str(error), "retry_seconds": _RETRY_SECONDS}
        response = await rendered(datasette, request, template, context, status)
    if status == 503:
        response.headers["retry-after"] = str(_RETRY_SECONDS)
    return response
