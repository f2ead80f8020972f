"""The records: those of the catalog, and those that come with the program."""

from fractions import Fraction

from catalog.answers.candidate import Candidate
from catalog.answers.evidence import Evidence, Recorded, Searched, StoredBound
from catalog.answers.floor import certified_floor
from catalog.answers.inquiry import Inquiry
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.levels import is_part_of
from catalog.runtime.work import Allowance, Steps
from catalog.search import MAX_PATTERNS, MAX_SEARCH_RUNS, methods
from catalog.search.columns import choose_columns
from catalog.store.proofs import stored_steps
from catalog.store.record_text import Record, shipped_of, shipped_with
from catalog.store.rows import RecordRow, stored_levels

# The method of a record that a short enumeration gave. That enumeration is also its proof.
BY_ENUMERATION = methods.BOUNDED_LIFTING
# Likewise for an enumeration that only a build is long enough for.
BY_LONG_ENUMERATION = methods.ENUMERATING_THE_BEST
# Up to here, an enumeration of this much work often shows that a size has no array.
_EASILY_EMPTY_RUNS, _EMPTINESS_WORK = 36, 0.5
_MAX_PARENTS = 3
_CHOICE = 0.01


def take(inquiry: Inquiry) -> None:
    """Give the inquiry the record of its size, with the record's floor.

    A record is the result of a long search. So if the request rests on records, the sources that
    would only repeat that search are switched off.
    """
    levels, strength, runs = inquiry.target
    row, shipped = inquiry.means.catalog.record(levels, runs), shipped_of(levels)
    own = next((record for record in shipped if record.runs == runs), None)
    is_stored = bool(row and (own is None or own.cosets == row.cosets))
    if row:
        inquiry.keep(candidate(row))
        inquiry.raise_floor(row.floor(), *_proof(row))
    if own and not is_stored:
        inquiry.offer(own.array(), _evidence(own))
    if not inquiry.means.rests_on_records or inquiry.top > 1:
        return
    # A user's array says nothing of what a search would find.
    hunted = own or (row.record if row and row.origin is None else None)
    if hunted and inquiry.best:
        inquiry.spare("search")
        if is_stored:
            inquiry.spare("bound")
        if hunted.method != BY_ENUMERATION:
            inquiry.spare("proof", most_work=0)
    elif strength == 2 and shipped and runs < min(record.runs for record in shipped):
        is_small = runs <= _EASILY_EMPTY_RUNS
        inquiry.spare("search", most_work=_EMPTINESS_WORK if is_small else 0)


def _proof(row: RecordRow) -> tuple[Evidence, ...]:
    """The evidence for a stored floor. A catalog of format 2 has kept no certificates."""
    if row.certificate is None:
        order = min(row.proven_orders + 1, row.factors)
        return (StoredBound(order, Fraction(row.floor()[order - 1])),)
    return certified_floor(stored_levels(row.levels), row.runs, stored_steps(row)).evidence


def candidate(row: RecordRow) -> Candidate:
    return Candidate(row.record.array(), row.pattern(), (_evidence(row.record),))


def _evidence(record: Record) -> Recorded:
    return Recorded(record.method, record.seed, record.origin)


def columns_of_records(inquiry: Inquiry) -> Steps:
    """Choose columns from the records that have the same runs and more factors. Those with the
    fewest factors go first.
    """
    levels, _, runs = inquiry.target
    if runs > MAX_SEARCH_RUNS:
        return
    yield 0
    stored = [row.record for row in inquiry.means.catalog.records_with(runs, len(levels) + 1)]
    parents = {
        record.levels: record
        for record in (*shipped_with(runs), *stored)
        if is_part_of(levels, stored_levels(record.levels))
        and stored_levels(record.levels) != levels
    }
    nearest = sorted(parents, key=lambda text: (len(stored_levels(text)), stored_levels(text)))
    for text in nearest[:_MAX_PARENTS]:
        array, origin = parents[text].array(), parents[text].origin
        if agreement_patterns(levels) <= MAX_PATTERNS:
            array = choose_columns(array, levels, Allowance(_CHOICE), 0)
        method = methods.columns_of_a_record(text, origin)
        inquiry.offer(array.with_levels(levels), Searched(method, 0))
