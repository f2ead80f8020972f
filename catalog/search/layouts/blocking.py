"""Splitting an array into blocks of given sizes, so that they confound as little as possible.

Main effects count first, then interactions of two factors, and so on. What blocks take from the
effects of j factors is, up to a constant, a sum over the pairs of runs that share a block: each
adds its coefficient of z^j (see `arrays.pattern`), divided by the block's size. So this is graph
partitioning, with one *layer* of weights for each order.

If there are few splits, all are tried. Otherwise two searches take turns: one over block
generators, which suits regular fractions, and a tabu search on swaps of runs. It is all numpy, so
that a look-up with blocks loads no compiler.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import factorial, lcm, prod

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import prime_factors
from catalog.arrays.models import Pair
from catalog.arrays.pattern import exact_orders
from catalog.arrays.types import Ints
from catalog.runtime.work import Allowance

Cost = tuple[int, ...]

_FEW_SPLITS, _MAX_LISTED_SPLITS, _MAX_LISTED_RUNS = 200, 20_000, 18
_PATIENCE = 40
# Factors × pairs of runs up to which all pairs are weighed. Past it, only those of a few runs.
_MAX_PAIR_WORK = 3_000_000
_MAX_LAYER_WORK = 30_000_000
_PAIRS_FOR_GENERATORS = 4096
_MOVES_A_DIGIT = 12
_SWAPS_A_RUN = 3
# What each order weighs against the one before, in turn, for the tabu search.
_RATIOS = (0.02, 0.15, 0.002, 0.06)
_CALL_SECONDS, _ENTRY_SECONDS = 3.5e-5, 1.5e-9


class Splitter:
    """Improves on the split `start`, whose blocks keep their sizes.

    The `interactions` count after the main effects and before all other effects. With `within`,
    each run's group in ascending order, every block stays inside one group, as in `start`.
    """

    def __init__(
        self,
        array: Array,
        start: Ints,
        interactions: Sequence[Pair],
        seed: int,
        within: Ints | None = None,
    ) -> None:
        self._groups = np.zeros_like(start) if within is None else within
        self.best, self.is_least = start, False
        self._array, self._sizes = array, np.bincount(start)
        self._weights = lcm(*self._sizes.tolist()) // self._sizes
        self._generator = np.random.RandomState(seed % (1 << 32))
        self._has_all_pairs = array.factors * array.runs**2 <= _MAX_PAIR_WORK
        anchors = np.arange(array.runs)
        few = self._generator.permutation(anchors)[: max(1, _PAIRS_FOR_GENERATORS // array.runs)]
        self._anchors = anchors if self._has_all_pairs else few
        self._layers, self._has_all_orders = _layers(array, self._anchors, interactions)
        self._few, self._few_layers = few, self._layers[:, few if self._has_all_pairs else ...]
        self._least, self._rounds, self._last_gain = self._cost(start), 0, 0
        self._unpaid = _ENTRY_SECONDS * self._layers.size * array.factors

    def improve(self, allowance: Allowance, until_stale: bool = False) -> None:
        """Search for a better split: one round, and then more while the allowance lasts.

        `until_stale` is for the final search. That tries all splits up to a higher limit, and ends
        once it has long found nothing.
        """
        allowance.spent += self._unpaid
        self._unpaid = 0
        while not self.is_least:
            if self._count() <= (_MAX_LISTED_SPLITS if until_stale else _FEW_SPLITS):
                self._try_all(allowance)
                return
            if not (np.ptp(self._sizes) or np.ptp(np.bincount(self._groups))):
                self._offer(self._by_generators(allowance))
            if self._has_all_pairs:
                self._offer(self._by_swaps(allowance))
            self._rounds += 1
            allowance.spent += _CALL_SECONDS
            is_stale = until_stale and self._rounds > self._last_gain + _PATIENCE
            if allowance.left <= 0 or allowance.deadline.passed or is_stale:
                return

    def _cost(self, blocks: Ints) -> Cost:
        own = blocks[self._anchors]
        sums = np.einsum("lan,an->la", self._layers, own[:, None] == blocks)
        return tuple((sums.astype(object) @ self._weights[own].astype(object)).tolist())

    def _offer(self, blocks: Ints) -> None:
        has_sizes = np.array_equal(np.bincount(blocks), self._sizes)
        if has_sizes and (cost := self._cost(blocks)) < self._least:
            self.best, self._least, self._last_gain = blocks, cost, self._rounds

    def _count(self) -> float:
        sizes = self._sizes.tolist()
        if self._array.runs > _MAX_LISTED_RUNS or self._groups.any():
            return np.inf
        return factorial(sum(sizes)) / prod(map(factorial, [*sizes, *Counter(sizes).values()]))

    def _try_all(self, allowance: Allowance) -> None:
        runs = self._array.runs
        every = np.array(
            list(_splits([0] * runs, tuple(range(runs)), dict(enumerate(self._sizes))))
        )
        together = (every[:, :, None] == every[:, None, :]) * self._weights[every][:, :, None]
        costs = self._layers.reshape(len(self._layers), -1) @ together.reshape(len(every), -1).T
        self._offer(every[np.lexsort(costs[::-1])[0]])
        allowance.spent += _CALL_SECONDS * len(every) / 3
        self.is_least = self._has_all_orders

    def _by_generators(self, allowance: Allowance) -> Ints:
        """A split from block generators, found by a local search.

        Levels are written as digits in prime bases, and a run's block is a linear function of its
        digits. One digit's coefficients are drawn again at a time, and kept unless the cost rises.
        In a regular fraction the pairs of any one run give the cost, so only a few runs are
        weighed.
        """
        draw, rows = self._generator.randint, self._array.rows
        in_a_group = len(self._sizes) // (self._groups[-1] + 1)
        primes = np.array(list(prime_factors(int(in_a_group)).elements()))
        places = np.cumprod(primes) // primes
        digits = [
            (prime, rows[:, f] // prime**at % prime)
            for f, count in enumerate(self._array.levels)
            for prime, power in prime_factors(count).items()
            for at in range(power)
            if prime in primes
        ]
        parts, sums = np.zeros((len(digits), len(primes)), np.int64), np.zeros((len(rows), 1), int)
        best, least = self.best, None
        for move in range(_MOVES_A_DIGIT * len(digits)):
            if allowance.deadline.passed:
                break
            at = move if move < len(digits) else draw(len(digits))
            prime, digit = digits[at]
            part = np.where(primes == prime, draw(prime, size=len(primes)), 0)
            trial = (sums + digit[:, None] * (part - parts[at])) % primes
            blocks = self._groups * in_a_group + trial @ places
            same = blocks[self._few, None] == blocks
            cost = np.einsum("lan,an->l", self._few_layers, same).tolist()
            allowance.spent += _CALL_SECONDS + _ENTRY_SECONDS * (
                self._few_layers.size + 8 * trial.size
            )
            if least is None or move < len(digits) or cost <= least:
                best, least, sums, parts[at] = blocks, cost, trial, part
        return best

    def _by_swaps(self, allowance: Allowance) -> Ints:
        """A split from tabu search: each move is the best swap of two runs that have not moved
        lately.
        """
        runs, ratio = self._array.runs, _RATIOS[self._rounds % len(_RATIOS)]
        mixed = sum(layer * ratio**order for order, layer in enumerate(self._layers[1:]))
        pairs = np.rint(mixed * (2.0**40 / np.abs(mixed).max())).astype(np.int64)
        apart, never = pairs[0, 0] - pairs, np.iinfo(np.int64).max
        blocks = self.best.copy()
        if self._rounds % 3:
            shuffled = self._generator.permutation(runs)
            blocks = blocks[shuffled[np.argsort(self._groups[shuffled], kind="stable")]]
        is_barred = (apart == 0) | (self._groups[:, None] != self._groups)
        sums = np.stack([pairs[blocks == block].sum(axis=0) for block in range(len(self._sizes))])
        every, free_from = np.arange(runs), np.zeros(runs, dtype=np.int64)
        best, value, least = blocks.copy(), 0, 0
        each = _CALL_SECONDS + 7 * _ENTRY_SECONDS * runs**2
        for move in range(min(_SWAPS_A_RUN * runs, int(0.05 / each) + 1)):
            half = sums[blocks] - sums[blocks, every][:, None] + apart
            half *= self._weights[blocks][:, None]
            changes, is_resting = half + half.T, free_from > move
            changes[(blocks[:, None] == blocks) | is_barred] = never
            changes[is_resting] = changes[:, is_resting] = never
            one, two = divmod(int(changes.argmin()), runs)
            allowance.spent += each
            if changes[one, two] == never or allowance.deadline.passed:
                break
            value += int(changes[one, two])
            sums[blocks[one]] += pairs[two] - pairs[one]
            sums[blocks[two]] += pairs[one] - pairs[two]
            blocks[[one, two]] = blocks[[two, one]]
            free_from[[one, two]] = move + 2 + self._generator.randint(1 + runs // 6, size=2)
            if value < least:
                best, least = blocks.copy(), value
        return best


def _layers(array: Array, anchors: Ints, interactions: Sequence[Pair]) -> tuple[Ints, bool]:
    """The weights of pairs of runs (layers × anchors × runs), and whether every order has its
    layer.

    Layer j is for the effects of j factors. *Anchors* are the runs whose pairs are weighed: all of
    them, unless the array is large.
    """
    affordable = _MAX_LAYER_WORK // (array.factors * len(anchors) * array.runs)
    orders = max(1, min(affordable, exact_orders(array.levels, array.runs, 52)))

    def products(factor: int) -> Ints:
        column = array.rows[:, factor]
        return np.where(column[anchors, None] == column, array.levels[factor] - 1, -1)

    layers = np.zeros((orders + 1, len(anchors), array.runs), dtype=np.int64)
    layers[0] = 1
    for factor in range(array.factors):
        layers[1:] += layers[:-1] * products(factor)
    if interactions:
        layers = np.insert(
            layers, 2, sum(products(a) * products(b) for a, b in interactions), axis=0
        )
    return layers, orders == array.factors


def _splits(blocks: list[int], rest: tuple[int, ...], sizes: dict[int, int]) -> Iterator[list[int]]:
    """Every way to deal `rest` into blocks of these sizes; those of one size are not told apart."""
    if not rest:
        yield blocks.copy()
    for size, block in {size: block for block, size in reversed(sizes.items())}.items():
        others = {own: sizes[own] for own in sizes if own != block}
        for mates in combinations(rest[1:], size - 1):
            for run in (rest[0], *mates):
                blocks[run] = block
            yield from _splits(blocks, tuple(r for r in rest[1:] if r not in mates), others)
