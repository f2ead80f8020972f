"""A record's row: its GWLP, worked out from the array alone, and its floor with the proof."""

import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from catalog.answers.floor import Floor, certified_floor, counting_floor
from catalog.arrays.levels import is_part_of
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Levels
from catalog.bounds.certificates import Premise, Step
from catalog.bounds.linear_program import Program, is_solvable
from catalog.runtime.errors import BadInput
from catalog.store.proofs import steps_json
from catalog.store.record_text import Record
from catalog.store.rows import RecordRow
from catalog.store.text import json_matrix

# Where the main effects take less than this share of the runs, and no premise applies, a program
# raised none of the 900 floors on A3 of the standard grid that counting leaves open.
_LOW_SATURATION = 0.15


class Checked(NamedTuple):
    row: RecordRow
    rows: str


def checked(records: list[Record], premises: Sequence[Premise] = ()) -> list[Checked]:
    """The rows of some records. If `premises` are given, all the records must have their run size."""
    return [checked_record(record, premises) for record in records]


def checked_record(
    record: Record, premises: Sequence[Premise] = (), steps: list[Step] | None = None
) -> Checked:
    """The row of one record. If `steps` are given, they are believed and no program is solved."""
    union = record.union()
    array = union.array()
    levels, runs, pattern = array.levels, array.runs, union.pattern(array)
    strength = leading_zeros(pattern)
    if strength < 2:
        raise BadInput(f"the record of {record} is not an orthogonal array")
    counting = counting_floor(levels, runs)
    if steps is None:
        steps = _steps_towards(pattern, counting, levels, premises)
    floor = max(counting, certified_floor(levels, runs, steps), key=lambda own: own.gwlp)
    orders = floor.proven_orders(pattern)
    bound = floor.gwlp[orders] if orders < len(pattern) else None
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
        steps_json(steps, runs),
    )
    return Checked(row, json_matrix(array.rows[np.lexsort(array.rows.T[::-1])]))


def _steps_towards(
    pattern: Gwlp, counting: Floor, levels: Levels, premises: Sequence[Premise]
) -> list[Step]:
    """The linear programs' steps, up to the first order at which they fall short of `pattern`.

    There are none if they prove no more than counting does.
    """
    steps, runs = list[Step](), counting.runs
    if counting.gwlp == pattern or not is_solvable(levels):
        return steps
    is_a3_open = pattern[2] > counting.gwlp[2]
    saturation = sum(count - 1 for count in levels) / runs
    is_roomy = is_a3_open and saturation < _LOW_SATURATION
    if is_roomy and not any(is_part_of(own.levels, levels) for own in premises):
        return steps
    for step in Program(levels, runs, premises).steps(pattern):
        if step.total:
            steps.append(step)
        if step.total < pattern[step.order - 1] * runs * runs:
            break
    return steps if certified_floor(levels, runs, steps).gwlp > counting.gwlp else []
