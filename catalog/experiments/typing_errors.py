"""Keeping `augment` from planning new runs at a value that is a typing error."""

import numpy as np

from catalog.answers.evidence import Slip
from catalog.arrays.pattern import gwlp
from catalog.arrays.slips import Repair, least_repairs
from catalog.formats.runs.named_array import NamedArray
from catalog.reports.phrases import Naming
from catalog.reports.slips import RunNames, slip_sentence, stray_values
from catalog.runtime.errors import BadInput


def refuse_stray_values(named: NamedArray) -> None:
    """Refuse finished runs with a value that looks like a slip, since it would become a level."""
    naming, names = Naming(named.names, named.values), RunNames.read(named)
    way_on = (
        "Correct the sheet, or new runs would be planned at that value too. If the value is "
        "right, give --as-typed; with --nearly and --forbid, new runs then keep away from it"
    )
    slip = _slip_in(named)
    if slip and all(_removes_a_stray(named, repair) for repair in slip.repairs):
        words = slip_sentence(slip, named.array.runs, naming, names)
        raise BadInput(f"{words[0].lower()}{words[1:]} {way_on}")
    if strays := stray_values(named):
        raise BadInput(f"this looks like a slip: {strays}, unlike every other run. {way_on}")


def _slip_in(named: NamedArray) -> Slip | None:
    """The changes of one or two cells that would make the runs an orthogonal array."""
    if not any(gwlp(named.array)[:2]):
        return None
    repairs, has_all = least_repairs(named.array)
    return Slip(tuple(repairs), has_all) if repairs and repairs[0].changes else None


def _removes_a_stray(named: NamedArray, repair: Repair) -> bool:
    """Whether the repair does away with a value, in a factor whose other values recur."""
    for change in repair.changes:
        counts = np.bincount(named.array.rows[:, change.factor])
        is_gone = change.old not in repair.runs_after(named.array.rows)[:, change.factor]
        if is_gone and np.count_nonzero(counts > 1) >= 2:
            return True
    return False
