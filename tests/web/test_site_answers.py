"""The site's answers, records and check, through Datasette's own client."""

import asyncio
import csv
import html
import io
import re
import shlex
import shutil
import sqlite3
from contextlib import closing, contextmanager
from pathlib import Path

import obvious
import pytest

from catalog import read_factors
from catalog.cli.commands import run
from catalog.experiments.options import options_of
from catalog.runtime.resources import RECORDS
from catalog.web import server, worker
from catalog.web.site import create_site

FACTORS = "Flour: wheat, rye, spelt\nHeat = 150, 180\n<b>Time</b>: 10, 20"
LEVELS = ("2^2 3^3", "2^20", "2^12", "2^3 3^5 4^1")
CASES = "A,B,C,y\n1,1,1,\n1,2,2,\n2,1,2,\n2,2,1,"


@pytest.fixture(scope="module")
def with_records(catalog_file, tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    lines = RECORDS.read_text(encoding="utf-8").splitlines(keepends=True)
    (folder / "few.txt").write_text(
        "".join(line for line in lines if line.split(" | ")[0] in LEVELS)
    )
    (folder / "plan.toml").write_text("records = true")
    path = shutil.copy(catalog_file, folder / "catalog.db")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("OACAT_RECORDS", str(folder / "few.txt"))
        assert run(["build", "--plan", str(folder / "plan.toml"), "--db", str(path)]) == 0
    return path


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    monkeypatch.setattr(worker, "_PATIENCE_SECONDS", 600)
    monkeypatch.setattr(worker, "MAX_TASK_SECONDS", 600)


@contextmanager
def client_of(path, computes):
    with asyncio.Runner() as runner:
        site = create_site(Path(path), computes)

        def get(address, **query):
            return runner.run(site.client.get(address, params=query or None))

        get.post = lambda address, **given: runner.run(site.client.post(address, **given))
        yield get
        runner.run(site.catalog_site.worker.close())


@pytest.fixture(scope="module")
def get(with_records):
    with client_of(with_records, True) as client:
        yield client


@pytest.fixture(scope="module")
def stored(with_records):
    with client_of(with_records, False) as client:
        yield client


def sheet_of(get, url):
    """Follow a size's link, and send its form as a browser would."""
    page = get(url).text
    hidden = re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page)
    action = re.search(r'<form class="sheet" action="([^"]+)"', page)[1]
    text = get(action, **{name: html.unescape(value) for name, value in hidden}).text
    return list(csv.DictReader(io.StringIO(text.lstrip("\ufeff"), newline="")))


@pytest.mark.parametrize(
    ("address", "arguments"),
    [
        ("/best/2p2-3p3/36.json", ["2^2 3^3", "--runs", 36]),
        ("/best/4p1-3p5-2p3.json", ["4 3^5 2^3"]),
        ("/best/3p1-2p4/12.json", ["3 2^4", "--runs", 12]),
        ("/best/2p3/6.json", ["2^3", "--runs", 6]),
    ],
)
def test_stored_answers_are_those_of_best(stored, oacat, with_records, address, arguments):
    assert stored(address).json() == oacat("best", *arguments, "--json", "--db", with_records).json


def test_a_computed_answer_is_that_of_best(get, oacat, with_records):
    theirs = oacat("best", "2^4", "--interactions", "A*B,A*C,B*C", "--json", "--db", with_records)
    assert get("/best/2p4.json", interactions="A*B,A*C,B*C").json() == theirs.json
    assert theirs.json["designs"][0]["runs"] == 8


def test_from_typed_factors_to_a_sheet_in_their_order(get):
    page = get("/ask.json", factors=FACTORS).json()
    assert "<b>Time" not in get("/ask", factors=FACTORS).text
    (chosen,) = [size for size in page["sizes"] if size.get("recommended")]
    assert chosen["runs"] == 12 and {size["kind"] for size in page["sizes"]} == {
        "proven best",
        "nearly orthogonal",
    }
    assert "<b>Time" not in get(chosen["url"]).text
    rows = sheet_of(get, chosen["url"])
    assert list(rows[0])[2:5] == ["Flour", "Heat", "<b>Time</b>"]
    assert len({tuple(row.values())[2:5] for row in rows}) == 12 and {
        row["Flour"] for row in rows
    } == {"wheat", "rye", "spelt"}


@pytest.mark.parametrize("budget", [7, 10])
def test_a_budget_that_no_orthogonal_array_fits(get, budget):
    sizes = get("/ask.json", factors=FACTORS, max_runs=budget).json()["sizes"]
    (chosen,) = [size for size in sizes if size.get("recommended")]
    assert (
        chosen["kind"] == "nearly orthogonal"
        and len(sheet_of(get, chosen["url"])) == chosen["runs"] <= budget
    )
    assert [size["runs"] for size in sizes if size["over_budget"]][:1] == [12]


