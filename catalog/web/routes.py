"""The plugin's hooks: which address leads to which page, and what the templates may call."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from contextlib import ExitStack
from fractions import Fraction
from operator import getitem
from typing import Any, TypeVar
from urllib.parse import quote

from datasette import Response, hookimpl
from markupsafe import Markup, escape

from catalog.arrays.levels import levels_slug, parse_levels
from catalog.reports.design import Design
from catalog.reports.phrases import numeral
from catalog.runtime.errors import CatalogError
from catalog.store.reader import Catalog, read_catalog
from catalog.web import asking, charts, checking, downloads, finding, objects
from catalog.web.addresses import Parameters
from catalog.web.explanations import EXPLANATIONS, explanation
from catalog.web.fields import fields_of, sections_of, without_flags
from catalog.web.forms import encoded_fields, form_fields
from catalog.web.gate import UPLOAD_PATHS, Application, gated
from catalog.web.questions import Site
from catalog.web.record_tables import ordered_records_page, records_page
from catalog.web.responses import json_response, refusal, rendered, send_download, status_of

DATABASE = "catalog"
_TWIN = r"(?P<twin>\.json)?$"
_FAMILY = r"(?P<levels>[^/]+)/(?P<strength>[0-9]+)"
_SLICE = _FAMILY + r"/(?P<runs>[0-9]+)"
_DESIGNS = (r"/design/(?P<label>[^/]+?)", f"/construction/{_SLICE}")
_BEST = r"/best/(?P<levels>[^/]+?)(?:/(?P<runs>[0-9]+))?"

Made = TypeVar("Made")
Maker = Callable[[Site, Parameters], Awaitable[Made]]
View = Callable[..., Awaitable[Any]]


def site_of(datasette: Any) -> Site | None:
    """None for any other Datasette in this process, which the plugin must leave alone."""
    return getattr(datasette, "catalog_site", None)


@hookimpl  # type: ignore[untyped-decorator]
def register_routes(datasette: Any) -> list[tuple[str, View]]:
    if site_of(datasette) is None:
        return []
    stored_design = _stored(objects.requested_design)
    designs = {_BEST: asking.requested_design} | dict.fromkeys(_DESIGNS, stored_design)
    files = {"/sheet$": downloads.sheet_file, r"\.(?P<kind>csv|oa)$": downloads.design_file}
    return [
        (r"^/(?:(?:index)?(?P<twin>\.json))?$", _page(_stored(finding.home), "home")),
        (f"^/search{_TWIN}", _search),
        (f"^/ask{_TWIN}", _ask),
        (f"^/check{_TWIN}", _check),
        (f"^/records(?:/(?P<count>[0-9]+))?{_TWIN}", _page(_stored(records_page), "records")),
        (f"^/records/ordered{_TWIN}", _page(_stored(ordered_records_page), "ordered_records")),
        (f"^/family/{_FAMILY}{_TWIN}", _page(_stored(objects.family_page), "family")),
        (f"^/slice/{_SLICE}{_TWIN}", _page(_stored(objects.slice_page), "slice")),
        (f"^/slice/{_SLICE}/designs\\.(?P<kind>csv|json|oa)$", _slice_file),
        *(
            (f"^{start}{end}", _design_file(find, write))
            for start, find in designs.items()
            for end, write in files.items()
        ),
        *(
            (f"^{start}{_TWIN}", _page(_stored(objects.design_page), "design"))
            for start in _DESIGNS
        ),
        (f"^{_BEST}(?P<twin>\\.json)$", _page(asking.best_json, "design")),
        (f"^{_BEST}$", _page(asking.best_page, "design")),
        (
            f"^/about/(?P<topic>{'|'.join(EXPLANATIONS)}){_TWIN}",
            _page(_stored(explanation), "about"),
        ),
    ]


@hookimpl  # type: ignore[untyped-decorator]
def skip_csrf(datasette: Any, scope: dict[str, Any]) -> bool:
    """A check changes nothing, and other programs' cookies for this host must not stop it."""
    return site_of(datasette) is not None and scope.get("path") in UPLOAD_PATHS


@hookimpl  # type: ignore[untyped-decorator]
def asgi_wrapper(datasette: Any) -> Callable[[Application], Application]:
    def wrap(application: Application) -> Application:
        return gated(datasette, application) if site_of(datasette) else application

    return wrap


@hookimpl  # type: ignore[untyped-decorator]
def prepare_jinja2_environment(env: Any, datasette: Any) -> None:
    if site := site_of(datasette):
        env.globals.update(
            charts=charts, topics=EXPLANATIONS, sql_questions=datasette.catalog_queries
        )
        env.globals.update(computes=site.worker.is_on, sections_of=sections_of)
        env.filters.update(levels=_raised, slug=_slug, thousands=_thousands, decimal=_decimal)
        env.filters.update(numeral=numeral, rows=_table_rows, plain=without_flags)


@hookimpl  # type: ignore[untyped-decorator]
def render_cell(value: Any, column: str, datasette: Any) -> Markup | None:
    """In Datasette's own tables and query results, a label leads to its design's page."""
    is_label = isinstance(value, str) and re.fullmatch(r"L\d+(-\d+p\d+)+-\d+", value)
    if site_of(datasette) and is_label:
        return Markup('<a href="/design/{0}">{0}</a>').format(value)
    return None


