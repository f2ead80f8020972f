"""What an array must fulfil to answer a request with a model. Claims carry it as their condition."""

from dataclasses import dataclass
from math import lcm

from catalog.arrays.models import Combination, Model, Pair
from catalog.arrays.types import Levels
from catalog.bounds.sizes import rao_bound, run_divisor


@dataclass(frozen=True)
class Demands:
    """The main effects, the `interactions` and the blocks can always be estimated together."""

    strength: int  # 0 for any array
    interactions: tuple[Pair, ...] = ()
    orthogonal: bool = False  # whether they must all be orthogonal to each other
    forbidden: tuple[Combination, ...] = ()
    blocks: int = 1  # of equal size
    block_strength: int = 0

    def model(self, levels: Levels) -> Model:
        return Model(levels, self.interactions, self.forbidden)

    def sizes(self, levels: Levels, max_runs: int) -> range:
        """The run sizes that counting allows."""
        ascending, whole = tuple(sorted(levels)), self.model(levels).with_blocks(self.blocks)
        divisor = lcm(self.blocks, whole.divisor if self.orthogonal else 1)
        least = whole.parameters
        for strength, times in ((self.strength, 1), (self.block_strength, self.blocks)):
            if strength:
                divisor = lcm(divisor, times * run_divisor(ascending, strength))
                least = max(least, times * rao_bound(ascending, strength))
        return range(-(-least // divisor) * divisor, max_runs + 1, divisor)
