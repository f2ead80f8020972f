"""Which factors are ordered, and the order of their levels from low to high."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.models import Factors
from catalog.experiments.options import Ordered, names_in
from catalog.experiments.terms import factor_named, level_named
from catalog.formats.runs.named_array import NamedArray
from catalog.formats.values import amounts
from catalog.reports.phrases import Naming, listed
from catalog.runtime.errors import BadInput

# Steps that differ by less than this share are equal: 0, 0.33, 0.67, 1 are thirds, rounded.
_EQUAL_STEPS = Decimal("0.035")


def ordered_factors(naming: Naming, ordered: Ordered) -> Factors:
    """The numbers of the factors that `--ordered` names, ascending.

    >>> ordered_factors(Naming.default((3, 3, 3)), "C, A")
    (0, 2)
    """
    return tuple(sorted(_named(naming, ordered)))


def low_to_high(naming: Naming, ordered: Ordered) -> Naming:
    """The naming with each ordered factor's values from low to high.

    Numbers are sorted. Words stay as they are, unless the option spells out their order.

    >>> low_to_high(Naming(["T", "U"], [["9", "10", "8"], ["b", "a"]]), "all").values
    [['8', '9', '10'], ['b', 'a']]
    """
    values = list(naming.values)
    for factor, spelt_out in _named(naming, ordered).items():
        own = values[factor]
        if spelt_out:
            values[factor] = [own[level] for level in spelt_out]
        elif numbers := amounts(own):
            values[factor] = [value for _, value in sorted(zip(numbers, own, strict=True))]
    return naming._replace(values=values)


def runs_low_to_high(named: NamedArray, ordered: Ordered) -> NamedArray:
    """The same runs, in which each ordered factor's levels count from its lowest value."""
    values = [list(own) for own in low_to_high(Naming(named.names, named.values), ordered).values]
    if values == named.values:
        return named
    columns = [
        np.array([new.index(value) for value in old])[column]
        for old, new, column in zip(named.values, values, named.array.rows.T, strict=True)
    ]
    array = Array(named.array.levels, np.stack(columns, axis=1))
    return named._replace(array=array, values=values)


def is_equally_spaced(numbers: Sequence[Decimal]) -> bool:
    steps = [high - low for low, high in pairwise(sorted(numbers))]
    return max(steps) - min(steps) <= _EQUAL_STEPS * max(steps)


def _named(naming: Naming, ordered: Ordered) -> dict[int, list[int] | None]:
    """Each ordered factor, with its levels from low to high if the option spells them out."""
    found: dict[int, list[int] | None] = {}
    for item in _items(ordered):
        if item.strip().lower() == "all":
            found = dict.fromkeys(range(len(naming.names))) | found
        elif item.strip() in naming.names or "=" not in item:
            found.setdefault(factor_named(naming, item))
        else:
            name, _, order = item.partition("=")
            factor = factor_named(naming, name)
            found[factor] = _spelt_out(naming, factor, order)
    return found


def _items(ordered: Ordered) -> list[str]:
    if ordered is None:
        return []
    if isinstance(ordered, str):
        return names_in([ordered]) or []
    if not isinstance(ordered, Iterable):
        raise BadInput('--ordered takes the names of factors, such as "A,B", or "all"')
    return [str(item) for item in ordered]


def _spelt_out(naming: Naming, factor: int, order: str) -> list[int]:
    """The levels of "cold < warm < hot"."""
    name, values = naming.names[factor], naming.values[factor]
    levels = [level_named(naming, factor, value) for value in order.split("<")]
    if sorted(levels) != list(range(len(values))):
        raise BadInput(
            f"the order of {name} must have each of {listed(list(values))} once, parted by <"
        )
    return levels
