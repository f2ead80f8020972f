"""Asking HiGHS for the multipliers of a linear program. They are proposals, and prove nothing."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from catalog.arrays.types import Floats
from catalog.runtime.clock import Deadline

# Multipliers are kept within this, so that the solver also answers an infeasible program.
_LARGEST_MULTIPLIER = 1e6
# Of the error that a first solve leaves. Tuned on the two-level records near saturation.
_MAGNIFICATION = 2.0**20
_LEAST_SECONDS = 0.05
_OPTIONS: dict[str, float | str] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "threads": 1,
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "simplex_iteration_limit": 5000,
}


class Solver:
    """The program: minimise objective · x, where x ≥ 0 and rows · x is at least `sides`, or equals
    them. Its methods give a multiplier for each row, or zeros if HiGHS has nothing to offer."""

    def __init__(
        self, objective: Floats, rows: Floats, sides: Floats, are_equations: list[bool]
    ) -> None:
        matrix = np.vstack([objective, rows])
        # Pairs of runs that agree nearly everywhere are few, and have huge coefficients.
        columns = np.linalg.norm(matrix / abs(matrix).max(axis=1, keepdims=True), axis=0)
        matrix /= columns
        scales = abs(matrix).max(axis=1)
        matrix /= scales[:, None]
        self._objective, self._rows, self._sides = matrix[0], matrix[1:], sides / scales[1:]
        self._are_equations = are_equations
        self._multiplier_units, self._objective_units = scales[0] / scales[1:], scales[0] * columns

    def multipliers(self, deadline: Deadline) -> Floats:
        return self._solve(self._objective, np.zeros(len(self._rows)), deadline)

    def corrections(self, multipliers: Floats, rest: Floats, deadline: Deadline) -> Floats:
        """What to add to some multipliers, which leave `rest` of the objective, to make them more
        precise. The neighbourhood of the solution is magnified and solved again, as in the
        iterative refinement of Gleixner, Steffy and Wolter."""
        objective = np.minimum(_MAGNIFICATION * rest / self._objective_units, _LARGEST_MULTIPLIER)
        lowest = -_MAGNIFICATION * multipliers / self._multiplier_units
        return self._solve(objective, lowest, deadline) / _MAGNIFICATION

    def _solve(self, objective: Floats, lowest: Floats, deadline: Deadline) -> Floats:
        lowest = np.where(self._are_equations, -np.inf, lowest).clip(min=-_LARGEST_MULTIPLIER)
        # HiGHS fixes its number of workers at the first solve on each thread, and refuses any later
        # solve that asks for another. On a thread of our own, we and our caller both get our number.
        with ThreadPoolExecutor(1) as thread:
            solving = thread.submit(_dual, objective, self._rows, self._sides, lowest, deadline)
            found = np.nan_to_num(solving.result(), posinf=0, neginf=0)
        return np.asarray(np.maximum(found, lowest) * self._multiplier_units)


def _dual(
    objective: Floats, rows: Floats, sides: Floats, lowest: Floats, deadline: Deadline
) -> Floats:
    """The y from `lowest` up that maximises sides · y, where y · rows is at most `objective`."""
    # Put off for start-up time.
    import highspy

    constraints, unknowns = rows.shape
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    limit = {"time_limit": max(deadline.seconds_left, _LEAST_SECONDS)}
    for option, value in (_OPTIONS | limit).items():
        solver.setOptionValue(option, value)
    # These two calls take numpy's arrays as they are. A `HighsLp` would copy each entry in turn.
    none = np.zeros(0, dtype=np.int32)
    free = np.full(unknowns, -highspy.kHighsInf)
    solver.addRows(unknowns, free, objective, 0, none, none, np.zeros(0))
    places, columns = np.nonzero(rows)
    starts = np.searchsorted(places, np.arange(constraints)).astype(np.int32)
    highest = np.full(constraints, _LARGEST_MULTIPLIER)
    entries = (len(places), starts, columns.astype(np.int32), rows[places, columns])
    solver.addCols(constraints, -sides, lowest, highest, *entries)
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kNotset:
        warnings.warn("HiGHS refused a linear program, so a bound is weaker", stacklevel=1)
    # A solve that stopped at a limit may still leave multipliers that give a fair bound.
    solution = solver.getSolution()
    return np.array(solution.col_value) if solution.value_valid else np.zeros(constraints)
