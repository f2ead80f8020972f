"""A linear model of main effects and chosen two-factor interactions, and the runs it may use."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import combinations
from math import comb, log, prod

import numpy as np

from catalog.arrays.array import Array, cell_strides
from catalog.arrays.levels import prime_factors
from catalog.arrays.types import Floats, Ints, Levels

Factors = tuple[int, ...]
Pair = tuple[int, int]
# Factors in ascending order, each with one of its levels.
Combination = tuple[tuple[int, int], ...]

# Elimination in whole numbers takes about a tenth of a second for this many.
MAX_EXACT_PARAMETERS = 80
# Going through the pairs of more factors would be noticed.
_MAX_FACTORS_IN_PAIRS = 100
# An eigenvalue of X'X/n below this is rounding error.
_SINGULAR = 1e-10
# Squared correlations closer than this tie.
_EQUAL_SQUARES = 1e-6


@dataclass(frozen=True)
class LeftOut:
    """So many degrees of `freedom` of a term cannot be estimated from the allowed runs, where they
    are a linear combination of the `tied` terms.
    """

    term: Factors
    freedom: int
    tied: tuple[Factors, ...]


@dataclass(frozen=True)
class Model:
    """The mean, the main effects and the `interactions`. No run may hold a `forbidden` combination.

    >>> model = Model((2, 2, 3), interactions=((0, 2),))
    >>> model.parameters, model.divisor
    (7, 12)

    In a `quadratic` model an ordered factor has a linear term, and with three or more levels a
    square, written (f, f). Its interactions are those of the linear term alone.

    >>> Model((5, 5), ((0, 1),), ordered=(0, 1), quadratic=True).terms
    [(0,), (1,), (0, 0), (1, 1), (0, 1)]
    """

    levels: Levels
    interactions: tuple[Pair, ...] = ()
    forbidden: tuple[Combination, ...] = ()
    ordered: Factors = ()  # the factors whose levels are amounts, from low to high
    quadratic: bool = False
    has_squares: bool = True  # False leaves a quadratic model its linear terms and products
    # Where each factor's levels lie, for a quadratic model. Left empty, they are equally spaced.
    positions: tuple[tuple[float, ...], ...] = ()
    # What no allowed runs can estimate. X keeps those columns, and is judged by the rank it can have.
    left_out: tuple[LeftOut, ...] = ()

    @cached_property
    def polynomial(self) -> Factors:
        """The factors that enter as polynomials in their values, not with an effect for each level."""
        return self.ordered if self.quadratic else ()

    @cached_property
    def curved(self) -> Factors:
        """The polynomial factors that have enough levels for a square."""
        return tuple(f for f in self.polynomial if self.levels[f] > 2)

    @property
    def squared(self) -> Factors:
        """The factors that have a square among the terms."""
        return self.curved if self.has_squares else ()

    @cached_property
    def terms(self) -> list[Factors]:
        mains = ((f,) for f in range(len(self.levels)))
        return [*mains, *((f, f) for f in self.squared), *self.interactions]

    @cached_property
    def parameters(self) -> int:
        return 1 + sum(map(self.freedom, self.terms))

    @property
    def lost(self) -> int:
        """The degrees of freedom that are left out."""
        return sum(own.freedom for own in self.left_out)

    @property
    def rank(self) -> int:
        """The parameters that are to be estimated."""
        return self.parameters - self.lost

    def least_runs(self, included: Sequence[Combination] = ()) -> int:
        """The fewest runs that could estimate the model, if these are among them."""
        full = [[level for _, level in cell] for cell in included if len(cell) == len(self.levels)]
        return len(full) + self.missing_rank(np.array(full)) if full[2:] else self.rank

    @property
    def whole(self) -> "Model":
        return replace(self, left_out=())

    @cached_property
    def partners(self) -> list[list[int]]:
        """For each factor, those that it has an interaction with."""
        found: list[list[int]] = [[] for _ in self.levels]
        for a, b in self.interactions:
            found[a].append(b)
            found[b].append(a)
        return found

    def freedom(self, term: Factors) -> int:
        return prod(self.levels[f] - 1 for f in term if f not in self.polynomial)

    @cached_property
    def largest_terms(self) -> list[Factors]:
        """The terms that are part of no other."""
        paired = {f for pair in self.interactions for f in pair}
        return [term for term in self.terms if term[1:] or term[0] not in paired]

    @property
    def implied_strength(self) -> int:
        """A strength that every array has in which all the terms are orthogonal."""
        factors = len(self.levels)
        return min(4 if len(self.interactions) == comb(factors, 2) else 2, factors)

    def margins(self) -> list[Factors]:
        """The sets of factors that must be balanced for all the terms to be orthogonal. Their
        balance is also sufficient.
        """
        unions = {tuple(sorted({*a, *b})) for a, b in combinations(self.largest_terms, 2)}
        return sorted(unions) or self.largest_terms

    @cached_property
    def divisor(self) -> int:
        """The least common multiple of the margins' numbers of cells."""
        holds = np.zeros((len(self.largest_terms), len(self.levels)))
        for row, term in zip(holds, self.largest_terms, strict=True):
            row[list(term)] = 1
        factored, divisor = [prime_factors(count) for count in self.levels], 1
        for prime in set().union(*factored):
            shared = holds * [primes[prime] for primes in factored] @ holds.T
            own = shared.diagonal()
            divisor *= prime ** int((own[:, None] + own - shared).max())
        return divisor

    def with_blocks(self, blocks: int) -> "Model":
        """The model with a last factor for several blocks."""
        levels = (*self.levels, blocks) if blocks > 1 else self.levels
        return replace(self, levels=levels)

    def breaches(self, rows: Ints) -> Ints:
        """How many forbidden combinations each run holds."""
        counts = np.zeros(len(rows), dtype=np.int64)
        for combination in self.forbidden:
            factors, levels = zip(*combination, strict=True)
            counts += (rows[:, factors] == levels).all(axis=1)
        return counts

    def contrasts(self, rows: Ints | Floats) -> Floats:
        """X: the mean, and then term by term. A level of 0.5 lies midway between 0 and 1.

        It is in Helmert contrasts, which are whole numbers. Those of a quadratic model are
        orthonormal over the full factorial.
        """
        mains = [_at_levels(table, rows[:, f]) for f, table in enumerate(self.main_contrasts)]
        squares = [self.square(f, mains[f]) for f in self.squared]
        products = [
            (mains[a][:, :, None] * mains[b][:, None, :]).reshape(len(rows), -1)
            for a, b in self.interactions
        ]
        return np.hstack([np.ones((len(rows), 1)), *mains, *squares, *products])

    def linear_contrast(self, factor: int) -> Floats:
        """Where an ordered factor's levels lie, on a scale with mean 0 and mean square 1."""
        values = np.array(self.positions[factor] if self.positions else range(self.levels[factor]))
        return np.asarray((values - values.mean()) / values.std())

    @cached_property
    def main_contrasts(self) -> list[Floats]:
        """For each factor, its levels × the contrasts of its main effect."""
        tables = list(map(helmert, self.levels))
        if self.quadratic:
            tables = [table / np.sqrt(np.square(table).mean(axis=0)) for table in tables]
        for factor in self.polynomial:
            tables[factor] = self.linear_contrast(factor)[:, None]
        return tables

    def square(self, factor: int, linear: Floats) -> Floats:
        """The orthonormal polynomial of degree 2, at these values of that of degree 1."""
        own = self.main_contrasts[factor]
        skewness, kurtosis = np.mean(own**3), np.mean(own**4)
        return np.asarray((linear**2 - skewness * linear - 1) / np.sqrt(kurtosis - skewness**2 - 1))

    def information(self, rows: Ints) -> Ints:
        """X'X, exactly: its sums stay far below 2^53."""
        matrix = self.contrasts(rows)
        return np.asarray((matrix.T @ matrix).astype(np.int64))

    def efficiency(self, rows: Ints, digits: int = 10) -> float:
        """det(X'X/n)^(1/p) in orthonormal contrasts. It is 1.0 only if all terms are orthogonal,
        which is decided in whole numbers, and 0.0 if they cannot be estimated.

        For a quadratic model it can pass 1, since runs at the ends of a range tell the most.
        Where terms are left out, the determinant is the product of the eigenvalues that are not 0.
        """
        if self.quadratic:
            return round(_mean_eigenvalue(self.moments(rows), self.lost), digits)
        information, (squares, cells) = self.information(rows), self._mean_squares
        is_diagonal = np.count_nonzero(information) == len(information)
        if is_diagonal and (information.diagonal() * cells == len(rows) * squares).all():
            return 1.0
        scale = np.sqrt(cells / (len(rows) * squares))
        value = _mean_eigenvalue(information * scale * scale[:, None], self.lost)
        value /= self._ceiling ** (1 / self.rank)
        return min(round(value, digits), 1 - 10.0**-digits)

    @cached_property
    def _ceiling(self) -> float:
        """An upper bound on the determinant, by which the efficiency is scaled. It is 1 unless
        terms are left out.

        The eigenvalues of tied terms with p columns add up to p, and r of them are not 0, so their
        product is (p/r)^r at most.
        """
        tied = {term for own in self.left_out for term in (own.term, *own.tied)}
        columns = 1 + sum(map(self.freedom, tied))
        return float((columns / (columns - self.lost)) ** (columns - self.lost))

    def moments(self, rows: Ints) -> Floats:
        """X'X/n."""
        matrix = self.contrasts(rows)
        return np.asarray(matrix.T @ matrix / len(rows))

    def missing_rank(self, rows: Ints) -> int:
        """The fewest runs that could make the model estimable beside these: each adds one to the
        rank of X at most."""
        if self.quadratic:
            return int((np.linalg.eigvalsh(self.moments(rows)) < _SINGULAR).sum()) - self.lost
        if self.parameters <= MAX_EXACT_PARAMETERS:
            return self.rank - exact_rank(self.information(rows))
        return max(0, self.rank - len(np.unique(rows, axis=0)))

    def sure_efficiency(self, rows: Ints) -> float:
        """The D-efficiency, checked by an exact determinant where floating point gives 0.

        It is for verdicts on a user's array, which must not call an estimable model inestimable.
        """
        value, (squares, cells) = self.efficiency(rows, 12), self._mean_squares
        if value or self.quadratic or self.parameters > MAX_EXACT_PARAMETERS:
            return value
        if not (determinant := exact_determinant(self.information(rows))):
            return 0.0
        scale = np.log(cells / (len(rows) * squares)).mean()
        return round(float(np.exp(log(determinant) / self.parameters + scale)), 12)

    def most_correlated(self, rows: Ints) -> tuple[Factors, Factors, float] | None:
        """The two terms with the highest canonical correlation; None if no two have any."""
        matrix, freedom = self.contrasts(rows)[:, 1:], list(map(self.freedom, self.terms))
        starts = np.cumsum([0, *freedom])
        centred = np.split(matrix - matrix.mean(axis=0), starts[1:-1], axis=1)
        bases = np.hstack([np.linalg.qr(own)[0] for own in centred])
        cosines = bases.T @ bases
        squares = np.add.reduceat(np.add.reduceat(cosines**2, starts[:-1]), starts[:-1], axis=1)
        squares = np.triu(squares, 1).round(10)
        worst, highest = None, 0.0
        for place in np.argsort(-squares, axis=None, kind="stable").tolist():
            a, b = divmod(place, len(squares))
            # The sum of the squared correlations bounds the highest one.
            if squares[a, b] <= highest**2 + _EQUAL_SQUARES:
                break
            block = cosines[starts[a] : starts[a + 1], starts[b] : starts[b + 1]]
            if (value := round(float(np.linalg.norm(block, 2)), 8)) > highest:
                worst, highest = (self.terms[a], self.terms[b], value), value
        return worst

    @cached_property
    def _mean_squares(self) -> tuple[Ints, Ints]:
        """For each column of X, its sum of squares over its term's cells, and their number."""
        own = [np.arange(1, s) * np.arange(2, s + 1) for s in self.levels]
        squares = [*own, *(np.outer(own[a], own[b]).ravel() for a, b in self.interactions)]
        cells = [prod(self.levels[f] for f in term) for term in self.terms]
        return np.concatenate([[1], *squares]), np.repeat([1, *cells], [1, *map(len, squares)])


