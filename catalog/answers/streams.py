"""A long search in two streams, which run side by side where there are two cores.

The first stream is the inquiry itself. The second repeats its randomised searches with another
seed. They do not hear of each other until both have ended, so the result is the same on any number
of cores. Kernels release the interpreter's lock, so a thread is enough.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from catalog.answers.effort import StoppableEffort
from catalog.answers.evidence import Searched
from catalog.answers.inquiry import Inquiry

# Far from any seed that a user would try next.
_SECOND_SEED = 1_000_003


def search_in_streams(inquiry: Inquiry, share: float) -> None:
    """Give an inquiry about `share` of work, and a second stream as much if that can help."""
    means, effort = inquiry.means, inquiry.means.effort
    # Most requests are settled by their first steps, and need no second stream.
    inquiry.advance(share, pause_at=effort.before_a_second_stream())
    if not (inquiry.wants_work and inquiry.repeatable_sources):
        inquiry.advance(share)
        return
    stoppable = StoppableEffort(effort)
    own_means = replace(means, effort=stoppable, seed=means.seed + _SECOND_SEED)
    second = Inquiry(inquiry.goal, own_means, inquiry.repeatable_sources, inquiry.top)
    second.raise_floor(inquiry.floor.gwlp)
    second.charge(inquiry.spent)
    for candidate in inquiry.candidates:
        second.keep(candidate)

    each = effort.for_a_stream(share)
    with ThreadPoolExecutor(1) as thread:
        beside = thread.submit(second.advance, each) if means.cores > 1 else None
        try:
            inquiry.advance(share, pause_at=each)
            if inquiry.is_settled:
                return
            if beside:
                beside.result()
            else:
                second.advance(each)
        finally:
            stoppable.stop()
    for candidate in second.candidates:
        # It is the request's seed that gives this array again.
        evidence = tuple(
            replace(item, seed=means.seed) if isinstance(item, Searched) else item
            for item in candidate.evidence
        )
        inquiry.keep(candidate._replace(evidence=evidence))
