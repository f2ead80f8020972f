"""Which factors are hard to change, and the whole plots that they are to have."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from catalog.answers.request import Request
from catalog.answers.sizes.plot_counts import PlotCounts
from catalog.arrays.models import Factors
from catalog.arrays.strata import constant_factors, hard_parameters, stretches
from catalog.experiments.options import HardFactors, Options
from catalog.experiments.terms import factor_named
from catalog.formats.runs.named_array import NamedArray
from catalog.reports.phrases import Naming, counted, listed
from catalog.runtime.errors import BadInput
from catalog.runtime.option_text import names_in
from catalog.search import MAX_SEARCH_RUNS

# With fewer degrees of freedom for its error, a test has little power at any size of effect.
_AMPLE_FREEDOM = 3


def hard_factors(naming: Naming, given: HardFactors) -> Factors:
    """The numbers of the factors that `--hard-to-change` names, ascending.

    >>> hard_factors(Naming.default((2, 2, 2)), "C, A")
    (0, 2)
    """
    if isinstance(given, str):
        given = [given] if given in naming.names else names_in([given])
    if given is not None and not isinstance(given, Iterable):
        raise BadInput('--hard-to-change takes the names of factors, such as "A,B"')
    return tuple(sorted({factor_named(naming, str(name)) for name in given or ()}))


def with_marked(
    options: Options, marked: Sequence[str], naming: Naming
) -> tuple[Options, list[str]]:
    """The options with the factors that a file of factors marks as hard to change, and a note that
    says whether those marks were used.
    """
    if not marked:
        return options, []
    names = listed(list(marked))
    if options.hard_to_change:
        if hard_factors(naming, options.hard_to_change) == hard_factors(naming, marked):
            return options, []
        return options, [f"The table marks {names} as hard; --hard-to-change takes its place."]
    if len(marked) == len(naming.names):
        return options, [
            "Every factor is marked as hard to change, so none can vary within a whole plot. The "
            "runs are shuffled; mark only the hardest to get a split plot."
        ]
    note = f"Marked as hard to change, and so held constant within each whole plot: {names}."
    return replace(options, hard_to_change=list(marked)), [note]


def as_split_plot(named: NamedArray, options: Options) -> tuple[NamedArray, Options]:
    """Complete a user's runs and options as a split plot, if they are one.

    Missing whole plots are inferred from the hard factors, and missing hard factors from the whole
    plots. The runs' notes say what was assumed.
    """
    rows, plots, notes = named.array.rows, named.whole_plots, list(named.notes)
    hard = hard_factors(Naming(named.names, named.values), options.hard_to_change)
    if plots is None and hard:
        blocked = rows if named.blocks is None else np.column_stack([rows, named.blocks])
        plots = stretches(blocked, (*hard, *range(rows.shape[1], blocked.shape[1])))
        notes.append(
            f"There is no column whole_plot, so rows that follow each other with the same "
            f"{listed([named.names[f] for f in hard])} are taken as one whole plot: "
            f"{int(plots.max()) + 1:,} in all. Add that column if they were run otherwise."
        )
    elif plots is not None:
        constant = constant_factors(rows, plots)
        if varying := [named.names[f] for f in hard if f not in constant]:
            raise BadInput(
                f"{listed(varying)} cannot be hard to change in these runs, as the value varies "
                "within a whole plot: correct the column of whole plots, or leave out "
                "--hard-to-change"
            )
        if plots.max() + 1 == len(rows) and not hard:
            # Runs that were each set up anew are no split plot.
            return named._replace(whole_plots=None), options
        hard = hard or constant
    options = replace(options, hard_to_change=[named.names[f] for f in hard])
    return named._replace(whole_plots=plots, notes=notes), options


def check_hard_factors(request: Request) -> None:
    """Refuse whole plots that have no meaning, or that cannot hold the hard factors."""
    layout = request.layout
    if not layout.hard:
        if layout.whole_plots:
            raise BadInput(
                "--whole-plots needs the factors that stay constant in each: give "
                "--hard-to-change, or --block-count for groups in which every factor varies"
            )
        return
    # Runs that are only checked may have been made so.
    is_planned = not request.done or request.runs
    if is_planned and len(layout.hard) == len(request.levels):
        raise BadInput(
            "if every factor is hard to change, none can vary within a whole plot: name only the "
            "hardest in --hard-to-change"
        )
    if layout.orthogonal_blocks:
        raise BadInput(
            "--blocks makes each block an orthogonal array; with --hard-to-change, give "
            "--block-count for blocks of whole plots"
        )
    if not (count := layout.whole_plots):
        return
    if 2 * count > MAX_SEARCH_RUNS:
        raise BadInput(
            f"the limit is {MAX_SEARCH_RUNS // 2:,} whole plots; --replicates repeats a smaller design"
        )
    if count % request.parts:
        raise BadInput(
            f"{counted(count, 'whole plot')} cannot be shared equally among the blocks: give a "
            f"multiple of {request.parts} for --whole-plots"
        )
    if not request.done and count < (least := PlotCounts(request).least):
        with_blocks = " and the blocks" if request.parts > 1 else ""
        raise BadInput(
            f"{counted(count, 'whole plot')} cannot tell the hard factors' effects{with_blocks} "
            f"apart: --whole-plots must be at least {least}, and more to test them"
        )
    size = request.runs or request.max_runs
    if size and count >= size:
        raise BadInput(
            f"{counted(size, 'run')} in {counted(count, 'whole plot')} leave no plot with several "
            "runs: give fewer --whole-plots, or leave out --hard-to-change and set every factor "
            "anew for each run"
        )


def check_included_settings(request: Request) -> None:
    """Refuse fewer whole plots than the runs to include have settings of the hard factors."""
    layout = request.layout
    if not (count := layout.whole_plots):
        return
    settings = {tuple(own for own in cell if own[0] in layout.hard) for cell in request.included}
    if (needed := sum(len(own) == len(layout.hard) for own in settings)) > count:
        raise BadInput(
            f"the runs to include have {needed} settings of the hard factors, so --whole-plots "
            f"must be at least {needed}"
        )


def with_added_plots(request: Request) -> Request:
    """The request of `augment` with its number of new whole plots.

    Unless the user gave that number, the new plots have about the size of the finished ones. There
    are enough of them to estimate the whole-plot error, if plots of two runs or more allow that,
    and few enough to leave some error within the plots.
    """
    layout, done = request.layout, request.done
    if not layout.hard or layout.whole_plots:
        return request
    assert done and done.whole_plots is not None and request.runs
    sizes, runs = np.bincount(done.whole_plots), request.runs
    hard = hard_parameters(request.model, layout.hard)
    lacking = hard + 1 - len(sizes)
    within = done.array.runs + runs - len(sizes) - (request.model.rank - hard)
    # A single new plot would have only one setting of the hard factors.
    most = max(2, within - _AMPLE_FREEDOM)
    counts = range(request.parts, max(runs // 2, request.parts) + 1, request.parts)
    usual = float(np.median(sizes))
    count = min(
        counts,
        key=lambda n: (max(lacking - n, 0), runs % n > 0, max(n - most, 0), abs(runs / n - usual)),
    )
    return replace(request, layout=replace(layout, whole_plots=count))
