"""The verdict's first sentence: whether to run the experiment, and what it estimates."""

from math import comb

import numpy as np

from catalog.answers.evidence import StandardDesign, among
from catalog.reports.claims.surfaces import design_name
from catalog.reports.phrases import counted, listed
from catalog.reports.verdicts.prospects import Prospects
from catalog.reports.verdicts.terms import TERMS_NAMED, in_noise, named_terms


def judgement(case: Prospects) -> str:
    """Whether to run it, and on what condition."""
    if case.is_finished and case.known_power and not (case.untested or case.lacks_products):
        return _on_results(case)
    if case.adds_a_lone_run:
        return "Add this run only if it can join one of the earlier blocks"
    only = "Analyse your results only" if case.is_finished else "Run this only"
    if case.untested and not case.known_power:
        return f"{only} for a first look at which factors seem to matter"
    if case.untested:
        untested = named_terms(case.untested, case.naming)
        return f"{only} if you need not know whether {untested} really {_matters(case.untested)}"
    if case.tied and not case.known_power:
        return f"{only} to compare the allowed combinations"
    if any(len(term) > 1 for term in case.tied):
        return f"{only} {_if_combinations_do(case)}"
    if not case.sensitivity:
        return f"{only} once you have checked that the model can be fitted"
    others = "other " if case.finding.model.interactions else ""
    condition = f"if you expect no {others}strong interaction between factors"
    if case.is_biased and case.spoils_finished and not case.is_weak:
        return _if_spoiling(case, condition)
    if purpose := _purpose(case) or _if_weak(case, only):
        return f"{purpose}, and only {condition}" if case.is_biased else purpose
    if case.tied:
        good = f"Good to run {_if_combinations_do(case)}"
        return f"{good}, and {condition}" if case.is_biased else good
    return f"Good to run {condition}" if case.is_biased else "Good to run"


def _if_combinations_do(case: Prospects) -> str:
    tied = named_terms(case.tied_factors, case.naming)
    return f"if it is enough to compare the allowed combinations of {tied}"


def _on_results(case: Prospects) -> str:
    """What runs that all have results can show, since it is too late to advise against them."""
    limits = []
    if case.is_weak:
        size = in_noise(case.needed_signal)
        limits.append(f"they may well miss a real effect below {size} from run to run")
    if case.is_biased:
        limits.append("they can mislead if factors interact strongly")
    start = "Your runs are complete, so go ahead and analyse them"
    return f"{start}, but {', and '.join(limits)}" if limits else start


def _if_spoiling(case: Prospects, condition: str) -> str:
    need = "you need more precision than the finished runs give"
    if before := case.before_adding:
        sizes = f"between {case.needed_signal:,g} and {in_noise(before.needed_signal)}"
        need = f"you must detect effects of {sizes} from run to run (larger ones you see already)"
    return f"Add these runs only if {need}, and only {condition}"


def _matters(terms: list[tuple[int, ...]]) -> str:
    return "matter" if terms[1:] else "matters"


def _if_large(case: Prospects) -> str:
    size = in_noise(case.needed_signal)
    return f"if the effects that you look for are at least {size} from run to run"


def _purpose(case: Prospects) -> str | None:
    """What a design for amounts is good for, where "Good to run" would say too much, or the
    warning of low power would seem to condemn a standard design."""
    if case.lacks_products:
        purpose = "Good for slopes and curvature, but not for finding the best combination"
        return f"{purpose}, and only {_if_large(case)}" if case.is_weak else purpose
    if case.faint or not (case.is_weak and among(case.finding.evidence, StandardDesign)):
        return None
    if case.finding.model.squared:
        return f"Good for mapping a curved response, but only {_if_large(case)}"
    return f"Good for finding out which factors matter, but only {_if_large(case)}"


