"""The next step after a verdict: how to remove each of its risks, or how to go ahead."""

from catalog.answers.evidence import Beaten, Estimability, among
from catalog.answers.power.growth import Replicated
from catalog.answers.power.sensitivity import sensitivity
from catalog.answers.power.sizing import depends_on_replicates
from catalog.answers.sizes.table import WORTHWHILE
from catalog.arrays.levels import levels_slug
from catalog.reports.phrases import capitalised, chance, counted, joined
from catalog.reports.slips import slip_advice
from catalog.reports.verdicts.prospects import Prospects
from catalog.reports.verdicts.verdict import in_noise

# More replicates than this are not worth suggesting.
_MOST_REPLICATES = 4
# Few can afford an orthogonal array of more runs than this, so the alternative comes first.
_AFFORDABLE_RUNS = 100
_RUNS_NAMED = 4


def next_step(case: Prospects) -> str:
    return joined(*case.doubts, _to_fill_holes(case), _advice(case))


def _advice(case: Prospects) -> str:
    if case.breaches:
        return "Delete the forbidden runs, and replace them with `oacat augment` and --forbid."
    if case.slip and case.needs_repair:
        return slip_advice(case.slip, case.naming, case.run_names)
    if case.is_sequel:
        command = "augment" if case.added else "check"
        return (
            "Put this sheet's rows below the earlier ones, in one file, and give that to "
            f"`oacat {command}`."
        )
    if case.lost:
        return joined(_to_estimate(case), _to_replace(case))
    remedies = joined(
        _for_a_surface(case), _to_replace(case), _for_power(case), _against_bias(case)
    )
    if case.is_finished:
        return joined("Every run has a result, so fit the model's formula to them.", remedies)
    go_ahead = _to_go_ahead(case)
    go_ahead = f"If you accept the risk, {go_ahead}" if remedies else capitalised(go_ahead)
    return joined(_to_save_runs(case), remedies, f"{go_ahead}.", _to_stack(case))


def _to_fill_holes(case: Prospects) -> str | None:
    holes = case.progress.holes
    if not holes:
        return None
    runs = case.run_names.of(*holes) if len(holes) <= _RUNS_NAMED else counted(len(holes), "run")
    has, them, rows = ("have", "them", "the rows") if holes[1:] else ("has", "it", "the row")
    return f"{capitalised(runs)} {has} no result: carry {them} out, or delete {rows} and ask again."


def _to_stack(case: Prospects) -> str | None:
    """The formula needs a block for the finished runs too, which their sheet does not have."""
    if not case.added or case.finding.blocks is None or case.progress.has_block_column:
        return None
    return "To analyse, put the new rows below the finished ones, with block 1 for the finished."


def _for_a_surface(case: Prospects) -> str | None:
    finding = case.finding
    fits = among(finding.evidence, Estimability)
    if fits and fits.quadratic and not (finding.model.quadratic or finding.is_orthogonal):
        return "If these runs are meant for a response surface, give --quadratic to judge them so."
    if not (case.lacks_products and fits and fits.missing):
        return None
    if case.added:
        return (
            "For a full response surface, give --quadratic and --add N in place of --composite, or "
            "keep only the factors that matter, with --columns."
        )
    return (
        f"For a full response surface, `oacat augment FILE --quadratic --add {fits.missing + 1}` "
        "adds the fewest runs."
    )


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
    runs = "the runs"
    if case.added:
        runs = "the new runs"
    elif case.progress.holes:
        runs = "any runs that are left"
    if finding.whole_plots is not None:
        return (
            f"carry out {runs} one whole plot at a time, and before each set the hard factors "
            "from scratch, even where their values stay"
        )
    is_one_new_block = case.added and case.request and (case.request.layout.block_count or 1) == 1
    if finding.blocks is not None and not is_one_new_block:
        return f"carry out {runs} block by block, in random order within each"
    return f"carry out {runs} in random order"


