"""D-efficient split plots, by annealed coordinate exchange (after Jones and Goos, 2007)."""

from itertools import product

import numpy as np

from catalog.arrays.models import Model
from catalog.arrays.types import Ints
from catalog.runtime.work import Allowance
from catalog.search.exchange.padding import padded
from catalog.search.plots.exchange_kernel import Columns, Room, anneal_plots
from catalog.search.plots.moves import Plan

# The last temperature, as a part of the first.
_COOLING = 0.05
_CALL_SECONDS = 6e-5


class PlotExchange:
    """Anneals arrays on det X'V⁻¹X for a model, by the moves of a plan."""

    def __init__(self, model: Model, plan: Plan) -> None:
        self._plan, self._columns = plan, _columns_of(model)
        runs, size = len(plan.plots), model.parameters
        shapes = ((runs, size), (size, size), (size, size), (5, size), (5,))
        self._room = Room(*(np.zeros(shape) for shape in shapes))
        # Near an orthogonal array, changing one entry costs a few times this in log det.
        reach = (self._columns.of_factor >= 0).sum() / len(model.levels)
        self._unit = 2 * size * reach / runs**2

    def anneal(
        self, start: Ints, heat: float, allowance: Allowance, seed: int
    ) -> tuple[float, Ints]:
        """Anneal from `start`, and return the highest log determinant met (up to a constant) and
        its rows.

        `heat` is the first temperature, in units that suit the model and the size.
        """
        rows = np.array(start, dtype=np.int64, order="C")
        best, heats = rows.copy(), (heat * self._unit, heat * self._unit * _COOLING)
        self._plan.draws[0] = seed << 32
        limits = (allowance.left * 1e9, allowance.deadline.alarm)
        value = anneal_plots(self._plan, self._columns, self._room, rows, best, heats, *limits)
        allowance.spent += self._room.products[4] * 1e-9 + _CALL_SECONDS
        return value, best


def _columns_of(model: Model) -> Columns:
    """The model's contrasts as tables, each scaled to a mean square of 1 over its term's cells."""
    most = max(model.levels)
    factors = np.zeros((model.parameters, 2), dtype=np.int64)
    values = np.ones((model.parameters, most, most))
    of_factor: list[list[int]] = [[] for _ in model.levels]
    cells = [list(product(*(range(model.levels[f]) for f in term))) for term in model.terms]
    rows = np.zeros((sum(map(len, cells)), len(model.levels)), dtype=np.int64)
    pieces = np.split(np.arange(len(rows)), np.cumsum(list(map(len, cells)))[:-1])
    for term, own, piece in zip(model.terms, cells, pieces, strict=True):
        rows[piece[:, None], term] = own
    matrix, column = model.contrasts(rows), 1
    for term, piece in zip(model.terms, pieces, strict=True):
        first, second = term[0], term[-1]
        for _ in range(model.freedom(term)):
            contrast = matrix[piece, column]
            factors[column] = first, second
            scaled = contrast / np.sqrt(np.mean(contrast**2))
            values[column, rows[piece, first], rows[piece, second]] = scaled
            for factor in {first, second}:
                of_factor[factor].append(column)
            column += 1
    return Columns(factors, values, padded(of_factor))
