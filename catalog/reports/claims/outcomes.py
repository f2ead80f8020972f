"""The sentences about a request as a whole: why it has this answer, or none."""

from dataclasses import replace

from catalog.answers.evidence import EmptyFace, LostCell, SmallestForModel, among
from catalog.answers.outcome import Outcome
from catalog.answers.power.sizing import Experiment
from catalog.answers.request import MAX_ANSWER_RUNS, MAX_PARAMETERS, Request, pairs_kept_nearly
from catalog.answers.sizes.table import WORTHWHILE
from catalog.arrays.beta import MAX_BETA_RUNS
from catalog.enumeration.packed import check_enumerable
from catalog.reports.claims import sentences
from catalog.reports.claims.conditions import wanted
from catalog.reports.phrases import (
    Naming,
    build_command,
    capitalised,
    chance,
    counted,
    joined,
    listed,
    numeral,
)
from catalog.runtime.errors import OutOfReach
from catalog.search import MAX_SEARCH_RUNS


def advice_on_size(request: Request, outcome: Outcome) -> str:
    """For an array that was found: what a smaller size would offer."""
    if request.power:
        return ""
    runs, advice = outcome.goal.runs, []
    has_own_demands = request.interactions or request.layout.orthogonal_blocks
    spares_interactions = request.parts > 1 and not has_own_demands
    if (
        spares_interactions
        and among(outcome.evidence, SmallestForModel)
        and not outcome.is_smallest
    ):
        advice.append("A smaller run size may do if you ask for it, in blocks that confound more.")
    if _could_be_nearly(request) and runs > WORTHWHILE * request.needed_runs:
        advice.append(
            f"The model needs only {request.needed_runs:,} runs: --nearly gives efficient arrays "
            f"of fewer than {runs:,} that are not quite orthogonal."
        )
    return joined(*advice)


def why_none(request: Request, outcome: Outcome, naming: Naming) -> str:
    """The proof that there is no array, or what would settle that; and a way out."""
    return _why(request, outcome, naming, _way_out(request))


def _why(request: Request, outcome: Outcome, naming: Naming, way_out: str | None = None) -> str:
    what = wanted(request.levels, outcome.goal.demands, naming)
    if outcome.status == "impossible":
        return joined(_impossible(what, request, outcome, naming), way_out)
    return joined(
        f"No {what} was found in {outcome.goal.runs:,} runs within the limits, and none is ruled out.",
        way_out,
        None if outcome.goal.demands.has_model else _what_would_settle(outcome),
    )


def refusal(request: Request, outcome: Outcome, naming: Naming) -> str:
    """The verdict if there is no array: what the user can do, in plain words, and then why."""
    why = _why(request, outcome, naming)
    return joined(
        f"{outcome.status.capitalize()}.",
        _what_to_do(request, outcome),
        _plain_cause(request, outcome),
        f"In technical terms: {why[0].lower()}{why[1:]}",
    )


def _what_to_do(request: Request, outcome: Outcome) -> str:
    steps = []
    sizes = [runs for runs in outcome.nearest if runs > (request.max_runs or 0)]
    is_open = outcome.status != "impossible" and outcome.goal.demands.has_model
    if is_open:
        # A smaller size is no likelier, and would send the user back here.
        sizes = [runs for runs in sizes if runs > outcome.goal.runs]
    if sizes and not _fails_at_any_size(outcome):
        beside = _centres_in_the_budget(request)
        runs = f"{listed([f'{runs + beside:,}' for runs in sizes], 'or')} runs"
        if request.done:
            steps.append(f"try adding {runs}")
        elif request.max_runs:
            steps.append(f"try a budget of {runs}")
        else:
            steps.append(f"try {runs}")
    may_save_runs = request.done or not steps or _least_if_nearly(request) < max(sizes)
    if _could_be_nearly(request) and may_save_runs:
        least = "" if request.done else f", which takes at least {_least_if_nearly(request):,} runs"
        steps.append(f"ask for {_nearly_flags(request)} to get a less balanced plan{least}")
        if is_open and request.forbidden:
            steps.reverse()  # rules may leave no balanced plan at any size
    if request.done and request.strength > 2:
        steps.append(
            "leave out --resolution or --strength, which is for the added runs alone: all runs "
            "together may reach it anyway"
        )
    if not steps:
        steps.append("ask for less" if _fails_at_any_size(outcome) else "ask for more runs")
    if outcome.status != "impossible":
        steps.append("search for longer with --time-limit")
    return f"{capitalised(', or '.join(steps))}."


def _centres_in_the_budget(request: Request) -> int:
    """The runs that a budget has lost to the centre points."""
    return request.layout.centres_per_replicate if request.max_runs else 0


def _plain_cause(request: Request, outcome: Outcome) -> str | None:
    if outcome.status != "impossible":
        return None
    if _fails_at_any_size(outcome):
        return "A fully balanced plan would need combinations that you have forbidden."
    plan = "fully balanced plan" if outcome.goal.demands.strength else "plan"
    if request.done:
        return f"No {plan} of {counted(outcome.goal.runs, 'run')} can be added as you ask."
    if request.max_runs:
        left = ", which the centre points leave" if _centres_in_the_budget(request) else ""
        return (
            f"No {plan} that meets your request fits into {counted(request.max_runs, 'run')}{left}."
        )
    return f"No {plan} that meets your request has {counted(outcome.goal.runs, 'run')}."


