"""The sentences for the proofs that a run size has no array."""

from dataclasses import replace

from catalog.answers import evidence as kinds
from catalog.arrays.levels import Slice, format_levels
from catalog.reports.claims.conditions import demanded, terms
from catalog.reports.phrases import Naming, large, listed


def sentence(item: kinds.Evidence, naming: Naming) -> str | None:
    match item:
        case kinds.Divisibility(strength, runs, divisor):
            return (
                f"By divisibility: for strength {strength} the run size must be a multiple of "
                f"{large(divisor)}, and {runs} is not."
            )
        case kinds.Multiples(strength, divisor):
            return f"By divisibility: for strength {strength} the run size must be a multiple of {large(divisor)}."
        case kinds.RaoBound(strength, _, least):
            return f"By Rao's bound: strength {strength} needs at least {large(least)} runs."
        case kinds.EmptySlice(_, strength, runs, False):
            return f"By complete enumeration: no design of {runs} runs has strength {strength}."
        case kinds.EmptySlice(levels, strength, runs, True):
            return (
                f"By complete enumeration of a part of the factors: even {format_levels(levels)} "
                f"has no array of strength {strength} in {runs} runs."
            )
        case kinds.Infeasible(strength, runs, order):
            return (
                f"By Delsarte's linear program, checked exactly: in {runs} runs A{order} cannot be "
                f"0, as strength {strength} requires."
            )
        case kinds.NoBlockSizes(strength, runs):
            return (
                f"Each block must have strength {strength}, and no two run sizes that allow that "
                f"add up to {runs}."
            )
        case kinds.NoSplit(levels, strength, runs):
            return (
                f"By complete enumeration: no array of {Slice(levels, strength, runs)} splits "
                f"into arrays of strength {strength}."
            )
        case kinds.Unmet(demands, runs, divisor, least):
            needs = (
                f"a multiple of {large(divisor)}" if runs % divisor else f"at least {large(least)}"
            )
            return f"By counting: an {demanded(demands, naming)} has {needs} runs."
        case kinds.LostCell(demands, cell):
            needs = f"Strength {demands.strength} needs"
            if demands.orthogonal:
                needs = f"To have {terms(demands.interactions, naming)} all orthogonal takes"
            return f"{needs} runs with {naming.cell(cell)}, and all of those are forbidden."
        case kinds.EmptyFace(demands, factors):
            names = listed([naming.names[f] for f in factors])
            return (
                f"By a linear program, solved exactly: the allowed combinations of {names} make "
                f"no {demanded(replace(demands, forbidden=()), naming)}."
            )
        case kinds.NoAssignment(demands, runs, designs):
            return (
                f"By complete enumeration: every way to assign the factors was tried in "
                f"{'the one design' if designs == 1 else f'all {designs:,} designs'} of {runs} "
                f"runs that could serve, and none gives an {demanded(demands, naming)}."
            )
    return None
