"""The sentences that say how good an array is, and whether a better one can exist."""

from math import ceil

from catalog.answers import evidence as kinds
from catalog.reports.claims.conditions import NAMES_SHOWN, demanded, terms
from catalog.reports.phrases import (
    Naming,
    counted,
    decimal,
    decimals_apart,
    joined,
    listed,
    percent,
    shortened,
)

_RUNS_SHOWN = 20


def sentence(item: kinds.Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Unbeatable(runs):
            return f"It is proven best: no array of {runs:,} runs has a better GWLP."
        case kinds.Gap(strength, order, value, bound) if order == strength + 1:
            gap = f"A{order} = {decimal(value)} may not be the least possible"
            if (lower := ceil(100 * (1 - bound / value))) < 100:
                gap += f", but no array has it more than {lower}% lower"
            gap += "."
            return f"A{strength} = 0 is the least possible; {gap}" if strength > 2 else gap
        case kinds.Gap(strength, order):
            first = f"A{strength + 1}"
            least = f"{first} is" if order == strength + 2 else f"{first} to A{order - 1} are"
            return f"{least} the least possible; A{order} may not be."
        case kinds.Beaten():
            return _beaten(item)
        case kinds.Addition(strength, runs, True):
            return (
                f"It is proven best among all arrays of strength {strength} and {runs} runs to add."
            )
        case kinds.Addition(strength, runs, False):
            return (
                f"It is the best found among the arrays of strength {strength} and {runs} runs "
                "to add; not all could be tried in time."
            )
        case kinds.ReplicatedAddition(replicates):
            return (
                f"The runs to add were chosen as if run once, and are run {replicates:,} times. "
                "Another choice may be better."
            )
        case kinds.Breaches(()):
            return "No run holds a forbidden combination."
        case kinds.Breaches(runs):
            return forbidden_runs([str(run + 1) for run in runs])
        case kinds.Efficiency() if not isinstance(item, kinds.PolynomialEfficiency):
            return _efficiency(item, naming)
        case kinds.BestForModel(demands, runs, added, proven):
            size = f"{counted(added, 'run')} to add" if added else f"{runs:,} runs"
            rivals = demanded(demands, naming, size)
            if proven:
                return (
                    f"It is proven best for this model: no {rivals} is more efficient, or as "
                    "efficient with a better GWLP."
                )
            return f"No better {rivals} was found, but none is ruled out."
    return None


def _beaten(item: kinds.Beaten) -> str:
    names = [item.label] if item.label else []
    if not any(item.gwlp):
        names.append("the full factorial")
    rival = "The best of its size" if item.proven else "Another array of its size"
    if names:
        rival += f", {', '.join(names)},"
    own, lower = decimals_apart(item.value, item.gwlp[item.order - 1])
    return f"{rival} would lower A{item.order} from {own} to {lower}."


def forbidden_runs(numbers: list[str]) -> str:
    if len(numbers) == 1:
        return f"Run {numbers[0]} holds a forbidden combination."
    return f"Runs {shortened(numbers, _RUNS_SHOWN)} hold forbidden combinations."


def _efficiency(item: kinds.Efficiency, naming: Naming) -> str:
    model, blocks = terms(item.interactions, naming), None
    if item.left_out:
        model += ", apart from what the rules leave out"
    if item.d_efficiency == 0 and item.left_out:
        return f"These runs cannot estimate even {model}."
    if item.d_efficiency == 0:
        return f"These runs cannot tell {model} all apart, so that model cannot be fitted."
    if item.with_blocks is not None and percent(item.with_blocks) != percent(item.d_efficiency):
        blocks = f"Allowing for the blocks, it is {percent(item.with_blocks)}."
    if item.d_efficiency == 1:
        return joined(f"D-efficiency is 100%: {model} are all orthogonal.", blocks)
    return joined(
        f"D-efficiency is {percent(item.d_efficiency)} for {model}"
        + ("." if item.left_out else ", which can all be estimated."),
        blocks,
        _balance(item, naming),
        _correlation(item, naming),
    )


def _balance(item: kinds.Efficiency, naming: Naming) -> str:
    names = [naming.names[f] for f in item.unbalanced]
    if not names:
        return "Every factor is balanced."
    if len(names) == 1:
        return f"{names[0]} is unbalanced: its levels are not run equally often."
    if len(names) > 2 * NAMES_SHOWN:
        names[NAMES_SHOWN:] = [f"{len(names) - NAMES_SHOWN} more"]
    return f"{listed(names)} are unbalanced: their levels are not run equally often."


def _correlation(item: kinds.Efficiency, naming: Naming) -> str:
    if not item.correlated:
        return f"No two {'of them' if item.interactions else 'factors'} are correlated."
    value = f"{item.correlation:.2f}" if item.correlation >= 0.005 else "less than 0.01"
    pair = " with ".join(map(naming.term, item.correlated))
    return f"The most correlated pair is {pair}, at {value}."
