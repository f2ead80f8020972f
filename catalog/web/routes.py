"""The hooks of the Datasette plugin: which address leads to which page, and what templates may call."""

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
from catalog.reports.run_sheet import draw_seed
from catalog.runtime.errors import CatalogError
from catalog.store.reader import Catalog, read_catalog
from catalog.web import asking, charts, downloads, finding, given_runs, objects
from catalog.web.addresses import Parameters
from catalog.web.explanations import EXPLANATIONS, explanation
from catalog.web.fields import sections_of, without_flags
from catalog.web.forms import encoded_fields
from catalog.web.gate import UPLOAD_PATHS, Application, gated
from catalog.web.questions import Site
from catalog.web.record_tables import ordered_records_page, records_page
from catalog.web.responses import json_response, refusal, rendered, send_download, status_of
from catalog.web.uploads import Upload, upload_in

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
    """The site that a Datasette serves; None for any other one, which the plugin leaves alone."""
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
        (f"^/(?P<command>check|augment){_TWIN}", _given_runs),
        ("^/(?P<command>check|augment)/report$", _given_runs_file(given_runs.report_file)),
        ("^/(?P<command>augment)/sheet$", _given_runs_file(given_runs.sheet_file)),
        (f"^{_BEST}/report$", _file(_best_report)),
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
    """Exempt uploads from Datasette's CSRF check.

    They change nothing, and a cookie that another program has set for this host would fail it.
    """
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
        env.globals.update(computes=site.worker.is_on, sections_of=sections_of, draw_seed=draw_seed)
        env.filters.update(levels=_raised, slug=_slug, thousands=_thousands, decimal=_decimal)
        env.filters.update(numeral=numeral, rows=_table_rows, plain=without_flags)
        env.filters.update(sentences=_sentences)


@hookimpl  # type: ignore[untyped-decorator]
def render_cell(value: Any, column: str, datasette: Any) -> Markup | None:
    """Link each label in Datasette's own tables and query results to its design's page."""
    is_label = isinstance(value, str) and re.fullmatch(r"L\d+(-\d+p\d+)+-\d+", value)
    if site_of(datasette) and is_label:
        return Markup('<a href="/design/{0}">{0}</a>').format(value)
    return None


def _raised(levels: str) -> Markup:
    """Levels such as 2^4 3^1 as HTML, with the exponents as superscripts."""
    terms = (term.split("^") for term in levels.split())
    return Markup(" ").join(Markup("{}<sup>{}</sup>").format(*term) for term in terms)


def _sentences(text: str) -> list[str]:
    """A verdict's sentences, so that each can have a paragraph."""
    return re.split(r"(?<=\.) (?=[A-Z])", text)


def _slug(levels: str) -> str:
    return levels_slug(parse_levels(levels))


def _thousands(number: int | str) -> str:
    return f"{int(number):,}"


def _decimal(fraction: str) -> str:
    return f"{float(Fraction(fraction)):.4g}"


def _table_rows(
    array: list[list[int]], groups: list[list[int] | None], values: list[list[str]] | None
) -> Markup:
    """An array as rows of an HTML table.

    A row has the run's number, any block and whole plot, and its `values` or its levels from 1.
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
    """Turn a function that only reads the catalog into one that opens it and runs in a thread."""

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
            page.pop("pictures", None)  # they are drawn only when the template asks
            return await json_response(page)
        query = f"?{request.query_string}" if request.query_string else ""
        twin = f"{quote(request.path) if request.path != '/' else '/index'}.json{query}"
        return await rendered(datasette, request, template, {"page": page, "twin": twin})

    return view


def _label_redirect(request: Any, field: str) -> Any:
    """A redirect to a design's page, if its label was typed into this field; else None."""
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


async def _upload(request: Any) -> Upload:
    body = await request.post_body() if request.method == "POST" else b""
    content_type = request.headers.get("content-type", "")
    return await asyncio.to_thread(upload_in, content_type, body, request.url_vars["command"])


async def _given_runs(datasette: Any, request: Any) -> Any:
    """The view of `/check` and `/augment`. A failure is shown above the form, which stays filled."""
    command, is_twin = request.url_vars["command"], request.url_vars["twin"]
    context: dict[str, Any] = {"upload": Upload(), "status": 200}
    try:
        context["upload"] = upload = await _upload(request)
        if is_twin or (request.method == "POST" and not upload.typed.get("passed_on")):
            found = await given_runs.judged(datasette.catalog_site, command, upload)
            if is_twin:
                return await json_response(found.page)
            context |= await asyncio.to_thread(given_runs.shown, found)
    except CatalogError as error:
        if is_twin:
            return await refusal(datasette, request, error)
        context |= {"message": str(error), "status": status_of(error)}
    return await rendered(datasette, request, command, context, context["status"])


def _file(make: Callable[[Site, Any], Awaitable[downloads.Download]]) -> View:
    """The view that sends a download, or the refusal if `make` fails."""

    async def view(datasette: Any, request: Any, send: Any) -> Any:
        try:
            download = await make(datasette.catalog_site, request)
        except CatalogError as error:
            return await refusal(datasette, request, error)
        return await send_download(download, send)

    return view


def _design_file(
    find: Maker[Design], write: Callable[[Design, Parameters], downloads.Download]
) -> View:
    async def make(site: Site, request: Any) -> downloads.Download:
        given = await _parameters(request)
        return await asyncio.to_thread(write, await find(site, given), given)

    return _file(make)


def _given_runs_file(write: Callable[[given_runs.Judged, Upload], downloads.Download]) -> View:
    async def make(site: Site, request: Any) -> downloads.Download:
        upload = await _upload(request)
        found = await given_runs.judged(site, request.url_vars["command"], upload)
        return await asyncio.to_thread(write, found, upload)

    return _file(make)


async def _best_report(site: Site, request: Any) -> downloads.Download:
    return await asking.report_file(site, await _parameters(request))


async def _slice_file(datasette: Any, request: Any, send: Any) -> Any:
    """The view of a slice's download. The catalog stays open until the last block is sent."""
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
