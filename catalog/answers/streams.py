"""A long search in several streams, which run side by side where there are the cores.

The first stream is the inquiry itself. The *side streams* repeat its randomised searches with other
seeds. Streams do not hear of each other until all have ended, so the result is the same on any
number of cores. Kernels release the interpreter's lock, so threads are enough.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from catalog.answers.candidate import Candidate
from catalog.answers.effort import StoppableEffort
from catalog.answers.evidence import Searched
from catalog.answers.inquiry import Inquiry

# Far from any seed that a user would try next.
_SEED_STEP = 1_000_003


def search_in_streams(inquiry: Inquiry, share: float) -> None:
    """Give an inquiry about `share` of work, and add side streams if they can help."""
    effort, cores = inquiry.means.effort, inquiry.means.cores
    # Most requests are settled by their first steps, and need no side stream.
    inquiry.advance(share, pause_at=effort.before_side_streams())
    if not (inquiry.wants_work and inquiry.repeatable_sources):
        inquiry.advance(share)
        return
    own_work, *works = effort.for_the_streams(share)
    sides = [_SideStream(inquiry, place, share, work) for place, work in enumerate(works, 1)]
    with ThreadPoolExecutor(max(cores - 1, 1)) as threads:
        tasks = [threads.submit(side.run) if cores > 1 else None for side in sides]
        try:
            inquiry.advance(share, pause_at=own_work)
            if inquiry.is_settled:
                return
            # This thread takes over the streams that no other has started.
            for side, task in zip(sides, tasks, strict=True):
                if task is None or task.cancel():
                    side.run()
            for task in tasks:
                if task and not task.cancelled():
                    task.result()
        finally:
            for side in sides:
                side.effort.stop()
    for side in sides:
        for candidate in side.inquiry.candidates:
            inquiry.keep(_with_seed(candidate, inquiry.means.seed))


class _SideStream:
    """An inquiry that starts from what the first one knows, and has only its repeatable sources."""

    def __init__(self, first: Inquiry, place: int, share: float, work: float) -> None:
        self.effort = StoppableEffort(first.means.effort)
        self._share, self._work = share, work
        means = replace(first.means, effort=self.effort, seed=first.means.seed + place * _SEED_STEP)
        self.inquiry = first.branch(means, first.repeatable_sources)

    def run(self) -> None:
        self.inquiry.advance(self._share, pause_at=self._work)


def _with_seed(candidate: Candidate, seed: int) -> Candidate:
    """It is the request's seed that gives a side stream's array again."""
    evidence = tuple(
        replace(item, seed=seed) if isinstance(item, Searched) else item
        for item in candidate.evidence
    )
    return candidate._replace(evidence=evidence)
