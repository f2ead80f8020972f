"""The commands for records."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Option, Typer

from catalog.cli import options
from catalog.cli.console import print_json, say, warn
from catalog.cli.declared import flag_of
from catalog.formats.writing import check_writable, write_file
from catalog.pipeline.progress import shown_progress
from catalog.reports.phrases import counted
from catalog.runtime.option_text import names_in
from catalog.store.files import catalog_path, holds_data
from catalog.store.reader import read_catalog

_VERDICTS_SHOWN = 100
Columns = Annotated[list[str] | None, flag_of("columns", "check")]
TableNumber = Annotated[int | None, flag_of("table", "check")]
Encoding = Annotated[str | None, flag_of("encoding", "check")]

app = Typer(rich_markup_mode=None, help="Hunt for, add and export the best known arrays.")


@app.command()
def search(
    plan: Annotated[
        str, Option("--plan", metavar="NAME|FILE", help="The plan that names the grid.")
    ] = "standard",
    rounds: Annotated[
        int | None,
        Option(
            "--rounds",
            metavar="N",
            help="The round to reach. Each has twice the work of the one before. "
            "Default: 3, or the round after those that came with the program.",
        ),
    ] = None,
    ordered: Annotated[
        bool, Option("--ordered", help="Hunt for ordered records, over the plan's [[ordered]].")
    ] = False,
    jobs: options.Jobs = None,
    scheduler: options.SchedulerAddress = None,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Hunt for better records over a grid of levels and runs.

    A hunt that is stopped resumes when the same command is run again, and more rounds go on from it.

    Example: oacat records search --plan mine.toml --rounds 6
    """
    # Put off for start-up time.
    from catalog.pipeline.plans import load_plan
    from catalog.pipeline.records.hunt import hunt
    from catalog.pipeline.records.ordered import hunt_ordered

    path, chosen = catalog_path(db), load_plan(plan)
    with shown_progress() as progress:
        hunted = (hunt_ordered if ordered else hunt)(
            chosen, rounds, path, progress, jobs, scheduler
        )
    if as_json:
        print_json({"attempts": hunted.attempts, "improved": hunted.improved})
    elif hunted.attempts or hunted.improved:
        attempts = counted(hunted.attempts, "attempt")
        say(f"{attempts} gave {counted(hunted.improved, 'new record')} in {path}.")
    else:
        had = counted(hunted.rounds, "round")
        say(f"Nothing to do: every open case has had {had}. --rounds gives more.")


@app.command()
def add(
    file: options.ArrayFile,
    origin: Annotated[
        str | None,
        Option("--origin", metavar="TEXT", help="Whose arrays they are. Default: the file's name."),
    ] = None,
    columns: Columns = None,
    table: TableNumber = None,
    encoding: Encoding = None,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Offer your own arrays to the catalog. Those that beat what it knows are kept.

    Example: oacat records add mine.csv --origin "our 2025 study"
    """
    # Put off for start-up time.
    from catalog.experiments.records import add_records, read_offered

    path = catalog_path(db)
    offered = read_offered(file, origin, names_in(columns or ()), encoding, table)
    if not holds_data(path):
        warn(f"There is no catalog at {path}, so a new one is made.")
    with shown_progress() as progress:
        verdicts = add_records(offered, path, progress)
    kept = sum(verdict.kept for verdict in verdicts)
    if as_json:
        print_json({"kept": kept, "arrays": [verdict._asdict() for verdict in verdicts]})
        return
    kept_first = sorted(verdicts, key=lambda own: not own.kept)
    for levels, runs, is_kept, reason in kept_first[:_VERDICTS_SHOWN]:
        say(f"{levels} in {runs} runs is {'kept' if is_kept else 'not kept'}: {reason}.")
    more = " --json lists all." if len(verdicts) > _VERDICTS_SHOWN else ""
    say(f"Kept {kept:,} of {counted(len(verdicts), 'array')} in {path}.{more}")


@app.command()
def export(
    output: Annotated[
        Path | None, Option("--output", metavar="FILE", help="Default: standard output.")
    ] = None,
    found_only: Annotated[
        bool, Option("--found-only", help="Leave out the arrays that were added.")
    ] = False,
    ordered: Annotated[
        bool, Option("--ordered", help="Write the ordered records instead, as in ordered.txt.")
    ] = False,
    force: options.Force = False,
    db: options.Db = None,
) -> None:
    """Write the catalog's records as text, which `records add` reads again.

    Example: oacat records export --output records.txt
    """
    # Put off for start-up time.
    from catalog.experiments.records import exported, exported_ordered

    if output:
        check_writable(output, force)
    with read_catalog(catalog_path(db)) as catalog:
        text, records = exported_ordered(catalog) if ordered else exported(catalog, found_only)
    if output:
        write_file(output, [text.encode()], force)
        say(f"Wrote {counted(records, 'record')} to {output}.")
    else:
        sys.stdout.write(text)
    if not records:
        warn("This catalog has none. `oacat build` stores those that come with the program.")
