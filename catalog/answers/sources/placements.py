"""The orthogonal array whose union with the finished runs has the best GWLP.

Each design of the size to add stands for many arrays, which differ in how their columns and
levels are matched with the finished ones. `search.placement` goes through those.
"""

from itertools import chain

import numpy as np

from catalog.answers.candidate import Candidate
from catalog.answers.evidence import EmptySlice
from catalog.answers.inquiry import Inquiry
from catalog.answers.request import Finished
from catalog.answers.sources.enumeration import FIRST_ATTEMPT, all_designs
from catalog.arrays.array import Array
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Ints
from catalog.enumeration.prefixes.small import arrays_of_all_designs
from catalog.runtime.work import Allowance, Steps, growing

_DESIGNS_A_ROUND = 5
# Up to here a design is met only a few times when its slice is listed without kernels.
_FEW_RUNS = 12
# Before branch and bound, this many of the first designs get a climb.
_CLIMBED_DESIGNS = 40
_FIRST_CLIMB = 0.05
# Each round has this many times the work of the last. Of that, listing the slice may take all,
# and finding designs and placing them each a quarter.
_GROWTH, _QUARTER = 4, 0.25


def place_designs(inquiry: Inquiry) -> Steps:
    """In ever longer rounds, try to list all designs of the size, or else place the best found."""
    target, done = inquiry.target, inquiry.goal.done
    assert done
    designs = inquiry.related(target, _DESIGNS_A_ROUND)
    if designs.emptiness:
        inquiry.rule_out(designs.emptiness)
        return
    placing = None
    for work in chain([0.0], growing(FIRST_ATTEMPT, _GROWTH)):
        allowance = yield work
        placing = placing or _Placing(inquiry, done)
        if work and (few := _without_kernels(target)) is not None:
            placing.try_all(few)
            return
        if listed := all_designs(target, inquiry.means, allowance):
            reached, cells = listed
            if len(cells):
                placing.try_all(cells)
            else:
                inquiry.rule_out(EmptySlice(*reached, is_part=reached != target))
            return
        designs.advance(_QUARTER * work)
        if designs.emptiness:
            inquiry.rule_out(designs.emptiness)
            return
        placing.try_some([design.array for design in designs.candidates], _QUARTER * work)


def _without_kernels(target: Slice) -> Ints | None:
    """The cells of arrays that cover every design of a very small slice, or None.

    Compiling the kernels that list a slice takes far longer than this does.
    """
    if target.runs > _FEW_RUNS or target.strength != 2 or target.family.is_factorial:
        return None
    arrays = arrays_of_all_designs(target)
    return np.array([array.cells() for array in arrays]) if arrays else None


class _Placing:
    """Places designs beside the finished runs, and tells the inquiry of the best union."""

    def __init__(self, inquiry: Inquiry, done: Finished) -> None:
        # Put off, since numba takes long to load.
        from catalog.search.placement.search import Placer

        self._inquiry, self._effort = inquiry, inquiry.means.effort
        target = inquiry.target
        finished = done.array.with_levels(target.levels)
        self._placer = Placer(finished, target.runs, inquiry.floor.gwlp, done.gwlp)
        self._climbs = 0
        # The placements of the finished array itself include its fold-overs.
        fits = finished.runs == target.runs and leading_zeros(done.gwlp) >= target.strength
        self._finished_design = [finished] if fits else []

    def try_some(self, designs: list[Array], work: float) -> None:
        designs = self._finished_design + designs
        for design in designs:
            self._climb(design, max(work, _FIRST_CLIMB) / len(designs))
        self._keep_best()

    def try_all(self, cells: Ints) -> None:
        """Go through every array of these designs, which are all of the slice, if time allows."""
        levels = self._inquiry.target.levels
        # A good union first lets branch and bound drop more.
        for place, own in enumerate(cells[:_CLIMBED_DESIGNS]):
            self._climb(Array.from_cells(levels, own), _FIRST_CLIMB / (1 + place) ** 2)
        allowance = self._effort.for_placing()
        designs = (Array.from_cells(levels, own) for own in cells)
        self._inquiry.tried_all = all(self._placer.exhaust(own, allowance) for own in designs)
        self._keep_best()

    def _climb(self, design: Array, work: float) -> None:
        """Place one design by hill climbing. The first is placed even when time is up, so that
        there is an answer.
        """
        deadline = self._effort.grace
        if not self._climbs or not (deadline.passed or self._placer.is_at_floor):
            seed = self._inquiry.means.seed + self._climbs
            self._placer.climb(design, Allowance(work, deadline), seed)
            self._climbs += 1

    def _keep_best(self) -> None:
        if self._climbs:
            self._inquiry.keep(Candidate(self._placer.added, self._placer.gwlp(), ()))
