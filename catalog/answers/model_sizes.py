"""Choosing the run size for a request with a model."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations, islice
from math import inf, prod

import numpy as np

from catalog.answers.demands import Demands
from catalog.answers.evidence import Evidence
from catalog.answers.inquiry import Means
from catalog.answers.model_evidence import ChosenSize, SmallestForModel
from catalog.answers.model_inquiry import ModelInquiry
from catalog.answers.request import MAX_ANSWER_RUNS, Request
from catalog.answers.sizes import Outcome
from catalog.answers.sources.model_proofs import at_every_size
from catalog.answers.sources.models import FOR_A_MODEL
from catalog.arrays.levels import prime_factors
from catalog.arrays.pattern import leading_zeros
from catalog.bounds.sizes import rao_bound
from catalog.runtime.errors import BadInput
from catalog.search import MAX_SEARCH_RUNS

# An orthogonal array of up to this many times the runs that are needed is worth its runs.
WORTHWHILE = 2.5
# Otherwise the smallest size is taken that has this share of the highest efficiency in the table.
_GOOD_ENOUGH = 0.97
# The table reaches to 4 times the least size, has one row within 1.5 times it, and keeps its other
# rows a twelfth apart.
_TABLE_ROWS, _TABLE_REACH, _SMALL, _APART = 6, 4, 1.5, 12
_TERMS_A_MARGIN = 4
_SIZES_IN_A_BUDGET = 6
_ODD_SIZES_TRIED = 12


def resolve_model(request: Request, means: Means) -> Outcome:
    sizes = _ModelSizes(request, means)
    if request.runs is not None:
        return sizes.given(request.runs)
    if request.nearly:
        return sizes.from_a_table()
    return sizes.within(request.max_runs) if request.max_runs else sizes.smallest()


def needed_runs(request: Request) -> int:
    """The runs that the effects need which the request keeps apart."""
    return max(request.least_runs, rao_bound(*request.family))


class _ModelSizes:
    def __init__(self, request: Request, means: Means) -> None:
        self.request, self.means, self.effort = request, means, means.effort
        self.levels, self.cells = request.levels, request.family.cells
        self._inquiries: dict[tuple[Demands, int], ModelInquiry] = {}

    def _at(self, demands: Demands, runs: int) -> ModelInquiry:
        if (demands, runs) not in self._inquiries:
            made = ModelInquiry(
                self.levels, demands, runs, self.means, FOR_A_MODEL, self.request.top
            )
            self._inquiries[demands, runs] = made
        return self._inquiries[demands, runs]

    def _finish(
        self, inquiry: ModelInquiry, evidence: Iterable[Evidence] = (), smallest: bool | None = None
    ) -> Outcome:
        model = inquiry.whole
        inquiry.advance(self.effort.for_a_model(model.parameters))
        if inquiry.is_lossless and not (
            model.interactions or model.forbidden or self.request.parts > 1
        ):
            # An orthogonal array serves, so it gets the search that it would get without a model.
            inquiry.plain.advance(self.effort.for_the_size())
            for own in inquiry.plain.candidates:
                rows = own.array.with_levels(self.levels).rows
                inquiry.consider(rows, *own.evidence, pattern=own.gwlp, row=own.row)
        if not inquiry.best:
            return self._failure(inquiry, inquiry.runs)
        if smallest is None:
            smallest = self._first_open(self.request.demands, inquiry.runs) is None
        return Outcome(inquiry, tuple(evidence), smallest, [])

    def _failure(self, inquiry: ModelInquiry, runs: int) -> Outcome:
        demands, nearest = inquiry.demands, list[int]()
        if demands.strength and not at_every_size(self.levels, demands):
            every = demands.sizes(self.levels, MAX_SEARCH_RUNS)
            below = [n for n in reversed(every) if n < runs and not self.request.max_runs]
            for side in (below, [n for n in every if n > runs]):
                nearest += islice((n for n in side if not self._at(demands, n).emptiness), 1)
        proof = (inquiry.emptiness,) if inquiry.emptiness else ()
        return Outcome(inquiry, proof, self._first_open(demands, runs) is None, nearest)

    def _first_open(self, demands: Demands, below: int) -> int | None:
        if demands.strength and at_every_size(self.levels, demands):
            return None
        sizes = demands.sizes(self.levels, below - 1)
        return next((n for n in sizes if not self._at(demands, n).emptiness), None)

    def given(self, runs: int) -> Outcome:
        return self._finish(self._at(self.request.demands, runs))

    def _reachable(self, demands: Demands, max_runs: int) -> list[int]:
        """Past the search's limit, only the full factorial can be had, and not in blocks."""
        is_whole = demands.blocks == 1 and not demands.forbidden
        beyond = [self.cells] * (is_whole and MAX_SEARCH_RUNS < self.cells <= max_runs)
        return [*demands.sizes(self.levels, min(max_runs, MAX_SEARCH_RUNS)), *beyond]

    def _is_round(self, runs: int) -> bool:
        return not any(self.cells * self.request.parts % prime for prime in prime_factors(runs))

    def _strict(self) -> list[tuple[Demands, int]]:
        """The sizes at which all terms could be orthogonal, each with what is demanded there.

        Blocks must also be clear of all two-factor interactions, if none are named. But no more
        runs than the full factorial's are spent on that.
        """
        request = self.request
        has_terms = bool(request.interactions or request.nearly or request.parts > 1)
        clear = replace(request.demands, strength=request.strength, orthogonal=has_terms)
        strict = clear
        if request.parts > 1 and not (request.interactions or request.blocks or request.nearly):
            strict = replace(clear, block_strength=min(2, request.strength))
        sizes = dict.fromkeys(self._reachable(strict, MAX_ANSWER_RUNS), strict)
        if self.cells in self._reachable(clear, MAX_ANSWER_RUNS) and not request.forbidden:
            sizes[self.cells] = sizes.get(self.cells, clear)
        return [(sizes[runs], runs) for runs in sorted(sizes)]

    def _first_cheap(self, sizes: list[tuple[Demands, int]]) -> ModelInquiry | None:
        """Round sizes go first, since the time may end before the others have had their turn."""
        found = None
        rounds = [size for size in sizes if self._is_round(size[1])]
        for place, (demands, runs) in enumerate([*sizes[:1], *rounds, *sizes[:_ODD_SIZES_TRIED]]):
            is_due = not place or not self.effort.grace.passed or runs == self.cells
            if is_due and (not found or runs < found.runs):
                inquiry = self._at(demands, runs)
                inquiry.advance(0, until_found=True)
                found = inquiry if inquiry.best else found
        return found

    def smallest(self) -> Outcome:
        sizes = self._strict()
        if not sizes:
            raise BadInput(
                f"no orthogonal array for this request has up to {MAX_SEARCH_RUNS:,} runs, which "
                f"is the limit; --nearly gives an efficient array from {self.request.least_runs} runs"
            )
        if at_every_size(self.levels, sizes[0][0]):
            return self._failure(self._at(*sizes[0]), sizes[0][1])
        found = self._first_cheap(sizes)
        below_found = (self._at(*size) for size in sizes if not found or size[1] < found.runs)
        open_sizes = islice((own for own in below_found if not own.emptiness), _ODD_SIZES_TRIED)
        for place, inquiry in enumerate(open_sizes):
            if self.effort.deadline.passed:
                break
            inquiry.advance(self.effort.for_open_size(place), until_found=True)
            if inquiry.best:
                found = inquiry
                break
        if not found:
            # Sizes past the limit are open, even where all those within it are ruled out.
            demands, last = sizes[-1]
            beyond = last + demands.sizes(self.levels, 0).step
            unsettled = (own for size in sizes if not (own := self._at(*size)).emptiness)
            first = next(unsettled, None) or self._at(demands, beyond)
            return self._failure(first, first.runs)
        below = self._first_open(found.demands, found.runs)
        # What is asked of blocks only because no size is given does not make a size the smallest.
        asked = found.demands if self.request.interactions else self.request.demands
        is_smallest = self._first_open(asked, found.runs) is None
        return self._finish(
            found, [SmallestForModel(found.demands, found.runs, below)], is_smallest
        )

    def within(self, max_runs: int) -> Outcome:
        demands = self.request.demands
        every = self._reachable(demands, max_runs)
        if not every or at_every_size(self.levels, demands):
            step = demands.sizes(self.levels, 0).step
            return self._failure(self._at(demands, max_runs // step * step or max_runs), max_runs)
        tried = self._tried(demands, self._promising(demands, every))
        if not any(inquiry.best for inquiry in tried):
            first = self._first_open(demands, max_runs + 1)
            inquiry = self._at(demands, first or every[-1])
            if inquiry.emptiness:
                return self._failure(inquiry, max_runs)
            inquiry.advance(self.effort.for_a_model())
            if inquiry.emptiness:
                return self.within(max_runs)
            tried = [inquiry]
        return self._chosen(tried, self._best_of(tried), 1.0)

    def _promising(self, demands: Demands, every: list[int]) -> list[int]:
        """A factorial, then sizes that allow orthogonal terms, round ones and large ones first."""
        divisor = self.request.model.with_blocks(demands.blocks).divisor

        def promise(runs: int) -> tuple[bool, bool, bool, int]:
            factorial = not runs % self.cells and not demands.forbidden
            return (
                bool(runs % divisor),
                not factorial,
                not self._is_round(runs),
                runs if factorial else -runs,
            )

        possible = (n for n in sorted(every, key=promise) if not self._at(demands, n).emptiness)
        return list(islice(possible, _SIZES_IN_A_BUDGET))

    def _tried(self, demands: Demands, sizes: list[int]) -> list[ModelInquiry]:
        tried: list[ModelInquiry] = []
        for runs in sizes:
            is_beaten = any(
                own.is_lossless and not any(own.rank_key[1]) and own.runs < runs for own in tried
            )
            if not is_beaten and not (any(own.best for own in tried) and self.effort.grace.passed):
                tried.append(self._at(demands, runs))
                tried[-1].advance(self.effort.for_a_size_tried(len(sizes)))
        return tried

    def _best_of(self, tried: list[ModelInquiry]) -> ModelInquiry:
        found = [inquiry for inquiry in tried if inquiry.best]
        return min(found, key=lambda own: (*own.rank_key, own.runs), default=tried[0])

    def _chosen(
        self,
        tried: list[ModelInquiry],
        inquiry: ModelInquiry,
        share: float,
        reach: int | None = None,
    ) -> Outcome:
        outcome = self._finish(inquiry)
        if not inquiry.best:
            return outcome
        rows = sorted((own.runs, _efficiency(own)) for own in tried if own.best)
        chosen = ChosenSize(
            inquiry.runs, self.request.max_runs, share, reach or rows[-1][0], tuple(rows)
        )
        return outcome._replace(evidence=(chosen,))

    def from_a_table(self) -> Outcome:
        """For --nearly: compare a few sizes that allow good balance, and an orthogonal one."""
        request, demands = self.request, self.request.demands
        worthwhile = WORTHWHILE * needed_runs(request)
        most = min(request.max_runs or _TABLE_REACH * request.least_runs, MAX_SEARCH_RUNS)
        strict = [
            size for size in self._strict() if size[1] <= (request.max_runs or MAX_SEARCH_RUNS)
        ]
        if strict and at_every_size(self.levels, strict[0][0]):
            strict = []
        cheap = self._first_cheap(strict)
        small = [runs for _, runs in strict if runs <= (request.max_runs or worthwhile)]
        if cheap:
            most, small = min(most, cheap.runs - 1), [n for n in small if n < cheap.runs]
        # Nobody gives up an orthogonal array to save one run in twelve.
        apart = max(request.least_runs, cheap.runs - 1 - cheap.runs // _APART) if cheap else most
        sizes = {*self._well_balanced(min(most, apart)), *small[:2]}
        if request.max_runs and not cheap:
            sizes.add(most - most % request.parts)
        if cheap and request.max_runs:
            sizes |= set(self._promising(demands, [runs for _, runs in strict])[:3])
        sizes -= {cheap.runs if cheap else 0}
        tried = self._tried(demands, sorted(sizes, reverse=bool(request.max_runs)))
        if cheap and cheap.best:
            tried.append(self._at(demands, cheap.runs))
            known = cheap.best
            tried[-1].consider(
                cheap.best_rows(), *known.evidence, pattern=known.gwlp, row=known.row
            )
        found = sorted((own for own in tried if own.best), key=lambda own: own.runs)
        if request.max_runs or not found:
            return self._chosen(tried, self._best_of(tried), 1.0)
        for inquiry in found:
            is_strong = leading_zeros(inquiry.rank_key[1]) >= request.strength
            if inquiry.is_lossless and is_strong and inquiry.runs <= worthwhile:
                return self._chosen(tried, inquiry, 1.0)
        found = [own for own in found if own.runs <= most] or found
        enough = _GOOD_ENOUGH * max(map(_efficiency, found))
        inquiry = next(own for own in found if _efficiency(own) >= enough)
        return self._chosen(tried, inquiry, _GOOD_ENOUGH, found[-1].runs)

    def _well_balanced(self, most: int) -> list[int]:
        """The least size, and of those up to `most` that can be better balanced than all smaller
        ones: the best that is small, the best of all, and the most remarkable for their size."""
        least = self.request.least_runs
        sizes, records = range(least, most + 1, self.request.parts), dict[int, float]()
        lowest = inf
        for runs, imbalance in zip(sizes, self._imbalances(sizes), strict=True):
            if imbalance < lowest:
                records[runs] = lowest = imbalance
        chosen = [*records][:1] + [n for n in records if n <= _SMALL * least][-1:] + [*records][-1:]
        for runs in sorted(records, key=lambda n: records[n] * n**2):
            is_apart = all(abs(runs - other) > runs / _APART for other in chosen)
            chosen += [runs] * (is_apart and len(set(chosen)) < _TABLE_ROWS)
        return sorted(set(chosen))

    def _imbalances(self, sizes: range) -> list[float]:
        """The least squared correlations between terms that counting allows, in all. They
        weigh up to double for factors that cannot be balanced, which people mind more."""
        whole, runs = self.request.model.with_blocks(self.request.parts), np.array(sizes)
        weights = defaultdict[int, float](float)
        for cells in (*whole.levels, *map(prod, combinations(whole.levels, 2))):
            weights[cells] += 1
        for margin in whole.margins() if whole.interactions else ():
            # Only a part of a larger margin's imbalance falls on the model's terms.
            cells = prod(whole.levels[f] for f in margin)
            weights[cells] += _TERMS_A_MARGIN / cells * (len(margin) > 2)
        squares = sum(own * (runs % n) * (n - runs % n) for n, own in weights.items()) / runs**2
        unbalanced = (runs[:, None] % whole.levels > 0).mean(axis=1)
        return list(squares * (1 + unbalanced))


def _efficiency(inquiry: ModelInquiry) -> float:
    """With the blocks, if there are any."""
    return 1.0 if not inquiry.rank_key[0] else inquiry.efficiency(inquiry.best_rows())
