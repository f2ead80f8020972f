"""D-efficient runs for any linear model, by point exchange (Fedorov, 1972) under a tabu rule.

Putting the cell y in the place of the run x multiplies det X'X by (1 + y'Vy)(1 - x'Vx) + (x'Vy)²,
where V is the inverse of X'X. Each step makes the best such exchange with a pool of cells, even
where that loses, and the next few steps may not undo it. All of it is numpy: nothing is compiled.
"""

from __future__ import annotations  # or they would load numpy.random at start-up

from math import inf, log, prod

import numpy as np

from catalog.arrays.models import Model
from catalog.arrays.types import Floats, Ints
from catalog.runtime.work import Allowance

# The pool holds all the likely cells if they are at most this many.
_MAX_LIKELY_CELLS = 2500
# Otherwise it holds the neighbours of as many runs as keep a step to this many products.
_STEP_PRODUCTS = 3_000_000
_FEWEST_MOVABLE = 8
# Tabu, tuned on 3^5 to 3^10 with few runs to spare: the steps of a walk for each run that may
# move, and the ranges of steps for which a new run must stay, and an old cell stay out.
_STEPS_A_RUN, _STAYS_IN, _STAYS_OUT = 4, (0, 2), (10, 40)
# This is added to the diagonal of X'X, so that singular runs can be ranked too.
_RIDGE = 1e-6
# An exchange that leaves less than this share of the determinant would cost V its accuracy.
_LEAST_RATIO = 0.05
_TIE = 1e-7
# Seconds on an ordinary core: a step, a term of the pool's contrasts, a pair of a run and a cell,
# and a product within a matrix product.
_STEP, _TERM, _PAIR, _PRODUCT = 6e-5, 1e-5, 3e-9, 8e-11


