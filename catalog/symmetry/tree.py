"""The search for an array's canonical numbering, by individualisation and refinement.

A *symbol* is one level of one factor, and its *colour* is a hash of its place in the array's
structure (see `refinement`). A node gives one more symbol a colour of its own, and refines. At a
leaf all symbols differ in colour, which numbers the factors and levels.

The canonical leaf has the greatest sequence of *traces* (hashes of the colours on its path) and
then the greatest array. Two leaves with the same array give an automorphism, and known
automorphisms prune the tree (McKay, 1981). Throughout, `size` is the number of distinct runs.
"""

from typing import Any, NamedTuple

import numpy as np

from catalog.arrays.array import cell_strides
from catalog.arrays.types import Ints, Levels
from catalog.runtime.compiled import mix, signed, step, unsigned
from catalog.symmetry.refinement import (
    Graph,
    colour_symbols,
    measure_kinship,
    refine,
    target_colour,
)

# Rows of `Tree.path`, with an entry for each depth: the symbol singled out on the current path, that
# on the path to the best leaf, and the number of different colours.
CHOICE, BEST_CHOICE, DIFFERENT = 0, 1, 2
# Rows of `Tree.names` and `Tree.cells`: the current leaf, the best leaf, and working space.
LEAF, BEST, SCRATCH = 0, 1, 2


class Tree(NamedTuple):
    """The state of one search."""

    strides: Ints  # factors
    run_colours: Ints  # depths × runs
    colours: Ints  # depths × symbols
    traces: Ints  # depths: along the best path
    path: Ints  # 3 × depths
    names: Ints  # 3 × symbols: the symbol that each becomes
    cells: Ints  # 3 × runs
    generators: Ints  # automorphisms × symbols
    orbits: Ints  # symbols: the least symbol known to be equivalent
    alarm: Ints  # 1: see `Deadline.alarm`


def empty_tree(levels: Levels, runs: int, alarm: Ints) -> Tree:
    symbols = sum(levels)
    depths = symbols + 2
    return Tree(
        cell_strides(levels),
        np.zeros((depths, runs), dtype=np.uint64),
        np.zeros((depths, symbols), dtype=np.uint64),
        np.zeros(depths, dtype=np.uint64),
        np.zeros((3, depths), dtype=np.int64),
        np.zeros((3, symbols), dtype=np.int64),
        np.zeros((3, runs), dtype=np.int64),
        np.zeros((2 * symbols, symbols), dtype=np.int64),
        np.zeros(symbols, dtype=np.int64),
        alarm,
    )


@step
def _number_leaf(graph: Graph, tree: Tree, size: int, depth: int) -> None:
    """Number the factors and levels by the leaf's colours, and write the array in that numbering.

    `names[LEAF]` gets each symbol's new number, and `cells[LEAF]` the ascending cell numbers. A run
    with the most copies becomes cell 0.
    """
    colours, run_colours = tree.colours[depth], tree.run_colours[depth]
    weights, value = graph.weights, tree.names[SCRATCH]
    factors, origin = len(graph.levels), 0
    for run in range(size):
        tag = unsigned(0)
        for factor in range(factors):
            tag += colours[graph.symbols[run, factor]]
        run_colours[run] = tag
        if (weights[run], tag) > (weights[origin], run_colours[origin]):
            origin = run
    for factor in range(factors):
        count, zero = graph.levels[factor], graph.symbols[origin, factor]
        # The inner loops count with flags, since the processor could not predict such branches.
        place = 0
        for other in range(factors):
            earlier = colours[graph.symbols[origin, other]] < colours[zero]
            place += (graph.levels[other] < count) | ((graph.levels[other] == count) & earlier)
        first = graph.first_symbol[factor]
        for symbol in range(first, first + count):
            level = 0
            if symbol != zero:
                for other in range(first, first + count):
                    level += (other == zero) | (colours[other] < colours[symbol])
            tree.names[LEAF, symbol] = graph.first_symbol[place] + level
            value[symbol] = tree.strides[place] * level
    unsorted = tree.cells[SCRATCH]
    for run in range(size):
        cell = 0
        for factor in range(factors):
            cell += value[graph.symbols[run, factor]]
        unsorted[run] = cell
    for run in range(size):
        cell, start = unsorted[run], 0
        for other in range(size):
            start += weights[other] if unsorted[other] < cell else 0
        for copy in range(weights[run]):
            tree.cells[LEAF, start + copy] = cell


@step
def _compare_with_best(tree: Tree) -> int:
    """1, 0 or −1 as the leaf's array is greater than the best one, the same, or less."""
    for run in range(tree.cells.shape[1]):
        if tree.cells[LEAF, run] != tree.cells[BEST, run]:
            return 1 if tree.cells[LEAF, run] > tree.cells[BEST, run] else -1
    return 0


@step
def _keep_as_best(tree: Tree, depth: int) -> None:
    for run in range(tree.cells.shape[1]):
        tree.cells[BEST, run] = tree.cells[LEAF, run]
    for symbol in range(len(tree.orbits)):
        tree.names[BEST, symbol] = tree.names[LEAF, symbol]
    for above in range(depth):
        tree.path[BEST_CHOICE, above] = tree.path[CHOICE, above]


