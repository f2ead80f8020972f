"""The sentences of `claims` for the evidence about models, which name the user's factors."""

from collections.abc import Sequence
from dataclasses import replace
from math import comb

from catalog.answers import model_evidence as kinds
from catalog.answers.demands import Demands
from catalog.answers.evidence import Evidence
from catalog.arrays.levels import format_levels
from catalog.arrays.models import Pair
from catalog.arrays.types import Levels
from catalog.experiments.phrases import (
    Naming,
    counted,
    large,
    listed,
    percent,
)

_NAMES_SHOWN = 8


def of_unmet(item: Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Unmet(demands, runs, divisor, least):
            needs = (
                f"a multiple of {large(divisor)}" if runs % divisor else f"at least {large(least)}"
            )
            return f"By counting: an {_demanded(demands, naming)} has {needs} runs."
        case kinds.LostCell(demands, cell):
            needs = f"Strength {demands.strength} needs"
            if demands.orthogonal:
                needs = f"To have {_terms(demands.interactions, naming)} all orthogonal takes"
            return f"{needs} runs with {naming.cell(cell)}, and all of those are forbidden."
        case kinds.EmptyFace(demands, factors):
            names = listed([naming.names[f] for f in factors])
            return (
                f"By a linear program, solved exactly: the allowed combinations of {names} make "
                f"no {_demanded(replace(demands, forbidden=()), naming)}."
            )
        case kinds.NoAssignment(demands, runs, designs):
            return (
                f"By complete enumeration: every way to assign the factors was tried in "
                f"{'the one design' if designs == 1 else f'all {designs:,} designs'} of {runs} "
                f"runs that could serve, and none gives an {_demanded(demands, naming)}."
            )
    return None


def of_model(item: Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Efficiency():
            return _efficiency(item, naming)
        case kinds.BestForModel(demands, runs, added, proven):
            size = f"of {counted(added, 'run')} to add" if added else f"of {runs:,} runs"
            rivals = _demanded(demands, naming, size)
            if proven:
                return (
                    f"It is proven best for this model: no {rivals} is more efficient, or as "
                    "efficient with a better GWLP."
                )
            return f"No better {rivals} was found, but none is ruled out."
        case kinds.SmallestForModel(demands, runs, below):
            found = " found" * bool(below)
            text = f"{runs:,} runs is the smallest size{found} that has an {_demanded(demands, naming)}"
            return f"{text}; {below:,} is not ruled out." if below else f"{text}."
        case kinds.ChosenSize(runs, max_runs, share, reach, _):
            if max_runs:
                return f"Of the sizes tried within {max_runs:,} runs, {runs:,} gave the best array."
            if share == 1:
                return f"{runs:,} runs is the smallest of the sizes tried at which nothing is lost."
            if runs == reach:
                return f"No smaller size tried comes within {1 - share:.0%} of {runs:,} runs in efficiency."
            return (
                f"{runs:,} runs is the smallest of the sizes tried that comes within "
                f"{1 - share:.0%} of the most efficient up to {reach:,} runs."
            )
    return None


def _terms(interactions: Sequence[Pair], naming: Naming, blocks: bool = False) -> str:
    named = list(map(naming.term, interactions[: _NAMES_SHOWN + 1]))
    if len(interactions) == comb(len(naming.names), 2) > 1:
        named = ["all two-factor interactions"]
    elif len(interactions) > _NAMES_SHOWN:
        named = [f"the {len(interactions)} chosen interactions"]
    return listed(["the main effects", *named, *["the blocks"] * blocks])


def _demanded(demands: Demands, naming: Naming, size: str = "") -> str:
    """Such as "orthogonal array of strength 2 that avoids the forbidden combinations"."""
    kind = {0: "array", 1: "array of strength 1"}.get(demands.strength)
    kind = kind or f"orthogonal array of strength {demands.strength}"
    size = size.replace("of", "and", 1) if demands.strength else size
    blocks = f"in {demands.blocks} equal blocks" * (demands.blocks > 1)
    if demands.block_strength:
        blocks += f", each of strength {demands.block_strength}"
    clauses = ["avoids the forbidden combinations"] * bool(demands.forbidden)
    terms = _terms(demands.interactions, naming, demands.blocks > 1)
    if demands.orthogonal and (demands.interactions or not demands.block_strength):
        clauses.append(f"keeps {terms} all orthogonal")
    elif demands.strength == 1 or (demands.strength and demands.interactions):
        clauses.append(f"can estimate {terms}")
    that = f"that {listed(clauses)}" * bool(clauses)
    return " ".join(filter(None, [kind, size, blocks, that]))


def _efficiency(item: kinds.Efficiency, naming: Naming) -> str:
    terms, blocks = _terms(item.interactions, naming), ""
    if item.with_blocks is not None and percent(item.with_blocks) != percent(item.d_efficiency):
        blocks = f" Allowing for the blocks, it is {percent(item.with_blocks)}."
    if item.d_efficiency == 1:
        return f"D-efficiency is 100%: {terms} are all orthogonal.{blocks}"
    text = f"D-efficiency is {percent(item.d_efficiency)} for {terms}, which can all be estimated."
    names = [naming.names[f] for f in item.unbalanced]
    if len(names) > 2 * _NAMES_SHOWN:
        names[_NAMES_SHOWN:] = [f"{len(names) - _NAMES_SHOWN} more"]
    balance = "Every factor is balanced."
    if names:
        verb = "is unbalanced: its" if len(names) == 1 else "are unbalanced: their"
        balance = f"{listed(names)} {verb} levels are not run equally often."
    pair = (
        "No two of them are correlated." if item.interactions else "No two factors are correlated."
    )
    if item.correlated:
        value = f"{item.correlation:.2f}" if item.correlation >= 0.005 else "less than 0.01"
        both = " with ".join(map(naming.term, item.correlated))
        pair = f"The most correlated pair is {both}, at {value}."
    return f"{text}{blocks} {balance} {pair}"


def wanted_for(levels: Levels, demands: Demands, naming: Naming) -> str:
    text = _demanded(demands, naming)
    if demands.strength:
        return text.replace(" of strength", f" of {format_levels(levels)} at strength", 1)
    return f"{text} for {_terms(demands.interactions, naming)}"
