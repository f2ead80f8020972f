"""Closing the table of records: no record is left that one step from other records beats.

The *work list* holds the steps still to be tried. When a record improves, every step that starts
from it goes back on the list. The exact steps are cheap, and go first. Concatenating and adding a
factor are short searches with a fixed seed, so they too give the same array every time.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Levels
from catalog.pipeline.records.effort import shipped_effort
from catalog.pipeline.workers.scheduler import Scheduler, together
from catalog.runtime.work import Allowance
from catalog.search.cosets.unions import gwlp_and_pairs
from catalog.search.steps.derivations import Case, Derivation, derivations
from catalog.search.steps.replacement import Replacer
from catalog.store.record_text import Record, shipped
from catalog.store.rows import stored_levels

# A search gets this many times its least work, but no more than the most. One that needs
# more than the most, which is from about 2,000 runs on, is left to the hunt's attempts.
_TRIES, _MOST_WORK = 4, 0.15
_SEED = 0
_STEPS_A_TASK, _RECORDS_A_STAGE = 40, 300


class Known(NamedTuple):
    record: Record
    gwlp: Gwlp


class Trial(NamedTuple):
    """A step, with the records that it starts from and the GWLP that it must beat, if any."""

    derivation: Derivation
    records: tuple[Record, ...]
    rival: Gwlp | None


class Closure:
    """`known` holds the records, and `wanted` the cases whose record may be beaten or is missing."""

    def __init__(self, known: dict[Case, Known], wanted: Iterable[Case]) -> None:
        self.known = known
        wanted = sorted(wanted)
        sizes: dict[Levels, set[int]] = defaultdict(set)
        for levels, runs in chain(known, wanted):
            sizes[levels].add(runs)
        self._steps = [
            step
            for case in wanted
            for step in derivations(case, lambda levels: sizes.get(levels, ()))
            if step.least_work <= _MOST_WORK
        ]
        self._from: dict[Case, list[int]] = defaultdict(list)
        self._into: dict[Case, list[int]] = defaultdict(list)
        for number, step in enumerate(self._steps):
            self._into[step.target].append(number)
            for source in set(step.sources):
                self._from[source].append(number)
        self.work_list: set[int] = set()
        self._factors = 0

    def list_steps_into(self, cases: Iterable[Case]) -> None:
        self.work_list.update(number for case in cases for number in self._into[case])

    def list_steps_from(self, cases: Iterable[Case]) -> None:
        self.work_list.update(number for case in cases for number in self._from[case])

    async def advance(self, scheduler: Scheduler) -> list[Record]:
        """Take steps until the list is empty, or there are enough new records to be worth storing."""
        improved: set[Case] = set()
        while self.work_list and len(improved) < _RECORDS_A_STAGE:
            trials = self.next_trials()
            starts = range(0, len(trials), _STEPS_A_TASK)
            found = await together(
                scheduler.run(winners, trials[start : start + _STEPS_A_TASK]) for start in starts
            )
            for case, better in chain.from_iterable(found):
                if case not in self.known or better.gwlp < self.known[case].gwlp:
                    self._replace(case, better)
                    improved.add(case)
        return [self.known[case].record for case in sorted(improved)]

    def _replace(self, case: Case, better: Known) -> None:
        before = leading_zeros(self.known[case].gwlp) if case in self.known else 2
        self.known[case] = better
        self.list_steps_from([case])
        # A search aims at its rival's strength, so it may now find another array.
        if leading_zeros(better.gwlp) > before:
            self.list_steps_into([case])

    def next_trials(self) -> list[Trial]:
        """Take the next steps off the work list, with those from one record together.

        The exact steps are taken if there are any, and else the searches for one number of factors.
        That number rises from call to call and then starts again, so that a gain is passed on
        before the next step needs it.
        """
        numbers = [n for n in self.work_list if not self._steps[n].least_work]
        if not numbers:
            factors = {n: len(self._steps[n].target.levels) for n in self.work_list}
            later = [own for own in factors.values() if own > self._factors]
            self._factors = min(later or factors.values())
            numbers = [n for n, own in factors.items() if own == self._factors]
        taken = sorted(numbers, key=lambda n: (self._steps[n].sources, n))
        self.work_list.difference_update(taken)
        return [trial for number in taken if (trial := self._trial(self._steps[number]))]

    def _trial(self, step: Derivation) -> Trial | None:
        sources = [self.known[case] for case in step.sources if case in self.known]
        # A user's array may be beaten, but is never a start.
        if len(sources) < len(step.sources) or any(own.record.origin for own in sources):
            return None
        rival = self.known[step.target].gwlp if step.target in self.known else None
        patterns = [own.gwlp for own in sources]
        if rival and not step.may_beat(rival, patterns):
            return None
        return Trial(step, tuple(own.record for own in sources), rival)


def winners(trials: Sequence[Trial]) -> list[tuple[Case, Known]]:
    """The new records that these steps give. It is a pure function, so any worker can run it."""
    replacer = lru_cache(maxsize=4)(lambda record: Replacer(record.union()))
    found = []
    for step, records, rival in trials:
        allowance = Allowance(min(_TRIES * step.least_work, _MOST_WORK))
        array = step.made([replacer(record) for record in records], rival, allowance, _SEED)
        if array is None:
            continue
        pattern, _ = gwlp_and_pairs(array)
        if rival is None or pattern < rival:
            found.append((step.target, Known(Record.of(array, step.method, _SEED), pattern)))
    return found


def shipped_trials() -> list[Trial]:
    """Every step among the shipped records that may win. The table is closed if none does."""
    known = {Case(stored_levels(r.levels), r.runs): Known(r, r.pattern()) for r in shipped()}
    tried = {Case(stored_levels(r.levels), r.runs): r.settled for r in shipped_effort()}
    wanted = [case for case in known.keys() | tried.keys() if not tried.get(case)]
    closure, trials = Closure(known, wanted), []
    closure.list_steps_into(wanted)
    while closure.work_list:
        trials += closure.next_trials()
    return trials