def test_models_reach_the_sheet(get):
    asked = {"forbid": "Flour=rye & Heat=180\r\n", "block_count": 2, "max_runs": 10}
    sizes = get("/ask.json", factors=FACTORS, **asked).json()["sizes"]
    rows = sheet_of(get, next(size["url"] for size in sizes if size.get("recommended")))
    assert not [row for row in rows if (row["Flour"], row["Heat"]) == ("rye", "180")]
    assert 2 * sum(row["block"] == "1" for row in rows) == len(rows) <= 10


def test_new_values_for_the_sheet_may_not_break_a_rule(get):
    factors = "Heat: 160, 180, 200\nTime: 20, 40\nTin: steel, glass"
    asked = {"forbid": "Heat=200 & Time=40", "max_runs": 10, "nearly": 1}
    sizes = get("/ask.json", factors=factors, **asked).json()["sizes"]
    path, _, query = next(own["url"] for own in sizes if own.get("recommended")).partition("?")
    refused = get(f"{path}/sheet?{query}&values1=200,220,240")
    assert refused.status_code == 400 and "breaks the rule" in refused.text
    assert get(f"{path}/sheet?{query}&values1=150,175,200").status_code == 200


def test_a_records_page_says_what_is_proven(stored):
    page = stored("/best/2p20/32").text
    assert "Record for" in page and "not proven best" in page and "may not be the least" in page
    assert "Proven best" in stored("/best/2p2-3p3/36").text
    rows = list(csv.reader(io.StringIO(stored("/best/3p3-2p2/36.csv").text.lstrip("\ufeff"))))[1:]
    assert obvious.has_strength((3, 3, 3, 2, 2), rows, 2)
    first = re.search(r'<tr><th scope="row">1</th>(.*?)</tr>', stored("/best/3p3-2p2/36").text)[1]
    assert re.findall("[0-9]", first) == [str(int(level) + 1) for level in rows[0]]
    statuses = {
        size["runs"]: size["status"]
        for size in stored("/search.json", levels="2^20").json()["sizes"]
    }
    assert statuses[32] == "best known"


def test_the_table_of_records(stored):
    entries = {(e["factors"], e["runs"]): e for e in stored("/records/2.json").json()["entries"]}
    assert (entries[20, 32]["standing"], entries[20, 32]["url"]) == ("open", "/best/2p20/32")
    assert (entries[5, 20]["standing"], entries[5, 20]["url"]) == ("proven", "/design/L20-2p5-1")
    assert all(
        f'href="{entry["url"]}"' in stored("/records/2").text
        for entry in list(entries.values())[::40]
    )
    assert stored("/records/6").status_code == 200 and stored("/records/97").status_code == 404


def test_where_computing_is_off(stored):
    assert (
        stored("/best/2p11-3p1-5p1/60").status_code
        == stored("/best/2p4/9", nearly=1).status_code
        == 403
    )
    assert "--compute" in stored.post("/check.json", data={"array": CASES}).json()["error"]
    assert stored("/ask.json", factors="2^2 3^3").json()["sizes"][0]["runs"] == 36
    assert "stored arrays only" in stored("/ask", factors="2^9 3^9").text


@pytest.mark.parametrize(
    ("address", "flags", "is_on"),
    [
        ("127.0.0.1", [], True),
        ("0.0.0.0", [], False),
        ("0.0.0.0", ["--compute"], True),
        ("127.0.0.1", ["--no-compute"], False),
    ],
)
def test_computing_is_for_loopback(oacat, with_catalog, monkeypatch, address, flags, is_on):
    asked = []

    async def instead_of_listening(*arguments):
        asked.append(arguments[-1])

    monkeypatch.setattr(server, "_run", instead_of_listening)
    assert oacat("serve", "--port", 0, "--host", address, *flags).status == 0 and asked == [is_on]


def test_checking(get):
    (report,) = get.post("/check.json", data={"array": CASES}).json()["arrays"]
    assert (report["label"], report["ignored"]) == ("L4-2p3-1", ["y"])
    upload = {"file": ("<i>.csv", CASES.replace("A", "<i>A").encode("utf-16"))}
    page = get.post("/check", files=upload, data={"array": ""}, headers={"cookie": "other=1"}).text
    assert "an orthogonal array, strength 2" in page and "<i>" not in page
    refused = get.post("/check", data={"array": CASES, "columns": "A,Z"})
    assert refused.status_code == 400 and "Z" in refused.text and CASES in refused.text
    assert "/tmp" not in refused.text
    assert "1 MB" in get.post("/check", data={"array": "1" * 1_100_000}).text


