"""The plugin's hooks: which address leads to which page, and how failures are answered."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from fractions import Fraction
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, quote

from datasette import Response, hookimpl
from markupsafe import Markup

from catalog.arrays.levels import levels_slug, parse_levels
from catalog.errors import BadInput, CatalogError
from catalog.store.descriptions import canned_queries
from catalog.store.reader import Catalog, read_catalog
from catalog.web import charts, downloads, finding, objects
from catalog.web.addresses import Parameters
from catalog.web.explanations import EXPLANATIONS, explanation

DATABASE = "catalog"
_MAX_FORM_BYTES = 1_000_000
_TWIN = r"(?P<twin>\.json)?$"
_FAMILY = r"(?P<levels>[^/]+)/(?P<strength>[0-9]+)"
_SLICE = _FAMILY + r"/(?P<runs>[0-9]+)"
_DESIGNS = (r"/design/(?P<label>[^/]+?)", f"/construction/{_SLICE}")

View = Callable[..., Awaitable[Any]]


def catalog_file(datasette: Any) -> Path | None:
    """None for any other Datasette in this process, which the plugin must leave alone."""
    return getattr(datasette, "catalog_file", None)


@hookimpl  # type: ignore[untyped-decorator]
def register_routes(datasette: Any) -> list[tuple[str, View]]:
    if catalog_file(datasette) is None:
        return []
    return [
        (r"^/(?:(?:index)?(?P<twin>\.json))?$", _page(finding.home, "home")),
        (f"^/search{_TWIN}", _search),
        (f"^/family/{_FAMILY}{_TWIN}", _page(objects.family_page, "family")),
        (f"^/slice/{_SLICE}{_TWIN}", _page(objects.slice_page, "slice")),
        (f"^/slice/{_SLICE}/designs\\.(?P<kind>csv|json|oa)$", _file(downloads.slice_file)),
        *((f"^{start}/sheet$", _file(downloads.sheet_file)) for start in _DESIGNS),
        *((f"^{start}\\.(?P<kind>csv|oa)$", _file(downloads.design_file)) for start in _DESIGNS),
        *((f"^{start}{_TWIN}", _page(objects.design_page, "design")) for start in _DESIGNS),
        (f"^/about/(?P<topic>{'|'.join(EXPLANATIONS)}){_TWIN}", _page(explanation, "about")),
    ]


@hookimpl  # type: ignore[untyped-decorator]
def prepare_jinja2_environment(env: Any, datasette: Any) -> None:
    if catalog_file(datasette):
        env.globals.update(charts=charts, topics=EXPLANATIONS, sql_questions=canned_queries())
        env.filters.update(levels=_raised, slug=_slug, thousands=_thousands, decimal=_decimal)


@hookimpl  # type: ignore[untyped-decorator]
def render_cell(value: Any, column: str, datasette: Any) -> Markup | None:
    """In Datasette's own tables and query results, a label leads to its design's page."""
    is_label = isinstance(value, str) and re.fullmatch(r"L\d+(-\d+p\d+)+-\d+", value)
    if catalog_file(datasette) and is_label:
        return Markup('<a href="/design/{0}">{0}</a>').format(value)
    return None


def _raised(levels: str) -> Markup:
    terms = (term.split("^") for term in levels.split())
    return Markup(" ").join(Markup("{}<sup>{}</sup>").format(*term) for term in terms)


def _slug(levels: str) -> str:
    return levels_slug(parse_levels(levels))


def _thousands(number: int | str) -> str:
    return f"{int(number):,}"


def _decimal(fraction: str) -> str:
    return f"{float(Fraction(fraction)):.4g}"


async def _parameters(request: Any) -> dict[str, str]:
    given = dict(parse_qsl(request.query_string))
    if request.method == "POST":
        if int(request.headers.get("content-length", _MAX_FORM_BYTES + 1)) > _MAX_FORM_BYTES:
            raise BadInput("the form is too large")
        given |= parse_qsl((await request.post_body()).decode(errors="replace"))
    # Only the address may say which object is meant, and in which form.
    for name in ("label", "twin", "kind"):
        given.pop(name, None)
    return given | {name: value for name, value in request.url_vars.items() if value}


def _page(make: Callable[[Catalog, Parameters], finding.Page], template: str) -> View:
    async def view(datasette: Any, request: Any) -> Any:
        def read(given: Parameters) -> finding.Page:
            with read_catalog(datasette.catalog_file) as catalog:
                return make(catalog, given)

        try:
            page = await asyncio.to_thread(read, await _parameters(request))
        except CatalogError as error:
            return await _refusal(datasette, request, error)
        if request.url_vars.get("twin"):
            return Response.json(page)
        query = f"?{request.query_string}" if request.query_string else ""
        twin = f"{quote(request.path) if request.path != '/' else '/index'}.json{query}"
        return await _rendered(datasette, request, template, {"page": page, "twin": twin})

    return view


async def _search(datasette: Any, request: Any) -> Any:
    text = request.args.get("levels", "").strip()
    if re.fullmatch(r"[Ll][0-9]+-[-0-9pP]{1,200}", text):
        return Response.redirect(f"/design/L{text[1:].lower()}{request.url_vars['twin'] or ''}")
    return await _page(finding.results, "results")(datasette, request)


def _file(make: Callable[[Catalog, Parameters], downloads.Download]) -> View:
    async def view(datasette: Any, request: Any, send: Any) -> Any:
        with read_catalog(datasette.catalog_file) as catalog:
            try:
                download = await asyncio.to_thread(make, catalog, await _parameters(request))
            except CatalogError as error:
                return await _refusal(datasette, request, error)
            headers = [(name.encode(), text.encode()) for name, text in download.headers.items()]
            await send({"type": "http.response.start", "status": 200, "headers": headers})
            while block := await asyncio.to_thread(download.next_block):
                await send({"type": "http.response.body", "body": block, "more_body": True})
            await send({"type": "http.response.body"})
        return None

    return view


async def _refusal(datasette: Any, request: Any, error: CatalogError) -> Any:
    status = 400 if isinstance(error, BadInput) else 404
    if request.path.endswith(".json"):
        return Response.json({"ok": False, "status": status, "error": str(error)}, status=status)
    context = {"status": status, "message": str(error)}
    return await _rendered(datasette, request, "refusal", context, status)


async def _rendered(
    datasette: Any, request: Any, template: str, context: dict[str, Any], status: int = 200
) -> Any:
    typed = {name: request.args.get(name, "")[:200] for name in ("levels", "runs", "strength")}
    html = await datasette.render_template(
        f"oa_{template}.html", context | {"typed": typed}, request
    )
    return Response.html(html, status=status)