def _raised(levels: str) -> Markup:
    """Levels with their exponents raised."""
    terms = (term.split("^") for term in levels.split())
    return Markup(" ").join(Markup("{}<sup>{}</sup>").format(*term) for term in terms)


def _slug(levels: str) -> str:
    return levels_slug(parse_levels(levels))


def _thousands(number: int | str) -> str:
    return f"{int(number):,}"


def _decimal(fraction: str) -> str:
    return f"{float(Fraction(fraction)):.4g}"


def _table_rows(
    array: list[list[int]], groups: list[list[int] | None], values: list[list[str]] | None
) -> Markup:
    """An array's table rows: each run's number, its block and whole plot, and its
    values or its levels from 1.

    A loop in a template would be too slow for thousands of runs.
    """
    present = [own for own in groups if own]
    rows = [[*own, *row] for *own, row in zip(*present, array, strict=True)]
    numbers = [str(level + 1) for level in range(max(map(max, rows)) + 1)]
    columns = [numbers] * len(present) + (values or [numbers] * len(array[0]))
    cells = [[f"<td>{escape(value)}</td>" for value in own] for own in columns]
    lines = (
        f'<tr><th scope="row">{run}</th>{"".join(map(getitem, cells, row))}</tr>'
        for run, row in enumerate(rows, 1)
    )
    return Markup("".join(lines))


async def _parameters(request: Any) -> dict[str, str]:
    """The fields of the query and of the form, and the parts of the address."""
    given = encoded_fields(request.query_string)
    if request.method == "POST":
        form = (await request.post_body()).decode(errors="replace")
        given |= await asyncio.to_thread(encoded_fields, form)
    # Only the address may say which object is meant, and in which form.
    for name in ("label", "twin", "kind"):
        given.pop(name, None)
    return given | {name: value for name, value in request.url_vars.items() if value}


def _stored(make: Callable[[Catalog, Parameters], Made]) -> Maker[Made]:
    """A maker of what is only read from the catalog, which it does in a thread."""

    def read(site: Site, given: Parameters) -> Made:
        with read_catalog(site.path) as catalog:
            return make(catalog, given)

    return lambda site, given: asyncio.to_thread(read, site, given)


def _page(make: Maker[finding.Page], template: str) -> View:
    """The view of a page. Its *twin* is the same content as JSON, at the address with `.json`."""

    async def view(datasette: Any, request: Any) -> Any:
        try:
            page = await make(datasette.catalog_site, await _parameters(request))
        except CatalogError as error:
            return await refusal(datasette, request, error)
        if request.url_vars.get("twin"):
            return await json_response(page)
        query = f"?{request.query_string}" if request.query_string else ""
        twin = f"{quote(request.path) if request.path != '/' else '/index'}.json{query}"
        return await rendered(datasette, request, template, {"page": page, "twin": twin})

    return view


def _label_redirect(request: Any, field: str) -> Any:
    """If a label was typed into this field, the way to that design's page; else None."""
    text = request.args.get(field, "").strip()
    if re.fullmatch(r"[Ll][0-9]+-[-0-9pP]{1,200}", text):
        return Response.redirect(f"/design/L{text[1:].lower()}{request.url_vars['twin'] or ''}")
    return None


async def _search(datasette: Any, request: Any) -> Any:
    view = _page(_stored(finding.results), "results")
    return _label_redirect(request, "levels") or await view(datasette, request)


async def _ask(datasette: Any, request: Any) -> Any:
    view = _page(asking.sizes_page, "sizes")
    return _label_redirect(request, "factors") or await view(datasette, request)


async def _check(datasette: Any, request: Any) -> Any:
    site, fields = datasette.catalog_site, dict[str, bytes]()
    context: dict[str, Any] = {}
    try:
        if request.method == "POST" or request.url_vars["twin"]:
            body = await request.post_body() if request.method == "POST" else b""
            content_type = request.headers.get("content-type", "")
            fields = await asyncio.to_thread(form_fields, content_type, body)
            context["page"] = await checking.check_page(site, fields)
    except CatalogError as error:
        if request.url_vars["twin"]:
            return await refusal(datasette, request, error)
        context |= {"message": str(error), "status": status_of(error)}
    if request.url_vars["twin"]:
        return await json_response(context["page"])
    context["pasted"] = {
        name: fields.get(name, b"").decode(errors="replace")
        for name in ("array", *(field.name for field in fields_of("check")))
    }
    return await rendered(datasette, request, "check", context, context.get("status", 200))


def _design_file(
    find: Maker[Design], write: Callable[[Design, Parameters], downloads.Download]
) -> View:
    async def view(datasette: Any, request: Any, send: Any) -> Any:
        try:
            given = await _parameters(request)
            download = await asyncio.to_thread(
                write, await find(datasette.catalog_site, given), given
            )
        except CatalogError as error:
            return await refusal(datasette, request, error)
        return await send_download(download, send)

    return view


async def _slice_file(datasette: Any, request: Any, send: Any) -> Any:
    """The catalog stays open while the slice is sent, block by block."""
    opened = ExitStack()

    def start(given: Parameters) -> downloads.Download:
        catalog = opened.enter_context(read_catalog(datasette.catalog_site.path))
        return downloads.slice_file(catalog, given)

    try:
        download = await asyncio.to_thread(start, await _parameters(request))
        return await send_download(download, send)
    except CatalogError as error:
        return await refusal(datasette, request, error)
    finally:
        await asyncio.to_thread(opened.close)