def test_augmenting_gives_what_the_command_gives(get, oacat, with_records):
    Path("done.csv").write_text(CASES.replace("A", "<i>A"))
    sent = {
        "files": {"file": Path("done.csv").read_bytes()},
        "data": {"add": "4", "seed": "7", "responses": "Yield"},
    }
    flags = ["--add", 4, "--seed", 7, "--responses", "Yield", "--db", with_records]
    theirs = oacat("augment", "done.csv", *flags, "--output", "more.csv", "--json").json
    assert get.post("/augment.json", **sent).json()["verdict"] == theirs["verdict"]
    assert get.post("/augment/sheet", **sent).content == Path("more.csv").read_bytes()
    for address in ("/augment", "/augment/report"):
        page = get.post(address, **sent).text
        assert page.count("<svg") == 2 and "&lt;i&gt;A" in page and "<i>" not in page
    refused = get.post("/augment", data={"array": CASES})
    assert refused.status_code == 400 and "how many runs" in refused.text and CASES in refused.text


@pytest.mark.parametrize(
    ("address", "command"), [("/", "best"), ("/check", "check"), ("/augment", "augment")]
)
def test_the_forms_have_the_commands_options(get, address, command):
    # The site sets the effort itself, a design's page is always verbose, and the first form reads
    # no file. The rest are other spellings of a field or an address, or only for the command line.
    left_out = {"time_limit", "seed", "runs", "resolution", "blocks", "top", "aliasing", "encoding"}
    left_out |= {"best": {"verbose", "table"}, "check": {"strength"}, "augment": set()}[command]
    fields = set(re.findall(r'name="(\w+)"', get(address).text))
    assert {name for name, _ in options_of(command)} - left_out <= fields


@pytest.mark.parametrize(
    "options",
    [
        {"definitive": 1},
        {"composite": 1, "axial": "rotatable", "centre_points": 2},
        pytest.param({"power": "0,9", "signal": 1.5, "responses": "Y, Z"}, marks=pytest.mark.slow),
        pytest.param({"ordered": "all"}, marks=pytest.mark.slow),
        pytest.param({"quadratic": 1, "max_runs": 12}, marks=pytest.mark.slow),
        pytest.param({"hard_to_change": "Heat", "whole_plots": 4}, marks=pytest.mark.slow),
        pytest.param({"include": "Heat=150 & Time=20 & Dose=1"}, marks=pytest.mark.slow),
    ],
    ids=lambda options: next(iter(options)),
)
def test_the_command_in_a_report_gives_the_sites_sheet(get, oacat, with_records, options):
    factors = "Heat: 150, 180\nTime: 10, 20, 30\nDose: 1, 2"
    sizes = get("/ask.json", factors=factors, **options).json()["sizes"]
    path, _, query = next(own["url"] for own in sizes if own.get("recommended")).partition("?")
    assert get(f"{path}?{query}").text.count("<figure") == 2
    report = get(f"{path}/report?{query}&seed=5").text
    command = html.unescape(re.search('id="command">oacat (.*)</pre>', report)[1])
    assert all(f"--{name.replace('_', '-')}" in command for name in options)
    Path("report-factors.json").write_text(factors)
    assert oacat(*shlex.split(command), "--db", with_records, "--output", "again.csv").status == 0
    assert get(f"{path}/sheet?{query}&seed=5").content == Path("again.csv").read_bytes()


@pytest.mark.slow
def test_marks_rules_and_included_runs_reach_the_sites_sheet(get):
    factors = "Heat: 150, 180 (hard to change)\nTime: 10, 20, 30\nDose: 1, 2\n"
    factors += "IF Heat > 170 THEN Time < 30"
    asked = {"forbid": "Dose=2 & Time IN {10}", "include": "Heat=150 & Time=30 & Dose=2"}
    sizes = get("/ask.json", factors=factors, max_runs=12, **asked).json()["sizes"]
    path, _, query = next(own["url"] for own in sizes if own.get("recommended")).partition("?")
    text = get(f"{path}/sheet?{query}").content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    runs = {(row["Heat"], row["Time"], row["Dose"]) for row in rows}
    assert ("150", "30", "2") in runs
    assert not any(run[:2] == ("180", "30") or run[1:] == ("10", "2") for run in runs)
    plots = {row["whole_plot"] for row in rows}
    assert len({(row["whole_plot"], row["Heat"]) for row in rows}) == len(plots) < len(rows)


@pytest.mark.parametrize(
    ("address", "query", "status", "words"),
    [
        ("/ask", {}, 400, "Give your factors"),
        ("/ask", {"factors": "Heat: 150"}, 400, "levels"),
        ("/ask", {"factors": FACTORS, "max_runs": 3}, 200, "at least 5 runs"),
        ("/ask", {"factors": FACTORS, "interactions": "Heat*<script>"}, 400, "script"),
        ("/ask", {"factors": "A" * 4001}, 400, "limit"),
        ("/best/2p3/6", {}, 404, "multiple of 4"),
        ("/best/2p3/4", {"factors": FACTORS}, 400, "do not have"),
    ],
)
def test_a_refusal_keeps_the_form(get, address, query, status, words):
    response = get(address, **query)
    assert response.status_code == status and words in response.text
    assert 'action="/ask"' in response.text and "<script" not in response.text


