"""Recipes for arrays of strength 2: a frame, with a recipe to replace each of its columns.

A recipe is planned from the top, without making any array. The frame's narrow columns supply what
they can of the *need*, the largest level counts first, and its wide column must supply the rest.
Divisibility and Rao's bound end most branches.

The need is the columns that are still wanted, by level count. Frames, with their narrow and wide
columns, are explained in `frames`.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import cycle
from typing import NamedTuple

import numpy as np

from catalog.arrays.levels import level_classes
from catalog.arrays.types import Ints, Levels
from catalog.constructions.frames import Frame, frames, merging_frames

# Level counts in descending order, each with its number of columns.
Need = tuple[tuple[int, int], ...]


class Recipe(NamedTuple):
    """How to make an array. A recipe without a frame is one column, which numbers the runs."""

    runs: int
    frame: Frame | None = None
    fillings: tuple[tuple["Recipe", ...], ...] = ()  # for the first columns of each narrow kind
    wide: "Recipe | None" = None
    work: float = 0.0
    width: int = 1  # about how many columns it gives, with the spare ones


def need_of(levels: Levels) -> Need:
    return tuple(reversed(level_classes(levels)))


def recipes(runs: int, need: Need, searching: bool) -> Iterator[Recipe]:
    """A recipe for each frame that can supply the need. Only if `searching` may they need a search."""
    if need == ((runs, 1),):
        yield Recipe(runs)
    elif _may_fit(runs, need):
        for frame in _frames_for(runs, need, searching):
            if recipe := _planned(runs, frame, need, searching):
                yield recipe


@lru_cache(maxsize=1 << 16)
def first_recipe(runs: int, need: Need, searching: bool) -> Recipe | None:
    """Any recipe for the need, one without a search if there is such."""
    if searching and (cheap := first_recipe(runs, need, False)):
        return cheap
    return next(recipes(runs, need, searching), None)


def columns_of(recipe: Recipe, need: Need, room: int) -> list[Ints]:
    """The planned columns, and spare ones of the needed level counts: about `room` of each kind."""
    frame = recipe.frame
    if frame is None:
        return [np.arange(recipe.runs)]
    columns = []
    if wide := recipe.wide or _spare(frame.wide, need):
        smalls = _unpinned(columns_of(wide, need, room), frame.pinned)
        columns += [np.repeat(small, recipe.runs // frame.wide) for small in smalls]
    for narrow, planned in zip(frame.narrow, recipe.fillings, strict=True):
        fillings = planned or tuple(filter(None, [_spare(narrow.level_count, need)]))
        if fillings and narrow.columns:
            made = {id(own): own for own in fillings}
            parts = {key: columns_of(own, need, room) for key, own in made.items()}
            count = max(len(planned), room // max(map(len, parts.values())), 1)
            matrix = narrow.take(some_of(narrow.columns, count))
            for column, filling in zip(np.ascontiguousarray(matrix.T), cycle(fillings)):
                columns += [small[column] for small in parts[id(filling)]]
    return columns


def some_of(columns: int, count: int) -> Ints:
    """The numbers of `count` of an array's columns, drawn at random with a fixed seed.

    The first columns of a regular array lie in a subspace, and would be a poor choice.
    """
    if count >= columns:
        return np.arange(columns)
    return np.random.RandomState(0).permutation(columns)[:count]


def _unpinned(columns: list[Ints], pinned: Levels) -> list[Ints]:
    """The columns without those that a frame pins, and with the runs sorted by the pinned ones."""
    if not pinned:
        return columns
    counts = [int(column.max()) + 1 for column in columns]
    keys = []
    for count in pinned:
        keys.append(columns.pop(counts.index(count)))
        counts.remove(count)
    order = np.lexsort(keys[::-1])
    return [column[order] for column in columns]


def _spare(runs: int, need: Need) -> Recipe | None:
    """A recipe for a column that the plan leaves free, to give more columns to choose from."""
    return first_recipe(runs, part, False) if (part := _most(runs, need, False)) else None


def _may_fit(runs: int, need: Need) -> bool:
    """Whether divisibility and Rao's bound allow the need in these runs."""
    freedom = 0
    for at, (count, columns) in enumerate(need):
        freedom += (count - 1) * columns
        if runs % (count * count if columns > 1 else count):
            return False
        for other, _ in need[:at]:
            if runs % (count * other):
                return False
    return freedom < runs


def _frames_for(runs: int, need: Need, searching: bool) -> Iterator[Frame]:
    yield from frames(runs, searching)
    counts = [count for count, _ in need]
    # A column of 16 levels is also the way to five of 4.
    if 4 in counts and 16 not in counts and runs % 32 == 0:
        counts.append(16)
    for merged in counts:
        yield from merging_frames(runs, merged, searching)


def _planned(runs: int, frame: Frame, need: Need, searching: bool) -> Recipe | None:
    """The recipe that supplies the need with this frame, if there is one."""
    fillings, width, work = [], 0, frame.work
    for narrow in frame.narrow:
        own: list[Recipe] = []
        while len(own) < narrow.columns and (part := _most(narrow.level_count, need, searching)):
            wanted = dict(need)
            times = min(narrow.columns - len(own), *(wanted[s] // k for s, k in part))
            filling = first_recipe(narrow.level_count, part, searching)
            assert filling
            own += [filling] * times
            need, work = _changed(need, part, -times), work + filling.work
        fillings.append(tuple(own))
        width += narrow.columns * own[0].width if own else 0
    if frame.pinned and not fillings[0]:
        return None
    wide = None
    if need := _changed(need, need_of(frame.pinned), 1) if frame.pinned else need:
        if not (wide := first_recipe(frame.wide, need, searching)):
            return None
        width, work = width + wide.width - len(frame.pinned), work + wide.work
    return Recipe(runs, frame, tuple(fillings), wide, work, width)


def _changed(need: Need, part: Need, times: int) -> Need:
    """The need plus `times` the part."""
    total = dict(need)
    for count, columns in part:
        total[count] = total.get(count, 0) + times * columns
    return tuple(sorted((item for item in total.items() if item[1]), reverse=True))


@lru_cache(maxsize=1 << 16)
def _most(runs: int, need: Need, searching: bool) -> Need:
    """The part of the need that these runs supply, taking the largest level counts first."""
    part: Need = ()
    for count, columns in need:
        low, high = 0, 0 if runs % count else min(columns, (runs - 1) // (count - 1))
        while low < high:
            middle = (low + high + 1) // 2
            if first_recipe(runs, (*part, (count, middle)), searching):
                low = middle
            else:
                high = middle - 1
        if low:
            part += ((count, low),)
    return part