def _fails_at_any_size(outcome: Outcome) -> bool:
    return bool(among(outcome.evidence, LostCell) or among(outcome.evidence, EmptyFace))


def _impossible(what: str, request: Request, outcome: Outcome, naming: Naming) -> str:
    proof = sentences(outcome.evidence, naming)
    if _fails_at_any_size(outcome):
        size = "at any size"
    elif request.done:
        size = f"in {counted(outcome.goal.runs, 'run')} to add"
    elif request.max_runs:
        size = f"in {request.max_runs} runs or fewer"
        if outcome.goal.demands.has_model:
            proof += " Each other size within the budget is ruled out too."
    else:
        size = f"in {outcome.goal.runs} runs"
    # After a clause with "that", the size would seem to belong to the clause.
    claim = f"{size} there is no {what}." if " that " in what else f"there is no {what} {size}."
    nearest = listed([str(runs) for runs in outcome.nearest], "or")
    return joined(
        capitalised(claim), proof, nearest and f"The nearest that could work: {nearest} runs."
    )


def _what_would_settle(outcome: Outcome) -> str:
    target = outcome.goal.target
    try:
        check_enumerable(target)
    except OutOfReach as error:
        return f"No build can settle it, for {str(error).partition(': ')[2]}."
    return f"A build would settle it, but may take very long: {build_command(target)}"


def _could_be_nearly(request: Request) -> bool:
    return not request.nearly and _least_if_nearly(request) <= MAX_PARAMETERS


def _least_if_nearly(request: Request) -> int:
    pairs = request.interactions or pairs_kept_nearly(len(request.levels), request.strength)
    return replace(request, interactions=pairs).least_runs


def _way_out(request: Request) -> str | None:
    if not _could_be_nearly(request):
        return None
    if request.done:
        return "With --nearly, any number of runs can be added."
    return (
        f"With {_nearly_flags(request)} you get the most efficient array, orthogonal or not, from "
        f"{_least_if_nearly(request):,} runs up."
    )


def _nearly_flags(request: Request) -> str:
    if request.layout.orthogonal_blocks:
        return "--nearly and --block-count in place of --blocks"
    return "--nearly"


def fewer_designs(given: int, are_all: bool) -> str:
    designs = counted(given, "design")
    if are_all:
        return f"No other design of this size meets the request, so {designs} must do."
    return f"Only {designs} could be given within the limits; there may be more."


def strength_given_up(request: Request, strength: int) -> str | None:
    """A note for an array of this strength, if `nearly` has cost it a strength that was asked for.

    That an array which is nearly orthogonal may lack strength 2 needs no note.
    """
    asked = request.strength
    if not request.nearly or strength >= asked or asked == 2 or request.quadratic:
        return None
    kept = "Name the interactions that must be estimable with --interactions"
    if request.interactions:
        kept = "The interactions in the model can still be estimated"
    return (
        f"Resolution {numeral(asked + 1)} (strength {asked}) is given up, as --nearly allows: these "
        f"runs have strength {strength}. {kept}; without --nearly the resolution is kept."
    )


def power_out_of_reach(request: Request, nearest: Experiment) -> str:
    """The refusal of a power that no experiment was found to have, within the request's sizes."""
    assert request.power
    wanted = f"a power of {chance(request.power)} at a signal of {request.signal:g}"
    if nearest.power >= request.power:
        nearly = "add --nearly, which may need fewer, " if _could_be_nearly(request) else ""
        return (
            f"the smallest experiment found with {wanted} has {nearest.sheet_runs:,} runs, more "
            f"than the budget: {nearly}raise --max-runs or --signal, or leave out --power for the "
            "best array within the budget"
        )
    if request.runs and request.layout.replicates > 1:
        return (
            f"these runs and replicates lack {wanted}: leave out --runs or --replicates, so that "
            "--power can choose it"
        )
    return f"no experiment within the limits was found to have {wanted}: raise --signal"


def past_the_limits(request: Request) -> str:
    """The refusal of a request whose smallest array would be larger than this program gives."""
    if request.demands.ordered:
        return (
            f"no orthogonal array for this request has up to {MAX_BETA_RUNS:,} runs, which is the "
            "limit with --ordered: leave that out, or give --nearly for a smaller array"
        )
    if request.demands.has_model:
        return (
            f"no orthogonal array for this request has up to {MAX_SEARCH_RUNS:,} runs, which is "
            f"the limit; --nearly gives an efficient array from {request.least_runs} runs"
        )
    return (
        f"no array of {request.family} can be given: it would be past the limits of "
        f"{MAX_SEARCH_RUNS:,} runs for a fraction and {MAX_ANSWER_RUNS:,} for a factorial; "
        "--nearly gives smaller arrays that are not orthogonal"
    )
