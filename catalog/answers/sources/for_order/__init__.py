"""Sources for a goal with ordered factors, whose arrays are ranked by their beta pattern."""

from collections.abc import Callable
from functools import partial

from catalog.answers.goal import Goal
from catalog.answers.inquiry import Inquiry, Source
from catalog.answers.sources.for_order.proofs import every_relabelling
from catalog.answers.sources.for_order.starts import is_only_ordered, take_record, without_order
from catalog.runtime.work import Steps

_WAITING = 0.01


def _annealing(inquiry: Inquiry) -> Steps:
    """The search for a smaller pattern, once there is an array to start from."""
    yield _WAITING
    while not inquiry.best:
        yield _WAITING
    # Put off, since numba takes long to load.
    from catalog.answers.sources.for_order.searches import Search

    yield from Search(inquiry).steps()


def _source(
    steps: Callable[[Inquiry], Steps | None],
    weight: float = 1.0,
    serves: Callable[[Goal], bool] = lambda goal: True,
) -> Source:
    return Source(steps, weight, serves=serves, idle_share=0.02, knows_plots=True, knows_order=True)


RECORD = _source(take_record)
# With a model, efficiency comes before the beta pattern, and so gets most of the work.
SEARCHES = (
    _source(without_order, 0.2, lambda goal: not goal.demands.has_model),
    _source(without_order, 8, lambda goal: goal.demands.has_model),
    _source(_annealing, 3),
)
PROOF = _source(every_relabelling, 1, is_only_ordered)
ALL = (RECORD, *SEARCHES, PROOF)
# For `check`, which loads no kernel to compare an array.
RIVALS = (RECORD, _source(partial(every_relabelling, may_enumerate=False)))
