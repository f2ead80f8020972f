"""No request holds up the others, and a catalog that is gone gets a clear page."""

import asyncio
import sqlite3
import sys
import threading
from itertools import combinations

import jinja2
import pytest

from catalog.web import forms, questions
from catalog.web.site import create_site

PAGES = [
    "/",
    "/design/L8-2p5-1",
    "/design/L8-2p5-1/sheet",
    "/slice/2p5/2/16/designs.csv",
    "/ask?factors=2^5",
    "/best/2p5.json",
    "/best/2p5",
    "/best/2p5/report",
    "/catalog",
    "/catalog/slices.json",
    "/catalog?sql=select+1",
]
IN_PARTS = {"content-type": "multipart/form-data; boundary=b"}


@pytest.fixture
def visit(own_copy):
    with asyncio.Runner() as runner:
        site = create_site(own_copy)

        def request(address, method="GET", **more):
            return runner.run(site.client.request(method, address, **more))

        yield request


def threads_of(monkeypatch, owner, name):
    """The threads in which a function is called from now on. The event loop has the main one."""
    threads, function = set(), getattr(owner, name)

    def watched(*arguments, **options):
        if arguments[0] != ":memory:":  # Datasette's test of what SQLite can do
            threads.add(threading.current_thread())
        return function(*arguments, **options)

    monkeypatch.setattr(owner, name, watched)
    return threads


@pytest.mark.parametrize("page", PAGES)
def test_sqlite_is_never_opened_on_the_loop(visit, monkeypatch, page):
    threads = threads_of(monkeypatch, sqlite3, "connect")
    assert visit(page).status_code == 200
    assert threads and threading.main_thread() not in threads


def test_forms_are_read_and_pages_drawn_off_the_loop(visit, monkeypatch):
    reading = threads_of(monkeypatch, forms, "_headers")
    drawing = threads_of(monkeypatch, jinja2.Template, "render_async")
    assert "stored answers only" in visit("/check", "POST", files={"array": (None, b"0,1")}).text
    assert reading and drawing and threading.main_thread() not in reading | drawing


@pytest.mark.parametrize("page", [*PAGES, "/ask?factors=2^5&power=0.9&responses=Yield"])
def test_the_loop_runs_only_the_sites_own_code(visit, page):
    """So no reading, power, picture or report is worked out there."""
    modules = set()
    visit("/")
    sys.setprofile(lambda frame, *_: modules.add(frame.f_globals.get("__name__", "")))
    try:
        status = visit(page).status_code
    finally:
        sys.setprofile(None)
    packages = {name.split(".")[1] for name in modules if name.startswith("catalog.")}
    assert status == 200 and packages == {"web"} and "numpy" not in modules, modules


def test_a_long_request_is_read_while_other_pages_are_answered(own_copy, monkeypatch):
    names = "ABCDEFGHIJKLMNOPQRSTUV"
    pairs = list(combinations(names, 2))[:220]
    query = {
        "factors": "\n".join(f"{name}: 1, {'x' * 700 if name == 'A' else 2}" for name in names),
        "interactions": ",".join(map("*".join, pairs)),
    }
    has_begun, may_end, read, posed = threading.Event(), threading.Event(), [], questions.posed

    def held(*arguments):
        has_begun.set()
        assert may_end.wait(600)
        read.append(posed(*arguments))
        return read[-1]

    async def two_visitors():
        client = create_site(own_copy).client
        long = asyncio.create_task(client.get("/ask", params=query))
        assert await asyncio.to_thread(has_begun.wait, 600)
        other = await client.get("/design/L8-2p5-1")
        assert not long.done()
        may_end.set()
        return other.status_code, (await long).status_code

    monkeypatch.setattr(questions, "posed", held)
    assert asyncio.run(two_visitors()) == (200, 200)
    assert len(read[0].request.interactions) == 220


@pytest.mark.parametrize("spoil", ["removed", "emptied", "overwritten"])
def test_a_catalog_that_is_gone_and_comes_back(visit, own_copy, spoil):
    whole = own_copy.read_bytes()
    own_copy.unlink()
    if spoil != "removed":
        own_copy.write_bytes(b"" if spoil == "emptied" else b"no database" * 100)
    for page in PAGES:
        response = visit(page)
        assert response.status_code == 503 and "catalog.db" in response.text
        assert str(own_copy.parent) not in response.text
    assert visit("/static/site.css").status_code == 200
    own_copy.write_bytes(whole)
    assert {visit(page).status_code for page in PAGES} == {200}


@pytest.mark.parametrize(
    ("page", "headers", "body", "cause"),
    [
        ("/check", IN_PARTS, b"--b\r\n\r\n" * 140_000 + b"--b--", "too many parts"),
        ("/augment", IN_PARTS, b"--b\r\n\r\n" * 140_000 + b"--b--", "too many parts"),
        ("/check", IN_PARTS, b"--b\n\n" * 140_000 + b"--b--", "too many parts"),
        ("/check", IN_PARTS, b"--b\r\nX: " + b"a;" * 400_000 + b"\r\n\r\n\r\n--b--", "header"),
        ("/check", IN_PARTS, b"--b\r\n\r\n0,1", "cut short"),
        ("/check", {"content-type": "multipart/form-data"}, b"0,1", "no boundary"),
        ("/check", {}, b"a=1&" * 200_000, "too many fields"),
        ("/ask", {}, b"a=1&" * 200_000, "too many fields"),
        ("/catalog?" + "a&" * 20_000, {}, b"", "too many fields"),
        ("/catalog", {}, b"a" * 2_000_000, "too large"),
        ("/catalog", IN_PARTS | {"cookie": "a=1"}, b"--b\r\n\r\n" * 140_000, "only /check"),
    ],
    ids=range(11),
)
def test_forms_past_the_limits_are_refused(visit, page, headers, body, cause):
    response = visit(page, "POST", headers=headers, content=body)
    assert response.status_code == 400 and cause in response.text.lower()


def test_an_upload_arrives_byte_for_byte():
    content = b"\r\n-- not the boundary\r\n\r\n\x00\xff\n\r"
    head = b'--b\r\nContent-Disposition: form-data; filename="name=x"; name="%b"\r\n\r\n'
    body = head % b"file" + content + b"\r\n" + head % b"table" + b"\r\n--b--\r\n"
    assert forms.form_fields(IN_PARTS["content-type"], body) == {"file": content, "table": b""}
