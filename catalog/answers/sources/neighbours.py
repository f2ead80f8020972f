"""Arrays made from the records of neighbouring levels, and annealed on from there."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from random import Random

import numpy as np

from catalog.answers.evidence import Searched
from catalog.answers.inquiry import Inquiry
from catalog.arrays.array import Array, cell_rows
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.levels import is_part_of
from catalog.arrays.types import Ints, Levels
from catalog.runtime.work import Allowance, Steps, growing
from catalog.search import MAX_PATTERNS
from catalog.search.columns import choose_columns
from catalog.search.cosets.unions import CosetUnion, level_primes
from catalog.store.record_text import Record
from catalog.store.rows import stored_levels

_CHOICE = 0.002
_SPLITS_TRIED = 3
# Only so many of the best arrays made from neighbours are annealed.
_STARTS = 2


def neighbouring_levels(levels: Levels, counts: Sequence[int]) -> set[Levels]:
    """With a factor more or fewer, or with one that splits or collapses into some of these.

    >>> sorted(neighbouring_levels((2, 3), (2, 3, 6)))
    [(2,), (2, 2, 3), (2, 3, 3), (2, 3, 6), (2, 6), (3,), (3, 6), (6,)]
    """
    own, found = Counter(levels), []
    for count in counts:
        parts = _parts(count)
        taken = {part for size in range(len(parts) + 1) for part in combinations(parts, size)}
        found += [own - Counter(part) + Counter([count]) for part in taken if Counter(part) <= own]
    found += [own - Counter([count]) for count in own]
    return {tuple(sorted(each.elements())) for each in found} - {levels, ()}


def _parts(count: int) -> Levels:
    """The level counts of the orthogonal columns that a column can be replaced by."""
    primes = level_primes(count)
    return (2, 2, 2) if count == 4 else primes if len(primes) > 1 else ()


def _split(column: Ints, count: int) -> Ints:
    digits = cell_rows(level_primes(count), column)
    return np.column_stack([digits, digits.sum(axis=1) % 2]) if count == 4 else digits


def from_neighbours(inquiry: Inquiry, neighbours: Sequence[Record]) -> Steps:
    """The neighbours may include the target's own record."""
    target, seed = inquiry.target, inquiry.means.seed
    if agreement_patterns(target.levels) > MAX_PATTERNS:
        return
    yield 0
    made = [
        (inquiry.offer(array, Searched(method, seed)), method, array)
        for record in neighbours
        for method, array in _made_from(record.array(), target.levels, Random(seed))
    ]
    made.sort(key=lambda own: own[0])
    best = [(method, CosetUnion.of(array)) for _, method, array in made[:_STARTS]]
    best += [
        ("adding a factor to a record", record.union())
        for record in neighbours
        if Counter(stored_levels(record.levels)) < Counter(target.levels)
    ]
    search, method = None, ""
    for work in growing(0.02, 1.05) if best else ():
        allowance = yield work
        if inquiry.is_best_known:
            return
        from catalog.search.cosets.search import CosetSearch

        search = search or CosetSearch(target, seed)
        if best:
            name, start = best.pop(0)
            found = search.adopt(start, allowance, inquiry.aim.strength)
            method = name if found else method
        else:
            found = search.run(allowance, inquiry.aim.strength)
        if found:
            inquiry.offer(
                found.array(), Searched(f"{method}, and annealing" if method else "annealing", seed)
            )


def _made_from(array: Array, levels: Levels, random: Random) -> Iterator[tuple[str, Array]]:
    (count,) = Counter(array.levels) - Counter(levels) or [None]
    if array.levels == levels:
        yield "starting from the earlier record", array
    elif is_part_of(levels, array.levels):
        yield "dropping a factor of a record", choose_columns(array, levels, Allowance(_CHOICE), 0)
    elif count:
        verb = "collapsing" if array.factors == len(levels) else "splitting"
        places = [place for place, own in enumerate(array.levels) if own == count]
        for turn, place in enumerate(
            sorted(places * _SPLITS_TRIED, key=lambda _: random.random())[:_SPLITS_TRIED]
        ):
            # The first keeps the order of the levels, and so the cosets.
            relabelled = np.argsort([random.random() if turn else level for level in range(count)])
            kept = [factor for factor in range(array.factors) if factor != place]
            rows = np.hstack([array.rows[:, kept], _split(relabelled[array.rows[:, place]], count)])
            parent = Array([*(array.levels[f] for f in kept), *_parts(count)], rows)
            yield (
                f"{verb} a factor of a record",
                choose_columns(parent, levels, Allowance(_CHOICE), 0),
            )
