"""Arrays of strength 3 and more with one level count, from error-correcting codes.

The words of the dual of a code with distance d are an array of strength d − 1. Further arrays come
from shortening and folding over (MacWilliams and Sloane, 1977).
"""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from catalog.arrays.array import cell_rows
from catalog.arrays.types import Ints
from catalog.constructions import geometry
from catalog.constructions.fields import exponent_of, field
from catalog.constructions.geometry import linear_array, linear_strength, singer_cycle
from catalog.constructions.matrices import divisors
from catalog.constructions.quaternary import kerdock

# Longer cyclic codes have strength 2, at the sizes that are searched.
_MAX_CYCLIC_LENGTH = 130
# Larger codes are not shortened: the largest that gains by it is Kerdock's of length 64.
_MAX_SHORTENED_RUNS = 4096


class Code(NamedTuple):
    """An array that is known before it is made. `length` is its number of factors.

    If `blocks` is above 1, its runs fall into that many blocks, each of strength `block_strength`.
    """

    name: str
    length: int
    strength: int
    make: Callable[[], Ints]
    blocks: int = 1
    block_strength: int = 0


@lru_cache(maxsize=256)
def codes(order: int, runs: int) -> list[Code]:
    """The arrays of this size over GF(order), the strongest first, and then the shortest."""
    if not exponent_of(order, runs):
        return []
    found = _unfolded(order, runs)
    if order == 2:
        found += [_folded(code) for code in _unfolded(2, runs // 2) if code.strength % 2 == 0]
    strong = (code for code in found if code.strength >= 3)
    return sorted(strong, key=lambda code: (-code.strength, code.length))


def _unfolded(order: int, runs: int) -> list[Code]:
    """The direct codes of this size, and those that are shortened from larger ones."""
    found = list(_direct(order, runs))
    for times in (1, 2):
        if runs * order**times <= _MAX_SHORTENED_RUNS:
            larger = _direct(order, runs * order**times)
            # Short codes give nothing that a search for a few columns would miss.
            long = (code for code in larger if code.length > 2 * code.strength + 1)
            found += [_shortened(code, times) for code in long if code.strength >= 3 + times]
    return found


@lru_cache(maxsize=256)
def _direct(order: int, runs: int) -> list[Code]:
    """The codes that a formula gives at exactly this size."""
    dimension = exponent_of(order, runs)
    if dimension < 3:
        return []
    found = [*_geometric(order, dimension), *_cyclic(order, dimension)]
    if order == 2:
        found += [*_bch(dimension), *_goppa(dimension), *_kerdock(dimension)]
    return found


def _linear(name: str, order: int, points: Ints, strength: int) -> Code:
    return Code(name, len(points), strength, partial(linear_array, order, points))


def _geometric(order: int, dimension: int) -> Iterator[Code]:
    """Bush's arrays from arcs, and arrays of strength 3 from ovoids."""
    yield _linear(f"Bush array over GF({order})", order, geometry.arc(order, dimension), dimension)
    if order > 2 and dimension >= 4:
        cap = geometry.ovoid(order)
        for _ in range(dimension - 4):
            cap = geometry.doubled_cap(cap)
        kind = "doubled ovoid" if dimension > 4 else "ovoid"
        yield _linear(f"{kind} over GF({order})", order, cap, 3)


def _cyclic(order: int, dimension: int) -> Iterator[Code]:
    """Cyclic and extended cyclic codes whose columns are a subgroup of a Singer cycle. Golay's,
    Zetterberg's and quadratic residue codes are among them.
    """
    options = []
    points = (order**dimension - 1) // (order - 1)
    for size in (d for d in divisors(points)[:-1] if dimension < d <= _MAX_CYCLIC_LENGTH):
        options.append(("cyclic", singer_cycle(order, dimension)[: points : points // size]))
    # Over GF(2), extending is folding over.
    units = order ** (dimension - 1) - 1 if order > 2 else 1
    for size in (d for d in divisors(units)[:-1] if dimension < d <= _MAX_CYCLIC_LENGTH):
        subgroup = np.pad(singer_cycle(order, dimension - 1)[:: units // size], ((1, 0), (0, 0)))
        options.append(("extended cyclic", np.insert(subgroup, 0, 1, axis=1)))
    for kind, own in options:
        rows = linear_array(order, own)
        # A subgroup inside a subfield only repeats a smaller array.
        if rows[1:].any(axis=1).all():
            strength = linear_strength(order, rows)
            yield _linear(f"{kind} code of length {len(own)}", order, own, strength)


def _bch(dimension: int) -> Iterator[Code]:
    """Duals of the BCH codes that correct e errors, which have strength 2e.

    Their columns are the points (x^(2e−1), ..., x³, x), for all x ≠ 0 of a binary field.
    """
    for degree in range(4, dimension // 2 + 1):
        for errors in range(2, dimension // 2):
            size = 1 << degree
            exponents = range(2 * errors - 1, 0, -2)
            values = [field(size).power(np.arange(1, size), k) for k in exponents]
            bits = np.hstack([cell_rows((2,) * degree, own) for own in values])
            if len(points := _independent_coordinates(bits)) == dimension:
                code = _linear(f"dual BCH code of length {size - 1}", 2, points.T, 2 * errors)
                yield code._replace(blocks=size, block_strength=2) if errors == 2 else code


def _independent_coordinates(bits: Ints) -> Ints:
    """A basis of the columns of a binary matrix, as rows, by Gaussian elimination."""
    kept, reduced = [], list[int]()
    for coordinate in bits.T:
        value = int.from_bytes(np.packbits(coordinate).tobytes())
        for other in reduced:
            value = min(value, value ^ other)
        if value:
            kept.append(coordinate)
            reduced.append(value)
    return np.array(kept)


def _goppa(dimension: int) -> Iterator[Code]:
    """Duals of Goppa codes, which have strength 4.

    Their columns are the points 1/(x − β), for x in the subfield of index 2 and one β outside it.
    """
    if dimension % 4 == 2 and dimension > 6:
        numbers, size = field(1 << dimension), 1 << dimension // 2
        subfield = np.append(0, numbers.powers[:: size + 1])
        points = cell_rows((2,) * dimension, numbers.power(subfield ^ numbers.powers[1], -1))
        yield _linear(f"dual Goppa code of length {size}", 2, points, 4)


def _kerdock(dimension: int) -> Iterator[Code]:
    if dimension % 4 == 0 and dimension >= 8:
        length = 1 << dimension // 2
        name = "Nordstrom–Robinson code" if length == 16 else f"Kerdock code of length {length}"
        yield Code(name, length, 5, partial(kerdock, length), length // 2, 3)


def _shortened(code: Code, times: int) -> Code:
    """The runs that have 0 in the first columns, without those columns."""

    def make() -> Ints:
        rows = code.make()
        return np.asarray(rows[~rows[:, :times].any(axis=1), times:])

    strength, block_strength = code.strength - times, code.block_strength - times
    blocks = code.blocks if block_strength > 0 else 1
    name = f"shortened {code.name}"
    return Code(name, code.length - times, strength, make, blocks, block_strength)


def folded_over(rows: Ints) -> Ints:
    """The fold-over of a two-level array: each run with a 0 added, and its complement. An even
    strength rises by one.
    """
    longer = np.pad(rows, ((0, 0), (0, 1)))
    return np.stack([longer, 1 - longer], axis=1).reshape(2 * len(rows), -1)


def _folded(code: Code) -> Code:
    return code._replace(
        name=f"fold-over of a {code.name}",
        length=code.length + 1,
        strength=code.strength + 1,
        make=lambda: folded_over(code.make()),
        block_strength=code.block_strength | 1,
    )
