"""Designs and proofs in an engineer's words, for the command line and the site alike."""

from math import sqrt

from catalog.arrays.bounds import effect_counts, lower_bound
from catalog.arrays.levels import Slice, levels_slug
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Levels
from catalog.enumeration.records import check_enumerable
from catalog.errors import OutOfReach

_NUMERALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: list[str], conjunction: str = "and") -> str:
    return f" {conjunction} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def resolution_words(strength: int, factors: int, generalized: float | None) -> str:
    if strength == factors:
        return "full factorial"
    numeral = _NUMERALS[strength] if strength < len(_NUMERALS) else str(strength + 1)
    more = generalized and generalized > strength + 1
    return f"resolution {numeral}" + (f" (generalized {generalized:.2f})" if more else "")


def residual_words(levels: Levels, runs: int) -> str:
    left = max(0, runs - sum(effect_counts(levels, 1)))
    return f"{counted(left, 'residual degree')} of freedom"


def estimable(strength: int, factors: int, generalized: float | None) -> str:
    """What an array of this strength lets one estimate."""
    if strength == factors:
        return "Every main effect and every interaction can be estimated, each on its own."
    if strength == 0:
        return "Some factor does not show its levels equally often."
    if strength == 1:
        return "Each factor is balanced, but some main effects are aliased with each other."
    if strength >= 4:
        return "All main effects and two-factor interactions can be estimated, each on its own."
    if strength == 3:
        return (
            "Main effects are clear of each other and of two-factor interactions. "
            f"Some two-factor interactions are {_degree(generalized, 4)} with each other."
        )
    return (
        "Main effects can be estimated independently of each other. "
        f"Some are {_degree(generalized, 3)} with two-factor interactions."
    )


def _degree(generalized: float | None, resolution: int) -> str:
    if generalized is None:
        return "aliased"
    correlation = resolution + 1 - generalized
    if correlation > sqrt(1 - 1e-9):
        return "fully aliased"
    return f"partly aliased (correlation up to {correlation:.2f})"


def ranking_words(rank: int, designs: int, strength: int, tied: bool, place: str) -> str:
    """Why a design of a complete slice is the best, or how it stands."""
    if designs == 1:
        return (
            f"It is the best: a complete enumeration {place} shows that it is the only design "
            f"of strength {strength} of this size."
        )
    among = f"{designs:,} designs of strength {strength} of this size, all enumerated {place}"
    if rank == 1 or tied:
        return f"It is the best: none has less aberration among the {among}."
    return f"It has rank {rank:,} by aberration among the {among}."


def bound_words(levels: Levels, runs: int, pattern: Gwlp, proven: bool) -> str:
    """What the lower bound proves about an array from a search."""
    strength = leading_zeros(pattern)
    order, bound = strength + 1, lower_bound(levels, strength, runs)
    if proven:
        return "It is proven best: bounds leave no room for a better GWLP."
    if pattern[strength] == bound:
        return f"A{order} is the least possible; A{order + 1} may not be."
    gap = f"A{order} = {pattern[strength]} may not be the least possible (lower bound {bound})."
    return f"A{strength} = 0 is the least possible; {gap}" if strength > 2 else gap


def build_command(target: Slice) -> str:
    # The one spelling that every shell leaves alone.
    levels = levels_slug(target.levels)
    return f"oacat build {levels} --strength {target.strength} --runs {target.runs}"


def settling_words(target: Slice) -> str:
    """The command that would settle a slice, unless no build can enumerate it."""
    try:
        check_enumerable(target)
    except OutOfReach as error:
        return f"No build can settle it, for {str(error).partition(': ')[2]}."
    return f"This would settle it, but may take very long: {build_command(target)}"
