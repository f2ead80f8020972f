"""What the first release offers and answers, as data.

released.jsonl is this script's output with commit 8588be3 on PYTHONPATH. Never write it again with
later code: it stands for the programs that users have written.
"""

import asyncio
import contextlib
import hashlib
import inspect
import io
import json
import os
import shlex
import sqlite3
import tempfile
from pathlib import Path

import typer

import catalog
import catalog.arrays
from catalog.cli.commands import app, run
from catalog.web.site import create_site

PLAN = """
constructions = true
[[mix]]
max_runs = 18
[[mix]]
strength = 3
max_runs = 24
[[family]]
levels = "2^5"
max_runs = 28
[[family]]
levels = "2^7"
runs = 20
keep_best = 5
"""
_EIGHT = [(a, b, c, a ^ b, a ^ c) for a in (0, 1) for b in (0, 1) for c in (0, 1)]
_NINE = [(a, b, (a + b) % 3) for a in range(3) for b in range(3)]
FILES = {
    "eight.csv": _EIGHT,
    "twice.csv": _EIGHT * 2,
    "flawed.csv": [*_EIGHT[:-1], (1, 1, 1, 0, 1)],
    "nine.csv": _NINE,
    "full.csv": [row[:3] for row in _EIGHT],
}
_EITHER_WAY = [
    *(
        f"best {levels}"
        for levels in [
            "2p3",
            "2p5",
            "2p7",
            "2p11",
            "2p15",
            "3p4",
            "2p4-3",
            "3-2p2",
            "2-3p7",
            "4p5",
            "5",
            "7,5,3",
        ]
    ),
    *(f"best 2p5 --runs {runs}" for runs in (4, 10, 12, 16, 20, 32, 36, 64)),
    *(
        f"best 2p{k} --max-runs {runs}"
        for k, runs in ((3, 100), (5, 15), (5, 23), (9, 11), (7, 20))
    ),
    *(f"best {levels} --strength {t}" for levels, t in (("2p4", 3), ("2p8", 3), ("2p3-3", 3))),
    "best 2-3p2 --strength 1",
    "best 2p5 --runs 16 --top 20",
    "best 2p5 --runs 16 --top 5 --strength 3",
    "best 2p7 --runs 20 --top 8",
    "best 2p2-3 --top 5",
    "best 3p8 --runs 18",
    "best 2p6-3 --runs 12",
    "best 2p5-3 --max-runs 23",
    "best 2p5-3 --runs 24 --strength 3",
    "best 2p5 --blocks",
    "best 2p5 --runs 12 --blocks",
    "best 2p5 --runs 20 --blocks --top 3",
    "best 2p4 --runs 16 --blocks",
    "best 2p3 --strength 3 --runs 8 --blocks",
    "best 2p4-3 --output sheet.csv --force --seed 7 --replicates 2",
    *(f"check {name}" for name in FILES),
    "check full.csv --strength 3",
    "check eight.csv --columns A,B,5",
    *(f"augment eight.csv --add {runs}" for runs in (8, 10, 12, 16)),
    "augment nine.csv --add 18",
    "augment flawed.csv --add 8",
]
_SEARCHED = ("2p2-3p3", "2p12 --runs 24", "3p13", "2p11-3p12", "2p20 --runs 64", "2-5p11")
COMMANDS = [
    *_EITHER_WAY,
    *(f"{command} --db none.db" for command in _EITHER_WAY),
    *(f"best {request} --time-limit 2" for request in _SEARCHED),
    *(f"show {label}" for label in ("L8-2p5-1", "L20-2p5-3", "L18-2p1-3p7-2", "L24-2p12-1")),
    "basis 2p4",
    "build 2p5 --runs 8",
    "verify",
]
PAGES = [
    "/index.json",
    "/search.json?levels=2p5",
    "/search.json?levels=3p13",
    "/search.json?levels=2p9&runs=8",
    "/family/2p5/2.json",
    "/slice/2p5/2/16.json",
    "/design/L20-2p5-1.json",
    "/construction/3p13/2/27.json",
    "/about/terms.json",
]


def answer(text):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()):
        status = run([*shlex.split(text), "--json"])
    return {"exit": status, "json": json.loads(out.getvalue(), object_hook=_shortened)}


def _shortened(content):
    """Sentences may be reworded, and arrays are long."""
    for key in content.keys() & {"reason", "estimable", "residual_words", "resolution_words"}:
        content[key] = type(content[key]).__name__
    if "array" in content:
        content["array"] = hashlib.sha256(json.dumps(content["array"]).encode()).hexdigest()[:8]
    return content


def _keys(content, path=""):
    if isinstance(content, dict):
        return {
            k
            for key, value in content.items()
            for k in {f"{path}.{key}", *_keys(value, f"{path}.{key}")}
        }
    return (
        {key for item in content for key in _keys(item, path)}
        if isinstance(content, list)
        else set()
    )


def _parameters(name, function):
    for at, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else at
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({place}: {parameter.name}{default})"
        if default:
            # An argument that was required may gain a default, and every old call still works.
            yield f"{name}({place}: {parameter.name})"


def _python_names():
    for module in (catalog, catalog.arrays):
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"{module.__name__}.{name}"
            if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)):
                yield from _parameters(name, thing)
            for member in vars(thing) if inspect.isclass(thing) else ():
                if not member.startswith("_"):
                    yield f"{name}.{member}"
                    if inspect.isroutine(method := getattr(thing, member)):
                        yield from _parameters(f"{name}.{member}", method)


def _flags(group, start=""):
    for name, command in group.commands.items():
        yield from (f"{start}{name} {flag}" for own in command.params for flag in own.opts)
        if hasattr(command, "commands"):
            yield from _flags(command, f"{name} ")


def surface(pages=PAGES):
    """Every name that a program can depend on, by kind. It needs `prepare`."""
    with contextlib.closing(sqlite3.connect("catalog.db")) as connection:
        columns = connection.execute(
            "SELECT t.name || '.' || c.cid || '.' || c.name FROM sqlite_schema t, pragma_table_info(t.name) c"
        ).fetchall()
    site = create_site(Path("catalog.db"))

    async def visit():
        return [(page, (await site.client.get(page)).json()) for page in pages]

    return {
        "python": sorted(_python_names()),
        "flags": sorted(_flags(typer.main.get_command(app))),
        "sql": sorted(name for (name,) in columns),
        "queries": sorted(site.metadata("queries", database="catalog")),
        "site": sorted(key for page, found in asyncio.run(visit()) for key in _keys(found, page)),
    }


def write_files():
    for name, rows in FILES.items():
        lines = ["ABCDE"[: len(rows[0])], *rows]
        Path(name).write_text("".join(",".join(map(str, line)) + "\n" for line in lines))


def prepare():
    """Fill the current folder with what the commands use."""
    write_files()
    Path("plan.toml").write_text(PLAN)
    assert answer("build --plan plan.toml")["exit"] == 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        prepare()
        for entry in [*surface().items(), *((text, answer(text)) for text in COMMANDS)]:
            print(json.dumps(entry, separators=(",", ":")))
