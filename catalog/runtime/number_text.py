"""Matrices of whole numbers as lines of text, many times faster than number by number."""

import json

import numpy as np
from numpy.typing import NDArray

_TABLE_LIMIT = 1 << 12


def number_lines(matrix: NDArray[np.integer], separator: str, brackets: str = "") -> str:
    r"""A line for each row, with one character between its numbers, and two around them or none.

    >>> number_lines(np.array([[0, 12], [-7, 3]]), ",", "[]")
    '[0,12]\n[-7,3]\n'
    """
    start, end = brackets[:1], brackets[1:] + "\n"
    if not matrix.size:
        return (start + end) * len(matrix)
    least, most = min(int(matrix.min()), 0), int(matrix.max())
    if most - least >= min(_TABLE_LIMIT, matrix.size):
        inner = json.dumps(matrix.tolist(), separators=(separator, ":"))[2:-2]
        return start + inner.replace(f"]{separator}[", end + start) + end
    # Each number is looked up as padded bytes, and the padding is dropped at the end.
    words = [f"{separator}{number}" for number in range(least, most + 1)]
    width = 1 << (max(map(len, words)) - 1).bit_length()
    table = np.array(words, dtype=f"S{width}").view(f"u{width}")
    lines = np.empty((len(matrix), matrix.shape[1] + 1), dtype=table.dtype)
    lines[:, :-1] = table.take(np.subtract(matrix, least, dtype=np.intp))
    lines[:, -1] = np.array(end, dtype=f"S{width}").view(table.dtype)
    lines.view(np.uint8)[:, 0] = ord(start or "\0")
    text = lines.tobytes()
    return (text.translate(None, b"\0") if b"\0" in text else text).decode()
