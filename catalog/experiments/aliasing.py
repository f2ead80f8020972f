"""The generators and alias chains of a regular two-level fraction, as text."""

from collections.abc import Sequence
from typing import NamedTuple

from catalog.arrays.aliases import Effect, regular_structure
from catalog.arrays.array import Array

_MAX_FACTORS_IN_CHAINS = 128


class Aliases(NamedTuple):
    """Both are None for another array, and the chains also where there are too many factors."""

    generators: list[str] | None
    alias_chains: list[str] | None


def aliases(array: Array, names: Sequence[str]) -> Aliases:
    """With a factor's first level as −1 and its second as +1.

    >>> aliases(Array.from_cells("2^3", [1, 2, 4, 7]), "ABC")
    Aliases(generators=['C = AB'], alias_chains=['A = BC', 'B = AC', 'C = AB'])
    """
    if not (regular := regular_structure(array)):
        return Aliases(None, None)
    times = "" if all(len(name) == 1 and name.isalpha() for name in names) else " × "

    def written(effect: Effect) -> str:
        return "-" * (effect.sign < 0) + times.join(names[f] for f in effect.factors)

    generators = [f"{names[f]} = {written(effect)}" for f, effect in regular.generators()]
    if array.factors > _MAX_FACTORS_IN_CHAINS:
        return Aliases(generators, None)
    return Aliases(generators, [" = ".join(map(written, chain)) for chain in regular.chains()])
