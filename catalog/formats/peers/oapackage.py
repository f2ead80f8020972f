"""OApackage's array files, text and binary."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from catalog.arrays.types import Ints
from catalog.formats.limits import check_array_count, check_shape
from catalog.runtime.errors import BadInput

_BINARY_MAGIC = (65).to_bytes(4, "little")
_WHOLE, _LAST_COLUMNS, _XOR_COLUMNS = (0, 1001), 1002, 1003
_HEADER = re.compile(r"([0-9]{1,9})\s+([0-9]{1,9})\s+(-1|[0-9]{1,9})")


def text_pieces(arrays: Iterable[str], count: int, runs: int, factors: int) -> Iterator[str]:
    """A text file around arrays that are already lines of levels parted by spaces."""
    yield f"{factors} {runs} {count}\n"
    for index, lines in enumerate(arrays, 1):
        yield f"{index}\n{lines}\n"
    yield "-1\n"


def read_text(text: str) -> list[Ints] | None:
    """The arrays of a text file, or None if the text is something else.

    It is one when a line of three numbers is followed by a line of one.
    """
    numbered = enumerate(map(str.strip, text.split("\n")), 1)
    lines = ((number, line.split()) for number, line in numbered if line and line[0] != "#")
    header = _HEADER.fullmatch(" ".join(next(lines, (0, []))[1]))
    number, index = next(lines, (0, []))
    if not header or len(index) != 1 or not re.fullmatch("-?[0-9]+", index[0]):
        return None
    factors, runs, promised = map(int, header.groups())
    check_shape(runs, factors)
    arrays: list[Ints] = []
    while index and index != ["-1"]:
        if len(index) != 1:
            raise BadInput(f"row {number}: an array has more than the {runs} rows of the header")
        check_array_count(max(len(arrays) + 1, promised), runs, factors)
        arrays.append(np.array([_row(next(lines, None), factors, runs) for _ in range(runs)]))
        number, index = next(lines, (0, []))
    _check_count(len(arrays), promised)
    return arrays


def _row(line: tuple[int, list[str]] | None, factors: int, runs: int) -> list[int]:
    if line is None:
        raise BadInput(f"it ends inside an array, before the {runs} rows of the header")
    number, cells = line
    if len(cells) != factors:
        column = min(len(cells), factors) + 1
        raise BadInput(
            f"row {number}, column {column}: the row has {len(cells)} values, "
            f"and the header says {factors}"
        )
    for column, cell in enumerate(cells, 1):
        if not (cell.isascii() and cell.isdigit() and len(cell) < 4):
            raise BadInput(f"row {number}, column {column}: {cell[:20]!r} is not a level")
    return list(map(int, cells))


def _check_count(found: int, promised: int) -> None:
    if found < promised:
        raise BadInput(f"it is cut off: the header says {promised} arrays, and it has {found}")
    if not found:
        raise BadInput("it holds no array")


def is_binary(data: bytes) -> bool:
    return data[:8] in [_BINARY_MAGIC + bits.to_bytes(4, "little") for bits in (1, 8, 32)]


def read_binary(data: bytes) -> list[Ints]:
    stream = _Stream(data)
    _, bits, runs, factors, promised, mode, _, _ = stream.take("<i4", 8).tolist()
    if mode not in (*_WHOLE, _LAST_COLUMNS, _XOR_COLUMNS):
        raise BadInput(f"OApackage's binary mode {mode} is not known")
    check_shape(runs, factors)
    arrays: list[Ints] = []
    columns = np.zeros((factors, runs), dtype=np.int64)
    while len(arrays) != promised and not stream.is_over():
        check_array_count(max(len(arrays) + 1, promised), runs, factors)
        if mode != _XOR_COLUMNS:
            stream.take("<i4", 1)  # the array's index
        new = factors
        if mode not in _WHOLE:
            new = int(stream.take("<i2" if mode == _XOR_COLUMNS else "<i4", 1)[0])
        if not 0 <= new <= factors:
            raise BadInput(f"array {len(arrays) + 1} is damaged")
        block = stream.entries(bits, new * runs).reshape(new, runs)
        columns, changed = columns.copy(), slice(factors - new, factors)
        columns[changed] = columns[changed] ^ block if mode == _XOR_COLUMNS else block
        arrays.append(columns.T)
    _check_count(len(arrays), promised)
    return arrays


class _Stream:
    def __init__(self, data: bytes) -> None:
        self.data, self.offset = data, 0

    def is_over(self) -> bool:
        return self.offset >= len(self.data)

    def take(self, kind: str, count: int) -> Ints:
        start, self.offset = self.offset, self.offset + count * np.dtype(kind).itemsize
        if self.offset > len(self.data):
            raise BadInput("it is cut off inside an array")
        return np.frombuffer(self.data[start : self.offset], kind)

    def entries(self, bits: int, count: int) -> Ints:
        if bits == 1:
            return np.unpackbits(self.take("u1", -(-count // 64) * 8), bitorder="little")[:count]
        return self.take("u1" if bits == 8 else "<i4", count)
