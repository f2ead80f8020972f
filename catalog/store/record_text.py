"""Records as lines of text, and the file of them that comes with the program.

A line is `levels | runs | method | seed | generators | base runs`, and for a user's array
`| origin`. Generators and base runs are those of a `CosetUnion`, as cell numbers in base 36.
"""

import json
import os
import re
from collections.abc import Iterator
from functools import lru_cache
from math import prod
from pathlib import Path
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.levels import format_levels, parse_levels, prime_factors
from catalog.arrays.types import Ints, Levels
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
        """With its runs in lexicographic order."""
        array = self.union().array()
        return Array(array.levels, array.rows[np.lexsort(array.rows.T[::-1])])

    def __str__(self) -> str:
        return f"{self.levels} in {self.runs} runs"


def _strides(levels: Levels) -> Ints:
    """As `cell_strides`, but exact past 64 bits."""
    return np.array([prod(levels[f + 1 :]) for f in range(len(levels))], dtype=object)


def _words(levels: Levels, rows: Ints) -> str:
    return " ".join(np.base_repr(cell, _BASE).lower() for cell in rows @ _strides(levels)) or "-"


def _runs(levels: Levels, words: str) -> Ints:
    cells = np.array([int(word, _BASE) for word in words.split() if word != "-"], dtype=object)
    if not all(0 <= cell < prod(levels) for cell in cells):
        raise ValueError
    return np.asarray(cells[:, None] // _strides(levels) % np.array(levels), dtype=np.int64)


def records_in(text: str) -> Iterator[Record]:
    lines = (line.strip() for line in text.splitlines())
    return (Record.parse(line) for line in lines if line and not line.startswith("#"))


def shipped() -> list[Record]:
    return _all_in(_shipped_text())


@lru_cache(maxsize=1)
def _all_in(text: str) -> list[Record]:
    return list(records_in(text))


def shipped_of(levels: Levels) -> list[Record]:
    """Those of these levels, without reading the others."""
    return _matching(re.escape(format_levels(levels)) + r" \| ")


def shipped_with(runs: int) -> list[Record]:
    return _matching(rf"[^|\n]* \| {runs} \| ")


def _matching(start: str) -> list[Record]:
    return _lines_with(start, _shipped_text())


@lru_cache(maxsize=64)
def _lines_with(start: str, text: str) -> list[Record]:
    return [Record.parse(line.strip()) for line in re.findall(f"\n({start}.*)", text)]


def _shipped_text() -> str:
    """$OACAT_RECORDS names another file, or none if it is empty."""
    path = os.environ.get("OACAT_RECORDS", str(RECORDS))
    try:
        return _read(path, Path(path).stat().st_mtime_ns) if path else ""
    except OSError as error:
        raise BadInput(f"the records in {path} cannot be read: {error.strerror}") from None


@lru_cache(maxsize=1)
def _read(path: str, _changed_at: int) -> str:
    return "\n" + decode(Path(path).read_bytes())
