"""The demands: what an array must satisfy to answer a request, whatever its size."""

from dataclasses import dataclass, replace
from math import lcm

from catalog.arrays.models import Combination, Factors, LeftOut, Model, Pair
from catalog.arrays.types import Levels
from catalog.bounds.sizes import rao_bound, run_divisor


@dataclass(frozen=True)
class Demands:
    """Evidence carries these as the conditions of its claim, so the fields are public in JSON."""

    strength: int  # 0 where the array need not be orthogonal
    interactions: tuple[Pair, ...] = ()
    orthogonal: bool = False  # whether all terms and the blocks must be orthogonal to each other
    forbidden: tuple[Combination, ...] = ()
    blocks: int = 1  # of equal size
    block_strength: int = 0  # of each of those blocks
    splits: bool = False  # whether it must be a union of smaller arrays of its strength
    # The factors that enter a quadratic model as polynomials, and where all factors' levels lie.
    polynomial: Factors = ()
    positions: tuple[tuple[float, ...], ...] = ()
    left_out: tuple[LeftOut, ...] = ()  # of the model, as no allowed runs can estimate it
    hard: tuple[int, ...] = ()  # the factors that are constant within each whole plot
    whole_plots: int = 0  # with hard factors, 0 leaves their number to the run size
    included: tuple[Combination, ...] = ()  # runs that it must hold; they may leave factors open
    # The ordered factors of three or more levels. If there are any, the beta pattern ranks arrays.
    ordered: tuple[int, ...] = ()

    @property
    def has_model(self) -> bool:
        """Whether arrays are judged as designs for a linear model, and not by their GWLP alone.

        The main effects, the interactions and the blocks must then be estimable together.
        """
        has_terms = bool(self.interactions) or self.orthogonal or self.blocks > 1
        has_terms |= bool(self.hard)
        return not self.strength or has_terms or bool(self.forbidden or self.included)

    def model(self, levels: Levels) -> Model:
        model = Model(
            levels, self.interactions, self.forbidden, self.ordered, left_out=self.left_out
        )
        if self.polynomial:
            return replace(model, ordered=self.polynomial, quadratic=True, positions=self.positions)
        return model

    def sizes(self, levels: Levels, max_runs: int) -> range:
        """The run sizes up to `max_runs` that divisibility, Rao's bound and the number of
        parameters allow."""
        divisor, least = self.blocks, 1
        if self.has_model:
            blocked_model = self.model(levels).with_blocks(self.blocks)
            least = max(blocked_model.rank, self.model(levels).least_runs(self.included))
            if self.orthogonal:
                divisor = lcm(divisor, blocked_model.divisor)
        if self.whole_plots:
            least = max(least, self.whole_plots + 1)
        if self.whole_plots and self.orthogonal:
            easy = (count for f, count in enumerate(levels) if f not in self.hard)
            divisor = lcm(divisor, self.whole_plots * lcm(*easy))
        ascending = tuple(sorted(levels))
        for strength, arrays in ((self.strength, 1), (self.block_strength, self.blocks)):
            if strength:
                divisor = lcm(divisor, arrays * run_divisor(ascending, strength))
                least = max(least, arrays * rao_bound(ascending, strength))
        return range(round_up(least, divisor), max_runs + 1, divisor)


def round_up(number: int, divisor: int) -> int:
    """The least multiple of `divisor` that is at least `number`."""
    return -(-number // divisor) * divisor
