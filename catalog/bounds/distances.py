"""A bound from each single run's agreements with the others, which come in whole numbers.

At strength 2, every run has the same sum of agreements a with the other runs, and the same sum of
their squares. So the sum of q(a) = (a − c)(a − c − 1) is known, for any c. The GWLP rises with the
higher moments, order by order, and the least of those that whole numbers of runs can give is a
knapsack problem. In a saturated array the sum is 0: all runs are equally far apart.
"""

from collections import Counter
from fractions import Fraction
from functools import lru_cache

from catalog.arrays.pattern import krawtchouk
from catalog.arrays.types import Gwlp, Levels

# The knapsack's size × its kinds of item. It matters only near saturation, where this is small.
_MAX_KNAPSACK = 20_000


@lru_cache(maxsize=256)
def distance_floor(levels: Levels, runs: int) -> Gwlp | None:
    """A GWLP that no array of strength 2 can beat, if the factors have one level count.

    >>> [str(a) for a in distance_floor((3,) * 11, 27)[:5]]
    ['0', '0', '60', '216', '504']
    """
    count, factors = levels[0], len(levels)
    if set(levels) != {count} or factors < 3 or runs % count**2:
        return None
    linear = factors * (runs // count - 1)
    squares = linear + factors * (factors - 1) * (runs // count**2 - 1)
    low = linear // (runs - 1)
    total = squares - (2 * low + 1) * linear + low * (low + 1) * (runs - 1)
    if low >= factors or not 0 <= total * factors <= _MAX_KNAPSACK:
        return None
    agreeing = _least_outliers(factors, low, total)
    if agreeing is None:
        return None
    # The two sums then say how many runs agree in `low` factors, and in one more.
    rest = runs - 1 - agreeing.total()
    agreeing[low + 1] = linear - sum(a * others for a, others in agreeing.items()) - low * rest
    agreeing[low] = rest - agreeing[low + 1]
    agreeing[factors] += 1
    parts = [(others, krawtchouk(count, factors, a)) for a, others in agreeing.items()]
    return tuple(Fraction(sum(n * own[j] for n, own in parts), runs) for j in range(1, factors + 1))


def _least_outliers(factors: int, low: int, total: int) -> Counter[int] | None:
    """Agreements whose q's sum to `total`, with the least Σ q·a, then the least Σ q·a², and so on."""
    sizes = {a: (a - low) * (a - low - 1) for a in range(factors + 1) if a - low not in (0, 1)}
    # One long number holds the sums, the first in its highest digit. As many as there are sizes
    # that fit determine the choice.
    sizes = {a: size for a, size in sizes.items() if size <= total}
    powers = len(sizes)
    base = (total + 1) * factors**powers
    costs = {
        a: size * sum(a**power * base ** (powers - power) for power in range(1, powers + 1))
        for a, size in sizes.items()
    }
    least: dict[int, tuple[int, int]] = {0: (0, 0)}
    for filled in range(2, total + 1, 2):
        options = [
            (least[filled - sizes[a]][0] + cost, a)
            for a, cost in costs.items()
            if filled - sizes[a] in least
        ]
        if options:
            least[filled] = min(options)
    if total not in least:
        return None
    chosen: Counter[int] = Counter()
    while total:
        chosen[least[total][1]] += 1
        total -= sizes[least[total][1]]
    return chosen
