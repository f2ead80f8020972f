"""The plugin's hooks: which address leads to which page, and how failures are answered."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from fractions import Fraction
from operator import getitem
from typing import Any, TypeVar
from urllib.parse import parse_qsl, quote

from datasette import Response, hookimpl
from markupsafe import Markup, escape

from catalog.arrays.levels import levels_slug, parse_levels
from catalog.experiments.design import Design
from catalog.experiments.phrases import numeral
from catalog.runtime.errors import BadInput, CatalogError
from catalog.store.descriptions import canned_queries
from catalog.store.files import is_outdated
from catalog.store.reader import Catalog, read_catalog
from catalog.web import asking, charts, checking, downloads, finding, objects
from catalog.web.addresses import Parameters
from catalog.web.explanations import EXPLANATIONS, explanation
from catalog.web.questions import MAX_TEXT, OPTIONS, Site
from catalog.web.record_tables import records_page
from catalog.web.worker import Busy, NotComputing

DATABASE = "catalog"
_MAX_FORM_BYTES = checking.MAX_UPLOAD_BYTES + 10_000
_DRAINED_MESSAGES = 1000
_RETRY_SECONDS = 3
_TWIN = r"(?P<twin>\.json)?$"
_FAMILY = r"(?P<levels>[^/]+)/(?P<strength>[0-9]+)"
_SLICE = _FAMILY + r"/(?P<runs>[0-9]+)"
_DESIGNS = (r"/design/(?P<label>[^/]+?)", f"/construction/{_SLICE}")
_BEST = r"/best/(?P<levels>[^/]+?)(?:/(?P<runs>[0-9]+))?"
_FORM_FIELDS = ("levels", "runs", *OPTIONS)
_FIELD_NAMES = {
    "--nearly": "the option “Nearly orthogonal”",
    "--interactions": "interactions",
    "--forbid": "forbidden combinations",
    "--block-count": "blocks",
    "--replicates": "“Replicates”",
    "--columns": "“Columns”",
    "--runs": "a budget of",
    "--table": "“Table”",
}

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
    return site_of(datasette) is not None and scope.get("path") in ("/check", "/check.json")


@hookimpl  # type: ignore[untyped-decorator]
def prepare_jinja2_environment(env: Any, datasette: Any) -> None:
    if site := site_of(datasette):
        questions = canned_queries(is_outdated(site.path))
        env.globals.update(charts=charts, topics=EXPLANATIONS, sql_questions=questions)
        env.globals.update(computes=site.worker.is_on)
        env.filters.update(levels=_raised, slug=_slug, thousands=_thousands, decimal=_decimal)
        env.filters.update(numeral=numeral, rows=_table_rows, plain=_without_flags)


@hookimpl  # type: ignore[untyped-decorator]
def render_cell(value: Any, column: str, datasette: Any) -> Markup | None:
    """In Datasette's own tables and query results, a label leads to its design's page."""
    is_label = isinstance(value, str) and re.fullmatch(r"L\d+(-\d+p\d+)+-\d+", value)
    if site_of(datasette) and is_label:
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


def _without_flags(text: str) -> str:
    """A message of the command line, with the form's words in place of its flags.

    A command at its end stays as it is to be typed.
    """
    text, *command = text.partition(": oacat ")
    for flag, words in _FIELD_NAMES.items():
        text = text.replace(flag, words)
    return "".join([text, *command])


def _table_rows(
    array: list[list[int]], blocks: list[int] | None, values: list[list[str]] | None
) -> Markup:
    """Runs, blocks and level values, or levels from 1. A template's loop is too slow for thousands of runs."""
    rows = [[block, *row] for block, row in zip(blocks, array, strict=True)] if blocks else array
    numbers = [str(level + 1) for level in range(max(map(max, rows)) + 1)]
    columns = [numbers] * bool(blocks) + (values or [numbers] * len(array[0]))
    cells = [[f"<td>{escape(value)}</td>" for value in own] for own in columns]
    lines = (
        f'<tr><th scope="row">{run}</th>{"".join(map(getitem, cells, row))}</tr>'
        for run, row in enumerate(rows, 1)
    )
    return Markup("".join(lines))