def _to_estimate(case: Prospects) -> str:
    assert case.sensitivity
    # Runs that are added to blocks make a new block, which costs one of them.
    # So do those for the quadratic model.
    missing = case.sensitivity.missing_rank
    if case.finding.blocks is not None or case.finding.model.quadratic:
        missing += 1
    if case.added:
        return f"Raise --add by at least {case.sensitivity.missing_rank}, with --nearly."
    if not case.is_given:
        return "Ask for more runs, or for fewer blocks."
    return (
        f"Add at least {counted(missing, 'run')}: `oacat augment FILE --add {missing} --nearly`"
        f"{_same_options(case)} chooses {'it' if missing == 1 else 'them'}."
    )


def _same_options(case: Prospects) -> str:
    model = case.finding.model
    has_options = model.interactions or model.quadratic or model.forbidden
    return ", with the options given here," if has_options else ""


def _to_replace(case: Prospects) -> str | None:
    array, beaten = case.finding.array, among(case.finding.evidence, Beaten)
    if not beaten or case.is_finished or case.progress.holes:
        return None
    if case.finding.model.forbidden:
        return (
            f"If the runs are not done yet, `oacat best` with your factors and rules, --runs "
            f"{array.runs} and --nearly looks for better ones."
        )
    if case.finding.layout.hard:
        return (
            "If the runs are not done yet, `oacat best` with --hard-to-change and --whole-plots "
            "finds the best split plot of this size."
        )
    command = f"oacat best {levels_slug(array.levels)} --runs {array.runs}"
    if any(beaten.gwlp[:2]):
        command += " --nearly" if beaten.gwlp[0] else " --strength 1"
    return f"If the runs are not done yet, take those of `{command}`{_same_options(case)} instead."


def _for_power(case: Prospects) -> str | None:
    if not (case.untested or case.is_weak):
        return None
    aim = "To get p-values" if case.untested else "To detect smaller effects"
    if case.added:
        return f"{aim}, add more runs, with --add or --replicates."
    replicated = _replicated(case)
    if case.is_given:
        words = f"{aim}, add runs with `oacat augment`"
        if replicated:
            times = "twice" if replicated.replicates == 2 else f"{replicated.replicates} times"
            words += f", or carry out each run {times} ({replicated.runs:,} runs in all) "
            words += _for_a_chance(case, replicated.power or 0)
        return f"{words}."
    what = "runs" if case.finding.whole_plots is None else "whole plots"
    words = (
        f"{aim}, add {what}: --power {case.wanted_power:g} chooses how many "
        f"{_for_a_chance(case, case.wanted_power)}"
    )
    if replicated:
        words += (
            f", and --replicates {replicated.replicates} ({replicated.runs:,} runs in all) "
            f"gives {chance(replicated.power or 0)}"
        )
    return f"{words}."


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


def _for_a_chance(case: Prospects, power: float) -> str:
    """The phrase that states a power. If the verdict has named no power, it also says what the
    chance is of.
    """
    words = f"for a chance of {chance(power)}"
    if case.known_power:
        return words
    return f"{words} to detect an effect {in_noise(case.signal)}"


def _against_bias(case: Prospects) -> str | None:
    if not case.is_biased:
        return None
    model = case.finding.model
    if case.spoils_finished:
        return (
            "To keep the effects clear, as they are now, give --resolution IV, which may take more "
            "runs, or name the interactions that you suspect with --interactions."
        )
    if case.added:
        return "If you suspect an interaction, name it with --interactions to have it estimated."
    if case.is_given:
        return "If you suspect an interaction, `oacat augment --interactions` adds runs to estimate it."
    if model.interactions or model.forbidden or model.quadratic or case.finding.strength != 2:
        return "If you suspect an interaction, name it with --interactions to have it estimated."
    return (
        "To be safe from interactions, ask for --resolution IV, or name those that you suspect "
        "with --interactions."
    )
