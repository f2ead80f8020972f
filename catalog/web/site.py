"""Creating and configuring the Datasette application that serves a catalog."""

import asyncio
import sqlite3
from collections.abc import Callable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from datasette.app import Datasette
from datasette.database import Database
from datasette.plugins import pm

from catalog.arrays.array import Array
from catalog.store.descriptions import canned_queries, descriptions
from catalog.store.files import check_catalog, connect_read_only
from catalog.symmetry.canonical import canonical_cells
from catalog.web import routes
from catalog.web.questions import Site
from catalog.web.worker import Worker

_HERE = Path(__file__).parent
_SETTINGS = {
    # A suggested facet whose count times out turns the page into an error.
    "suggest_facets": False,
    "facet_time_limit_ms": 2000,
    "sql_time_limit_ms": 5000,
    "default_page_size": 50,
    "truncate_cells_html": 80,
    "max_csv_mb": 0,
    # The catalog may grow while it is served.
    "default_cache_ttl": 0,
}
_FACETS = {"designs": ["runs"], "arrays": ["runs"], "slices": ["strength", "method"]}


class _CatalogDatabase(Database):  # type: ignore[misc]
    """A Datasette database that opens the file anew for each query.

    A connection kept open would stop a build from folding its log into the file, and would go on
    answering from a file that has been replaced.
    """

    def connect(self, write: bool = False) -> sqlite3.Connection:
        return connect_read_only(Path(self.path))

    async def execute_fn(self, fn: Callable[[sqlite3.Connection], Any]) -> Any:
        def run() -> Any:
            with closing(self.connect()) as connection:
                self.ds._prepare_connection(connection, self.name)
                return fn(connection)

        return await asyncio.get_running_loop().run_in_executor(self.ds.executor, run)


class _Site(Datasette):  # type: ignore[misc]
    """A Datasette with the catalog, the worker and the canned queries that `routes` uses."""

    def __init__(self, site: Site, queries: Mapping[str, Any], **options: Any) -> None:
        # First, since Datasette asks for the plugin's routes while it makes its client.
        self.catalog_site, self.catalog_queries = site, queries
        super().__init__(**options)


def create_site(path: Path, computes: bool = False) -> Any:
    """A read-only Datasette for this catalog. If it `computes`, close its worker at the end."""
    check_catalog(path)
    # Not an entry point, which would load the plugin into every Datasette of the user's.
    if not pm.is_registered(routes):
        pm.register(routes, name="oa-catalog")
    # With rich, Datasette prints a slow traceback for every 404.
    pm.get_plugin("datasette.handle_exception").rich = None
    queries = canned_queries(path)
    site = _Site(
        Site(path.absolute(), Worker(computes)),
        queries,
        metadata=_metadata(queries),
        settings=_SETTINGS,
        template_dir=str(_HERE / "templates"),
        static_mounts=[("static", str(_HERE / "static"))],
    )
    site.remove_database("_memory")
    site.add_database(_CatalogDatabase(site, str(path.absolute())), name=routes.DATABASE)
    return site


async def warm_up(site: Any) -> None:
    """Load the templates and the one kernel that pages use, so that no visitor waits for them."""
    canonical_cells(Array.full_factorial("2^2"))
    await site.invoke_startup()
    for template in (_HERE / "templates").iterdir():
        site.jinja_env.get_template(template.name)
    for page in ("", "/families", "/families/2~5E2,2", "?sql=select+1"):
        await site.client.get(f"/{routes.DATABASE}{page}")


def _metadata(canned: Mapping[str, Any]) -> dict[str, Any]:
    """What Datasette shows about the tables, and the canned queries that it offers."""
    tables = {
        name: {"description": text, "columns": columns, "facets": _FACETS.get(name, [])}
        for name, (_, text, columns) in descriptions().items()
    }
    queries = {name: query._asdict() for name, query in canned.items()}
    about = "Orthogonal arrays, enumerated completely and ranked exactly."
    return {
        "title": "oa-catalog",
        "databases": {
            routes.DATABASE: {"description": about, "tables": tables, "queries": queries}
        },
    }
