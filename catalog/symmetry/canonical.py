"""The canonical form of arrays, and their automorphisms.

Arrays come and go as ascending cell numbers, one array a row, for ascending levels.
"""

from math import prod
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.types import Ints, Levels
from catalog.runtime.clock import NEVER, Deadline
from catalog.runtime.compiled import kernel, step
from catalog.runtime.errors import OutOfReach
from catalog.symmetry.group import FACTOR_BITS, order_width
from catalog.symmetry.refinement import Graph, empty_graph
from catalog.symmetry.rows import distinct_rows
from catalog.symmetry.tree import BEST, BEST_CHOICE, Tree, empty_tree, find_orbits, search


class Forms(NamedTuple):
    """The canonical form and the automorphisms of each of several arrays."""

    cells: Ints  # arrays × runs: the canonical form
    order_factors: Ints  # arrays × `order_width`: their product counts the automorphisms
    generators: Ints  # arrays × kept × symbols: automorphisms of the array as it was given
    generator_counts: Ints  # arrays
    nodes: Ints  # arrays: the size of the search tree

    def automorphism_counts(self) -> list[int]:
        return [prod(factors) for factors in self.order_factors.tolist()]


def canonical_forms(
    levels: Levels, cells: Ints, generators_kept: int = 0, deadline: Deadline = NEVER
) -> Forms:
    """Canonical forms: equal for two arrays exactly when they are the same design.

    Raises OutOfReach at the deadline.
    """
    count, runs = cells.shape
    forms = Forms(
        np.empty((count, runs), dtype=np.int64),
        np.ones((count, order_width(levels)), dtype=np.int64),
        np.zeros((count, generators_kept, sum(levels)), dtype=np.uint16),
        np.zeros(count, dtype=np.int64),
        np.zeros(count, dtype=np.int64),
    )
    if not count:
        return forms
    given = np.require(cells, np.int64, ["C", "W"])
    _canonise(
        given,
        empty_graph(levels, runs),
        empty_tree(levels, runs, deadline.alarm),
        forms,
        FACTOR_BITS,
    )
    if deadline.alarm[0]:
        raise OutOfReach("there was no time for a canonical form")
    return forms


def canonical_cells(array: Array) -> Ints:
    """The canonical form of one array whose factors are in any order."""
    ordered = array.with_levels(tuple(sorted(array.levels)))
    return np.asarray(canonical_forms(ordered.levels, np.sort(ordered.cells())[None]).cells[0])


@step
def _count_automorphisms(tree: Tree, depth: int, known: int, factors: Ints, bits: int) -> None:
    """Count the automorphisms as the product of the orbit lengths along the canonical path.

    That is the orbit-stabiliser theorem. The product can pass 64 bits, so it is left in several
    `factors`: the next is begun when one has more than `bits` bits.
    """
    path, at = tree.path[BEST_CHOICE], 0
    for above in range(depth):
        find_orbits(tree, known, path[:above])
        length = 0
        for orbit in tree.orbits:
            if orbit == tree.orbits[path[above]]:
                length += 1
        if factors[at] >> bits > 0:
            at += 1
        factors[at] *= length


@kernel
def _canonise(cells: Ints, graph: Graph, tree: Tree, forms: Forms, bits: int) -> None:
    """Fill `forms` for `cells` (arrays × runs). It stops early when the alarm rings."""
    for index in range(len(cells)):
        size = distinct_rows(cells[index], graph.levels, graph.symbols, graph.weights)
        for run in range(size):
            for factor in range(len(graph.levels)):
                graph.symbols[run, factor] += graph.first_symbol[factor]
        depth, known, forms.nodes[index] = search(graph, tree, size)
        if tree.alarm[0]:
            return
        for run in range(cells.shape[1]):
            forms.cells[index, run] = tree.cells[BEST, run]
        _count_automorphisms(tree, depth, known, forms.order_factors[index], bits)
        kept = min(known, forms.generators.shape[1])
        forms.generator_counts[index] = kept
        for generator in range(kept):
            for symbol in range(len(tree.orbits)):
                forms.generators[index, generator, symbol] = tree.generators[generator, symbol]
