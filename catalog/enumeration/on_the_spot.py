"""Enumerating one slice or prefix by lifting, in memory and within an allowance of work, while a
request is being answered.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import Slice
from catalog.arrays.types import Ints
from catalog.enumeration.double_count import arrays_from_children
from catalog.enumeration.first_use import load_kernels
from catalog.enumeration.lifting.extensions import lift
from catalog.enumeration.packed import (
    Packed,
    check_enumerable,
    packed_factorial,
    ranked,
)
from catalog.enumeration.prefixes.stages import Prefix, Stage, stages
from catalog.enumeration.scores import scored
from catalog.runtime.errors import CatalogError, OutOfReach
from catalog.runtime.work import Allowance
from catalog.symmetry.canonical import canonical_forms

# Measured on the slices of the standard plan: a step of the search for sub-arrays, a call of the
# kernel, and a canonical form, which has a fixed part and one for each factor and pair of runs.
_STEP_SECONDS = 6e-9
_CALL_SECONDS = 5e-4
_FORM_SECONDS = 2e-6
_FORM_PAIR_SECONDS = 1e-9
# One parent may take this share of the work, or this many times an even share if that is less.
_MOST_FOR_A_PARENT = 1 / 6
_UNEVENNESS = 30
# A forecast from less than this share of the work may be this many times too high.
_EARLY_SHARE, _EARLY_ERROR = 1 / 8, 4
# Lifting a design costs about as much as this many canonical forms.
_FORMS_FOR_A_LIFT = 5
_CANDIDATES_AT_ONCE = 2000


class Enumerated(NamedTuple):
    """The slice's designs in rank order. If there are none, `reached` is the first empty slice."""

    reached: Slice
    cells: Ints


class Extension(NamedTuple):
    """The children of the first few parents of a slice."""

    parents: int
    packed: Packed
    arrays: int


def enumerate_slice(
    target: Slice,
    allowance: Allowance,
    known: Callable[[Slice], Ints | None] = lambda _: None,
    finished: dict[Slice, Ints] | None = None,
) -> Enumerated:
    """Lift from the nearest ancestor that is `known`, or from the full factorial.

    Each slice on the way is put in `finished`. Raises OutOfReach as soon as the work so far shows
    that the allowance will not do.
    """
    check_enumerable(target)
    line = [target]
    while (cells := known(line[-1])) is None and not line[-1].family.is_factorial:
        line.append(line[-1].parent)
    reached = line.pop()
    if cells is None:
        cells = packed_factorial(reached)["cells"].astype(np.int64)
    while line and len(cells):
        reached = line.pop()
        cells = _lift_all(reached, cells, allowance, len(line))
        if finished is not None:
            finished[reached] = cells
    return Enumerated(reached, cells)


def enumerate_prefix(prefix: Prefix, allowance: Allowance) -> Ints:
    """The prefix's designs in rank order. Raises OutOfReach as `enumerate_slice` does."""
    check_enumerable(prefix.slice)
    every = stages(prefix)
    cells = packed_factorial(every[0].target._replace(levels=every[0].parent_levels))["cells"]
    for done, stage in enumerate(every, 1):
        if len(cells):
            cells = _lift_all(stage.target, cells, allowance, len(every) - done, stage)
    return cells


def extend(
    target: Slice,
    parents: Ints,
    most: float,
    allowance: Allowance,
    every_child: bool = False,
    stage: Stage | None = None,
) -> Extension:
    """Lift the first few parents. Raises OutOfReach if one alone is more work than `most`."""
    if most <= 0:
        raise OutOfReach(f"{target}: no work is left")
    load_kernels(stage is not None)
    steps, deadline, start = int(most / _STEP_SECONDS), allowance.deadline, allowance.spent
    allowance.spent += most  # stays if the kernel gives up
    lifted = lift(
        target,
        parents,
        steps,
        _CANDIDATES_AT_ONCE,
        every_child=every_child,
        deadline=deadline,
        stage=stage,
    )
    each, children = _candidate_seconds(target), lifted.children
    lifting = _CALL_SECONDS + lifted.steps * _STEP_SECONDS + lifted.parents * each
    found, done, canonising = [scored(target, canonical_forms(target.levels, children[:0]))], 0, 0.0
    allowance.spent = start + lifting
    # Some kinds of array, Latin squares above all, take hundreds of times longer than most.
    while done < len(children):
        if lifting + len(children) * (canonising / done if done else each) > 3 * most:
            raise OutOfReach(f"{target} has too many designs")
        forms = canonical_forms(target.levels, children[done : 4 * done + 64], deadline=deadline)
        found.append(scored(target, forms))
        done += len(forms.cells)
        canonising += each * (len(forms.cells) + int(forms.nodes.sum())) / 2
        allowance.spent = start + lifting + canonising
    return Extension(lifted.parents, ranked(found), lifted.arrays)


def _candidate_seconds(target: Slice) -> float:
    return _FORM_SECONDS + _FORM_PAIR_SECONDS * target.runs**2 * len(target.levels)


def _lift_all(
    target: Slice, parents: Ints, allowance: Allowance, lifts_left: int, stage: Stage | None = None
) -> Ints:
    # In random order, the first parents foretell the rest.
    parents = parents[np.random.RandomState(0).permutation(len(parents))]
    found, done, arrays, work = [], 0, 0, allowance.left
    most = work * min(_MOST_FOR_A_PARENT, _UNEVENNESS / len(parents))
    while done < len(parents):
        more = extend(target, parents[done : 2 * done + 8][:1000], most, allowance, stage=stage)
        found.append(more.packed)
        done, arrays, spent = done + more.parents, arrays + more.arrays, work - allowance.left
        # Each child is a parent in turn, and the next slices are seldom much smaller.
        forms = sum(map(len, found)) * _FORMS_FOR_A_LIFT * min(lifts_left, 4)
        foreseen = (spent + forms * _candidate_seconds(target)) * len(parents) / done
        foreseen /= 1 if spent > work * _EARLY_SHARE else _EARLY_ERROR
        if done < len(parents) and (foreseen > work or allowance.deadline.passed):
            raise OutOfReach(f"{target} has too many designs")
    packed = ranked(found)
    if arrays != arrays_from_children(target.levels, packed, stage):
        raise CatalogError(f"{target} fails its double count")
    return packed["cells"].astype(np.int64)
