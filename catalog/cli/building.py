"""The commands that make and check a catalog."""

from pathlib import Path
from time import monotonic
from typing import Annotated, Literal

from typer import Exit, Option

from catalog.arrays.levels import Family
from catalog.cli import options
from catalog.cli.console import print_json, say, show
from catalog.formats.writing import check_writable, write_file
from catalog.pipeline.progress import shown_progress
from catalog.reports.passages import Table
from catalog.reports.phrases import counted, listed
from catalog.runtime.errors import BadInput
from catalog.store.files import catalog_path

_FAULTS_SHOWN = 100


def build(
    levels: options.LevelWords = None,
    strength: options.Strength = None,
    max_runs: Annotated[
        int | None,
        Option(
            "--max-runs", metavar="N", help="Every size up to N. Default: the smallest possible."
        ),
    ] = None,
    runs: Annotated[int | None, Option("--runs", metavar="N", help="This size alone.")] = None,
    best: Annotated[
        int | None,
        Option(
            "--best", metavar="K", help="Only the best K designs, with proof: for large slices."
        ),
    ] = None,
    plan: Annotated[
        str | None,
        Option("--plan", metavar="NAME|FILE", help="paper, standard, extended, or a TOML file."),
    ] = None,
    method: Annotated[
        Literal["auto", "hilbert", "lifting"] | None,
        Option(
            "--method",
            help="auto takes 4ti2 and unions where it can, else lifting. Mixes are lifted.",
        ),
    ] = None,
    max_designs: Annotated[
        int | None,
        Option("--max-designs", metavar="N", help="Stop at a larger slice. Default: 1,000,000."),
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.SchedulerAddress = None,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Add the missing slices to the catalog.

    With no levels and no plan, it builds the standard plan. A build that is stopped resumes when
    the same command is run again.

    Example: oacat build "2^5" --max-runs 24
    """
    # Put off for start-up time.
    from catalog.experiments.building import chosen_plan
    from catalog.pipeline.build import Added, build

    with options.typed_levels(levels) as text:
        own = text if levels else None
        chosen = chosen_plan(own, strength, runs, max_runs, best, plan, method, max_designs)
    path, started = catalog_path(db), monotonic()
    with shown_progress() as progress:
        added = build(chosen, path, progress, jobs, scheduler)
    if as_json:
        print_json((added or Added())._asdict())
    elif added is None:
        say(f"Nothing to do: {path} has all of it.")
    else:
        made = [counted(added.slices, "slice")]
        if added.prefixes:
            made.append(counted(added.prefixes, "prefix"))
        if added.bases:
            made.append("1 Hilbert basis" if added.bases == 1 else f"{added.bases:,} Hilbert bases")
        records = f", and {counted(added.records, 'record')}," if added.records else ""
        say(
            f"Added {listed(made)} with {counted(added.designs, 'design')}{records} to {path} "
            f"in {monotonic() - started:.1f} s."
        )


def basis(
    levels: options.LevelWords = None,
    strength: options.Strength = None,
    max_runs: Annotated[
        int | None,
        Option("--max-runs", metavar="N", help="Only elements of up to N runs: for larger cones."),
    ] = None,
    jobs: options.Jobs = None,
    scheduler: options.SchedulerAddress = None,
    output: Annotated[
        Path | None,
        Option("--output", metavar="FILE", help="Write every element, in 4ti2's .hil format."),
    ] = None,
    force: options.Force = False,
    as_json: options.Json = False,
) -> None:
    """Compute a Hilbert basis: the irreducible arrays. It needs no catalog.

    Example: oacat basis "2^5" --output basis.hil
    """
    # Put off for start-up time.
    from catalog.pipeline.basis_without_catalog import hilbert_basis

    if not levels:
        raise BadInput('give levels, such as "2^5"')
    if output:
        check_writable(output, force)
    with options.typed_levels(levels) as text, shown_progress() as progress:
        family = Family.parse(text, strength)
        result = hilbert_basis(family, max_runs, progress, jobs, scheduler, listed=bool(output))
    if output:
        write_file(output, [result.hil_text().encode()], force)
    by_runs = {runs: elements for runs, (_, elements) in result.sizes.items()}
    designs = sum(designs for designs, _ in result.sizes.values())
    if as_json:
        totals = {"elements": sum(by_runs.values()), "designs": designs}
        print_json(totals | {"by_runs": by_runs, "complete": result.complete})
        return
    reach = "The Hilbert basis" if result.complete else f"Up to {max_runs} runs, the Hilbert basis"
    say(
        f"{reach} of {family} has {counted(sum(by_runs.values()), 'element')} in "
        f"{counted(designs, 'design')}."
    )
    rows = [(runs, f"{elements:,}", f"{n:,}") for runs, (n, elements) in result.sizes.items()]
    show([Table([("runs", "elements", "designs"), *rows])])


def compile(jobs: options.Jobs = None) -> None:
    """Compile all kernels now, so that no later command waits for that.

    Example: oacat compile
    """
    # Put off for start-up time.
    from catalog.experiments.compiling import compile_kernels
    from catalog.pipeline.workers.executors import check_jobs

    check_jobs(jobs)
    with shown_progress() as progress:
        compile_kernels(progress, jobs)
    say("All kernels are compiled.")


def verify(
    deep: Annotated[
        bool, Option("--deep", help="Also enumerate again, by the other method where possible.")
    ] = False,
    jobs: options.Jobs = None,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Check every design, slice, prefix and record of the catalog.

    Example: oacat verify --deep
    """
    # Put off for start-up time.
    from catalog.pipeline.verification.stored_values import verify

    with shown_progress() as progress:
        verdict = verify(catalog_path(db), progress, deep, jobs)
    parts = [(verdict.prefixes, "prefix"), (verdict.records, "record")]
    more = [counted(*part) for part in parts if part[0]]
    checked = listed([counted(verdict.slices, "slice"), *more, counted(verdict.designs, "design")])
    if as_json:
        print_json(verdict._asdict())
    else:
        for fault in verdict.faults[:_FAULTS_SHOWN]:
            say(fault)
        rest = " --json lists all." if len(verdict.faults) > _FAULTS_SHOWN else ""
        found = counted(len(verdict.faults), "fault") if verdict.faults else "all is sound"
        say(f"Checked {checked}: {found}.{rest}")
    if verdict.faults:
        raise Exit(1)
