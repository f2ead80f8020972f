"""The sentences about whole plots: what they leave to each stratum, and why there are so many."""

from catalog.answers import evidence as kinds
from catalog.arrays.models import Factors
from catalog.reports.claims.conditions import NAMES_SHOWN
from catalog.reports.phrases import Naming, counted, joined, percent, shortened


def sentence(item: kinds.Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Strata():
            return joined(
                _changes(item, naming),
                _balance(item, naming),
                _freedom(item),
                untested(item, naming),
            )
        case kinds.PlotChoice():
            return joined(_why_chosen(item), _alternatives(item))
    return None


def _names(factors: Factors, naming: Naming) -> str:
    return shortened([naming.names[f] for f in factors], NAMES_SHOWN)


def _runs(fewest: int, most: int) -> str:
    return counted(most, "run") if fewest == most else f"{fewest} to {most} runs"


def _changes(item: kinds.Strata, naming: Naming) -> str:
    plots = f"{counted(item.plots, 'whole plot')} of {_runs(*item.sizes)}"
    if not item.hard:
        return f"The runs are in {plots}, but no factor is constant within them."
    verb = "is" if len(item.hard) == 1 else "are"
    return (
        f"It is a split plot, in {plots}: {_names(item.hard, naming)} {verb} set anew for each "
        f"whole plot, even where the value stays, which takes {counted(item.plots - 1, 'change')} "
        "after the first setting."
    )


def _balance(item: kinds.Strata, naming: Naming) -> str | None:
    if len(item.hard) == len(naming.names):
        return "No factor varies within a whole plot, so its runs are repeats of one measurement."
    if item.d_efficiency is None:
        return None
    balance = "Every other factor is balanced within each whole plot."
    if item.unbalanced:
        verb = "is" if len(item.unbalanced) == 1 else "are"
        balance = f"{_names(item.unbalanced, naming)} {verb} not balanced within each whole plot."
    if item.d_efficiency in (0, 1):
        return balance
    return (
        f"{balance} Allowing for the whole plots, with equal variances between and within them, "
        f"D-efficiency is {percent(item.d_efficiency)}."
    )


def _freedom(item: kinds.Strata) -> str:
    others = "for the others" if item.within else "so the other factors cannot be tested"
    return (
        f"The error has {counted(item.between, 'degree')} of freedom between whole plots, for "
        f"testing the hard factors, and {item.within:,} within them, {others}."
    )


def untested(item: kinds.Strata, naming: Naming) -> str | None:
    """The warning that hard factors have no error to be tested against."""
    if not item.untested:
        return None
    return (
        f"{_names(item.untested, naming)} cannot be tested: a real effect cannot be told from a "
        "chance difference between whole plots. That takes more whole plots, or a replicate."
    )


def _why_chosen(item: kinds.PlotChoice) -> str:
    own = next(option for option in item.options if option.plots == item.plots)
    testing = [option.plots for option in item.options if option.between]
    size = f"In {item.runs} runs"
    if item.replicates > 1:
        size = f"In each of {item.replicates:,} replicates of {item.runs} runs"
    if not own.between:
        kind = "equal whole plots" if testing else "whole plots"
        return (
            f"{size}, not counting any centre points, no number of {kind} leaves the hard factors "
            "an error estimate."
        )
    kind = "whole plots" if item.runs % item.plots else "equal whole plots"
    balance = "" if testing[0] == item.plots else " and allow for balance"
    return (
        f"{size}, {item.plots} are the fewest {kind} that leave the hard factors an "
        f"error estimate{balance}."
    )


def _alternatives(item: kinds.PlotChoice) -> str | None:
    others = [
        f"{own.plots} of {_runs(item.runs // own.plots, -(-item.runs // own.plots))} "
        f"({own.between} and {own.within})"
        for own in item.options
        if own.plots != item.plots
    ]
    if not others:
        return None
    each, whole = (" in each replicate", " the whole sheet") if item.replicates > 1 else ("", "")
    return (
        f"Other numbers of whole plots{each}, with the degrees of freedom that they would "
        f"leave{whole} between and within them: {'; '.join(others)}."
    )