def _if_weak(case: Prospects, only: str) -> str | None:
    if not case.is_weak:
        return None
    if not case.faint:
        return f"{only} {_if_large(case)}"
    if len(case.faint) == len(case.known_power):
        return f"{only} if you can afford to miss all but huge effects"
    faint = named_terms(case.faint, case.naming)
    return f"{only} if you can afford to learn next to nothing about {faint}"


def estimates(case: Prospects) -> str:
    tests, verb = case.sensitivity, "estimate"
    manner = "each independently of the others"
    if tests is None:
        verb, manner = "are meant to estimate", ""
    elif case.tied:
        tied = named_terms(case.tied, case.naming)
        manner = f"except that the rules leave no separate test of {tied}"
    elif case.finding.whole_plots is not None and not (tests.is_independent or case.array_alone):
        manner = (
            "if they are analysed with the formula for whole plots that is given, since plain "
            "averages would mix them up"
        )
    elif not (tests.is_independent or case.array_alone):
        manner = (
            "if they are analysed by regression (one formula fitted to all the results, as a "
            "spreadsheet's LINEST does), since plain averages would mix them up"
        )
    elif len(tests.tests) == 1 or case.is_biased:
        # Independence would seem to deny the next sentence, on what is mixed up.
        manner = ""
    elif case.array_alone:
        manner += " (if the centre points are left out of the averages)"
    return f"{_the_runs(case)} {verb} {_the_model(case)}{manner and ', '}{manner}"


def cannot_separate(case: Prospects) -> str:
    lost = named_terms(case.lost, case.naming)
    if case.twins:
        return (
            f"in {_the_runs(case)}, {lost} always change together, so no result can show which of "
            "the two is the cause"
        )
    if all(len(term) == 1 for term in case.lost):
        lost = f"the {'effects' if case.lost[1:] else 'effect'} of {lost}"
    rivals = "each other or from other effects" if case.lost[1:] else "other effects"
    if case.block_loss:
        rivals = "other effects or from the blocks"
    return f"{_the_runs(case)} cannot separate {lost} from {rivals}, whatever the results"


def _the_runs(case: Prospects) -> str:
    """The experiment in words, such as "these 18 runs (2 replicates of 9)"."""
    finding, layout = case.finding, case.finding.layout
    name = design_name(finding.evidence)
    details = [name] if name else []
    if layout.replicates > 1:
        details.append(f"{layout.replicates:,} replicates of {finding.array.runs:,}")
    if layout.centre_runs:
        centres = counted(int(case.sheet.is_centre.sum()), "centre point")
        # Those that a user brings may lie off the middle.
        centres += "" if case.is_given else " at the middle settings"
        details.append(f"together they include {centres}" if case.added else f"including {centres}")
    if case.progress.holes:
        details.append(f"counting {len(case.progress.holes):,} with no result")
    if finding.blocks is not None and case.sheet.blocks is not None:
        blocks = counted(len(np.unique(case.sheet.blocks)), "block")
        details.append(f"in {blocks}, such as days or batches of material")
    if finding.whole_plots is not None and case.sheet.whole_plots is not None:
        groups = counted(len(np.unique(case.sheet.whole_plots)), "group")
        details.append(f"in {groups} called whole plots")
        if layout.hard:
            details.append(f"each with one setting of {case.hard_factors}")
    runs = f"these {case.runs:,} runs"
    if case.added:
        state = "earlier" if case.progress.is_unstarted else "finished"
        runs = f"the {case.runs - case.added:,} {state} runs and {case.added:,} more"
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
        own = "their" if names[1:] else "its"
        parts.append(f"{own} curvature" if is_every else f"the curvature of {which}")
    pairs = model.interactions
    if len(pairs) == comb(len(names), 2) > 1:
        parts.append("the interaction of every pair")
    elif len(pairs) > TERMS_NAMED:
        parts.append(f"{len(pairs):,} interactions")
    elif pairs:
        parts.append(named_terms(pairs, case.naming))
    return listed(parts)
