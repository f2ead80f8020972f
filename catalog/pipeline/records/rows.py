"""A record's row: its GWLP and its bounds, worked out from the array alone."""

import json
from typing import NamedTuple

from catalog.answers import sources
from catalog.answers.candidate import Candidate
from catalog.answers.effort import Effort
from catalog.answers.inquiry import Inquiry, Means
from catalog.answers.request import MAX_TIME_LIMIT
from catalog.arrays.levels import Slice
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.runtime.errors import BadInput
from catalog.store.reader import Catalog, empty_catalog
from catalog.store.record_text import Record
from catalog.store.rows import RecordRow
from catalog.store.text import json_rows

# For the linear programs beyond the cheap ones. More proved nothing else on the standard grid.
_BOUND_WORK = 0.01


class Checked(NamedTuple):
    row: RecordRow
    rows: str


def checked(records: list[Record]) -> list[Checked]:
    with empty_catalog() as catalog:
        return [_checked(record, catalog) for record in records]


def _checked(record: Record, catalog: Catalog) -> Checked:
    array = record.array()
    pattern = gwlp(array)
    strength = leading_zeros(pattern)
    if strength < 2:
        raise BadInput(f"the record of {record} is not an orthogonal array")
    target = Slice(array.levels, strength, array.runs)
    inquiry = Inquiry(target, Means(catalog, Effort(MAX_TIME_LIMIT)), [sources.BOUNDS])
    inquiry.keep(Candidate(array, pattern, ()))
    inquiry.advance(_BOUND_WORK)
    floor, orders = inquiry.floor.gwlp, inquiry.floor.proven_orders(pattern)
    bound = floor[orders] if orders < len(pattern) else None
    a3, a4, a5 = map(float, (*pattern, 0, 0, 0)[2:5])
    row = RecordRow(
        record.levels,
        record.runs,
        array.factors,
        strength,
        a3,
        a4,
        a5,
        orders,
        None if bound is None else str(bound),
        float(1 - bound / pattern[orders]) if bound is not None and orders == strength else 0.0,
        record.method,
        record.seed,
        record.origin,
        json.dumps(list(map(str, pattern)), separators=(",", ":")),
        record.cosets,
    )
    return Checked(row, f"[{','.join(json_rows(array.rows))}]")
