"""Evidence on groups of runs: splits into smaller arrays, confounding with blocks, and whole plots."""

from dataclasses import dataclass
from fractions import Fraction

from catalog.answers.evidence.base import Evidence, fact


@fact
class Union(Evidence):
    """The array splits into parts of these sizes, each of this strength."""

    kind = "union"
    strength: int
    sizes: tuple[int, ...]


@fact
class Irreducible(Evidence):
    """The array holds no smaller array of this strength."""

    kind = "irreducible"
    strength: int


@fact
class BestThatSplits(Evidence):
    """Every design with a better GWLP is irreducible at this strength."""

    kind = "best_that_splits"
    strength: int


@fact
class Split(Evidence):
    """Whether every split of the array into blocks of these `sizes` is known to be no better.

    With `of_one_replicate`, each replicate is split alike, and only such splits were compared.
    """

    kind = "split"
    sizes: tuple[int, ...]
    proven: bool
    of_one_replicate: bool = False


@fact
class BlockLoss(Evidence):
    """The confounding of effects with so many `blocks`. `order` is the fewest factors of a
    confounded effect, or None if there is none.

    `effects` lists the first effects of that order, each as its factors and the share of it that is
    confounded. `more` says that there may be others of that order.
    """

    kind = "block_loss"
    blocks: int
    order: int | None
    effects: tuple[tuple[tuple[int, ...], Fraction], ...]
    more: bool


@fact
class Strata(Evidence):
    """The sheet's whole `plots`, with their least and greatest size, and the degrees of freedom
    that the model leaves for error `between` and `within` them.

    The `untested` hard factors have no error to be tested against, and the `unbalanced` easy ones
    do not show their levels equally often in every plot. `d_efficiency` allows for the plots, with
    equal variances in the two strata, and is 1 for an orthogonal split plot. A quadratic model has
    no such yardstick, and gets None.
    """

    kind = "strata"
    hard: tuple[int, ...]
    plots: int
    sizes: tuple[int, int]
    between: int
    within: int
    untested: tuple[int, ...]
    unbalanced: tuple[int, ...]
    d_efficiency: float | None


@dataclass(frozen=True)
class PlotOption:
    """A number of whole plots in one replicate, with the degrees of freedom for error that counting
    leaves to each stratum of all the replicates."""

    plots: int
    between: int
    within: int


@fact
class PlotChoice(Evidence):
    """The program chose so many whole `plots` for each replicate of `runs` runs, among these `options`."""

    kind = "plot_choice"
    runs: int
    plots: int
    options: tuple[PlotOption, ...]
    replicates: int = 1