def _mean_eigenvalue(matrix: Floats, lost: int = 0) -> float:
    """The geometric mean of a symmetric matrix's eigenvalues but the `lost` least; 0 if one is 0."""
    values = np.linalg.eigvalsh(matrix)[lost:]
    return 0.0 if values[0] < _SINGULAR else float(np.exp(np.log(values).mean()))


def _at_levels(table: Floats, levels: Ints | Floats) -> Floats:
    """The table's rows at these levels. Midway between two levels, it is the mean of their rows."""
    if levels.dtype.kind != "f":
        return np.asarray(table[levels])
    below, above = np.floor(levels).astype(np.int64), np.ceil(levels).astype(np.int64)
    return np.asarray((table[below] + table[above]) / 2)


@cache
def helmert(count: int) -> Floats:
    """Levels × contrasts: each level against those before it."""
    level, contrast = np.arange(count)[:, None], np.arange(1.0, count)
    return np.select([level < contrast, level == contrast], [1.0, -contrast])


def margin_counts(levels: Levels, rows: Ints, factors: Sequence[int]) -> Ints:
    """How often each combination of these factors' levels is run."""
    shape = tuple(levels[f] for f in factors)
    cells = rows[:, list(factors)] @ cell_strides(shape)
    return np.bincount(cells, minlength=prod(shape)).reshape(shape)


