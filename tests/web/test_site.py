"""The site, through Datasette's own client."""

import asyncio
import csv
import html
import io
import re
import sqlite3
from contextlib import closing

import obvious
import openpyxl
import pytest
from datasette.app import Datasette
from reference import BASES, PAPER_TABLES

from catalog.store.descriptions import canned_queries, descriptions
from catalog.web.site import create_site

PAGES = [
    "/index",
    "/search?levels=2^4+3",
    "/search?levels=2^9&runs=28",
    "/family/2p5/2",
    "/family/2p2/2",
    "/family/3p8/2",
    "/slice/2p5/2/16",
    "/slice/2p5/2/36?page=25",
    "/slice/2p5/2/4",
    "/slice/3p8/2/18",
    "/slice/2p2/2/8",
    "/slice/2p7/2/20",
    "/design/L20-2p5-1",
    "/design/L16-2p15-2",
    "/design/L18-2p1-3p4-7",
    "/design/L12-2p2-1",
    "/construction/3p13/2/27",
    "/about/terms",
    "/about/labels",
    "/about/reliability",
]
HOSTILE = "<script>alert('x')</script>\"' OR 1=1 --"


@pytest.fixture(scope="module")
def get(catalog_file):
    with asyncio.Runner() as runner:
        site = create_site(catalog_file)
        yield lambda path, **query: runner.run(site.client.get(path, params=query or None))


def twin(page):
    path, mark, query = page.partition("?")
    return f"{path}.json{mark}{query}"


@pytest.mark.parametrize("page", PAGES)
def test_a_page_its_twin_and_its_links(get, page):
    response = get(page.removesuffix("index"))
    assert response.status_code == 200 and get(twin(page)).json()
    links = set(map(html.unescape, re.findall(r'(?:href|src)="([^"#]+)', response.text)))
    assert twin(page) in links or twin(page.replace("^", "%5E")) in links
    kinds = {}
    for link in sorted(links):
        assert link.startswith("/"), "everything is served from here"
        kinds.setdefault(re.sub(r"[0-9]+", "", link), link)
    for link in kinds.values():
        assert get(link).status_code == 200, link


def test_each_size_is_marked(get):
    sizes = {size["runs"]: size for size in get("/search.json", levels="3^8").json()["sizes"]}
    statuses = [sizes[runs]["status"] for runs in (9, 18, 27, 45)]
    assert statuses == ["impossible", "impossible", "constructed", "not computed"]
    assert "Rao" in sizes[9]["reason"] and "enumeration" in sizes[18]["reason"]
    assert obvious.has_strength([3] * 8, sizes[27]["design"]["array"], 2)
    assert sizes[27]["design"]["label"] is None and "oacat build" in sizes[45]["command"]
    (size,) = get("/search.json", levels="3x2x2x2x2", runs="12").json()["sizes"]
    assert (size["status"], size["design"]["label"]) == ("complete", "L12-2p4-3p1-1")
    assert get("/search", levels=" l16-2P5-1").headers["location"] == "/design/L16-2p5-1"


def test_the_papers_tables(get):
    basis = get("/family/2p5/2.json").json()["basis"]
    assert {entry["runs"]: int(entry["elements"]) for entry in basis} == BASES["2^5", 2]
    assert (
        dict(row[:2] for row in get("/catalog/paper_table_1.json").json()["rows"])
        == BASES["2^5", 2]
    )
    for number, runs in ((2, 16), (3, 20)):
        rows = get(f"/catalog/paper_table_{number}.json").json()["rows"]
        assert {(kind, a3): count for kind, a3, count, _ in rows} == PAPER_TABLES[runs]
        page = get(f"/slice/2p5/2/{runs}").text
        assert all(f"<td>{count:,}</td>" in page for count in PAPER_TABLES[runs].values())


def test_a_design_page(get):
    page = get("/design/L20-2p5-1.json").json()
    (split,) = page["decompositions"]
    assert [part["label"][:7] for part in split["parts"]] == ["L8-2p5-", "L12-2p5"]
    assert (split["parts"][0]["share"][2], split["cross_terms"][0]["term"][2]) == ("8/25", "-8/25")
    assert page["counting_function"].startswith("5/8") and sum(page["counting_vector"]) == 20
    assert max(map(max, page["aliasing"]["values"])) == 0.04
    assert "Only the best 5 designs" in get("/slice/2p7/2/20").text


def test_a_whole_slice_downloads(get):
    assert len(get("/slice/2p5/2/36/designs.json").json()["designs"]) == 1242
    assert get("/slice/2p5/2/36/designs.csv").text.count("\n") == 1 + 36 * 1242
    assert get("/slice/2p5/2/36/designs.oa").text.startswith("5 36 1242\n")


