"""Asking HiGHS for the multipliers of a linear program. They are proposals, and prove nothing."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from catalog.arrays.types import Floats
from catalog.runtime.clock import Deadline

# Multipliers are kept within this, so that the solver also answers an infeasible program.
_LARGEST_MULTIPLIER = 1e6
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


def multipliers(
    objective: Floats, rows: Floats, sides: Floats, are_equations: list[bool], deadline: Deadline
) -> Floats:
    """A multiplier for each row of the program: minimise objective · x, where x ≥ 0 and rows · x
    is at least `sides`, or equals them. They are all 0 if the solver has no solution to offer.
    """
    matrix = np.vstack([objective, rows])
    # Pairs of runs that agree nearly everywhere are few, and have huge coefficients.
    matrix /= np.linalg.norm(matrix / abs(matrix).max(axis=1, keepdims=True), axis=0)
    scales = abs(matrix).max(axis=1)
    matrix /= scales[:, None]
    lowest = np.where(are_equations, -_LARGEST_MULTIPLIER, 0.0)
    # HiGHS fixes its number of workers at the first solve on each thread, and refuses any later
    # solve that asks for another. On a thread of our own, we and our caller both get our number.
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(_dual, matrix[0], matrix[1:], sides / scales[1:], lowest, deadline)
        found = np.nan_to_num(solving.result(), posinf=0, neginf=0)
    return np.asarray(np.maximum(found, lowest) * scales[0] / scales[1:])


def _dual(
    objective: Floats, rows: Floats, sides: Floats, lowest: Floats, deadline: Deadline
) -> Floats:
    """The y from `lowest` up that maximises sides · y, where y · rows is at most `objective`."""
    # Put off for start-up time.
    import highspy

    constraints, unknowns = rows.shape
    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = constraints, unknowns
    program.col_cost_ = -sides
    program.col_lower_, program.col_upper_ = lowest, np.full(constraints, _LARGEST_MULTIPLIER)
    program.row_lower_, program.row_upper_ = np.full(unknowns, -highspy.kHighsInf), objective
    places, columns = np.nonzero(rows)
    program.a_matrix_.start_ = np.searchsorted(places, np.arange(constraints + 1)).tolist()
    program.a_matrix_.index_ = columns.tolist()
    program.a_matrix_.value_ = rows[places, columns].tolist()
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    limit = {"time_limit": max(deadline.seconds_left, _LEAST_SECONDS)}
    for option, value in (_OPTIONS | limit).items():
        solver.setOptionValue(option, value)
    solver.passModel(program)
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kNotset:
        warnings.warn("HiGHS refused a linear program, so a bound is weaker", stacklevel=1)
    # A solve that stopped at a limit may still leave multipliers that give a fair bound.
    solution = solver.getSolution()
    return np.array(solution.col_value) if solution.value_valid else np.zeros(constraints)
