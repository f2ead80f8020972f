"""The commands that give out what is catalogued: show, export and serve."""

import sys
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from catalog.arrays.levels import Label
from catalog.cli import options
from catalog.cli.console import print_json, say, warn
from catalog.cli.console import show as show_passages
from catalog.formats.writing import write_file
from catalog.reports.phrases import counted
from catalog.store.files import catalog_path
from catalog.store.reader import read_catalog


def show(
    label: Annotated[str, Argument(metavar="LABEL", help="A design's label.")],
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Print one catalogued design.

    Example: oacat show L16-2p5-1
    """
    # Put off for start-up time.
    from catalog.answers.sources.stored import decomposition_evidence
    from catalog.experiments.show import described, find_design
    from catalog.reports.claims import sentences
    from catalog.reports.design import array_table, description

    parsed = Label.parse(label)
    with read_catalog(catalog_path(db)) as catalog:
        row = find_design(catalog, parsed)
        design, splits = described(catalog, row), catalog.decompositions_of(row)
    if as_json:
        counts = {"orbit_size": row.orbit_size, "automorphisms": row.automorphisms}
        types = {split.strength: split.type for split in splits}
        print_json(design.as_json() | counts | {"rank": row.rank, "types": types})
        return
    show_passages(design._assessment.passages())
    show_passages(description(design, is_verbose=True))
    say(
        f"{counted(int(row.orbit_size), 'array')} in its orbit, "
        f"{counted(int(row.automorphisms), 'automorphism')}, "
        f"{counted(row.repeated_runs, 'repeated run')}."
    )
    for split in splits:
        say(sentences([decomposition_evidence(split)]))
    show_passages(array_table(design))


def export(
    what: Annotated[
        list[str], Argument(metavar="LABELS|LEVELS", help="Labels, or a slice's levels.")
    ],
    runs: Annotated[int | None, Option("--runs", metavar="N", help="The slice's run size.")] = None,
    strength: options.Strength = None,
    top: Annotated[int | None, Option("--top", metavar="K", help="Only its best K.")] = None,
    kind: Annotated[
        Literal["csv", "json", "oa"] | None,
        Option("--format", help="oa is OApackage text. Default: by the file's name, else csv."),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", metavar="FILE", help="Default: standard output.")
    ] = None,
    force: options.Force = False,
    db: options.Db = None,
) -> None:
    """Write designs, or a whole slice, as CSV, JSON or OApackage text.

    Example: oacat export "2^5" --runs 16 --output designs.oa
    """
    # Put off for start-up time.
    from catalog.experiments import export as exporting

    chosen_kind = exporting.format_for(output, kind, force)
    with read_catalog(catalog_path(db)) as catalog:
        with options.typed_levels(what):
            chosen = exporting.select(catalog, what, runs, strength, top)
        pieces = exporting.export_text(chosen, chosen_kind)
        if output:
            write_file(output, map(str.encode, pieces), force)
            say(f"Wrote {counted(chosen.size, 'design')} to {output}.")
        else:
            sys.stdout.writelines(pieces)
    if chosen.is_cut:
        warn(f"Only the best {chosen.size:,} designs of this slice are stored.")


def serve(
    port: Annotated[int, Option("--port", metavar="P", help="0 takes any free port.")] = 8001,
    host: Annotated[
        str, Option("--host", metavar="H", help="The address to listen on.")
    ] = "127.0.0.1",
    compute: Annotated[
        bool | None,
        Option(
            "--compute/--no-compute",
            help="Compute what is not stored. Default: only when listening on loopback.",
        ),
    ] = None,
    db: options.Db = None,
) -> None:
    """Serve the catalog as a site, with Datasette. It is opened read-only.

    Example: oacat serve --port 8080
    """
    # Put off for start-up time.
    from catalog.web.server import serve

    serve(catalog_path(db), host, port, compute)
