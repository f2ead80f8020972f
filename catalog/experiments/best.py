"""`best`: the best array for some factors."""

import os
from dataclasses import replace

from catalog.answers.effort import Effort
from catalog.answers.outcome import resolve
from catalog.answers.request import DEFAULT_SIGNAL, DEFAULT_TIME_LIMIT
from catalog.answers.sizes.smallest import NoSizeInReach
from catalog.experiments.options import (
    Forbidden,
    HardFactors,
    Interactions,
    Options,
    Ordered,
    Responses,
)
from catalog.experiments.posing import GivenFactors, Question, as_typed, posed
from catalog.experiments.powering import powered, powered_standard
from catalog.experiments.region.fixed_patterns import within_region
from catalog.experiments.reporting.files import report_file
from catalog.experiments.run_sheets import run_sheet
from catalog.experiments.typed_levels import is_file_name
from catalog.reports.answer import Answer, answer_of
from catalog.reports.claims.outcomes import past_the_limits
from catalog.runtime.arguments import none_unless_given, public
from catalog.runtime.errors import BadInput
from catalog.store.files import PathLike
from catalog.store.reader import Catalog, catalog_if_any


@public
@none_unless_given("time_limit", "seed")
def best(
    levels: GivenFactors,
    *,
    runs: int | None = None,
    max_runs: int | None = None,
    strength: int | None = None,
    resolution: int | str | None = None,
    nearly: bool = False,
    interactions: Interactions = None,
    ordered: Ordered = None,
    quadratic: bool = False,
    definitive: bool = False,
    composite: bool = False,
    axial: float | str | None = None,
    forbid: Forbidden = None,
    include: Forbidden = None,
    top: int = 1,
    blocks: bool = False,
    block_count: int | None = None,
    replicates: int = 1,
    centre_points: int | None = None,
    hard_to_change: HardFactors = None,
    whole_plots: int | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    db: PathLike | None = None,
    power: float | None = None,
    signal: float = DEFAULT_SIGNAL,
    responses: Responses = None,
    verbose: bool = False,
    report: PathLike | None = None,
    force: bool = False,
) -> Answer:
    """The best array for factors with these levels.

    `levels` may also be the name of an array, such as `L18`, `L9(3^4)`, `2^(7-3)` or
    `OA(18, 2 3^7, 2)`. Or it may map each factor's name to its
    level values, as `read_factors` does, or to their number. A data frame has a factor's values in
    each column, or is a table with captions, as in a file. Otherwise the factors are A, B, C with levels 1, 2, 3.

    With `runs`, of that size; with `max_runs`, the best within that budget; with neither, at the
    smallest size that has one. `strength` defaults to 2, and a `resolution` of 5 or `V` is
    strength 4. With `nearly`, the array need not be orthogonal, and is the most D-efficient found.

    `interactions` must be estimable: `"A*B,A*C"`, `"all"` or `[("A", "B")]`. No run holds a
    combination in `forbid`: `["A=1 & B=3"]` or `[{"A": 1, "B": 3}]`. It also takes rules, such as
    `"IF A=1 THEN B<3"`. Each run in `include`, written as a combination is, is in the array.

    With `quadratic`, the runs estimate the squares and the products of the numeric or `ordered`
    factors. `definitive` gives a definitive screening design, and `composite` a central composite
    design, whose `axial` distance is a number or `"rotatable"`.

    The levels of the `ordered` factors, `"A,B"` or `"all"`, go from low to high, and arrays are
    then ranked by their beta pattern. Numbers are sorted, and words keep their order.

    With `blocks`, only designs that split into orthogonal arrays count. `block_count` is a number
    of equal blocks, for all the `replicates` together. The run sheet has `centre_points` runs
    besides the array, which count towards `max_runs`.

    Factors that are `hard_to_change`, such as `"A,B"`, stay constant within each of so many
    `whole_plots`. The array is an orthogonal split plot if one is found, and otherwise the most
    D-efficient one, unless a `strength` is given.

    Each design's `power` is for effects of `signal` standard deviations. With `power`, the answer
    is the smallest experiment found that gives every term so much, by more runs, replicates or
    whole plots.
    `responses` names the run sheet's empty columns. With `verbose`, the answer prints its method
    and exact fractions too.

    What the catalog `db` and the records lack is computed within `time_limit` seconds, by a search
    that follows `seed` if enumeration is hopeless. If either of the two is given, the
    search also tries to beat a record.

    `report` names an HTML file to write, which only `force` replaces. `run_sheet` then gives the
    first design's runs in the report's order, unless it is given a seed.
    """
    options, file = Options.among(locals()), report_file(report, force, db)
    if isinstance(levels, os.PathLike) or (isinstance(levels, str) and is_file_name(levels)):
        raise BadInput(f"{levels} is a file: give best(read_factors({os.fspath(levels)!r}))")
    factors = as_typed(levels)
    question = posed(factors, options)
    with catalog_if_any(db) as catalog:
        found = answer(question, catalog)
    if file:
        sheet = None
        if found.designs:
            sheet = run_sheet(found.designs[0])
            found.designs[0] = replace(found.designs[0], _reported_seed=sheet.seed)
        if isinstance(factors, str):
            file.write_on_best(found, factors, None, options, sheet)
        else:
            file.write_on_best(found, None, factors, options, sheet)
    return found


def answer(
    question: Question, catalog: Catalog, effort: Effort | None = None, cores: int | None = None
) -> Answer:
    """The answer to a question, for Python, the command and the site alike."""
    request, naming, notes, standard = question
    effort = effort or Effort(request.time_limit)
    if standard:
        built = within_region(
            powered_standard(request, naming, standard, catalog, effort), standard
        )
        return answer_of(built.request, built.outcome, built.naming, (*notes, *built.notes))
    try:
        outcome = powered(
            request, lambda sized, share: resolve(sized, catalog, share, cores), effort
        )
    except NoSizeInReach:
        raise BadInput(past_the_limits(request)) from None
    return answer_of(request, outcome, naming, notes)
