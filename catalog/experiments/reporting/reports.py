"""The reports of `best`, `check` and `augment`, for Python, the command and the site alike."""

import os
from collections.abc import Iterator

from catalog.experiments.options import Command, Options
from catalog.experiments.ordering import ordered_factors
from catalog.experiments.reporting.copies import factors_copy, runs_copy, runs_table
from catalog.experiments.reporting.flags import flag_words, for_people, names_text, typed_options
from catalog.experiments.typed_levels import typed_levels
from catalog.formats.factors.factor_file import FactorFile
from catalog.formats.runs.named_array import NamedArray
from catalog.formats.values import amounts
from catalog.reports.answer import Answer
from catalog.reports.augmentation import Augmentation
from catalog.reports.document import Recipe, document
from catalog.reports.inspection import Report
from catalog.reports.passages import Table
from catalog.reports.phrases import Naming, joined
from catalog.reports.run_sheet import RunSheet
from catalog.store.files import PathLike

_READS_OTHERWISE = (
    "Some name, value or rule reads otherwise in that file, so give your own file to --factors."
)


def report_on_best(
    answer: Answer,
    levels: str | None,
    factors: FactorFile | None,
    options: Options,
    sheet: RunSheet | None,
    db: PathLike | None = None,
    caveat: str | None = None,
) -> bytes:
    """The report on an answer for the `levels` as they were typed, named `factors`, or both."""
    inputs, attachment = [levels.strip()] if levels else [], None
    if factors:
        naming = Naming(list(factors.factors), list(factors.factors.values()))
        attachment, reads_the_same = factors_copy(factors)
        inputs += ["--factors", attachment.name]
        if not reads_the_same:
            caveat = joined(caveat, _READS_OTHERWISE)
    else:
        naming = Naming.default(typed_levels(levels or "").levels)
    asked, command = _asked("best", inputs, options, naming, sheet, db)
    return document(answer, Recipe(naming, asked, command, attachment, caveat), sheet)


def report_on_runs(
    result: Report | Augmentation,
    named: NamedArray,
    options: Options,
    sheet: RunSheet | None = None,
    db: PathLike | None = None,
) -> bytes:
    """The report of `check` or `augment` on the runs that were read as `named`."""
    naming = Naming(named.names, named.values)
    attachment, columns = runs_copy(named)
    name: Command = "check" if isinstance(result, Report) else "augment"
    inputs = [attachment.name, "--columns", columns]
    inputs += flag_words(("ordered", text) for text in _listed_orders(named, options))
    asked, command = _asked(name, inputs, options, naming, sheet, db)
    runs = Table(runs_table(named)) if isinstance(result, Report) else sheet
    return document(result, Recipe(naming, asked, command, attachment), runs)


def _listed_orders(named: NamedArray, options: Options) -> Iterator[str]:
    """The order of each ordered factor's words, where a design gave one that a file would lose."""
    for factor in ordered_factors(Naming(named.names, named.values), options.ordered):
        name = named.names[factor]
        listed = named.listed_values.get(name, ())
        if set(listed) == set(named.values[factor]) and not amounts(listed):
            yield names_text([f"{name}={'<'.join(listed)}"])


def _asked(
    command: Command,
    inputs: list[str],
    options: Options,
    naming: Naming,
    sheet: RunSheet | None,
    db: PathLike | None,
) -> tuple[list[tuple[str, str]], list[str]]:
    """What was asked, in two forms: as labelled options for people, and as the words of a command."""
    typed = list(typed_options(options, command, naming.names))
    words = ["oacat", command, *inputs, *flag_words(typed)]
    if sheet:
        words += ["--no-randomise"] if sheet.seed is None else ["--seed", str(sheet.seed)]
    if db is not None:
        words.append(f"--db={os.fspath(db)}")
    return for_people(typed), words
