"""How a request's time limit is shared among run sizes and methods. All such shares are set here.

The sources of each size take their steps in an order that does not depend on the limit. The limit
only says where that sequence is cut, so more time never gives a worse answer.
"""

from copy import copy
from math import inf

from catalog.runtime.clock import Deadline
from catalog.runtime.work import Allowance

# Shares of the time limit. They leave room for a machine half as fast as an ordinary core.
_ONE_SIZE = 0.4
_SMALLER_SIZES = 0.05
_ALL_OPEN_SIZES = 0.3
_ALL_ROUND_SIZES = 0.4
_ALL_ODD_SIZES = 0.1
# Shares of a search's work. Short streams find a little less than one of their whole length, so
# together they get more. The last ones are short, so that two cores end at about the same time.
_FIRST_STREAM, _SIDE_STREAMS = 0.5, (0.4, 0.13, 0.05)
_ALONE_SECONDS = 0.15
_HEAT, _EQUAL_HEATS = 0.02, 5
_HIGHER_STRENGTH = 0.05
_FINALIST = 0.08
_PLACING = 0.5
_COMPARING = 0.05
_SPLITTING = 0.03
# A search for a small model rarely gains after some seconds, so past those it gets a smaller share.
_MODEL_AT_FIRST, _MODEL_SECONDS, _MODEL_LATER = 0.5, 2.0, 0.1
_SMALL_MODEL = 100
_LARGE_SPLIT_PLOT = 0.3
_ALL_SIZES_TRIED = 0.4
# Cheap steps, and describing the answer, may run this long past the limit: even at a limit of 0.
_GRACE_SECONDS = 0.4
# A step that is misjudged is stopped after this many times its work, plus the time to load code.
_OVERRUN = 5
_LOADING_SECONDS = 2.0


class Effort:
    """The deadlines of one request, and the work that each of its tasks may take.

    Each `for_...` method gives the work for one task, in the units of `catalog.runtime.work`. A run
    size is *open* while it has neither an array nor a proof that there is none.
    """

    def __init__(self, time_limit: float) -> None:
        self._limit = time_limit
        self.deadline = Deadline(time_limit)
        self.grace = Deadline(time_limit + _GRACE_SECONDS)

    def for_the_size(self) -> float:
        """The work for the size that is asked for, or that has turned out to be the smallest."""
        return _ONE_SIZE * self._limit

    def before_side_streams(self) -> float:
        """The work that a search does before its side streams start, whatever the limit."""
        return _ALONE_SECONDS

    def for_the_streams(self, share: float) -> list[float]:
        """The paced work for each stream, where they replace a single search with this `share`."""
        first = min(share, max(_ALONE_SECONDS, _FIRST_STREAM * share))
        return [first, *(part * share for part in _SIDE_STREAMS)]

    def for_smaller_sizes(self) -> float:
        """The work for telling whether the size that is asked for is also the smallest."""
        return _SMALLER_SIZES * self._limit

    def for_open_size(self, place: int) -> float:
        """The work for finding any array at a size that has `place` open sizes below it."""
        return _ALL_OPEN_SIZES * self._limit * _falling_share(place)

    def for_a_heat(self, place: int) -> float:
        """The work for the first, short search of a size within a budget of runs. `place` counts
        the sizes that are more promising.
        """
        if place < _EQUAL_HEATS:
            return _HEAT * self._limit
        return _HEAT * self._limit * _falling_share(place - _EQUAL_HEATS)

    def for_a_higher_strength(self) -> float:
        """The work for finding any array of a higher strength at one size within a budget."""
        return _HIGHER_STRENGTH * self._limit

    def for_a_finalist(self) -> float:
        """The work for one of the sizes within a budget whose first search gave the best arrays."""
        return _FINALIST * self._limit

    def for_contender(self, place: int, is_round: bool) -> float:
        """The work for a size within a budget that may still beat the best size so far, once that
        one needs no more search.

        A size is round if it has no prime factor that the levels lack. Round sizes usually hold the
        best arrays, so they share more work than the others. `place` counts the smaller contenders
        of the same kind, round or not.
        """
        whole = _ALL_ROUND_SIZES if is_round else _ALL_ODD_SIZES
        return whole * self._limit * _falling_share(place)

    def for_comparing(self) -> float:
        """The work for finding the bounds and the rival arrays of one size, in `check`."""
        return _COMPARING * self._limit

    def for_a_model(self, parameters: int = 0) -> float:
        """The work for the chosen size under a criterion, such as D-efficiency, whose search seldom
        ends in a proof.
        """
        later = _ONE_SIZE if parameters > _SMALL_MODEL else _MODEL_LATER
        return min(_MODEL_AT_FIRST * self._limit, max(_MODEL_SECONDS, later * self._limit))

    def for_a_large_split_plot(self) -> float:
        """The work for minimising the aberration of a large orthogonal split plot."""
        return _LARGE_SPLIT_PLOT * self._limit

    def for_a_size_tried(self, sizes: int) -> float:
        """The work for each size, when this many sizes are compared for a model."""
        return _ALL_SIZES_TRIED * self.for_a_model() / sizes

    def for_power(self, trials: int) -> "Effort":
        """The effort for each of `trials` sizes whose power is tested. All share the deadline."""
        part = copy(self)
        part._limit = self._limit / trials
        return part

    def for_splitting(self, designs: int) -> Allowance:
        """The allowance for splitting one design into blocks, when this many are to be split."""
        return Allowance(_SPLITTING * self._limit / designs, self.grace)

    def for_placing(self) -> Allowance:
        """The allowance for trying every relabelling of some designs beside finished runs."""
        return Allowance(_PLACING * self._limit, self.deadline)

    def grant(self, ask: float, share: float) -> Allowance | None:
        """The allowance for a step that asks for `ask` work, at a size whose total is `share`.

        None means that the step is refused: it is too long, or time is up. A step that asks for
        nothing is cheap, and is never refused.
        """
        if not ask:
            return Allowance(0, self.grace)
        if ask > share or self.deadline.passed:
            return None
        return Allowance(ask, self.deadline.within(_OVERRUN * ask + _LOADING_SECONDS))


class IdleEffort(Effort):
    """An effort that refuses every step, and notes in `was_asked` whether a real effort might have
    granted one. If not, the answer does not depend on the effort.
    """

    was_asked = False

    def for_power(self, trials: int) -> Effort:
        return self

    def grant(self, ask: float, share: float) -> Allowance | None:
        self.was_asked |= ask <= share
        return None


class StoppableEffort(Effort):
    """The same limits as another effort's, for a thread whose work may turn out to be needless."""

    def __init__(self, effort: Effort) -> None:
        self._limit = effort._limit
        self.deadline, self.grace = effort.deadline.within(inf), effort.grace.within(inf)
        self._last: Allowance | None = None

    def grant(self, ask: float, share: float) -> Allowance | None:
        self._last = super().grant(ask, share)
        return self._last

    def stop(self) -> None:
        """End the step that is under way, and refuse all others."""
        self.deadline.expire()
        self.grace.expire()
        if last := self._last:
            last.deadline.expire()


def _falling_share(place: int) -> float:
    """The share of the item at this place in the series 1/2, 1/6, 1/12, ..., which sums to 1."""
    return 1 / ((place + 1) * (place + 2))
