"""Answering a request for a power, with an array that is searched for or with a standard design."""

from dataclasses import replace

from catalog.answers.effort import Effort
from catalog.answers.goal import Goal
from catalog.answers.outcome import Outcome
from catalog.answers.power.sizing import PowerOutOfReach, Resolver, with_power
from catalog.answers.request import Request
from catalog.experiments.options import Options
from catalog.experiments.surfaces.standard import Built, standard_answer
from catalog.reports.claims.outcomes import power_out_of_reach
from catalog.reports.phrases import Naming
from catalog.runtime.errors import BadInput
from catalog.store.reader import Catalog


def powered(request: Request, resolve: Resolver, effort: Effort) -> Outcome:
    """The outcome at the size that the request's power takes, or at its own if it asks for none."""
    if not request.power:
        return resolve(request, effort)
    try:
        return with_power(request, resolve, effort)
    except PowerOutOfReach as error:
        raise BadInput(power_out_of_reach(request, error.nearest)) from None


def powered_standard(
    request: Request, naming: Naming, options: Options, catalog: Catalog, effort: Effort
) -> Built:
    """The definitive or composite design that the options ask for, with the request's power."""
    built: list[Built] = []

    def resolve(sized: Request, share: Effort) -> Outcome:
        try:
            built.append(standard_answer(sized, naming, options, catalog, share))
        except BadInput:
            if not built:
                raise
            # The design does not come in this size.
            goal = Goal(sized.levels, sized.demands, sized.runs or 0)
            return Outcome("impossible", goal, [], (), False, False, [], [])
        return built[-1].outcome

    outcome = powered(request, resolve, effort)
    chosen = next(own for own in built if own.outcome.findings is outcome.findings)
    layout = replace(chosen.request.layout, replicates=request.layout.replicates)
    return chosen._replace(request=replace(chosen.request, layout=layout), outcome=outcome)
