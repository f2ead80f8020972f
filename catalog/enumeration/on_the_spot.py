"""Lifting one slice in memory, for someone who is waiting.

Effort is counted in search steps and candidates, not by the clock, so that a request ends the
same way on every machine. It is stated in the seconds that this work takes on an ordinary core.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints
from catalog.clock import Deadline
from catalog.enumeration.batches import scored
from catalog.enumeration.lifting import lift
from catalog.enumeration.records import (
    Records,
    automorphism_counts,
    check_enumerable,
    factorial_record,
    ranked,
)
from catalog.errors import CatalogError, OutOfReach
from catalog.symmetry.canonical import canonical_forms
from catalog.symmetry.group import group_order

_STEP_SECONDS = 6e-9
_CALL_SECONDS = 5e-4
_CANDIDATES_AT_ONCE = 2000


class Enumerated(NamedTuple):
    """The slice's designs in rank order. If there are none, `reached` is the first empty slice."""

    reached: Slice
    cells: Ints


class Extension(NamedTuple):
    """What lifting some parents gave and cost."""

    parents: int
    records: Records
    arrays: int
    seconds: float


def enumerate_slice(
    target: Slice,
    effort: float,
    deadline: Deadline,
    known: Callable[[Slice], Ints | None] = lambda _: None,
) -> Enumerated:
    """Lift from the nearest ancestor that is `known`, or from the full factorial.

    Raises OutOfReach as soon as the work so far shows that `effort` will not do.
    """
    check_enumerable(target)
    line = [target]
    while (cells := known(line[-1])) is None and not line[-1].family.is_factorial:
        line.append(line[-1].parent)
    reached = line.pop()
    if cells is None:
        cells = factorial_record(reached)["cells"]
    while line and len(cells):
        reached = line.pop()
        cells, spent = _lift_all(reached, cells, effort, deadline, len(line))
        effort -= spent
    return Enumerated(reached, cells.astype(np.int64))


def extend(
    target: Slice, parents: Ints, effort: float, deadline: Deadline, every_child: bool = False
) -> Extension:
    """Lift the first few parents. Raises OutOfReach if one alone is worth more than `effort`."""
    if effort <= 0:
        raise OutOfReach(f"{target}: no effort is left")
    steps = int(effort / _STEP_SECONDS)
    lifted = lift(
        target, parents, steps, _CANDIDATES_AT_ONCE, every_child=every_child, deadline=deadline
    )
    seconds = _CALL_SECONDS + lifted.steps * _STEP_SECONDS
    each, children = _candidate_seconds(target), lifted.children
    seconds += lifted.parents * each
    found, done, canonising = [scored(target, canonical_forms(target.levels, children[:0]))], 0, 0.0
    # Some kinds of array, Latin squares above all, take hundreds of times longer than most.
    while done < len(children):
        if seconds + len(children) * (canonising / done if done else each) > 3 * effort:
            raise OutOfReach(f"{target} has too many designs")
        forms = canonical_forms(target.levels, children[done : 4 * done + 64], deadline=deadline)
        found.append(scored(target, forms))
        done += len(forms.cells)
        canonising += each * (len(forms.cells) + int(forms.nodes.sum())) / 2
    return Extension(lifted.parents, ranked(found), lifted.arrays, seconds + canonising)


def _candidate_seconds(target: Slice) -> float:
    return 2e-6 + 1e-9 * target.runs**2 * len(target.levels)


def _lift_all(
    target: Slice, parents: Ints, effort: float, deadline: Deadline, lifts_left: int
) -> tuple[Ints, float]:
    # In random order, the first parents foretell the rest.
    parents = parents[np.random.RandomState(0).permutation(len(parents))]
    found, done, arrays, spent = [], 0, 0, 0.0
    while done < len(parents):
        share = min(effort / 6, 30 * effort / len(parents))
        more = extend(target, parents[done : 2 * done + 8][:1000], share, deadline)
        found.append(more.records)
        done, arrays, spent = done + more.parents, arrays + more.arrays, spent + more.seconds
        # Each child is a parent in turn, and the next slices are seldom much smaller.
        later = sum(map(len, found)) * _candidate_seconds(target) * 5 * min(lifts_left, 4)
        trust = 1 if spent > effort / 8 else 4
        foreseen = (spent + later) * len(parents) / done / trust
        if done < len(parents) and (foreseen > effort or deadline.passed):
            raise OutOfReach(f"{target} has too many designs")
    records = ranked(found)
    order = group_order(target.levels)
    if arrays != sum(order // count for count in automorphism_counts(records)):
        raise CatalogError(f"{target} fails its double count")
    return records["cells"], spent
