"""A race against a record: one long search from nothing, which goes on only while it keeps up.

Steps from other records win most at first. Once they are used up, what still beats a record is a
search over unions of cosets that runs for seconds. On most cases that search stays far behind the
record, and shows so early. Giving up there leaves the work for the cases where it may win.
"""

from catalog.answers.evidence import Searched
from catalog.answers.inquiry import Inquiry
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp
from catalog.runtime.work import Steps
from catalog.search import methods
from catalog.search.cosets.unions import can_be_annealed

# Tuned on mixes of 48 and 72 runs, where no shorter search won. A search may lag by this share of
# the record's first nonzero Aj after one unit of work, by half of it after two, and so on.
LAP = 0.3
_LAG_AFTER_ONE_UNIT = 0.12
# The lag of a search that is further behind, or has no array of the record's strength yet.
_MOST_LAG = 0.15


def race(inquiry: Inquiry, record: Gwlp) -> Steps:
    """Search afresh, in laps, until the search lags too far behind the record's GWLP."""
    target, seed = inquiry.target, inquiry.means.seed
    if not can_be_annealed(target):
        return
    # Put off, since numba takes long to load.
    from catalog.search.cosets.search import CosetSearch

    search, behind = CosetSearch(target, seed), _MOST_LAG
    while search.groups and behind * search.spent < _LAG_AFTER_ONE_UNIT:
        allowance = yield LAP
        if union := search.run(allowance, inquiry.aim.strength):
            behind = lag(inquiry.offer(union.array(), Searched(methods.COSETS, seed)), record)


def lag(pattern: Gwlp, record: Gwlp) -> float:
    """The share by which a GWLP exceeds the record's first nonzero Aj, up to a limit.

    >>> lag((0, 0, 21, 5), (0, 0, 20, 9)), lag((0, 0, 19), (0, 0, 20)), lag((0, 1, 0), (0, 0, 20))
    (0.05, 0.0, 0.15)
    """
    at = leading_zeros(record)
    if pattern <= record:
        return 0.0
    if at == len(record) or any(pattern[:at]):
        return _MOST_LAG
    return min(float((pattern[at] - record[at]) / record[at]), _MOST_LAG)
