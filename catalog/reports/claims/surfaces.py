"""The sentences that name a design for amounts, and say which polynomial models it can fit."""

from collections.abc import Iterable

from catalog.answers import evidence as kinds
from catalog.answers.request import MAX_PARAMETERS
from catalog.arrays.models import Factors
from catalog.reports.claims.conditions import NAMES_SHOWN
from catalog.reports.phrases import Naming, counted, joined, listed, numeral, percent, shortened

_NAMES = {
    kinds.Composite: "a central composite design",
    kinds.BoxBehnken: "a Box-Behnken design",
    kinds.Definitive: "a definitive screening design",
}
# An axial distance that is typed to three digits is this near to the rotatable one.
_ROUNDING = 0.01


def design_name(evidence: Iterable[kinds.Evidence]) -> str | None:
    """The name of the standard design in the evidence, such as "a Box-Behnken design"; or None."""
    design = kinds.among(evidence, kinds.StandardDesign)
    return _NAMES[type(design)] if design else None


def sentence(item: kinds.Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Composite():
            return _composite(item)
        case kinds.BoxBehnken(centre_runs):
            return (
                f"It is a Box-Behnken design with {_centres(centre_runs)}: no run "
                "has every factor at an end."
            )
        case kinds.Definitive():
            return _definitive(item)
        case kinds.CentrePoints(count):
            error = "measure pure error and " if count > 1 else ""
            does = f"they {error}show" if count > 1 else "it shows"
            return (
                f"Beside the array there {'is' if count == 1 else 'are'} "
                f"{counted(count, 'centre point')}; {does} whether the response is curved."
            )
        case kinds.Proportional():
            return (
                "It has proportional frequencies: some levels are run more often than others, and "
                "the main effects are orthogonal all the same."
            )
        case kinds.Estimability():
            return _estimability(item, naming)
        case kinds.PolynomialEfficiency():
            return _efficiency(item, naming)
    return None


def _centres(count: int) -> str:
    return counted(count, "centre point") if count else "no centre point"


def _composite(item: kinds.Composite) -> str:
    cube = f"a cube of {item.cube_runs:,} runs"
    if item.cube_strength < item.factors:
        cube += f" at resolution {numeral(item.cube_strength + 1)}"
    place = ""
    if item.axial == 1:
        place = " on its faces"
    elif item.axial:
        place = f" at {item.axial:g} times its half width"
        is_strong = item.cube_strength >= min(4, item.factors)
        if is_strong and abs(item.axial / item.cube_runs**0.25 - 1) < _ROUNDING:
            place += " (rotatable)"
    return f"It is a central composite design: {cube}, axial runs{place}, and {_centres(item.centre_runs)}."


def _definitive(item: kinds.Definitive) -> str:
    scale = "" if item.clear else "on a scale on which each middle value lies midway, "
    together = "and of each other"
    if item.correlation:
        together = f"and correlated with each other by {item.correlation:.2f} at most"
    return (
        f"It is a definitive screening design: {scale}the linear effects are clear of every "
        f"second-order term (squares and two-factor interactions), {together}."
    )


def _named(factors: Factors, naming: Naming) -> str:
    if len(factors) == len(naming.names) > 2:
        return f"all {len(factors)} factors"
    return shortened([naming.names[f] for f in factors], NAMES_SHOWN)


def _estimability(item: kinds.Estimability, naming: Naming) -> str:
    start = f"In the values of {_named(item.ordered, naming)},"
    if not item.linear:
        return f"{start} and with the other factors, not even the linear model can be estimated."
    if item.straight == item.ordered:
        return (
            f"{start} the linear model can be estimated. The quadratic model cannot, since a "
            "square takes three values: augment --quadratic adds them."
        )
    straight = None
    if item.straight:
        straight = f"With two values, {_named(item.straight, naming)} can have no square."
    if item.quadratic:
        barely = (
            "The quadratic one is so nearly singular that it is of little use; more runs, such as "
            "centre points, mend that."
        )
        return joined(
            f"{start} the linear model and the quadratic model can both be estimated.",
            barely if item.barely else None,
            straight,
        )
    linear = "the linear model can be estimated"
    if item.squares:
        linear += ", and the squares beside it"
    full = f"The full quadratic model, with {item.parameters:,} parameters,"
    if item.missing is None:
        return f"{start} {linear}. {full} is too large to be checked."
    needs = f"{full} cannot: it takes at least {counted(item.missing, 'more run')}"
    if item.parameters <= MAX_PARAMETERS:
        needs += (
            f", or {item.missing + 1:,} in a new block, which `oacat augment --quadratic` finds"
        )
    return joined(f"{start} {linear}. {needs}.", straight)


def share_of_optimum(efficiency: float, optimum: float) -> str:
    return percent(min(round(efficiency / optimum, 3), 1))


def _efficiency(item: kinds.PolynomialEfficiency, naming: Naming) -> str | None:
    if not item.squares:
        return None
    terms = ["the main effects"]
    if item.interactions:
        terms.append(counted(len(item.interactions), "interaction"))
    terms.append(f"the square{'s' if item.squares[1:] else ''} of {_named(item.squares, naming)}")
    if not item.d_efficiency:
        return f"These runs cannot tell apart {listed(terms)}."
    words = f"The model has {item.parameters} parameters: the mean, {listed(terms)}."
    if item.optimum is None:
        return words
    share = share_of_optimum(item.d_efficiency, item.optimum)
    words += (
        f" Its D-efficiency is {share} of that of the best approximate design, which may give "
        "each setting any share of the runs."
    )
    if item.with_blocks is not None:
        left = share_of_optimum(item.with_blocks, item.optimum)
        words += "" if left == share else f" Allowing for the blocks, it is {left}."
    return words
