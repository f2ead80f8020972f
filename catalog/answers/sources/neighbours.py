"""Arrays derived from the records of neighbouring levels or smaller sizes.

A *step* here is one such derivation (see `catalog.search.steps`). The *table* is the records that
are shipped with the program.
"""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from itertools import count

from catalog.answers.evidence import Searched
from catalog.answers.inquiry import Inquiry
from catalog.arrays.types import Levels
from catalog.runtime.work import Allowance, Steps, growing
from catalog.search import MAX_SEARCH_RUNS, methods
from catalog.search.cosets.unions import CosetUnion, can_be_annealed
from catalog.search.steps.derivations import Case, Derivation, derivations
from catalog.search.steps.replacement import Replacer
from catalog.store.record_text import Record, shipped_of

# The records of some levels, by their runs.
Records = Callable[[Levels], Mapping[int, Record]]

# A search's first try gets this many times its least work, and each later pass more, up to a limit.
_FIRST_TRIES, _GROWTH, _LARGEST_STEP = 4, 1.5, 0.4
_FIRST_IMPROVEMENT, _IMPROVEMENT_GROWTH = 0.015, 1.2


def near_the_table(inquiry: Inquiry) -> Steps | None:
    """Derive arrays from the shipped records, if the size has no record of its own.

    A size that has one gains nothing, since these derivations were already tried on the table.
    """
    levels, _, runs = inquiry.target
    records = cache(lambda own: {record.runs: record for record in shipped_of(own)})
    return None if runs in records(levels) else by_steps(inquiry, records)


def by_steps(inquiry: Inquiry, records: Records) -> Steps:
    """Make the derivations that need no search at once. Then try those that do, in turn, with ever
    more work.
    """
    levels, _, runs = inquiry.target
    if runs > MAX_SEARCH_RUNS:
        return
    allowance = yield 0
    start = cache(lambda case: Replacer(records(case.levels)[case.runs].union()))
    pattern = cache(lambda case: start(case).union.pattern())
    steps = list(derivations(Case(levels, runs), records))

    def take(step: Derivation, allowance: Allowance, seed: int) -> None:
        rival = inquiry.best.gwlp if inquiry.best else None
        if array := step.made(list(map(start, step.sources)), rival, allowance, seed):
            inquiry.offer(array, Searched(step.method, inquiry.means.seed))

    def is_promising(step: Derivation) -> bool:
        patterns = list(map(pattern, step.sources))
        return not inquiry.best or step.may_beat(inquiry.best.gwlp, patterns)

    for step in steps:
        if not step.least_work:
            take(step, allowance, 0)
    searches = [step for step in steps if step.least_work]
    seeds = count(1000 * inquiry.means.seed + 1)
    for tries in growing(_FIRST_TRIES, _GROWTH):
        if not (searches := list(filter(is_promising, searches))):
            return
        for step in searches:
            allowance = yield min(tries * step.least_work, _LARGEST_STEP)
            if inquiry.is_best_known:
                return
            take(step, allowance, next(seeds))


def improve_best(inquiry: Inquiry) -> Steps:
    """Go on from the best array in hand: by exchanging its columns, and in turn by annealing all."""
    target, seed = inquiry.target, inquiry.means.seed
    if not can_be_annealed(target):
        return
    as_cosets = lru_cache(maxsize=1)(CosetUnion.of)
    for turn, work in enumerate(growing(_FIRST_IMPROVEMENT, _IMPROVEMENT_GROWTH)):
        allowance = yield min(work, _LARGEST_STEP)
        if inquiry.is_best_known:
            return
        if not inquiry.best:
            continue
        # Put off for start-up time.
        from catalog.search.cosets.columnwise import ColumnSearch
        from catalog.search.cosets.search import CosetSearch

        start, aim, own_seed = as_cosets(inquiry.best.array), inquiry.aim, 1000 * seed + turn
        if turn % 2 == 0:
            method = methods.COLUMN_EXCHANGE
            search = ColumnSearch(aim.levels, aim.runs, aim.strength, own_seed)
            union = search.exchanged(start, allowance)
        else:
            method = methods.ANNEALING_AGAIN
            union = CosetSearch(aim, own_seed).reheated(start, allowance)
        if union:
            inquiry.offer(union.array(), Searched(method, seed))
