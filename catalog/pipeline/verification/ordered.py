"""Checking the ordered records: each row against its array, and each proof by repeating it."""

from collections.abc import Iterator

from catalog.answers.inquiry import Means
from catalog.arrays.beta import without_trailing_zeros
from catalog.pipeline.progress import Progress
from catalog.pipeline.records.attempt import CountedEffort
from catalog.pipeline.records.ordered import ordered_goal, proof_of
from catalog.pipeline.records.ordered_rows import ordered_row
from catalog.pipeline.verification.designs import UNREADABLE, differences
from catalog.store.reader import Catalog
from catalog.store.rows import OrderedRecordRow, stored_levels

# A proof that is repeated may take this many times the work that it had in the hunt.
_MARGIN = 2


def ordered_faults(catalog: Catalog, progress: Progress, deep: bool) -> Iterator[str]:
    """A sentence for each thing that is wrong with an ordered record.

    Proofs are repeated where the slice is stored. With `deep`, the other slices are enumerated.
    """
    rows = catalog.ordered_records()
    for number, row in enumerate(rows, 1):
        progress.status(f"checking ordered record {number:,} of {len(rows):,}")
        name = f"the ordered record of {row.record}"
        try:
            faults = list(differences(name, row, ordered_row(row.record, bool(row.proven))))
            yield from faults or _proof_faults(name, catalog, row, deep)
        except UNREADABLE as error:
            yield f"{name} cannot be read: {error}"


def _proof_faults(name: str, catalog: Catalog, row: OrderedRecordRow, deep: bool) -> Iterator[str]:
    goal = ordered_goal(stored_levels(row.levels), row.runs)
    stored = catalog.slice(goal.target)
    if not row.proven or not (deep or (stored and stored.is_whole)):
        return
    means = Means(catalog, CountedEffort())
    inquiry = proof_of(row.record.array(), (), means, _MARGIN * max(row.work, 1))
    if inquiry.candidates[0].beta < without_trailing_zeros(row.pattern()):
        yield f"{name}: it is called proven, but another array has a smaller beta pattern"
    elif not inquiry.is_best_known:
        yield f"{name}: it is called proven, but the proof could not be repeated"
