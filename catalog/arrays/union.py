"""The GWLP of a union, term by term."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from catalog.arrays.array import Array
from catalog.arrays.distances import pair_totals
from catalog.arrays.given import GivenArray, as_parts
from catalog.arrays.pattern import gwlp_from_totals
from catalog.arrays.types import Gwlp


@dataclass(frozen=True)
class UnionTerms:
    """`gwlp` is the sum of `shares`, one for each part, and `cross_terms`, one for each pair."""

    gwlp: Gwlp
    shares: tuple[Gwlp, ...]
    cross_terms: dict[tuple[int, int], Gwlp]


def union_terms(parts: Sequence[Array | GivenArray]) -> UnionTerms:
    """The union formula (Fontana and Rapallo, Proposition 7).

    Part i has the share (n_i/n)²·Aj(F_i). Parts i and k have the cross term
    2(#D/n)²·Σ Re(c_α·conj(c'_α)), summed over their counting functions' terms of order j.

    >>> halves = [Array.from_cells("2^3", cells) for cells in ([0, 3, 5, 6], [1, 2, 4, 7])]
    >>> terms = union_terms(halves)
    >>> [str(pattern[2]) for pattern in (*terms.shares, terms.cross_terms[0, 1], terms.gwlp)]
    ['1/4', '1/4', '-1/2', '0']
    """
    parts = as_parts(parts)
    runs = parts[0].union(*parts[1:]).runs
    # The distances between runs give those sums in whole numbers, with no transform.
    shares = tuple(gwlp_from_totals(pair_totals(part, part)[1:], runs) for part in parts)
    cross_terms = {
        (i, k): gwlp_from_totals((2 * total for total in pair_totals(parts[i], parts[k])[1:]), runs)
        for i, k in combinations(range(len(parts)), 2)
    }
    by_order = zip(*shares, *cross_terms.values(), strict=True)
    return UnionTerms(tuple(sum(rest, first) for first, *rest in by_order), shares, cross_terms)
