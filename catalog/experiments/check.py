"""`check`: what a user's array is, and how good."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from catalog.answers.comparison import Comparer
from catalog.answers.effort import Effort
from catalog.answers.inquiry import Means
from catalog.answers.inspection import inspect
from catalog.answers.request import DEFAULT_SIGNAL, Finished, Request
from catalog.arrays.aliases import set_aberrations
from catalog.arrays.array import Array
from catalog.arrays.models import Factors
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.types import Ints
from catalog.experiments.given_arrays import Given, load
from catalog.experiments.hard_factors import as_split_plot
from catalog.experiments.options import Forbidden, HardFactors, Interactions, Options, Ordered
from catalog.experiments.ordering import notes_on_order, runs_low_to_high
from catalog.experiments.posing import check_parameters, request_of, unequal_blocks
from catalog.experiments.region.checks import broken_rules, with_terms_left_out
from catalog.experiments.region.rules import read_rules
from catalog.experiments.reporting.files import ReportFile, check_one_array, report_file
from catalog.experiments.surfaces.given_runs import as_amounts, judged_as
from catalog.formats.runs.named_array import NamedArray
from catalog.reports.inspection import Report, Reports, report_of
from catalog.reports.phrases import Naming
from catalog.reports.slips import RunNames
from catalog.runtime.arguments import public
from catalog.runtime.errors import BadInput, OutOfReach
from catalog.search import MAX_SEARCH_RUNS
from catalog.store.files import PathLike
from catalog.store.reader import catalog_if_any

# For comparing and splitting all the arrays of one file together.
_TIME_LIMIT = 3


@public
def check(
    source: Given,
    *,
    columns: Sequence[str] | None = None,
    strength: int | None = None,
    encoding: str | None = None,
    db: PathLike | None = None,
    table: int | None = None,
    aliasing: int | None = None,
    interactions: Interactions = None,
    ordered: Ordered = None,
    quadratic: bool = False,
    definitive: bool = False,
    forbid: Forbidden = None,
    blocks: bool = False,
    block_count: int | None = None,
    replicates: int = 1,
    hard_to_change: HardFactors = None,
    signal: float = DEFAULT_SIGNAL,
    verbose: bool = False,
    report: PathLike | None = None,
    force: bool = False,
) -> list[Report]:
    """A report for each array in a file, for a design, a run sheet or a pandas data frame, or for
    rows of any level values.

    `columns` names or numbers the factors' columns, where the choice made is wrong. `strength`
    is that of the parts in the decomposition: 2, or the array's own if that is lower. `table`
    chooses among a file's tables, from 1. With an `aliasing` of 3 or 4, each set of that many
    factors is listed with its share of A3 or A4.

    The other arguments are those of `best`. The report says how well the runs estimate the
    `interactions`, which of them hold a combination in `forbid`, and what the best blocks found
    would take from the effects. Runs with a column `whole_plot`, or with factors that are
    `hard_to_change`, are judged as a split plot. A composite, Box-Behnken or definitive screening
    design is named, and numeric values are held against the linear and the `quadratic` model. A
    small screening design may also be an orthogonal array, and is judged as that unless `definitive`.

    `report` names an HTML file to write about the one array, which only `force` replaces.
    """
    options = Options.among(locals())
    return reports_on(source, options, db, report_file(report, force, db, source))


def reports_on(
    source: Given, options: Options, db: PathLike | None, file: ReportFile | None = None
) -> Reports:
    """The reports of `check`, for Python, the command and the site alike."""
    with catalog_if_any(db) as catalog:
        arrays = load(source, options.columns, options.encoding, options.table)
        if file:
            check_one_array(len(arrays))
        comparer = Comparer(Means(catalog, Effort(_TIME_LIMIT)))
        reports = Reports(_report(named, options, comparer) for named in arrays)
    if file:
        file.write_on_runs(reports[0], arrays[0], options)
    return reports


def _report(named: NamedArray, options: Options, comparer: Comparer) -> Report:
    named = runs_low_to_high(named, options.ordered)
    named, options = as_split_plot(named, options)
    reading = as_amounts(named, options)
    named, array = reading.named, reading.named.array
    every_set = _every_set(array, options.aliasing) if options.aliasing else None
    given = Finished(array, gwlp(array), named.blocks, named.whole_plots)
    # The parts of an array cannot have a higher strength than the whole.
    strength, notes = max(1, min(leading_zeros(given.gwlp), options.strength or 2)), []
    if options.strength and strength < options.strength:
        notes.append(
            f"The array itself lacks strength {options.strength}, so --strength {options.strength} "
            "cannot be had for its parts."
        )
    naming = Naming(named.names, named.values)
    rules = read_rules(naming, options.forbid)
    request = request_of(naming, replace(options, strength=strength, forbid=rules), None, given)
    request = replace(request, responses=tuple(named.responses))
    request, on_rules = with_terms_left_out(judged_as(request, reading), rules)
    notes += [*on_rules, *broken_rules(rules, array, RunNames.read(named))]
    if options.strength and request.model.quadratic:
        notes.append("--strength is not used, since the runs are judged by the quadratic model.")
    if request.interactions:
        check_parameters(request.model)
    _check_blocks(request, given)
    notes += notes_on_order(naming, request)
    inspection = inspect(request, comparer)
    finding = replace(
        inspection.finding, evidence=(*inspection.finding.evidence, *reading.evidence)
    )
    return report_of(named, request, inspection._replace(finding=finding), every_set, notes)


def _check_blocks(request: Request, given: Finished) -> None:
    layout, runs = request.layout, given.array.runs
    if layout.block_count is None:
        return
    if given.blocks is not None:
        own = (int(given.blocks.max()) + 1) * layout.replicates
        if own != layout.block_count:
            raise BadInput(f"the runs are in {own} blocks already, so leave out --block-count")
    elif (
        layout.hard
        and given.whole_plots is not None
        and not _deals_evenly(given.whole_plots, request.parts)
    ):
        raise BadInput(
            f"the whole plots cannot be shared equally among {layout.block_count} blocks"
        )
    elif runs % request.parts:
        raise BadInput(unequal_blocks(request, runs))
    elif request.parts > 1 and runs > MAX_SEARCH_RUNS:
        raise BadInput(f"with --block-count, the limit is {MAX_SEARCH_RUNS:,} runs")


def _deals_evenly(plots: Ints, parts: int) -> bool:
    sizes = np.bincount(plots)
    return parts == 1 or not (len(sizes) % parts or np.ptp(sizes))


def _every_set(array: Array, size: int) -> list[tuple[Factors, Fraction]]:
    """Each set of so many factors with its share of the GWLP, worst first."""
    if size > array.factors:
        raise BadInput(f"there is no set of {size} among {array.factors} factors")
    try:
        return sorted(set_aberrations(array, size), key=lambda own: -own[1])
    except OutOfReach as error:
        raise BadInput(f"{error}: choose fewer factors with --columns") from None