class PointExchange:
    """The search for one model, in which each of the `blocks` gets an effect of its own.

    A row has a level for each of the model's factors, and then its block, which never changes. The
    `fixed` rows are part of every design.
    """

    def __init__(
        self, model: Model, fixed: Ints, blocks: int, draws: np.random.RandomState
    ) -> None:
        self._model, self._blocks, self._draws = model, blocks, draws
        self._size = model.parameters - 1 + blocks
        matrix = self._matrix(fixed) if len(fixed) else np.zeros((1, self._size))
        self._given = matrix.T @ matrix + _RIDGE * np.eye(self._size)
        self._likely = likely_cells(model, _MAX_LIKELY_CELLS // blocks)
        self._has_every_cell = (
            self._likely is not None and tuple(map(len, likely_levels(model))) == model.levels
        )

    def patience(self, runs: int) -> int:
        """The number of walks without a gain after which a design of this size counts as a local
        optimum.
        """
        movable = self._movable(runs)
        return 1 if movable == runs else 2 * runs // movable

    def walk(self, rows: Ints, allowance: Allowance) -> tuple[float, Ints]:
        """Make one tabu search from these rows. Returns the highest log det X'X met, and its rows."""
        draws, runs = self._draws, len(rows)
        movable = draws.permutation(runs)[: self._movable(runs)]
        pool, places = self._pool(rows[movable])
        cells, matrix = self._matrix(pool), self._matrix(rows)
        information = self._given + matrix.T @ matrix
        value = float(np.linalg.slogdet(information)[1])
        walk = _Walk(cells, places, np.linalg.inv(information))
        if self._blocks > 1:
            walk.is_open = rows[movable, -1:] == pool[:, -1]
        allowance.spent += 2 * _TERM * len(self._model.terms) + 4 * _STEP + 8 * _PAIR * cells.size
        allowance.spent += _PRODUCT * self._size**2 * (len(pool) + runs + 8 * self._size)
        step_work = _STEP + len(pool) * (len(movable) * _PAIR + self._size * _PAIR / 3)
        step_work += _PRODUCT * len(movable) * self._size * (len(pool) + self._size)

        highest, best = value, places.copy()
        for step in range(_STEPS_A_RUN * len(movable)):
            allowance.spent += step_work
            run, cell, ratio = walk.best_exchange(step)
            # Where other runs wait for their turn, climbing is the better use of the work.
            if ratio < (_LEAST_RATIO if len(movable) == runs else 1 + _TIE):
                break
            walk.exchange(
                run, cell, step + draws.randint(*_STAYS_IN), step + draws.randint(*_STAYS_OUT)
            )
            value += log(ratio)
            if value > highest + _TIE:
                highest, best = value, places.copy()
        rows = rows.copy()
        rows[movable] = pool[best]
        return highest, rows

    def _movable(self, runs: int) -> int:
        if self._likely is not None:
            products = len(self._likely) * self._size
            return min(runs, max(_FEWEST_MOVABLE, 2 * _STEP_PRODUCTS // products))
        neighbours = sum(self._model.levels) - len(self._model.levels)
        fitting = int((_STEP_PRODUCTS / (neighbours * self._size)) ** 0.5)
        return min(runs, max(_FEWEST_MOVABLE, fitting))

    def _pool(self, rows: Ints) -> tuple[Ints, Ints]:
        """The allowed cells that these rows may become, each once, and where the rows are among them."""
        parts = [rows]
        if self._likely is not None:
            for block in np.unique(rows[:, -1]):
                parts.append(np.column_stack([self._likely, np.full(len(self._likely), block)]))
        if not self._has_every_cell:
            near = _neighbours(rows, self._model.levels)
            parts.append(near[self._model.breaches(near) == 0])
        every = np.vstack(parts)
        # Rows are told apart by a random sum, which is far quicker than comparing them.
        keys = every @ self._draws.randint(1 << 40, size=every.shape[1], dtype=np.int64)
        _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
        return every[firsts], places[: len(rows)]

    def _matrix(self, rows: Ints) -> Floats:
        return np.hstack([np.eye(self._blocks)[rows[:, -1]], self._model.contrasts(rows)[:, 1:]])


class _Walk:
    """The state of one tabu search. The runs that may move are at `places` among the rows of
    `cells`, which are the pool's rows of X. `inverse` is V.
    """

    def __init__(self, cells: Floats, places: Ints, inverse: Floats) -> None:
        self._cells, self._places, self._inverse = cells, places, inverse
        self._variances = np.einsum("ij,ij->i", cells @ inverse, cells)
        self._run_free_at = np.zeros(len(places), dtype=np.int64)
        self._cell_free_at = np.zeros(len(cells), dtype=np.int64)
        self.is_open: np.ndarray | None = None  # runs × cells: which exchanges keep the block

    def best_exchange(self, step: int) -> tuple[int, int, float]:
        """The run, the cell and the ratio of determinants of the best exchange that is not tabu."""
        places, variances = self._places, self._variances
        ratios = self._cells[places] @ self._inverse @ self._cells.T
        ratios *= ratios
        ratios += np.outer(1 - variances[places], 1 + variances)
        if self.is_open is not None:
            ratios *= self.is_open
        ratios[np.arange(len(places)), places] = -inf
        ratios[self._run_free_at > step] = -inf
        ratios[:, self._cell_free_at > step] = -inf
        run, cell = divmod(int(ratios.argmax()), len(variances))
        return run, cell, float(ratios[run, cell])

    def exchange(self, run: int, cell: int, run_stays: int, old_cell_stays_out: int) -> None:
        """Put the cell in the run's place, and update V.

        The new run may not move until after step `run_stays`, nor the old cell return until after
        step `old_cell_stays_out`.
        """
        old = self._places[run]
        for place, sign in ((cell, 1), (old, -1)):
            image = self._inverse @ self._cells[place]
            scale = sign / (1 + sign * self._variances[place])
            self._inverse -= np.outer(scale * image, image)
            self._variances -= scale * np.square(self._cells @ image)
        self._places[run] = cell
        self._run_free_at[run], self._cell_free_at[old] = run_stays + 1, old_cell_stays_out + 1


def likely_levels(model: Model) -> list[list[int]]:
    """Each factor's levels that an optimal design uses most: the ends and the middle of an amount."""
    found = [list(range(count)) for count in model.levels]
    for factor in model.polynomial:
        last = model.levels[factor] - 1
        found[factor] = sorted({0, last // 2, (last + 1) // 2, last})
    return found


def likely_cells(model: Model, most: int) -> Ints | None:
    """The allowed cells that have only `likely_levels`; None if there are none, or over `most`."""
    levels = likely_levels(model)
    if prod(map(len, levels)) > most:
        return None
    cells = np.stack(np.meshgrid(*levels, indexing="ij"), axis=-1).reshape(-1, len(levels))
    allowed = cells[model.breaches(cells) == 0]
    return allowed if len(allowed) else None


def _neighbours(rows: Ints, levels: tuple[int, ...]) -> Ints:
    """The rows with one level changed, in every way."""
    factors = np.repeat(np.arange(len(levels)), np.subtract(levels, 1))
    shifts = np.concatenate([np.arange(1, count) for count in levels])
    near = np.repeat(rows[:, None], len(factors), axis=1)
    near[:, np.arange(len(factors)), factors] = (rows[:, factors] + shifts) % np.take(
        levels, factors
    )
    return near.reshape(-1, rows.shape[1])
