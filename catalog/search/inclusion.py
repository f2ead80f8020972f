"""Relabelling an array so that it holds given runs.

Backtracking chooses a run of the array to *host* each. A column can then serve a factor if two
hosts agree in it exactly when their given runs agree in the factor, and Kuhn's algorithm matches
the factors with such columns.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.arrays.models import Combination, Factors
from catalog.arrays.types import Ints, Levels
from catalog.runtime.work import Allowance

Flags = NDArray[np.bool_]

# The work of trying one host: to set it up, for each factor, and for each entry of the array.
_HOST_SECONDS, _FACTOR_SECONDS, _ENTRY_SECONDS = 1e-4, 6e-6, 4e-9


class Freedom(NamedTuple):
    """What a relabelling may change. Factors of one kind may exchange columns, and a factor's
    levels may be permuted unless it is listed below.
    """

    kinds: Sequence[Hashable]
    only_reversed: Factors = ()  # whose levels keep their order, up or down
    unchanged: Factors = ()  # whose levels keep their symbols


class Relabellings:
    """The arrays made from `rows` that hold all the `included` runs, one for each choice of hosts.

    The first changes least. An included run may leave factors open. `is_complete` says afterwards
    whether the allowance was enough to try all hosts.
    """

    def __init__(
        self,
        levels: Levels,
        rows: Ints,
        included: Sequence[Combination],
        freedom: Freedom,
        allowance: Allowance,
    ) -> None:
        self._levels, self._rows, self._allowance = np.array(levels), rows, allowance
        self._wanted = np.full((len(included), len(levels)), -1)
        for run, cell in zip(self._wanted, included, strict=True):
            run[[f for f, _ in cell]] = [level for _, level in cell]
        numbers = {kind: number for number, kind in enumerate(dict.fromkeys(freedom.kinds))}
        self._kinds = np.array([numbers[kind] for kind in freedom.kinds])
        self._in_kind = np.eye(len(numbers))[self._kinds]
        self._is_unchanged = np.isin(range(len(levels)), freedom.unchanged)
        self._is_rigid = np.isin(range(len(levels)), freedom.only_reversed) | self._is_unchanged
        self.is_complete = True

    def __iter__(self) -> Iterator[Ints]:
        alike = self._kinds[:, None] == self._kinds
        return self._extend([], alike, alike & ~self._is_unchanged[:, None])

    def _extend(self, hosts: list[int], straight: Flags, mirrored: Flags) -> Iterator[Ints]:
        """Choose a host for the next included run, and go on by backtracking.

        `straight` (factors × columns) says which column can still serve which factor. `mirrored`
        says the same of the reversed column, for factors whose levels keep their order.
        """
        wanted, rows = self._wanted[len(hosts)], self._rows
        for host in self._promising(hosts):
            self._allowance.spent += _HOST_SECONDS + _FACTOR_SECONDS * len(wanted)
            if self._allowance.left <= 0 or self._allowance.deadline.passed:
                self.is_complete = False
                return
            is_fit = np.ones_like(straight)
            for earlier, other in zip(self._wanted, hosts, strict=False):
                is_same = (wanted == earlier)[:, None] == (rows[host] == rows[other])
                is_fit &= is_same | ((wanted < 0) | (earlier < 0))[:, None]
            is_free = (~self._is_rigid | (wanted < 0))[:, None]
            up = straight & is_fit & (is_free | (wanted[:, None] == rows[host]))
            down = (
                mirrored & is_fit & (is_free | (wanted[:, None] == self._levels - 1 - rows[host]))
            )
            if (columns := _matching(up | down)) is None:
                continue
            if len(hosts) + 1 < len(self._wanted):
                yield from self._extend([*hosts, host], up, down)
            else:
                yield self._relabelled([*hosts, host], columns, up)

    def _promising(self, hosts: list[int]) -> list[int]:
        """The runs that could host the next included run, those nearest to it first.

        Such a run agrees with each earlier host in as many columns of each kind as the two included
        runs require.
        """
        wanted, rows = self._wanted[len(hosts)], self._rows
        self._allowance.spent += _HOST_SECONDS + _ENTRY_SECONDS * rows.size * (1 + len(hosts))
        is_promising = np.ones(len(rows), dtype=bool)
        for earlier, other in zip(self._wanted, hosts, strict=False):
            is_set = (wanted >= 0) & (earlier >= 0)
            agreements = (rows == rows[other]) @ self._in_kind
            least = (is_set & (wanted == earlier)) @ self._in_kind
            most = least + ~is_set @ self._in_kind
            is_promising &= ((least <= agreements) & (agreements <= most)).all(axis=1)
        order = np.argsort(-(rows == wanted).sum(axis=1), kind="stable")
        return list(order[is_promising[order]])

    def _relabelled(self, hosts: list[int], columns: list[int], straight: Flags) -> Ints:
        rows = self._rows[:, columns]
        for factor, column in enumerate(columns):
            level_of = np.arange(self._levels[factor])
            if self._is_rigid[factor] and not straight[factor, column]:
                level_of = level_of[::-1]
            for symbol, level in zip(rows[hosts, factor], self._wanted[:, factor], strict=True):
                if level >= 0:
                    other = np.flatnonzero(level_of == level)[0]
                    level_of[other], level_of[symbol] = level_of[symbol], level
            rows[:, factor] = level_of[rows[:, factor]]
        return rows


def _matching(can_serve: Flags) -> list[int] | None:
    """A different column for each factor, its own where that is easy. None if there is no way."""
    if not (can_serve.any(axis=0).all() and can_serve.any(axis=1).all()):
        return None
    served = {column: column for column in np.flatnonzero(can_serve.diagonal()).tolist()}

    def place(factor: int, tried: set[int]) -> bool:
        options = np.flatnonzero(can_serve[factor]).tolist()
        for column in sorted(options, key=served.__contains__):
            if column not in tried:
                tried.add(column)
                if column not in served or place(served[column], tried):
                    served[column] = factor
                    return True
        return False

    if all(place(factor, set()) for factor in np.flatnonzero(~can_serve.diagonal()).tolist()):
        return sorted(served, key=served.__getitem__)
    return None
