"""The inquiry into one run size for a model: interactions, forbidden combinations or blocks.

Arrays are ranked by their *loss*, and then by GWLP. The loss is 1 less the D-efficiency, with
blocks allowed for. Where only an orthogonal array in blocks is asked for, it is what they take from
the main effects. Columns are in the order typed, and an offer may have one more for its blocks.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from catalog.answers import sources
from catalog.answers.demands import Demands
from catalog.answers.evidence import Evidence, FullFactorial, Ranked, Split
from catalog.answers.inquiry import Candidate, Inquiry, Means, Source
from catalog.answers.model_evidence import BestForModel, Efficiency
from catalog.arrays.array import Array
from catalog.arrays.confounding import block_pattern
from catalog.arrays.levels import Slice
from catalog.arrays.models import is_balanced, margin_counts
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.bounds.aberration import lower_bound
from catalog.runtime.work import Allowance, Steps
from catalog.search.layouts.blocking import Splitter
from catalog.store.rows import DesignRow

Loss = float | Fraction

# The work of an efficiency: to set it up, for each term, and for each product in X'X and its
# eigenvalues. Then that of a GWLP: to set it up, and for each pair of runs.
_MEASURE_SECONDS, _TERM_SECONDS, _PRODUCT_SECONDS = 1e-4, 6e-6, 2e-10
_GWLP_SECONDS, _PAIR_SECONDS = 4e-4, 5e-9
_FIRST_SPLIT = 0.005
_IDLE_SHARE = 0.02


class ModelSource(NamedTuple):
    """A source that needs the model."""

    steps: Callable[["ModelInquiry"], Steps | None]
    weight: float = 1.0

    def _run(self, inquiry: Inquiry) -> Steps | None:
        assert isinstance(inquiry, ModelInquiry)
        steps = self.steps(inquiry)
        return steps and _charged(steps)


def _charged(steps: Steps) -> Steps:
    """A step with nothing to do still pays a little, so that waiting for others comes to an end."""
    with suppress(StopIteration):
        ask = next(steps)
        while True:
            allowance = yield ask
            allowance.spent += ask * _IDLE_SHARE
            ask = steps.send(allowance)


class ModelInquiry(Inquiry):
    """The search for the best `top` arrays of `runs` runs that meet the demands.

    With `done`, they are added to those runs, and it is the union that is ranked.
    """

    def __init__(
        self,
        levels: Levels,
        demands: Demands,
        runs: int,
        means: Means,
        chosen: Sequence[ModelSource],
        top: int = 1,
        done: Ints | None = None,
    ) -> None:
        self.demands, self.runs = demands, runs
        self.done = np.zeros((0, len(levels)), dtype=np.int64) if done is None else done
        self.model = demands.model(levels)
        self.whole = self.model.with_blocks(demands.blocks)
        self.may_be_orthogonal = not (len(self.done) + runs) % self.whole.divisor  # all the terms
        self.is_proven = False  # by a source that has tried all arrays which could be better
        self._kept: dict[tuple[Loss, Gwlp], Candidate] = {}
        self._by_efficiency = bool(demands.interactions or not demands.strength or len(self.done))
        strength = demands.strength or min(2, len(levels))
        if demands.orthogonal:
            strength = max(strength, self.model.implied_strength)
        target = Slice(tuple(sorted(levels)), strength, runs)
        self.plain = Inquiry(target, means, sources.ARRAYS, top)
        """The same size, without the model."""
        super().__init__(target, means, [Source(own._run, own.weight) for own in chosen], top)

    @cached_property
    def unconditional(self) -> Inquiry:
        """The inquiry whose floor holds for all that is ranked here."""
        if not len(self.done):
            return self.plain
        union = Slice(
            self.target.levels, min(2, len(self.model.levels)), len(self.done) + self.runs
        )
        return Inquiry(union, self.means, sources.ARRAYS)

    @property
    def wants_orthogonal_arrays(self) -> bool:
        """Whether one is demanded, or could leave no loss."""
        return not self.plain.emptiness and bool(self.demands.strength or self.may_be_orthogonal)

    @cached_property
    def _least_loss(self) -> Loss:
        if self._by_efficiency or self.demands.blocks == 1:
            return 0
        return lower_bound(self.target.levels, 0, self.runs // self.demands.blocks)

    @property
    def best(self) -> Candidate | None:
        return self._kept[min(self._kept)] if self._kept else None

    @property
    def candidates(self) -> list[Candidate]:
        return [self._kept[key] for key in sorted(self._kept)]

    @property
    def rank_key(self) -> tuple[Loss, Gwlp]:
        return min(self._kept)

    @property
    def is_lossless(self) -> bool:
        """Whether only its GWLP leaves room for a better array than the best."""
        return bool(self._kept) and self.rank_key[0] <= self._least_loss

    @property
    def is_best_known(self) -> bool:
        at_floor = self.is_lossless and self.rank_key[1] == self.unconditional.floor.gwlp
        return self.is_proven or at_floor

    @property
    def is_settled(self) -> bool:
        return bool(self.emptiness) or self.is_proven or (self.top == 1 and self.is_best_known)

    def best_rows(self) -> Ints:
        """The best array as it would be offered."""
        assert self.best
        return _with_blocks(self.best.array.rows, self.best.blocks)

    def efficiency(self, rows: Ints) -> float:
        """That of an offer, with the finished runs and allowing for its blocks if it has them."""
        model = self.whole if rows.shape[1] == len(self.whole.levels) else self.model
        rows = np.vstack([self.done, rows]) if len(self.done) else rows
        products = model.parameters**2 * (len(rows) + 2 * model.parameters)
        self.spent += _MEASURE_SECONDS + _TERM_SECONDS * len(model.terms)
        self.spent += _PRODUCT_SECONDS * products
        # Equal blocks have orthonormal contrasts, so the whole determinant is that of the other
        # terms once the blocks are allowed for.
        return float(model.efficiency(rows) ** (model.parameters / self.model.parameters))

    def pattern(self, rows: Ints) -> Gwlp:
        """The GWLP of these runs with the finished ones."""
        return self._gwlp(np.vstack([self.done, rows]))

    def _gwlp(self, rows: Ints) -> Gwlp:
        self.spent += _GWLP_SECONDS + _PAIR_SECONDS * len(rows) ** 2
        return gwlp(Array(self.model.levels, rows))

    def could_keep(self, pattern: Gwlp) -> bool:
        """Whether an array with this GWLP could be among the best."""
        return bool(len(self.done)) or self._has_room((self._least_loss, pattern))

    def _has_room(self, key: tuple[Loss, Gwlp]) -> bool:
        return key not in self._kept and (len(self._kept) < self.top or key < max(self._kept))

    def consider(
        self,
        rows: Ints,
        *evidence: Evidence,
        pattern: Gwlp | None = None,
        row: DesignRow | None = None,
    ) -> bool:
        """Check an array, and keep it if it is among the best. Returns whether it meets the
        demands; that is not looked into for one that is too poor to keep.

        `pattern` is its own GWLP, if that is known.
        """
        factors, demands = len(self.model.levels), self.demands
        if self.model.breaches(rows).any():
            return False
        if rows.shape[1] < len(self.whole.levels):
            rows = self._in_blocks(rows)
        own, blocks = rows[:, :factors], rows[:, factors] if demands.blocks > 1 else None
        is_clear = pattern and self._is_clear(pattern) and blocks is None and not len(self.done)
        efficiency = 1.0 if is_clear else self.efficiency(rows)
        if not efficiency or (demands.orthogonal and efficiency < 1):
            return False
        loss = self._loss(own, blocks, efficiency)
        if not self._has_room((loss, ())):
            return True
        if (
            demands.strength
            and leading_zeros(pattern := pattern or self._gwlp(own)) < demands.strength
        ):
            return False
        array = Array(self.model.levels, own)
        if blocks is not None and demands.block_strength:
            self.spent += _GWLP_SECONDS * (1 + demands.blocks) + _PAIR_SECONDS * 2 * self.runs**2
            if leading_zeros(block_pattern(array, blocks)) < demands.block_strength:
                return False
        pattern = pattern if pattern and not len(self.done) else self.pattern(own)
        if self._has_room((loss, pattern)):
            self._kept[loss, pattern] = Candidate(array, pattern, evidence, row, blocks)
            if len(self._kept) > self.top:
                del self._kept[max(self._kept)]
        return True

    def _loss(self, rows: Ints, blocks: Ints | None, efficiency: float) -> Loss:
        if self._by_efficiency or blocks is None or efficiency == 1:
            return round(1 - efficiency, 10)
        count, joined = self.demands.blocks, _with_blocks(rows, blocks)
        cells = (
            margin_counts(self.whole.levels, joined, (f, rows.shape[1]))
            for f in range(rows.shape[1])
        )
        total = sum(len(own) * count * int((own**2).sum()) - self.runs**2 for own in cells)
        return Fraction(total, self.runs**2)

    def splitter(self, rows: Ints) -> Splitter:
        array, start = Array(self.model.levels, rows), np.arange(self.runs) % self.demands.blocks
        return Splitter(array, start, self.demands.interactions, self.means.seed)

    def _in_blocks(self, rows: Ints) -> Ints:
        splitter, allowance = self.splitter(rows), Allowance(_FIRST_SPLIT, self.means.effort.grace)
        splitter.improve(allowance)
        self.spent += allowance.spent
        return _with_blocks(rows, splitter.best)

    def verdict(self, candidate: Candidate) -> Candidate:
        """A candidate with the evidence of how good it is. Blocks alone add nothing to that."""
        demands, evidence = self.demands, candidate.evidence
        if not (self._by_efficiency or demands.forbidden):
            return candidate
        measured = self._measured(candidate)
        proven = self.is_best_known and candidate.array is self._kept[self.rank_key].array
        if candidate.blocks is not None:
            # Another design with this GWLP might split better, unless there is no other.
            is_least = any(isinstance(item, Split) and item.proven for item in evidence)
            proven &= is_least and not any(candidate.gwlp) and measured.with_blocks == 1
        if not proven:
            # A rank by GWLP alone says nothing of the model.
            evidence = tuple(own for own in evidence if not isinstance(own, Ranked | FullFactorial))
        elif not self.is_proven:
            evidence += self.unconditional.floor.evidence
        added = self.runs if len(self.done) else None
        standing = BestForModel(demands, len(self.done) + self.runs, added, proven)
        return candidate._replace(evidence=(measured, *evidence, standing))

    def _measured(self, candidate: Candidate) -> Efficiency:
        model, rows = self.model, np.vstack([self.done, candidate.array.rows])
        efficiency = 1.0 if self._is_clear(candidate.gwlp) else model.efficiency(rows)
        with_blocks, worst, unbalanced = None, None, []
        if candidate.blocks is not None:
            with_blocks = self.efficiency(_with_blocks(rows, candidate.blocks))
        if efficiency < 1:
            worst = model.most_correlated(rows)
            unbalanced = [
                f for f in range(rows.shape[1]) if not is_balanced(model.levels, rows, [f])
            ]
        pair, correlation = (worst[:2], worst[2]) if worst else ((), 0.0)
        return Efficiency(
            model.interactions, efficiency, with_blocks, tuple(unbalanced), pair, correlation
        )

    def _is_clear(self, pattern: Gwlp) -> bool:
        """Whether the strength alone makes the model's terms orthogonal."""
        return not any(pattern[: 4 if self.model.interactions else 2])


def _with_blocks(rows: Ints, blocks: Ints | None) -> Ints:
    return rows if blocks is None else np.column_stack([rows, blocks])
