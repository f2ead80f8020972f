"""A search for one run that holds no forbidden combination.

This is a constraint satisfaction problem, solved by backtracking with propagation. Forbidden pairs
are kept arc consistent (Mackworth, 1977). A longer combination removes its last level once all its
others are chosen. The factor tried next has the fewest levels left for the failures that it has
had a part in (Boussemart, Hemery, Lecoutre and Sais, 2004), and the search restarts ever more
rarely. It is complete, so finding nothing is a proof, unless its work runs out first.

A *symbol* is one level of one factor, and has one bit. A set of symbols is one Python integer.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from catalog.arrays.models import Factors, Model, linked_groups

# The failures before the first restart, and how their number grows from one restart to the next.
_FIRST_RESTART, _RESTART_GROWTH = 30, 1.5
# Work is counted in looks at a factor or a combination. Following up a change costs this many.
_CHANGE_WORK = 10


class GaveUp(Exception):
    """The search ran out of work, and so has shown nothing."""


class Exclusions:
    """A model's forbidden combinations, as sets of symbols.

    The levels of a factor that no combination names are all alike, so one stands for them.
    """

    def __init__(self, model: Model) -> None:
        mentions = Counter(setting for own in model.forbidden for setting in own)
        self.groups = linked_groups({tuple(f for f, _ in own) for own in model.forbidden})
        # For each factor: its named levels, and then the one that stands for the others.
        self.kinds: list[list[int]] = []
        # For each factor: the symbol of each level, and the set of all its symbols.
        self.symbol: list[list[int]] = []
        self.symbols_of: list[int] = []
        self.setting: dict[int, tuple[int, int]] = {}
        for factor, count in enumerate(model.levels):
            self._add_factor([mentions[factor, level] for level in range(count)])
        # For each symbol: those that it is forbidden with, and the rest of each longer combination.
        self.excluded = dict.fromkeys(self.setting, 0)
        self.longer: dict[int, list[int]] = {symbol: [] for symbol in self.setting}
        self.usable = sum(self.setting)
        for combination in model.forbidden:
            self._add_combination({self.symbol[f][level] for f, level in combination})

    def _add_factor(self, mentions: list[int]) -> None:
        factor = len(self.kinds)
        named = [level for level, times in enumerate(mentions) if times]
        kinds = named + [level for level, times in enumerate(mentions) if not times][:1]
        symbols = {}
        # The search tries low bits first, so they go to the levels that are named least.
        for level in sorted(kinds, key=mentions.__getitem__):
            symbols[level] = 1 << len(self.setting)
            self.setting[symbols[level]] = (factor, level)
        self.kinds.append(kinds)
        self.symbol.append([symbols.get(s, symbols[kinds[-1]]) for s in range(len(mentions))])
        self.symbols_of.append(sum(symbols.values()))

    def _add_combination(self, symbols: set[int]) -> None:
        whole = sum(symbols)
        for symbol in symbols:
            if len(symbols) == 1:
                self.usable &= ~symbol
            elif len(symbols) == 2:
                self.excluded[symbol] |= whole - symbol
            else:
                self.longer[symbol].append(whole - symbol)


@lru_cache(maxsize=8)
def exclusions_of(model: Model) -> Exclusions:
    return Exclusions(model)


class _State(NamedTuple):
    possible: int  # the symbols that the run may still hold
    chosen: int  # those of them that are the last of their factor


class RunSearch:
    """Searches among one model's runs. It counts their `work`, and learns from their failures."""

    def __init__(self, exclusions: Exclusions) -> None:
        self._exclusions = exclusions
        self._failures = [1] * len(exclusions.kinds)
        self._starts: dict[Factors, _State | None] = {}
        self.work = 0

    def find(self, group: Factors, required: int, preferred: int, work: int) -> int | None:
        """The symbols of an allowed run of the group's factors, or None if there is no such run.

        The run holds the `required` symbols, and the `preferred` ones where it readily can.
        Raises GaveUp when it has done more than `work` without an answer.
        """
        last_work = self.work + work
        start = state = self._start(group, required)
        decisions: list[tuple[_State, int, int]] = []
        failures, restart_at = 0, float(_FIRST_RESTART)
        while state is not None or decisions:
            if state is not None:
                factor = self._most_constrained(group, state)
                if factor is None:
                    return state.chosen
                options = state.possible & self._exclusions.symbols_of[factor]
                symbol = options & preferred or next(members(options))
                decisions.append((state, factor, symbol))
                state = self._without(state, options - symbol, [factor])
            elif self.work > last_work:
                raise GaveUp
            elif failures < restart_at:
                failures += 1
                earlier, factor, symbol = decisions.pop()
                state = self._without(earlier, symbol, [factor])
            else:
                failures, restart_at = 0, restart_at * _RESTART_GROWTH
                state, decisions = start, []
        return None

    def _start(self, group: Factors, required: int) -> _State | None:
        """What follows for the group from the combinations and the `required` symbols alone."""
        exclusions = self._exclusions
        if group not in self._starts:
            self._starts[group] = self._without(_State(exclusions.usable, 0), 0, group)
        state = self._starts[group]
        for symbol in members(required):
            factor, _ = exclusions.setting[symbol]
            if state is not None:
                state = self._without(state, exclusions.symbols_of[factor] - symbol, [factor])
        return state

    def _most_constrained(self, group: Factors, state: _State) -> int | None:
        """The open factor with the fewest levels for its failures; None if all are chosen."""
        self.work += len(group)
        symbols_of, (possible, chosen) = self._exclusions.symbols_of, state
        return min(
            (factor for factor in group if not symbols_of[factor] & chosen),
            key=lambda f: (symbols_of[f] & possible).bit_count() / self._failures[f],
            default=None,
        )

    def _without(self, state: _State, removed: int, changed: Iterable[int]) -> _State | None:
        """The state once the `changed` factors have lost the `removed` symbols, with all that
        follows from that. None if some factor is left with no level."""
        exclusions = self._exclusions
        possible, chosen = state.possible & ~removed, state.chosen
        waiting = dict.fromkeys(changed)
        while waiting:
            factor, _ = waiting.popitem()
            options = possible & exclusions.symbols_of[factor]
            if not options:
                return None
            self.work += _CHANGE_WORK
            # What every level left to this factor is forbidden with cannot be in the run.
            lost = possible
            for symbol in members(options):
                lost &= exclusions.excluded[symbol]
                if not lost:
                    break
            if options.bit_count() == 1 and not options & chosen:
                chosen |= options
                lost |= self._last_of_combinations(options, possible, chosen)
            possible &= ~lost
            for symbol in members(lost):
                other, _ = exclusions.setting[symbol]
                if not possible & exclusions.symbols_of[other]:
                    self._failures[factor] += 1
                    self._failures[other] += 1
                    return None
                waiting[other] = None
        return _State(possible, chosen)

    def _last_of_combinations(self, symbol: int, possible: int, chosen: int) -> int:
        """The symbols that would complete a longer combination, now that `symbol` is chosen."""
        rests, lost = self._exclusions.longer[symbol], 0
        self.work += len(rests) // 2
        for rest in rests:
            if rest & possible == rest:
                # A symbol is removed before it could be chosen as the last, so one is always open.
                still_open = rest & ~chosen
                if still_open.bit_count() == 1:
                    lost |= still_open
        return lost


def members(symbols: int) -> Iterator[int]:
    """Each symbol of a set, from the lowest bit.

    >>> list(members(0b10110))
    [2, 4, 16]
    """
    while symbols:
        lowest = symbols & -symbols
        yield lowest
        symbols -= lowest
