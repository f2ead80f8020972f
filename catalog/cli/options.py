"""The arguments and options that several commands share."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from catalog.cli.console import warn
from catalog.runtime.errors import CatalogError
from catalog.store.files import HOW_TO_GET_ONE, catalog_path, holds_data

LevelWords = Annotated[
    list[str] | None,
    Argument(
        metavar="LEVELS",
        help='Level counts, such as "2^4 3", 2p4-3 or 2,2,2,2,3.',
        show_default=False,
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
Report = Annotated[
    Path | None,
    Option(
        "--report",
        metavar="FILE.html",
        help="Write one page to keep or print: the verdict, the pictures, the runs and the proof.",
    ),
]
Seed = Annotated[
    int | None,
    Option("--seed", metavar="N", help="Fix the random order. Default: drawn and shown."),
]
NoRandomise = Annotated[
    bool, Option("--no-randomise", "--no-randomize", help="Keep the runs in standard order.")
]


@contextmanager
def typed_levels(words: list[str] | None) -> Iterator[str]:
    """The levels as one text. If they look as cmd.exe leaves them, the outcome gets a hint."""
    text = " ".join(words or ())
    meant = re.sub(r"\b([2-9])([1-9][0-9]?)\b", r"\1p\2", text)
    hint = ""
    if meant != text and len(text) < 100 and not re.search(r"[\^pPlL]|\*\*", text):
        safe = "-".join(re.findall("[0-9p]+", meant))
        hint = f"If you meant {meant.replace('p', '^')}, write {safe}: cmd.exe drops a bare ^."
    try:
        yield text
    except CatalogError as error:
        if hint:
            raise type(error)(f"{error}. {hint}") from None
        raise
    if hint:
        warn(hint)


def warn_if_no_catalog(db: Path | None) -> None:
    if not holds_data(catalog_path(db)):
        warn(f"There is no catalog at {catalog_path(db)}: {HOW_TO_GET_ONE}.")


def warn_of_unused(flags: Mapping[str, object], reason: str) -> None:
    """Name each of these flags that was given, since none is dropped in silence."""
    for flag, value in flags.items():
        if value is not None:
            warn(f"{flag} has no effect, since {reason}.")
