"""Which known arrays give an array of some levels and runs in one step, and taking that step."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from math import isqrt
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.distances import agreement_patterns
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Levels
from catalog.runtime.work import Allowance
from catalog.search import MAX_PATTERNS
from catalog.search.steps.replacement import Replacement, Replacer, replacements_into

# The most copies of one array in a union without a label.
_MAX_COPIES = 8
# A concatenation's shortest useful try: a fixed part, and one for each factor and pair of runs.
_TRY_SECONDS, _PAIR_SECONDS = 1e-3, 5e-9
# An extension's: a fixed part, and one for each run. Larger arrays have large groups, and are cheap.
_EXTENSION_SECONDS, _RUN_SECONDS, _MOST_RUNS_CHARGED = 2e-3, 1e-5, 720


class Case(NamedTuple):
    """Ascending levels and a run size: what a record is the best array for."""

    levels: Levels
    runs: int


def without_a_factor(case: Case) -> list[Case]:
    """The cases of the same size that lack one of its factors."""
    steps = (Replacement((count,), ()) for count in sorted(set(case.levels)))
    return [Case(step.after(case.levels), case.runs) for step in steps]


@dataclass(frozen=True)
class Derivation(ABC):
    """One step, from the arrays of the cases `sources` to an array of `target`."""

    target: Case
    sources: tuple[Case, ...]

    @property
    @abstractmethod
    def method(self) -> str:
        """The words that a record made by this step carries."""

    @property
    def least_work(self) -> float:
        """The work of a search's shortest useful try; 0 for a step that is exact."""
        return 0

    def may_beat(self, rival: Gwlp, patterns: Sequence[Gwlp]) -> bool:
        """False if the step is not worth taking from arrays with these GWLPs."""
        return True

    @abstractmethod
    def made(
        self, starts: Sequence[Replacer], rival: Gwlp | None, allowance: Allowance, seed: int
    ) -> Array | None:
        """Take the step, and return an orthogonal array. None if it finds none, or cannot beat the
        `rival` GWLP.
        """


@dataclass(frozen=True)
class Replaced(Derivation):
    """A factor of an array of the same size is dropped, collapsed or split, or two are merged."""

    step: Replacement

    @property
    def method(self) -> str:
        return self.step.method

    def made(
        self, starts: Sequence[Replacer], rival: Gwlp | None, allowance: Allowance, seed: int
    ) -> Array | None:
        choice = starts[0].best(self.step, allowance)
        if choice is None or (rival and not choice.beats(rival, self.target.runs)):
            return None
        return starts[0].made(choice)


class Doubled(Derivation):
    """A two-level array X becomes [X X; X −X], which keeps strength 3 (Chen and Cheng, 2006)."""

    method = "doubling a record"

    def made(
        self, starts: Sequence[Replacer], rival: Gwlp | None, allowance: Allowance, seed: int
    ) -> Array:
        rows = starts[0].array.rows
        return Array(self.target.levels, np.block([[rows, rows], [rows, 1 - rows]]))


class Extended(Derivation):
    """An array of the same size gains a factor, whose column is searched for."""

    method = "adding a factor to a record"

    @property
    def least_work(self) -> float:
        return _EXTENSION_SECONDS + _RUN_SECONDS * min(self.target.runs, _MOST_RUNS_CHARGED)

    def may_beat(self, rival: Gwlp, patterns: Sequence[Gwlp]) -> bool:
        """Whether the source's GWLP is below the rival's. A further factor takes no word away."""
        return (*patterns[0], 0) < rival

    def made(
        self, starts: Sequence[Replacer], rival: Gwlp | None, allowance: Allowance, seed: int
    ) -> Array | None:
        # Put off for start-up time.
        from catalog.search.cosets.columnwise import ColumnSearch

        search = ColumnSearch(*self.target, leading_zeros(rival) if rival else 2, seed)
        union = search.extended(starts[0].union, allowance)
        return union.array() if union else None


class Concatenated(Derivation):
    """Smaller arrays are stacked. If they lack a factor, that factor tells them apart."""

    @property
    def method(self) -> str:
        return f"concatenating {len(self.sources)} records"

    @property
    def least_work(self) -> float:
        levels, runs = self.target
        return _TRY_SECONDS + _PAIR_SECONDS * len(levels) * runs**2

    def may_beat(self, rival: Gwlp, patterns: Sequence[Gwlp]) -> bool:
        """Whether the triangle inequality leaves the union a chance to beat the rival.

        n·√Aj is the length of a vector that adds over the parts, so the longest part's vector can
        be shortened by at most the others' lengths. A union that gains two in strength is too rare
        to look for.
        """
        at = min(map(leading_zeros, patterns))
        if at == len(patterns[0]) or any(rival[:at]):
            return True
        pairs = zip(patterns, self.sources, strict=True)
        *others, longest = sorted(isqrt(int(own[at] * case.runs**2)) for own, case in pairs)
        least = max(longest - sum(length + 1 for length in others), 0) ** 2
        return leading_zeros(rival) <= at + 1 and least <= rival[at] * self.target.runs**2

    def made(
        self, starts: Sequence[Replacer], rival: Gwlp | None, allowance: Allowance, seed: int
    ) -> Array:
        # Put off for start-up time.
        from catalog.search.steps.concatenation import concatenate

        is_labelled = self.sources[0].levels != self.target.levels
        return concatenate([start.array for start in starts], is_labelled, allowance, seed)


def derivations(target: Case, sizes: Callable[[Levels], Collection[int]]) -> Iterator[Derivation]:
    """Every step into the target. `sizes` gives the run sizes at which some levels have an array.

    >>> known = {(2, 2, 2): [4], (2, 2, 4): [8]}
    >>> [own.method for own in derivations(Case((2,) * 4, 8), lambda own: known.get(own, []))]
    ['splitting a factor of a record', 'concatenating 2 records']
    """
    levels, runs = target
    for step in replacements_into(levels):
        if runs in sizes(before := step.before(levels)):
            yield Replaced(target, (Case(before, runs),), step)
    half = Case(levels[: len(levels) // 2], runs // 2)
    is_even = levels[-1] == 2 and len(levels) % 2 == 0 and runs % 2 == 0
    if is_even and half.runs in sizes(half.levels):
        yield Doubled(target, (half,))
    if agreement_patterns(levels) <= MAX_PATTERNS:
        yield from (Concatenated(target, parts) for parts in _partitions(target, sizes))
        parents = (part for part in without_a_factor(target) if runs in sizes(part.levels))
        yield from (Extended(target, (parent,)) for parent in parents)


def _partitions(
    target: Case, sizes: Callable[[Levels], Collection[int]]
) -> Iterator[tuple[Case, ...]]:
    """The sets of smaller cases whose arrays could be stacked to give the target.

    Those are one part for each level of a factor that the parts lack, and any two parts whose sizes
    add up. If there are no two such parts, a few copies of one are taken.
    """
    levels, runs = target
    for count in sorted(set(levels), reverse=True):
        rest = Replacement((count,), ()).after(levels)
        if runs % count == 0 and runs // count in sizes(rest):
            yield (Case(rest, runs // count),) * count
    known = sorted(sizes(levels), reverse=True)
    firsts = [size for size in known if 2 * size <= runs and runs - size in known]
    yield from ((Case(levels, runs - size), Case(levels, size)) for size in firsts)
    divisors = [size for size in known if runs % size == 0 and 2 < runs // size <= _MAX_COPIES]
    if divisors and not firsts:
        yield (Case(levels, divisors[0]),) * (runs // divisors[0])
