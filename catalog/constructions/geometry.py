"""Points of projective spaces over GF(q), and the linear arrays that they give.

The array of some points has strength t when any t of them are independent (Bose, 1947).
"""

from functools import lru_cache

import numpy as np

from catalog.arrays.array import cell_rows
from catalog.arrays.pattern import krawtchouk, leading_zeros
from catalog.arrays.types import Ints
from catalog.constructions.fields import field


def points_of(order: int, length: int) -> Ints:
    """The numbers of the vectors whose first nonzero entry is 1, ascending."""
    return np.concatenate([np.arange(order**place, 2 * order**place) for place in range(length)])


@lru_cache(maxsize=32)
def projective_points(order: int, length: int) -> Ints:
    return cell_rows((order,) * length, points_of(order, length))


def span(basis: list[int]) -> list[int]:
    """All sums of some binary vectors, each given as a number. The first sum is 0."""
    vectors = [0]
    for vector in basis:
        vectors += [own ^ vector for own in vectors]
    return vectors


def linear_array(order: int, points: Ints) -> Ints:
    """The regular array over GF(order) that has a column for each point.

    Each vector is a run, and its entries are its inner products with the points. The vectors are in
    lexicographic order.
    """
    numbers, rows = field(order), np.zeros((1, len(points)), dtype=np.int16)
    for coordinate in points.T[::-1]:
        multiples = numbers.multiply[:, None, coordinate].astype(np.int16)
        rows = numbers.plus(multiples, rows).reshape(-1, len(points))
    return rows


def linear_strength(order: int, rows: Ints) -> int:
    """The strength of a linear array, from its weights by MacWilliams' identities."""
    factors = rows.shape[1]
    zeros, often = np.unique((rows == 0).sum(axis=1), return_counts=True)
    polynomials = np.array([krawtchouk(order, factors, z) for z in zeros.tolist()], dtype=object)
    return leading_zeros((often.astype(object) @ polynomials)[1:])


def arc(order: int, length: int) -> Ints:
    """Points of which any `length` are independent (Bush, 1952).

    They are the q + 1 of a normal rational curve, with the conic's nucleus in a plane of even
    order; or, where the field is too small for that, a basis and its sum.
    """
    if order <= length:
        return np.vstack([np.eye(length, dtype=np.int64), np.ones(length, dtype=np.int64)])
    powers = [field(order).power(np.arange(order), k) for k in range(1, length)]
    curve = np.column_stack([np.ones(order, dtype=np.int64), *powers])
    extra = 2 if length == 3 and order % 2 == 0 else 1
    return np.vstack([curve, np.eye(length, dtype=np.int64)[-extra:]])


def ovoid(order: int) -> Ints:
    """The q² + 1 points of an elliptic quadric in four coordinates: no three are on a line."""
    add, times, every = field(order).add, field(order).multiply, np.arange(order)
    # x² + xy + cy² vanishes only at zero if −c is no value of x² + x.
    c = field(order).negative[np.setdiff1d(every, add[times[every, every], every])[0]]
    x, y = np.divmod(np.arange(order * order), order)
    form = add[times[x, add[x, y]], times[c, times[y, y]]]
    return np.vstack([np.column_stack([np.ones_like(x), x, y, form]), [0, 0, 0, 1]])


def doubled_cap(cap: Ints) -> Ints:
    """Double a cap, which is a set of points with no three on a line. The result is a cap of twice
    the size in the next dimension.
    """
    return np.vstack([np.insert(cap, 0, value, axis=1) for value in (0, 1)])


@lru_cache(maxsize=32)
def singer_cycle(order: int, length: int) -> Ints:
    """The powers of a primitive element of GF(q^length), as vectors over GF(q)."""
    small, large = field(order), field(order**length)
    if small.degree == 1:
        return cell_rows((order,) * length, large.powers)
    # The subfield is matched with GF(q) by a generator under which adding 1 agrees.
    for step in range(1, order):
        inside = large.power(large.powers[small.logarithm], step * (large.order - 1) // (order - 1))
        inside[0] = 0
        if len({*inside}) == order and (large.plus(inside, 1) == inside[small.add[1]]).all():
            break
    vectors, values = cell_rows((order,) * length, np.arange(large.order)), np.array(0)
    for place in range(length):
        values = large.plus(values, large.times(inside[vectors[:, place]], large.powers[place]))
    return np.asarray(vectors[values.argsort()[large.powers]])
