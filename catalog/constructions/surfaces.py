"""Definitive screening designs and the axial runs of composite ones, coded as -1, 0 and +1."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from catalog.arrays.types import Ints
from catalog.constructions.conference import conference_matrix, has_conference_matrix

_TIE = 1e-9


def conference_orders(factors: int) -> Iterator[int]:
    """The orders of the conference matrices that can hold so many factors, ascending."""
    return filter(has_conference_matrix, count(factors))


def definitive_runs(order: int, has_two_level: bool, blocks: int = 1) -> int:
    """The size of the design that `definitive` gives."""
    return 2 * order + blocks * (2 if has_two_level else 1)


def definitive(is_two_level: Sequence[bool], order: int, blocks: int = 1) -> tuple[Ints, Ints]:
    """A definitive screening design, and each run's block.

    It is a conference matrix less its spare columns, the negative of that, and a centre run (Xiao,
    Lin and Bai, 2012). A two-level factor has a sign for each 0, and the centre run becomes a
    pair (Jones and Nachtsheim, 2013). A run shares a block with its mirror image, and each block
    has its own centre (Jones and Nachtsheim, 2016).
    """
    half = conference_matrix(order)[:, : len(is_two_level)]
    half_blocks = np.arange(order) % blocks
    centres = np.zeros((blocks, half.shape[1]), dtype=np.int64)
    centre_blocks = np.arange(blocks)
    if any(is_two_level):
        half = _with_signs(np.vstack([half, centres]), np.array(is_two_level))
        half_blocks = np.append(half_blocks, centre_blocks)
        centres, centre_blocks = centres[:0], centre_blocks[:0]
    rows = np.vstack([half, -half, centres])
    return rows, np.concatenate([half_blocks, half_blocks, centre_blocks])


def _with_signs(half: Ints, is_two_level: np.ndarray) -> Ints:
    """The rows with ±1 for the two-level factors' zeros, changed one by one while det X'X grows."""
    is_open = (half == 0) & is_two_level
    rows = np.where(is_open, 1, half)
    highest, has_grown = np.linalg.slogdet(rows.T @ rows)[1], True
    while has_grown:
        has_grown = False
        for place in map(tuple, np.argwhere(is_open)):
            rows[place] *= -1
            value = np.linalg.slogdet(rows.T @ rows)[1]
            if value > highest + _TIE:
                highest, has_grown = value, True
            else:
                rows[place] *= -1
    return rows


def star(factors: int, centre_runs: int) -> Ints:
    """The axial runs of a central composite design (Box and Wilson, 1951), and centre runs.

    >>> star(2, 1).tolist()
    [[-1, 0], [1, 0], [0, -1], [0, 1], [0, 0]]
    """
    axial = np.kron(np.eye(factors, dtype=np.int64), np.array([[-1], [1]]))
    return np.vstack([axial, np.zeros((centre_runs, factors), dtype=np.int64)])
