"""The GWLP of a union, term by term."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import prod

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.counting import CountingFunction
from catalog.arrays.distances import pair_totals
from catalog.arrays.pattern import gwlp_from_totals
from catalog.arrays.types import Gwlp
from catalog.errors import BadInput

# Below this #D·n², an FFT's error is far too small to round a total to the wrong integer.
_EXACT_IN_FLOATS = 1 << 26


@dataclass(frozen=True)
class UnionTerms:
    """`gwlp` is the sum of `shares`, one for each part, and `cross_terms`, one for each pair."""

    gwlp: Gwlp
    shares: tuple[Gwlp, ...]
    cross_terms: dict[tuple[int, int], Gwlp]


def union_terms(parts: Sequence[Array]) -> UnionTerms:
    """The union formula (Fontana and Rapallo, Proposition 7).

    Part i has the share (n_i/n)²·Aj(F_i). Parts i and k have the cross term
    2(#D/n)²·Σ Re(c_α·conj(c'_α)), summed over their counting functions' terms of order j.

    >>> halves = [Array.from_cells("2^3", cells) for cells in ([0, 3, 5, 6], [1, 2, 4, 7])]
    >>> terms = union_terms(halves)
    >>> [str(pattern[2]) for pattern in (*terms.shares, terms.cross_terms[0, 1], terms.gwlp)]
    ['1/4', '1/4', '-1/2', '0']
    """
    if not parts:
        raise BadInput("a union needs at least one part")
    runs = parts[0].union(*parts[1:]).runs
    products = _inner_products(parts, runs)
    shares = tuple(gwlp_from_totals(products(i, i)[1:], runs) for i in range(len(parts)))
    cross_terms = {
        (i, k): gwlp_from_totals((2 * total for total in products(i, k)[1:]), runs)
        for i, k in combinations(range(len(parts)), 2)
    }
    by_order = zip(*shares, *cross_terms.values(), strict=True)
    return UnionTerms(tuple(sum(rest, first) for first, *rest in by_order), shares, cross_terms)


def _inner_products(parts: Sequence[Array], runs: int) -> Callable[[int, int], list[int]]:
    """The integers #D²·Σ Re(c_α·conj(c'_α)) by order. Distances give the same without an FFT."""
    cells = prod(parts[0].levels)
    if cells * runs * runs > _EXACT_IN_FLOATS or cells > 1 << 12:
        return lambda i, k: pair_totals(parts[i], parts[k])
    functions = [CountingFunction(part) for part in parts]
    orders = functions[0].orders().ravel()

    def products(i: int, k: int) -> list[int]:
        terms = (functions[i].coefficients * functions[k].coefficients.conj()).real.ravel()
        return [round(total) for total in np.bincount(orders, terms) * cells**2]

    return products
