"""From search to design to run sheet, in a real Chromium."""

import csv
import os
import shutil
import subprocess
import sys

import obvious
import pytest
from playwright.sync_api import sync_playwright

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
        "check",
        "design/L1-2p2-1",
    ):
        page.goto(address + path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path
