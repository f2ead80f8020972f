"""The kernels that place a design beside finished runs: hill climbing, and branch and bound.

`search` explains what a placement is.
"""

from typing import NamedTuple

import numpy as np

from catalog.arrays.types import Ints
from catalog.runtime.compiled import kernel, mix, signed, step, unsigned


class Problem(NamedTuple):
    """The finished runs and a design to place beside them. A symbol is one level of one factor, and
    totals are a GWLP times the square of the run size."""

    done: Ints  # factors × runs: the finished runs' symbols
    design: Ints  # factors × runs: the design's symbols
    factor_of: Ints  # symbols
    first_symbol: Ints  # factors + 1
    strides: Ints  # factors
    polynomials: Ints  # patterns × orders: for all factors
    best: Ints  # orders: the least totals so far
    best_placement: Ints  # symbols
    alarm: Ints  # 1: see `Deadline.alarm`


class Walk(NamedTuple):
    """The state of branch and bound, kept between two calls of `branch`.

    At depth d it chooses which symbol of the design is matched with symbol d of the finished runs.
    """

    depth: Ints  # 1
    placement: Ints  # symbols
    used: Ints  # symbols
    symmetries: Ints  # automorphisms × symbols, of the design
    fixed_to: Ints  # automorphisms: how much of the placement each leaves alone
    tables: Ints  # factors × patterns × orders: pair polynomials of the first factors
    own_totals: Ints  # factors × orders: those of the finished runs alone
    patterns: Ints  # (factors + 1) × design runs × all runs
    tally: Ints  # patterns


@step
def _is_less(totals: Ints, others: Ints) -> bool:
    for order in range(len(totals)):
        if totals[order] != others[order]:
            return bool(totals[order] < others[order])
    return False


@step
def _union_totals(problem: Problem, placement: Ints, base: Ints, scratch: Ints, out: Ints) -> None:
    """The union's n²·GWLP: `base` for the two parts alone, plus the pairs across them."""
    tally, patterns = scratch[0], scratch[1]
    for run in range(problem.design.shape[1]):
        for other in range(problem.done.shape[1]):
            patterns[other] = 0
        for factor in range(len(problem.done)):
            source = problem.factor_of[placement[problem.first_symbol[factor]]]
            symbol, stride = problem.design[source, run], problem.strides[factor]
            for other in range(problem.done.shape[1]):
                image = placement[unsigned(problem.done[factor, other])]
                patterns[other] += stride if image == symbol else 0
        for other in range(problem.done.shape[1]):
            tally[patterns[other]] += 2
    for order in range(len(out)):
        out[order] = base[order]
    for pattern in range(len(problem.polynomials)):
        for order in range(len(out)):
            out[order] += tally[pattern] * problem.polynomials[pattern, order]
        tally[pattern] = 0


@step
def _exchange(problem: Problem, placement: Ints, one: int, two: int) -> None:
    """Swap two levels of a factor, or two like factors. Doing it twice undoes it."""
    first, second = problem.factor_of[one], problem.factor_of[two]
    start, other_start = problem.first_symbol[first], problem.first_symbol[second]
    count = problem.first_symbol[first + 1] - start
    if first == second:
        placement[one], placement[two] = placement[two], placement[one]
    elif count == problem.first_symbol[second + 1] - other_start:
        for level in range(count):
            a = start + (one - start + level) % count
            b = other_start + (two - other_start + level) % count
            placement[a], placement[b] = placement[b], placement[a]


@kernel
def climb(problem: Problem, base: Ints, tries: int, seed: int, scratch: Ints, totals: Ints) -> None:
    """Improve a placement by random swaps of levels or factors, keeping each that does no harm.

    When it has long found nothing, it forces a few swaps and climbs again. The best placement met
    is left in `problem`.
    """
    symbols, counter = len(problem.factor_of), mix(seed)
    placement, current, tried = scratch[2], totals[0], totals[1]
    for symbol in range(symbols):
        placement[symbol] = symbol
    stuck, forced = 0, 1
    for attempt in range(tries):
        if problem.alarm[0]:
            return
        counter += unsigned(1)
        bits = mix(counter)
        one = two = signed((bits >> unsigned(40)) % unsigned(symbols))
        if attempt:
            two = signed((bits & unsigned(0xFFFFFF)) % unsigned(symbols))
        if attempt % 2:
            factor = problem.factor_of[one]
            start = problem.first_symbol[factor]
            two = start + two % (problem.first_symbol[factor + 1] - start)
        _exchange(problem, placement, one, two)
        _union_totals(problem, placement, base, scratch, tried)
        if not forced and _is_less(current, tried):
            _exchange(problem, placement, one, two)
        else:
            stuck = 0 if forced or _is_less(tried, current) else stuck
            forced = max(forced - 1, 0)
            for order in range(len(tried)):
                current[order] = tried[order]
        stuck += 1
        if _is_less(current, problem.best):
            _record(problem, placement, current)
        if stuck > 2 * symbols * symbols:
            forced = symbols