@step
def _record_automorphism(tree: Tree, generator: Ints) -> None:
    """Write the map from the leaf's symbols to the best leaf's symbols of the same name."""
    for symbol in range(len(generator)):
        tree.orbits[tree.names[BEST, symbol]] = symbol
    for symbol in range(len(generator)):
        generator[symbol] = tree.orbits[tree.names[LEAF, symbol]]


@step
def find_orbits(tree: Tree, known: int, fixed: Ints) -> None:
    """Fill `orbits`, under those of the `known` generators that move no symbol of `fixed`."""
    orbits = tree.orbits
    for symbol in range(len(orbits)):
        orbits[symbol] = symbol
    for index in range(known):
        generator, moves = tree.generators[index], False
        for symbol in fixed:
            moves |= generator[symbol] != symbol
        if moves:
            continue
        for symbol in range(len(orbits)):
            one, other = symbol, generator[symbol]
            while orbits[one] != one:
                one = orbits[one]
            while orbits[other] != other:
                other = orbits[other]
            orbits[max(one, other)] = min(one, other)
    for symbol in range(len(orbits)):
        orbits[symbol] = orbits[orbits[symbol]]


@step
def _next_choice(tree: Tree, known: int, depth: int) -> int:
    """The next symbol to single out at this node, or −1. Symbols that a known automorphism maps to
    an earlier choice are skipped.
    """
    colours, last = tree.colours[depth], tree.path[CHOICE, depth]
    target = target_colour(colours) if last < 0 else colours[last]
    searched = False
    for symbol in range(last + 1, len(colours)):
        if colours[symbol] == target:
            if last >= 0 and not searched:
                find_orbits(tree, known, tree.path[CHOICE, :depth])
                searched = True
            if last < 0 or tree.orbits[symbol] == symbol:
                return symbol
    return -1


@step
def _descend(graph: Graph, tree: Tree, size: int, depth: int) -> Any:
    """Make the child of the node at `depth` for its current choice, and return its trace."""
    colours, run_colours = tree.colours[depth + 1], tree.run_colours[depth + 1]
    for run in range(size):
        run_colours[run] = tree.run_colours[depth, run]
    for symbol in range(len(colours)):
        colours[symbol] = tree.colours[depth, symbol]
    chosen = tree.path[CHOICE, depth]
    colours[chosen] = mix(colours[chosen])
    different = refine(graph, size, run_colours, colours, tree.path[DIFFERENT, depth])
    tree.path[DIFFERENT, depth + 1] = different
    tree.path[CHOICE, depth + 1] = -1
    trace = unsigned(0)
    for colour in colours:
        trace += colour
    # The number of colours fills the top 16 bits, so nodes that tell more symbols apart win. Their
    # subtrees are smaller.
    return (unsigned(different) << unsigned(48)) | (trace >> unsigned(16))


@step
def _colour_root(graph: Graph, tree: Tree, size: int) -> None:
    """Colour symbols by their factor's level count and runs by their copies, and refine."""
    colours, run_colours = tree.colours[0], tree.run_colours[0]
    for factor in range(len(graph.levels)):
        for level in range(graph.levels[factor]):
            colours[graph.first_symbol[factor] + level] = mix(-graph.levels[factor])
    for run in range(size):
        run_colours[run] = mix(graph.weights[run])
    different = colour_symbols(graph, size, run_colours, colours)
    if different < len(colours):
        measure_kinship(graph, size)
        different = refine(graph, size, run_colours, colours, different)
    tree.path[DIFFERENT, 0] = different
    tree.path[CHOICE, 0] = -1


@step
def search(graph: Graph, tree: Tree, size: int) -> tuple[int, int, int]:
    """Leave the canonical cells in `tree.cells[BEST]`, for a graph of `size` distinct runs.

    Returns the depth of the canonical leaf, and the numbers of generators and of nodes. The
    generators that fix the start of its path generate the whole stabiliser of that start.
    All of that is void if the alarm has rung.
    """
    _colour_root(graph, tree, size)
    symbols = len(tree.orbits)
    depth = best_depth = known = nodes = signed(0)
    ahead = True  # whether the current path beats every earlier one
    while depth >= 0 and not tree.alarm[0]:
        if tree.path[DIFFERENT, depth] == symbols:
            _number_leaf(graph, tree, size, depth)
            order = 1 if ahead else _compare_with_best(tree)
            if order > 0:
                _keep_as_best(tree, depth)
                best_depth, ahead = depth, False
                # One best leaf gathers fewer generators than there are symbols.
                known = min(known, symbols)
            elif order == 0:
                _record_automorphism(tree, tree.generators[known])
                known += 1
                # Go back to where this path left the best one: the rest is an image of that.
                depth = 1
                while tree.path[CHOICE, depth - 1] == tree.path[BEST_CHOICE, depth - 1]:
                    depth += 1
            depth -= 1
            continue
        choice = _next_choice(tree, known, depth)
        if choice < 0:
            depth -= 1
            continue
        tree.path[CHOICE, depth] = choice
        nodes += 1
        trace = _descend(graph, tree, size, depth)
        if ahead or trace >= tree.traces[depth]:
            ahead |= trace > tree.traces[depth]
            tree.traces[depth] = trace
            depth += 1
    return best_depth, known, nodes + 1
