"""One attempt on one record. It is a pure function, so any worker can run it."""

from functools import partial
from typing import NamedTuple

from catalog.answers import sources
from catalog.answers.effort import Effort
from catalog.answers.evidence import Constructed, FullFactorial, Searched
from catalog.answers.inquiry import Candidate, Inquiry, Means, Source
from catalog.answers.request import MAX_TIME_LIMIT
from catalog.answers.sources import arithmetic
from catalog.answers.sources.neighbours import from_neighbours
from catalog.answers.sources.records import BY_ENUMERATION, candidate
from catalog.arrays.levels import Slice
from catalog.pipeline.records.rows import Checked, checked
from catalog.store.reader import empty_catalog
from catalog.store.record_text import Record
from catalog.store.rows import RecordRow

# `best` repeats an enumeration that took no more than this, to prove its answer.
PROOF_WORK = 2.5


class Attempt(NamedTuple):
    target: Slice
    seed: int
    work: float
    held: RecordRow | None
    neighbours: list[Record]
    tries_proof: bool


class Outcome(NamedTuple):
    better: Checked | None
    is_settled: bool


def run_attempt(attempt: Attempt) -> Outcome:
    target, held = attempt.target, attempt.held
    starts = [*attempt.neighbours, *([held.record] if held and held.origin is None else [])]
    near = Source(partial(from_neighbours, neighbours=starts))
    with empty_catalog() as catalog:
        means = Means(catalog, Effort(MAX_TIME_LIMIT), attempt.seed)
        # A stored row has its bounds already.
        first = [Source(arithmetic.full_factorial), Source(partial(_hold, row=held))]
        inquiry = Inquiry(
            target,
            means,
            [*first, near, *sources.SEARCHES, *[sources.BOUNDS] * (not held and attempt.work > 0)],
        )
        inquiry.advance(attempt.work)
        if attempt.tries_proof and not inquiry.is_settled:
            inquiry = _proved(inquiry) or inquiry
    best, better = inquiry.best, None
    # The enumerated design also takes the place of an equal record, since it shows the way to a proof.
    takes_ties = inquiry.ranked and held and held.origin is None
    if best and (not held or best.gwlp < held.pattern() or takes_ties):
        (better,) = checked([Record.of(best.array, _method(best), attempt.seed)])
    return Outcome(better, inquiry.is_settled)


def _hold(inquiry: Inquiry, row: RecordRow | None) -> None:
    if row:
        inquiry.keep(candidate(row))
        inquiry.raise_floor(row.floor())


def _proved(searched: Inquiry) -> Inquiry | None:
    """Bounded lifting proves an array best; a complete enumeration, that there is none."""
    complete, bounded = sources.PROOFS
    inquiry = Inquiry(searched.target, searched.means, [bounded if searched.best else complete])
    inquiry.raise_floor(searched.floor.gwlp)
    if searched.best:
        inquiry.keep(searched.best)
    inquiry.advance(PROOF_WORK)
    return inquiry if inquiry.is_settled else None


def _method(best: Candidate) -> str:
    match best.evidence[0]:
        case Searched(method, _):
            return method
        case Constructed(name):
            return f"choosing columns of a constructed array ({name})"
        case FullFactorial():
            return "listing the full factorial"
    return BY_ENUMERATION
