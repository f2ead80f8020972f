"""The verdict's four sentences: whether to run the experiment and what it estimates, what is mixed
up with what, how large an effect it will detect, and whether anything better exists."""

from collections.abc import Sequence
from math import ceil, comb

import numpy as np

from catalog.answers.evidence import Definitive, StandardDesign, among
from catalog.arrays.models import Factors
from catalog.reports.claims.rivals import whether_better_exists
from catalog.reports.claims.surfaces import design_name
from catalog.reports.phrases import Naming, chance, counted, listed
from catalog.reports.slips import slip_sentence
from catalog.reports.verdicts.prospects import Prospects

_TERMS_NAMED = 4
_INTERACT = "interact (the effect of one depends on the setting of the other)"


def verdict_sentences(case: Prospects) -> list[str]:
    parts: list[str | None]
    if case.breaches:
        return [_holds_forbidden(case)]
    if case.lost:
        parts = [_cannot_estimate(case), whether_better_exists(case.finding, (), is_fit=False)]
    else:
        parts = [
            f"{_judgement(case)}: {_estimates(case)}.",
            _mixed_up(case),
            _detects(case),
            None
            if case.adds_only_centres
            else whether_better_exists(case.finding, case.size_evidence),
        ]
    if case.is_sequel:
        # Other runs of this number are no rivals to a part of an experiment.
        parts = [_sequel(case), _alone(case), *parts[1:-1]]
    if case.slip:
        # The repaired array is the better one that the last sentence would speak of.
        slip = slip_sentence(case.slip, case.finding.array.runs, case.naming, case.run_names)
        if case.needs_repair and not case.lost:
            judgement = _judgement(case)
            parts[0] = (
                f"Without that repair, {judgement[0].lower()}{judgement[1:]}: {_estimates(case)}."
            )
        parts = [slip, *parts[:-1]]
    return [sentence for sentence in parts if sentence]


def headline(case: Prospects) -> str:
    """The verdict in one line, for a list of experiments to choose from."""
    if not case.known_power:
        return _judgement(case)
    return f"{_judgement(case)} (power {chance(min(case.known_power.values()))})"


def _sequel(case: Prospects) -> str:
    earlier = case.progress.earlier_runs
    return (
        f"The numbers on this sheet start at {earlier + 1:,}, so it seems to follow {earlier:,} "
        "runs that it does not hold: judge them all together."
    )


def _alone(case: Prospects) -> str:
    """The first sentence without its advice, which is not for a part of an experiment."""
    facts = _cannot_separate(case) if case.lost else _estimates(case)
    return f"Without the earlier ones, {facts}."


def _plain_term(term: Factors, naming: Naming) -> str:
    return f"the curvature of {naming.names[term[0]]}" if _is_square(term) else naming.term(term)


def _is_square(term: Factors) -> bool:
    return term[1:] == term[:1]


def named_terms(terms: Sequence[Factors], naming: Naming) -> str:
    if terms and all(map(_is_square, terms)):
        return f"the curvature of {named_terms([term[:1] for term in terms], naming)}"
    names = [_plain_term(term, naming) for term in terms[: _TERMS_NAMED + 1]]
    if len(terms) > _TERMS_NAMED + 1:
        names[_TERMS_NAMED:] = [f"{len(terms) - _TERMS_NAMED:,} more"]
    return listed(names)


def _holds_forbidden(case: Prospects) -> str:
    count = len(case.breaches)
    runs = case.run_names.of(*case.breaches) if count <= _TERMS_NAMED else counted(count, "run")
    hold = "holds" if count == 1 else "hold"
    return f"Do not run this as it is: {runs} {hold} a forbidden combination."


def _judgement(case: Prospects) -> str:
    if case.untested and not case.known_power:
        return "Run this only for a rough ranking of the effects"
    if case.untested:
        return f"Run this only if you need no test of {named_terms(case.untested, case.naming)}"
    if case.tied and not case.known_power:
        return "Run this only to compare the allowed combinations"
    if not case.sensitivity:
        return "Run this only once you have checked that the model can be fitted"
    others = "other " if case.finding.model.interactions else ""
    condition = f"if {others}interactions between factors are small"
    if purpose := _purpose(case):
        if case.is_biased:
            purpose += f", and only {condition}"
        return f"{purpose}, though it may miss small effects" if case.is_weak else purpose
    if case.is_weak:
        return _if_weak(case) + (f", and only {condition}" if case.is_biased else "")
    if case.is_biased and case.spoils_finished:
        return f"Add these only if you need more precision, and only {condition}"
    return f"Good to run {condition}" if case.is_biased else "Good to run"


def _purpose(case: Prospects) -> str | None:
    """What a design for amounts is good for, where "Good to run" would say too much, or the
    warning of low power would seem to condemn a standard design."""
    if case.lacks_products:
        return "Good for slopes and curvature, but not for a full response surface"
    if case.faint or not (case.is_weak and among(case.finding.evidence, StandardDesign)):
        return None
    if case.finding.model.squared:
        return "Good for mapping a curved response"
    return "Good for screening"


