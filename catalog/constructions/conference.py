"""Conference matrices: square, with zeros on the diagonal, ±1 elsewhere, and orthogonal columns.

The order is even. Of those up to 50, only 22 and 34 have none (Belevitch, 1950).
"""

from itertools import combinations_with_replacement, product

import numpy as np

from catalog.arrays.types import Ints
from catalog.constructions.fields import field, is_prime_power
from catalog.constructions.matrices import paley_conference

_FROM_GOOD_MATRICES, _MATHON = 36, 46


def has_conference_matrix(order: int) -> bool:
    """Whether one of the constructions here gives this order.

    >>> [order for order in range(4, 51, 2) if not has_conference_matrix(order)]
    [22, 34]
    """
    if order < 4 or order % 2:
        return False
    if is_prime_power(order - 1) or order in (_FROM_GOOD_MATRICES, _MATHON):
        return True
    return order % 8 == 0 and has_conference_matrix(order // 2)


def conference_matrix(order: int) -> Ints:
    """A conference matrix of an order for which `has_conference_matrix` holds. It is skew if 4
    divides the order.
    """
    if is_prime_power(order - 1):
        return paley_conference(order - 1, 1 if order % 4 else -1, np.arange(order))
    if order == _FROM_GOOD_MATRICES:
        return _from_good_matrices(order // 4)
    if order == _MATHON:
        return _mathon()
    half, unit = conference_matrix(order // 2), np.eye(order // 2, dtype=np.int64)
    return np.block([[half, half + unit], [half - unit, -half]])


def _from_good_matrices(size: int) -> Ints:
    """A skew Hadamard matrix less the identity, by the array of Goethals and Seidel (1970).

    It takes four circulants of odd size whose squares add up to a multiple of the identity: one
    skew, and three symmetric. They are found by trying all.
    """
    shifts = (np.arange(size) - np.arange(size)[:, None]) % size
    halves = [np.array(signs) for signs in product((1, -1), repeat=size // 2)]
    skew = [np.concatenate([[1], half, -half[::-1]])[shifts] for half in halves]
    symmetric = [np.concatenate([[1], half, half[::-1]])[shifts] for half in halves]
    # A circulant's first row decides its product with its transpose.
    by_need = {(-a[1:] @ a[0]).tobytes(): a for a in skew}
    a, b, c, d = next(
        (by_need[total], *three)
        for three in combinations_with_replacement(symmetric, 3)
        if (total := np.sum([own[1:] @ own[0] for own in three], axis=0).tobytes()) in by_need
    )
    b, c, d = b[:, ::-1], c[:, ::-1], d[:, ::-1]
    hadamard = np.block([[a, b, c, d], [-b, a, d, -c], [-c, -d, a, b], [-d, c, -b, a]])
    return np.asarray(hadamard - np.eye(4 * size, dtype=np.int64))


def _mathon() -> Ints:
    """The matrix of order 46 (Mathon, 1978), on five copies of the affine plane of order 3.

    The plane has four directions, one for each difference d modulo 5. Between two copies that
    differ by d, a point is joined to a line: the lines of direction d in one are matched with
    those of direction −d in the other. Within a copy, points are joined along directions 1 and 2.
    """
    x, y = np.divmod(np.arange(9), 3)
    line = {1: x, 2: y, 3: (x + y) % 3, 4: (x - y) % 3}
    is_joined = (x[:, None] == x) | (y[:, None] == y)
    blocks = {0: np.where(is_joined, 1, -1) - np.eye(9, dtype=np.int64)}
    for d in line:
        blocks[d] = field(5).character[d] * np.where(line[d][:, None] == line[5 - d], 1, -1)
    matrix = 1 - np.eye(_MATHON, dtype=np.int64)
    matrix[1:, 1:] = np.block([[blocks[(j - i) % 5] for j in range(5)] for i in range(5)])
    return matrix
