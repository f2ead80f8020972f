"""What the second release added to the first, as data: records, prefixes, models and evidence.

second_release.jsonl and ../format_2.sql are what this script wrote with commit a9d514d on
PYTHONPATH. Never write them again with later code: they stand for the programs that users have
written, and for the catalogs that they hold.
"""

import json
import os
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import released

RECORDED = Path(__file__).with_suffix(".jsonl")
FORMAT_2 = Path(__file__).parents[1] / "format_2.sql"

PLAN = """
records = true
[[mix]]
max_runs = 12
[[family]]
levels = "2^4"
max_runs = 16
arrays_max_runs = 8
basis_elements = true
[[family]]
levels = "2^6"
runs = 20
best = 2
[[grid]]
levels = "2^9"
runs = 16
"""
# Records of that release: proven by a prefix, by counting, by linear programs, and open.
RECORDS = [
    ("2^5 3^1", 24),
    ("2^5", 28),
    ("2^5 3^1", 36),
    ("2^3 3^5", 36),
    ("3^11", 27),
    ("2^16", 32),
    ("2^20", 32),
    ("2^7", 64),
    ("2^9", 128),
]
_WITH_A_MODEL = [
    "best 2p3-3 --nearly --runs 9",
    "best 2p3-3 --nearly --max-runs 10",
    "best 2p2-3p2 --nearly",
    "best 2p4 --interactions A*B,A*C,B*C",
    "best 2p5 --interactions all",
    "best 2p4 --interactions A*B,C*D --runs 8",
    "best 2p4 --interactions A*B --block-count 2",
    "best 2p4 --runs 16 --block-count 4",
    "best 2p4 --replicates 2 --block-count 2 --seed 1",
    "best 2p3-3 --forbid 'A=1 & B=1 & C=1'",
    "best 2p3 --forbid 'A=1 & B=1'",
    "best 3p3 --forbid 'A=1 & B=1' --nearly --runs 9",
    "augment eight.csv --add 3 --nearly",
    "augment eight.csv --add 8 --interactions A*B,A*C",
]
_PLAIN = [
    *(f"best {name}" for name in ("L4", "L8", "L9", "L12")),
    "best 2p5 --resolution IV",
    "best 2p5 --resolution 5",
    "best 2p4 --search-seed 3",
    "best 2p9 --runs 64 --strength 4",
    "best 2p5 --runs 10",
    "best 2p8 --runs 8",
    "best 2p5 --max-runs 15",
    "best 2p4 --runs 16 --blocks",
    "best 2p6 --runs 20 --top 2",
    "best --factors factors.csv --output sheet.csv --force --seed 7",
    "check eight.csv --aliasing 3",
    "check flawed.csv",
    "check twice.csv",
    "augment eight.csv --add 8",
]
# catalog.db is of format 2 until the last commands bring it up to date.
READING = [
    *(f"{command} --time-limit 0.5" for command in _WITH_A_MODEL),
    *_PLAIN,
    *(f"{command} --db none.db" for command in _PLAIN),
    *(f"best {levels.replace('^', 'p').replace(' ', '-')} --runs {n}" for levels, n in RECORDS),
    "show L20-2p6-2",
    "show L24-2p5-3p1-1",
    "basis 2p4",
    "verify --deep",
]
WRITING = [
    "records add nine.csv --origin ours",
    "records add twice.csv",
    "build 2p5 --runs 20 --best 2",
    "build 2p4 --runs 8",
    "verify",
]
PAGES = [
    "/index.json",
    "/search.json?levels=2p5",
    "/search.json?levels=2p3-3p5",
    "/family/2p4/2.json",
    "/slice/2p4/2/16.json",
    "/design/L20-2p6-1.json",
    "/records/2.json",
    "/best/2p3-3p5/36.json",
    "/best/2p4.json",
    "/ask.json?factors=2,2,2,3",
    "/about/reliability.json",
]


def prepare():
    """Fill the current folder with what the commands use."""
    released.write_files()
    Path("factors.csv").write_text("Heat,Time,Oil\n150,5,olive\n180,9,rape\n,,palm\n")
    with closing(sqlite3.connect("catalog.db")) as connection:
        connection.executescript(FORMAT_2.read_text(encoding="utf-8"))


def _write_format_2():
    from catalog.resources import RECORDS as SHIPPED

    starts = tuple(f"{levels} | {runs} | " for levels, runs in RECORDS)
    lines = SHIPPED.read_text(encoding="utf-8").splitlines(keepends=True)
    Path("records.txt").write_text("".join(line for line in lines if line.startswith(starts)))
    Path("plan.toml").write_text(PLAN)
    os.environ["OACAT_RECORDS"] = "records.txt"
    for command in ("build --plan plan.toml", "records search --plan plan.toml --rounds 1"):
        assert released.answer(command)["exit"] == 0
    with closing(sqlite3.connect("catalog.db")) as connection:
        statements = "\n".join(connection.iterdump())
    header = "-- A small catalog of format 2. Every later release must open it whole, so it is never renewed."
    FORMAT_2.write_text(f"{header}\nPRAGMA user_version = 2;\n{statements}\n", encoding="utf-8")
    Path("catalog.db").unlink()


if __name__ == "__main__":
    from catalog.clock import WorkClock

    WorkClock.now = lambda: 0.0  # as in the tests, only counted work ends a search
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        _write_format_2()
        os.environ["OACAT_RECORDS"] = ""
        prepare()
        entries = list(released.surface(PAGES).items())
        entries += [(text, released.answer(text)) for text in READING + WRITING]
        RECORDED.write_text("".join(json.dumps(e, separators=(",", ":")) + "\n" for e in entries))