def _if_weak(case: Prospects) -> str:
    if not case.faint:
        return "Run this only to find large effects"
    if len(case.faint) == len(case.known_power):
        return "Run this only if you can afford to miss all but huge effects"
    faint = named_terms(case.faint, case.naming)
    return f"Run this only if you can afford to miss all but a huge effect of {faint}"


def _estimates(case: Prospects) -> str:
    tests, verb = case.sensitivity, "estimate"
    manner = "each independently of the others"
    if tests is None:
        verb, manner = "are meant to estimate", ""
    elif case.tied:
        tied = named_terms(case.tied, case.naming)
        manner = f"except that the rules leave no separate test of {tied}"
    elif len(tests.tests) == 1:
        manner = ""
    elif case.array_alone:
        manner += " (centre points aside)"
    elif not tests.is_independent:
        manner = "if they are analysed by regression (comparing averages would mix them up)"
    return f"{_the_runs(case)} {verb} {_the_model(case)}{manner and ', '}{manner}"


def _the_runs(case: Prospects) -> str:
    """The experiment in words, such as "these 18 runs (2 replicates of 9, in 3 blocks)"."""
    finding, layout = case.finding, case.finding.layout
    name = design_name(finding.evidence)
    details = [name] if name else []
    if layout.replicates > 1:
        details.append(f"{layout.replicates:,} replicates of {finding.array.runs:,}")
    if layout.centre_runs:
        centres = counted(len(layout.centre_runs), "centre point")
        details.append(f"with {centres} in all" if case.added else f"including {centres}")
    if case.progress.holes:
        details.append(f"counting {len(case.progress.holes):,} with no result")
    if finding.blocks is not None and case.sheet.blocks is not None:
        details.append(f"in {counted(len(np.unique(case.sheet.blocks)), 'block')}")
    if finding.whole_plots is not None and case.sheet.whole_plots is not None:
        details.append(f"in {counted(len(np.unique(case.sheet.whole_plots)), 'whole plot')}")
        if layout.hard:
            hard = named_terms([(f,) for f in layout.hard], case.naming)
            details.append(f"each with one setting of {hard}")
    runs = f"these {case.runs:,} runs"
    if case.added:
        runs = f"the {case.runs - case.added:,} finished runs and {case.added:,} more"
    return f"{runs} ({', '.join(details)})" if details else runs


def _the_model(case: Prospects) -> str:
    model, names = case.finding.model, case.naming.names
    mains = [term for term in model.terms if len(term) == 1]
    effect = "straight-line effect" if len(model.polynomial) == len(names) else "effect"
    parts = [f"the {effect}s of all {len(names):,} factors"]
    if len(mains) <= 2 or len(mains) < len(names):
        parts = [f"the {effect}{'s' if mains[1:] else ''} of {named_terms(mains, case.naming)}"]
    if model.squared:
        which = named_terms([(f,) for f in model.squared], case.naming)
        is_every = len(model.squared) == len(names)
        parts.append("their curvature" if is_every else f"the curvature of {which}")
    pairs = model.interactions
    if len(pairs) == comb(len(names), 2) > 1:
        parts.append("the interaction of every pair")
    elif len(pairs) > _TERMS_NAMED:
        parts.append(f"{len(pairs):,} interactions")
    elif pairs:
        parts.append(f"the interaction{'s' if pairs[1:] else ''} {named_terms(pairs, case.naming)}")
    return listed(parts)


def _cannot_estimate(case: Prospects) -> str:
    return f"Do not run this as it is: {_cannot_separate(case)}."


def _cannot_separate(case: Prospects) -> str:
    effects = "effects" if case.lost[1:] else "effect"
    rivals = "each other or from other effects" if case.lost[1:] else "other effects"
    if case.block_loss:
        rivals = "other effects or from the blocks"
    return (
        f"{_the_runs(case)} cannot separate the {effects} of "
        f"{named_terms(case.lost, case.naming)} from {rivals}, whatever the results"
    )


def _mixed_up(case: Prospects) -> str:
    words = _bias(case) if case.is_biased else _no_bias(case)
    loss, beta = case.block_loss, case.finding.beta
    if case.is_biased and beta and not any(beta[:3]) and case.finding.blocks is None:
        words += (
            "; but straight-line trends are clear of curvature and of each other's interactions"
        )
    if loss and loss.order in (1, 2) and loss.effects:
        terms = [factors for factors, _ in loss.effects]
        is_total = all(share >= 1 for _, share in loss.effects)
        which = named_terms(terms, case.naming) + (", among others" if loss.more else "")
        if not is_total and set(terms) <= set(case.known_power):
            words += (
                "; since conditions may drift between batches of runs, the blocks cost some "
                f"precision on {which}, which the chance below allows for"
            )
        else:
            if loss.order == 1:
                which = f"the effect of {which}"
            elif not any(map(_is_square, terms)):
                which = f"the interaction{'s' if terms[1:] else ''} {which}"
            partly = "" if is_total else "partly "
            words += f"; differences between the blocks are {partly}mixed up with {which}"
    return f"{words}."


