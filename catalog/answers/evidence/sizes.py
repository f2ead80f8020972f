"""Why the answer has this run size."""

from catalog.answers.demands import Demands
from catalog.answers.evidence.base import Evidence, fact
from catalog.arrays.types import Levels


@fact
class Smallest(Evidence):
    """Every size below `runs` is ruled out, for this strength and with or without blocks."""

    kind = "smallest"
    levels: Levels
    strength: int
    blocks: bool
    runs: int


@fact
class OpenBelow(Evidence):
    """At `below` runs, fewer than `runs`, no array was found and none is ruled out."""

    kind = "open_below"
    runs: int
    below: int


@fact
class BestInBudget(Evidence):
    """Among the sizes up to `max_runs`, the best GWLP is at `runs` runs. Unless that is `proven`,
    it holds only for the arrays that were found.
    """

    kind = "best_in_budget"
    strength: int
    blocks: bool
    max_runs: int
    runs: int
    proven: bool
    by_beta: bool = False  # whether it is the beta pattern that is best


@fact
class SmallestForModel(Evidence):
    """`runs` is the smallest size found to meet the demands. `below` is the least that is open."""

    kind = "smallest_for_model"
    demands: Demands
    runs: int
    below: int | None


@fact
class Powered(Evidence):
    """`replicates` of `runs` runs are the smallest experiment found in which every term has this
    `power` at this `signal`. If the number of whole plots was chosen too, each replicate has so
    many `plots`."""

    kind = "powered"
    power: float
    signal: float
    runs: int
    replicates: int
    plots: int | None = None


@fact
class ChosenSize(Evidence):
    """`runs` was chosen from the sizes `tried`, each of which is listed with its D-efficiency.

    With a budget of `max_runs`, it is the best size. Without one, it is the smallest whose
    efficiency is at least `share` of the highest among the sizes up to `reach`.
    """

    kind = "chosen_size"
    runs: int
    max_runs: int | None
    share: float
    reach: int
    tried: tuple[tuple[int, float], ...]
