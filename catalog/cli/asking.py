"""The commands that answer an experimenter: best, check and augment.

Each imports its own machinery when it runs, so that the others start quickly.
"""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Exit, Option

from catalog.cli import options
from catalog.cli.console import print_json, say, show, warn, warnings_afterwards
from catalog.cli.declared import with_options
from catalog.cli.sheets import SheetFlags
from catalog.cli.waiting import notice_if_slow
from catalog.experiments.options import Options
from catalog.experiments.reporting.files import report_file
from catalog.experiments.typed_levels import is_file_name
from catalog.runtime.errors import BadInput


@with_options("best")
def best(
    *,
    levels: Annotated[
        list[str] | None,
        Argument(
            metavar="LEVELS",
            help='Level counts, such as "2^4 3", 2p4-3 or 2,2,2,2,3; or an array\'s name: L18, '
            '"L9(3^4)", "2^(7-3)", "OA(18, 2 3^7, 2)".',
            show_default=False,
        ),
    ] = None,
    factors: Annotated[
        Path | None,
        Option(
            "--factors",
            metavar="FILE",
            help="Names and level values: CSV, TSV, xlsx, JSON, YAML or lines of text.",
        ),
    ] = None,
    factors_in: Annotated[
        Literal["columns", "rows"] | None,
        Option("--factors-in", help="Where that file has its factors, if it is ambiguous."),
    ] = None,
    given: Options,
    output: options.SheetFile = None,
    report: options.Report = None,
    seed: options.Seed = None,
    no_randomise: options.NoRandomise = False,
    force: options.Force = False,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Give the best orthogonal array, and its run sheet.

    With levels alone, it takes the smallest run size that has one. Without --factors, the
    factors are A, B, C in the order typed, with levels from 1.

    Example: oacat best "2^4 3" --output sheet.csv
    """
    # Put off for start-up time.
    from catalog.experiments.best import answer
    from catalog.experiments.posing import posed
    from catalog.experiments.run_sheets import run_sheet
    from catalog.reports.answer import answer_passages
    from catalog.store.reader import catalog_if_any

    if levels is None and factors is None:
        raise BadInput('give either levels, such as "2^4 3", or --factors FILE')
    if levels and is_file_name(levels[0]):
        raise BadInput(f"{levels[0]} is a file: give it as --factors {levels[0]}")
    _refuse_replacing(factors, output, "your factors; write the sheet")
    page = report_file(report, force, db, factors, output)
    flags = SheetFlags(output, seed, no_randomise, force, page).checked(as_json)
    named, notes = None, list[str]()
    if factors:
        # Put off for start-up time.
        from catalog.formats.factors.reading import read_factor_file

        named = read_factor_file(factors, factors_in, given.encoding, given.table)
        notes, named = list(named.notes), named._replace(notes=())
    else:
        reading = {"--factors-in": factors_in, "--encoding": given.encoding, "--table": given.table}
        options.warn_of_unused(reading, "there is no --factors FILE to read")
    with warnings_afterwards(notes):
        with options.typed_levels(levels) as text, catalog_if_any(db) as catalog, notice_if_slow():
            found = answer(posed(named, given, text) if named else posed(text, given), catalog)
        sheet = None
        # Only a sheet shows replicates, centre points and responses.
        has_more = given.replicates > 1 or given.centre_points or given.power or given.responses
        if found.designs and (named or has_more or flags.ask_for_a_sheet(as_json)):
            sheet = run_sheet(found.designs[0], seed=seed, randomise=not no_randomise)
            sheet = flags.saved(sheet._like(named.separator if named else None))
        if page:
            page.write_on_best(found, text, named, given, sheet)
        if as_json:
            print_json(found.as_json() | flags.as_json(sheet))
        else:
            read = named.factors.items() if named else ()
            as_read = [f"Factor {name}: {' | '.join(values)}" for name, values in read]
            show(answer_passages(found, flags.passages(sheet, found), as_read))
            _name_the_report(report)
    if output and len(found.designs) > 1:
        warn(f"{output} has the first of the {len(found.designs)} designs that --top shows.")
    options.warn_if_no_catalog(db)
    if not found.designs:
        raise Exit(1)


@with_options("check")
def check(
    file: options.ArrayFile,
    given: Options,
    report: options.Report = None,
    force: options.Force = False,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Say what an array is, and how good.

    Bookkeeping and response columns are set aside.

    Example: oacat check sheet.csv
    """
    # Put off for start-up time.
    from catalog.experiments.check import reports_on

    page = report_file(report, force, db, file)
    if force and not page:
        options.warn_of_unused({"--force": True}, "there is no --report FILE to replace")
    with notice_if_slow():
        reports = reports_on(file, given, db, page)
    options.warn_if_no_catalog(db)
    if as_json:
        objects = [own.as_json() for own in reports]
        print_json(objects[0] if len(objects) == 1 else {"arrays": objects})
    else:
        show(reports._passages())
        _name_the_report(report)


@with_options("augment")
def augment(
    file: options.ArrayFile,
    given: Options,
    output: options.SheetFile = None,
    report: options.Report = None,
    seed: options.Seed = None,
    no_randomise: options.NoRandomise = False,
    force: options.Force = False,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Find the best runs to add to those that are done.

    They are the orthogonal array whose union with yours has the best GWLP.

    Example: oacat augment sheet.csv --add 12 --output more.csv
    """
    # Put off for start-up time.
    from catalog.experiments.augment import augmentation
    from catalog.experiments.given_arrays import load
    from catalog.reports.augmentation import augmentation_passages

    _refuse_replacing(file, output, "the finished runs; write the new ones")
    page = report_file(report, force, db, file, output)
    flags = SheetFlags(output, seed, no_randomise, force, page).checked(as_json)
    arrays = load(file, given.columns, given.encoding, given.table)
    with notice_if_slow():
        result = augmentation(arrays, given, db)
    sheet = None
    if result.status == "found" and (not as_json or flags.ask_for_a_sheet(as_json)):
        sheet = flags.saved(result.run_sheet(seed=seed, randomise=not no_randomise))
    if page:
        page.write_on_runs(result, arrays[0], given, sheet)
    if as_json:
        print_json(result.as_json() | flags.as_json(sheet))
    else:
        show(augmentation_passages(result))
        show(flags.passages(sheet, result))
        _name_the_report(report)
    options.warn_if_no_catalog(db)
    if result.status != "found":
        raise Exit(1)


def _refuse_replacing(read: Path | None, output: Path | None, held: str) -> None:
    """Not even --force lets a sheet replace the file that it is made from."""
    if read and output and output.exists() and read.exists() and output.samefile(read):
        raise BadInput(f"{output} holds {held} to another file")


def _name_the_report(report: Path | None) -> None:
    if report:
        say(f"Wrote the report {report}.")