def _bias(case: Prospects) -> str:
    worst, naming, model = case.mixing.worst, case.naming, case.finding.model
    if worst is None:
        return f"If two factors {_INTERACT}, that can be mistaken for another effect"
    term, interaction = _plain_term(worst.term, naming), naming.term(worst.interaction)
    if len(worst.term) == 1 and worst.term[0] in worst.interaction:
        partner = naming.term(f for f in worst.interaction if f != worst.term[0])
        interaction += f" (how that effect changes with {partner})" if partner else ""
    relation = "cannot be told from" if worst.is_total else "is partly mixed up with"
    alike = [own for own in case.mixing.biased if (len(own) == 1) == (len(worst.term) == 1)]
    others = ""
    if len(alike) > 1:
        noun = "factor" if len(worst.term) == 1 else "effect"
        number = counted(len(alike) - 1, f"more {noun}")
        at_least = "" if case.mixing.is_complete else "at least "
        others = f", and {at_least}{number} {'are' if alike[2:] else 'is'} affected too"
    subject = "another two factors" if model.interactions else "two factors"
    if not _is_square(worst.term):
        term = f"the interaction {term}" if worst.term[1:] else f"the effect of {term}"
    new = ", which is not so for the finished runs alone" if case.spoils_finished else ""
    return (
        f"If {subject} {_INTERACT}, the results can mislead{new}: {term} {relation} the "
        f"interaction {interaction}{others}"
    )


def _no_bias(case: Prospects) -> str:
    finding, model = case.finding, case.finding.model
    factors, loss = finding.array.factors, case.block_loss
    definitive = among(finding.evidence, Definitive)
    if definitive and definitive.clear and not model.interactions and not model.squared:
        return f"These estimates hold even if an effect is curved, or two factors {_INTERACT}"
    if not any(finding.gwlp) and not (loss and loss.order):
        return "Nothing is mixed up, since every combination of levels is run"
    if len(model.interactions) == comb(factors, 2):
        return "No interaction of two factors can distort them, since each of those is estimated"
    subject = "another two factors" if model.interactions else "two factors"
    words = f"These estimates hold even if {subject} {_INTERACT}"
    if not case.mixing.is_complete and finding.blocks is not None:
        words += ", blocks aside"
    if case.lacks_products:
        words += ", but the interactions themselves cannot all be told apart"
    elif finding.strength == 3 < factors and not model.quadratic:
        words += ", though some such interactions are mixed up with each other"
    return words


def _detects(case: Prospects) -> str:
    if case.sensitivity is None:
        return "The model is too large for its power to be worked out."
    if not case.known_power and not case.untested:
        return ""
    if not case.known_power:
        return (
            "No runs are left over to estimate the error, so there will be no p-values, and no way "
            "to tell a real effect from noise."
        )
    power = case.known_power
    weakest = min(power, key=lambda term: round(power[term], 9))
    least, most = chance(power[weakest]), chance(max(power.values()))
    odds = (
        least if least == most else f"{least} (for {_plain_term(weakest, case.naming)}) to {most}"
    )
    words = (
        f"An effect {in_noise(case.signal)} (the standard deviation of repeated runs) is detected "
        f"with a chance of {odds}"
    )
    if case.finding.whole_plots is not None:
        words += (
            ", if whole plots vary as much as single runs do (if setting the hard factors anew "
            "scatters the result as much as repeating a run does)"
        )
    if case.is_weak:
        needed = ceil(10 * case.sensitivity.signal_for(case.wanted_power)) / 10
        words += (
            f"; for a chance of {chance(case.wanted_power)} it must be {needed:,g} times the noise"
        )
    if case.untested:
        words += f"; {named_terms(case.untested, case.naming)} will have no p-value"
    if case.answered:
        words += _without_the_holes(case.answered, len(case.progress.holes))
    return f"{words}."


def _without_the_holes(answered: Prospects, count: int) -> str:
    start = f"; without the missing {'result' if count == 1 else 'results'},"
    if answered.lost:
        return f"{start} {named_terms(answered.lost, answered.naming)} cannot be estimated"
    if answered.untested:
        return f"{start} {named_terms(answered.untested, answered.naming)} will have no p-value"
    if not answered.known_power:
        return ""
    return f"{start} the least chance is {chance(min(answered.known_power.values()))}"


def in_noise(signal: float) -> str:
    times = {1.0: "as much as", 2.0: "twice"}.get(signal, f"{signal:g} times")
    return f"that shifts the result by {times} the noise"
