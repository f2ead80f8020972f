"""A design as a user gets it."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Any

import numpy as np

from catalog.arrays.array import Array
from catalog.arrays.bounds import lower_bound
from catalog.arrays.criteria import generalized_resolution, repeated_runs
from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.errors import OutOfReach
from catalog.store.rows import DesignRow

# Generalized resolution is left out where it would take more than a second or so.
_RESOLUTION_WORK = 100_000_000


@dataclass(frozen=True, eq=False)
class Design:
    """One array that stands for its design."""

    array: Ints
    """Runs × factors, with levels counted from 0 and the factors in the order asked for."""
    levels: Levels
    """Each column's number of levels."""
    gwlp: Gwlp
    """A1..Am, as exact fractions."""
    label: str | None
    """Its permanent name; None when it is not catalogued."""
    proven: bool
    """Whether it is proven that no array of these levels and runs has a better GWLP."""
    lower_bound: Fraction
    """The lower bound on A(t+1), for the strength t asked for."""
    generalized_resolution: float | None
    """None for a full factorial, and where there are too many sets of factors to go through."""
    reason: str
    """Where it comes from and what is proven about it, in words."""
    blocks: Ints | None = None
    """Each run's block, from 0, when blocks were asked for."""

    @property
    def runs(self) -> int:
        return len(self.array)

    @property
    def strength(self) -> int:
        """The highest strength it has."""
        return leading_zeros(self.gwlp)

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints for it."""
        return {
            "label": self.label,
            "runs": self.runs,
            "levels": format_levels(self.levels),
            "level_counts": list(self.levels),
            "strength": self.strength,
            "gwlp": [str(value) for value in self.gwlp],
            "generalized_resolution": self.generalized_resolution,
            "repeated_runs": repeated_runs(Array(self.levels, self.array)),
            "proven": self.proven,
            "lower_bound": str(self.lower_bound),
            "reason": self.reason,
            "array": self.array.tolist(),
            "blocks": None if self.blocks is None else self.blocks.tolist(),
        }


def stored_design(
    row: DesignRow, levels: Levels, strength: int, proven: bool, reason: str
) -> Design:
    """A catalogued design, with its columns in the order of `levels`."""
    bound = lower_bound(tuple(sorted(levels)), strength, row.runs)
    rows = np.array(row.array().with_levels(levels).rows)
    resolution = row.generalized_resolution
    return Design(rows, levels, row.pattern(), row.label, proven, bound, resolution, reason)


def computed_design(
    array: Array,
    pattern: Gwlp,
    levels: Levels,
    strength: int,
    proven: bool,
    reason: str,
    work: int = _RESOLUTION_WORK,
) -> Design:
    """A design that is not catalogued, with its columns in the order of `levels`."""
    resolution = None
    if any(pattern):
        with suppress(OutOfReach):
            resolution = generalized_resolution(array, work)
    bound = lower_bound(array.levels, strength, array.runs)
    rows = np.array(array.with_levels(levels).rows)
    return Design(rows, levels, pattern, None, proven, bound, resolution, reason)


def factorial_design(levels: Levels, strength: int, runs: int) -> Design:
    """The full factorial, replicated to fill `runs`."""
    replicates = runs // prod(levels)
    array = Array.full_factorial(sorted(levels), replicates)
    times = "" if replicates == 1 else f", run {replicates:,} times"
    reason = f"It is the best: the full factorial{times}, in which nothing is aliased."
    return computed_design(array, (Fraction(0),) * len(levels), levels, strength, True, reason)
