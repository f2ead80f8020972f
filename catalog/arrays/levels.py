"""Levels and labels as text, and the names of families and slices."""

import re
from collections import Counter
from collections.abc import Iterable
from math import prod
from operator import index
from typing import NamedTuple

from catalog.arrays.types import Levels
from catalog.runtime.errors import BadInput

MAX_FACTORS = 500
MAX_LEVEL_COUNT = 256

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_TERM = r"([0-9]+)(?:\s*[\^p]\s*([0-9]+))?"
_SEPARATOR = r"(?:\s*[,;*x×·-]\s*|\s+)"
_LABEL = re.compile(r"L([0-9]{1,6})-((?:[0-9]{1,3}p[0-9]{1,3}-)+)([0-9]{1,12})", re.IGNORECASE)


def parse_levels(levels: str | Iterable[int]) -> Levels:
    """Each factor's number of levels, in the order given.

    >>> parse_levels("3 2^2") == parse_levels("3x2x2") == parse_levels("3p1-2p2") == (3, 2, 2)
    True
    """
    try:
        terms = _read_terms(levels) if isinstance(levels, str) else [(index(s), 1) for s in levels]
    except TypeError:
        raise BadInput("levels must be text such as '2^4 3', or whole numbers") from None
    if not terms or any(factors == 0 for _, factors in terms):
        raise BadInput("levels must name at least one factor, and no exponent may be 0")
    if sum(factors for _, factors in terms) > MAX_FACTORS:
        raise BadInput(f"too many factors: the limit is {MAX_FACTORS}")
    for count, _ in terms:
        if count < 2:
            raise BadInput(f"a factor needs at least 2 levels, not {count}")
        if count > MAX_LEVEL_COUNT:
            raise BadInput(f"a factor has too many levels: the limit is {MAX_LEVEL_COUNT}")
    return tuple(count for count, factors in terms for _ in range(factors))


def _read_terms(text: str) -> list[tuple[int, int]]:
    plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda m: f"^{m[0].translate(_SUPERSCRIPTS)} ", text[:5000])
    plain = " ".join(plain.lower().replace("**", "^").split())
    if re.fullmatch("l[0-9]+", plain):
        raise BadInput(f"{plain.upper()[:9]} is only a run size: give the levels, as 3p4 for L9")
    if len(text) > 5000 or not re.fullmatch(f"{_TERM}(?:{_SEPARATOR}{_TERM})*", plain):
        raise BadInput(f"cannot read levels {text[:60]!r}: write them like 2p4-3 or 2,2,2,2,3")
    # Ten digits already pass every limit, and int() refuses thousands of them.
    return [
        (int(count.lstrip("0")[:10] or 0), int(factors.lstrip("0")[:10] or 0) if factors else 1)
        for count, factors in re.findall(_TERM, plain)
    ]


def level_classes(levels: Levels) -> list[tuple[int, int]]:
    """Each level count with its number of factors, ascending.

    >>> level_classes((3, 2, 2))
    [(2, 2), (3, 1)]
    """
    return sorted(Counter(levels).items())


def format_levels(levels: Levels | str) -> str:
    """Levels as the catalog writes them.

    >>> format_levels((3, 2, 2))
    '2^2 3^1'
    """
    counts = parse_levels(levels) if isinstance(levels, str) else levels
    return " ".join(f"{count}^{factors}" for count, factors in level_classes(counts))


def levels_slug(levels: Levels) -> str:
    """Levels as labels and addresses write them.

    >>> levels_slug((3, 2, 2))
    '2p2-3p1'
    """
    return "-".join(f"{count}p{factors}" for count, factors in level_classes(levels))


def is_part_of(part: Levels, whole: Levels) -> bool:
    """Whether dropping factors from `whole` can leave `part`.

    >>> is_part_of((2, 3), (3, 3, 2)), is_part_of((2, 2), (3, 3, 2))
    (True, False)
    """
    return Counter(part) <= Counter(whole)


def prime_factors(number: int) -> Counter[int]:
    """Each prime of `number` with its exponent."""
    primes: Counter[int] = Counter()
    prime = 2
    while number > 1:
        while number % prime == 0:
            primes[prime] += 1
            number //= prime
        prime += 1
    return primes


def effect_counts(levels: Levels, order: int) -> list[int]:
    """The degrees of freedom of the mean, the main effects, and so on up to `order` factors."""
    counts = [1] + [0] * order
    for count in levels:
        for j in range(order, 0, -1):
            counts[j] += counts[j - 1] * (count - 1)
    return counts


class Label(NamedTuple):
    """The permanent name of a design.

    >>> str(Label.parse("l18-2p1-3p7-2"))
    'L18-2p1-3p7-2'
    """

    runs: int
    levels: Levels
    rank: int

    @classmethod
    def parse(cls, text: str) -> "Label":
        match = _LABEL.fullmatch(text.strip())
        if not match:
            raise BadInput(f"cannot read the label {text[:60]!r}: labels look like L16-2p5-1")
        return cls(int(match[1]), tuple(sorted(parse_levels(match[2][:-1]))), int(match[3]))

    def __str__(self) -> str:
        return f"L{self.runs}-{levels_slug(self.levels)}-{self.rank}"


class Family(NamedTuple):
    """Ascending levels and a strength: one cone, with one Hilbert basis."""

    levels: Levels
    strength: int

    @classmethod
    def parse(cls, levels: str | Iterable[int], strength: int | None = None) -> "Family":
        """Check a request. The strength defaults to 2, or to 1 for a single factor."""
        counts = tuple(sorted(parse_levels(levels)))
        if strength is None:
            strength = min(2, len(counts))
        if strength < 1:
            raise BadInput(f"the strength must be at least 1, not {strength}")
        if strength > len(counts):
            raise BadInput(f"strength {strength} is above the number of factors, {len(counts)}")
        return cls(counts, strength)

    @property
    def cells(self) -> int:
        return prod(self.levels)

    @property
    def is_factorial(self) -> bool:
        """Whether its only arrays are replicates of the full factorial."""
        return len(self.levels) <= self.strength

    def at(self, runs: int) -> "Slice":
        return Slice(self.levels, self.strength, runs)

    def __str__(self) -> str:
        return f"{format_levels(self.levels)} at strength {self.strength}"


class Slice(NamedTuple):
    """A family at one run size."""

    levels: Levels
    strength: int
    runs: int

    @property
    def family(self) -> Family:
        return Family(self.levels, self.strength)

    @property
    def parent(self) -> "Slice":
        """The slice without one factor of the fewest levels."""
        return Slice(self.levels[1:], self.strength, self.runs)

    def label(self, rank: int) -> Label:
        return Label(self.runs, self.levels, rank)

    def __str__(self) -> str:
        return f"{self.family} in {self.runs} runs"
