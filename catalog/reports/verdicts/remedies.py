"""How to remove a verdict's two risks: too little power, and interactions that bias a term."""

from catalog.answers.evidence import ChosenSize, PlotChoice, among
from catalog.answers.power.growth import Replicated
from catalog.answers.power.sensitivity import ideal_sensitivity, sensitivity
from catalog.answers.power.sizing import depends_on_replicates
from catalog.reports.claims.rivals import blocks_spare_interactions
from catalog.reports.phrases import chance, joined
from catalog.reports.verdicts.prospects import Prospects
from catalog.reports.verdicts.terms import in_noise

# More replicates than this are not worth suggesting.
_MOST_REPLICATES = 4
_IF_IN_DOUBT = "If experience or theory suggests a strong interaction, or you cannot tell"


def against_risks(case: Prospects) -> list[str | None]:
    """One catalogued size that removes both risks, or else a remedy for each."""
    if safer := _safer_size(case):
        return [safer, _by_replicates(case) if case.untested else None]
    return [_for_power(case), _against_bias(case)]


def _safer_size(case: Prospects) -> str | None:
    """The smallest catalogued size that has neither of the two risks, if this one has either."""
    has_risk = case.is_biased or case.is_weak or case.untested
    if not (has_risk and case.is_plain) or case.finding.layout.replicates > 1:
        return None
    if case.request and (case.request.demands.ordered or case.request.demands.included):
        return None
    for runs, strength in case.larger:
        if strength < min(3, case.finding.array.factors):
            continue
        power = ideal_sensitivity(case.finding.model, runs).least_power(case.signal)
        if power >= case.wanted_power:
            gain = (
                f"an effect of {in_noise(case.signal)} is detected with a chance of {chance(power)}"
            )
            if case.is_biased:
                gain = (
                    f"no interaction of two factors can then pass for a factor's effect, and {gain}"
                )
            size = f"--runs {runs}{_in_place_of_other_sizes(case)}"
            return f"If you can afford {runs:,} runs, ask for the same factors with {size}: {gain}."
    return None


def _in_place_of_other_sizes(case: Prospects) -> str:
    """The options that must go when a run size is given."""
    if not (request := case.request):
        return ""
    options = {"--power": request.power, "the budget": request.max_runs}
    given = [name for name, value in options.items() if value]
    return f" in place of {' and '.join(given)}" if given else ""


def _for_power(case: Prospects) -> str | None:
    if not (case.untested or case.is_weak):
        return None
    aim = (
        "To get p-values, and so tell real effects from noise"
        if case.untested
        else "To detect smaller effects"
    )
    if case.added:
        plots = ", or try another number of --whole-plots" if case.finding.layout.hard else ""
        return f"{aim}, add more runs, with --add or --replicates{plots}."
    if case.is_given:
        command = "oacat augment --quadratic" if case.finding.model.quadratic else "oacat augment"
        words = f"{aim}, add runs with `{command}`"
        if replicated := _replicated(case):
            words += (
                f", or {_each_run_again(case, replicated)} to detect an effect of "
                f"{in_noise(case.signal)} with a chance of {chance(replicated.power or 0)}"
            )
            words += ", which is still low" if (replicated.power or 0) < case.wanted_power else ""
        return f"{words}."
    budget = " and no budget" if case.request and case.request.max_runs else ""
    if case.request and case.request.runs and case.request.layout.replicates > 1:
        budget = " in place of --replicates"
    what = "runs"
    are_easy_untested = case.untested and not any(map(case.is_of_hard_factors, case.untested))
    if case.finding.layout.hard and are_easy_untested:
        what = "runs in each whole plot"
    elif case.needs_more_plots:
        what = "whole plots and more runs" if case.needs_longer_plots else "whole plots"
    words = (
        f"{aim}, you need more {what}: ask again with --power {case.wanted_power:g}{budget}, which finds "
        f"the fewest that detect an effect of {in_noise(case.signal)} {chance(case.wanted_power)} "
        "of the time."
    )
    in_plots = _by_longer_plots(case) or _by_more_plots(case)
    return joined(words, _by_the_whole_budget(case), _by_replicates(case), in_plots)