@step
def _record(problem: Problem, placement: Ints, totals: Ints) -> None:
    for order in range(len(totals)):
        problem.best[order] = totals[order]
    for symbol in range(len(problem.best_placement)):
        problem.best_placement[symbol] = placement[symbol]


@step
def _next_image(problem: Problem, walk: Walk, depth: int) -> int:
    """The next free symbol of the design for symbol `depth`, least under its symmetries, or −1."""
    factor, first_symbol = problem.factor_of[depth], problem.first_symbol
    start, stop = 0, len(walk.used)
    if depth > first_symbol[factor]:
        source = problem.factor_of[walk.placement[depth - 1]]
        start, stop = first_symbol[source], first_symbol[source + 1]
    for image in range(max(start, walk.placement[depth] + 1), stop):
        source = problem.factor_of[image]
        count = first_symbol[source + 1] - first_symbol[source]
        if walk.used[image] or count != first_symbol[factor + 1] - first_symbol[factor]:
            continue
        least = True
        for index in range(len(walk.symmetries)):
            if walk.fixed_to[index] >= depth:
                moved = walk.symmetries[index, image]
                walk.fixed_to[index] = depth + 1 if moved == image else depth
                least &= moved >= image
        if least:
            return image
    return -1


@step
def _can_win(problem: Problem, walk: Walk, factor: int) -> bool:
    """Whether the union on the factors up to this one beats the best.

    A whole union that does is kept as the best, and gives False, since nothing can follow it.
    """
    source = problem.design[problem.factor_of[walk.placement[problem.first_symbol[factor]]]]
    done, stride, tally = problem.done[factor], problem.strides[factor], walk.tally
    for run in range(len(source)):
        before, after = walk.patterns[factor, run], walk.patterns[factor + 1, run]
        for other in range(len(done)):
            agree = walk.placement[unsigned(done[other])] == source[run]
            after[other] = before[other] + (stride if agree else 0)
            tally[np.uint32(after[other])] += 2
        for other in range(run + 1):
            at = unsigned(len(done) + other)
            after[at] = before[at] + (stride if source[other] == source[run] else 0)
            tally[np.uint32(after[at])] += 2 if other < run else 1
    last, table = walk.patterns[factor + 1, 0, len(done)], walk.tables[factor]
    whole, less = factor + 1 == len(problem.done), False
    for order in range(len(problem.best)):
        total = walk.own_totals[factor, order]
        for pattern in range(last + 1):
            total += tally[pattern] * table[pattern, order]
        less |= total < problem.best[order]
        if less and whole:
            problem.best[order] = total
        elif total != problem.best[order]:
            break
    for pattern in range(last + 1):
        tally[pattern] = 0
    if less and whole:
        _record(problem, walk.placement, problem.best)
    return less and not whole


@kernel
def branch(problem: Problem, walk: Walk, work: int) -> int:
    """Go on with branch and bound for about `work` pairs of runs, and return the work not used.

    When every placement has been tried, `walk.depth` is −1.
    """
    depth = walk.depth[0]
    while depth >= 0 and work > 0 and not problem.alarm[0]:
        work -= len(walk.symmetries) + 1
        if walk.placement[depth] >= 0:
            walk.used[walk.placement[depth]] = False
        image = _next_image(problem, walk, depth)
        walk.placement[depth] = image
        if image < 0:
            depth -= 1
            continue
        walk.used[image] = True
        factor = problem.factor_of[depth]
        if depth + 1 < problem.first_symbol[factor + 1]:
            depth += 1
            continue
        work -= walk.patterns[0].size
        if _can_win(problem, walk, factor):
            depth += 1
    walk.depth[0] = depth
    return work
