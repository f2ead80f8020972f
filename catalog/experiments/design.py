"""A design as a user gets it."""

from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from catalog.answers.block_loss import block_loss
from catalog.answers.evidence import BlockLoss, Evidence, FullFactorial, Ranked
from catalog.answers.floor import Floor
from catalog.answers.inquiry import Candidate
from catalog.arrays.array import Array
from catalog.arrays.criteria import repeated_runs, resolution_from, worst_words
from catalog.arrays.levels import format_levels
from catalog.arrays.pattern import leading_zeros
from catalog.arrays.types import Gwlp, Ints, Levels
from catalog.bounds.aberration import lower_bound
from catalog.clock import NEVER, Deadline
from catalog.errors import OutOfReach
from catalog.experiments.claims import sentences

# Generalized resolution is left out where it would take more than a second or so.
RESOLUTION_WORK = 100_000_000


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
    proven_orders: int = 0
    """How many leading entries of the GWLP are proven least."""
    _evidence: tuple[Evidence, ...] = field(default=(), repr=False)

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
            "proven_orders": self.proven_orders,
            "evidence": [item.as_json() for item in self._evidence],
        }


def design_of(
    candidate: Candidate,
    floor: Floor,
    levels: Levels,
    strength: int,
    deadline: Deadline = NEVER,
    work: int = RESOLUTION_WORK,
) -> Design:
    """The candidate with its columns in the order of `levels`, for a request of this strength."""
    array, pattern, evidence, row, blocks = candidate
    bound = lower_bound(array.levels, strength, array.runs)
    if not any(isinstance(item, Ranked | FullFactorial) for item in evidence):
        evidence += floor.standing(pattern)
        bound = max((bound, *floor.gwlp[strength : strength + 1]))
    resolution = row.generalized_resolution if row else None
    if row is None and any(pattern):
        with suppress(OutOfReach):
            (word,) = worst_words(array, leading_zeros(pattern) + 1, 1, work, deadline)
            resolution = resolution_from(len(word.factors), word.aliasing)
    array = array.with_levels(levels)
    if blocks is not None:
        evidence += (block_loss(array, blocks),)
    orders = floor.proven_orders(pattern)
    known = (pattern, row.label if row else None, orders == len(levels), bound, resolution)
    return Design(
        np.array(array.rows), levels, *known, sentences(evidence), blocks, orders, evidence
    )


def loss_among(evidence: tuple[Evidence, ...]) -> BlockLoss | None:
    return next((item for item in evidence if isinstance(item, BlockLoss)), None)
