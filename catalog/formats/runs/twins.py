"""Columns that say the same thing twice: a factor in real values, and again in codes.

Two factors can also change together through a flaw of the design. That must be reported, so a
column goes only where its values or its name show that it is a second spelling.
"""

from collections.abc import Sequence
from enum import IntEnum

from catalog.formats import vocabulary as names
from catalog.formats.runs.columns import Column
from catalog.formats.runs.partitions import twin_groups
from catalog.formats.units import is_unit
from catalog.formats.values import level_key

_SIGNS = frozenset({"-", "0", "+", "low", "mid", "medium", "high", "l", "m", "h"})
# Names are compared only among the nearest columns, so that a huge group costs no more per column.
_NEAREST = 8


class Coding(IntEnum):
    """How surely a column holds codes."""

    REAL = 0
    WORDS = 1
    COUNTED = 2
    SIGNED = 3
    DECLARED = 4


def coding(column: Column) -> Coding:
    """How surely a column holds codes: by its name, as signs, as 1, 2, 3, or as words such as low."""
    if names.says_coded(column.name):
        return Coding.DECLARED
    keys = [level_key(text) for text in column.values]
    numbers = [key[1] for key in keys]
    spelled = {key[2] or str(key[1]) for key in keys}
    if spelled >= {"-", "+"} or (column.is_numeric and {-1, 1} <= set(numbers)):
        return Coding.SIGNED
    if column.is_numbering:
        return Coding.COUNTED
    return Coding.WORDS if spelled <= _SIGNS else Coding.REAL


def second_spellings(factors: Sequence[Column]) -> dict[Column, Column]:
    """Each column that only repeats a factor, and that factor."""
    codings = {column: coding(column) for column in factors}
    groups = [sorted(group, key=codings.__getitem__) for group in twin_groups(factors)]
    found: dict[Column, Column] = {}
    doubtful: dict[Column, Column] = {}
    for group in groups:
        # The plainest come first. Each is the original of one column in each coding at most.
        originals, taken = group[:1], set()
        for column in group[1:]:
            free = [c for c in originals[-_NEAREST:] if (c, codings[column]) not in taken]
            plainer = [c for c in free if codings[c] < codings[column] and _differ(c, column)]
            named = [c for c in free if _are_named_alike(c, column, c in plainer)]
            if not (named or plainer):
                originals.append(column)
                continue
            original = (named or plainer)[0]
            taken.add((original, codings[column]))
            sure = named or _is_plainly_code(column, original, codings)
            (found if sure else doubtful)[column] = original
    # One such pair may be an accident; a sheet that has several is written in two ways.
    return found | doubtful if len(found) + len(doubtful) > 1 else found


def _differ(first: Column, second: Column) -> bool:
    return first.counts.keys() != second.counts.keys()


def _is_plainly_code(column: Column, original: Column, codings: dict[Column, Coding]) -> bool:
    lettered = column.is_named(names.LETTER) and not original.is_named(names.LETTER)
    # Among factors that are all in codes, a lone signed column is one more factor.
    signed = codings[column] >= Coding.SIGNED and codings[original] < Coding.COUNTED
    return lettered or signed or codings[column] == Coding.DECLARED


def _are_named_alike(original: Column, column: Column, is_code: bool) -> bool:
    """Whether two names mean one quantity, as Temp_C and Temp_F or Bake and Bake_coded do."""
    first, second = names.subject(original.name), names.subject(column.name)
    is_newly_coded = names.says_coded(column.name) and not names.says_coded(original.name)
    if not (first and second) or not (_differ(original, column) or is_newly_coded):
        return False
    if first == second or (is_code and (set(first) <= set(second) or set(second) <= set(first))):
        return True
    stems = [
        [w for w in each if w not in ("c", "f") and not is_unit(w)] for each in (first, second)
    ]
    return stems[0] == stems[1] and stems[0] not in ([], ["factor"])
