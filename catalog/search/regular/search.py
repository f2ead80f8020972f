"""The search for a regular fraction of minimum aberration.

A beam of non-isomorphic fractions gains or loses a factor at a time, keeping the best (as Block and
Mee, 2005, build theirs up). It passes the wanted number of factors in both directions, since the
best fractions are often parts of a larger one with much structure.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from catalog.arrays.array import digit_sums
from catalog.arrays.pattern import krawtchouk
from catalog.arrays.types import Ints
from catalog.constructions.geometry import points_of, span
from catalog.runtime.work import Allowance
from catalog.search.regular.fractions import greedy_columns, vectors_of
from catalog.search.regular.kernels import Moves, Space, Stack, neighbours
from catalog.search.regular.orbits import symmetric_fractions

# Measured on 64 to 4,096 runs: an operation of the kernel, and the numpy around each call.
_OPERATION_SECONDS = 2e-9
_CALL_SECONDS = 1.5e-4
_MOVE_SECONDS = 1e-7
# A word's weight against one that is a factor shorter. Larger ones let long words lead the way.
DISCOUNTS = (0.003, 0.02, 0.003, 0.08)
_WEIGHT_SECONDS = 4e-9
# For each fraction of a beam: the syndrome vectors that it shares with no other, the columns
# hashed, and the moves sorted.
_PUSHES, _HASHES, _MOVES = 4, 20, 8
# The first fractions of a beam that are compared exactly, up to this order; and that are doubled.
_COMPARED, _COMPARED_ORDERS, _DOUBLED = 24, 12, 8
# Columns of all the fractions in a beam: 40 MB.
_MAX_ENTRIES = 5_000_000
# Any large odd number: it stands for z in the hashes, for the factors that are subspaces.
_SUBSPACE_HASH = 0x9E3779B97F4A7C15


class FractionBeam:
    """Moves a set of fractions (× columns) of GF(p)^k, best first, to another number of factors.

    For p = 2, all the fractions may share larger factors, each given by the basis of a subspace.
    """

    def __init__(
        self,
        prime: int,
        dimension: int,
        z: float,
        width: int,
        allowance: Allowance,
        subspaces: Sequence[list[int]] = (),
    ) -> None:
        self.width, self.allowance = width, allowance
        split, vectors = prime ** (dimension // 2), np.arange(prime**dimension)
        sums = digit_sums((prime,) * (dimension - dimension // 2))
        low, high, sums = (
            part.astype(np.uint16) for part in (vectors % split, vectors // split, sums)
        )
        self.space = Space(prime, split, low, high, sums, points_of(prime, dimension), z)
        # The syndrome vectors of a fraction that has no columns yet.
        weights, hashes = np.eye(1, len(vectors))[0], np.eye(1, len(vectors), dtype=np.uint64)[0]
        for basis in subspaces:
            shifts = [vectors ^ vector for vector in span(basis)[1:]]
            weights = weights + z * sum(weights[shift] for shift in shifts)
            hashes = hashes + np.uint64(_SUBSPACE_HASH) * sum(hashes[shift] for shift in shifts)
        self.first_weights, self.first_hashes = weights, hashes

    def swing(self, fractions: Ints, factors: int, reach: int, least: int) -> Iterator[Ints]:
        """Move the beam to so many `factors`, then `reach` above and back, then `reach` below and
        back. Yields the beam on each of the three arrivals.

        It never goes below `least` factors.
        """
        yield (fractions := self.to(fractions, factors))
        for turn in (factors + reach, max(factors - reach, least)):
            yield (fractions := self.to(self.to(fractions, turn), factors))

    def to(self, fractions: Ints, factors: int) -> Ints:
        """The beam after adding or dropping one factor at a time, until there are so many."""
        while len(fractions) and fractions.shape[1] != factors:
            fractions = self._step(fractions, fractions.shape[1] < factors)
        return fractions

    def _step(self, fractions: Ints, adding: bool) -> Ints:
        """The best non-isomorphic fractions that have one factor more, or one fewer."""
        size, vectors, allowance = fractions.shape[1], len(self.space.low), self.allowance
        # Neighbours in this order share their first columns, and so most of the work.
        fractions = fractions[np.lexsort(fractions.T[::-1])].astype(np.int16)
        stack = Stack(
            np.empty((size + 1, vectors)),
            np.empty((size + 1, vectors), dtype=np.uint64),
            np.zeros(size + 1),
            allowance.deadline.alarm,
        )
        stack.weights[0], stack.hashes[0] = self.first_weights, self.first_hashes
        room = 2 * self.width + max(vectors, size)
        seen = np.zeros(1 << (8 * room).bit_length(), dtype=np.uint64)
        moves = Moves(
            np.empty(room),
            np.empty(room, np.uint64),
            np.empty(room, int),
            np.empty(room, int),
            seen,
        )
        kept, start, limit = [part[:0] for part in moves[:4]], 0, np.inf
        while start < len(fractions):
            done, filled, work = neighbours(
                self.space, stack, fractions[start:], adding, limit, moves
            )
            allowance.spent += (
                _CALL_SECONDS + _OPERATION_SECONDS * work + _MOVE_SECONDS * (filled + len(kept[0]))
            )
            if stack.alarm[0]:
                return fractions[:0]
            moves.fractions[:filled] += start
            kept = [np.append(old, new[:filled]) for old, new in zip(kept, moves, strict=False)]
            order = np.unique(kept[1], return_index=True)[1]
            order = order[kept[0][order].argsort(kind="stable")[: self.width]]
            kept, start = [part[order] for part in kept], start + done
            limit = kept[0][-1] if len(order) == self.width else np.inf
        chosen, choices = fractions[kept[2]], kept[3]
        if adding:
            return np.column_stack([chosen, choices])
        return np.asarray(chosen[np.arange(size) != choices[:, None]].reshape(-1, size - 1))


def affordable_width(prime: int, dimension: int, factors: int, work: float) -> int:
    """The width of a beam whose step takes this much work."""
    operations = _PUSHES * prime**dimension + _HASHES * factors
    each = _OPERATION_SECONDS * (prime - 1) * operations + _MOVES * _MOVE_SECONDS
    return min(max(int(work / each), 1), _MAX_ENTRIES // (factors + 20))


class RegularSearch:
    """Walks of the beam from several kinds of start, each as wide as its allowance pays for."""

    def __init__(self, prime: int, dimension: int, factors: int, seed: int) -> None:
        self.prime, self.dimension, self.factors = prime, dimension, factors
        self.random = Random(seed).random
        self.best = greedy_columns(prime, dimension, factors)
        self.best_totals = self._totals(self.best)
        self.walks = 0

    def run(self, allowance: Allowance) -> Ints | None:
        """One walk. Returns the best fraction's columns if that has changed."""
        kinds = (self._from_basis, self._from_best, self._from_double, self._from_orbits)
        kind = kinds[self.walks % len(kinds)]
        z = DISCOUNTS[self.walks // len(kinds) % len(DISCOUNTS)]
        self.walks += 1
        before = self.best
        for fractions in kind(z, allowance):
            for columns in fractions[:_COMPARED]:
                allowance.spent += (
                    _WEIGHT_SECONDS * self.factors * self.prime**self.dimension + _CALL_SECONDS
                )
                if (totals := self._totals(columns)) < self.best_totals:
                    self.best, self.best_totals = columns, totals
        return None if self.best is before else self.best

    def _totals(self, columns: Ints) -> list[int]:
        """n·GWLP, from the weights of the runs."""
        vectors = vectors_of(self.prime, self.dimension).astype(np.float32)
        zeros = ((vectors @ vectors[columns].T).astype(np.int32) % self.prime == 0).sum(axis=1)
        agreeing, runs = np.unique(zeros, return_counts=True)
        table = np.array(
            [
                krawtchouk(self.prime, self.factors, a)[: _COMPARED_ORDERS + 1]
                for a in agreeing.tolist()
            ],
            dtype=object,
        )
        return list(runs.astype(object) @ table)

    def _beam(
        self, z: float, steps: int, work: float, allowance: Allowance, dimension: int | None = None
    ) -> FractionBeam:
        dimension = dimension or self.dimension
        width = affordable_width(self.prime, dimension, self.factors, work / max(steps, 1))
        return FractionBeam(self.prime, dimension, z, width, allowance)

    def _swing(self, beam: FractionBeam, fractions: Ints, reach: int) -> Iterator[Ints]:
        return beam.swing(fractions, self.factors, reach, self.dimension)

    def _basis(self, dimension: int) -> Ints:
        return np.asarray(self.prime ** np.arange(dimension)[None])

    def _from_basis(self, z: float, allowance: Allowance) -> Iterator[Ints]:
        """A walk up from the full factorial."""
        beam = self._beam(z, self.factors - self.dimension + 4, allowance.work, allowance)
        yield from self._swing(beam, self._basis(self.dimension), 1)

    def _from_best(self, z: float, allowance: Allowance) -> Iterator[Ints]:
        """A walk from the best fraction so far."""
        reach = 2 + int(self.random() * min(self.factors // 3, 8))
        yield from self._swing(
            self._beam(z, 4 * reach, allowance.work, allowance), self.best[None], reach
        )

    def _from_double(self, z: float, allowance: Allowance) -> Iterator[Ints]:
        """Walks from the doubles of smaller fractions. With p levels, each column becomes p.

        Doubling keeps resolution IV, and gives the best fractions with many factors (Chen and
        Cheng, 2006).
        """
        # With few factors, there is a fraction of a higher resolution than a double can have.
        if self.factors * 8 * (self.prime - 1) ** 3 < self.prime**self.dimension:
            return
        for times in range(1, self.dimension - 1):
            copies, smaller = self.prime**times, self.dimension - times
            least = -(-self.factors // copies)
            if least < smaller:
                continue
            share = allowance.work / self.dimension
            seeds = self._beam(z, least, share / 2, allowance, smaller).to(
                self._basis(smaller), least
            )[:_DOUBLED]
            if not len(seeds):
                return
            doubled = (seeds[:, :, None] * copies + np.arange(copies)).reshape(len(seeds), -1)
            beam = self._beam(z, doubled.shape[1] - self.factors + 4, share, allowance)
            yield from self._swing(beam, doubled, 1)

    def _from_orbits(self, z: float, allowance: Allowance) -> Iterator[Ints]:
        """Walks from unions of orbits that have about the wanted number of factors."""
        found: dict[int, list[tuple[int, list[int]]]] = defaultdict(list)
        while allowance.spent < allowance.work / 2 and not allowance.deadline.passed:
            for cost, columns in symmetric_fractions(
                self.prime, self.dimension, self.factors, self.random, allowance
            ):
                found[len(columns)].append((cost, columns))
        for size, fractions in sorted(found.items()):
            seeds = np.array([columns for _, columns in sorted(dict(fractions).items())[:2]])
            steps = abs(size - self.factors)
            yield self._beam(z, steps, allowance.work / 2 / len(found), allowance).to(
                seeds, self.factors
            )
