"""Placing a design beside runs that are done: which of its arrays gives the best union?

A *placement* maps each symbol (a level of a factor) of the finished runs to one of the design.
Hill climbing finds a good one. Branch and bound then goes through all, factor by factor: adding
a factor never lowers an Aj, so a start that is no better than the best union can be dropped.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.distances import pair_totals
from catalog.arrays.pattern import exact_orders, pair_polynomials
from catalog.arrays.types import Gwlp, Ints
from catalog.clock import Deadline
from catalog.compiled import kernel, mix, signed, step, unsigned
from catalog.enumeration.records import MAX_CELLS
from catalog.symmetry.canonical import canonical_forms

_MAX_SYMMETRIES = 256
_CLIMB_WORK = 200_000_000
_WORK_AT_ONCE = 50_000_000
_CLIMBED_DESIGNS = 40


class Placed(NamedTuple):
    """The runs to add, and whether no array of the designs given does better."""

    array: Array
    proven: bool


class _Problem(NamedTuple):
    done: Ints  # factors × runs: the finished runs' symbols
    design: Ints  # factors × runs: the design's symbols
    factor_of: Ints  # symbols
    first_symbol: Ints  # factors + 1
    strides: Ints  # factors
    polynomials: Ints  # patterns × orders: for all factors
    best: Ints  # orders: the least totals so far
    best_placement: Ints  # symbols


class _Walk(NamedTuple):
    """Branch and bound between two calls. Depth d chooses the image of symbol d."""

    depth: Ints  # 1
    placement: Ints  # symbols
    used: Ints  # symbols
    symmetries: Ints  # automorphisms × symbols, of the design
    fixed_to: Ints  # automorphisms: how much of the placement each leaves alone
    tables: Ints  # factors × patterns × orders: pair polynomials of the first factors
    own_totals: Ints  # factors × orders: those of the finished runs alone
    patterns: Ints  # (factors + 1) × design runs × all runs
    tally: Ints  # patterns


def best_placement(
    done: Array,
    designs: Iterable[Array],
    deadline: Deadline,
    seed: int = 0,
    exhaustive: bool = True,
    floor: Gwlp | None = None,
) -> Placed:
    """The array of one of `designs` whose union with `done` is best. Levels ascend.

    `floor` is a GWLP that no union can beat, so that reaching it ends the search.
    """
    placer = _Placer(done, floor)
    waiting, rest = [], iter(designs)
    for design in rest:
        waiting.append(design)
        placer.climb(design, _CLIMB_WORK // (1 + len(waiting)) ** 2, seed)
        if len(waiting) == _CLIMBED_DESIGNS or placer.at_floor() or deadline.passed:
            break
    finished = exhaustive and placer.orders == done.factors
    for design in (design for group in (waiting, rest) for design in group):
        finished = finished and placer.exhaust(design, deadline)
        if not finished or placer.at_floor():
            break
    assert placer.added is not None
    return Placed(placer.added, finished or placer.at_floor())


class _Placer:
    def __init__(self, done: Array, floor: Gwlp | None) -> None:
        self.done, self.floor = done, floor
        self.first_symbol = np.cumsum((0, *done.levels))
        self.added: Array | None = None
        self.orders = 0

    def _prepare(self, runs: int) -> None:
        levels, self.runs = self.done.levels, self.done.runs + runs
        self.orders = exact_orders(levels, self.runs, 62)
        self.strides, self.polynomials = pair_polynomials(levels, self.orders)
        self.best = np.full(self.orders, np.iinfo(np.int64).max)
        self.constant = np.array(pair_totals(self.done, self.done)[1 : self.orders + 1])
        self._prefixes: tuple[Ints, Ints] | None = None

    def _problem(self, design: Array) -> _Problem:
        if not self.orders:
            self._prepare(design.runs)
        done, own = ((a.rows + self.first_symbol[:-1]).T.copy() for a in (self.done, design))
        factor_of = np.repeat(np.arange(design.factors), design.levels)
        unset = np.full(len(factor_of), -1)
        tables = (self.strides, self.polynomials, self.best)
        return _Problem(done, own, factor_of, self.first_symbol, *tables, unset)

    def _keep(self, problem: _Problem) -> None:
        placement = problem.best_placement
        if placement[0] >= 0:
            columns = problem.design[problem.factor_of[placement[self.first_symbol[:-1]]]]
            rows = np.argsort(placement)[columns].T - self.first_symbol[:-1]
            self.added = Array(self.done.levels, rows)

    def at_floor(self) -> bool:
        scaled = self.floor and [value * self.runs**2 for value in self.floor]
        return bool(scaled == self.best.tolist())

    def climb(self, design: Array, work: int, seed: int) -> None:
        problem = self._problem(design)
        base = self.constant + pair_totals(design, design)[1 : self.orders + 1]
        symbols, pairs = len(problem.factor_of), design.runs * self.done.runs
        tries = min(work // (pairs * design.factors + self.polynomials.size), 300 * symbols**2)
        scratch = np.zeros((3, max(symbols, len(self.polynomials), self.done.runs)), np.int64)
        _climb(problem, base, tries + 1, seed, scratch, np.zeros((2, self.orders), np.int64))
        self._keep(problem)

    def _prefix_tables(self) -> tuple[Ints, Ints]:
        """A prefix's patterns are the first rows of the whole table's, since levels ascend."""
        if self._prefixes is None:
            tables = np.zeros((self.done.factors, *self.polynomials.shape), dtype=np.int64)
            totals = np.zeros((self.done.factors, self.orders), dtype=np.int64)
            for factor in range(self.done.factors):
                start = self.done.project(range(factor + 1))
                table = pair_polynomials(start.levels, self.orders)[1]
                tables[factor, : len(table)] = table
                totals[factor, : factor + 1] = pair_totals(start, start)[1:]
            self._prefixes = tables, totals
        return self._prefixes

    def exhaust(self, design: Array, deadline: Deadline) -> bool:
        """Go through every array of the design; False if time ran out."""
        problem, symmetries = self._problem(design), _symmetries(design)
        symbols = len(problem.factor_of)
        walk = _Walk(
            np.zeros(1, dtype=np.int64),
            np.full(symbols, -1),
            np.zeros(symbols, dtype=np.bool_),
            symmetries,
            np.zeros(len(symmetries), dtype=np.int64),
            *self._prefix_tables(),
            np.zeros((design.factors + 1, design.runs, self.runs), dtype=np.int32),
            np.zeros(len(self.polynomials), dtype=np.int64),
        )
        while walk.depth[0] >= 0 and not deadline.passed:
            _branch(problem, walk, _WORK_AT_ONCE)
            self._keep(problem)
            if self.at_floor():
                return True
        return bool(walk.depth[0] < 0)


def _symmetries(design: Array) -> Ints:
    """Some automorphisms of the design, as permutations of its symbols."""
    identity = tuple(range(sum(design.levels)))
    if np.prod(design.levels, dtype=float) > MAX_CELLS:
        return np.array([identity])
    forms = canonical_forms(design.levels, np.sort(design.cells())[None], len(identity))
    generators = forms.generators[0, : forms.generator_counts[0]]
    found, known = [identity], {identity}
    for element in found:
        if len(found) >= _MAX_SYMMETRIES:
            break
        new = [p for p in map(tuple, generators[:, element].tolist()) if p not in known]
        found += new
        known.update(new)
    return np.array(found)


@step
def _is_less(totals: Ints, others: Ints) -> bool:
    for order in range(len(totals)):
        if totals[order] != others[order]:
            return bool(totals[order] < others[order])
    return False


@step
def _union_totals(problem: _Problem, placement: Ints, base: Ints, scratch: Ints, out: Ints) -> None:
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
                patterns[other] += stride * (image == symbol)
        for other in range(problem.done.shape[1]):
            tally[patterns[other]] += 2
    for order in range(len(out)):
        out[order] = base[order]
    for pattern in range(len(problem.polynomials)):
        for order in range(len(out)):
            out[order] += tally[pattern] * problem.polynomials[pattern, order]
        tally[pattern] = 0


@step
def _exchange(problem: _Problem, placement: Ints, one: int, two: int) -> None:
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
def _climb(
    problem: _Problem, base: Ints, tries: int, seed: int, scratch: Ints, totals: Ints
) -> None:
    """Take random exchanges that do no harm; when stuck, start again from a shuffled place."""
    symbols, counter = len(problem.factor_of), mix(seed)
    placement, current, tried = scratch[2], totals[0], totals[1]
    for symbol in range(symbols):
        placement[symbol] = symbol
    stuck, forced = 0, 1
    for attempt in range(tries):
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
def _record(problem: _Problem, placement: Ints, totals: Ints) -> None:
    for order in range(len(totals)):
        problem.best[order] = totals[order]
    for symbol in range(len(problem.best_placement)):
        problem.best_placement[symbol] = placement[symbol]


@step
def _next_image(problem: _Problem, walk: _Walk, depth: int) -> int:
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
                walk.fixed_to[index] = depth + (moved == image)
                least &= moved >= image
        if least:
            return image
    return -1


@step
def _can_win(problem: _Problem, walk: _Walk, factor: int) -> bool:
    """Whether the union on the factors up to this one beats the best. Records a whole one."""
    source = problem.design[problem.factor_of[walk.placement[problem.first_symbol[factor]]]]
    done, stride, tally = problem.done[factor], problem.strides[factor], walk.tally
    for run in range(len(source)):
        before, after = walk.patterns[factor, run], walk.patterns[factor + 1, run]
        for other in range(len(done)):
            agree = walk.placement[unsigned(done[other])] == source[run]
            after[other] = before[other] + stride * agree
            tally[np.uint32(after[other])] += 2
        for other in range(run + 1):
            at = unsigned(len(done) + other)
            after[at] = before[at] + stride * (source[other] == source[run])
            tally[np.uint32(after[at])] += 1 + (other < run)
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
def _branch(problem: _Problem, walk: _Walk, work: int) -> None:
    """Go on with the walk for about `work` pairs of runs. At its end the depth is −1."""
    depth = walk.depth[0]
    while depth >= 0 and work > 0:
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
        depth += _can_win(problem, walk, factor)
    walk.depth[0] = depth
