"""An ordered record's row, worked out from its array alone; and the shipped ones that are due."""

import json

from catalog.arrays.beta import beta_pattern
from catalog.arrays.pattern import gwlp, leading_zeros
from catalog.runtime.errors import BadInput
from catalog.store.ordered_text import OrderedRecord, shipped_ordered
from catalog.store.reader import Catalog
from catalog.store.rows import OrderedRecordRow
from catalog.store.text import json_matrix


def ordered_row(record: OrderedRecord, is_proven: bool = False) -> OrderedRecordRow:
    """The row of an ordered record, worked out from its array.

    `is_proven` says that the caller has shown no array to be better. A full factorial needs no
    proof.
    """
    array = record.array()
    strength = leading_zeros(gwlp(array))
    if strength < 2:
        raise BadInput(f"the ordered record of {record} is not an orthogonal array")
    beta = beta_pattern(array, range(array.factors))
    return OrderedRecordRow(
        levels=record.levels,
        runs=record.runs,
        factors=array.factors,
        strength=strength,
        beta3=float(beta[2]),
        beta4=float(beta[3]),
        proven=int(is_proven or strength == array.factors),
        method=record.method,
        work=record.work,
        beta=json.dumps(list(map(float, beta)), separators=(",", ":")),
        exact_beta=json.dumps(list(map(str, beta)), separators=(",", ":")),
        cosets=record.cosets,
        rows=json_matrix(array.rows),
    )


def lacking_ordered(catalog: Catalog) -> list[OrderedRecord]:
    """The shipped records that the catalog lacks, or that improve on its own."""
    held = {(row.levels, row.runs): row for row in catalog.ordered_records()}

    def is_lacking(record: OrderedRecord) -> bool:
        row = held.get((record.levels, record.runs))
        return row is None or (row.record != record and _merit(ordered_row(record)) < _merit(row))

    return list(filter(is_lacking, shipped_ordered()))


def _merit(row: OrderedRecordRow) -> tuple[object, ...]:
    """The key that ranks rows, least first: by a smaller pattern, then a proof, then more work."""
    return row.pattern(), not row.proven, -row.work
