"""The conditions of a claim in words: which arrays it speaks of."""

from collections.abc import Sequence
from math import comb

from catalog.answers.demands import Demands
from catalog.arrays.levels import Family, format_levels
from catalog.arrays.models import Pair
from catalog.arrays.types import Levels
from catalog.reports.phrases import Naming, joined, listed, shortened

NAMES_SHOWN = 8


def terms(interactions: Sequence[Pair], naming: Naming, has_blocks: bool = False) -> str:
    """A model's terms in words, such as "the main effects, A × B and the blocks"."""
    if len(interactions) == comb(len(naming.names), 2) > 1:
        named = ["all two-factor interactions"]
    elif len(interactions) > NAMES_SHOWN:
        named = [f"the {len(interactions)} chosen interactions"]
    else:
        named = [naming.term(pair) for pair in interactions]
    if has_blocks:
        named.append("the blocks")
    return listed(["the main effects", *named])


def demanded(demands: Demands, naming: Naming, size: str | None = None) -> str:
    """The arrays that meet these demands in words, such as "orthogonal array of strength 2 that
    avoids the forbidden combinations".

    `size` is a phrase such as "12 runs".
    """
    if demands.strength:
        kind = "orthogonal array" if demands.strength > 1 else "array"
        words = joined(f"{kind} of strength {demands.strength}", size and f"and {size}")
    else:
        words = joined("array", size and f"of {size}")
    if demands.blocks > 1:
        words += f" in {demands.blocks} equal blocks"
    if demands.block_strength:
        words += f", each of strength {demands.block_strength}"
    clauses = _clauses(demands, naming)
    return f"{words} that {listed(clauses)}" if clauses else words


def _clauses(demands: Demands, naming: Naming) -> list[str]:
    clauses = []
    if demands.hard:
        hard = shortened([naming.names[f] for f in demands.hard], NAMES_SHOWN)
        balance = " and the other factors balanced" if demands.orthogonal else ""
        plots = f"each of {demands.whole_plots} whole plots"
        plots = "one whole plot" if demands.whole_plots == 1 else plots
        clauses.append(f"has {hard} constant{balance} in {plots}")
    if demands.forbidden:
        clauses.append("avoids the forbidden combinations")
    if demands.included:
        clauses.append(f"holds the {'runs' if demands.included[1:] else 'run'} to include")
    model = terms(demands.interactions, naming, demands.blocks > 1)
    if demands.left_out and not demands.orthogonal:
        model += " as far as the rules allow"
    if demands.orthogonal and (demands.interactions or not demands.block_strength):
        clauses.append(f"keeps {model} all orthogonal")
    elif demands.strength == 1 or (demands.strength and demands.interactions):
        clauses.append(f"can estimate {model}")
    return clauses


def orthogonal_array(family: Family, splits: bool = False) -> str:
    words = f"orthogonal array of {family}"
    return f"{words} that splits into blocks" if splits else words


def wanted(levels: Levels, demands: Demands, naming: Naming) -> str:
    """What a request asks for, with its levels, for saying that there is none."""
    if not demands.has_model:
        return orthogonal_array(Family(tuple(sorted(levels)), demands.strength), demands.splits)
    words = demanded(demands, naming)
    if demands.strength:
        return words.replace(" of strength", f" of {format_levels(levels)} at strength", 1)
    if demands.polynomial:
        return f"{words} for the quadratic model"
    return f"{words} for {terms(demands.interactions, naming)}"
