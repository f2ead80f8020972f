"""The generators and alias chains of a regular two-level fraction, as text."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from catalog.arrays.aliases import Effect, regular_structure
from catalog.arrays.array import Array
from catalog.reports.passages import Passage

_MAX_FACTORS_IN_CHAINS = 128
# A list of up to 16 equations, as any fraction of 16 runs has, is shown in full. Of a longer list
# only the first 4 are.
_LONGEST_LIST, _FIRST_OF_A_LONGER = 16, 4
_EQUATION_WIDTH = 90


class Aliases(NamedTuple):
    """The generators and the alias chains of an array, as equations.

    Both are None unless the array is a regular two-level fraction. The chains are also None where
    there are too many factors.
    """

    generators: list[str] | None
    alias_chains: list[str] | None


def aliases(array: Array, names: Sequence[str]) -> Aliases:
    """The aliases of an array, with a factor's first level as −1 and its second as +1.

    >>> aliases(Array.from_cells("2^3", [1, 2, 4, 7]), "ABC")
    Aliases(generators=['C = AB'], alias_chains=['A = BC', 'B = AC', 'C = AB'])
    """
    if not (regular := regular_structure(array)):
        return Aliases(None, None)
    times = "" if all(len(name) == 1 and name.isalpha() for name in names) else " × "

    def written(effect: Effect) -> str:
        product = times.join(names[f] for f in effect.factors)
        return f"-{product}" if effect.sign < 0 else product

    generators = [f"{names[f]} = {written(effect)}" for f, effect in regular.generators()]
    if array.factors > _MAX_FACTORS_IN_CHAINS:
        return Aliases(generators, None)
    return Aliases(generators, [" = ".join(map(written, chain)) for chain in regular.chains()])


def alias_passages(
    generators: list[str] | None, chains: list[str] | None, is_verbose: bool
) -> Iterator[Passage]:
    if not generators:
        return
    yield "Generators, with a factor's first level as -1 and its second as +1:"
    yield from _equations(generators, is_verbose)
    if chains == []:
        yield "No main effect or two-factor interaction is aliased with another."
    elif chains:
        yield "Alias chains of main effects and two-factor interactions:"
        yield from _equations(chains, is_verbose)


def _equations(equations: list[str], is_verbose: bool) -> Iterator[Passage]:
    """All the equations in full; or the first ones, each cut to one line."""
    if is_verbose:
        yield from (_wrapped(f"  {equation}") for equation in equations)
        return
    shown = equations if len(equations) <= _LONGEST_LIST else equations[:_FIRST_OF_A_LONGER]
    for equation in shown:
        first_line, *others = _wrapped(f"  {equation}").split("\n")
        yield f"{first_line} = ..." if others else first_line
    if len(equations) > len(shown):
        yield f"  and {len(equations) - len(shown):,} more (--verbose gives all)"


def _wrapped(equation: str) -> str:
    """A long equation on several lines, broken only before an equals sign."""
    lines: list[list[str]] = [[]]
    for effect in equation.split(" = "):
        if lines[-1] and len(" = ".join([*lines[-1], effect])) > _EQUATION_WIDTH:
            lines.append([])
        lines[-1].append(effect)
    return "\n    = ".join(" = ".join(line) for line in lines)
