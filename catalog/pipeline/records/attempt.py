"""One attempt on one record. It is a pure function, so any worker can run it."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from math import inf
from typing import NamedTuple

from catalog.answers import sources
from catalog.answers.candidate import Candidate
from catalog.answers.effort import Effort
from catalog.answers.evidence import Constructed, FullFactorial, Searched
from catalog.answers.inquiry import Inquiry, Means, Source
from catalog.answers.sources import arithmetic
from catalog.answers.sources.neighbours import by_steps, improve_best
from catalog.answers.sources.records import BY_ENUMERATION, candidate
from catalog.arrays.levels import Slice
from catalog.arrays.types import Levels
from catalog.pipeline.records.effort import LARGE_RUNS
from catalog.pipeline.records.race import LAP, race
from catalog.pipeline.records.rows import Checked, checked
from catalog.runtime.work import Allowance
from catalog.store.reader import empty_catalog
from catalog.store.record_text import Record
from catalog.store.rows import RecordRow, stored_levels

# Against the weights of the searches that start from nothing. Tuned on mixes of 36 to 360 runs,
# where a step from another record wins about a hundred times as often for its work.
_STEPS_WEIGHT, _IMPROVING_WEIGHT = 3, 2
# In a large mix it is the other way round: a constructed array is only a start, and a fresh union
# of cosets often has a tenth of its A3. So both weights are scaled by this.
_IN_LARGE_MIXES = 0.1
_RACE_SEED = 1000


class Attempt(NamedTuple):
    """A case, with its record if it has one, and the records from which steps may start."""

    target: Slice
    seed: int
    work: float
    held: RecordRow | None
    neighbours: list[Record]
    race_work: float  # at most, for one long search from nothing
    proof_work: float  # for an enumeration, after the searches


class Outcome(NamedTuple):
    """The new record, if any; whether the case needs no further attempt; and the work spent."""

    better: Checked | None
    is_settled: bool
    work: float


class CountedEffort(Effort):
    """Effort without a clock, so that a busy machine gives the same records as an idle one."""

    def __init__(self) -> None:
        super().__init__(inf)

    def grant(self, ask: float, share: float) -> Allowance | None:
        return Allowance(ask) if ask <= share else None


def run_attempt(attempt: Attempt) -> Outcome:
    """Search for an array that beats the record held, and then perhaps try to prove it best."""
    target, held = attempt.target, attempt.held
    near: dict[Levels, dict[int, Record]] = defaultdict(dict)
    for record in attempt.neighbours:
        near[stored_levels(record.levels)][record.runs] = record
    is_large_mix = target.runs > LARGE_RUNS and len(set(target.levels)) > 1
    scale = _IN_LARGE_MIXES if is_large_mix else 1
    chosen = [
        Source(arithmetic.full_factorial),
        Source(partial(_hold, row=held)),
        Source(partial(by_steps, records=near.__getitem__), scale * _STEPS_WEIGHT),
        *([sources.COSETS] if is_large_mix and held else sources.SEARCHES),
    ]
    # Nothing is made from a user's array, which could then pass for this program's own.
    if not held or held.origin is None:
        chosen.append(Source(improve_best, scale * _IMPROVING_WEIGHT))
    if not held and attempt.work > 0:  # a stored row has its bounds already
        chosen.append(sources.BOUNDS)
    with empty_catalog() as catalog:
        inquiry = Inquiry(target, Means(catalog, CountedEffort(), attempt.seed), chosen)
        inquiry.advance(attempt.work)
        if inquiry.best and not is_large_mix and attempt.race_work >= LAP:
            _race(inquiry, attempt.race_work)
        work = inquiry.spent
        if attempt.proof_work and not inquiry.is_settled:
            inquiry = _proved(inquiry, attempt.proof_work) or inquiry
    best, better = inquiry.best, None
    # The enumerated design also takes the place of an equal record, since it shows the way to a proof.
    takes_ties = inquiry.ranked and held and held.origin is None
    if best and (not held or best.gwlp < held.pattern() or takes_ties):
        (better,) = checked([Record.of(best.array, _method(best), attempt.seed)])
    return Outcome(better, inquiry.is_settled, work)


def _hold(inquiry: Inquiry, row: RecordRow | None) -> None:
    if row:
        inquiry.keep(candidate(row))
        inquiry.raise_floor(row.floor())


def _race(inquiry: Inquiry, work: float) -> None:
    """Race the inquiry's best array, with a seed that its own searches have not used.

    Partial lifting joins in, since it too wins only with long steps, and soon gives up elsewhere.
    """
    means = replace(inquiry.means, seed=inquiry.means.seed + _RACE_SEED)
    afresh = Source(partial(race, record=inquiry.candidates[0].gwlp))
    racing = inquiry.branch(means, [afresh, sources.PARTIAL_LIFTING])
    racing.advance(work)
    inquiry.keep(racing.candidates[0])
    inquiry.charge(racing.spent)


def _proved(searched: Inquiry, work: float) -> Inquiry | None:
    """The inquiry of a short enumeration, if that settles the case.

    Bounded lifting proves an array best. A complete enumeration proves that there is none.
    """
    complete, bounded = sources.PROOFS
    inquiry = searched.branch(searched.means, [bounded if searched.best else complete])
    inquiry.advance(work)
    return inquiry if inquiry.is_settled else None


def _method(best: Candidate) -> str:
    """The words that say how a new record was found."""
    match best.evidence[0]:
        case Searched(method, _):
            return method
        case Constructed(name):
            return f"choosing columns of a constructed array ({name})"
        case FullFactorial():
            return "listing the full factorial"
    return BY_ENUMERATION
