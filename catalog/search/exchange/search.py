"""D-efficient arrays, by annealed coordinate exchange (after Meyer and Nachtsheim, 1995)."""

import numpy as np

from catalog.arrays.models import Model
from catalog.arrays.types import Ints
from catalog.runtime.work import Allowance
from catalog.search.exchange.kernels import Coding, Room, anneal_runs
from catalog.search.exchange.padding import forbidden_tables, padded

# The last temperature, as a part of the first.
_COOLING = 0.15
_CALL_SECONDS = 4e-5


class Exchange:
    """Anneals arrays of `runs` runs, of which the first `fixed` stay as they are.

    With `has_blocks`, the model's last factor keeps its level counts.
    """

    def __init__(self, model: Model, runs: int, fixed: int = 0, has_blocks: bool = False) -> None:
        levels, size = model.levels, model.parameters + 1
        freedom = list(map(model.freedom, model.terms))
        starts = np.cumsum([1, *freedom[:-1]])
        terms = [(*(*term, -1)[:2], at) for term, at in zip(model.terms, starts, strict=True)]
        holding: list[list[int]] = [[] for _ in levels]
        for place, term in enumerate(model.terms, 1):
            for factor in term:
                holding[factor].append(place)
        self._coding = Coding(
            np.array(levels, dtype=np.int64),
            np.array([(0, -1, 0), *terms], dtype=np.int64),
            padded(holding),
            *forbidden_tables(model),
            len(levels) - 1 if has_blocks else len(levels),
        )
        self._room = Room(
            np.zeros((runs, len(terms) + 1), dtype=np.int64),
            np.zeros((size, size)),
            np.zeros((3, size)),
            np.zeros((2, len(terms)), dtype=np.int64),
        )
        self._fixed = fixed
        # Near an orthogonal array, changing one entry costs about twice this in log det.
        reach = sum(
            own * levels[f] / (levels[f] - 1)
            for term, own in zip(model.terms, freedom, strict=True)
            for f in term
        )
        self._unit = model.parameters * reach / len(levels) / runs**2

    def anneal(
        self, start: Ints, heat: float, allowance: Allowance, seed: int
    ) -> tuple[float, Ints]:
        """Anneal from `start`, and return the highest log det X'X met (up to a constant) and its
        rows.

        The value is -inf if no rows could estimate the model. `heat` is the first temperature, in
        units that suit the model and the size.
        """
        rows = np.array(start, dtype=np.int64, order="C")
        best, heats = rows.copy(), (heat * self._unit, heat * self._unit * _COOLING)
        limits = (allowance.left * 1e9, seed, allowance.deadline.alarm)
        value, work = anneal_runs(self._coding, self._room, rows, best, self._fixed, heats, *limits)
        allowance.spent += work * 1e-9 + _CALL_SECONDS
        return value, best
