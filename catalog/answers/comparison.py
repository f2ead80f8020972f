"""Comparing a user's array with the best of the same levels and runs, and splitting it into smaller
orthogonal arrays.

A *rival* is the best array that can be had cheaply, and the *floor* is a proven lower bound on the
GWLP of any array of that size. A *slice* is all designs of some levels, strength and runs, and a
*prefix* is its first designs in GWLP order.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from catalog.answers import sources
from catalog.answers.candidate import Candidate
from catalog.answers.criteria import least_beta
from catalog.answers.demands import Demands
from catalog.answers.evidence import Beaten, Evidence, Irreducible, SmallerBeta, Union
from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry, Means
from catalog.answers.measures import Measures
from catalog.answers.sources import for_order
from catalog.answers.sources.stored import ranking_slice
from catalog.arrays.array import Array
from catalog.arrays.beta import MAX_BETA_RUNS
from catalog.arrays.levels import Slice
from catalog.arrays.models import Factors
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints
from catalog.bounds.sizes import possible_runs
from catalog.enumeration.hilbert.small_splits import MAX_SMALL_RUNS, split_small
from catalog.enumeration.packed import MAX_RUNS
from catalog.runtime.errors import OutOfReach
from catalog.store.rows import DesignRow

# The search for a split into smaller orthogonal arrays gives up after this many steps.
_SPLIT_STEPS = 1 << 26


class Stored(NamedTuple):
    """The catalog holds only so many `designs` of a slice, which has `of_all` in total."""

    designs: int
    of_all: int


class Comparison(NamedTuple):
    """The result of comparing an array with others of its levels and runs.

    `proven` says that no array has a better GWLP. `proven_orders` counts the leading entries of the
    GWLP that are proven least.
    """

    row: DesignRow | None  # if it is catalogued
    best: Candidate | None  # only if it is proven best
    proven: bool
    proven_orders: int
    evidence: tuple[Evidence, ...]
    partly_stored: Stored | None  # if its slice is stored in part, and that part lacks it


class Decomposition(NamedTuple):
    """Each run's part, if a split was found, and whether the search for one came to its end."""

    parts: Ints | None
    evidence: Union | Irreducible | None
    finished: bool


class Comparer:
    """Compares arrays with stored or cheaply built ones. Arrays of the same levels and runs share
    one inquiry, so the work is done once.
    """

    def __init__(self, means: Means) -> None:
        self.means = means
        self._inquiries: dict[Slice, Inquiry] = {}

    def compare(self, array: Array, pattern: Gwlp) -> Comparison:
        """Compare an array, whose GWLP is `pattern`, with the floor and the best rival of its size."""
        target = Slice(tuple(sorted(array.levels)), 1, array.runs)
        if target not in self._inquiries:
            self._inquiries[target] = Inquiry(target, self.means, sources.RIVALS)
        inquiry = self._inquiries[target]
        if pattern != inquiry.floor.gwlp and not self.means.effort.deadline.passed:
            inquiry.advance(self.means.effort.for_comparing())
        rival, floor = inquiry.best, inquiry.floor
        evidence = floor.standing(pattern)
        # Balance alone is easily had, and makes no array worth pointing to.
        if (
            rival
            and rival.gwlp < pattern
            and (leading_zeros(rival.gwlp) > 1 or inquiry.is_best_known)
        ):
            # The first entry in which the two patterns differ.
            at = leading_zeros(a != b for a, b in zip(pattern, rival.gwlp, strict=True))
            label = rival.row.label if rival.row else None
            evidence = (Beaten(at + 1, pattern[at], rival.gwlp, label, inquiry.is_best_known),)
        row, partly = None, None
        if rival and rival.row:
            row, partly = self._find(array, pattern)
        best = rival if inquiry.is_best_known else None
        orders = floor.proven_orders(pattern)
        return Comparison(row, best, orders == len(pattern), orders, evidence, partly)

    def compare_by_beta(self, array: Array, pattern: Gwlp, ordered: Factors) -> Comparison:
        """Like `compare`, but the evidence is about the beta pattern of the `ordered` factors.

        An array that is not orthogonal, or is too large, gets no such evidence.
        """
        plain = self.compare(array, pattern)._replace(proven=False, evidence=())
        strength = min(2, array.factors)
        if leading_zeros(pattern) < strength or array.runs > MAX_BETA_RUNS:
            return plain
        goal = Goal(array.levels, Demands(strength, ordered=ordered), array.runs)
        own = Candidate(array, pattern, (), beta=Measures(goal, 0).beta(array.rows))
        inquiry = Inquiry(goal, self.means, for_order.RIVALS)
        inquiry.keep(own)
        inquiry.advance(self.means.effort.for_comparing())
        rival, proven = inquiry.candidates[0], inquiry.is_best_known
        if rival.beta < own.beta:
            return plain._replace(evidence=(SmallerBeta(own.beta, rival.beta, proven),))
        return plain._replace(proven=proven, evidence=(least_beta(goal, own, proven),))

    def _find(self, array: Array, pattern: Gwlp) -> tuple[DesignRow | None, Stored | None]:
        """Look the array up in the catalog by its canonical form.

        Returns its row if it is there. If it is not, and its slice is stored only in part, the
        second value says how much is stored.
        """
        catalog = self.means.catalog
        target = Slice(tuple(sorted(array.levels)), leading_zeros(pattern), array.runs)
        if target.family.is_factorial:
            return catalog.designs(target.levels, target.runs, 0, 1)[0], None
        ranking, prefix = ranking_slice(catalog, target), catalog.prefix(target.levels, target.runs)
        ranking = ranking if ranking and ranking.strength <= target.strength else None
        if not ranking and not (prefix and prefix.prefix.holds(pattern)):
            return None, None
        # Put off, since numba takes long to load.
        from catalog.symmetry.canonical import canonical_cells

        row = catalog.design_with_cells(target.levels, canonical_cells(array))
        if row or not ranking or ranking.is_whole:
            return row, None
        stored = catalog.stored_designs(target.levels, array.runs, ranking.n_designs)
        return None, Stored(stored, ranking.n_designs)

    def decomposition(self, array: Array, strength: int) -> Decomposition:
        """Try to split an array into smaller orthogonal arrays of this strength. The array must
        have that strength itself.
        """
        if not possible_runs(tuple(sorted(array.levels)), strength, array.runs // 2):
            return Decomposition(None, Irreducible(strength), True)
        deadline, parts, finished = self.means.effort.deadline, np.zeros(1, dtype=np.int64), False
        if array.runs <= MAX_SMALL_RUNS and not deadline.passed:
            parts, finished = split_small(array, strength), True
        elif array.runs <= MAX_RUNS and not deadline.passed:
            # Put off, since numba takes long to load.
            from catalog.enumeration.hilbert.decomposition import split_array

            with suppress(OutOfReach):
                parts, finished = split_array(array, strength, _SPLIT_STEPS, deadline)
        if parts.any():
            union = Union(strength, tuple(sorted(np.bincount(parts).tolist())))
            return Decomposition(parts.astype(np.int64), union, finished)
        return Decomposition(None, Irreducible(strength) if finished else None, finished)
