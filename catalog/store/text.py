"""Lists of numbers as the JSON text that the catalog stores, many at a time."""

import json
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from catalog.arrays.types import Gwlp, Ints
from catalog.runtime.number_text import number_lines


def json_rows(matrix: Ints) -> list[str]:
    """Each row of whole numbers as a JSON list without spaces.

    >>> json_rows(np.array([[0, 12], [7, 3]]))
    ['[0,12]', '[7,3]']
    """
    return json_lines(matrix).split()


def json_matrix(matrix: Ints) -> str:
    """All rows as one JSON list of lists.

    >>> json_matrix(np.array([[0, 12], [7, 3]]))
    '[[0,12],[7,3]]'
    """
    rows = json_lines(matrix)[:-1].replace("\n", ",")
    return f"[{rows}]"


def json_lines(matrix: Ints) -> str:
    """Each row of whole numbers as a JSON list, on a line of its own."""
    return number_lines(matrix, ",", "[]")


def matrix_from_json(rows: Sequence[str], width: int) -> Ints:
    """The inverse of `json_rows`."""
    flat = np.fromstring(",".join([row[1:-1] for row in rows]), dtype=np.int64, sep=",")
    return flat.reshape(len(rows), width)


def gwlp_json(totals: Sequence[int], runs: int) -> str:
    """A GWLP from the integers n²·Aj.

    >>> gwlp_json([0, 0, 160, 400], 20)
    '["0","0","2/5","1"]'
    """
    return f"[{','.join([_quoted_fraction(total, runs * runs) for total in totals])}]"


@lru_cache(maxsize=1 << 14)
def _quoted_fraction(numerator: int, denominator: int) -> str:
    return f'"{Fraction(numerator, denominator)}"'


def gwlp_from_json(text: str) -> Gwlp:
    return tuple(Fraction(value) for value in json.loads(text))
