"""Slow twins of the fast code, written straight from the definitions."""

import cmath
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product
from math import prod


def cells(levels):
    return list(product(*map(range, levels)))


def has_strength(levels, rows, strength):
    for factors in combinations(range(len(levels)), strength):
        counts = Counter(tuple(row[f] for f in factors) for row in rows)
        if len(counts) != prod(levels[f] for f in factors) or len(set(counts.values())) != 1:
            return False
    return True


def coefficient(levels, rows, alpha):
    turns = (sum(a * x / s for a, x, s in zip(alpha, row, levels, strict=True)) for row in rows)
    return sum(cmath.exp(-2j * cmath.pi * turn) for turn in turns) / prod(levels)


def gwlp(levels, rows):
    totals = [0.0] * (len(levels) + 1)
    for alpha in cells(levels):
        totals[sum(map(bool, alpha))] += abs(prod(levels) * coefficient(levels, rows, alpha)) ** 2
    return tuple(Fraction(round(total), len(rows) ** 2) for total in totals[1:])


def relabellings(levels, rows):
    """The array's image under every element of the group, as a sorted tuple of rows."""
    for order in permutations(range(len(levels))):
        if [levels[f] for f in order] == list(levels):
            for names in product(*(permutations(range(s)) for s in levels)):
                moved = (tuple(names[f][row[f]] for f in order) for row in rows)
                yield tuple(sorted(moved))


def subarrays(levels, rows, runs, strength):
    """Every sub-array, as a sorted tuple of rows."""
    every = set(combinations(sorted(map(tuple, rows)), runs))
    return {part for part in every if has_strength(levels, part, strength)}


def arrays(levels, strength, runs):
    """Every array of a slice, grown cell by cell."""
    every, sets = cells(levels), list(combinations(range(len(levels)), strength))
    quota = {factors: runs // prod(levels[f] for f in factors) for factors in sets}

    def grow(start, rows, seen):
        if len(rows) == runs:
            yield tuple(rows)
            return
        for at in range(start, len(every)):
            if every[at][0] > len(rows) * levels[0] // runs:
                return
            margins = [(factors, tuple(every[at][f] for f in factors)) for factors in sets]
            if all(seen[margin] < quota[margin[0]] for margin in margins):
                yield from grow(at, [*rows, every[at]], seen + Counter(margins))

    return list(grow(0, [], Counter()))
