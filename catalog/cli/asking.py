"""The commands that answer an experimenter: best, check and augment."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Exit, Option

from catalog.answers.request import DEFAULT_TIME_LIMIT, check_seed
from catalog.cli import options
from catalog.cli.console import print_json, say, show, warn
from catalog.formats.writing import check_sheet_path
from catalog.runtime.errors import BadInput

if TYPE_CHECKING:
    from catalog.experiments.run_sheets import RunSheet


def best(
    levels: Annotated[
        list[str] | None,
        Argument(
            metavar="LEVELS",
            help='Level counts, such as "2^4 3", 2p4-3 or 2,2,2,2,3; or a name from L4 to L81.',
            show_default=False,
        ),
    ] = None,
    factors: Annotated[
        Path | None,
        Option("--factors", metavar="FILE", help="Names and level values: CSV, TSV or xlsx."),
    ] = None,
    factors_in: Annotated[
        Literal["columns", "rows"] | None,
        Option("--factors-in", help="Where that file has its factors, if it is ambiguous."),
    ] = None,
    encoding: options.Encoding = None,
    table: options.TableNumber = None,
    runs: Annotated[int | None, Option("--runs", metavar="N", help="Exactly N runs.")] = None,
    max_runs: Annotated[
        int | None, Option("--max-runs", metavar="N", help="The best array within N runs.")
    ] = None,
    strength: options.Strength = None,
    resolution: Annotated[
        str | None,
        Option(
            "--resolution", metavar="R", help="At least III, IV, V, or 3, 4, 5: strength R - 1."
        ),
    ] = None,
    nearly: Annotated[
        bool, Option("--nearly", help="The most D-efficient array of any size, orthogonal or not.")
    ] = False,
    interactions: options.Interactions = None,
    forbid: options.Forbid = None,
    top: Annotated[int, Option("--top", metavar="K", help="Show the best K designs.")] = 1,
    blocks: Annotated[
        bool, Option("--blocks", help="Split the runs into blocks, each an orthogonal array.")
    ] = False,
    block_count: Annotated[
        int | None,
        Option("--block-count", metavar="B", help="B equal blocks, over all the replicates."),
    ] = None,
    output: options.SheetFile = None,
    replicates: Annotated[
        int, Option("--replicates", metavar="R", help="Run the whole design R times.")
    ] = 1,
    seed: options.Seed = None,
    search_seed: Annotated[
        int | None,
        Option(
            "--search-seed",
            metavar="N",
            help="Another seed gives the search another try. Default: 0.",
        ),
    ] = None,
    no_randomise: options.NoRandomise = False,
    force: options.Force = False,
    time_limit: Annotated[
        float | None,
        Option(
            "--time-limit",
            metavar="SECONDS",
            help="For computing what is not stored. Default: 20. If given, it also tries to beat a record.",
        ),
    ] = None,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Give the best orthogonal array, and its run sheet.

    With levels alone, it takes the smallest run size that has one. Without --factors, the
    factors are A, B, C in the order typed, with levels from 1.

    Example: oacat best "2^4 3" --output sheet.csv
    """
    from catalog.experiments import presentation
    from catalog.experiments.best import UNSET_SEED, UNSET_TIME_LIMIT
    from catalog.experiments.best import best as find_best
    from catalog.experiments.run_sheets import check_replicates, run_sheet
    from catalog.formats.factors.reading import read_factors_noting

    if (levels is None) == (factors is None):
        raise BadInput('give either levels, such as "2^4 3", or --factors FILE')
    if levels and levels[0].lower().endswith((".csv", ".tsv", ".txt", ".xlsx")):
        raise BadInput(f"{levels[0]} is a file: give it as --factors {levels[0]}")
    check_replicates(replicates)
    check_seed(seed)
    if output:
        check_sheet_path(output, force)
    named, notes = (
        read_factors_noting(factors, factors_in, encoding, table) if factors else (None, [])
    )
    for note in notes:
        warn(note)
    with options.typed_levels(levels) as text:
        answer = find_best(
            named or text,
            runs=runs,
            max_runs=max_runs,
            strength=strength,
            resolution=resolution,
            nearly=nearly,
            interactions=interactions,
            forbid=forbid,
            top=top,
            blocks=blocks,
            block_count=block_count,
            replicates=replicates,
            time_limit=UNSET_TIME_LIMIT if time_limit is None else time_limit,
            seed=UNSET_SEED if search_seed is None else search_seed,
            db=db,
        )
    sheet = None
    if answer.designs and (output or named or replicates > 1):
        sheet = run_sheet(answer.designs[0], seed=seed, randomise=not no_randomise)
        if output:
            sheet.write(output, force=force)
    if as_json:
        print_json(answer.as_json() | _sheet_json(sheet, output))
    else:
        for name, values in (named or {}).items():
            say(f"Factor {name}: {' | '.join(values)}")
        show(presentation.of_answer(answer, sheet, output))
    options.warn_if_no_catalog(db)
    if not answer.designs:
        raise Exit(1)