async def _body(request: Any) -> bytes:
    length = request.headers.get("content-length", "")
    if not length.isdigit() or int(length) > _MAX_FORM_BYTES:
        # A browser shows no answer to a form that was not read to its end.
        for _ in range(_DRAINED_MESSAGES):
            if not (await request.receive()).get("more_body"):
                break
        raise BadInput(
            "the form is too large: the site takes up to 1 MB, and the command line more"
        )
    return bytes(await request.post_body())


async def _parameters(request: Any) -> dict[str, str]:
    given = dict(parse_qsl(request.query_string))
    if request.method == "POST":
        given |= parse_qsl((await _body(request)).decode(errors="replace"))
    # Only the address may say which object is meant, and in which form.
    for name in ("label", "twin", "kind"):
        given.pop(name, None)
    return given | {name: value for name, value in request.url_vars.items() if value}


def _stored(make: Callable[[Catalog, Parameters], Made]) -> Maker[Made]:
    def read(site: Site, given: Parameters) -> Made:
        with read_catalog(site.path) as catalog:
            return make(catalog, given)

    return lambda site, given: asyncio.to_thread(read, site, given)


def _page(make: Maker[finding.Page], template: str) -> View:
    async def view(datasette: Any, request: Any) -> Any:
        try:
            page = await make(datasette.catalog_site, await _parameters(request))
        except CatalogError as error:
            return await _refusal(datasette, request, error)
        if request.url_vars.get("twin"):
            return Response.json(page)
        query = f"?{request.query_string}" if request.query_string else ""
        twin = f"{quote(request.path) if request.path != '/' else '/index'}.json{query}"
        return await _rendered(datasette, request, template, {"page": page, "twin": twin})

    return view


def _label_redirect(request: Any, field: str) -> Any:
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
            body = await _body(request) if request.method == "POST" else b""
            fields = checking.form_fields(request.headers.get("content-type", ""), body)
            context["page"] = await checking.check_page(site, fields)
    except CatalogError as error:
        if request.url_vars["twin"]:
            return await _refusal(datasette, request, error)
        context |= {"message": str(error), "status": _status(error)}
    if request.url_vars["twin"]:
        return Response.json(context["page"])
    context["pasted"] = {
        name: fields.get(name, b"").decode(errors="replace")
        for name in ("array", "columns", "table")
    }
    return await _rendered(datasette, request, "check", context, context.get("status", 200))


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
            return await _refusal(datasette, request, error)
        return await _send(download, send)

    return view


async def _slice_file(datasette: Any, request: Any, send: Any) -> Any:
    with read_catalog(datasette.catalog_site.path) as catalog:
        try:
            given = await _parameters(request)
            download = await asyncio.to_thread(downloads.slice_file, catalog, given)
        except CatalogError as error:
            return await _refusal(datasette, request, error)
        return await _send(download, send)


async def _send(download: downloads.Download, send: Any) -> None:
    headers = [(name.encode(), text.encode()) for name, text in download.headers.items()]
    await send({"type": "http.response.start", "status": 200, "headers": headers})
    while block := await asyncio.to_thread(download.next_block):
        await send({"type": "http.response.body", "body": block, "more_body": True})
    await send({"type": "http.response.body"})


def _status(error: CatalogError) -> int:
    statuses = {BadInput: 400, NotComputing: 403, Busy: 503}
    return next((status for kind, status in statuses.items() if isinstance(error, kind)), 404)


async def _refusal(datasette: Any, request: Any, error: CatalogError) -> Any:
    status = _status(error)
    if request.path.endswith(".json"):
        response = Response.json(
            {"ok": False, "status": status, "error": str(error)}, status=status
        )
    else:
        context = {"status": status, "message": str(error), "retry_seconds": _RETRY_SECONDS}
        response = await _rendered(datasette, request, "refusal", context, status)
    if isinstance(error, Busy):
        response.headers["retry-after"] = str(_RETRY_SECONDS)
    return response


async def _rendered(
    datasette: Any, request: Any, template: str, context: dict[str, Any], status: int = 200
) -> Any:
    typed = {name: request.args.get(name, "")[:MAX_TEXT] for name in _FORM_FIELDS}
    typed["factors"] = typed["factors"] or request.url_vars.get("levels") or ""
    html = await datasette.render_template(
        f"oa_{template}.html", context | {"typed": typed}, request
    )
    return Response.html(html, status=status)
