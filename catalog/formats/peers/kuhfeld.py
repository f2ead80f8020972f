"""Kuhfeld's SAS listing: a line like `2^4 3^1     n=12`, then rows with no separators."""

import re
from itertools import accumulate

from catalog.arrays.array import Array
from catalog.arrays.levels import parse_levels
from catalog.formats.limits import check_array_count, check_shape
from catalog.runtime.errors import BadInput

_HEADING = re.compile(r"(?m)^[^\S\n]*((?:[0-9]+\^[0-9]+[^\S\n]+)+)n *= *([0-9]{1,9})\b.*$", re.I)


def read_listing(text: str) -> list[Array] | None:
    """The arrays of a listing, or None if the text is something else."""
    headings = list(_HEADING.finditer(text))
    arrays: list[Array] = []
    number, counted_to = 1, 0
    for heading, end in zip(
        headings, [*(h.start() for h in headings[1:]), len(text)], strict=False
    ):
        number += text.count("\n", counted_to, heading.end())
        counted_to = heading.end()
        levels, runs = parse_levels(heading[1]), int(heading[2])
        check_shape(runs, len(levels))
        check_array_count(len(arrays) + 1, 1, 1)
        numbered = enumerate(text[heading.end() : end].split("\n"), number)
        lines = [(at, line.rstrip()) for at, line in numbered if line.strip()]
        if not arrays and lines and _is_table_row(lines[0][1], levels):
            return None  # the heading is only a title
        if len(lines) != runs:
            raise BadInput(f"row {number}: the heading says {runs} runs, and {len(lines)} follow")
        arrays.append(Array(levels, [_row(at, line, levels) for at, line in lines]))
    return arrays or None


def _is_table_row(line: str, levels: tuple[int, ...]) -> bool:
    packed = sum(1 if count <= 10 else 2 for count in levels)
    spaced = len(line.split()) == len(levels) and len(line.strip()) > packed
    return spaced or bool(re.search("[^0-9 ]", line.strip()))


def _row(number: int, line: str, levels: tuple[int, ...]) -> list[int]:
    ends = list(accumulate(1 if count <= 10 else 2 for count in levels))
    line = line.strip().rjust(ends[-1]) if levels[0] > 10 else line.strip()
    if len(line) != ends[-1]:
        column = min(sum(end <= len(line) for end in ends) + 1, len(levels) + 1)
        raise BadInput(
            f"row {number}, column {column}: the row has {len(line)} characters, "
            f"and its heading calls for {ends[-1]}"
        )
    row = []
    for column, (start, end, count) in enumerate(zip([0, *ends], ends, levels, strict=False), 1):
        cell = line[start:end].strip()
        if not (cell.isascii() and cell.isdigit() and int(cell) < count):
            raise BadInput(f"row {number}, column {column}: {cell!r} is not one of {count} levels")
        row.append(int(cell))
    return row
