"""Values in a table of runs that are unlike all the others, and so look like typing errors."""

from difflib import get_close_matches

import numpy as np

from catalog.arrays.slips import lone_levels
from catalog.formats.runs.named_array import NamedArray
from catalog.formats.scales import scale_of

# A number is a stray if it lies this many widths outside the range of the others, as 800 or 8
# does beside 60 and 80. Axial runs lie less than one width outside.
_FAR = 2
# A word is a misspelling of one that shares this much with it, by difflib: fsat and fast do.
_ALIKE = 0.75


def stray_cells(named: NamedArray) -> list[tuple[int, int]]:
    """The run and the factor of each value that occurs once, and is unlike those that recur."""
    return [
        (int(np.argmax(named.array.rows[:, factor] == level)), factor)
        for factor, level in lone_levels(named.array)
        if _is_unlike_the_rest(named.values[factor], level)
    ]


def _is_unlike_the_rest(values: list[str], level: int) -> bool:
    """Whether a value is no number among numbers, a number far from them, or a misspelt word."""
    others = list(values)
    value = others.pop(level)
    if scale := scale_of([*others, value]):
        *rest, number = scale.numbers
        return max(min(rest) - number, number - max(rest)) > _FAR * (max(rest) - min(rest))
    if scale_of(others):
        return any(map(str.isdigit, value))  # a word such as "none" may well be meant
    # Labels such as "type 1" and "type 3" are all alike.
    return len(get_close_matches(value, others, cutoff=_ALIKE)) == 1
