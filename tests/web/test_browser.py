"""The site and a report, in a real Chromium."""

import csv
import os
import shutil
import subprocess
import sys

import obvious
import pytest
from playwright.sync_api import sync_playwright

import catalog

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)

pytestmark = pytest.mark.skipif(
    CHROMIUM is None and not os.environ.get("CI"),
    reason="no chromium on PATH: apt install chromium",
)


@pytest.fixture(scope="module")
def address(catalog_file):
    command = [sys.executable, "-m", "catalog", "serve", "--port", "0", "--db", catalog_file]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().split()[-1]
        server.terminate()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        flags = [
            "--disable-background-networking",
            "--disable-component-update",
            "--no-proxy-server",
        ]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


def test_from_search_to_run_sheet_by_keyboard(browser, address):
    page, requested = browser.new_page(), []
    page.set_default_timeout(600_000)
    page.on("request", lambda request: requested.append(request.url))
    page.goto(address)
    for key in ("Tab", "Enter", "Tab"):  # the link that skips to the content, then the form
        page.keyboard.press(key)
    page.keyboard.type("A: 1, 2\nB: 1, 2\nC: 1, 2\nD: 1, 2\nSize: 0.20, 007, -5")
    page.keyboard.press("Tab")
    page.keyboard.type("12\n")
    page.get_by_role("link", name="Use 12 runs").press("Enter")
    page.get_by_label("Name of Size").fill("Größe")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    with download.value.path().open(encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    assert header[6] == "Größe" and {row[6] for row in rows} == {"0.20", "007", "-5"}
    assert obvious.has_strength((2, 2, 2, 2, 3), [row[2:7] for row in rows], 2)
    assert all(url.startswith(address) for url in requested)


def test_checking_an_upload(browser, address, tmp_path):
    (tmp_path / "mine.csv").write_text("A,B,C\n1,1,1\n1,2,2\n2,1,2\n2,2,1")
    page = browser.new_page()
    page.set_default_timeout(600_000)
    page.goto(address + "check")
    while not page.get_by_role("link", name="See its design.").count():  # busy while it compiles
        page.get_by_label("Or choose a file").set_input_files(tmp_path / "mine.csv")
        with page.expect_navigation() as answered:
            page.get_by_role("button", name="Check").click()
        assert answered.value.status in (200, 503)
    assert "L4-2p3-1" in page.content()


def test_upload_choose_and_download_more_runs(browser, address, tmp_path):
    (tmp_path / "half.csv").write_text("A,B,C\n1,1,1\n1,2,2\n2,1,2\n2,2,1")
    page = browser.new_page(viewport={"width": 360, "height": 700})
    page.set_default_timeout(600_000)
    page.goto(address + "augment")
    page.get_by_label("Or choose a file").set_input_files(tmp_path / "half.csv")
    page.get_by_label("Runs to add", exact=True).fill("4")
    page.get_by_text("power and more").click()
    page.get_by_label("Responses").fill("Yield")
    button = page.get_by_role("button", name="Download the run sheet")
    while not button.count():  # busy while it compiles; the page keeps the file
        with page.expect_navigation() as answered:
            page.get_by_role("button", name="Find the runs").click()
        assert answered.value.status in (200, 503)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    shown = [row.split() for row in page.locator(".runs tr").all_inner_texts()]
    with page.expect_download() as download:
        button.click()
    with download.value.path().open(encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    assert header[-1] == "Yield" and shown == [header, *(row[:-1] for row in rows)]
    assert sorted("".join(row[-4:-1]) for row in rows) == ["112", "121", "211", "222"]
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the report").click()
    assert "oacat augment report-runs.csv" in download.value.path().read_text(encoding="utf-8")


def test_the_first_form_has_two_fields_and_one_fold(browser, address):
    page = browser.new_page()
    page.goto(address)
    fields = page.locator(".ask :is(input, textarea, select):visible")
    assert fields.count() == 2
    page.locator(".ask summary").click()
    assert fields.count() == page.locator(".ask [name]").count() > 15


def test_a_report_on_thirty_factors_needs_no_network_and_fits_the_paper(browser, tmp_path):
    factors = {f"Temperature {number}": ["low", "high"] for number in range(30)}
    catalog.best(factors, runs=32, time_limit=0, responses="Yield", report=tmp_path / "plan.html")
    # The widths of A4 within the report's margins, in CSS pixels: upright, and on its side.
    upright, sideways = 672, 1001
    page, requested = browser.new_page(viewport={"width": upright, "height": 1000}), []
    page.on("request", lambda request: requested.append(request.url))
    page.emulate_media(media="print")
    page.goto((tmp_path / "plan.html").as_uri())
    assert requested == [page.url]
    for part in page.locator("section:not(#runs) :is(table, svg, pre)").all():
        box = part.bounding_box()
        assert box["x"] + box["width"] <= upright
    page.set_viewport_size({"width": sideways, "height": 700})
    sheet = page.locator("#runs table")
    assert sheet.bounding_box()["width"] <= sideways
    assert sheet.evaluate("table => parseFloat(getComputedStyle(table).fontSize)") >= 9


def test_no_page_is_wider_than_a_phone(browser, address):
    page = browser.new_page(viewport={"width": 360, "height": 700})
    for path in (
        "",
        "search?levels=2^9",
        "family/2p5/2",
        "slice/2p5/2/36",
        "design/L16-2p15-1",
        "about/terms",
        "ask?factors=2^7",
        "best/2p15/16",
        "records/2",
        "records/ordered",
        "check",
        "augment",
        "design/L1-2p2-1",
    ):
        page.goto(address + path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