def _sheet_json(sheet: "RunSheet | None", output: Path | None) -> dict[str, Any]:
    return {
        "seed": sheet.seed if sheet else None,
        "output": str(output) if sheet and output else None,
    }


def check(
    file: options.ArrayFile,
    columns: options.Columns = None,
    strength: Annotated[
        int | None,
        Option(
            "--strength", metavar="T", help="The strength of a decomposition's parts. Default: 2."
        ),
    ] = None,
    aliasing: Annotated[
        int | None,
        Option(
            "--aliasing", metavar="K", help="List the aliasing of each set of K factors: 3 or 4."
        ),
    ] = None,
    encoding: options.Encoding = None,
    table: options.TableNumber = None,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Say what an array is, and how good.

    Bookkeeping and response columns are set aside.

    Example: oacat check sheet.csv
    """
    from catalog.experiments import check as checking
    from catalog.experiments import presentation

    names = options.column_names(columns)
    found = checking.check(
        file,
        columns=names,
        strength=strength,
        encoding=encoding,
        db=db,
        table=table,
        aliasing=aliasing,
    )
    options.warn_if_no_catalog(db)
    if as_json:
        objects = [report.as_json() for report in found]
        print_json(objects[0] if len(objects) == 1 else {"arrays": objects})
        return
    show(presentation.passages_of(found))


def augment(
    file: options.ArrayFile,
    add: Annotated[int, Option("--add", metavar="N", help="The number of runs to add.")],
    strength: Annotated[
        int | None, Option("--strength", metavar="T", help="That of the added runs. Default: 2.")
    ] = None,
    nearly: Annotated[
        bool, Option("--nearly", help="Any number of runs, for the most D-efficient union.")
    ] = False,
    interactions: options.Interactions = None,
    forbid: options.Forbid = None,
    columns: options.Columns = None,
    encoding: options.Encoding = None,
    table: options.TableNumber = None,
    output: options.SheetFile = None,
    seed: options.Seed = None,
    no_randomise: options.NoRandomise = False,
    force: options.Force = False,
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    db: options.Db = None,
    as_json: options.Json = False,
) -> None:
    """Find the best runs to add to those that are done.

    They are the orthogonal array whose union with yours has the best GWLP.

    Example: oacat augment sheet.csv --add 12 --output more.csv
    """
    from catalog.experiments import augment as augmenting
    from catalog.experiments import presentation

    check_seed(seed)
    if output:
        check_sheet_path(output, force)
        if output.exists() and file.exists() and output.samefile(file):
            raise BadInput(f"{output} holds the finished runs; write the new ones to another file")
    result = augmenting.augment(
        file,
        add,
        strength=strength,
        nearly=nearly,
        interactions=interactions,
        forbid=forbid,
        columns=options.column_names(columns),
        encoding=encoding,
        time_limit=time_limit,
        db=db,
        table=table,
    )
    sheet = None
    if result.status == "found" and (output or not as_json):
        sheet = result.run_sheet(seed=seed, randomise=not no_randomise)
        if output:
            sheet.write(output, force=force)
    if as_json:
        print_json(result.as_json() | _sheet_json(sheet, output))
    else:
        show(presentation.of_augmentation(result))
        show(presentation.of_sheet(sheet, output) if sheet else ())
    options.warn_if_no_catalog(db)
    if result.status != "found":
        raise Exit(1)
