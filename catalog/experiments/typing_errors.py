"""Keeping `augment` from planning new runs at a value that is a typing error."""

from difflib import get_close_matches

import numpy as np

from catalog.answers.evidence import Slip
from catalog.arrays.pattern import gwlp
from catalog.arrays.slips import Repair, least_repairs, lone_levels
from catalog.formats.runs.named_array import NamedArray
from catalog.formats.scales import scale_of
from catalog.reports.phrases import Naming, listed
from catalog.reports.slips import RunNames, slip_sentence
from catalog.runtime.errors import BadInput

Symbol = tuple[int, int]  # a factor and one of its levels

# A number is a stray if it lies this many widths outside the range of the others, as 800 or 8
# does beside 60 and 80. Axial runs lie less than one width outside.
_FAR = 2
# A word is a misspelling of one that shares this much with it, by difflib: fsat and fast do.
_ALIKE = 0.75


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
    if strays := [own for own in lone_levels(named.array) if _is_unlike_the_rest(named, own)]:
        rows = named.array.rows
        cells = [
            f"{names.of(int(np.argmax(rows[:, factor] == level)))} has {named.names[factor]} "
            f"{named.values[factor][level]}"
            for factor, level in strays
        ]
        raise BadInput(f"this looks like a slip: {listed(cells)}, unlike every other run. {way_on}")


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


def _is_unlike_the_rest(named: NamedArray, symbol: Symbol) -> bool:
    """Whether a value is no number among numbers, a number far from them, or a misspelt word."""
    factor, level = symbol
    others = list(named.values[factor])
    value = others.pop(level)
    if scale := scale_of([*others, value]):
        *rest, number = scale.numbers
        return max(min(rest) - number, number - max(rest)) > _FAR * (max(rest) - min(rest))
    if scale_of(others):
        return any(map(str.isdigit, value))  # a word such as "none" may well be meant
    # Labels such as "type 1" and "type 3" are all alike.
    return len(get_close_matches(value, others, cutoff=_ALIKE)) == 1
