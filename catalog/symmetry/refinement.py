"""Colour refinement on an array: the invariants that steer the canonical search.

A *symbol* is one level of one factor. Symbols and distinct runs carry 64-bit colours that
depend on the array's structure alone, never on its numbering. Two colours that collide by
chance only make the search longer.

Every constant and every formula here decides which array stands for a design, and so its label.
"""

from typing import Any, NamedTuple

import numpy as np

from catalog.arrays.types import Ints, Levels
from catalog.runtime.compiled import count_bits, mix, step, unsigned


class Graph(NamedTuple):
    """An array as runs joined to their symbols, with scratch space."""

    levels: Ints  # factors
    first_symbol: Ints  # factors
    symbols: Ints  # runs × factors
    weights: Ints  # runs
    masks: Ints  # words × runs: each run's symbols as bits
    kinship: Ints  # runs × runs: a hash of the number of symbols in common
    sums: Ints  # the larger of runs and symbols + 1


def empty_graph(levels: Levels, runs: int) -> Graph:
    symbols = sum(levels)
    return Graph(
        np.array(levels, dtype=np.int64),
        np.cumsum((0, *levels[:-1]), dtype=np.int64),
        np.zeros((runs, len(levels)), dtype=np.uint16),
        np.zeros(runs, dtype=np.int64),
        np.zeros((symbols // 64 + 1, runs), dtype=np.uint64),
        np.zeros((runs, runs), dtype=np.uint32),
        np.zeros(max(runs, symbols + 1), dtype=np.uint64),
    )


@step
def measure_kinship(graph: Graph, size: int) -> None:
    """Fill `kinship` with a hash of how many symbols each two runs share.

    Plain refinement tells nothing apart in an orthogonal array, since that is balanced.
    """
    masks, kinship = graph.masks, graph.kinship
    for run in range(size):
        for word in range(len(masks)):
            masks[word, run] = 0
        for factor in range(len(graph.levels)):
            symbol = graph.symbols[run, factor]
            masks[symbol >> 6, run] |= unsigned(1) << unsigned(symbol & 63)
    hashes, first_words = graph.sums, masks[0]
    for shared in range(len(graph.levels) + 1):
        hashes[shared] = mix(shared)
    for run in range(size):
        own = first_words[run]
        for other in range(run + 1):
            shared = count_bits(own & first_words[other])
            # One word is the rule, and the test keeps a loop's set-up out of its way.
            if len(masks) > 1:
                for word in range(1, len(masks)):
                    shared += count_bits(masks[word, run] & masks[word, other])
            kinship[run, other] = kinship[other, run] = hashes[unsigned(shared)]


@step
def colour_symbols(graph: Graph, size: int, run_colours: Ints, colours: Ints) -> int:
    """Recolour each symbol by its runs and its factor's symbols. Returns how many differ."""
    sums = graph.sums
    for symbol in range(len(colours)):
        sums[symbol] = colours[symbol]
    for run in range(size):
        colour = run_colours[run]
        for factor in range(len(graph.levels)):
            sums[graph.symbols[run, factor]] += colour
    for factor in range(len(graph.levels)):
        first, total = graph.first_symbol[factor], unsigned(0)
        for symbol in range(first, first + graph.levels[factor]):
            total += mix(sums[symbol])
        for symbol in range(first, first + graph.levels[factor]):
            colours[symbol] = mix(sums[symbol] + total)
    different = 0
    for symbol in range(len(colours)):
        seen = False
        for earlier in range(symbol):
            seen |= colours[earlier] == colours[symbol]
        if not seen:
            different += 1
    return different


@step
def colour_runs(graph: Graph, size: int, run_colours: Ints, colours: Ints) -> None:
    """Recolour each run by its symbols, then by its kinship with all runs."""
    sums = graph.sums
    for run in range(size):
        total = run_colours[run]
        for factor in range(len(graph.levels)):
            total += colours[graph.symbols[run, factor]]
        sums[run] = mix(total)
    for run in range(size):
        total = sums[run]
        for other in range(size):
            total += unsigned(graph.kinship[run, other]) * unsigned(np.uint32(sums[other]))
        run_colours[run] = mix(total)


@step
def refine(graph: Graph, size: int, run_colours: Ints, colours: Ints, different: int) -> int:
    """Recolour runs and symbols by turns, until no more symbols come apart.

    `different` is the number of symbol colours so far. Returns their number at the end.
    """
    while different < len(colours):
        colour_runs(graph, size, run_colours, colours)
        before, different = different, colour_symbols(graph, size, run_colours, colours)
        if different <= before:
            break
    return different


@step
def target_colour(colours: Ints) -> Any:
    """The colour whose symbols the search tries next: the rarest that is shared."""
    fewest, target = len(colours) + 1, colours[0]
    for colour in colours:
        sharing = 0
        for other in range(len(colours)):
            if colours[other] == colour:
                sharing += 1
        if sharing > 1 and (sharing < fewest or (sharing == fewest and colour < target)):
            fewest, target = sharing, colour
    return target