def _by_the_whole_budget(case: Prospects) -> str | None:
    """The best array within a budget need not be the largest, which has more power."""
    runs, budget = case.finding.array.runs, case.request.max_runs if case.request else None
    if not budget:
        return None
    sizes = [runs]
    if chosen := among(case.size_evidence, ChosenSize):
        sizes += [size for size, _ in chosen.tried]
    if case.is_plain and case.finding.is_orthogonal and not case.finding.model.forbidden:
        # Copies of this array and another orthogonal one make an orthogonal array together.
        others = [0, *(size for size, _ in case.larger if size <= budget)]
        sizes += [budget - (budget - other) % runs for other in others]
    if max(sizes) == runs:
        return None
    return f"Or use more of your budget, with --runs {max(sizes)} in its place."


def _by_longer_plots(case: Prospects) -> str | None:
    plots = case.finding.whole_plots
    if plots is None or not case.needs_longer_plots:
        return None
    count = int(plots.max()) + 1
    return (
        f"Or, for the factors that are easy to change, keep the {count:,} whole plots and put more "
        f"runs in each, with --runs {2 * len(plots)} and --whole-plots {count}."
    )


def _by_more_plots(case: Prospects) -> str | None:
    choice = among(case.finding.evidence, PlotChoice)
    if not (choice and case.needs_more_plots):
        return None
    # Each further plot takes a degree of freedom from the easy factors' error.
    more = [own.plots for own in choice.options if own.plots > choice.plots and own.within > 1]
    if not more:
        return None
    size = f"--runs {case.finding.array.runs} and --whole-plots {max(more)}"
    return f"Or keep this number of runs and reset more often, with {size}, at some cost to the other factors."


def _by_replicates(case: Prospects) -> str | None:
    if not (replicated := _replicated(case)):
        return None
    but = ", though that is no help against interactions" if case.is_biased else ""
    gain = f"a chance of {chance(replicated.power or 0)} to detect such an effect"
    if case.untested:
        gain = f"p-values and {gain}"
    return (
        f"Or {_each_run_again(case, replicated)}, with --replicates {replicated.replicates}, for {gain}"
        f"{but}."
    )


def _each_run_again(case: Prospects, replicated: Replicated) -> str:
    times = "twice" if replicated.replicates == 2 else f"{replicated.replicates} times"
    if case.finding.layout.centre_runs:
        times += ", except the centre points"
    return f"carry out each run {times} ({replicated.runs:,} runs in all)"


def _replicated(case: Prospects) -> Replicated | None:
    """The fewest further replicates that have the power. Failing that, the fewest that give p-values."""
    if depends_on_replicates(case.finding) and not case.is_given:
        return None
    first = None
    for replicates in range(case.finding.layout.replicates + 1, _MOST_REPLICATES + 1):
        tests = sensitivity(case.finding, replicates)
        if tests and (power := tests.least_power(case.signal)):
            if power >= case.wanted_power:
                return Replicated(replicates, tests.runs, power)
            first = first or Replicated(replicates, tests.runs, power)
    return first if case.untested else None


def _against_bias(case: Prospects) -> str | None:
    if not case.is_biased:
        return None
    model = case.finding.model
    if case.spoils_finished and case.request:
        instead = " in place of --nearly" if case.request.nearly else ""
        return (
            f"{_IF_IN_DOUBT}, ask again with --resolution IV{instead}, which chooses added runs that "
            "avoid this new risk, though you may need more of them."
        )
    suspect = "If experience or theory suggests that two factors interact,"
    if case.is_only_checked:
        return (
            f"{suspect} name the pair in --interactions for `oacat augment`, which says how many "
            "runs it takes to measure that."
        )
    has_demands = model.interactions or model.forbidden or model.quadratic
    if case.added or has_demands or case.finding.strength != 2:
        return f"{suspect} ask again and name the pair with --interactions, to have that measured."
    if blocks_spare_interactions(case.size_evidence) and not case.finding.proven:
        return (
            f"{_IF_IN_DOUBT}, first ask again with --runs {case.finding.array.runs}, which lets the "
            "blocks hide parts of interactions and so may lessen that risk at no cost. "
            "--resolution IV removes it, in more runs."
        )
    size = ""
    if case.request and (case.request.runs or case.request.max_runs):
        size = " and no run size" if case.request.runs else " and no budget"
    return (
        f"{_IF_IN_DOUBT}, ask again with --resolution IV{size}, which takes more runs but removes that "
        "risk. Or name the pairs that you suspect with --interactions."
    )
