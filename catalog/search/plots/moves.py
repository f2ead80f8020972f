"""The random moves that keep hard factors constant within whole plots, for both kernels.

A move is a list of changes (run, factor, level), each of another entry.
"""

from typing import NamedTuple

import numpy as np

from catalog.arrays.models import Factors, Model
from catalog.arrays.strata import first_runs
from catalog.arrays.types import Ints
from catalog.runtime.compiled import mix, signed, step, unsigned
from catalog.search.exchange.padding import forbidden_tables


class Plan(NamedTuple):
    """What may move. The runs before `first_free` are done, and are in any order."""

    levels: Ints
    hard: Ints  # a factor that is neither hard nor easy, such as the blocks, never moves
    easy: Ints
    plots: Ints  # each run's
    starts: Ints  # each plot's first run
    sizes: Ints  # each plot's
    first_free: int
    is_pinned: Ints  # runs × factors: 1 for an entry of a run that must be included
    forbidden: Ints  # combinations × (factor, level) pairs, ended by -1
    forbidden_of: Ints  # factors × the combinations that hold each, ended by -1
    move: Ints  # room for the changes × (run, factor, level)
    draws: Ints  # one counter, from which the random numbers are made


def plan_of(model: Model, factors: int, hard: Factors, plots: Ints, done: int) -> Plan:
    """The plan for the first `factors` of the model, after so many runs that are `done`."""
    sizes = np.bincount(plots)
    return Plan(
        np.array(model.levels, dtype=np.int64),
        np.array(hard, dtype=np.int64),
        np.setdiff1d(np.arange(factors), hard).astype(np.int64),
        plots.astype(np.int64),
        first_runs(plots).astype(np.int64),
        sizes.astype(np.int64),
        done,
        np.zeros((len(plots), len(model.levels)), dtype=np.int64),
        *forbidden_tables(model),
        np.zeros((2 * factors * int(sizes.max()), 3), dtype=np.int64),
        np.zeros(1, dtype=np.int64),
    )


@step
def below(plan: Plan, bound: int) -> int:
    """A random whole number from 0 to `bound` - 1."""
    plan.draws[0] += 1
    return signed(mix(plan.draws[0]) % unsigned(bound))


@step
def uniform(plan: Plan) -> float:
    plan.draws[0] += 1
    return float((mix(plan.draws[0]) >> unsigned(11)) * 2.0**-53)


@step
def free_run(plan: Plan) -> int:
    return plan.first_free + below(plan, len(plan.plots) - plan.first_free)


@step
def plot_mate(plan: Plan, run: int) -> int:
    """Any run of this run's plot."""
    plot = plan.plots[run]
    return signed(plan.starts[plot] + below(plan, plan.sizes[plot]))


@step
def set_plot(plan: Plan, changes: int, run: int, factor: int, level: int) -> int:
    """Add the changes that set a factor in all of a run's plot. Returns their new number."""
    plot = plan.plots[run]
    for own in range(plan.starts[plot], plan.starts[plot] + plan.sizes[plot]):
        plan.move[changes, 0], plan.move[changes, 1], plan.move[changes, 2] = own, factor, level
        changes += 1
    return changes


@step
def swap_plots(plan: Plan, changes: int, rows: Ints, one: int, two: int, factor: int) -> int:
    """Add the changes that swap a hard factor's levels between the plots of two runs."""
    if rows[one, factor] == rows[two, factor]:
        return changes
    changes = set_plot(plan, changes, one, factor, rows[two, factor])
    return set_plot(plan, changes, two, factor, rows[one, factor])


@step
def swap_runs(plan: Plan, changes: int, rows: Ints, one: int, two: int, factor: int) -> int:
    """Add the changes that swap an easy factor's levels between two runs."""
    if rows[one, factor] == rows[two, factor]:
        return changes
    move = plan.move
    move[changes, 0], move[changes, 1], move[changes, 2] = one, factor, rows[two, factor]
    changes += 1
    move[changes, 0], move[changes, 1], move[changes, 2] = two, factor, rows[one, factor]
    return changes + 1


@step
def toggle(plan: Plan, rows: Ints, at: int) -> None:
    """Make one change in the rows, and leave in its place the change that undoes it."""
    run, factor = plan.move[at, 0], plan.move[at, 1]
    rows[run, factor], plan.move[at, 2] = plan.move[at, 2], rows[run, factor]


@step
def copy_rows(source: Ints, target: Ints) -> None:
    for run in range(len(source)):
        for factor in range(source.shape[1]):
            target[run, factor] = source[run, factor]
