"""Records as lines of text, and the file of them that comes with the program.

A line is `levels | runs | method | seed | generators | base runs`, and for a user's array
`| origin`. Generators and base runs are those of a `CosetUnion`, as cell numbers in base 36.
Lines that start with `#` are passed over.
"""

import json
import os
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from math import prod
from pathlib import Path
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import format_levels, parse_levels, prime_factors
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.runtime.encoding import decode
from catalog.runtime.errors import BadInput
from catalog.runtime.resources import RECORDS
from catalog.search import MAX_SEARCH_RUNS
from catalog.search.cosets.unions import CosetUnion, multiples

HEADER = """\
# oa-catalog records: the best array known for some levels and runs. docs/records.md has the format.
# levels | runs | method | seed | generators | base runs
"""
_BASE = 36
# An index of the file costs about as much as this many scans of it.
_MAX_SCANS = 8


class Record(NamedTuple):
    """An array and where it comes from. Nothing about it is taken on trust."""

    levels: str
    runs: int
    method: str
    seed: int | None
    cosets: str
    origin: str | None = None  # None if this program found it

    @classmethod
    def of(cls, array: Array, method: str, seed: int | None, origin: str | None = None) -> "Record":
        union = CosetUnion.of(array.with_levels(tuple(sorted(array.levels))))
        cosets = " | ".join(_words(union.levels, part.T) for part in (union.images, union.base))
        return cls(format_levels(array.levels), array.runs, method, seed, cosets, origin)

    @classmethod
    def parse(cls, line: str) -> "Record":
        try:
            levels, runs, method, seed, generators, base, *origin = line.split(" | ", 6)
            named = json.loads(origin[0]) if origin else None
            if not isinstance(named, str | None) or levels != format_levels(parse_levels(levels)):
                raise ValueError
            number = None if seed == "-" else int(seed)
            return cls(levels, int(runs), method, number, f"{generators} | {base}", named)
        except (ValueError, BadInput):
            raise BadInput(f"this is not a record: {line[:60]!r}") from None

    def line(self) -> str:
        fields = [self.levels, self.runs, self.method, "-" if self.seed is None else self.seed]
        origin = [] if self.origin is None else [json.dumps(self.origin)]
        return " | ".join(map(str, [*fields, self.cosets, *origin]))

    def union(self) -> CosetUnion:
        levels = parse_levels(self.levels)
        try:
            images, base = (_runs(levels, part) for part in self.cosets.split(" | "))
            primes = tuple(len(multiples(levels, shift)) for shift in images)
            if any(prime_factors(order).total() != 1 for order in primes):
                raise ValueError
            if not 1 <= prod(primes) * len(base) == self.runs <= MAX_SEARCH_RUNS:
                raise ValueError
        except ValueError:
            raise BadInput(f"the record of {self} is damaged") from None
        return CosetUnion(levels, primes, images.T, base.T)

    def array(self) -> Array:
        """The record's array, with its runs in lexicographic order."""
        array = self.union().array()
        return Array(array.levels, array.rows[np.lexsort(array.rows.T[::-1])])

    def pattern(self) -> Gwlp:
        return self.union().pattern()

    def __str__(self) -> str:
        return f"{self.levels} in {self.runs} runs"


def _words(levels: Levels, rows: Ints) -> str:
    return " ".join(np.base_repr(cell, _BASE).lower() for cell in rows @ _strides(levels)) or "-"


def _runs(levels: Levels, words: str) -> Ints:
    numbers, strides = [int(word, _BASE) for word in words.split() if word != "-"], _strides(levels)
    if numbers and not 0 <= min(numbers) <= max(numbers) < prod(levels):
        raise ValueError
    cells = np.array(numbers, dtype=strides.dtype)
    return np.asarray(cells[:, None] // strides % np.array(levels), dtype=np.int64)


@lru_cache(maxsize=64)
def _strides(levels: Levels) -> Ints:
    """As `cell_strides`, but in Python's integers where 64 bits are too few."""
    strides = [prod(levels[f + 1 :]) for f in range(len(levels))]
    return np.array(strides, dtype=np.int64 if prod(levels) < 1 << 63 else object)


def records_in(text: str) -> Iterator[Record]:
    lines = (line.strip() for line in text.splitlines())
    return (Record.parse(line) for line in lines if line and not line.startswith("#"))


def shipped() -> list[Record]:
    return _shipped_file().records


def shipped_of(levels: Levels) -> list[Record]:
    """The shipped records of these levels. The others are not parsed."""
    return [Record.parse(line) for line in _shipped_file().lines_of(format_levels(levels))]


def shipped_with(runs: int) -> list[Record]:
    """The shipped records of this size. The others are not parsed."""
    lines = re.findall(rf"\n([^|\n#]* \| {runs} \| .*)", _shipped_file().text)
    return [Record.parse(line.strip()) for line in lines]


def shipped_text() -> str:
    return _shipped_file().text


class _RecordFile:
    def __init__(self, text: str) -> None:
        self.text = f"\n{text}"
        self._found: dict[str, list[str]] = {}

    @cached_property
    def records(self) -> list[Record]:
        return list(records_in(self.text))

    def lines_of(self, levels: str) -> list[str]:
        """The lines of the records of these levels.

        The first few calls scan the text, which is quickest for a single look-up. Later ones use an
        index, which pays off in a search among neighbouring levels.
        """
        if len(self._found) >= _MAX_SCANS:
            return self._index.get(levels, [])
        if levels not in self._found:
            lines = re.findall(rf"\n({re.escape(levels)} \| .*)", self.text)
            self._found[levels] = [line.rstrip() for line in lines]
        return self._found[levels]

    @cached_property
    def _index(self) -> dict[str, list[str]]:
        index = defaultdict(list)
        for line in self.text.split("\n"):
            index[line.partition(" | ")[0]].append(line.rstrip())
        return index


def records_path() -> str:
    """The path of the shipped records. $OACAT_RECORDS names another file, or none if it is empty."""
    return os.environ.get("OACAT_RECORDS", str(RECORDS))


def _shipped_file() -> _RecordFile:
    path = records_path()
    try:
        return _read(path, Path(path).stat().st_mtime_ns) if path else _RecordFile("")
    except OSError as error:
        raise BadInput(f"the records in {path} cannot be read: {error.strerror}") from None


@lru_cache(maxsize=1)
def _read(path: str, _changed_at: int) -> _RecordFile:
    return _RecordFile(decode(Path(path).read_bytes()))