def test_the_run_sheet_form(get):
    form = {
        "name1": "=A\r\nSet-Cookie: x",
        "values1": "0,20; -5",
        "name5": HOSTILE,
        "values5": "@a, b, c",
        "seed": "3",
    }
    response = get("/design/L12-2p4-3p1-1/sheet", **form)
    assert response.headers["content-disposition"].endswith('"L12-2p4-3p1-1-seed3.csv"')
    header, *rows = csv.reader(io.StringIO(response.text, newline=""))
    assert (header[2], header[6]) == ("'" + form["name1"], HOSTILE)
    assert {row[2] for row in rows} == {"0,20", "-5"} and {row[6] for row in rows} == {
        "'@a",
        "b",
        "c",
    }
    content = get("/design/L12-2p4-3p1-1/sheet", format="xlsx", replicates="2").content
    assert openpyxl.load_workbook(io.BytesIO(content)).active.max_row == 25


@pytest.mark.parametrize(
    ("path", "query", "status", "words"),
    [
        ("/design/L16-2p5-12", {}, 404, "11 designs"),
        ("/design/L28-2p9-1", {}, 404, "oacat build"),
        ("/design/<b>", {}, 404, "labels look like"),
        ("/slice/2p5/2/17", {}, 404, "multiple of 4"),
        ("/slice/2p5/2/16", {"page": "2"}, 404, "from 1 to 1"),
        ("/family/7p7/2", {}, 404, "nothing on"),
        ("/construction/7p9/2/49", {}, 404, "No stored construction"),
        ("/search", {"levels": HOSTILE}, 400, "write them like"),
        ("/search", {"levels": "2^999999"}, 400, "limit"),
        ("/search", {"levels": "2^3", "runs": HOSTILE}, 400, "whole number"),
        ("/search", {"levels": "2^3", "strength": "9"}, 400, "above the number"),
        ("/design/L8-2p5-1/sheet", {"replicates": "1000000"}, 400, "too many"),
        ("/design/L8-2p5-1/sheet", {"name1": HOSTILE, "values1": "one"}, 400, "needs 2"),
        ("/design/L8-2p5-1/sheet", {"name1": "B"}, 400, "two factors"),
    ],
)
def test_refusals_help(get, path, query, status, words):
    response = get(path, **query)
    assert response.status_code == status and words.lower() in response.text.lower()
    assert "<script" not in response.text and "<b>" not in response.text


def test_datasettes_own_pages(get):
    for name, described in descriptions().items():
        page = get(f"/catalog/{name}")
        assert page.status_code == 200 and described.text in html.unescape(page.text)
        assert all(text in html.unescape(page.text) for text in described.columns.values()), name
    assert 'href="/design/L20-2p5-1"' in get("/catalog/best_designs", label="L20-2p5-1").text
    assert 'href="/design/L20-2p5-1"' in get("/catalog/designs/L20-2p5-1").text
    assert get("/catalog/nothing").status_code == 404
    assert get("/catalog", sql="DELETE FROM designs").status_code == 400


@pytest.mark.parametrize(
    ("name", "given", "first"),
    [
        ("best_for", {"levels": "2^5", "runs": "20"}, ("L20-2p5-1", 1)),
        ("best_by_runs", {"levels": "2^5"}, ("L8-2p5-1",)),
        ("smallest_for", {"levels": "2^4 3^1"}, ("2^4 3^1", 2, 12)),
        ("most_factors", {"runs": "24", "strength": "3"}, (24, 3, 12, 1)),
        ("without_repeats", {"levels": "2^3"}, ("L4-2p3-1",)),
        ("at_lower_bound", {"levels": "2^5"}, ("L12-2p5-1",)),
        ("irreducible", {"levels": "2^4", "strength": "2"}, ("L8-2p4-1",)),
        ("with_blocks", {"levels": "2^5", "blocks": "8+12"}, ("L20-2p5-1",)),
    ],
)
def test_canned_queries_also_run_in_plain_sqlite(get, catalog_file, name, given, first):
    with closing(sqlite3.connect(catalog_file)) as connection:
        rows = connection.execute(canned_queries()[name].sql, given).fetchall()
    assert rows[0][: len(first)] == first
    assert get(f"/catalog/{name}.json", **given).json()["rows"] == list(map(list, rows))


def test_a_canned_query_takes_levels_as_they_are_typed_elsewhere(get):
    name = next(name for name, own in canned_queries().items() if ":max_runs" in own.sql)
    stored, typed = (
        get(f"/catalog/{name}.json", levels=levels, max_runs=24, strength=2).json()["rows"]
        for levels in ("2^4 3^1", "3,2,2,2,2")
    )
    assert stored and typed == stored


def test_other_datasettes_are_left_alone(get):
    async def home():
        return await Datasette().client.get("/")

    assert "orthogonal" in get("/").text and "orthogonal" not in asyncio.run(home()).text


def test_serving_needs_a_catalog(oacat):
    assert "oacat build" in oacat("serve").refusal()
