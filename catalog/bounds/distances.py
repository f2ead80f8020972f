"""A floor for arrays of strength 2 near saturation, whose factors all have one level count.

Take any one run, and let a be the number of factors on which another run agrees with it. Strength 2
fixes the sum of a over the other runs, and the sum of a². Let c be the mean of a, rounded down, and
call a run an *outlier* if its a is neither c nor c + 1. The sum of q(a) = (a − c)(a − c − 1) is then
known too, and only outliers add to it. In a saturated array it is 0: all runs are equally far apart.

A3 rises with the sum of a³, A4 then with that of a⁴, and so on. So the least GWLP belongs to the
outliers that make up the sum of q with the least such sums, which is a knapsack problem. It can
prove more than Delsarte's program, since the outliers of one run come in whole numbers.

With m factors of s levels in n runs, d = n − 1 − m(s − 1) degrees of freedom are spare. An outlier
must have |s·a − m + 1| ≤ d (Mukerjee and Wu, 1995), which `certificates` explains.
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
    >>> [str(a) for a in distance_floor((3,) * 10, 27)[:4]]
    ['0', '0', '42', '144']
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
    spare = runs - 1 - factors * (count - 1)
    possible = [a for a in range(factors + 1) if abs(count * a - factors + 1) <= spare]
    agreeing = _least_outliers(factors, possible, low, total)
    if agreeing is None:
        return None
    # The two sums then say how many runs agree in `low` factors, and in one more.
    rest = runs - 1 - agreeing.total()
    agreeing[low + 1] = linear - sum(a * others for a, others in agreeing.items()) - low * rest
    agreeing[low] = rest - agreeing[low + 1]
    agreeing[factors] += 1
    parts = [(others, krawtchouk(count, factors, a)) for a, others in agreeing.items()]
    return tuple(Fraction(sum(n * own[j] for n, own in parts), runs) for j in range(1, factors + 1))


def _least_outliers(factors: int, possible: list[int], low: int, total: int) -> Counter[int] | None:
    """How many outliers have each number of agreements; None if no outliers' q's sum to `total`.

    Each has one of the `possible` numbers, and `low` is c. The choice has the least Σ q·a,
    then the least Σ q·a², and so on.
    """
    sizes = {a: (a - low) * (a - low - 1) for a in possible if a - low not in (0, 1)}
    # A cost is one long number with a digit for each of those sums, the first one highest. With k
    # kinds of outlier, the first k sums determine the choice.
    sizes = {a: size for a, size in sizes.items() if size <= total}
    powers = len(sizes)
    base = (total + 1) * factors**powers
    costs = {
        a: size * sum(a**power * base ** (powers - power) for power in range(1, powers + 1))
        for a, size in sizes.items()
    }
    # For each sum of q that can be made: its least cost, and the last outlier that it takes.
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
