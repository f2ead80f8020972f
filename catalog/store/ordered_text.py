"""Ordered records as lines of text, and the file of them that comes with the program.

A line is `levels | runs | method | work | generators | base runs`, as in `record_text`, but with
the milliseconds of counted work that the hunt has spent on the case in place of a seed.
"""

import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from catalog.arrays.array import Array
from catalog.arrays.levels import format_levels
from catalog.arrays.types import Levels
from catalog.runtime.encoding import decode
from catalog.search import methods
from catalog.store.record_text import Record, records_in, records_path

ORDERED_HEADER = """\
# oa-catalog ordered records: the least beta pattern known, with every factor ordered.
# levels | runs | method | work | generators | base runs
"""
_FILE_NAME = "ordered.txt"


class OrderedRecord(NamedTuple):
    """An array in which each factor's levels count from low to high, and where it comes from."""

    levels: str
    runs: int
    method: str
    work: float  # in seconds
    cosets: str

    @classmethod
    def of(cls, array: Array, method: str, work: float) -> "OrderedRecord":
        record = Record.of(array, method, None)
        return cls(record.levels, record.runs, method, round(work, 3), record.cosets)

    @property
    def may_be_provable(self) -> bool:
        """Whether the hunt has shown that no array is better. That is only a hint for a build."""
        return self.method == methods.EVERY_RELABELLING

    def array(self) -> Array:
        return self._plain().array()

    def line(self) -> str:
        return self._plain().line()

    def _plain(self) -> Record:
        return Record(self.levels, self.runs, self.method, round(1000 * self.work), self.cosets)

    def __str__(self) -> str:
        return f"{self.levels} in {self.runs} runs"


def shipped_ordered() -> list[OrderedRecord]:
    return _parsed(_shipped_text())


def shipped_ordered_at(levels: Levels, runs: int) -> OrderedRecord | None:
    """The shipped record of these levels and runs. The others are not parsed."""
    line = re.search(rf"^{re.escape(format_levels(levels))} \| {runs} \| .*", _shipped_text(), re.M)
    return _parsed(line[0])[0] if line else None


def _parsed(text: str) -> list[OrderedRecord]:
    return [
        OrderedRecord(own.levels, own.runs, own.method, (own.seed or 0) / 1000, own.cosets)
        for own in records_in(text)
    ]


def _shipped_text() -> str:
    """The text of the shipped ordered records, whose file lies beside that of the other records."""
    beside = records_path()
    path = Path(beside).with_name(_FILE_NAME) if beside else None
    return _read(path, path.stat().st_mtime_ns) if path and path.is_file() else ""


@lru_cache(maxsize=1)
def _read(path: Path, _changed_at: int) -> str:
    return decode(path.read_bytes())
