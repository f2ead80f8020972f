"""The hunt's race of a fresh search against a record."""

from catalog.arrays import Array
from catalog.arrays.levels import Slice
from catalog.pipeline.records.attempt import Attempt, run_attempt
from catalog.pipeline.records.race import LAP
from catalog.pipeline.records.rows import checked
from catalog.runtime.resources import RECORDS
from catalog.store.record_text import Record, records_in


def raced(array, work):
    (held,) = checked([Record.of(array, "a test", 0)])
    return run_attempt(Attempt(Slice(array.levels, 2, array.runs), 1, 0, held.row, [], work, 0))


def test_a_race_beats_a_poor_record():
    half = Array.full_factorial((2,) * 4).rows
    added = [half[:, list(word)].sum(axis=1) % 2 for word in ((0, 1), (0, 2), (1, 2))]
    poor = Array("2^7", [[*run, *more] for run, *more in zip(half, *added, strict=True)] * 2)
    # Chen, Sun and Wu's minimum aberration design has A4 = 1 and A5 = 2.
    assert raced(poor, LAP).better.row.pattern()[2:5] == (0, 1, 2)


def test_a_race_gives_up_far_behind_a_record():
    records = records_in(RECORDS.read_text(encoding="utf-8"))
    (tight,) = (own for own in records if (own.levels, own.runs) == ("2^2 3^9 6^1", 72))
    outcome = raced(tight.array(), 100)
    assert outcome.better is None and LAP < outcome.work < 5 * LAP
