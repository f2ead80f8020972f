"""The verdict's two risks: crediting the wrong effect, and missing a real one."""

from math import comb, sqrt

from catalog.answers.evidence import Definitive, among
from catalog.answers.power.mixing import Bias
from catalog.reports.phrases import chance, counted
from catalog.reports.verdicts.prospects import Prospects
from catalog.reports.verdicts.terms import as_effect, in_noise, is_square, named_terms, plain_term

_MEANING = "(the effect of one depends on the setting of the other)"
_TWO_INTERACT = f"two factors interact {_MEANING}"
_FRACTIONS = {20: "a fifth", 25: "a quarter", 33: "a third", 50: "half", 67: "two thirds"}
_NO_P_VALUE = "will have no p-value (no test of whether the effect is real)"


def mixed_up(case: Prospects) -> str:
    words = _bias(case) if case.is_biased else _no_bias(case)
    beta = case.finding.beta
    if case.is_biased and beta and not any(beta[:3]) and case.finding.blocks is None:
        words += (
            "; but straight-line trends are clear of curvature and of each other's interactions"
        )
    return f"{words}{_by_blocks(case)}."


def _by_blocks(case: Prospects) -> str:
    loss = case.block_loss
    if not (loss and loss.order in (1, 2) and loss.effects):
        return ""
    terms = [factors for factors, _ in loss.effects]
    is_total = all(share >= 1 for _, share in loss.effects)
    which = named_terms(terms, case.naming)
    if loss.more:
        which += " at least" if which.endswith(" more") else ", among others"
    if not is_total and set(terms) <= set(case.known_power):
        return (
            f"; allowing for differences between the blocks costs some precision on {which}, "
            "which the chance below takes into account"
        )
    partly = "" if is_total else "partly "
    if loss.order == 1:
        which = f"the effect of {which}"
    elif not any(map(is_square, terms)):
        return (
            "; differences between the blocks do not distort any factor's own effect, and only "
            f"{partly}hide {which}"
        )
    return f"; differences between the blocks are {partly}mixed up with {which}"


def _some_interact(case: Prospects) -> str:
    if case.finding.model.interactions:
        return f"another pair of factors interacts {_MEANING}"
    return _TWO_INTERACT


def _bias(case: Prospects) -> str:
    worst, naming = case.mixing.worst, case.naming
    if worst is None:
        return f"If {_TWO_INTERACT}, that can be mistaken for another effect"
    relation = "might really be" if worst.is_total else f"includes {_part(case, worst)} of"
    words = f"what looks like {as_effect(worst.term, naming)} {relation} {plain_term(worst.interaction, naming)}"
    if len(worst.term) == 1 and worst.term[0] in worst.interaction:
        words += " (it holds for some settings of the other factor more than for others)"
    alike = [own for own in case.mixing.biased if (len(own) == 1) == (len(worst.term) == 1)]
    others = ""
    if len(alike) > 1:
        noun = "factor" if len(worst.term) == 1 else "effect"
        number = counted(len(alike) - 1, f"more {noun}")
        at_least = "" if case.mixing.is_complete else "at least "
        others = f", and {at_least}{number} {'are' if alike[2:] else 'is'} at such a risk too"
    new = ", a risk that the finished runs alone do not have" if case.spoils_finished else ""
    return f"If {_some_interact(case)}, you may credit the wrong cause{new}: {words}{others}"


def _part(case: Prospects, bias: Bias) -> str:
    """How much of the interaction enters the term's estimate.

    In a plain orthogonal array, and for factors of two levels, that is their correlation.
    """
    finding = case.finding
    has_two_levels = all(finding.array.levels[f] == 2 for f in (*bias.term, *bias.interaction))
    is_exact = has_two_levels and finding.is_orthogonal and case.is_plain
    if not is_exact:
        return "part"
    percent = round(100 * sqrt(bias.share))
    return _FRACTIONS.get(percent, f"{percent}% of the size")


def _no_bias(case: Prospects) -> str:
    finding, model = case.finding, case.finding.model
    factors, loss = finding.array.factors, case.block_loss
    definitive = among(finding.evidence, Definitive)
    if definitive and definitive.clear and not model.interactions and not model.squared:
        return f"These estimates hold even if an effect is curved, or {_TWO_INTERACT}"
    if not any(finding.gwlp) and not (loss and loss.order):
        return "Nothing is mixed up, since every combination of levels is run"
    if factors == 1:
        return "With one factor, there is no other for it to be mixed up with"
    if len(model.interactions) == comb(factors, 2):
        return f"These estimates hold even if {_TWO_INTERACT}, since that is measured too"
    words = f"These estimates hold even if {_some_interact(case)}"
    if not case.mixing.is_complete and finding.blocks is not None:
        words += ", apart from the split into blocks"
    if case.lacks_products or (finding.strength == 3 < factors and not model.quadratic):
        words += ", though you may not be able to tell which pair that is"
    return words


def detects(case: Prospects) -> str:
    if case.sensitivity is None:
        return "The model is too large for its power to be worked out."
    if not case.known_power and not case.untested:
        return ""
    if not case.known_power:
        return (
            "No runs are left over to estimate the error (the noise from run to run), so there "
            "will be no p-values (tests of whether an effect is real): even the largest effect "
            "that you see could be noise."
        )
    power = case.known_power
    least, most = chance(min(power.values())), chance(max(power.values()))
    weakest = [term for term, own in power.items() if chance(own) == least]
    odds = f"{least} (for {named_terms(weakest, case.naming)})"
    if least != most:
        odds += f" to {most}"
    elif not case.tied:
        odds = least
    words = (
        f"A real effect of {in_noise(case.signal)} (the standard deviation of the result when one "
        f"run is repeated) is detected with a chance of {odds}"
    )
    if case.finding.whole_plots is not None:
        words += (
            f", assuming that resetting {case.hard_factors} adds as much scatter as the noise "
            "(equal variances)"
        )
    if case.is_weak:
        effect = "an effect" if least == most else "the hardest effect to see"
        words += (
            f"; to be detected {chance(case.wanted_power)} of the time, {effect} must be "
            f"{in_noise(case.needed_signal)}"
        )
    else:
        words += f"; an effect below {in_noise(case.needed_signal)} may well be missed"
    if before := case.before_adding:
        words += (
            f", while the earlier runs alone need an effect of {in_noise(before.needed_signal)}"
        )
    if case.untested:
        words += f"; {named_terms(case.untested, case.naming)} {_NO_P_VALUE}"
    if case.answered and not case.lost:
        words += _without_the_holes(case.answered, len(case.progress.holes))
    return f"{words}."


def _without_the_holes(answered: Prospects, count: int) -> str:
    start = f"; without the missing {'result' if count == 1 else 'results'},"
    if answered.lost:
        return f"{start} {named_terms(answered.lost, answered.naming)} cannot be estimated"
    if answered.untested:
        return f"{start} {named_terms(answered.untested, answered.naming)} {_NO_P_VALUE}"
    if not answered.known_power:
        return ""
    return f"{start} the least chance is {chance(min(answered.known_power.values()))}"
