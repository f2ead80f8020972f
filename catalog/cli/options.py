"""The arguments and options that several commands share, and printing."""

import json
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

LevelWords = Annotated[
    list[str] | None,
    Argument(
        metavar="LEVELS", help='Level counts, such as "2^4 3" or 2,2,2,2,3.', show_default=False
    ),
]
ArrayFile = Annotated[
    Path, Argument(metavar="FILE", help="CSV, TSV, xlsx, plain text, JSON or an OApackage file.")
]
Db = Annotated[
    Path | None,
    Option("--db", metavar="PATH", help="The catalog. Default: $OACAT_DB, else catalog.db."),
]
Strength = Annotated[
    int | None, Option("--strength", metavar="T", help="The strength. Default: 2.")
]
Jobs = Annotated[
    int | None, Option("--jobs", metavar="J", help="Worker processes. Default: one for each core.")
]
SchedulerAddress = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Run the tasks on this Dask scheduler."),
]
Json = Annotated[bool, Option("--json", help="Print one JSON object.")]
Force = Annotated[bool, Option("--force", help="Replace the output file if it exists.")]
SheetFile = Annotated[
    Path | None, Option("--output", metavar="FILE", help="Write a run sheet: .csv, .tsv or .xlsx.")
]
Seed = Annotated[
    int | None,
    Option("--seed", metavar="N", help="Fix the random order. Default: drawn and shown."),
]
NoRandomise = Annotated[
    bool, Option("--no-randomise", "--no-randomize", help="Keep the runs in standard order.")
]
TimeLimit = Annotated[
    float,
    Option("--time-limit", metavar="SECONDS", help="For computing what the catalog lacks."),
]
Columns = Annotated[
    list[str] | None,
    Option("--columns", metavar="LIST", help="The factors' columns: names or numbers, as A,B,5-7."),
]
Encoding = Annotated[
    str | None,
    Option("--encoding", metavar="NAME", help="For a file that is not Unicode. Default: cp1252."),
]


def column_names(given: list[str] | None) -> list[str] | None:
    """Each `--columns` is a CSV row, so a name that has a comma goes in quotes."""
    import csv

    rows = csv.reader((text.replace("\n", " ") for text in given or ()), skipinitialspace=True)
    return [name for row in rows for name in row if name.strip()] or None


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content))


def say(text: str = "") -> None:
    print(printable(text))


def warn(text: str) -> None:
    print(printable(text), file=sys.stderr)


def printable(text: str) -> str:
    """Users' text may hold control characters, which a terminal would obey."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