def is_balanced(levels: Levels, rows: Ints, factors: Sequence[int]) -> bool:
    cells = prod(levels[f] for f in factors)
    return not len(rows) % cells and margin_counts(levels, rows, factors).max() * cells == len(rows)


def newly_run_pairs(done: Array, added: Ints) -> list[Combination]:
    """The pairs of levels that the added runs hold and the finished ones lack.

    Two factors count only if the finished runs were enough to hold all their pairs of levels.
    """
    found: list[Combination] = []
    if done.factors > _MAX_FACTORS_IN_PAIRS:
        return found
    for pair in combinations(range(done.factors), 2):
        old, new = (margin_counts(done.levels, rows, pair) for rows in (done.rows, added))
        if old.size <= done.runs:
            cells = np.argwhere((old == 0) & (new > 0)).tolist()
            found += [tuple(zip(pair, cell, strict=True)) for cell in cells]
    return found


def linked_groups(sets: Iterable[Iterable[int]]) -> list[Factors]:
    """The connected components of some sets of factors.

    >>> linked_groups([(0, 1), (4, 5), (1, 2)])
    [(0, 1, 2), (4, 5)]
    """
    groups: list[set[int]] = []
    for own in map(set, sets):
        touched = [group for group in groups if group & own]
        groups = [group for group in groups if not group & own] + [own.union(*touched)]
    return sorted(tuple(sorted(group)) for group in groups)


def exact_determinant(information: Ints) -> int:
    """The determinant of a positive semidefinite matrix of whole numbers, by Bareiss's elimination.

    >>> exact_determinant(np.array([[4, 2], [2, 3]]))
    8
    """
    rest, pivot = information.astype(object), 1
    while len(rest) and pivot:
        previous, pivot = pivot, rest[0, 0]
        rest = (pivot * rest[1:, 1:] - np.outer(rest[1:, 0], rest[0, 1:])) // previous
    return int(pivot)


def exact_rank(information: Ints) -> int:
    """The rank of a positive semidefinite matrix of whole numbers, by Bareiss's elimination.

    In such a matrix a pivot of 0 has a row of zeros, so no rows need to be exchanged.

    >>> exact_rank(np.array([[1, 1, 0], [1, 1, 0], [0, 0, 2]]))
    2
    """
    rest, previous, rank = information.astype(object), 1, 0
    while len(rest):
        if pivot := rest[0, 0]:
            rest = (pivot * rest - np.outer(rest[:, 0], rest[0])) // previous
            previous, rank = pivot, rank + 1
        rest = rest[1:, 1:]
    return rank