def wait_for(path):
    while not Path(path).exists():
        pass
    return path


def test_the_queue_is_short_and_a_task_that_overruns_is_killed(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent)
    go, never = str(tmp_path / "go"), str(tmp_path / "never")

    async def crowd():
        one = worker.Worker(True)
        waiting = [asyncio.create_task(one.result(n % 4, wait_for, go)) for n in range(6)]
        await asyncio.sleep(0)
        with pytest.raises(worker.Busy, match="busy"):
            await one.result("one more", wait_for, go)
        Path(go).touch()
        assert await asyncio.gather(*waiting) == [go] * 6
        monkeypatch.setattr(worker, "MAX_TASK_SECONDS", 0)
        with pytest.raises(worker.OutOfReach):
            await one.result("endless", wait_for, never)
        monkeypatch.setattr(worker, "MAX_TASK_SECONDS", 600)
        assert await one.result("next", wait_for, go) == go
        await one.close()

    asyncio.run(crowd())


def test_the_busy_page(get, monkeypatch):
    monkeypatch.setattr(worker, "MAX_QUEUED", -1)
    response = get("/best/2p4/11", nearly=1)
    assert response.status_code == 503 and response.headers["retry-after"]
    assert 'http-equiv="refresh"' in response.text and get("/best/2p20/32").status_code == 200


def test_a_catalog_of_format_1():
    with closing(sqlite3.connect("old.db")) as connection:
        connection.executescript((Path(__file__).parents[1] / "format_1.sql").read_text("utf-8"))
    with client_of("old.db", False) as get:
        for address in ("/", "/records/2", "/best/2p4-3p1/12", "/ask?factors=2^4+3", "/catalog"):
            assert get(address).status_code == 200 and "open_cases" not in get(address).text


@pytest.mark.parametrize(
    "text",
    [
        "Temp: 150, 180; pH: 5, 7, 9",
        "Temp: 150, 180, pH: 5, 7, 9",
        "Temp (150, 180), pH (5, 7, 9)",
        "Temp: 150 180\r\npH = 5 7 9",
        "Temp: 150, 180,\n\npH:5;7;9",
        "Temp\t150\t180\npH\t5\t7\t9",
        "Temp\tpH\n150\t5\n180\t7\n\t9",
    ],
)
def test_factors_as_people_type_them(stored, text):
    expected = {"Temp": ["150", "180"], "pH": ["5", "7", "9"]}
    assert {
        own["name"]: own["values"] for own in stored("/ask.json", factors=text).json()["factors"]
    } == expected
    Path("typed.txt").write_text(text)
    assert read_factors("typed.txt") == expected


def test_other_typed_forms(stored):
    text = 'Temp: 3 levels\nMix: 1:2, 1:3\nTime (min): "1,5", "2,5"'
    values = [own["values"] for own in stored("/ask.json", factors=text).json()["factors"]]
    assert values == [["1", "2", "3"], ["1:2", "1:3"], ["1,5", "2,5"]]
    for text in ("Temp, Time, pH", "Temp: 150\npH: 5, 7", 'Oil: "olive, rape\npH: 5, 7'):
        assert stored("/ask.json", factors=text).status_code == 400


def test_a_page_shows_how_to_check_its_proof(stored):
    (design,) = stored("/best/2p20/64.json").json()["designs"]
    (step,) = (item for item in design["evidence"] if item["kind"] == "linear_program")
    page = stored("/best/2p20/64").text
    assert f"The certificate that A4 is at least {step['bound']}" in page
    assert step["certificate"] and all(own in page for pair in step["certificate"] for own in pair)
    assert (
        "oacat build 2p5 --strength 2 --runs 12 --db again.db" in stored("/design/L12-2p5-1").text
    )


def test_a_design_leads_back_to_its_request_and_to_an_exact_size(get):
    sizes = get("/ask.json", factors=FACTORS, signal=1).json()["sizes"]
    page = get(next(size["url"] for size in sizes if size.get("recommended"))).text
    back = html.unescape(re.search(r'href="([^"]+)">Change the request', page)[1])
    assert get(back.replace("/ask", "/ask.json")).json()["sizes"] == sizes
    assert 'name="runs"' in get(back).text
    exact = get("/ask.json", factors=FACTORS, runs=24).json()["sizes"]
    (chosen,) = (size for size in exact if size.get("recommended"))
    assert chosen["runs"] == 24 and 'runs=24">Change the request' in get(chosen["url"]).text
