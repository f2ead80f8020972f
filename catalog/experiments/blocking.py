"""The best design of a size that splits into blocks, each an orthogonal array of its own."""

from dataclasses import replace

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.bounds import highest_strength, is_unbeatable, possible_runs
from catalog.arrays.levels import Label, Slice
from catalog.arrays.pattern import gwlp
from catalog.arrays.types import Ints
from catalog.enumeration.records import MAX_RUNS, decomposition_type
from catalog.errors import OutOfReach
from catalog.experiments.design import Design, computed_design
from catalog.experiments.facts import ruled_out
from catalog.experiments.settling import ENUMERATION_SHARE, Outcome, Settler
from catalog.experiments.wording import bound_words

_SPLIT_STEPS = 1 << 27
_DESIGNS_AT_ONCE = 200


def settle_in_blocks(settler: Settler, target: Slice, time: float, top: int) -> Outcome:
    if proof := ruled_out(settler.catalog, target):
        return Outcome("impossible", proof)
    sizes = possible_runs(*target.family, max_runs=target.runs)
    open_sizes = {n for n in sizes if not ruled_out(settler.catalog, target.family.at(n))}
    firsts = [n for n in sizes if 2 * n <= target.runs and {n, target.runs - n} <= open_sizes]
    if not firsts:
        reason = f"No two run sizes that can have an orthogonal array add up to {target.runs}."
        return Outcome("impossible", reason)
    designs = _stored(settler, target, top)
    if designs is None:
        designs = _enumerated(settler, target, time, top)
    if designs is None:
        return _searched(settler, target, time, firsts)
    if not designs:
        reason = f"By complete enumeration: no array of {target} splits into orthogonal arrays."
        return Outcome("impossible", reason)
    return Outcome("found", designs=designs)


def _blocked(design: Design, parts: Ints, place: int | None) -> Design:
    """`place` counts the better designs that split; None says that they are not all known."""
    words = f"It splits into blocks of {decomposition_type(parts)} runs, each an orthogonal array."
    if place == 0 and not design.proven:
        words = (
            f"The best design of this size is irreducible; this is the best that splits. {words}"
        )
    return replace(design, blocks=parts.astype(np.int64), reason=f"{design.reason} {words}")


def _stored(settler: Settler, target: Slice, top: int) -> list[Design] | None:
    catalog, row = settler.catalog, settler.catalog.slice(target)
    if row is None:
        return None
    designs = []
    for place, split in enumerate(catalog.reducible(target, top)):
        stored = catalog.design(Label.parse(split.design))
        assert stored is not None
        designs.append(_blocked(settler.from_row(stored, target, row), split.run_parts(), place))
    return designs if designs or row.is_whole else None


def _enumerated(settler: Settler, target: Slice, time: float, top: int) -> list[Design] | None:
    """A slice of higher strength is small, and its designs come first; one may split."""
    highest = min(highest_strength(target.levels, target.runs), len(target.levels) - 1)
    designs, best = None, None
    for strength in range(max(highest, target.strength), target.strength - 1, -1):
        designs = _splitting(settler, target._replace(strength=strength), target, time, top)
        best = designs or best
        if len(best or ()) == top:
            break
    return best or designs


def _splitting(
    settler: Settler, listed: Slice, target: Slice, time: float, top: int
) -> list[Design] | None:
    """The first designs of `listed` that split at the target's strength; None if not known."""
    from catalog.enumeration.decomposition import decompose_by_search

    result = settler.all_designs(listed, time * ENUMERATION_SHARE / 3)
    if result is None:
        return None
    cells, designs = result[1], list[Design]()
    for start in range(0, len(cells), _DESIGNS_AT_ONCE):
        try:
            block = cells[start : start + _DESIGNS_AT_ONCE]
            parts = decompose_by_search(target.family, block, _SPLIT_STEPS)
        except OutOfReach:
            return designs or None
        for at in np.flatnonzero(parts.any(axis=1))[: top - len(designs)].tolist():
            design = settler.ranked(listed, cells, start + at, target)
            designs.append(_blocked(design, parts[at], len(designs)))
        if len(designs) == top or settler.deadline.passed:
            return designs or None
    return designs


def _searched(settler: Settler, target: Slice, time: float, firsts: list[int]) -> Outcome:
    """Split the best array found; failing that, join two smaller ones as well as can be."""
    from catalog.enumeration.decomposition import split_array

    if target.runs > MAX_RUNS:
        return Outcome("unknown")
    whole = settler.settle(target, time / 2)
    if whole.status == "impossible":
        return whole
    for design in whole.designs:
        array = Array(design.levels, design.array)
        parts = split_array(array, target.strength, _SPLIT_STEPS, settler.deadline).parts
        if parts.any():
            return Outcome("found", designs=[_blocked(design, parts, None)])
    for first in reversed(firsts):
        time /= 2
        if joined := _joined(settler, target, first, time):
            return Outcome("found", designs=[joined])
    return Outcome("unknown")


def _joined(settler: Settler, target: Slice, first: int, time: float) -> Design | None:
    from catalog.search.placement import best_placement

    sizes = (first, target.runs - first)
    outcomes = {n: settler.settle(target.family.at(n), time / 2) for n in sorted(set(sizes))}
    if not all(outcome.designs for outcome in outcomes.values()):
        return None
    one, two = (
        Array(settler.levels, outcomes[n].designs[0].array).with_levels(target.levels)
        for n in sizes
    )
    added = best_placement(one, [two], settler.deadline, settler.seed, exhaustive=False).array
    union = one.union(added)
    pattern = gwlp(union)
    proven = is_unbeatable(union, pattern)
    reason = (
        "No split of a better array was found, so this one joins two smaller arrays. "
        + bound_words(target.levels, target.runs, pattern, proven)
    )
    design = computed_design(union, pattern, settler.levels, target.strength, proven, reason)
    return _blocked(design, np.repeat([0, 1], sizes), None)
