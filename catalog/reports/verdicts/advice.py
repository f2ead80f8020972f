"""The next step after a verdict: how to remove each of its risks, or how to go ahead."""

from catalog.answers.evidence import Beaten, among
from catalog.answers.power.sensitivity import sensitivity
from catalog.answers.power.sizing import depends_on_replicates
from catalog.answers.sizes.table import WORTHWHILE
from catalog.arrays.levels import levels_slug
from catalog.reports.phrases import capitalised, chance, counted, joined
from catalog.reports.slips import slip_advice
from catalog.reports.verdicts.prospects import Prospects

# More replicates than this are not worth suggesting.
_MOST_REPLICATES = 4
# Few can afford an orthogonal array of more runs than this, so the alternative comes first.
_AFFORDABLE_RUNS = 100


def next_step(case: Prospects) -> str:
    if case.breaches:
        return "Leave out the forbidden runs, and replace them with `oacat augment` and --forbid."
    if case.slip and case.slip.repairs[0].extra is None:
        return slip_advice(case.slip, case.naming, case.run_names)
    if case.lost:
        return joined(_to_estimate(case), _to_replace(case))
    remedies = joined(_to_replace(case), _for_power(case), _against_bias(case))
    if remedies:
        return joined(
            _to_save_runs(case), remedies, f"If you accept the risk, {_to_go_ahead(case)}"
        )
    return joined(_to_save_runs(case), capitalised(_to_go_ahead(case)))


def _to_save_runs(case: Prospects) -> str | None:
    """The nearly orthogonal alternative, where orthogonality alone has made the array large."""
    request, runs = case.request, case.finding.array.runs
    if request is None or request.done or request.nearly or request.names_strength:
        return None
    if request.runs or request.max_runs or request.power or request.parts > 1:
        return None
    if runs <= max(_AFFORDABLE_RUNS, WORTHWHILE * request.needed_runs):
        return None
    return (
        f"If {runs:,} runs are too many, ask for --nearly: the model needs only "
        f"{request.needed_runs:,}, in an array that is not quite orthogonal."
    )


def _to_go_ahead(case: Prospects) -> str:
    finding = case.finding
    runs = "the new runs" if case.added else "the runs"
    if finding.whole_plots is not None:
        return f"carry out {runs} one whole plot at a time, and set the hard factors anew for each."
    if finding.blocks is not None:
        return f"carry out {runs} block by block, in random order within each."
    return f"carry out {runs} in random order."


def _to_estimate(case: Prospects) -> str:
    assert case.sensitivity
    # Runs that are added to blocks make a new block, which costs one of them.
    missing = case.sensitivity.missing_rank + (0 if case.finding.blocks is None else 1)
    if case.added:
        return f"Raise --add by at least {case.sensitivity.missing_rank}, with --nearly."
    if not case.is_given:
        return "Ask for more runs, or for fewer blocks."
    model = case.finding.model
    options = ", with the options given here," if model.interactions or model.quadratic else ""
    return (
        f"Add at least {counted(missing, 'run')}: `oacat augment FILE --add {missing} --nearly`"
        f"{options} chooses {'it' if missing == 1 else 'them'}."
    )


def _to_replace(case: Prospects) -> str | None:
    array = case.finding.array
    if not among(case.finding.evidence, Beaten):
        return None
    if case.finding.layout.hard:
        return (
            "If the runs are not done yet, `oacat best` with --hard-to-change and --whole-plots "
            "finds the best split plot of this size."
        )
    return (
        f"If the runs are not done yet, `oacat best {levels_slug(array.levels)} --runs {array.runs}` "
        "gives the better choice."
    )


def _for_power(case: Prospects) -> str | None:
    if not (case.untested or case.is_weak):
        return None
    aim = "To get p-values" if case.untested else "To detect smaller effects"
    if case.added:
        return f"{aim}, add more runs: raise --add or --replicates."
    repeating = _enough_replicates(case)
    if case.is_given:
        ways = [repeating, "`oacat augment` chooses runs to add"]
    else:
        wanted = case.wanted_power
        ways = [
            repeating,
            f"--power {wanted:g} finds the smallest experiment that reaches {chance(wanted)}",
        ]
    what = "runs" if case.finding.whole_plots is None else "whole plots"
    return f"{aim}, add {what}: {', and '.join(way for way in ways if way)}."


def _enough_replicates(case: Prospects) -> str | None:
    layout = case.finding.layout
    if depends_on_replicates(case.finding) and not case.is_given:
        return None
    for replicates in range(layout.replicates + 1, _MOST_REPLICATES + 1):
        tests = sensitivity(case.finding, replicates)
        if tests and (power := tests.least_power(case.signal)) >= case.wanted_power:
            how = (
                f"running the array {replicates} times"
                if case.is_given
                else f"--replicates {replicates}"
            )
            return f"{how} ({tests.runs:,} runs in all) gives a chance of {chance(power)}"
    return None


def _against_bias(case: Prospects) -> str | None:
    if not case.is_biased:
        return None
    model = case.finding.model
    if case.is_given:
        return "To separate an interaction that you suspect, give it to `oacat augment` with --interactions."
    if model.interactions or model.forbidden or model.quadratic or case.finding.strength != 2:
        return "Name each interaction that you suspect with --interactions."
    return (
        "To be safe from interactions, ask for --resolution IV, or name those that you suspect "
        "with --interactions."
    )
