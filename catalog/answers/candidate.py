"""A candidate: an array that meets a goal, with what ranks it."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from catalog.answers.evidence import Evidence
from catalog.arrays.array import Array
from catalog.arrays.beta import Beta
from catalog.arrays.types import Gwlp, Ints
from catalog.store.rows import DesignRow

# What a criterion holds against an array. Less is better, and the beta pattern and then the
# GWLP decide ties.
Loss = float | Fraction
Score = tuple[Loss, Beta, Gwlp]


class Candidate(NamedTuple):
    """An array that meets a goal, with its exact GWLP, its evidence and its loss.

    If the goal has finished runs, `gwlp` is that of their union with `array`.
    """

    array: Array
    gwlp: Gwlp
    evidence: tuple[Evidence, ...]
    row: DesignRow | None = None  # if it is catalogued
    blocks: Ints | None = None
    loss: Loss = 0
    beta: Beta = ()  # if the goal has ordered factors, and without its trailing zeros

    @property
    def score(self) -> Score:
        return self.loss, self.beta, self.gwlp

    @property
    def blocked_rows(self) -> Ints:
        """Its runs, with their blocks in a last column if it has blocks."""
        if self.blocks is None:
            return self.array.rows
        return np.column_stack([self.array.rows, self.blocks])
